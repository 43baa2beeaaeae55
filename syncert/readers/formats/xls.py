"""xls workbooks, through xlrd. calamine reads #DIV/0! as a blank, and hangs at some damage."""

import io
from collections.abc import Iterator
from contextlib import suppress
from functools import cache, partial
from typing import Any

import xlrd
from xlrd.compdoc import CompDoc

from syncert.errors import InputError
from syncert.readers.content import Parts
from syncert.readers.frame import as_text
from syncert.readers.log import Log, parsing
from syncert.readers.sheets import Sheet


def read(name: str, data: bytes, log: Log) -> Parts:
    with parsing("a workbook"):
        # xlrd prints its doubts, and takes the shared sectors that PHPExcel writes for corruption.
        lenient = {"logfile": io.StringIO(), "ignore_workbook_corruption": True}
        _vet(CompDoc(data, **lenient))
        book = xlrd.open_workbook(file_contents=data, on_demand=True, ragged_rows=True, **lenient)
        return Parts("sheet", {title: cache(partial(_sheet, book, title)) for title in book.sheet_names()})


def _vet(container: Any) -> None:
    """xlrd sees a loop in every chain of sectors but a short stream's, which it would follow for ever."""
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


def _sheet(book: Any, title: str) -> Sheet:
    """It needs no limit, since xlrd holds a sheet to 65,536 rows of 256 cells."""
    with parsing("a workbook"):
        sheet = book.sheet_by_name(title)

    def rows() -> Iterator[list[str]]:
        for row in range(sheet.nrows):
            cells = zip(sheet.row_types(row), sheet.row_values(row), strict=True)
            texts = [_text(kind, value, book.datemode) for kind, value in cells]
            yield texts + [""] * (sheet.ncols - len(texts))

    return Sheet(rows)


def _text(kind: int, value: Any, datemode: int) -> str:
    """xlrd gives errors, truths and dates as numbers, which would pass for weights."""
    if kind == xlrd.XL_CELL_ERROR:
        return str(xlrd.error_text_from_code.get(value, "#ERROR!"))
    if kind == xlrd.XL_CELL_BOOLEAN:
        return str(bool(value))
    if kind == xlrd.XL_CELL_DATE:
        with suppress(OverflowError, ValueError):
            return str(xlrd.xldate_as_datetime(value, datemode)).removesuffix(" 00:00:00")
    return as_text(value)
