"""Totals, means and the like: their names, and whether their numbers match the name."""

import re
from collections.abc import Callable

import numpy as np

from syncert.readers.tables.headers import key
from syncert.readers.tables.numbers import is_number, parse_numbers
from syncert.readers.tables.sheets import is_total
from syncert.types import Floats

SHOWN_ROUNDED = 0.01
"""The relative error allowed in a total: a spreadsheet adds exact values, but saves rounded ones."""
ALSO_CELLS = ("AVG", "SUM", "SuM")
"""A neuron of the worm, and the supramammillary nucleus."""


def _sample_variance(values: Floats) -> float:
    return float(np.var(values, ddof=min(1, len(values) - 1)))


_Statistic = Callable[[Floats], float | np.floating | np.integer]
_STATISTICS: dict[str, tuple[_Statistic, ...]] = {
    "subtotals?|running(sum|total)": (np.sum,),
    "means?|averages?|avg": (np.mean,),
    "median": (np.median,),
    "min(imum)?": (np.min,),
    "max(imum)?": (np.max,),
    "sd|std|stdd?ev|standarddeviation": (np.std, lambda values: np.sqrt(_sample_variance(values))),
    "var(iance)?": (np.var, _sample_variance),
    "count": (len,),
    "(in|out)?(degree|strength)": (len, np.sum),
}
_NAMES = {re.compile(f"(grand|row|col|column)?({name})"): found for name, found in _STATISTICS.items()}
_OF_A_GROUP = re.compile(r"^(sub)?totals?\s|\s(sub)?totals?$", re.IGNORECASE)
_NEVER_A_CELL = re.compile(r"total|^(all|mean|average|median)$", re.IGNORECASE)


def _statistics(name: str) -> tuple[_Statistic, ...]:
    if is_total(name) or _OF_A_GROUP.search(name):
        return (np.sum,)
    plain = key(name)
    return next((found for pattern, found in _NAMES.items() if pattern.fullmatch(plain)), ())


def is_summary(name: str) -> bool:
    """Whether `name` could be that of a total, a mean or the like. It could still be a cell's."""
    return not name.isdigit() and bool(_statistics(name))


def is_sum(name: str) -> bool:
    return _statistics(name) == (np.sum,)


def may_be_a_cell(name: str) -> bool:
    """A summary's name that an atlas could also use for a cell: MAX or SD, but not Max or TOTAL."""
    return name in ALSO_CELLS or (name.isupper() and not is_never_a_cell(name))


def is_never_a_cell(name: str) -> bool:
    """A summary's name that nobody would give to a cell: Total or Mean, but not Max or Sum."""
    return _NEVER_A_CELL.search(name) is not None and is_summary(name)


def matches(name: str, shown: str, values: Floats, mark: str, tolerance: float = SHOWN_ROUNDED) -> bool:
    """Whether `shown` is the statistic called `name` of the values, with their zeros or without."""
    number = parse_numbers([shown or "0"], mark)[0]
    decimals = re.search(rf"[{mark}]([0-9]+)$", shown)
    slack = max(tolerance * abs(number), 0.5001 * 10.0 ** -len(decimals[1]) if decimals else 0)
    if len(values) and not values.any() and (number == 0 or not is_number(shown)):
        return True  # The mean of blanks is #DIV/0!.
    with np.errstate(all="ignore"):
        return any(
            abs(statistic(part) - number) <= slack
            for part in (values, values[values != 0])
            for statistic in _statistics(name)
            if len(part)
        )
