"""The claims that turn on one gain, for a family.

Theorem (ours). Let K̄ have the largest magnitude of each weight, and the largest k·bT of each cell. If
ρ(K̄) < 1, every member has a gain below 1. If that still holds at the rate ε with the largest τ, every member
has that rate.

Proof. A member has abs(K) ≤ K̄ in every entry, at any rate, and gain(K) ≤ ρ(abs K) ≤ ρ(K̄). Under Dale's law
K̄ is abs(K) of a member, as a rule, and nothing is lost. With mixed signs the member of largest magnitudes may
not be the worst, so no bound on its own gain would do.

The input condition of `hou-2`, `hou-4` and `excitatory-loop` uses the least inhibition, and floors only for
the cells that are in I₂ in every member. The other cells outside the core must not excite: they then only
lower f.
"""

from dataclasses import dataclass, replace
from fractions import Fraction
from typing import Literal

from syncert.claims.conclusion import Conclusion, Entrainment, Scope
from syncert.claims.finding import Finding
from syncert.claims.rate import conclusions, delay_noise, entrainment, excitatory_loop, hypotheses, silence
from syncert.claims.rate.family.bounds import Largest
from syncert.claims.rate.family.claim import ForEveryMember
from syncert.claims.rate.small_gain import Loop, SmallGain
from syncert.models.rate.family import RateFamily
from syncert.network import Weights
from syncert.proofs.gain import ENCLOSURE, UPPER_BOUND
from syncert.proofs.proof import Proof
from syncert.proofs.real import Real
from syncert.proofs.schema import NUMBER, table
from syncert.types import Mask


@dataclass(frozen=True, eq=False, kw_only=True)
class LargestGain(SmallGain):
    """To show: ρ(K̄) < 1."""

    shown: Conclusion
    printed: bool = False


def _gain(
    exact: Largest,
    weights: Weights,
    k: Real,
    shown: Conclusion,
    rate: Literal["none", "optional", "required"] = "none",
    *,
    cells: Mask | None = None,
    lag: Fraction | None = None,
) -> LargestGain:
    among = conclusions.everyone(exact.model) if cells is None else cells

    def build() -> Loop:
        drive = (exact.b * exact.selves.scales[1] * k)[among]
        return Loop(weights.among(among), drive, exact.tau[among], exact.model.order, lag or Fraction())

    return LargestGain(build, among, rate, shown=shown)


def _inhibited_core(exact: Largest) -> Mask:
    core = hypotheses.inhibited_core(exact)
    failure = "it needs no cell outside the core to excite, but in some member these do"
    hypotheses.need_none(~core & exact.selves.may_excite, failure)
    return core


class ByGain(ForEveryMember[LargestGain]):
    def bound(self, model: RateFamily, obligation: LargestGain, proof: Proof) -> Finding:
        return obligation.judge(proof, obligation.shown)

    def strongest_conclusion(self, model: RateFamily, obligation: LargestGain) -> Conclusion:
        return obligation.shown


class CoreSilence(ByGain):
    def obligation(self, model: RateFamily) -> LargestGain:
        exact = Largest(model)
        core = _inhibited_core(exact)
        scope = silence.scope_of_rate(exact, None) if model.order == 1 else None
        shown = replace(conclusions.core_silent(model), scope=scope or Scope.ALWAYS)
        rate: Literal["none", "optional"] = "none" if scope is None else "optional"
        return _gain(exact, model.weights.magnitude, exact.sector, shown, rate, cells=core)


class FullSilence(ByGain):
    def obligation(self, model: RateFamily) -> LargestGain:
        exact = Largest(model)
        (hypotheses.no_positive_input if model.activation.rectified else hypotheses.no_input)(exact)
        shown = conclusions.all_silent(model)
        return _gain(
            exact, model.weights.magnitude, exact.sector, shown, "required" if self.rated else "none"
        )


class ExcitatoryLoop(ByGain):
    def obligation(self, model: RateFamily) -> LargestGain:
        hypotheses.forgets_the_past(model)
        exact, shown = Largest(model), conclusions.all_silent(model)
        if exact.v_max.positive().any():
            _inhibited_core(exact)
            shown = conclusions.core_silent(model)
        return _gain(exact, model.weights.excitation.most, exact.sector, shown)


class Delayed(ByGain):
    def obligation(self, model: RateFamily) -> LargestGain:
        exact = Largest(model)
        hypotheses.no_input(exact)
        h1, h2 = delay_noise.delay_bounds(model, rated=self.rated)
        k, rate = exact.sector / Real.of(1 - h1).sqrt(), self.rated
        shown = conclusions.all_silent(model)
        return _gain(exact, model.weights.magnitude, k, shown, "required" if rate else "none", lag=h2)


class Entrains(ByGain):
    def obligation(self, model: RateFamily) -> LargestGain:
        hypotheses.forgets_the_past(model)
        exact, lag = Largest(model), Fraction() if model.delays is None else model.delays.h2
        rate: Literal["none", "optional"] = "none" if lag is None else "optional"
        return _gain(
            exact, model.weights.magnitude, exact.lipschitz, Entrainment(self.property), rate, lag=lag
        )


_PROOF = table({"rate": NUMBER, "at_rate": UPPER_BOUND}, gain=ENCLOSURE)

CLAIMS = (
    *(CoreSilence.of(claim, _PROOF) for claim in (silence.HOU_2, silence.HOU_4)),
    *(FullSilence.of(claim, _PROOF) for claim in (silence.HADDAD_3, silence.HADDAD_4)),
    *(Delayed.of(claim, _PROOF) for claim in delay_noise.CLAIMS),
    ExcitatoryLoop.of(excitatory_loop.EXCITATORY_LOOP, _PROOF),
    Entrains.of(entrainment.ENTRAINMENT, _PROOF),
)
