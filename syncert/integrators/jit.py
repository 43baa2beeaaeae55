"""Compilation with numba."""

import math
import pickle
from collections.abc import Callable
from contextlib import suppress
from typing import TypeVar, cast

import numba
from numba.core.caching import FunctionCache
from numba.extending import register_jitable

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
