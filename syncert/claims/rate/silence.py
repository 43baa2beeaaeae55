"""A loop of gain below 1 falls silent: Hou 2015, Theorems 2 and 4, and Haddad 2014, Theorems 3 and 4.

Haddad. With no input and abs(f(x)) ≤ k·abs(x), the network is the loop W = kBA of `small_gain`. Under a
rectified f a negative input only lowers f, so it is allowed.

Hou. Nothing inhibits an I₂ cell, so it ends up at or above its floor φ = bT·f(v_min). If v_max + B̃φ ≤ 0, the
core's input is then cancelled in the limit, which leaves the loop W = kBÃ with a disturbance that tends to 0.
The paper asks for that condition from t = 0. A loop of gain below 1 is input-to-state stable, so the limit is
enough, and the result holds from every start.
"""

from collections.abc import Iterator
from dataclasses import dataclass, replace
from typing import TYPE_CHECKING

import numpy as np

from syncert.claims.claim import Claim
from syncert.claims.conclusion import Agreement, Conclusion, Limit, Property, Scope, Silence
from syncert.claims.finding import Finding
from syncert.claims.rate import conclusions, hypotheses
from syncert.claims.rate.quantities import Quantities
from syncert.claims.rate.small_gain import PROOF, Loop, SmallGain
from syncert.models import features
from syncert.models.rate import RateModel
from syncert.proofs.proof import Proof
from syncert.proofs.real import Real

if TYPE_CHECKING:
    from syncert.proofs.lmi import Lmi


@dataclass(frozen=True, eq=False)
class CoreGain(SmallGain):
    """The small-gain obligation on the core."""

    printed_input: bool | None = None
    """Whether the paper's input condition holds from the model's initial state, if it gives one."""
    scope: Scope | None = None


class CoreSilence(Claim[RateModel, CoreGain]):
    """I₂ reaches its floor from any start, and then cancels the input. The core is left to its own loop."""

    def obligation(self, model: RateModel) -> CoreGain:
        exact = Quantities(model)
        core = hypotheses.inhibited_core(exact)
        printed = _printed_input(exact)
        scope = scope_of_rate(exact, printed) if model.order == 1 else None
        return CoreGain(
            lambda: self.loop(model),
            core,
            rate="none" if scope is None else "optional",
            consensus=model.order == 1,
            printed_input=printed,
            scope=scope,
        )

    def loop(self, model: RateModel) -> Loop:
        exact, core = Quantities(model), model.network.partition.core
        return Loop(model.network.core_synapses, _drive(exact)[core], exact.tau[core], model.order)

    def judge(self, model: RateModel, obligation: CoreGain, proof: Proof) -> Finding:
        silence = replace(conclusions.core_silent(model), scope=obligation.scope or Scope.ALWAYS)
        finding = obligation.judge(proof, silence, _agreement(silence))
        printed = obligation.printed_input
        return finding if printed is None else replace(finding, figures={"printed_form": {"holds": printed}})

    def lmis(self, model: RateModel, rate: float) -> Iterator["Lmi"]:
        """On the core, or on all cells as in the paper's examples. It is stated whatever the input."""
        if model.network.partition.core.any():
            yield self.loop(model).lmi()
        exact = Quantities(model)
        yield Loop(model.network.synapses, _drive(exact), exact.tau, model.order).lmi()

    def strongest_conclusion(self, model: RateModel, obligation: CoreGain) -> Conclusion:
        return conclusions.core_silent(model)


class FullSilence(Claim[RateModel, SmallGain]):
    """With no input, abs(f(x)) ≤ k·abs(AS), so the whole network is one loop."""

    def obligation(self, model: RateModel) -> SmallGain:
        exact = Quantities(model)
        if model.activation.rectified:
            hypotheses.no_positive_input(exact)
        else:
            hypotheses.no_input(exact)
        return SmallGain(
            lambda: self.loop(model),
            conclusions.everyone(model),
            rate="required" if self.rated else "none",
            consensus=not self.rated,
        )

    def loop(self, model: RateModel) -> Loop:
        exact = Quantities(model)
        return Loop(model.network.synapses, exact.b * exact.scale * exact.sector, exact.tau)

    def judge(self, model: RateModel, obligation: SmallGain, proof: Proof) -> Finding:
        silence = conclusions.all_silent(model)
        shown = replace(silence, norm="cells") if self.rated else silence
        return obligation.judge(proof, shown, _agreement(silence))

    def strongest_conclusion(self, model: RateModel, obligation: SmallGain) -> Conclusion:
        return conclusions.all_silent(model)

    def lmis(self, model: RateModel, rate: float) -> Iterator["Lmi"]:
        yield self.obligation(model).lmi(rate)


def _drive(exact: Quantities) -> Real:
    """Hou's f has k = 1. His LMI is also shown for an f that he does not cover."""
    return exact.b * exact.scale * (exact.sector if exact.model.activation.rectified else 1)


def _agreement(silence: Silence) -> Agreement:
    """What the semidefinite branch shows of the same cells."""
    return Agreement(silence.property, silence.cells, limit=Limit.CONSTANT)


def _printed_input(exact: Quantities) -> bool | None:
    """v_max + B̃w ≤ 0, where w is the least that I₂ ever takes from the model's initial state."""
    model = exact.model
    if model.initial is None:
        return None
    least = Real.of(model.initial).minimum(exact.floor)
    if model.order == 2:
        least = least.minimum(exact.initial_drive * exact.tau).maximum(0)
    return not exact.drive(low=least).where(model.network.partition.core, 0).positive().any()


def scope_of_rate(exact: Quantities, printed: bool | None) -> Scope | None:
    """When the input is truly cancelled, not just in the limit. Otherwise I₂'s slow rise sets the rate."""
    driven = exact.model.network.partition.core & exact.v_max.positive()
    if not driven.any():
        return Scope.ALWAYS
    if exact.core_drive[np.flatnonzero(driven)].negative().all():
        return Scope.EVENTUALLY
    return Scope.OWN_START if printed else None


_CORE = "rectified f; no delay or noise; v_max + B̃φ ≤ 0 on the core"
_NO_INPUT = "exponential kernel; f(0) = 0; no input (rectified f: none positive); no delay or noise"

HOU_2 = CoreSilence(
    id="hou-2",
    property=Property.PARTIAL_SYNC,
    source="Hou 2015, Theorem 2",
    hypotheses=f"exponential kernel; {_CORE}",
    condition="the LMI with W = kBÃ, that is gain(kBÃL⁻¹) < 1; or its semidefinite branch",
    conclusion="the core falls silent, or on the semidefinite branch agrees on a constant",
    handles=features.ANY_SHAPE | features.EXPONENTIAL | features.RECTIFIED | features.BOUNDED_INPUT,
    proof_schema=PROOF,
)
HOU_4 = replace(
    HOU_2,
    id="hou-4",
    source="Hou 2015, Theorem 4",
    hypotheses=f"alpha kernel; {_CORE}",
    condition="the LMI in (S, Ṡ), that is gain(kBÃL⁻²) < 1",
    conclusion="the core falls silent",
    handles=features.ANY_SHAPE | features.ALPHA | features.RECTIFIED | features.BOUNDED_INPUT,
)
HADDAD_3 = FullSilence(
    id="haddad-3",
    property=Property.FULL_SYNC,
    source="Haddad 2014, Theorem 3",
    hypotheses=_NO_INPUT,
    handles=features.ANY_SHAPE | features.EXPONENTIAL | features.ZERO_AT_ZERO | features.BOUNDED_INPUT,
    proof_schema=PROOF,
    condition="the LMI with W = kBA, that is gain(kBAL⁻¹) < 1; or its semidefinite branch",
    conclusion="all cells fall silent, or on the semidefinite branch agree on a constant",
)
HADDAD_4 = replace(
    HADDAD_3,
    id="haddad-4",
    source="Haddad 2014, Theorem 4",
    condition="the same LMI with L − εI for L, for some ε > 0",
    conclusion="all cells fall silent at the rate ε",
    rated=True,
)
CLAIMS = (HOU_2, HOU_4, HADDAD_3, HADDAD_4)
