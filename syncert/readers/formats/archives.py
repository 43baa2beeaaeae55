"""What a compressed file or a zip archive holds."""

from collections.abc import Callable
from functools import partial
from pathlib import Path, PurePosixPath

from syncert.readers.content import Content, Parts
from syncert.readers.formats import foreign
from syncert.readers.formats.compression import member_bytes, open_zip, unpack
from syncert.readers.log import Log

_NO_DATA = (".md", ".pdf", ".png", ".jpg", ".svg", ".py", ".m", ".r", ".ipynb", ".html", ".docx", ".toml")


def read(
    name: str,
    data: bytes,
    folder: Path | None,
    log: Log,
    open_inner: Callable[[str, bytes, Path | None], Content],
) -> Content:
    if not data.startswith(b"PK"):
        inner = name[: name.rfind(".")] if name.lower().endswith((".gz", ".bz2", ".xz")) else name
        return open_inner(inner, unpack(data), folder)
    archive = open_zip(data)
    members = archive.namelist()
    foreign.refuse_archive(members)
    if {"xl/workbook.xml", "xl/workbook.bin", "content.xml"} & set(members):
        from syncert.readers.formats import workbooks

        return workbooks.read(name, data, log)
    if name.lower().endswith(".npz") or (members and all(member.endswith(".npy") for member in members)):
        from syncert.readers.formats import numpy_files

        return numpy_files.read_npz(archive)
    from syncert.readers.formats import tvb

    members = [member for member in members if not _is_junk(PurePosixPath(member)) and member[-1] != "/"]
    if tvb.is_connectivity(members):
        return tvb.read_connectivity(archive, members, log)

    def open_member(member: str) -> Content:
        return open_inner(member, member_bytes(archive, member), None)

    return Parts("member", {member: partial(open_member, member) for member in members})


def _is_junk(path: PurePosixPath) -> bool:
    hidden = any(part == "__MACOSX" or (part.startswith((".", "~$")) and part != "..") for part in path.parts)
    about = path.stem.lower() in ("readme", "license", "licence", "thumbs", "desktop", "")
    return hidden or about or path.suffix.lower() in _NO_DATA
