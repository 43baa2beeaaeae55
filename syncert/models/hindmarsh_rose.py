"""Identical Hindmarsh–Rose neurons, coupled by gap junctions G and chemical synapses C (Jhou 2010).

x_i' = a·x_i² − x_i³ + y_i − z_i + q + σ·Σ_j G_ij·x_j + g_s·(v − x_i)·Σ_j C_ij·p(x_j)
y_i' = 1 − D·x_i² − y_i
z_i' = μ·(b·(x_i − x₀) − z_i),        p(x) = 1/(1 + exp(−λ(x − θ)))
"""

from collections.abc import Iterator, Mapping
from typing import Any, NamedTuple

import numpy as np
from scipy import sparse

from syncert.errors import InputError
from syncert.models.model import Model
from syncert.network import Network
from syncert.network.assembly import real_numbers
from syncert.types import Floats, Json, Sparse
from syncert.validation import brief, non_negative, number, positive, refuse_unknown

LARGEST = 1e30
"""No constant may exceed this in size, and none that must be positive may fall below its reciprocal."""


class Neuron(NamedTuple):
    """The constants of one neuron and its synapses. The defaults are those of the thesis."""

    a: float = 2.6
    D: float = 5.0
    q: float = 4.0
    b: float = 4.0
    x0: float = -1.6
    mu: float = 0.01
    v: float = 2.0
    theta: float = -0.25
    lambda_: float = 10.0

    def steady(self, x: float) -> Floats:
        """The state at x in which y and z stand still."""
        return np.array([x, 1 - self.D * x * x, self.b * (x - self.x0)])


THESIS = Neuron()
_CONSTANTS = tuple(name.rstrip("_") for name in Neuron._fields)
_POSITIVE = ("a", "D", "b", "mu", "lambda")
_STRENGTHS = ("sigma", "g_s")
_KEYS = (*_STRENGTHS, *_CONSTANTS, "normalise_inputs", "initial")
_LAMBDAS = {"lambda", "lambda_"}
"""Python reserves the word that the model file uses."""


class HindmarshRoseModel(Model):
    """Hindmarsh–Rose neurons on a network. The keywords are the keys of the model file's [dynamics] table.

    `sigma` is the strength of the network's gap junctions and `g_s` that of its chemical synapses; both are 0
    unless given. `normalise_inputs` divides each cell's synapses by their exact sum. `initial` has a row
    (x, y, z) for each cell. The rest are the fields of `Neuron`. `scale` multiplies all weights.
    """

    kind = "hindmarsh-rose"
    network: Network

    def __init__(self, network: Network | None, *, scale: float = 1.0, **dynamics: Any) -> None:
        if network is None:
            raise InputError(
                "a hindmarsh-rose model needs a network; add [network] with a file, a matrix or a topology"
            )
        if dynamics.keys() >= _LAMBDAS:
            raise InputError("dynamics.lambda and dynamics.lambda_ are one constant; keep one of them")
        dynamics = {"lambda" if key in _LAMBDAS else key: value for key, value in dynamics.items()}
        refuse_unknown(dynamics, _KEYS, "dynamics")
        super().__init__(network.scaled(scale) if scale != 1 else network, dynamics)
        self.sigma, self.g_s = (_constant(dynamics, key, 0.0) for key in _STRENGTHS)
        self.neuron = Neuron(*(_constant(dynamics, *pair) for pair in zip(_CONSTANTS, THESIS, strict=True)))
        self.normalise_inputs: bool = dynamics.get("normalise_inputs", False)
        if not isinstance(self.normalise_inputs, bool):
            raise InputError(
                f"dynamics.normalise_inputs is {brief(self.normalise_inputs)}, but should be true or false"
            )
        self.initial = _initial(dynamics.get("initial"), len(network))
        self.defaults = tuple(self._defaults())
        self.notes = tuple(self._notes())

    @classmethod
    def amend(cls, dynamics: Json, key: str, value: Any) -> None:
        if key in _LAMBDAS:
            key = next((given for given in dynamics if given in _LAMBDAS), key)
        super().amend(dynamics, key, value)

    @property
    def chemical(self) -> bool:
        """Whether any chemical synapse acts."""
        return self.g_s > 0 and self.network.edges > 0

    @property
    def delayed(self) -> bool:
        """Whether a chemical synapse that acts has a delay."""
        return self.chemical and self.network.delays is not None and bool(self.network.delays.any())

    @property
    def G(self) -> Sparse:
        """The gap junctions with zero row sums, scaled, in floating point."""
        return -laplacian(self.network.gaps.csr) * self.network.scale

    @property
    def C(self) -> Sparse:
        """The chemical synapses C[post, pre], normalised if asked and scaled, in floating point."""
        synapses = self.network.synapses.csr
        return (by_row_sums(synapses) if self.normalise_inputs else synapses) * self.network.scale

    def settings(self) -> Json:
        table: Json = {"sigma": self.sigma, "g_s": self.g_s, "normalise_inputs": self.normalise_inputs}
        table |= zip(_CONSTANTS, self.neuron, strict=True)
        return table if self.initial is None else table | {"initial": self.initial}

    def _defaults(self) -> Iterator[str]:
        yield from (f"{key} = 0" for key in _STRENGTHS if key not in self._given)
        unset = [(k, x) for k, x in zip(_CONSTANTS, self.neuron, strict=True) if k not in self._given]
        yield from (f"{key} = {value:g}" for key, value in unset)

    def _notes(self) -> Iterator[str]:
        network = self.network
        if self.sigma > 0 and not network.gaps.edges:
            yield "The network has no gap junctions, so sigma has no effect."
        if self.g_s > 0 and not network.edges:
            yield "The network has no chemical synapses, so g_s has no effect."
        if self.g_s == 0 and network.edges:
            yield "With g_s = 0 the chemical synapses play no part."
        if self.chemical and network.synapses.has_negative:
            yield "An inhibitory synapse enters the equations as a negative weight, with the same v."
        if self.delayed:
            yield "A Hindmarsh–Rose simulation leaves out the network's delays."


def laplacian(gaps: Sparse) -> Sparse:
    """−G. A junction of a cell with itself carries no current."""
    between = sparse.triu(gaps, 1) + sparse.tril(gaps, -1)
    return sparse.csr_array(sparse.diags_array(between.sum(axis=1)) - between)


def by_row_sums(synapses: Sparse) -> Sparse:
    """Each row divided by the sum of its magnitudes."""
    totals = np.repeat(abs(synapses).sum(axis=1), np.diff(synapses.indptr))
    return sparse.csr_array((synapses.data / totals, synapses.indices, synapses.indptr), synapses.shape)


def _constant(dynamics: Mapping[str, Any], key: str, default: float) -> float:
    read = positive if key in _POSITIVE else non_negative if key in _STRENGTHS else number
    value = read(dynamics.get(key, default), f"dynamics.{key}")
    least = 1 / LARGEST if key in _POSITIVE else 0
    if not least <= abs(value) <= LARGEST:
        raise InputError(f"dynamics.{key} is {value:g}, but its size should be from {least:g} to {LARGEST:g}")
    return value


def _initial(setting: Any, n: int) -> Floats | None:
    if setting is None:
        return None
    states = real_numbers(setting, "the entries of dynamics.initial")
    if states.shape not in ((3,), (n, 3)) or not (np.abs(states) <= LARGEST).all():
        raise InputError(
            f"dynamics.initial is {brief(setting)}, but should be a finite [x, y, z], "
            f"or one for each of the {n:,} cells"
        )
    return np.broadcast_to(states.copy(), (n, 3))
