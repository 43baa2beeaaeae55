"""The sweep itself."""

import math
import os
from collections.abc import Callable, Iterable, Mapping, Sequence
from concurrent.futures import Executor
from contextlib import nullcontext, suppress
from dataclasses import replace
from itertools import chain, product
from operator import itemgetter, ne
from typing import Any, TypeVar

from syncert import lazy
from syncert.analysis.landmarks import landmarks as find_landmarks
from syncert.claims.goal import SYNC_TOLERANCE, Goal
from syncert.claims.registry import claims_of
from syncert.errors import Undecided
from syncert.models import Model
from syncert.readers.model_file import load_model
from syncert.runtime import pool
from syncert.runtime.budget import Budget
from syncert.runtime.files import PathLike
from syncert.validation import positive
from syncert.workflows.inputs import as_model
from syncert.workflows.sweep import measured, proven
from syncert.workflows.sweep.axis import Axis, Vary, as_far_as, axes_of, grid_of
from syncert.workflows.sweep.plan import Plan
from syncert.workflows.sweep.point import Interval, Point
from syncert.workflows.sweep.result import Interrupted, Sweep
from syncert.workflows.sweep.tasks import Runner, Task
from syncert.workflows.sweep.tracks import Mark, Track
from syncert.workflows.time_limit import needs_worker

TOLERANCE = 1e-5
_LONGEST_STRETCH, _LEAST_TASKS = 12, 8
"""A task has enough neighbouring points for warm starts to pay, and few enough to share among workers."""

T = TypeVar("T")


def sweep(
    model: Model | PathLike,
    vary: Vary,
    *,
    claims: str | Iterable[str] | None = None,
    require: str | Iterable[str] | None = None,
    accept_conditional: bool = False,
    sync_tolerance: float = SYNC_TOLERANCE,
    fixed: Mapping[str, Any] | None = None,
    tolerance: float = TOLERANCE,
    simulate: bool = False,
    seed: int = 0,
    strict: bool = False,
    time_limit: float | Budget | None = None,
    jobs: int = 1,
    executor: Executor | None = None,
    progress: Callable[[float], None] | None = None,
) -> Sweep:
    """Where, along one or two parameters, each claim holds.

    Args:
        vary: "dose=1:10", a list of two such, or a mapping from keys of the model file to a range
            `(lo, hi[, points][, "log"])` or a list of values.
        claims, require, accept_conditional, sync_tolerance, seed, strict: As in `verify`.
        fixed: Keys that are set again at each point, so that "tau.I" can stay put while "tau" varies.
        tolerance: How finely the ends along the first key are refined; relative for values below 1.
        simulate: Also measure the thresholds by simulation.
        time_limit: Seconds for the whole sweep; or a `Budget` that is running.
        jobs: How many worker processes; 1 works in this process.
        executor: Run on this `concurrent.futures` executor instead.
        progress: Called with the share that is done.

    Ctrl-C raises a `KeyboardInterrupt` whose attribute `sweep` holds what was decided.

    >>> import syncert
    >>> swept = syncert.sweep("example:hou-6cell", "dose=1:100:4", claims="hou-2")
    >>> (interval,) = swept["hou-2"]
    >>> interval.lo.value, round(interval.hi.value, 3)
    (1.0, 38.0)
    """
    pool.check_workers(jobs, executor)
    budget, axes = Budget.of(time_limit), axes_of(vary)
    model = load_model(model, first_values(axes)) if isinstance(model, str | os.PathLike) else model
    model = as_model(model, strict=strict)
    goal = Goal.of(model.kind, claims, require, None, accept_conditional, sync_tolerance)
    keys = tuple(axis.key for axis in axes)
    chosen = tuple(claim.id for claim in claims_of(model.kind) if not goal.claims or claim.id in goal.claims)
    tolerance = positive(tolerance, "the tolerance")
    plan = Plan(model, keys, goal, chosen, tolerance, seed, dict(fixed or {}), budget)
    # A value that the model refuses is most likely at a corner, and should be refused before any work.
    corners = [plan.model_at(ends) for ends in product(*((a.values[0], a.values[-1]) for a in axes))]
    own_pool = executor is None and jobs > 1
    in_workers = own_pool or needs_worker(budget, model, simulate=simulate)
    if in_workers and not own_pool and executor is None:
        with suppress(Undecided):
            plan = replace(plan, budget=budget.after_starting_worker(__name__))
    with pool.local_pool(jobs) if own_pool else nullcontext(executor) as running:
        runner = Runner(plan, running, in_workers, progress)
        reached, rows, intervals = _prove(runner, axes, 0.1 if simulate else 1.0)
        rows, seen = _measure(runner, rows, intervals, 0.9) if simulate else (rows, [])
    intervals.sort(key=lambda interval: chosen.index(interval.claim))
    points = tuple(chain(*rows))
    found = Sweep(
        corners[0], goal, reached, points, tuple(intervals), tuple(seen), tolerance, fixed=plan.fixed
    )
    landmarks = [] if runner.interrupted else _landmarks(plan, reached)
    stopped = runner.stopped
    notes = lazy.render.sweep_notes.notes(found, landmarks, stopped, budget.seconds, axes)
    found = replace(found, finished=stopped is None, notes=notes)
    if runner.interrupted:
        raise Interrupted(found)
    return found


def first_values(axes: Sequence[Axis]) -> dict[str, float]:
    """Overrides that let a model load though it lacks a key that is about to be varied."""
    return {axis.key: axis.values[0] for axis in axes}


def _prove(
    runner: Runner, axes: tuple[Axis, ...], share: float
) -> tuple[tuple[Axis, ...], list[list[Point]], list[Interval]]:
    """The axes as far as they were reached, the rows of their grid, and the intervals."""
    grid = grid_of(axes)
    length = min(_LONGEST_STRETCH, math.ceil(len(grid) * len(grid[0]) / _LEAST_TASKS))
    stretches = [stretch for row in grid for stretch in _cut(row, length)]
    found = runner.map(proven.decide_stretch, stretches, 0.6 * share)
    decided = {point.values: (point, samples) for point, samples in chain(*found)}
    if why := runner.stopped:
        axes = as_far_as(axes, max(decided, key=lambda values: values[::-1], default=grid[0][0]))
        grid = grid_of(axes)
        blank, samples = proven.decide_point(replace(runner.plan, budget=Budget().ended(why)), grid[0][0], {})
        decided |= {v: (replace(blank, values=v), samples) for v in chain(*grid) if v not in decided}
    rows = [[decided[values] for values in row] for row in grid]
    tracks = [track for row in rows for track in proven.tracks(row)]
    tracks = _refined(runner, proven.refine, proven.changes, tracks, 0.4 * share)
    intervals = [interval for track in tracks for interval in proven.intervals(runner.plan, track)]
    return axes, [[point for point, _ in row] for row in rows], intervals


def _measure(
    runner: Runner, rows: list[list[Point]], intervals: Sequence[Interval], share: float
) -> tuple[list[list[Point]], list[Interval]]:
    wanted = measured.properties(runner.plan, intervals)
    jobs = [(point, wanted) for point in chain(*rows)]
    found = runner.map(measured.measure, jobs, 0.8 * share)
    points = [one[0] if one else measured.unmeasured(*job) for one, job in zip(found, jobs, strict=True)]
    rows = _cut(points, len(rows[0]))
    tracks = [track for row in rows for track in measured.tracks(row)]
    tracks = _refined(runner, measured.refine, ne, tracks, 0.2 * share)
    return rows, [interval for track in tracks for interval in measured.intervals(track)]


def _refined(
    runner: Runner,
    refine: Task[Track[T], Mark[T]],
    changes: Callable[[T, T], bool],
    tracks: list[Track[T]],
    share: float,
) -> list[Track[T]]:
    """The tracks with more marks wherever neighbours differ."""
    gaps = [(k, gap) for k, track in enumerate(tracks) for gap in track.gaps(changes)]
    marks = [list(track.marks) for track in tracks]
    for (k, _), found in zip(gaps, runner.map(refine, [gap for _, gap in gaps], share), strict=True):
        marks[k] += found
    return [replace(t, marks=tuple(sorted(m, key=itemgetter(0)))) for t, m in zip(tracks, marks, strict=True)]


def _landmarks(plan: Plan, axes: Sequence[Axis]) -> list[str]:
    """Sentences on the bifurcations along a single axis, such as its Hopf points."""
    sentences: list[str] = []
    if len(axes) == 1:
        kind, key, values = plan.model.kind, axes[0].key, axes[0].values
        with suppress(Undecided):
            sentences += find_landmarks(kind, lambda value: plan.model_at((value,)), key, values, plan.budget)
    return sentences


def _cut(items: list[T], size: int) -> list[list[T]]:
    return [items[start : start + size] for start in range(0, len(items), size)]
