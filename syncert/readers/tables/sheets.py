"""A Sheet is rows of text whose layout is yet unknown."""

import re
from collections import Counter
from collections.abc import Callable, Iterator, Sequence
from dataclasses import dataclass, replace
from functools import cached_property
from itertools import islice, zip_longest

import numpy as np

from syncert.errors import InputError
from syncert.readers import limits
from syncert.readers.tables.frame import HEAD, Frame, TextColumn
from syncert.readers.tables.headers import key
from syncert.readers.tables.numbers import is_number
from syncert.types import Indices


@dataclass(frozen=True)
class Sheet:
    rows: Callable[[], Iterator[Sequence[str]]]
    unit: str = "row"
    """What messages call a row: "line" in a text file."""
    semicolons: bool = False
    """Fields are separated by semicolons, so a comma is likely the decimal mark."""
    may_split: bool = False
    """The separator is one that a name or a number may hold: a comma or a space."""
    comments: Sequence[str] = ()
    comma_rows: Callable[[], Iterator[Sequence[str]]] | None = None
    """In a workbook, the rows with the stored numbers written as under --decimal ,."""
    has_header: bool = False
    """The first row is known to hold the columns' names."""
    edge_list: bool = False
    """The file's ending, such as .edges, says that it is an edge list."""
    bulk: Callable[[int, list[str]], Frame | None] | None = None
    """A faster reader of the columns from a given row on. It returns None if the rows are irregular."""

    @cached_property
    def head(self) -> list[list[str]]:
        return self.head_from(0)

    def head_from(self, start: int) -> list[list[str]]:
        return [[cell.strip() for cell in row] for row in islice(self.rows(), start, start + HEAD)]

    @cached_property
    def width(self) -> int:
        """The commonest extent of a row. Rows of one or two fields, which may be titles, count for less."""
        widths = Counter(filter(None, map(extent, self.head)))
        return max(widths, key=lambda width: (widths[width] * min(width, 3), width), default=0)

    def with_decimal(self, mark: str | None) -> "Sheet":
        """The mark is that of numbers typed as text. A stored 1.234 must not become 1234 by it."""
        return replace(self, rows=self.comma_rows) if mark == "," and self.comma_rows else self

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
        frame.may_split = self.may_split
        return frame

    def _columns(self, start: int, names: list[str]) -> Frame:
        width, length = len(names), 0
        seen: list[dict[str, int]] = [{} for _ in names]
        codes: list[list[Indices]] = [[np.zeros(0, dtype=np.int32)] for _ in names]
        overlong = []
        rows = islice(self.rows(), start, None)
        while chunk := list(islice(rows, 20_000)):
            long = [
                (k, row) for k, row in enumerate(chunk, length) if len(row) > width and extent(row) > width
            ]
            overlong += [(k, bool(row[width].strip())) for k, row in long]
            columns = zip_longest(names, *chunk, fillvalue="")
            for known, parts, column in zip(seen, codes, columns, strict=False):
                parts.append(np.array([known.setdefault(t, len(known)) for t in column[1:]], dtype=np.int32))
            length += len(chunk)
            limits.check_edges(length)
        texts = [TextColumn(np.concatenate(codes[k]), [t.strip() for t in seen[k]]) for k in range(width)]
        frame = Frame(names, length, texts)
        frame.overlong = [row for row, adjoins in overlong if adjoins]
        frame.strays = [row for row, adjoins in overlong if not adjoins]
        return frame


def extent(row: Sequence[str]) -> int:
    """The number of fields up to the last that is not blank."""
    return next((k + 1 for k in reversed(range(len(row))) if row[k].strip()), 0)


def filled(row: Sequence[str]) -> list[str]:
    return [cell for cell in row if cell]


def shape_of(row: Sequence[str]) -> tuple[bool | None, ...]:
    """For each field, whether it is a number, or None if it is blank."""
    return tuple(is_number(cell) if cell.strip() else None for cell in row[: extent(row)])


def is_total(text: str) -> bool:
    """Such as "Total", "Row sum", or the "All" that pandas puts over the margins of a crosstab."""
    total = re.fullmatch("(grand|row|col|column)?(totals?|sums?)((in|out)(puts?|going|coming)?)?", key(text))
    return total is not None or text == "All"


def is_prose(text: str) -> bool:
    """Whether `text` reads as a title or a footnote rather than as a name."""
    is_marked = text.endswith(":") or text.startswith(("#", "*", "†", "‡", "©", "(", "--"))
    return " " in text or is_marked or is_total(text)
