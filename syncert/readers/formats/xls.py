"""xls workbooks, through xlrd. calamine reads #DIV/0! as a blank, and hangs at some damage."""

import io
import struct
from collections.abc import Callable, Iterator
from contextlib import suppress
from dataclasses import dataclass
from functools import cache, partial
from itertools import groupby
from operator import itemgetter
from typing import Any

import xlrd
from xlrd.compdoc import CompDoc

from syncert.errors import InputError
from syncert.readers import limits
from syncert.readers.content import Parts
from syncert.readers.log import Log, parsing
from syncert.readers.tables.frame import as_text, letters
from syncert.readers.tables.numbers import UNCALCULATED
from syncert.readers.tables.sheets import Sheet
from syncert.validation import listing

_FORMULAS = (0x0006, 0x0206, 0x0406)
_SHARED = (0x04BC, 0x0221)
"""Records that hold the formula of a range of cells."""
_EMPTY_LITERAL = b"\x17\0\0"


@dataclass(frozen=True)
class _Formulas:
    """What a workbook's formulas show. xlrd keeps only their results.

    A library that cannot calculate stores empty text as the result of every formula.
    """

    empty: set[tuple[int, int]]
    """The row and column of each empty result."""
    calculated: bool
    """Some formula has another result."""
    may_be_empty: bool
    """Some formula holds "", as =IF(A1=0,"",A1) does."""


def _formulas_in(stream: bytes) -> _Formulas:
    empty, calculated, literal, at = set(), False, False, 0
    while at + 4 <= len(stream):
        kind, size = struct.unpack_from("<2H", stream, at)
        body, at = stream[at + 4 : at + 4 + size], at + 4 + size
        if kind in _SHARED:
            literal |= _EMPTY_LITERAL in body[10:]
        elif kind in _FORMULAS and len(body) >= 14:
            literal |= _EMPTY_LITERAL in body[22:]
            row, column, result, mark = struct.unpack_from("<2H2xB5xH", body)
            if (result, mark) == (3, 0xFFFF):
                empty.add((row, column))
            else:
                calculated = True
    return _Formulas(empty, calculated, literal)


def read(name: str, data: bytes, log: Log) -> Parts:
    with parsing("a workbook"):
        # xlrd prints its doubts, and takes the shared sectors that PHPExcel writes for corruption.
        lenient = {"logfile": io.StringIO(), "ignore_workbook_corruption": True}
        _refuse_unreadable(CompDoc(data, **lenient))
        book = xlrd.open_workbook(file_contents=data, on_demand=True, ragged_rows=True, **lenient)
        titles = book.sheet_names()
    formulas = cache(lambda: _formulas_in(book.mem[book.base : book.base + book.stream_len]))
    return Parts("sheet", {title: cache(partial(_sheet, book, title, formulas, log)) for title in titles})


def _refuse_unreadable(container: Any) -> None:
    """Refuse a password, and a loop among a short stream's sectors, which xlrd would follow for ever."""
    for entry in container.dirlist:
        if entry.name == "EncryptedPackage":
            raise InputError("it is protected by a password; save it without one")
        if entry.name.lower() in ("workbook", "book") and entry.tot_size < container.min_size_std_stream:
            sector, seen = entry.first_SID, set()
            while sector >= 0:
                if sector in seen:
                    raise ValueError("its sectors form a loop")
                seen.add(sector)
                sector = container.SSAT[sector]


def _sheet(book: Any, title: str, formulas: Callable[[], _Formulas], log: Log) -> Sheet:
    with parsing("a workbook"):
        sheet = book.sheet_by_name(title)
        widths = [sheet.row_len(row) for row in range(sheet.nrows)]
        limits.check_spread(sheet.nrows, sheet.ncols, sum(map(bool, widths)), sheet.ncols)
        uncalculated = _uncalculated(sheet, formulas, log)

    def rows(mark: str) -> Iterator[list[str]]:
        for row in range(sheet.nrows):
            cells = zip(sheet.row_types(row), sheet.row_values(row), strict=True)
            texts = [_text(kind, value, book.datemode, mark) for kind, value in cells]
            for column in uncalculated.get(row, ()):
                texts[column] = UNCALCULATED
            yield texts + [""] * (sheet.ncols - len(texts))

    return Sheet(partial(rows, "."), comma_rows=partial(rows, ","))


def _uncalculated(sheet: Any, formulas: Callable[[], _Formulas], log: Log) -> dict[int, list[int]]:
    """The columns, by row, of formulas that have no result. A true empty result stays a blank."""
    empty = [
        (row, column)
        for row in range(sheet.nrows)
        for column, value in enumerate(sheet.row_values(row))
        if value == "" and sheet.cell_type(row, column) == xlrd.XL_CELL_TEXT
        if (row, column) in formulas().empty
    ]
    if not empty or (formulas().calculated and formulas().may_be_empty):
        return {}
    if formulas().calculated or formulas().may_be_empty:
        places = listing([f"{letters(column)}{row + 1}" for row, column in empty], 3)
        log.warn(
            f"in the sheet {sheet.name!r}, formulas with an empty result were read as blank ({places}); "
            "if they were never calculated, open the file in a spreadsheet and save it again"
        )
        return {}
    return {row: [column for _, column in cells] for row, cells in groupby(empty, itemgetter(0))}


def _text(kind: int, value: Any, datemode: int, mark: str) -> str:
    """xlrd gives errors, truths and dates as numbers, which would pass for weights."""
    if kind == xlrd.XL_CELL_ERROR:
        return str(xlrd.error_text_from_code.get(value, "#ERROR!"))
    if kind == xlrd.XL_CELL_BOOLEAN:
        return str(bool(value))
    if kind == xlrd.XL_CELL_DATE:
        with suppress(OverflowError, ValueError):
            return str(xlrd.xldate_as_datetime(value, datemode)).removesuffix(" 00:00:00")
    return as_text(value, mark)
