"""Compilation with numba."""

import math
from collections.abc import Callable
from typing import TypeVar, cast

import numba

F = TypeVar("F", bound=Callable[..., object])


def compiled(function: F) -> F:
    """`function` in machine code, which is kept between runs where there is a place for it."""
    try:
        return cast(F, numba.njit(cache=True, error_model="numpy")(function))
    except RuntimeError:
        return cast(F, numba.njit(error_model="numpy")(function))


@compiled
def sigmoid(x: float) -> float:
    return 1 / (1 + math.exp(min(-x, 700.0)))
