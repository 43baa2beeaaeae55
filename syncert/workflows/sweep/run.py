"""The sweep itself."""

import math
import os
from collections.abc import Callable, Iterable, Mapping, Sequence
from concurrent.futures import Executor
from contextlib import nullcontext, suppress
from dataclasses import replace
from itertools import chain, product
from operator import itemgetter
from typing import Any, TypeVar

from syncert import lazy
from syncert.analysis.landmarks import landmarks as find_landmarks
from syncert.claims.goal import SYNC_TOLERANCE, Goal
from syncert.claims.registry import claims_of
from syncert.errors import InputError, Undecided
from syncert.models import Model
from syncert.readers.model_file import load_model
from syncert.runtime import pool
from syncert.runtime.budget import Budget
from syncert.runtime.files import PathLike
from syncert.validation import brief, positive
from syncert.workflows.inputs import as_model
from syncert.workflows.simulate import check_measuring
from syncert.workflows.sweep import covering, measured, proven, spans
from syncert.workflows.sweep.axis import Axis, Vary, as_far_as, axes_of, grid_of
from syncert.workflows.sweep.branches import Diagram
from syncert.workflows.sweep.plan import Plan
from syncert.workflows.sweep.result import Interrupted, Sweep
from syncert.workflows.sweep.sample import Sample
from syncert.workflows.sweep.tasks import Runner, Task
from syncert.workflows.sweep.tracks import Mark, Track
from syncert.workflows.time_limit import needs_worker

TOLERANCE = 1e-5
_LONGEST_STRETCH, _LEAST_TASKS = 12, 8
"""A task has enough neighbouring points for warm starts to pay, and few enough to share among workers."""
_COSTLY_TO_SEND = 5_000_000
"""With so many edges, a worker takes longer to receive and prepare the network than to decide a point."""

J = TypeVar("J")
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
    cover: bool | None = None,
    simulate: bool = False,
    seed: int = 0,
    group_by: str | None = None,
    input_noise: float = 0.0,
    strict: bool = False,
    time_limit: float | Budget | None = None,
    jobs: int = 1,
    executor: Executor | None = None,
    progress: Callable[[float], None] | None = None,
) -> Sweep:
    """Where, along one or two parameters, each claim holds; and the phase diagram of a rate model.

    Args:
        vary: "dose=1:10", a list of two such, or a mapping from keys of the model file to a range
            `(lo, hi[, points][, "log"])` or a list of values.
        claims, require, accept_conditional, sync_tolerance, seed, strict: As in `verify`.
        group_by, input_noise: Likewise.
        fixed: Keys that are set again at each point, so that "tau.I" can stay put while "tau" varies.
        tolerance: How finely the ends along the first key are refined; relative for values below 1.
        cover: Whether to prove intervals between their points too. None does so for a small network; True
            for any, with more tries and for more silent cells.
        simulate: Also measure the thresholds by simulation, and how a run ends at each point.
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
    check_measuring(model, group_by, input_noise)
    simulate = simulate or group_by is not None or input_noise > 0
    goal = Goal.of(model.kind, claims, require, None, accept_conditional, sync_tolerance)
    keys = tuple(axis.key for axis in axes)
    chosen = tuple(claim.id for claim in claims_of(model.kind) if not goal.claims or claim.id in goal.claims)
    tolerance = positive(tolerance, "the tolerance")
    if cover not in (None, True, False):
        raise InputError(f"cover is {brief(cover)}, but should be True, False or None")
    fixed, cover = dict(fixed or {}), None if cover is None else bool(cover)
    plan = Plan(model, keys, goal, chosen, tolerance, seed, fixed, budget, group_by, input_noise, cover)
    # A value that the model refuses is most likely at a corner, and should be refused before any work.
    corners = [plan.model_at(ends) for ends in product(*((a.values[0], a.values[-1]) for a in axes))]
    own_pool = executor is None and jobs > 1
    in_workers = own_pool or needs_worker(budget, model, simulate=simulate)
    if in_workers and not own_pool and executor is None:
        with suppress(Undecided):
            plan = replace(plan, budget=budget.after_starting_worker(__name__))
    with pool.local_pool(jobs) if own_pool else nullcontext(executor) as running:
        runner = Runner(plan, running, in_workers, progress)
        found = _prove(runner, corners[0], axes, 0.1 if simulate else 1.0)
        found = _measure(runner, found, 0.9) if simulate else found
    landmarks = [] if runner.interrupted else _landmarks(plan, found.axes)
    stopped = runner.stopped
    notes = lazy.render.sweep_notes.notes(found, landmarks, stopped, budget.seconds, axes)
    found = replace(found, finished=stopped is None, notes=notes)
    if runner.interrupted:
        raise Interrupted(found)
    return found


def first_values(axes: Sequence[Axis]) -> dict[str, float]:
    """Overrides that let a model load though it lacks a key that is about to be varied."""
    return {axis.key: axis.values[0] for axis in axes}


def _prove(runner: Runner, first: Model, axes: tuple[Axis, ...], share: float) -> Sweep:
    plan = runner.plan
    axes, rows = _decide_grid(runner, axes, 0.6 * share)
    tracks = [track for row in rows for track in proven.tracks(row)]
    gaps = [(gap.track, gap) for row in rows for gap in proven.gaps(plan, row)]
    tracks = _with_marks(runner, proven.refine, gaps, tracks, 0.3 * share)
    grid = [[point for point, _ in row] for row in rows]
    tracks, intervals = covering.covered(runner, tracks, grid, 0.1 * share)
    intervals.sort(key=lambda interval: plan.claims.index(interval.claim))
    points = tuple(chain(*grid))
    found = Sweep(first, plan.goal, axes, points, tuple(intervals), (), plan.tolerance, fixed=plan.fixed)
    return _with_phases(runner, found, tracks) if plan.has_phases else found


def _decide_grid(
    runner: Runner, axes: tuple[Axis, ...], share: float
) -> tuple[tuple[Axis, ...], list[list[proven.Decided]]]:
    """The axes as far as they were reached, and the rows of their grid."""
    grid = grid_of(axes)
    network = runner.plan.model.network
    tasks = 1 if network is not None and network.edges >= _COSTLY_TO_SEND else _LEAST_TASKS
    length = min(_LONGEST_STRETCH, math.ceil(len(grid) * len(grid[0]) / tasks))
    stretches = [stretch for row in grid for stretch in _cut(row, length)]
    found = runner.map(proven.decide_stretch, stretches, share)
    decided = {point.values: (point, samples) for point, samples in chain(*found)}
    if why := runner.stopped:
        axes = as_far_as(axes, max(decided, key=lambda values: values[::-1], default=grid[0][0]))
        grid = grid_of(axes)
        blank, samples = proven.decide_point(replace(runner.plan, budget=Budget().ended(why)), grid[0][0], {})
        decided |= {v: (replace(blank, values=v), samples) for v in chain(*grid) if v not in decided}
    else:
        rows = ([decided[values][0] for values in row] for row in grid)
        uneven = [row for row in rows if len({len(point.equilibria) for point in row}) > 1]
        decided |= {again[0].values: again for again in chain(*runner.map(proven.follow, uneven, 0))}
    return axes, [[decided[values] for values in row] for row in grid]


def _with_phases(runner: Runner, found: Sweep, tracks: list[Track[Sample]]) -> Sweep:
    plan, grid = runner.plan, set(found.axes[0].values)
    diagrams = [Diagram(plan, t) for t in tracks if any(sample.reading.equilibria for _, sample in t.marks)]
    rows = _cut(tracks, len(plan.claims))
    jobs = [(job.neighbours, job) for row in rows for job in spans.missing(row, grid)]
    supplied = _cut(_with_marks(runner, spans.supply, jobs, tracks, 0), len(plan.claims))
    phases = (span for row in supplied for span in spans.phases(plan, row, grid))
    return replace(
        found,
        phases=tuple(spans.with_covers(span, found.intervals) for span in phases),
        refuted=tuple(span for row in rows for span in spans.refutations(plan, row, grid)),
        branches=tuple(branch for diagram in diagrams for branch in diagram.branches()),
        changes=tuple(change for diagram in diagrams for change in diagram.changes()),
    )


def _measure(runner: Runner, found: Sweep, share: float) -> Sweep:
    wanted, unmeasurable = measured.properties(found)
    length = len(found.axes[0].values)
    jobs = measured.jobs(_cut(list(found.points), length), wanted)
    results = runner.map(measured.measure, jobs, 0.8 * share)
    points = [one[0] if one else measured.unmeasured(*job) for one, job in zip(results, jobs, strict=True)]
    tracks = [track for row in _cut(points, length) for track in measured.tracks(row)]
    gaps = [(job[0], job) for job in measured.gaps(_cut(points, length), wanted)]
    tracks = _with_marks(runner, measured.refine, gaps, tracks, 0.2 * share)
    seen = tuple(interval for track in tracks for interval in measured.intervals(track))
    return replace(found, points=tuple(points), measured=seen, unmeasurable=unmeasurable)


def _with_marks(
    runner: Runner,
    task: Task[J, Mark[T]],
    jobs: Sequence[tuple[Track[T], J]],
    tracks: list[Track[T]],
    share: float,
) -> list[Track[T]]:
    """The tracks with the marks that `task` finds. Each job comes with a part of the track that it is for."""
    marks = {(track.name, track.rest): dict(track.marks) for track in tracks}
    for (part, _), found in zip(jobs, runner.map(task, [job for _, job in jobs], share), strict=True):
        marks[part.name, part.rest].update(found)
    return [replace(t, marks=tuple(sorted(marks[t.name, t.rest].items(), key=itemgetter(0)))) for t in tracks]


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
