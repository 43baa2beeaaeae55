"""The sigmoid mean field in floating point. A state is (x, y), followed by (ẋ, ẏ) with the alpha kernel."""

import math
import warnings

import numpy as np
from scipy.integrate import ODEintWarning, odeint
from scipy.special import expit

from syncert.errors import Undecided
from syncert.models.mean_field import MeanFieldModel
from syncert.types import Floats


class Flow:
    def __init__(self, model: MeanFieldModel) -> None:
        self.order = model.order
        self.A = np.array([[model.a, -model.b], [model.c, -model.d]], float)
        self.input, self.tau = np.array(model.input, float), np.array(model.tau, float)
        self.f_max, self.gamma = float(model.f_max), float(model.gamma)
        self.ceiling = np.array(model.ceiling, float)
        self.start = np.array([*model.initial, *model.initial_slope][: 2 * self.order], float)
        self.scale = np.concatenate([self.ceiling, self.ceiling / self.tau][: self.order])
        """The natural size of each variable."""
        steepest = self.gamma * self.f_max / 4 * np.abs(self.A).sum(axis=1).max()
        self.fastest = float(1 / self.tau.min() + steepest ** (1 / self.order))
        """A bound on every rate of change."""
        self._numbers = [*self.A.ravel().tolist(), *self.input.tolist(), *(1 / self.tau).tolist()]

    def at_rest(self, drives: Floats) -> Floats:
        """The state with these drives and no momentum."""
        return np.concatenate([drives, np.zeros(2 * self.order - 2)])

    def firing(self, drives: Floats) -> Floats:
        return np.asarray(self.f_max * expit(self.gamma * (drives @ self.A.T + self.input)))

    def velocity(self, states: Floats) -> Floats:
        """For any number of states, along the last axis."""
        drives, slopes = states[..., :2], states[..., 2:]
        net = self.firing(drives) - drives / self.tau**self.order
        return net if self.order == 1 else np.concatenate([slopes, net - 2 * slopes / self.tau], axis=-1)

    def jacobian(self, state: Floats) -> Floats:
        z = self.gamma * (self.A @ state[:2] + self.input)
        slopes = self.f_max * self.gamma * expit(z) * expit(-z)
        net: Floats = slopes[:, None] * self.A - np.diag(self.tau**-self.order)
        if self.order == 1:
            return net
        return np.block([[np.zeros((2, 2)), np.eye(2)], [net, np.diag(-2 / self.tau)]])

    def advance(self, start: Floats, times: Floats, step: float | None = None) -> Floats:
        """The state at each of `times`, from `start` at the first. No step is longer than `step`."""
        with warnings.catch_warnings():
            warnings.simplefilter("error", ODEintWarning)
            try:
                tolerances = {"rtol": 1e-10, "atol": 1e-15 * self.scale, "hmax": step or 0.0}
                states: Floats = odeint(self._rates, start, times, mxstep=200_000, **tolerances)
            except ODEintWarning:
                raise Undecided("the mean field is too steep or too fast to integrate", "solver") from None
        return states

    def _rates(self, state: Floats, _: float) -> tuple[float, ...]:
        # `velocity` in plain floats, which for one state is ten times as fast.
        a, b, c, d, v_E, v_I, p, q = self._numbers
        x, y, *slopes = state.tolist()
        E, I = self._f(a * x + b * y + v_E), self._f(c * x + d * y + v_I)
        if not slopes:
            return E - p * x, I - q * y
        return *slopes, E - p * (2 * slopes[0] + p * x), I - q * (2 * slopes[1] + q * y)

    def _f(self, z: float) -> float:
        return self.f_max / (1 + math.exp(min(-self.gamma * z, 700.0)))
