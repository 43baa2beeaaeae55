"""Compilation with numba, and the pieces that compiled integrators share."""

import math
import pickle
from collections.abc import Callable
from contextlib import suppress
from typing import TypeVar, cast

import numba
import numpy as np
from numba.core.caching import FunctionCache
from numba.extending import register_jitable

from syncert.types import Floats

F = TypeVar("F", bound=Callable[..., object])


def compiled(function: F) -> F:
    """`function` in machine code, which is kept between runs where there is room for it."""
    dispatcher = numba.njit(error_model="numpy")(function)
    # numba has no public way to choose the cache. It raises if it finds no folder to write to.
    with suppress(RuntimeError, OSError):
        dispatcher._cache = _OptionalCache(function)
    return cast(F, dispatcher)


def embedded(function: F) -> F:
    """`function`, compiled into each `compiled` function that uses it.

    Unlike a `compiled` function it may be passed as an argument without spoiling the cache on disk. That
    cache watches only the caller's file, so delete `__pycache__` after editing an embedded function.
    """
    return cast(F, register_jitable(error_model="numpy", forceinline=True)(function))


class _OptionalCache(FunctionCache):  # type: ignore[misc]
    """A full disk or a damaged file only costs a compilation."""

    def load_overload(self, *key: object) -> object:
        with suppress(OSError, EOFError, pickle.UnpicklingError):
            return super().load_overload(*key)
        return None

    def save_overload(self, *entry: object) -> None:
        with suppress(OSError, EOFError, pickle.UnpicklingError):
            super().save_overload(*entry)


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
