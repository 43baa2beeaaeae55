"""Whether a sheet is an edge list, and where its header is."""

from collections.abc import Sequence

from syncert.errors import InputError
from syncert.readers.log import Log, count
from syncert.readers.options import Options
from syncert.readers.tables.frame import Frame
from syncert.readers.tables.headers import has_role, heads_a_matrix, key, names_both_ends
from syncert.readers.tables.numbers import is_number, is_numeric
from syncert.readers.tables.sheets import Sheet, extent, filled, is_prose, shape_of
from syncert.readers.tables.size_line import check_size_line
from syncert.validation import brief, listing


def edge_frame(sheet: Sheet, options: Options, log: Log) -> Frame | None:
    """The sheet's columns if it is an edge list, else None."""
    if options.layout == "matrix":
        return None
    described = options.layout == "edges" or bool(options.pre_column or options.post_column)
    if options.header_row:
        header = sheet.row(options.header_row)
        fits = described or (names_both_ends(header) and not _is_matrix(sheet, options.header_row - 1))
        return frame_under(sheet, options.header_row - 1, log) if fits else None
    if options.header_row is None and (found := _named_header(sheet, options)) is not None:
        return frame_under(sheet, found, log)
    start = first_table_row(sheet)
    if not (described or sheet.edge_list or _looks_like_pairs(sheet, start, options)):
        return None
    if options.header_row is None and _is_header(sheet, start):
        return frame_under(sheet, start, log)
    frame = _headerless(sheet, start, options, log)
    if options.header_row is None:
        check_size_line(sheet, frame, log)
    return frame


def _named_header(sheet: Sheet, options: Options) -> int | None:
    wanted = {key(name) for name in (options.pre_column, options.post_column) if name}
    by_position = all(len(name) < 2 or name.isdigit() for name in wanted)
    for number, row in enumerate(sheet.head):
        if names_both_ends(row) and not _is_sentence(row, sheet):
            return None if _is_matrix(sheet, number) else number
        if not by_position and wanted <= set(map(key, row)):
            return number
    return None


def _is_matrix(sheet: Sheet, header: int) -> bool:
    return heads_a_matrix(sheet.row(header + 1), [row[0] for row in sheet.head[header + 1 :] if row])


def _is_sentence(row: Sequence[str], sheet: Sheet) -> bool:
    """A title such as "Synapses from A to B", split at its spaces, above the true header."""
    later = sheet.head[sheet.head.index(list(row)) + 1 :]
    return extent(row) != sheet.width and any(names_both_ends(r) and extent(r) == sheet.width for r in later)


def first_table_row(sheet: Sheet) -> int:
    """The position of the first row below any titles."""
    for number, row in enumerate(sheet.head):
        cells = filled(row)
        if cells and not _is_title(cells, extent(row), sheet.width):
            return number
    return 0


def _is_title(cells: list[str], length: int, width: int) -> bool:
    if all(map(is_numeric, cells)):
        return False
    if len(cells) == 1:
        return width > 2 or is_prose(cells[0]) or length < width
    is_sentence = not any(map(is_numeric, cells)) and length > width + 1
    return length != width and (is_prose(cells[0]) or is_sentence)


def _looks_like_pairs(sheet: Sheet, start: int, options: Options) -> bool:
    rows = [row for row in sheet.head[start:] if len(filled(row[:2])) == 2]
    if not rows or not all(sheet.head[start][:2]):
        return False
    body = rows[1:] or rows
    if 2 * sum(not is_numeric(row[0]) and not is_numeric(row[1]) for row in body) > len(body):
        return sheet.width <= 3 and not has_role(rows[0], "name", "cell sign", "cell class")
    # Whole numbers in two or three columns are a matrix that is not square, unless there are many rows.
    whole = sum(all(_is_whole(cell) for cell in row[:2]) for row in rows)
    return sheet.width <= 3 and whole > max(sheet.width + 1, 0.8 * len(rows)) and options.rows is None


def _is_whole(text: str) -> bool:
    only_zeros = text.partition(".")[2].rstrip("0123456789").strip("0") in ("", "e+")
    return text.isdigit() or (is_number(text) and only_zeros)


def _is_header(sheet: Sheet, start: int) -> bool:
    first, *rest = [row for row in sheet.head[start:] if filled(row)] or [[]]
    later = {cell for row in rest if row != first for cell in row[:2]}
    if any(map(is_numeric, first)) or later.intersection(filled(first[:2])):
        return False
    if any(is_number(cell) for row in rest[:1] for cell in row):
        return True
    if sheet.edge_list or first in rest:
        return False
    raise InputError(
        f"{sheet.unit} {start + 1} may be a header or an edge; pass --header-row 0 if it is an edge, "
        f"or --header-row {start + 1} with --pre-column and --post-column"
    )


def _headerless(sheet: Sheet, start: int, options: Options, log: Log) -> Frame:
    width = max(sheet.width, 2)
    cells = {cell for row in sheet.head[start:] for cell in filled(row[:2])}
    for number, row in enumerate(sheet.head[:start], 1):
        if len(row) > 1 and cells.issuperset(row[:2]):
            raise InputError(
                f"{sheet.unit} {number} has {count(extent(row), 'field')} where others have {width}; "
                "give one edge in each row"
            )
    if options.header_row is None:
        start += _has_numbered_columns(sheet, start, log)
    note_titles(sheet, start, log)
    if options.pre_column or options.post_column:
        return sheet.frame(start, [""] * width)
    if width > 3 and not options.weight_column:
        raise InputError(
            f"it has {width} columns and no header; name them by number, as in "
            "--pre-column 1 --post-column 2 --weight-column 3"
        )
    if width == 3 and _has_relation_between(sheet.head[start:]):
        raise InputError(
            "its rows seem to be a cell, a relation and a cell, as in Cytoscape's SIF; if so, pass "
            "--pre-column 1 --post-column 3 --weight-column none, and otherwise name the columns in that way"
        )
    names = ["pre", "post", "" if options.weight_column else "weight"][:width]
    log.note(f"there is no header, so the columns were taken as {', '.join(filled(names))}")
    return sheet.frame(start, names + [""] * (width - len(names)))


def _has_relation_between(rows: list[list[str]]) -> bool:
    """Whether the names in the first column recur in the third, and never in the second."""
    first, second, third = ({row[k] for row in rows if len(filled(row)) == 3} for k in range(3))
    return bool(first & third) and not any(map(is_numeric, third)) and second.isdisjoint(first | third)


def _has_numbered_columns(sheet: Sheet, start: int, log: Log) -> bool:
    """Whether the first row is the 0, 1, 2 that pandas puts over unnamed columns, and not an edge."""
    if sheet.head[start : start + 1] != [[str(k) for k in range(sheet.width)]]:
        return False
    if not any(is_numeric(name) for row in sheet.head[start + 1 :] for name in row[:2]):
        return True
    if sheet.width > 2:
        log.warn(
            f"{sheet.unit} {start + 1} was read as an edge from 0 onto 1, but may be a header that pandas "
            "wrote; remove it if so, or pass --header-row 0 to confirm"
        )
    return False


def frame_under(sheet: Sheet, header: int, log: Log) -> Frame:
    """The columns under a header of one or two rows."""
    note_titles(sheet, header, log)
    top = sheet.row(header + 1)
    below = sheet.head[header + 1 : header + 12]
    if lacks_index_heading(top, below):
        top = ["", *top]
    if not _continues_header(below):
        return sheet.frame(header + 1, top[: extent(top)] if sheet.unit == "line" else top)
    width = max(len(top), len(below[0]))
    upper, lower = ([*row, *[""] * (width - len(row))] for row in (top, below[0]))
    frame = sheet.frame(header + 2, [f"{a} {b}" for a, b in zip(upper, lower, strict=True)])
    frame.aliases = list(zip(frame.names, upper, lower, strict=True))
    log.note(f"{sheet.unit}s {header + 1} and {header + 2} were read as one header")
    return frame


def lacks_index_heading(header: list[str], rows: list[list[str]]) -> bool:
    """Whether the rows have one more field than the header, as when R writes its row names."""
    rows = [row for row in rows if filled(row)]
    index = [row[0] for row in rows]
    if len(set(index)) < max(2, len(rows)) or any(len(row) != len(header) + 1 for row in rows):
        return False
    if all(map(str.isdecimal, index)):
        named = all(name and not is_numeric(name) for row in rows for name in row[1:3])
        return index == [str(k + 1) for k in range(len(rows))] or (named and has_role(header, "name", "pre"))
    return has_role(header, "cell sign", "cell class") and not has_role(header, "name", "pre")


def _continues_header(rows: list[list[str]]) -> bool:
    if len(rows) < 2 or any(map(is_numeric, rows[0])) or not any(map(is_number, rows[1])):
        return False
    return has_role([cell for cell in rows[0] if len(cell) > 1], "weight") and not names_both_ends(rows[0])


def note_titles(sheet: Sheet, start: int, log: Log) -> None:
    """Name the rows above the table, and warn of one that is like a row of it."""
    titles = [(number, row) for number, row in enumerate(sheet.head[:start], 1) if filled(row)]
    if titles:
        first = brief(" ".join(filled(titles[0][1])))
        log.note(f"skipped {count(len(titles), sheet.unit)} above the table, from {first}")
    shapes = {
        shape_of(row) for row in sheet.head[start:] if len(filled(row)) > 2 and any(map(is_number, row))
    }
    if alike := [str(number) for number, row in titles if shape_of(row) in shapes]:
        log.warn(
            f"skipped rows above the table that look like its own ({sheet.unit} {listing(alike, 3)}); "
            "move them into it, or remove them"
        )
