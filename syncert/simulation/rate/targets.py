"""The sets that runs must approach if a conclusion is true, and the distance of a run from each."""

from abc import ABC, abstractmethod
from collections.abc import Iterator
from dataclasses import dataclass

import numpy as np

from syncert.claims import conclusion
from syncert.claims.cluster_conclusions import ClusterAgreement
from syncert.claims.conclusion import Limit, Property
from syncert.claims.rate.settling import Settling
from syncert.integrators.rate import System
from syncert.network import Network
from syncert.network.clusters import Clustering
from syncert.simulation.clusters import OF_CLUSTERS
from syncert.simulation.contract import Promise
from syncert.simulation.rate.runs import Window
from syncert.simulation.rate.starts import Starts, state_along
from syncert.types import Floats, Mask

CLOSE = 1e-6
"""A cell has arrived when it is this near, as a share of its greatest size."""
_QUIET = 1e-3
"""A cluster is judged at its present size, but at no less than this share of its greatest."""


class Target(ABC):
    failure: str
    """What a cell does that does not arrive. It takes the distance."""

    @abstractmethod
    def nearest(self, S: Floats) -> Floats:
        """The nearest point of the target. S is by time, cell and run, and the result broadcasts to it."""

    def distance(self, window: Window) -> Floats:
        """The greatest distance in the window, by cell and run."""
        return np.asarray(np.abs(window.S - self.nearest(window.S)).max(axis=0))

    def scale(self, window: Window) -> Floats:
        """The size that a distance is compared with, by cell and run."""
        return window.peak

    def relative_distance(self, window: Window) -> Floats:
        return self.distance(window) / self.scale(window)


@dataclass(frozen=True, eq=False)
class Box(Target):
    """Each cell lies between its `lo` and `hi`."""

    lo: Floats
    hi: Floats
    failure: str = "stays {} outside its interval"

    @classmethod
    def silence(cls, cells: Mask) -> "Box":
        free = np.where(cells, 0.0, np.inf)[:, None]
        return cls(-free, free, "stays active, at up to {}")

    def nearest(self, S: Floats) -> Floats:
        return np.clip(S, self.lo, self.hi)

    def distance(self, window: Window) -> Floats:
        return np.maximum(np.maximum(window.hi - self.hi, self.lo - window.lo), 0)


@dataclass(frozen=True, eq=False)
class Agreement(Target):
    """No two of the cells differ by more than `spread`."""

    cells: Mask
    spread: float = 0.0
    failure = "stays up to {} too far from the middle of the cells"

    def nearest(self, S: Floats) -> Floats:
        among = S[:, self.cells]
        middle = (among.min(axis=1, keepdims=True) + among.max(axis=1, keepdims=True)) / 2
        within = np.clip(S, middle - self.spread / 2, middle + self.spread / 2)
        return np.where(self.cells[:, None], within, S)

    def scale(self, window: Window) -> Floats:
        return np.where(self.cells[:, None], window.peak[self.cells].max(axis=0), window.peak)


@dataclass(frozen=True, eq=False)
class WithinClusters(Target):
    """No two cells of a cluster differ by more than its spread. Each cluster is judged at its own level."""

    clusters: Clustering
    spreads: Floats | float = 0.0
    fading: bool = False
    """The clusters are proven silent, and so have no level of their own."""
    failure = "stays up to {} too far from the middle of its cluster"

    def nearest(self, S: Floats) -> Floats:
        clusters = self.clusters
        room = np.zeros(len(clusters.sizes))
        room[: clusters.count] = self.spreads / 2
        middle = (clusters.reduce(np.minimum, S, axis=1) + clusters.reduce(np.maximum, S, axis=1)) / 2
        return np.clip(
            S, (middle - room[:, None])[:, clusters.labels], (middle + room[:, None])[:, clusters.labels]
        )

    def scale(self, window: Window) -> Floats:
        # The peak is set by the strongest input anywhere, which would hide a quiet cluster that stays apart.
        own = window.peak if self.fading else np.maximum(window.size, _QUIET * window.peak)
        return self.clusters.reduce(np.maximum, own)[self.clusters.labels]


@dataclass(frozen=True, eq=False)
class Rest(Target):
    """The cells are constant in time, at any level."""

    cells: Mask
    failure = "keeps swinging by {}"

    def nearest(self, S: Floats) -> Floats:
        return np.where(self.cells[:, None], (S.min(axis=0) + S.max(axis=0)) / 2, S)

    def distance(self, window: Window) -> Floats:
        return (window.hi - window.lo) / 2 * self.cells[:, None]


@dataclass(frozen=True, eq=False)
class SamePath(Target):
    """All runs coincide with the one numbered `run`, whatever their start."""

    run: int
    failure = "stays up to {} from its path in another run"

    @classmethod
    def of(cls, starts: Starts) -> "SamePath":
        """Compare with the run from 0, since a replay must not push it off an unstable equilibrium."""
        return cls(int(np.abs(starts.state[0]).max(axis=0).argmin()))

    def nearest(self, S: Floats) -> Floats:
        return S[:, :, [self.run]]

    def scale(self, window: Window) -> Floats:
        return np.maximum(window.peak, window.peak[:, [self.run]])


@dataclass(frozen=True, eq=False)
class SameRest(SamePath):
    """All runs come to rest where the one numbered `run` does."""

    failure = "stays up to {} from where another run rests"

    def nearest(self, S: Floats) -> Floats:
        path = S[:, :, [self.run]]
        return np.asarray((path.min(axis=0) + path.max(axis=0)) / 2)


def targets_of(promise: Promise, system: System, starts: Starts) -> Iterator[Target]:
    """The targets that the runs must all reach if the promise is true."""
    shown = promise.conclusion
    match shown:
        case Settling():
            yield SamePath.of(starts)
            yield SamePath(len(starts) - 1)  # a random run, since the one from 0 may rest on a saddle
            if shown.at_rest:
                yield Rest(np.ones(system.n, bool))
            if isinstance(shown, conclusion.Box):
                yield Box(shown.interval[0][:, None], shown.interval[1][:, None])
        case conclusion.Box(interval=(lo, hi)):
            yield Box(lo[:, None], hi[:, None])
        case conclusion.Silence():
            yield Box.silence(shown.cells)
        case conclusion.Agreement():
            if shown.limit is Limit.CONSTANT:
                yield Rest(shown.cells)
            yield Agreement(shown.cells)
        case conclusion.NearAgreement():
            yield Agreement(shown.cells, shown.spread)
        case ClusterAgreement():
            yield WithinClusters(shown.clusters, shown.spreads, shown.trivial)
        case conclusion.Entrainment():
            # Where nothing varies in time, a run and the same run later are two runs, so both must rest.
            if system.autonomous:
                yield Rest(np.ones(system.n, bool))
            yield SamePath.of(starts)
        case conclusion.Continuum():
            yield Rest(np.ones(system.n, bool))
            yield from _equilibrium(state_along(system, shown.state), starts)


def target_of(
    wanted: Property, network: Network, starts: Starts, clusters: Clustering | None
) -> Target | None:
    """The target of a property, or None if it concerns no cell. A single cell must fall silent."""
    parts, everyone = network.partition, np.ones(len(network), bool)
    if wanted is Property.ENTRAINMENT:
        return SamePath.of(starts)
    if wanted is Property.GLOBAL_STABILITY:
        return SameRest.of(starts)
    if wanted in OF_CLUSTERS:
        return WithinClusters(clusters) if clusters and clusters.count else None
    cells = {
        Property.FULL_SYNC: everyone,
        Property.NEAR_SYNC: everyone,
        Property.PARTIAL_SYNC: parts.core,
        Property.EXCITATORY_SILENCE: parts.E,
    }.get(wanted, ~everyone)
    if not cells.any():
        return None
    return (
        Box.silence(cells) if wanted is Property.EXCITATORY_SILENCE or cells.sum() == 1 else Agreement(cells)
    )


def _equilibrium(S: Floats | None, starts: Starts) -> Iterator[Target]:
    """The run that starts on the line of equilibria must not leave its place."""
    if S is not None:
        free = np.where((starts.state[0] == S[:, None]).all(axis=0), 0.0, np.inf)
        yield Box(S[:, None] - free, S[:, None] + free, "moves {} away from a supposed equilibrium")
