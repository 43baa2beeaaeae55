"""Finding the network, or the cell table, in whatever a file holds."""

import re
from collections.abc import Callable, Sequence
from contextlib import suppress
from dataclasses import replace
from functools import partial
from pathlib import PurePosixPath

from syncert.errors import InputError
from syncert.readers import limits
from syncert.readers.cells.cell_tables import cell_frame, cell_header, refuse_cell_table
from syncert.readers.content import Arrays, Content, Graph, Matrix, Parts, Wiring
from syncert.readers.graphs import read_graph
from syncert.readers.log import Log
from syncert.readers.options import Options
from syncert.readers.saved_arrays import (
    holds_saved_delays,
    is_saved_network,
    read_saved_network,
    saved_delays,
)
from syncert.readers.tables.edges import read_edges
from syncert.readers.tables.frame import Frame
from syncert.readers.tables.grid_entries import read_grid
from syncert.readers.tables.grids import find_grid, with_names_first, with_truths_as_numbers
from syncert.readers.tables.headers import has_role, heads_a_matrix, key, names_both_ends
from syncert.readers.tables.layout import edge_frame, first_table_row
from syncert.readers.tables.matrices import read_matrix
from syncert.readers.tables.sheets import Sheet, filled
from syncert.readers.tables.size_line import check_small_matrix
from syncert.readers.variables import network_among, vectors_among
from syncert.validation import brief, listing, suggest

_SAYS_UNDIRECTED = re.compile(r"\bundirected\b|^%\s*sym\b", re.IGNORECASE)
_EDGE_OPTIONS = ("where", "pre_column", "post_column", "weight_column", "sign_column", "delay_column")


def wiring_in(content: Content, options: Options, log: Log, *, gaps: bool = False) -> Wiring:
    """The synapses, or with `gaps` the gap junctions, whose matrix may be either way round."""
    flag = "--gap-table" if gaps else "--table"
    content, table = _part(content, options.table, flag, lambda part: holds_network(part, options), log)
    if isinstance(content, Arrays) and is_saved_network(content, table):
        _refuse_edge_options(options)
        wiring = read_saved_network(content, options, log)
        if gaps and table is None and not len(wiring.gaps.weights):
            raise InputError("this saved network has no gap junctions; give a file that has")
        return wiring
    if isinstance(content, Arrays):
        content = network_among(content, table, flag, options, log)
    if isinstance(content, Frame) and not _is_edge_frame(content, options):
        content = _sheet_of(content, options.decimal)
    comments = content.comments if isinstance(content, Sheet) else ()
    if isinstance(content, Sheet):
        content = _table_in(content.with_decimal(options.decimal), options, log)
    log.use("layout", when=isinstance(content, Matrix) == (options.layout == "matrix"))
    if isinstance(content, Matrix):
        _refuse_edge_options(options)
        if any("tck2connectome" in comment for comment in comments):
            content = replace(content, undirected="MRtrix's tck2connectome wrote it")
        return read_matrix(content, options.model_copy(update={"rows": "post"}) if gaps else options, log)
    if said := next(filter(_SAYS_UNDIRECTED.search, comments), None):
        log.use("directed")
        if not (options.directed or options.undirected):
            log.warn(
                f"its comment {brief(said)} was not followed, so each edge runs one way only; "
                "pass --undirected if each runs both ways, or --directed to confirm"
            )
    if isinstance(content, Graph):
        return read_graph(content, options, log)
    return read_edges(content, options, log, describes_cells=not gaps)


def _refuse_edge_options(options: Options) -> None:
    for name in (name for name in _EDGE_OPTIONS if getattr(options, name)):
        raise InputError(f"it is a matrix, and --{name.replace('_', '-')} is for edge lists; leave it out")


def matrix_in(content: Content, options: Options, log: Log, *, header_row: int | None) -> Matrix:
    """The matrix of delays. `header_row` is the network's, which serves if this one needs any."""
    flag, plain = "--delay-table", Options(layout="matrix", decimal=options.decimal)
    content, table = _part(content, options.delay_table, flag, lambda part: holds_network(part, plain), log)
    if isinstance(content, Arrays) and holds_saved_delays(content, table):
        return saved_delays(content)
    if isinstance(content, Arrays):
        content = network_among(content, table, flag, plain, log)
    if isinstance(content, Frame) and not _is_edge_frame(content, Options()):
        content = _sheet_of(content, options.decimal)
    if isinstance(content, Sheet) and not _lists_edges(content):
        sheet = content.with_decimal(options.decimal)
        plain = plain.model_copy(update={"header_row": 1 if sheet.has_header else None})
        try:
            return _matrix_in(sheet, plain, log)
        except InputError:
            if header_row is None:
                raise
        return _matrix_in(sheet, plain.model_copy(update={"header_row": header_row}), log)
    if not isinstance(content, Matrix):
        raise InputError("it lists edges; give a matrix, or a column of delays in the network's own file")
    if content.lengths is not None:
        raise InputError("it is a whole connectome; unpack it, and give its file of tract lengths alone")
    return content


def _lists_edges(sheet: Sheet) -> bool:
    below = [row[0] for row in sheet.head[1:] if row]
    return any(names_both_ends(row) and not heads_a_matrix(row, below) for row in sheet.head[:1])


def cells_in(content: Content, labels: Sequence[str], options: Options, log: Log) -> Frame:
    flag = "--cells-table"
    content, table = _part(content, options.cells_table, flag, holds_cells, log)
    if isinstance(content, Arrays):
        return vectors_among(content, table, flag)
    if isinstance(content, Sheet):
        return cell_frame(content.with_decimal(options.decimal), labels, log)
    if not isinstance(content, Frame):
        raise InputError("it is a network, not a table of cells; give --cells a row for each cell")
    return content


def offer_sheets_of_signs(book: Parts, options: Options, log: Log) -> None:
    """For a network with no signs. Unless a sheet was chosen, all have been opened already."""
    settled = options.table or options.cells_table or options.inhibitory or options.all_excitatory
    if book.noun != "sheet" or len(book.parts) < 2 or settled or options.cells is not None:
        return
    for name, part in book.parts.items():
        with suppress(InputError):
            head = sheet.head if isinstance(sheet := part(), Sheet) and holds_cells(sheet) else []
            if any(has_role(row, "cell sign") and has_role(row, "name") for row in head[:30]):
                log.warn(f"the sheet {name!r} gives signs, but is used only with --cells-table {name!r}")


def _is_edge_frame(frame: Frame, options: Options) -> bool:
    if options.layout is not None:
        return options.layout == "edges"
    if options.pre_column or options.post_column:
        return True
    return names_both_ends(frame.names) and not heads_a_matrix(frame.names, frame.sample(0))


def _sheet_of(frame: Frame, decimal: str | None) -> Sheet:
    limits.check_sheet(frame.length * len(frame.names))
    frame.prefetch(frame.columns)
    columns = [frame.text(k).tolist() for k in frame.columns]
    for k in (k for k in frame.columns if decimal == "," and frame.typed_numbers(k) is not None):
        columns[k] = [text.replace(".", ",") for text in columns[k]]
    return Sheet(lambda: iter([frame.names, *zip(*columns, strict=True)]), has_header=True)


def _table_in(sheet: Sheet, options: Options, log: Log) -> Frame | Matrix:
    log.use("header_row", when=not sheet.has_header)
    if sheet.has_header:
        options = options.model_copy(update={"header_row": 1})
    if not options.header_row and not any(map(filled, sheet.head)):
        raise InputError("it is empty; give an edge list or a matrix")
    sheet = with_truths_as_numbers(sheet)
    if (frame := edge_frame(sheet, options, log)) is not None:
        return frame
    return _matrix_in(sheet, options, log)


def _matrix_in(sheet: Sheet, options: Options, log: Log) -> Matrix:
    as_written, sheet = sheet, with_names_first(sheet)
    grid = find_grid(sheet, options)
    if options.layout is None and not (grid and grid.shared_names):
        refuse_cell_table(sheet)
    if grid is None and sum(1 for row in sheet.head if filled(row)) == 1:
        raise InputError(
            f"it has only one {sheet.unit}; give a row for each edge, or for each cell of a matrix"
        )
    if grid is None and any(row[:1] in (["edge_type_id"], ["node_type_id"]) for row in sheet.head[:1]):
        raise InputError("it is SONATA's table of types; give the edge file (.h5) or the circuit's config")
    if grid is None:
        row = first_table_row(as_written)
        fields = listing(filled(as_written.head[row]), 12)
        raise InputError(
            f"it is neither a square matrix nor an edge list with known columns ({sheet.unit} {row + 1} has "
            f"{fields}); pass --pre-column, --post-column and --weight-column, "
            "or --layout matrix, and --header-row if need be"
        )
    if options.layout is None and options.header_row is None and sheet.unit == "line":
        check_small_matrix(sheet, log)
    return read_grid(sheet, grid, options.decimal, log)


def holds_network(content: Content, options: Options) -> bool:
    """Whether a part is worth offering as the network."""
    if isinstance(content, Frame):
        return _is_edge_frame(content, options) or len(content.names) - content.length in (0, 1)
    if not isinstance(content, Sheet) or any(map(names_both_ends, content.head)):
        return True
    if holds_cells(content):
        return False
    first_rows = replace(content, rows=lambda: iter(content.head), bulk=None)
    try:
        if edge_frame(first_rows, options, Log()) is not None:
            # A sheet of notes can pass for pairs of names with no header.
            return content.unit == "line" or options.pre_column is not None
        grid = find_grid(first_rows, options)
    except InputError:
        return False
    if grid is None or grid.shared_names:
        return grid is not None
    length = sum(1 for row in content.head[grid.top :] if filled(row))
    return abs(length - (content.width - grid.left)) <= 1 or min(length, content.width) > 60


def holds_cells(content: Content) -> bool:
    if isinstance(content, Frame):
        square = len(content.names) == content.length + 1 and set(content.sample(0)) <= set(content.names)
        return not square and cell_header(Sheet(partial(iter, [content.names]))) is not None
    if not isinstance(content, Sheet) or cell_header(content) is None:
        return False
    try:
        grid = find_grid(content, Options())
    except InputError:
        return False
    return not (grid and grid.shared_names)


def _part(
    content: Content, chosen: str | None, flag: str, fits: Callable[[Content], bool], log: Log
) -> tuple[Sheet | Frame | Matrix | Graph | Arrays, str | None]:
    """The chosen sheet or member, or the only one that fits; and `chosen`, if it names a variable in it."""
    while isinstance(content, Parts):
        parts, noun = content.parts, content.noun
        if not parts:
            raise InputError(f"it has no {noun} that can be read")
        if chosen is not None and (name := _named_part(list(parts), chosen)):
            chosen = None
        elif len(parts) == 1 and (chosen is None or noun != "sheet"):
            name = next(iter(parts))
        elif chosen is not None:
            raise InputError(f"there is no {noun} {chosen!r} for {flag}; {suggest(chosen, parts)}")
        else:
            found = [name for name, part in parts.items() if _fits(part, fits)]
            if len(found) != 1:
                choices = listing([repr(name) for name in found or parts], 24)
                raise InputError(f"it has several {noun}s; choose one with {flag}: {choices}")
            name = found[0]
        content = parts[name]()
        if len(parts) > 1 or noun != "sheet":
            others = listing([repr(other) for other in parts if other != name], 12)
            log.note(f"read the {noun} {name!r}" + (f", and not {others}" if others else ""))
    if chosen is not None and not isinstance(content, Arrays):
        raise InputError(f"it has no sheets, variables or members to choose from; leave out {flag}")
    return content, chosen


def _fits(part: Callable[[], Content], fits: Callable[[Content], bool]) -> bool:
    try:
        return fits(part())
    except InputError:
        return True  # A part that cannot be opened may be the one that was meant.


def _named_part(names: list[str], chosen: str) -> str | None:
    files = {name: PurePosixPath(name).name for name in names}
    for matches in (
        [name for name in names if name == chosen],
        [name for name, file in files.items() if chosen in (file, file.split(".")[0])],
        [name for name in names if key(name) == key(chosen)],
    ):
        if len(matches) == 1:
            return matches[0]
    return None
