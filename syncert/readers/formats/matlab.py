"""MATLAB files: v5 through scipy, and v7.3 through h5py. A struct's fields are named "s.field"."""

import io
import math
from collections.abc import Iterator
from typing import Any

import numpy as np
from scipy import sparse

from syncert.readers import limits
from syncert.readers.content import Arrays
from syncert.readers.formats.matlab_tags import check_tags
from syncert.readers.formats.numpy_files import checked
from syncert.readers.log import Log, parsing

_OTHER = "is no array of numbers or list of names; save it as one"
_BEST_PACKING = 1032
"""No zlib stream unpacks to more than this many times its size."""

Variables = Iterator[tuple[str, Any]]


def read(name: str, data: bytes, log: Log) -> Arrays:
    with parsing("a MATLAB file"):
        variables = _version_5(data) if data.startswith(b"MATLAB 5") else _version_73(data)
        return Arrays.of(dict(variables), _OTHER)


def _version_5(data: bytes) -> Variables:
    from scipy.io import loadmat, whosmat

    check_tags(data)
    for _, shape, kind in whosmat(io.BytesIO(data)):
        limits.check_cells(max(shape, default=0) if kind == "sparse" else 0)
        entries = 0 if kind in ("sparse", "logical") else math.prod(shape)
        limits.check_edges(entries)
        if entries > _BEST_PACKING * len(data):
            raise limits.too_short_for(f"{entries:,} entries")
    for name, value in loadmat(io.BytesIO(data)).items():
        if not name.startswith("__"):
            yield from _flatten(name, value)


def _flatten(name: str, value: Any) -> Variables:
    if sparse.issparse(value):
        yield name, checked(value) if value.format == "csc" else value
    elif not isinstance(value, np.ndarray):
        yield name, None
    elif value.dtype.names and value.size == 1:
        for field in value.dtype.names:
            yield from _flatten(f"{name}.{field}", value[field].item())
    elif value.dtype.kind == "O":
        words = [cell for cell in value.ravel() if isinstance(cell, np.ndarray) and cell.dtype.kind == "U"]
        yield name, np.array(["".join(word.ravel()) for word in words]) if len(words) == value.size else None
    else:
        yield name, value if value.dtype.kind in "biufcU" else None


def _version_73(data: bytes) -> Variables:
    import h5py

    with h5py.File(io.BytesIO(data)) as file:
        yield from _group(file, "", 0)


def _group(group: Any, prefix: str, depth: int) -> Variables:
    import h5py

    for name in group:
        # Links could lead to other files.
        if name.startswith("#") or not isinstance(group.get(name, getlink=True), h5py.HardLink):
            continue
        item = group[name]
        if isinstance(item, h5py.Dataset):
            yield prefix + name, _dataset(item)
        elif "MATLAB_sparse" in item.attrs:
            yield prefix + name, _sparse(item)
        elif depth < limits.NESTING:
            yield from _group(item, f"{prefix}{name}.", depth + 1)


def _stored(dataset: Any) -> Any:
    if dataset.external or dataset.is_virtual:
        raise ValueError(f"{dataset.name} is stored in another file")
    limits.check_edges(dataset.size)
    limits.check_unpacked(dataset.nbytes // 8, dataset.id.get_storage_size())
    return np.asarray(dataset[()])


def _matlab_class(item: Any) -> str:
    return str(np.asarray(item.attrs.get("MATLAB_class", "")).astype(str).item())


def _dataset(dataset: Any) -> Any:
    """HDF5 holds MATLAB's arrays transposed. Those of h5py, which have no class, are as they were."""
    kind = _matlab_class(dataset)
    if dataset.attrs.get("MATLAB_empty"):
        return np.array([""]) if kind == "char" else None
    array = _stored(dataset).T if kind or dataset.file.userblock_size else _stored(dataset)
    if kind == "char":
        return np.array([row.astype("<u2").tobytes().decode("utf-16-le") for row in np.atleast_2d(array)])
    if kind == "cell":
        cells = [dataset.file[reference] for reference in array.ravel()]
        texts = [cell for cell in cells if _matlab_class(cell) == "char"]
        return np.array(["".join(_dataset(cell)) for cell in texts]) if len(texts) == len(cells) else None
    return array if array.dtype.kind in "biufS" and "MATLAB_object_decode" not in dataset.attrs else None


def _sparse(group: Any) -> Any:
    import h5py

    if not all(isinstance(group.get(name, getlink=True), h5py.HardLink) for name in group):
        raise ValueError(f"{group.name} is stored in another file")
    starts = _stored(group["jc"]).ravel().astype(np.int64)
    shape = int(np.asarray(group.attrs["MATLAB_sparse"]).item()), len(starts) - 1
    limits.check_cells(max(shape))
    if "data" not in group:
        return sparse.csc_array(shape)
    values, rows = _stored(group["data"]).ravel().astype(np.float64), _stored(group["ir"]).ravel()
    return checked(sparse.csc_array((values, rows.astype(np.int64), starts), shape=shape))
