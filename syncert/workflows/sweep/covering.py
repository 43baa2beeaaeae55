"""Look for covers of a claim's intervals, by halving each stretch that fails. A gap is found on the way."""

from bisect import bisect, bisect_left
from collections import deque
from collections.abc import Callable, Iterator, Sequence
from dataclasses import dataclass, field, replace
from functools import reduce
from itertools import pairwise
from operator import itemgetter
from typing import NamedTuple

import numpy as np

from syncert.claims.conclusion import Property
from syncert.claims.cover import Cover, Covered, Stretch, examine
from syncert.claims.finding import Status
from syncert.claims.registry import claim_named, for_families
from syncert.errors import InputError, ProofError, Undecided
from syncert.models.rate.family.line import NESTED, Line
from syncert.search.memo import Memo
from syncert.types import Mask
from syncert.workflows.claim_result import ClaimResult
from syncert.workflows.decide import decide
from syncert.workflows.decimals import short_middle
from syncert.workflows.sweep import proven
from syncert.workflows.sweep.line import follows, line_of, setting_of
from syncert.workflows.sweep.plan import Plan
from syncert.workflows.sweep.point import Interval, Point, distinct_partitions
from syncert.workflows.sweep.sample import Sample, probe
from syncert.workflows.sweep.tasks import Runner
from syncert.workflows.sweep.tracks import Mark, Track, finest

EDGES_BY_DEFAULT = 50_000
_CELLS_UNASKED = 100
"""A claim that runs unasked replays an envelope for each stretch, which would slow a larger sweep."""
_TRIES = {None: 200, True: 5000}
"""The most families that are tried for one interval, by default and when the cover is asked for."""
_STOPPED = "the sweep stopped first"
_FAILS = "the bound over a whole stretch is weaker than the proof at one value"


class Job(NamedTuple):
    track: Track[Sample]
    grid: Sequence[float]
    silent: Sequence[Mask | None]
    """At each value of the grid, the cells that the track's claim should try to keep silent around it."""


class Found(NamedTuple):
    """The track with any gaps that were found, and those of its intervals that have been tried."""

    track: Track[Sample]
    intervals: tuple[Interval, ...]


class _Gap(Exception):
    """The claim does not prove the interval's property at this value within it."""

    def __init__(self, mark: Mark[Sample]) -> None:
        self.mark = mark


def covered(
    runner: Runner, tracks: list[Track[Sample]], rows: Sequence[Sequence[Point]], share: float
) -> tuple[list[Track[Sample]], list[Interval]]:
    """The tracks with the gaps that were found, and all their intervals."""
    plan, by_row = runner.plan, {row[0].values[1:]: row for row in rows}
    jobs = [
        Job(track, [point.value for point in row], [_kept(point, track.name) for point in row])
        for track in tracks
        if any(a.reading.shows and b.reading.shows for (_, a), (_, b) in pairwise(track.marks))
        and not obstacle(plan, track.name)
        for row in [by_row[track.rest]]
    ]
    found = {(f[-1].track.name, f[-1].track.rest): f[-1] for f in runner.map(cover, jobs, share) if f}
    results = [found.get((track.name, track.rest), Found(track, ())) for track in tracks]
    intervals = []
    for track, tried in results:
        known = {place_of(one): one for one in tried}
        for one in proven.intervals(plan, track):
            if place_of(one) in known:
                one = replace(one, covers=known[place_of(one)].covers, unproven=known[place_of(one)].unproven)
            elif one.lo.value < one.hi.value:
                one = replace(one, unproven=obstacle(plan, track.name) or _STOPPED)
            intervals.append(one)
    return [track for track, _ in results], intervals


def _kept(point: Point, claim: str) -> Mask | None:
    return point.silent if claim == "envelope" else None


def obstacle(plan: Plan, claim: str) -> str | None:
    """Why no cover of this claim is looked for, if none is."""
    network = plan.model.network
    if plan.model.kind != "rate" or network is None:
        return "only a rate model has families"
    if setting_of(plan.keys[0]) is None:
        return f"no family stands for a stretch of {plan.keys[0]}"
    if for_families(claim) is None:
        return "the claim has no version for a family"
    if plan.cover is False:
        return "the cover was skipped, as asked"
    if plan.cover is None and network.edges > EDGES_BY_DEFAULT:
        return f"the cover is skipped above {EDGES_BY_DEFAULT:,} edges; --cover tries it"
    if plan.cover is None and plan.runs_unasked(claim) and len(network) > _CELLS_UNASKED:
        return f"the cover is skipped above {_CELLS_UNASKED} cells; --cover or --claim tries it"
    return None


def cover(plan: Plan, job: Job, report: Callable[[Found], None]) -> list[Found]:
    """The last finding is the most complete."""
    track, done = job.track, dict[tuple[str, float, float], Interval]()
    try:
        search = _Search(plan, job, line_of(plan, job.grid[0], job.grid[-1], track.rest))
    except Undecided as why:
        return [Found(track, tuple(replace(one, unproven=str(why)) for one in proven.intervals(plan, track)))]
    while not plan.budget.expired:
        waiting = (one for one in proven.intervals(plan, track) if place_of(one) not in done)
        if (interval := next(waiting, None)) is None:
            break
        try:
            done[place_of(interval)] = search.covered(interval, track)
        except _Gap as gap:
            track = _with_gap(plan, track, gap.mark)
        report(Found(track, tuple(done.values())))
    return [Found(track, tuple(done.values()))]


def place_of(interval: Interval) -> tuple[str, float, float]:
    return interval.property, interval.lo.value, interval.hi.value


def _with_gap(plan: Plan, track: Track[Sample], mark: Mark[Sample]) -> Track[Sample]:
    marks, k = dict(track.marks), bisect(track.marks, mark[0], key=itemgetter(0))
    sides = [track.marks[k - 1], mark, track.marks[k]]
    for side in (0, 2):  # Either may turn out to be an end, which needs its proof.
        value, sample = sides[side]
        again = None if sample.proof else probe(plan, track.name, (value, *track.rest), {})
        if again and not proven.changes(sample, again):
            sides[side] = value, again
    marks.update(sides)
    for a, b in pairwise(sides):
        gap = proven.Gap(replace(track, marks=(a, b)), frozenset(), gave_up=False)
        marks.update(proven.refine(plan, gap, lambda _: None))
    return replace(track, marks=tuple(sorted(marks.items(), key=itemgetter(0))))


@dataclass
class _Search:
    plan: Plan
    job: Job
    line: Line
    tried: dict[tuple[float, float], ClaimResult | None] = field(default_factory=dict)
    memo: Memo = field(default_factory=dict)
    spared: bool = False
    """Whether some stretch went without a costly route."""

    def covered(self, interval: Interval, track: Track[Sample]) -> Interval:
        """The interval with its covers. Raises `_Gap` if it is no interval after all."""
        if interval.lo.value == interval.hi.value:
            return interval
        if len(interval.partitions) > 1:
            return replace(interval, unproven="its clusters differ between points")
        stretches, why = self._stretches(interval, {value for value, _ in track.marks})
        covers = []
        for run in _joined(stretches):
            try:
                covers.append(self._checked(interval, run))
            except ProofError as error:
                why = f"the cover did not check: {error}"
        found = replace(interval, covers=tuple(covers))
        return found if found.throughout else replace(found, unproven=why)

    def _stretches(self, interval: Interval, marked: set[float]) -> tuple[list[tuple[float, float]], str]:
        """Those that are proven, and why the rest are not. The widest go first, in case the tries run out."""
        waiting, good = deque([(interval.lo.value, interval.hi.value)]), list[tuple[float, float]]()
        limit, rest = len(self.tried) + _TRIES[self.plan.cover], self.job.track.rest
        only_slivers = True
        while waiting:
            if self.plan.budget.expired:
                return good, _STOPPED
            if len(self.tried) >= limit:
                more = "" if self.plan.cover else "; --cover tries more"
                return good, f"the cover stopped after {_TRIES[self.plan.cover]:,} families{more}"
            lo, hi = waiting.popleft()
            if self._proves(interval, lo, hi):
                good += self._sharpened(interval, lo, hi, limit)
                continue
            middle = short_middle(lo, hi)
            if middle is None or hi - lo <= self._finest(lo):
                continue
            if not self._proves_near(interval, middle, hi):
                found = None if middle in marked else probe(self.plan, interval.claim, (middle, *rest), {})
                if found and not _holds(interval, found):
                    raise _Gap((middle, found))
                if not (self._proves_near(interval, lo, hi) or self._proves_near(interval, hi, lo)):
                    only_slivers &= hi - lo <= 64 * self._finest(lo)
                    continue
            waiting += (lo, middle), (middle, hi)
        if only_slivers and good:
            return good, "the cover stops at the sweep's tolerance"
        return good, "the cover skipped the LMI; --cover or --claim tries it" if self.spared else _FAILS

    def _sharpened(self, interval: Interval, lo: float, hi: float, limit: int) -> list[tuple[float, float]]:
        """A proven stretch, cut at points of the grid until it keeps the cells that they all have silent."""
        grid = self.job.grid
        first, last = bisect(grid, lo), bisect_left(grid, hi)
        around = [cells for cells in self.job.silent[first - 1 : last + 1] if cells is not None]
        wanted = self.plan.cover and around and first < last and self.line.setting not in NESTED
        if not wanted or len(self.tried) >= limit:
            return [(lo, hi)]
        somewhere = np.any([a & b for a, b in pairwise(around)], axis=0)
        middle = grid[(first + last) // 2]
        halves = (lo, middle), (middle, hi)
        if (somewhere & ~self._silent(lo, hi)).any() and all(self._proves(interval, *h) for h in halves):
            return [part for half in halves for part in self._sharpened(interval, *half, limit)]
        return [(lo, hi)]

    def _finest(self, value: float) -> float:
        k = min(bisect(self.job.grid, value), len(self.job.grid) - 1)
        return finest(self.plan.tolerance, *self.job.grid[k - 1 : k + 1])

    def _proves_near(self, interval: Interval, value: float, towards: float) -> bool:
        """Whether the narrowest stretch beside `value` is proven. If not, halving is of no use there."""
        step = min(self._finest(value) / 2, abs(towards - value))
        lo, hi = sorted((value, value + float(np.copysign(step, towards - value))))
        return self._proves(interval, lo, hi)

    def _proves(self, interval: Interval, lo: float, hi: float) -> bool:
        if (lo, hi) not in self.tried:
            self.tried[lo, hi] = self._decided(lo, hi)
        found = self.tried[lo, hi]
        if found is None or found.status is not Status.CERTIFIED:
            return False
        sample = Sample.of(found, self.plan.goal)
        partitions = distinct_partitions([*interval.partitions, sample.reading.partition])
        return _holds(interval, sample) and len(partitions) == len(interval.partitions)

    def _decided(self, lo: float, hi: float) -> ClaimResult | None:
        plan, claim = self.plan, claim_named("rate", self.job.track.name)
        try:
            family = self.line.family(lo, hi)
        except InputError:
            return None
        # The LMI of `sector` may be solved for hundreds of stretches, so it waits to be asked for.
        costly = claim.id != "sector" or bool(plan.cover) or not plan.runs_unasked(claim.id)
        (found,) = decide(
            family,
            [claim],
            named=plan.goal.named,
            rates=False,
            costly_routes=costly,
            members=False,
            budget=plan.budget,
            memo=self.memo,
        )
        self.spared |= not costly and found.cause == "skipped"
        return found

    def _silent(self, lo: float, hi: float) -> Mask:
        found = self.tried[lo, hi]
        assert found is not None
        assert found.conclusion is not None
        return found.conclusion.silent(len(self.line.model.network))

    def _checked(self, interval: Interval, run: list[tuple[float, float]]) -> Covered:
        ends = (run[0][0], *(hi for _, hi in run))
        # Both the row's inputs and the line's are monotone, so the same ends give the same ranges.
        if self.line.setting == "input" and not follows(self.plan, self.line, ends, self.job.track.rest):
            raise ProofError("the inputs are rounded otherwise than in the sweep")
        found = [self.tried[one] for one in run]
        stretches = tuple(Stretch(*one, (f and f.proof) or {}) for one, f in zip(run, found, strict=True))
        silent = reduce(np.logical_and, (self._silent(*one) for one in run))
        wanted = Property(interval.property)
        return examine(Cover(self.line, ends[0], ends[-1], interval.claim, wanted, silent, stretches))


def _holds(interval: Interval, sample: Sample) -> bool:
    return interval.property in sample.reading.shows and sample.reading.status is interval.status


def _joined(stretches: list[tuple[float, float]]) -> Iterator[list[tuple[float, float]]]:
    """The runs of stretches that leave no gap."""
    run: list[tuple[float, float]] = []
    for one in sorted(stretches):
        if run and run[-1][1] != one[0]:
            yield run
            run = []
        run.append(one)
    if run:
        yield run
