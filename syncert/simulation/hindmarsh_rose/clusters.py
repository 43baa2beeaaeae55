"""Whether the neurons of each cluster end within their spread, from a start that pulls them apart."""

from dataclasses import replace

import numpy as np

from syncert.analysis.hindmarsh_rose.scales import bounding_neuron, default_duration
from syncert.claims.cluster_conclusions import ClusterAgreement
from syncert.claims.hindmarsh_rose.bounded import Box
from syncert.figures import at_most
from syncert.simulation.clusters import ClusterRuns, GapMeter, splits
from syncert.simulation.contract import Outcome
from syncert.simulation.hindmarsh_rose.run import SYNC_SPREAD, Run, Runner, random_start
from syncert.types import Floats

_FOLLOWED = 40_000
"""About how many times are kept for a plot."""
_LONGER = 4


def watched(
    runner: Runner, shown: ClusterAgreement, start: Floats, duration: float, samples: int = 2
) -> tuple[Run, ClusterRuns]:
    """A run, with the gaps in x over its last third."""
    meter = GapMeter(shown)

    def watch(times: Floats, x: Floats) -> None:
        if runner.watch:
            runner.watch(times, x)
        meter.measure(x[3 * times >= 2 * duration, :, None])
        stride = 1 + int(len(times) * duration / (_FOLLOWED * (np.ptp(times) or duration)))
        meter.follow(times[::stride], x[::stride, :, None])

    return replace(runner, watch=watch)(start, duration, samples), meter.runs()


def pulled_apart(
    runner: Runner, shown: ClusterAgreement, rng: np.random.Generator, duration: float | None = None
) -> tuple[Outcome, str, ClusterRuns]:
    """The spread holds only in the limit, so a breach counts if it persists, with a finer step too."""
    model = runner.model
    usual, start = default_duration(model.neuron), random_start(model, rng)
    side, radius = np.where(next(splits(shown.clusters))[1], 1, -1), Box(bounding_neuron(model)).radius
    # z is the slowest to forget, so it is split too.
    start[0] = (start[0] + side * radius) / 2
    start[2] -= side * model.neuron.b * radius / 4
    run, first = watched(runner, shown, start, duration or usual)
    limits, seen = shown.spreads + SYNC_SPREAD, first.measured
    finer = replace(runner, step=runner.step and runner.step / 4, refinement=4)
    breached = seen > limits
    for again, span in () if duration else ((runner, _LONGER * usual), (finer, usual)):
        if not breached.any():
            break
        run, later = watched(again, shown, run.end, span)
        breached &= (later.measured > limits) & (later.measured > seen / 2)
        seen = later.measured
    runs = replace(first, measured=seen)
    if (seen <= limits).all():
        how = f"ended within {at_most(shown.spread)} in x" if shown.spread else "came back together"
        return Outcome.CONFIRMED, f"the cells of each cluster, pulled apart, {how}", runs
    if duration or not breached.any():
        return Outcome.UNDECIDED, "the cells of a cluster, pulled apart, had not yet closed in", runs
    worst = int(np.argmax(seen * breached))
    cell = model.network.labels[shown.clusters.first[worst]]
    return Outcome.CONTRADICTED, f"the cluster of cell {cell} stayed up to {seen[worst]:.3g} apart in x", runs
