"""A diagonal scaling of a large matrix with mixed signs, from sparse products alone.

It pushes ‖DKD⁻¹‖₂ below 1 by the descent that `sector` uses. Unlike the interior-point method of `scaling`
it gives no witness, and stops once the norm falls slowly.
"""

from collections.abc import Callable

import numpy as np
from scipy import sparse
from scipy.sparse.linalg import ArpackError, LinearOperator, eigsh

from syncert.runtime.budget import Budget
from syncert.search.descent import descend
from syncert.types import Floats, Sparse

_SINGULAR_VALUES, _BALANCING_STEPS, _REACH = 8, 60, 30.0
_ROOM = 1e-4
"""The share of the norm that is left for its own error and for the checker's rounding."""


def contraction(K: Sparse, budget: Budget) -> tuple[float, Floats] | None:
    """A bound below 1 on the gain of an irreducible K, and the R = D² that proves it, if one is found."""
    x = _balancing(K, budget)
    if not np.isfinite(x).all():
        return None
    norm = _Norm(K)
    try:
        top, x = descend(
            norm.spectrum, x, np.column_stack([x - _REACH, x + _REACH]), lambda _: budget.check()
        )
        if top < 1:
            top = float(_Norm(K).singular(x, 1, _ROOM / 100)[0][0])
    except ArpackError:
        return None
    return (top * (1 + _ROOM), np.exp(2 * x)) if top * (1 + _ROOM) < 1 else None


def _balancing(K: Sparse, budget: Budget) -> Floats:
    """log D that nearly minimises the Frobenius norm, by giving each row the length of its column."""
    squares, x = (K / abs(K).max()).power(2), np.zeros(K.shape[0])
    for _ in range(_BALANCING_STEPS):
        budget.check()
        R = np.exp(2 * x)
        excess = np.log(R * (squares @ (1 / R))) - np.log(squares.T @ R / R)
        x -= excess / 6  # a whole step is a quarter, and would swing to and fro on a bipartite graph
        if not np.abs(excess).max() > 1e-2:
            break
    return np.asarray(x - (x.max() + x.min()) / 2)


class _Norm:
    """The top singular values of DKD⁻¹ as functions of x = log D. Each search starts where the last ended."""

    def __init__(self, K: Sparse) -> None:
        self._K, self._start = K, np.random.default_rng(0).normal(size=K.shape[0])

    def spectrum(self, x: Floats) -> tuple[Floats, Callable[[Floats], Floats]]:
        values, left, right = self.singular(x, _SINGULAR_VALUES, 1e-3)
        return values, lambda weights: (left**2 - right**2) @ (values * weights)

    def singular(self, x: Floats, count: int, tolerance: float) -> tuple[Floats, Floats, Floats]:
        """With their left and right vectors."""
        M = sparse.diags_array(np.exp(x)) @ self._K @ sparse.diags_array(np.exp(-x))
        transposed = M.T
        gram = LinearOperator(M.shape, lambda z: transposed @ (M @ z), dtype=float)
        squares, right = eigsh(gram, count, which="LA", v0=self._start, ncv=30, tol=tolerance, maxiter=200)
        self._start = right.sum(axis=1) + 0.1 * self._start / np.linalg.norm(self._start)
        values = np.sqrt(np.maximum(squares, 1e-300))
        return values, M @ right / values, right
