"""Runs of bursting columns, set against the claims and the two thresholds of the source note."""

from collections.abc import Iterator, Sequence
from dataclasses import replace

import numpy as np

from syncert.claims.conclusion import Conclusion, Property
from syncert.claims.population_conclusions import (
    CloseGates,
    StuckGates,
)
from syncert.integrators.time_grid import refusal_is_undecided
from syncert.models.burst_suppression import BurstSuppressionModel
from syncert.simulation.burst_suppression.run import BurstRun, simulate
from syncert.simulation.contract import Evidence, Options, Outcome, Promise
from syncert.simulation.verdicts import outcome_of, overall
from syncert.types import Json

LOCKED = 1e-6
"""Gates that differ by less count as synchronized."""
_STARTS = 3
_SLACK = 1e-6
_DOUBTS = {Outcome.UNDECIDED: "is too short to reach the limit of", Outcome.CONTRADICTED: "breaks"}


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
    return Evidence(outcome, " ".join(sentences), details, run)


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
    figures = (
        {"burst": rhythm.burst, "suppression": rhythm.suppression} if rhythm.pattern == "bursting" else {}
    )
    gap = run.gate_gap if run.model.columns > 1 else None
    return {name: value for name, value in (figures | {"gate_gap": gap}).items() if value is not None}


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
