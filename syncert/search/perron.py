"""Perron vectors of a non-negative matrix, one for each strongly connected component.

For any x > 0, min (Kx)/x ≤ ρ ≤ max (Kx)/x on a component. Every stage here narrows that bracket: power steps
on all components at once, then Arnoldi's method, then Noda's iteration for graphs that mix slowly.
"""

from collections.abc import Iterator
from functools import cached_property, partial

import numpy as np

from syncert.network import Weights
from syncert.proofs.rounding import EPSILON
from syncert.runtime.budget import Budget
from syncert.search import krylov, m_matrix, power
from syncert.search.hints import Hints, Perron, rescaled
from syncert.search.memo import Memo
from syncert.search.power import SHIFT, Enough, normalised
from syncert.types import Floats, Indices, Sparse

__all__ = ["Enough", "Perron", "perron"]

_KRYLOV_STEPS = 40


def perron(W: Weights, d: Floats, enough: Enough, budget: Budget, memo: Memo) -> Perron:
    """Bracket ρ(K) for K = diag(d)·W, widened by what the checker's rounding may need."""
    loops, labels = W.loops, W.components
    if not loops.edges:
        return Perron(0.0, 0.0, np.ones(len(W)), np.zeros(len(W)), np.zeros(labels.max() + 1))
    hints = Hints.on(W, memo)
    if nearest := hints.nearest(d):
        quotient, earlier = nearest
        if (same := rescaled(earlier, quotient)) and enough(same.lo, same.hi):
            return same
        start = normalised(earlier.u * (quotient / quotient.max()))
    else:
        start = hints.start(loops, d)
    slack = 4 * (W.longest_row + 40) * EPSILON

    def done(lo: float, hi: float) -> bool:
        return hi - lo <= slack * hi < np.inf or enough(lo * (1 - slack), hi * (1 + slack))

    # From a near start, a step or two of Noda's cost less than power steps that stall again.
    skip = hints.stalled and len(W) <= m_matrix.DENSE
    u, lows, tops = power.steps(loops.csr, d, labels, start, (lambda *_: True) if skip else done, budget)
    leader = lows.argmax()
    lo, witness = float(lows[leader]), u * (labels == leader)
    for component in (-tops).argsort():
        if done(lo, float(tops[component])):
            break
        cells, hints.stalled = np.flatnonzero(labels == component), True
        bracket = _Bracket(loops.csr, cells, d[cells], u[cells], partial(_done_given, done, lo))
        for _ in bracket.steps():
            if bracket.done(bracket.lo, bracket.hi):
                break
            budget.check()
        u[cells], tops[component] = bracket.u, bracket.hi
        if bracket.lo > lo:
            lo, witness = bracket.lo, np.zeros(len(W))
            witness[cells] = bracket.witness
    tops = tops * (1 + slack) + 1e-300 * (np.bincount(labels, loops.row_lengths) > 0)
    found = Perron(lo * (1 - slack) if lo > 1e-290 else 0.0, float(tops.max()), u, witness, tops)
    hints.add(d, found)
    return found


def _done_given(done: Enough, known: float, lo: float, hi: float) -> bool:
    """Whether one component's bracket is narrow enough, given that another's radius is at least `known`."""
    return done(max(known, lo), max(known, hi))


class _Bracket:
    """The best bounds so far on one irreducible block K = diag(d)·B, where B = loops[cells, cells]."""

    def __init__(self, loops: Sparse, cells: Indices, d: Floats, x: Floats, done: Enough) -> None:
        self.loops, self.cells, self.d, self.done = loops, cells, d, done
        self.lo, self.hi, self.u, self.witness = 0.0, np.inf, x, x
        self._offer(x)

    @cached_property
    def B(self) -> Sparse:
        return self.loops if len(self.cells) == self.loops.shape[0] else self.loops[self.cells][:, self.cells]

    def _times(self, x: Floats) -> Floats:
        """Kx. Cutting a giant component out would cost more than it saves."""
        if 2 * len(x) < self.loops.shape[0]:
            return np.asarray(self.d * (self.B @ x))
        padded = np.zeros(self.loops.shape[0])
        padded[self.cells] = x
        return np.asarray(self.d * (self.loops @ padded)[self.cells])

    def steps(self) -> Iterator[None]:
        """Narrow the bracket, pausing after each step."""
        factorable = len(self.d) <= m_matrix.DENSE
        if not factorable:
            yield from self._krylov()
            yield from self._arnoldi(rounds=3)
            factorable = m_matrix.cheap_to_factorise(self.B)
        yield from self._noda() if factorable else self._arnoldi(rounds=25)
        for share in (1e-12, 1e-9, 1e-6, 1e-4, 1e-2, 0.1, 0.5):
            self._prune(self.hi * (1 - share), rounds=500)
            yield

    def _offer(self, x: Floats) -> Floats:
        """Take what x proves, and return Kx."""
        y = self._times(x)
        ratios = y / x
        if ratios.max() <= self.hi:
            self.hi, self.u = float(ratios.max()), x
        if self.lo < ratios.min() < np.inf:
            self.lo, self.witness = float(ratios.min()), x
        return y

    def _prune(self, target: float, rounds: int) -> None:
        """Cells that barely matter converge last. Zeroing the rows that fail gives a witness sooner."""
        x = self.u.copy()
        for _ in range(rounds if target > self.lo else 0):
            y = self._times(x)
            fails = y < target * x
            if not fails.any():
                self.lo, self.witness = float((y[x > 0] / x[x > 0]).min()), x
                return
            x[fails] = 0
            if not x.any():
                return

    def _in_basis(self, x: Floats, z: Floats) -> Floats:
        """In the basis of x the answer is near e, so small entries come out as accurately as large ones."""
        return self._times(x * z) / x

    def _krylov(self) -> Iterator[None]:
        x, z = self.u, np.ones(len(self.d))
        for z, image in krylov.ritz_pairs(partial(self._in_basis, x), len(x), _KRYLOV_STEPS):
            if z.min() > 0 and self.done(float((image / z).min()), float((image / z).max())):
                break
            yield
        self._offer(normalised(x * np.abs(z)))
        yield

    def _arnoldi(self, rounds: int) -> Iterator[None]:
        from scipy.sparse.linalg import ArpackError, LinearOperator, eigs

        x, n = self.u, len(self.d)
        for _ in range(rounds):
            K = LinearOperator((n, n), lambda z, x=x: self._in_basis(x, z) / self.hi, dtype=float)
            try:
                z = eigs(K, k=1, which="LR", v0=np.ones(n), ncv=20, maxiter=12, tol=1e-11)[1][:, 0]
                x = normalised(x * np.maximum(np.abs(z), 1e-12 * np.abs(z).max()))
                polish = 4
            except ArpackError:
                polish = 60
            for _ in range(polish):
                x = normalised(self._offer(x) + SHIFT * self.hi * x)
                yield

    def _noda(self) -> Iterator[None]:
        """Inverse iteration from above. (σI − K)⁻¹x is positive exactly when σ > ρ, so σ can also bisect."""
        K = m_matrix.scaled(self.B, self.d)
        below, idle = self.lo, 0
        for _ in range(200):
            lo, hi = self.lo, self.hi
            self._invert(K, hi * (1 + 1e-14))
            yield
            below = max(below, self.lo)
            if self.hi - below > (hi - below) / 2 and self.hi - below > 1e-9 * self.hi:
                middle = np.sqrt(max(below, 1e-30 * self.hi)) * np.sqrt(self.hi)
                below = below if self._invert(K, middle) else middle
                yield
            idle = idle + 1 if self.hi > hi * (1 - 1e-14) and self.lo <= lo * (1 + 1e-14) else 0
            if idle > 25 or (idle > 2 and self.lo > self.hi * (1 - 1e-9)):
                return

    def _invert(self, K: Sparse | Floats, shift: float) -> bool:
        x = self.u
        z = m_matrix.solve(K * x / shift * (1 / x)[:, None], np.ones(len(x)))
        if z is not None:
            self._offer(normalised(x * (z / z.max())))
        return z is not None
