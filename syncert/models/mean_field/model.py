"""The sigmoid mean field (Hou 2015, equations 11 to 14, 124 and 125).

f(z) = f_max/(1 + exp(−γz))
exponential kernel:  ẋ = −x/τ_E + f(a·x − b·y + v_E),   ẏ = −y/τ_I + f(c·x − d·y + v_I)
alpha kernel:        ẍ = −2ẋ/τ_E − x/τ_E² + f(a·x − b·y + v_E),   and likewise for y
"""

from dataclasses import dataclass
from fractions import Fraction
from typing import Self

import numpy as np
from numpy.typing import ArrayLike

from syncert.errors import InputError
from syncert.models.features import Feature
from syncert.models.mean_field.populations import COUPLINGS, ByPopulation, Pair, TwoPopulations
from syncert.models.rate.model import KERNELS
from syncert.network import Network
from syncert.network.assembly import real_numbers
from syncert.types import Floats, Json
from syncert.validation import Number, Positive, Table, positive, suggest, validate

_BY_POPULATION = ("tau.E", "tau.I", "input.E", "input.I")
_VARIABLE = (*COUPLINGS, "tau", "dose", "input", "f_max", "gamma", *_BY_POPULATION, "scale")


@dataclass(frozen=True)
class HillCurve:
    """P = Cⁿ/(c50ⁿ + Cⁿ): the chance of no response at the concentration C.

    `c50` is the concentration at which that chance is one half, and `n` the steepness. The law is empirical,
    and does not follow from any dynamics here.

    >>> syncert.HillCurve(c50=2, n=2).probability([2, 6]).round(6).tolist()
    [0.5, 0.9]
    """

    c50: float
    n: float

    def __post_init__(self) -> None:
        if positive(self.c50, "hill.c50") > 1e100 or positive(self.n, "hill.n") < 0.1:
            raise InputError("hill.c50 should be at most 1e100, and hill.n at least 0.1")

    def probability(self, concentration: ArrayLike) -> Floats:
        """P at each concentration."""
        C = real_numbers(concentration, "concentrations")
        if not (C >= 0).all():
            raise InputError("a concentration should be 0 or more")
        with np.errstate(divide="ignore", over="ignore"):
            return 1 / (1 + (self.c50 / C) ** self.n)

    def concentration(self, probability: ArrayLike) -> Floats:
        """The concentration at which P has each of these values."""
        P = real_numbers(probability, "probabilities")
        if not ((P >= 0) & (P < 1)).all():
            raise InputError("a probability should be at least 0 and below 1")
        return self.c50 * (P / (1 - P)) ** (1 / self.n)

    def to_json(self) -> Json:
        c05, c95 = self.concentration([0.05, 0.95]).tolist()
        return {"n": self.n, "c05": c05, "c50": self.c50, "c95": c95}


class _Hill(Table):
    c50: Positive = 1.0
    n: Positive


class HopfRange(Table):
    """Where the claim `hopf` looks."""

    vary: str
    between: tuple[Number, Number]


class MeanFieldModel(TwoPopulations):
    """The sigmoid mean field. The keywords are the keys of the model file's [dynamics] table.

    `tau`, `input`, `initial` and `initial_slope` take a number, a pair or `{"E": ..., "I": ...}`.

    Args:
        network: A connectome to reduce to two populations, in place of `a`, `b`, `c` and `d`.
        a, b, c, d: The couplings, each 0 or more. E receives a·x − b·y, and I receives c·x − d·y.
        tau: The time constants; 1 if left out.
        dose: A factor on the time constant of I.
        input: v_E and v_I; 0 if left out.
        f_max, gamma: The height and the steepness of the sigmoid.
        activation: Only "sigmoid".
        kernel: "exponential" or "alpha".
        initial: The drives at t = 0; 0 if left out.
        initial_slope: Their derivatives at t = 0, for the alpha kernel.
        hill: A table with the "n" and "c50" of a `HillCurve` to report beside a run.
        hopf: Where the claim `hopf` looks, such as {"vary": "dose", "between": [0.5, 3]}.

    >>> model = syncert.MeanFieldModel(a=10, b=9, c=6, d=1, input=[-0.5, -2.5])
    >>> str(syncert.verify(model)["limit-cycle"].status)
    'certified'
    """

    kind = "mean-field"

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
        input: ByPopulation = None,
        f_max: float = 1.0,
        gamma: float = 1.0,
        activation: str = "sigmoid",
        kernel: str = "exponential",
        initial: ByPopulation = None,
        initial_slope: ByPopulation = None,
        hill: Json | None = None,
        hopf: Json | None = None,
    ) -> None:
        super().__init__(network)
        self._choice("activation", activation, ("sigmoid",))
        self.order = KERNELS.index(self._choice("kernel", kernel, KERNELS)) + 1
        self._read_populations((a, b, c, d), tau, dose)
        self.input = self._pair("input", input, 0.0)
        self.f_max = self._number("f_max", f_max, above_zero=True)
        self.gamma = self._number("gamma", gamma, above_zero=True)
        self.initial = self._pair("initial", initial, 0.0)
        if min(self.initial) < 0:
            raise InputError("dynamics.initial is negative, but a synaptic drive should be 0 or more")
        sloped, zero = initial_slope is not None, Fraction(0)
        if sloped and self.order == 1:
            raise InputError('dynamics.initial_slope needs kernel = "alpha"; set that, or remove the slope')
        self.initial_slope = self._pair("initial_slope", initial_slope, 0.0) if sloped else (zero, zero)
        self.hill = None if hill is None else self._hill(hill)
        self.hopf = None if hopf is None else self._hopf(hopf)
        self._finish()

    @property
    def features(self) -> frozenset[Feature]:
        return frozenset({Feature("kernel", KERNELS[self.order - 1])})

    @property
    def ceiling(self) -> Pair:
        """The drives that firing at f_max would sustain."""
        return self.f_max * self.tau[0] ** self.order, self.f_max * self.tau[1] ** self.order

    def along(self, key: str, value: float) -> Self:
        """The model at another value of one parameter."""
        return self.with_values({key: value, "hopf": None})

    def _hopf(self, hopf: Json) -> HopfRange:
        asked = validate(HopfRange, hopf, "dynamics.hopf")
        if asked.vary not in _VARIABLE:
            raise InputError(f"dynamics.hopf.vary is {asked.vary!r}; {suggest(asked.vary, _VARIABLE)}")
        if not asked.between[0] < asked.between[1]:
            raise InputError("dynamics.hopf.between should be [lo, hi], with lo below hi")
        for end in asked.between:
            try:
                self.along(asked.vary, end)
            except InputError as error:
                raise InputError(f"dynamics.hopf cannot reach {asked.vary} = {end:g}: {error}") from None
        self._settings["hopf"] = {"vary": asked.vary, "between": list(asked.between)}
        return asked

    def _hill(self, hill: Json) -> HillCurve:
        self._settings["hill"] = dict(validate(_Hill, hill, "dynamics.hill"))
        return HillCurve(**self._settings["hill"])
