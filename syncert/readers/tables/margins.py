"""Rows and columns of totals and means around a matrix. Only their numbers tell them from cells."""

from collections.abc import Mapping, Sequence
from dataclasses import dataclass, field
from itertools import takewhile

import numpy as np
from scipy import sparse

from syncert.readers.log import Log
from syncert.readers.tables.frame import key
from syncert.readers.tables.numbers import UNCALCULATED, parse_numbers
from syncert.readers.tables.summaries import bears_out, is_like_a_cell, is_sum, is_summary, is_unlike_a_cell
from syncert.types import Indices
from syncert.validation import brief

_Readings = Mapping[str, sparse.csr_array]
"""The body's weights under each decimal mark."""


@dataclass
class Margin:
    """A row or column with a summary's name."""

    name: str
    place: str
    is_row: bool
    after: int
    """The number of rows or columns of cells before it."""
    presumed: bool
    """It is named and placed as a total, and so is one even if it does not add up."""
    texts: list[str] = field(default_factory=list)
    """One for each cell along it."""


@dataclass(frozen=True)
class Body:
    """The entries within the margins."""

    shape: tuple[int, int]
    row: Indices
    column: Indices
    texts: list[str]


def summary_columns(across: Mapping[int, str]) -> list[int]:
    """Sums may stand anywhere, and other summaries at either end."""
    named = {k for k, name in across.items() if is_summary(name)}
    outer = {*takewhile(named.__contains__, across), *takewhile(named.__contains__, reversed(list(across)))}
    return sorted(k for k in named if k in outer or is_sum(across[k]))


def cells_among(margins: Sequence[Margin], body: Body, square: bool, log: Log) -> set[str]:
    """Names of margins that are cells after all. The rest must be judged again, with these in the body.

    `square` says that one side has no names, and has as many lines as the other has with its margins.
    """
    texts = [*body.texts, *(text for margin in margins for text in margin.texts)]
    readings = {
        mark: sparse.csr_array((parse_numbers(body.texts, mark), (body.row, body.column)), body.shape)
        for mark in (".," if any("," in text for text in texts) else ".")
    }
    claims = [
        _Claim([margin for margin in margins if margin.name == name], margins, readings)
        for name in dict.fromkeys(margin.name for margin in margins)
    ]
    stacked = any(claim.proven for claim in claims)
    cells = [claim for claim in claims if claim.is_cell(square, stacked)]
    cells = [claim for claim in cells if is_like_a_cell(claim.name)] or cells
    for claim in cells:
        if claim.is_doubtful(square):
            log.warn(
                f"{claim.place} was read as the cell {brief(claim.name)}, but may sum up the others; "
                "remove it if so"
            )
    for claim in claims:
        if not cells and not claim.fits:
            log.warn(
                f"{claim.place} was skipped as totals, but does not add up; "
                f"if {brief(claim.name)} is a cell, rename it"
            )
    return {claim.name for claim in cells}


class _Claim:
    """The evidence that the margins of one name are summaries."""

    def __init__(self, own: list[Margin], margins: Sequence[Margin], readings: _Readings) -> None:
        fitting = [m for m in own if any(_fits(m, margins, *reading) for reading in readings.items())]
        self.name = own[0].name
        self.place = next((m for m in own if m not in fitting), own[0]).place
        self.both_sides = len({m.is_row for m in own}) == 2
        self.presumed = any(m.presumed and not m.is_row for m in own) or all(m.presumed for m in own)
        self.fits = len(fitting) == len(own)
        self.telling = any(_beyond_chance(fitting, *reading) for reading in readings.items())
        self.proven = self.fits and self.telling
        self.towers = self.presumed and all(any(_towers(m, *r) for r in readings.items()) for m in own)

    def is_cell(self, square: bool, stacked: bool) -> bool:
        if self.presumed:
            # The region SUM may well come last.
            return self.both_sides and key(self.name) == "sum" and not (self.fits or self.towers)
        return square or not (self.proven or (self.fits and stacked and not is_like_a_cell(self.name)))

    def is_doubtful(self, square: bool) -> bool:
        if self.telling or self.fits or is_unlike_a_cell(self.name):
            return True
        return not (square or is_like_a_cell(self.name) or (self.both_sides and not self.presumed))


def _beyond_chance(margins: Sequence[Margin], mark: str, values: sparse.csr_array) -> bool:
    """A cell with no edges has the least weights, and among equal weights a hub has the mean and the most."""
    numbers = parse_numbers([text for margin in margins for text in margin.texts], mark)
    numbers = numbers[np.isfinite(numbers) & (numbers != 0)]
    if len(numbers) < 3 or min(values.shape) < 3:
        return False
    return len(set(numbers)) > 2 or not np.isin(numbers, values.data).all()


def _towers(margin: Margin, mark: str, values: sparse.csr_array) -> bool:
    """Totals that are out of date, or count cells that were left out, still reach every weight."""
    numbers, entries = parse_numbers([text or "0" for text in margin.texts], mark), values.tocoo()
    line = entries.col if margin.is_row else entries.row
    known = line < len(numbers)
    return entries.nnz > 2 and bool((numbers[line[known]] >= entries.data[known]).all())


def _fits(margin: Margin, margins: Sequence[Margin], mark: str, values: sparse.csr_array) -> bool:
    """Whether it sums up all the cells, those before it, or the group since the last margin."""
    lines = values.T.tocsr() if margin.is_row else values
    count, length = lines.shape
    start = max((m.after for m in margins if m.is_row == margin.is_row and m.after < margin.after), default=0)
    if not count or not length or not (margin.presumed or (min(count, length) > 1 and lines.nnz)):
        return False

    def holds(k: int, span: tuple[int, int]) -> bool:
        if margin.texts[k] == UNCALCULATED:
            return margin.presumed
        line, stored = np.zeros(length), slice(*lines.indptr[k : k + 2])
        line[lines.indices[stored]] = lines.data[stored]
        return bears_out(margin.name, margin.texts[k], line[slice(*span)], mark)

    spans = {(0, length), *([(0, margin.after), (start, margin.after)] if margin.after > 1 else [])}
    if "total" in key(margin.name) and margin.after:
        spans.add((start, margin.after))
    return any(all(holds(k, span) for k in range(min(count, len(margin.texts)))) for span in spans)
