"""Dense matrices of exact numbers, held as a midpoint, a radius and a recipe in rationals."""

from collections.abc import Callable, Sequence
from fractions import Fraction
from functools import cache
from typing import Any

import numpy as np

from syncert.errors import Undecided
from syncert.frozen import Frozen
from syncert.network import Weights, decimals
from syncert.proofs.real import Operand, Real
from syncert.proofs.rounding import EPSILON, TINY, quiet
from syncert.types import Floats

Rationals = Any  # flint.fmpq_mat


LARGEST_DENSE = 6000
"""The most cells whose matrix is ever formed densely. A check then takes about 4 GB."""


def refuse_too_large(n: int) -> None:
    if n > LARGEST_DENSE:
        raise Undecided(
            f"this needs dense matrices of {n:,} cells, about {n * n * 110 / 1e9:,.0f} GB, and the limit is "
            f"{LARGEST_DENSE:,} cells; take a subset, or use a claim with a sparse proof",
            "memory",
        )


def rational(value: Fraction) -> Any:
    from flint import fmpq

    return fmpq(value.numerator, value.denominator)


def _filled(shape: tuple[int, ...], entry: Callable[[int, int], Fraction]) -> Rationals:
    from flint import fmpq_mat

    return fmpq_mat(*shape, [rational(entry(i, j)) for i in range(shape[0]) for j in range(shape[1])])


def _inflated(radius: Floats, roundings: int) -> Floats:
    """A bound on a sum of products of non-negative floats, from its computed value."""
    return radius * (1 + (roundings + 2) * EPSILON) + roundings * TINY


class Ball(Frozen):
    """An exact matrix X with abs(X − mid) ≤ rad in every entry. An overflow leaves it not `finite`."""

    __array_ufunc__ = None

    mid: Floats
    rad: Floats
    exact: Callable[[], Rationals]

    def __init__(self, mid: Floats, rad: Floats, exact: Callable[[], Rationals]) -> None:
        mid, rad = mid.view(), rad.view()
        mid.flags.writeable = rad.flags.writeable = False
        vars(self).update(mid=mid, rad=rad, exact=cache(exact))

    @classmethod
    def of(cls, X: Floats) -> "Ball":
        """Floats stand for their shortest decimal spelling."""
        return cls._rounded(X, lambda: _filled(X.shape, lambda i, j: decimals.exact(X[i, j])))

    @classmethod
    def weights(cls, W: Weights) -> "Ball":
        def exact() -> Rationals:
            rows = [dict(W.exact_row(i)) for i in range(len(W))]
            return _filled((len(W), len(W)), lambda i, j: rows[i].get(j, Fraction()))

        return cls._rounded(W.csr.toarray(), exact)

    @classmethod
    @quiet
    def diagonal(cls, values: Operand) -> "Ball":
        x = Real.of(values)
        mid = x.near
        rad = _inflated(np.maximum(x.hi - mid, mid - x.lo), 1)
        shape = (len(x), len(x))
        return cls(np.diag(mid), np.diag(rad), lambda: _filled(shape, lambda i, j: x.exact(i) * (i == j)))

    @classmethod
    def blocks(cls, rows: Sequence[Sequence["Ball"]]) -> "Ball":
        def exact() -> Rationals:
            from flint import fmpq_mat

            strips = (zip(*(block.exact().tolist() for block in row), strict=True) for row in rows)
            return fmpq_mat([[x for part in line for x in part] for strip in strips for line in strip])

        mid = np.block([[block.mid for block in row] for row in rows])
        return cls(mid, np.block([[block.rad for block in row] for row in rows]), exact)

    @classmethod
    @quiet
    def _rounded(cls, mid: Floats, exact: Callable[[], Rationals], error: Floats | float = 0.0) -> "Ball":
        """The ball of a number within `error` of one that rounds to `mid`."""
        return cls(mid, _inflated(error + np.abs(mid) * EPSILON, 4), exact)

    def __len__(self) -> int:
        return len(self.mid)

    @property
    def finite(self) -> bool:
        return bool(np.isfinite(self.mid).all() and np.isfinite(self.rad).all())

    @property
    def T(self) -> "Ball":
        return Ball(self.mid.T, self.rad.T, lambda: self.exact().transpose())

    def diagonal_part(self) -> "Ball":
        def exact() -> Rationals:
            from flint import fmpq_mat

            X, n = self.exact(), len(self)
            return fmpq_mat(n, n, [X[i, j] if i == j else 0 for i in range(n) for j in range(n)])

        return Ball(np.diag(np.diag(self.mid)), np.diag(np.diag(self.rad)), exact)

    def positive_part(self) -> "Ball":
        def exact() -> Rationals:
            from flint import fmpq_mat

            return fmpq_mat([[max(x, 0) for x in row] for row in self.exact().tolist()])

        return Ball(np.maximum(self.mid, 0), self.rad, exact)

    def __neg__(self) -> "Ball":
        return Ball(-self.mid, self.rad, lambda: -self.exact())

    @quiet
    def __add__(self, other: "Ball") -> "Ball":
        return self._rounded(self.mid + other.mid, lambda: self.exact() + other.exact(), self.rad + other.rad)

    def __sub__(self, other: "Ball") -> "Ball":
        return self + -other

    @quiet
    def __matmul__(self, other: "Ball") -> "Ball":
        # A dot product of k terms errs by under k·EPSILON·Σ abs(terms), in any order of summation.
        k, size = len(other), np.abs(other.mid)
        rad = np.abs(self.mid) @ _inflated(other.rad + k * EPSILON * size, 2) + self.rad @ (size + other.rad)
        return Ball(self.mid @ other.mid, _inflated(rad, k + 2), lambda: self.exact() * other.exact())

    @quiet
    def scaled(self, factors: Operand) -> "Ball":
        """diag(factors)·X; a scalar multiplies every row."""
        x = Real.of(factors).broadcast(len(self))
        mid = x.near[:, None]
        rad = _inflated(np.maximum(x.hi[:, None] - mid, mid - x.lo[:, None]), 1)
        error = np.abs(mid) * self.rad + rad * (np.abs(self.mid) + self.rad)
        return self._rounded(mid * self.mid, lambda: Ball.diagonal(x).exact() * self.exact(), error)
