"""Unpacking zip, gzip, bzip2 and xz data, in memory and within limits."""

import bz2
import gzip
import io
import lzma
import zipfile
from typing import IO

from syncert.readers import limits
from syncert.readers.log import parsing


def open_zip(data: bytes) -> zipfile.ZipFile:
    with parsing("a zip archive"):
        archive = zipfile.ZipFile(io.BytesIO(data))
    limits.check_bytes(sum(member.file_size for member in archive.infolist()))
    for member in archive.infolist():
        limits.check_unpacked(member.file_size, min(member.compress_size, len(data)))
    return archive


def member_bytes(archive: zipfile.ZipFile, member: str) -> bytes:
    with parsing("a zip archive"), archive.open(member) as stream:
        return _drain(stream, archive.getinfo(member).compress_size)


def unpack(data: bytes) -> bytes:
    """The content of a gzip, bzip2 or xz file."""
    opener = {0x1F: gzip.open, ord("B"): bz2.open, 0xFD: lzma.open}[data[0]]
    with parsing("a compressed file"), opener(io.BytesIO(data)) as stream:  # type: ignore[operator]
        return _drain(stream, len(data))


def _drain(stream: IO[bytes], packed: int) -> bytes:
    unpacked = io.BytesIO()
    while block := stream.read(2**22):
        limits.check_unpacked(unpacked.tell() + len(block), packed)
        unpacked.write(block)
    return unpacked.getvalue()
