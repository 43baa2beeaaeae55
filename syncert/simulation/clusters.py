"""How far apart the cells of each cluster are in runs of any kind, and starts that pull them apart."""

from collections.abc import Iterable, Iterator, Sequence
from dataclasses import dataclass

import numpy as np

from syncert.claims.cluster_conclusions import ClusterAgreement
from syncert.claims.conclusion import Property
from syncert.network.clusters import Clustering
from syncert.simulation.contract import Promise
from syncert.types import Floats, Indices, Json, Mask

OF_CLUSTERS = (Property.CLUSTER_SYNC, Property.NEAR_CLUSTER_SYNC)
_MOST_DRAWN, _MOST_TRACES, _MOST_NAMED = 4, 12, 3


def cluster_promise(promises: Iterable[Promise]) -> ClusterAgreement | None:
    """What is certified of clusters, if anything."""
    return next((p.conclusion for p in promises if isinstance(p.conclusion, ClusterAgreement)), None)


def worth_showing(shown: ClusterAgreement, promises: Iterable[Promise]) -> bool:
    """Whether it says more than silence does, or the synchrony of all cells that another claim proves."""
    others = (p.conclusion for p in promises if p.conclusion is not shown)
    return not shown.trivial and not any(other.shows(Property.FULL_SYNC, 0) for other in others)


def cluster_name(labels: Sequence[str], cells: Indices) -> str:
    first, second = (
        name if len(name) <= 20 else f"{name[:19]}…" for name in (labels[cells[0]], labels[cells[1]])
    )
    return f"{first}, {second}" if len(cells) == 2 else f"{first} and {len(cells) - 1:,} more"


def agreeing(shown: ClusterAgreement, labels: Sequence[str]) -> str:
    """To stand beside a sentence that says the network as a whole does not synchronize."""
    told = shown.ranking[shown.informative[shown.ranking]]
    named = [cluster_name(labels, np.flatnonzero(shown.clusters.labels == c)) for c in told[:_MOST_NAMED]]
    which = "one cluster" if len(told) == 1 else f"each of {len(told):,} clusters"
    who = f"the cells of {which} ({'; '.join(named + ['…'] * (len(told) > _MOST_NAMED))})"
    who = "all cells" if len(shown.clusters.sizes) == 1 else who
    how = "end within a spread" if shown.spreads[shown.informative].any() else "agree"
    return f"{who} are proven to {'fall silent' if shown.trivial else how}"


def splits(clusters: Clustering) -> Iterator[tuple[str, Mask]]:
    """Named ways to choose some cells of every cluster, but not all."""
    rank = clusters.order.argsort() - (clusters.sizes.cumsum() - clusters.sizes)[clusters.labels]
    yield "every other cell of each cluster", rank % 2 == 0
    if clusters.sizes.max() > 2:
        yield "the last cell of each cluster", rank == clusters.sizes[clusters.labels] - 1
    if clusters.count > 1:
        # Clusters that inhibit each other part fastest in opposite senses.
        yield "cells of each cluster in turn", (rank + clusters.labels) % 2 == 1


def gaps(clusters: Clustering, values: Floats) -> Floats:
    """The greatest difference within each cluster of two or more. The cells lie along axis 1."""
    ranges = clusters.reduce(np.maximum, values, axis=1) - clusters.reduce(np.minimum, values, axis=1)
    return ranges[:, : clusters.count]


@dataclass(frozen=True, eq=False)
class ClusterRuns:
    """Runs as seen cluster by cluster, beside what is proven of them."""

    shown: ClusterAgreement
    measured: Floats
    """For each cluster, the greatest difference between two of its cells late in any run."""
    drawn: Indices
    """The few clusters that are followed through time."""
    times: Floats
    traces: tuple[Floats, ...]
    """For each of those, some of its cells in one run, by time and cell."""
    gaps: Floats
    """By time and drawn cluster, at its worst over the runs."""

    def to_json(self, labels: tuple[str, ...]) -> list[Json]:
        rows = zip(self.shown.clusters.names(labels), self.shown.spreads, self.measured, strict=True)
        return [
            {"cells": cells, "spread": float(spread), "measured": float(seen) if np.isfinite(seen) else None}
            for cells, spread, seen in rows
        ]


class GapMeter:
    """Collects `ClusterRuns` from values by time, cell and run."""

    def __init__(self, shown: ClusterAgreement) -> None:
        self.shown, clusters = shown, shown.clusters
        self.measured = np.zeros(clusters.count)
        self._drawn = shown.ranking[:_MOST_DRAWN]
        self._members = [np.flatnonzero(clusters.labels == c) for c in self._drawn]
        self._run: int | None = None
        self._times: list[Floats] = []
        self._traces: list[list[Floats]] = []
        self._gaps: list[Floats] = []

    def measure(self, values: Floats, *, afresh: bool = False) -> None:
        """Count these times as late ones; with `afresh`, as the only ones."""
        seen = gaps(self.shown.clusters, values).max(axis=(0, 2), initial=0)
        self.measured = seen if afresh else np.maximum(self.measured, seen)

    def follow(self, times: Floats, values: Floats) -> None:
        """Keep these times for a plot. The traces are of the run that starts furthest apart."""
        apart = np.array([np.ptp(values[:, cells], axis=1) for cells in self._members])
        if self._run is None:
            self._run = int(apart[:, 0].sum(axis=0).argmax())
        self._times.append(times)
        self._traces.append([values[:, cells[:_MOST_TRACES], self._run] for cells in self._members])
        self._gaps.append(apart.max(axis=2).T)

    def runs(self) -> ClusterRuns:
        traces = tuple(map(np.concatenate, zip(*self._traces, strict=True)))
        times, apart = np.concatenate(self._times), np.concatenate(self._gaps)
        return ClusterRuns(self.shown, self.measured, self._drawn, times, traces, apart)
