"""Flags that set keys of the model file, and those of them that say how a connectome is read."""

from collections.abc import Callable
from dataclasses import dataclass
from itertools import chain
from pathlib import Path
from typing import Any, get_args

from pydantic.fields import FieldInfo

from syncert.errors import InputError
from syncert.readers.options import Options


@dataclass(frozen=True)
class Flag:
    name: str
    key: str
    """The dotted key of the model file, such as "network.rows"."""
    type: Any
    """str, int, float, bool (a switch), Path (taken from the working directory) or list[str] (repeatable)."""
    help: str
    metavar: str | None = None
    convert: Callable[[Any], Any] | None = None
    """From the flag's value to the key's."""


def _signs(pairs: list[str]) -> dict[str, str]:
    signs = {}
    for pair in (part for text in pairs for part in text.split(",")):
        label, equals, sign = pair.rpartition("=")
        if not (equals and label.strip()):
            raise InputError(f"--sign {pair!r} should be a label and its sign, such as DA=+ or GLUT=-")
        signs[label.strip()] = sign
    return signs


_TYPES = {"FILE": Path, "N": int, "X": float, "V": float, "W": float}
_LISTS: dict[str, Any] = {"A,B,…": ",".join, "LABEL=SIGN": _signs, "FILTER": None}
"""By metavar: the flags that may be repeated, and how their values are combined."""


def _choices(annotation: Any) -> list[str]:
    """The words of a Literal, which may be optional."""
    return [annotation] if isinstance(annotation, str) else [*chain(*map(_choices, get_args(annotation)))]


def _flag(name: str, option: FieldInfo) -> Flag:
    metavar = option.title or "|".join(_choices(option.annotation))
    kind = list[str] if metavar in _LISTS else _TYPES.get(metavar, str if metavar else bool)
    text = option.description or ""
    return Flag(f"--{name.replace('_', '-')}", f"network.{name}", kind, text, metavar, _LISTS.get(metavar))


READ_FLAGS = tuple(_flag(name, option) for name, option in Options.model_fields.items() if option.description)
