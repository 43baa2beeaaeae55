"""Solving (I − K)x = b for K ≥ 0 with ρ(K) < 1. The answer is positive."""

import numpy as np
from scipy import sparse

from syncert.errors import Undecided
from syncert.runtime.budget import Budget
from syncert.types import Floats, Sparse

DENSE = 400
"""Up to this many cells a factorisation is always cheap, and a dense one is usually the faster."""
_MOST_WORK = 2e9
_SERIES_TERMS = 60


def cheap_to_factorise(K: Sparse) -> bool:
    """Whether a sparse factorisation takes about a second or less. The matrix's profile bounds the fill."""
    from scipy.sparse.csgraph import reverse_cuthill_mckee

    n = K.shape[0]
    if n**3 / 3 <= _MOST_WORK:
        return True
    if K.nnz > 3e6:
        return False
    pattern = sparse.csr_array(K + K.T + sparse.eye_array(n))
    rank = np.argsort(reverse_cuthill_mckee(pattern, symmetric_mode=True))
    widths = rank - np.minimum.reduceat(rank[pattern.indices], pattern.indptr[:-1])
    # Few more edges than cells means few cycles, and little fill whatever the profile.
    return bool((widths.astype(float) ** 2).sum() <= _MOST_WORK or pattern.nnz / 2 - 1.5 * n <= 1500)


def scaled(B: Sparse, d: Floats) -> Sparse | Floats:
    """diag(d)·B, in the form that `solve` is faster with."""
    return d[:, None] * B.toarray() if len(d) <= DENSE else sparse.diags_array(d) @ B


def solve(K: Sparse | Floats, b: Floats) -> Floats | None:
    """None unless the answer is finite and positive."""
    x = solve_unchecked(K, b)
    return x if ((x > 0) & (x < np.inf)).all() else None


def solve_unchecked(K: Sparse | Floats, b: Floats) -> Floats:
    """For any K. The answer may be negative, or not finite."""
    x = _dense(K, b) if isinstance(K, np.ndarray) else _sparse(K, b)
    return np.full(len(b), np.nan) if x is None else x


def _dense(K: Floats, b: Floats) -> Floats:
    from scipy.linalg import lapack

    # Where the rows of K sum to under 1, the transpose keeps its pivots on the diagonal.
    factors, pivots, _ = lapack.dgetrf((np.eye(len(b)) - K).T, overwrite_a=True)
    return np.asarray(lapack.dgetrs(factors, pivots, b, trans=1)[0])


def _sparse(K: Sparse, b: Floats) -> Floats | None:
    from scipy.sparse.linalg import splu

    matrix = sparse.csc_array(sparse.eye_array(len(b)) - K)
    if not np.isfinite(matrix.data).all():
        return None
    try:
        # With pivots on the diagonal, elimination keeps every sign and so every small entry's accuracy.
        factors = splu(matrix, "MMD_AT_PLUS_A", diag_pivot_thresh=0, options={"SymmetricMode": True})
    except RuntimeError:
        return None
    return np.asarray(factors.solve(b))


def supersolution(B: Sparse, d: Floats, budget: Budget) -> Floats:
    """Some u ≥ 1 with d∘(Bu) ≤ u, on the whole matrix and not just on its components."""
    from scipy.sparse.linalg import LinearOperator, gmres

    n = len(d)
    u = np.ones(n)
    for _ in range(_SERIES_TERMS):
        y = d * (B @ u)
        if (y <= u).all():
            return u
        u = 1 + y
        budget.check()
    if cheap_to_factorise(B):
        found = solve(scaled(B, d), np.ones(n))
    else:
        operator = LinearOperator((n, n), lambda x: x - d * (B @ x), dtype=float)
        limits = {"atol": 0.5, "rtol": 0, "restart": 40, "maxiter": 8}
        found = gmres(operator, np.ones(n), callback=lambda _: budget.check(), callback_type="x", **limits)[0]
    if found is None or not (np.isfinite(found) & (found > 0)).all():
        why = "activity can grow too much on its way through the network for one bound to hold it"
        raise Undecided(why, "solver")
    return found
