"""Bounds on the blocks of a matrix between clusters, in a few passes over its edges.

H is the indicator matrix of the clusters, and Π = I − H(HᵀH)⁻¹Hᵀ subtracts from each cell its cluster's mean.
A sum of m rounded terms errs by less than (m + 2)·EPSILON times the sum of their sizes, in any order.
"""

from dataclasses import dataclass

import numpy as np
from scipy import sparse

from syncert.errors import Undecided
from syncert.network import Weights
from syncert.network.clusters import Clustering, remembered
from syncert.proofs.ball import Ball, refuse_too_large
from syncert.proofs.real import Real
from syncert.proofs.rounding import EPSILON, TINY, quiet
from syncert.types import Floats, Indices, Sparse

_MODERATE = 1e100
"""Between this and its reciprocal, no square of a weight or sum of them leaves the range of floats."""


def cluster_sums(clusters: Clustering, x: Real) -> Real:
    """Hᵀx."""
    n = len(x)
    gather = sparse.csr_array((np.ones(n), (clusters.labels, np.arange(n))), (n, n))
    return (Weights(gather) @ x)[np.arange(len(clusters.sizes))]


def cluster_means(clusters: Clustering, x: Real) -> Real:
    """Each cell's cluster's mean."""
    return (cluster_sums(clusters, x) / Real.of(clusters.sizes.astype(float)))[clusters.labels]


def centred(clusters: Clustering, x: Real) -> Real:
    """Πx."""
    return (x - cluster_means(clusters, x)).where(clusters.grouped, 0)


def squared_norms(clusters: Clustering, x: Real) -> Real:
    """‖x_c‖², for each cluster c of two or more cells."""
    return cluster_sums(clusters, abs(x) * abs(x))[np.arange(clusters.count)]


def centred_matrix(W: Weights, clusters: Clustering, rows: Indices, columns: Indices) -> Ball:
    """(ΠWΠ)[rows, columns], where each is a union of clusters."""
    refuse_too_large(max(len(rows), len(columns)))
    X = Ball.of(W.csr[rows][:, columns].toarray())
    for cells in (rows, columns):
        labels = clusters.labels[cells]
        H = Ball.of(1.0 * (labels[:, None] == np.unique(labels)))
        X = (X - (H @ (H.T @ X)).scaled(Real.of(clusters.sizes[labels].astype(float)).reciprocal())).T
    return X


@dataclass(frozen=True, eq=False)
class _Strips:
    """The entries of a matrix by strip, which is one row's part of one block, and the strips by block."""

    entries: Indices
    """Where each strip starts among the entries."""
    by_block: Indices
    """The strips, in the order of their blocks: by column and then by row."""
    blocks: Indices
    """Where each block starts among those."""
    rows: Indices
    """The row of each strip, in that order."""
    indptr: Indices
    """Where each column of blocks starts among the blocks."""

    @classmethod
    def of(cls, A: Sparse, row_labels: Indices, column_labels: Indices) -> "_Strips":
        """A has sorted indices, and its rows and columns are in the order of their labels."""
        columns = column_labels.astype(np.int32).take(A.indices)
        entries, indptr = _runs(columns, A.indptr)
        shape = len(row_labels), column_labels[-1] + 1
        strips = sparse.csr_array(
            (np.arange(len(entries), dtype=indptr.dtype), columns[entries], indptr), shape
        )
        by_column = strips.tocsc()
        blocks, indptr = _runs(row_labels.astype(np.int32).take(by_column.indices), by_column.indptr)
        return cls(entries, by_column.data, blocks, by_column.indices, indptr)

    def sums(self, values: Floats) -> Floats:
        """Each strip's sum, in the order of the blocks."""
        return np.asarray(np.add.reduceat(values, self.entries).take(self.by_block))

    def over_blocks(self, strips: Floats, combine: np.ufunc = np.add) -> Floats:
        return np.asarray(combine.reduceat(strips, self.blocks))


def _runs(values: Indices, indptr: Indices) -> tuple[Indices, Indices]:
    """Where a run of equal values starts within the rows of a sparse matrix, and where each row's runs do."""
    starts = np.ones(len(values) + 1, bool)
    starts[1:-1] = values[1:] != values[:-1]
    starts[indptr] = True
    places = np.flatnonzero(starts[:-1])
    return places, places.searchsorted(indptr).astype(indptr.dtype)


def _by_cluster(W: Weights, rows: Indices, columns: Indices) -> Sparse:
    """W[rows, columns] in CSC form, with sorted indices."""
    A = W.csr[rows].tocsc()[:, columns]
    sizes = np.abs(A.data)
    if not 1 / _MODERATE < sizes.min(initial=1) <= sizes.max(initial=1) < _MODERATE:
        raise Undecided("the weights between clusters are too large or too small; change their units")
    return A


@remembered
def block_norms(W: Weights, clusters: Clustering) -> Weights:
    """A bound on ‖Π_c·W_cd·Π_d‖₂ for all clusters c and d of two or more cells.

    It is the lesser of √(‖W_cd‖₁‖W_cd‖∞) and the centred block's Frobenius norm, which is exact for pairs:

        ‖Π_c·X·Π_d‖² = ‖X‖² − ‖Xe‖²/n_d − ‖Xᵀe‖²/n_c + (eᵀXe)²/(n_c·n_d).
    """
    k, cells = clusters.count, clusters.order[: np.count_nonzero(clusters.grouped)]
    labels, transposed = clusters.labels[cells], _by_cluster(W, cells, cells).T
    if not transposed.nnz:
        return Weights(sparse.csr_array((k, k)))
    # The strips of the transpose are parts of columns, and its blocks come row by row of the result.
    strips = _Strips.of(transposed, labels, labels)
    indptr, d = strips.indptr, labels.take(strips.rows.take(strips.blocks))
    n_c, n_d = np.repeat(clusters.sizes[:k], np.diff(indptr)).astype(float), clusters.sizes.take(d)
    sums, square = strips.sums(transposed.data), strips.over_blocks(strips.sums(transposed.data**2))
    frobenius = square - strips.over_blocks(sums**2) / n_c + strips.over_blocks(sums) ** 2 / (n_c * n_d)
    one_norm = strips.over_blocks(strips.sums(np.abs(transposed.data)), np.maximum)

    A = transposed.T.tocsr()
    strips = _Strips.of(A, labels, labels)
    by_row = (
        sparse.csc_array(
            (
                np.arange(len(d), dtype=indptr.dtype),
                labels.take(strips.rows.take(strips.blocks)),
                strips.indptr,
            ),
            (k, k),
        )
        .tocsr()
        .data
    )
    frobenius -= strips.over_blocks(strips.sums(A.data) ** 2).take(by_row) / n_d
    product = one_norm * strips.over_blocks(strips.sums(np.abs(A.data)), np.maximum).take(by_row)

    # Each of the four terms is at most ‖X‖², and so is what it would be with the signs taken off.
    error = 8 * (n_c + n_d + 8) * EPSILON
    bounds = np.sqrt(np.minimum(np.maximum(frobenius, 0) + error * square, product)) * (1 + error)
    return Weights(sparse.csr_array((bounds, d.astype(indptr.dtype), indptr), (k, k)))


@quiet
def imbalance(W: Weights, clusters: Clustering, radii: Floats) -> Floats:
    """For each cell, a bound on abs(ΠWH)·radii, for radii ≥ 0 given by cluster.

    With M_cd the mean total that cluster c gets from d, a row with no entry in a block adds
    abs(M_cd)·radii_d. So that is counted for every block, and put right for the strips that exist.
    """
    cells, bounds = clusters.order[: np.count_nonzero(clusters.grouped)], np.zeros(len(W))
    A, labels = _by_cluster(W, cells, clusters.order).tocsr(), clusters.labels[cells]
    if not A.nnz:
        return bounds
    strips = _Strips.of(A, labels, clusters.labels[clusters.order])
    c, lengths = labels[strips.rows[strips.blocks]], np.diff(strips.blocks, append=len(strips.rows))
    totals, radius = strips.sums(A.data), np.repeat(radii, np.diff(strips.indptr))
    means = strips.over_blocks(totals) / clusters.sizes[c]
    own = (np.abs(totals - means.repeat(lengths)) - np.abs(means).repeat(lengths)) * radius.repeat(lengths)
    sums = np.bincount(c, np.abs(means) * radius, clusters.count)[labels] + np.bincount(
        strips.rows, own, len(cells)
    )

    # Every term above is at most the row's own size plus twice its cluster's mean size.
    spread = radii[clusters.labels[clusters.order]]
    size, fed = abs(A) @ spread, abs(A) @ np.sign(spread)
    size, fed = (
        x + 3 * (np.bincount(labels, x) / clusters.sizes[: clusters.count])[labels] for x in (size, fed)
    )
    terms = 2 * W.longest_row + clusters.sizes[labels] + np.bincount(c, minlength=clusters.count)[labels] + 8
    bounds[cells] = np.maximum(sums, 0) + 4 * terms * (EPSILON * size + TINY * (fed > 0))
    return bounds
