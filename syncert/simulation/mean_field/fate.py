"""Where an orbit ends up: at rest, or on a cycle. All of this is evidence, in floating point."""

from collections.abc import Callable
from dataclasses import dataclass

import numpy as np
from scipy.integrate import trapezoid
from scipy.interpolate import CubicHermiteSpline
from scipy.optimize import root

from syncert.integrators.mean_field import Flow
from syncert.simulation.two_populations import by_label
from syncert.types import Floats, Json

_WINDOW = 30
"""The length of the first window, in units of the slower time constant."""
_WINDOWS = 7
_MOST_SAMPLES = 60_000
_REST = 1e-9
_REPEATS = 1e-5
_NEARBY = 0.25


@dataclass(frozen=True, eq=False)
class Cycle:
    period: float
    lo: Floats
    hi: Floats
    multiplier: float | None
    """The Floquet multiplier, in the plane."""

    def to_json(self) -> Json:
        ranges = {"min": by_label(self.lo), "max": by_label(self.hi)}
        return {"period": self.period, **ranges, "floquet_multiplier": self.multiplier}


@dataclass(frozen=True, eq=False)
class Fate:
    """With neither `rests` nor a `cycle`, the orbit had not settled when the run ended."""

    state: Floats
    rests: bool = False
    cycle: Cycle | None = None
    time: float = 0.0
    """How long the orbit was followed to reach `state`."""


def fate(flow: Flow, start: Floats, tick: Callable[[], None], windows: int = _WINDOWS) -> Fate:
    """Follow an orbit through ever longer windows, until it settles."""
    state, window, time = start, _WINDOW * float(flow.tau.max()), 0.0
    for _ in range(windows):
        tick()
        samples = int(min(max(6 * window * flow.fastest, 500), _MOST_SAMPLES))
        times = np.linspace(0, window, samples)
        states = flow.advance(state, times)
        state, time = states[-1], time + window
        if distance_to_rest(flow, state) < _REST:
            return Fate(state, rests=True, time=time)
        if cycle := _cycle(flow, times, states):
            return Fate(state, cycle=cycle, time=time)
        window *= 2 if samples < _MOST_SAMPLES else 1
    return Fate(state, time=time)


def distance_to_rest(flow: Flow, state: Floats) -> float:
    """The relative size of Newton's step. Low speed would not do: the flow is also slow near a fold."""
    try:
        step = np.linalg.solve(flow.jacobian(state), flow.velocity(state))
    except np.linalg.LinAlgError:
        return np.inf
    return float(np.abs(step / flow.scale).max())


def nearby_focus(flow: Flow, state: Floats) -> Floats | None:
    """The focus that a small orbit winds round, if there is one."""
    found: Floats = root(flow.velocity, state, jac=flow.jacobian, tol=1e-13).x
    near = np.abs((found - state) / flow.scale).max() < _NEARBY
    if not (near and distance_to_rest(flow, found) < _REST):
        return None
    values = np.linalg.eigvals(flow.jacobian(found))
    return found if values[values.real.argmax()].imag else None


def growth_rate(flow: Flow, state: Floats) -> float:
    """The largest real part of an eigenvalue of the Jacobian, relative to the fastest rate."""
    return float(np.linalg.eigvals(flow.jacobian(state)).real.max()) / flow.fastest


def turning_points(flow: Flow, times: Floats, states: Floats, variable: int) -> tuple[Floats, Floats]:
    """The times and values at which one variable turns, found between the samples."""
    rates = flow.velocity(states)[:, variable]
    before = np.flatnonzero((rates[:-1] > 0) != (rates[1:] > 0))
    share = rates[before] / (rates[before] - rates[before + 1])
    when = times[before] + share * (times[before + 1] - times[before])
    return when, CubicHermiteSpline(times, states[:, variable], rates)(when)


def _cycle(flow: Flow, times: Floats, states: Floats) -> Cycle | None:
    """The cycle in the second half of a window, if its first and last rounds agree."""
    times, states = times[len(times) // 2 :], states[len(times) // 2 :]
    (when, x), (_, y) = (turning_points(flow, times, states, variable) for variable in (0, 1))
    rounds = (len(x) - 2) // 2
    if rounds < 1 or len(y) < 2:
        return None
    swing, drift = abs(x[1] - x[0]), np.abs(x[2 * rounds : 2 * rounds + 2] - x[:2]).max()
    if swing < 1e-6 * flow.scale[0] or drift > _REPEATS * swing:
        return None
    period = float(when[2 * rounds] - when[0]) / rounds
    ends = np.array([x[-2:], y[-2:]])
    return Cycle(period, ends.min(axis=1), ends.max(axis=1), _multiplier(flow, states[-1], period))


def _multiplier(flow: Flow, state: Floats, period: float) -> float | None:
    """exp ∮ div, by Liouville's formula."""
    if flow.order != 1:
        return None
    times = np.linspace(0, period, 2000)
    firing = flow.firing(flow.advance(state, times))
    slopes = flow.gamma * firing * (1 - firing / flow.f_max)
    return float(np.exp(min(trapezoid(slopes @ np.diag(flow.A) - (1 / flow.tau).sum(), times), 700)))
