"""The conclusion that the cells of each cluster agree, exactly or nearly."""

from collections.abc import Sequence
from dataclasses import KW_ONLY, dataclass

import numpy as np

from syncert.claims.conclusion import Conclusion, Property
from syncert.frozen import Frozen
from syncert.network.clusters import Clustering
from syncert.types import Floats, Indices, Json, Mask


@dataclass(frozen=True, eq=False)
class ClusterAgreement(Conclusion):
    """In the limit, no two cells of a cluster differ by more than its spread."""

    clusters: Clustering
    spreads: Floats
    """One for each cluster of two or more cells; 0 where they approach each other."""
    _: KW_ONLY
    levels: tuple[Floats, Floats] | None = None
    """For each such cluster, bounds between which its cells end up; None if they are not proven bounded."""
    sweeps: int = 0
    """How many sweeps of the envelope the levels took."""

    @property
    def spread(self) -> float:
        return float(self.spreads.max(initial=0))

    @property
    def informative(self) -> Mask:
        """The clusters whose spread says more than their levels do."""
        widths = np.inf if self.levels is None else self.levels[1] - self.levels[0]
        return np.asarray((self.spreads == 0) | (self.spreads < widths))

    @property
    def heights(self) -> Floats:
        """The greatest size that each cluster's cells can end up with."""
        return np.full(len(self.spreads), np.inf) if self.levels is None else np.abs(self.levels).max(axis=0)

    @property
    def trivial(self) -> bool:
        return not self.heights[self.informative].any()

    @property
    def ranking(self) -> Indices:
        """The clusters, with those that are active and informative first; then the large and the high."""
        sizes, heights = self.clusters.sizes[: self.clusters.count], self.heights
        return np.lexsort((-heights, -sizes, ~self.informative, heights == 0))

    def shows(self, wanted: Property, tolerance: float) -> bool:
        exact = [Property.CLUSTER_SYNC]
        near = [Property.NEAR_CLUSTER_SYNC]
        if len(self.clusters.sizes) == 1:
            exact += [Property.FULL_SYNC, Property.PARTIAL_SYNC, Property.LOCAL_SYNC]
            near += [Property.NEAR_SYNC]
        return (wanted in exact and not self.spread) or (wanted in near and self.spread <= tolerance)

    def to_json(self, labels: Sequence[str]) -> Json:
        levels = [None] * len(self.spreads) if self.levels is None else np.column_stack(self.levels).tolist()
        rows = zip(self.clusters.names(labels), self.spreads.tolist(), levels, strict=True)
        listed = [{"cells": cells, "spread": spread, "level": level} for cells, spread, level in rows]
        return super().to_json(labels) | {"clusters": listed, "spread": self.spread}


@dataclass(frozen=True, eq=False)
class SpreadLaw(Frozen):
    """How the spread of `hr-clusters` depends on σ, in that claim's symbols."""

    connectivity: float
    """γ/σ."""
    forcing: tuple[float, float]
    """F₀ and F₁, with F ≤ F₀ + σ·F₁."""
    drain: float
    """γ − η′."""
    lyapunov: tuple[float, float] | None
    """γ − η, and ε."""

    def least_sigma(self, spread: float) -> float | None:
        """The least σ at which these bounds give `spread`, in floating point; None if no σ does."""
        (F_0, F_1), slope, radius, found = self.forcing, self.connectivity, spread / 2**0.5, []
        if slope * radius > F_1:
            found.append((self.drain * radius + F_0) / (slope * radius - F_1))
        if self.lyapunov:
            # The lesser root of (F₀ + σF₁)² = 4ε·radius²·η.
            room = 4 * self.lyapunov[1] * radius * radius
            b, c = room * slope - 2 * F_0 * F_1, F_0 * F_0 + room * self.lyapunov[0]
            if b > 0 and (discriminant := b * b - 4 * F_1 * F_1 * c) >= 0:
                found.append(2 * c / (b + discriminant**0.5))
        return min((sigma * (1 + 1e-9) for sigma in found if sigma < 1e300), default=None)


@dataclass(frozen=True, eq=False)
class NeuronClusters(ClusterAgreement):
    """The same of Hindmarsh–Rose neurons, where the spreads and levels are those of x."""

    law: SpreadLaw | None
