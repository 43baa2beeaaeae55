"""Runs of the bursting columns, set against the claims and the two thresholds of the source note."""

import os
from collections.abc import Iterator, Sequence
from dataclasses import dataclass, replace

import numpy as np

from syncert.analysis.burst_suppression import Measures, RhythmMeter
from syncert.analysis.rhythm import measures as of_any_kind
from syncert.analysis.rhythm.groups import Grouping
from syncert.analysis.rhythm.meter import Meter
from syncert.claims.conclusion import Conclusion, Property
from syncert.claims.population_conclusions import CloseGates, StuckGates
from syncert.integrators import burst_suppression as integrator
from syncert.integrators.time_grid import TimeGrid, refusal_is_undecided
from syncert.models.burst_suppression import VARIABLES, BurstSuppressionModel
from syncert.simulation import recording
from syncert.simulation.contract import Evidence, Options, Outcome, Promise, Trajectory, outcome_of, overall
from syncert.simulation.rhythm import metered
from syncert.types import Floats, Json

DURATION = 20_000.0
_SAMPLES = 40_001
_RECORDED = 10_000_000
_WORK = 5e7
"""Steps times columns that a run may take unless its duration was asked for."""
_RANDOM_STARTS = (0.0, 0.0, 0.0, -8.0, 0.5), (0.3, 0.3, 0.5, 2.0, 0.7)
_WORDS = {"continuous": "continuously active", "unsettled": "without a settled rhythm"}
LOCKED = 1e-6
"""Gates that differ by less count as synchronized."""
_STARTS = 3
_SLACK = 1e-6
_DOUBTS = {Outcome.UNDECIDED: "is too short to reach the limit of", Outcome.CONTRADICTED: "breaks"}


@dataclass(frozen=True, eq=False, repr=False)
class BurstRun(Trajectory):
    model: BurstSuppressionModel
    times: Floats
    states: Floats
    """By start, time, column and variable (e, i, φ, M, β)."""
    measures: tuple[Measures, ...]  # type: ignore[assignment]
    """This kind's own, one for each start."""
    step: float
    record: tuple[str, ...] | None = None
    rhythm: of_any_kind.Measures | None = None
    """What other kinds call `measures`, of e in the first run."""

    @property
    def gate_gap(self) -> float:
        """The widest difference of two gates over the last quarter, from any of the starts."""
        return max(measures.gate_gap for measures in self.measures)

    @property
    def summary(self) -> str:
        rhythms = self.measures[0].rhythms
        parts = []
        for pattern in dict.fromkeys(rhythm.pattern for rhythm in rhythms):
            alike = [rhythm for rhythm in rhythms if rhythm.pattern == pattern]
            subject = "1 column is" if len(alike) == 1 else f"{len(alike)} columns are"
            parts.append(f"{subject} {_WORDS.get(pattern, pattern)}")
            if pattern == "bursting":
                burst, rest = np.array([(r.burst, r.suppression) for r in alike]).mean(axis=0)
                parts[-1] += f" (bursts of {burst:.1f} and suppressions of {rest:.1f})"
        ending = f"within {self.gate_gap:.2g} of each other" if self.gate_gap else "equal"
        gates = f"; the gates end up {ending}" if len(rhythms) > 1 else ""
        return f"By t = {self.times[-1]:g}, {' and '.join(parts)}{gates}."

    def save(self, path: str | os.PathLike[str]) -> None:
        labels = _labels(self.model)
        kept = recording.recorded(labels, self.record)
        values = self.states.reshape(*self.states.shape[:2], -1)[..., kept]
        recording.save(path, self.times, [labels[k] for k in kept], values if len(values) > 1 else values[0])

    def to_json(self) -> Json:
        rhythms = zip(self.model.labels, self.measures[0].rhythms, strict=True)
        return {
            "summary": self.summary,
            "duration": float(self.times[-1]),
            "step": self.step,
            "starts": len(self.measures),
            "columns": {label: rhythm.to_json() for label, rhythm in rhythms},
            "gate_gap": self.gate_gap,
            "measures": self.rhythm and self.rhythm.to_json(),
        }


def simulate(model: BurstSuppressionModel, options: Options) -> BurstRun:
    """The model's own start, and then random ones."""
    recording.recorded(_labels(model), options.record)
    count = options.starts or 1
    width = count * model.initial.size
    duration, step = options.duration or DURATION, options.step or integrator.longest_step(model)
    samples = options.samples or max(2, min(_SAMPLES, _RECORDED // width))
    most_steps = _WORK / model.columns * (1000 if options.duration else 1)
    grid = TimeGrid.of(duration, step, samples, width=width, most_steps=most_steps)
    random = np.random.default_rng(options.seed).uniform(*_RANDOM_STARTS, (count - 1, *model.initial.shape))
    paths, measures, of_first = [], [], Meter(Grouping.of_each(model.labels, "column"), 1.0)
    for index, start in enumerate([model.initial, *random]):
        meter = RhythmMeter(model.columns, grid.duration)
        chunks = meter.reading(integrator.integrate(model, start, grid), grid.step)
        if options.measure and index == 0:
            chunks = metered(chunks, grid, of_first, lambda states: states[..., 0])
        paths.append(grid.record(start, chunks, options.reporter(index, count)))
        measures.append(meter.finish())
    reading = of_first.read()
    rhythm = reading.measures("e", "the model's own state") if reading else None
    return BurstRun(model, grid.times, np.array(paths), tuple(measures), grid.step, options.record, rhythm)


def _labels(model: BurstSuppressionModel) -> list[str]:
    return [f"{variable}_{column}" for column in model.labels for variable in VARIABLES]


def confirm(model: BurstSuppressionModel, promises: Sequence[Promise], options: Options) -> Evidence:
    run = _run(model, options)
    judged = {promise.claim: _judge(promise.conclusion, run) for promise in promises}
    thresholds = note_thresholds(run)
    details = {key: value for key, value in run.to_json().items() if key != "summary"}
    sentences = [run.summary, *_remarks(model, thresholds)]
    outcome, claims = overall(judged, converged=model.columns > 1 and run.gate_gap < LOCKED)
    if outcome in _DOUBTS:
        sentences.insert(0, f"The run {_DOUBTS[outcome]} {' and '.join(claims)}.")
    details |= {"note_thresholds": thresholds, "holds": _seen(run), "observed": _figures(run)}
    return Evidence(outcome, " ".join(sentences), details, run, run.rhythm)


def note_thresholds(run: BurstRun) -> Json | None:
    """The source note says that two columns synchronize if k_f > 1, or if k_s > 2·k_c/(k_r·|β_j − β_k|).

    The second is evaluated where it is lowest: at the widest difference of β, least k_c and greatest k_r.
    """
    model = run.model
    if model.columns != 2:
        return None
    c, spread = model.constants, max(measures.beta_gap for measures in run.measures)
    with np.errstate(all="ignore"):
        needed = float(2 * model.k_c.min() / (model.k_r.max() * spread))
    return {
        "synchronized": run.gate_gap < LOCKED,
        "k_f": {"threshold": 1.0, "exceeded": c.k_f > 1},
        "k_s": {"threshold": needed if np.isfinite(needed) else None, "exceeded": c.k_s > needed},
    }


def holds(model: BurstSuppressionModel, wanted: Property, options: Options) -> bool | None:
    """Whether a run shows the gates within their tolerance, or stuck open."""
    return _seen(_run(model, replace(options, samples=2))).get(wanted)


def observe(model: BurstSuppressionModel, options: Options) -> dict[str, float]:
    """The gates' difference, and the first column's durations where it bursts."""
    return _figures(_run(model, replace(options, samples=2)))


def _run(model: BurstSuppressionModel, options: Options) -> BurstRun:
    with refusal_is_undecided():
        return simulate(model, replace(options, starts=options.starts or _STARTS))


def _seen(run: BurstRun) -> dict[str, bool | None]:
    close = run.gate_gap < run.model.constants.gate_tolerance if run.model.columns > 1 else None
    stuck = all(m.least_gate > 1 - _SLACK and m.least_supply > 0 for m in run.measures)
    return {Property.NEAR_SYNC.value: close, Property.INSTABILITY.value: stuck}


def _figures(run: BurstRun) -> dict[str, float]:
    rhythm = run.measures[0].rhythms[0]
    spans = {"burst": rhythm.burst, "suppression": rhythm.suppression} if rhythm.pattern == "bursting" else {}
    gap = {"gate_gap": run.gate_gap} if run.model.columns > 1 else {}
    return {name: value for name, value in spans.items() if value is not None} | gap


def _judge(shown: Conclusion, run: BurstRun) -> Outcome:
    kept, arrived = True, isinstance(shown, CloseGates)
    if isinstance(shown, CloseGates):
        kept = run.gate_gap <= shown.spread + _SLACK
    elif isinstance(shown, StuckGates):
        kept = all(m.least_supply >= shown.least_supply - _SLACK for m in run.measures)
        # A substrate that starts far below 0 takes long to open its gate, however surely it climbs.
        arrived = all(m.least_gate > 1 - 1e-3 for m in run.measures)
    return outcome_of(confirmed=kept and arrived, contradicted=not kept and _transient_is_over(run))


def _transient_is_over(run: BurstRun) -> bool:
    """Both claims are about the limit, so only a run that has forgotten its start can contradict them."""
    model, c = run.model, run.model.constants
    rates = [c.mu, c.nu, float(np.exp(-np.logaddexp(0, -c.a_e * c.theta_e)))]
    if c.k_s and model.columns > 1:
        A = model.coupling
        rates.append(c.k_s * float(A[A > 0].min(initial=1.0)))
    e_folds = 25 + np.log1p(float(np.abs(model.initial).max()) * max(c.kappa, 1))
    return bool(min(rates) * 0.75 * run.times[-1] > e_folds)


def _remarks(model: BurstSuppressionModel, thresholds: Json | None) -> Iterator[str]:
    if thresholds is None:
        return
    exceeded = [key for key in ("k_f", "k_s") if thresholds[key]["exceeded"]]
    if exceeded and not thresholds["synchronized"]:
        yield f"They do not lock, though the note's threshold on {' and '.join(exceeded)} is passed."
    elif not exceeded and thresholds["synchronized"] and (model.constants.k_f or model.constants.k_s):
        yield "They lock, though neither coupling is above the note's threshold."
