"""Delays that are given as a matrix, apart from the weights."""

from dataclasses import replace

import numpy as np
from scipy import sparse

from syncert.errors import InputError
from syncert.readers.cells import names
from syncert.readers.content import Matrix, Wiring
from syncert.readers.log import Log, count
from syncert.readers.options import Options
from syncert.readers.tables.matrices import cells_of
from syncert.readers.variables import holds_lengths, holds_timing
from syncert.types import Floats, Indices, Mask
from syncert.validation import listing


def with_delays(wiring: Wiring, matrix: Matrix, options: Options, log: Log, *, lengths: bool) -> Wiring:
    """Each synapse takes its entry of the matrix, over the speed if those are `lengths`.

    An entry where there is no synapse may hold anything, since tract lengths are often known for all pairs.
    """
    edges, present = wiring.synapses, wiring.synapses.weights != 0
    if edges.delays is not None:
        raise InputError("the network's file has delays of its own; keep one source of them")
    labels, row, column = cells_of(matrix, Options(layout="matrix"), log)
    # A matrix with no names has the cells "1" to "n", and the delays may name them so in any order.
    named = bool(matrix.row_names or matrix.column_names)
    if named and (wiring.named or set(labels) == set(wiring.labels)):
        place = _by_name(wiring, matrix, labels, log)
    else:
        place = _by_position(wiring, labels)
        if named:
            log.note("the network's matrix has no names, so the cells were matched by position")
            wiring = replace(wiring, delay_names=labels)
    entries = sparse.csr_array((matrix.values, (row, column)), shape=(len(labels), len(labels)))
    rows_send, rows_receive = (_at(X, place[edges.pre], place[edges.post]) for X in (entries, entries.T))
    if _is_half(wiring, matrix, row, column, options):
        log.note("mirrored the triangular matrix")
        upper = (row < column)[_is_filled(matrix)].any()
        delays = np.where((place[edges.pre] < place[edges.post]) == upper, rows_send, rows_receive)
    elif np.array_equal(rows_send[present], rows_receive[present], equal_nan=True):
        delays = rows_send
    else:
        rows = _rows(wiring, matrix, options, log)
        delays, other = (rows_send, rows_receive) if rows == "pre" else (rows_receive, rows_send)
        if (other[present] > 0).all() and (idle := present & (delays == 0)).any():
            log.warn(
                f"the delay is 0 on {_named(wiring, idle)}, but on no edge if the matrix is transposed; "
                "check that it runs the same way as the weights"
            )
    if (wrong := present & ~(np.isfinite(delays) & (delays >= 0))).any():
        raise InputError(
            f"the delay is {delays[wrong][0]:g} on {_named(wiring, wrong)}; give each a number, 0 or more"
        )
    if (idle := present & (delays == 0)).any():
        log.note(f"the entry is 0 or blank, so there is no delay, on {_named(wiring, idle)}")
    if np.array_equal(delays[present], abs(edges.weights[present])) and len(np.unique(delays[present])) > 2:
        log.warn("each entry equals its synapse's weight; check that this is the matrix of delays")
    if lengths and options.speed is not None:
        log.use("speed")
        log.note(f"they are the lengths divided by the speed {options.speed:g}")
        with np.errstate(over="ignore"):
            delays = delays / options.speed
    return replace(wiring, synapses=replace(edges, delays=np.where(present, delays, 0.0)))


def warn_of_unit(name: str, options: Options, log: Log) -> None:
    """`name` is that of the matrix's variable, sheet or file."""
    if holds_lengths(name) and options.speed is None:
        log.warn(f"{name!r} is named as lengths, but was read as delays; pass --speed, which may be 1")
    elif holds_timing(name) and not holds_lengths(name) and options.speed not in (None, 1):
        log.warn(f"{name!r} is named as delays, but was divided by --speed; leave that out, or rename it")


def _at(entries: sparse.csr_array, rows: Indices, columns: Indices) -> Floats:
    return np.asarray(entries[rows, columns], float) if len(rows) else np.zeros(0)


def _by_name(wiring: Wiring, matrix: Matrix, labels: list[str], log: Log) -> Indices:
    """Where each of the network's cells is in the matrix."""
    index = {name: k for k, name in enumerate(names.respelt(labels, wiring.labels, log))}
    place = np.array([index.get(name, -1) for name in wiring.labels])
    ends = np.union1d(wiring.synapses.pre, wiring.synapses.post)
    if missing := [wiring.labels[cell] for cell in ends[place[ends] < 0]]:
        raise InputError(f"it does not name {listing(missing)}; give each cell a row and a column")
    if matrix.shape != (len(labels), len(labels)):
        raise InputError("its rows and its columns name different cells; give each cell one of both")
    return place


def _by_position(wiring: Wiring, labels: list[str]) -> Indices:
    if wiring.layout is None or not wiring.layout.aligned:
        why = "is no matrix" if wiring.layout is None else "has other cells in its rows than in its columns"
        raise InputError(f"its cells have no names, and the network {why}; name its rows and columns")
    if len(labels) != len(wiring.labels):
        raise InputError(
            f"it has {count(len(labels), 'cell')}, but the network has {len(wiring.labels):,}; "
            "give two matrices of one size"
        )
    return np.arange(len(labels))


def _is_filled(matrix: Matrix) -> Mask:
    return np.asarray(np.isfinite(matrix.values) & (matrix.values != 0))


def _is_half(wiring: Wiring, matrix: Matrix, row: Indices, column: Indices, options: Options) -> bool:
    """Whether it is one triangle of a matrix whose entries run both ways."""
    both_ways = options.undirected or matrix.undirected or (wiring.layout and wiring.layout.mirrored)
    filled = _is_filled(matrix)
    return bool(both_ways and (row < column)[filled].any() != (row > column)[filled].any())


def _rows(wiring: Wiring, matrix: Matrix, options: Options, log: Log) -> str:
    """As its own corner says, or else as the network's rows are."""
    if matrix.rows and matrix.firm:
        rows, why = matrix.rows, f"as {matrix.authority} says"
    elif wiring.layout and wiring.layout.rows:
        rows, why = wiring.layout.rows, "as the network's are"
    elif options.rows:
        log.use("rows")
        rows, why = options.rows, "as asked"
    elif matrix.rows:
        rows, why = matrix.rows, f"as {matrix.authority} says"
    else:
        raise InputError(
            "it is not symmetric, and nothing says which way it runs; pass --rows pre if its rows are the "
            "sending cells, or --rows post if they are the receiving ones"
        )
    log.note(f"rows are {rows}synaptic, {why}")
    return rows


def _named(wiring: Wiring, chosen: Mask) -> str:
    """Such as "2 edges (A → B, B → C)"."""
    edges, labels = wiring.synapses, wiring.labels
    pairs = zip(edges.pre[chosen].tolist(), edges.post[chosen].tolist(), strict=True)
    return f"{count(chosen.sum(), 'edge')} ({listing([f'{labels[j]} → {labels[i]}' for j, i in pairs], 3)})"
