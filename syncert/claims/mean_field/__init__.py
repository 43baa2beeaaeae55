"""The claims about the sigmoid mean field."""

from syncert.claims.mean_field.box import BOX
from syncert.claims.mean_field.hopf import HOPF
from syncert.claims.mean_field.states import BENDIXSON, BISTABILITY, EQUILIBRIA, LIMIT_CYCLE, STABLE_STATE

CLAIMS = (BOX, EQUILIBRIA, STABLE_STATE, BENDIXSON, BISTABILITY, LIMIT_CYCLE, HOPF)
