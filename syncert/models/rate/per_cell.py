"""Settings with a value for each cell: a number, a list, a column of the cell table or a table by class."""

from collections.abc import Callable, Iterator, Mapping, Sequence
from dataclasses import dataclass
from typing import TYPE_CHECKING, Any

import numpy as np

from syncert.errors import InputError
from syncert.frozen import Frozen
from syncert.models.rate import forms
from syncert.models.rate.signals import Signals
from syncert.network import Network
from syncert.network.assembly import real_numbers
from syncert.types import Floats, Indices, Mask
from syncert.validation import brief, listing, number, refuse_unknown

if TYPE_CHECKING:
    from syncert.network.selectors import Cells

# From the least specific to the most, so that later keys win.
KEYS = ("E", "I", "mixed", "I1", "I2", "cells")

RANGED = ("tau", "leak", "b", "dose")
"""The settings in which a range makes the model a family."""

Assignment = tuple[Indices, Any, str]
"""Some cells; one entry for all of them, or a list or array with one for each; and its place in the file."""


def specificity(key: str) -> int:
    return KEYS.index(key) if key in KEYS else -1


@dataclass(frozen=True)
class Layers(Frozen):
    """Settings laid over one another, as when a flag overrides part of a file. Later ones win."""

    layers: tuple[Any, ...]

    @classmethod
    def over(cls, below: Any, above: Any) -> "Layers":
        return cls((*(below.layers if isinstance(below, Layers) else (below,)), above))


@dataclass(frozen=True)
class Leak(Frozen):
    """Time constants given as their reciprocals."""

    setting: Any


def is_range(setting: Any) -> bool:
    return isinstance(setting, Mapping) and setting.keys() == {"min", "max"}


def holds_range(setting: Any) -> bool:
    if isinstance(setting, Layers | Leak):
        return holds_range(setting.layers if isinstance(setting, Layers) else setting.setting)
    if isinstance(setting, Mapping):
        return is_range(setting) or holds_range([*setting.values()])
    return isinstance(setting, list | tuple) and any(type(x) is not float and holds_range(x) for x in setting)


def signals(network: Network, setting: Any, key: str, default: float | None) -> tuple[Signals, Mask]:
    """Each cell's signal, and the cells that took the default."""
    if setting is None and default is not None:
        return Signals.constant(np.full(len(network), default)), np.ones(len(network), bool)
    result = Signals.constant(np.zeros(len(network)))

    def assign(cells: Indices, entry: Any, where: str) -> None:
        nonlocal result
        if isinstance(entry, np.ndarray):
            entries = _finite(network, cells, entry, where).tolist()
        elif isinstance(entry, list):
            entries = [forms.parse(e, _of(where, network, i)) for i, e in zip(cells, entry, strict=True)]
        else:
            entries = [forms.parse(entry, where)]
        result = result.overlaid(cells, entries)

    defaulted = _fill(network, setting, key, default, assign)
    return result, defaulted


def numbers(
    network: Network, setting: Any, key: str, default: float | None, *, positive: bool = False
) -> tuple[Floats, Mask, Mask]:
    """Each cell's number, the cells where it is a leak, and the cells that took the default."""
    values, leaks = np.full(len(network), default or 0.0), np.zeros(len(network), bool)

    def assign(cells: Indices, entry: Any, where: str) -> None:
        many = isinstance(entry, list | np.ndarray)
        if isinstance(entry, list):
            entry = np.array([number(e, _of(where, network, i)) for i, e in zip(cells, entry, strict=True)])
        given = _finite(network, cells, entry, where) if many else np.array([number(entry, where)])
        if positive and (given <= 0).any():
            k = int(np.argmax(given <= 0))
            place = _of(where, network, cells[k]) if many else where
            raise InputError(f"{place} is {given[k]:g}, but should be greater than 0")
        values[cells], leaks[cells] = given, where.startswith("dynamics.leak")

    unset = setting is None and default is not None
    defaulted = ~leaks if unset else _fill(network, setting, key, default, assign)
    return values, leaks, defaulted


def _fill(
    network: Network,
    setting: Any,
    key: str,
    default: float | None,
    assign: Callable[[Indices, Any, str], None],
) -> Mask:
    layers = setting.layers if isinstance(setting, Layers) else (setting,)
    covered = np.zeros(len(network), bool)
    for layer in layers:
        name, layer = ("leak", layer.setting) if isinstance(layer, Leak) else (key, layer)
        for cells, entry, where in _assignments(network, layer, f"dynamics.{name}"):
            assign(cells, entry, where)
            covered[cells] = True
    if not covered.all():
        if layers[0] is not None or default is None:
            left = network.names(~covered)
            classes = sorted(set(np.array(network.partition.classes())[~covered]))
            raise InputError(
                f"dynamics.{key} gives no value for {listing(left)}; add an entry for {' and '.join(classes)}"
            )
        assign(np.flatnonzero(~covered), default, f"dynamics.{key}")
    return ~covered


def _assignments(network: Network, setting: Any, where: str) -> Iterator[Assignment]:
    everyone = np.arange(len(network))
    if setting is None:
        return
    if isinstance(setting, Mapping) and not forms.is_form(setting):
        refuse_unknown(setting, KEYS, f"{where} (single cells go under {where}.cells)")
        for name in (name for name in KEYS[:-1] if name in setting):
            yield np.flatnonzero(network.partition[name]), _single(setting[name], where), f"{where}.{name}"
        yield from _by_name(network, setting.get("cells", {}), f"{where}.cells")
    elif isinstance(setting, str):
        yield everyone, _column(network, setting, where), where
    elif isinstance(setting, Sequence) or np.ndim(setting) > 0:
        entries = list(setting) if isinstance(setting, Sequence) else real_numbers(setting, where)
        if len(entries) != len(network) or (isinstance(entries, np.ndarray) and entries.ndim != 1):
            raise InputError(
                f"{where} has {len(entries)} entries, but the network has {len(network)} cells; "
                "give one for each cell, or a single number"
            )
        yield everyone, entries, where
    else:
        yield everyone, setting, where


def _by_name(network: Network, table: Any, where: str) -> Iterator[Assignment]:
    if not isinstance(table, Mapping):
        raise InputError(f"{where} should be a table from cell names to values, not {brief(table)}")
    labels = set(network.labels if table else ())
    named = {key: value for key, value in table.items() if str(key) in labels}
    # A cell's own name is more specific than any choice of cells, and so comes last.
    for key in (key for key in table if key not in named):
        chosen = _selector(network, where).choose([str(key)])
        if not chosen.any():
            raise InputError(f"{where} names {key!r}, which matches no cell; correct or remove it")
        yield np.flatnonzero(chosen), _single(table[key], where), f"{where}.{key}"
    if named:
        yield np.array([network.index(str(name)) for name in named], int), list(named.values()), where


def _selector(network: Network, where: str) -> "Cells":
    from syncert.network.selectors import Cells

    def refuse(doubt: str) -> None:
        raise InputError(doubt)

    return Cells(network.labels, network.annotations, network.provenance.unclear, where, refuse)


def _single(entry: Any, where: str) -> Any:
    if isinstance(entry, list | tuple | np.ndarray):
        raise InputError(f"{where} has a list for a class of cells; give one value for the class")
    return entry


def _column(network: Network, name: str, where: str) -> list[Any]:
    from syncert.network.selectors import plain_number

    if not network.annotations:
        raise InputError(
            f"{where} is {name!r}, but no cell table has such a column; give a number, or a cell table"
        )
    texts = _selector(network, where).texts(name)
    return [text if (value := plain_number(text)) is None else value for text in texts]


def _finite(network: Network, cells: Indices, values: Floats, where: str) -> Floats:
    for k in np.flatnonzero(~np.isfinite(values))[:1]:
        number(float(values[k]), _of(where, network, cells[k]))
    return values


def _of(where: str, network: Network, cell: int) -> str:
    return f"{where} of cell {network.labels[cell]!r}"
