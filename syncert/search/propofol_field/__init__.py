"""Proofs about the propofol field: cuts that isolate its resting states, and cuts or a witness in k."""

import math
from contextlib import suppress

from syncert.claims.claim import NotApplicable
from syncert.claims.conclusion import Property
from syncert.claims.propofol_field import theorems
from syncert.claims.propofol_field.dispersion import MOST_CUTS, Dispersion
from syncert.claims.propofol_field.rest import Rest, State
from syncert.errors import Undecided
from syncert.models.propofol_field import PropofolFieldModel
from syncert.network.decimals import exact
from syncert.proofs import hurwitz, roots
from syncert.runtime.budget import Budget
from syncert.search.attempt import Attempt
from syncert.search.propofol_field.linear import Linearised
from syncert.types import Json

_RATE_SHARE = 0.99
_TOO_NEAR = "a mode is too near the boundary of stability to tell"


def search(obligation: Rest, attempt: Attempt) -> None:
    model, claim = attempt.case.model, attempt.case.claim
    assert isinstance(model, PropofolFieldModel)
    if isinstance(claim, theorems.Unique) and theorems.never_folds(model):
        attempt.submit({})
        return
    lo, hi = obligation.span
    cuts = roots.find_cuts(obligation.excess, obligation.excess_slope, 2 * lo - 1, 2 * hi + 1)
    proof: Json = {"cuts": cuts}
    if not isinstance(claim, theorems.States | theorems.Unique | theorems.SmallGain):
        # If the branch has no state, the cuts alone show it.
        with suppress(NotApplicable):
            with_rate = attempt.rates and claim.property is Property.LOCAL_STABILITY
            field = theorems.with_all_wave_numbers(model) if isinstance(claim, theorems.PowerRises) else model
            proof |= _stability_proof(field, obligation.chosen(proof), with_rate, attempt.budget)
    attempt.submit(proof)


def _stability_proof(model: PropofolFieldModel, state: State, with_rate: bool, budget: Budget) -> Json:
    hint = Linearised(model, float(state.V.mid())).leading(model.parameters.wave_numbers)
    if with_rate and hint.growth < 0:
        rate = float(f"{-hint.growth * _RATE_SHARE:.3g}")
        # The grid may have missed a slower mode, or rounding may spoil the best rate.
        for tried in (rate, rate / 2):
            with suppress(Undecided):
                proof = _cover(model, Dispersion(model, state, exact(tried)), budget)
                if "wave_cuts" in proof:
                    return {"rate": tried, **proof}
    dispersion = Dispersion(model, state)
    if dispersion.is_stable(hint.wave_number) is False:
        return {"wave_number": hint.wave_number}
    proof = _cover(model, dispersion, budget)
    return {"rate": 0.0, **proof} if "wave_cuts" in proof else proof


def _cover(model: PropofolFieldModel, dispersion: Dispersion, budget: Budget) -> Json:
    """Cover all wave numbers with pieces on which Routh–Hurwitz holds, or find one at which it fails."""
    p = model.parameters
    verdicts = {k: dispersion.is_stable(k) for k in p.wave_numbers or [0.0]}
    if unstable := [k for k, stable in verdicts.items() if stable is False]:
        return {"wave_number": unstable[0]}
    if not all(verdicts.values()):
        raise Undecided(_TOO_NEAR)
    if p.wave_numbers:
        return {"wave_cuts": []}
    cuts, ends = [0.0], [math.inf]
    while ends:
        budget.check()
        lo, hi = cuts[-1], ends[-1]
        piece = exact(lo), None if hi == math.inf else exact(hi)
        if all(hurwitz.positive_between(condition, *piece) for condition in dispersion.conditions):
            cuts.append(ends.pop())
            continue
        cut = (lo + hi) / 2 if hi < math.inf else max(16 * lo, 1 / (p.sigma_e * p.sigma_i))
        stable = dispersion.is_stable(math.sqrt(cut)) if lo < cut < hi else None
        if stable is False:
            return {"wave_number": math.sqrt(cut)}
        if stable is None or len(cuts) + len(ends) > MOST_CUTS:
            raise Undecided(_TOO_NEAR)
        ends.append(cut)
    return {"wave_cuts": cuts[1:-1]}
