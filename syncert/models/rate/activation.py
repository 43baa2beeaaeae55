"""The activations, and the facts about them that the theorems use."""

from dataclasses import dataclass
from fractions import Fraction
from typing import Any

import numpy as np

from syncert.errors import InputError
from syncert.frozen import Frozen
from syncert.network.decimals import exact
from syncert.types import Floats
from syncert.validation import choice

PARAMETERS = {
    "relu": (),
    "saturating": ("f_max",),
    "sigmoid": ("f_max", "gamma"),
    "swish": ("gamma",),
    "tanh": ("f_max", "gamma"),
    "rectified-tanh": ("f_max", "gamma"),
}


@dataclass(frozen=True)
class Activation(Frozen):
    """A parameter is a vector only if it differs by cell."""

    name: str
    f_max: float | Floats = np.inf
    gamma: float | Floats = 1.0

    @classmethod
    def of(cls, name: Any, **given: float | Floats | None) -> "Activation":
        values = {}
        for key in PARAMETERS[choice(name, PARAMETERS, "dynamics.activation")]:
            if (value := given[key]) is None:
                raise InputError(f"the activation {name} needs dynamics.{key}; set it", key=key)
            values[key] = value if np.ptp(value) else float(np.max(value))
        return cls(name, **values)

    @property
    def parameters(self) -> dict[str, float | Floats]:
        return {key: getattr(self, key) for key in PARAMETERS[self.name]}

    def __call__(self, x: Floats) -> Floats:
        """f(x) in floating point, for simulation and search. The first axis of x is the cell."""
        x = np.asarray(x).T
        if self.piecewise_linear:
            return np.clip(x, 0.0, self.f_max).T
        if self.rectified:
            return np.asarray(self.f_max * np.tanh(np.maximum(x, 0.0) * self.gamma / self.f_max)).T
        odd = np.tanh(self.gamma * x / 2)
        if self.name == "tanh":
            return np.asarray(self.f_max * odd).T
        return np.asarray((x if self.name == "swish" else self.f_max) * (1 + odd) / 2).T

    @property
    def by_cell(self) -> bool:
        return isinstance(self.f_max, np.ndarray) or isinstance(self.gamma, np.ndarray)

    @property
    def rectified(self) -> bool:
        """f is monotone, and 0 exactly where x ≤ 0. Its slope need not be 1."""
        return self.name in ("relu", "saturating", "rectified-tanh")

    @property
    def piecewise_linear(self) -> bool:
        """f(x) is x clipped to [0, f_max]."""
        return self.name in ("relu", "saturating")

    @property
    def monotone(self) -> bool:
        return self.name != "swish"

    @property
    def bounded(self) -> bool:
        return "f_max" in PARAMETERS[self.name]

    @property
    def non_negative(self) -> bool:
        return self.name not in ("swish", "tanh")

    @property
    def sector(self) -> Fraction | None:
        """k ≥ sup abs(f(x)/x) in all cells, which the sigmoid lacks because f(0) ≠ 0."""
        if self.name == "sigmoid":
            return None
        return Fraction(1) if self.name == "swish" else self.lipschitz

    @property
    def lipschitz(self) -> Fraction:
        """ℓ ≥ sup abs(f′) in all cells. `Quantities` has the k and ℓ of each."""
        ell, factors = self.slope_factors
        for factor in factors:
            ell *= exact(np.max(factor))
        return ell

    @property
    def slope_factors(self) -> tuple[Fraction, tuple[float | Floats, ...]]:
        """A constant and some parameters, whose product is each cell's ℓ."""
        if self.rectified:
            return Fraction(1), () if self.piecewise_linear else (self.gamma,)
        if self.name == "swish":
            return Fraction(11, 10), ()  # the steepest slope is 1.0998…, whatever γ is
        return Fraction(1, 4 if self.name == "sigmoid" else 2), (self.f_max, self.gamma)
