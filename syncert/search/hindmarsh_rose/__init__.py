"""Proofs for Hindmarsh–Rose networks. None needs a solver."""

import numpy as np

from syncert.claims.checker import Case
from syncert.claims.hindmarsh_rose.bounded import Box
from syncert.claims.hindmarsh_rose.clusters import ClusterThreshold
from syncert.claims.hindmarsh_rose.rest import Rest
from syncert.claims.hindmarsh_rose.threshold import Threshold
from syncert.proofs.proof import Proof
from syncert.search.attempt import Attempt
from syncert.search.hindmarsh_rose import clusters, rest, threshold
from syncert.types import Floats


def search(obligation: Box | ClusterThreshold | Threshold | Rest, attempt: Attempt) -> None:
    if isinstance(obligation, Box):
        attempt.submit({"R": obligation.radius})
    elif isinstance(obligation, ClusterThreshold):
        clusters.search(obligation, attempt)
    elif isinstance(obligation, Threshold):
        threshold.search(obligation, attempt)
    else:
        rest.search(obligation, attempt)


def matrices(case: Case, proof: Proof) -> dict[str, Floats]:
    """P of the Lyapunov function: on one neuron's (x, y, z), or for a full test of rest on all x, y and z."""
    if isinstance(case.obligation, Threshold) and "w" in proof:
        neuron = case.obligation.coupling.model.neuron
        return {"P": np.diag([1, proof["w"], 1 / (neuron.mu * neuron.b)])}
    if isinstance(case.obligation, Rest):
        return rest.matrices(case.obligation, proof)
    return {}
