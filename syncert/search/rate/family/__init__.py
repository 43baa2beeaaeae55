"""Search for a family: one bound for all members, and then members that fail where the bound does."""

from syncert.claims.rate.family.sector import FamilySlopes
from syncert.errors import Undecided
from syncert.search.attempt import Attempt
from syncert.search.rate.family import members, sector
from syncert.search.rate.nested import Search


def search(obligation: object, attempt: Attempt, by_type: Search, search_other: Search) -> None:
    """A bound is an obligation of an ordinary type, for which `by_type` has a search."""
    try:
        if isinstance(obligation, FamilySlopes):
            sector.search(obligation, attempt)
        else:
            by_type(obligation, attempt)
    except Undecided:
        attempt.budget.check()
        members.search(obligation, attempt, search_other)
        raise
    members.search(obligation, attempt, search_other)
