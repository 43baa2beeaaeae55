"""Recognising a table of cells, and finding its header."""

from collections.abc import Sequence

from syncert.errors import InputError
from syncert.network.signs import stated_sign
from syncert.readers.cells.signs import transmitters
from syncert.readers.log import Log, count
from syncert.readers.tables.frame import Frame
from syncert.readers.tables.headers import has_role, key, names_both_ends
from syncert.readers.tables.layout import first_table_row, frame_under, note_titles
from syncert.readers.tables.numbers import is_number
from syncert.readers.tables.sheets import Sheet, filled

_ROLES = ("name", "cell sign", "cell class")
_SIGN_WORDS = ("excitatory", "inhibitory")
_SERIES = ["", "0"]
"""The header of a pandas Series with no name."""


def cell_header(sheet: Sheet) -> int | None:
    """The position of the row that reads as the header of a cell table, if any does."""
    for number, row in enumerate(sheet.head[:30]):
        if names_both_ends(row):
            return None
        is_wide = len(filled(row)) >= min(2, sheet.width)
        if is_wide and has_role(row, *_ROLES) and not _states_a_sign(row, sheet):
            return number
    return None


def _states_a_sign(row: list[str], sheet: Sheet) -> bool:
    """The word "inhibitory" heads a column of yes and no, but is a value in a column of such words."""
    words = [k for k, cell in enumerate(row) if key(cell) in _SIGN_WORDS]
    others = (other for other in sheet.head if other is not row)
    return any(key(other[k]) in _SIGN_WORDS for other in others for k in words if k < len(other))


def cell_frame(sheet: Sheet, labels: Sequence[str], log: Log) -> Frame:
    start = first_table_row(sheet)
    first = sheet.head[start] if sheet.head else []
    known = set(labels)
    recurs = sheet.width == 1 and sheet.head.count(first) > 1
    is_data = recurs or any(cell in known or _is_value(cell) for cell in first)
    header = start if first == _SERIES else cell_header(sheet)
    if header is not None and not (is_data and header > start and len(filled(first)) >= sheet.width):
        return frame_under(sheet, header, log)
    if not filled(first):
        raise InputError("it is empty; give a row for each cell")
    if not is_data:
        return frame_under(sheet, start, log)
    note_titles(sheet, start, log)
    return sheet.frame(start, [""] * sheet.width)


def _is_value(text: str) -> bool:
    return bool(
        is_number(text) or stated_sign(text) or transmitters(text) or text.lower() in ("true", "false")
    )


def refuse_cell_table(sheet: Sheet) -> None:
    """A table of cells that is given in place of a network gets an error of its own."""
    if (header := cell_header(sheet)) is None:
        return
    frame = frame_under(sheet, header, Log())
    if cells := [name for k in frame.with_role("name")[:1] for name in filled(frame.text(k).values)]:
        raise InputError(
            f"it is a table of {count(len(set(cells)), 'cell')}, with no edges; pass it as --cells, beside "
            "the file of connections. If it lists edges, name their ends with --pre-column and --post-column"
        )
