"""Inputs that depend on one number, `drive`, so that a paper's stimulus can be set and swept as printed."""

from collections.abc import Mapping
from typing import Any, Literal

from syncert.errors import InputError
from syncert.models.rate.per_cell import Layers
from syncert.network.decimals import exact, nearest
from syncert.validation import Number, Table, number, validate


class _Driven(Table):
    """offset + gain·drive."""

    form: Literal["drive"]
    offset: Number = 0.0
    gain: Number = 1.0


def driven(setting: Any, drive: Any) -> Any:
    """The setting of `input`, with a number in place of each entry that depends on the drive."""
    level, found = exact(number(drive, "dynamics.drive")), False

    def resolved(entry: Any, where: str) -> Any:
        nonlocal found
        if isinstance(entry, Layers):
            return Layers(tuple(resolved(layer, where) for layer in entry.layers))
        if isinstance(entry, list | tuple):
            return [resolved(item, where) for item in entry]
        if not isinstance(entry, Mapping):
            return entry
        if entry.get("form") != "drive":
            return {key: resolved(item, f"{where}.{key}") for key, item in entry.items()}
        form, found = validate(_Driven, entry, where), True
        return nearest(exact(form.offset) + exact(form.gain) * level)

    inputs = resolved(setting, "dynamics.input")
    if not found:
        raise InputError(
            'no input depends on dynamics.drive; write one as { form = "drive", offset = A, gain = B }'
        )
    return inputs
