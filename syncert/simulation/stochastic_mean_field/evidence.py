"""Runs of the rectified mean fields, set against what was certified.

A mean square is carried by paths too rare to sample, so it is tested on the equation of the second moments.
"""

import math
from collections.abc import Sequence
from dataclasses import replace

import numpy as np
from scipy.linalg import expm

from syncert.claims.conclusion import Conclusion
from syncert.claims.population_conclusions import CommonLimit, Convergence
from syncert.models.stochastic_mean_field import StochasticMeanFieldModel
from syncert.network.decimals import nearest
from syncert.simulation.contract import Evidence, Options, Outcome, Promise, outcome_of
from syncert.simulation.stochastic_mean_field.horizon import Modes
from syncert.simulation.stochastic_mean_field.run import EnsembleRun, simulate
from syncert.simulation.two_populations import evidence
from syncert.types import Floats

_NEAR, _FAR = 1e-4, 0.1
"""Distances from the limit, relative to the size of the start or of the limit."""
_MOST_SQUARINGS = 1e8
"""Past this product of rate and time, the rounding in a matrix exponential could pass for a trend."""


def confirm(model: StochasticMeanFieldModel, promises: Sequence[Promise], options: Options) -> Evidence:
    if model.equation == "discontinuous":
        options = replace(options, starts=options.starts or 6)
    run = simulate(model, options)
    outcomes = {promise.claim: _test(run, promise.conclusion) for promise in promises}
    settled = run.figures.get("settled", len(run.values))
    return evidence(run, outcomes, converged=settled >= 0.95 * len(run.values))


def observe(model: StochasticMeanFieldModel, options: Options) -> dict[str, float]:
    """The growth rates of the linear equation, which are negative where it converges."""
    if model.equation != "linear":
        return {}
    modes = Modes.of(model)
    rates = {"path_rate": modes.path_rates, "mean_square_rate": modes.moment_rates(modes.nu)}
    return {name: float(of_modes.max()) for name, of_modes in rates.items()}


def _test(run: EnsembleRun, shown: Conclusion) -> Outcome:
    if not isinstance(shown, Convergence | CommonLimit):
        return Outcome.UNDECIDED
    limit, start = np.array([nearest(value) for value in shown.point]), run.values[0, 0]
    if not np.isfinite(limit).all():
        return Outcome.UNDECIDED
    size = float(np.abs([start, limit]).max()) or 1.0
    distances = np.abs(run.values[:, -1] - limit).max(axis=1) / size
    if isinstance(shown, CommonLimit):
        return _outcome(distances[0], distances[0], complete=run.times[-1] >= 40)
    modes = Modes.of(run.model)
    if shown.sense == "in the mean":
        return _moments(modes, 0.0, (start - limit) / size)
    complete = run.times[-1] >= modes.path_horizon
    paths = _outcome(np.quantile(distances, 0.95), np.median(distances), complete=complete)
    if shown.sense == "almost surely" or paths is Outcome.CONTRADICTED:
        return paths
    return _moments(modes, modes.nu, (start - limit) / size)


def _moments(modes: Modes, nu: float, deviation: Floats) -> Outcome:
    """The second moments M of the deviation obey Ṁ = ÃM + MÃᵀ + ν²ÃMÃᵀ."""
    A, one = modes.drift, np.eye(2)
    generator = np.kron(A, one) + np.kron(one, A) + nu * nu * np.kron(A, A)
    slowest = abs(float(modes.moment_rates(nu).max()))
    time = modes.e_folds / slowest if slowest else math.inf
    if not time * np.linalg.norm(generator) * math.exp(min(modes.e_folds - 15, 700)) < _MOST_SQUARINGS:
        return Outcome.UNDECIDED
    moments = expm(generator * time) @ np.outer(deviation, deviation).ravel()
    distance = math.sqrt(abs(moments[0] + moments[3]))
    return _outcome(distance, distance, complete=True)


def _outcome(worst: float, typical: float, *, complete: bool) -> Outcome:
    """From the worst and the typical distance to the limit, and whether the run was long enough to arrive."""
    return outcome_of(confirmed=worst < _NEAR, contradicted=complete and typical > _FAR)
