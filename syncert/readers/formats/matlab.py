"""MATLAB v4 and v5 files, through scipy. Parts are named as in MATLAB: s.field, s(2).field and c{2}."""

import io
import math
from collections import Counter
from collections.abc import Iterator
from typing import Any

import numpy as np
from scipy import sparse

from syncert.errors import InputError
from syncert.readers import limits
from syncert.readers.content import Arrays, Unread
from syncert.readers.formats.matlab_tags import headers_of_version_4, headers_of_version_5
from syncert.readers.formats.sparse_arrays import assembled, checked
from syncert.readers.log import Log, parsing

OTHER = Unread("is no array of numbers or list of names; save it as one")
MOST_PARTS = 1000
"""A cell array or struct array with more elements is not taken apart."""
_EXPORTS = {
    **dict.fromkeys(("string", "categorical"), "save cellstr({})"),
    **dict.fromkeys(("digraph", "graph"), "save adjacency({}, 'weighted'), whose rows send"),
    "table": "export it with writetable({}, 'table.csv')",
}
_BEST_PACKING = 1032
"""No zlib stream unpacks to more than this many times its size."""

Variables = Iterator[tuple[str, Any]]


def unread_object(name: str, kind: str) -> Unread:
    export = _EXPORTS.get(kind, "save its content as plain arrays").format(name)
    return Unread(f"is a MATLAB {kind} object, which only MATLAB can decode; {export}")


def read(name: str, data: bytes, log: Log) -> Arrays:
    with parsing("a MATLAB file"):
        return assembled(Arrays.of(dict(_variables(data))))


def _variables(data: bytes) -> Variables:
    from scipy.io import loadmat

    headers = (headers_of_version_5 if data.startswith(b"MATLAB") else headers_of_version_4)(data)
    # The content of all objects lies in one variable with no name.
    headers = [header for header in headers if header.name]
    for name, times in Counter(header.name for header in headers).items():
        if times > 1:
            raise InputError(f"it holds {times} variables called {name!r}; keep one")
    for header in headers:
        limits.check_cells(max(header.shape, default=0) if header.is_sparse else 0)
        entries = 0 if header.is_sparse else math.prod(header.shape)
        limits.check_edges(entries)
        if entries > _BEST_PACKING * len(data):
            raise limits.too_short_for(f"{entries:,} entries")
    plain = [header.name for header in headers if header.object_class is None]
    values = loadmat(io.BytesIO(data), variable_names=plain) if plain else {}
    for header in headers:
        if header.object_class is None:
            yield from _flatten(header.name, values.get(header.name))
        else:
            yield header.name, unread_object(header.name, header.object_class)


def _flatten(name: str, value: Any) -> Variables:
    if sparse.issparse(value):
        limits.check_cells(max(value.shape))
        yield name, checked(value) if value.format == "csc" else value
    elif type(value).__name__ in ("MatlabOpaque", "MatlabFunction"):
        yield name, Unread("is a MATLAB object, which only MATLAB can decode; save it as plain arrays")
    elif not isinstance(value, np.ndarray):
        yield name, OTHER
    elif value.dtype.names and 0 < value.size <= MOST_PARTS:
        for number, record in enumerate(value.ravel(order="F"), 1):
            prefix = f"{name}({number})" if value.size > 1 else name
            for field in value.dtype.names:
                yield from _flatten(f"{prefix}.{field}", record[field])
    elif value.dtype.kind == "O":
        cells = value.ravel(order="F")
        if all(isinstance(cell, np.ndarray) and cell.dtype.kind == "U" for cell in cells):
            yield (
                name,
                np.array(["".join(cell.ravel()) for cell in cells], str).reshape(value.shape, order="F"),
            )
        elif len(cells) <= MOST_PARTS and any(min(np.shape(cell), default=0) > 1 for cell in cells):
            for number, cell in enumerate(cells, 1):
                yield from _flatten(f"{name}{{{number}}}", cell)
        else:
            yield name, OTHER
    else:
        yield name, value if value.dtype.kind in "biufcU" else OTHER
