"""What all the claims prove together along a row: its phases, and where each property is refuted."""

from bisect import bisect_left
from collections.abc import Callable, Iterator, Sequence, Set
from dataclasses import dataclass, replace
from itertools import pairwise
from operator import itemgetter
from typing import NamedTuple

from syncert.claims.certificate import Certificate
from syncert.claims.conclusion import Property
from syncert.types import Json
from syncert.workflows.sweep.phase import Phase
from syncert.workflows.sweep.plan import Plan
from syncert.workflows.sweep.point import Interval, Reading
from syncert.workflows.sweep.sample import Sample, probe, starting_from
from syncert.workflows.sweep.tracks import Mark, Track, runs

Row = Sequence[Track[Sample]]
_SETTLING = (Property.ENTRAINMENT, Property.GLOBAL_STABILITY)


@dataclass(frozen=True, eq=False)
class Edge:
    """One end of a span."""

    value: float
    beyond: float | None
    """The nearest value that was tried outside the span; None at the edge of the swept range."""
    claim: str | None = None
    """The one that proves it at `value`; None where the phase is undecided."""
    certificate: Certificate | None = None

    def to_json(self) -> Json:
        return {"value": self.value, "beyond": self.beyond, "claim": self.claim}


@dataclass(frozen=True, eq=False)
class Span:
    """A phase holds, or a property is refuted, at both ends and at every point of the grid between them."""

    name: Phase | Property
    lo: Edge
    hi: Edge
    claims: tuple[str, ...]
    """Between them, these prove it at all those values."""
    at: float | None = None
    """The value on the second axis, if there is one."""
    throughout: bool = False
    """Whether covers prove it at every value from end to end. Only `settles` can have them."""

    def __repr__(self) -> str:
        at = "" if self.at is None else f", at {self.at!r}"
        what = self.name if isinstance(self.name, Phase) else f"{self.name} refuted"
        return f"<{what} from {self.lo.value!r} to {self.hi.value!r}{at}>"

    def __contains__(self, value: float) -> bool:
        return self.lo.value <= value <= self.hi.value

    def to_json(self) -> Json:
        return {
            "phase" if isinstance(self.name, Phase) else "property": str(self.name),
            "claims": list(self.claims),
            "lo": self.lo.value,
            "hi": self.hi.value,
            "at": self.at,
            "ends": [self.lo.to_json(), self.hi.to_json()],
            "throughout": self.throughout,
        }


class Missing(NamedTuple):
    """A value at which a phase seems to end, but at which the claim behind it has left no proof."""

    neighbours: Track[Sample]
    value: float


class _Best(NamedTuple):
    """The claim that says most at a value."""

    value: float
    rank: int
    track: Track[Sample]
    sample: Sample | None
    """None if the claim was not tried there, and `rank` is only that of its neighbours."""


def missing(row: Row, grid: Set[float]) -> Iterator[Missing]:
    """Where one claim's phase ends, the next phase needs a proof by another claim."""
    marks = _strongest(row, grid, _phase_rank)
    for k in sorted({end for ends in runs([best.rank for best in marks]) for end in ends}):
        value, _, track, sample = marks[k]
        if sample is None or sample.proof is None:
            place = bisect_left(track.marks, value, key=itemgetter(0))
            yield Missing(replace(track, marks=track.marks[max(place - 1, 0) : place + 1]), value)


def supply(plan: Plan, job: Missing, _: object) -> list[Mark[Sample]]:
    track = job.neighbours
    memo = starting_from((sample.reading for _, sample in track.marks), {})
    found = probe(plan, track.name, (job.value, *track.rest), memo)
    # A point of the grid keeps the phase that it was given.
    known = dict(track.marks).get(job.value, found)
    return [(job.value, found)] if found and known and found.reading.phase is known.reading.phase else []


def phases(plan: Plan, row: Row, grid: Set[float]) -> Iterator[Span]:
    marks = [best for best in _strongest(row, grid, _phase_rank) if best.sample]
    names = [best.sample.reading.phase for best in marks if best.sample]
    for first, last in runs(names):
        yield _span(plan, names[first], marks, first, last)


def with_covers(span: Span, intervals: Sequence[Interval]) -> Span:
    """The phase, marked if the checked covers of its row that prove settling leave no gap in it."""
    covers = (covered.cover for one in intervals if one.at == span.at for covered in one.covers)
    settling = (one for one in covers if one.property in _SETTLING or one.silent.all())
    reached = span.lo.value
    for lo, hi in sorted((one.lo, one.hi) for one in settling) if span.name is Phase.SETTLES else ():
        reached = max(reached, hi) if lo <= reached else reached
    return replace(span, throughout=span.lo.value < span.hi.value <= reached)


def refutations(plan: Plan, row: Row, grid: Set[float]) -> Iterator[Span]:
    refuted = {false for track in row for _, sample in track.marks for false in sample.reading.refuted}
    for false in (false for false in Property if false in refuted):
        marks = [best for best in _strongest(row, grid, _refuting(false)) if best.sample]
        for first, last in runs([best.rank for best in marks]):
            yield _span(plan, false, marks, first, last)


def _phase_rank(reading: Reading) -> int:
    return reading.phase.rank


def _refuting(false: Property) -> Callable[[Reading], int]:
    return lambda reading: false in reading.refuted


def _strongest(row: Row, grid: Set[float], rank: Callable[[Reading], int]) -> list[_Best]:
    """At each value of the grid, and on both sides of each change of the greatest rank."""
    ranked = [(track, [rank(sample.reading) for _, sample in track.marks]) for track in row]
    ranked = [pair for pair in ranked if any(pair[1])] or ranked[:1]
    values = set(grid)
    for track, ranks in ranked:
        changed = (k for k, (a, b) in enumerate(pairwise(ranks)) if a != b)
        values.update(track.marks[side][0] for k in changed for side in (k, k + 1))

    def of_claim(value: float, track: Track[Sample], ranks: Sequence[int]) -> _Best:
        k = bisect_left(track.marks, value, key=itemgetter(0))
        if track.marks[k][0] == value:
            return _Best(value, ranks[k], track, track.marks[k][1])
        return _Best(value, min(ranks[k - 1], ranks[k]), track, None)

    def worth(best: _Best) -> tuple[int, bool, bool]:
        return best.rank, best.sample is not None, bool(best.sample and best.sample.proof is not None)

    marks = [max((of_claim(value, *pair) for pair in ranked), key=worth) for value in sorted(values)]
    return [
        best
        for k, best in enumerate(marks)
        if best.value in grid or not marks[k - 1].rank == best.rank == marks[k + 1].rank
    ]


def _span(plan: Plan, name: Phase | Property, marks: Sequence[_Best], first: int, last: int) -> Span:
    def edge(inside: int, outside: int) -> Edge:
        value, rank, track, sample = marks[inside]
        beyond = marks[outside].value if 0 <= outside < len(marks) else None
        if not (rank and sample):
            return Edge(value, beyond)
        certify = (
            sample.refutation if isinstance(name, Property) or name is Phase.REFUTED else sample.certificate
        )
        return Edge(value, beyond, track.name, certify(plan, (value, *track.rest)))

    claims = dict.fromkeys(best.track.name for best in marks[first : last + 1] if best.rank)
    return Span(name, edge(first, first - 1), edge(last, last + 1), tuple(claims), marks[first].track.at)
