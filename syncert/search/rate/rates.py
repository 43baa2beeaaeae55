"""The best rate ε at which a loop's gain stays below 1."""

from collections.abc import Callable

import numpy as np

from syncert.claims.rate.small_gain import Loop
from syncert.proofs.gain import Gain
from syncert.search.bisection import bisect, halving
from syncert.search.gain import Bounds
from syncert.search.perron import Enough
from syncert.types import Json

ACCURACY = 2e-4
"""Of each of the three steps that lose a little: the gain, the search and the retreat from the boundary."""


def ceiling(loop: Loop) -> float:
    return _ceiling(float(loop.tau.near.max()), float(loop.lag))


def _ceiling(slowest: float, lag: float) -> float:
    """No rate reaches min 1/τ. With delays, a cap keeps exp(εh₂) finite."""
    return min((1 - ACCURACY) / slowest, 600 / lag if lag else np.inf)


def assured(loop: Loop, gain: float) -> Json:
    """The rate that follows from the gain alone. With one τ for all cells it is the best."""
    return from_gain(gain, float(loop.tau.near.max()), loop.order, float(loop.lag))


def from_gain(gain: float, slowest: float, order: int = 1, lag: float = 0.0) -> Json:
    """The same, where the loop itself would be costly to build."""
    rate = (1 - gain ** (1 / order)) / slowest
    if lag and gain:
        split = halving(60, ACCURACY / 4)
        rate, _ = bisect(
            lambda rate: bool(gain * np.exp(rate * lag) < (1 - rate * slowest) ** order),
            0.0,
            rate,
            split,
        )
    rate = min(rate * (1 - ACCURACY), _ceiling(slowest, lag))
    return {"rate": rate} if rate > 0 else {}


def best(loop: Loop, gain: float, bound: Callable[[Gain, Enough], Bounds]) -> Json:
    """Close in on the rate where the gain reaches 1, by false position on 1/gain, which is nearly linear."""
    proof = assured(loop, gain)
    if not (proof and gain) or proof["rate"] >= ceiling(loop):
        return proof

    def enough(lo: float, hi: float) -> bool:
        return hi - lo <= 0.02 * abs(1 - hi) + ACCURACY / 4 * (1 - gain)

    # A little room, so that the paper's matrices still hold once they are rounded.
    target = 1 - ACCURACY / 100 * (1 - gain)
    low, high = (0.0, target / gain - 1), (ceiling(loop), -1.0)
    # The fastest cell bounds the rate from above, as the slowest does from below.
    rate, last = min(high[0], (1 - gain) / float(loop.tau.near.min()) * 1.001), None
    for _ in range(40):
        found = bound(loop.at(rate), enough)
        holds, point = found.hi < target, (rate, target / found.hi - 1)
        if holds and rate > proof["rate"]:
            proof = {"rate": rate, "at_rate": found.upper()}
        # Halving the value at an end that stays put (the Illinois rule) keeps both ends moving.
        weight = 0.5 if holds == last else 1.0
        low, high = (point, (high[0], high[1] * weight)) if holds else ((low[0], low[1] * weight), point)
        width, last = high[0] - low[0], holds
        if high[0] - proof["rate"] <= ACCURACY * proof["rate"] or width <= ACCURACY * low[0]:
            break
        step = width * low[1] / (low[1] - high[1])
        rate = float(np.clip(low[0] + step, low[0] * (1 + 0.45 * ACCURACY), high[0] * (1 - 0.45 * ACCURACY)))
    return proof
