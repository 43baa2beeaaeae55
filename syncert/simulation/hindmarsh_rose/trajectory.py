"""Runs from given and random starts, each with its firing pattern and a test of its synchrony."""

import os
from dataclasses import dataclass, replace

import numpy as np

from syncert.analysis.hindmarsh_rose.activity import State, classify
from syncert.analysis.hindmarsh_rose.scales import default_duration
from syncert.analysis.rhythm.bursts import Spikes
from syncert.analysis.rhythm.groups import Grouping
from syncert.analysis.rhythm.measures import Measures
from syncert.errors import InputError, Undecided
from syncert.models.hindmarsh_rose import HindmarshRoseModel
from syncert.simulation import recording, rhythm
from syncert.simulation.clusters import ClusterRuns, agreeing, cluster_promise
from syncert.simulation.contract import Options, Trajectory
from syncert.simulation.hindmarsh_rose.clusters import watched
from syncert.simulation.hindmarsh_rose.rhythm import Listener
from syncert.simulation.hindmarsh_rose.run import Run, Runner, nudged, random_start
from syncert.types import Floats, Json

NUDGE = 1e-6
MOST_VALUES = 200_000_000


@dataclass(frozen=True, eq=False)
class Trial:
    run: Run
    state: State
    """Of the first cell."""
    perturbed: Run | None
    """If the cells ended in synchrony: a second run from that end, slightly perturbed."""
    too_short: bool
    """The run ended before z, the slowest variable, could forget its start."""

    @classmethod
    def of(cls, runner: Runner, run: Run, rng: np.random.Generator) -> "Trial":
        perturbed, usual = None, default_duration(runner.model.neuron)
        if run.together_from is not None:
            start = nudged(run.end[:, 0], run.end.shape[1], NUDGE, rng)
            perturbed = runner(start, min(run.times[-1], usual) / 2)
        return cls(run, classify(run.trace, run.interval), perturbed, bool(run.times[-1] < usual / 10))

    @property
    def synchronized(self) -> bool | None:
        """None if the run was too short to tell."""
        if self.perturbed is None:
            closing_in = self.run.quarter_spread(-1) < self.run.quarter_spread(-2) / 2
            return None if self.too_short or closing_in else False
        early, late = self.perturbed.quarter_spread(0), self.perturbed.quarter_spread(-1)
        return True if late <= early / 10 else False if late > min(10 * early, 1e3 * NUDGE) else None

    def __str__(self) -> str:
        return self.words()

    def words(self, agreeing: str = "") -> str:
        """`agreeing` says which groups of cells are proven to agree, if any."""
        run, n = self.run, self.run.end.shape[1]
        if n == 1:
            return f"The neuron is {self.state}."
        if self.perturbed is None:
            closing = "are still closing in" if self.synchronized is None else "do not synchronize"
            closing = "need a longer run" if self.too_short else closing
            apart = f"up to {run.quarter_spread(-1):.2g} from their mean near t = {run.times[-1]:g}"
            if agreeing and self.synchronized is False:
                exactly = f"the {n:,} neurons do not all synchronize exactly"
                return f"Although {agreeing}, {exactly} ({apart}); the first is {self.state}."
            return f"The {n:,} neurons {closing} ({apart}); the first is {self.state}."
        push = {
            True: "and return when pushed apart",
            False: "but that is unstable: pushed apart, they stay apart",
            None: "but pushed apart they neither return nor part; run longer",
        }[self.synchronized]
        return f"The {n:,} neurons are in step from t = {run.together_from:.0f}, {self.state}, {push}."

    def to_json(self) -> Json:
        run = self.run
        return self.state.to_json() | {
            "synchronized": self.synchronized,
            "together_from": run.together_from,
            "spread": run.quarter_spread(-1),
            "duration": float(run.times[-1]),
            "step": run.step,
            "integrator": "imex" if run.implicit else "rk4",
        }


@dataclass(frozen=True, eq=False, repr=False)
class HindmarshRoseTrajectory(Trajectory):
    """`x`, `y` and `z` have the shape (starts, times, labels)."""

    model: HindmarshRoseModel
    labels: tuple[str, ...]
    trials: tuple[Trial, ...]
    envelopes: tuple[Floats, ...] = ()
    """For each trial, the certified bound on its spread at each time, where there is one."""
    clusters: ClusterRuns | None = None
    """A run by cluster, where clusters are proven to agree."""
    measures: Measures | None = None
    spikes: Spikes | None = None
    """Of every cell, recorded or not, over the stretch that was measured."""

    def __repr__(self) -> str:
        return f"<Trajectory: {self.summary}>"

    @property
    def times(self) -> Floats:
        return self.trials[0].run.times

    @property
    def x(self) -> Floats:
        return self._variable(0)

    @property
    def y(self) -> Floats:
        return self._variable(1)

    @property
    def z(self) -> Floats:
        return self._variable(2)

    @property
    def state(self) -> str:
        """What the first start led to."""
        return self.trials[0].state.activity

    @property
    def synchronized(self) -> bool | None:
        """Whether every start led to stable synchrony; None if a run was too short to tell."""
        seen = {trial.synchronized for trial in self.trials}
        return False if False in seen else None if None in seen else True

    @property
    def summary(self) -> str:
        return " ".join([self._of_trials(), *rhythm.beyond_ending(self.measures)])

    def _of_trials(self) -> str:
        groups = agreeing(self.clusters.shown, self.model.network.labels) if self.clusters else ""
        if len(self.trials) == 1:
            return self.trials[0].words(groups)
        return " ".join(f"Start {k}: {trial.words(groups)}" for k, trial in enumerate(self.trials, 1))

    def _variable(self, row: int) -> Floats:
        return np.array([trial.run.states[:, row] for trial in self.trials])

    def save(self, path: str | os.PathLike[str]) -> None:
        """The values are x. An .npz file also has `y`, `z` and `spread`."""
        extra = {"y": self.y, "z": self.z, "spread": np.array([trial.run.spread for trial in self.trials])}
        recording.save(path, self.times, self.labels, self.x, extra=extra | rhythm.arrays(self.measures))

    def to_json(self) -> Json:
        return {
            "summary": self.summary,
            "state": str(self.state),
            "synchronized": self.synchronized,
            "starts": [trial.to_json() for trial in self.trials],
            "measures": self.measures and self.measures.to_json(),
        }


def simulate(model: HindmarshRoseModel, options: Options) -> HindmarshRoseTrajectory:
    try:
        return run_trials(model, options)
    except Undecided as why:
        if why.cause == "time-limit":
            raise
        raise InputError(f"cannot simulate: {why}") from None


def run_trials(model: HindmarshRoseModel, options: Options) -> HindmarshRoseTrajectory:
    """The model's own start comes first, and random ones follow."""
    cells = recording.recorded(model.network.labels, options.record)
    duration, count = options.duration or default_duration(model.neuron), options.starts or 1
    samples = options.samples or int(np.clip(500_000 // len(cells) // 500 * 500, 500, 15_000)) + 1
    if 3 * len(cells) * samples * count > MOST_VALUES:
        raise Undecided("that is too much to record; record fewer cells, samples or starts", "memory")
    rng, trials = np.random.default_rng(options.seed), list[Trial]()
    shown, clusters = cluster_promise(options.promises), None
    listener = Listener(Grouping.of(model.network, options.group_by), duration) if options.measure else None
    noise = (options.input_noise, rng) if options.input_noise else None
    for k in range(count):
        start = model.initial.T if k == 0 and model.initial is not None else random_start(model, rng)
        runner = Runner(model, options.step, progress=options.reporter(k, count), cells=cells)
        quiet = replace(runner, progress=lambda _: options.report((len(trials) + 1) / count), cells=cells[:1])
        runner = replace(runner, noise=noise, watch=listener.watch if listener and k == 0 else None)
        if shown and k == 0:
            run, clusters = watched(runner, shown, start, duration, samples)
        else:
            run = runner(start, duration, samples)
        trials.append(Trial.of(quiet, run, rng))
    labels = tuple(model.network.labels[i] for i in cells)
    origin = "random state 1" if model.initial is None else "the model's own state"
    measures, spikes = listener.finish(origin, options.input_noise) if listener else (None, None)
    return HindmarshRoseTrajectory(model, labels, tuple(trials), (), clusters, measures, spikes)
