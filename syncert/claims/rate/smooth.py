"""Bounds on the monotone activations that are not piecewise linear, and on their slopes.

A range x holds one entry for each cell, or several such vectors end to end.
"""

from fractions import Fraction

import numpy as np

from syncert.models.rate.activation import Activation
from syncert.proofs.exponential import logistic
from syncert.proofs.real import Real, tiled
from syncert.types import Floats


def value(activation: Activation, x: Real) -> Real:
    """f(x)."""
    f_max = tiled(Real.of(activation.f_max), x)
    if not activation.rectified:
        rise = logistic(_argument(activation, x))
        return (rise if activation.name == "sigmoid" else rise * 2 - 1) * f_max
    y = _argument(activation, x.maximum(0))
    rough = logistic(y) * 2 - 1
    # That has a fixed absolute error. But t − t³/3 ≤ tanh t ≤ t, which is sharp near the threshold.
    least = np.minimum(y.lo, 2.0)
    t = Real.between(least, least) * 0.5
    lo, hi = np.fmax(rough.lo, (t - t * t * t / 3).lo), np.fmin(rough.hi, (y * 0.5).hi)
    bounds = Real.between(np.maximum(lo, 0.0), hi) * f_max
    return Real(bounds.lo, bounds.hi, lambda i: Fraction() if x.exact(i) <= 0 else bounds.exact(i))


def derivative(activation: Activation, steepest: Real, x: Real) -> tuple[Floats, Floats]:
    """Bounds on f′ in the range `x`. It is 4ℓ·σ(y)·σ(−y), which falls as abs(y) grows, unless f is 0."""
    size = _argument(activation, x.maximum(0) if activation.rectified else abs(x))
    steepest, ends = tiled(steepest, x), (Real.between(end, end) for end in (size.hi, size.lo))
    far, near = (logistic(end) * logistic(-end) * steepest * 4 for end in ends)
    least, most = np.fmax(far.lo, 0.0), np.fmin(near.hi, steepest.hi)
    if activation.rectified:
        return np.where(x.lo >= 0, least, 0.0), np.where(x.hi <= 0, 0.0, most)
    return least, most


def _argument(activation: Activation, x: Real) -> Real:
    """The y in which f is written by the logistic function σ(y)."""
    y = x * tiled(Real.of(activation.gamma), x)
    return y * 2 / tiled(Real.of(activation.f_max), x) if activation.rectified else y
