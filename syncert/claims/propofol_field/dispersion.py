"""The growth rates λ of the mode of wave number k about a resting state, and proofs of their signs.

They are the roots of Δ = 1 − g_e·H_e·K̂_e + g_i·H_i·K̂_i, with H = 1/((1 + λ/decay)(1 + λ/rise)) and
K̂ = (1 + λτ)/((1 + λτ)² + σ²k²). Clearing the denominators leaves a polynomial of degree 8 in λ (4 without
delays). No denominator vanishes where Re λ ≥ 0, so there the two have the same roots.
"""

from collections import defaultdict
from dataclasses import dataclass
from fractions import Fraction
from functools import cached_property

from flint import arb, arb_poly, fmpq_mpoly_ctx

from syncert.claims.propofol_field.rest import State
from syncert.errors import ProofError
from syncert.models.propofol_field import Pathway, PropofolFieldModel
from syncert.network.decimals import exact
from syncert.proofs import hurwitz
from syncert.proofs.ball import rational
from syncert.proofs.hurwitz import Element
from syncert.proofs.intervals import ball
from syncert.proofs.proof import Proof, number, positives, require

_UNKNOWNS = ("lambda", "k2", "g_e", "g_i")
MOST_CUTS = 2000


class Dispersion:
    """The polynomial in λ + `rate`, so that it is stable exactly when the mode decays faster than `rate`.

    The gains stay unknowns until the Hurwitz minors are expanded: their highest powers of k cancel exactly,
    which balls could never show.
    """

    def __init__(self, model: PropofolFieldModel, state: State, rate: Fraction = Fraction()) -> None:
        self._state = state
        ring = fmpq_mpoly_ctx.get(_UNKNOWNS, "lex")
        shifted, k2, g_e, g_i = ring.gens()
        growth = shifted - rational(rate)
        top_e, bottom_e = _transfer(model.excitation, growth, k2)
        top_i, bottom_i = _transfer(model.inhibition, growth, k2)
        whole = bottom_e * bottom_i - g_e * top_e * bottom_i + g_i * top_i * bottom_e
        terms: list[dict[tuple[int, ...], Element]] = [{} for _ in range(whole.degrees()[0] + 1)]
        for (power, *others), coefficient in whole.to_dict().items():
            terms[power][0, *others] = coefficient
        self._coefficients = [ring.from_dict(term) for term in terms]

    @cached_property
    def conditions(self) -> list[list[arb]]:
        """The Hurwitz conditions as polynomials in k². The leading coefficient in λ is positive anyway."""
        return [self._at_state(condition) for condition in hurwitz.conditions(self._coefficients)]

    def is_stable(self, k: float) -> bool | None:
        values = [arb_poly(condition)(ball(k) * ball(k)) for condition in self.conditions]
        if all(value > 0 for value in values):
            return True
        return False if any(value < 0 for value in values) else None

    def oscillates(self, k: float) -> bool | None:
        """True if no growth rate is real and positive, False if one is, and None if the signs cannot tell."""
        values = [arb_poly(self._at_state(term))(ball(k) * ball(k)) for term in self._coefficients]
        if all(value > 0 for value in values):
            return True
        return False if values[0] < 0 else None

    def _at_state(self, polynomial: Element) -> list[arb]:
        powers_e, powers_i = (_powers(gain) for gain in (self._state.g_e, self._state.g_i))
        sums: dict[int, arb] = defaultdict(arb)
        for (_, power, of_e, of_i), coefficient in polynomial.to_dict().items():
            sums[power] += arb(coefficient) * powers_e[of_e] * powers_i[of_i]
        return [sums[power] for power in range(max(sums, default=0) + 1)]


def _transfer(pathway: Pathway, growth: Element, k2: Element) -> tuple[Element, Element]:
    """The numerator and denominator of H·K̂."""
    lag = 1 + growth * rational(pathway.delay)
    synapse = (1 + growth / rational(pathway.decay)) * (1 + growth / rational(pathway.rise))
    return lag, synapse * (lag * lag + k2 * rational(pathway.reach**2))


def _powers(x: arb) -> list[arb]:
    """Up to the order of the largest minor."""
    powers = [arb(1)]
    for _ in range(7):
        powers.append(powers[-1] * x)
    return powers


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
