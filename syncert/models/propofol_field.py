"""The neural field of Hutt & Longtin 2010, in seconds, mm and mV. With V = V_e − V_i on the line:

(1 + ∂t/α₁)(1 + ∂t/α₂) V_e = a_e      ∫ K_e(z) S_E(V(x − z, t − |z|/v)) dz
(1 + ∂t/β₁)(1 + ∂t/β₂) V_i = a_i f(p) ∫ K_i(z) S_I(V(x − z, t − |z|/v)) dz
K_s(z) = exp(−|z|/σ_s)/(2σ_s),   S_N(V) = S_max/(1 + exp(−c_N (V − Θ_N)))

The dose p divides β₁, and f(p) keeps the peak of the inhibitory response as it was.
"""

import math
from collections.abc import Iterator
from fractions import Fraction
from typing import Annotated, Any, Literal, NamedTuple

import numpy as np
from numpy.typing import ArrayLike
from pydantic import Field

from syncert.errors import InputError
from syncert.models.features import DELAYS, Feature
from syncert.models.model import Model, table_of
from syncert.network import Network
from syncert.network.decimals import exact
from syncert.types import Json
from syncert.validation import Number, Table, validate

# Far wider than any tissue, and narrow enough that no product of these overflows.
_Size = Annotated[Number, Field(ge=1e-9, le=1e9)]
_Gain = Annotated[Number, Field(ge=0, le=1e9)]
_Voltage = Annotated[Number, Field(ge=-1e9, le=1e9)]
_SLOPES = ("c_e", "c_i")
_INFINITE = (math.inf, "inf", "infinite")
LISTED_MODES = Feature("list of wave numbers")
_UNPUBLISHED = ("a_i", "theta_e", "dose")


class Parameters(Table):
    """The keywords of `PropofolFieldModel`, validated. None stands for an infinite v, and for all modes."""

    dose: Annotated[Number, Field(ge=1, le=1e9)]
    a_e: _Gain
    a_i: _Gain
    theta_e: _Voltage
    theta_i: _Voltage
    c_e: _Size
    c_i: _Size
    s_max: _Size
    alpha_1: _Size
    alpha_2: _Size
    beta_1: _Size
    beta_2: _Size
    sigma_e: _Size
    sigma_i: _Size
    v: _Size | None
    branch: Literal["top", "middle", "bottom"]
    wave_numbers: Annotated[tuple[_Gain, ...], Field(min_length=1, max_length=1000)] | None
    k_max: _Size | None
    # Of the simulated ring.
    length: _Size
    points: Annotated[int, Field(ge=1, le=512, strict=True)]
    noise: _Gain
    initial: _Voltage | None


class Pathway(NamedTuple):
    """From one population's firing to its postsynaptic potential, in exact numbers."""

    weight: Fraction
    """a_e or a_i, before f(p)."""
    slope: Fraction
    threshold: Fraction
    decay: Fraction
    """α₁, or β₁ with the dose applied."""
    rise: Fraction
    reach: Fraction
    delay: Fraction
    """σ/v."""


class PropofolFieldModel(Model):
    """The propofol field, in seconds, mm and mV. The keywords are the keys of the model file's [dynamics].

    Args:
        network: Must be None, since a field is a continuum.
        dose: The factor p ≥ 1 by which propofol slows the decay of inhibition.
        a_e, a_i: The excitatory and inhibitory efficacies.
        theta_e, theta_i: The firing thresholds.
        c, c_e, c_i: The slopes of the sigmoids. `c` serves for each of the others that is left out.
        s_max: The greatest firing rate.
        alpha_1, alpha_2: The rates of decay and rise of excitation.
        beta_1, beta_2: Those of inhibition, before the dose.
        sigma_e, sigma_i: The spatial ranges.
        v: The speed of conduction, or "infinite" for no delays.
        branch: "top", "middle" or "bottom": the resting state that the claims and spectra are about.
        wave_numbers: The only modes whose stability is claimed; None or "all" for all.
        k_max: The cut-off in wave number, without which the LFP diverges.
        length, points: The circumference of the simulated ring, and its number of points.
        noise: The intensity of the noise that drives the ring.
        initial: The ring's uniform potential at t = 0; the resting state if left out.

    >>> model = syncert.PropofolFieldModel(dose=2)
    >>> str(syncert.verify(model, "field-stable")["field-stable"].status)
    'certified'
    """

    kind = "propofol-field"

    def __init__(
        self,
        network: Network | None = None,
        *,
        dose: float = 1.0,
        a_e: float = 1.0,
        a_i: float = 1.0,
        theta_e: float = -50.0,
        theta_i: float = -60.0,
        c: float = 0.114,
        c_e: float | None = None,
        c_i: float | None = None,
        s_max: float = 40.0,
        alpha_1: float = 222.0,
        alpha_2: float = 5000.0,
        beta_1: float = 117.0,
        beta_2: float = 1000.0,
        sigma_e: float = 2.0,
        sigma_i: float = 0.5,
        v: float | str | None = 1000.0,
        branch: str = "top",
        wave_numbers: ArrayLike | None = None,
        k_max: float | None = None,
        length: float = 32.0,
        points: int = 16,
        noise: float = 1e-5,
        initial: float | None = None,
    ) -> None:
        if network is not None:
            raise InputError("a propofol field is a continuum and takes no network; remove [network]")
        super().__init__(None)
        c = validate(_CommonSlope, {"c": c}, "dynamics").c
        c_e, c_i = (c if slope is None else slope for slope in (c_e, c_i))
        v = None if isinstance(v, float | str) and v in _INFINITE else v
        if isinstance(wave_numbers, np.ndarray | int | float):
            wave_numbers = np.atleast_1d(wave_numbers).tolist()
        wave_numbers = None if wave_numbers == "all" else wave_numbers
        self.parameters = p = table_of(Parameters, locals())
        if p.beta_2 <= p.beta_1:
            raise InputError(
                f"dynamics.beta_2 is {p.beta_2:g} and beta_1 is {p.beta_1:g}, but the rate of rise, "
                "beta_2, should exceed the rate of decay, beta_1"
            )
        self.excitation = self._pathway(p.a_e, p.c_e, p.theta_e, exact(p.alpha_1), p.alpha_2, p.sigma_e)
        decay = exact(p.beta_1) / exact(p.dose)
        self.inhibition = self._pathway(p.a_i, p.c_i, p.theta_i, decay, p.beta_2, p.sigma_i)
        self.defaults = tuple(self._defaults())
        if p.wave_numbers:
            self.notes = ("Stability is judged at the listed wave numbers alone; others may grow.",)

    @property
    def features(self) -> frozenset[Feature]:
        p = self.parameters
        return frozenset([DELAYS] * (p.v is not None) + [LISTED_MODES] * bool(p.wave_numbers))

    @property
    def dose_factor(self) -> float:
        """f(p) = r^(−r/(r − 1))·(rp)^(rp/(rp − 1)) with r = β₂/β₁ before the dose, in floating point."""

        def exponent(excess: Fraction) -> float:
            return float(1 + 1 / excess) * math.log1p(excess)

        ratio = self.inhibition.rise / self.inhibition.decay
        return math.exp(exponent(ratio - 1) - exponent(ratio / exact(self.parameters.dose) - 1))

    def settings(self) -> Json:
        table = {key: value for key, value in self.parameters if value is not None}
        if self.parameters.wave_numbers:
            table["wave_numbers"] = list(self.parameters.wave_numbers)
        return {"v": "infinite"} | table

    @classmethod
    def precedence(cls, key: str) -> tuple[int, int]:
        # `c` goes first, so that it replaces the file's slopes but not one that is set along with it.
        return key.count("."), key != "c"

    @classmethod
    def amend(cls, dynamics: Json, key: str, value: Any) -> None:
        for overridden in _SLOPES if key == "c" else ():
            dynamics.pop(overridden, None)
        super().amend(dynamics, key, value)

    def _pathway(
        self, a: float, c: float, theta: float, decay: Fraction, rise: float, sigma: float
    ) -> Pathway:
        v = self.parameters.v
        delay = Fraction() if v is None else exact(sigma) / exact(v)
        return Pathway(exact(a), exact(c), exact(theta), decay, exact(rise), exact(sigma), delay)

    def _defaults(self) -> Iterator[str]:
        unset = _UNPUBLISHED if "c" in self._given else (*_UNPUBLISHED, *_SLOPES)
        yield from (f"{key} = {getattr(self.parameters, key):g}" for key in unset if key not in self._given)


class _CommonSlope(Table):
    c: _Size
