"""A parameter to vary, and its values."""

import math
from collections.abc import Iterable, Mapping, Sequence
from dataclasses import dataclass, replace
from itertools import product
from typing import Any, TypeAlias

import numpy as np

from syncert.errors import InputError
from syncert.types import Json
from syncert.validation import brief, number

POINTS = (41, 17)
"""How many values a range has by default, in a sweep of one parameter and of two."""
MOST_POINTS = 1_000_000
MOST_UNREACHED = 1000
"""A stopped sweep keeps a grid of up to so many points whole; those not reached are inconclusive."""

Vary: TypeAlias = "str | Iterable[str] | Mapping[str, Any] | tuple[Axis, ...]"

_FLAG_NAMES = {
    "tau_e": "tau.E",
    "tau_i": "tau.I",
    "input_e": "input.E",
    "input_i": "input.I",
    "delay_max": "delay.max",
    "delay_slope": "delay.slope",
    "noise_r": "noise.r",
    "noise": "noise.r",
    "weight_scale": "scale",
}
_FORMS = "LO:HI, LO:HI:POINTS, LO:HI:POINTS:log or a list A,B,C"


@dataclass(frozen=True)
class Axis:
    key: str
    """A dotted key of the model file, such as "dose" or "tau.I"."""
    values: tuple[float, ...]
    """In increasing order."""
    log: bool = False

    def to_json(self) -> Json:
        return {"key": self.key, "values": list(self.values), "log": self.log}


def axes_of(vary: Vary) -> tuple[Axis, ...]:
    """From "dose=1:10", a list of such, or a mapping from keys to "1:10", (1, 10) or a list of values."""
    if isinstance(vary, tuple) and vary and all(isinstance(axis, Axis) for axis in vary):
        return vary
    if isinstance(vary, Mapping):
        pairs = list(vary.items())
    else:
        several = isinstance(vary, Iterable) and not isinstance(vary, str)
        pairs = [_split(text) for text in (vary if several else [vary])]
    if len(pairs) not in (1, 2):
        raise InputError(f"a sweep varies one or two keys, not {len(pairs)}; try --vary dose=1:10")
    axes = tuple(_axis(key_of(str(name)), spec, POINTS[len(pairs) - 1]) for name, spec in pairs)
    if len({axis.key for axis in axes}) < len(axes):
        raise InputError(f"{axes[0].key} is varied twice; give each key once")
    if (size := len(axes[0].values) * len(axes[-1].values)) > MOST_POINTS and len(axes) == 2:
        raise InputError(f"the grid has {size:,} points; use at most {MOST_POINTS:,}")
    return axes


def grid_of(axes: Sequence[Axis]) -> list[list[tuple[float, ...]]]:
    """The points, in a row along the first axis for each value of the second."""
    return [[(value, *rest) for value in axes[0].values] for rest in product(*(a.values for a in axes[1:]))]


def as_far_as(axes: tuple[Axis, ...], last: tuple[float, ...]) -> tuple[Axis, ...]:
    """The axes of a sweep that stopped at the point `last`. A large grid is cut there, to save time."""
    if math.prod(len(axis.values) for axis in axes) <= MOST_UNREACHED:
        return axes
    kept = [axis.values.index(value) + 1 for axis, value in zip(axes, last, strict=True)]
    if kept[1:] > [1]:  # Earlier rows are whole.
        kept[0] = len(axes[0].values)
    return tuple(replace(a, values=a.values[: max(2, count)]) for a, count in zip(axes, kept, strict=True))


def key_of(name: str) -> str:
    """The model file's key for a flag's name. Past a dot the spelling stays, since it may name a cell."""
    name = name.strip().removeprefix("--").removeprefix("dynamics.")
    head, dot, rest = ("scale" if name == "network.scale" else name).partition(".")
    if head in ("network", "expect", "kind"):
        raise InputError(
            f"cannot vary {name}: a sweep keeps one network; vary scale or a key of [dynamics] or [regions]"
        )
    head = head.replace("-", "_")
    return head + dot + rest if dot else _FLAG_NAMES.get(head.lower(), head)


def _split(text: object) -> tuple[str, str]:
    key, equals, spec = text.partition("=") if isinstance(text, str) else ("", "", "")
    if not (key.strip() and equals):
        raise InputError(f"cannot vary {brief(text)}; write KEY=LO:HI, such as dose=1:10")
    return key, spec


def _axis(key: str, spec: Any, points: int) -> Axis:
    if isinstance(spec, str):
        spec = tuple(map(_word, spec.split(":"))) if ":" in spec else [*map(_word, spec.split(","))]
    if isinstance(spec, tuple):
        return _range(key, spec, points)
    if not isinstance(spec, Iterable) or isinstance(spec, Mapping):
        raise InputError(f"the values of {key} are {brief(spec)}; give {_FORMS}")
    values = sorted({number(value, f"a value of {key}") for value in spec})
    if len(values) < 2:
        raise InputError(f"a sweep of {key} needs two or more different values; give {_FORMS}")
    lo, centre, hi = values[0], float(np.median(values)), values[-1]
    # Such as 1, 2, 5, 10, 50, which a linear plot would crowd into its corner.
    return Axis(key, tuple(values), log=lo > 0 and hi >= 20 * lo and centre < hi / 4)


def _word(text: str) -> float | str:
    try:
        return float(text)
    except ValueError:
        return text.strip()


def _range(key: str, spec: tuple[Any, ...], points: int) -> Axis:
    log = bool(spec) and isinstance(spec[-1], str) and spec[-1] == "log"
    parts = spec[:-1] if log else spec
    if len(parts) not in (2, 3):
        raise InputError(f"the range of {key} has {len(parts)} numbers; give {_FORMS}")
    lo, hi = sorted(number(end, f"an end of the range of {key}") for end in parts[:2])
    count = number(parts[2], f"the number of points of {key}") if len(parts) == 3 else points
    if not (count == int(count) and 2 <= count <= MOST_POINTS):
        raise InputError(
            f"the range of {key} has {count:g} points; give a whole number from 2 to {MOST_POINTS:,}, "
            "not a step"
        )
    if not 0 < hi - lo < np.inf:
        raise InputError(f"the range of {key} is from {lo:g} to {hi:g}; give two ends a finite way apart")
    if log and lo <= 0:
        raise InputError(f"the range of {key} starts at {lo:g}, but log spacing needs ends greater than 0")
    spaced = (np.geomspace if log else np.linspace)(lo, hi, int(count))
    # A number means its shortest spelling, so 0.30000000000000004 must become 0.3, and 1e-17 become 0.
    gaps = np.diff(spaced)[1:]
    gaps = np.where(gaps / 1e5 > spaced[1:-1], spaced[1:-1], gaps) if log else gaps
    digits = 6 - np.floor(np.log10(np.maximum(gaps, 1e-300))).astype(int)
    inner = [round(float(value), int(d)) + 0.0 for value, d in zip(spaced[1:-1], digits, strict=True)]
    return Axis(key, tuple(sorted({lo, *inner, hi})), log)
