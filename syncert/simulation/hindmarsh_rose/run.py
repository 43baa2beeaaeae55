"""One run of the whole network: the choice of its step, and what is recorded."""

import math
from collections.abc import Callable
from dataclasses import dataclass, field

import numpy as np

from syncert.analysis.hindmarsh_rose.scales import (
    LONGEST_STEP,
    MOST_STEPS,
    bounding_neuron,
    fastest_rate,
    x_bound,
)
from syncert.claims.hindmarsh_rose.bounded import Box
from syncert.errors import Undecided
from syncert.integrators.hindmarsh_rose import Stepper
from syncert.models.hindmarsh_rose import HindmarshRoseModel
from syncert.types import Floats, Indices

SPIKE_RESOLUTION = 0.1
"""States are looked at this often, which resolves a spike."""
SYNC_SPREAD = 1e-8
"""The largest deviation from the mean that counts as synchrony."""

_STIFF = 4
_CHUNK = 400_000


@dataclass(frozen=True, eq=False)
class Run:
    times: Floats
    states: Floats
    """Of the recorded cells, with the shape (times, 3, cells)."""
    spread: Floats
    """At each time, the largest deviation of any variable of any cell from its mean over the cells."""
    squares: Floats
    """At each time, the summed squares of those deviations in x, in y and in z."""
    trace: Floats
    """x of the first cell over the last third of the run, every `interval`."""
    interval: float
    peak: float
    """The largest |x| of any cell at any time."""
    together_from: float | None
    """The time from which the spread stays below `SYNC_SPREAD`."""
    start: Floats
    end: Floats
    step: float
    implicit: bool

    def quarter_spread(self, which: int) -> float:
        """The largest spread in one quarter of the run. At single times it swings with every spike."""
        return float(np.array_split(self.spread, min(4, len(self.spread)))[which].max())


def random_start(model: HindmarshRoseModel, rng: np.random.Generator) -> Floats:
    """Cells far apart, within the box of hr-bounded."""
    neuron = bounding_neuron(model)
    x, y, z = rng.uniform(-0.5, 0.5, (3, len(model.network))) * Box(neuron).radius
    return np.array([x, 1 - neuron.D * y * y, neuron.b * (z / 2 - neuron.x0)])


def nudged(point: Floats, n: int, size: float, rng: np.random.Generator) -> Floats:
    """n cells scattered about one state. Equal floats would stay equal even if synchrony is unstable."""
    return np.asarray(point[:, None] + size * rng.uniform(-1, 1, (3, n)))


@dataclass(frozen=True, eq=False)
class Runner:
    model: HindmarshRoseModel
    step: float | None = None
    """Fixes the step of RK4."""
    refinement: int = 1
    """Divides the step that would be chosen."""
    progress: Callable[[float], None] | None = None
    cells: Indices = field(default_factory=lambda: np.zeros(1, int))
    """Those to record."""
    watch: Callable[[Floats, Floats], None] | None = None
    """Shown each new stretch of the run: its times, and x of every cell by time and cell."""
    noise: tuple[float, np.random.Generator] | None = None
    """The intensity of white noise on each cell's input, and its source. It is drawn at each look."""

    def stepper(self, start: Floats, span: float) -> tuple[Stepper, int, int]:
        """A stepper, and the number of strides and of steps per stride in which it covers the time `span`."""
        model, neuron = self.model, bounding_neuron(self.model)
        with np.errstate(over="ignore", invalid="ignore"):
            gaps, synapses = model.sigma * model.G, model.g_s * model.C
            own = fastest_rate(neuron, abs(synapses).sum(axis=1).max(), x_bound(neuron, start))
            coupled = own + 2 * np.abs(gaps.diagonal()).max()
        implicit = self.step is None and min(LONGEST_STEP, 1.5 / own) > _STIFF * 2 / coupled
        limit = min(LONGEST_STEP, 1.5 / own if implicit else 2 / coupled)
        step = self.step or limit / self.refinement
        if not (math.isfinite(coupled) and coupled * step < 1e14 and span < MOST_STEPS * step):
            raise Undecided("the equations are too stiff, or the run too long, to integrate", "skipped")
        stride = max(1, int(min(SPIKE_RESOLUTION, span) / step + 1e-9))
        steps = max(1, math.ceil(span / step - 1e-9))
        if self.step is None:
            steps += -steps % stride
        stride = math.gcd(stride, steps)
        stepper = Stepper(
            model.neuron, gaps, synapses, span / steps, implicit=implicit, v_inhibitory=model.v_inhibitory
        )
        return stepper, steps // stride, stride

    def advance(self, stepper: Stepper, state: Floats, points: int, stride: int) -> Floats:
        currents = None
        if self.noise:
            # Kicks to x would not do: strong gap junctions erase them before the next look.
            sigma, rng = self.noise
            currents = rng.normal(0, sigma / math.sqrt(stepper.step * stride), (points, state.shape[1]))
        states = stepper.advance(state, points, stride, currents)
        if not np.abs(states[-1]).max() < 1e100:
            mend = "leave the step unset, or make it shorter" if self.step else "set a shorter step"
            raise Undecided(f"the run overflowed with a step of {stepper.step:.3g}; {mend}", "solver")
        return states

    def __call__(self, start: Floats, duration: float, samples: int = 1501) -> Run:
        times = np.linspace(0, duration, samples)
        stepper, per_sample, stride = self.stepper(start, duration / (samples - 1))
        total, interval = per_sample * (samples - 1), stepper.step * stride
        if total * stride > MOST_STEPS:
            raise Undecided(f"the run needs {total * stride:.3g} steps; shorten its duration", "skipped")
        chunk = max(1, _CHUNK // (start.size * math.ceil(stride / 10)))
        kept, trace, peak, apart = [], [], 0.0, -1
        states, index = start[None], np.zeros(1, int)
        while True:
            deviations = states - states.mean(axis=2, keepdims=True)
            spread, sampled = np.abs(deviations).max(axis=(1, 2)), index % per_sample == 0
            squares = np.square(deviations[sampled]).sum(axis=2)
            kept.append((states[sampled][:, :, self.cells], spread[sampled], squares))
            trace.append(states[3 * index >= 2 * total, 0, 0])
            peak = max(peak, float(np.abs(states[:, 0]).max()))
            apart = int(index[spread >= SYNC_SPREAD].max(initial=apart))
            if self.watch:
                self.watch(index * interval, states[:, 0])
            if self.progress:
                self.progress(index[-1] / total)
            if index[-1] == total:
                break
            index = np.arange(index[-1], min(index[-1] + chunk, total)) + 1
            states = self.advance(stepper, states[-1], len(index), stride)
        recorded, spread, squares = map(np.concatenate, zip(*kept, strict=True))
        return Run(
            times=times,
            states=recorded,
            spread=spread,
            squares=squares,
            trace=np.concatenate(trace),
            interval=interval,
            peak=peak,
            # A last brief dip, between two spikes, is not synchrony.
            together_from=(apart + 1) * interval if apart < 0.95 * total else None,
            start=start,
            end=states[-1].copy(),
            step=stepper.step,
            implicit=stepper.implicit,
        )
