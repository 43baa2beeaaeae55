"""How long and how finely to run, from the rates of the equation."""

import math
from dataclasses import dataclass
from typing import Self

import numpy as np
from numpy.typing import NDArray

from syncert.models.stochastic_mean_field import StochasticMeanFieldModel
from syncert.types import Floats

MOST_STEPS = 40_000
"""Of a run whose duration the user leaves open."""
_E_FOLDS = 15
_DEVIATIONS = 4


@dataclass(frozen=True, eq=False)
class Modes:
    """The eigenvalues of A − L, without the zero one of a singular matrix."""

    drift: Floats
    values: NDArray[np.complex128]
    nu: float

    @classmethod
    def of(cls, model: StochasticMeanFieldModel) -> Self:
        drift = np.array(model.drift, float)
        values = np.linalg.eigvals(drift) if model.determinant else np.array([float(model.trace)])
        return cls(drift, values.astype(complex), float(model.nu))

    @property
    def path_rates(self) -> Floats:
        """The Lyapunov exponent of each mode."""
        return np.asarray((self.values - self.nu**2 * self.values**2 / 2).real)

    def moment_rates(self, nu: float) -> Floats:
        """The growth rate of each mode's root mean square."""
        return np.asarray(self.values.real + nu**2 * np.abs(self.values) ** 2 / 2)

    @property
    def e_folds(self) -> float:
        """How far the slowest mode must decay, with room for the transient of a skewed matrix."""
        smallest = float(np.abs(self.values).min())
        skew = float(np.linalg.norm(self.drift)) / smallest if smallest else math.inf
        return _E_FOLDS + 2 * math.log1p(skew)

    @property
    def path_horizon(self) -> float:
        """The time by which nearly every path has shown its trend, be that decay or growth."""
        rate, spread = np.abs(self.path_rates), _DEVIATIONS * np.abs(self.nu * self.values.real)
        if not rate.all():
            return math.inf
        with np.errstate(over="ignore"):
            times = ((spread + np.sqrt(spread**2 + 4 * rate * self.e_folds)) / (2 * rate)) ** 2
        growing = self.path_rates > 0
        return float(times[growing].min() if growing.any() else times.max())


def step_and_duration(model: StochasticMeanFieldModel) -> tuple[float, float]:
    """The step and the duration to use unless the user says otherwise."""
    if model.equation == "discontinuous":
        x, y = map(float, model.initial)
        return 0.002, 40 + (2 * (math.log(y) - math.log(2 * x)) if 0 < 2 * x < y else 0)
    modes, slowest = Modes.of(model), float(max(model.tau))
    if model.equation == "linear":
        # The scheme is a polynomial in A − L, so that only its eigenvalues limit the step.
        rate, duration = float(np.abs(modes.values).max()) or 1 / slowest, modes.path_horizon
    else:
        rate, duration = float(np.linalg.norm(modes.drift, 2)) + float(1 / min(model.tau)), 10 * slowest
    step = 0.01 / max(rate, (modes.nu * rate) ** 2)
    return step, min(duration, MOST_STEPS * step)
