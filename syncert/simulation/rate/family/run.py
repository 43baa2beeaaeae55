"""A run of a family's centre, beside one of each member that is drawn."""

from collections import Counter
from collections.abc import Sequence
from dataclasses import replace

import numpy as np

from syncert.models.rate.family import RateFamily
from syncert.simulation.contract import Options
from syncert.simulation.rate.family.members import Member, counted, drifting, members
from syncert.simulation.rate.rhythm import system_of, usual_duration
from syncert.simulation.rate.run import run_at, times_for
from syncert.simulation.rate.trajectory import FamilyRuns, RateTrajectory
from syncert.types import Floats, Json


def simulate(family: RateFamily, options: Options) -> RateTrajectory:
    chosen = [*members(family, options.seed), *drifting(family, options.seed)]
    # One seed gives each member the same random start and the same noise.
    rngs = [np.random.default_rng(options.seed) for _ in chosen]
    systems = [
        system_of(member.model, rng, options.input_noise, member.drift)
        for member, rng in zip(chosen, rngs, strict=True)
    ]
    fixed = (system for system in systems if not system.drift)
    times = times_for(max(fixed, key=usual_duration), options)
    centre = run_at(times, systems[0], rngs[0], replace(options, progress=options.reporter(0, len(chosen))))
    plain = replace(options, starts=1, promises=(), group_by=None)
    entries, means = [], []
    least, greatest = centre.values[0].copy(), centre.values[0].copy()
    for k, member in enumerate(chosen):
        own = replace(plain, progress=options.reporter(k, len(chosen)))
        run = run_at(times, systems[k], rngs[k], own) if k else centre
        entries.append(member.to_json(family) | _ending(run))
        means.append(_at(centre.times, run, run.mean[:, None])[:, 0])
        if not member.drift:
            S = _at(centre.times, run, run.values[0])
            least, greatest = np.minimum(least, S), np.maximum(greatest, S)
    runs = FamilyRuns(_summary(chosen, entries), tuple(entries), np.column_stack(means), least, greatest)
    measures = centre.measures and replace(centre.measures, member=chosen[0].name)
    return replace(centre, member=chosen[0].name, family=runs, measures=measures)


def _ending(run: RateTrajectory) -> Json:
    measures = run.measures and run.measures.to_json()
    return {"stopped": run.stopped, "silent_cells": run.silent, "measures": measures}


def _at(times: Floats, run: RateTrajectory, values: Floats) -> Floats:
    """`values` of the run, at `times`. A run that stopped has a last time of its own, and then none."""
    shared = min(len(times), len(run.times))
    kept = np.flatnonzero(times[:shared] == run.times[:shared])
    found = np.full((len(times), values.shape[1]), np.nan)
    found[kept] = values[kept]
    return found


def _summary(chosen: Sequence[Member], entries: Sequence[Json]) -> str:
    if not chosen[1:]:
        return "No other member was run."
    endings = Counter(
        entry["measures"]["ending"] if entry["measures"] else "not measured"
        for entry in entries
        if entry["sort"] != "drift"
    )
    told = ", ".join(f"{ending} in {count}" for ending, count in endings.most_common())
    return f"Also ran {counted(chosen[1:])}. How the runs with fixed weights end: {told}."
