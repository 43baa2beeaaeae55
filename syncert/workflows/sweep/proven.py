"""The proven side of a sweep: decide the grid, refine the ends, and certify them."""

import math
from collections.abc import Callable, Iterator, Sequence
from dataclasses import dataclass
from functools import cache
from itertools import takewhile

import numpy as np

from syncert.claims.certificate import Certificate, Entry
from syncert.claims.conclusion import Property
from syncert.claims.finding import Status
from syncert.claims.goal import Goal
from syncert.claims.rate.row_sums import runs_away
from syncert.errors import InputError
from syncert.proofs.proof import Proof
from syncert.search.memo import Memo
from syncert.types import Mask
from syncert.workflows.claim_result import ClaimResult
from syncert.workflows.result import Result
from syncert.workflows.sweep.plan import Plan, Values
from syncert.workflows.sweep.point import End, Interval, Point, Reading
from syncert.workflows.sweep.tracks import Mark, Track, least_size, narrow, runs


@dataclass(frozen=True, eq=False)
class Sample:
    """One claim at one value."""

    reading: Reading
    proof: Proof | None
    """Kept only where an interval may end."""


Decided = tuple[Point, tuple[Sample, ...]]


def decide_stretch(plan: Plan, stretch: Sequence[Values], report: Callable[[Decided], None]) -> list[Decided]:
    """Decide neighbouring points while there is time, each search starting from the last one's answer."""
    memo: Memo = {}
    points: list[Point] = []
    samples: list[tuple[Sample, ...]] = []
    for values in takewhile(lambda _: not plan.budget.expired, stretch):
        report(decided := decide_point(plan, values, memo))
        points.append(decided[0])
        samples.append(decided[1])
        if len(samples) > 2:
            samples[-2] = tuple(map(_without_needless_proof, *samples[-3:]))
    return list(zip(points, samples, strict=True))


def decide_point(plan: Plan, values: Values, memo: Memo) -> Decided:
    result = plan.decide(values, memo)
    samples = tuple(map(_sample, result))
    return Point(values, result.verdict, tuple(s.reading for s in samples), _silent(result)), samples


def tracks(row: Sequence[Decided]) -> list[Track[Sample]]:
    """Each claim's track along one row of the grid."""
    first = row[0][0]
    return [
        Track(reading.claim, first.values[1:], tuple((point.value, samples[k]) for point, samples in row))
        for k, reading in enumerate(first.readings)
    ]


def refine(plan: Plan, gap: Track[Sample], report: Callable[[Mark[Sample]], None]) -> list[Mark[Sample]]:
    memo: Memo = {}

    def probe(value: float) -> Sample | None:
        try:
            result = None if plan.budget.expired else plan.decide((value, *gap.rest), memo, [gap.name])
        except InputError:
            # A key that takes whole numbers has nothing between two of them.
            return None
        return None if result is None or plan.budget.expired else _sample(result.claims[0])

    left, right = gap.marks
    # Absolute above 1 and relative below it, since time constants may be given in seconds.
    width = plan.tolerance * min(1, least_size(left[0], right[0]))
    marks = [left, *narrow(left, right, probe, changes, width, _excess, report), right]
    return [
        (b[0], _without_needless_proof(a[1], b[1], c[1]))
        for a, b, c in zip(marks, marks[1:], marks[2:], strict=False)
    ]


def intervals(plan: Plan, track: Track[Sample]) -> Iterator[Interval]:
    """Those of each property that the claim states somewhere. A stronger conclusion counts for a weaker."""
    readings = [sample.reading for _, sample in track.marks]
    stated = {reading.property for reading in readings if reading.shows}
    for wanted in (wanted for wanted in Property if wanted in stated):
        for first, last in runs([wanted in reading.shows and reading.status for reading in readings]):
            lo, hi = _end(plan, track, first, first - 1), _end(plan, track, last, last + 1)
            yield Interval(track.name, wanted, readings[first].status, lo, hi, *track.rest)


def _end(plan: Plan, track: Track[Sample], inside: int, outside: int) -> End:
    value, sample = track.marks[inside]
    model, status = plan.model_at((value, *track.rest)), sample.reading.status
    goal = Goal(model.kind, (track.name,), accept_conditional=status is Status.CONDITIONAL)
    certificate = Certificate(model, goal, (Entry(track.name, status, sample.proof),))
    if not 0 <= outside < len(track.marks):
        return End(value, certificate=certificate)
    beyond, neighbour = track.marks[outside]
    return End(value, beyond, neighbour.reading.status, certificate)


def _sample(claim: ClaimResult) -> Sample:
    shown, shows = claim.conclusion, frozenset[Property]()
    if shown is not None:
        shows = frozenset(goal.require[0] for goal in _goals(claim.model.kind) if goal.serves(shown))
    figures = (claim.property, claim.gain, claim.reason, claim.cause, dict(claim.details), shows)
    empty = shown.text if shown and (shown.vacuous or runs_away(shown)) else None
    return Sample(
        Reading(claim.id, claim.status, *figures, margin=claim.margin, empty=empty),
        claim.proof if shows else None,
    )


@cache
def _goals(kind: str) -> tuple[Goal, ...]:
    return tuple(Goal(kind, require=(wanted,), sync_tolerance=math.inf) for wanted in Property)


def _silent(result: Result) -> Mask | None:
    network = result.model.network
    if result.model.kind != "rate" or network is None:
        return None
    silent = np.zeros(len(network), bool)
    for claim in result:
        if claim.status is Status.CERTIFIED and claim.conclusion:
            silent |= claim.conclusion.silent(len(network))
    silent.flags.writeable = False
    return silent


def changes(one: Sample, other: Sample) -> bool:
    a, b = one.reading, other.reading
    if a.shows or b.shows:
        return (a.status, a.property, a.shows) != (b.status, b.property, b.shows)
    # A hypothesis may come true before the condition fails, which leaves a window between the two.
    return {a.status, b.status} == {Status.NOT_APPLICABLE, Status.NOT_MET}


def _excess(sample: Sample) -> float | None:
    """By how much the gain passes 1, where it is known closely."""
    gain = sample.reading.gain
    return gain[1] - 1 if gain and gain[1] - gain[0] <= 1e-5 * gain[1] else None


def _without_needless_proof(before: Sample, sample: Sample, after: Sample) -> Sample:
    return sample if changes(before, sample) or changes(sample, after) else Sample(sample.reading, None)
