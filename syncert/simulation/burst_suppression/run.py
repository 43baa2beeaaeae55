"""Runs of the bursting columns."""

import os
from dataclasses import dataclass

import numpy as np

from syncert.analysis.burst_suppression import Measures, RhythmMeter
from syncert.integrators import burst_suppression as integrator
from syncert.integrators.time_grid import TimeGrid
from syncert.models.burst_suppression import VARIABLES, BurstSuppressionModel
from syncert.simulation import recording
from syncert.simulation.contract import Options, Trajectory
from syncert.simulation.progress import reporter
from syncert.types import Floats, Json

DURATION = 20_000.0
_SAMPLES = 40_001
_RECORDED = 10_000_000
_WORK = 5e7
"""Steps times columns that a run may take unless its duration was asked for."""
_RANDOM_STARTS = (0.0, 0.0, 0.0, -8.0, 0.5), (0.3, 0.3, 0.5, 2.0, 0.7)
_WORDS = {"continuous": "continuously active", "unsettled": "without a settled rhythm"}


@dataclass(frozen=True, eq=False, repr=False)
class BurstRun(Trajectory):
    model: BurstSuppressionModel
    times: Floats
    states: Floats
    """By start, time, column and variable (e, i, φ, M, β)."""
    measures: tuple[Measures, ...]
    """One for each start."""
    step: float
    record: tuple[str, ...] | None = None

    def __repr__(self) -> str:
        return f"<BurstRun: {self.summary}>"

    @property
    def gate_gap(self) -> float:
        """The widest difference of two gates over the last quarter, from any of the starts."""
        return max(measures.gate_gap for measures in self.measures)

    @property
    def summary(self) -> str:
        rhythms = self.measures[0].rhythms
        parts = []
        for pattern in dict.fromkeys(rhythm.pattern for rhythm in rhythms):
            alike = [rhythm for rhythm in rhythms if rhythm.pattern == pattern]
            subject = "1 column is" if len(alike) == 1 else f"{len(alike)} columns are"
            parts.append(f"{subject} {_WORDS.get(pattern, pattern)}")
            if pattern == "bursting":
                burst, rest = np.array([(r.burst, r.suppression) for r in alike]).mean(axis=0)
                parts[-1] += f" (bursts of {burst:.1f} and suppressions of {rest:.1f})"
        ending = f"within {self.gate_gap:.2g} of each other" if self.gate_gap else "equal"
        gates = f"; the gates end up {ending}" if len(rhythms) > 1 else ""
        return f"By t = {self.times[-1]:g}, {' and '.join(parts)}{gates}."

    def save(self, path: str | os.PathLike[str]) -> None:
        labels = _labels(self.model)
        kept = recording.recorded(labels, self.record)
        values = self.states.reshape(*self.states.shape[:2], -1)[..., kept]
        recording.save(path, self.times, [labels[k] for k in kept], values if len(values) > 1 else values[0])

    def to_json(self) -> Json:
        rhythms = zip(self.model.labels, self.measures[0].rhythms, strict=True)
        return {
            "summary": self.summary,
            "duration": float(self.times[-1]),
            "step": self.step,
            "starts": len(self.measures),
            "columns": {label: rhythm.to_json() for label, rhythm in rhythms},
            "gate_gap": self.gate_gap,
        }


def simulate(model: BurstSuppressionModel, options: Options) -> BurstRun:
    """The model's own start, and then random ones."""
    recording.recorded(_labels(model), options.record)
    count = options.starts or 1
    width = count * model.initial.size
    grid = TimeGrid.of(
        options.duration or DURATION,
        options.step or integrator.longest_step(model),
        options.samples or max(2, min(_SAMPLES, _RECORDED // width)),
        width=width,
        most_steps=_WORK / model.columns * (1000 if options.duration else 1),
    )
    random = np.random.default_rng(options.seed).uniform(*_RANDOM_STARTS, (count - 1, *model.initial.shape))
    paths, measures = [], []
    for index, start in enumerate([model.initial, *random]):
        meter = RhythmMeter(model.columns, grid.duration)
        chunks = meter.reading(integrator.integrate(model, start, grid), grid.step)
        paths.append(grid.record(start, chunks, reporter(options, index, count)))
        measures.append(meter.finish())
    return BurstRun(model, grid.times, np.array(paths), tuple(measures), grid.step, options.record)


def _labels(model: BurstSuppressionModel) -> list[str]:
    return [f"{variable}_{column}" for column in model.labels for variable in VARIABLES]
