"""Rows of totals and means under an edge list. Only their numbers tell them from edges."""

from collections import Counter
from collections.abc import Callable, Sequence

import numpy as np

from syncert.readers.log import Log
from syncert.readers.tables import summaries
from syncert.readers.tables.frame import HEAD, Coded, Frame
from syncert.readers.tables.numbers import is_number, parse_numbers
from syncert.readers.tables.sheets import is_prose
from syncert.readers.tables.summaries import is_like_a_cell, is_sum, is_summary, is_unlike_a_cell
from syncert.validation import brief

_FILLERS = ("", "-", "--", "–", "—", "*", "all", "n/a")
_EXACT = 1e-12


def summary_rows(frame: Frame, ends: Sequence[int], weight: int | None, log: Log) -> set[int]:
    """The last rows that sum up the edges above them."""
    pre, post = map(frame.text, ends)
    if not (suspects := _suspects(pre, post)):
        return set()
    weights = None if weight is None else frame.text(weight)
    uses = Counter(name for row in suspects if pre[row] and post[row] for name in {pre[row], post[row]})
    found: set[int] = set()
    doubtful, proven = [], False
    for row in suspects:
        name, other = (pre[row], post[row]) if is_summary(pre[row]) else (post[row], pre[row])
        top = min(found, default=row)
        evidence = (
            [] if uses[name] > 1 and not is_unlike_a_cell(name) else _evidence(row, top, pre, post, weights)
        )
        by_chance = _may_fit_by_chance(name, other, row, top, weights)
        if evidence and all(evidence) and not (by_chance and is_like_a_cell(name)):
            found.add(row)
            proven |= not by_chance
        elif any(evidence) or found:
            doubtful.append(row)
    for row in doubtful if proven else sorted([*doubtful, *found]):
        names = pre[row], post[row]
        # The plainer names get their warning once they are cells.
        if all(names) and not any(map(is_unlike_a_cell, names)):
            _warn(frame.place(row), next(filter(is_summary, names)), log)
    return found if proven else set()


def _may_fit_by_chance(name: str, other: str, row: int, top: int, weights: Coded | None) -> bool:
    """Among equal weights, any edge is the mean and the largest."""
    if not other.isalnum() or (is_sum(name) and top > 1):
        return False
    return top < 2 or weights is None or weights[row] in weights.take(slice(top)).values


def warn_of_summary_names(ends: Sequence[Coded], place: Callable[[int], str], log: Log) -> None:
    """A total that does not add up, or stands among the edges, has become a cell."""
    first: dict[str, int] = {}
    for end in (end for end in ends if not "".join(end.values).isdigit()):
        for code, name in enumerate(end.values):
            if is_unlike_a_cell(name) and len(first) < 3:
                first.setdefault(name, int(np.argmax(end.codes == code)))
    for name, row in first.items():
        _warn(place(row), name, log)


def _warn(place: str, name: str, log: Log) -> None:
    log.warn(
        f"{place} was read as an edge of the cell {brief(name)}, but may be a row of totals; remove it if so"
    )


def _suspects(pre: Coded, post: Coded) -> list[int]:
    """The rows with a summary's name, below the last that is plainly an edge."""
    found = []
    for row in range(len(pre.codes) - 1, max(0, len(pre.codes) - HEAD), -1):
        names = pre[row], post[row]
        if any(map(is_summary, names)):
            found.append(row)
        elif all(names) and not any(map(is_prose, names)):
            break
    return found[::-1]


def _evidence(row: int, top: int, pre: Coded, post: Coded, weights: Coded | None) -> list[bool]:
    """What speaks for and against a summary of the rows above `top`."""
    name, other, beside = (pre[row], post[row], post) if is_summary(pre[row]) else (post[row], pre[row], pre)
    cells = {*pre.take(slice(top)).values, *post.take(slice(top)).values} - {""}
    if name in cells:
        return []

    def fits(column: Coded, tolerance: float) -> bool:
        above = column.take(slice(top))
        above = above.take(above.where(is_number))
        readings = ((parse_numbers(above.values, mark)[above.codes], mark) for mark in ".,")
        return any(
            summaries.bears_out(name, column[row], values, mark, tolerance) for values, mark in readings
        )

    evidence = (
        [fits(weights, summaries.SHOWN_ROUNDED)] if weights is not None and is_number(weights[row]) else []
    )
    if is_number(other) and all(map(is_number, cells)):
        # A spreadsheet adds up numbered cells too.
        return [*evidence, fits(beside, _EXACT)]
    blank = (
        other.casefold() in _FILLERS or other == name or (is_number(other) and not any(map(is_number, cells)))
    )
    if blank and other not in cells and (name not in summaries.ALSO_CELLS or (other and not other.isalnum())):
        return evidence if other or is_like_a_cell(name) else [True]
    return [*evidence, False] if is_sum(name) and top > 1 else []
