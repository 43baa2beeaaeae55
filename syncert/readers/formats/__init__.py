"""One module for each format. A file is known by its content first, and by its name second."""

import re
from dataclasses import replace
from functools import partial
from importlib import import_module
from pathlib import Path, PurePosixPath
from typing import Any

import numpy as np
from scipy import sparse

from syncert.errors import InputError
from syncert.readers import limits
from syncert.readers.content import Content
from syncert.readers.formats import archives, foreign, text
from syncert.readers.formats.files import read_bytes
from syncert.readers.formats.matlab_tags import version_4_order
from syncert.readers.graphs import graph_of
from syncert.readers.log import Log
from syncert.readers.tables.matrices import matrix_of

_BINARY = {
    rb"\x1f\x8b|BZh[1-9](1AY&SY|\x17rE8P)|\xfd7zXZ\x00|PK\x03\x04|PK\x05\x06": "archives",
    rb"PAR1|ARROW1|FEA1|\xff\xff\xff\xff": "arrow",
    rb"\x93NUMPY": "numpy_files",
    rb"MATLAB 5\.0": "matlab",
    rb"MATLAB 7\.[03]|\x89HDF": "hdf5",
    rb"\xd0\xcf\x11\xe0": "xls",
}
_TEXT = {
    rb"\s*<(\?xml|!--|!DOCTYPE|(\w+:)?(graphml|gexf|neuroml|networkml|lems|graph)\b)": "xml_files",
    rb"\s*%%?MatrixMarket": "market",
    rb"(?:\s|[%#][^\n]*\n)*+\*(network|vertices)": "pajek",
    rb'(?:\s|#[^\n]*\n|\w++[ \t]++(?:"[^"]*"|[0-9.]++))*+graph\s*\[': "gml",
    rb"(?:\s|//[^\n]*)*+(\{|\[\s*[\[{\]])": "json_files",
}
_WITH_NEIGHBOURS = ("hdf5", "xml_files", "json_files")
"""SONATA and NeuroML spread a network over several files."""
_ASCII = re.compile(rb"(?:#[^\n]*\n|[-+0-9.eE,\s]|NaN|Inf)++\Z")
"""MATLAB's save -ascii, Octave and FSL write plain numbers to a .mat."""
_BINARY_NAMES = {
    **dict.fromkeys((".parquet", ".pq"), "Parquet"),
    **dict.fromkeys((".feather", ".arrow"), "Feather"),
    **dict.fromkeys((".xlsx", ".xlsm", ".ods"), "a workbook"),
    **dict.fromkeys((".npy", ".npz"), "a numpy file"),
    **{".zip": "a zip archive", ".mat": "a MATLAB file", ".h5": "HDF5", ".hdf5": "HDF5"},
}
_TEXT_NAMES = {
    ".mtx": "Matrix Market",
    ".gml": "GML",
    ".graphml": "GraphML",
    ".gexf": "GEXF",
    ".json": "JSON",
    ".cyjs": "Cytoscape JSON",
    ".nml": "NeuroML",
}


def open_file(path: Path, log: Log) -> Content:
    return open_bytes(path.name, read_bytes(path, log), path.parent, log)


def open_bytes(name: str, data: bytes, folder: Path | None, log: Log, depth: int = 0) -> Content:
    """`folder` is where the files that it refers to lie. A member of an archive has none."""
    suffix = PurePosixPath(name).suffix.lower()
    if not data:
        raise InputError("it is empty; save or download it again")
    if depth > limits.NESTING:
        raise InputError(f"its archives are nested past the limit of {limits.NESTING}; unpack it")
    module = _recognise(data, _BINARY) or ("matlab" if version_4_order(data) else None)
    if module is None or suffix in foreign.SUFFIXES:
        foreign.refuse(name, data)
    if module is None and not (suffix in _BINARY_NAMES and b"\0" in data[:4096]):
        data = text.as_utf8(data, log)
        module = _recognise(data, _TEXT) or ("text" if suffix == ".mat" and _ASCII.match(data) else None)
    if module is None and (named := (_BINARY_NAMES | _TEXT_NAMES).get(suffix)):
        raise InputError(f"it is not {named}, as its name says; save or download it again, or rename it")
    if module == "archives":
        return archives.read(name, data, folder, log, partial(open_bytes, log=log, depth=depth + 1))
    read = import_module(f"{__name__}.{module or 'text'}").read
    content: Content = read(name, data, folder, log) if module in _WITH_NEIGHBOURS else read(name, data, log)
    return content


def _recognise(data: bytes, signatures: dict[bytes, str]) -> str | None:
    start = data[:65536]
    return next((module for pattern, module in signatures.items() if re.match(pattern, start, re.I)), None)


def open_object(source: Any) -> Content:
    """A table, graph or matrix in memory."""
    if hasattr(source, "is_multigraph"):
        return graph_of(source)
    if hasattr(source, "iloc"):
        from syncert.readers.formats.dataframes import frame_of

        return frame_of(source)
    if hasattr(source, "column_names"):
        from syncert.readers.formats.arrow import frame_of_table

        return frame_of_table(source)
    if sparse.issparse(source) or isinstance(source, np.ndarray | list | tuple):
        return replace(matrix_of(source), rows="post", authority="the convention A[post, pre]", firm=False)
    raise InputError("it should be a path, a pandas DataFrame, a networkx graph, or a numpy or scipy matrix")
