"""Matrix Market files, through scipy."""

import io
import re
from dataclasses import replace

from scipy.io import mminfo, mmread

from syncert.errors import InputError
from syncert.readers import limits
from syncert.readers.content import Matrix
from syncert.readers.log import Log, parsing
from syncert.readers.tables.matrices import matrix_of

_NUMBER = rb"[+-]?(?:[0-9]+\.?[0-9]*|\.[0-9]+)(?:[eE][+-]?[0-9]+)?"


def read(name: str, data: bytes, log: Log) -> Matrix:
    banner, _, body = data.lstrip().replace("−".encode(), b"-").replace(b"\xc2\xa0", b" ").partition(b"\n")
    # scipy would cut the 1.5 in a file of "integer" down to 1.
    banner = b" ".join([b"%%MatrixMarket", *banner.lower().replace(b"integer", b"real").split()[1:]])
    data = b"\n".join([banner, body, b""])
    with parsing("Matrix Market"):
        height, width, entries, layout, field, _ = mminfo(io.BytesIO(data))
        limits.check_cells(max(height, width))
        limits.check_edges(entries)
        if entries > len(data):
            raise limits.too_short_for(f"{entries:,} entries")
        if field == "complex" or not height * width:
            raise InputError("its matrix is complex or empty; give real weights")
        _check_lines(data, 1 if layout == "array" else 2 if field == "pattern" else 3)
        matrix = matrix_of(mmread(io.BytesIO(data)))
    if re.search(rb"^% *kind: *directed", data[:65536], re.MULTILINE):
        return replace(matrix, rows="pre", authority="its SuiteSparse header (a directed graph)")
    return matrix


def _check_lines(data: bytes, fields: int) -> None:
    """scipy stops at a line's first odd character, and so would read 1,5 as 1."""
    sizes = re.search(rb"^[ \t]*[0-9][^\n]*\n", data, re.MULTILINE)
    entry = rb"[ \t]+".join([*[rb"[0-9]+"] * (2 if fields > 1 else 0), *[_NUMBER] * (fields != 2)])
    odd = re.compile(rb"^(?![ \t]*(?:" + entry + rb")?[ \t]*$)", re.MULTILINE)
    if found := odd.search(data, sizes.end() if sizes else 0):
        line = data.count(b"\n", 0, found.start()) + 1
        raise InputError(
            f"line {line:,} should hold {fields} finite numbers, with a point for decimals; correct it"
        )
