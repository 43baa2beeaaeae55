"""The discontinuous mean field of Haddad 2014, Example 1.

It runs in x and the gap g = y − x. In x and y a rounding error would carry the path across the diagonal, and
from there to the origin.
"""

import numpy as np

from syncert.integrators.jit import compiled, embedded, rk4
from syncert.types import Floats


def integrate(start: Floats, times: Floats, substeps: int) -> Floats:
    """(x, y) at each of the evenly spaced `times`, with `substeps` steps from one to the next."""
    states = np.tile([start[0], start[1] - start[0]], (len(times), 1))
    _advance(states[0].copy(), float(times[1] - times[0]) / substeps, substeps, states[1:])
    return states.cumsum(axis=1)


@compiled
def _advance(state: Floats, h: float, stride: int, out: Floats) -> None:
    rk4(_field, None, state, h, stride, out)


@embedded
def _field(_: None, state: Floats, slope: Floats) -> None:
    x, g = state
    dx, dy = -x / 2, -x - g
    if g >= 0:
        # −x/2 + [x − y/2]₊ and −y + [2x − y]₊, with nothing left to cancel.
        dx, dy = max(dx, -g / 2), max(dy, -2 * g)
    slope[0], slope[1] = dx, dy - dx
