"""A whole proof around a user's own Lyapunov matrix P. The checker tests it within that proof."""

from collections.abc import Callable, Iterator

import numpy as np

from syncert.claims.checker import Case
from syncert.claims.claim import AnyClaim
from syncert.claims.hindmarsh_rose.global_sync import GlobalSync, contracts, net_gamma
from syncert.claims.hindmarsh_rose.local_sync import LocalSync
from syncert.claims.hindmarsh_rose.rest import Rest, StableRest
from syncert.errors import ProofError
from syncert.models import Model
from syncert.network.decimals import exact
from syncert.proofs.lmi import Algebra, Condition, Lmi, Symbols, Unknown
from syncert.proofs.proof import Proof, require
from syncert.types import Floats, Json


def lmis(claim: AnyClaim, model: Model, rate: float) -> Iterator[Lmi] | None:
    """P ≻ 0 on one neuron's (x, y, z), or for rest on all of them. The other conditions are not linear."""
    if not isinstance(claim, GlobalSync | LocalSync | StableRest):
        return None
    sizes = [3, 3 * len(model.network or ())] if isinstance(claim, StableRest) else [3]
    return (Lmi({"P": Unknown(size, "symmetric")}, {}, _positive) for size in dict.fromkeys(sizes))


def _positive(algebra: Algebra, s: Symbols) -> list[Condition]:
    return [Condition("P ≻ 0", s["P"])]


def complete(case: Case, values: Json, rate: float, searched: Callable[[], Proof]) -> Json:
    P = values["P"]
    if isinstance(case.obligation, Rest):
        return _of_rest(case.obligation, P)
    neuron, w = case.obligation.coupling.model.neuron, float(P[1, 1] / P[0, 0])
    form = P[0, 0] * np.diag([1, w, 1 / (neuron.mu * neuron.b)])
    require(np.allclose(P, form, rtol=1e-9, atol=0), "P should be a multiple of diag(1, w, 1/(μb))")
    proof = {**searched(), "w": w}
    if "epsilon" in proof:
        gamma = net_gamma(case.obligation, case.obligation.figures(proof))
        rates = (proof["epsilon"] / 2**k for k in range(60))
        fitting = (epsilon for epsilon in rates if contracts(neuron, gamma, exact(w), exact(epsilon)))
        proof["epsilon"] = next(fitting, proof["epsilon"])
    return proof


def _of_rest(rest: Rest, P: Floats) -> Json:
    def test(index: int) -> Json:
        for method in ("disc", "lyapunov"):
            try:
                if rest.stable(rest.equilibria[index], rest.coupling.model.sigma, {"method": method, "P": P}):
                    return {"method": method, "P": P}
            except ProofError:
                continue
        return {"method": "none"}

    tests = [test(index) for index in range(len(rest.equilibria))]
    require(any("P" in found for found in tests), "P shows no equilibrium to be stable")
    return {"tests": tests}
