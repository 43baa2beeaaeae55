"""What a batch keeps of each file: little enough to hold for 100,000 of them."""

import math
from collections.abc import Iterable
from typing import TYPE_CHECKING, Literal

from pydantic import Field

from syncert.claims.conclusion import Property
from syncert.claims.finding import Status
from syncert.types import Json
from syncert.validation import Table

if TYPE_CHECKING:
    from syncert.workflows.claim_result import ClaimResult

Outcome = Literal["certified", "not-certified", "inconclusive", "error", "contradicted", "crashed"]

EXIT_CODES: dict[Outcome, int] = {
    "crashed": 4,
    "contradicted": 4,
    "error": 2,
    "not-certified": 1,
    "inconclusive": 3,
    "certified": 0,
}
"""Worst first."""


class ClaimRecord(Table):
    id: str
    status: Status
    property: Property
    gain: tuple[float, float] | None = None
    rate: float | None = None
    rate_holds: str | None = None
    weight_margin: float | None = None
    margin_cap: float | None = None
    """Where the margin ends sooner than the gain suggests, as when a common path would grow without bound."""

    @classmethod
    def of(cls, name: str, claim: "ClaimResult") -> "ClaimRecord":
        shown, rate = claim.conclusion, claim.rate
        record = cls(
            id=name,
            status=claim.status,
            property=claim.property,
            gain=claim.gain,
            rate=rate,
            rate_holds=str(shown.scope) if shown and rate else None,
            weight_margin=claim.details.get("weight_margin"),
        )
        capped = record.gain_margin() not in (None, claim.margin)
        return record.model_copy(update={"margin_cap": claim.margin or 1.0}) if capped else record

    def gain_margin(self) -> float | None:
        """1/gain, where that is known. It is no promise about larger weights: `margin` is."""
        if self.status is not Status.CERTIFIED:
            return None
        return math.inf if self.gain == (0, 0) else self.weight_margin

    def margin(self) -> float | None:
        """The factor by which all weights may grow, with the property still true and activity bounded."""
        if self.margin_cap is None:
            return self.gain_margin()
        return self.margin_cap if self.margin_cap > 1 else None


class Record(Table):
    file: str
    verdict: Outcome
    summary: str
    """What is proven, or what went wrong."""
    problems: tuple[str, ...] = ()
    """Why the goal is not met."""
    refuted: tuple[Property, ...] = ()
    """The properties that are proven false."""
    warnings: tuple[str, ...] = ()
    cause: str | None = None
    """time-limit or memory, if a limit cut the work short."""
    kind: str | None = None
    cells: int | None = None
    edges: int | None = None
    headline: str | None = None
    """The claim that says most towards the goal."""
    claims: tuple[ClaimRecord, ...] = ()
    simulation: str | None = None
    seed: int | None = None
    """Of the simulation, if there was one."""
    inputs: dict[str, str | None] = Field(default_factory=dict)
    """The SHA-256 of each file that was read."""
    result: str | None = None
    certificate: str | None = None
    """Both are paths within the output folder."""
    certificate_sha256: str | None = None
    cached: bool = False
    """The search was skipped, and the stored certificate checked again."""
    seconds: float = 0

    @property
    def passed(self) -> bool:
        return self.verdict == "certified"

    @property
    def exit_code(self) -> int:
        return EXIT_CODES[self.verdict]

    @property
    def best(self) -> ClaimRecord | None:
        """The headline claim."""
        return next((claim for claim in self.claims if claim.id == self.headline), None)

    def to_json(self, *, stable: bool = False) -> Json:
        """`stable` leaves out what differs between two runs on the same inputs."""
        fields = self.model_dump(mode="json", exclude={"file", "cached", "seconds"} if stable else {"file"})
        return {"file": self.file, "passed": self.passed, "exit_code": self.exit_code} | fields

    @classmethod
    def from_json(cls, document: Json) -> "Record":
        return cls.model_validate({key: value for key, value in document.items() if key in cls.model_fields})


def worst_outcome(outcomes: Iterable[Outcome]) -> Outcome:
    return min(outcomes, key=list(EXIT_CODES).index, default="certified")


def worst_exit_code(codes: Iterable[int]) -> int:
    return min(codes, key=list(EXIT_CODES.values()).index, default=0)
