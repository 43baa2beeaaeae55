"""The size line of a Matrix Market file that has lost its banner, and so looks like an edge list."""

import re
from collections.abc import Iterable

from syncert.errors import InputError
from syncert.readers.frame import Frame
from syncert.readers.log import Log
from syncert.readers.sheets import Sheet, filled

_PLAIN = re.compile(r"[0-9]{1,18}(\.[0-9]*)?([eE]\+?[0-9]{1,2})?")
_NO_ACCIDENT = 100
"""A smaller count may well be the weight of a self-loop, and equal the number of rows by chance."""


def check_size_line(sheet: Sheet, frame: Frame, log: Log) -> None:
    """Refuse a first row of "rows columns entries" that cannot fit by chance; warn of one that may."""
    first, *rest = [filled(row) for row in sheet.head[frame.first - 1 :]] or [[]]
    if len(first) != 3 or not all(map(_is_count, first)):
        return
    height, width, entries = (int(float(text)) for text in first)
    # The head spares most edge lists a pass over their columns.
    pairs = [row for row in rest if len(row) > 1]
    if not pairs or len(pairs) > entries or not all(_within([row[0]], height) for row in pairs):
        return
    found = int(frame.text(0).where(_is_count).sum()) - 1
    if found > entries or (found < entries and height != width):
        return
    if not (_within(frame.text(0).values, height) and _within(frame.text(1).values, width)):
        return
    line = f"{frame.place(0)} ({' '.join(first)})"
    mend = (
        "restore its banner, such as '%%MatrixMarket matrix coordinate real general', "
        "or pass --header-row 0 if it is an edge"
    )
    fits = found == entries and height == width
    telling = entries >= _NO_ACCIDENT or all(len(row) == 2 for row in pairs)
    if fits and telling:
        # Only the banner says whether the entries are one triangle of a symmetric matrix.
        raise InputError(f"{line} is the size line of a Matrix Market file, by all appearances; {mend}")
    if fits or telling:
        log.warn(f"{line} was read as an edge, but may be the size line of a Matrix Market file; {mend}")


def _is_count(text: str) -> bool:
    """numpy and MATLAB save whole numbers as floats."""
    return _PLAIN.fullmatch(text) is not None and float(text).is_integer()


def _within(indices: Iterable[str], size: int) -> bool:
    """Blank rows and footnotes are no indices."""
    return all(1 <= float(index) <= size for index in indices if _is_count(index))
