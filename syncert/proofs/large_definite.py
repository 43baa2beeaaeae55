"""Definiteness of matrices too large for `Ball`, in 8 bytes an entry for each matrix that is held.

A `NormBall` keeps one bound on the error of the whole matrix, where a `Ball` keeps one for each entry. So
scale the rows and columns first, until the diagonal is near 1: at order n a margin of about 10·n²·EPSILON is
then enough. Nothing here falls back on rationals, so a singular matrix is never shown definite.

Error bounds. ‖·‖ is the spectral norm, and ‖·‖_F ≥ ‖·‖ the Frobenius norm.

- A sum rounds each entry once, and so errs by at most EPSILON·‖sum‖_F.
- A dot product of k terms errs by under k·EPSILON·Σ abs(terms), in any order of summation. So a product XY
  errs by at most k·EPSILON·‖X‖_F·‖Y‖_F.
- For any C at all, X = CCᵀ + shift·I + E gives λ_min(X) ≥ shift − ‖E‖. C is a Cholesky factor of
  X − shift·I, and E is computed and bounded, so the factorisation itself need not be trusted.
- The bounds are themselves sums of under 2³⁰ non-negative floats, whose rounding `_up` covers. It also covers
  underflow, since no number above `_LARGEST` is let in to magnify one.
"""

import math
from dataclasses import dataclass
from functools import cached_property
from typing import Any

import numpy as np
from scipy import sparse

from syncert.errors import Undecided
from syncert.network import Weights
from syncert.proofs.real import Real
from syncert.proofs.rounding import EPSILON, quiet
from syncert.types import Floats, Mask

LARGEST_ORDER = 20_000
_LARGEST = 1e90
_STRIP = 512
"""Rows of the residual that are held at once."""


def gigabytes(n: int) -> float:
    """What a check of order n needs: about three dense matrices at once."""
    return 3 * 8 * n * n / 1e9


def refuse_too_large(n: int) -> None:
    if n > LARGEST_ORDER:
        raise Undecided(
            f"this needs dense matrices of {n:,} cells, about {gigabytes(n):,.0f} GB, and the limit is "
            f"{LARGEST_ORDER:,} cells; take a subset, or use a claim with a sparse proof",
            "memory",
        )


@dataclass(frozen=True, eq=False)
class NormBall:
    """An exact matrix X with ‖X − mid‖ ≤ error. `mid` is an array or a sparse array, and is never written."""

    __array_ufunc__ = None

    mid: Any
    error: float

    @classmethod
    def of(cls, X: Floats) -> "NormBall":
        """Doubles stand for their shortest decimal spelling."""
        X = np.asarray(X, np.float64)
        return cls(X, _up(EPSILON * _frobenius(X)))

    @classmethod
    def diagonal(cls, values: Real) -> "NormBall":
        mid, radius = _centred(values)
        return cls(sparse.diags_array(mid, format="csr"), _up(float(radius.max(initial=0))))

    @classmethod
    @quiet
    def weights(cls, left: Real, W: Weights, right: Real) -> "NormBall":
        """diag(left)·W·diag(right), kept sparse."""
        X, rows = W.csr, W.rows()
        a, da = (part[rows] for part in _centred(left.broadcast(len(W))))
        b, db = (part[X.indices] for part in _centred(right.broadcast(len(W))))
        w, X.data = X.data, a * X.data * b
        if not max(_frobenius(a), _frobenius(b), _frobenius(w), _frobenius(da), _frobenius(db)) < math.inf:
            return cls(X, math.inf)
        # The weight's own rounding and those of two products make the second term.
        spread = _frobenius((da * (np.abs(b) + db) + np.abs(a) * db) * w)
        return cls(X, _up(spread + 2 * EPSILON * _frobenius(X)))

    @cached_property
    def size(self) -> float:
        """A bound on ‖mid‖_F."""
        return _frobenius(self.mid)

    @property
    def T(self) -> "NormBall":
        return NormBall(self.mid.T, self.error)

    def rows(self, chosen: Mask) -> "NormBall":
        return self if chosen.all() else NormBall(self.mid[chosen], self.error)

    def dense(self) -> "NormBall":
        """The same as an array. A product of sparse matrices that fills in is much faster so."""
        return NormBall(self.mid.toarray(), self.error) if sparse.issparse(self.mid) else self

    @quiet
    def __add__(self, other: "NormBall") -> "NormBall":
        return self._summed(self.mid + other.mid, other)

    @quiet
    def __sub__(self, other: "NormBall") -> "NormBall":
        return self._summed(self.mid - other.mid, other)

    @quiet
    def __matmul__(self, other: "NormBall") -> "NormBall":
        rounding = self.mid.shape[1] * EPSILON * self.size * other.size
        carried = self.error * (other.size + other.error) + self.size * other.error
        return NormBall(self.mid @ other.mid, _up(rounding + carried))

    def _summed(self, mid: Any, other: "NormBall") -> "NormBall":
        return NormBall(mid, _up(self.error + other.error + EPSILON * _frobenius(mid)))


@quiet
def positive_definite(X: NormBall) -> bool:
    """Whether xᵀXx > 0 is proven for all x ≠ 0. False proves nothing. X need not be symmetric."""
    from scipy.linalg import lapack

    mid, n = X.dense().mid, X.mid.shape[0]
    if n == 0:
        return True
    shift = 2 * X.error + 4 * (n + 4) * EPSILON * (float(np.abs(mid.diagonal()).sum()) + X.size)
    if not shift < _LARGEST:
        return False
    strips = [slice(start, min(start + _STRIP, n)) for start in range(0, n, _STRIP)]

    def shifted(rows: slice) -> Floats:
        """Rows of the symmetric part less the shift, as far as the diagonal."""
        part = (mid[rows, : rows.stop] + mid[: rows.stop, rows].T) / 2
        part[:, rows] -= shift * np.eye(len(part))
        return np.asarray(part)

    C = np.zeros((n, n))
    for rows in strips:
        C[rows, : rows.stop] = shifted(rows)
    # The transpose is in LAPACK's order, so it is factorised in place.
    factor, failed = lapack.dpotrf(C.T, lower=False, overwrite_a=True)
    if failed:
        return False
    C, squares = factor.T, 0.0
    for rows in strips:
        C[rows] = np.tril(C[rows], rows.start)  # the strips below rely on these zeros
        squares += _frobenius(shifted(rows) - C[rows, : rows.stop] @ C[: rows.stop, : rows.stop].T) ** 2
    # The strips hold each entry of E or its mirror image. `shifted` rounds twice.
    rounding = n * EPSILON * _frobenius(C) ** 2 + 2 * EPSILON * (X.size + shift)
    return bool(_up(math.sqrt(2 * squares) + rounding + X.error) < shift)


def _up(bound: float) -> float:
    return bound * (1 + 2.0**-20) + 1e-100


@quiet
def _frobenius(X: Any) -> float:
    """A bound on ‖X‖_F, or ∞ if that is NaN or above `_LARGEST`."""
    entries = (X.data if sparse.issparse(X) else X).ravel(order="K")
    bound = _up(math.sqrt(entries @ entries))
    return bound if bound <= _LARGEST else math.inf


@quiet
def _centred(x: Real) -> tuple[Floats, Floats]:
    mid = x.near
    return mid, np.maximum(x.hi - mid, mid - x.lo)
