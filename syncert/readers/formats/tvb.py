"""The Virtual Brain's connectivity archives: weights, tract lengths and centres."""

import re
import zipfile
from dataclasses import replace
from itertools import takewhile
from pathlib import PurePosixPath

import numpy as np

from syncert.errors import InputError
from syncert.readers import limits
from syncert.readers.content import Matrix
from syncert.readers.formats.compression import member_bytes, unpack
from syncert.readers.formats.files import cut_short
from syncert.readers.formats.text import as_utf8
from syncert.readers.log import Log
from syncert.readers.tables.matrices import matrix_of
from syncert.readers.tables.numbers import is_number, not_a_number, parse_numbers
from syncert.types import Floats
from syncert.validation import listing

# The Virtual Brain finds a member by a word in its name, so the names vary.
_ROLES = {
    "weights": r"weights?(\.txt)+",
    "tract lengths": r".*(tract|length).*\.txt",
    "centres": r".*cent(re|er)s.*\.txt",
    "units": r"info\.txt",
}
_MAY_MATTER = re.compile("weight|delay|speed|sign|tract|length")


def _file(member: str) -> str:
    return PurePosixPath(member).name.lower().removesuffix(".bz2")


def _with_role(role: str, members: list[str]) -> list[str]:
    found = [member for member in members if re.fullmatch(_ROLES[role], _file(member))]
    usual = [member for member in found if _file(member) == f"{role.replace(' ', '_')}.txt"]
    return usual or found


def is_connectivity(members: list[str]) -> bool:
    others = _with_role("tract lengths", members) + _with_role("centres", members)
    return len(_with_role("weights", members)) == 1 and bool(others)


def read_connectivity(archive: zipfile.ZipFile, members: list[str], log: Log) -> Matrix:
    used, texts = {}, {}
    for role in _ROLES:
        if len(found := _with_role(role, members)) > 1 and role != "units":
            raise InputError(f"{listing(found)} could each hold the {role}; keep one in the archive")
        for member in found[:1]:
            data = member_bytes(archive, member)
            texts[role] = as_utf8(unpack(data) if data.startswith(b"BZh") else data, log).decode()
            used[role] = member
    weights = _numbers(texts["weights"], used["weights"])
    labels = _labels(texts["centres"], used["centres"], len(weights), log) if "centres" in used else None
    matrix = replace(matrix_of(weights, labels), rows="post", authority="The Virtual Brain's format")
    if unit := re.search(r'length_unit\s*=\s*"(\w+)"', texts.get("units", "")):
        log.note(f"{_file(used['units'])} gives lengths in {unit[1]}")
    else:
        used.pop("units", None)
    if unused := [_file(member) for member in members if member not in used.values()]:
        report = log.warn if any(map(_MAY_MATTER.search, unused)) else log.note
        report(f"did not use these members: {listing(unused, 24)}")
    if "tract lengths" not in used:
        return matrix
    lengths = _numbers(texts["tract lengths"], used["tract lengths"])
    if lengths.shape != weights.shape or not _are_lengths(lengths[weights != 0], weights[weights != 0]):
        raise InputError(f"{used['tract lengths']} should hold a length of 0 or more for each weight")
    return replace(matrix, lengths=lengths[matrix.row, matrix.column])


def _are_lengths(lengths: Floats, weights: Floats) -> bool:
    return bool(((np.isfinite(lengths) & (lengths >= 0)) | np.isnan(weights)).all())


def _rows(text: str) -> list[list[str]]:
    return [words for line in text.split("\n") if (words := line.partition("#")[0].split())]


def _labels(text: str, member: str, size: int, log: Log) -> list[str] | None:
    """A line holds a name, which may have spaces, and then three coordinates."""
    rows = _rows(text)
    if len(rows) != size:
        raise InputError(f"{member} has {len(rows):,} labels for {size:,} regions; give one for each")
    if all(len(row) == 3 and all(map(is_number, row)) for row in rows):
        log.note(f"{member} holds no names, so the regions are numbered")
        return None
    labels = [" ".join(row[:-3] if _ends_in_a_name_and_place(row) else _leading_words(row)) for row in rows]
    if len(set(labels)) < len(labels):
        log.warn(f"{_file(member)} repeats a name, so the regions are numbered instead")
        return None
    return labels


def _ends_in_a_name_and_place(row: list[str]) -> bool:
    return len(row) > 3 and all(map(is_number, row[-3:])) and not is_number(row[-4])


def _leading_words(row: list[str]) -> list[str]:
    return [row[0], *takewhile(lambda word: not is_number(word), row[1:])]


def _numbers(text: str, member: str) -> Floats:
    rows = _rows(text)
    if all(len(row) == 1 for row in rows):
        rows = [row[0].split(",") for row in rows]
    if not rows:
        raise InputError(f"{member} is empty; give a matrix")
    width = len(rows[0])
    limits.check_edges(len(rows) * width)
    for number, row in enumerate(rows, 1):
        if len(row) != width and not (number == len(rows) and len(row) < width):
            raise InputError(f"{member}: row {number:,} has {len(row):,} numbers, not {width:,}; correct it")
    words = [word for row in rows for word in row]
    if len(words) < width * max(width, len(rows)):
        raise cut_short(f"{member} has {len(words):,} numbers in rows of {width:,}")
    values = parse_numbers(words, None)
    for k in (k for k in np.flatnonzero(np.isnan(values)).tolist() if words[k].lower() != "nan"):
        raise not_a_number(words[k], f"{member}: row {k // width + 1}, column {k % width + 1}", "entry")
    return values.reshape(len(rows), width)
