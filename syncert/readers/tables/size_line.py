"""The size line of a Matrix Market file that has lost its banner, and so looks like an edge list."""

import re
from collections.abc import Iterable

from syncert.errors import InputError
from syncert.readers.log import Log
from syncert.readers.tables.frame import Frame
from syncert.readers.tables.sheets import Sheet, filled

_PLAIN = re.compile(r"[0-9]{1,18}(\.[0-9]*)?([eE]\+?[0-9]{1,2})?")
_BEYOND_CHANCE = 100
"""A smaller count may well be the weight of a self-loop, and equal the number of rows by chance."""
_MEND = (
    "restore its banner, such as '%%MatrixMarket matrix coordinate real general', "
    "or pass --header-row 0 if it is an edge"
)


def check_size_line(sheet: Sheet, frame: Frame, log: Log) -> None:
    """Refuse a first row of "rows columns entries" that cannot fit by chance; warn of one that may."""
    first, *rest = [filled(row) for row in sheet.head[frame.first - 1 :]] or [[]]
    if len(first) != 3 or not all(map(_is_count, first)):
        return
    height, width, entries = (int(float(text)) for text in first)
    # Most edge lists are ruled out by their first rows, with no pass over the whole file.
    pairs = [row for row in rest if len(row) > 1]
    if not pairs or len(pairs) > entries or not all(_within([row[0]], height) for row in pairs):
        return
    found = int(frame.text(0).where(_is_count).sum()) - 1
    if found > entries or (found < entries and height != width):
        return
    if not (_within(frame.text(0).values, height) and _within(frame.text(1).values, width)):
        return
    line = f"{frame.place(0)} ({' '.join(first)})"
    fits = found == entries and height == width
    convincing = entries >= _BEYOND_CHANCE or all(len(row) == 2 for row in pairs)
    if fits and (convincing or _first_row_differs(pairs)):
        # Only the banner says whether the entries are one triangle of a symmetric matrix.
        raise InputError(f"{line} is the size line of a Matrix Market file, by all appearances; {_MEND}")
    if convincing or entries <= height * width:
        cut = f" that is cut short after {found:,} of its {entries:,} entries" * (found < entries)
        log.warn(
            f"{line} was read as an edge, but may be the size line of a Matrix Market file{cut}; {_MEND}"
        )


def check_small_matrix(sheet: Sheet, log: Log) -> None:
    """Warn of a 3 × 3 matrix that could also be a size line above two entries."""
    rows = [filled(row) for row in sheet.head if filled(row)]
    if [len(row) for row in rows] != [3, 3, 3]:
        return
    indices = [text for row in rows[1:] for text in row[:2]]
    if not all(map(_is_count, rows[0] + indices)):
        return
    height, width, entries = (int(float(text)) for text in rows[0])
    if height == width and 2 <= entries <= height * width and _within(indices, height):
        log.warn(
            f"its first row ({' '.join(rows[0])}) was read as weights, but may be the size line of a Matrix "
            "Market file; restore its banner if so, or pass --layout matrix"
        )


def _first_row_differs(pairs: list[list[str]]) -> bool:
    """Whether the first row is unlike an edge: the others are sorted, or none has a whole weight."""
    ends = [(float(row[0]), float(row[1])) for row in pairs if _is_count(row[0]) and _is_count(row[1])]
    if len(ends) < 3:
        return False
    ordered = ends in (sorted(ends), sorted(ends, key=lambda pair: pair[::-1]))
    return ordered or not any(_is_count(row[-1].lstrip("-")) for row in pairs)


def _is_count(text: str) -> bool:
    """A whole number, which numpy and MATLAB may write as 3.0 or 3e+00."""
    return _PLAIN.fullmatch(text) is not None and float(text).is_integer()


def _within(indices: Iterable[str], size: int) -> bool:
    """Whether every index is from 1 to `size`. Blank rows and footnotes are passed over."""
    return all(1 <= float(index) <= size for index in indices if _is_count(index))
