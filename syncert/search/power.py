"""Power steps on all strongly connected components at once: the first and cheapest stage of `perron`."""

import sys
from collections.abc import Callable

import numpy as np

from syncert.runtime.budget import Budget
from syncert.types import Floats, Indices, Sparse

Enough = Callable[[float, float], bool]
"""Whether the bracket (lo, hi) is narrow enough."""

_FLOOR = 1e-280
SHIFT = 0.05  # of the radius; it breaks the cycle of a periodic component
_DENSE = 200
"""Up to this many cells, a dense product is faster than a sparse one."""
_SMALL = 20_000
"""Up to this many edges, a bracket costs several products."""
_STEPS, _BURST, _BURSTS = 40, 16, 16


def normalised(x: Floats) -> Floats:
    return np.asarray(np.fmax(x / x.max(), _FLOOR))


class Components:
    """Reductions over each strongly connected component."""

    def __init__(self, labels: Indices) -> None:
        self.labels, self.sizes = labels, np.bincount(labels)
        self._starts = self.sizes.cumsum() - self.sizes
        self._order = slice(None) if len(self.sizes) == 1 else labels.argsort(kind="stable")

    def extremes(self, values: Floats) -> tuple[Floats, Floats]:
        ordered = values[self._order]
        return np.minimum.reduceat(ordered, self._starts), np.maximum.reduceat(ordered, self._starts)

    def normalised(self, x: Floats) -> Floats:
        return np.maximum(x / np.maximum.reduceat(x[self._order], self._starts)[self.labels], _FLOOR)


def steps(
    B: Sparse, d: Floats, labels: Indices, x: Floats, done: Enough, budget: Budget
) -> tuple[Floats, Floats, Floats]:
    """x, and each component's bracket of diag(d)·B, after steps that go on while they pay."""
    parts = Components(labels)
    small = len(x) <= _DENSE or B.nnz <= _SMALL
    x, lows, tops = (_in_bursts if small else _one_by_one)(B, d, parts, x, done, budget)
    return x, np.fmin(np.fmax(lows, 0.0), sys.float_info.max), tops


def _greatest(values: Floats) -> float:
    return float(values[values.argmax()])


def _one_by_one(
    B: Sparse, d: Floats, parts: Components, x: Floats, done: Enough, budget: Budget
) -> tuple[Floats, Floats, Floats]:
    labels, widths = parts.labels, []
    # Where products are all the cost, Arnoldi's method takes over as soon as it would need fewer.
    patience, progress = (4, 100) if B.nnz > 1e5 and parts.sizes.max() > len(x) / 4 else (12, 3)
    while True:
        y = d * (B @ x)
        lows, tops = parts.extremes(y / x)
        widths.append(tops.max() - lows.max())
        stalled = len(widths) > patience and not widths[-1] < widths[-5] / progress
        if done(lows.max(), tops.max()) or stalled or len(widths) > _STEPS or not np.isfinite(y).all():
            return x, lows, tops
        budget.check()
        radii = np.bincount(labels, y) / np.bincount(labels, x)
        x = parts.normalised(np.where(y > 0, y + SHIFT * radii[labels] * x, x))


def _scaled(B: Sparse, d: Floats) -> Sparse:
    K = B.copy()
    K.data *= d.repeat(np.diff(B.indptr))
    return K


def _in_bursts(
    B: Sparse, d: Floats, parts: Components, x: Floats, done: Enough, budget: Budget
) -> tuple[Floats, Floats, Floats]:
    """On a small matrix a bracket costs several products, so it is taken only now and then."""
    K = B.toarray() * d[:, None] if len(x) <= _DENSE else _scaled(B, d)
    y = K.dot(x)
    lows, tops = parts.extremes(y / x)
    lo, hi = _greatest(lows), _greatest(tops)
    # So that no power overflows.
    unit = K * np.reciprocal(hi)
    widths = [hi - lo]
    for _ in range(_BURSTS):
        if done(lo, hi):
            break
        budget.check()
        for _ in range(_BURST):
            y = unit.dot(y)
        nearer = parts.normalised(np.where(y > 0, y, x))
        y = K.dot(nearer)
        ends = parts.extremes(y / nearer)
        lo, hi = _greatest(ends[0]), _greatest(ends[1])
        if not hi - lo < widths[-1]:
            break
        x, (lows, tops) = nearer, ends
        widths.append(hi - lo)
        # The bracket may rest for a burst or two, while a mode on a few cells takes the lead.
        if len(widths) > 4 and not widths[-1] < widths[-4] / 4:
            break
    return x, lows, tops
