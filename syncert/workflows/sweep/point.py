"""What a sweep keeps: each point of its grid, and the stretches of the first axis where something holds."""

import builtins
from collections.abc import Iterable, Mapping
from dataclasses import dataclass, field
from typing import TYPE_CHECKING, Any, NamedTuple

from syncert.analysis.rhythm.measures import Measures
from syncert.claims.certificate import Certificate
from syncert.claims.conclusion import Property
from syncert.claims.finding import Status
from syncert.claims.goal import Verdict
from syncert.claims.rate.equilibria import Equilibrium
from syncert.errors import AbsentError
from syncert.network.clusters import Clustering
from syncert.simulation.contract import Outcome
from syncert.types import Json, Mask
from syncert.validation import suggest
from syncert.workflows.sweep.phase import Phase

if TYPE_CHECKING:
    from syncert.claims.cover import Covered

CONVERGENCE = "convergence"
"""What is measured of a kind whose simulation cannot test a named property."""
SIMULATION = "simulation"
"""Stands for the claim in an interval that was measured, not proven."""


class Census(NamedTuple):
    """How many equilibria are proven. There may be others."""

    stable: int
    unstable: int
    unknown: int

    @classmethod
    def of(cls, equilibria: Iterable[Equilibrium]) -> "Census":
        verdicts = [one.stable for one in equilibria]
        return cls(verdicts.count(True), verdicts.count(False), verdicts.count(None))


@dataclass(frozen=True)
class Reading:
    """One claim's finding, without its proof."""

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
    refuted: frozenset[Property] = frozenset()
    phase: Phase = Phase.UNDECIDED
    """As far as this claim alone proves it."""
    equilibria: tuple[Equilibrium, ...] = field(default=(), compare=False)
    partition: Clustering | None = field(default=None, compare=False)
    """The clusters whose cells are proven to agree, to within `spread`."""
    spread: float | None = None

    @builtins.property
    def census(self) -> Census:
        return Census.of(self.equilibria)

    def to_json(self) -> Json:
        return {
            "id": self.claim,
            "status": str(self.status),
            "property": str(self.property),
            "gain": self.gain and list(self.gain),
            "reason": self.reason,
            **({"cause": self.cause} if self.cause else {}),
            **({} if self.spread is None else {"spread": self.spread}),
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
    phase: Phase | None = None
    """None for a kind other than rate."""
    silent_by: tuple[str, ...] = ()
    """The claim that proves the most cells silent, then any that adds to them."""
    measures: Measures | None = None
    """How one simulated run ends, and its rhythm; without its signals and spectra."""

    def __getitem__(self, claim: str) -> Reading:
        known = {reading.claim: reading for reading in self.readings}
        if claim not in known:
            raise AbsentError(f"this sweep has no claim {claim!r}; {suggest(str(claim), known)}")
        return known[claim]

    @property
    def value(self) -> float:
        """On the first axis."""
        return self.values[0]

    @property
    def refuted(self) -> list[Property]:
        """The properties that are proven false."""
        false = frozenset[Property]().union(*(reading.refuted for reading in self.readings))
        return [wanted for wanted in Property if wanted in false]

    @property
    def equilibria(self) -> tuple[Equilibrium, ...]:
        """Those that are proven, of a rate model. There may be others."""
        return max((reading.equilibria for reading in self.readings), key=len)


def equilibrium_json(one: Equilibrium) -> Json:
    """Without the state, which a certificate holds."""
    value, evidence = one.eigenvalue, None
    if value is not None:
        evidence = {"leading_eigenvalue": [value.real, value.imag], "frequency": one.frequency}
    return {"stable": one.stable, "active": one.active, "mean": float(one.state.mean()), "evidence": evidence}


def distinct_partitions(partitions: Iterable[Clustering | None]) -> tuple[Clustering, ...]:
    return tuple({one.labels.tobytes(): one for one in partitions if one is not None}.values())


@dataclass(frozen=True, eq=False)
class End:
    value: float
    """The outermost value at which it was found to hold."""
    beyond: float | None = None
    """The nearest value at which it was not; None at the edge of the swept range."""
    status_beyond: Status | None = None
    certificate: Certificate | None = None
    """Of the model at `value`; None for a measured interval."""

    def to_json(self) -> Json:
        status = self.status_beyond and str(self.status_beyond)
        return {"value": self.value, "beyond": self.beyond, "status_beyond": status}


@dataclass(frozen=True, eq=False)
class Interval:
    """It holds at both ends and at every point of the grid between them, and perhaps `throughout`."""

    claim: str
    property: str
    status: Status | None
    """Certified or conditional; None if measured."""
    lo: End
    hi: End
    at: float | None = None
    """The value on the second axis, if there is one."""
    partitions: tuple[Clustering, ...] = ()
    """Of a property of clusters: each partition that it is proven for somewhere in the interval."""
    covers: tuple["Covered", ...] = ()
    """The parts of it that the checker has found proven at every value."""
    unproven: str | None = None
    """Why a proven interval of more than one value is not proven throughout."""

    @builtins.property
    def throughout(self) -> bool:
        """Whether one cover proves it at every value from end to end."""
        return any((one.lo, one.hi) == (self.lo.value, self.hi.value) for one in self.covers)

    def __repr__(self) -> str:
        at = "" if self.at is None else f", at {self.at!r}"
        return f"<{self.claim}: {self.property} from {self.lo.value!r} to {self.hi.value!r}{at}>"

    def __contains__(self, value: float) -> bool:
        return self.lo.value <= value <= self.hi.value

    def to_json(self) -> Json:
        return {
            "claim": self.claim,
            "property": str(self.property),
            "status": self.status and str(self.status),
            "lo": self.lo.value,
            "hi": self.hi.value,
            "at": self.at,
            "ends": [self.lo.to_json(), self.hi.to_json()],
            "throughout": self.throughout,
            "why_not_throughout": self.unproven,
            "covers": [
                {
                    "lo": one.lo,
                    "hi": one.hi,
                    "stretches": len(one.findings),
                    "silent": int(one.cover.silent.sum()),
                }
                for one in self.covers
            ],
        }
