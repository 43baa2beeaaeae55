"""Runs that advance side by side within a limit on the work, one window of time after another."""

from collections.abc import Callable
from dataclasses import dataclass
from functools import cached_property

import numpy as np

from syncert.integrators.rate import Integrator, Stopped, System
from syncert.types import Floats, Json, Mask

TOLERANCE = 5e-3
_GROWTH = 1e40
"""Growth by this factor counts as blow-up."""
_MOST_VALUES, _MOST_TIMES = 4_000_000, 400
_PIECES = 2
_EFFORT = 0.15


@dataclass(frozen=True, eq=False)
class Window:
    """The states of all runs over one interval of time."""

    times: Floats
    S: Floats
    """By time, cell and run."""
    peak: Floats
    """By cell and run: the greatest size so far, or the cell's natural size if that is more."""

    @cached_property
    def lo(self) -> Floats:
        return np.asarray(self.S.min(axis=0))

    @cached_property
    def hi(self) -> Floats:
        return np.asarray(self.S.max(axis=0))

    @cached_property
    def size(self) -> Floats:
        return np.maximum(self.hi, -self.lo)


def blow_up_level(system: System, state: Floats) -> float:
    """The size of S beyond which a run counts as unbounded."""
    if system.model.activation.bounded and system.N is None:
        return np.inf
    return _GROWTH * max(float(np.abs(state[0]).max()), float(system.unit.max()))


class Runs:
    """`stopped` becomes blow-up, stalled or effort when they cannot go on."""

    def __init__(
        self,
        system: System,
        state: Floats,
        *,
        own: Mask | None = None,
        rng: np.random.Generator | None = None,
        tolerance: float = TOLERANCE,
        ceiling: float | None = None,
        on_step: Callable[[], None] | None = None,
    ) -> None:
        """`on_step` is called at every step, and may raise."""
        self.system, self.ceiling, self.on_step = system, ceiling or blow_up_level(system, state), on_step
        self.integrator = Integrator(
            system, state, own=own, tolerance=tolerance, ceiling=self.ceiling, rng=rng, tick=self._tick
        )
        self.effort_limit = _EFFORT * min(max(system.n / 12, 1), 25) + 600 * self.integrator.step_effort
        """In the integrator's units of effort, which are counted, so that the outcome is repeatable."""
        self.stopped: str | None = None
        self._peak = np.maximum(np.abs(state[0]), system.unit[:, None])
        self._most = int(np.clip(_MOST_VALUES // state[0].size, 4, _MOST_TIMES))
        self._kept: list[tuple[float, Floats]] = []
        self._stride = self._seen = 1
        self._newest = 0.0

    @property
    def t(self) -> float:
        return self.integrator.t

    def advance_to(self, end: float) -> Window:
        """Integrate to the time `end`, or as far as possible. The window includes its initial state."""
        integrator = self.integrator
        self._kept, self._stride, self._seen = [(self.t, integrator.state[0])], 1, 0
        try:
            for stop in np.linspace(self.t, end, _PIECES + 1)[1:].tolist():
                integrator.advance(stop)
        except Stopped as why:
            self.stopped = why.cause
        if self.t > self._kept[-1][0]:
            self._kept.append((self.t, integrator.state[0]))
        times, S = (np.array(column) for column in zip(*self._kept, strict=True))
        self._peak = np.maximum(self._peak, np.abs(S).max(axis=0))
        return Window(times, S, self._peak)

    def to_json(self) -> Json:
        return {"duration": self.t, "stopped": self.stopped, "drawn": self.system.drawn}

    def _tick(self, integrator: Integrator) -> None:
        if integrator.t > self._newest:
            self._newest, self._seen = integrator.t, self._seen + 1
            if self._seen % self._stride == 0:
                self._kept.append((integrator.t, integrator.state[0]))
            if len(self._kept) > self._most:
                self._kept, self._stride = self._kept[::2], 2 * self._stride
        if self.on_step:
            self.on_step()
        if integrator.effort > self.effort_limit:
            raise Stopped("effort")
