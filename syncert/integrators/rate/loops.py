"""The loops over cells and runs in which a step spends its time."""

from math import prod

import numpy as np
from scipy import sparse

from syncert.integrators.rate.system import System
from syncert.types import Floats, Indices

_OTHERS = {width: np.nonzero(1 - np.eye(width))[1].reshape(width, width - 1) for width in range(1, 5)}


class Loops:
    """The numpy version, which needs no compilation. Arrays are by cell and run."""

    def fire(self, system: System, t: float, S: Floats, out: Floats) -> None:
        """Write b·f(A S + v)."""
        out[:] = system.fire(t, system.weights @ S)

    def mix(self, weights: Floats, cells: Indices, terms: Floats, out: Floats) -> None:
        """Write sums of the first terms. The weights are by sum, term and the kinds that `cells` names."""
        np.einsum("skn,knm->snm", weights.take(cells, axis=2), terms[: weights.shape[1]], out=out)

    def extremes(self, before: Floats, S: Floats, error: Floats, unit: Floats) -> Floats:
        """Each run's greatest size, size in units, motion and error."""
        size = np.maximum(np.abs(before), np.abs(S))
        return np.asarray(np.max([size, size / unit[:, None], np.abs(S - before), np.abs(error)], axis=1))

    def scaled_error(
        self, S: Floats, error: Floats, unit: Floats, floor: Floats, floor_in_units: Floats, least: Floats
    ) -> float:
        """The greatest error relative to a cell's size, plus the lesser floor, plus `least` units."""
        units = unit[:, None]
        allowed = np.abs(S) + np.minimum(floor, units * floor_in_units) + units * least
        return float((np.abs(error) / allowed).max())

    def stencils(self, times: Floats, when: Floats, width: int) -> tuple[Indices, Floats]:
        """For each of `when`, the first of the `width` nodes around it, and their weights.

        The last of `times` is tentative, and is read only from beyond the one before it.
        """
        settled = times[:-1]
        last_first = np.maximum(len(settled) + (when > settled[-1]), width) - width
        first = np.minimum(np.maximum(settled.searchsorted(when) - width // 2, 0), last_first)
        return first, lagrange(times[first[:, None] + np.arange(width)], np.maximum(when, times[0]))

    def delayed(
        self, system: System, kinds: Indices, first: Indices, weights: Floats, past: Floats
    ) -> Floats:
        """Σ_j A_ij S_j, with S_j read from `past` through the stencil that `kinds` names for its edge."""
        A, (_, n, runs), width = system.A, past.shape, weights.shape[1]
        columns = ((first[:, None] + np.arange(width)) * n)[kinds] + A.indices[:, None]
        entries, stored = weights[kinds] * A.data[:, None], past.reshape(-1, runs)
        # For a small network, building a sparse matrix would cost more than the product.
        if n * len(kinds) <= 4000:
            return np.asarray(system.onto @ (entries[:, None] @ stored[columns])[:, 0])
        parts = entries.ravel(), columns.ravel(), A.indptr * np.int64(width)
        return np.asarray(sparse.csr_array(parts, shape=(n, len(stored))) @ stored)


def lagrange(nodes: Floats, at: Floats) -> Floats:
    """For each row of nodes, their weights in the polynomial through them."""
    others = nodes[:, _OTHERS[nodes.shape[1]]]
    return np.asarray(((at[:, None, None] - others) / (nodes[:, :, None] - others)).prod(axis=2))


def aligned(*shape: int) -> Floats:
    """An empty array that starts on a cache line, so that a cell's runs span as few lines as they can."""
    size = prod(shape)
    room = np.empty(size + 8)
    start = -room.ctypes.data % 64 // 8
    return room[start : start + size].reshape(shape)


def is_large(system: System, runs: int) -> bool:
    """Whether compiled loops would save more time than numba takes to load."""
    return bool((system.A.nnz + 20 * system.n) * runs >= 1_000_000)
