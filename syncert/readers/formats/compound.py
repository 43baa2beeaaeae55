"""Streams of a compound file ([MS-CFB]), the container of an xls workbook."""

import struct
from collections.abc import Iterator, Sequence

_LAST_SECTOR = 0xFFFFFFFA
_NO_ENTRY = 0xFFFFFFFF
_SMALL_STREAM, _SMALL_SECTOR = 4096, 64
_ENTRY = struct.Struct("<64sH2x3I36x2I4x")


def stream(data: bytes, names: Sequence[str]) -> bytes:
    """The first of `names` that is at the top of the file. A damaged file may raise anything."""
    size = 1 << struct.unpack_from("<H", data, 30)[0]
    directory_start, small_table_start, more = struct.unpack_from("<I8xI4xI", data, 48)
    sectors = memoryview(data)[size:]
    table = _sector_table(sectors, size, _numbers(data[76:512]), more)
    directory = _chain(sectors, size, table, directory_start)
    *_, child, root_start, _ = _ENTRY.unpack_from(directory)
    found = dict(_entries(directory, child))
    start, length = found[next(filter(found.__contains__, names), names[0])]
    if length < _SMALL_STREAM:
        small_table = _numbers(_chain(sectors, size, table, small_table_start))
        sectors = memoryview(_chain(sectors, size, table, root_start))
        size, table = _SMALL_SECTOR, small_table
    return _chain(sectors, size, table, start)[:length]


def _numbers(data: bytes | memoryview) -> list[int]:
    return list(struct.unpack_from(f"<{len(data) // 4}I", data))


def _sector_table(sectors: memoryview, size: int, places: list[int], more: int) -> list[int]:
    """The successor of each sector. The table lies at `places`, and at those that sector `more` lists."""
    needed = len(sectors) // size // (size // 4) + 1
    while more <= _LAST_SECTOR and len(places) < needed:
        *listed, more = _numbers(sectors[more * size : (more + 1) * size])
        places = places + listed
    return _numbers(b"".join(sectors[k * size : (k + 1) * size] for k in places[:needed]))


def _chain(sectors: memoryview, size: int, table: list[int], sector: int) -> bytes:
    parts = {}
    while sector <= _LAST_SECTOR and sector not in parts:
        parts[sector] = sectors[sector * size : (sector + 1) * size]
        sector = table[sector]
    return b"".join(parts.values())


def _entries(directory: bytes, first: int) -> Iterator[tuple[str, tuple[int, int]]]:
    """The name, start and length of `first` and its siblings. An embedded workbook lies deeper."""
    waiting, seen = [first], {_NO_ENTRY}
    while waiting:
        if (entry := waiting.pop()) not in seen:
            seen.add(entry)
            name, used, left, right, _, start, length = _ENTRY.unpack_from(directory, entry * _ENTRY.size)
            waiting += [left, right]
            yield name[: used - 2].decode("utf-16-le", errors="replace").casefold(), (start, length)
