""".npy and .npz files, dense or as scipy saves sparse matrices. Arrays of objects are refused."""

import io
import math
import zipfile
from typing import Any

import numpy as np
from numpy.lib import format as npy

from syncert.errors import InputError
from syncert.readers import limits
from syncert.readers.content import Arrays, Unread
from syncert.readers.formats.compression import member_bytes
from syncert.readers.formats.sparse_arrays import assembled
from syncert.readers.log import Log, parsing

_PICKLED = Unread(
    "holds Python objects, which only a pickle could load, and none ever is; save numbers or text, "
    "and a sparse matrix with scipy.sparse.save_npz"
)


def read(name: str, data: bytes, log: Log) -> Arrays:
    return _with_fields({"array": _array(data)})


def read_npz(archive: zipfile.ZipFile) -> Arrays:
    found = {
        member.removesuffix(".npy"): _array(member_bytes(archive, member))
        if member.endswith(".npy")
        else Unread("is no numpy array")
        for member in archive.namelist()
    }
    return assembled(_with_fields(found))


def _with_fields(found: dict[str, Any]) -> Arrays:
    """An array of records stands for its fields."""
    variables = {}
    for name, array in found.items():
        fields = None if isinstance(array, Unread) else array.dtype.names
        for field in fields or ():
            variables[f"{name}.{field}" if field in found or field in variables else field] = array[field]
        variables |= {} if fields else {name: array}
    return Arrays.of(variables)


def _array(data: bytes) -> Any:
    with parsing("a numpy file"):
        stream = io.BytesIO(data)
        header = npy.read_array_header_1_0 if npy.read_magic(stream) == (1, 0) else npy.read_array_header_2_0
        shape, fortran, dtype = header(stream)
        if dtype.hasobject:
            return _PICKLED
        size = math.prod(shape)
        limits.check_edges(max([size, *shape]))
        if min(shape, default=0) < 0 or size * max(dtype.itemsize, 1) > len(data) - stream.tell():
            raise limits.too_short_for(f"the shape {shape}")
        if data.startswith(npy.MAGIC_PREFIX, stream.tell() + size * dtype.itemsize):
            raise InputError("it holds several arrays, one after another; name them with numpy.savez")
        array = np.frombuffer(data, dtype, size, stream.tell())
        # numpy would make broken strings of numbers that are no characters.
        for part in [array[field] for field in dtype.names] if dtype.names else [array]:
            if part.dtype.kind == "U":
                part.astype(part.dtype.newbyteorder("<")).tobytes().decode("utf-32-le")
        return array.reshape(shape, order="F" if fortran else "C")
