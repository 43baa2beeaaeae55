"""The growth rate of each mode about a resting state, measured from a tiny perturbation."""

from collections.abc import Sequence
from dataclasses import dataclass, replace

import numpy as np

from syncert.integrators import propofol_field as integrator
from syncert.integrators.time_grid import TimeGrid
from syncert.models.propofol_field import PropofolFieldModel
from syncert.simulation.contract import Options
from syncert.simulation.progress import report
from syncert.types import Floats, Json

# In units of the sigmoid's width. A kick this faint may grow for long before it leaves the linear range.
_KICK, _LINEAR, _UNDERFLOW = 1e-30, 1e-4, 1e-250
_TIME_CONSTANTS = 60
_SAMPLES = 40_001
_MOST_STEPS = 4e6
_AT_ONCE = 8


@dataclass(frozen=True)
class Growth:
    wave_number: float
    rate: float
    """Per second; negative if the kick dies away."""
    error: float
    """Of the rate, from the scatter of the fit and from halving the step."""
    frequency: float
    """In Hz; 0 if no oscillation was seen."""
    window: float
    """The seconds over which it was fitted."""

    def to_json(self) -> Json:
        return {key: getattr(self, key) for key in ("wave_number", "rate", "error", "frequency")}


def probe(
    model: PropofolFieldModel, rest: float, wave_numbers: Sequence[float], options: Options
) -> list[Growth]:
    step, found = integrator.longest_step(model), []
    for first in range(0, len(wave_numbers), _AT_ONCE):
        modes = integrator.Modes.apart(np.array(wave_numbers[first : first + _AT_ONCE], np.float64))
        coarse, fine = (_run(model, rest, modes, step / parts, options) for parts in (2, 4))
        found += [replace(b, error=b.error + abs(b.rate - a.rate)) for a, b in zip(coarse, fine, strict=True)]
    return found


def _run(
    model: PropofolFieldModel, rest: float, modes: integrator.Modes, step: float, options: Options
) -> list[Growth]:
    paths, count = (model.excitation, model.inhibition), len(modes.wave_numbers)
    slowest = max(float(max(1 / path.decay, 1 / path.rise, path.delay)) for path in paths)
    steps = _TIME_CONSTANTS * slowest / step
    # Enough records that the fastest oscillation is not aliased.
    samples = max(_SAMPLES, round(min(steps, _MOST_STEPS) / 10))
    grid = TimeGrid.of(_TIME_CONSTANTS * slowest, step, samples, width=count, most_steps=_MOST_STEPS)
    width = 1 / max(float(path.slope) for path in paths)
    kick = np.full(count, _KICK * width)
    records = grid.record(
        kick, integrator.integrate(model, rest, modes, kick, grid), lambda _: report(options, 0.0)
    )
    sizes = np.abs(records.T) / width
    return [_fit(k, grid.times, size) for k, size in zip(modes.wave_numbers.tolist(), sizes, strict=True)]


def _fit(k: float, times: Floats, size: Floats) -> Growth:
    """Fit a line to log size, or to its crests if it oscillates, over the later half of the linear range."""
    end = max(4, int(np.argmax(np.append(size, np.inf) > _LINEAR)))
    end = min(end, max(4, int(np.flatnonzero(size > _UNDERFLOW)[-1])))
    times, heights = times[end // 2 : end], np.log(np.maximum(size[end // 2 : end], _UNDERFLOW))
    window = float(times[-1] - times[0])
    # Damping may hide the crests, so look for them about the trend.
    level = heights - np.polyval(np.polyfit(times, heights, 1), times)
    crests = 1 + np.flatnonzero((level[1:-1] > level[:-2]) & (level[1:-1] >= level[2:]))
    frequency = 0.0
    if len(crests) >= 4 and np.ptp(level) > 1:
        times, heights = times[crests], heights[crests]
        frequency = float((len(crests) - 1) / (2 * (times[-1] - times[0])))
    line = np.polyfit(times, heights, 1)
    scatter = float(np.ptp(heights - np.polyval(line, times)))
    return Growth(k, float(line[0]), (0.01 + 2 * scatter) / window, frequency, window)
