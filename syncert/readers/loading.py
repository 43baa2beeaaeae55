"""The steps from a source to a Network."""

import os
from collections.abc import Mapping
from dataclasses import replace
from pathlib import Path
from typing import Any

import numpy as np

from syncert.errors import InputError
from syncert.network import Network, Provenance
from syncert.readers.assembling import build
from syncert.readers.cells import names
from syncert.readers.cells.joining import join
from syncert.readers.cells.signing import sign
from syncert.readers.content import Content, Edges, Matrix, Wiring
from syncert.readers.formats import open_file, open_object
from syncert.readers.log import Log, naming
from syncert.readers.options import Options
from syncert.readers.recognition import cells_in, wiring_in
from syncert.readers.tables.edges import DELAYS_IGNORED
from syncert.readers.tables.matrices import matrix_of
from syncert.validation import brief, validate

_FILES = ("file", "cells", "gap_file")


def load(source: Any, **options: Any) -> Network:
    """Read a connectome from a path, a pandas DataFrame, a networkx graph, or a matrix A[post, pre].

    The options are the keys of a model file's [network] table, such as `cells`, `rows`, `inhibitory` and
    `species`. What was inferred, dropped, merged or assumed is in the result's `provenance`.
    """
    if source is None or options.keys() & {"file", "matrix"}:
        raise InputError("load takes one source, as its first argument: a path, a table, a graph or a matrix")
    given = {
        name: value
        for name, value in options.items()
        if value is not None or name not in Options.model_fields
    }
    return _load(validate(Options, {"file": source, **given}, "network"), Path())


def load_table(table: Mapping[str, Any], base: Path) -> Network:
    """Read a model file's [network] table. Its paths are relative to `base`."""
    options = validate(Options, table, "network")
    if (options.file is None) == (options.matrix is None):
        raise InputError('network needs one of file = "edges.csv" and matrix = [[…]], and not both')
    for name in _FILES:
        if table.get(name) is not None and not _is_path(table[name]):
            raise InputError(f"network.{name} is {brief(table[name])}, but should be the name of a file")
    return _load(options, base)


def referenced_files(table: Mapping[str, Any], base: Path) -> list[Path]:
    """The files that `load_table` would read."""
    return [_path(table[name], base) for name in _FILES if _is_path(table.get(name))]


def _is_path(source: object) -> bool:
    return isinstance(source, str | os.PathLike)


def _path(source: Any, base: Path) -> Path:
    return base / Path(source)


def _title(source: Any, base: Path) -> str:
    return str(_path(source, base)) if _is_path(source) else f"the {type(source).__name__}"


def _open(source: Any, base: Path, log: Log) -> Content:
    return open_file(_path(source, base), log) if _is_path(source) else open_object(source)


def _load(options: Options, base: Path) -> Network:
    options.refuse_conflicts()
    log = Log()
    title = "network.matrix" if options.file is None else _title(options.file, base)
    with naming(title):
        wiring = _wiring(options, base, log)
        wiring = _with_gaps(wiring, options, base, log)
        names.warn_of_doubtful(wiring.labels, log)
        wiring = _with_cells(wiring, options, base, log)
        signed = sign(wiring, options, log)
        network = build(wiring, signed, options, log)
    source = title if _is_path(options.file) else None
    log.notes += [
        f"the SHA-256 of {Path(file).name} is {digest}"
        for file, digest in log.files.items()
        if file != source
    ]
    origin = Provenance(
        source, log.files.get(title), tuple(log.notes), tuple(log.warnings), signed.unsigned, tuple(log.files)
    )
    return replace(network, provenance=origin).with_scale(options.scale)


def _wiring(options: Options, base: Path, log: Log) -> Wiring:
    content = _inline(options.matrix) if options.file is None else _open(options.file, base, log)
    wiring = wiring_in(content, options, "--table", log)
    if options.labels is None:
        return wiring
    if wiring.named:
        raise InputError("its cells have names already; leave out network.labels")
    if len(options.labels) != len(wiring.labels):
        raise InputError(
            f"it has {len(wiring.labels)} cells but {len(options.labels)} labels; give one for each"
        )
    names.refuse_repeats(options.labels, "labels")
    return replace(wiring, labels=list(options.labels), named=True)


def _inline(rows: Any) -> Matrix:
    if isinstance(rows, list | tuple):
        for number, row in enumerate(rows, 1):
            if not isinstance(row, list | tuple | np.ndarray) or len(row) != len(rows):
                raise InputError(
                    f"row {number} is {brief(row)}, but the matrix should be square: "
                    f"give {len(rows)} numbers in each of its {len(rows)} rows"
                )
            for column, value in enumerate(row, 1):
                if isinstance(value, bool | str):
                    raise InputError(
                        f"row {number}, column {column} is {brief(value)}, but should be a number"
                    )
    return matrix_of(rows)


def _with_gaps(wiring: Wiring, options: Options, base: Path, log: Log) -> Wiring:
    """Add the gap junctions that are given apart from the synapses."""
    source = options.file if options.gap_file is None else options.gap_file
    if options.gap_matrix is None and options.gap_file is None and options.gap_table is None:
        return wiring
    if len(wiring.gaps.weights) or (
        options.gap_matrix is not None and (options.gap_file or options.gap_table)
    ):
        raise InputError("gap junctions are given twice; keep one source of them")
    own = Log()
    with naming("network.gap_matrix" if options.gap_matrix is not None else _title(source, base)):
        content = _inline(options.gap_matrix) if options.gap_matrix is not None else _open(source, base, own)
        plain = Options(table=options.gap_table, decimal=options.decimal, directed=True, ignore_delays=True)
        other = wiring_in(content, plain, "--gap-table", own, any_way_round=True)
        if not other.named:
            if not wiring.from_matrix or len(other.labels) != len(wiring.labels):
                raise InputError(
                    f"it has {len(other.labels)} unnamed cells, which cannot be matched with the network's "
                    f"{len(wiring.labels)}; name them, or give two matrices of one size"
                )
            other = replace(other, labels=wiring.labels)
        if other.synapses.weights.min(initial=0) < 0:
            raise InputError("a gap junction is negative; give 0 or more")
    if DELAYS_IGNORED in own.notes and not options.ignore_delays:
        own.notes.remove(DELAYS_IGNORED)
        own.warn("left out their column of delays, since a gap junction acts at once")
    matched = names.respellings(other.labels, wiring.labels)
    names.note_respellings(matched, own)
    other = replace(other, labels=[matched.get(label, label) for label in other.labels])
    labels = list(dict.fromkeys(wiring.labels + other.labels))
    if len(labels) > len(wiring.labels):
        own.note(f"they add {len(labels) - len(wiring.labels):,} cells")
    log.adopt(own, "gap junctions: ")
    other = other.reordered(labels)
    gaps = other.gaps if len(other.gaps.weights) else other.synapses
    if options.gap_matrix is not None:
        _refuse_lopsided(gaps)
    return replace(wiring.reordered(labels), gaps=gaps)


def _refuse_lopsided(gaps: Edges) -> None:
    entries = set(zip(gaps.pre.tolist(), gaps.post.tolist(), gaps.weights.tolist(), strict=True))
    if entries != {(j, i, weight) for i, j, weight in entries}:
        with naming("network.gap_matrix"):
            raise InputError("it is not symmetric; give each gap junction the same weight both ways")


def _with_cells(wiring: Wiring, options: Options, base: Path, log: Log) -> Wiring:
    if options.cells is None and options.cells_table is None:
        return wiring
    source = options.file if options.cells is None else options.cells
    if source is None:
        raise InputError("--cells-table needs a file; pass --cells")
    own = Log()
    with naming(_title(source, base)):
        frame = cells_in(_open(source, base, own), wiring.labels, options, own)
        wiring = join(wiring, frame, options, own)
    log.adopt(own, "cell table: ")
    return wiring
