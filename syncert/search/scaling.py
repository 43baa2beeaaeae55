"""The best diagonal scaling of a dense matrix with mixed signs, by an interior-point method.

With M = DKD⁻¹/√t, the barrier η·log t − log det(I − MᵀM) is convex in (log D², log t). With
Z = (I − MᵀM)⁻¹, its Hessian is made of the entrywise squares of Z, MZ and MZMᵀ, so a Newton step costs O(n³)
where a general solver pays O(n⁶). As η grows, t falls to the squared gain, and the leading eigenvectors of Z
become the witness.
"""

from collections.abc import Iterator
from dataclasses import dataclass, replace

import numpy as np
from scipy import linalg
from scipy.linalg import lapack

from syncert.proofs.eigenpairs import eigenpairs
from syncert.proofs.rounding import EPSILON
from syncert.runtime.budget import Budget
from syncert.search import witness
from syncert.types import Floats

_GROWTH = 12.0
_LAST_WEIGHT = 1e13
_MOST_COLUMNS = 64
_LONGEST_STEP, _REACH = 4.0, 2.5


@dataclass(frozen=True, eq=False)
class Scaling:
    lo: float
    hi: float
    R: Floats
    V: Floats


def scalings(K: Floats, budget: Budget) -> Iterator[Scaling]:
    """Ever narrower enclosures of gain(K), with their proofs. The caller stops when one is good enough."""
    n = len(K)
    slack = 64 * (n + 8) * n * EPSILON
    x = _balancing(K)
    norm = _norm(_scaled(K, x, 0.0))
    best = Scaling(0.0, norm * (1 + slack), np.exp(x), np.zeros((n, 0)))
    yield best
    point = _Point.at(K, x, 2 * np.log(norm) + 0.3)
    if point is None:
        return
    weight = float(np.trace(point.Z)) - n
    while weight < _LAST_WEIGHT:
        weight *= _GROWTH
        point = _centred(K, point, weight, budget)
        values, vectors = eigenpairs(point.Z, max(0, n - _MOST_COLUMNS), n - 1)
        hi = float(np.exp(point.s / 2) * np.sqrt(max(1 - 1 / values[-1], 0.0)) * (1 + slack))
        lo, V = witness.strongest(point.M, witness.levelled(point.M, _leading(values, vectors)))
        lo, V = lo * float(np.exp(point.s / 2)), V * np.exp(-point.x / 2)[:, None]
        if hi < best.hi:
            best = replace(best, hi=hi, R=np.exp(point.x))
        if lo > best.lo:
            best = replace(best, lo=lo, V=V)
        yield best


@dataclass(frozen=True, eq=False)
class _Point:
    x: Floats
    """log R."""
    s: float
    """log t."""
    M: Floats
    factor: Floats
    """The Cholesky factor of I − MᵀM."""

    @classmethod
    def at(cls, K: Floats, x: Floats, s: float) -> "_Point | None":
        """None outside the feasible set."""
        M = _scaled(K, x, s)
        slack = M.T @ M
        np.negative(slack, slack).flat[:: len(K) + 1] += 1
        factor, failed = lapack.dpotrf(slack.T, lower=True, overwrite_a=True)
        return None if failed or not np.isfinite(np.diag(factor)).all() else cls(x, s, M, factor)

    @property
    def Z(self) -> Floats:
        lower = lapack.dpotri(self.factor, lower=True)[0]
        Z = np.asarray(lower + lower.T)  # the factor's other triangle is 0, and stays so
        Z.flat[:: len(Z) + 1] /= 2
        return Z

    def barrier(self, weight: float) -> float:
        return weight * self.s - 2 * float(np.log(np.diag(self.factor)).sum())


def _centred(K: Floats, point: _Point, weight: float, budget: Budget) -> _Point:
    last = np.inf
    for step in range(30):
        budget.check()
        direction, decrement = _newton(point, weight)
        # Near the centre full steps converge, and the barrier's value is too coarse to judge them by.
        near = decrement < 0.05
        if not decrement > 0 or (near and decrement > last / 2):
            break
        # The path is nearly linear in 1/η, so after η grows the right length for the first step is known.
        # Later ones are damped, since a step far out of Dikin's ellipsoid leaves the feasible set.
        length = 1 / _GROWTH if step == 0 else min(1.0, _REACH / np.sqrt(decrement))
        length = min(length, _LONGEST_STEP / np.abs(direction).max())
        for _ in range(30):
            trial = _Point.at(K, point.x + length * direction[:-1], point.s + length * direction[-1])
            if trial and (near or trial.barrier(weight) <= point.barrier(weight) - 0.05 * length * decrement):
                break
            length *= 0.6
        else:
            break
        point, last = trial, decrement if near else np.inf
        # The witness is off by about the decrement that was just removed, and should be off by about n/η.
        if decrement < min(0.05, len(K) / weight):
            break
    return point


def _newton(point: _Point, weight: float) -> tuple[Floats, float]:
    """The Newton direction in (log R, log t), and the square of its decrement."""
    n, Z = len(point.x), point.Z
    MZ = point.M @ Z
    Y = MZ @ point.M.T
    z, y = np.diag(Z).copy(), np.diag(Y).copy()
    Z *= Z
    MZ *= MZ
    Y *= Y
    gradient = np.append(1 - z + y, weight + n - z.sum())
    hessian = np.empty((n + 1, n + 1))
    Y += Z
    Y -= MZ
    Y.flat[:: n + 1] += y - z
    np.subtract(Y, MZ.T, hessian[:n, :n])
    hessian[n, :n] = hessian[:n, n] = Z.sum(axis=1) - z - MZ.sum(axis=1)
    hessian[n, n] = Z.sum() - z.sum()
    # A common factor in R changes nothing, so the Hessian is singular; a ridge also covers its rounding.
    hessian[np.diag_indices(n + 1)] += np.append(z * z + y * y, 0.0) * 1e-14 + 1e-9
    try:
        factor = linalg.cho_factor(hessian.T, overwrite_a=True, check_finite=False)
        direction = -linalg.cho_solve(factor, gradient)
    except (np.linalg.LinAlgError, ValueError):
        return gradient, 0.0
    direction[:n] -= direction[:n].mean()
    return direction, float(-gradient @ direction)


def _leading(values: Floats, vectors: Floats) -> Floats:
    """A factor of the part of Z that grows with η."""
    kept = values >= min(values[-1], max(2.0, values[-1] * 1e-7))
    return np.asarray((vectors[:, kept] * np.sqrt(values[kept]))[:, ::-1])


def _balancing(K: Floats) -> Floats:
    """log R that roughly equates each cell's incoming and outgoing weights. Real ones span many decades."""
    scales = linalg.matrix_balance(K, permute=False, separate=True)[1][0]
    x = -2 * np.log(scales)
    return np.asarray(x - (x.max() + x.min()) / 2)


def _scaled(K: Floats, x: Floats, s: float) -> Floats:
    M: Floats = np.exp((x - s) / 2)[:, None] * K
    M *= np.exp(-x / 2)
    return M


def _norm(M: Floats) -> float:
    size, n = np.abs(M).max(), len(M)
    unit = M / size
    return float(size * np.sqrt(eigenpairs(unit.T @ unit, n - 1, n - 1)[0][0]))
