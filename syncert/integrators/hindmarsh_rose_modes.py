"""The synchronous equation, with many of its linearizations carried along by the same RK4 steps."""

import math

import numpy as np

from syncert.integrators.jit import compiled
from syncert.models.hindmarsh_rose import Neuron
from syncert.types import Floats


@compiled
def grow(
    neuron: Neuron,
    kappa: float,
    gamma: Floats,
    alpha: Floats,
    state: Floats,
    modes: Floats,
    h: float,
    stride: int,
    out: Floats,
) -> None:
    """Advance `state` and the unit columns of `modes`. Each row of `out` gets their log growth over a stride.

    Mode j has −gamma[j] for its eigenvalue of σG, and alpha[j] for that of A.
    """
    a, D, q, b, x0, mu, v, theta, steep = neuron
    m = len(gamma)
    # Each mode's stage, and the weighted sum of its slopes.
    stage, total = modes.copy(), np.zeros((3, m))
    for point in range(len(out)):
        for _ in range(stride):
            x, y, z = state[0], state[1], state[2]
            sx = sy = sz = 0.0
            for k in range(4):
                weight, reach = h / 3 if 0 < k < 3 else h / 6, h if k == 2 else h / 2
                p = 1 / (1 + math.exp(-steep * (x - theta))) if kappa else 0.0
                own, beta = x * (2 * a - 3 * x) - kappa * p, kappa * (v - x) * steep * p * (1 - p)
                for j in range(m):
                    ux, uy, uz = stage[0, j], stage[1, j], stage[2, j]
                    dx = (own + beta * alpha[j] - gamma[j]) * ux + uy - uz
                    dy, dz = -2 * D * x * ux - uy, mu * (b * ux - uz)
                    total[0, j] += weight * dx
                    total[1, j] += weight * dy
                    total[2, j] += weight * dz
                    stage[0, j] = modes[0, j] + reach * dx
                    stage[1, j] = modes[1, j] + reach * dy
                    stage[2, j] = modes[2, j] + reach * dz
                dx = x * x * (a - x) + y - z + q + kappa * (v - x) * p
                dy, dz = 1 - D * x * x - y, mu * (b * (x - x0) - z)
                sx, sy, sz = sx + weight * dx, sy + weight * dy, sz + weight * dz
                x, y, z = state[0] + reach * dx, state[1] + reach * dy, state[2] + reach * dz
            state[0], state[1], state[2] = state[0] + sx, state[1] + sy, state[2] + sz
            for row in range(3):
                for j in range(m):
                    modes[row, j] = stage[row, j] = modes[row, j] + total[row, j]
                    total[row, j] = 0.0
        for j in range(m):
            size = math.sqrt(modes[0, j] ** 2 + modes[1, j] ** 2 + modes[2, j] ** 2)
            out[point, j] = math.log(size)
            for row in range(3):
                modes[row, j] = stage[row, j] = modes[row, j] / size
