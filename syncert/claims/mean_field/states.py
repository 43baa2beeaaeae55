"""Claims that follow from the number and the types of the equilibria. J is the Jacobian at one of them.

    equilibria     their exact number, with an enclosure and the type of each
    stable-state   J is Hurwitz at one, which is then locally exponentially stable (Hou 2015, Theorem 1)
    bistability    the same at two or more
    limit-cycle    in the plane, if the only one has det J > 0 and tr J > 0, then every other orbit tends to
                   a periodic orbit (Hou 2015, Theorem 1)
    bendixson      in the plane, if the only one is stable and a·γ·f_max/4 < 1/τ_E + 1/τ_I, then every orbit
                   tends to it (ours)

Proof of the last two. Orbits are bounded, so by Poincaré–Bendixson a limit set is periodic or holds the
equilibrium. No other orbit comes near a source, which gives limit-cycle. Since 0 < f' ≤ γ·f_max/4, the
divergence is below a·γ·f_max/4 − 1/τ_E − 1/τ_I. If that is negative, Bendixson's criterion excludes periodic
orbits, and an orbit with a stable equilibrium in its limit set converges to it.

The paper's hypotheses give a unique equilibrium only for suitable inputs, so every claim here counts them.
A proof holds the `cuts` that isolate them.
"""

from abc import abstractmethod
from collections.abc import Sequence, Set
from dataclasses import dataclass, field, replace

from syncert.claims.claim import Claim
from syncert.claims.conclusion import Limit, Property
from syncert.claims.finding import Finding, Status
from syncert.claims.mean_field.equilibria import KERNELS, Equilibrium, Field, proven_equilibria
from syncert.claims.population_conclusions import Equilibria
from syncert.errors import Undecided
from syncert.models.features import EXPONENTIAL, Feature
from syncert.models.mean_field import MeanFieldModel
from syncert.proofs.intervals import ball, bounds, in_words
from syncert.proofs.proof import Proof
from syncert.proofs.schema import VECTOR, table
from syncert.types import Json

_TOO_NEAR = "an eigenvalue is too near the imaginary axis to tell its side, as at a Hopf point"


@dataclass(frozen=True, kw_only=True)
class _OfEquilibria(Claim[MeanFieldModel, Field]):
    hypotheses: str = "none"
    handles: Set[Feature] = KERNELS
    proof_schema: Json = field(default_factory=lambda: table(cuts=VECTOR), compare=False)

    def obligation(self, model: MeanFieldModel) -> Field:
        return Field.of(model)

    def judge(self, model: MeanFieldModel, obligation: Field, proof: Proof) -> Finding:
        return self._decide(model, proven_equilibria(obligation, proof))

    @abstractmethod
    def _decide(self, model: MeanFieldModel, found: Sequence[Equilibrium]) -> Finding: ...

    def _certified(self, reason: str, about: Sequence[Equilibrium], total: int = 1) -> Finding:
        limit = Limit.CONSTANT if self.property is Property.GLOBAL_STABILITY else None
        shown = Equilibria(self.property, tuple(state.located for state in about), total, limit=limit)
        return Finding(Status.CERTIFIED, reason, shown, figures={"equilibria": [s.to_json() for s in about]})


def _listed(found: Sequence[Equilibrium]) -> str:
    return "every equilibrium is isolated: " + ", ".join(f"{state.type} at {state}" for state in found)


class Count(_OfEquilibria):
    def _decide(self, model: MeanFieldModel, found: Sequence[Equilibrium]) -> Finding:
        finding = self._certified(_listed(found), found, len(found))
        figures = {"count": len(found), **finding.figures, "reduction": model.reduction_json()}
        return replace(finding, figures=figures)


@dataclass(frozen=True, kw_only=True)
class StableStates(_OfEquilibria):
    least: int

    def _decide(self, model: MeanFieldModel, found: Sequence[Equilibrium]) -> Finding:
        stable = [equilibrium for equilibrium in found if equilibrium.stable]
        if len(stable) >= self.least:
            reason = f"the Jacobian is stable at {' and '.join(map(str, stable))}"
            return self._certified(reason, stable, len(found))
        if sum(equilibrium.stable is not False for equilibrium in found) >= self.least:
            raise Undecided(_TOO_NEAR)
        if len(found) < self.least:
            return Finding(Status.NOT_MET, "there is only one equilibrium")
        return Finding(Status.NOT_MET, _listed(found) if stable else "every equilibrium is unstable")


class LimitCycle(_OfEquilibria):
    def _decide(self, model: MeanFieldModel, found: Sequence[Equilibrium]) -> Finding:
        if len(found) != 1:
            return Finding(Status.NOT_MET, f"there are {len(found)} equilibria, not one")
        trace, determinant = -found[0].damping, found[0].constant
        if trace < 0:
            return Finding(Status.NOT_MET, f"tr J = {in_words(trace, 4)} is negative")
        if not (trace > 0 and determinant > 0):
            raise Undecided(_TOO_NEAR)
        signs = f"tr J = {in_words(trace, 4)}, det J = {in_words(determinant, 4)}"
        return self._certified(f"the only equilibrium repels: {signs}", found)


class Bendixson(_OfEquilibria):
    def _decide(self, model: MeanFieldModel, found: Sequence[Equilibrium]) -> Finding:
        gain = model.a * model.gamma * model.f_max / 4 / (1 / model.tau[0] + 1 / model.tau[1])
        enclosure = bounds(ball(gain))
        if gain >= 1:
            return Finding(Status.NOT_MET, "a·γ·f_max/4 is not below 1/τ_E + 1/τ_I", gain=enclosure)
        if len(found) != 1:
            return Finding(Status.NOT_MET, f"there are {len(found)} equilibria, not one")
        if not found[0].stable:
            raise Undecided(_TOO_NEAR)
        finding = self._certified("one equilibrium, and the divergence is negative everywhere", found)
        return replace(finding, gain=enclosure)


EQUILIBRIA = Count(
    id="equilibria",
    property=Property.EQUILIBRIA,
    source="syncert",
    condition="interval arithmetic isolates every root of the equilibrium equation",
    conclusion="the exact number of equilibria, with an enclosure and the type of each",
)
STABLE_STATE = StableStates(
    id="stable-state",
    property=Property.LOCAL_STABILITY,
    source="Hou 2015, Theorem 1",
    condition="at some equilibrium det J > 0 and tr J < 0 (Routh–Hurwitz with the alpha kernel)",
    conclusion="that equilibrium is locally exponentially stable",
    least=1,
)
BENDIXSON = Bendixson(
    id="bendixson",
    property=Property.GLOBAL_STABILITY,
    source="syncert",
    hypotheses="the exponential kernel",
    condition="one equilibrium, which is stable, and a·γ·f_max/4 < 1/τ_E + 1/τ_I",
    conclusion="every orbit tends to the equilibrium",
    handles=EXPONENTIAL,
)
BISTABILITY = StableStates(
    id="bistability",
    property=Property.MULTISTABILITY,
    source="syncert",
    condition="the Jacobian is stable at two or more equilibria",
    conclusion="where the mean field comes to rest depends on its start",
    least=2,
)
LIMIT_CYCLE = LimitCycle(
    id="limit-cycle",
    property=Property.OSCILLATION,
    source="Hou 2015, Theorem 1",
    hypotheses="the exponential kernel",
    condition="one equilibrium, at which det J > 0 and tr J > 0",
    conclusion="every other orbit tends to a periodic orbit",
    handles=EXPONENTIAL,
)
