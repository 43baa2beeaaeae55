"""Positive vectors that bound the radius of a large K = diag(d)·W ≥ 0, without finding its components.

A connectome is one giant component and a few stray cells, and setting those apart costs some twenty products.
Both searches give up early on any other shape of graph. Entries of d may be 0.
"""

from collections.abc import Iterator
from functools import partial
from itertools import islice
from typing import NamedTuple

import numpy as np

from syncert.network import Weights
from syncert.runtime.budget import Budget
from syncert.search.hints import Perron
from syncert.search.memo import Memo
from syncert.search.power import Enough
from syncert.search.strong_edges import LARGE, relaxed, strong_edges
from syncert.types import Floats

_STEPS = 24
_FLOOR, _STRAY, _REACHED = 1e-60, 1e-40, 1e-20
"""Cells that the giant component does not reach sink to the floor, far below all that it does."""
_LOST = 1e-9
"""The share of a bound that is left for rounding, and for what stray cells give the others."""


class Contracted(NamedTuple):
    """u > 0 with Ku < u."""

    u: Floats
    Ku: Floats
    Wu: Floats | None = None
    """With it, a search for another d starts a product ahead."""

    @property
    def upper(self) -> float:
        """A bound on the radius, with room for the checker's rounding."""
        ratio = float((self.Ku / self.u).max())
        return ratio + 1e-3 * (1 - ratio)


def is_likely(W: Weights) -> bool:
    """Whether W is large, with so many edges a cell that one component is likely to hold nearly all."""
    return W.edges >= max(LARGE, 10 * len(W))


def perron(W: Weights, d: Floats, x: Floats, enough: Enough, budget: Budget, memo: Memo) -> Perron:
    """The best bracket that power steps from x reach while they gain quickly. It need not be `enough`."""
    best, widths = Perron(0.0, np.inf, x, np.zeros(len(x)), np.full(len(x), np.inf), by_component=False), []
    for u, Ku in islice(_power_steps(W, d, x, budget, memo), _STEPS):
        ratios, reached = Ku / u, u > _REACHED
        clean = (reached | (u < _STRAY)).all()
        lo, hi = clean * float(ratios[reached].min()) * (1 - _LOST), float(ratios.max()) * (1 + _LOST)
        if hi < best.hi or enough(lo, hi):
            best = Perron(lo, hi, u, u * reached, np.full(len(u), hi), by_component=False)
        widths.append(hi - lo)
        if enough(lo, hi) or (len(widths) > 7 and not widths[-1] < widths[-4] / 5):
            break
    return best


def _power_steps(
    W: Weights, d: Floats, x: Floats, budget: Budget, memo: Memo
) -> Iterator[tuple[Floats, Floats]]:
    strong = strong_edges(W, memo)
    while True:
        budget.check()
        x = x / x.max() + _FLOOR
        y = W.product(x)
        radius = (Kx := d * y).sum() / x.sum()
        if not 1e-20 < radius < 1e20:
            return
        yield x, Kx
        # A weak loop upstream of the giant component would take many steps to fade.
        fading = (x > _STRAY) & (Kx > 0) & (Kx < 0.7 * radius * x)
        settled = (Kx < 1.2 * radius * x).all() and fading.mean() < 0.01
        x = relaxed(x, y, partial(np.multiply, d / radius), None if strong is None else strong.dot).clip(
            min=0
        )
        x[fading & settled] = 0


def contracted(
    W: Weights, d: Floats, near: Contracted | None, budget: Budget, memo: Memo
) -> Contracted | None:
    """From u = e + Ku/γ, with γ between the radius and 1. Unlike the Perron vector it has no tiny entries."""
    strong, doubts = strong_edges(W, memo), 0
    u, y = (near.u, near.Wu) if near else (np.ones(len(W)), None)
    for _ in range(_STEPS // 2):
        budget.check()
        y = W.product(u) if y is None else y
        radius = (Ku := d * y).sum() / u.sum()
        if radius < 0.999 and (Ku < (3 + radius) / 4 * u).all():
            return Contracted(u, Ku, y) if u.max() < 1e8 else None
        doubts += not radius < 1
        if doubts == 2:
            break
        respond = partial(_above_one, d / min((1 + radius) / 2, 1))
        u, y = relaxed(u, y, respond, None if strong is None else strong.dot).clip(min=1), None
    return None


def _above_one(factor: Floats, y: Floats) -> Floats:
    return 1 + factor * y
