"""The five activations, and the facts about them that the theorems use."""

from dataclasses import dataclass
from fractions import Fraction
from typing import Any

import numpy as np

from syncert.errors import InputError
from syncert.frozen import Frozen
from syncert.network.decimals import exact
from syncert.types import Floats
from syncert.validation import choice, positive

PARAMETERS = {
    "relu": (),
    "saturating": ("f_max",),
    "sigmoid": ("f_max", "gamma"),
    "swish": ("gamma",),
    "tanh": ("f_max", "gamma"),
}


@dataclass(frozen=True)
class Activation(Frozen):
    name: str
    f_max: float = np.inf
    gamma: float = 1.0

    @classmethod
    def of(cls, name: Any, **given: Any) -> "Activation":
        for key in PARAMETERS[choice(name, PARAMETERS, "dynamics.activation")]:
            if given[key] is None:
                raise InputError(f"the activation {name} needs dynamics.{key}; set it", key=key)
        values = {key: positive(x, f"dynamics.{key}") for key, x in given.items() if x is not None}
        return cls(name, **{key: values[key] for key in PARAMETERS[name]})

    @property
    def parameters(self) -> dict[str, float]:
        return {key: getattr(self, key) for key in PARAMETERS[self.name]}

    def __call__(self, x: Floats) -> Floats:
        """f(x) in floating point, for simulation and search."""
        if self.rectified:
            return np.clip(x, 0.0, self.f_max)
        odd = np.tanh(self.gamma * x / 2)
        if self.name == "tanh":
            return np.asarray(self.f_max * odd)
        return np.asarray((x if self.name == "swish" else self.f_max) * (1 + odd) / 2)

    @property
    def rectified(self) -> bool:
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
        """k = sup abs(f(x)/x), which the sigmoid lacks because f(0) ≠ 0."""
        if self.name == "sigmoid":
            return None
        return self.lipschitz if self.name == "tanh" else Fraction(1)

    @property
    def lipschitz(self) -> Fraction:
        """ℓ ≥ sup abs(f′)."""
        if self.rectified:
            return Fraction(1)
        if self.name == "swish":
            return Fraction(11, 10)  # the steepest slope is 1.0998…, whatever γ is
        return exact(self.f_max) * exact(self.gamma) / (4 if self.name == "sigmoid" else 2)
