"""The sweep itself."""

import math
import os
import time
from collections.abc import Callable, Iterable, Mapping, Sequence
from concurrent.futures import Executor
from contextlib import suppress
from dataclasses import replace
from itertools import chain, product
from operator import itemgetter
from typing import Any, TypeVar

from syncert.analysis.landmarks import landmarks as find_landmarks
from syncert.claims.claim import claims_of
from syncert.claims.goal import SYNC_TOLERANCE, Goal
from syncert.errors import Undecided
from syncert.models import Model
from syncert.readers.model_file import load_model
from syncert.validation import positive
from syncert.workflows.sweep import flat, measured, proven
from syncert.workflows.sweep.axis import Axis, Vary, axes_of
from syncert.workflows.sweep.interval import Interval
from syncert.workflows.sweep.plan import Plan
from syncert.workflows.sweep.point import Point
from syncert.workflows.sweep.result import Sweep
from syncert.workflows.sweep.tasks import Runner
from syncert.workflows.verify import as_model

TOLERANCE = 1e-5
_LONGEST_STRETCH, _LEAST_TASKS = 12, 8
"""A task has enough neighbouring points for warm starts to pay, and few enough to share among workers."""

T = TypeVar("T")
K = TypeVar("K", proven.Track, measured.Sighting)


def sweep(
    model: Model | str | os.PathLike[str],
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
    time_limit: float | None = None,
    executor: Executor | None = None,
    progress: Callable[[float], None] | None = None,
) -> Sweep:
    """Where, along one or two parameters, each claim holds.

    `vary` is "dose=1:10", a list of two such, or a mapping from keys to a range `(lo, hi[, points][, "log"])`
    or a list of values. `fixed` is set again at each point, so "tau.I" can stay put while "tau" varies.
    Ends along the first key are refined to `tolerance`, which is relative for values below 1.
    `simulate` adds the measured thresholds. `time_limit` is for the whole sweep.
    """
    axes = axes_of(vary)
    if isinstance(model, str | os.PathLike):
        model = load_model(model, first_values(axes))
    model = as_model(model)
    goal = Goal.of(model.kind, claims, require, None, accept_conditional, sync_tolerance)
    plan = Plan(
        model,
        tuple(axis.key for axis in axes),
        goal,
        tuple(claim.id for claim in claims_of(model.kind) if not goal.claims or claim.id in goal.claims),
        positive(tolerance, "the tolerance"),
        seed,
        dict(fixed or {}),
        time_limit,
        None if time_limit is None else time.time() + positive(time_limit, "the time limit"),
    )
    # A value that the model refuses is most likely at a corner, and should be refused before any work.
    corners = [plan.model_at(ends) for ends in product(*((a.values[0], a.values[-1]) for a in axes))]
    runner = Runner(plan, executor, progress)
    rows, intervals = _prove(runner, axes, 0.1 if simulate else 1.0)
    seen: list[Interval] = []
    if simulate:
        rows, seen = _measure(runner, rows, intervals, 0.9)
    landmarks = _landmarks(plan, axes)
    stops = _stops(runner)
    return Sweep(
        corners[0],
        goal,
        axes,
        tuple(chain(*rows)),
        tuple(sorted(intervals, key=lambda interval: plan.claims.index(interval.claim))),
        tuple(seen),
        plan.tolerance,
        (*landmarks, *stops) or tuple(flat.notes(plan, axes, rows, intervals)),
        finished=not stops,
        fixed=plan.fixed,
    )


def first_values(axes: Sequence[Axis]) -> dict[str, float]:
    """Overrides that let a model load though it lacks a key that is about to be varied."""
    return {axis.key: axis.values[0] for axis in axes}


def _prove(runner: Runner, axes: Sequence[Axis], share: float) -> tuple[list[list[Point]], list[Interval]]:
    first = axes[0].values
    grid = [[(value, *rest) for value in first] for rest in product(*(axis.values for axis in axes[1:]))]
    length = min(_LONGEST_STRETCH, math.ceil(len(grid) * len(first) / _LEAST_TASKS))
    stretches = [stretch for row in grid for stretch in _cut(row, length)]
    rows = _cut(list(chain(*runner.map(proven.walk, stretches, 0.6 * share))), len(first))
    tracks = [track for row in rows for track in proven.tracks(row)]
    tracks = _refined(runner, proven.refine, tracks, 0.4 * share)
    intervals = [interval for track in tracks for interval in proven.intervals(runner.plan, track)]
    return [[point for point, _ in row] for row in rows], intervals


def _measure(
    runner: Runner, rows: list[list[Point]], intervals: Sequence[Interval], share: float
) -> tuple[list[list[Point]], list[Interval]]:
    wanted = measured.properties(runner.plan, intervals)
    jobs = [(point, wanted) for point in chain(*rows)]
    rows = _cut(runner.map(measured.measure, jobs, 0.8 * share), len(rows[0]))
    sightings = [sighting for row in rows for sighting in measured.sightings(row)]
    sightings = _refined(runner, measured.refine, sightings, 0.2 * share)
    return rows, [interval for sighting in sightings for interval in measured.intervals(sighting)]


def _refined(
    runner: Runner, refine: Callable[[Plan, K], list[Any]], tracks: list[K], share: float
) -> list[K]:
    """The tracks with more marks wherever neighbours differ."""
    gaps = [(k, gap) for k, track in enumerate(tracks) for gap in track.gaps()]
    marks: list[list[Any]] = [list(track.marks) for track in tracks]
    for (k, _), found in zip(gaps, runner.map(refine, [gap for _, gap in gaps], share), strict=True):
        marks[k] += found
    return [replace(t, marks=tuple(sorted(m, key=itemgetter(0)))) for t, m in zip(tracks, marks, strict=True)]


def _landmarks(plan: Plan, axes: Sequence[Axis]) -> list[str]:
    """Sentences on the bifurcations along a single axis, such as its Hopf points."""
    sentences: list[str] = []
    if len(axes) == 1:
        with suppress(Undecided):
            sentences += find_landmarks(
                plan.model.kind,
                lambda value: plan.model_at((value,)),
                axes[0].key,
                axes[0].values,
                plan.budget,
            )
    return sentences


def _stops(runner: Runner) -> tuple[str, ...]:
    effect = "so some points are inconclusive, or some ends not refined"
    if runner.lost:
        return (f"A worker process died, {effect}; try fewer --jobs.",)
    if runner.plan.stopped:
        return (f"The time limit of {runner.plan.seconds:g} s ran out, {effect}; raise --time-limit.",)
    return ()


def _cut(items: list[T], size: int) -> list[list[T]]:
    return [items[start : start + size] for start in range(0, len(items), size)]
