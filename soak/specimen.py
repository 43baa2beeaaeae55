"""A small rate model as plain numbers, with its quantities worked out in fractions from the theorems."""

from dataclasses import dataclass, field, replace
from fractions import Fraction
from functools import cached_property
from typing import Any

import numpy as np
from numpy.typing import NDArray

from soak.activation import Activation
from soak.rational import Exact, exact
from syncert import Network, RateModel


@dataclass(frozen=True)
class Specimen:
    claim: str
    weights: NDArray[np.float64]
    tau: NDArray[np.float64]
    b: NDArray[np.float64]
    input: NDArray[np.float64]
    scale: float = 1.0
    dose: float = 1.0
    activation: str = "relu"
    f_max: float | NDArray[np.float64] = 1.0
    gamma: float | NDArray[np.float64] = 1.0
    kernel: str = "exponential"
    delay: dict[str, Any] = field(default_factory=dict)
    """Nothing; both max and slope; or constant delays, as a matrix under all or as edges."""
    noise: dict[str, Any] = field(default_factory=dict)
    """Nothing, r or N."""
    family: str = ""
    form: str = "synaptic"
    declared: NDArray[np.bool_] | bool = False
    """The cells that are inhibitory even with no target."""

    def model(self) -> RateModel:
        keys = (
            "tau",
            "b",
            "input",
            "scale",
            "dose",
            "activation",
            "f_max",
            "gamma",
            "kernel",
            "form",
            "delay",
            "noise",
        )
        network = Network.from_matrix(self.weights)
        if np.any(self.declared):
            network = replace(network, declared=np.where(self.declared, -1, 0).astype(np.int8))
        return RateModel(network, **{key: getattr(self, key) for key in keys})

    def __len__(self) -> int:
        return len(self.weights)

    @cached_property
    def A(self) -> Exact:
        return exact(self.weights) * exact(self.scale)

    @cached_property
    def excitation(self) -> Exact:
        return self.A * (self.weights > 0)

    @property
    def E(self) -> NDArray[np.bool_]:
        return np.asarray((self.weights >= 0).all(axis=0) & ~np.asarray(self.declared))

    @property
    def inhibitory(self) -> NDArray[np.bool_]:
        return np.asarray((self.weights <= 0).all(axis=0) & ~self.E)

    @property
    def I2(self) -> NDArray[np.bool_]:
        return np.asarray(self.inhibitory & (self.weights >= 0).all(axis=1))

    @cached_property
    def taus(self) -> Exact:
        return exact(self.tau) * exact(np.where(self.inhibitory, self.dose, 1.0))

    @cached_property
    def T(self) -> Exact:
        return self.taus ** (2 if self.kernel == "alpha" else 1)

    @cached_property
    def B(self) -> Exact:
        """The factor on f(x) in the equation for S′, or for u′."""
        return exact(self.b) / (self.T if self.form == "rate" else 1)

    @cached_property
    def bT(self) -> Exact:
        return self.B * self.T

    @cached_property
    def activations(self) -> list[Activation]:
        tops, gammas = (exact(np.broadcast_to(value, len(self))) for value in (self.f_max, self.gamma))
        return [Activation.of(self.activation, *shape) for shape in zip(tops, gammas, strict=True)]

    @property
    def piecewise_linear(self) -> bool:
        return self.activation in ("relu", "saturating")

    @property
    def rectified(self) -> bool:
        return self.piecewise_linear or self.activation == "rectified-tanh"

    @cached_property
    def lipschitz(self) -> Exact:
        """A column, which multiplies the rows of a matrix."""
        return np.array([[f.lipschitz] for f in self.activations], object)

    @property
    def sector(self) -> Exact:
        """A column too."""
        return self.lipschitz ** int(self.activation in ("tanh", "rectified-tanh"))

    def image(self, x: Exact) -> Exact:
        """bT·f(x)."""
        return self.bT * np.array(
            [f.rate_and_slope(x_i)[0] for f, x_i in zip(self.activations, x, strict=True)]
        )

    def slopes(self, x: Exact) -> Exact:
        return np.array([f.rate_and_slope(x_i)[1] for f, x_i in zip(self.activations, x, strict=True)])

    def slope_ranges(self, lo: Exact, hi: Exact) -> list[tuple[Fraction, Fraction]]:
        return [f.slope_range(*ends) for f, *ends in zip(self.activations, lo, hi, strict=True)]

    @property
    def floor_drive(self) -> Exact:
        """v + A[:, I₂]·φ."""
        return np.asarray(exact(self.input) + self.A @ (self.image(exact(self.input)) * self.I2))

    @property
    def lags(self) -> NDArray[np.float64]:
        """The longest that each edge's delay may be."""
        lags = np.zeros(self.weights.shape) + self.delay.get("all", self.delay.get("max", 0.0))
        for edge in self.delay.get("edges", ()):
            lags[int(edge["post"]) - 1, int(edge["pre"]) - 1] = edge["delay"]
        return np.where(self.weights != 0, lags, 0.0)

    @property
    def slack(self) -> Fraction:
        """1 − h₁."""
        return 1 - Fraction(repr(self.delay.get("slope", 0.0)))
