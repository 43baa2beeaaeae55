"""Proofs for the rectified mean fields. They are closed forms, so there is nothing to look for."""

from syncert.claims.stochastic_mean_field.discontinuous import Start
from syncert.claims.stochastic_mean_field.drift import Drift
from syncert.search.attempt import Attempt


def search(obligation: Drift | Start, attempt: Attempt) -> None:
    if isinstance(obligation, Start):
        attempt.submit({"limit": list(map(str, obligation.limit))})
        return
    proof = {"invariants": [str(obligation.T), str(obligation.D)]}
    # A condition that fails has no limit to state; one that holds is refused without it.
    if not attempt.submit(proof):
        attempt.submit(proof | {"limit": list(map(str, obligation.limit))})
