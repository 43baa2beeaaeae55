"""Enclosures of an extreme eigenvalue on the vectors orthogonal to 1.

The proof is a `bound`, checked by a factorisation, and a `vector`, whose Rayleigh quotient is the other end.
"""

from dataclasses import dataclass
from functools import cached_property

import numpy as np
from scipy import sparse

from syncert.frozen import Frozen
from syncert.network import Weights
from syncert.proofs.ball import Ball
from syncert.proofs.definite import definite
from syncert.proofs.inertia import positive_but_for
from syncert.proofs.proof import Proof, array, number, require
from syncert.proofs.real import Real, above
from syncert.proofs.rounding import EPSILON, TINY
from syncert.types import Floats, Sparse

ALWAYS_DENSE, LARGEST_DENSE = 300, 2500

Enclosure = tuple[float, float]


@dataclass(frozen=True, eq=False)
class Extreme(Frozen):
    """`sign` times the least of uᵀSu/uᵀu, over the u whose `parts` equal parts each sum to 0.

    The exact symmetric S is within `error` of `matrix` in norm, whether floats are read as binary or decimal.
    """

    matrix: Weights
    error: float
    sign: int
    parts: int
    laplacian: bool = False
    """S ⪰ 0 and S·1 = 0."""
    _proven = frozenset[float]()
    """Bounds that have passed the check. All claims and all points of a sweep share one factorisation."""

    @classmethod
    def least(cls, M: Sparse, roundings: int, *, laplacian: bool = False) -> "Extreme":
        """Of the symmetric part of a matrix whose entries M holds to within so many roundings."""
        return cls(_canonical((M + M.T) / 2), _error(abs(M), roundings), 1, 1, laplacian)

    @classmethod
    def greatest(cls, M: Sparse, roundings: int, *, projected: bool = True) -> "Extreme":
        return cls(_canonical(-(M + M.T) / 2), _error(abs(M), roundings), -1, int(projected))

    @classmethod
    def norm(cls, M: Sparse, roundings: int, *, projected: bool, size: Sparse | None = None) -> "Extreme":
        """The spectral norm of ΠMΠ, or of M. If terms have cancelled, roundings are relative to `size`."""
        dilation = _canonical(sparse.block_array([[None, M], [M.T, None]]))
        return cls(dilation, _error(abs(M) if size is None else size, roundings), -1, 2 * projected)

    def __len__(self) -> int:
        return len(self.matrix)

    @property
    def mid(self) -> Sparse:
        return self.matrix.csr

    @property
    def dense(self) -> bool:
        n = len(self)
        return n <= ALWAYS_DENSE or (n <= LARGEST_DENSE and self.mid.nnz >= 6 * n)

    @cached_property
    def size(self) -> float:
        """A bound on the norm of S."""
        return _largest_sum(abs(self.mid)) + 2 * self.error

    @property
    def floor(self) -> float:
        """A lower bound on the least eigenvalue that needs no proof."""
        return 0.0 if self.laplacian else -self.size

    @property
    def constants(self) -> Floats:
        """A column of ones on each part."""
        if not self.parts:
            return np.zeros((len(self), 0))
        return np.repeat(np.eye(self.parts), len(self) // self.parts, axis=0)

    def enclose(self, proof: Proof, name: str) -> Enclosure:
        bound = self.sign * number(proof, "bound")
        require(self.at_least(bound), f"the bound on {name} does not hold, or is too tight to check")
        reached = self._quotient(array(proof, "vector", len(self)))
        return (bound, reached) if self.sign > 0 else (-reached, -bound)

    def at_least(self, bound: float) -> bool:
        """Whether the least eigenvalue is proven to be `bound` or more."""
        if bound <= self.floor or bound in self._proven:
            return True
        proven = bound <= self.size and (self._dense_check if self.dense else self._sparse_check)(bound)
        if proven:
            vars(self)["_proven"] = self._proven | {bound}
        return proven

    def _dense_check(self, bound: float) -> bool:
        """Adding Byᵀ + yBᵀ changes nothing on the vectors orthogonal to B. This y lifts B clear of 0."""
        n, B = len(self), self.constants
        X = Ball.of(self.mid.toarray()) - Ball.diagonal((Real.of(bound) + self.error).broadcast(n))
        if self.parts:
            mean = B * self.parts / n
            pushed = X.mid @ mean
            y = (B @ (mean.T @ pushed) + self.size * mean) / 2 - pushed
            lift = Ball.of(B) @ Ball.of(y).T
            X = X + lift + lift.T
        return definite(X) is True

    def _sparse_check(self, bound: float) -> bool:
        n = len(self)
        K = self.mid - bound * sparse.eye_array(n)
        error = 2 * self.error + 4 * EPSILON * self.size
        if self.laplacian or not self.parts:
            # A Laplacian's one exception is the vector 1 itself, since the bound is positive.
            return positive_but_for(K, self.parts, error)
        # A u orthogonal to B with uᵀKu ≤ 0 would span, with the border, one dimension too many.
        border = sparse.csr_array(self.constants / np.sqrt(n))
        return positive_but_for(sparse.block_array([[K, border], [border.T, None]]), self.parts, error)

    def _quotient(self, vector: Floats) -> float:
        """An upper bound on the least eigenvalue."""
        require(np.abs(vector).max() <= 1, "the entries of an eigenvector in the proof should be at most 1")
        given = u = Real.of(vector)
        for part in self.constants.T > 0:
            u = (given - given[part].total() / float(part.sum())).where(part, u)
        length = (u * u).total()
        require(length.lo[0] > 1e-6, "an eigenvector in the proof is too nearly constant")
        return above((u * (self.matrix @ u)).total() / length + self.error)


def _canonical(M: Sparse) -> Weights:
    M = sparse.csr_array(M)
    M.sum_duplicates()
    M.eliminate_zeros()
    return Weights(M)


def _largest_sum(size: Sparse) -> float:
    """A bound on every row sum and column sum of a non-negative matrix, and so on its norm."""
    largest = max(size.sum(axis=0).max(), size.sum(axis=1).max())
    return float(largest * (1 + (size.shape[0] + 4) * EPSILON))


def _error(size: Sparse, roundings: int) -> float:
    return float((roundings + 4) * EPSILON * _largest_sum(size) + size.shape[0] * TINY)
