"""The result of a sweep."""

from collections.abc import Callable, Mapping
from dataclasses import dataclass, field
from functools import cached_property
from pathlib import Path
from typing import Any

import numpy as np

from syncert import lazy
from syncert.claims.goal import Goal
from syncert.errors import AbsentError
from syncert.models import Model
from syncert.network.clusters import Clustering
from syncert.runtime.files import PathLike
from syncert.simulation.contract import Outcome
from syncert.types import Floats, Json
from syncert.validation import suggest
from syncert.version import VERSION
from syncert.workflows.sweep.axis import Axis
from syncert.workflows.sweep.branches import Branch, Change
from syncert.workflows.sweep.point import Interval, Point, distinct_partitions, equilibrium_json
from syncert.workflows.sweep.spans import Span

FORMAT = "syncert-sweep/1"


@dataclass(frozen=True, eq=False, repr=False)
class Sweep:
    """What `sweep` returns. Index it by a claim's id for the intervals on which that claim holds.

    >>> import syncert
    >>> swept = syncert.sweep("example:hou-6cell", {"dose": [1, 20, 50]}, claims="hou-2")
    >>> [str(point.verdict) for point in swept.points]
    ['certified', 'certified', 'not-certified']
    >>> 20 in swept["hou-2"][0]
    True
    """

    model: Model
    """At the first point."""
    goal: Goal
    axes: tuple[Axis, ...]
    points: tuple[Point, ...]
    """The grid, with the first axis running fastest."""
    intervals: tuple[Interval, ...]
    """Where each claim proves each property, along the first axis."""
    measured: tuple[Interval, ...] = ()
    """Where the simulation saw each property. This is evidence, not proof."""
    tolerance: float = 0.0
    notes: tuple[str, ...] = ()
    """What a reader should know, such as why nothing changes."""
    finished: bool = True
    """False if the time limit ran out, a worker died or it was interrupted."""
    fixed: Mapping[str, Any] = field(default_factory=dict)
    """What is set again at each point, over the varied keys."""
    phases: tuple[Span, ...] = ()
    """The phase diagram of a rate model, along the first axis."""
    refuted: tuple[Span, ...] = ()
    """Where each property is proven false."""
    branches: tuple[Branch, ...] = ()
    changes: tuple[Change, ...] = ()
    """Where a branch of equilibria changes its stability, or ends."""
    unmeasurable: tuple[str, ...] = ()
    """The properties in question that simulation has no way to look for."""

    def __repr__(self) -> str:
        keys = " and ".join(axis.key for axis in self.axes)
        return f"<Sweep of {keys}: {len(self.points):,} points, {len(self.intervals):,} intervals>"

    def _repr_html_(self) -> str:
        return lazy.render.sweep.notebook_table(self)

    def __getitem__(self, claim: str) -> tuple[Interval, ...]:
        return self.where(claim)

    def where(self, claim: str, proving: str | None = None) -> tuple[Interval, ...]:
        """The intervals on which `claim` holds: all of them, or those of the property `proving`."""
        if claim not in self.claims:
            raise AbsentError(f"this sweep has no claim {claim!r}; {suggest(str(claim), self.claims)}")
        return tuple(i for i in self.intervals if i.claim == claim and proving in (None, i.property))

    @property
    def claims(self) -> tuple[str, ...]:
        return tuple(reading.claim for reading in self.points[0].readings)

    @property
    def simulated(self) -> bool:
        return any(point.outcome is not None for point in self.points)

    @property
    def contradicted(self) -> bool:
        return any(point.outcome is Outcome.CONTRADICTED for point in self.points)

    @property
    def exit_code(self) -> int:
        return 4 if self.contradicted else 0 if self.finished else 3

    def model_at(self, *values: float) -> Model:
        """The model with one value for each axis."""
        changes = {axis.key: value for axis, value in zip(self.axes, values, strict=True)}
        return self.model.with_values({**changes, **self.fixed})

    def grid(self, figure: Callable[[Point], float | None]) -> Floats:
        """A figure of every point, NaN for None. With two axes, a row for each value of the second."""
        shape = [len(axis.values) for axis in reversed(self.axes)]
        return np.array([figure(point) for point in self.points], float).reshape(shape)

    @property
    def silent_counts(self) -> list[int] | None:
        """How many cells are proven silent at each point; None for a kind that never proves that."""
        masks = [point.silent for point in self.points if point.silent is not None]
        return [int(mask.sum()) for mask in masks] or None

    @cached_property
    def partitions(self) -> tuple[Clustering, ...]:
        """Each partition whose clusters are proven to agree somewhere. Unless stated, it is chosen anew."""
        at_points = (reading.partition for point in self.points for reading in point.readings)
        return distinct_partitions([*at_points, *(one for i in self.intervals for one in i.partitions)])

    def partition_number(self, partition: Clustering) -> int:
        """Its place in `partitions`."""
        return [np.array_equal(one.labels, partition.labels) for one in self.partitions].index(True)

    def plot(self, path: PathLike | None = None) -> Any:
        """A matplotlib figure, also saved if a path is given."""
        return lazy.render.plots.plot_sweep(self, path)

    def save(self, folder: PathLike) -> list[Path]:
        """Write the tables, the plot and the certificates, and return their paths."""
        return lazy.render.sweep_files.save(self, Path(folder))

    def to_json(self) -> Json:
        model = self.model
        labels = () if model.network is None else model.network.labels
        return {
            "format": FORMAT,
            "syncert": VERSION,
            "finished": self.finished,
            "goal": self.goal.to_json(),
            "model": {"source": model.source, "kind": model.kind, "defaults": list(model.defaults)},
            "network": None if model.network is None else model.network.to_json(),
            "axes": [axis.to_json() for axis in self.axes],
            "tolerance": self.tolerance,
            "notes": [*model.notes, *self.notes],
            "intervals": [self._interval_json(interval) for interval in self.intervals],
            "measured": [interval.to_json() for interval in self.measured],
            "unmeasurable": [str(name) for name in self.unmeasurable],
            "phases": [span.to_json() for span in self.phases],
            "refuted": [span.to_json() for span in self.refuted],
            "changes": [change.to_json() for change in self.changes],
            "branches": [branch.to_json() for branch in self.branches],
            "partitions": [partition.names(labels) for partition in self.partitions],
            "points": [self._point_json(point) for point in self.points],
        }

    def _interval_json(self, interval: Interval) -> Json:
        numbers = [self.partition_number(partition) for partition in interval.partitions]
        return interval.to_json() | ({"partitions": numbers} if numbers else {})

    def _point_json(self, point: Point) -> Json:
        simulation = point.outcome and {
            "outcome": str(point.outcome),
            "holds": {str(name): seen for name, seen in point.holds.items()},
            "observed": {name: float(x) if np.isfinite(x) else None for name, x in point.observed.items()},
            "measures": point.measures and point.measures.to_json(),
        }
        return {
            "values": {axis.key: value for axis, value in zip(self.axes, point.values, strict=True)},
            "verdict": str(point.verdict),
            "silent": None if point.silent is None else int(point.silent.sum()),
            "silent_by": list(point.silent_by),
            "phase": point.phase and str(point.phase),
            "refuted": [str(false) for false in point.refuted],
            "equilibria": [equilibrium_json(one) for one in point.equilibria],
            "claims": [
                r.to_json() | ({"partition": self.partition_number(r.partition)} if r.partition else {})
                for r in point.readings
            ],
            "simulation": simulation,
        }


class Interrupted(KeyboardInterrupt):
    """Ctrl-C during a sweep. `sweep` holds the points that were decided."""

    def __init__(self, sweep: Sweep) -> None:
        super().__init__()
        self.sweep = sweep
