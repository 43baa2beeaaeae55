"""Seeded random networks for the benchmarks."""

from typing import Any

import numpy as np
from scipy import sparse

import syncert
from syncert import Network

BRAIN_CELLS, BRAIN_EDGES = 139_255, 15_000_000


def connectome(cells: int, edges: int, seed: int = 0, inhibitory: float = 0.2) -> Network:
    """Dale's law, with heavy-tailed degrees and synapse counts, as in real data."""
    rng = np.random.default_rng(seed)
    popularity = rng.lognormal(0, 1, (2, cells))
    pairs = np.zeros(0, np.int64)
    while len(pairs) < edges:
        draws = int(1.1 * (edges - len(pairs))) + 10
        pre, post = (np.repeat(np.arange(cells), rng.multinomial(draws, p / p.sum())) for p in popularity)
        pairs = np.sort(np.concatenate([pairs, rng.permutation(post) * cells + pre]))
        pairs = pairs[np.diff(pairs, prepend=-1) > 0]
    post, pre = np.divmod(np.delete(pairs, rng.choice(len(pairs), len(pairs) - edges, replace=False)), cells)
    signs = np.where(rng.random(cells) < inhibitory, -1.0, 1.0)
    return Network.from_edges(range(cells), pre, post, np.minimum(rng.zipf(2.2, edges), 2000) * signs[pre])


def even(cells: int, seed: int = 0) -> Network:
    """Dale's law, with a fifth of all pairs connected and weights of one size, which is kind to solvers."""
    rng = np.random.default_rng(seed)
    weights = rng.uniform(0.5, 1, (cells, cells)) * (rng.random((cells, cells)) < 0.2)
    return Network.from_matrix(weights * np.where(rng.random(cells) < 0.2, -1, 1))


def mixed(cells: int, seed: int = 0) -> Network:
    """A tenth of all pairs connected, with normal weights, so that every cell breaks Dale's law."""
    rng = np.random.default_rng(seed)
    matrix = sparse.random_array((cells, cells), density=0.1, rng=rng, data_sampler=rng.standard_normal)
    return Network.from_matrix(matrix)


def radius(network: Network) -> float:
    """ρ(abs A), by ARPACK."""
    from scipy.sparse.linalg import eigs

    return float(abs(eigs(abs(network.A), k=1, v0=np.ones(len(network)), tol=1e-6)[0][0]))


def cold(network: Network) -> Network:
    """A copy that remembers nothing derived from the matrix, such as its components or its partition."""
    entries = network.synapses.csr
    return Network.from_edges(network.labels, entries.indices, network.synapses.rows(), entries.data)


def certify(network: Network, claim: str | None, **dynamics: Any) -> syncert.Result:
    """From the network to a result that the checker has certified."""
    result = syncert.verify(syncert.RateModel(network, **dynamics), claim)
    if not result.certified:
        raise RuntimeError(f"the benchmark's network is not certified: {result.summary}")
    return result
