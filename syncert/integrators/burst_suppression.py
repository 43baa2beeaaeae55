"""The bursting columns, by the classical Runge–Kutta method."""

from collections import namedtuple
from collections.abc import Iterator
from typing import Any

import numpy as np

from syncert.integrators.jit import compiled, embedded, rk4, sigmoid
from syncert.integrators.time_grid import TimeGrid
from syncert.models.burst_suppression import BurstSuppressionModel, Constants
from syncert.types import Floats

STEP = 0.05
_CHUNK_COLUMNS = 100_000


_System = namedtuple("_System", [*Constants.model_fields, "A", "P", "k_r", "k_c", "floor_e", "floor_i"])  # type: ignore[misc]
"""All that the equations need, in a form that numba can read. A floor is the σ(−a·θ) in F."""


def longest_step(model: BurstSuppressionModel) -> float:
    """A step at which the method is stable, from bounds on the fastest rates of each block of equations."""
    c = model.constants
    degree = float(model.coupling.sum(axis=1).max())
    fast_e = 2 + c.a_e / 4 * (abs(c.c_1) + abs(c.c_2) + abs(c.k_f) * degree)
    fast_i = 2 + c.a_i / 4 * (abs(c.c_3) + abs(c.c_4))
    return min(STEP, 1.5 / max(fast_e, fast_i, 2 * c.k_s * degree, c.mu, c.nu))


def integrate(model: BurstSuppressionModel, start: Floats, grid: TimeGrid) -> Iterator[tuple[int, Floats]]:
    """Chunks of the states after each step, as (steps, columns, variables), with the steps done before."""
    c = model.constants
    shared = dict(c) | {"refractory": "ei".index(c.refractory)}
    floor_e, floor_i = np.exp(-np.logaddexp(0, [c.a_e * c.theta_e, c.a_i * c.theta_i])).tolist()
    P, k_r, k_c = np.array([model.P, model.k_r, model.k_c])
    A = np.array(model.coupling, order="C")
    system = _System._make([*shared.values(), A, P, k_r, k_c, floor_e, floor_i])
    state = np.array(start, np.float64).ravel()
    for done, steps in grid.chunks(_CHUNK_COLUMNS // model.columns):
        chunk = np.empty((steps, len(state)))
        _advance(system, state, grid.step, chunk)
        yield done, chunk.reshape(steps, *start.shape)


@compiled
def _advance(system: Any, state: Floats, step: float, out: Floats) -> None:
    rk4(_field, system, state, step, 1, out)


@embedded
def _field(s: Any, x: Floats, slope: Floats) -> None:
    """The state is flat: (e, i, φ, M, β) of the first column, then of the second, and so on."""
    for j in range(len(s.A)):
        at = 5 * j
        e, i, phi, M, beta = x[at], x[at + 1], x[at + 2], x[at + 3], x[at + 4]
        heard, inflow = 0.0, 0.0
        for k in range(len(s.A)):
            heard += s.A[j, k] * x[5 * k]
            inflow += s.A[j, k] * (x[5 * k + 3] - M)
        drive_e = s.c_1 * e - s.c_2 * i + s.k_f * heard + s.P[j] + s.gate_gain * phi
        drive_i = s.c_3 * e - s.c_4 * i + s.Q
        slope[at] = -e + (1 - e) * (sigmoid(s.a_e * (drive_e - s.theta_e)) - s.floor_e)
        slope[at + 1] = -i + (1 - x[at + s.refractory]) * (sigmoid(s.a_i * (drive_i - s.theta_i)) - s.floor_i)
        slope[at + 2] = s.mu * (sigmoid(s.kappa * M) - phi)
        slope[at + 3] = s.k_r[j] * beta - s.k_c[j] * e * e / (s.h + e * e) + s.k_s * inflow
        slope[at + 4] = s.nu * (sigmoid(phi) - beta)
