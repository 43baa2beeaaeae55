"""The tags of MATLAB v4 and v5 files. scipy trusts them, and a damaged one can end the process."""

import math
import re
import struct
import zlib
from collections.abc import Iterator
from itertools import islice
from typing import NamedTuple

from syncert.readers import limits
from syncert.readers.formats.files import cut_short

_MATRIX, _COMPRESSED = 14, 15
_PLAIN = frozenset((1, 2, 3, 4, 5, 6, 7, 9, 12, 13, 16, 17, 18))
_CHAR, _SPARSE, _LAST_NUMERIC, _OBJECT = 4, 5, 15, 17
_COMPLEX = 0x800
_DEEPEST = 50
_HEADER_4 = 20
_BYTES_4 = (8, 4, 4, 2, 2, 1)
_CODES_4 = frozenset(10 * precision + form for precision in range(len(_BYTES_4)) for form in range(3))
"""The tens give the type of the numbers, and the units say full, text or sparse."""


class Header(NamedTuple):
    name: str
    shape: tuple[int, ...] = ()
    is_sparse: bool = False
    object_class: str | None = None
    """Such as "string" or "table", whose content only MATLAB can decode."""


def headers_of_version_5(data: bytes) -> list[Header]:
    """Every element must be of a known type, and every array have the parts that it needs."""
    order = "<" if data[126:128] == b"IM" else ">"
    headers = []
    for kind, body in _elements(memoryview(data)[128:], order):
        for _, array in _elements(_unpacked(body, order), order) if kind == _COMPRESSED else [(kind, body)]:
            _check_array(array, order, 0)
            headers += [_header(array, order)] if len(array) else []
    return headers


def _header(array: memoryview, order: str) -> Header:
    flags, *parts = (bytes(body[:4096]) for _, body in islice(_elements(array, order), 4))
    form = struct.unpack_from(f"{order}I", flags)[0] & 0xFF
    if form == _OBJECT:
        return Header(parts[0].decode("latin-1"), object_class=parts[2].decode("latin-1"))
    shape = struct.unpack(f"{order}{len(parts[0]) // 4}i", parts[0])
    return Header(parts[1].decode("latin-1"), shape, form == _SPARSE)


def version_4_order(data: bytes) -> str | None:
    """The byte order, if `data` starts as a v4 file does. Those have no signature."""
    for order in "<>" if len(data) > _HEADER_4 else "":
        code, rows, columns, imaginary, letters = struct.unpack_from(f"{order}5i", data)
        is_code = code - 1000 * (order == ">") in _CODES_4
        is_name = re.fullmatch(rb"[!-~]+\0", data[_HEADER_4 : _HEADER_4 + min(max(letters, 0), 256)])
        if is_code and min(rows, columns) >= 0 and imaginary in (0, 1) and is_name:
            return order
    return None


def headers_of_version_4(data: bytes) -> list[Header]:
    """Five integers lead a variable: its type, rows, columns, whether complex, and its name's length."""
    headers, start = [], 0
    while start < len(data):
        if (order := version_4_order(data[start : start + _HEADER_4 + 256])) is None:
            raise ValueError("a variable is damaged")
        code, rows, columns, imaginary, letters = struct.unpack_from(f"{order}5i", data, start)
        name = data[start + _HEADER_4 : start + _HEADER_4 + letters - 1].decode("latin-1")
        is_sparse = code % 10 == 2
        parts = 2 if imaginary and not is_sparse else 1
        start += _HEADER_4 + letters + rows * columns * parts * _BYTES_4[code // 10 % 10]
        if start > len(data):
            raise cut_short(f"it ends in the middle of the variable {name!r}")
        headers.append(Header(name, (rows, columns)))
    return headers


def _elements(data: memoryview, order: str) -> Iterator[tuple[int, memoryview]]:
    start = 0
    while start < len(data):
        if start + 8 > len(data):
            raise cut_short("it ends in the middle of a variable")
        kind, size = struct.unpack_from(f"{order}2I", data, start)
        # Up to 4 bytes of data are packed into the tag itself.
        kind, size, first = (kind & 0xFFFF, kind >> 16, start + 4) if kind >> 16 else (kind, size, start + 8)
        if first + size > len(data):
            raise cut_short("it ends in the middle of a variable")
        yield kind, data[first : first + size]
        length = first + size - start
        start += length if kind == _COMPRESSED else length + -length % 8


def _unpacked(packed: memoryview, order: str) -> memoryview:
    _, size = struct.unpack(f"{order}2I", zlib.decompressobj().decompress(packed, 8))
    limits.check_unpacked(size // 8, len(packed))
    return memoryview(zlib.decompressobj().decompress(packed, size + 8))


def _check_shape(parts: list[tuple[int, memoryview]], form: int, order: str) -> None:
    sizes = parts[1][1] if len(parts) > 2 else b""
    shape = struct.unpack_from(f"{order}{len(sizes) // 4}i", sizes)
    if len(parts[0][1]) != 8 or len(shape) < 2 or len(sizes) % 4 or min(shape) < 0:
        raise ValueError("a variable is damaged")
    limits.check_edges(0 if form == _SPARSE else math.prod(shape))


def _check_array(array: memoryview, order: str, depth: int) -> None:
    if not (parts := list(_elements(array, order))):
        return
    (flags,) = struct.unpack_from(f"{order}I", parts[0][1])
    kinds, form = [kind for kind, _ in parts], flags & 0xFF
    # Flags, shape and name come first. Then one part of data, or three if sparse, and one more if complex.
    needed = (6 if form == _SPARSE else 4) + bool(flags & _COMPLEX and form != _CHAR)
    holds_data = _CHAR <= form <= _LAST_NUMERIC
    allowed = _PLAIN if holds_data else _PLAIN | {_MATRIX}
    if depth > _DEEPEST or not allowed.issuperset(kinds) or (holds_data and len(parts) < needed):
        raise ValueError("a variable is damaged")
    if form != _OBJECT:
        _check_shape(parts, form, order)
    for kind, body in parts:
        if kind == _MATRIX:
            _check_array(body, order, depth + 1)
