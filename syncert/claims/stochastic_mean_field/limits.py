"""The exact point that a mean field tends to, in a proof and in a result."""

import math

from syncert.models.mean_field.populations import Pair
from syncert.network.decimals import nearest
from syncert.proofs.proof import Proof, fractions, require
from syncert.types import Json


def require_limit(proof: Proof, limit: Pair) -> None:
    require(tuple(fractions(proof, "limit", 2)) == limit, "the stated limit is not that of the model's start")


def limit_json(limit: Pair) -> Json:
    near = [value if math.isfinite(value) else None for value in map(nearest, limit)]
    return {"tends_to": near, "tends_to_exactly": [str(value) for value in limit]}
