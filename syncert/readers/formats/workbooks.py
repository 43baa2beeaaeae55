"""xlsx and ods workbooks, through calamine."""

import inspect
import io
from collections.abc import Iterator
from functools import cache, partial
from typing import Any

from python_calamine import CalamineWorkbook

from syncert.readers import limits
from syncert.readers.content import Parts
from syncert.readers.formats.workbook_xml import checked_and_mended
from syncert.readers.log import Log, parsing
from syncert.readers.tables.frame import as_text
from syncert.readers.tables.sheets import Sheet

# Merged ranges are not used. From version 0.12 calamine warns unless told so; earlier ones lack the option.
_OPTIONS = inspect.signature(CalamineWorkbook.get_sheet_by_name).parameters
_UNMERGED = {"load_merged_cells": False} if "load_merged_cells" in _OPTIONS else {}


def read(name: str, data: bytes, log: Log) -> Parts:
    data = checked_and_mended(data)
    with parsing("a workbook"):
        book = CalamineWorkbook.from_filelike(io.BytesIO(data))
        return Parts("sheet", {title: cache(partial(_sheet, book, title)) for title in book.sheet_names})


def _sheet(book: Any, title: str) -> Sheet:
    with parsing("a workbook"):
        sheet = book.get_sheet_by_name(title, **_UNMERGED)
        height, width = sheet.end or (0, 0)
        limits.check_sheet(height * width)
        rows = sheet.to_python(skip_empty_area=False)

    def texts(mark: str) -> Iterator[list[str]]:
        return ([cell if type(cell) is str else as_text(cell, mark) for cell in row] for row in rows)

    return Sheet(partial(texts, "."), comma_rows=partial(texts, ","))
