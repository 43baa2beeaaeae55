"""Pairs of columns, such as type_pre and type_post, in which an edge list describes its cells."""

from collections import defaultdict
from typing import NamedTuple

import numpy as np

from syncert.network.selectors import BLANKS
from syncert.readers.tables.frame import TextColumn
from syncert.readers.tables.headers import has_role, split_side
from syncert.readers.tables.numbers import is_number
from syncert.readers.tables.rows import Rows
from syncert.types import Indices
from syncert.validation import listing

_LONG = 200_000
"""In a longer list only types and classes are read, since a column of positions would take seconds."""


class CellColumns(NamedTuple):
    annotations: dict[str, list[str]]
    used: set[int]


def cell_columns(rows: Rows, n: int, pre: Indices, post: Indices) -> CellColumns:
    """Each pair of columns of words that gives no cell two values."""
    found, titles = CellColumns({}, set()), rows.frame.titles
    for name, pair in _pairs(rows).items():
        if (values := _by_cell([rows.text(k) for k in pair], [pre, post], n)) is not None:
            found.annotations[name] = values
            found.used.update(pair)
        else:
            both = " and ".join(repr(titles[k]) for k in pair)
            rows.log.note(f"{both} give some cell two values, so they are no column of the cell table")
            rows.log.unclear[titles[pair[0]]] = f"{both} give some cell two values, so make them agree"
    if found.annotations:
        rows.log.note(f"pairs of columns describe the cells: {listing(list(found.annotations), 12)}")
    return found


def _pairs(rows: Rows) -> dict[str, tuple[int, int]]:
    frame, columns = rows.frame, rows.columns
    sides: dict[str, dict[str, list[int]]] = defaultdict(lambda: {"pre": [], "post": []})
    for k in frame.columns:
        if k not in (columns.pre, columns.post, *columns.numeric) and (split := split_side(frame.names[k])):
            sides[split[1]][split[0]].append(k)

    def holds_words(k: int) -> bool:
        # A number could be mistaken for a numbered cell in a choice of cells.
        return not all(is_number(value) or value in BLANKS for value in frame.sample(k))

    return {
        name: (ends["pre"][0], ends["post"][0])
        for name, ends in sides.items()
        if len(ends["pre"]) == len(ends["post"]) == 1
        and (len(rows) <= _LONG or has_role([name], "cell class"))
        and any(map(holds_words, ends["pre"] + ends["post"]))
    }


def _by_cell(texts: list[TextColumn], ends: list[Indices], n: int) -> list[str] | None:
    """None if a cell has two values. A blank in one row gives way to a value in another."""
    values = list(dict.fromkeys(["", *texts[0].values, *texts[1].values]))
    stated = []
    for column, cells in zip(texts, ends, strict=True):
        filled = column.where(lambda value: value not in BLANKS)
        stated.append((cells[filled], column.positions_in(values)[filled]))
    held = np.zeros(n, dtype=np.int32)
    for cells, codes in stated:
        held[cells] = codes
    if any((held[cells] != codes).any() for cells, codes in stated):
        return None
    return TextColumn(held, values).tolist()
