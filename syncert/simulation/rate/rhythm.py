"""The measures of a rate network's run, which goes on in ever longer stretches until its ending is plain."""

import numpy as np

from syncert.analysis.rhythm.ending import PARTS, Ending
from syncert.analysis.rhythm.groups import Grouping
from syncert.analysis.rhythm.measures import Measures
from syncert.analysis.rhythm.meter import Meter, Reading, blown_up
from syncert.integrators.rate import Integrator, Stopped, System
from syncert.integrators.rate.drift import Drift
from syncert.integrators.rate.input_noise import NoisySystem
from syncert.models.rate import RateModel
from syncert.simulation.contract import Options
from syncert.simulation.rate.runs import Window, blow_up_level
from syncert.simulation.rate.starts import Starts, at_rest
from syncert.types import Floats

STOPS = 2 * PARTS
"""The fewest steps in a stretch. Where nothing happens, error control alone would take fewer."""
NOISY_TOLERANCE = 3e-3
"""With input noise, which is far greater than the error of a step."""
_PASSAGES, _NOISY_PASSAGES = 12, 320
_DOUBLINGS = 20
_ENOUGH_CYCLES = {Ending.OSCILLATES: 12, Ending.IRREGULAR: 100}
_EFFORT, _STEPS, _NOISY_EFFORT = 0.8, 2000, 3
"""A run may go on for this effort plus that of so many steps; with input noise, for some times as much."""
_BUFFERED = 10_000


def system_of(
    model: RateModel, rng: np.random.Generator, input_noise: float, drift: Drift | None = None
) -> System:
    return NoisySystem(model, rng, input_noise, drift) if input_noise else System(model, rng, drift)


def usual_duration(system: System) -> float:
    return max(_PASSAGES * system.passage_time, 2 * system.input_span)


class Follower:
    """Measures the first of an integrator's runs. Its `see` must be called at each step."""

    def __init__(self, system: System, starts: Starts, grouping: Grouping, duration: float) -> None:
        """The first stretch is the second half of `duration`."""
        self._system, self._names, self._grouping = system, starts.names, grouping
        self._noise = system.sigma if isinstance(system, NoisySystem) else 0.0
        self._meter = Meter(grouping, np.maximum(system.unit, np.abs(starts.state[0, :, 0])))
        self._begins, self._newest, self._limit = duration / 2 * (1 - 1e-9), -np.inf, np.inf
        self._steps: list[tuple[float, Floats]] = []
        if isinstance(system, NoisySystem):
            system.draw_until(duration)

    def see(self, integrator: Integrator) -> None:
        if integrator.t > self._newest and integrator.t >= self._begins:
            self._newest = integrator.t
            self._steps.append((integrator.t, integrator.state[0, :, 0].copy()))
            if len(self._steps) * self._system.n > _BUFFERED:
                self._flush()
        if integrator.effort > self._limit:
            raise Stopped("effort")

    def finish(self, integrator: Integrator, stopped: str | None, *, go_on: bool) -> Measures | None:
        """The measures of the stretch so far or, with `go_on`, of a later one. None if it never began."""
        reading = self._read()
        self._limit = integrator.effort + _allowance(integrator)
        integrator.tolerance = max(integrator.tolerance, _tolerance(self._system))
        for _ in range(_DOUBLINGS if go_on else 0):
            if stopped or (reading and self._is_enough(reading)):
                break
            length = self._next_length(integrator, reading)
            if reading and length < reading.length:
                break
            stopped = self._stretch(integrator, length)
            later = self._read()
            if later and (not reading or later.length >= reading.length):
                reading = later
        if stopped == "blow-up":
            start = self._names[int(np.abs(integrator.state[0]).max(axis=0).argmax())]
            return blown_up(self._grouping, "S", integrator.t, start, self._noise)
        return reading.measures("S", self._names[0], self._noise) if reading else None

    def _is_enough(self, reading: Reading) -> bool:
        if self._noise:
            return reading.length >= 0.99 * _NOISY_PASSAGES * self._system.passage_time
        return reading.settled and reading.cycles >= _ENOUGH_CYCLES.get(reading.whole.ending, 0)

    def _next_length(self, integrator: Integrator, reading: Reading | None) -> float:
        """As long as the run so far. With noise, the transient is known to be short beside what is needed."""
        if not (self._noise and reading):
            return integrator.t
        affordable = (self._limit - integrator.effort) / integrator.effort * integrator.t
        if integrator.t < 2 * usual_duration(self._system):
            return min(integrator.t, affordable)
        return min(_NOISY_PASSAGES * self._system.passage_time, affordable)

    def _stretch(self, integrator: Integrator, length: float) -> str | None:
        """Why it ended early, if it did."""
        self._meter, self._newest = Meter(self._grouping, self._meter.size), -np.inf
        if isinstance(self._system, NoisySystem):
            self._system.draw_until(integrator.t + length)
        try:
            self.see(integrator)
            advance_in_stops(integrator, integrator.t + length)
        except Stopped as why:
            return why.cause
        return None

    def _flush(self) -> None:
        if self._steps:
            self._meter.add(*(np.array(column) for column in zip(*self._steps, strict=True)))
        self._steps = []

    def _read(self) -> Reading | None:
        self._flush()
        system = self._system
        bounded = system.model.activation.bounded and system.N is None
        return self._meter.read(bounded=bounded, noisy=bool(self._noise))


def advance_in_stops(integrator: Integrator, end: float) -> None:
    for stop in np.linspace(integrator.t, end, STOPS + 1)[1:].tolist():
        integrator.advance(stop)


def measure(model: RateModel, options: Options) -> Measures | None:
    """Of a new run, from the model's own state or a random one."""
    rng = np.random.default_rng(options.seed)
    system = system_of(model, rng, options.input_noise)
    return _of_run(system, Starts.typical(system, rng, 1), rng, options)


def of_liveliest(
    system: System, starts: Starts, window: Window, stopped: str | None, options: Options
) -> Measures | None:
    """Of the run that moves most in the last window of several. Unless it is at rest, it goes on alone."""
    grouping = Grouping.of(system.model.network, options.group_by)
    if stopped == "blow-up":
        start = starts.names[int(window.size.max(axis=0).argmax())]
        return blown_up(grouping, "S", float(window.times[-1]), start, 0.0)
    run = int(((window.hi - window.lo) / window.peak).max(axis=0).argmax())
    meter = Meter(grouping, window.peak[:, run])
    meter.add(window.times, window.S[:, :, run])
    reading = meter.read()
    if not stopped and reading and reading.whole.ending is Ending.RESTS:
        return reading.measures("S", starts.names[run])
    end = Starts(("the last state of the liveliest",), at_rest(system, window.S[-1, :, run, None]))
    return _of_run(system, end, np.random.default_rng(options.seed), options)


def _of_run(system: System, starts: Starts, rng: np.random.Generator, options: Options) -> Measures | None:
    duration = usual_duration(system)
    follower = Follower(system, starts, Grouping.of(system.model.network, options.group_by), duration)

    def tick(integrator: Integrator) -> None:
        options.report(1.0)
        follower.see(integrator)
        if integrator.t < duration and integrator.effort > 2 * _allowance(integrator):
            raise Stopped("effort")

    integrator = Integrator(
        system,
        starts.state,
        own=starts.own,
        tolerance=_tolerance(system),
        ceiling=blow_up_level(system, starts.state),
        rng=rng,
        tick=tick,
    )
    try:
        integrator.advance(duration / 2)
        advance_in_stops(integrator, duration)
    except Stopped as why:
        return follower.finish(integrator, why.cause, go_on=False)
    return follower.finish(integrator, None, go_on=True)


def _tolerance(system: System) -> float:
    """Looser than that of a run that is saved, since a frequency does not feel the phase drifting."""
    return NOISY_TOLERANCE if isinstance(system, NoisySystem) else float(np.clip(1e-5 * system.n, 2e-4, 3e-3))


def _allowance(integrator: Integrator) -> float:
    noisy = isinstance(integrator.system, NoisySystem)
    return (_EFFORT + _STEPS * integrator.step_effort) * (_NOISY_EFFORT if noisy else 1)
