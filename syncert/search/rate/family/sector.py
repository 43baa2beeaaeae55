"""The radius of a family's largest weights, over the slopes that its envelope leaves; then the LMI."""

from collections.abc import Iterator
from contextlib import suppress

import numpy as np

from syncert.claims.rate.family.envelope import LargestRadius
from syncert.claims.rate.family.sector import FamilySlopes
from syncert.errors import Undecided
from syncert.proofs.real import Real
from syncert.search.attempt import Attempt
from syncert.search.rate import envelope
from syncert.search.rate.sector import routes
from syncert.search.rate.sector.matrices import without_rate
from syncert.search.rate.sector.radius import RadiusSearch, roomy
from syncert.search.rate.sector.setting import Setting
from syncert.types import Json


def search(obligation: FamilySlopes, attempt: Attempt) -> None:
    exact = obligation.exact
    for proof, box in _envelopes(obligation, attempt):
        x = None if box is None else obligation.envelope.drive(roomy(box, exact))
        found = RadiusSearch(LargestRadius.over(exact, x), obligation.tau, attempt)
        least = found.radius if box is None else LargestRadius.over(exact, obligation.envelope.drive(box))
        proof["radius"] = found.enclosure(least)
        holds = found.bounds.hi < 1
        attempt.rejection = None
        if attempt.submit(proof | (found.rate() if holds and obligation.has_rate else {})):
            return
        if not holds and attempt.rejection is None:
            if obligation.has_lmi:
                _by_lmi(obligation, attempt, proof, box)
            return


def _by_lmi(obligation: FamilySlopes, attempt: Attempt, proof: Json, box: Real | None) -> None:
    """The centre's solution, which serves if the range of doses is narrow enough."""
    centre, n = obligation.centre, len(obligation.exact.model.network)
    attempt.afford(f"the LMI on {n:,} cells", by_default=n <= routes.LMI_BY_DEFAULT)
    found = "no solution of the LMI was found"
    for values, rate in routes.solutions(Setting(centre, attempt, None, box, locates=False)):
        settled = attempt.submit(proof | {"lmi": without_rate(centre, {"lmi": values, "rate": rate})})
        attempt.rejection = None  # Nothing promised that it would reach the ends.
        if settled:
            return
        found = "the centre's LMI does not hold at both ends of the dose; a sweep cuts the range up"
    raise Undecided(f"the radius of the largest weights is not shown to be below 1, and {found}", "solver")


def _envelopes(obligation: FamilySlopes, attempt: Attempt) -> Iterator[tuple[Json, Real | None]]:
    if obligation.exact.model.activation.monotone:
        with suppress(Undecided):
            for proposal in envelope.proposals(obligation.envelope, attempt):
                if proposal.box is not None and np.isfinite(proposal.box.hi).all():
                    yield {"envelope": proposal.proof}, proposal.box
        attempt.budget.check()
    yield {}, None
