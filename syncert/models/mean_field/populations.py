"""What the mean fields share: two populations, stated outright or reduced from a connectome."""

from collections.abc import Iterator, Mapping, Sequence
from fractions import Fraction
from typing import Any, TypeAlias

import numpy as np

from syncert.errors import InputError
from syncert.models.mean_field import reduction
from syncert.models.model import Model, put
from syncert.models.rate import per_cell
from syncert.models.rate.model import PerCell
from syncert.models.rate.per_cell import Layers
from syncert.network import Network
from syncert.network.decimals import exact, nearest
from syncert.types import Json
from syncert.validation import choice, non_negative, number, positive, refuse_unknown

Pair: TypeAlias = tuple[Fraction, Fraction]
"""A value for E and one for I."""
ByPopulation: TypeAlias = PerCell | None
"""A number, a pair or {"E": ..., "I": ...}. With a network, any form of the rate model's, averaged."""

LABELS = ("E", "I")
COUPLINGS = ("a", "b", "c", "d")
_BY_CLASS = ("tau", "input", "initial", "initial_slope")
# Within this range no product of parameters that is reported or simulated can overflow.
_LARGEST = 1e30


class TwoPopulations(Model):
    """Every parameter is held as an exact rational. A subclass reads its keys, then calls `_finish`."""

    a: Fraction
    b: Fraction
    c: Fraction
    d: Fraction
    """E receives a·x − b·y, and I receives c·x − d·y."""
    tau: Pair
    """With the dose applied."""
    initial: Pair
    exact_reduction: bool | None
    """Whether the network obeys these equations while its cells are equal within each class."""

    def __init__(self, network: Network | None) -> None:
        super().__init__(network)
        self._settings: Json = {}
        self._defaults: list[str] = []
        self._uneven: list[str] = []

    def settings(self) -> Json:
        return dict(self._settings)

    @classmethod
    def amend(cls, dynamics: Json, key: str, value: Any) -> None:
        head, _, rest = key.partition(".")
        if head not in _BY_CLASS or not rest:
            put(dynamics, key, value)
            return
        layer: Json = {}
        put(layer, rest, value)
        dynamics[head] = Layers.over(dynamics.get(head), layer)

    def _read_populations(self, couplings: Sequence[float | None], tau: ByPopulation, dose: float) -> None:
        self.a, self.b, self.c, self.d = (_in_range(x, name) for name, x in self._couplings(couplings))
        self._settings["dose"] = dose = positive(dose, "dynamics.dose")
        tau_E, tau_I = self._pair("tau", tau, 1.0, above_zero=True)
        self.tau = tau_E, _in_range(tau_I * exact(dose), "tau.I, with the dose,", above_zero=True)

    def _couplings(self, values: Sequence[float | None]) -> Iterator[tuple[str, Fraction]]:
        given = dict(zip(COUPLINGS, values, strict=True))
        if self.network is None:
            for name in COUPLINGS:
                if given[name] is None:
                    raise InputError(f"dynamics.{name} is missing; give a, b, c and d, or a [network]")
                self._settings[name] = non_negative(given[name], f"dynamics.{name}")
                yield name, exact(self._settings[name])
            return
        for name, mean in reduction.couplings(self.network).items():
            if given[name] is not None:
                raise InputError(f"dynamics.{name} is also set by the network; give one or the other")
            if not mean.uniform:
                self._uneven.append(name)
            yield name, mean.value

    def _choice(self, key: str, word: str, choices: tuple[str, ...]) -> str:
        self._settings[key] = choice(word, choices, f"dynamics.{key}")
        return word

    def _number(self, key: str, value: float, *, above_zero: bool = False) -> Fraction:
        if key not in self._given:
            self._defaults.append(f"{key} = {value:g}")
        read = positive if above_zero else number
        self._settings[key] = read(value, f"dynamics.{key}")
        return _in_range(exact(self._settings[key]), key, above_zero=above_zero)

    def _pair(self, key: str, setting: ByPopulation, default: float, *, above_zero: bool = False) -> Pair:
        """A setting by population. With a network it takes any form of the rate model's, and is averaged."""
        if self.network is None:
            stated = _by_label(setting, f"dynamics.{key}", above_zero)
            defaulted = len(stated) < len(LABELS)
            self._settings[key] = table = dict.fromkeys(LABELS, default) | stated
            values = [exact(table[label]) for label in LABELS]
        else:
            cells, _, left = per_cell.numbers(self.network, setting, key, default, positive=above_zero)
            self._settings[key], defaulted = cells, bool(left.any())
            means = reduction.class_means(self.network, cells)
            values = [mean.value for mean in means]
            if key in ("tau", "input") and not all(mean.uniform for mean in means):
                self._uneven.append(key)
        if defaulted:
            self._defaults.append(f"{key} = {default:g}" + ("" if setting is None else " where not given"))
        E, I = (_in_range(value, key, above_zero=above_zero) for value in values)
        return E, I

    def _finish(self, *notes: str) -> None:
        self.exact_reduction = None if self.network is None else not self._why_inexact(self.network)
        self.defaults = tuple(self._defaults)
        self.notes = (*(() if self.network is None else self._reduction_notes(self.network)), *notes)

    def _why_inexact(self, network: Network) -> str | None:
        if not network.dale:
            return "cells with outputs of both signs count in E and in I"
        if self._uneven:
            return f"cells of one class differ in {', '.join(self._uneven)}"
        return "the network has delays" if _delayed(network) else None

    def _reduction_notes(self, network: Network) -> Iterator[str]:
        values = ", ".join(f"{name} = {float(getattr(self, name)):.6g}" for name in COUPLINGS)
        why = self._why_inexact(network)
        how = f"an approximation: {why}" if why else "exact while the cells of each class are equal"
        yield f"Reduced to {values}. The reduction is {how}."
        yield "Every claim is about the mean field, and certifies nothing about the network itself."
        for label, cells in zip(LABELS, reduction.populations(network), strict=True):
            if not cells.any():
                yield f"The network has no cell in {label}, so that population is coupled to nothing."
        extras = {"gap junctions": bool(network.gaps.edges), "delays": _delayed(network)}
        if left_out := [name for name, present in extras.items() if present]:
            yield f"The mean field leaves out the {' and '.join(left_out)}."

    def reduction_json(self) -> Json | None:
        if self.network is None:
            return None
        return {"exact": self.exact_reduction} | {name: float(getattr(self, name)) for name in COUPLINGS}


def _delayed(network: Network) -> bool:
    return network.delays is not None and bool(network.delays.any())


def _by_label(setting: Any, where: str, above_zero: bool) -> dict[str, float]:
    """What a number, a list [E, I] or a table says. Only a flag may leave a population to the default."""
    read = positive if above_zero else number
    layers = setting.layers if isinstance(setting, Layers) else (setting,)
    stated: dict[str, float] = {}
    for layer in layers:
        if isinstance(layer, Mapping):
            refuse_unknown(layer, LABELS, where)
            stated |= {label: read(value, f"{where}.{label}") for label, value in layer.items()}
        elif isinstance(layer, list | tuple) or np.ndim(layer):
            if len(layer) != len(LABELS):
                raise InputError(f"{where} has {len(layer)} entries; give two, for E and I")
            stated = {label: read(v, f"{where}.{label}") for label, v in zip(LABELS, layer, strict=True)}
        elif layer is not None:
            stated = dict.fromkeys(LABELS, read(layer, where))
    if layers[0] is not None and (left := [label for label in LABELS if label not in stated]):
        raise InputError(f"{where} gives no value for {' or '.join(left)}; add one")
    return stated


def _in_range(value: Fraction, key: str, *, above_zero: bool = False) -> Fraction:
    if abs(value) > _LARGEST or (above_zero and value < 1 / _LARGEST):
        raise InputError(f"dynamics.{key} is {nearest(value):g}, which is too extreme; change the units")
    return value
