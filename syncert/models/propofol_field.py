"""The neural field of Hutt & Longtin 2010, in seconds, mm and mV. With V = V_e − V_i on the line:

(1 + ∂t/α₁)(1 + ∂t/α₂) V_e = a_e      ∫ K_e(z) S_E(V(x − z, t − |z|/v)) dz
(1 + ∂t/β₁)(1 + ∂t/β₂) V_i = a_i f(p) ∫ K_i(z) S_I(V(x − z, t − |z|/v)) dz
K_s(z) = exp(−|z|/σ_s)/(2σ_s),   S_N(V) = S_max/(1 + exp(−c_N (V − Θ_N)))

The dose p divides β₁, and f(p) keeps the peak of the inhibitory response as it was.
"""

import math
from collections.abc import Iterator, Mapping
from fractions import Fraction
from typing import Annotated, Any, Literal, NamedTuple, Self

import numpy as np
from pydantic import Field

from syncert.errors import InputError
from syncert.models.model import Model
from syncert.network import Network
from syncert.network.decimals import exact
from syncert.types import Json
from syncert.validation import Number, Table, refuse_unknown, validate

# Far wider than any tissue, and narrow enough that no product of these overflows.
_Size = Annotated[Number, Field(ge=1e-9, le=1e9)]
_Gain = Annotated[Number, Field(ge=0, le=1e9)]
_Voltage = Annotated[Number, Field(ge=-1e9, le=1e9)]
_SLOPES = ("c_e", "c_i")
_INFINITE = (math.inf, "inf", "infinite")
_UNPUBLISHED = ("a_i", "theta_e", "dose")


class Parameters(Table):
    dose: Annotated[Number, Field(ge=1, le=1e9)] = 1.0
    a_e: _Gain = 1.0
    a_i: _Gain = 1.0
    theta_e: _Voltage = -50.0
    theta_i: _Voltage = -60.0
    c_e: _Size = 0.114
    c_i: _Size = 0.114
    s_max: _Size = 40.0
    alpha_1: _Size = 222.0
    alpha_2: _Size = 5000.0
    beta_1: _Size = 117.0
    """Before the dose."""
    beta_2: _Size = 1000.0
    sigma_e: _Size = 2.0
    sigma_i: _Size = 0.5
    v: _Size | None = 1000.0
    """None for no delays."""
    branch: Literal["top", "middle", "bottom"] = "top"
    """Which resting state the claims and spectra are about, where there are several."""
    wave_numbers: Annotated[tuple[_Gain, ...], Field(min_length=1, max_length=1000)] | None = None
    """The only modes whose stability is claimed; None for all."""
    k_max: _Size | None = None
    """The cut-off of the LFP, without which it diverges."""
    # Of the simulated ring.
    length: _Size = 32.0
    points: Annotated[int, Field(ge=1, le=512, strict=True)] = 16
    noise: _Gain = 1e-5
    initial: _Voltage | None = None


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
    """The propofol field. The keywords are the keys of the model file's [dynamics] table.

    `c` sets both slopes unless `c_e` or `c_i` is given. `v = "infinite"` removes the delays.
    """

    kind = "propofol-field"

    def __init__(self, network: Network | None = None, **dynamics: Any) -> None:
        if network is not None:
            raise InputError("a propofol field is a continuum and takes no network; remove [network]")
        refuse_unknown(dynamics, ("c", *Parameters.model_fields), "dynamics")
        super().__init__(None, dynamics)
        self.parameters = p = validate(Parameters, _spelt_out(dynamics), "dynamics")
        if p.beta_2 <= p.beta_1:
            raise InputError(
                f"dynamics.beta_2 is {p.beta_2:g} and beta_1 is {p.beta_1:g}, but the rate of rise, "
                "beta_2, should exceed the rate of decay, beta_1"
            )
        self.excitation = self._pathway(p.a_e, p.c_e, p.theta_e, exact(p.alpha_1), p.alpha_2, p.sigma_e)
        decay = exact(p.beta_1) / exact(p.dose)
        self.inhibition = self._pathway(p.a_i, p.c_i, p.theta_i, decay, p.beta_2, p.sigma_i)
        self.defaults = tuple(self._defaults())
        self.notes = tuple(self._notes())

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
    def build(cls, network: Network | None, dynamics: Mapping[str, Any], changes: Mapping[str, Any]) -> Self:
        # `c` goes first, so that it replaces the file's slopes but not one that is set along with it.
        return super().build(
            network, dynamics, dict(sorted(changes.items(), key=lambda item: item[0] != "c"))
        )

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

    def _notes(self) -> Iterator[str]:
        if self.parameters.wave_numbers:
            yield "Stability is judged at the listed wave numbers alone; others may grow."


class _CommonSlope(Table):
    c: _Size


def _spelt_out(dynamics: Json) -> Json:
    table = dict(dynamics)
    if "c" in table:
        table = dict.fromkeys(_SLOPES, validate(_CommonSlope, {"c": table.pop("c")}, "dynamics").c) | table
    if isinstance(table.get("v"), float | str) and table["v"] in _INFINITE:
        table["v"] = None
    modes = table.get("wave_numbers")
    if isinstance(modes, np.ndarray | int | float):
        table["wave_numbers"] = np.atleast_1d(modes).tolist()
    elif modes == "all":
        table["wave_numbers"] = None
    return table
