"""Runs that try to contradict what was certified about a rate network."""

from collections.abc import Mapping, Sequence
from dataclasses import replace

import numpy as np

from syncert.analysis.clusters import clusters_of
from syncert.analysis.rhythm.groups import Grouping
from syncert.analysis.rhythm.measures import Measures
from syncert.claims.conclusion import Property, Silence
from syncert.errors import Undecided
from syncert.integrators.rate import System
from syncert.integrators.rate.drift import Drift
from syncert.models.rate import RateModel
from syncert.simulation.clusters import OF_CLUSTERS, GapMeter, agreeing, cluster_promise, worth_showing
from syncert.simulation.contract import Evidence, Options, Outcome, Promise
from syncert.simulation.rate import local, mean_square, rhythm
from syncert.simulation.rate.decay import SLACK
from syncert.simulation.rate.recorder import Recorder
from syncert.simulation.rate.runs import Runs, Window
from syncert.simulation.rate.starts import Starts
from syncert.simulation.rate.survey import SYNCHRONY, Survey
from syncert.simulation.rate.targets import CLOSE
from syncert.simulation.rate.trajectory import RateTrajectory, drawn_words
from syncert.simulation.rate.trial import ReplayCache, Trial
from syncert.simulation.rhythm import with_measures

_WINDOW_GROWTH = 1.5
_SHORTEST, _LONGEST = 8, 1e10
"""The horizon, in units of the system's passage time."""
_MORE_EFFORT = 4
_MOST_FOLLOWED = 100
SURVEYED = (*SYNCHRONY, Property.NEAR_SYNC)


class Experiment:
    """Runs from adversarial starts, lengthened until every question is answered or the effort is spent."""

    def __init__(
        self,
        model: RateModel,
        promises: Sequence[Promise],
        wanted: Sequence[Property],
        options: Options,
        *,
        stated: RateModel | None = None,
        drift: Drift | None = None,
    ) -> None:
        """What is `wanted` is about the classes and clusters of the `stated` model, if that is another."""
        stated, rng = stated or model, np.random.default_rng(options.seed)
        self.system = system = System(model, rng, drift)
        directions = [p.direction for p in promises if p.direction is not None]
        shown, asked = cluster_promise(promises), any(name in OF_CLUSTERS for name in wanted)
        clusters = shown.clusters if shown else clusters_of(stated) if asked else None
        self.meter = GapMeter(shown) if shown else None
        self.starts = Starts.adversarial(
            system, rng, [*directions, *options.directions], options.starts, clusters
        )
        self.runs = Runs(system, self.starts.state, own=self.starts.own, rng=rng, on_step=self._report)
        replays = ReplayCache(self.runs, self.starts)
        self.trials = [Trial(promise, replays) for promise in promises]
        self.survey = Survey(system, self.starts, wanted, stated.network, clusters)
        self.surveys = not any(promise.conclusion.property in SURVEYED for promise in promises)
        """Whether the runs wait for the survey, because no synchrony is certified."""
        grouping = Grouping.of(model.network, options.group_by)
        self.recorder = Recorder.for_plot(system, self.starts, promises, grouping)
        self.last: Window | None = None
        self._progress, self._share = options.progress, 0.0
        # The time in which the best certified rate closes the distance, unless that is very long.
        rate = max([trial.rate for trial in self.trials], default=0.0)
        certified = min(-np.log(CLOSE) / rate, 20 * system.passage_time) if rate > 0 else 0.0
        self._horizon = max(_SHORTEST * system.passage_time, 3 * system.input_span, certified)
        self._run(options.duration or _LONGEST * max(system.passage_time, system.input_span))

    @property
    def agreeing(self) -> str:
        """Which groups of cells are proven to agree, if any."""
        return agreeing(self.meter.shown, self.system.model.network.labels) if self.meter else ""

    def _run(self, longest: float) -> None:
        runs, usual, before = self.runs, self.runs.effort_limit, None
        end = min(self._horizon, longest) / _WINDOW_GROWTH**6
        while not (runs.stopped or runs.t >= longest or self._is_over()):
            window = self.last = runs.advance_to(min(end * (1 + 1e-12), longest))
            self.recorder.add(window.times, window.S)
            if self.meter:
                # A window that was cut short may hold less than a cycle.
                self.meter.measure(window.S, afresh=runs.stopped is None)
                kept = slice(None, None, 1 + len(window.times) // _MOST_FOLLOWED)
                self.meter.follow(window.times[kept], window.S[kept])
            self.survey.see(window, runs.stopped)
            for trial in self.trials:
                trial.see(before, window)
            if before and self._looks_wrong(before, window):
                runs.effort_limit = min(runs.integrator.effort + usual, _MORE_EFFORT * usual)
            before, end = window, end * _WINDOW_GROWTH

    def _is_over(self) -> bool:
        if any(trial.violation for trial in self.trials):
            return True
        runs = self.runs
        if runs.t < self._horizon or any(trial.distance > CLOSE for trial in self.trials):
            return False
        # Runs that never settle, because they oscillate, need not be followed for ever.
        seen_enough = runs.t > 30 * self.system.passage_time and runs.integrator.effort > 0.3
        return not self.surveys or self.survey.settled or seen_enough

    def _looks_wrong(self, before: Window, window: Window) -> bool:
        """Whether growth is fast or an oscillation persists. Either may refute a claim, given more steps."""
        swing, earlier = (float((seen.hi - seen.lo).max()) for seen in (window, before))
        least = 0.98 if 2 < window.times[0] / self.system.passage_time < 40 else 100
        return swing > least * earlier and any(trial.distance > 0.01 for trial in self.trials)

    def _report(self) -> None:
        if self._progress:
            runs = self.runs
            done = max(runs.integrator.effort / runs.effort_limit, runs.t / (runs.t + self._horizon))
            self._share = max(self._share, min(done, 1.0))
            self._progress(self._share)


def confirm(model: RateModel, promises: Sequence[Promise], options: Options) -> Evidence:
    if noisy := [p for p in promises if isinstance(p.conclusion, Silence) and p.conclusion.mean_square]:
        return _measured(mean_square.confirm(model, noisy, options), model, None, options)
    everywhere = [promise for promise in promises if not local.is_local(promise)]
    experiment = Experiment(model, everywhere, SURVEYED, options)
    evidence = local.extended(from_any_start(experiment, everywhere, options), model, promises, options)
    return _measured(evidence, model, experiment, options)


def _measured(evidence: Evidence, model: RateModel, tried: Experiment | None, options: Options) -> Evidence:
    if evidence.outcome is Outcome.CONTRADICTED:
        return evidence
    measures = measures_of(model, tried, options)
    if isinstance(evidence.trajectory, RateTrajectory):
        evidence = replace(evidence, trajectory=replace(evidence.trajectory, measures=measures))
    return with_measures(evidence, measures)


def measures_of(model: RateModel, tried: Experiment | None, options: Options) -> Measures | None:
    """How one run ends. Input noise gets a run of its own, since no promise is about it."""
    if not options.measure:
        return None
    try:
        if tried and tried.last and not options.input_noise:
            return rhythm.of_liveliest(tried.system, tried.starts, tried.last, tried.runs.stopped, options)
        return rhythm.measure(model, options)
    except Undecided:  # The time is up, but what the runs said of the promises stands.
        return None


def from_any_start(experiment: Experiment, promises: Sequence[Promise], options: Options) -> Evidence:
    system, starts, runs, survey = experiment.system, experiment.starts, experiment.runs, experiment.survey
    outcome, verdict = _verdict(experiment)
    sentences = [f"{len(starts)} runs from adversarial and random starts, to t = {runs.t:.3g}{verdict}."]
    claims = {trial.promise.claim: trial.to_json() for trial in experiment.trials}
    details = {"seed": options.seed, "starts": list(starts.names), **runs.to_json(), "claims": claims}
    details |= survey.to_json(finished=experiment.surveys)
    trajectory = experiment.recorder.trajectory(runs.stopped)
    if meter := experiment.meter:
        labels, by_cluster = system.model.network.labels, meter.runs()
        details["clusters"] = by_cluster.to_json(labels)
        if worth_showing(meter.shown, promises):
            trajectory = replace(trajectory, clusters=by_cluster)
    if experiment.surveys and outcome is not Outcome.CONTRADICTED:
        sentences.append(survey.words(experiment.agreeing))
    elif runs.stopped == "blow-up" and outcome is Outcome.CONFIRMED:
        sentences.append("The common path grows without bound.")
    summary = " ".join([*sentences, *drawn_words(system.drawn)])
    return Evidence(outcome, summary, details, trajectory)


def holds(model: RateModel, wanted: Property, options: Options) -> bool | None:
    """Whether every run shows a property; None if they cannot tell."""
    return Experiment(model, (), (wanted,), options).survey.holds(wanted)


def observe(model: RateModel, options: Options) -> Mapping[str, float]:
    return Experiment(model, (), SYNCHRONY, options).survey.figures


def _verdict(experiment: Experiment) -> tuple[Outcome, str]:
    trials, stopped = experiment.trials, experiment.runs.stopped
    if not trials:
        return Outcome.CONVERGED if experiment.survey.converged else Outcome.NOT_CONVERGED, ""
    if broken := [trial for trial in trials if trial.violation]:
        return Outcome.CONTRADICTED, f", contradict {broken[0].promise.claim}: {broken[0].violation}"
    if unsure := [trial for trial in trials if trial.outcome is Outcome.UNDECIDED]:
        names = ", ".join(trial.promise.claim for trial in unsure)
        why = "overflowed" if stopped == "blow-up" else "had not settled"
        return Outcome.UNDECIDED, f", {why}, so they neither confirm nor contradict {names}"
    bounded = [trial.promise.claim for trial in trials if trial.bound and trial.share_of_bound <= 1 + SLACK]
    under = f", and stay under the decay bound of {', '.join(bounded)} all the way" if bounded else ""
    names = " and ".join(trial.promise.claim for trial in trials)
    claims = names if len(trials) < 3 else f"all {len(trials)} certified claims"
    return Outcome.CONFIRMED, f", bear out {claims}{under}"
