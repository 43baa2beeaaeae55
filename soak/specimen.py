"""A small rate model as plain numbers, with its quantities worked out in fractions from the theorems."""

from dataclasses import dataclass, field
from fractions import Fraction
from functools import cached_property
from typing import Any

import numpy as np
from numpy.typing import NDArray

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
    f_max: float = 1.0
    gamma: float = 1.0
    kernel: str = "exponential"
    delay: dict[str, Any] = field(default_factory=dict)
    """Nothing, or both max and slope; for `equilibrium` also edges, with constant delays."""
    noise: dict[str, Any] = field(default_factory=dict)
    """Nothing, r or N."""
    family: str = ""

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
            "delay",
            "noise",
        )
        return RateModel(Network.from_matrix(self.weights), **{key: getattr(self, key) for key in keys})

    def __len__(self) -> int:
        return len(self.weights)

    @cached_property
    def A(self) -> Exact:
        return exact(self.weights) * exact(self.scale)

    @property
    def excitation(self) -> Exact:
        return self.A * (self.weights > 0)

    @property
    def E(self) -> NDArray[np.bool_]:
        return np.asarray((self.weights >= 0).all(axis=0))

    @property
    def inhibitory(self) -> NDArray[np.bool_]:
        return np.asarray((self.weights <= 0).all(axis=0) & ~self.E)

    @property
    def I2(self) -> NDArray[np.bool_]:
        return np.asarray(self.inhibitory & (self.weights >= 0).all(axis=1))

    @cached_property
    def taus(self) -> Exact:
        return exact(self.tau) * exact(np.where(self.inhibitory, self.dose, 1.0))

    @property
    def bT(self) -> Exact:
        return exact(self.b) * self.taus ** (2 if self.kernel == "alpha" else 1)

    @property
    def rectified(self) -> bool:
        return self.activation in ("relu", "saturating")

    @property
    def lipschitz(self) -> Fraction:
        steepness = Fraction(repr(self.f_max)) * Fraction(repr(self.gamma))
        slopes = {"sigmoid": steepness / 4, "tanh": steepness / 2, "swish": Fraction(11, 10)}
        return slopes.get(self.activation, Fraction(1))

    @property
    def sector(self) -> Fraction:
        return self.lipschitz if self.activation == "tanh" else Fraction(1)

    @property
    def floor_drive(self) -> Exact:
        """v + A[:, I₂]·φ."""
        rate = np.clip(self.input, 0, self.f_max if self.activation == "saturating" else None)
        return np.asarray(exact(self.input) + self.A @ (self.bT * exact(rate) * self.I2))

    @property
    def slack(self) -> Fraction:
        """1 − h₁."""
        return 1 - Fraction(repr(self.delay.get("slope", 0.0)))
