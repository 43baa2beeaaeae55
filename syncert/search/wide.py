"""Vectors whose entries span more decades than floats can."""

from dataclasses import dataclass

import numpy as np

from syncert.types import Floats, Indices, Mask

_WIDEST = 900
"""The most powers of 2 that a plain vector may span, with room left for the weights."""


@dataclass(frozen=True, eq=False)
class Wide:
    """Entry i is mantissas[i]·2^exponents[i]."""

    mantissas: Floats
    exponents: Indices

    @classmethod
    def of(cls, x: Floats, exponents: Indices | int = 0) -> "Wide":
        mantissas, more = np.frexp(x)
        return cls(mantissas, more + np.asarray(exponents, np.int64))

    @classmethod
    def power_of_2(cls, logs: Floats) -> "Wide":
        return cls.of(np.exp2(logs % 1), np.floor(logs).astype(np.int64))

    def __getitem__(self, cells: Indices) -> "Wide":
        return Wide(self.mantissas[cells], self.exponents[cells])

    def __mul__(self, other: "Wide") -> "Wide":
        return Wide.of(self.mantissas * other.mantissas, self.exponents + other.exponents)

    def __truediv__(self, other: "Wide") -> "Wide":
        return Wide(self.mantissas / other.mantissas, self.exponents - other.exponents)

    def where(self, cells: Mask, other: "Wide") -> "Wide":
        mantissas = np.where(cells, self.mantissas, other.mantissas)
        return Wide(mantissas, np.where(cells, self.exponents, other.exponents))

    def log2(self) -> Floats:
        return np.asarray(np.log2(self.mantissas) + self.exponents)

    def floats(self) -> Floats:
        """With 0 or ∞ for what is out of range."""
        return np.asarray(np.ldexp(self.mantissas, self.exponents.clip(-4000, 4000).astype(np.int32)))

    def normalised(self, labels: Indices) -> "Wide":
        """Scaled so that the greatest entry with each label is near 1."""
        live, tops = self.mantissas != 0, np.full(labels.max() + 1, self.exponents.min())
        np.maximum.at(tops, labels[live], self.exponents[live])
        return Wide(self.mantissas, np.where(live, self.exponents - tops[labels], 0))

    @property
    def fits(self) -> bool:
        """Whether, once normalised, plain floats can hold it."""
        return bool(self.exponents.min() > -_WIDEST)

    def placed(self, cells: Indices, around: "Wide") -> "Wide":
        """`around`, with these entries at `cells`."""
        mantissas, exponents = around.mantissas.copy(), around.exponents.copy()
        mantissas[cells], exponents[cells] = self.mantissas, self.exponents
        return Wide(mantissas, exponents)
