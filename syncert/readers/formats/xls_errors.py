"""The errors, such as #DIV/0!, in an xls workbook ([MS-XLS]). calamine reads them as blanks, and so as 0."""

import re
import struct
from collections.abc import Iterator
from typing import TypeAlias

from syncert.readers.formats import compound

Errors: TypeAlias = dict[tuple[int, int], str]
"""By row and column, from 0."""

_FORMULA, _END, _SHEET, _BOOL_OR_ERROR, _BEGINNING = 0x6, 0xA, 0x85, 0x205, 0x809
_SHOWN = {0: "#NULL!", 7: "#DIV/0!", 15: "#VALUE!", 23: "#REF!", 29: "#NAME?", 36: "#NUM!", 42: "#N/A"}
_SIGNS_OF_ERROR = (rb"\x05\x02[\x08\x09]\0.{7}\x01", rb"\x06\0.{8}\x02.{5}\xff\xff")


def failed_formulas(data: bytes) -> dict[int, Errors]:
    """For each sheet, by its position."""
    book = compound.stream(data, ("workbook", "book"))
    # Most workbooks have none, and are spared a walk through every record.
    if not any(re.search(sign, book, re.DOTALL) for sign in _SIGNS_OF_ERROR):
        return {}
    starts = [struct.unpack_from("<I", body)[0] for kind, body in _records(book, 0) if kind == _SHEET]
    return {number: _errors(book, start) for number, start in enumerate(starts)}


def _errors(book: bytes, start: int) -> Errors:
    errors: Errors = {}
    for kind, body in _records(book, start):
        if kind == _BOOL_OR_ERROR and body[7]:
            code = body[6]
        elif kind == _FORMULA and body[6] == 2 and body[12:14] == b"\xff\xff":
            code = body[8]
        else:
            continue
        row, column = struct.unpack_from("<2H", body)
        errors[row, column] = _SHOWN.get(code, "#ERROR!")
    return errors


def _records(book: bytes, position: int) -> Iterator[tuple[int, bytes]]:
    """Those of the part that begins at `position`, without those of the charts within it."""
    depth = 0
    while position + 4 <= len(book):
        kind, length = struct.unpack_from("<2H", book, position)
        position += 4 + length
        depth += (kind == _BEGINNING) - (kind == _END)
        if depth < 1:
            return
        if depth == 1:
            yield kind, book[position - length : position]
