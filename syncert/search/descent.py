"""Pushing the largest eigenvalue of a matrix below 1, by L-BFGS on a soft maximum of the top few."""

from collections.abc import Callable
from contextlib import suppress

import numpy as np

from syncert.types import Floats

Spectrum = Callable[[Floats], tuple[Floats, Callable[[Floats], Floats]]]
"""From the unknowns to the top eigenvalues, and a function that gives the gradient of their weighted sum."""

_STAGES = ((10, 20, 1.25), (40, 30, 1.04), (150, 60, 1.008), (600, 60, 1.0))
"""The power of the soft maximum, the evaluations spent on it, and the most from which a later stage wins."""


class _Done(Exception):
    pass


def descend(
    spectrum: Spectrum, x: Floats, bounds: Floats, watch: Callable[[float], None]
) -> tuple[float, Floats]:
    """The least top eigenvalue seen, and its unknowns. `watch` is told it after every evaluation."""
    from scipy.optimize import minimize

    best, history = (np.inf, x), []

    def objective(x: Floats, power: int) -> tuple[float, Floats]:
        nonlocal best
        values, gradient = spectrum(x)
        top = float(values.max())
        if top < best[0]:
            best = top, x.copy()
        history.append(best[0])
        watch(best[0])
        # Below 1, more room only buys a better rate, so stop once it comes slowly.
        if not top > 0 or best[0] < 0.5 or (best[0] < 1 and _gained(history) < 0.25 * (1 - best[0])):
            raise _Done
        shares = np.maximum(values / top, 0) ** (power - 1)
        total = float(shares @ np.maximum(values / top, 0))
        return np.log(top) + np.log(total) / power, gradient(shares / (top * total))

    with suppress(_Done):
        for power, evaluations, hopeful in _STAGES:
            options = {"maxfun": evaluations, "maxls": 6, "gtol": 0, "ftol": 1e-7}
            minimize(objective, best[1], (power,), "L-BFGS-B", True, bounds=bounds, options=options)
            if best[0] > hopeful + 4 * _gained(history):
                break
    return best


def _gained(history: list[float]) -> float:
    """The progress of the last few evaluations."""
    return history[max(len(history) - 5, 0)] - history[-1] if len(history) > 2 else np.inf
