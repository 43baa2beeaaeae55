"""What the runs of both mean fields share."""

import os
from collections.abc import Iterable, Mapping
from dataclasses import dataclass, field

import numpy as np

from syncert.analysis.rhythm.measures import Measures
from syncert.errors import InputError
from syncert.models.mean_field.populations import LABELS
from syncert.simulation import recording, rhythm
from syncert.simulation.contract import Evidence, Outcome, Trajectory, overall
from syncert.types import Floats, Indices, Json

_MOST_VALUES = 20_000_000
_MOST_STEPS = 20_000_000


@dataclass(frozen=True, eq=False, repr=False)
class PopulationRun(Trajectory):
    times: Floats
    values: Floats
    """The drives of E and I, as (starts, times, 2)."""
    recorded: Indices
    """Which of the two are saved."""
    summary: str
    figures: Json
    measures: Measures | None = field(default=None, kw_only=True)

    def __getitem__(self, label: str) -> Floats:
        """The drive of "E" or "I", as (starts, times)."""
        return self.values[..., int(recording.recorded(LABELS, [label])[0])]

    def save(self, path: str | os.PathLike[str]) -> None:
        labels, values = [LABELS[k] for k in self.recorded], self.values[..., self.recorded]
        recording.save(path, self.times, labels, values, extra=rhythm.arrays(self.measures))

    def to_json(self) -> Json:
        size = {"duration": float(self.times[-1]), "starts": len(self.values), "samples": len(self.times)}
        measures = self.measures and self.measures.to_json()
        return {"summary": self.summary, **size, **self.figures, "measures": measures}


def sample_times(duration: float, samples: int, starts: int, step: float) -> Floats:
    """Refuses a run that would exhaust the memory or never end."""
    if samples * starts > _MOST_VALUES:
        raise InputError(f"{starts:,} starts of {samples:,} samples are too many to hold; ask for fewer")
    if not duration / step <= _MOST_STEPS:
        run = f"a duration of {duration:g} in steps of {step:g}"
        raise InputError(f"{run} is too long; shorten it, or give a longer step")
    return np.linspace(0, duration, samples)


def by_label(values: Iterable[float]) -> dict[str, float]:
    return dict(zip(LABELS, map(float, values), strict=True))


def evidence(run: PopulationRun, outcomes: Mapping[str, Outcome], *, converged: bool) -> Evidence:
    """The worst of the claims' outcomes or, with no claim, whether the run converged."""
    details = {**run.to_json(), "claims": {claim: str(outcome) for claim, outcome in outcomes.items()}}
    del details["summary"]
    outcome, claims = overall(outcomes, converged=converged)
    verb = {Outcome.CONTRADICTED: "contradicts", Outcome.UNDECIDED: "cannot settle"}.get(outcome)
    summary = f"{run.summary} This {verb} {', '.join(claims)}." if verb else run.summary
    return Evidence(outcome, summary, details, run, run.measures)
