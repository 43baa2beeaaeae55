"""The claims about the rectified mean fields."""

from syncert.claims.stochastic_mean_field.discontinuous import EXAMPLE_1
from syncert.claims.stochastic_mean_field.linear import (
    ALMOST_SURE,
    HADDAD_7,
    MEAN_SQUARE,
    NOISE_BOUND,
    SEMISTABLE,
)

CLAIMS = (SEMISTABLE, MEAN_SQUARE, ALMOST_SURE, HADDAD_7, NOISE_BOUND, EXAMPLE_1)
