"""Equitable partitions: the cells of a cluster receive equal total weight from each cluster.

Colour refinement finds the coarsest one. Floats only ever part cells whose totals differ by more than
rounding could explain, and what they leave together is then compared exactly.
"""

from collections import defaultdict
from collections.abc import Callable, Sequence
from fractions import Fraction

import numpy as np
from scipy import sparse

from syncert.errors import Undecided
from syncert.network.clusters import Clustering, remembered
from syncert.network.decimals import as_integers
from syncert.network.weights import Weights
from syncert.types import Floats, Indices, Mask

_MOST_FRACTIONS = 2_000_000
"""How many weights one comparison may sum as fractions."""
_LARGE = 100_000


def coarsest_equitable(
    matrices: Sequence[Weights], start: Clustering, pause: Callable[[], None] = lambda: None
) -> Clustering:
    """The coarsest partition within `start` that is equitable for every matrix. `pause` runs each round."""
    clusters = nearly_equitable(matrices, start, pause)
    while uneven := [W for W in matrices if unequal_rows(W, clusters).any()]:
        cells = np.flatnonzero(unequal_rows(uneven[0], clusters))
        seen: dict[object, int] = {}
        codes = np.zeros(len(clusters.labels), int)
        codes[cells] = [
            seen.setdefault(row, len(seen) + 1) for row in exact_totals(uneven[0], clusters, cells)
        ]
        clusters = nearly_equitable(matrices, Clustering.of(clusters.labels, codes), pause)
    return clusters


def nearly_equitable(
    matrices: Sequence[Weights], start: Clustering, pause: Callable[[], None] = lambda: None
) -> Clustering:
    """The same, but totals that differ only by rounding count as equal."""
    if len(matrices) == 1:
        return _refined_for_one(matrices[0], start, pause=pause)
    return _refined(matrices, start, pause)


@remembered
def _refined_for_one(W: Weights, start: Clustering, *, pause: Callable[[], None]) -> Clustering:
    return _refined([W], start, pause)


def _refined(matrices: Sequence[Weights], start: Clustering, pause: Callable[[], None]) -> Clustering:
    """A round looks only at the targets of the cells that the last one moved to a new cluster.

    The largest part of a cluster keeps its number, as in Hopcroft's method.
    """
    labels, n, used = start.labels.copy(), len(start.labels), len(start.sizes)
    # Cells with equal totals from each cluster have equal sums of these. Others almost never have.
    marks = np.random.default_rng(0).uniform(1, 2, n)
    sizes, moved = np.bincount(labels, minlength=n), np.arange(n)
    while len(moved):
        pause()
        sources, moved = moved, moved[:0]
        for W in matrices:
            grouped = sizes[labels] > 1 if W.edges > _LARGE else None
            cells, sums, errors = _received(W, sources, marks[labels[sources]], grouped)
            kept = sizes[labels[cells]] > 1
            parted, parts = _split(cells[kept], sums[kept], errors[kept], labels, sizes)
            np.subtract.at(sizes, labels[parted], 1)
            labels[parted] = used + parts
            np.add.at(sizes, labels[parted], 1)
            moved = np.union1d(moved, parted) if len(moved) else np.sort(parted)
            used += parts.max(initial=-1) + 1
    return Clustering.of(labels)


@np.errstate(all="ignore")
def _received(
    W: Weights, sources: Indices, marks: Floats, wanted: Mask | None = None
) -> tuple[Indices, Floats, Floats]:
    """The targets of `sources`, the sum of weight times mark that each gets, and a bound on its error.

    Targets that are not `wanted` may be left out.
    """
    # Taking only these columns needs the transpose, which pays off on a graph that is nearly a chain.
    if len(sources) * 50 > len(W) or not 2000 < W.edges < 20 * len(W):
        x, rows = np.bincount(sources, marks, len(W)).astype(float, copy=False), np.arange(len(W))
        if wanted is not None and 10 * W.row_lengths[wanted].sum() < W.edges:
            signed = W.csr[rows := rows[wanted]]
            sums, sizes = signed @ x, abs(signed) @ x
        else:
            sums, sizes = W.product(x), W.magnitude.product(x)
        reached = np.flatnonzero(sizes)
        cells, sums, sizes = rows[reached], sums[reached], sizes[reached]
    else:
        columns = W.T.csr[sources]
        cells, places = np.unique(columns.indices, return_inverse=True)
        terms = columns.data * np.repeat(marks, np.diff(columns.indptr))
        sums, sizes = np.bincount(places, terms), np.bincount(places, np.abs(terms))
    return cells, sums, (W.row_lengths[cells] + 8) * (2.0**-50 * sizes + 2.0**-1070)


@np.errstate(all="ignore")
def _split(
    cells: Indices, sums: Floats, errors: Floats, labels: Indices, sizes: Indices
) -> tuple[Indices, Indices]:
    """The cells that must leave their cluster, and the new part of each, numbered from 0."""
    if not len(cells):
        return cells, cells
    # One stand-in, of sum 0, speaks for the cells of a cluster that received nothing.
    reached, counts = np.unique(labels[cells], return_counts=True)
    rest = reached[counts < sizes[reached]]
    cluster = np.r_[labels[cells], rest]
    sums, errors = (np.pad(x, (0, len(rest))) for x in (sums, errors))
    order = np.lexsort((sums, cluster))
    opens = np.diff(cluster[order], prepend=-1) > 0
    worst = np.maximum.reduceat(errors[order], np.flatnonzero(opens))[opens.cumsum() - 1]
    breaks = opens | (np.diff(sums[order], prepend=0) > 2 * worst)
    part = breaks.cumsum() - 1
    weight = np.bincount(part, np.where(order < len(cells), 1.0, np.inf))
    ranked = np.lexsort((-weight, cluster[order][breaks]))
    leaves = np.ones(len(weight), bool)
    leaves[ranked[opens[breaks]]] = False
    return cells[order[leaves[part]]], (leaves.cumsum() - 1)[part[leaves[part]]]


@remembered
def unequal_rows(W: Weights, clusters: Clustering) -> Mask:
    """Exactly which cells receive other totals than the first cell of their cluster does."""
    unequal, leaders = np.zeros(len(W), bool), clusters.first[clusters.labels]
    cells = np.flatnonzero(clusters.grouped)
    rows, leaders = W.csr[cells], np.searchsorted(cells, leaders[cells])
    if scaled := as_integers(rows.data):
        totals = sparse.csr_array((scaled[0], rows.indices, rows.indptr), rows.shape) @ clusters.indicator
        unequal[cells] = np.diff((totals - totals[leaders]).indptr) > 0
        return unequal
    # Rows with the same weights from the same clusters are equal, with no need to add them up.
    values, codes = np.unique(rows.data, return_inverse=True)
    pairs = clusters.labels[rows.indices] * len(values) + codes
    counts = sparse.csr_array((np.ones(len(pairs)), pairs, rows.indptr), (len(cells), len(W) * len(values)))
    counts.sum_duplicates()
    unequal[cells] = np.diff((counts - counts[leaders]).indptr) > 0
    if unequal.any():
        marks = np.random.default_rng(1).uniform(1, 2, len(W))[clusters.labels]
        reached, *found = _received(W, np.arange(len(W)), marks)
        sums, errors = (np.bincount(reached, x, len(W)) for x in found)
        first = clusters.first[clusters.labels]
        close = np.flatnonzero(unequal & ~(np.abs(sums - sums[first]) > errors + errors[first]))
        needed = np.union1d(close, first[close])
        exact = dict(zip(needed.tolist(), exact_totals(W, clusters, needed), strict=True))
        unequal[close] = [exact[cell] != exact[first[cell]] for cell in close.tolist()]
    return unequal


def exact_totals(W: Weights, clusters: Clustering, cells: Indices) -> list[frozenset[tuple[int, Fraction]]]:
    """For each of these cells, the exact total from each cluster where that is not 0."""
    if W.row_lengths[cells].sum() > _MOST_FRACTIONS:
        raise Undecided(
            "too many cells receive totals that are equal to within rounding to compare them exactly"
        )
    labels, rows = clusters.labels.tolist(), []
    for cell in cells.tolist():
        totals: defaultdict[int, Fraction] = defaultdict(Fraction)
        for source, weight in W.exact_row(cell):
            totals[labels[source]] += weight
        rows.append(frozenset(item for item in totals.items() if item[1]))
    return rows
