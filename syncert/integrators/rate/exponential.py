"""One step of Krogstad's exponential Runge–Kutta method, of order 4.

The kernel is linear and is integrated exactly; only the firing b·f(x) is approximated. So a short time
constant does not limit the step, equilibria are kept exactly, and a cell that does not fire decays exactly.
"""

from collections.abc import Callable
from math import factorial

import numpy as np

from syncert.integrators.rate.loops import Loops
from syncert.types import Floats, Indices

Firing = Callable[[float, Floats, Floats], None]
"""For a time and S, it writes b·f(x) into its last argument."""

_SERIES = np.array([1 / factorial(k + 4) for k in range(16)])


def phi(z: Floats) -> Floats:
    """φ₀ to φ₄ at z ≤ 0, where φ₀ = exp and φ_(k+1)(z) = (φ_k(z) − 1/k!)/z."""
    near = z > -1
    small, large = np.where(near, z, 0.0), np.where(near, -1.0, z)
    # The recurrence is stable downwards near 0, and upwards away from it.
    down, up = [np.vander(small, len(_SERIES), increasing=True) @ _SERIES], [np.exp(large)]
    for k in range(4):
        down.append(1 / factorial(3 - k) + small * down[-1])
        up.append((up[-1] - 1 / factorial(k)) / large)
    return np.where(near, down[::-1], up)


class Scheme:
    """The method's coefficients for one step size.

    Each stage is a sum, with a weight for each cell, of the state's rows and the firing at earlier stages.
    """

    def __init__(self, h: float, taus: Floats, cells: Indices, order: int) -> None:
        """`taus` are the distinct time constants, and `cells` says which of them each cell has."""
        self.h, self._cells = h, cells
        half, whole = np.split(phi(-np.concatenate([h / 2 / taus, h / taus])), 2, axis=1)
        carry, (p1, p2, _) = _flow(h / 2, half, order)
        halfway = [[*carry, p1], [*carry, p1 - 2 * p2, 2 * p2]]
        carry, (p1, p2, p3) = _flow(h, whole, order)
        stages = [*halfway, [*carry, p1 - 2 * p2, 0 * p2, 2 * p2]]
        self._stages = [np.array([[weights[0] for weights in stage]]) for stage in stages]
        end = [*carry, p1 - 3 * p2 + 4 * p3, 2 * p2 - 4 * p3, 2 * p2 - 4 * p3, 4 * p3 - p2]
        # The firing's second difference estimates the error of order 2. One in u reaches S times τ.
        error = np.outer([*[0] * order, 1, -1, -1, 1], 2 / 3 * (p2[0] + taus * p2[1:].sum(axis=0)))
        self._end = np.array([*np.stack(end, axis=1), error])

    def step(
        self, loops: Loops, fire: Firing, t: float, terms: Floats, work: Floats
    ) -> tuple[Floats, Floats]:
        """The next state and an estimate of the error in its S, both as parts of `work`.

        `terms` holds the state's rows, then the firing at t, then room for three more.
        """
        for weights, share in zip(self._stages, (0.5, 0.5, 1.0), strict=True):
            loops.mix(weights, self._cells, terms, work[:1])
            fire(t + share * self.h, work[0], terms[weights.shape[1]])
        loops.mix(self._end, self._cells, terms, work)
        return work[:-1], work[-1]


def _flow(h: float, values: Floats, order: int) -> tuple[Floats, Floats]:
    """The kernel's exact action over h on each row of the state, and h·φ₁ to h·φ₃ of it on the firing.

    `values` holds each φ at −h/τ. Both results have the shape (sources, rows of the state, cells).
    """
    decay, firing = values[0], values[1:4]
    if order == 1:
        return decay[None, None], h * firing[:, None]
    # The alpha kernel is a Jordan block, whose corner takes φ_k′ = φ_k − k·φ_(k+1).
    corner = h * (firing - np.arange(1, 4)[:, None] * values[2:])
    return np.array([[decay, 0 * decay], [h * decay, decay]]), h * np.stack([corner, firing], axis=1)
