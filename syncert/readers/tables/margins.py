"""Rows and columns of totals and means around a matrix. Only their numbers tell them from cells."""

from collections.abc import Mapping, Sequence
from dataclasses import dataclass, field
from itertools import takewhile

import numpy as np
from scipy import sparse

from syncert.readers.log import Log
from syncert.readers.tables.headers import key
from syncert.readers.tables.numbers import UNCALCULATED, parse_numbers
from syncert.readers.tables.summaries import is_never_a_cell, is_sum, is_summary, matches, may_be_a_cell
from syncert.types import Indices
from syncert.validation import brief

_Readings = Mapping[str, sparse.csr_array]
"""The weights inside the margins, as read with each possible decimal mark."""


@dataclass
class Margin:
    """A row or column with a summary's name."""

    name: str
    place: str
    is_row: bool
    after: int
    """The number of rows or columns of cells before it."""
    is_total: bool
    """It has the name and the place of a total, so it is skipped even if it does not add up."""
    texts: list[str] = field(default_factory=list)
    """Its entries, one for each cell."""


@dataclass(frozen=True)
class Body:
    """The entries within the margins."""

    shape: tuple[int, int]
    row: Indices
    column: Indices
    texts: list[str]


def summary_columns(across: Mapping[int, str]) -> list[int]:
    """The columns that are named as summaries. A sum may stand anywhere, a mean only at either end."""
    named = {k for k, name in across.items() if is_summary(name)}
    outer = {*takewhile(named.__contains__, across), *takewhile(named.__contains__, reversed(list(across)))}
    return sorted(k for k in named if k in outer or is_sum(across[k]))


def cells_among(margins: Sequence[Margin], body: Body, square: bool, log: Log) -> set[str]:
    """Names of margins that are cells after all. The rest must be judged again, with these in the body.

    `square` says that the matrix is square only if these margins are cells.
    """
    texts = [*body.texts, *(text for margin in margins for text in margin.texts)]
    readings = {
        mark: sparse.csr_array((parse_numbers(body.texts, mark), (body.row, body.column)), body.shape)
        for mark in (".," if any("," in text for text in texts) else ".")
    }
    evidence = [
        _Evidence([margin for margin in margins if margin.name == name], margins, readings)
        for name in dict.fromkeys(margin.name for margin in margins)
    ]
    beside_proven = any(each.proven for each in evidence)
    cells = [each for each in evidence if each.is_cell(square, beside_proven)]
    cells = [each for each in cells if may_be_a_cell(each.name)] or cells
    for each in cells:
        if each.is_doubtful(square):
            log.warn(
                f"{each.place} was read as the cell {brief(each.name)}, but may sum up the others; "
                "remove it if so"
            )
    for each in evidence:
        if not cells and not each.fits:
            log.warn(
                f"{each.place} was skipped as totals, but does not add up; "
                f"if {brief(each.name)} is a cell, rename it"
            )
    return {each.name for each in cells}


class _Evidence:
    """For and against the row and the column of one name being summaries."""

    def __init__(self, own: list[Margin], margins: Sequence[Margin], readings: _Readings) -> None:
        fitting = [m for m in own if any(_fits(m, margins, *reading) for reading in readings.items())]
        self.name = own[0].name
        self.place = next((m for m in own if m not in fitting), own[0]).place
        self.both_sides = len({m.is_row for m in own}) == 2
        self.is_total = any(m.is_total and not m.is_row for m in own) or all(m.is_total for m in own)
        self.fits = len(fitting) == len(own)
        self.beyond_chance = any(_beyond_chance(fitting, *reading) for reading in readings.items())
        self.proven = self.fits and self.beyond_chance
        dominant = (any(_dominates_entries(m, *r) for r in readings.items()) for m in own)
        self.dominates = self.is_total and all(dominant)

    def is_cell(self, square: bool, beside_proven: bool) -> bool:
        if self.is_total:
            # The brain region SUM (the supramammillary nucleus) may well come last.
            return self.both_sides and key(self.name) == "sum" and not (self.fits or self.dominates)
        return square or not (self.proven or (self.fits and beside_proven and not may_be_a_cell(self.name)))

    def is_doubtful(self, square: bool) -> bool:
        if self.beyond_chance or self.fits or is_never_a_cell(self.name):
            return True
        return not (square or may_be_a_cell(self.name) or (self.both_sides and not self.is_total))


def _beyond_chance(margins: Sequence[Margin], mark: str, values: sparse.csr_array) -> bool:
    """False for a match that a real cell would also give: a row of zeros equals the column minima."""
    numbers = parse_numbers([text for margin in margins for text in margin.texts], mark)
    numbers = numbers[np.isfinite(numbers) & (numbers != 0)]
    if len(numbers) < 3 or min(values.shape) < 3:
        return False
    return len(set(numbers)) > 2 or not np.isin(numbers, values.data).all()


def _dominates_entries(margin: Margin, mark: str, values: sparse.csr_array) -> bool:
    """Whether each total is at least every weight that it covers, as even an outdated total is."""
    numbers, entries = parse_numbers([text or "0" for text in margin.texts], mark), values.tocoo()
    line = entries.col if margin.is_row else entries.row
    known = line < len(numbers)
    return entries.nnz > 2 and bool((numbers[line[known]] >= entries.data[known]).all())


def _fits(margin: Margin, margins: Sequence[Margin], mark: str, values: sparse.csr_array) -> bool:
    """Whether its numbers summarise all the cells, those before it, or those since the last margin."""
    lines = values.T.tocsr() if margin.is_row else values
    count, length = lines.shape
    start = max((m.after for m in margins if m.is_row == margin.is_row and m.after < margin.after), default=0)
    if not count or not length or not (margin.is_total or (min(count, length) > 1 and lines.nnz)):
        return False

    def holds(k: int, span: tuple[int, int]) -> bool:
        if margin.texts[k] == UNCALCULATED:
            return margin.is_total
        line, stored = np.zeros(length), slice(*lines.indptr[k : k + 2])
        line[lines.indices[stored]] = lines.data[stored]
        return matches(margin.name, margin.texts[k], line[slice(*span)], mark)

    spans = {(0, length), *([(0, margin.after), (start, margin.after)] if margin.after > 1 else [])}
    if "total" in key(margin.name) and margin.after:
        spans.add((start, margin.after))
    return any(all(holds(k, span) for k in range(min(count, len(margin.texts)))) for span in spans)
