"""The notes of a sweep: why it stopped early, or why nothing changes along it."""

import math
from collections.abc import Iterator, Sequence

import numpy as np

from syncert.claims.finding import Status
from syncert.claims.storage import plain
from syncert.errors import Undecided
from syncert.figures import at_most
from syncert.models import Model
from syncert.models.rate import RateModel
from syncert.workflows.sweep import Axis, Interval, Point, Sweep

_INHIBITORY_TIME = ("dose", "tau.I", "tau.I1", "tau.I2")


def notes(
    sweep: Sweep,
    landmarks: Sequence[str],
    stopped: Undecided | None,
    seconds: float | None,
    asked: Sequence[Axis],
) -> tuple[str, ...]:
    if stopped is None:
        return tuple(landmarks or _flatness(sweep))
    effect = "so some points are inconclusive, or some ends not refined"
    if stopped.cause == "time-limit":
        stop = f"The time limit of {seconds:g} s ran out, {effect}; raise --time-limit."
    elif stopped.cause == "solver":
        stop = f"A worker process died, {effect}; try fewer --jobs."
    else:
        stop = f"The sweep was interrupted, {effect}."
    left_out = math.prod(len(axis.values) for axis in asked) - len(sweep.points)
    return *landmarks, stop + f" The {left_out:,} points that it did not reach are left out." * bool(left_out)


def _flatness(sweep: Sweep) -> Iterator[str]:
    """A sentence for each axis along which the verdict, the phase and the silent cells stay the same."""
    width = len(sweep.axes[0].values)
    rows = [sweep.points[start : start + width] for start in range(0, len(sweep.points), width)]
    for k, axis in enumerate(sweep.axes):
        lines = rows if k == 0 else list(zip(*rows, strict=True))
        if not all(_same(line[0], point) for line in lines for point in line):
            continue
        spans = (*sweep.phases, *sweep.refuted)
        if k == 0 and (sweep.changes or any(span.hi.beyond is not None for span in spans)):
            continue
        ends = [sweep.model_at(*point.values) for point in (lines[-1][0], lines[-1][-1])]
        corners = [*ends, sweep.model_at(*lines[0][0].values)]
        if why := _cause(axis.key, ends):
            yield f"The sweep is flat: {why}."
        elif axis.key in _INHIBITORY_TIME and all(map(_undriven, corners)):
            yield (
                f"The verdict, and the cells that are proven silent, are the same at each {axis.key} tried. "
                f"What the other cells do may still depend on it. A guess: with no input {axis.key} matters "
                "less to the proofs, so try driving the cells, as with --input-e 0.1 --input-i 1."
            )
        elif _no_threshold(lines, sweep.intervals if k == 0 else ()):
            yield f"The sweep is flat: {_what_is_unchanged(axis, lines)}."


def _same(a: Point, b: Point) -> bool:
    if (a.verdict, a.phase, a.refuted) != (b.verdict, b.phase, b.refuted):
        return False
    return bool(a.silent is None or b.silent is None or (a.silent == b.silent).all())


def _no_threshold(lines: Sequence[Sequence[Point]], intervals: Sequence[Interval]) -> bool:
    steady = all(
        len({tuple((r.shows, r.census) for r in point.readings) for point in line}) == 1 for line in lines
    )
    return steady and all(i.lo.beyond is None and i.hi.beyond is None for i in intervals)


def _cause(key: str, ends: Sequence[Model]) -> str | None:
    model = ends[0]
    if isinstance(model, RateModel) and key in _INHIBITORY_TIME and not model.network.partition.I.any():
        return f"{key} acts only on inhibitory cells, and there are none; see --inhibitory and --cells"
    if key != "scale" and plain(model.settings()) == plain(ends[1].settings()):
        return f"this model makes no use of {key}"
    return None


def _undriven(model: Model) -> bool:
    if not isinstance(model, RateModel):
        return False
    return model.activation.rectified and not model.input.forms and bool(np.all(model.input.constants <= 0))


def _what_is_unchanged(axis: Axis, lines: Sequence[Sequence[Point]]) -> str:
    readings = [reading for line in lines for point in line for reading in point.readings]
    if all(reading.status is Status.NOT_APPLICABLE for reading in readings):
        return f"no claim applies at any {axis.key} tried; for {readings[0].claim}, {readings[0].reason}"
    pairs = [pair for line in lines for pair in zip(line[0].readings, line[-1].readings, strict=True)]
    moving = [(a.claim, a.gain[1], b.gain[1]) for a, b in pairs if a.gain and b.gain]
    moving = [(claim, a, b) for claim, a, b in moving if not np.isclose(a, b, rtol=1e-3, atol=0)]
    span = (
        f"no claim differs among the {len(axis.values):,} values of {axis.key} tried, from "
        f"{axis.values[0]:g} to {axis.values[-1]:g}, though one may between two of them"
    )
    if not moving:
        return f"{span}; more points, or log spacing, look closer"
    claim, a, b = min(moving, key=lambda gains: min(abs(gains[1] - 1), abs(gains[2] - 1)))
    return f"{span}; the gain of {claim} goes from {at_most(a)} to {at_most(b)} and has its threshold at 1"
