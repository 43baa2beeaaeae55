"""The rate models along one key of a sweep, and a family that holds those of a stretch."""

from collections.abc import Mapping
from dataclasses import dataclass
from fractions import Fraction
from typing import Any

import numpy as np

from syncert.errors import InputError
from syncert.frozen import Frozen
from syncert.models.model import put
from syncert.models.rate.family.model import RateFamily
from syncert.models.rate.family.ranges import as_range
from syncert.models.rate.model import RateModel
from syncert.models.rate.per_cell import is_range
from syncert.network.decimals import exact, nearest
from syncert.types import Floats, Indices, Json

NESTED = ("uncertainty.weights", "uncertainty.counts", "uncertainty.tau", "delay.max", "delay.slope")
"""Each is a bound, so a greater value admits all that a smaller one does."""
PER_CELL = ("tau", "leak", "b", "input")
SETTINGS = ("dose", "scale", *NESTED, *PER_CELL)


@dataclass(frozen=True, eq=False)
class Moved(Frozen):
    """The cells whose setting is the value v, or else the float nearest to offset + gain·v."""

    cells: Indices
    terms: tuple[Floats, Floats] | None = None
    """An offset and a gain for each of them."""

    def values(self, v: float) -> Floats:
        if self.terms is None:
            return np.full(len(self.cells), v)
        return np.array([nearest(exact(a) + exact(g) * exact(v)) for a, g in zip(*self.terms, strict=True)])


@dataclass(frozen=True, eq=False)
class Line(Frozen):
    """`model`, with one of `SETTINGS` replaced by each value in turn."""

    model: RateModel
    setting: str
    moved: tuple[Moved, ...] = ()
    """Of a setting for each cell: as stated, and then, if some are of either sign, with those inhibitory."""

    @property
    def driven(self) -> bool:
        """Whether the value is a drive, of which the setting is only a function."""
        return any(one.terms for one in self.moved)

    def at(self, value: float) -> RateModel:
        if self.setting == "scale":
            return RateModel(self.model.network.with_scale(value), **self.model.settings())
        return RateModel(self.model.network, **self._ranged(value, value))

    def family(self, lo: float, hi: float) -> RateFamily:
        """It is meant to hold the models from `lo` to `hi`. The checker of a cover makes sure."""
        network = self.model.network
        if self.setting == "scale":
            table = self.model.settings()
            scale, share = _spanning(lo, hi, table.get("uncertainty", {}).get("weights", 0.0))
            network = network.with_scale(scale)
            put(table, "uncertainty.weights", share)
        else:
            table = self._ranged(lo, hi)
        table.pop("initial_slope", None)  # with another τ it may start u below 0
        return RateFamily(network, **table)

    def _ranged(self, lo: float, hi: float) -> Json:
        table, name = self.model.settings(), self.setting
        if name not in PER_CELL:
            put(table, name, hi if name in NESTED else as_range(lo, hi))
            return table
        roles = {"": table}
        if other := table.get("uncertainty", {}).get("as_inhibitory"):
            roles["uncertainty.as_inhibitory."] = other
        if len(self.moved) != len(roles):
            raise InputError("the cells that move should be listed once for each sign that cells can have")
        for (place, role), moved in zip(roles.items(), self.moved, strict=True):
            if len(moved.cells):
                if name not in role:
                    raise InputError(f"the model states no {name}")
                put(table, place + name, self._laid_over(role[name], moved, lo, hi))
        return table

    def _laid_over(self, setting: Any, moved: Moved, lo: float, hi: float) -> Any:
        least, most = np.sort([moved.values(lo), moved.values(hi)], axis=0)
        if isinstance(setting, Mapping) and "cells" in setting:
            names = [self.model.network.labels[cell] for cell in moved.cells]
            laid = zip(names, map(as_range, least.tolist(), most.tolist()), strict=True)
            return {"cells": {**setting["cells"], **dict(laid)}}
        if self.setting == "input":
            entries = list(setting)
            for cell, entry in zip(moved.cells, map(as_range, least.tolist(), most.tolist()), strict=True):
                entries[cell] = entry
            return entries
        low, high = map(np.array, (setting["min"], setting["max"]) if is_range(setting) else (setting,) * 2)
        low[moved.cells], high[moved.cells] = least, most
        return as_range(low, high)


def _spanning(lo: float, hi: float, share: float) -> tuple[float, float]:
    """A scale and a share that reach from lo·(1 − share) to hi·(1 + share)."""
    bottom, top = exact(lo) * (1 - exact(share)), exact(hi) * (1 + exact(share))
    if bottom < 0 or not 0 < top < 10**300:
        raise InputError("a scale should be greater than 0, and below 1e300")
    scale = _at_least((bottom + top) / 2)
    return scale, _at_least(1 - bottom / exact(scale))


def _at_least(value: Fraction) -> float:
    near = nearest(value)
    return near if exact(near) >= value else float(np.nextafter(near, np.inf))
