"""Tables of settings, validated with errors that name the key and the mend."""

import difflib
import sys
from collections.abc import Collection, Iterable, Mapping, Sequence
from numbers import Real
from typing import Annotated, Any, TypeVar

from pydantic import BaseModel, BeforeValidator, ConfigDict, Field, ValidationError

from syncert.errors import InputError

_LARGEST: Any = sys.float_info.max


def _no_truth_value(value: Any) -> Any:
    if isinstance(value, bool):
        raise ValueError("should be a number")
    return value


Number = Annotated[float, BeforeValidator(_no_truth_value)]
Positive = Annotated[Number, Field(gt=0)]
NonNegative = Annotated[Number, Field(ge=0)]


class Table(BaseModel):
    """A frozen table that refuses unknown keys, NaN and infinity."""

    model_config = ConfigDict(frozen=True, extra="forbid", allow_inf_nan=False, defer_build=True)


T = TypeVar("T", bound=Table)


def validate(schema: type[T], data: Any, where: str) -> T:
    """`data` as a `schema`. `where` is its dotted place, such as "dynamics"."""
    if not isinstance(data, Mapping):
        raise InputError(f"{where} should be a table of keys and values, not {brief(data)}")
    refuse_unknown(data, schema.model_fields, where)
    try:
        return schema.model_validate(dict(data))
    except ValidationError as error:
        first = error.errors()[0]
        place = ".".join(str(part) for part in (where, *first["loc"]) if part != "")
        if first["type"] == "missing":
            raise InputError(f"{place} is missing; add it") from None
        cause = first["msg"].removeprefix("Value error, ").removeprefix("Input ")
        raise InputError(f"{place} is {brief(first['input'])}, but {cause}") from None


def refuse_unknown(keys: Iterable[Any], known: Iterable[str], where: str) -> None:
    known = list(known)
    for key in keys:
        if key not in known:
            raise InputError(f"unknown key {key!r} in {where or 'the top level'}; {suggest(str(key), known)}")


def suggest(word: str, known: Iterable[str]) -> str:
    """The mend for a word that is not among `known`."""
    known = list(known)
    folded = {name.casefold(): name for name in known}
    close = difflib.get_close_matches(word.casefold(), folded, n=1)
    return f"did you mean {folded[close[0]]!r}?" if close else f"choose from {listing(known, most=24)}"


def listing(names: Sequence[str], most: int = 6) -> str:
    """The first few of many names."""
    shown = ", ".join(names[:most])
    return shown if len(names) <= most else f"{shown} and {len(names) - most:,} more"


def brief(value: Any) -> str:
    text = repr(value)
    return text if len(text) <= 60 else text[:57] + "..."


def number(value: Any, where: str) -> float:
    if isinstance(value, bool) or not isinstance(value, Real) or not -_LARGEST <= value <= _LARGEST:
        raise InputError(f"{where} is {brief(value)}, but should be a finite number")
    return float(value)


def positive(value: Any, where: str) -> float:
    if number(value, where) <= 0:
        raise InputError(f"{where} is {brief(value)}, but should be greater than 0")
    return float(value)


def non_negative(value: Any, where: str) -> float:
    if number(value, where) < 0:
        raise InputError(f"{where} is {brief(value)}, but should be 0 or more")
    return float(value)


def choice(value: Any, known: Collection[str], where: str) -> str:
    if not isinstance(value, str) or value not in known:
        raise InputError(f"{where} is {brief(value)}; {suggest(str(value), known)}")
    return value
