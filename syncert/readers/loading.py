"""The steps from a source to a Network."""

import os
from collections.abc import Iterable, Mapping, Sequence
from dataclasses import replace
from pathlib import Path
from typing import Any, Literal, Never

import numpy as np

from syncert.errors import InputError
from syncert.network import Network, Provenance
from syncert.network.ablation import without
from syncert.readers.assembling import build
from syncert.readers.cells import names
from syncert.readers.cells.joining import join
from syncert.readers.cells.signing import Signer
from syncert.readers.content import Content, Matrix, Parts, Wiring
from syncert.readers.delay_matrix import warn_of_unit, with_delays
from syncert.readers.discovery import parts_of
from syncert.readers.formats import open_file, open_object
from syncert.readers.idle_options import report_idle_options
from syncert.readers.log import Log, count, naming
from syncert.readers.options import Connection, Normalisation, Options, SignPolicy, Species
from syncert.readers.recognition import cells_in, matrix_in, offer_sheets_of_signs, wiring_in
from syncert.readers.shape import warn_of_shape
from syncert.readers.tables.edges import DELAYS_IGNORED
from syncert.readers.tables.matrices import matrix_of
from syncert.readers.variables import holds_lengths
from syncert.validation import brief, validate

_FILES = ("file", "cells", "gap_file", "delay_file")


def load(
    source: Any,
    *,
    labels: Iterable[Any] | None = None,
    rows: Literal["pre", "post"] | None = None,
    table: str | None = None,
    layout: Literal["edges", "matrix"] | None = None,
    header_row: int | None = None,
    decimal: Literal[".", ","] | None = None,
    pre_column: str | int | None = None,
    post_column: str | int | None = None,
    weight_column: str | int | None = None,
    sign_column: str | int | None = None,
    type_column: str | int | None = None,
    delay_column: str | int | None = None,
    where: str | Sequence[str] = (),
    directed: bool = False,
    undirected: bool = False,
    repeats: Literal["sum", "mean"] = "sum",
    delay_file: Any = None,
    delay_table: str | None = None,
    delay_matrix: Any = None,
    speed: float | None = None,
    ignore_delays: bool = False,
    gap_file: Any = None,
    gap_table: str | None = None,
    gap_matrix: Any = None,
    cells: Any = None,
    cells_table: str | None = None,
    cells_name_column: str | int | None = None,
    cells_sign_column: str | int | None = None,
    keep_unconnected: bool = False,
    inhibitory: Iterable[Any] | None = None,
    species: Species | None = None,
    sign: Mapping[str, str | int] | None = None,
    unknown_sign: SignPolicy = "error",
    all_excitatory: bool = False,
    subset: Iterable[Any] | None = None,
    drop_self_loops: bool = False,
    min_weight: float | None = None,
    largest_component: Connection | None = None,
    normalise: Normalisation | None = None,
    ablate: Iterable[Any] | None = None,
    scale: float = 1.0,
    strict: bool = False,
    **misspelt: Never,
) -> Network:
    """Read a connectome. What was inferred, dropped, merged or assumed is in the result's `provenance`.

    >>> network = load([[0, 2], [3, 0]], labels=["A", "B"], inhibitory=["B"])
    >>> network.A.toarray().tolist()
    [[0.0, -2.0], [3.0, 0.0]]

    Each keyword is also a flag, or a key of a model file's [network] table. None leaves it at its default,
    and any other keyword raises InputError. A column is given by its name, letter or number, or as "none".

    Args:
        source: A path, a pandas DataFrame, an Arrow table, a networkx graph, or a matrix A[post, pre].
        labels: Names for the cells of a matrix that has none.
        rows: Whether the rows of a matrix send ("pre") or receive ("post").
        table: The sheet, variable or archive member that holds the network.
        layout: Whether a table is an edge list or a matrix.
        header_row: The row that holds the column names, from 1; 0 for none.
        decimal: The decimal mark.
        pre_column, post_column: The columns of the sending and of the receiving cells.
        weight_column: The column of weights. With "none", each row counts as one synapse.
        sign_column: The column of each edge's sign or transmitter.
        type_column: The column that tells chemical synapses from gap junctions.
        delay_column: The column of delays, in the unit of τ.
        where: Conditions that a row must pass, such as "roi=EB,PB" or "weight>=5".
        directed: Read every edge as source → target only, even in a graph that is declared undirected.
        undirected: Read each edge as running both ways.
        repeats: How repeated pairs are merged.
        delay_file, delay_table: The file, and the sheet or variable, that holds a matrix of delays.
        delay_matrix: The delays, as a matrix. Either way it runs as the network's matrix does.
        speed: The conduction speed, which turns lengths into delays.
        ignore_delays: Leave out the file's delays.
        gap_file, gap_table: The file, and the sheet or variable, that holds the gap junctions.
        gap_matrix: The gap junctions, as a symmetric matrix.
        cells, cells_table: The file or DataFrame, and the sheet or variable, with a row for each cell.
        cells_name_column, cells_sign_column: Its columns of names, and of signs or transmitters.
        keep_unconnected: Keep the cells that only the cell table names.
        inhibitory: The inhibitory cells: names, ranges ("DD1-6"), patterns ("VD*") or conditions ("type=PV").
            A "!" before any of them takes cells away.
        species: Decides the sign of glutamate.
        sign: The sign of each transmitter or class, such as {"DA": "+", "Glu": "either"}.
        unknown_sign: What to do with cells that have no known sign. With "either", a proof covers both.
        all_excitatory: Accept, with no warning, that nothing gives a sign.
        subset: Keep only these cells, given as for `inhibitory`.
        drop_self_loops: Drop edges from a cell onto itself.
        min_weight: Drop edges of smaller magnitude, after merging.
        largest_component: Keep the largest part that is connected weakly, strongly or by gap junctions.
        normalise: Divide by each cell's total input, or by the spectral radius of abs(A).
        ablate: Remove these cells, given as for `inhibitory`, after all of the above.
        scale: Multiply all weights, exactly.
        strict: Raise InputError in place of any warning about how the source was read.
    """
    given = {name: v for name, v in locals().items() if name in Options.model_fields and v is not None}
    if source is None or misspelt.keys() & {"file", "matrix"}:
        raise InputError("load takes one source, as its first argument: a path, a table, a graph or a matrix")
    return _load(validate(Options, {"file": source, **given, **misspelt}, "network"), Path())


def load_table(table: Mapping[str, Any], base: Path, *, gaps_suffice: bool = False) -> Network:
    """Read a model file's [network] table. Its paths are relative to `base`.

    `gaps_suffice` says that the model couples cells through gap junctions, and so needs no synapses.
    """
    options = validate(Options, table, "network")
    if (options.file is None) == (options.matrix is None):
        raise InputError('network needs one of file = "edges.csv" and matrix = [[…]], and not both')
    for name in _FILES:
        if table.get(name) is not None and not _is_path(table[name]):
            raise InputError(f"network.{name} is {brief(table[name])}, but should be the name of a file")
    return _load(options, base, gaps_suffice=gaps_suffice)


def referenced_files(table: Mapping[str, Any], base: Path) -> list[Path]:
    """The files that `load_table` would read."""
    named = [base / table[name] for name in _FILES if _is_path(table.get(name))]
    return named + [part for path in named for part in parts_of(path)]


def _is_path(source: object) -> bool:
    return isinstance(source, str | os.PathLike)


def _title(source: Any, base: Path) -> str:
    return str(base / source) if _is_path(source) else f"the {type(source).__name__}"


def _open(source: Any, base: Path, log: Log) -> Content:
    return open_file(base / source, log) if _is_path(source) else open_object(source)


def _load(options: Options, base: Path, *, gaps_suffice: bool = False) -> Network:
    if options.directed and options.undirected:
        raise InputError("--directed and --undirected contradict each other; give one")
    log = Log()
    title = "network.matrix" if options.file is None else _title(options.file, base)
    with naming(title):
        wiring = _wiring(options, base, log)
        wiring = _with_delays(wiring, options, base, log)
        wiring = _with_gaps(wiring, options, base, log)
        names.warn_of_doubtful(wiring.labels, log)
        wiring = _with_cells(wiring, options, base, log)
        signed = Signer(wiring, options, log).signed()
        network = build(wiring, signed, options, log)
        if options.matrix is None:  # A matrix that is written out in a model file was not read.
            warn_of_shape(wiring, network, options, log, gaps_suffice=gaps_suffice)
        report_idle_options(options, log)
        if options.strict and log.warnings:
            raise InputError(f"--strict allows no warning, but: {'. Also: '.join(log.warnings)}")
    source = title if _is_path(options.file) else None
    for file in (file for file in log.files if file != source):
        log.note(f"the SHA-256 of {Path(file).name} is {log.files[file]}")
    origin = Provenance(
        source, log.files.get(title), tuple(log.notes), tuple(log.warnings), signed.unsigned, tuple(log.files)
    )
    numbered = not wiring.named and set(wiring.labels) == {str(k + 1) for k in range(len(wiring.labels))}
    origin = replace(
        origin,
        unclear=tuple(log.unclear.items()),
        numbered=len(wiring.labels) * numbered,
        by_position=tuple(wiring.labels) * wiring.by_position,
    )
    network = replace(network, provenance=origin)
    if options.ablate:
        with naming(title):
            network = without(network, options.ablate, strict=options.strict)[0]
    return network.with_scale(options.scale)


def _wiring(options: Options, base: Path, log: Log) -> Wiring:
    content = _inline(options.matrix) if options.file is None else _open(options.file, base, log)
    wiring = wiring_in(content, options, log)
    if isinstance(content, Parts) and not wiring.synapses.signs and not (wiring.synapses.weights < 0).any():
        offer_sheets_of_signs(content, options, log)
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


def _with_delays(wiring: Wiring, options: Options, base: Path, log: Log) -> Wiring:
    """Add a matrix of delays, which is named by an option or lies beside the weights."""
    beside, own = wiring.layout and wiring.layout.beside, Log()
    if options.gives_delays and options.ignore_delays:
        log.use("ignore_delays")
        own.note("left out the matrix, as asked")
    elif beside:
        name, matrix = beside
        own.note(f"read the variable {name!r}")
        with naming(f"{_title(options.file, base)}: the variable {name!r}"):
            wiring = with_delays(wiring, matrix, options, own, lengths=holds_lengths(name))
    elif options.delay_matrix is not None:
        if options.delay_file is not None or options.delay_table is not None:
            raise InputError("delays are given twice; keep one source of them")
        with naming("network.delay_matrix"):
            given = options.delay_matrix
            content = _inline(given) if isinstance(given, list | tuple) else open_object(given)
            matrix = matrix_in(content, options, own, header_row=None)
            wiring = with_delays(wiring, matrix, options, own, lengths=True)
    elif options.gives_delays:
        source = options.file if options.delay_file is None else options.delay_file
        if source is None:
            raise InputError("--delay-table needs a file; pass --delay-file")
        with naming(f"{_title(source, base)}, for the delays"):
            matrix = matrix_in(_open(source, base, own), options, own, header_row=options.header_row)
            title = matrix.variable or options.delay_table or (str(source) if _is_path(source) else "")
            warn_of_unit(title if matrix.variable else Path(title).name.partition(".")[0], options, own)
            wiring = with_delays(wiring, matrix, options, own, lengths=True)
    log.adopt(own, "delays: ")
    log.use(*own.used & {"decimal", "rows", "speed"})
    return wiring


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
        other = wiring_in(content, plain, own, gaps=True)
        if not other.named:
            if not wiring.from_matrix or len(other.labels) != len(wiring.labels):
                raise InputError(
                    f"it has {len(other.labels)} unnamed cells, which cannot be matched with the network's "
                    f"{len(wiring.labels)}; name them, or give two matrices of one size"
                )
            other = replace(other, labels=wiring.labels)
        if other.synapses.weights.min(initial=0) < 0:
            raise InputError("a gap junction is negative; give 0 or more")
        if options.gap_matrix is not None and not other.synapses.is_symmetric(len(other.labels)):
            raise InputError("it is not symmetric; give each gap junction the same weight both ways")
    if DELAYS_IGNORED in own.notes and not options.ignore_delays:
        own.notes.remove(DELAYS_IGNORED)
        own.warn("left out their column of delays, since a gap junction acts at once")
    other = replace(other, labels=names.respelt(other.labels, wiring.labels, own))
    labels = list(dict.fromkeys(wiring.labels + other.labels))
    if len(labels) > len(wiring.labels):
        own.note(f"they add {len(labels) - len(wiring.labels):,} cells")
    if len(other.gaps.weights) and len(other.synapses.weights):
        own.note(f"left out the {count(len(other.synapses.weights), 'chemical synapse')} beside them")
    log.adopt(own, "gap junctions: ")
    log.use(*own.used & {"decimal"})
    other = other.reordered(labels)
    gaps = other.gaps if len(other.gaps.weights) else other.synapses
    return replace(wiring.reordered(labels), gaps=gaps)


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
    log.use(*own.used)
    return wiring
