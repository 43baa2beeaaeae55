"""The matrix, or the cell table, among the variables of a MATLAB or numpy file."""

import re
from dataclasses import replace
from itertools import islice
from typing import Any

import numpy as np
from scipy import sparse

from syncert.errors import InputError
from syncert.readers.content import Arrays, Matrix
from syncert.readers.log import Log, count
from syncert.readers.options import Options
from syncert.readers.tables.frame import Frame, TextColumn, as_text
from syncert.readers.tables.headers import has_role, key, names_both_ends
from syncert.readers.tables.matrices import matrix_of
from syncert.validation import listing, suggest

_NAMES = re.compile(r".*(names?|labels?)|(cell|neuron|root|body|node)?ids?|neurons|regions|areas|nodes")
_AUXILIARY = re.compile("ind(ex|ices|icies|ptr)|idx|range|coord|position|xyz|cent(re|er)s|orientation")
_SIGNS = re.compile("^sign(s|ed.*)?$|^n?inh|inh$|inhib|^n?exc(?!lu|ep)|excit|gaba")
_GAPS = re.compile("^gaps?|gapj|gap$|^gj|^elec(?!trode)|electrical")
_DELAYS = re.compile("delay|latenc|tractlength")
_ELEMENT = re.compile(r"[({][0-9]+[)}]")
_FACTORS = re.compile("(weight)?(scale|gain|factor)|weights?")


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
    found = [f"{name!r} is {_size(array)}" for name, array in arrays.variables.items()]
    found += [f"{name!r} {why}" for name, why in arrays.refused.items()]
    shapes = [a.shape for n, a in arrays.variables.items() if not _AUXILIARY.search(key(n))]
    mend = "; save one layer of a stack by itself" * any(len(shape) > 2 for shape in shapes)
    if "matrix" in what and any(shape[1:] in ((2,), (3,)) and shape[0] > 1 for shape in shapes):
        mend += "; for an array with a row for each edge, pass --layout edges"
    return InputError(f"it holds no {what}: {listing(found, 12) or 'it has no variables'}{mend}")


def _size(array: Any) -> str:
    return " × ".join(map(str, array.shape)) or "one value"


def _last_key(name: str) -> str:
    """Of the field, in a name such as s.W."""
    return key(name.rpartition(".")[2])


def network_among(
    arrays: Arrays, chosen: str | None, flag: str, options: Options, log: Log
) -> Matrix | Frame:
    as_edges = options.layout == "edges"
    if chosen is None:
        candidates = _candidates(arrays, as_edges)
        # Delays are taken for the network only for want of anything else, and the other way round.
        wanted = flag == "--delay-table"
        timed = {name for name in candidates if name == options.delay_table or holds_timing(name)}
        candidates = [name for name in candidates if (name in timed) == wanted] or candidates
        if not candidates or (_lists_edges(arrays) and not _are_square(arrays, candidates)):
            if not _lists_edges(arrays):
                raise _nothing(arrays, "array of edges" if as_edges else "square matrix of numbers")
            frame = vectors_among(arrays, None, flag)
            columns = {
                name for name in arrays.variables if {name, name.rpartition(".")[2]} & set(frame.names)
            }
            _report_unused(arrays, columns, options, log)
            return frame
        if len(candidates) > 1:
            sizes = [f"{name} ({_size(arrays.variables[name])})" for name in candidates]
            raise InputError(f"it holds several matrices; choose one with {flag}: {listing(sizes, 24)}")
        chosen = candidates[0]
    array, used = _named(arrays, chosen, flag), {chosen}
    if len(arrays.variables) + len(arrays.refused) > 1:
        log.note(f"read the variable {chosen!r}")
    if chosen in arrays.notes:
        log.note(arrays.notes[chosen])
    content = _edge_list(arrays, array, used, log) if as_edges else _matrix(arrays, chosen, used, log)
    # For gap junctions or delays the file is read again, and its other variables are the network's.
    if flag == "--table":
        if isinstance(content, Matrix) and not (options.gives_delays or options.ignore_delays):
            content = _with_delays_beside(content, arrays, chosen, used, options)
        _report_unused(arrays, used, options, log, asked=options.table is not None)
    return content


def holds_timing(name: str) -> bool:
    """Whether the name is one of delays or of lengths."""
    return has_role([_last_key(name).removesuffix("s")], "delay", "length")


def holds_lengths(name: str) -> bool:
    return has_role([_last_key(name).removesuffix("s")], "length")


def _with_delays_beside(
    matrix: Matrix, arrays: Arrays, chosen: str, used: set[str], options: Options
) -> Matrix:
    """With the matrix of its size that is named as delays or, given a speed, as lengths."""
    near = _near(arrays, chosen)
    found = [
        name for name, a in near.items() if _is_matrix(a) and a.shape == matrix.shape and holds_timing(name)
    ]
    lengths = [name for name in found if holds_lengths(name)]
    found = (options.speed and lengths) or [name for name in found if name not in lengths]
    if len(found) > 1:
        raise InputError(f"{listing(found)} could each hold the delays; choose one with --delay-table")
    used.update(found)
    return replace(matrix, beside=(found[0], matrix_of(near[found[0]]))) if found else matrix


def _near(arrays: Arrays, chosen: str) -> dict[str, Any]:
    """The other variables. Each element of a struct array or a cell array has its own."""
    owner = chosen.rpartition(".")[0]
    near = {name: a for name, a in arrays.variables.items() if name != chosen}
    return {name: a for name, a in near.items() if not _ELEMENT.search(name) or name.startswith(f"{owner}.")}


def _lists_edges(arrays: Arrays) -> bool:
    return names_both_ends([_last_key(name) for name, a in arrays.variables.items() if _is_vector(a)])


def _are_square(arrays: Arrays, names: list[str]) -> bool:
    return all(arrays.variables[name].shape[0] == arrays.variables[name].shape[1] > 1 for name in names)


def _candidates(arrays: Arrays, as_edges: bool) -> list[str]:
    """The variables that could be the network. Indices and coordinates never are."""
    shapes = {name: a.shape for name, a in arrays.variables.items() if _is_matrix(a)}
    shapes = {name: shape for name, shape in shapes.items() if not _is_auxiliary(name, arrays, as_edges)}
    if as_edges:
        fitting = [name for name, shape in shapes.items() if shape[1] in (2, 3)]
        return fitting or list(shapes) * (len(shapes) == 1)
    if square := [name for name, (height, width) in shapes.items() if height == width > 1]:
        return square
    # One variable alone is explained by the error for its shape.
    return list(shapes) if len(arrays.variables) == 1 and not arrays.refused else []


def _is_auxiliary(name: str, arrays: Arrays, as_edges: bool) -> bool:
    array, words = arrays.variables[name], key(name.replace(".", "_"))
    if sparse.issparse(array) or (as_edges and _last_key(name) == "edgeindex" and array.shape[0] > 2):
        return False
    return min(array.shape) <= 3 and bool(_AUXILIARY.search(words))


def _matrix(arrays: Arrays, chosen: str, used: set[str], log: Log) -> Matrix:
    """With the names that go with it, whose variables are added to `used`."""
    matrix = replace(matrix_of(arrays.variables[chosen]), variable=chosen)
    near = _near(arrays, chosen)
    fitting = [name for name, a in near.items() if _is_vector(a) and a.size == matrix.shape[0]]
    naming = [name for name in fitting if _NAMES.fullmatch(key(name)) or _NAMES.fullmatch(_last_key(name))]
    naming = [name for name in naming if len(set(_texts(near[name]))) == matrix.shape[0]]
    lists = {tuple(_texts(near[name])) for name in naming}
    if len(set(map(frozenset, lists))) < len(lists):
        raise InputError(
            f"{listing(naming)} name the same cells in different orders; "
            "put the matrix's rows and columns in one order, and keep one list of names"
        )
    if len(lists) > 1:
        log.warn(f"{listing(naming)} differ, so the cells are numbered, alike along the rows and the columns")
    elif lists:
        log.note(f"cells are named by the variable {naming[0]!r}")
        matrix = replace(matrix, row_names=_texts(near[naming[0]]))
    used.update(naming)
    return matrix


def _edge_list(arrays: Arrays, array: Any, used: set[str], log: Log) -> Frame:
    """With the weights and delays that lie beside it, which are added to `used`."""
    if sparse.issparse(array) or array.ndim != 2 or array.shape[1] not in (2, 3):
        raise InputError(
            "an array of edges should have 2 or 3 columns: pre, post and weight; or omit --layout"
        )
    columns = dict(zip(("pre", "post", "weight"), array.T, strict=False))
    log.note(f"the array's columns were taken as {', '.join(columns)}")
    for name, other in arrays.variables.items():
        if _is_vector(other) and other.size == len(array) and has_role([_last_key(name)], "weight", "delay"):
            columns[f"{name} (variable)" if name in columns else name.rpartition(".")[2]] = other
            used.add(name)
    return Frame(list(columns), len(array), [TextColumn.of(_texts(column)) for column in columns.values()])


def _report_unused(
    arrays: Arrays, used: set[str], options: Options, log: Log, *, asked: bool = False
) -> None:
    """`asked` says that the user chose the network, and so passed over any other."""
    used = used | {name for name in (options.gap_table, options.cells_table, options.delay_table) if name}
    unused = [name for name in arrays.variables if name not in used]
    timed = options.gives_delays or any(map(holds_timing, used))
    signs_given = options.cells_table or options.cells is not None or options.inhibitory is not None
    for name in unused:
        array, word = arrays.variables[name], _last_key(name)
        lists_classes = array.size > 1 and has_role([word.removesuffix("s")], "cell sign", "cell class")
        if _SIGNS.search(word) or lists_classes:
            if _is_vector(array) and not signs_given:
                log.warn(
                    f"the variable {name!r} is used only if it is named: --cells-table {name}, "
                    "which needs an entry for each cell"
                )
            elif array.ndim == 2 and not _is_vector(array):
                log.warn(f"the variable {name!r} was not used; if it holds signs or weights, save one matrix")
        elif _GAPS.search(word) and options.gap_table is None and options.gap_file is None:
            log.warn(
                f"the variable {name!r} was not used; if it holds gap junctions, pass --gap-table {name}"
            )
        elif _DELAYS.search(word) or (holds_lengths(name) and array.ndim == 2 and not _is_vector(array)):
            log.use("ignore_delays")
            if not (options.ignore_delays or timed):
                mend = (
                    "lengths, pass --speed" if holds_lengths(name) else f"delays, pass --delay-table {name}"
                )
                log.warn(f"the variable {name!r} was not used; if it holds {mend}, or else --ignore-delays")
        elif not asked and (array.ndim > 2 or (_FACTORS.fullmatch(word) and array.dtype.kind in "iuf")):
            log.warn(
                f"the variable {name!r} ({_size(array)}) was not used, and may hold or scale the weights; "
                "confirm the network with --table"
            )
    if unused:
        log.note(f"did not use {count(len(unused), 'variable')}: {listing(unused, 24)}")
    for name, why in islice(arrays.refused.items(), 24):
        may_matter = any(pattern.search(_last_key(name)) for pattern in (_SIGNS, _GAPS, _DELAYS))
        (log.warn if may_matter and not asked else log.note)(f"the variable {name!r} was not used: it {why}")
    if len(arrays.refused) > 24:
        log.note(f"{len(arrays.refused) - 24:,} more variables could not be read")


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
    # The fields of one struct are columns under their own names.
    fields = [name.rpartition(".")[2] for name in vectors]
    names = fields if len(set(fields)) == len(fields) else list(vectors)
    return Frame(names, lengths.pop(), [TextColumn.of(_texts(array)) for array in vectors.values()])
