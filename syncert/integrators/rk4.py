"""The classical Runge–Kutta method of order 4, for use inside compiled functions."""

from collections.abc import Callable
from typing import TypeVar

import numpy as np

from syncert.integrators.jit import embedded
from syncert.types import Floats

P = TypeVar("P")
Field = Callable[[P, Floats, Floats], None]
"""`field(constants, state, slope)` writes the time derivative into `slope`. It must be `embedded`."""


@embedded
def rk4(field: Field[P], constants: P, state: Floats, h: float, stride: int, out: Floats) -> None:
    """Advance the flat `state` in steps of `h`. Every `stride` steps, copy it into the next row of `out`."""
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
