"""Rows of totals and means under an edge list. Only their numbers tell them from edges."""

from collections import Counter
from collections.abc import Callable, Sequence

import numpy as np

from syncert.readers.log import Log
from syncert.readers.tables import summaries
from syncert.readers.tables.frame import HEAD, Frame, TextColumn
from syncert.readers.tables.numbers import is_number, parse_numbers
from syncert.readers.tables.sheets import is_prose
from syncert.readers.tables.summaries import is_never_a_cell, is_sum, is_summary, may_be_a_cell
from syncert.validation import brief

_FILLERS = ("", "-", "--", "–", "—", "*", "all", "n/a")
_EXACT = 1e-12


def summary_rows(frame: Frame, ends: Sequence[int], weight: int | None, log: Log) -> set[int]:
    """The last rows that sum up the edges above them."""
    pre, post = map(frame.text, ends)
    if not (candidates := _candidate_rows(pre, post)):
        return set()
    weights = None if weight is None else frame.text(weight)
    uses = Counter(name for row in candidates if pre[row] and post[row] for name in {pre[row], post[row]})
    found: set[int] = set()
    doubtful, proven = [], False
    for row in candidates:
        name, other = (pre[row], post[row]) if is_summary(pre[row]) else (post[row], pre[row])
        top = min(found, default=row)
        is_connected = uses[name] > 1 and not is_never_a_cell(name)
        evidence = [] if is_connected else _evidence(row, top, pre, post, weights)
        by_chance = _may_fit_by_chance(name, other, row, top, weights)
        if evidence and all(evidence) and not (by_chance and may_be_a_cell(name)):
            found.add(row)
            proven |= not by_chance
        elif any(evidence) or found:
            doubtful.append(row)
    for row in doubtful if proven else sorted([*doubtful, *found]):
        names = pre[row], post[row]
        # Total and Mean are left to `warn_of_summary_names`.
        if all(names) and not any(map(is_never_a_cell, names)):
            _warn(frame.place(row), next(filter(is_summary, names)), log)
    return found if proven else set()


def _may_fit_by_chance(name: str, other: str, row: int, top: int, weights: TextColumn | None) -> bool:
    """Whether a real edge would match as well: where all weights are equal, each one is their mean."""
    if not other.isalnum() or (is_sum(name) and top > 1):
        return False
    return top < 2 or weights is None or weights[row] in weights.take(slice(top)).values


def warn_of_summary_names(ends: Sequence[TextColumn], place: Callable[[int], str], log: Log) -> None:
    """Warn of a cell called Total or Mean: a summary that does not add up is read as an edge."""
    first: dict[str, int] = {}
    for end in (end for end in ends if not "".join(end.values).isdigit()):
        for code, name in enumerate(end.values):
            if is_never_a_cell(name) and len(first) < 3:
                first.setdefault(name, int(np.argmax(end.codes == code)))
    for name, row in first.items():
        _warn(place(row), name, log)


def _warn(place: str, name: str, log: Log) -> None:
    log.warn(
        f"{place} was read as an edge of the cell {brief(name)}, but may be a row of totals; remove it if so"
    )


def _candidate_rows(pre: TextColumn, post: TextColumn) -> list[int]:
    """The rows with a summary's name, below the last that is plainly an edge."""
    found = []
    for row in range(len(pre.codes) - 1, max(0, len(pre.codes) - HEAD), -1):
        names = pre[row], post[row]
        if any(map(is_summary, names)):
            found.append(row)
        elif all(names) and not any(map(is_prose, names)):
            break
    return found[::-1]


def _evidence(
    row: int, top: int, pre: TextColumn, post: TextColumn, weights: TextColumn | None
) -> list[bool]:
    """The outcome of each test of whether `row` summarises the rows above `top`."""
    name, other, beside = (pre[row], post[row], post) if is_summary(pre[row]) else (post[row], pre[row], pre)
    cells = {*pre.take(slice(top)).values, *post.take(slice(top)).values} - {""}
    if name in cells:
        return []

    def fits(column: TextColumn, tolerance: float) -> bool:
        above = column.take(slice(top))
        above = above.take(above.where(is_number))
        readings = ((parse_numbers(above.values, mark)[above.codes], mark) for mark in ".,")
        return any(summaries.matches(name, column[row], values, mark, tolerance) for values, mark in readings)

    evidence = [fits(weights, summaries.SHOWN_ROUNDED)] if weights and is_number(weights[row]) else []
    if is_number(other) and all(map(is_number, cells)):
        # A spreadsheet adds up numbered cells too.
        return [*evidence, fits(beside, _EXACT)]
    is_stray_number = is_number(other) and not any(map(is_number, cells))
    blank = other.casefold() in _FILLERS or other == name or is_stray_number
    if blank and other not in cells and (name not in summaries.ALSO_CELLS or (other and not other.isalnum())):
        return evidence if other or may_be_a_cell(name) else [True]
    return [*evidence, False] if is_sum(name) and top > 1 else []
