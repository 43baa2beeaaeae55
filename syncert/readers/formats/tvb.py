"""The Virtual Brain's connectivity archives: weights.txt, centres.txt and tract_lengths.txt."""

import io
import zipfile
from dataclasses import replace
from pathlib import PurePosixPath

import numpy as np

from syncert.errors import InputError
from syncert.readers.content import Matrix
from syncert.readers.formats.compression import member_bytes, unpack
from syncert.readers.formats.text import as_utf8
from syncert.readers.log import Log, parsing
from syncert.readers.tables.matrices import matrix_of
from syncert.types import Floats


def _role(member: str) -> str:
    return PurePosixPath(member).name.lower().removesuffix(".bz2").replace("centers", "centres")


def is_connectivity(members: list[str]) -> bool:
    roles = [_role(member) for member in members]
    return roles.count("weights.txt") == 1 and bool({"tract_lengths.txt", "centres.txt"} & set(roles))


def read_connectivity(archive: zipfile.ZipFile, members: list[str], log: Log) -> Matrix:
    texts = {}
    for member in members:
        if (role := _role(member)) in ("weights.txt", "tract_lengths.txt", "centres.txt"):
            data = member_bytes(archive, member)
            texts[role] = as_utf8(unpack(data) if data.startswith(b"BZh") else data, log).decode()
    weights = _numbers(texts, "weights.txt")
    centres = texts.get("centres.txt", "").split("\n")
    labels = [line.split()[0] for line in centres if line.strip() and line[0] != "#"]
    if len(set(labels)) < len(labels):
        log.warn("centres.txt repeats a name, so the regions are numbered instead")
        labels = []
    matrix = replace(matrix_of(weights, labels or None), rows="post", authority="The Virtual Brain's format")
    if "tract_lengths.txt" not in texts:
        return matrix
    lengths = _numbers(texts, "tract_lengths.txt")
    if lengths.shape != weights.shape or not (np.isfinite(lengths) & (lengths >= 0)).all():
        raise InputError("tract_lengths.txt should hold a length of 0 or more for each entry of weights.txt")
    return replace(matrix, lengths=lengths[matrix.row, matrix.column])


def _numbers(texts: dict[str, str], name: str) -> Floats:
    if not any(line.partition("#")[0].strip() for line in texts[name].split("\n")):
        raise InputError(f"{name} is empty; give a matrix")
    with parsing(f"The Virtual Brain's {name}"):
        return np.loadtxt(io.StringIO(texts[name]), ndmin=2)
