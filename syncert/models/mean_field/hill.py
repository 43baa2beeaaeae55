"""The Hill law of dose and response. It is empirical, and does not follow from any dynamics here."""

from dataclasses import dataclass

import numpy as np
from numpy.typing import ArrayLike

from syncert.errors import InputError
from syncert.network.assembly import real_numbers
from syncert.types import Floats, Json
from syncert.validation import positive


@dataclass(frozen=True)
class HillCurve:
    """P = Cⁿ/(c50ⁿ + Cⁿ): the chance of no response at the concentration C.

    `c50` is the concentration at which that chance is one half, and `n` the steepness.

    >>> syncert.HillCurve(c50=2, n=2).probability([2, 6]).round(6).tolist()
    [0.5, 0.9]
    """

    c50: float
    n: float

    def __post_init__(self) -> None:
        if positive(self.c50, "hill.c50") > 1e100 or positive(self.n, "hill.n") < 0.1:
            raise InputError("hill.c50 should be at most 1e100, and hill.n at least 0.1")

    def probability(self, concentration: ArrayLike) -> Floats:
        C = real_numbers(concentration, "concentrations")
        if not (C >= 0).all():
            raise InputError("a concentration should be 0 or more")
        with np.errstate(divide="ignore", over="ignore"):
            return 1 / (1 + (self.c50 / C) ** self.n)

    def concentration(self, probability: ArrayLike) -> Floats:
        P = real_numbers(probability, "probabilities")
        if not ((P >= 0) & (P < 1)).all():
            raise InputError("a probability should be at least 0 and below 1")
        return self.c50 * (P / (1 - P)) ** (1 / self.n)

    def to_json(self) -> Json:
        c05, c95 = self.concentration([0.05, 0.95]).tolist()
        return {"n": self.n, "c05": c05, "c50": self.c50, "c95": c95}
