"""A run of the sigmoid mean field, and what it did."""

from dataclasses import dataclass
from functools import partial
from itertools import pairwise

import numpy as np

from syncert.analysis.rhythm.groups import Grouping
from syncert.analysis.rhythm.measures import Measures
from syncert.analysis.rhythm.meter import Meter
from syncert.integrators.mean_field import Flow
from syncert.models.mean_field import MeanFieldModel
from syncert.models.mean_field.populations import LABELS
from syncert.simulation import recording
from syncert.simulation.contract import Options
from syncert.simulation.mean_field.fate import Fate, fate, turning_points
from syncert.simulation.two_populations import PopulationRun, by_label, sample_times
from syncert.types import Floats, Json

_DURATION = {1: 40, 2: 15}
"""By order, in the slower time constant."""
_SAMPLES = 2001
_CYCLES, _MOST_MEASURED = 16, 60_000
_STRETCH = 500
"""How many samples are taken between two reports of progress."""


@dataclass(frozen=True, eq=False, repr=False)
class MeanFieldRun(PopulationRun):
    model: MeanFieldModel
    fates: tuple[Fate, ...]
    """Of each start, followed beyond the recorded times until it settled."""


def simulate(model: MeanFieldModel, options: Options) -> MeanFieldRun:
    flow, count = Flow(model), options.starts or 1
    recorded = recording.recorded(LABELS, options.record)
    slowest = float(flow.tau.max())
    duration = options.duration or _DURATION[model.order] * slowest
    times = sample_times(duration, options.samples or _SAMPLES, count, options.step or slowest)
    values, fates = np.empty((count, len(times), 2)), []
    for k, start in enumerate(starts(flow, count, options.seed)):
        tick = partial(options.report, k / count)

        states = [start[None]]
        for first, last in pairwise([*range(0, len(times) - 1, _STRETCH), len(times) - 1]):
            tick()
            states.append(flow.advance(states[-1][-1], times[first : last + 1], options.step)[1:])
        values[k] = np.concatenate(states)[:, :2]
        fates.append(fate(flow, states[-1][-1], tick))
    figures = _figures(model, flow, fates[0])
    measures = _measures(flow, fates[0], duration) if options.measure else None
    summary = _summary(figures, fates)
    return MeanFieldRun(times, values, recorded, summary, figures, model, tuple(fates), measures=measures)


def _measures(flow: Flow, own: Fate, duration: float) -> Measures | None:
    """Of a further stretch, from where the orbit was followed to."""
    length = _CYCLES * own.cycle.period if own.cycle else _DURATION[1] * float(flow.tau.max())
    samples = 2 if own.rests else int(np.clip(6 * length * flow.fastest, _SAMPLES, _MOST_MEASURED))
    times, meter = (
        np.linspace(0, length, samples),
        Meter(Grouping.of_each(LABELS, "population"), flow.scale[:2]),
    )
    meter.add(duration + own.time + times, flow.advance(own.state, times)[:, :2])
    reading = meter.read()
    return reading.measures("S", "the model's own state") if reading else None


def starts(flow: Flow, count: int, seed: int) -> list[Floats]:
    """The model's own, then random ones in the invariant box."""
    drives = np.random.default_rng(seed).random((count - 1, 2)) * flow.ceiling
    return [flow.start, *map(flow.at_rest, drives)]


def _figures(model: MeanFieldModel, flow: Flow, own: Fate) -> Json:
    return {
        "rest": by_label(own.state[:2]) if own.rests else None,
        "cycle": own.cycle and own.cycle.to_json(),
        "biphasic_peak": _biphasic_peak(flow, own),
        "hill": model.hill and model.hill.to_json(),
    }


def _biphasic_peak(flow: Flow, own: Fate) -> Json | None:
    """The surge of excitation, if E first rises and then comes to rest below its start."""
    if not (own.rests and own.state[0] < flow.start[0]):
        return None
    # On a grid of its own, so that the figure does not depend on what was recorded.
    times = np.linspace(0, 10 * float(flow.tau.max()), 20_001)
    when, heights = turning_points(flow, times, flow.advance(flow.start, times), 0)
    rising = heights[when > 0]
    if not len(rising) or rising[0] <= flow.start[0] * (1 + 1e-6):
        return None
    return {"time": float(when[np.argmax(heights)]), "E": float(heights.max())}


def _summary(figures: Json, fates: list[Fate]) -> str:
    if cycle := figures["cycle"]:
        span = f"E from {cycle['min']['E']:.5g} to {cycle['max']['E']:.5g}"
        own = f"settles on a cycle of period {cycle['period']:.6g}, with {span}"
    elif rest := figures["rest"]:
        own = f"comes to rest at (E, I) = ({rest['E']:.4g}, {rest['I']:.4g})"
        if peak := figures["biphasic_peak"]:
            own = f"is biphasic: E peaks at {peak['E']:.5g} at t = {peak['time']:.4g}, then it {own}"
    else:
        own = "is still moving, with no cycle that repeats"
    if len(fates) == 1:
        return f"The mean field {own}."
    resting, cycling = sum(end.rests for end in fates), sum(end.cycle is not None for end in fates)
    unsettled = len(fates) - resting - cycling
    tally = {"come to rest": resting, "reach a cycle": cycling, "do not settle": unsettled}
    others = " and ".join(f"{n:,} {what}" for what, n in tally.items() if n)
    return f"From its own start the mean field {own}. Of {len(fates):,} starts, {others}."
