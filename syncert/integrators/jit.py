"""Compilation with numba, and the pieces that compiled integrators share."""

import math
from collections.abc import Callable
from typing import TypeVar, cast

import numba
import numpy as np
from numba.extending import register_jitable

from syncert.types import Floats

F = TypeVar("F", bound=Callable[..., object])


def compiled(function: F) -> F:
    """`function` in machine code, which is kept between runs where there is a place for it."""
    try:
        return cast(F, numba.njit(cache=True, error_model="numpy")(function))
    except RuntimeError:
        return cast(F, numba.njit(error_model="numpy")(function))


def embedded(function: F) -> F:
    """`function`, compiled into each `compiled` function that uses it.

    Unlike a `compiled` function it may be passed as an argument without spoiling the cache on disk. That
    cache watches only the caller's file, so delete `__pycache__` after editing an embedded function.
    """
    return cast(F, register_jitable(error_model="numpy", forceinline=True)(function))


@compiled
def sigmoid(x: float) -> float:
    return 1 / (1 + math.exp(min(-x, 700.0)))


P = TypeVar("P")
Field = Callable[[P, Floats, Floats], None]
"""`field(constants, state, slope)` writes the time derivative into `slope`. It must be `embedded`."""


@embedded
def rk4(field: Field[P], constants: P, state: Floats, h: float, stride: int, out: Floats) -> None:
    """Advance the flat `state` in steps of `h`, by the classical Runge–Kutta method of order 4.

    Every `stride` steps, copy it into the next row of `out`.
    """
    size = len(state)
    stage, slope, total = state.copy(), np.empty(size), state.copy()
    for row in range(len(out)):
        for _ in range(stride):
            for k in range(4):
                field(constants, stage, slope)
                weight, ahead = h / 3 if 0 < k < 3 else h / 6, h if k == 2 else h / 2
                for i in range(size):
                    total[i] += weight * slope[i]
                    stage[i] = state[i] + ahead * slope[i]
            for i in range(size):
                state[i] = stage[i] = total[i]
        for i in range(size):
            out[row, i] = state[i]
