"""The growth of small differences between cells, measured on a run of the whole network."""

import math

import numpy as np

from syncert.analysis.hindmarsh_rose.exponents import fitted_rate, start_of
from syncert.analysis.hindmarsh_rose.scales import default_duration
from syncert.claims.claim import NotApplicable
from syncert.claims.hindmarsh_rose.coupling import Coupling
from syncert.errors import InputError
from syncert.models.hindmarsh_rose import HindmarshRoseModel
from syncert.simulation.contract import Options
from syncert.simulation.hindmarsh_rose.run import Runner, nudged
from syncert.simulation.progress import report

_SEPARATION = 1e-7
_RESCALE_EVERY = 5.0


def transverse_exponent(model: HindmarshRoseModel, options: Options | None = None) -> float:
    """The growth rate of small differences between the cells of `model`: negative where synchrony is stable.

    It runs the whole network, so G and C need not commute. The attractor is that of the first cell's initial
    state, or else the bursting one. Of `options` it reads `seed`, `step`, `duration` and `progress`.

    >>> import syncert
    >>> pair = syncert.HindmarshRoseModel(syncert.all_to_all(2), sigma=2)
    >>> syncert.transverse_exponent(pair) < 0
    True
    """
    options = options or Options()
    try:
        Coupling.of(model)
    except NotApplicable as why:
        raise InputError(f"there is no transverse exponent: {why}") from None
    if len(model.network) < 2:
        raise InputError("there is no transverse exponent: one cell has no other to differ from")
    runner, rng = Runner(model, options.step), np.random.default_rng(options.seed)
    state = nudged(np.array(start_of(model)), len(model.network), _SEPARATION, rng)
    stepper, points, stride = runner.stepper(state, _RESCALE_EVERY)
    logs = np.empty(
        max(3, math.ceil((options.duration or 1.5 * default_duration(model.neuron)) / _RESCALE_EVERY))
    )
    for leg in range(len(logs)):
        state = runner.advance(stepper, state, 1, points * stride)[0]
        mean = state.mean(axis=1, keepdims=True)
        # Differences that vanish altogether have fallen at least to the level of rounding.
        size = max(float(np.linalg.norm(state - mean)), 1e-16)
        logs[leg] = math.log(size / _SEPARATION)
        rescaled = mean + (state - mean) * (_SEPARATION / size)
        state = rescaled if size > 1e-16 else nudged(mean[:, 0], len(model.network), _SEPARATION, rng)
        report(options, leg / len(logs))
    return float(fitted_rate(logs[len(logs) // 3 :], _RESCALE_EVERY))
