"""What a search of folders needs to know about files."""

import mmap
import re
from contextlib import suppress
from pathlib import Path

from syncert.errors import InputError
from syncert.readers.content import Parts
from syncert.readers.formats import json_files, open_file, sonata_config
from syncert.readers.formats.files import read_bytes
from syncert.readers.log import Log
from syncert.readers.recognition import holds_cells

SUFFIXES = (
    *(".csv", ".tsv", ".edges", ".edgelist", ".gz", ".bz2", ".xz", ".zip", ".parquet", ".feather", ".arrow"),
    *(".xlsx", ".xlsm", ".xls", ".ods", ".npy", ".npz", ".mat", ".mtx", ".graphml", ".gexf", ".gml", ".net"),
    ".cyjs",
)
"""Endings that mean a connectome. Most files in .txt are something else."""

_MARKS = {
    ".json": rb'"edges_file"\s*:|"elements"\s*:\s*(\{\s*"(nodes|edges)"|\[\s*\{\s*"(data|group)")',
    ".nml": rb"<(\w+:)?network(WithTemperature)?[\s>]",
    **dict.fromkeys((".h5", ".hdf5"), rb"source_node_id"),
}
"""Under these endings, only a file that shows the mark of a network is one."""
_TYPES = re.compile(r".*(node|edge)_types.*\.csv")

_NEVER_CELLS = (".npy", ".npz", ".mat", ".cyjs", *_MARKS)
_LARGEST_CELL_TABLE = 64 * 2**20


def is_connectome(path: Path) -> bool:
    """Whether a search should take the file. Nothing is parsed, so no file can stop the search."""
    name, mark = path.name.lower(), _MARKS.get(path.suffix.lower())
    if _TYPES.fullmatch(name):
        return not _shows(path, rb"\A(?![^\n]*source_node_id)[^\n]*\b(node|edge)_type_id\b")
    if mark is None:
        return name.endswith(SUFFIXES)
    # An edge file that was cut short must be reported, not passed over.
    return bool(re.search(r"edges.*\.h(df)?5$", name)) or _shows(path, mark)


def _shows(path: Path, mark: bytes) -> bool:
    with suppress(OSError, ValueError):
        if path.is_file():
            with path.open("rb") as file, mmap.mmap(file.fileno(), 0, access=mmap.ACCESS_READ) as data:
                return re.search(mark, data) is not None
    return False


def parts_of(path: Path) -> list[Path]:
    """The files that a SONATA circuit's config names, or none."""
    if path.suffix.lower() == ".json" and _shows(path, rb'"edges_file"\s*:'):
        with suppress(InputError):
            nodes, edges, _ = sonata_config.files_of(json_files.parse(read_bytes(path, Log())), path.parent)
            return [file for source in nodes + edges for file in (source.path, source.types) if file]
    return []


def is_cell_table(path: Path) -> bool:
    """Whether the file lists cells rather than edges. One that cannot be read does not."""
    try:
        if path.suffix.lower() in _NEVER_CELLS or path.stat().st_size > _LARGEST_CELL_TABLE:
            return False
        content = open_file(path, Log())
        if isinstance(content, Parts):
            return len(content.parts) == 1 and all(holds_cells(part()) for part in content.parts.values())
        return holds_cells(content)
    except (InputError, OSError):
        return False
