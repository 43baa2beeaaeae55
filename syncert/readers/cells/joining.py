"""Matching the rows of a cell table with a network's cells."""

from collections.abc import Callable
from dataclasses import replace

import numpy as np

from syncert.errors import InputError
from syncert.network.spelling import spelling_key
from syncert.readers import limits
from syncert.readers.cells import names
from syncert.readers.cells.annotations import annotations_of
from syncert.readers.cells.sign_columns import find_sign_column
from syncert.readers.content import SignColumn, Wiring
from syncert.readers.log import Log, count
from syncert.readers.options import Options
from syncert.readers.tables.frame import Frame, TextColumn, first_true
from syncert.readers.tables.headers import has_role, key
from syncert.readers.tables.numbers import truth
from syncert.readers.tables.sheets import filled, is_prose, is_total
from syncert.readers.tables.summaries import is_never_a_cell
from syncert.validation import brief, listing

_Repeat = tuple[str, int, int]
"""A cell that is listed twice, its first row, and a later one."""


def join(wiring: Wiring, frame: Frame, options: Options, log: Log) -> Wiring:
    """`wiring` in the table's order, with its columns and signs."""
    limits.check_cells(frame.length)
    frame.prefetch(frame.columns)
    column = _name_column(frame, wiring, options)
    log.use("cells_name_column")
    if column is None:
        wiring, listed = _by_position(wiring, frame, options, log)
    else:
        listed = _without_invalid(_by_name(wiring, frame, column, log), frame, column, log)
    for row in (row for row in frame.overlong if listed[row] in wiring.labels):
        raise InputError(f"{frame.place(row)} has more fields than the header; quote any that holds a comma")
    row_of: dict[str, int] = {}
    for row, name in enumerate(listed):
        row_of.setdefault(name, row)
    row_of.pop("", None)
    wiring = wiring.reordered(_order(wiring, row_of, options, log))

    rows = np.array([row_of.get(label, -1) for label in wiring.labels])
    signs = find_sign_column(frame, frame.text, "cell", options, {column})
    annotations = annotations_of(frame, rows, column, options.decimal, log)
    if len(row_of) < len(filled(listed)):
        used = set(wiring.labels)
        repeats = [(name, row_of[name], row) for row, name in enumerate(listed) if name in used]
        _check_repeats(frame, [each for each in repeats if each[1] != each[2]], signs, options, log)
    signs = signs and replace(signs, labels=signs.labels.at(rows))
    return replace(wiring, annotations={**wiring.annotations, **annotations}, signs=signs or wiring.signs)


def _name_column(frame: Frame, wiring: Wiring, options: Options) -> int | None:
    """The column that names the most of the network's cells."""
    if options.cells_name_column is not None:
        none = options.cells_name_column == "none"
        return None if none else frame.find(options.cells_name_column, "--cells-name-column")

    def keys(k: int) -> set[str]:
        return set(map(spelling_key, names.tidied(frame.text(k).values, frame.names[k])))

    known = {spelling_key(label) for label in wiring.labels}
    headed = frame.with_role("name")
    if not wiring.named:
        # Cells that are merely numbered match a column only if it numbers them all.
        fits = [k for k in headed or [0] if known <= keys(k)]
        return fits[0] if fits and len(frame.names) > 1 else None
    others = [k for k, name in enumerate(frame.names) if k not in headed and (name or not headed)]

    def names_cells(k: int) -> bool:
        """Under a header that is not known for names, most of the column or of the network must match."""
        mostly = 2 * shared[k] >= len(set(filled(frame.text(k).values))) or 2 * shared[k] > len(known)
        return k in headed or (mostly and not has_role([frame.names[k]], "cell sign", "cell class"))

    for columns in (headed, others):
        shared = {k: len(known & keys(k)) for k in columns}
        best = [k for k in columns if shared[k] == max(shared.values()) and shared[k] and names_cells(k)]
        if any(frame.text(k).tolist() != frame.text(best[0]).tolist() for k in best[1:]):
            titles = listing([frame.titles[k] for k in best])
            raise InputError(
                f"the columns {titles} could each name the cells; choose with --cells-name-column"
            )
        if best:
            return best[0]
    return headed[0] if headed else None


def _by_name(wiring: Wiring, frame: Frame, column: int, log: Log) -> list[str]:
    coded = frame.text(column)
    values = names.tidied(coded.values, frame.names[column])
    if (row := first_true(TextColumn(coded.codes, values).where(names.is_rounded_id))) is not None:
        raise InputError(f"{frame.place(row, column)}: {names.fault_of(values[coded.codes[row]])}")
    values = names.respelt(values, wiring.labels, log)
    if not any(values):
        raise InputError(f"there is no name under {frame.titles[column]!r}; give a row for each cell")
    if set(wiring.labels).isdisjoint(values):
        raise InputError(
            f"column {frame.titles[column]!r} ({listing(filled(values), 3)}) names none of the network's "
            f"cells ({listing(wiring.labels, 3)}); use the same names, or pass --cells-name-column with "
            f"one of {listing(frame.titles, 12)}"
            + (", or none to join by position" if wiring.from_matrix else "")
        )
    log.note(f"joined by the names in {frame.titles[column]!r}")
    return TextColumn(coded.codes, values).tolist()


def _without_invalid(listed: list[str], frame: Frame, column: int, log: Log) -> list[str]:
    """Blank out a repeated header, and the rows that CAVE has withdrawn or given the root id 0."""
    invalid = frame.text(column).where("0".__eq__) & key(frame.names[column]).endswith("rootid")
    for valid in frame.with_role("valid"):
        invalid |= frame.text(valid).where(lambda value: truth(value) is False)
    if invalid.any():
        log.note(f"skipped {count(invalid.sum(), 'row')} marked as not valid, or with the root id 0")
    if frame.names[column] in filled(frame.text(column).values):
        again = np.logical_and.reduce([frame.text(k).where(frame.names[k].__eq__) for k in frame.columns])
        if again.any():
            log.note(f"skipped {count(again.sum(), 'row')} that repeat the header")
        invalid |= again
    return ["" if skipped else name for name, skipped in zip(listed, invalid.tolist(), strict=True)]


def _by_position(wiring: Wiring, frame: Frame, options: Options, log: Log) -> tuple[Wiring, list[str]]:
    """The cell of each row, where one side has no names. A matrix with none takes the table's."""
    n = len(wiring.labels)
    if not wiring.from_matrix:
        raise InputError(
            f"no column names the network's cells ({listing(wiring.labels, 3)}), and an edge list has no "
            "order to join by; add a column of names"
        )
    cells = list(zip(*(frame.text(k).tolist() for k in frame.columns), strict=True))
    rows = [k for k, row in enumerate(cells) if any(row)]
    while len(rows) > n and len(words := filled(cells[rows[-1]])) == 1 and is_prose(words[0]):
        log.note(f"skipped {frame.place(rows.pop())}, below the table")
    if len(rows) != n:
        raise InputError(
            f"it has {count(len(rows), 'row')} for the matrix's {count(n, 'cell')}, and they share no "
            "names to join by; give one row for each cell, in the matrix's order"
        )
    headed = frame.with_role("name")
    for column in [] if wiring.named else frame.with_role("position") + headed:
        stated = [cells[row][column].removesuffix(".0") for row in rows]
        if set(stated) in ({str(k + start) for k in range(n)} for start in (0, 1)):
            rows = [row for _, row in sorted(zip(map(int, stated), rows, strict=True))]
            log.note(f"joined by the positions in {frame.titles[column]!r}")
            break
    else:
        doubtful = headed and options.cells_name_column is None
        (log.warn if doubtful else log.note)(
            "with no names in common, its rows were taken in the matrix's order"
        )
    for column in [] if wiring.named else headed:
        given = names.tidied([cells[row][column] for row in rows], frame.names[column])
        if len(set(given)) == n and not any(map(names.fault_of, given)):
            if set(given) == set(wiring.delay_names or ()) and given != wiring.delay_names:
                raise InputError(
                    "it lists the cells in another order than the matrix of delays does, and the network's "
                    "matrix has no names to settle that; name its rows, or put both in its order"
                )
            log.note(f"cells are named by {frame.titles[column]!r}")
            wiring = replace(wiring, labels=given)
            break
    label_of = dict(zip(rows, wiring.labels, strict=True))
    return replace(wiring, by_position=True), [label_of.get(row, "") for row in range(frame.length)]


def _order(wiring: Wiring, row_of: dict[str, int], options: Options, log: Log) -> list[str]:
    present = set(wiring.labels)
    unlisted = [label for label in wiring.labels if label not in row_of]
    if unlisted:
        log.note(f"it does not list {count(len(unlisted), 'cell')}: {listing(unlisted)}")
    spaced = any(" " in label for label in present)
    extra = [name for name in row_of if name not in present and (spaced or not is_prose(name))]
    extra = [name for name in extra if not (is_total(name) or is_never_a_cell(name))]
    if skipped := sorted(row_of.keys() - present - set(extra), key=row_of.__getitem__):
        log.note(f"skipped text that names no cell: {listing(list(map(brief, skipped)), 3)}")
    if options.keep_unconnected:
        log.use("keep_unconnected", when=extra)
        present.update(extra)
    elif extra:
        log.warn(
            f"left out {count(len(extra), 'cell')} that the network's file does not name "
            f"({listing(extra, 3)}); --keep-unconnected keeps such cells"
        )
    return [name for name in row_of if name in present] + unlisted


def _check_repeats(
    frame: Frame, repeats: list[_Repeat], signs: SignColumn | None, options: Options, log: Log
) -> None:
    """Rows of one cell must agree on its sign. Any other column in which they differ cannot be used."""

    def clash(texts: TextColumn, meaning: Callable[[str], object]) -> str | None:
        for name, first, again in repeats:
            if meaning(texts[again]) != meaning(texts[first]):
                return (
                    f"{frame.place(again)}: {brief(name)} is {texts[again]!r} here, but "
                    f"{texts[first]!r} in {frame.place(first)}; keep one row for each cell"
                )
        return None

    if signs and (fault := clash(signs.labels, options.rules.sign)):
        raise InputError(fault)
    for column in frame.columns:
        if fault := clash(frame.text(column), spelling_key):
            log.unclear[frame.titles[column]] = f"see the cell table's {fault}"
    if repeats:
        log.note(f"{count(len(repeats), 'row')} repeat a cell with the same sign; the first of each was used")
