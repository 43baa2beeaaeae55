"""The nonlinear field on a ring: firing is evaluated point by point, and filtered mode by mode.

For one mode, conduction with its delays and the synapses form a linear system, which a matrix exponential
steps exactly. The firing is extrapolated linearly over each step, so the method is of second order. The
variables are deviations from a resting state, which keeps the faintest of them accurate.
"""

import math
from collections.abc import Iterator
from dataclasses import dataclass

import numpy as np
from scipy.linalg import expm

from syncert.integrators.jit import compiled, sigmoid
from syncert.integrators.time_grid import TimeGrid
from syncert.models.propofol_field import Pathway, PropofolFieldModel
from syncert.types import Floats

# The variables of one pathway: the firing that arrives and its quadrature, the synaptic current and the
# potential. Then its inputs: the firing, its change over a step, and the noise.
_ARRIVING, _QUADRATURE, _CURRENT, _POTENTIAL, _FIRING, _CHANGE, _NOISE = range(7)
_CHUNK_POINTS = 200_000


@dataclass(frozen=True, eq=False)
class Modes:
    wave_numbers: Floats
    basis: Floats
    """Symmetric and its own inverse: it takes points to modes and back."""

    @classmethod
    def ring(cls, length: float, points: int) -> "Modes":
        """The Hartley basis, which is real and diagonalises every even kernel."""
        angles = 2 * np.pi * np.outer(range(points), range(points)) / points
        wave_numbers = 2 * np.pi * np.abs(np.fft.fftfreq(points, length / points))
        basis = (np.cos(angles) + np.sin(angles)) / math.sqrt(points)
        return cls(np.asarray(wave_numbers, np.float64), basis)

    @classmethod
    def apart(cls, wave_numbers: Floats) -> "Modes":
        """Uncoupled modes, as in the linear regime of small amplitudes."""
        return cls(wave_numbers, np.eye(len(wave_numbers)))


def longest_step(model: PropofolFieldModel) -> float:
    """A step of 0.1 radian at the highest frequency that a loop passes where its sigmoid is steepest."""
    fastest = 0.0
    for path, height in _heights(model):
        gain = 1 + height * float(path.slope) / 4
        slow, fast = sorted((float(path.decay), float(path.rise)))
        fastest = max(fastest, min(slow * gain, math.sqrt(slow * fast * gain)))
    return 0.1 / fastest


def integrate(
    model: PropofolFieldModel,
    rest: float,
    modes: Modes,
    kick: Floats,
    grid: TimeGrid,
    noise: tuple[float, np.random.Generator] | None = None,
) -> Iterator[tuple[int, Floats]]:
    """Chunks of V − rest after each step, as (steps, points), with the steps done before.

    The field has been at rest, and `kick` is added to V_e at t = 0. The noise has the given intensity at each
    point, and enters the excitatory synapses.
    """
    points, pathways = len(kick), _heights(model)
    steppers = np.array([[_stepper(path, k, grid.step) for k in modes.wave_numbers] for path, _ in pathways])
    firing = np.array([(top, float(path.slope), rest - float(path.threshold)) for path, top in pathways])
    state = np.zeros((2, points, _NOISE + 1))
    state[0, :, _POTENTIAL] = modes.basis @ kick
    V = np.array(kick, np.float64)
    for done, steps in grid.chunks(max(1, _CHUNK_POINTS // points)):
        chunk, shocks = np.empty((steps, points)), np.zeros((steps, points))
        if noise is not None:
            shocks = noise[1].normal(0, math.sqrt(noise[0] / grid.step), shocks.shape)
        _advance(steppers, firing, modes.basis, state, V, shocks, chunk, done == 0)
        yield done, chunk


def _heights(model: PropofolFieldModel) -> list[tuple[Pathway, float]]:
    p = model.parameters
    return [(model.excitation, p.a_e * p.s_max), (model.inhibition, p.a_i * model.dose_factor * p.s_max)]


def _stepper(path: Pathway, k: float, step: float) -> Floats:
    """Takes the variables and inputs to the variables one step later."""
    rise, decay, spread = float(path.rise), float(path.decay), float(path.reach) * k
    A = np.zeros((_NOISE + 1, _NOISE + 1))
    if path.delay:
        # The waves that run left and right, each fading over the distance σ.
        A[_ARRIVING, [_ARRIVING, _QUADRATURE, _FIRING]] = np.array([-1, -spread, 1]) / float(path.delay)
        A[_QUADRATURE, [_ARRIVING, _QUADRATURE]] = np.array([spread, -1]) / float(path.delay)
        A[_CURRENT, _ARRIVING] = rise
    else:
        A[_CURRENT, _FIRING] = rise / (1 + spread**2)
    A[_CURRENT, [_CURRENT, _NOISE]] = -rise, rise
    A[_POTENTIAL, [_CURRENT, _POTENTIAL]] = decay, -decay
    A[_FIRING, _CHANGE] = 1 / step
    return np.asarray(expm(A * step)[:_FIRING])


@compiled
def _advance(
    steppers: Floats,
    firing: Floats,
    basis: Floats,
    state: Floats,
    V: Floats,
    shocks: Floats,
    out: Floats,
    fresh: bool,
) -> None:
    points = len(V)
    fired, moved = np.empty(points), np.empty(_FIRING)
    for n in range(len(out)):
        for side in range(2):
            height, slope, offset = firing[side, 0], firing[side, 1], firing[side, 2]
            on, off = sigmoid(slope * offset), sigmoid(-slope * offset)
            for x in range(points):
                if abs(slope * V[x]) < 1:
                    # The same difference of sigmoids, without the cancellation.
                    grown = math.expm1(slope * V[x])
                    fired[x] = height * on * off * grown / (1 + on * grown)
                else:
                    fired[x] = height * (sigmoid(slope * (offset + V[x])) - on)
            for m in range(points):
                now = 0.0
                for x in range(points):
                    now += basis[m, x] * fired[x]
                state[side, m, _CHANGE] = 0.0 if fresh and n == 0 else now - state[side, m, _FIRING]
                state[side, m, _FIRING] = now
                state[side, m, _NOISE] = shocks[n, m] if side == 0 else 0.0
                for row in range(_FIRING):
                    total = 0.0
                    for column in range(_NOISE + 1):
                        total += steppers[side, m, row, column] * state[side, m, column]
                    moved[row] = total
                for row in range(_FIRING):
                    state[side, m, row] = moved[row]
        for x in range(points):
            total = 0.0
            for m in range(points):
                total += basis[x, m] * (state[0, m, _POTENTIAL] - state[1, m, _POTENTIAL])
            V[x] = out[n, x] = total
