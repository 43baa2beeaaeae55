"""Settings of a rate model laid over one another: a flag over a file, and `tau` beside `leak`."""

from typing import Any

from syncert.errors import InputError
from syncert.models.model import put
from syncert.models.rate import per_cell
from syncert.models.rate.per_cell import Layers, Leak
from syncert.types import Json

_PER_CELL = ("tau", "leak", "b", "f_max", "gamma", "input", "rest", "initial", "initial_slope", "history")


def amend(dynamics: Json, key: str, value: Any) -> None:
    """Make one change to a [dynamics] table."""
    head, _, rest = key.partition(".")
    if head == "delay" and rest:
        from syncert.models.rate.delays import as_table

        dynamics["delay"] = as_table(dynamics.get("delay"))
    if head in ("initial", "history") and not rest:
        dynamics.pop("history" if head == "initial" else "initial", None)
    current = dynamics.get(head)
    in_form = rest and isinstance(current, dict) and rest in current.keys() - per_cell.KEYS
    if head not in _PER_CELL or in_form:
        # Also a field of a declared form, such as input.amplitude.
        put(dynamics, key, value)
        return
    if rest.startswith("cells."):
        value = {"cells": {rest.removeprefix("cells."): value}}
    elif rest:
        value = {rest: value}
    if head in ("tau", "leak"):
        current = time_constants(dynamics.get("tau"), dynamics.pop("leak", None))
        head, value = "tau", Leak(value) if head == "leak" else value
    dynamics[head] = Layers.over(current, value) if rest else value


def time_constants(tau: Any, leak: Any) -> Any:
    """One setting from the two ways to give time constants."""
    if leak is None:
        return tau
    if tau is None:
        return Leak(leak)
    if not (isinstance(tau, dict) and isinstance(leak, dict)) or _entries(tau) & _entries(leak):
        raise InputError("dynamics has both tau and its reciprocal leak for the same cells; keep one")
    # Entry by entry, so that the most specific wins whichever table it is in.
    layers = [
        Leak({key: leak[key]}) if table is leak else {key: tau[key]}
        for key in sorted({**leak, **tau}, key=per_cell.specificity)
        for table in (leak, tau)
        if key in table
    ]
    return Layers(tuple(layers))


def _entries(table: Json) -> set[Any]:
    """The classes and cells that a table by class names."""
    named = table.get("cells")
    classes = {part for key in table.keys() - {"cells"} for part in (("I1", "I2") if key == "I" else (key,))}
    return classes | ({("cell", name) for name in named} if isinstance(named, dict) else set())
