""".npy and .npz files, dense or as scipy saves sparse matrices. Arrays of objects are refused."""

import io
import math
import zipfile
from collections.abc import Mapping
from typing import Any

import numpy as np
from numpy.lib import format as npy
from scipy import sparse

from syncert.readers import limits
from syncert.readers.content import Arrays
from syncert.readers.formats.compression import member_bytes
from syncert.readers.log import Log, parsing

_PICKLED = "holds Python objects, which only a pickle could load, and none ever is; save numbers or text"


def read(name: str, data: bytes, log: Log) -> Arrays:
    arrays = Arrays.of({"array": _array(data)}, _PICKLED)
    if (records := arrays.variables.get("array")) is not None and records.dtype.names:
        return Arrays({field: records[field] for field in records.dtype.names})
    return arrays


def read_npz(archive: zipfile.ZipFile) -> Arrays:
    members = [member for member in archive.namelist() if member.endswith(".npy")]
    arrays = Arrays.of({member[:-4]: _array(member_bytes(archive, member)) for member in members}, _PICKLED)
    if {"data", "shape"} <= arrays.variables.keys():
        with parsing("a sparse matrix"):
            return Arrays({"matrix": _sparse(arrays.variables)})
    return arrays


def _array(data: bytes) -> Any:
    with parsing("a numpy file"):
        stream = io.BytesIO(data)
        header = npy.read_array_header_1_0 if npy.read_magic(stream) == (1, 0) else npy.read_array_header_2_0
        shape, fortran, dtype = header(stream)
        if dtype.hasobject:
            return None
        size = math.prod(shape)
        limits.check_edges(max([size, *shape]))
        if min(shape, default=0) < 0 or size * max(dtype.itemsize, 1) > len(data) - stream.tell():
            raise limits.too_short_for(f"the shape {shape}")
        array = np.frombuffer(data, dtype, size, stream.tell())
        # numpy would make broken strings of numbers that are no characters.
        for part in [array[field] for field in dtype.names] if dtype.names else [array]:
            if part.dtype.kind == "U":
                part.astype(part.dtype.newbyteorder("<")).tobytes().decode("utf-32-le")
        return array.reshape(shape, order="F" if fortran else "C")


def _sparse(parts: Mapping[str, Any]) -> Any:
    shape = tuple(int(size) for size in parts["shape"])
    limits.check_cells(max(shape))
    layout = parts["format"].astype(str).item() if "format" in parts else "coo"
    data = parts["data"].astype(np.float64) if parts["data"].dtype.kind in "biuf" else parts["data"]
    if layout == "coo":
        places = tuple(parts["coords"]) if "coords" in parts else (parts["row"], parts["col"])
        return sparse.coo_array((data, places), shape=shape)
    if layout == "dia":
        return sparse.dia_array((data, parts["offsets"]), shape=shape)
    build = {"csr": sparse.csr_array, "csc": sparse.csc_array, "bsr": sparse.bsr_array}[layout]
    return checked(build((data, parts["indices"], parts["indptr"]), shape=shape))


def checked(matrix: Any) -> Any:
    """scipy trusts the indices of a compressed matrix, and would read out of bounds at bad ones."""
    matrix.check_format(full_check=True)
    if (np.diff(matrix.indptr) < 0).any():
        raise ValueError("its index pointers decrease")
    return matrix
