"""Matrices in sheets: finding the names along their sides, and where the numbers begin."""

from dataclasses import dataclass, replace
from itertools import islice

from syncert.errors import InputError
from syncert.network.spelling import SHORT_EXPONENT, spelling_key
from syncert.readers.cells import names
from syncert.readers.options import Options
from syncert.readers.tables.frame import HEAD
from syncert.readers.tables.headers import corner_side, has_role
from syncert.readers.tables.layout import lacks_index_heading
from syncert.readers.tables.numbers import is_no_value, is_numeric, mostly_numbers
from syncert.readers.tables.sheets import Sheet, extent, filled, is_prose

_SIDE_COLUMNS = 6
_TRUTHS = {"true": "1", "false": "0"}


@dataclass(frozen=True)
class Grid:
    """Where the parts of a matrix are. Its numbers begin at row `top` and column `left`."""

    top: int
    left: int
    header: list[str] | None = None
    """The row of names, aligned with the rows below it."""
    named_rows: bool = False
    """Whether the column before `left` holds names."""
    shared_names: bool = False
    """Whether the same cells are named along both sides, which no other kind of table does."""


def find_grid(sheet: Sheet, options: Options) -> Grid | None:
    """Where the matrix is in the sheet, or None if there seems to be none."""
    is_matrix = options.layout == "matrix" or options.rows is not None
    if options.header_row:
        header = sheet.row(options.header_row)
        below = sheet.head_from(options.header_row)
        grid = _match_names(header, below, options.header_row)[1]
        return grid or _under_header(header, below, options.header_row, is_matrix=True)
    if options.header_row is None:
        # A header lies above any full row of numbers, or is the first.
        last = next((k for k, row in enumerate(sheet.head[:30]) if _is_full_of_numbers(row, sheet.width)), 30)
        scored = [
            _match_names(row, sheet.head[k + 1 :], k + 1) for k, row in enumerate(sheet.head[: last + 1])
        ]
        if grid := max(scored, key=lambda found: found[0], default=(0, None))[1]:
            _refuse_doubtful_header(sheet, grid)
            return grid
    top = next((k for k, row in enumerate(sheet.head) if _holds_numbers(row, sheet.width)), None)
    if top is None:
        return None
    above = next((k for k in reversed(range(top)) if filled(sheet.head[k])), None)
    if options.header_row is None and above is not None and _could_be_names(sheet.head[above], sheet.width):
        return _under_header(sheet.head[above], sheet.head[top:], above + 1, is_matrix=is_matrix)
    if options.header_row is None and (grid := _under_numbers(sheet, top)):
        return grid
    left = _first_number_column(sheet.head[top:])
    if options.header_row is None:
        _refuse_blank_names(sheet, top, left)
    return Grid(top, left, None, left > 0 and any(filled(row[left - 1 : left]) for row in sheet.head[top:]))


def with_truths_as_numbers(sheet: Sheet) -> Sheet:
    """A matrix of TRUE and FALSE, as one of 1 and 0."""
    body = [row[1:] for row in sheet.head[1:] if filled(row)]
    if not body or not all(len(row) > 1 and all(cell.lower() in _TRUTHS for cell in row) for row in body):
        return sheet
    if len(body) != min(len(body[0]), HEAD - 1):
        return sheet
    return replace(sheet, rows=lambda: ([_TRUTHS.get(c.strip().lower(), c) for c in r] for r in sheet.rows()))


def with_names_first(sheet: Sheet) -> Sheet:
    """The sheet with its column of row names moved to the front, if it follows the numbers."""
    header, *rows = [row for row in sheet.head if len(filled(row)) > 1] or [[]]
    if not rows or not all(is_numeric(row[0]) or not row[0] for row in rows):
        return sheet
    across = {name for name in header if not is_numeric(name)}
    naming = (k for k in range(1, len(header)) if all(k < len(row) and row[k] in across for row in rows))
    naming = (k for k in naming if not all(is_no_value(row[k]) for row in rows))
    k = next((k for k in naming if rows[0][k] and any(map(is_numeric, rows[0][:k]))), 0)
    if not k or _match_names(header, rows, 0)[1]:
        return sheet
    return replace(sheet, rows=lambda: ([*row[k : k + 1], *row[:k], *row[k + 1 :]] for row in sheet.rows()))


def _match_names(row: list[str], below: list[list[str]], top: int) -> tuple[int, Grid | None]:
    """How many of the names in `row` recur down one column, and the grid with `row` as its header."""
    best: tuple[int, Grid | None] = (0, None)
    cells = filled(row)
    if not cells:
        return best
    # R writes no corner, which leaves its header one field short.
    first = next((line for line in below if filled(line)), [])
    header = ["", *row] if len(first) == len(row) + 1 and row[0] and extent(first) > extent(row) else row
    for side in range(min(_SIDE_COLUMNS, len(header) - 1)):
        across = filled(header[side + 1 :])
        down = [line[side] for line in below if len(line) > side and line[side]]
        if not across or not down or any(map(is_numeric, header[: side + 1])):
            continue
        if header[side] and is_numeric(across[0]) and first[side + 1 : side + 2] == [header[side]]:
            continue  # The "corner" is the first entry of a diagonal that holds NA or a dash.
        if is_numeric(across[0]) and not _are_numbered_names(header[side + 1 : extent(header)], down):
            continue
        if not header[side] and not is_numeric(across[0]):
            down += map(names.as_r_writes, down[:])
        shared = len(set(map(spelling_key, across)) & set(map(spelling_key, down)))
        if shared > best[0] and _are_weights(below, header, side + 1):
            best = (shared, Grid(top, side + 1, header, named_rows=True, shared_names=True))
    return best


def _are_weights(rows: list[list[str]], header: list[str], left: int) -> bool:
    named = [k for k in range(left, len(header)) if header[k]][:50]
    cells = [row[k] for row in rows[:20] for k in named if k < len(row) and row[k]]
    return mostly_numbers([cell for cell in cells if not is_no_value(cell)])


def _are_numbered_names(across: list[str], down: list[str]) -> bool:
    down = [name for name in down if not is_prose(name)]
    distinct = len(set(across)) == len(across) and len(set(down)) == len(down)
    are_names = all(name and (_is_id(name) or not is_numeric(name)) for name in across)
    return (distinct and are_names) or any(map(names.is_rounded_id, across))


def _is_id(name: str) -> bool:
    return name.removesuffix(".0").isdigit() or SHORT_EXPONENT.fullmatch(name) is not None


def _refuse_doubtful_header(sheet: Sheet, grid: Grid) -> None:
    """Ask whether a first row such as ",1,2" numbers the cells, or holds weights with a blank for 0."""
    header = grid.header or []
    across = filled(header[grid.left :])
    if header[grid.left - 1] or not all(name.isdigit() and len(name) < 4 for name in across):
        return
    body = [row[grid.left - 1 :] for row in sheet.head[grid.top :] if filled(row)]
    blanks = any("" in row[: len(across) + 1] for row in body)
    square = len(body) in (len(across), len(header) - 1)
    counted = across in ([str(k + start) for k in range(len(across))] for start in (0, 1))
    same = sorted(across) == sorted(row[0] for row in body)
    if blanks and square and not (same and counted and len(across) > 2):
        raise _numbers_or_weights(sheet, grid.top)


def _refuse_blank_names(sheet: Sheet, top: int, left: int) -> None:
    """Ask whether whole numbers above a blank first column are the ids of cells, or a row of weights."""
    first, *body = sheet.head[top:]
    ids = first[1:]
    if left or any(filled(row[:1]) for row in (first, *body)) or len(ids) < 2:
        return
    if not all(text.isascii() and _is_id(text) for text in ids) or len(set(ids)) < len(ids):
        return
    if sum(1 for row in islice(sheet.rows(), top + 1, None) if len(row) > 1) != len(ids):
        return
    # Where zeros are written out, a blank column is no column of zeros.
    zeros = any(cell and not cell.strip("0.,") for row in body for cell in row)
    if zeros or names.are_long_ids(ids) or (len(ids) > 2 and ids == names.natural_order(ids)):
        raise _numbers_or_weights(sheet, top + 1)


def _numbers_or_weights(sheet: Sheet, number: int) -> InputError:
    return InputError(
        f"{sheet.unit} {number} may hold the cells' numbers or weights; pass --header-row {number} "
        "if it names cells, or --header-row 0 if it does not"
    )


def _is_full_of_numbers(row: list[str], width: int) -> bool:
    return 2 * sum(map(is_numeric, row[:40])) > min(max(width, 2), 40)


def _holds_numbers(row: list[str], width: int) -> bool:
    cells = filled(row)
    if not cells or not any(map(is_numeric, cells)):
        return False
    if is_numeric(cells[0]):
        return True
    return extent(row) >= width - 1 and mostly_numbers(cells)


def _could_be_names(row: list[str], width: int) -> bool:
    return extent(row) >= width - 1 and (len(filled(row)) > 1 or (width == 1 and not is_prose(row[0])))


def _under_numbers(sheet: Sheet, top: int) -> Grid | None:
    """The grid under a header of long ids, or of the 0, 1, 2, … that pandas gives columns with no names."""
    header = sheet.head[top]
    ids = filled(header)
    n, left = len(ids), header.index(ids[0])
    indexed = left > 0 and any(filled(row[left - 1 : left]) for row in sheet.head[top + 1 : top + 2])
    plain = ids == [str(k) for k in range(n)] or (names.are_long_ids(ids) and len(set(ids)) == n)
    if not (plain and n > (1 if indexed else 3)):
        return None
    length = sum(any(map(is_numeric, row)) for row in islice(sheet.rows(), top + 1, None))
    return Grid(top + 1, left, header, indexed) if length == n else None


def _first_number_column(rows: list[list[str]]) -> int:
    rows = [row for row in rows if any(map(is_numeric, row))]
    for column in range(_SIDE_COLUMNS):
        cells = [row[column] for row in rows if len(row) > column and row[column]]
        if cells and mostly_numbers(cells):
            blank_before = not any(filled(row[:column]) for row in rows)
            square = blank_before and max(map(len, rows)) == len(rows)
            return 0 if square else column
    return 0


def _under_header(header: list[str], below: list[list[str]], top: int, *, is_matrix: bool) -> Grid | None:
    """The grid under a header whose names do not recur down the side."""
    if not is_matrix and has_role([cell for cell in header if len(cell) > 1], "weight"):
        return None  # An edge list, one of whose ends has an unknown header.
    if lacks_index_heading(header, below[:11]):
        header = ["", *header]
    left = _first_number_column(below)
    if left and any(filled(row[left - 1 : left]) for row in below if any(map(is_numeric, row))):
        corner = header[left - 1] if len(header) >= left else ""
        return Grid(top, left, header, True) if is_matrix or not corner or corner_side(corner) else None
    if corner_side(header[0]) and not any(map(corner_side, header[1:])):
        return Grid(top, 1, header, True)
    left = next(k for k, cell in enumerate(header) if cell)
    length = sum(1 for row in below if any(map(is_numeric, row)))
    square = length == len(filled(header)) or (length > 60 and len(filled(header)) > 60)
    # Numbers under no heading name the rows, which need not be in the columns' order.
    indexed = left > 0 and any(filled(row[left - 1 : left]) for row in below[:1])
    return Grid(top, left, header, indexed) if square or is_matrix else None
