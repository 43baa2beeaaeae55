"""Our theorems about the uniform resting states of the field of Hutt & Longtin 2010.

A resting state is a root V of a_e·S_E(V) − u·S_I(V) − V, with u = a_i·f(p). Its gains are g_e = a_e·S_E'(V)
and g_i = u·S_I'(V). Write G = g_e − g_i and s = S/S_max. `dispersion.py` defines Δ, H and K̂.

field-states counts the roots, and field-stable and field-unstable apply Routh–Hurwitz to Δ.

field-unique. If c_e = c_i = c and Θ_E ≤ min(Θ_I, 0), there is one resting state at every dose.
Proof. S' = c·S·(1 − s) and s_E ≥ s_I, so at a root G ≤ c·V·(1 − s_E). For V ≤ 0 that is at most 0, and for
V > 0 at most cV/(1 + exp(cV)) < 1. So the function falls through every root, and has only one.

field-small-gain. If g_e + g_i < 1, every mode decays, whatever the speed of conduction.
Proof. H and K̂ are transforms of positive kernels of mass 1, so where Re λ ≥ 0, |Δ| ≥ 1 − g_e − g_i.

field-power-rises. At a stable state, the EEG power at 0 Hz rises with the dose p if
−dG/dV > c_i·(1 − s_I)·(1 − G), and falls if the reverse holds.
Proof. That power is 1/(1 − G)² with G < 1, so it rises with G; and u rises with p. Along the branch
dV/du = −S_I/(1 − G), so G changes with u at the rate S_I·[−(dG/dV)/(1 − G) − c_i·(1 − s_I)].
With equal thresholds and slopes the condition is c·V·s > 1.
"""

from abc import abstractmethod
from collections.abc import Set
from dataclasses import dataclass, field
from typing import Literal

from syncert.claims.claim import Claim, NotApplicable
from syncert.claims.conclusion import Conclusion, Property, Scope
from syncert.claims.finding import Finding, Status
from syncert.claims.population_conclusions import DecayingModes, GrowingMode, RestingStates, RisingPower
from syncert.claims.propofol_field.dispersion import judge_stability
from syncert.claims.propofol_field.rest import Rest, State
from syncert.errors import Undecided
from syncert.models.features import DELAYS, Feature
from syncert.models.propofol_field import LISTED_MODES, PropofolFieldModel
from syncert.proofs.intervals import bounds, in_words, sigmoid, sign
from syncert.proofs.proof import Proof, require
from syncert.proofs.schema import NUMBER, VECTOR, table
from syncert.types import Json

_PROOF = table({"cuts": VECTOR, "rate": NUMBER, "wave_cuts": VECTOR, "wave_number": NUMBER})


@dataclass(frozen=True, kw_only=True)
class FieldClaim(Claim[PropofolFieldModel, Rest]):
    source: str = "syncert"
    hypotheses: str = "none"
    handles: Set[Feature] = frozenset({DELAYS, LISTED_MODES})
    proof_schema: Json = field(default_factory=lambda: _PROOF, compare=False)

    def obligation(self, model: PropofolFieldModel) -> Rest:
        return Rest(model)


class States(FieldClaim):
    def judge(self, model: PropofolFieldModel, obligation: Rest, proof: Proof) -> Finding:
        states = obligation.states(proof)
        places = ", ".join(in_words(state.V, 5) for state in states)
        reason = f"every uniform resting state is isolated, at {places} mV"
        details = {"count": len(states), "states": [state.to_json() for state in states]}
        conclusion = RestingStates(self.property, len(states), tuple(bounds(state.V) for state in states))
        return Finding(Status.CERTIFIED, reason, conclusion, figures=details)


class Unique(FieldClaim):
    def judge(self, model: PropofolFieldModel, obligation: Rest, proof: Proof) -> Finding:
        if not proof:
            require(never_folds(model), "without cuts, the proof needs c_e = c_i and Θ_E ≤ min(Θ_I, 0)")
            reason = "one resting state at every dose, as c_e = c_i and Θ_E ≤ min(Θ_I, 0)"
        elif (count := len(obligation.states(proof))) == 1:
            reason = "one resting state at this dose"
        else:
            return Finding(Status.NOT_MET, f"there are {count} uniform resting states")
        return Finding(Status.CERTIFIED, reason, RestingStates(self.property, 1))


def never_folds(model: PropofolFieldModel) -> bool:
    """Whether the parameters alone give one resting state at every dose."""
    p = model.parameters
    return p.c_e == p.c_i and p.theta_e <= min(p.theta_i, 0)


class StateClaim(FieldClaim):
    """A claim about the resting state on the model's branch."""

    def judge(self, model: PropofolFieldModel, obligation: Rest, proof: Proof) -> Finding:
        try:
            state = obligation.chosen(proof)
        except NotApplicable as failure:
            return failure.finding
        return self.judge_state(model, obligation, state, proof)

    @abstractmethod
    def judge_state(self, model: PropofolFieldModel, rest: Rest, state: State, proof: Proof) -> Finding: ...


class SmallGain(StateClaim):
    """field-small-gain."""

    def judge_state(self, model: PropofolFieldModel, rest: Rest, state: State, proof: Proof) -> Finding:
        gain, details = state.g_e + state.g_i, {"state": state.to_json()}
        if gain >= 1:
            return Finding(Status.NOT_MET, "g_e + g_i is not below 1", gain=bounds(gain), figures=details)
        if not gain < 1:
            raise Undecided("g_e + g_i is 1 to within rounding")
        conclusion = DecayingModes(self.property, state.located, "any-delay")
        return Finding(Status.CERTIFIED, "g_e + g_i < 1", conclusion, bounds(gain), figures=details)


class Modes(StateClaim):
    """field-stable and field-unstable, which read the same proof. Each is not-met where the other holds."""

    def judge_state(self, model: PropofolFieldModel, rest: Rest, state: State, proof: Proof) -> Finding:
        found, listed = judge_stability(model, state, proof), model.parameters.wave_numbers
        reason, details = found.reason, dict[str, object](state=state.to_json())
        shown: Conclusion
        if found.stable:
            modes: Literal["listed", "all"] = "listed" if listed else "all"
            shown = DecayingModes(
                self.property, state.located, modes, rate=found.rate, scope=Scope.EVENTUALLY
            )
        else:
            shown = GrowingMode(self.property, state.located, found.wave_number, found.oscillatory)
            details |= {"wave_number": found.wave_number, "oscillatory": found.oscillatory}
        if found.stable == (self.property is Property.LOCAL_STABILITY):
            return Finding(Status.CERTIFIED, reason, shown, figures=details)
        if found.stable:
            reason = f"no {'listed mode' if listed else 'mode'} grows: {reason}"
        return Finding(Status.NOT_MET, reason, figures=details)


class PowerRises(StateClaim):
    """field-power-rises."""

    def obligation(self, model: PropofolFieldModel) -> Rest:
        if model.parameters.a_i == 0:
            raise NotApplicable("a_i is 0, so the dose has no effect")
        return Rest(model)

    def judge_state(self, model: PropofolFieldModel, rest: Rest, state: State, proof: Proof) -> Finding:
        margin = 1 - state.g_e + state.g_i
        if margin < 0 or not judge_stability(with_all_wave_numbers(model), state, proof).stable:
            return Finding(Status.NOT_APPLICABLE, "the resting state is unstable, so it has no spectrum")
        E, I, V = rest.excitation, rest.inhibition, state.V
        trend = sign(I.bend(V) - E.bend(V) - I.slope * sigmoid(-I.argument(V)) * margin)
        if not (trend and margin > 0):
            raise Undecided("the power at 0 Hz is level in the dose, to within rounding")
        details = {"state": state.to_json()}
        if trend < 0:
            return Finding(Status.NOT_MET, "the EEG power at 0 Hz falls as the dose grows", figures=details)
        reason = "the EEG power at 0 Hz rises with the dose"
        conclusion = RisingPower(self.property, state.located)
        return Finding(Status.CERTIFIED, reason, conclusion, figures=details)


def with_all_wave_numbers(model: PropofolFieldModel) -> PropofolFieldModel:
    """The model with no list of wave numbers. Noise drives every mode, so a spectrum needs all to decay."""
    return model.with_values({"wave_numbers": "all"}) if model.parameters.wave_numbers else model
