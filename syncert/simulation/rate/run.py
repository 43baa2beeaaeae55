"""A run of a rate network, recorded at equal intervals."""

from dataclasses import replace

import numpy as np

from syncert.analysis.rhythm.groups import Grouping
from syncert.errors import InputError
from syncert.integrators.rate import Integrator, Stopped, System
from syncert.integrators.rate.stepping import natural_noise_step
from syncert.integrators.time_grid import MOST_VALUES, TimeGrid
from syncert.models.rate import RateModel
from syncert.simulation import recording
from syncert.simulation.clusters import GapMeter, cluster_promise, worth_showing
from syncert.simulation.contract import Options
from syncert.simulation.rate.recorder import Recorder
from syncert.simulation.rate.rhythm import NOISY_TOLERANCE, STOPS, Follower, system_of, usual_duration
from syncert.simulation.rate.runs import blow_up_level
from syncert.simulation.rate.starts import Starts
from syncert.simulation.rate.trajectory import RateTrajectory
from syncert.types import Floats

_TOLERANCE = 1e-5
_SAMPLES, _FEWEST_SAMPLES, _USUAL_VALUES = 1001, 101, 2_000_000
_MOST_STEPS = 1e9


def simulate(model: RateModel, options: Options) -> RateTrajectory:
    rng = np.random.default_rng(options.seed)
    system = system_of(model, rng, options.input_noise)
    return run_at(times_for(system, options), system, rng, options)


def run_at(times: Floats, system: System, rng: np.random.Generator, options: Options) -> RateTrajectory:
    model = system.model
    cells, count = recording.recorded(model.network.labels, options.record), options.starts or 1
    starts = Starts.typical(system, rng, count)
    grouping = Grouping.of(model.network, options.group_by)
    follower = Follower(system, starts, grouping, float(times[-1]))

    def tick(integrator: Integrator) -> None:
        options.report(min(integrator.t / times[-1], 1.0))
        follower.see(integrator)
        if options.duration is options.step is None and integrator.effort > 10 + 1e4 * integrator.step_effort:
            raise Stopped("effort")

    integrator = Integrator(
        system,
        starts.state,
        own=starts.own,
        tolerance=max(_tolerance(system.n * count), NOISY_TOLERANCE * bool(options.input_noise)),
        step=options.step,
        ceiling=blow_up_level(system, starts.state),
        rng=rng,
        tick=tick,
    )
    recorder, stopped = Recorder(system, starts, options.promises, cells, grouping=grouping), None
    shown = cluster_promise(options.promises)
    meter = GapMeter(shown) if shown and worth_showing(shown, options.promises) else None
    if meter:
        meter.follow(times[:1], starts.state[:1].copy())
    # A few samples must not leave the measures with a few steps. Fixed steps and noise stay as they are.
    free = len(times) <= 2 * STOPS and options.step is None and system.N is None
    stops = np.linspace(times[-1] / 2, times[-1], STOPS * free, endpoint=False)
    for t in times[1:].tolist():
        try:
            for stop in stops[(integrator.t < stops) & (stops < t * (1 - 1e-9))].tolist():
                integrator.advance(stop)
            integrator.advance(t)
        except Stopped as why:
            stopped = why.cause
        recorder.add(np.array([integrator.t]), integrator.state[:1])
        if meter:
            meter.follow(np.array([integrator.t]), integrator.state[:1])
            meter.measure(integrator.state[:1], afresh=3 * t <= 2 * times[-1])
        if stopped:
            break
    measures = follower.finish(integrator, stopped, go_on=options.duration is None)
    return replace(recorder.trajectory(stopped), clusters=meter.runs() if meter else None, measures=measures)


def _tolerance(values: int) -> float:
    """The worst cell sets the step, and among many some cell is always passing a corner of f."""
    return min(_TOLERANCE * max(values / 50, 1), 1e-2)


def times_for(system: System, options: Options) -> Floats:
    """Those at which a run is recorded."""
    cells, count = recording.recorded(system.model.network.labels, options.record), options.starts or 1
    if count * system.n > MOST_VALUES // 20:
        runs = f"{count:,} starts of {system.n:,} cells"
        raise InputError(f"{runs} would not fit in memory; ask for fewer starts")
    duration = options.duration or usual_duration(system)
    usual = _USUAL_VALUES // (system.n * count)
    samples = options.samples or 1 + int(np.clip(usual, _FEWEST_SAMPLES, _SAMPLES)) // 100 * 100
    # With error control a step may end at any sample.
    longest = natural_noise_step(system) if options.duration else np.inf
    step = options.step or min(duration / (samples - 1), longest)
    return TimeGrid.of(duration, step, samples, width=len(cells) * count, most_steps=_MOST_STEPS).times
