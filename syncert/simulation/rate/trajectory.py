"""Labelled runs of a rate network."""

import os
from collections.abc import Mapping, Sequence
from dataclasses import dataclass, field
from typing import Any

import numpy as np
from numpy.typing import NDArray

from syncert.analysis.rhythm.measures import Measures
from syncert.errors import AbsentError
from syncert.figures import at_most
from syncert.models.rate import RateModel
from syncert.simulation import recording, rhythm
from syncert.simulation.clusters import ClusterRuns
from syncert.simulation.contract import Evidence, Trajectory
from syncert.types import Floats, Json
from syncert.validation import suggest

_STOP_WORDS = {
    "blow-up": "Activity blew up, so the run ends there.",
    "stalled": "The steps became too short to go on.",
    "effort": "The run was cut short because it takes very many steps; give a duration to go further.",
}


@dataclass(frozen=True, eq=False)
class Curve:
    """A measure of the distance from synchrony, at its worst over the runs, or what is certified of one."""

    name: str
    times: Floats
    values: Floats
    certified: bool = False
    band: tuple[Floats, Floats] | None = None


@dataclass(frozen=True, eq=False)
class FamilyRuns:
    """One run of each member that was drawn from a family, the centre first."""

    summary: str
    members: tuple[Json, ...]
    """Each one's name, sort and description, and how its run ends."""
    means: Floats
    """S over all cells, by time and member; NaN once a run has stopped."""
    least: Floats
    greatest: Floats
    """S over the members with fixed weights, by time and recorded cell."""

    def arrays(self) -> dict[str, NDArray[Any]]:
        names = np.array([member["name"] for member in self.members])
        return {"members": names, "member_means": self.means, "least": self.least, "greatest": self.greatest}


@dataclass(frozen=True, eq=False, repr=False)
class RateTrajectory(Trajectory):
    model: RateModel
    times: Floats
    values: Floats
    """S by start, time and recorded cell."""
    labels: tuple[str, ...]
    classes: tuple[str, ...]
    """Of each recorded cell: E, I1, I2 or mixed."""
    starts: tuple[str, ...]
    curves: tuple[Curve, ...]
    """Taken over all cells, recorded or not."""
    drawn: tuple[str, ...]
    """What was drawn because the model states only its bounds."""
    stopped: str | None
    """Why it ended early: blow-up, stalled or effort."""
    silent: int
    """How many cells end near 0 in every run."""
    spread: float
    """The greatest difference between two cells at the end of a run."""
    compares_runs: bool = False
    """Whether the first curve is the distance between runs, and not one from synchrony."""
    clusters: ClusterRuns | None = None
    """The runs by cluster, where clusters are proven to agree, and not just by falling silent."""
    measures: Measures | None = None
    means: Mapping[str, Floats] = field(default_factory=dict)
    """Of each group, or else each class, at `times` in the first run; over all its cells, recorded or not."""
    mean: Floats = field(default_factory=lambda: np.zeros(0))
    """The same, over all cells."""
    member: str | None = None
    """Of a family: the name of the member that was run, which is `model`."""
    family: FamilyRuns | None = None
    evidence: Evidence | None = None

    def __getitem__(self, label: str) -> Floats:
        """One cell's S in the first run."""
        if label not in self.labels:
            raise AbsentError(f"no cell {label!r} was recorded; {suggest(str(label), self.labels)}")
        return self.values[0, :, self.labels.index(label)]

    @property
    def summary(self) -> str:
        n, runs = len(self.model.network), len(self.starts)
        origin = self.starts[0] if runs == 1 else f"{runs} starts"
        of = f" of {self.member} of the family" if self.member else ""
        ran = f"Ran {n:,} {'cell' if n == 1 else 'cells'}{of} from {origin} to t = {self.times[-1]:.4g}."
        where = "" if runs == 1 else " in every run"
        apart = f"no two differ by more than {at_most(self.spread)}"
        end = f"At the end {self.silent:,} of them are near 0{where}, and {apart}."
        ending = [_STOP_WORDS[self.stopped]] if self.stopped else [end] * (n > 1)
        sizes = np.abs(self.values).max(axis=(0, 2))
        if not self.stopped and sizes[-1] > 2 * sizes[: len(sizes) // 2 + 1].max():
            ending.append("Activity is still growing.")
        if self.measures and not self.stopped:
            ending.append(rhythm.sentences(self.measures, "the run" if runs == 1 else None))
        if self.family:
            ending.append(self.family.summary)
        return " ".join([ran, *ending, *drawn_words(self.drawn)])

    def save(self, path: str | os.PathLike[str]) -> None:
        values = self.values[0] if len(self.starts) == 1 else self.values
        extra = {"classes": np.array(self.classes), "starts": np.array(self.starts)}
        extra |= self.family.arrays() if self.family else {}
        recording.save(path, self.times, self.labels, values, extra=extra | rhythm.arrays(self.measures))

    def to_json(self) -> Json:
        return {
            "summary": self.summary,
            "duration": float(self.times[-1]),
            "samples": len(self.times),
            "starts": list(self.starts),
            "recorded": len(self.labels),
            "drawn": list(self.drawn),
            "stopped": self.stopped,
            "silent_cells": self.silent,
            "spread": self.spread,
            "measures": self.measures and self.measures.to_json(),
            **({"members": list(self.family.members)} if self.family else {}),
            **({"simulation": self.evidence.to_json()} if self.evidence else {}),
        }


def drawn_words(drawn: Sequence[str]) -> list[str]:
    return [f"Drawn within the model's bounds: {'; '.join(drawn)}."] if drawn else []
