"""Edge lists and synapse lists."""

import re
from dataclasses import replace

import numpy as np

from syncert.errors import InputError
from syncert.readers import limits
from syncert.readers.cells import names
from syncert.readers.cells.sign_columns import find_marks
from syncert.readers.cells.signs import SignRules
from syncert.readers.content import Edges, Wiring
from syncert.readers.log import Log, count
from syncert.readers.options import Options
from syncert.readers.tables.columns import Columns
from syncert.readers.tables.edge_kinds import (
    both_ways,
    drop_invalid_synapses,
    drop_varshney_repeats,
    electrical_rows,
    gap_flag,
    warn_of_unused_kinds,
)
from syncert.readers.tables.edge_totals import warn_of_summary_names
from syncert.readers.tables.frame import Coded, Frame
from syncert.readers.tables.headers import columns_for
from syncert.readers.tables.rows import Rows
from syncert.types import Floats, Indices, Mask
from syncert.validation import listing

DELAYS_IGNORED = "left out the file's delays, as asked"
_NONZERO = re.compile(r"^[^eE]*[1-9]")


def read_edges(frame: Frame, options: Options, log: Log, direction: int | None = None) -> Wiring:
    """`direction` is a graph's column of "directed" and "undirected"; such a table has no clutter."""
    columns = Columns.of(frame, options)
    rules = SignRules.of(options.species, options.sign)
    _prefetch(frame, columns)
    rows = Rows(frame, options.decimal, log)
    if direction is None:
        rows.drop_clutter((columns.pre, columns.post), columns.weight)
    for condition in options.where:
        rows.keep_where(condition)
    drop_invalid_synapses(rows, columns)
    varshney = drop_varshney_repeats(rows, columns)
    if not len(rows) and direction is None:
        raise InputError("it has a header but no edges; add a row for each edge")

    rows.share_decimal_mark(columns.numeric)
    labels, pre, post = _cells(rows, columns, options, log, worm=varshney, declared=direction is not None)
    flag = gap_flag(rows, columns, options)
    electrical = electrical_rows(rows, columns, flag, rules, log)
    edges = Edges(pre, post, _weights(rows, columns, log), _delays(rows, columns, electrical, options, log))
    gaps = _gaps(rows, columns, edges, electrical)
    _warn_of_gap_delays(rows, columns, edges, electrical, log)
    taken = {columns.pre, columns.post}
    chemical = rows.text if not electrical.any() else lambda k: rows.text(k).take(~electrical)
    edges = edges.take(~electrical) if electrical.any() else edges
    edges = replace(edges, marks=find_marks(frame, chemical, "edge", options.sign_column, rules, taken))
    unused = _note_unused(frame, columns, edges, {direction, flag}, options, log)
    warn_of_unused_kinds(rows, columns, unused, flag, electrical, log)
    direction = columns.type if direction is None else direction
    if direction is not None or options.undirected:
        edges = both_ways(edges, None if direction is None else chemical(direction), options, log)
    return _in_stated_order(Wiring(labels, edges, gaps), rows, pre, post)


def _prefetch(frame: Frame, columns: Columns) -> None:
    text = [columns.pre, columns.post, columns.type, *columns_for("edge sign", frame.aliases)]
    frame.prefetch([k for k in text if k is not None])


def _note_unused(
    frame: Frame, columns: Columns, edges: Edges, others: set[int | None], options: Options, log: Log
) -> list[str]:
    used = {columns.pre, columns.post, columns.type, *others, *columns.numeric}
    used.update(
        k for role in ("valid", "pre position", "post position") for k in columns_for(role, frame.aliases)
    )
    unused = [name for k, name in enumerate(frame.names) if name and k not in used]
    unused = [name for name in unused if not (edges.marks and name == edges.marks.column)]
    if unused := [name for name in unused if not any(text.startswith(name) for text in options.where)]:
        log.note(f"did not use {count(len(unused), 'column')}: {listing(unused)}")
    return unused


def _cells(
    rows: Rows, columns: Columns, options: Options, log: Log, *, worm: bool, declared: bool
) -> tuple[list[str], Indices, Indices]:
    """Cells that a graph has `declared` are distinct, however alike their names."""
    ends = [_names(rows, column) for column in (columns.pre, columns.post)]
    if worm:
        usual = {name: names.unpadded(name).upper() for end in ends for name in end.values}
        names.note_respellings({old: new for old, new in sorted(usual.items()) if old != new}, log)
        ends = [Coded(end.codes, [usual[name] for name in end.values]) for end in ends]
    distinct = dict.fromkeys(ends[0].values + ends[1].values)
    if not declared and (plain := names.retyped_names(distinct)):
        merged = [f"{name!r} as {usual!r}" for name, usual in plain.items()]
        log.warn(
            f"names that differ only in full-width or invisible characters are one cell: "
            f"{listing(merged, 3)}; spell each one way"
        )
        ends, distinct = _renamed(ends, plain)
    if not declared and (plain := names.grouped_ids(distinct, options.decimal)):
        merged = [f"{name} as {number}" for name, number in plain.items() if number in distinct]
        log.warn(f"ids that differ only in separators are one cell: {listing(merged, 3)}; spell each one way")
        ends, distinct = _renamed(ends, plain)
    if not declared:
        warn_of_summary_names(ends, rows.place, log)
    limits.check_cells(len(distinct))
    labels = names.natural_order(distinct)
    pre, post = (end.positions_in(labels) for end in ends)
    titles = [rows.frame.title(column) for column in (columns.pre, columns.post)]
    log.note(f"read {count(len(rows), 'row')} as edges from {titles[0]!r} onto {titles[1]!r}")
    numbered = [all(map(str.isdigit, end.values)) for end in ends]
    if numbered[0] != numbered[1] and len(labels) == sum(len(end.values) for end in ends):
        log.warn(
            f"{titles[0]!r} and {titles[1]!r} share no cell, and only one holds numbers; "
            "if they name cells in two ways, choose others with --pre-column and --post-column"
        )
    return labels, pre, post


def _renamed(ends: list[Coded], plain: dict[str, str]) -> tuple[list[Coded], dict[str, None]]:
    ends = [Coded(end.codes, [plain.get(name, name) for name in end.values]) for end in ends]
    return ends, dict.fromkeys(ends[0].values + ends[1].values)


def _names(rows: Rows, column: int) -> Coded:
    coded = rows.text(column)
    if all(map(str.isdigit, coded.values)):
        return coded
    coded = Coded(coded.codes, names.without_float_tails([names.clean(name) for name in coded.values]))
    for row in np.flatnonzero(coded.where(names.is_formula_error))[:1].tolist():
        raise names.formula_error(coded[row], rows.place(row, column))
    for row in np.flatnonzero(coded.where(lambda name: not name or names.is_ruined(name)))[:1].tolist():
        if coded[row]:
            raise names.ruined(coded[row], rows.place(row, column))
        raise InputError(f"{rows.place(row, column)}: the cell's name is missing; add it, or remove the row")
    return coded


def _weights(rows: Rows, columns: Columns, log: Log) -> Floats:
    if columns.weight is not None:
        log.note(f"weights are from {rows.frame.title(columns.weight)!r}")
        beside_gaps = None if columns.gap_weight is None else np.isfinite(rows.numbers(columns.gap_weight))
        return rows.finite(columns.weight, "weight", beside_gaps)
    if columns.gap_weight is not None:
        return np.zeros(len(rows))
    log.note("there are no weights, so each row counts as one synapse")
    return np.ones(len(rows))


def _delays(rows: Rows, columns: Columns, electrical: Mask, options: Options, log: Log) -> Floats | None:
    column = columns.length if columns.delay is None else columns.delay
    if column is None:
        ignored = columns_for("delay", rows.frame.aliases) if options.ignore_delays else []
        if any(_any_nonzero(rows.frame, k) for k in ignored):
            log.note(DELAYS_IGNORED)
        return None
    delays = rows.finite(column, "delay", electrical)
    _refuse_negative(rows, column, delays, "delay")
    if columns.delay is None and options.speed is not None:
        log.note(f"delays are {rows.frame.title(column)!r} divided by the speed {options.speed:g}")
        return delays / options.speed
    log.note(f"delays are from {rows.frame.title(column)!r}, taken to be in the unit of τ")
    return delays


def _any_nonzero(frame: Frame, column: int) -> bool:
    """Without parsing text, since a column that is left out must raise no error."""
    if (typed := frame.typed_numbers(column)) is not None:
        return bool((np.abs(typed) > 0).any())
    return any(map(_NONZERO.search, frame.text(column).values))


def _gaps(rows: Rows, columns: Columns, edges: Edges, electrical: Mask) -> Edges:
    if columns.gap_weight is None and not electrical.any():
        return Edges.none()
    weights = np.where(electrical, edges.weights, 0.0)
    if columns.gap_weight is not None:
        own = rows.finite(columns.gap_weight, "weight", np.ones(len(rows), dtype=bool))
        weights = np.where(own != 0, own, weights)
    _refuse_negative(rows, columns.gap_weight or columns.weight, weights, "gap junction")
    return Edges(edges.pre, edges.post, weights).take(weights != 0)


def _warn_of_gap_delays(rows: Rows, columns: Columns, edges: Edges, electrical: Mask, log: Log) -> None:
    if edges.delays is None or (columns.gap_weight is None and not electrical.any()):
        return
    only_gaps = electrical & (edges.weights != 0)
    if columns.gap_weight is not None:
        # In a row that is also a synapse, the delay is the synapse's.
        only_gaps |= (rows.numbers(columns.gap_weight) > 0) & (electrical | (edges.weights == 0))
    if len(delayed := np.flatnonzero(only_gaps & (edges.delays > 0))):
        first = rows.place(int(delayed[0]), columns.length if columns.delay is None else columns.delay)
        log.warn(
            f"left out the delay of {count(len(delayed), 'gap junction')} "
            f"({'from ' * (len(delayed) > 1)}{first}), since a gap junction acts at once"
        )


def _refuse_negative(rows: Rows, column: int | None, values: Floats, what: str) -> None:
    for row in np.flatnonzero(values < 0)[:1].tolist():
        raise InputError(f"{rows.place(row, column)}: the {what} is {values[row]:g}; give 0 or more")


def _in_stated_order(wiring: Wiring, rows: Rows, pre: Indices, post: Indices) -> Wiring:
    """An exported edge list gives each cell's position, where their order is not the natural one."""
    found = [columns_for(f"{end} position", rows.frame.aliases) for end in ("pre", "post")]
    if not all(found):
        return wiring
    stated = [rows.numbers(columns[0]) for columns in found]
    position = np.zeros(len(wiring.labels))
    position[pre], position[post] = stated
    consistent = np.array_equal(position[pre], stated[0]) and np.array_equal(position[post], stated[1])
    if not (consistent and np.array_equal(np.sort(position), np.arange(len(position)) + 1)):
        return wiring
    return wiring.reordered([wiring.labels[k] for k in np.argsort(position).tolist()])
