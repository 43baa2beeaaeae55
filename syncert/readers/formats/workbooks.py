"""xlsx, xls and ods workbooks, through calamine."""

import io
from functools import cache, partial
from typing import Any

from python_calamine import CalamineWorkbook

from syncert.readers import limits
from syncert.readers.content import Parts
from syncert.readers.formats.workbook_xml import vetted
from syncert.readers.formats.xls_errors import Errors, failed_formulas
from syncert.readers.frame import as_text
from syncert.readers.log import Log, parsing
from syncert.readers.sheets import Sheet


def read(name: str, data: bytes, log: Log) -> Parts:
    zipped = data.startswith(b"PK")
    if zipped:
        data = vetted(data)
    with parsing("a workbook"):
        book = CalamineWorkbook.from_filelike(io.BytesIO(data))
        errors = {} if zipped else failed_formulas(data)
        sheets = {
            title: cache(partial(_sheet, book, title, errors.get(number, {})))
            for number, title in enumerate(book.sheet_names)
        }
        return Parts("sheet", sheets)


def _sheet(book: Any, title: str, errors: Errors) -> Sheet:
    with parsing("a workbook"):
        sheet = book.get_sheet_by_name(title)
        height, width = sheet.end or (0, 0)
        limits.check_sheet(height * width)
        rows = sheet.to_python(skip_empty_area=False)
        for (row, column), error in errors.items():
            rows[row][column] = error
    return Sheet(lambda: ([cell if type(cell) is str else as_text(cell) for cell in row] for row in rows))
