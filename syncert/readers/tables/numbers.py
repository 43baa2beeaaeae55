"""Numbers as people and spreadsheets write them."""

import re
from collections.abc import Sequence
from contextlib import suppress

import numpy as np

from syncert.errors import InputError
from syncert.network.spelling import FULL_WIDTH
from syncert.types import Floats
from syncert.validation import brief

UNCALCULATED = "#UNCALCULATED"
"""Stands for a workbook's formula that has no result."""

_TIDY = FULL_WIDTH | str.maketrans(dict.fromkeys("−–‐‑﹣－", "-") | dict.fromkeys("\xa0\u202f\u2009'’", " "))
_TRUTHS = dict.fromkeys(("true", "t", "yes", "y", "1", "1.0"), True)
_TRUTHS |= dict.fromkeys(("false", "f", "no", "n", "0", "0.0"), False)
_NOT_PLAIN = re.compile(r"[^0-9eE+.-]")
_TINY = re.compile(r"[eE]-0*[1-9][0-9]{2}")


def _grammar(point: str, group: str) -> re.Pattern[str]:
    whole = rf"(?:[0-9]+|[1-9][0-9]{{0,2}}(?:[{group} ][0-9]{{3}})+)"
    return re.compile(rf"[+-]?(?:{whole}(?:[{point}][0-9]*)?|[{point}][0-9]+)(?:[eE][+-]?[0-9]+)?")


_GRAMMAR = {".": _grammar(".", ","), ",": _grammar(",", ".")}


def _tidy(text: str) -> str:
    return text.translate(_TIDY).strip()


def truth(text: str) -> bool | None:
    """Yes or no, as tables spell them. None for anything else."""
    return _TRUTHS.get(text.casefold())


def is_number(text: str) -> bool:
    text = _tidy(text)
    return any(grammar.fullmatch(text) for grammar in _GRAMMAR.values())


def is_numeric(text: str) -> bool:
    """A number, or what a program writes in place of one: NaN, infinity or an uncalculated formula."""
    is_special = text.casefold().lstrip("+-") in ("nan", "inf", "infinity")
    return is_number(text) or is_special or text == UNCALCULATED


def is_no_value(text: str) -> bool:
    """Such as the NA or the dash on the diagonal of a matrix."""
    return text.casefold() in ("nan", "na", "n/a", "inf", "-inf", "-", "–", "—", "x")


def mostly_numbers(texts: Sequence[str]) -> bool:
    return 2 * sum(map(is_numeric, texts)) >= len(texts)


def parse_numbers(texts: Sequence[str], decimal: str | None, *, semicolons: bool = False) -> Floats:
    """NaN where a text is no number. All share one decimal mark: the given one, or the one they show."""
    if decimal != "," and not semicolons:
        joined = "".join(texts)
        if not _NOT_PLAIN.search(joined) and not ("-" in joined and any(map(_TINY.search, texts))):
            with suppress(ValueError):
                return np.array(texts, dtype=np.float64)
    mark = decimal or decimal_mark(texts, semicolons)
    return np.array([_value(_tidy(text), mark) for text in texts], dtype=np.float64)


def _value(text: str, mark: str) -> float:
    if not _GRAMMAR[mark].fullmatch(text):
        return np.nan
    text = text.replace(" ", "").replace("," if mark == "." else ".", "").replace(",", ".")
    underflows = float(text) == 0 and text.lower().partition("e")[0].strip("+-.0")
    return np.nan if underflows else float(text)


def decimal_mark(texts: Sequence[str], semicolons: bool) -> str:
    """The decimal mark that the texts use. If only the likes of 1,200 occur, it asks."""
    only: dict[str, str] = {}
    either: dict[str, str] = {}
    for text in map(_tidy, texts):
        if "," in text or "." in text:
            fits = [mark for mark, grammar in _GRAMMAR.items() if grammar.fullmatch(text)]
            if len(fits) == 1:
                only.setdefault(fits[0], text)
            elif fits:
                either.setdefault("," if "," in text else ".", text)
    if len(only) == 2:
        raise InputError(
            f"the numbers {brief(only['.'])} and {brief(only[','])} have different decimal marks; use one, "
            "or pass --decimal , if a workbook holds the second as text"
        )
    if only:
        return next(iter(only))
    usual, other = (",", ".") if semicolons else (".", ",")
    if other in either:
        raise InputError(
            f"in {brief(either[other])} the {other!r} may mark decimals or thousands; "
            "give the decimal mark with --decimal . or --decimal ,"
        )
    return usual


def not_a_number(text: str, place: str, what: str) -> InputError:
    if text == UNCALCULATED:
        return InputError(
            f"{place}: the {what} is {text!r}, a formula with no stored result; "
            "open the file in a spreadsheet, recalculate, and save it again"
        )
    found = f"{brief(text)}, which is no finite number in range" if text else "blank"
    return InputError(f"{place}: the {what} is {found}; give a number, or 0 for none")
