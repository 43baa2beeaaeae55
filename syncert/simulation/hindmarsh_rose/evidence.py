"""What simulation says of certified conclusions, and of properties that nothing certifies."""

import math
from collections.abc import Callable, Mapping, Sequence
from dataclasses import replace

import numpy as np

from syncert.analysis.clusters import clusters_of
from syncert.analysis.hindmarsh_rose.exponents import fitted_rate, start_of, synchronous_figures
from syncert.analysis.hindmarsh_rose.scales import default_duration, x_bound
from syncert.claims.claim import NotApplicable
from syncert.claims.cluster_conclusions import ClusterAgreement
from syncert.claims.conclusion import Conclusion, Property
from syncert.claims.hindmarsh_rose.bounded import Box
from syncert.claims.hindmarsh_rose.coupling import Coupling
from syncert.claims.neuron_conclusions import SynchronousRest, Synchrony, VoltageBound
from syncert.errors import InputError
from syncert.models.hindmarsh_rose import HindmarshRoseModel
from syncert.simulation.clusters import OF_CLUSTERS, worth_showing
from syncert.simulation.contract import Evidence, Options, Outcome, Promise, overall
from syncert.simulation.hindmarsh_rose.clusters import pulled_apart
from syncert.simulation.hindmarsh_rose.run import Run, Runner, nudged
from syncert.simulation.hindmarsh_rose.trajectory import NUDGE, HindmarshRoseTrajectory, Trial, run_trials
from syncert.types import Floats, Json

_DURATION_FACTORS = (1, 5)
"""Near a threshold the usual duration is too short to tell, so a longer one follows."""
_MOST_SHOWN = 64
_NEUTRAL = 2e-4
"""An exponent this small counts as 0, the value for uncoupled cells."""
_SLACK = 1e-3
_ROUNDING = 1e-10

Verdict = tuple[Outcome, str]
_SEPARATION = 1e-7
_RESCALE_EVERY = 5.0


def confirm(model: HindmarshRoseModel, promises: Sequence[Promise], options: Options) -> Evidence:
    noise = options.input_noise
    trajectory = _long_enough_run(
        model, replace(options, input_noise=0.0, measure=options.measure and not noise)
    )
    if noise:
        # No promise is about noise, so it gets a run of its own.
        noisy = run_trials(model, replace(options, starts=1, samples=2))
        trajectory = replace(trajectory, measures=noisy.measures, spikes=noisy.spikes)
    runner, rng = Runner(model, options.step, progress=options.progress), np.random.default_rng(options.seed)
    verdicts: dict[str, Verdict] = {}
    measured: Json = {}
    for promise in promises:
        if not isinstance(shown := promise.conclusion, ClusterAgreement):
            verdicts[promise.claim] = _test(shown, trajectory.trials, runner, rng)
            continue
        seen, words, runs = pulled_apart(runner, shown, rng, options.duration)
        verdicts[promise.claim], measured["clusters"] = (seen, words), runs.to_json(model.network.labels)
        if seen is not Outcome.CONTRADICTED and worth_showing(shown, promises):
            trajectory = replace(trajectory, clusters=runs)
    outcomes = {claim: outcome for claim, (outcome, _) in verdicts.items()}
    outcome, claims = overall(outcomes, converged=trajectory.synchronized)
    said = "; ".join(f"for {claim}, {verdicts[claim][1]}" for claim in claims)
    details = trajectory.to_json() | measured
    details["claims"] = {claim: str(seen) for claim, (seen, _) in verdicts.items()}
    details["holds"] = {str(Property.FULL_SYNC): trajectory.synchronized}
    summary = f"F{said[1:]}. " * bool(said) + details.pop("summary")
    for shown in (promise.conclusion for promise in promises):
        if isinstance(shown, Synchrony) and shown.rate:
            envelopes = tuple(_envelope(trial.run, shown, runner) for trial in trajectory.trials)
            trajectory = replace(trajectory, envelopes=envelopes)
    return Evidence(outcome, summary, details, trajectory, trajectory.measures)


def holds(model: HindmarshRoseModel, wanted: Property, options: Options) -> bool | None:
    """Full synchrony is seen from random starts, and local synchrony in a negative transverse exponent."""
    if wanted is Property.LOCAL_SYNC and _coupling(model):
        return transverse_exponent(model, options) < -_NEUTRAL
    if wanted in (Property.FULL_SYNC, Property.PARTIAL_SYNC, Property.NEAR_SYNC, Property.LOCAL_SYNC):
        return _long_enough_run(model, replace(options, samples=1501, measure=False)).synchronized
    if wanted in OF_CLUSTERS and (clusters := clusters_of(model)).count:
        supposed = ClusterAgreement(Property.CLUSTER_SYNC, clusters, np.zeros(clusters.count))
        runner, rng = (
            Runner(model, options.step, progress=options.progress),
            np.random.default_rng(options.seed),
        )
        seen = pulled_apart(runner, supposed, rng, options.duration)[0]
        return {Outcome.CONFIRMED: True, Outcome.CONTRADICTED: False}.get(seen)
    return None


def observe(model: HindmarshRoseModel, options: Options) -> Mapping[str, float]:
    if (coupling := _coupling(model)) is None:
        return {}
    found = {"transverse_exponent": transverse_exponent(model, options)}
    try:
        return found | synchronous_figures(coupling)
    except InputError:
        return found


def _coupling(model: HindmarshRoseModel) -> Coupling | None:
    """None unless there is a synchronous manifold with something transverse to it."""
    try:
        return Coupling.of(model) if len(model.network) > 1 else None
    except NotApplicable:
        return None


def _long_enough_run(model: HindmarshRoseModel, options: Options) -> HindmarshRoseTrajectory:
    """Runs that last until synchrony is decided, if possible. At least one start is random."""
    starts = options.starts or 1 + (model.initial is not None)
    options = replace(options, starts=starts, record=options.record or model.network.labels[:_MOST_SHOWN])
    usual = default_duration(model.neuron)
    durations = [options.duration] if options.duration else [factor * usual for factor in _DURATION_FACTORS]
    for duration in durations:
        trajectory = run_trials(model, replace(options, duration=duration))
        if trajectory.synchronized is not None:
            break
    return trajectory


def _test(shown: Conclusion, trials: Sequence[Trial], runner: Runner, rng: np.random.Generator) -> Verdict:
    match shown:
        case VoltageBound():
            return _bounded(shown.radius, [trial.run for trial in trials], runner)
        case SynchronousRest():
            return _rest(shown.state, runner, rng)
        case Synchrony(property=Property.FULL_SYNC):
            return _global(shown, trials, runner)
        case Synchrony():
            return _local(shown, trials, runner, rng)
    return Outcome.UNDECIDED, "no run can test the conclusion"


def _violated(runs: Sequence[Run], runner: Runner, breaks: Callable[[Run], bool]) -> bool:
    """Whether a run breaks a promise, and does so again with a quarter of the step."""
    finer = replace(runner, step=runner.step and runner.step / 4, refinement=4)
    return any(breaks(run) and breaks(finer(run.start, run.times[-1])) for run in runs)


def _bounded(radius: float, runs: Sequence[Run], runner: Runner) -> Verdict:
    neuron = runner.model.neuron
    # The radius holds only in the limit, unless the start lies within the box that traps.
    inside = [run for run in runs if x_bound(neuron, run.start) <= Box(neuron).radius]
    if _violated(inside, runner, lambda run: run.peak > radius):
        return Outcome.CONTRADICTED, f"|x| exceeded {radius:g}"
    if any(np.abs(run.trace).max() > radius for run in runs):
        return Outcome.UNDECIDED, f"|x| is not yet within {radius:g}"
    return Outcome.CONFIRMED, f"|x| kept within {radius:g}"


def _weights(shown: Synchrony, runner: Runner) -> Floats:
    """Those of x, y and z in V."""
    neuron = runner.model.neuron
    return np.array([1, shown.w, 1 / (neuron.mu * neuron.b)])


def _lyapunov_norm(run: Run, shown: Synchrony, runner: Runner) -> Floats:
    """√V, up to a constant factor."""
    return np.asarray(np.sqrt(run.squares @ _weights(shown, runner)))


def _envelope(run: Run, shown: Synchrony, runner: Runner) -> Floats:
    """The bound on any deviation from the mean that follows from V(t) ≤ V(0)·exp(−2εt)."""
    height = _lyapunov_norm(run, shown, runner)[0] / np.sqrt(_weights(shown, runner).min())
    return np.asarray(height * np.exp(-(shown.rate or 0.0) * run.times))


def _global(shown: Synchrony, trials: Sequence[Trial], runner: Runner) -> Verdict:
    rate = shown.rate or 0.0

    def escapes(run: Run) -> bool:
        size = _lyapunov_norm(run, shown, runner)
        floor = _ROUNDING * np.sqrt(run.end.size / min(1, runner.model.neuron.mu * runner.model.neuron.b))
        return bool((size > size[0] * np.exp(-rate * (1 - _SLACK) * run.times) * (1 + _SLACK) + floor).any())

    if _violated([run for trial in trials for run in (trial.run, trial.perturbed) if run], runner, escapes):
        return Outcome.CONTRADICTED, f"the differences did not decay at the rate {rate:g}"
    if all(trial.synchronized for trial in trials):
        return Outcome.CONFIRMED, f"the differences stayed under their envelope of rate {rate:g}"
    return Outcome.UNDECIDED, "the differences stayed under their envelope, but had not died out"


def _local(shown: Synchrony, trials: Sequence[Trial], runner: Runner, rng: np.random.Generator) -> Verdict:
    """The theorem gives no radius, so growth counts only if it recurs from a far smaller perturbation."""
    trial, model = trials[-1], runner.model
    for nudge in (NUDGE, 1e-3 * NUDGE):
        start = nudged(trial.run.end[:, 0], len(model.network), nudge, rng)
        run = (nudge == NUDGE and trial.perturbed) or runner(start, default_duration(model.neuron) / 2)
        size = _lyapunov_norm(run, shown, runner)
        if size.max() <= 2 * size[0]:
            if size[-1] < size[0] / 100:
                return Outcome.CONFIRMED, "small differences died out"
            return Outcome.UNDECIDED, "small differences had not died out"
    return Outcome.CONTRADICTED, "small differences grew"


def _rest(point: Floats, runner: Runner, rng: np.random.Generator) -> Verdict:
    model = runner.model
    for nudge in (NUDGE, 1e-3 * NUDGE):
        run = runner(nudged(point, len(model.network), nudge, rng), default_duration(model.neuron))
        growth = np.abs(run.end - point[:, None]).max() / nudge
        if growth < 0.1:
            return Outcome.CONFIRMED, "a start near rest returned to it"
        if growth < 1e4:
            return Outcome.UNDECIDED, "a start near rest had not yet returned to it"
    return Outcome.CONTRADICTED, "a start near rest left it"


def transverse_exponent(model: HindmarshRoseModel, options: Options | None = None) -> float:
    """The growth rate of small differences between the cells of `model`: negative where synchrony is stable.

    It runs the whole network, so G and C need not commute. The attractor is that of the first cell's initial
    state, or else the bursting one. Of `options` it reads `seed`, `step`, `duration` and `progress`.

    >>> import syncert
    >>> pair = syncert.HindmarshRoseModel(syncert.all_to_all(2), sigma=2)
    >>> syncert.transverse_exponent(pair) < 0
    True
    """
    options = options or Options()
    try:
        Coupling.of(model)
    except NotApplicable as why:
        raise InputError(f"there is no transverse exponent: {why}") from None
    if len(model.network) < 2:
        raise InputError("there is no transverse exponent: one cell has no other to differ from")
    runner, rng = Runner(model, options.step), np.random.default_rng(options.seed)
    state = nudged(np.array(start_of(model)), len(model.network), _SEPARATION, rng)
    stepper, points, stride = runner.stepper(state, _RESCALE_EVERY)
    duration = options.duration or 1.5 * default_duration(model.neuron)
    logs = np.empty(max(3, math.ceil(duration / _RESCALE_EVERY)))
    for leg in range(len(logs)):
        state = runner.advance(stepper, state, 1, points * stride)[0]
        mean = state.mean(axis=1, keepdims=True)
        # Differences that vanish altogether have fallen at least to the level of rounding.
        size = max(float(np.linalg.norm(state - mean)), 1e-16)
        logs[leg] = math.log(size / _SEPARATION)
        rescaled = mean + (state - mean) * (_SEPARATION / size)
        state = rescaled if size > 1e-16 else nudged(mean[:, 0], len(model.network), _SEPARATION, rng)
        options.report(leg / len(logs))
    return float(fitted_rate(logs[len(logs) // 3 :], _RESCALE_EVERY))
