"""A network that `write_network` saved in a MATLAB or numpy file. Its variables say what each of them is."""

from dataclasses import replace
from typing import Any

import numpy as np
from scipy import sparse

from syncert.errors import InputError
from syncert.readers.content import Arrays, Edges, Matrix, SignColumn, Wiring
from syncert.readers.log import Log, count
from syncert.readers.options import Options
from syncert.readers.tables.frame import TextColumn, as_text
from syncert.readers.tables.matrices import matrix_of, read_matrix
from syncert.validation import listing

MARK, FORMAT = "syncert", "syncert-network/1"
_WEIGHTS = ("A", "matrix")
"""In a .npz file the weights lie as scipy.sparse.save_npz puts them, and so have no name of their own."""
_OTHERS = (MARK, "rows", "labels", "signs", "delays", "gap_junctions", "cell_columns", "cell_table")


def is_saved_network(arrays: Arrays, chosen: str | None) -> bool:
    """`chosen` is the variable that the user asked for, who may want another."""
    return MARK in arrays.variables and chosen in (None, *_WEIGHTS)


def holds_saved_delays(arrays: Arrays, chosen: str | None) -> bool:
    return MARK in arrays.variables and chosen in (None, "delays")


def read_saved_network(arrays: Arrays, options: Options, log: Log) -> Wiring:
    found = arrays.variables
    weights = next((name for name in _WEIGHTS if name in found), "A")
    matrix = _named_matrix(arrays, weights)
    n, wiring = matrix.shape[0], read_matrix(matrix, options, log)
    if unused := [name for name in (*found, *arrays.refused) if name not in (weights, *_OTHERS)]:
        log.warn(f"did not use {count(len(unused), 'variable')}: {listing(unused, 24)}")
    return replace(
        wiring,
        synapses=_with_delays(wiring.synapses, found, n, options.rows or matrix.rows, options, log),
        gaps=_gaps(found, n),
        annotations=_cell_table(found, n),
        signs=_signs(found, n, options),
    )


def saved_delays(arrays: Arrays) -> Matrix:
    """Its delays, for another network. They run as this file says, and not as that network does."""
    if "delays" not in arrays.variables:
        raise InputError("this saved network has no delays; give a file that has")
    return _named_matrix(arrays, "delays")


def _named_matrix(arrays: Arrays, variable: str) -> Matrix:
    found = arrays.variables
    for name in (name for name in (*_WEIGHTS, *_OTHERS) if name in arrays.refused):
        raise InputError(f"the variable {name!r} {arrays.refused[name]}")
    if _texts(found, MARK, 1) != [FORMAT]:
        raise InputError(f"the variable {MARK!r} should be {FORMAT!r}; upgrade syncert, or remove it")
    if missing := [name for name in (variable, "rows", "labels") if name not in found]:
        raise InputError(f"it lacks {listing(missing)}; save it again, or remove the variable {MARK!r}")
    (rows,) = _texts(found, "rows", 1)
    if rows not in ("pre", "post"):
        raise InputError(f"the variable 'rows' is {rows!r}, but should be 'pre' or 'post'")
    matrix = replace(
        matrix_of(found[variable]), rows=rows, authority="the variable 'rows'", variable=variable
    )
    return replace(matrix, row_names=_texts(found, "labels", matrix.shape[0]))


def _texts(found: Any, name: str, size: int) -> list[str]:
    if sparse.issparse(found[name]) or found[name].size != size:
        raise InputError(f"the variable {name!r} should hold {count(size, 'text')}; save it again")
    return [as_text(value).strip() for value in found[name].ravel().tolist()]


def _entries(found: Any, name: str, n: int) -> Edges:
    matrix = matrix_of(found[name])
    if matrix.shape != (n, n) or not (np.isfinite(matrix.values) & (matrix.values >= 0)).all():
        raise InputError(f"the variable {name!r} should be {n:,} × {n:,}, finite and not negative")
    return Edges(matrix.row, matrix.column, matrix.values)


def _with_delays(edges: Edges, found: Any, n: int, rows: str | None, options: Options, log: Log) -> Edges:
    if "delays" not in found:
        return edges
    if options.ignore_delays:
        log.use("ignore_delays")
        log.note("left out the variable 'delays', as asked")
        return edges
    given = _entries(found, "delays", n)
    delays = sparse.csr_array((given.weights, (given.pre, given.post)), (n, n))
    if options.undirected:
        delays = delays.maximum(delays.T)
    log.note("delays are from the variable 'delays'")
    ends = (edges.pre, edges.post) if rows == "pre" else (edges.post, edges.pre)
    return replace(edges, delays=np.ravel(delays[ends]) if len(edges.pre) else np.zeros(0))


def _gaps(found: Any, n: int) -> Edges:
    return _entries(found, "gap_junctions", n) if "gap_junctions" in found else Edges.none()


def _cell_table(found: Any, n: int) -> dict[str, list[str]]:
    if "cell_columns" not in found and "cell_table" not in found:
        return {}
    width = found["cell_table"].shape[-1:] if "cell_table" in found else ()
    if "cell_columns" not in found or not width or found["cell_table"].shape != (n, *width):
        raise InputError(f"'cell_table' should have {n:,} rows, and a column for each name in 'cell_columns'")
    titles, texts = _texts(found, "cell_columns", *width), _texts(found, "cell_table", n * width[0])
    return {title: texts[k :: len(titles)] for k, title in enumerate(titles)}


def _signs(found: Any, n: int, options: Options) -> SignColumn | None:
    chosen = None if options.cells is not None else options.cells_sign_column
    columns = _cell_table(found, n) | ({"signs": _texts(found, "signs", n)} if "signs" in found else {})
    if chosen not in (None, "none", *columns):
        raise InputError(
            f"there is no column {chosen!r} for --cells-sign-column; it has {listing([*columns])}"
        )
    if chosen == "none" or (chosen is None and "signs" not in found):
        return None
    return SignColumn(chosen or "signs", TextColumn.of(columns[chosen or "signs"]))
