"""Noda's inverse iteration, on many strongly connected components at once, and at any range of magnitudes.

For K ≥ 0, the solution of (σI − K)z = x with x > 0 is positive exactly when σ > ρ(K). So each step takes σ
from the present upper bound, which converges fast near the end, and another bisects, which is safe far from
it.

Along a chain, a Perron vector can span more decades than floats have. So x is kept as mantissas and
exponents, and all work is done on X⁻¹KX with X = diag(x), whose Perron vector is near e.
"""

from collections.abc import Iterator

import numpy as np
from scipy import sparse

from syncert.search import m_matrix
from syncert.search.power import Components
from syncert.search.wide import Wide
from syncert.types import Floats, Indices, Mask, Sparse

_MOST_STEPS, _SLOW_STEPS, _MOST_IDLE, _NEWTON_STEPS = 200, 12, 4, 12
_MANY_BITS = 200
_NEGLIGIBLE = 1e-200


class Noda:
    """Bounds on the radius of each diagonal block of K = diag(d)·B. `labels` numbers the blocks from 0."""

    def __init__(self, B: Sparse, d: Floats, labels: Indices, x: Floats) -> None:
        self._B, self._parts = B, Components(labels)
        self._rows = np.repeat(np.arange(len(d)), np.diff(B.indptr))
        self._entries = Wide.of(B.data) * Wide.of(d)[self._rows]
        self.u = self.witness = Wide.of(x)
        self.lo, self.tops = 0.0, np.full(labels.max() + 1, np.inf)
        self._lows = np.zeros(len(self.tops))
        self._offer(self.u)

    def steps(self) -> Iterator[None]:
        """Narrow the bounds, pausing after each step."""
        idle, too_low, balanced = 0, self._lows, False
        for step in range(1, _MOST_STEPS):
            lo, tops = self.lo, self.tops
            # Most searches end in a few steps. The costly aids are for long ones, or wide vectors.
            hard = step >= _SLOW_STEPS or np.ptp(self.u.exponents) > _MANY_BITS
            if hard and not balanced:
                self._offer(self._balanced())
                balanced = True
            self._invert(np.maximum(self.tops, self.lo) * (1 + 1e-14))
            yield
            too_low = np.maximum(too_low, self._lows)
            slow = (self.tops - too_low > np.maximum((tops - too_low) / 2, 1e-9 * self.tops)) & (
                self.tops > lo
            )
            if slow.any():
                middle = np.sqrt(np.maximum(too_low, 1e-30 * self.tops)) * np.sqrt(self.tops)
                too_low = np.where(
                    slow & ~self._invert(np.where(slow, middle, 2 * self.tops)), middle, too_low
                )
                yield
            if hard:
                self._point_source()
                yield
            # A shift can also fail by overflow, which a better basis mends. So no failure is final.
            too_low = np.where(self.tops - too_low < 1e-3 * (self.tops - self._lows), self._lows, too_low)
            idle = idle + 1 if (self.tops > tops * (1 - 1e-14)).all() and self.lo <= lo * (1 + 1e-14) else 0
            if idle > _MOST_IDLE and hard:
                return

    def _in_basis(self, x: Wide) -> Floats:
        """The stored entries of X⁻¹KX."""
        return (self._entries * x[self._B.indices] / x[self._rows]).floats()

    def _matrix(self, shifts: Floats) -> Sparse | Floats:
        """X⁻¹KX/σ at the present u, with a shift σ for each block."""
        B, scale = self._B, 1 / shifts[self._parts.labels]
        return m_matrix.scaled(
            sparse.csr_array((self._in_basis(self.u), B.indices, B.indptr), B.shape), scale
        )

    def _offer(self, x: Wide) -> None:
        """Take whatever x proves of each block."""
        labels = self._parts.labels
        lows, tops = self._parts.extremes(
            np.asarray(np.bincount(self._rows, self._in_basis(x), len(labels)), float)
        )
        lows, better = np.where(lows < np.inf, lows, 0.0), tops <= self.tops
        self.u, self.tops = x.where(better[labels], self.u), np.where(better, tops, self.tops)
        self._lows = np.maximum(self._lows, lows)
        if lows.max() > self.lo:
            self.lo, self.witness = float(lows.max()), x * Wide.of(1.0 * (labels == lows.argmax()))

    def _invert(self, shifts: Floats) -> Mask:
        """One step of inverse iteration. It tells for which blocks the shift was above the radius."""
        labels = self._parts.labels
        z = m_matrix.solve_unchecked(self._matrix(shifts), np.ones(len(labels)))
        lows, tops = self._parts.extremes(z)
        above = (lows > 0) & (tops < np.inf)
        self._offer(self.u * Wide.of(np.where(above[labels], z, 1.0)))
        return np.asarray(above)

    def _balanced(self) -> Wide:
        """The basis with the least sum of entries, which takes the drift out of a chain however long it is.

        Newton's method finds its logarithm. It starts where the entries of each block are most nearly equal.
        """
        from scipy.sparse.linalg import splu

        labels, edges = self._parts.labels, np.arange(len(self._rows))
        ones, shape = np.ones(len(edges)), (len(edges), len(labels))
        across = sparse.csr_array((ones, (edges, self._rows)), shape)
        across -= sparse.csr_array((ones, (edges, self._B.indices)), shape)
        anchors = np.bincount(np.unique(labels, return_index=True)[1], minlength=len(labels))

        def least_squares(weights: Floats, targets: Floats) -> Floats:
            laplacian = across.T @ sparse.diags_array(weights) @ across + sparse.diags_array(1.0 * anchors)
            factors = splu(laplacian.tocsc(), "MMD_AT_PLUS_A", 0, options={"SymmetricMode": True})
            return np.asarray(factors.solve(across.T @ (weights * targets)))

        logs, blocks = self._entries.log2(), labels[self._rows]
        if not np.isfinite(logs).all():  # An entry has underflowed.
            return self.u
        logs -= (np.bincount(blocks, logs) / np.bincount(blocks))[blocks]
        x = least_squares(ones, logs)
        for _ in range(_NEWTON_STEPS):
            entries = np.exp2(logs - across @ x)
            step = least_squares(entries.clip(1e-6, 1e6), ones) / np.log(2)
            sums = {share: np.exp2(logs - across @ (x + share * step)).sum() for share in (1, 0.5, 0.1)}
            share = min(sums, key=sums.__getitem__)
            if not sums[share] < entries.sum() * (1 - 1e-9):
                break
            x += share * step
        return Wide.power_of_2(x)

    def _point_source(self) -> None:
        """A witness that need not wait for the far tails of a localised Perron vector to converge.

        The response z to a source at one cell has Kz = σz in every other row, and nearly so in that one if
        the left and right Perron vectors both peak there.
        """
        cells = np.flatnonzero(self._parts.labels == self.tops.argmax())
        K = self._matrix(self.tops * (1 + 1e-14))[cells][:, cells]
        source = cells == cells[np.argmax(m_matrix.solve_unchecked(K.T, np.ones(len(cells))))]
        for _ in range(4):
            z = m_matrix.solve_unchecked(K, 1.0 * source)
            kept = z > _NEGLIGIBLE
            if kept.all():
                lo = float((K @ z / z).min() * self.tops.max() * (1 + 1e-14))
                if self.lo < lo < np.inf:
                    self.lo, self.witness = (
                        lo,
                        self.u * Wide.of(np.bincount(cells, z, len(self._parts.labels)).astype(float)),
                    )
                return
            # Cut off where it underflows, the last row would lose part of its input. So solve again without.
            near = np.flatnonzero(z > np.sqrt(_NEGLIGIBLE))
            cells, source, K = cells[near], source[near], K[near][:, near]
            if not source.any():
                return
