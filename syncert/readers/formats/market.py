"""Matrix Market files. scipy parses the entries, once they are known to be whole and all there."""

import io
import re
from dataclasses import replace
from typing import Any

import numpy as np
from scipy import sparse
from scipy.io import mmread

from syncert.errors import InputError
from syncert.readers import limits
from syncert.readers.content import Matrix
from syncert.readers.formats.files import check_count
from syncert.readers.log import Log, count, parsing
from syncert.readers.tables.matrices import matrix_of

_NUMBER = rb"[+-]?(?:[0-9]+\.?[0-9]*|\.[0-9]+)(?:[eE][+-]?[0-9]+)?"
_BANNER = re.compile(
    r"%%?matrixmarket\s+matrix\s+(coordinate|array)\s+(real|double|integer|unsigned-integer|pattern|complex)"
    r"\s+(general|symmetric|hermitian|skew-symmetric)\s*"
)
_COMMENT = re.compile(rb"^[ \t]*%[^\n]*", re.MULTILINE)
_BLANK_LINE = re.compile(rb"\n[ \t]*(?=\n)")


def read(name: str, data: bytes, log: Log) -> Matrix:
    data = data.replace("−".encode(), b"-").replace(b"\xc2\xa0", b" ")
    layout, field, symmetry = _banner(data)
    text, comments = _COMMENT.subn(b"", data + b"\n")
    height, width, entries, start = _sizes(text, layout, symmetry)
    if entries > len(data):
        raise limits.too_short_for(f"{entries:,} entries")
    _check_lines(text, start, 1 if layout == "array" else 2 if field == "pattern" else 3)
    body = _BLANK_LINE.sub(b"", text[start:])
    check_count(str(entries), body.count(b"\n") - 1, "entries")
    # Every field is read as real, since scipy would cut the 1.5 in a file of "integer" down to 1.
    kind = "pattern" if field == "pattern" else "real"
    if layout == "array":
        array = _parsed(f"array real {symmetry.replace('hermitian', 'symmetric')}\n{height} {width}", body)
    else:
        array = _parsed(f"coordinate {kind} general\n{height} {width} {entries}", body)
        array = array if symmetry == "general" else _mirrored(array, symmetry)
    if comments > 1:
        log.note(f"skipped {count(comments - 1, 'comment line')}")
    if symmetry != "general":
        log.note(f"its banner says {symmetry}, so each entry also stands across the diagonal")
    if field == "pattern":
        log.note("its banner says pattern, so each entry has the weight 1")
    matrix = matrix_of(array)
    if re.search(rb"^% *kind: *directed", data[:65536], re.MULTILINE):
        return replace(matrix, rows="pre", authority="its SuiteSparse header (a directed graph)")
    return matrix


def _banner(data: bytes) -> tuple[str, str, str]:
    banner = _BANNER.fullmatch(data[:65536].lstrip().partition(b"\n")[0].decode(errors="replace").lower())
    if not banner or (banner[1], banner[2]) == ("array", "pattern"):
        raise InputError(
            "its banner should be like %%MatrixMarket matrix coordinate real general; correct it"
        )
    if banner[2] == "complex":
        raise InputError("its matrix is complex; give real weights")
    return banner[1], banner[2], banner[3]


def _sizes(text: bytes, layout: str, symmetry: str) -> tuple[int, int, int, int]:
    """The rows, the columns, the entries that must follow, and where the line of sizes ends."""
    wanted = 2 if layout == "array" else 3
    line = re.match(rb"\s*+" + rb"[ \t]+".join([rb"([0-9]{1,30})"] * wanted) + rb"[ \t]*(?=\n)", text)
    if not line:
        raise InputError(f"the line after its comments should hold {wanted} sizes; correct it")
    height, width, *listed = map(int, line.groups())
    limits.check_cells(max(height, width))
    if not height * width:
        raise InputError("its matrix is empty; give one with a row and a column for each cell")
    if symmetry != "general" and height != width:
        raise InputError(f"its banner says {symmetry}, but it is {height:,} × {width:,}; correct one of them")
    triangle = height * (height - 1 if symmetry == "skew-symmetric" else height + 1) // 2
    entries = listed[0] if listed else height * width if symmetry == "general" else triangle
    limits.check_edges(entries)
    return height, width, entries, line.end()


def _check_lines(text: bytes, start: int, fields: int) -> None:
    """scipy stops at a line's first odd character, and so would read 1,5 as 1."""
    entry = rb"[ \t]+".join([*[rb"[0-9]+"] * (2 if fields > 1 else 0), *[_NUMBER] * (fields != 2)])
    odd = re.compile(rb"^(?![ \t]*(?:" + entry + rb")?[ \t]*$)", re.MULTILINE)
    if found := odd.search(text, start + 1):
        line = text.count(b"\n", 0, found.start()) + 1
        raise InputError(
            f"line {line:,} should hold {count(fields, 'finite number')}, with decimal points; correct it"
        )


def _parsed(header: str, body: bytes) -> Any:
    body = re.sub(rb"(?<=\s)\+", b"", body) if b"+" in body else body
    with parsing("Matrix Market"):
        try:
            return mmread(io.BytesIO(f"%%MatrixMarket matrix {header}".encode() + body))
        except (ValueError, OverflowError) as error:
            if not re.search("out of (bounds|range)", str(error)):
                raise
            raise InputError("an entry lies outside its sizes; count rows and columns from 1") from None


def _mirrored(half: Any, symmetry: str) -> Any:
    row, column, off = half.row.astype(np.int64), half.col.astype(np.int64), half.row != half.col
    if len(twice := np.intersect1d((row << 32 | column)[off], (column << 32 | row)[off])):
        i, j = (twice[0] >> 32) + 1, (twice[0] & 0xFFFFFFFF) + 1
        raise InputError(
            f"its banner says {symmetry}, but it lists both ({i}, {j}) and ({j}, {i}), which would count "
            "twice; write general in the banner, or keep one triangle"
        )
    values = np.append(half.data, half.data[off] * (-1 if symmetry == "skew-symmetric" else 1))
    return sparse.coo_array((values, (np.append(row, column[off]), np.append(column, row[off]))), half.shape)
