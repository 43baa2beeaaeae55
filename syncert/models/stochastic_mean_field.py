"""The rectified mean fields (Haddad 2014), for S = (x, y), A = [[a, −b], [c, −d]] and L = diag(1/τ).

linear:         dS = (A − L)S (dt + ν dw)
rectified:      dS = (−LS + [AS]₊)(dt + ν dw)
discontinuous:  ẋ = −x/2 + H(y − x)[x − y/2]₊,   ẏ = −y + H(y − x)[2x − y]₊     (Example 1; no parameters)
"""

from fractions import Fraction

from syncert.errors import InputError
from syncert.models.features import NOISE, Feature
from syncert.models.mean_field.populations import COUPLINGS, ByPopulation, Pair, TwoPopulations
from syncert.network import Network

EQUATIONS = ("linear", "rectified", "discontinuous")
_PARAMETERS = (*COUPLINGS, "tau", "dose", "nu")
_NOTES = {
    "linear": ("What is proven of the linear equation does not carry over to the rectified one.",),
    "rectified": ("No theorem covers the rectified equation: its runs are evidence only.",),
    "discontinuous": ("No nonzero equilibrium is Lyapunov stable: any nudge to I < E leads to the origin.",),
}


class StochasticMeanFieldModel(TwoPopulations):
    """The rectified mean fields. The keywords are the keys of the model file's [dynamics] table.

    `tau` and `initial` take a number, a pair or `{"E": ..., "I": ...}`.

    Args:
        network: A connectome to reduce to two populations, in place of `a`, `b`, `c` and `d`.
        a, b, c, d: The couplings, each 0 or more. E receives a·x − b·y, and I receives c·x − d·y.
        tau: The time constants; 1 if left out.
        dose: A factor on the time constant of I.
        nu: The strength ν of the multiplicative noise.
        equation: "linear", "rectified" or "discontinuous". The last takes `initial` alone.
        initial: The drives at t = 0; 1 if left out.

    >>> model = syncert.StochasticMeanFieldModel(a=1, b=1, c=1, d=0, tau=[10, 0.9], nu=0.2)
    >>> str(model.trace), str(model.determinant)
    ('-19/90', '0')
    """

    kind = "stochastic-mean-field"

    def __init__(
        self,
        network: Network | None = None,
        *,
        a: float | None = None,
        b: float | None = None,
        c: float | None = None,
        d: float | None = None,
        tau: ByPopulation = None,
        dose: float = 1.0,
        nu: float = 0.0,
        equation: str = "linear",
        initial: ByPopulation = None,
    ) -> None:
        super().__init__(network)
        self.equation = self._choice("equation", equation, EQUATIONS)
        if self.equation == "discontinuous":
            self._refuse_parameters()
        else:
            self._read_populations((a, b, c, d), tau, dose)
            self.nu = self._number("nu", nu)
        self.initial = self._pair("initial", initial, 1.0)
        if self.equation != "linear" and min(self.initial) < 0:
            raise InputError(f"dynamics.initial is negative, but the {equation} equation needs 0 or more")
        self._finish(*_NOTES[self.equation])

    @property
    def features(self) -> frozenset[Feature]:
        noisy = self.equation != "discontinuous" and self.nu != 0
        return frozenset([Feature("equation", self.equation)] + [NOISE] * noisy)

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
