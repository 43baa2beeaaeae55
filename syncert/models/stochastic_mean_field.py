"""The rectified mean fields (Haddad 2014), for S = (x, y), A = [[a, −b], [c, −d]] and L = diag(1/τ).

linear:         dS = (A − L)S (dt + ν dw)
rectified:      dS = (−LS + [AS]₊)(dt + ν dw)
discontinuous:  ẋ = −x/2 + H(y − x)[x − y/2]₊,   ẏ = −y + H(y − x)[2x − y]₊     (Example 1; no parameters)
"""

from fractions import Fraction
from typing import Any

from syncert.errors import InputError
from syncert.models.mean_field.populations import COUPLINGS, Pair, TwoPopulations
from syncert.network import Network
from syncert.validation import refuse_unknown

EQUATIONS = ("linear", "rectified", "discontinuous")
_PARAMETERS = (*COUPLINGS, "tau", "dose", "nu")
_NOTES = {
    "linear": ("What is proven of the linear equation does not carry over to the rectified one.",),
    "rectified": ("No theorem covers the rectified equation: its runs are evidence only.",),
    "discontinuous": ("No nonzero equilibrium is Lyapunov stable: any nudge to I < E leads to the origin.",),
}


class StochasticMeanFieldModel(TwoPopulations):
    """Give `a`, `b`, `c` and `d`, or a network to reduce. The keywords are the keys of [dynamics].

    `tau` and `initial` take a number, a pair or `{"E": ..., "I": ...}`. The others are `nu`, `dose` and
    `equation`. The discontinuous equation takes `initial` alone.
    """

    kind = "stochastic-mean-field"

    def __init__(self, network: Network | None = None, **dynamics: Any) -> None:
        refuse_unknown(dynamics, (*_PARAMETERS, "equation", "initial"), "dynamics")
        super().__init__(network, dynamics)
        self.equation = self._choice("equation", EQUATIONS)
        if self.equation == "discontinuous":
            self._refuse_parameters()
        else:
            self._read_populations()
            self.nu = self._number("nu", 0.0)
        self.initial = self._pair("initial", 1.0)
        if self.equation != "linear" and min(self.initial) < 0:
            raise InputError(
                f"dynamics.initial is negative, but the {self.equation} equation needs 0 or more"
            )
        self._finish(*_NOTES[self.equation])

    @property
    def drift(self) -> tuple[Pair, Pair]:
        """The rows of Ã = A − L. Its last entry is negative, so it is never the zero matrix."""
        return (self.a - 1 / self.tau[0], -self.b), (self.c, -self.d - 1 / self.tau[1])

    @property
    def trace(self) -> Fraction:
        return self.drift[0][0] + self.drift[1][1]

    @property
    def determinant(self) -> Fraction:
        (p, q), (r, s) = self.drift
        return p * s - q * r

    def _refuse_parameters(self) -> None:
        extra = [f"dynamics.{key}" for key in _PARAMETERS if key in self._given]
        if extra := extra + ([] if self.network is None else ["the network"]):
            raise InputError(
                f"the discontinuous equation has no parameters but its start; remove {', '.join(extra)}, "
                "or begin from example:haddad-discontinuous"
            )
