"""Evidence on conclusions that speak of some runs only: equilibria, and counter-examples."""

from collections.abc import Iterator, Sequence
from dataclasses import replace

import numpy as np

from syncert.analysis.rhythm.groups import Grouping
from syncert.claims.conclusion import Box
from syncert.claims.rate.equilibria import Equilibria, Equilibrium
from syncert.claims.rate.equilibrium import ranged_cells, with_inputs
from syncert.claims.rate.refutation import CounterExample
from syncert.integrators.rate import System
from syncert.models.rate import RateModel
from syncert.simulation.contract import Evidence, Options, Outcome, Promise
from syncert.simulation.rate import nearby
from syncert.simulation.rate.nearby import Seen
from syncert.simulation.rate.recorder import Recorder
from syncert.simulation.rate.starts import Starts
from syncert.simulation.rate.trajectory import Curve, RateTrajectory

_WORST_FIRST = (Outcome.CONTRADICTED, Outcome.UNDECIDED, Outcome.CONFIRMED)


def is_local(promise: Promise) -> bool:
    return isinstance(promise.conclusion, Equilibria | CounterExample)


def extended(evidence: Evidence, model: RateModel, promises: Sequence[Promise], options: Options) -> Evidence:
    """`evidence` on the other promises, joined by runs near each equilibrium and in each trapping box."""
    local = [promise for promise in promises if is_local(promise)]
    if evidence.outcome is Outcome.CONTRADICTED or not (trials := list(_trials(model, local, options))):
        return evidence
    claim = trials[0][0]
    worst = min((seen for _, _, seen in trials), key=lambda seen: _WORST_FIRST.index(seen.outcome))
    runs = sum(seen.runs for _, _, seen in trials)
    entry = {"outcome": str(worst.outcome), "runs": runs}
    details = {**evidence.details, "claims": {**evidence.details["claims"], claim: entry}}
    if worst.outcome is Outcome.CONTRADICTED:
        summary = f"Runs contradict {claim}: {worst.violation}."
        return replace(evidence, outcome=worst.outcome, summary=summary, details=details)
    edged = [(one, seen) for _, one, seen in trials if one and len(seen.times) > 1]
    certified = any(isinstance(promise.conclusion, Equilibria) for promise in local)
    everywhere = [promise.conclusion for promise in promises if not is_local(promise)]
    outcome = worst.outcome if certified and not everywhere else evidence.outcome
    trajectory = evidence.trajectory
    # Bounds alone do not say that any distance shrinks.
    if edged and all(type(shown) is Box and shown.silence is None for shown in everywhere):
        trajectory = _trajectory(model, claim, *edged[0], options)
    summary = f"{evidence.summary} {_sentence(claim, worst.outcome, runs, bool(edged))}"
    return Evidence(outcome, summary, details, trajectory)


def _sentence(claim: str, outcome: Outcome, runs: int, edged: bool) -> str:
    if not runs:
        return f"Each state that {claim} gives is at rest."
    where = (
        f"{runs} runs from near the states that {claim} gives" + ", some from the edge of a basin," * edged
    )
    if outcome is Outcome.CONFIRMED:
        return f"{where} bear it out."
    return f"{where} were too slow to confirm or contradict it."


def _trials(
    model: RateModel, promises: Sequence[Promise], options: Options
) -> Iterator[tuple[str, Equilibrium | None, Seen]]:
    rng, tried = np.random.default_rng(options.seed), set()

    def tick() -> None:
        if options.progress:
            options.progress(1.0)

    for promise in promises:
        shown = promise.conclusion
        for one in shown.found if isinstance(shown, Equilibria) else ():
            tried.add((one.interval[0].tobytes(), one.stable is False))
            yield promise.claim, one, nearby.equilibrium(System(model, rng), one, rng, tick)
        # Every run is already held against an envelope.
        if not isinstance(shown, CounterExample) or shown.witness == "envelope":
            continue
        pinned = model if shown.input is None else with_inputs(model, ranged_cells(model), shown.input)
        unstable = shown.witness == "unstable equilibrium"
        for lo, hi in shown.boxes:
            if {(lo.tobytes(), True), (lo.tobytes(), unstable)} & tried:
                continue
            tried.add((lo.tobytes(), unstable))
            system, one = (
                System(pinned, rng),
                Equilibrium(lo / 2 + hi / 2, (lo, hi), False if unstable else None),
            )
            if shown.witness == "box":
                yield promise.claim, None, nearby.trapped(system, (lo, hi), tick)
            else:
                yield promise.claim, None, nearby.equilibrium(system, one, rng, tick)


def _trajectory(
    model: RateModel, claim: str, one: Equilibrium, seen: Seen, options: Options
) -> RateTrajectory:
    """The runs from the edge of a basin, with the distance that is proven to shrink."""
    names = tuple(f"the edge of the basin, start {k}" for k in range(1, seen.runs + 1))
    system, grouping = System(model, np.random.default_rng(0)), Grouping.of(model.network, options.group_by)
    recorder = Recorder.for_plot(system, Starts(names, seen.S[:1]), (), grouping)
    for part in np.array_split(np.arange(len(seen.times)), 8):
        recorder.add(seen.times[part], seen.S[part])
    curves = [
        Curve(
            "distance from the equilibrium in the proof's norm, as a share of its start",
            seen.times,
            seen.share,
        )
    ]
    if one.basin:
        bound = np.exp(-one.basin.rate * seen.times)
        curves.append(Curve(f"bound certified by {claim}", seen.times, bound, certified=True))
    return replace(recorder.trajectory(None), curves=tuple(curves), compares_runs=True)
