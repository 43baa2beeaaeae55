"""From a matrix to edges: which cells its rows and columns are, and which way it runs."""

import re
from dataclasses import replace
from typing import Any

import numpy as np
from scipy import sparse

from syncert.errors import InputError
from syncert.network.assembly import real_numbers
from syncert.network.spelling import spelling_key
from syncert.readers import limits
from syncert.readers.cells import names
from syncert.readers.content import Edges, Layout, Matrix, Wiring
from syncert.readers.log import Log, count
from syncert.readers.options import Options
from syncert.readers.tables.frame import first_true
from syncert.readers.tables.numbers import not_a_number
from syncert.types import Indices
from syncert.validation import listing

_SIDES = {"pre": "presynaptic", "post": "postsynaptic"}
_MADE_UP = re.compile("(|V|X|Var|Col|Column|Row) ?([0-9]{1,9})", re.IGNORECASE)


def matrix_of(array: Any, labels: list[str] | None = None) -> Matrix:
    """From a dense or sparse array. Narrow integers are widened here, before any sign can wrap them."""
    if not sparse.issparse(array) and not (isinstance(array, np.ndarray) and array.dtype.kind in "biuf"):
        array = real_numbers(array, "the entries of the matrix")
    if array.ndim != 2:
        shape = " × ".join(map(str, array.shape)) or "a single number"
        raise InputError(
            f"the matrix is {shape}, but should be square, with a row and a column for each cell"
        )
    limits.check_cells(max(array.shape))
    if sparse.issparse(array):
        entries = array.tocoo()
        row, column, values = entries.row, entries.col, entries.data
    else:
        array = np.asarray(np.ma.filled(array, 0))
        row, column = np.nonzero(array)
        values = array[row, column]
    values = real_numbers(values, "the entries of the matrix")
    return Matrix(array.shape, row, column, values, labels)


def read_matrix(matrix: Matrix, options: Options, log: Log) -> Wiring:
    labels, row, column = cells_of(matrix, options, log)
    n, edges = len(labels), Edges(row, column, matrix.values, _delays(matrix, options, log))
    edges = _without_missing(matrix, edges, options, log)
    log.use("rows", "undirected")
    log.use("directed", when=matrix.undirected)
    mirrored = options.undirected or bool(matrix.undirected and not options.directed and _is_one_sided(edges))
    rows = None
    if mirrored:
        edges = _both_ways(n, edges, "as asked" if options.undirected else f"since {matrix.undirected}", log)
        if options.rows:
            log.note("--rows had no effect on reading: each entry runs both ways")
    elif (rows := _rows_are(matrix, n, edges, options, log)) != "pre":
        edges = replace(edges, pre=edges.post, post=edges.pre)
    aligned = matrix.shape == (n, n) and np.array_equal(column, matrix.column)
    layout = Layout(rows, mirrored, aligned, matrix.beside)
    named = bool(matrix.row_names or matrix.column_names)
    return Wiring(labels, edges, from_matrix=True, named=named, layout=layout)


def _without_missing(matrix: Matrix, edges: Edges, options: Options, log: Log) -> Edges:
    """NaN may fill the diagonal under --drop-self-loops, and the empty triangle under --undirected."""
    missing = ~np.isfinite(edges.weights)
    if not missing.any():
        return edges
    side = np.sign(edges.pre.astype(np.int64) - edges.post)
    used_sides = set(side[~missing].tolist()) - {0}
    in_empty_half = (side != 0) & ~np.isin(side, list(used_sides)) & (len(used_sides) == 1)
    excused = ((side == 0) & options.drop_self_loops) | (in_empty_half & options.undirected)
    if (k := first_true(missing & ~excused)) is not None:
        place = f"row {matrix.row[k] + 1}, column {matrix.column[k] + 1}"
        error = matrix.fault(k) if matrix.fault else not_a_number(str(edges.weights[k]), place, "weight")
        if side[k] == 0:
            raise InputError(f"{error}, or pass --drop-self-loops to leave out the diagonal")
        raise InputError(
            f"{error}{', or pass --undirected if only one triangle is filled' * bool(in_empty_half[k])}"
        )
    log.note(f"left out the entries that hold no number ({missing.sum():,}), as asked")
    return edges.take(~missing)


def cells_of(matrix: Matrix, options: Options, log: Log) -> tuple[list[str], Indices, Indices]:
    """The names of the cells, and the position among them of each entry's row and column."""
    height, width = matrix.shape
    down, across = _checked(matrix.row_names, "rows"), _checked(matrix.column_names, "columns")
    if down and across and height == width and {*down, *map(names.as_r_writes, down)}.isdisjoint(across):
        if _are_default_names(across, down):
            log.note(f"the columns are only numbered ({listing(across, 2)}), so they take the rows' names")
            across = None
        elif _are_default_names(down, across):
            log.note(f"the rows are only numbered ({listing(down, 2)}), so they take the columns' names")
            down = None
    if not (down and across):
        if height != width:
            hint = "; if it is an edge list, pass --layout edges" if width in (2, 3) else ""
            if height == width + 1 and not across:
                hint += "; if its first row names the cells, pass --header-row 1"
            raise InputError(
                f"the matrix is {height:,} × {width:,}, but should be square, with a row and a column for "
                f"each cell, unless both its rows and its columns are named{hint}"
            )
        labels = down or across or [str(k + 1) for k in range(height)]
        if len(labels) != height:
            raise InputError(
                f"the matrix has {height} cells but there are {len(labels)} labels; give one for each"
            )
        return labels, matrix.row, matrix.column
    from_r = {names.as_r_writes(name): name for name in down}
    if len(from_r) == len(down) and from_r.keys() >= set(across):
        names.note_respellings({name: from_r[name] for name in across if name != from_r[name]}, log)
        across = [from_r[name] for name in across]
    across = names.respelt(across, down, log)
    index = {name: k for k, name in enumerate(dict.fromkeys(down + across))}
    limits.check_cells(len(index))
    if len(index) == 2 * height == 2 * width and not (matrix.rows or options.layout):
        raise InputError(
            f"its rows ({listing(down, 2)}) and columns ({listing(across, 2)}) share no name; name each "
            "cell alike on both sides, or pass --layout matrix if they are different cells"
        )
    if len(index) > min(height, width):
        one_sided = set(down).symmetric_difference(across)
        if down == across[:height] and not options.layout:
            # Cells that only receive, such as muscles, are often put last, so this is no error.
            log.warn(
                f"its rows stop after {down[-1]!r}, short of the {width:,} cells that its columns name; "
                "if it is not cut short, pass --layout matrix"
            )
        (log.warn if len(index) > max(height, width) else log.note)(
            f"the matrix is {height:,} × {width:,} and names {count(len(index), 'cell')}; the row or column "
            f"that it lacks for {listing([name for name in index if name in one_sided], 3)} was taken as 0"
        )
    return list(index), matrix.row, np.array([index[name] for name in across])[matrix.column]


def _are_default_names(side: list[str], other: list[str]) -> bool:
    """Whether these are the names that R, MATLAB or pandas make up, such as V1, V2, … or 0, 1, …"""
    first = _MADE_UP.fullmatch(side[0])
    numbered_too = all(map(str.isdigit, other)) and not names.are_long_ids(other)
    if not first or int(first[2]) > 2 or (numbered_too and not first[1]):
        return False
    stem = side[0].removesuffix(first[2])
    return side == [f"{stem}{int(first[2]) + k}" for k in range(len(side))]


def _checked(given: list[str] | None, what: str) -> list[str] | None:
    if given is None:
        return None
    labels = names.read(given, lambda k: f"name {k + 1} of the {what}")
    hint = ". It was taken for a matrix; if it lists edges, pass --pre-column and --post-column"
    names.refuse_repeats(labels, what, hint if what == "rows" else "")
    return labels


def _delays(matrix: Matrix, options: Options, log: Log) -> Any:
    if matrix.lengths is None:
        return None
    if options.gives_delays and not options.ignore_delays:
        log.note("left out the file's tract lengths, since a matrix of delays is given")
        return None
    if options.ignore_delays:
        log.use("ignore_delays")
        log.note("left out the file's tract lengths, as asked")
        return None
    if options.speed is None:
        log.warn(
            "the tract lengths were left out, so there are no delays; pass --speed "
            "(length for each unit of τ) to use them, or --ignore-delays"
        )
        return None
    log.use("speed")
    log.note(f"delays are the tract lengths divided by the speed {options.speed:g}")
    return matrix.lengths / options.speed


def _rows_are(matrix: Matrix, n: int, edges: Edges, options: Options, log: Log) -> str | None:
    if options.rows:
        if matrix.firm and matrix.rows not in (None, options.rows):
            log.warn(
                f"rows were read as {_SIDES[options.rows]}, as asked, but {matrix.authority} says otherwise"
            )
        elif options.matrix is None:
            log.note(f"rows are {_SIDES[options.rows]}, as asked")
        return options.rows
    if matrix.rows:
        log.note(f"rows are {_SIDES[matrix.rows]}, as {matrix.authority} says")
        return matrix.rows
    if edges.is_symmetric(n):
        log.note("the matrix is symmetric, so its orientation does not matter")
        return None
    lawful = [side for side, cells in (("pre", edges.pre), ("post", edges.post)) if _obeys_dale(cells, edges)]
    if len(lawful) != 1:
        may_be_edges = n <= 3 and options.matrix is None and not matrix.row_names
        hint = "; if it is an edge list, pass --layout edges" if may_be_edges else ""
        raise InputError(
            "nothing says which way the matrix runs; pass --rows pre if its rows are the sending cells, or "
            f'--rows post if they are the receiving ones (in a model file, rows = "pre" or "post"){hint}'
            + ". It is a triangle: pass --undirected if it is half of a symmetric one" * _is_one_sided(edges)
            + _hint_from_one_sided_cells(matrix)
        )
    log.note(f"rows were taken as {_SIDES[lawful[0]]}: only that way round does the matrix obey Dale's law")
    return lawful[0]


def _hint_from_one_sided_cells(matrix: Matrix) -> str:
    """Muscles or sensory cells that are named on one side only tell a user which way the matrix runs."""
    down, across = matrix.row_names or [], matrix.column_names or []
    longer, shorter, side, rows = (
        (across, down, "columns", "pre") if len(across) > len(down) else (down, across, "rows", "post")
    )
    if not shorter or len(longer) == len(shorter):
        return ""
    known = set(map(spelling_key, shorter))
    extra = [name for name in longer if spelling_key(name) not in known]
    return f". Only its {side} name {listing(extra, 3)}, which under --rows {rows} receive and do not send"


def _obeys_dale(sources: Indices, edges: Edges) -> bool:
    return not np.isin(sources[edges.weights < 0], sources[edges.weights > 0]).any()


def _is_one_sided(edges: Edges) -> bool:
    return not ((edges.pre < edges.post).any() and (edges.pre > edges.post).any())


def _both_ways(n: int, edges: Edges, why: str, log: Log) -> Edges:
    if edges.is_symmetric(n):
        log.note("the matrix is symmetric already")
        return edges
    if not _is_one_sided(edges):
        raise InputError("--undirected needs a matrix that is symmetric or triangular; leave it out")
    log.note(f"mirrored the triangular matrix, {why}")
    return edges.mirrored(np.ones(len(edges.pre), dtype=bool))
