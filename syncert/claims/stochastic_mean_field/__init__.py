"""The claims about the rectified mean fields."""

from syncert.claims.stochastic_mean_field import linear
from syncert.claims.stochastic_mean_field.discontinuous import EXAMPLE_1

CLAIMS = (*linear.CLAIMS, EXAMPLE_1)
