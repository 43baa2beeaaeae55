"""One module for each format. A file is known by its content first, and by its name second."""

import hashlib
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
from syncert.readers.formats import archives, text
from syncert.readers.graphs import graph_of
from syncert.readers.log import Log
from syncert.readers.tables.matrices import matrix_of

_BINARY = {
    rb"\x1f\x8b|BZh[1-9](1AY&SY|\x17rE8P)|\xfd7zXZ\x00|PK\x03\x04|PK\x05\x06": "archives",
    rb"PAR1|ARROW1|FEA1|\xff\xff\xff\xff": "arrow",
    rb"\x93NUMPY": "numpy_files",
    rb"MATLAB [57]\.[03]|\x89HDF": "matlab",
    rb"\xd0\xcf\x11\xe0": "xls",
}
_TEXT = {
    rb"\s*<(\?xml|!--|!DOCTYPE|(\w+:)?graphml|gexf)": "xml_graphs",
    rb"\s*%%?MatrixMarket": "market",
    rb"(?:\s|%[^\n]*\n)*\*(network|vertices)": "pajek",
    rb"(?:\s|(?:#|Creator|Version)[^\n]*\n)*graph\s*\[": "gml",
    rb"\s*(\{|\[\s*[\[{])": "node_link",
}
_BINARY_NAMES = {
    **dict.fromkeys((".parquet", ".pq"), "Parquet"),
    **dict.fromkeys((".feather", ".arrow"), "Feather"),
    **dict.fromkeys((".xlsx", ".xlsm", ".ods"), "a workbook"),
    **dict.fromkeys((".npy", ".npz"), "a numpy file"),
    **{".zip": "a zip archive", ".mat": "MATLAB v5 or v7.3"},
}
_TEXT_NAMES = {
    ".mtx": "Matrix Market",
    ".gml": "GML",
    ".graphml": "GraphML",
    ".gexf": "GEXF",
    ".json": "JSON",
}


def open_file(path: Path, log: Log) -> Content:
    try:
        if not path.is_file():
            found = "it is not an ordinary file" if path.exists() else "there is no such file"
            raise InputError(f"{found}; give the path of a connectome file")
        limits.check_bytes(path.stat().st_size)
        data = path.read_bytes()
    except InputError:
        raise
    except (OSError, ValueError) as error:
        raise InputError(f"cannot read it: {getattr(error, 'strerror', error)}; check the path") from None
    log.files[str(path)] = hashlib.sha256(data).hexdigest()
    return open_bytes(path.name, data, log)


def open_bytes(name: str, data: bytes, log: Log, depth: int = 0) -> Content:
    suffix = PurePosixPath(name).suffix.lower()
    if not data:
        raise InputError("it is empty; save or download it again")
    if depth > limits.NESTING:
        raise InputError(f"its archives are nested past the limit of {limits.NESTING}; unpack it")
    if suffix in (".pkl", ".pickle", ".gpickle") or re.match(rb"\x80[\x02-\x05]", data):
        raise InputError(
            "it is a pickle, which can run code and is never loaded; save it as CSV, Parquet or .npz"
        )
    module = _recognise(data, _BINARY)
    if module is None and not (suffix in _BINARY_NAMES and b"\0" in data[:4096]):
        data = text.as_utf8(data, log)
        module = _recognise(data, _TEXT)
    if module is None and (named := (_BINARY_NAMES | _TEXT_NAMES).get(suffix)):
        raise InputError(f"it is not {named}, as its name says; save or download it again, or rename it")
    if module == "archives":
        return archives.read(name, data, log, partial(open_bytes, log=log, depth=depth + 1))
    content: Content = import_module(f"{__name__}.{module or 'text'}").read(name, data, log)
    return content


def _recognise(data: bytes, signatures: dict[bytes, str]) -> str | None:
    start = data[:65536]
    return next((module for pattern, module in signatures.items() if re.match(pattern, start, re.I)), None)


def open_object(source: Any) -> Content:
    """A table, graph or matrix in memory."""
    if hasattr(source, "is_multigraph"):
        return replace(graph_of(source), ordered=True)
    if hasattr(source, "iloc"):
        from syncert.readers.formats.dataframes import frame_of

        return frame_of(source)
    if hasattr(source, "column_names"):
        from syncert.readers.formats.arrow import frame_of_table

        return frame_of_table(source)
    if sparse.issparse(source) or isinstance(source, np.ndarray | list | tuple):
        return replace(matrix_of(source), rows="post", authority="the convention A[post, pre]", firm=False)
    raise InputError("it should be a path, a pandas DataFrame, a networkx graph, or a numpy or scipy matrix")
