"""The field linearised about a resting state, in floating point. It guides the search and gives spectra."""

import math
from collections.abc import Sequence
from dataclasses import dataclass
from functools import cached_property
from typing import NamedTuple, TypeAlias

import numpy as np
from numpy.typing import ArrayLike, NDArray
from scipy.special import expit

from syncert.errors import InputError
from syncert.models.propofol_field import Pathway, PropofolFieldModel
from syncert.types import Floats

Complexes: TypeAlias = NDArray[np.complex128]


class Mode(NamedTuple):
    wave_number: float
    growth: float
    """Per second; negative if it decays."""
    frequency: float
    """In Hz."""


@dataclass(frozen=True)
class Linearised:
    model: PropofolFieldModel
    V: float

    @classmethod
    def at_rest(cls, model: PropofolFieldModel) -> "Linearised":
        """About the resting state on the model's branch."""
        states, branch = resting_states(model), model.parameters.branch
        if branch == "middle" and len(states) == 1:
            raise InputError("there is one resting state and so no middle branch; set branch to top")
        return cls(model, states[{"bottom": 0, "middle": len(states) // 2, "top": -1}[branch]])

    @cached_property
    def gains(self) -> tuple[float, float]:
        """g_e and g_i."""
        g_e, g_i = (
            float(height * slope * expit(slope * (self.V - level)) * expit(slope * (level - self.V)))
            for height, slope, level in _drives(self.model)
        )
        return g_e, g_i

    @property
    def is_stable(self) -> bool:
        """At every wave number, as far as a grid can tell."""
        return sum(self.gains) < 1 or self.leading().growth < 0

    def response(self, frequencies: ArrayLike, k: ArrayLike = 0.0) -> Complexes:
        """H_e/Δ: the potential that a unit input to the excitatory synapses evokes."""
        growth = 2j * np.pi * np.asarray(frequencies, np.float64)
        filters, loops = [], []
        for path in (self.model.excitation, self.model.inhibition):
            lag = 1 + growth * float(path.delay)
            filters.append(1 / ((1 + growth / float(path.decay)) * (1 + growth / float(path.rise))))
            loops.append(filters[-1] * lag / (lag**2 + np.square(float(path.reach) * np.asarray(k))))
        return np.asarray(filters[0] / (1 - self.gains[0] * loops[0] + self.gains[1] * loops[1]))

    def leading(self, wave_numbers: Sequence[float] | None = None) -> Mode:
        """The slowest to decay, or fastest to grow, at these wave numbers or on a grid over all."""
        p = self.model.parameters
        if not wave_numbers:
            grid = np.geomspace(0.03 / max(p.sigma_e, p.sigma_i), 100 / min(p.sigma_e, p.sigma_i), 48)
            wave_numbers = [0.0, *(float(f"{k:.3g}") for k in grid.tolist())]
        roots = self._roots(np.array(wave_numbers, np.float64))
        row, column = np.unravel_index(np.argmax(roots.real), roots.shape)
        root = complex(roots[row, column])
        return Mode(float(wave_numbers[int(row)]), root.real, abs(root.imag) / (2 * math.pi))

    def _roots(self, k: Floats) -> Complexes:
        """Of the dispersion relation with its denominators cleared, a row for each wave number."""
        top_e, bottom_e = _transfer(self.model.excitation, k)
        top_i, bottom_i = _transfer(self.model.inhibition, k)
        g_e, g_i = self.gains
        whole = _product(bottom_e - g_e * top_e, bottom_i) + g_i * _product(top_i, bottom_e)
        degree = 8 if self.model.excitation.delay else 4
        companions = np.tile(np.eye(degree, k=-1), (len(k), 1, 1))
        companions[:, 0] = -whole[:, degree - 1 :: -1] / whole[:, [degree]]
        return np.asarray(np.linalg.eigvals(companions), np.complex128)


def resting_states(model: PropofolFieldModel) -> list[float]:
    """From the bottom up. Two states that a fold has all but merged may be missed."""
    from scipy.optimize import brentq

    E, I = _drives(model)

    def excess(V: Floats) -> Floats:
        return np.asarray(E[0] * expit(E[1] * (V - E[2])) - I[0] * expit(I[1] * (V - I[2])) - V)

    # Away from both thresholds the excess only falls.
    near = [level + np.linspace(-45, 45, 9001) / slope for _, slope, level in (E, I)]
    grid = np.sort(np.concatenate([[-2 * I[0] - 1, 2 * E[0] + 1], *near]))
    above = excess(grid) > 0
    return [float(brentq(excess, *grid[j : j + 2], xtol=1e-14)) for j in np.flatnonzero(np.diff(above))]


def _drives(model: PropofolFieldModel) -> list[tuple[float, float, float]]:
    """The height, slope and threshold of what each population adds to the potential."""
    p = model.parameters
    return [(p.a_e * p.s_max, p.c_e, p.theta_e), (p.a_i * model.dose_factor * p.s_max, p.c_i, p.theta_i)]


def _transfer(path: Pathway, k: Floats) -> tuple[Floats, Floats]:
    """The numerator and denominator of H·K̂: a row for each k, and a column for each power of λ up to 4."""
    delay = float(path.delay)
    spread = np.array([1, 2 * delay, delay**2]) + np.outer((float(path.reach) * k) ** 2, [1, 0, 0])
    synapse = np.convolve([1, float(1 / path.decay)], [1, float(1 / path.rise)])
    return np.array([[1, delay, 0, 0, 0]]), _product(synapse[None], spread)


def _product(a: Floats, b: Floats) -> Floats:
    """Of polynomials, row by row."""
    product = np.zeros((len(b), a.shape[1] + b.shape[1] - 1))
    for power, column in enumerate(a.T):
        product[:, power : power + b.shape[1]] += column[:, None] * b
    return product
