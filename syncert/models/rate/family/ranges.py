"""Settings that hold ranges {min, max}, and the exact settings at their ends."""

from collections.abc import Mapping
from typing import Any, Literal, TypeAlias

import numpy as np

from syncert.errors import InputError
from syncert.models.rate.per_cell import RANGED, Layers, Leak, is_range
from syncert.network.decimals import exact, nearest
from syncert.types import Floats, Json

End: TypeAlias = Literal["min", "max"]


def settings_at(dynamics: Mapping[str, Any], end: End) -> Json:
    """The table with the least, or the greatest, τ, b and dose."""
    ends = {
        key: _at(dynamics[key], _other(end) if key == "leak" else end) for key in RANGED if key in dynamics
    }
    return {**dynamics, **ends}


def middle(one: Floats, other: Floats) -> Floats:
    """Exact where there are few values, so that the middle of 0.1 and 0.2 reads 0.15."""
    pairs, back = np.unique(one + 1j * other, return_inverse=True)
    if len(pairs) > 1000:
        return np.clip(one / 2 + other / 2, np.minimum(one, other), np.maximum(one, other))
    return np.array([nearest((exact(pair.real) + exact(pair.imag)) / 2) for pair in pairs])[back]


def as_range(least: Any, most: Any) -> Any:
    """As a certificate stores it."""
    return least if np.array_equal(least, most) else {"min": least, "max": most}


def _at(setting: Any, end: End) -> Any:
    if is_range(setting):
        if is_range(setting[end]):
            raise InputError("the end of a range is itself a range; give min and max as values")
        return setting[end]
    if isinstance(setting, Layers):
        return Layers(tuple(_at(layer, end) for layer in setting.layers))
    if isinstance(setting, Leak):
        return Leak(_at(setting.setting, _other(end)))
    if isinstance(setting, Mapping):
        return {
            key: _by_name(item, end) if key == "cells" else _at(item, end) for key, item in setting.items()
        }
    return [_at(item, end) for item in setting] if isinstance(setting, list | tuple) else setting


def _by_name(table: Any, end: End) -> Any:
    """Two cells may be called min and max."""
    return {name: _at(item, end) for name, item in table.items()} if isinstance(table, Mapping) else table


def _other(end: End) -> End:
    return "max" if end == "min" else "min"
