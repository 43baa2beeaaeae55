"""A rate model with a constant input, in floating point. A block of states has one in each column."""

from functools import cached_property

import numpy as np
from scipy import sparse

from syncert.claims.rate.quantities import Quantities
from syncert.types import Floats, Mask, Sparse

SMALL, DENSE = 64, 400
"""Up to SMALL cells a dense route costs next to nothing, and up to DENSE it is taken unasked."""


class Field:
    def __init__(self, exact: Quantities) -> None:
        """An input that varies is taken at the middle of its range."""
        self.exact, self.model = exact, exact.model
        self.f, self.n, self.tau = self.model.activation, len(self.model.network), self.model.tau
        self.gain, self.v = exact.bT.near, exact.v_min.near / 2 + exact.v_max.near / 2
        self.steepest = exact.lipschitz.broadcast(self.n).near
        synapses, self._scale = self.model.network.synapses, self.model.network.scale
        self._W, self._magnitude = synapses.csr, synapses.magnitude.csr
        if self.n <= SMALL:
            self._W, self._magnitude = self._W.toarray(), self._magnitude.toarray()

    @cached_property
    def A(self) -> Sparse:
        return self.model.network.A

    @cached_property
    def dense(self) -> Floats:
        return np.asarray(self._W * self._scale if self.n <= SMALL else self.A.toarray())

    @cached_property
    def unit(self) -> Floats:
        """Each cell's natural size: its S at the firing rate that the input calls for, or at rate 1."""
        if self.f.bounded and not self.f.rectified:
            return np.asarray(self.gain * self.f.f_max)
        level = (float(np.abs(self.v).max()) or 1.0) * (self.steepest if self.f.rectified else 1.0)
        return np.asarray(self.gain * np.minimum(level, self.f.f_max))

    def x(self, S: Floats) -> Floats:
        return np.asarray((self._W @ S) * self._scale + (self.v if S.ndim == 1 else self.v[:, None]))

    def image(self, S: Floats) -> Floats:
        """bT·f(x), which equals S at an equilibrium."""
        return self.f(self.x(S)) * (self.gain if S.ndim == 1 else self.gain[:, None])

    def moved(self, size: Floats) -> Floats:
        """abs(A)·size."""
        return np.asarray((self._magnitude @ size) * self._scale)

    def terms(self, S: Floats) -> Floats:
        """The size of what is summed to give x, which sets its rounding error. It is never 0."""
        return self.moved(np.abs(S)) + np.abs(self.v) + 1e-12 * self.unit / self.gain / self.steepest

    def slope(self, x: Floats) -> Floats:
        return self._slope(x.T).T

    def _slope(self, x: Floats) -> Floats:
        """With the cells along the last axis."""
        f = self.f
        if f.piecewise_linear:
            return ((x > 0) & (x < f.f_max)).astype(float)
        if f.rectified:
            return np.where(x < 0, 0.0, self.steepest * (1 - np.tanh(x * f.gamma / f.f_max) ** 2))
        odd = np.tanh(f.gamma * x / 2)
        if f.name == "swish":
            return np.asarray((1 + odd) / 2 + f.gamma * x * (1 - odd * odd) / 4)
        return np.asarray(self.steepest * (1 - odd * odd))

    def slopes(self, x: Floats, reach: Floats) -> tuple[Floats, Floats]:
        """The least and greatest slope within `reach` of x."""
        lo, hi, f = x - reach, x + reach, self.f
        if f.piecewise_linear:
            return ((lo > 0) & (hi < f.f_max)).astype(float), ((hi >= 0) & (lo <= f.f_max)).astype(float)
        if f.monotone:
            values = self._slope(np.array([lo, hi, np.clip(0, lo, hi)]))
            return values.min(axis=0), values.max(axis=0)
        # As the checker does, bound each factor of σ(y)·(1 + y·σ(−y)) on its own.
        y = f.gamma * np.array([lo, hi])
        rise = (1 + np.tanh(y / 2)) / 2
        products = (rise[:, None, None] * (1 + y[:, None] * (1 - rise))).reshape(8, -1)
        values = np.clip(products, -self.steepest, self.steepest)
        return values.min(axis=0), values.max(axis=0)

    def free_reach(self, x: Floats) -> Floats:
        """How far each x may move before its slope changes at all."""
        straight = self.f.piecewise_linear | (self.f.rectified & (x < 0))
        return np.where(straight, self.to_kink(x) * (1 - 1e-4), 0.0)

    def to_kink(self, x: Floats) -> Floats:
        """How far each x is from a jump in the slope."""
        if self.f.piecewise_linear:
            return np.asarray(np.minimum(np.abs(x), np.abs(x - self.f.f_max)))
        return np.abs(x) if self.f.rectified else np.full(self.n, np.inf)

    def jacobian(self, slope: Floats, cells: Mask) -> Floats | Sparse:
        """On `cells`, in the state S or (S, τu). It is sparse only for a large network."""
        leak, gain = 1 / self.tau[cells], (slope * self.gain / self.tau)[cells]
        if self.n <= DENSE:
            L, loop = np.diag(leak), gain[:, None] * self.dense[np.ix_(cells, cells)]
            return loop - L if self.model.order == 1 else np.block([[-L, L], [loop, -L]])
        L, loop = sparse.diags_array(leak), sparse.diags_array(gain) @ self.A[cells][:, cells]
        return (loop - L if self.model.order == 1 else sparse.block_array([[-L, L], [loop, -L]])).tocsr()
