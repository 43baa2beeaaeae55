"""The matrix, or the cell table, among the variables of a MATLAB or numpy file."""

import re
from dataclasses import replace
from typing import Any

import numpy as np
from scipy import sparse

from syncert.errors import InputError
from syncert.readers.content import Arrays, Matrix
from syncert.readers.log import Log
from syncert.readers.options import Options
from syncert.readers.tables.frame import Frame, TextColumn, as_text
from syncert.readers.tables.headers import has_role, key, names_both_ends
from syncert.readers.tables.matrices import matrix_of
from syncert.validation import listing, suggest

_NAMES = re.compile(r".*(names?|labels?)|(cell|neuron|root|body|node)?ids?|neurons|regions|areas|nodes")


def _is_vector(array: Any) -> bool:
    return not sparse.issparse(array) and array.ndim > 0 and array.size == max(array.shape)


def _is_matrix(array: Any) -> bool:
    return bool(array.ndim == 2 and array.dtype.kind in "biufc")


def _texts(array: Any) -> list[str]:
    return [as_text(value).strip() for value in array.ravel().tolist()]


def _named(arrays: Arrays, name: str, flag: str) -> Any:
    if name in arrays.refused:
        raise InputError(f"the variable {name!r} {arrays.refused[name]}")
    if name not in arrays.variables:
        raise InputError(f"there is no variable {name!r} for {flag}; {suggest(name, arrays.variables)}")
    return arrays.variables[name]


def _nothing(arrays: Arrays, what: str) -> InputError:
    found = [
        f"{name!r} is {' × '.join(map(str, a.shape)) or 'one value'}" for name, a in arrays.variables.items()
    ]
    found += [f"{name!r} {why}" for name, why in arrays.refused.items()]
    return InputError(f"it holds no {what}: {listing(found) or 'it has no variables'}")


def network_among(
    arrays: Arrays, chosen: str | None, flag: str, options: Options, log: Log
) -> Matrix | Frame:
    variables, as_edges = arrays.variables, options.layout == "edges"
    if chosen is None:
        matrices = [name for name, array in variables.items() if _is_matrix(array)]
        square = [name for name in matrices if variables[name].shape[0] == variables[name].shape[1]]
        candidates = [name for name in square if variables[name].shape[0] > 1 and not as_edges]
        if not candidates and names_both_ends(list(variables)):
            return vectors_among(arrays, None, flag)
        candidates = candidates or [name for name in matrices if min(variables[name].shape) > 1] or square
        if not candidates:
            raise _nothing(arrays, "square matrix of numbers")
        if len(candidates) > 1:
            sizes = [f"{name} ({' × '.join(map(str, variables[name].shape))})" for name in candidates]
            raise InputError(f"it holds several matrices; choose one with {flag}: {listing(sizes, 24)}")
        chosen = candidates[0]
    if as_edges:
        return _edge_list(_named(arrays, chosen, flag), log)
    matrix = matrix_of(_named(arrays, chosen, flag))
    if len(variables) > 1:
        log.note(f"read the variable {chosen!r}")
    fitting = [name for name, a in variables.items() if _is_vector(a) and a.size == matrix.shape[0]]
    naming = [name for name in fitting if _NAMES.fullmatch(key(name))]
    naming = [name for name in naming if len(set(_texts(variables[name]))) == matrix.shape[0]]
    lists = {tuple(_texts(variables[name])) for name in naming}
    if len(set(map(frozenset, lists))) < len(lists):
        raise InputError(
            f"{listing(naming)} name the same cells in different orders; "
            "put the matrix's rows and columns in one order, and keep one list of names"
        )
    if len(lists) > 1:
        log.warn(f"{listing(naming)} differ, so the cells are numbered, alike along the rows and the columns")
    elif lists:
        log.note(f"cells are named by the variable {naming[0]!r}")
        matrix = replace(matrix, row_names=_texts(variables[naming[0]]))
    signs = [name for name in fitting if has_role([name.removesuffix("s")], "cell sign", "cell class")]
    if signs and options.cells_table is None:
        log.warn(f"the variable {signs[0]!r} is used only if it is named: --cells-table {signs[0]}")
    return matrix


def _edge_list(array: Any, log: Log) -> Frame:
    if sparse.issparse(array) or array.ndim != 2 or array.shape[1] not in (2, 3):
        raise InputError(
            "an array of edges should have 2 or 3 columns: pre, post and weight; or omit --layout"
        )
    names = ["pre", "post", "weight"][: array.shape[1]]
    log.note(f"the array's columns were taken as {', '.join(names)}")
    return Frame(names, len(array), [TextColumn.of(_texts(column)) for column in array.T])


def vectors_among(arrays: Arrays, chosen: str | None, flag: str) -> Frame:
    """Vectors of one length, as the columns of a table."""
    vectors = {name: array for name, array in arrays.variables.items() if _is_vector(array)}
    if chosen is not None:
        vectors = {chosen: _named(arrays, chosen, flag)}
        if not _is_vector(vectors[chosen]):
            raise InputError(f"the variable {chosen!r} should be a list, with one entry for each cell")
    vectors = {name: array for name, array in vectors.items() if array.size > 1} or vectors
    if not vectors:
        raise _nothing(arrays, "list with one entry for each cell")
    lengths = {int(np.size(array)) for array in vectors.values()}
    if len(lengths) > 1:
        raise InputError(f"its lists differ in length; choose one with {flag}: {listing(list(vectors), 24)}")
    return Frame(list(vectors), lengths.pop(), [TextColumn.of(_texts(array)) for array in vectors.values()])
