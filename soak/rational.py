"""Linear algebra in Python's own fractions. It shares no code with the checker."""

from fractions import Fraction
from typing import Any

import numpy as np
from numpy.typing import NDArray

Exact = NDArray[np.object_]


def exact(values: Any) -> Exact:
    """Floats as their shortest decimal spellings, and strings such as "1/3" as they read."""
    spelt = np.frompyfunc(lambda x: Fraction(x if isinstance(x, str | Fraction) else repr(float(x))), 1, 1)
    return np.asarray(spelt(np.asarray(values, object)), object)


def identity(n: int) -> Exact:
    return exact(np.eye(n))


def definite(X: Exact, *, strict: bool = True) -> bool:
    """Of a symmetric matrix, by elimination."""
    while len(X):
        pivot = X[0, 0]
        if pivot < 0 or (pivot == 0 and (strict or X[0].any())):
            return False
        X = X[1:, 1:] - (np.outer(X[1:, 0], X[0, 1:]) / pivot if pivot else 0)
    return True


def radius_below(K: Exact, bound: Fraction) -> bool:
    """ρ(K) < bound for K ≥ 0: exactly when every leading minor of bound·I − K is positive."""
    return definite(bound * identity(len(K)) - K)


def null_vector(X: Exact) -> Exact | None:
    """With its last entry 1, for a semidefinite X whose other leading minors are positive."""
    if len(X) == 1:
        return None if X[0, 0] else exact([1])
    rest = null_vector(X[1:, 1:] - np.outer(X[1:, 0], X[0, 1:]) / X[0, 0])
    return None if rest is None else np.append(-(X[0, 1:] @ rest) / X[0, 0], rest)


def solve(X: Exact, b: Exact) -> Exact | None:
    """y with Xy = b, by elimination; None if X is singular."""
    rows = np.column_stack([X, b])
    for k in range(len(b)):
        pivots = k + np.flatnonzero(rows[k:, k])
        if not len(pivots):
            return None
        rows[[k, pivots[0]]] = rows[[pivots[0], k]]
        pivot = rows[k] / rows[k, k]
        rows = rows - np.outer(rows[:, k], pivot)
        rows[k] = pivot
    return np.asarray(rows[:, -1])
