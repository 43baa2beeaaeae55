"""Noisy runs that try to contradict a claim of convergence in mean square."""

from collections.abc import Sequence
from dataclasses import replace

import numpy as np

from syncert.integrators.rate import System
from syncert.models.rate import RateModel
from syncert.simulation.contract import Evidence, Options, Outcome, Promise
from syncert.simulation.rate.ensemble import CONFIDENCE, Ensemble
from syncert.simulation.rate.recorder import Recorder
from syncert.simulation.rate.starts import Starts
from syncert.simulation.rate.trajectory import Curve, drawn_words


def confirm(model: RateModel, promises: Sequence[Promise], options: Options) -> Evidence:
    rng = np.random.default_rng(options.seed)
    system = System(model, rng)
    starts = Starts.adversarial(system, rng, options.directions, options.starts)
    ensemble, recorder = Ensemble(system, starts, rng, options), Recorder.for_plot(system, starts, ())
    runs, growth = ensemble.runs, None
    while not (runs.stopped or ensemble.has_decayed or runs.t >= (options.duration or np.inf)):
        ensemble.advance(recorder)
    mean, lo, hi = ensemble.interval()
    if not ensemble.has_decayed and mean[-1] > 0.9 * mean[len(mean) // 2]:
        # Near 0 nothing saturates, so growth that would level off shows there as exponential.
        growth = _growth(Ensemble(system, replace(starts, state=1e-30 * starts.state), rng, options))
    names = ", ".join(promise.claim for promise in promises)
    found = f"E‖S‖² is {mean[-1]:.2g} of its start ({CONFIDENCE:.0%} interval {lo[-1]:.2g} to {hi[-1]:.2g})"
    if growth:
        outcome = Outcome.CONTRADICTED
        verdict = f"From small starts it grows at the rate {growth:.2g}, against"
    elif ensemble.has_decayed:
        outcome, verdict = Outcome.CONFIRMED, "That bears out"
    else:
        outcome, verdict = Outcome.UNDECIDED, "That is too soon to confirm or contradict"
    opening = f"{ensemble.paths} noisy paths from {len(starts)} starts: at t = {runs.t:.3g}, {found}."
    claims = {promise.claim: {"outcome": str(outcome)} for promise in promises}
    details = {"seed": options.seed, "starts": list(starts.names), **runs.to_json(), "claims": claims}
    moment = {"estimate": float(mean[-1]), "interval": [float(lo[-1]), float(hi[-1])]}
    details |= {"paths": ensemble.paths, "mean_square": moment}
    times = np.array(ensemble.times)
    curves = [Curve(f"E‖S‖²/‖S(0)‖², with its {CONFIDENCE:.0%} interval", times, mean, band=(lo, hi))]
    for p in promises:
        if rate := p.conclusion.rate:
            curves.append(Curve(f"the rate of {p.claim}", times, np.exp(-2 * rate * times), certified=True))
    summary = " ".join([opening, f"{verdict} {names}.", *drawn_words(system.drawn)])
    trajectory = replace(recorder.trajectory(runs.stopped), curves=tuple(curves))
    return Evidence(outcome, summary, details, trajectory)


def _growth(ensemble: Ensemble) -> float | None:
    runs, usual = ensemble.runs, ensemble.runs.effort_limit
    runs.effort_limit = usual / 2
    while not (runs.stopped or ensemble.has_decayed):
        ensemble.advance()
        if rate := ensemble.growth():
            return rate
        if ensemble.moments[-1].mean() > 3 * ensemble.moments[len(ensemble.moments) // 2].mean():
            runs.effort_limit = 3 * usual
    return None
