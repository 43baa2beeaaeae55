"""hr-rest: a synchronous equilibrium is stable in the whole network.

Theorem (Lyapunov's indirect method). Let J be one neuron's Jacobian at a synchronous equilibrium x, with its
synaptic input held fixed, and let β = κ(v − x)p'(x) and e = (1, 0, 0)ᵀ. If I⊗J + (σG + βA)⊗eeᵀ is Hurwitz,
then starts close enough converge to the equilibrium exponentially. `equilibrium.py` derives three tests.

A proof has `tests`, one for each equilibrium in order of x. `least` is one more test, at another σ.
"""

from dataclasses import dataclass

import numpy as np

from syncert.claims.claim import Claim
from syncert.claims.conclusion import Limit, Property
from syncert.claims.finding import Finding, Status
from syncert.claims.hindmarsh_rose.coupling import HANDLES, SYNAPSES, Coupling
from syncert.claims.hindmarsh_rose.equilibrium import Equilibrium, bounded_real, equilibria, lyapunov
from syncert.claims.neuron_conclusions import SynchronousRest
from syncert.frozen import Frozen
from syncert.models.hindmarsh_rose import HindmarshRoseModel
from syncert.proofs.proof import Proof, array, count, field, number, part, parts, require
from syncert.proofs.schema import MATRIX, NUMBER, list_of, table
from syncert.types import Floats

_METHOD = {"enum": ["cubic", "disc", "lyapunov", "none"]}


@dataclass(frozen=True, eq=False)
class Rest(Frozen):
    coupling: Coupling
    equilibria: list[Equilibrium]

    def by_cubic(self, point: Equilibrium) -> bool | None:
        """What the characteristic polynomial alone says, at every σ."""
        if point.unstable_in_synchrony():
            return False
        real = not self.coupling.k or self.coupling.symmetric
        return True if real and point.stable_for_real_modes() else None

    def stable(self, point: Equilibrium, sigma: float, test: Proof) -> bool | None:
        """What one test proves. The method "none" attempts nothing."""
        method = field(test, "method")
        known = isinstance(method, str) and method in _METHOD["enum"]
        require(known, "the method of a test should be cubic, disc, lyapunov or none")
        if method == "none":
            return None
        if method == "cubic":
            verdict = self.by_cubic(point)
        elif method == "disc":
            verdict = bounded_real(*point.disc(self.coupling, sigma), _symmetric(test, 3)) or None
        else:
            P = _symmetric(test, 3 * len(self.coupling.model.network))
            verdict = lyapunov(point.jacobian(self.coupling, sigma), P)
        require(verdict is not None, f"the {method} test does not settle the equilibrium's stability")
        return verdict


def _symmetric(test: Proof, order: int) -> Floats:
    P = array(test, "P", order, order)
    require(np.array_equal(P, P.T), "P should be symmetric")
    return P


class StableRest(Claim[HindmarshRoseModel, Rest]):
    def obligation(self, model: HindmarshRoseModel) -> Rest:
        coupling = Coupling.of(model)
        return Rest(coupling, equilibria(model.neuron, coupling.kappa))

    def judge(self, model: HindmarshRoseModel, obligation: Rest, proof: Proof) -> Finding:
        points, tests = obligation.equilibria, parts(proof, "tests")
        require(len(tests) == len(points), f"there should be a test for each of the {len(points)} equilibria")
        verdicts = [obligation.stable(p, model.sigma, test) for p, test in zip(points, tests, strict=True)]
        least = self._least_sigma(obligation, proof, model.sigma if any(verdicts) else None)
        details = {"equilibria": [float(point.x) for point in points], "least_sigma": least}
        if any(verdicts):
            state = model.neuron.steady(float(points[verdicts.index(True)].x))
            reason = (
                f"the equilibrium x = {state[0]:.6g} is stable in the whole network; bursting may coexist"
            )
            shown = SynchronousRest(self.property, state, limit=Limit.CONSTANT)
            return Finding(Status.CERTIFIED, reason, shown, figures=details | {"rest": state.tolist()})
        if None in verdicts:
            return Finding(Status.INCONCLUSIVE, "no test settles the stability of rest", figures=details)
        if all(point.unstable_in_synchrony() for point in points):
            reason = "rest is unstable even for neurons in step, so no σ helps"
        else:
            reason = "rest is stable for neurons in step, but differences between them grow"
            reason += "" if least is None else f"; it is stable at σ = {least:g}"
        return Finding(Status.NOT_MET, reason, figures=details)

    def _least_sigma(self, obligation: Rest, proof: Proof, own: float | None) -> float | None:
        if "least" not in proof:
            return own
        test = part(proof, "least")
        sigma, points = number(test, "sigma"), obligation.equilibria
        point = points[count(test, "equilibrium", len(points) - 1)]
        require(sigma >= 0 and obligation.stable(point, sigma, test), "rest is not stable at the least σ")
        return sigma if own is None else min(sigma, own)


REST = StableRest(
    id="hr-rest",
    property=Property.LOCAL_SYNC,
    source="syncert",
    hypotheses=SYNAPSES,
    condition="at some synchronous equilibrium the network's Jacobian I⊗J + (σG + βA)⊗eeᵀ is Hurwitz",
    conclusion="starts close enough to that equilibrium converge to it exponentially; bursting may coexist",
    handles=HANDLES,
    proof_schema=table(
        {"least": table({"P": MATRIX}, method=_METHOD, sigma=NUMBER, equilibrium=NUMBER)},
        tests=list_of(table({"P": MATRIX}, method=_METHOD)),
    ),
)
