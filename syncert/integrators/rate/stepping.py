"""Choosing the steps: error control, stiffness, noise and blow-up."""

from collections.abc import Callable
from functools import lru_cache
from math import ceil, floor, log2
from typing import TYPE_CHECKING

import numpy as np

from syncert.errors import SyncertError
from syncert.integrators.rate.exponential import Scheme
from syncert.integrators.rate.loops import Loops, aligned, is_large
from syncert.integrators.rate.past import Past
from syncert.integrators.rate.system import System
from syncert.types import Floats, Indices, Mask

if TYPE_CHECKING:
    from syncert.integrators.rate.implicit import Implicit

_MOST_LANES = 64
TOLERANCE = 1e-4
"""On the embedded estimate of order 2. The solution is of order 4, and usually far better."""
_HUGE = 1e140
_NEGLIGIBLE = 1e-9
_MOST_FACTORED = 4_000_000
"""Cells² × runs, up to which a factorization is affordable even if it fills in."""
_SIZES_PER_DOUBLING = 3
"""Sizes of step to each doubling."""
_REVIEW_STEPS = 100
"""Steps between decisions on which method to use."""


class Stopped(SyncertError):
    """The run cannot go on. `cause` is blow-up, stalled or effort."""

    def __init__(self, cause: str) -> None:
        super().__init__(cause)
        self.cause = cause


class Integrator:
    """Runs side by side, with common steps. `advance` moves `t`, `state` and `firing` forward.

    Noise is split off as Itô's integral asks: at the start of each of its steps, S jumps by (N S)·Δw. Those
    steps do not depend on the path, and the drift between them has error control of its own.
    """

    def __init__(
        self,
        system: System,
        state: Floats,
        *,
        own: Mask | None = None,
        tolerance: float = TOLERANCE,
        step: float | None = None,
        ceiling: float = np.inf,
        rng: np.random.Generator | None = None,
        tick: Callable[["Integrator"], None] | None = None,
    ) -> None:
        """`own` marks the runs with the model's history. `step` switches error control off.

        A state beyond `ceiling` has blown up. `tick` is called after every attempt at a step, and may raise.
        """
        self.system, self.t, self.state = system, 0.0, np.array(state, order="C")
        self.steps = self.implicit_steps = 0
        self.effort = 0.0
        """The work done, counted and not timed, in about the seconds of one core."""
        runs = state.shape[2]
        self.tolerance, self._step, self._tick = tolerance, step, tick
        self._noise_step = step or natural_noise_step(system)
        self._ceiling = min(ceiling, _HUGE)
        self._rng = rng or np.random.default_rng(0)
        self._own_noise = 0.0 if system.N is None else system.N.diagonal()[:, None]
        self._unit = system.unit[:, None]
        size = (np.abs(state[0]) / self._unit).max(axis=0)
        self._least = _NEGLIGIBLE * np.where(size > 0, np.clip(size, 1e-100, 1), 1)
        self._longest = 1 / max(system.omegas) if system.omegas else np.inf
        self._wanted = step or min(0.1 / system.fastest_rate, self._longest)
        taus, cells = np.unique(system.tau, return_inverse=True)
        remembered = lru_cache(int(np.clip(1e5 // len(taus), 2, 200)))
        self._scheme = remembered(lambda h: Scheme(h, taus, cells, system.order))
        own = np.zeros(runs, bool) if own is None else own
        self._loops, self._terms = loops_for(system, runs), aligned(system.order + 4, system.n, runs)
        self.past = None if system.delays is None else Past(system, system.delays, state[0], own, self._loops)
        self._implicit: Implicit | None = None
        plain = step is None and system.delays is None and system.N is None and system.drift is None
        self._review = _REVIEW_STEPS if plain and system.n**2 * runs <= _MOST_FACTORED else np.inf
        self._work = aligned(system.order + 1, system.n, runs)
        self.step_effort = _step_effort(system, runs)
        self.firing = self._terms[-4]
        """b·f(x) now. The next step overwrites it."""
        self._fire(0.0, self.state[0], self.firing)

    def advance(self, end: float) -> None:
        corners = self.system.corners
        # Overflow is looked for after each step.
        with np.errstate(all="ignore"):
            while self.t < end:
                stop = min(end, float(corners[np.searchsorted(corners, self.t, "right")]))
                if self.system.N is not None:
                    stop = _next_time(self.t, stop, self._noise_step)
                    self._jump(stop - self.t)
                while self.t < stop:
                    if self._implicit:
                        self._step_implicitly(self._implicit, stop)
                    else:
                        self._attempt(stop)
                    if self._tick:
                        self._tick(self)

    def select(self, runs: Indices) -> None:
        """Make each run a copy of the one that `runs` names, with its past."""
        self.state, self.firing[:] = self.state.take(runs, axis=2), self.firing[:, runs]
        self._least = self._least[runs]
        if self.past:
            self.past.select(runs)

    def _fire(self, t: float, S: Floats, out: Floats) -> None:
        self.system.move_to(t)
        if self.past:
            out[:] = self.system.fire(t, self.past.synaptic(t, S))
        else:
            self._loops.fire(self.system, t, S, out)

    def _jump(self, h: float) -> None:
        state = self.state.copy()
        dw = self._rng.normal(0, np.sqrt(h), state[0].shape)
        # Milstein's term for a cell's own share in its noise. The terms between cells would need Lévy areas.
        state[0] += (self.system.N @ state[0]) * (dw + self._own_noise * (dw * dw - h) / 2)
        self._accept(self.t, state)

    def _attempt(self, stop: float) -> None:
        end = self.t + self._wanted
        if self._step or end + self._wanted > stop:
            end = _next_time(self.t, stop, self._wanted)
        h = end - self.t
        if h <= 0:
            raise Stopped("stalled")
        # Steps that differ only by the rounding of the time share their coefficients.
        scheme = self._scheme(float(f"{h:.11e}"))
        self._terms[:-4] = self.state
        state, error = scheme.step(self._loops, self._fire, self.t, self._terms, self._work)
        self.steps += 1
        self.effort += self.step_effort
        excess = 0.0 if self._step else self._error_ratio(end, state[0], error)
        if excess <= 1:
            self._accept(end, state)
        if not self._step:
            self._adapt(h, excess)
        if self.steps >= self._review:
            self._consider_implicit()

    def _accept(self, t: float, state: Floats) -> None:
        if not -self._ceiling < state[0].min() <= state[0].max() < self._ceiling:
            raise Stopped("blow-up")
        self.t, self.state = t, state.copy()
        if self.past:
            self.past.add(t, self.state[0])
        self._fire(t, state[0], self.firing)

    def _error_ratio(self, t: float, S: Floats, error: Floats) -> float:
        """The step's error as a multiple of what is allowed."""
        unit = self.system.unit
        largest, relative, motion, worst = self._loops.extremes(self.state[0], S, error, unit)
        # Near an equilibrium the error must also be small beside the motion. Otherwise the step grows until
        # it is unstable, and the run hovers at the tolerance and never arrives.
        hovering = worst / (0.3 * motion + 1e-14 * largest + 1e-9 * self._least * unit.min())
        if self.past:
            error = np.abs(error) + self.past.interpolation_error(t, S)
        # A cell far below its peers need not be accurate to its own size.
        scaled = self._loops.scaled_error(S, error, unit, 0.01 * largest, 0.01 * relative, self._least)
        return float(np.maximum(scaled / self.tolerance, hovering.max()))

    def _adapt(self, h: float, excess: float) -> None:
        factor = min(max(0.9 / max(excess, 1e-9) ** (1 / 3), 0.1), 4.0) if excess < np.inf else 0.1
        # Steps come from a ladder of sizes, because new coefficients cost as much as a step.
        size = 2 ** (floor(_SIZES_PER_DOUBLING * log2(max(h * factor, 1e-300))) / _SIZES_PER_DOUBLING)
        if factor < 1 or size > self._wanted:
            self._wanted = min(size, self._longest)

    def _consider_implicit(self) -> None:
        self._review = self.steps + _REVIEW_STEPS
        slow_scale = min(max(self.system.slowest, 3 * self.t), self._longest)
        if 0.2 / self.system.fastest_rate < self._wanted < slow_scale / 100:
            self._start_implicit()
            self._trial = self.t, self.implicit_steps + _REVIEW_STEPS

    def _start_implicit(self) -> None:
        from syncert.integrators.rate.implicit import Implicit

        rtol = max(0.02 * self.tolerance, 1e-12)
        atol = rtol * 1e5 * self._least * self._unit
        self._implicit = Implicit(self.system, self.t, self.state, rtol, atol)

    def _step_implicitly(self, implicit: "Implicit", stop: float) -> None:
        solver = implicit.solver
        if solver.t < stop:
            factored = solver.nlu
            solver.step()
            self.implicit_steps += 1
            fill = self.system.n**2 * self.state.shape[2]
            self.effort += 2 * self.step_effort + (solver.nlu - factored) * (5e-4 + 2e-8 * fill)
        failed = solver.status == "failed"
        if not failed:
            self._accept(min(solver.t, stop), implicit.state(min(solver.t, stop)))
        since, due = self._trial
        if failed or (self.implicit_steps >= due and solver.t - since < 1.5 * _REVIEW_STEPS * self._wanted):
            # The motion itself is fast, so the cheaper steps are the better ones.
            self._implicit, self._review = None, 3 * self.steps
        elif self.t >= solver.t_bound:
            self._start_implicit()
        elif self.implicit_steps >= due:
            self._trial = self.t, self.implicit_steps + _REVIEW_STEPS


def natural_noise_step(system: System) -> float:
    """Short beside the noise, and beside the time constants down to a hundredth of the longest."""
    if system.N is None:
        return np.inf
    return min(0.04 / system.noise_rate, 0.05 * max(float(system.tau.min()), system.slowest / 100))


def _next_time(t: float, stop: float, longest: float) -> float:
    """The end of the first of the fewest equal steps to `stop`."""
    count = ceil(min((stop - t) / longest * (1 - 1e-9), 1e300))
    return stop if count <= 1 else t + (stop - t) / count


def _step_effort(system: System, runs: int) -> float:
    edges, cells = system.A.nnz, system.n * system.order
    drift = 0.0 if system.drift is None else 1e-4 + 2e-8 * edges
    if system.delays is None:
        return float(1.5e-4 + drift + runs * (2e-9 * edges + 5e-8 * cells))
    return float(8e-4 + drift + 2e-7 * edges + runs * (1.2e-8 * edges + 8e-8 * cells))


def loops_for(system: System, runs: int) -> Loops:
    if runs > _MOST_LANES or not is_large(system, runs):
        return Loops()
    from syncert.integrators.rate.compiled import CompiledLoops

    return CompiledLoops()
