"""What a check found."""

from dataclasses import dataclass

from syncert import lazy
from syncert.claims.certificate import Certificate
from syncert.claims.conclusion import Property
from syncert.claims.goal import Verdict
from syncert.errors import AbsentError
from syncert.models import Model
from syncert.types import Json
from syncert.workflows.claim_result import ClaimResult
from syncert.workflows.result import Result

FORMAT = "syncert-check/1"


@dataclass(frozen=True, eq=False)
class CheckReport:
    """Falsy when the certificate is invalid. A valid one may still fall short of its goal: see `verdict`.

    >>> report = syncert.check(syncert.verify("example:hou-6cell").certificate, "example:celegans")
    >>> bool(report), len(report.problems)
    (False, 1)
    """

    problems: tuple[str, ...]
    """Why the certificate is invalid; empty if it is valid."""
    result: Result | None
    """What the checker found; None unless the certificate is valid."""
    certificate: Certificate | None = None
    within: Model | None = None
    """The model that was given, if it is not the certificate's own but lies within its family."""

    @property
    def notes(self) -> tuple[str, ...]:
        """Where the result departs from what the file states."""
        if self.result is None or self.certificate is None:
            return ()
        if self.within is not None:
            return (lazy.render.conclusions.WITHIN,)
        return lazy.render.caveats.of_certificate(self.certificate, self.result)

    @property
    def valid(self) -> bool:
        """Whether every claim checks with the status that it states."""
        return not self.problems

    def __bool__(self) -> bool:
        return self.valid

    def __getitem__(self, claim: str) -> ClaimResult:
        if self.result is None:
            raise AbsentError(f"the certificate is invalid: {self.problems[0]}")
        return self.result[claim]

    @property
    def verdict(self) -> Verdict:
        """Whether the goal is met. An invalid certificate meets none."""
        return Verdict.NOT_CERTIFIED if self.result is None else self.result.verdict

    @property
    def summary(self) -> str | None:
        """What is proven, in words; None if the certificate is invalid."""
        return None if self.result is None else self.result.summary

    @property
    def refuted(self) -> list[Property]:
        """The properties that the certificate proves false; none if it is invalid."""
        return [] if self.result is None else self.result.refuted

    def exit_code(self, *, valid_only: bool = False) -> int:
        """That of the command. With `valid_only`, a valid certificate gives 0 whatever its verdict."""
        return 0 if self.valid and valid_only else self.verdict.exit_code

    def to_json(self) -> Json:
        """What `check --json` prints."""
        found = self.result.to_json() if self.result is not None else {}
        shared = {key: found.get(key) for key in ("summary", "caveats", "goal", "network")}
        head = {
            "format": FORMAT,
            "valid": self.valid,
            "verdict": str(self.verdict),
            "problems": list(self.problems),
            "notes": list(self.notes),
        }
        return head | shared | {key: found.get(key, []) for key in ("refuted", "claims")}
