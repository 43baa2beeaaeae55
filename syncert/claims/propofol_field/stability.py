"""Proofs that a resting state is linearly stable, or that it is not."""

from dataclasses import dataclass
from fractions import Fraction

from syncert.claims.propofol_field.dispersion import Dispersion
from syncert.claims.propofol_field.rest import State
from syncert.errors import ProofError
from syncert.models.propofol_field import PropofolFieldModel
from syncert.network.decimals import exact
from syncert.proofs import hurwitz
from syncert.proofs.proof import Proof, number, positives, require

MOST_CUTS = 2000


@dataclass(frozen=True)
class Stability:
    stable: bool
    reason: str
    rate: float | None = None
    """Every mode decays faster."""
    wave_number: float = 0.0
    """Of the mode that grows, if not `stable`."""
    oscillatory: bool | None = None


def judge_stability(model: PropofolFieldModel, state: State, proof: Proof) -> Stability:
    """The proof holds a "wave_number" that grows, or a "rate" of decay with its "wave_cuts"."""
    require(("wave_number" in proof) != ("rate" in proof), "the proof should hold a rate or a wave number")
    if "wave_number" in proof:
        return _growth(model, state, number(proof, "wave_number"))
    rate = number(proof, "rate")
    require(rate >= 0, "the rate should be 0 or more")
    return _decay(model, state, rate, [exact(cut) for cut in positives(proof, "wave_cuts", None)])


def _decay(model: PropofolFieldModel, state: State, rate: float, cuts: list[Fraction]) -> Stability:
    dispersion, listed = Dispersion(model, state, exact(rate)), model.parameters.wave_numbers
    if listed:
        for k in listed:
            require(dispersion.is_stable(k), f"the mode k = {k:g} is not shown to decay at the rate {rate:g}")
        return Stability(True, "Routh–Hurwitz holds at each listed wave number", rate or None)
    require(len(cuts) <= MOST_CUTS, f"there should be at most {MOST_CUTS:,} wave cuts")
    for order, condition in enumerate(dispersion.conditions, 1):
        if not hurwitz.positive_on_half_line(condition, cuts):
            raise ProofError(f"Hurwitz condition {order} is not shown to hold at every wave number")
    return Stability(True, "Routh–Hurwitz holds at every wave number", rate or None)


def _growth(model: PropofolFieldModel, state: State, k: float) -> Stability:
    listed = model.parameters.wave_numbers
    require(k in listed if listed else k >= 0, f"{k:g} is not one of the model's wave numbers")
    dispersion = Dispersion(model, state)
    require(dispersion.is_stable(k) is False, f"the mode k = {k:g} is not shown to grow")
    oscillatory = dispersion.oscillates(k)
    mode = "the uniform mode" if k == 0 else f"the mode of wave number {k:g} per mm"
    reason = f"{mode} grows"
    if oscillatory:
        reason += " in oscillations"
    elif k == 0 and state.g_e - state.g_i > 1:
        reason += ", as g_e − g_i > 1"
    return Stability(False, reason, wave_number=k, oscillatory=oscillatory)
