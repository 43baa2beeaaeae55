"""An ensemble of the linear or the rectified equation, or runs of the discontinuous one."""

import math
from dataclasses import dataclass

import numpy as np

from syncert.errors import InputError
from syncert.integrators.stochastic_mean_field import ensemble
from syncert.models.mean_field.populations import LABELS
from syncert.models.stochastic_mean_field import StochasticMeanFieldModel
from syncert.simulation import recording
from syncert.simulation.contract import Options
from syncert.simulation.stochastic_mean_field.horizon import step_and_duration
from syncert.simulation.two_populations import PopulationRun, by_label, sample_times
from syncert.types import Floats, Json

_PATHS = 200
_SAMPLES = 401
_STILL = 1e-4
"""A path has settled if its last tenth moves less than this, relative to its size."""


@dataclass(frozen=True, eq=False, repr=False)
class EnsembleRun(PopulationRun):
    model: StochasticMeanFieldModel


def simulate(model: StochasticMeanFieldModel, options: Options) -> EnsembleRun:
    recorded, rng = recording.recorded(LABELS, options.record), np.random.default_rng(options.seed)
    switched = model.equation == "discontinuous"
    count = options.starts or (1 if switched or not model.nu else _PATHS)
    step, duration = step_and_duration(model)
    step, duration = options.step or step, options.duration or duration
    times = sample_times(duration, options.samples or _SAMPLES, count, step)
    substeps = max(math.ceil(times[1] / step - 1e-9), 1)
    if switched:
        own = np.array(model.initial, float)
        starts = [own, *(rng.random((count - 1, 2)) * (own.max() or 1.0))]
        values = _switched(starts, times, substeps, options)
        summary, figures = _against_closed_form(times, values)
    else:
        with np.errstate(over="ignore", invalid="ignore"):
            values = ensemble(model, times, substeps, count, rng, options.report)
        summary, figures = _statistics(model, times, values)
    figures = {"equation": model.equation, "step": float(times[1]) / substeps, **figures}
    return EnsembleRun(times, values, recorded, summary, figures, model)


def _switched(starts: list[Floats], times: Floats, substeps: int, options: Options) -> Floats:
    from syncert.integrators import discontinuous  # only this equation needs numba

    if times[1] / substeps > 0.5:
        raise InputError("a step above 0.5 would carry the path across the diagonal; give a shorter one")
    runs = []
    for k, start in enumerate(starts):
        options.report(k / len(starts))
        runs.append(discontinuous.integrate(start, times, substeps))
    return np.array(runs)


def _against_closed_form(times: Floats, values: Floats) -> tuple[str, Json]:
    error = max(float(np.abs(run - closed_form(run[0], times)).max()) for run in values)
    x, y = values[0, -1]
    runs = "The run stays" if len(values) == 1 else f"All {len(values):,} runs stay"
    end = f"By t = {times[-1]:.4g}, (E, I) = ({x:.6g}, {y:.6g})."
    summary = f"{end} {runs} within {error:.1e} of the closed form."
    return summary, {"end": by_label((x, y)), "closed_form_error": error}


def _statistics(model: StochasticMeanFieldModel, times: Floats, values: Floats) -> tuple[str, Json]:
    ends, first = values[:, -1], float(np.abs(values[0, 0]).max())
    sizes = np.abs(ends).max(axis=1)
    moves = np.ptp(values[:, -max(len(times) // 10, 2) :], axis=1).max(axis=1)
    grown = sizes > 1e6 * first
    settled = ~grown & (moves <= _STILL * np.maximum(sizes, first))
    median = np.median(ends, axis=0)
    counts = {"settled": int(settled.sum()), "diverged": int(grown.sum())}
    figures: Json = {**counts, "median_end": by_label(median)}
    end = f"(E, I) = ({median[0]:.6g}, {median[1]:.6g})"
    if len(values) == 1:
        did = "settled" if settled[0] else "grown a millionfold" if grown[0] else "not settled"
        return f"By t = {times[-1]:.4g} the {model.equation} equation had {did}, at {end}.", figures
    summary = (
        f"Of {len(values):,} paths of the {model.equation} equation, by t = {times[-1]:.4g}, "
        f"{settled.sum():,} had settled and {grown.sum():,} had grown a millionfold. The median end is {end}."
    )
    if model.equation == "rectified" and (ends[:, 0] > 0).all():
        logs = np.log(ends[:, 0])
        figures["log_E"] = {"mean": float(logs.mean()), "variance": float(logs.var())}
        summary += f" There ln E has mean {logs.mean():.4g} and variance {logs.var():.2g}."
    return summary, figures


def closed_form(start: Floats, times: Floats) -> Floats:
    """The exact path of the discontinuous Example 1. A start on the diagonal is taken to rest."""
    x, y = start
    free = start * np.exp(-times[:, None] * [0.5, 1])
    if y < x or x == 0:
        return free
    # Above y = 2x the decay is free, until the path reaches that line.
    share = min(2 * x / y, 1.0)
    entry, x, y = -2 * np.log(share), x * share, y * share**2
    gap = (y - x) * np.exp(-1.5 * np.maximum(times - entry, 0))
    coupled = (4 * x - y) / 3 + gap[:, None] * [1 / 3, 4 / 3]
    return np.where((times < entry)[:, None], free, coupled)
