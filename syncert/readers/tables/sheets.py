"""A Sheet is rows of text whose layout is yet unknown."""

import re
from collections import Counter
from collections.abc import Callable, Iterator, Sequence
from dataclasses import dataclass
from functools import cached_property
from itertools import islice, zip_longest

import numpy as np

from syncert.errors import InputError
from syncert.readers import limits
from syncert.readers.tables.frame import HEAD, Coded, Frame, key
from syncert.types import Indices


@dataclass(frozen=True)
class Sheet:
    rows: Callable[[], Iterator[Sequence[str]]]
    unit: str = "row"
    semicolons: bool = False
    has_header: bool = False
    """The first row is known to hold the columns' names."""
    edge_list: bool = False
    """The file's name says that it is one."""
    bulk: Callable[[int, list[str]], Frame | None] | None = None
    """A faster way to the columns from a given row on, which may decline."""

    @cached_property
    def head(self) -> list[list[str]]:
        return [[cell.strip() for cell in row] for row in islice(self.rows(), HEAD)]

    @cached_property
    def width(self) -> int:
        """The usual number of fields up to a row's last one that is not blank."""
        widths = Counter(filter(None, map(extent, self.head)))
        return max(widths, key=lambda width: (widths[width] * min(width, 3), width), default=0)

    def row(self, number: int) -> list[str]:
        """The row that the user named as the header, counting from 1."""
        row = next(islice(self.rows(), min(number, limits.EDGES) - 1, None), ())
        if not extent(row):
            raise InputError(f"{self.unit} {number} is blank or past the end; correct --header-row")
        return [cell.strip() for cell in row]

    def frame(self, start: int, names: list[str]) -> Frame:
        """The rows from `start` on, as columns."""
        frame = (self.bulk and self.bulk(start, names)) or self._columns(start, names)
        frame.unit, frame.first, frame.semicolons = self.unit, start + 1, self.semicolons
        return frame

    def _columns(self, start: int, names: list[str]) -> Frame:
        width, length = len(names), 0
        seen: list[dict[str, int]] = [{} for _ in names]
        codes: list[list[Indices]] = [[np.zeros(0, dtype=np.int32)] for _ in names]
        overlong = []
        rows = islice(self.rows(), start, None)
        while chunk := list(islice(rows, 20_000)):
            overlong += [
                length + k for k, row in enumerate(chunk) if len(row) > width and extent(row) > width
            ]
            columns = zip_longest(names, *chunk, fillvalue="")
            for known, parts, column in zip(seen, codes, columns, strict=False):
                parts.append(np.array([known.setdefault(t, len(known)) for t in column[1:]], dtype=np.int32))
            length += len(chunk)
            limits.check_edges(length)
        coded = [Coded(np.concatenate(c), [t.strip() for t in s]) for c, s in zip(codes, seen, strict=True)]
        frame = Frame(names, length, coded)
        frame.overlong = overlong
        return frame


def extent(row: Sequence[str]) -> int:
    """The number of fields up to the last that is not blank."""
    return next((k + 1 for k in reversed(range(len(row))) if row[k].strip()), 0)


def filled(row: Sequence[str]) -> list[str]:
    return [cell for cell in row if cell]


def is_total(text: str) -> bool:
    """pandas heads the margins of a crosstab with All."""
    total = re.fullmatch("(grand|row|col|column)?(totals?|sums?)((in|out)(puts?|going|coming)?)?", key(text))
    return total is not None or text == "All"


def is_prose(text: str) -> bool:
    """Whether `text` reads as a title or a footnote rather than as a name."""
    return (
        " " in text
        or text.endswith(":")
        or text.startswith(("#", "*", "†", "‡", "©", "(", "--"))
        or is_total(text)
    )
