"""The numbers of a matrix in a sheet, read a row at a time so that its zeros take no memory."""

from collections.abc import Sequence
from dataclasses import dataclass
from functools import partial
from itertools import islice

import numpy as np

from syncert.errors import InputError
from syncert.network.spelling import spelling_key
from syncert.readers import limits
from syncert.readers.cells import names
from syncert.readers.content import Matrix
from syncert.readers.log import Log, count
from syncert.readers.tables.frame import letters
from syncert.readers.tables.grids import Grid
from syncert.readers.tables.headers import corner_side, key
from syncert.readers.tables.layout import note_titles
from syncert.readers.tables.margins import Body, Margin, cells_among, summary_columns
from syncert.readers.tables.numbers import (
    is_no_value,
    is_numeric,
    mostly_numbers,
    not_a_number,
    parse_numbers,
)
from syncert.readers.tables.sheets import Sheet, extent, is_prose, is_total
from syncert.readers.tables.summaries import is_summary
from syncert.types import Floats, Indices
from syncert.validation import brief, listing

_ZEROS = frozenset(("", "0", "0.0", "0,0", "0.000000000000000000e+00", "0.0000000e+00"))
_ABOUT_CELLS = ("id", "index", "sign", "class", "type", "group", "layer", "degree", "indegree", "outdegree")
_DOUBTFUL_BLANKS = (
    "cannot tell which blank rows are cells with no edges; write 0 in those, and remove the rest"
)


def read_grid(sheet: Sheet, grid: Grid, decimal: str | None, log: Log) -> Matrix:
    note_titles(sheet, grid.top - (grid.header is not None), log)
    reader = _Reader(sheet, grid, log, set())
    while cells := reader.cells_among_margins():
        reader = _Reader(sheet, grid, log, reader.cells | cells)
    return reader.matrix(decimal)


def _field(row: Sequence[str], column: int) -> str:
    return row[column].strip() if column < len(row) else ""


@dataclass(frozen=True)
class _Row:
    number: int
    name: str
    fields: int
    extent: int
    used: list[int]
    """The columns that are not zero."""


class _Reader:
    def __init__(self, sheet: Sheet, grid: Grid, log: Log, cells: set[str]) -> None:
        """`cells` are names such as AVG, which sound like summaries but are known to be cells."""
        self.sheet, self.grid, self.log, self.cells = sheet, grid, log, cells
        self.header = [names.clean(cell) for cell in grid.header or []]
        self.across = {k: name for k, name in enumerate(self.header) if k >= grid.left and name}
        self.aside = {k: self.across.pop(k) for k in self._columns_about_cells()}
        self.margin_columns = self._margin_columns()
        self.margins = list(self.margin_columns.values())
        self.known = set(map(spelling_key, self.across.values()))
        self.corner = "".join(self.header[grid.left - 1 : grid.left]) if grid.named_rows else ""
        self.rows: list[_Row] = []
        self.texts: list[str] = []
        self.remarks: list[int] = []
        self.unheaded: set[int] = set()
        """The columns with text that is neither a name nor a weight."""
        self.other_header: int | None = None
        self.blanks: list[int] = []
        """For each blank row, the number of matrix rows above it."""
        for number, row in enumerate(islice(sheet.rows(), grid.top, None), grid.top + 1):
            self._add(number, row)

    def _margin_columns(self) -> dict[int, Margin]:
        found = [k for k in summary_columns(self.across) if self.across[k] not in self.cells]
        last = max(self.across, default=0)
        self.aside = dict(sorted((self.aside | {k: self.across.pop(k) for k in found}).items()))
        margins = {}
        for k in found:
            name, after = self.aside[k], sum(other < k for other in self.across)
            margins[k] = Margin(name, f"column {letters(k)}", False, after, k == last and is_total(name))
        return margins

    def _columns_about_cells(self) -> list[int]:
        """Columns of remarks, or of facts about each cell."""
        if not self.grid.shared_names:
            return []
        body, left = self.sheet.head[self.grid.top :], self.grid.left
        down = {spelling_key(row[left - 1]) for row in body if len(row) >= left}

        def holds_words(k: int) -> bool:
            cells = [row[k] for row in body if k < len(row) and row[k]]
            return bool(cells) and not any(map(is_numeric, cells)) and any(c[0].isalpha() for c in cells)

        strangers = [k for k, name in self.across.items() if spelling_key(name) not in down]
        return [k for k in strangers if holds_words(k) or key(self.across[k]) in _ABOUT_CELLS]

    def _add(self, number: int, row: Sequence[str]) -> None:
        left, written = self.grid.left, extent(row)
        name = names.clean(row[left - 1]) if self.grid.named_rows and len(row) >= left else ""
        if not written:
            self.blanks += [len(self.rows)] * (len(row) > left + 1)
            return
        stranger = spelling_key(name) not in self.known
        if stranger and not self.rows and written == left and corner_side(name):
            # pandas puts the columns' title in the corner, and the rows' title on a line below it.
            self.corner = name
            return
        if stranger and self._is_remark(name, row):
            self.remarks.append(number)
            if self.rows and self.grid.named_rows and not name and self._is_another_header(row):
                self.other_header = number
            return
        if stranger and name not in self.cells and is_summary(name):
            texts = [_field(row, k) for k in self.across or range(left, len(row))]
            place = f"{self.sheet.unit} {number:,}"
            self.margins.append(Margin(name, place, True, len(self.rows), is_total(name), texts))
            self.remarks.append(number)
            return
        if self.other_header:
            raise InputError(
                f"{self.sheet.unit} {self.other_header:,} heads the rows below it with other names than the "
                "first header; give one matrix in each file or sheet"
            )
        if self.grid.named_rows and not name:
            raise InputError(f"{self.sheet.unit} {number:,} has weights but no name; name its cell")
        used = [k for k, cell in enumerate(row) if cell not in _ZEROS and k >= left and cell.strip()]
        if self.header:
            for k in (k for k in used if k not in self.across and k not in self.aside):
                if is_numeric(row[k]) and row[k].strip() != name:
                    raise InputError(
                        f"{self._place(number, k)}: {brief(row[k])} has no name above it; add one"
                    )
                self.unheaded.add(k)
            used = [k for k in used if k in self.across]
        self.unheaded.update(k for k in range(left - self.grid.named_rows) if _field(row, k))
        self.rows.append(_Row(number, name, len(row), written, used))
        self.texts += [row[k] for k in used]
        for k, margin in self.margin_columns.items():
            margin.texts.append(_field(row, k))
        limits.check_edges(len(self.texts))

    def _is_remark(self, name: str, row: Sequence[str]) -> bool:
        """A footnote, a heading or the header again."""
        cells = list(islice(filter(None, map(str.strip, row[self.grid.left :])), 9))
        values = [cell for cell in cells if not is_no_value(cell)]
        # With no names down the side, a row of nothing but NA is a row of the matrix.
        words = not mostly_numbers(cells if self.grid.named_rows and not values else values)
        if name:
            alone = not cells and len(row) < len(self.header)
            return alone or (is_prose(name) and (words or not cells))
        if self.grid.named_rows and cells[:3] == list(islice(self.across.values(), 3)):
            return True
        return not cells or (words and not is_numeric(cells[0]))

    def _is_another_header(self, row: Sequence[str]) -> bool:
        above = [names.clean(_field(row, k)) for k in self.across]
        is_names = len(set(above) - {""}) == len(above) > 1 and not any(map(is_no_value, above))
        return is_names and above != list(self.across.values())

    def _place(self, number: int, column: int) -> str:
        title = brief(self.across[column]) if column in self.across else letters(column)
        return f"{self.sheet.unit} {number:,}, column {title}"

    def _entries(self) -> tuple[Indices, Indices]:
        """For each of `texts`, its row in the matrix and its column in the sheet."""
        row = np.repeat(np.arange(len(self.rows)), [len(each.used) for each in self.rows])
        return row, np.fromiter((k for each in self.rows for k in each.used), np.int64)

    def _cell_positions(self, column: Indices) -> Indices:
        return np.searchsorted(list(self.across), column) if self.across else column - self.grid.left

    def cells_among_margins(self) -> set[str]:
        """The names of the margins that are cells after all."""
        if not self.margins:
            return set()
        row, column = self._entries()
        width = len(self.across) or max((each.fields - self.grid.left for each in self.rows), default=0)
        body = Body((len(self.rows), width), row, self._cell_positions(column), self.texts)
        height, width = body.shape
        spare = sum(not margin.is_total for margin in self.margins)
        # With names on one side only, the matrix may be square only if its margins, totals aside, are cells.
        square = width + spare == height if self.header else height + spare == width
        square &= not (self.header and self.grid.named_rows)
        return cells_among(self.margins, body, square, self.log)

    def matrix(self, decimal: str | None) -> Matrix:
        if not self.rows:
            raise InputError("the matrix has no rows of numbers; add one for each cell")
        row, column = self._entries()
        values = self._values(row, column, decimal)
        fault = partial(self._fault, row, column)
        height, width = len(self.rows), self._width()
        column = self._cell_positions(column)
        self._warn_of_cells_after_totals()
        if not self.grid.named_rows and not self.header and height == width:
            self._refuse_ambiguous_padding()
        if not self.grid.named_rows and height < width <= height + len(self.blanks):
            row, height = row + self._blanks_before(row, width - height), width
        if self.aside:
            self.log.note(f"skipped columns that name no cell: {listing(list(self.aside.values()))}")
        if self.unheaded:
            self.log.note(
                f"skipped text beside the matrix: column {listing(list(map(letters, sorted(self.unheaded))))}"
            )
        if self.remarks:
            numbers = listing([f"{number:,}" for number in self.remarks], 4)
            self.log.note(f"skipped text that is no part of the matrix: {self.sheet.unit} {numbers}")
        return Matrix(
            (height, width),
            row,
            column,
            values,
            row_names=[each.name for each in self.rows] if self.grid.named_rows else None,
            column_names=list(self.across.values()) or None,
            fault=fault,
            rows=corner_side(self.corner),
            authority=f"the corner {brief(self.corner)}",
        )

    def _warn_of_cells_after_totals(self) -> None:
        """A row or column after the totals, named on one side only, may be a summary of an unknown name."""
        down, across = [each.name for each in self.rows], list(self.across.values())
        for is_row, side, other in ((True, down, across), (False, across, down)):
            after = max((m.after for m in self.margins if m.is_row == is_row), default=0)
            strays = side[after:] if after and any(other) else []
            if any(strays) and set(map(spelling_key, other)).isdisjoint(map(spelling_key, strays)):
                self.log.warn(
                    f"the {'rows' if is_row else 'columns'} after the totals were read as cells "
                    f"({listing(strays, 3)}); remove any that is none"
                )

    def _values(self, row: Indices, column: Indices, decimal: str | None) -> Floats:
        if not self.header and self.texts and corner_side(corner := self.texts[0].strip()):
            first = self.rows[row[0]].number
            raise InputError(
                f"{self.sheet.unit} {first:,} begins with {brief(corner)} as a header does, but goes on as "
                f"weights do; pass --header-row {first} if it names the cells"
            )
        values = parse_numbers(self.texts, decimal, semicolons=self.sheet.semicolons)
        self.log.use("decimal", when=not self.sheet.has_header)
        # Whether a mark for "no value" is allowed depends on where it stands, which is known only later.
        for k in np.flatnonzero(~np.isfinite(values)).tolist():
            if not is_no_value(self.texts[k].strip()):
                raise self._fault(row, column, k)
        return values

    def _fault(self, row: Indices, column: Indices, k: int) -> InputError:
        text = self.texts[k].strip()
        error = not_a_number(text, self._place(self.rows[row[k]].number, int(column[k])), "weight")
        if self.grid.shared_names or is_numeric(text) or is_no_value(text):
            return error
        return InputError(f"{error}. It was taken for a matrix; if it lists edges, pass --layout edges")

    def _blanks_before(self, row: Indices, missing: int) -> Indices:
        """Blank rows are cells with no edges, where the matrix needs them to be square."""
        if self._blanks_above() or any(position < len(self.rows) for position in self.blanks[missing:]):
            raise InputError(_DOUBTFUL_BLANKS)
        return np.searchsorted(self.blanks[:missing], row, side="right")

    def _refuse_ambiguous_padding(self) -> None:
        """Blank rows and columns may be padding or cells, if the matrix is square either way."""
        left, height, fields = self.grid.left, len(self.rows), self.rows[0].fields
        moved = self._blanks_above() != left or any(position < height for position in self.blanks)
        spare = self._blanks_above() + height + len(self.blanks) - fields
        blank_is_zero = any(
            "" in row[left : left + height] for row in self.sheet.head if any(map(is_numeric, row))
        )
        if moved and height < fields and (spare == 0 or (spare > 0 and blank_is_zero)):
            raise InputError(_DOUBTFUL_BLANKS)

    def _blanks_above(self) -> int:
        above = [] if self.header else self.sheet.head[: self.grid.top]
        return sum(len(row) == self.rows[0].fields and not any(row) for row in above)

    def _width(self) -> int:
        needed = max(self.across) + 1 if self.across else max(row.extent for row in self.rows)
        shortest = min(self.rows, key=lambda row: row.fields)
        if shortest.fields < needed:
            raise InputError(
                f"{self.sheet.unit} {shortest.number:,} has {count(shortest.fields, 'field')} where "
                f"others have {needed}, so the matrix is not square; give every row one entry for each cell"
            )
        # Blank columns on the right are padding, except those that make the matrix square.
        left = self.grid.left
        return len(self.across) or max(needed - left, min(shortest.fields - left, len(self.rows)))
