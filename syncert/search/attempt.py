"""One search for one claim, and its line to the checker."""

from collections.abc import Callable
from dataclasses import dataclass, field

from syncert.claims import checker
from syncert.claims.checker import Case
from syncert.claims.finding import Status
from syncert.errors import ProofError, Undecided
from syncert.proofs.proof import Proof
from syncert.runtime.budget import Budget
from syncert.search.memo import Memo


class Deferred(Exception):
    """The search needs a costly route, which waits until every claim has had its cheap ones."""


@dataclass
class Attempt:
    """Everything here is search's own. The result is read from the checker, never from these fields."""

    case: Case
    budget: Budget
    sdp: bool = False
    """Have cvxpy solve the paper's LMI as printed."""
    named: bool = False
    """The user asked for this claim, so no route is skipped for its cost."""
    tight: bool = False
    """Narrow the gain even when the verdict is settled."""
    rates: bool = True
    """Look for the best rate. Without it, any positive rate that a claim needs will do."""
    costly_routes: bool = True
    """False in the first round over all claims, which leaves costly routes for the second."""
    memo: Memo = field(default_factory=dict)
    announce: Callable[[str], None] | None = None
    """Takes a line for the user about a long search."""
    members: bool = True
    """Where a family's bound fails, look for a member that fails too."""

    status: Status = Status.INCONCLUSIVE
    proof: Proof | None = None
    """The last proof that the checker accepted, and did not find worse than an earlier one."""
    rejection: str | None = None
    """Why the checker last refused a proof. The user is told, unless search clears it."""

    @property
    def settled(self) -> bool:
        return self.status is not Status.INCONCLUSIVE

    @property
    def certified(self) -> bool:
        return self.status is Status.CERTIFIED

    def afford(self, route: str, *, by_default: bool) -> None:
        """Call before a costly route. `by_default` depends on size alone, never on the clock."""
        if not (by_default or self.named):
            raise Undecided(f"skipped {route}; --claim {self.case.claim.id} tries it", "skipped")
        if not self.costly_routes:
            raise Deferred
        self.budget.check()

    def say(self, news: str) -> None:
        """Tell the user what a costly route will need, or how far it has got."""
        if self.announce:
            self.announce(f"{self.case.claim.id}: {news}")

    def submit(self, proof: Proof) -> bool:
        """Whether the checker accepts `proof` and it settles the claim. A later proof may improve on it."""
        try:
            status = checker.submit(proof)
        except ProofError as error:
            self.rejection = str(error)
            return False
        settles = status is not Status.INCONCLUSIVE
        if settles or not self.settled:
            self.status, self.proof = status, proof
        return settles
