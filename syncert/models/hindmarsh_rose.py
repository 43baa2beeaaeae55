"""Identical Hindmarsh–Rose neurons, coupled by gap junctions G and chemical synapses C (Jhou 2010).

x_i' = a·x_i² − x_i³ + y_i − z_i + q + σ·Σ_j G_ij·x_j + g_s·(v − x_i)·Σ_j C_ij·p(x_j)
y_i' = 1 − D·x_i² − y_i
z_i' = μ·(b·(x_i − x₀) − z_i),        p(x) = 1/(1 + exp(−λ(x − θ)))

With `v_inhibitory`, the negative weights form a second such sum, of their magnitudes, with that potential.
"""

from collections.abc import Iterator, Sequence
from typing import Any, NamedTuple

import numpy as np
from numpy.typing import ArrayLike
from scipy import sparse

from syncert.errors import InputError
from syncert.models.features import DELAYS, Feature
from syncert.models.model import Model
from syncert.network import Network
from syncert.network.assembly import real_numbers
from syncert.network.clusters import stated_clusters
from syncert.types import Floats, Json, Sparse
from syncert.validation import brief, non_negative, number, positive

LARGEST = 1e30
"""No constant may exceed this in size, and none that must be positive may fall below its reciprocal."""


class Neuron(NamedTuple):
    """The constants of one Hindmarsh–Rose neuron and its synapses. The defaults are those of Jhou 2010.

        x' = a·x² − x³ + y − z + q,    y' = 1 − D·x² − y,    z' = mu·(b·(x − x0) − z)

    A synapse has the reversal potential `v`, and a sigmoid of threshold `theta` and gain `lambda_`.

    >>> syncert.Neuron(D=2).steady(1.0).tolist()
    [1.0, -1.0, 10.4]
    """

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
CHEMICAL_SYNAPSES = Feature("chemical synapses")
INHIBITORY_REVERSAL = Feature("inhibitory reversal potential")
_CONSTANTS = tuple(name.rstrip("_") for name in Neuron._fields)
_POSITIVE = ("a", "D", "b", "mu", "lambda")
_STRENGTHS = ("sigma", "g_s")
_LAMBDAS = {"lambda", "lambda_"}
"""Python reserves the word that the model file uses."""


class HindmarshRoseModel(Model):
    """Hindmarsh–Rose neurons on a network. The keywords are the keys of the model file's [dynamics] table.

    Args:
        network: The cells, with their gap junctions G and chemical synapses C.
        scale: A factor on all weights.
        sigma: The strength of the gap junctions.
        g_s: The strength of the chemical synapses.
        a, D, q, b, x0, mu, v, theta, lambda_: The constants of `Neuron`.
        normalise_inputs: Divide each cell's synapses by their exact sum, which makes the in-degrees equal.
        v_inhibitory: The reversal potential of inhibitory synapses. Without it they are negative weights.
        clusters: The groups whose synchrony is asked about, as for `RateModel`.
        initial: One (x, y, z), or one for each cell. Only simulation uses it; random if left out.

    >>> ring = syncert.HindmarshRoseModel(syncert.ring(6), sigma=3)
    >>> str(syncert.verify(ring, "hr-global")["hr-global"].status)
    'certified'
    """

    kind = "hindmarsh-rose"
    network: Network

    def __init__(
        self,
        network: Network | None,
        *,
        scale: float = 1.0,
        sigma: float = 0.0,
        g_s: float = 0.0,
        a: float = THESIS.a,
        D: float = THESIS.D,
        q: float = THESIS.q,
        b: float = THESIS.b,
        x0: float = THESIS.x0,
        mu: float = THESIS.mu,
        v: float = THESIS.v,
        theta: float = THESIS.theta,
        lambda_: float = THESIS.lambda_,
        normalise_inputs: bool = False,
        initial: ArrayLike | None = None,
        v_inhibitory: float | None = None,
        clusters: str | Sequence[Sequence[str]] = "auto",
    ) -> None:
        if network is None:
            raise InputError(
                "a hindmarsh-rose model needs a network; add [network] with a file, a matrix or a topology"
            )
        if self._given.keys() >= _LAMBDAS:
            raise InputError("dynamics.lambda and dynamics.lambda_ are one constant; keep one of them")
        super().__init__(network.scaled(scale) if scale != 1 else network)
        self.sigma, self.g_s = map(_constant, _STRENGTHS, (sigma, g_s))
        self.neuron = Neuron(*map(_constant, _CONSTANTS, (a, D, q, b, x0, mu, v, theta, lambda_)))
        if not isinstance(normalise_inputs, bool):
            raise InputError(
                f"dynamics.normalise_inputs is {brief(normalise_inputs)}, but should be true or false"
            )
        self.normalise_inputs, self.initial = normalise_inputs, _initial(initial, len(network))
        self.v_inhibitory = None if v_inhibitory is None else _constant("v_inhibitory", v_inhibitory)
        self.clusters = stated_clusters(network, clusters)
        self.defaults = tuple(self._defaults())
        self.notes = tuple(self._notes())

    @classmethod
    def amend(cls, dynamics: Json, key: str, value: Any) -> None:
        if key in _LAMBDAS:
            key = next((given for given in dynamics if given in _LAMBDAS), key)
        super().amend(dynamics, key, value)

    @property
    def features(self) -> frozenset[Feature]:
        present = {
            CHEMICAL_SYNAPSES: self.chemical,
            DELAYS: self.delayed,
            INHIBITORY_REVERSAL: self.two_reversals,
        }
        return frozenset(feature for feature, has in present.items() if has)

    def ways_without(self, feature: Feature) -> tuple[Json, ...]:
        return ({"network.ignore_delays": True}, {"g_s": 0}) if feature == DELAYS else ()

    @property
    def chemical(self) -> bool:
        """Whether any chemical synapse acts."""
        return self.g_s > 0 and self.network.edges > 0

    @property
    def two_reversals(self) -> bool:
        """Whether inhibitory synapses act with a reversal potential of their own."""
        return self.chemical and self.network.synapses.has_negative and self.v_inhibitory is not None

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
        if self.v_inhibitory is not None:
            table["v_inhibitory"] = self.v_inhibitory
        if self.clusters is not None:
            table["clusters"] = self.clusters.names(self.network.labels)
        return table if self.initial is None else table | {"initial": self.initial}

    def _defaults(self) -> Iterator[str]:
        given, values = {key.rstrip("_") for key in self._given}, self.settings()
        yield from (f"{key} = {values[key]:g}" for key in (*_STRENGTHS, *_CONSTANTS) if key not in given)

    def _notes(self) -> Iterator[str]:
        network = self.network
        if self.sigma > 0 and not network.gaps.edges:
            yield "The network has no gap junctions, so sigma has no effect."
        if self.g_s > 0 and not network.edges:
            yield "The network has no chemical synapses, so g_s has no effect."
        if self.g_s == 0 and network.edges:
            yield "With g_s = 0 the chemical synapses play no part."
        if self.chemical and network.synapses.has_negative and not self.two_reversals:
            yield "An inhibitory synapse enters the equations as a negative weight, with the same v."
        if self.v_inhibitory is not None and not self.two_reversals:
            yield "No inhibitory synapse acts, so v_inhibitory has no effect."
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


def _constant(key: str, setting: float) -> float:
    read = positive if key in _POSITIVE else non_negative if key in _STRENGTHS else number
    value = read(setting, f"dynamics.{key}")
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
