"""Fixed-step integrators for a Hindmarsh–Rose network. A state has the rows x, y and z.

Strong gap junctions make the equations stiff. Then they alone are taken implicitly, in the third-order
scheme (4, 4, 3) of Ascher, Ruuth and Spiteri 1997, and the step no longer depends on σ.
"""

import math
from typing import NamedTuple

import numpy as np
from scipy import sparse
from scipy.sparse.linalg import splu

from syncert.integrators.jit import compiled, embedded, rk4
from syncert.models.hindmarsh_rose import Neuron
from syncert.types import Floats, Indices, Sparse

_EXPLICIT = np.array(
    [[1 / 2, 0, 0, 0], [11 / 18, 1 / 18, 0, 0], [5 / 6, -5 / 6, 1 / 2, 0], [1 / 4, 7 / 4, 3 / 4, -7 / 4]]
)
# Below the diagonal, which is 1/2 throughout.
_IMPLICIT = np.array([[0, 0, 0], [1 / 6, 0, 0], [-1 / 2, 1 / 2, 0], [3 / 2, -3 / 2, 1 / 2]])


class Rows(NamedTuple):
    """A sparse matrix that compiled code can read."""

    starts: Indices
    columns: Indices
    values: Floats

    @classmethod
    def of(cls, matrix: Sparse) -> "Rows":
        matrix = sparse.csr_array(matrix, dtype=float, copy=True)
        matrix.eliminate_zeros()
        return cls(matrix.indptr.astype(np.uint64), matrix.indices.astype(np.uint32), matrix.data)


_Constants = tuple[Neuron, Rows, Rows, tuple[float, float], Floats]
"""The neuron, σG off its diagonal, g_s·C, what a negative weight acts with, and two rows by cell: room for
p(x), and the current that is added to the input.

A weight w < 0 passes the current sign·w·p·(reversal − x), for the pair (sign, reversal).
"""


class Stepper:
    """Steps of one length for gap junctions σG and synapses g_s·C.

    With `v_inhibitory`, a negative weight is a conductance of its magnitude, with that reversal potential.
    """

    def __init__(
        self,
        neuron: Neuron,
        gaps: Sparse,
        synapses: Sparse,
        step: float,
        *,
        implicit: bool,
        v_inhibitory: float | None = None,
    ) -> None:
        self._negative = (1.0, float(neuron.v)) if v_inhibitory is None else (-1.0, float(v_inhibitory))
        self.neuron, self.step, self.implicit = neuron, step, implicit
        self._synapses = Rows.of(synapses)
        self._gaps = Rows.of(gaps * 0 if implicit else sparse.triu(gaps, 1) + sparse.tril(gaps, -1))
        if implicit:
            matrix = sparse.csc_array(sparse.eye_array(gaps.shape[0]) - step / 2 * gaps)
            lu = splu(matrix, "MMD_AT_PLUS_A", 0.0, options={"SymmetricMode": True, "Equil": False})
            self._factors = Rows.of(sparse.tril(lu.L, -1)), 1 / lu.U.diagonal(), np.argsort(lu.perm_c)

    def advance(self, state: Floats, points: int, stride: int, currents: Floats | None = None) -> Floats:
        """The states after every `stride` steps, `points` of them.

        `currents`, by point and cell, are added to the input, each throughout its stride.
        """
        out = np.empty((points, state.size))
        constants = self.neuron, self._gaps, self._synapses, self._negative, np.zeros((2, state.shape[1]))
        added = np.empty((0, state.shape[1])) if currents is None else currents
        shared = constants, added, state.flatten(), self.step, stride, out
        if self.implicit:
            _imex(*shared, *self._factors)
        else:
            _rk4(*shared)
        return out.reshape(points, *state.shape)


# The loops below take a state as one flat array and choose between no arrays: for a few cells, numba's
# counting of references would otherwise cost more than the arithmetic.


@embedded
def _field(constants: _Constants, state: Floats, slope: Floats) -> None:
    neuron, gaps, synapses, (sign, reversal), by_cell = constants
    a, D, q, b, x0, mu, v, theta, steep = neuron
    gap_starts, neighbours, gap_weights = gaps
    synapse_starts, sources, synapse_weights = synapses
    n = by_cell.shape[1]
    for i in range(n if len(sources) else 0):
        by_cell[0, i] = 1 / (1 + math.exp(-steep * (state[i] - theta)))
    for i in range(n):
        x, y, z = state[i], state[n + i], state[2 * n + i]
        current, excitation, inhibition = by_cell[1, i], 0.0, 0.0
        # As differences, so that equal neighbours pass exactly no current.
        for k in range(gap_starts[i], gap_starts[i + 1]):
            current += gap_weights[k] * (state[neighbours[k]] - x)
        for k in range(synapse_starts[i], synapse_starts[i + 1]):
            conductance = synapse_weights[k] * by_cell[0, sources[k]]
            excitation += max(conductance, 0.0)
            inhibition += min(conductance, 0.0)
        current += sign * inhibition * (reversal - x)
        slope[i] = x * x * (a - x) + y - z + q + current + excitation * (v - x)
        slope[n + i] = 1 - D * x * x - y
        slope[2 * n + i] = mu * (b * (x - x0) - z)


@compiled
def _rk4(constants: _Constants, currents: Floats, state: Floats, h: float, stride: int, out: Floats) -> None:
    together = 1 if len(currents) else max(len(out), 1)
    for point in range(0, len(out), together):
        for i in range(currents.shape[1] if len(currents) else 0):
            constants[4][1, i] = currents[point, i]
        rk4(_field, constants, state, h, stride, out[point : point + together])


@compiled
def _imex(
    constants: _Constants,
    currents: Floats,
    state: Floats,
    h: float,
    stride: int,
    out: Floats,
    L: Rows,
    reciprocals: Floats,
    order: Indices,
) -> None:
    """Implicit–explicit steps. `constants` has no gap junctions: they are in the factors of I − (h/2)·σG."""
    size, n = len(state), len(order)
    stage, slope, work = state.copy(), np.empty(size), np.empty(n)
    # What the earlier stages have added to each later one.
    sums = np.zeros((4, size))
    for point in range(len(out)):
        for i in range(n if len(currents) else 0):
            constants[4][1, i] = currents[point, i]
        for _ in range(stride):
            for k in range(4):
                _field(constants, stage, slope)
                for later in range(k, 4):
                    for i in range(size):
                        sums[later, i] += h * _EXPLICIT[later, k] * slope[i]
                for i in range(size):
                    stage[i], sums[k, i] = state[i] + sums[k, i], 0.0
                # Solve for the deviations from one cell, so that rounding shrinks with them.
                base = stage[0]
                for i in range(n):
                    work[i] = stage[order[i]] - base
                _solve(L, reciprocals, work)
                for i in range(n):
                    cell = order[i]
                    current, stage[cell] = 2 * (work[i] - (stage[cell] - base)), work[i] + base
                    for later in range(k + 1, 4):
                        sums[later, cell] += _IMPLICIT[later, k] * current
            for i in range(size):
                state[i] = stage[i]
        for i in range(size):
            out[point, i] = state[i]


@compiled
def _solve(L: Rows, reciprocals: Floats, x: Floats) -> None:
    """x ← (LDLᵀ)⁻¹x."""
    n, (starts, columns, values) = len(x), L
    for i in range(n):
        total = x[i]
        for k in range(starts[i], starts[i + 1]):
            total -= values[k] * x[columns[k]]
        x[i] = total
    for i in range(n):
        x[i] *= reciprocals[i]
    for i in range(n - 1, -1, -1):
        known = x[i]
        for k in range(starts[i], starts[i + 1]):
            x[columns[k]] -= values[k] * known
