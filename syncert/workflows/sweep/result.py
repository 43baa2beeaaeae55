"""The result of a sweep."""

from collections.abc import Callable, Mapping
from dataclasses import dataclass, field
from pathlib import Path
from typing import Any

import numpy as np

from syncert import lazy
from syncert.claims.goal import Goal
from syncert.errors import AbsentError
from syncert.models import Model
from syncert.runtime.files import PathLike
from syncert.simulation.contract import Outcome
from syncert.types import Floats, Json
from syncert.validation import suggest
from syncert.version import VERSION
from syncert.workflows.sweep.axis import Axis
from syncert.workflows.sweep.point import Interval, Point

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

    def plot(self, path: PathLike | None = None) -> Any:
        """A matplotlib figure, also saved if a path is given."""
        return lazy.render.plots.plot_sweep(self, path)

    def save(self, folder: PathLike) -> list[Path]:
        """Write the tables, the plot and the certificates, and return their paths."""
        return lazy.render.sweep_files.save(self, Path(folder))

    def to_json(self) -> Json:
        model = self.model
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
            "intervals": [interval.to_json() for interval in self.intervals],
            "measured": [interval.to_json() for interval in self.measured],
            "points": [self._point_json(point) for point in self.points],
        }

    def _point_json(self, point: Point) -> Json:
        simulation = point.outcome and {
            "outcome": str(point.outcome),
            "holds": {str(name): seen for name, seen in point.holds.items()},
            "observed": {name: float(x) if np.isfinite(x) else None for name, x in point.observed.items()},
        }
        return {
            "values": {axis.key: value for axis, value in zip(self.axes, point.values, strict=True)},
            "verdict": str(point.verdict),
            "silent": None if point.silent is None else int(point.silent.sum()),
            "claims": [reading.to_json() for reading in point.readings],
            "simulation": simulation,
        }


class Interrupted(KeyboardInterrupt):
    """Ctrl-C during a sweep. `sweep` holds the points that were decided."""

    def __init__(self, sweep: Sweep) -> None:
        super().__init__()
        self.sweep = sweep
