"""The gap junctions and synapses of a Hindmarsh–Rose network, as the deviations within clusters feel them."""

from collections.abc import Iterator
from dataclasses import dataclass
from fractions import Fraction
from functools import cached_property

import numpy as np

from syncert.claims.hindmarsh_rose.coupling import require_moderate
from syncert.errors import Undecided
from syncert.frozen import Frozen
from syncert.models.hindmarsh_rose import HindmarshRoseModel, by_row_sums, laplacian
from syncert.network import Weights
from syncert.network.clusters import Clustering
from syncert.network.decimals import exact
from syncert.network.equitable import exact_totals, nearly_equitable
from syncert.proofs import blocks
from syncert.proofs.ball import Ball, refuse_too_large
from syncert.proofs.definite import definite
from syncert.proofs.intervals import above, ball
from syncert.proofs.proof import Proof, number, require, vector
from syncert.proofs.real import Real
from syncert.proofs.real import above as upper_end
from syncert.proofs.real import below as lower_end

Totals = dict[int, Fraction]
"""What one cell receives from each cluster."""

_LARGEST_SCALE = 1e50
"""With moderate weights and constants, neither κ′ nor F can then overflow."""


def auto_clusters(model: HindmarshRoseModel) -> Clustering:
    """The coarsest partition that is equitable, to within rounding, for G and each type of synapse."""
    gaps = laplacian(model.network.gaps.csr)
    gaps.eliminate_zeros()
    matrices, synapses = [Weights(gaps)] * bool(model.sigma), model.network.synapses
    if model.chemical:
        synapses = Weights(by_row_sums(synapses.csr)) if model.normalise_inputs else synapses
        matrices += [synapses.excitation, synapses.inhibition]
    return nearly_equitable(matrices, Clustering.of(np.zeros(len(model.network))))


@dataclass(frozen=True, eq=False)
class ClusterCoupling(Frozen):
    model: HindmarshRoseModel
    clusters: Clustering

    def __post_init__(self) -> None:
        for W in (self.model.network.gaps, *self._types):
            require_moderate(W)
        if self.model.network.scale > _LARGEST_SCALE:
            raise Undecided(f"the scale should be at most {_LARGEST_SCALE:g}; change the units")

    @property
    def _types(self) -> list[Weights]:
        """C_t before it is normalised and scaled, for each type of synapse that acts."""
        synapses = self.model.network.synapses
        return [W for W in (synapses.excitation, synapses.inhibition) if W.edges and self.model.chemical]

    @property
    def reversals(self) -> list[float]:
        model, excitation = self.model, self.model.network.synapses.excitation
        return [model.neuron.v if W is excitation else float(model.v_inhibitory or 0) for W in self._types]

    @cached_property
    def _rows(self) -> Real:
        """The factor on each row of the synapses: the scale, over its total if inputs are normalised."""
        synapses, scale = self.model.network.synapses, Real.of(self.model.network.scale)
        if not self.model.normalise_inputs:
            return scale.broadcast(len(synapses))
        totals = synapses.magnitude @ Real.of(np.ones(len(synapses)))
        return totals.where(synapses.row_lengths > 0, 1).reciprocal() * scale

    def _projection(self) -> Ball:
        """Π, on the cells that are not alone."""
        labels = self.clusters.labels[self.clusters.grouped]
        refuse_too_large(len(labels))
        sizes = Real.of(self.clusters.sizes[labels].astype(float))
        return Ball.of(np.eye(len(labels))) - Ball.of(1.0 * (labels[:, None] == labels)).scaled(
            sizes.reciprocal()
        )

    def gap_matrix(self) -> tuple[Ball, Ball]:
        """−ΠGΠ and Π, on those cells."""
        network, cells, Pi = self.model.network, self.clusters.grouped, self._projection()
        degrees = network.gaps @ Real.of(np.ones(len(network)))
        L = (Ball.diagonal(degrees[cells]) - Ball.weights(network.gaps.among(cells))).scaled(network.scale)
        return Pi @ L @ Pi, Pi

    def synapse_matrix(self, t: int) -> Ball:
        """ΠC_t on those cells. A cell that is alone equals its cluster's mean, so it needs no column."""
        cells = self.clusters.grouped
        return self._projection() @ Ball.weights(self._types[t].among(cells)).scaled(self._rows[cells])

    def connectivity(self, proof: Proof) -> tuple[float, float]:
        """Bounds on the least eigenvalue of −G on the range of Π."""
        network, bound = self.model.network, number(proof, "bound")
        require(bound >= 0, "the bound on the connectivity should not be negative")
        if bound:
            L, Pi = self.gap_matrix()
            # On the other vectors, which are constant on each cluster, this matrix is bound·I.
            slack = L + (Ball.of(np.eye(len(L))) - Pi - Pi).scaled(bound)
            require(definite(slack), "the bound on the connectivity does not hold, or is too tight to check")
        u, length = self._direction(proof)
        ends = network.gaps.rows(), network.gaps.csr.indices
        steps = abs(u[ends[0]] - u[ends[1]])
        energy = (steps * steps * network.gaps.csr.data).total() * network.scale / 2
        return bound, 0.0 if len(ends[0]) <= 50_000 and not steps.nonzero().any() else _finite(
            upper_end(energy / length)
        )

    def norm(self, t: int, proof: Proof) -> tuple[float, float]:
        """Bounds on ‖ΠC_t‖₂."""
        bound, X, cells = number(proof, "bound"), self.synapse_matrix(t), self.clusters.grouped
        slack = Ball.diagonal((Real.of(bound) * bound).broadcast(len(X))) - X.T @ X
        require(bound >= 0 and definite(slack, strict=False), "the bound on the synapses' norm does not hold")
        y = vector(proof, "vector", len(cells)).where(cells, 0)
        length = (abs(y) * abs(y)).total()
        require(length.lo[0] > 1e-6, "a vector in the proof is too short")
        image = blocks.centred(self.clusters, (self._types[t] @ y) * self._rows)
        return max(
            0.0, lower_end((blocks.squared_norms(self.clusters, image).total() / length).sqrt())
        ), bound

    def _direction(self, proof: Proof) -> tuple[Real, Real]:
        u = blocks.centred(self.clusters, vector(proof, "vector", len(self.model.network)))
        length = (abs(u) * abs(u)).total()
        require(length.lo[0] > 1e-6, "a vector in the proof is too nearly constant on each cluster")
        return u, length

    @property
    def imbalances(self) -> tuple[list[float], float]:
        """Bounds on ‖ΠC_t·H·p‖ for each type and on ‖ΠG·H·m‖, over 0 ≤ p ≤ 1 and |m| ≤ 1, row by row.

        They are summed in fractions, so they are 0 exactly if the partition is equitable.
        """
        network, clusters = self.model.network, self.clusters
        cells = clusters.order[: np.count_nonzero(clusters.grouped)]
        synaptic = []
        for W in self._types:
            rows = zip(exact_totals(W, clusters, cells), map(self._rows.exact, cells.tolist()), strict=True)
            deviations = self._deviations([{d: x * factor for d, x in row} for row, factor in rows])
            # Over 0 ≤ p ≤ 1, a row reaches the sum of its positive entries or of its negative ones.
            reach = (sum(map(abs, row), abs(sum(row, Fraction()))) / 2 for row in deviations)
            synaptic.append(_length(reach))
        gaps = [dict(row) for row in exact_totals(network.gaps, clusters, cells)]
        for row, own in zip(gaps, clusters.labels[cells].tolist(), strict=True):
            row[own] = row.get(own, Fraction()) - sum(row.values())
        scale = exact(network.scale)
        return synaptic, _length(scale * sum(map(abs, row)) for row in self._deviations(gaps))

    def _deviations(self, rows: list[Totals]) -> Iterator[list[Fraction]]:
        """Each row, in the order of the clusters, less the mean row of its cluster."""
        start = 0
        for size in self.clusters.sizes[: self.clusters.count].tolist():
            members, start = rows[start : start + size], start + size
            means = {
                d: sum(row.get(d, Fraction()) for row in members) / Fraction(size)
                for d in set().union(*members)
            }
            yield from ([row.get(d, Fraction()) - mean for d, mean in means.items()] for row in members)


def _length(entries: Iterator[Fraction]) -> float:
    return above(ball(sum((x * x for x in entries), Fraction())).sqrt())


def _finite(value: float) -> float:
    if not np.isfinite(value):
        raise Undecided("the connectivity of the gap junctions overflows")
    return value
