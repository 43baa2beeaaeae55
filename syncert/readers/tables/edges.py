"""Edge lists and synapse lists."""

import re
from dataclasses import replace
from functools import partial

import numpy as np

from syncert.errors import InputError
from syncert.network.decimals import exact, nearest
from syncert.network.spelling import unpadded
from syncert.readers import limits
from syncert.readers.cells import names
from syncert.readers.cells.sign_columns import find_sign_column
from syncert.readers.content import Edges, Wiring
from syncert.readers.log import Log, count
from syncert.readers.options import Options
from syncert.readers.tables import edge_kinds
from syncert.readers.tables.cell_columns import CellColumns, cell_columns
from syncert.readers.tables.edge_totals import warn_of_summary_names
from syncert.readers.tables.frame import Frame, TextColumn
from syncert.readers.tables.rows import Rows
from syncert.readers.tables.unused_columns import note_unused, warn_of_unused
from syncert.types import Floats, Indices, Mask
from syncert.validation import listing

DELAYS_IGNORED = "left out the file's delays, as asked"
_NONZERO = re.compile(r"^[^eE]*[1-9]")


def read_edges(
    frame: Frame, options: Options, log: Log, direction: int | None = None, *, describes_cells: bool = False
) -> Wiring:
    """`direction` is a graph's column of "directed" and "undirected"; such a table has no clutter.

    With `describes_cells`, pairs of columns such as type_pre and type_post become the cell table.
    """
    rows = Rows(frame, options, log)
    columns = rows.columns
    as_text = [columns.pre, columns.post, columns.type, *frame.with_role("edge sign")]
    frame.prefetch([k for k in as_text if k is not None])
    log.use("weight_column", "type_column", "where")
    if direction is None:
        log.use("pre_column", "post_column")
        rows.drop_clutter()
    for condition in options.where:
        rows.keep_where(condition)
    edge_kinds.drop_invalid_synapses(rows)
    wormatlas = edge_kinds.drop_wormatlas_repeats(rows)
    if not len(rows) and direction is None:
        raise InputError("it has a header but no edges; add a row for each edge")

    rows.share_decimal_mark()
    labels, pre, post = _cells(rows, worm=wormatlas, declared=direction is not None)
    flag = edge_kinds.gap_flag(rows)
    electrical = edge_kinds.electrical_rows(rows, flag)
    edges = Edges(pre, post, _weights(rows, pre, post), _delays(rows, electrical))
    gaps = _gaps(rows, edges, electrical)
    chemical = rows.text if not electrical.any() else lambda k: rows.text(k).take(~electrical)
    signs = find_sign_column(frame, chemical, "edge", options, {columns.pre, columns.post})
    cells = cell_columns(rows, len(labels), pre, post) if describes_cells else CellColumns({}, set())
    unused = note_unused(rows, signs.title if signs else None, {direction, flag, *cells.used})
    edge_kinds.warn_of_unused_kinds(rows, unused, flag, electrical)
    warn_of_unused(rows, unused, edges)
    edges = replace(edges.take(~electrical) if electrical.any() else edges, signs=signs)
    direction = columns.type if direction is None else direction
    if direction is not None or options.undirected:
        edges = edge_kinds.both_ways(edges, None if direction is None else chemical(direction), options, log)
    return _in_stated_order(Wiring(labels, edges, gaps, annotations=cells.annotations), rows, pre, post)


def _cells(rows: Rows, *, worm: bool, declared: bool) -> tuple[list[str], Indices, Indices]:
    """Cells that a graph has `declared` are distinct, however alike their names."""
    columns = rows.columns
    ends = [_names(rows, column) for column in (columns.pre, columns.post)]
    if worm:
        usual = {name: unpadded(name).upper() for end in ends for name in end.values}
        names.note_respellings({old: new for old, new in sorted(usual.items()) if old != new}, rows.log)
        ends = [end.renamed(usual) for end in ends]
    if not declared:
        ends = _merged_spellings(ends, rows.options.decimal, rows.log)
        warn_of_summary_names(ends, rows.place, rows.log)
    distinct = dict.fromkeys(ends[0].values + ends[1].values)
    limits.check_cells(len(distinct))
    labels = names.natural_order(distinct)
    pre, post = (end.positions_in(labels) for end in ends)
    titles = [rows.frame.titles[column] for column in (columns.pre, columns.post)]
    rows.log.note(f"read {count(len(rows), 'row')} as edges from {titles[0]!r} onto {titles[1]!r}")
    numbered = [all(map(str.isdigit, end.values)) for end in ends]
    if numbered[0] != numbered[1] and len(labels) == sum(len(end.values) for end in ends):
        rows.log.warn(
            f"{titles[0]!r} and {titles[1]!r} share no cell, and only one holds numbers; "
            "if they name cells in two ways, choose others with --pre-column and --post-column"
        )
    return labels, pre, post


def _names(rows: Rows, column: int) -> TextColumn:
    texts, header = rows.text(column), rows.frame.names[column]
    found = names.read(texts.values, lambda k: rows.place(int(np.argmax(texts.codes == k)), column), header)
    return TextColumn(texts.codes, found)


def _merged_spellings(ends: list[TextColumn], decimal: str | None, log: Log) -> list[TextColumn]:
    digits = "".join(ends[0].values + ends[1].values)
    if digits.isascii() and digits.isdigit():
        return ends
    for difference, plain_forms in (
        ("full-width or invisible characters", names.retyped_names),
        ("separators", partial(names.grouped_ids, decimal=decimal)),
    ):
        distinct = dict.fromkeys(ends[0].values + ends[1].values)
        if plain := plain_forms(distinct):
            shown = [old for old in plain if plain[old] in distinct] or plain
            merged = listing([f"{old!r} as {plain[old]!r}" for old in shown], 3)
            log.warn(f"names that differ only in {difference} are one cell: {merged}; spell each one way")
            ends = [end.renamed(plain) for end in ends]
    return ends


def _weights(rows: Rows, pre: Indices, post: Indices) -> Floats:
    columns, titles = rows.columns, rows.frame.titles
    if columns.weight is None:
        if columns.gap_weight is not None:
            return np.zeros(len(rows))
        rows.log.note("there are no weights, so each row counts as one synapse")
        return np.ones(len(rows))
    may_be_blank = pre == post if rows.options.drop_self_loops else None
    if columns.gap_weight is not None:
        may_be_blank = np.isfinite(rows.numbers(columns.gap_weight)) | (
            may_be_blank is not None and may_be_blank
        )
    weights = rows.finite(columns.weight, "weight", may_be_blank)
    if columns.count is None:
        rows.log.note(f"weights are from {titles[columns.weight]!r}")
        return weights
    rows.log.note(f"weights are {titles[columns.weight]!r} times {titles[columns.count]!r}")
    counts = rows.finite(columns.count, "number of synapses")
    rows.refuse_negative(columns.count, counts, "number of synapses")
    return _products(weights, counts)


def _products(a: Floats, b: Floats) -> Floats:
    """Exact products, rounded once, so that 3 synapses of 0.1 weigh what three rows of 0.1 do."""
    pairs, codes = np.unique(a + 1j * b, return_inverse=True)
    return np.array([nearest(exact(pair.real) * exact(pair.imag)) for pair in pairs.tolist()])[codes]


def _delays(rows: Rows, electrical: Mask) -> Floats | None:
    if (column := rows.columns.timing) is None:
        ignored = rows.frame.with_role("delay") if rows.options.ignore_delays else []
        if any(_any_nonzero(rows.frame, k) for k in ignored):
            rows.log.use("ignore_delays")
            rows.log.note(DELAYS_IGNORED)
        rows.log.use("delay_column", when=rows.options.delay_column == "none")
        return None
    delays = rows.finite(column, "delay", electrical)
    rows.refuse_negative(column, delays, "delay")
    if rows.columns.delay is None and rows.options.speed is not None:
        rows.log.use("speed", "delay_column")
        rows.log.note(f"delays are {rows.frame.titles[column]!r} divided by the speed {rows.options.speed:g}")
        return delays / rows.options.speed
    rows.log.use("delay_column")
    rows.log.note(f"delays are from {rows.frame.titles[column]!r}, taken to be in the unit of τ")
    return delays


def _any_nonzero(frame: Frame, column: int) -> bool:
    """Without parsing text, since a column that is left out must raise no error."""
    if (typed := frame.typed_numbers(column)) is not None:
        return bool((np.abs(typed) > 0).any())
    return any(map(_NONZERO.search, frame.text(column).values))


def _gaps(rows: Rows, edges: Edges, electrical: Mask) -> Edges:
    columns = rows.columns
    if columns.gap_weight is None and not electrical.any():
        return Edges.none()
    weights = np.where(electrical, edges.weights, 0.0)
    if columns.gap_weight is not None:
        own = rows.finite(columns.gap_weight, "weight", np.ones(len(rows), dtype=bool))
        weights = np.where(own != 0, own, weights)
    rows.refuse_negative(columns.gap_weight or columns.weight, weights, "gap junction")
    # In a row that is also a synapse, the delay is the synapse's.
    only_gaps = (weights != 0) & (electrical | (edges.weights == 0))
    if edges.delays is not None and len(delayed := np.flatnonzero(only_gaps & (edges.delays > 0))):
        first = rows.place(int(delayed[0]), columns.timing)
        rows.log.warn(
            f"left out the delay of {count(len(delayed), 'gap junction')} "
            f"({'from ' * (len(delayed) > 1)}{first}), since a gap junction acts at once"
        )
    return Edges(edges.pre, edges.post, weights).take(weights != 0)


def _in_stated_order(wiring: Wiring, rows: Rows, pre: Indices, post: Indices) -> Wiring:
    """An exported edge list gives each cell's position, where their order is not the natural one."""
    found = [rows.frame.with_role(f"{end} position") for end in ("pre", "post")]
    if not all(found):
        return wiring
    stated = [rows.numbers(columns[0]) for columns in found]
    position = np.zeros(len(wiring.labels))
    position[pre], position[post] = stated
    consistent = np.array_equal(position[pre], stated[0]) and np.array_equal(position[post], stated[1])
    if not (consistent and np.array_equal(np.sort(position), np.arange(len(position)) + 1)):
        return wiring
    return wiring.reordered([wiring.labels[k] for k in np.argsort(position).tolist()])
