"""The rectified mean fields in floating point."""

import math
from collections.abc import Callable

import numpy as np

from syncert.models.stochastic_mean_field import StochasticMeanFieldModel
from syncert.types import Floats

ESCAPED = 1e100
"""A path that grows this large is held there."""
_BLOCK = 8192
"""How many random numbers are drawn at once."""

_Steps = Callable[[Floats, Floats, Floats], Floats]
"""Moves S on, given Δ and (Δ² − ν²h)/2 for each step and path."""


def ensemble(
    model: StochasticMeanFieldModel,
    times: Floats,
    substeps: int,
    paths: int,
    rng: np.random.Generator,
    progress: Callable[[float], None],
) -> Floats:
    """Itô paths of dS = F(S)(dt + ν dw) at evenly spaced times, as (paths, times, 2).

    With Δ = h + ν·Δw and J the Jacobian of F, a step adds F·Δ + J·F·(Δ² − ν²h)/2. That is Milstein's scheme
    with the drift's own second-order terms: of strong order 1 with noise, and of order 2 without.
    """
    h, nu = (times[1] - times[0]) / substeps, float(model.nu)
    advance = _rectified(model) if model.equation == "rectified" else _linear(model)
    S = np.repeat(np.array(model.initial, float)[:, None], paths, axis=1)
    record = np.empty((paths, len(times), 2))
    record[:, 0] = S.T
    block = max(_BLOCK // paths, 1)
    for sample in range(1, len(times)):
        for done in range(0, substeps, block):
            progress((sample - 1 + done / substeps) / (len(times) - 1))
            delta = h + nu * math.sqrt(h) * rng.standard_normal((min(block, substeps - done), paths))
            S = advance(S, delta, (delta * delta - nu * nu * h) / 2)
        record[:, sample] = S.T
    return record


def _linear(model: StochasticMeanFieldModel) -> _Steps:
    """Each step is a matrix α·I + β·Ã, since Ã² = T·Ã − D·I. So steps are multiplied out in pairs."""
    drift, T, D = np.array(model.drift, float), float(model.trace), float(model.determinant)

    def advance(S: Floats, delta: Floats, second: Floats) -> Floats:
        alpha, beta, moved = 1 - D * second, delta + T * second, S
        while len(alpha):
            if len(alpha) % 2:
                moved = alpha[-1] * moved + beta[-1] * (drift @ moved)
            a1, a2, b1, b2 = alpha[:-1:2], alpha[1::2], beta[:-1:2], beta[1::2]
            both = b1 * b2
            alpha, beta = a1 * a2 - D * both, a1 * b2 + a2 * b1 + T * both
        return _held(S, moved)

    return advance


def _rectified(model: StochasticMeanFieldModel) -> _Steps:
    A = np.array([[model.a, -model.b], [model.c, -model.d]], float)
    leak = 1 / np.array(model.tau, float)[:, None]

    def advance(S: Floats, deltas: Floats, seconds: Floats) -> Floats:
        for delta, second in zip(deltas, seconds, strict=True):
            voltage = A @ S
            firing = voltage > 0
            F = firing * voltage - leak * S
            S = _held(S, S + F * delta + (firing * (A @ F) - leak * F) * second)
        return S

    return advance


def _held(S: Floats, moved: Floats) -> Floats:
    if np.abs(moved).max() < ESCAPED:
        return moved
    held = np.abs(S).max(axis=0) >= ESCAPED
    return np.where(held, S, np.clip(np.nan_to_num(moved, nan=ESCAPED), -ESCAPED, ESCAPED))
