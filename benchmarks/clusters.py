"""Finding the coarsest equitable partition of a whole brain and deciding `clusters`, check included."""

from functools import partial

import numpy as np
from scipy import sparse

import syncert
from benchmarks.harness import Row, best_time, seconds
from benchmarks.isolation import isolated
from benchmarks.networks import BRAIN_CELLS, BRAIN_EDGES, connectome, radius
from syncert import Network

TYPES = 8000


def mirrored(cells: int, edges: int) -> tuple[Network, int]:
    """Two copies of half a brain, with a fifth of the edges crossing over, and one cell on the midline."""
    half = connectome(cells // 2, edges // 2).A.tocoo()
    n, crosses = half.shape[0], np.random.default_rng(1).random(half.nnz) < 0.2
    pre, post = np.r_[half.col, half.col + n], np.r_[half.row + n * crosses, half.row + n * ~crosses]
    return Network.from_edges(range(cells), pre, post, np.tile(half.data, 2)), n


def typed(cells: int, edges: int, types: int) -> tuple[Network, int]:
    """For each edge between types, every cell of the target gets that weight from one cell of the source."""
    rng, kinds = np.random.default_rng(1), np.arange(cells) % types
    wiring = sparse.csr_array(connectome(types, edges * types // cells).A)[kinds].tocoo()
    pre = wiring.col + types * rng.integers(0, np.bincount(kinds)[wiring.col])
    return Network.from_edges(range(cells), pre, wiring.row, wiring.data), types


def timed(make: partial[tuple[Network, int]]) -> tuple[str, float, float]:
    network, expected = make()
    A, tau = network.A, 0.5 / radius(network)
    product = best_time(partial(A.dot, np.ones(len(network))), 20)
    del A
    results = []
    took = best_time(
        lambda: results.append(syncert.verify(syncert.RateModel(network, tau=tau), "clusters")), 1
    )
    claim = results[0]["clusters"]
    if (
        claim.property != "cluster-sync"
        or not results[0].certified
        or claim.conclusion.clusters.count > expected
    ):
        raise RuntimeError(f"the clusters were not found, or not certified: {claim.reason}")
    return f"{network.edges:,} edges, {claim.conclusion.clusters.count:,} clusters found", took, product


def run(quick: bool) -> list[Row]:
    share = 0.02 if quick else 1
    size, rows = (round(BRAIN_CELLS * share) | 1, round(BRAIN_EDGES * share**1.5)), []
    for case, make in {
        "mirror pairs": partial(mirrored, *size),
        "types": partial(typed, *size, round(TYPES * share)),
    }.items():
        outcome = isolated(timed, make, seconds=900, gigabytes=12)
        found, took, product = outcome.answer
        measured = f"{found}; {seconds(took)} against {seconds(product)}"
        figure = f"{took / product:,.0f} products, {outcome.gigabytes:.1f} GB"
        met = took <= 600 * product and outcome.gigabytes <= 4
        rows.append(Row(f"{size[0]:,} cells, {case}", measured, figure, "at most 600, and 4 GB", met))
    return rows
