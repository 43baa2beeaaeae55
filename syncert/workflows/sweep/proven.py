"""The proven side of a sweep: decide the grid, refine the ends, and certify them."""

from bisect import bisect, insort
from collections.abc import Callable, Iterator, Sequence
from dataclasses import replace
from functools import partial
from itertools import pairwise, takewhile
from operator import itemgetter
from typing import NamedTuple

import numpy as np

from syncert.claims.conclusion import Property
from syncert.claims.finding import Status
from syncert.claims.goal import Verdict
from syncert.search.memo import Memo
from syncert.types import Mask
from syncert.workflows.result import Result
from syncert.workflows.sweep.plan import Plan, Values
from syncert.workflows.sweep.point import End, Interval, Point, Reading, distinct_partitions
from syncert.workflows.sweep.sample import Sample, probe, starting_from
from syncert.workflows.sweep.tracks import Mark, Track, finest, least_size, narrow, runs

Decided = tuple[Point, tuple[Sample, ...]]

_GAVE_UP = {"solver", "skipped"}
_REACH_OF_SEARCH = 0.01
"""Relative. Where search merely gives up there is no threshold to place, and each try is slow."""


class Gap(NamedTuple):
    """Two neighbours of the grid at which a claim differs."""

    track: Track[Sample]
    refuted: frozenset[Property]
    """What some claim refutes at both, so that it is no matter where another claim stops refuting it."""
    gave_up: bool
    """On one side the search gave up, for a claim that the user did not ask for."""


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
    samples = tuple(Sample.of(claim, plan.goal) for claim in result)
    point = Point(values, result.verdict, tuple(sample.reading for sample in samples))
    if plan.has_phases:
        silent, by = _silent(result)
        phase = max((reading.phase for reading in point.readings), key=lambda phase: phase.rank)
        point = replace(point, silent=silent, silent_by=by, phase=phase)
    return point, samples


def follow(plan: Plan, row: Sequence[Point], report: Callable[[Decided], None]) -> list[Decided]:
    """Decide again each point that has fewer equilibria than a neighbour, starting from the neighbour's.

    A stretch passes its equilibria forward only, and not to the next stretch. This goes both ways.
    """
    points, found = list(row), []
    order = range(len(points))
    for known, k in (*pairwise(order), *pairwise(reversed(order))):
        if len(points[known].equilibria) > len(points[k].equilibria) and not plan.budget.expired:
            again = decide_point(plan, points[k].values, starting_from(points[known].readings, {}))
            if len(again[0].equilibria) >= len(points[k].equilibria) and not plan.budget.expired:
                points[k] = again[0]
                found.append(again)
                report(again)
    return found


def tracks(row: Sequence[Decided]) -> list[Track[Sample]]:
    """Each claim's track along one row of the grid."""
    first = row[0][0]
    return [
        Track(reading.claim, first.values[1:], tuple((point.value, samples[k]) for point, samples in row))
        for k, reading in enumerate(first.readings)
    ]


def gaps(plan: Plan, row: Sequence[Decided]) -> Iterator[Gap]:
    """Where each claim needs refining along one row."""
    for (left, at_left), (right, at_right) in pairwise(row):
        pairs = list(zip(at_left, at_right, strict=True))
        refuted = frozenset[Property]().union(*(a.reading.refuted & b.reading.refuted for a, b in pairs))
        silent = all(map(_leaves_nothing_open, (left, right)))
        for a, b in pairs:
            gave_up = plan.runs_unasked(a.reading.claim) and bool(
                _GAVE_UP & {a.reading.cause, b.reading.cause}
            )
            if changes(a, b, refuted) and not (gave_up and silent):
                marks = (left.value, a), (right.value, b)
                yield Gap(Track(a.reading.claim, left.values[1:], marks), refuted, gave_up)


def _leaves_nothing_open(point: Point) -> bool:
    return point.verdict is Verdict.CERTIFIED and point.silent is not None and bool(point.silent.all())


def refine(plan: Plan, gap: Gap, report: Callable[[Mark[Sample]], None]) -> list[Mark[Sample]]:
    track, memo = gap.track, Memo()
    marks, (left, right) = list(track.marks), track.marks

    def between_neighbours(value: float) -> Sample | None:
        k = bisect(marks, value, key=itemgetter(0))
        starting_from((sample.reading for _, sample in marks[k - 1 : k + 1]), memo)
        if found := probe(plan, track.name, (value, *track.rest), memo):
            insort(marks, (value, found), key=itemgetter(0))
        return found

    width = finest(plan.tolerance, left[0], right[0])
    if gap.gave_up:
        width = max(width, _REACH_OF_SEARCH * least_size(left[0], right[0]))
    same_branches = 0 < len(left[1].reading.equilibria) == len(right[1].reading.equilibria)
    excess = _growth if same_branches else _excess
    narrow(left, right, between_neighbours, partial(changes, ignored=gap.refuted), width, excess, report)
    return [
        (b[0], _without_needless_proof(a[1], b[1], c[1]))
        for a, b, c in zip(marks, marks[1:], marks[2:], strict=False)
    ]


def intervals(plan: Plan, track: Track[Sample]) -> Iterator[Interval]:
    """Those of each property that the claim states somewhere. A stronger conclusion counts for a weaker."""
    readings = [sample.reading for _, sample in track.marks]
    stated = {wanted for reading in readings for wanted in _stated(reading)}
    for wanted in (wanted for wanted in Property if wanted in stated):
        for first, last in runs([wanted in reading.shows and reading.status for reading in readings]):
            lo, hi = _end(plan, track, first, first - 1), _end(plan, track, last, last + 1)
            partitions = distinct_partitions(reading.partition for reading in readings[first : last + 1])
            yield Interval(track.name, wanted, readings[first].status, lo, hi, track.at, partitions)


def _stated(reading: Reading) -> frozenset[Property]:
    # Of a stable equilibrium and an unstable one, neither implies the other.
    return reading.shows if reading.equilibria or not reading.shows else frozenset([reading.property])


def _end(plan: Plan, track: Track[Sample], inside: int, outside: int) -> End:
    value, sample = track.marks[inside]
    certificate = sample.certificate(plan, (value, *track.rest))
    if not 0 <= outside < len(track.marks):
        return End(value, certificate=certificate)
    beyond, neighbour = track.marks[outside]
    return End(value, beyond, neighbour.reading.status, certificate)


def _silent(result: Result) -> tuple[Mask, tuple[str, ...]]:
    """The cells that are proven silent; and the claim that proves most, then any that adds to it."""
    assert result.model.network is not None
    n = len(result.model.network)
    proven = {c.id: c.conclusion.silent(n) for c in result if c.status is Status.CERTIFIED and c.conclusion}
    silent, by = np.zeros(n, bool), []
    for claim in sorted(proven, key=lambda claim: -np.count_nonzero(proven[claim])):
        if (proven[claim] & ~silent).any():
            silent |= proven[claim]
            by.append(claim)
    silent.flags.writeable = False
    return silent, tuple(by)


def changes(one: Sample, other: Sample, ignored: frozenset[Property] = frozenset()) -> bool:
    """Whether the two differ in what they prove, or in what they refute apart from the `ignored`."""
    a, b = one.reading, other.reading
    if (a.refuted ^ b.refuted) - ignored or a.census != b.census or a.phase is not b.phase:
        return True
    if a.shows or b.shows:
        return (a.status, a.property, a.shows) != (b.status, b.property, b.shows)
    # A hypothesis may come true before the condition fails, which leaves a window between the two.
    return {a.status, b.status} == {Status.NOT_APPLICABLE, Status.NOT_MET}


def _excess(sample: Sample) -> float | None:
    """By how much the gain passes 1, where it is known closely."""
    gain = sample.reading.gain
    return gain[1] - 1 if gain and gain[1] - gain[0] <= 1e-5 * gain[1] else None


def _growth(sample: Sample) -> float | None:
    """The real part of the eigenvalue nearest to the axis, signed so that it flips when any branch does."""
    parts = [one.eigenvalue.real for one in sample.reading.equilibria if one.eigenvalue is not None]
    return min(map(abs, parts)) * float(np.prod(np.sign(parts))) if parts else None


def _without_needless_proof(before: Sample, sample: Sample, after: Sample) -> Sample:
    return sample if changes(before, sample) or changes(sample, after) else Sample(sample.reading, None)
