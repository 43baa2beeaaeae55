"""What a sweep keeps of one model."""

from collections.abc import Mapping
from dataclasses import dataclass, field
from typing import Any

from syncert.claims.conclusion import Property
from syncert.claims.finding import Status
from syncert.claims.goal import Verdict
from syncert.errors import AbsentError
from syncert.simulation.contract import Outcome
from syncert.types import Json, Mask
from syncert.validation import suggest

CONVERGENCE = "convergence"
"""What is measured of a kind whose simulation cannot test a named property."""


@dataclass(frozen=True)
class Reading:
    """One claim's finding, without its arrays."""

    claim: str
    status: Status
    property: Property
    gain: tuple[float, float] | None
    reason: str
    cause: str | None = None
    details: Mapping[str, Any] = field(default_factory=dict)
    shows: frozenset[Property] = frozenset()
    """All that the conclusion implies; empty unless the claim is certified or conditional."""
    margin: float | None = None
    empty: str | None = None
    """The conclusion's sentence, if that is true but says nothing of synchrony."""

    def to_json(self) -> Json:
        return {
            "id": self.claim,
            "status": str(self.status),
            "property": str(self.property),
            "gain": self.gain and list(self.gain),
            "reason": self.reason,
            **({"cause": self.cause} if self.cause else {}),
            **self.details,
        }


@dataclass(frozen=True, eq=False)
class Point:
    values: tuple[float, ...]
    """One for each axis."""
    verdict: Verdict
    readings: tuple[Reading, ...]
    silent: Mask | None = None
    """The cells that some certified claim proves silent; None for a kind that never proves that."""
    outcome: Outcome | None = None
    """Of the simulation, if there was one."""
    holds: Mapping[str, bool | None] = field(default_factory=dict)
    """Whether the simulation saw each property, or `CONVERGENCE`; None where it could not tell."""
    observed: Mapping[str, float] = field(default_factory=dict)
    """The figures of the kind's `observe`."""

    def __getitem__(self, claim: str) -> Reading:
        known = {reading.claim: reading for reading in self.readings}
        if claim not in known:
            raise AbsentError(f"this sweep has no claim {claim!r}; {suggest(str(claim), known)}")
        return known[claim]

    @property
    def value(self) -> float:
        """On the first axis."""
        return self.values[0]
