"""The synchronous equation, together with its linearizations along many modes of the coupling."""

import math

import numpy as np

from syncert.integrators.jit import compiled, embedded, rk4
from syncert.models.hindmarsh_rose import Neuron
from syncert.types import Floats

Constants = tuple[Neuron, float, Floats, Floats]
"""The neuron, κ, and for each mode its γ and α: −γ is its eigenvalue of σG, and α that of A."""


@compiled
def log_growths(constants: Constants, start: Floats, stride: int, out: Floats) -> None:
    """Write each mode's log growth over a unit of time, taken in `stride` steps, into each row of `out`."""
    m = out.shape[1]
    # The synchronous (x, y, z), then the x of every mode, their y, and their z.
    state = np.concatenate((start, np.full(3 * m, 3**-0.5)))
    modes, unused = state[3:].reshape(3, m), np.empty((1, len(state)))
    for row in range(len(out)):
        rk4(_field, constants, state, 1 / stride, stride, unused)
        for j in range(m):
            size = math.sqrt(modes[0, j] ** 2 + modes[1, j] ** 2 + modes[2, j] ** 2)
            out[row, j] = math.log(size)
            for variable in range(3):
                modes[variable, j] /= size


@embedded
def _field(constants: Constants, state: Floats, slope: Floats) -> None:
    (a, D, q, b, x0, mu, v, theta, steep), kappa, gamma, alpha = constants
    x, y, z, m = state[0], state[1], state[2], len(gamma)
    p = 1 / (1 + math.exp(-steep * (x - theta))) if kappa else 0.0
    slope[0] = x * x * (a - x) + y - z + q + kappa * (v - x) * p
    slope[1], slope[2] = 1 - D * x * x - y, mu * (b * (x - x0) - z)
    own, beta = x * (2 * a - 3 * x) - kappa * p, kappa * (v - x) * steep * p * (1 - p)
    for j in range(m):
        # Unsigned positions spare numba its test for negative ones.
        X, Y, Z = np.uintp(3 + j), np.uintp(3 + m + j), np.uintp(3 + 2 * m + j)
        ux, uy, uz = state[X], state[Y], state[Z]
        slope[X] = (own + beta * alpha[j] - gamma[j]) * ux + uy - uz
        slope[Y], slope[Z] = -2 * D * x * ux - uy, mu * (b * ux - uz)
