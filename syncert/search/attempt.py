"""One search for one claim. A kind's module offers `search(obligation, attempt)`, which submits proofs."""

from dataclasses import dataclass, field, replace
from typing import Any

from syncert.claims.checker import Case
from syncert.claims.finding import Finding, Status
from syncert.errors import ProofError, Undecided
from syncert.proofs.proof import Proof
from syncert.runtime.budget import Budget


class Deferred(Exception):
    """The search needs a costly route, which waits until every claim has had its cheap ones."""


@dataclass
class Attempt:
    """The search's line to the checker. It keeps the last proof that was accepted."""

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
    patient: bool = True
    """False in the first round over all claims, which leaves costly routes for the second."""
    memo: dict[Any, Any] = field(default_factory=dict)
    """Hints shared between searches, such as earlier Perron vectors."""

    finding: Finding | None = None
    proof: Proof | None = None
    rejection: str | None = None

    @property
    def settled(self) -> bool:
        return self.finding is not None and self.finding.status is not Status.INCONCLUSIVE

    @property
    def certified(self) -> bool:
        return self.finding is not None and self.finding.status is Status.CERTIFIED

    def afford(self, route: str, *, by_default: bool) -> None:
        """Call before a costly route. `by_default` depends on size alone, never on the clock."""
        if not (by_default or self.named):
            raise Undecided(f"skipped {route}; --claim {self.case.claim.id} tries it", "skipped")
        if not self.patient:
            raise Deferred
        self.budget.check()

    def submit(self, proof: Proof) -> bool:
        """Whether the checker accepts `proof` and it settles the claim. A later proof may improve on it."""
        try:
            finding = self.case.judge(proof)
        except ProofError as error:
            self.rejection = str(error)
            return False
        settles = finding.status is not Status.INCONCLUSIVE
        if settles or not self.settled:
            self.finding, self.proof = finding, proof
        return settles

    def outcome(self, stopped: Undecided | None = None) -> tuple[Finding, Proof | None]:
        """The finding once the search has ended, or was `stopped`."""
        if stopped is None and self.rejection and not self.settled:
            stopped = Undecided(f"the proposed proof did not check: {self.rejection}", "unchecked")
        if self.finding is None:
            return self.case.undecided(stopped or Undecided("no proof was found either way", "solver")), None
        if stopped is None or self.settled:
            return self.finding, self.proof
        return replace(self.finding, reason=str(stopped), cause=stopped.cause), self.proof
