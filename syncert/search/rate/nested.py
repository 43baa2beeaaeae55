"""Search's own run of another claim, whose proof is to be part of the one in hand."""

from collections.abc import Callable
from contextlib import suppress
from dataclasses import replace

from syncert.claims.checker import Case, Examination, open_case
from syncert.claims.finding import Finding, Status
from syncert.claims.registry import claim_named
from syncert.errors import Undecided
from syncert.models import Model
from syncert.proofs.proof import Proof
from syncert.search.attempt import Attempt

Search = Callable[[object, Attempt], None]


def other_claim(
    name: str, attempt: Attempt, search: Search, model: Model | None = None
) -> tuple[Finding, Proof | None]:
    """On `model`, or else the attempt's own. The memo makes it quick if that claim has just been decided."""
    case = open_case(claim_named("rate", name), model or attempt.case.model)
    if not isinstance(case, Case):
        return case, None
    examination = Examination(case)
    inner = replace(attempt, case=case, sdp=False, status=Status.INCONCLUSIVE, proof=None, rejection=None)
    with examination.receiving(), suppress(Undecided):
        search(case.obligation, inner)
    return examination.outcome()
