"""Declared functions of time. Their bounds are derived exactly, and nothing is evaluated as code."""

from collections.abc import Mapping
from fractions import Fraction
from itertools import pairwise
from typing import Any, Literal, Self, get_args

import numpy as np
from pydantic import model_validator

from syncert.errors import InputError
from syncert.network.decimals import exact
from syncert.types import Floats
from syncert.validation import Number, Positive, Table, choice, number, validate

Bounds = tuple[Fraction | None, Fraction | None]
"""The least and greatest value for t ≥ 0; None where there is none."""


class Constant(Table):
    form: Literal["constant"] = "constant"
    value: Number


class Range(Table):
    """Any signal between two bounds."""

    form: Literal["range"] = "range"
    min: Number
    max: Number

    @model_validator(mode="after")
    def _ordered(self) -> Self:
        if self.min > self.max:
            raise ValueError("min should not be above max")
        return self

    def bounds(self) -> Bounds:
        return exact(self.min), exact(self.max)


class Ramp(Table):
    """offset + slope·t."""

    form: Literal["ramp"] = "ramp"
    offset: Number = 0.0
    slope: Number

    def __call__(self, t: Floats | float) -> Floats:
        return np.asarray(self.offset + self.slope * t)

    def bounds(self) -> Bounds:
        start = exact(self.offset)
        return (start if self.slope >= 0 else None), (start if self.slope <= 0 else None)

    def steepest(self) -> Fraction:
        return exact(self.slope)


class Sinusoid(Table):
    """offset + amplitude·sin(omega·t + phase)."""

    form: Literal["sinusoid"] = "sinusoid"
    offset: Number = 0.0
    amplitude: Number
    omega: Positive = 1.0
    phase: Number = 0.0

    def __call__(self, t: Floats | float) -> Floats:
        return np.asarray(self.offset + self.amplitude * np.sin(self.omega * t + self.phase))

    def bounds(self) -> Bounds:
        middle, swing = exact(self.offset), abs(exact(self.amplitude))
        return middle - swing, middle + swing

    def steepest(self) -> Fraction:
        return abs(exact(self.amplitude)) * exact(self.omega)


class Samples(Table):
    """Straight lines between samples, held level before the first and after the last."""

    form: Literal["samples"] = "samples"
    times: tuple[Number, ...]
    values: tuple[Number, ...]

    @model_validator(mode="after")
    def _paired(self) -> Self:
        if not self.times or len(self.times) != len(self.values):
            raise ValueError("times and values should be lists of one length, and not empty")
        if any(earlier >= later for earlier, later in pairwise(self.times)):
            raise ValueError("times should increase")
        return self

    def __call__(self, t: Floats | float) -> Floats:
        return np.asarray(np.interp(t, self.times, self.values))

    def bounds(self) -> Bounds:
        return exact(min(self.values)), exact(max(self.values))

    def steepest(self) -> Fraction:
        points = zip(map(exact, self.times), map(exact, self.values), strict=True)
        return max([Fraction(), *((v1 - v0) / (t1 - t0) for (t0, v0), (t1, v1) in pairwise(points))])


Form = Range | Ramp | Sinusoid | Samples
_FORMS: dict[str, type[Constant | Form]] = {c.__name__.lower(): c for c in (Constant, *get_args(Form))}


def is_form(table: Mapping[str, Any]) -> bool:
    return "form" in table or table.keys() == {"min", "max"}


def parse(entry: Any, where: str) -> float | Form:
    """A number or a declared form. A form that cannot vary becomes its number."""
    if not isinstance(entry, Mapping):
        return number(entry, where)
    name = entry.get("form", "range" if is_form(entry) else None)
    if name == "drive":
        raise InputError(f"{where} depends on a drive, as only an input may, and then needs dynamics.drive")
    form = validate(_FORMS[choice(name, _FORMS, f"{where}.form")], entry, where)
    if isinstance(form, Constant):
        return form.value
    lowest, highest = form.bounds()
    return float(lowest) if lowest is not None and lowest == highest else form
