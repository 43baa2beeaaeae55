"""Linear algebra in fractions, with FLINT for the long sums. It shares none of syncert's code."""

from decimal import Decimal
from fractions import Fraction
from functools import reduce
from math import lcm
from operator import mul
from typing import Any

import numpy as np
from flint import fmpq, fmpq_mat, fmpz
from numpy.typing import NDArray

Exact = NDArray[np.object_]


def exact(values: Any) -> Exact:
    """Floats as their shortest decimal spellings, and strings such as "1/3" as they read."""
    return np.asarray(np.frompyfunc(_spelt, 1, 1)(np.asarray(values, object)), object)


def _spelt(x: Any) -> Fraction:
    if isinstance(x, str | Fraction):
        return Fraction(x)
    return Fraction(*Decimal(repr(float(x))).as_integer_ratio())


def identity(n: int) -> Exact:
    return np.asarray(np.where(np.eye(n), Fraction(1), Fraction()))


def definite(X: Exact, *, strict: bool = True) -> bool:
    """Of a symmetric matrix, by Bareiss's elimination. Each row is first scaled to whole numbers."""
    X = np.frompyfunc(Fraction, 1, 1)(X)
    scales = [lcm(*(x.denominator for x in row)) for row in X]
    X = np.array(
        [[fmpz(x.numerator * (k // x.denominator)) for x in row] for k, row in zip(scales, X, strict=True)],
        object,
    )
    last = 1
    while len(X):
        pivot = X[0, 0]
        if pivot < 0 or (pivot == 0 and (strict or X[0].any())):
            return False
        X = (X[1:, 1:] * pivot - np.outer(X[1:, 0], X[0, 1:])) // last if pivot else X[1:, 1:]
        last = pivot or last
    return True


def radius_below(K: Exact, bound: Fraction) -> bool:
    """ρ(K) < bound for K ≥ 0: exactly when (bound·I − K)u = 1 has a positive solution."""
    u = solve(np.diag([bound] * len(K)) - K, np.full(len(K), Fraction(1)))
    return u is not None and bool((u > 0).all())


def null_vector(X: Exact) -> Exact | None:
    """With its last entry 1, for a semidefinite X whose other leading minors are positive."""
    if len(X) == 1:
        return None if X[0, 0] else exact([1])
    rest = null_vector(X[1:, 1:] - np.outer(X[1:, 0], X[0, 1:]) / X[0, 0])
    return None if rest is None else np.append(-(X[0, 1:] @ rest) / X[0, 0], rest)


def solve(X: Exact, b: Exact) -> Exact | None:
    """y with Xy = b; None if X is singular."""
    try:
        return _from_flint(_to_flint(X).solve(_to_flint(b[:, None])))[:, 0]
    except ZeroDivisionError:
        return None


def times(*factors: Exact) -> Exact:
    """A product of matrices, which numpy takes a hundred times as long over."""
    return _from_flint(reduce(mul, map(_to_flint, factors)))


def _to_flint(X: Exact) -> fmpq_mat:
    return fmpq_mat(*X.shape, [fmpq(x.numerator, x.denominator) for x in X.flat])


def _from_flint(X: fmpq_mat) -> Exact:
    entries = [Fraction(int(x.p), int(x.q)) for x in X.entries()]
    return np.array(entries, object).reshape(X.nrows(), X.ncols())
