"""Compilation with numba."""

import math
from collections.abc import Callable
from typing import TypeVar, cast

import numba
from numba.extending import register_jitable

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
