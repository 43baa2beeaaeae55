"""Proofs about the propofol field: cuts that isolate its resting states, and cuts or a witness in k."""

from contextlib import suppress

from syncert.claims.claim import NotApplicable
from syncert.claims.conclusion import Property
from syncert.claims.propofol_field.rest import Rest
from syncert.claims.propofol_field.theorems import (
    PowerRises,
    SmallGain,
    States,
    Unique,
    never_folds,
    with_all_wave_numbers,
)
from syncert.models.propofol_field import PropofolFieldModel
from syncert.proofs import roots
from syncert.search.attempt import Attempt
from syncert.search.propofol_field.modes import stability_proof
from syncert.types import Json


def search(obligation: Rest, attempt: Attempt) -> None:
    model, claim = attempt.case.model, attempt.case.claim
    assert isinstance(model, PropofolFieldModel)
    if isinstance(claim, Unique) and never_folds(model):
        attempt.submit({})
        return
    lo, hi = obligation.span
    proof: Json = {
        "cuts": roots.find_cuts(obligation.excess, obligation.excess_slope, 2 * lo - 1, 2 * hi + 1)
    }
    if not isinstance(claim, States | Unique | SmallGain):
        # If the branch has no state, the cuts alone show it.
        with suppress(NotApplicable):
            with_rate = attempt.rates and claim.property is Property.LOCAL_STABILITY
            field = with_all_wave_numbers(model) if isinstance(claim, PowerRises) else model
            proof |= stability_proof(field, obligation.chosen(proof), with_rate, attempt.budget)
    attempt.submit(proof)
