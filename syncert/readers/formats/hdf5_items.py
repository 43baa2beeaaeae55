"""The items of an HDF5 file, within the limits, and without following a link to another file."""

import io
from typing import Any

import h5py
import numpy as np

from syncert.errors import InputError
from syncert.readers import limits
from syncert.readers.formats.files import cut_short
from syncert.readers.tables.frame import as_text


def open_hdf5(data: bytes) -> Any:
    try:
        return h5py.File(io.BytesIO(data))
    except OSError as error:
        if "truncated file" not in str(error):
            raise
        raise cut_short("it is smaller than its HDF5 header says") from None


def item(group: Any, name: str) -> Any:
    """None if there is none, or only a link, which could lead to another file."""
    if not isinstance(group, h5py.Group):
        return None
    return group[name] if isinstance(group.get(name, getlink=True), h5py.HardLink) else None


def items(group: Any) -> dict[str, Any]:
    return {name: item(group, name) for name in group} if isinstance(group, h5py.Group) else {}


def attribute(holder: Any, name: str) -> str:
    return as_text(np.asarray(holder.attrs.get(name, "")).item())


def stored(dataset: Any) -> Any:
    """Its numbers, or its text as str."""
    if dataset.external or dataset.is_virtual:
        raise InputError(f"{dataset.name} is stored in another file, which is never followed; save it whole")
    limits.check_edges(dataset.size or 0)
    limits.check_unpacked(dataset.nbytes // 8 if dataset.size else 0, dataset.id.get_storage_size())
    filters = dataset.id.get_create_plist()
    if not all(h5py.h5z.filter_avail(filters.get_filter(k)[0]) for k in range(filters.get_nfilters())):
        raise InputError(f"{dataset.name} is packed by an HDF5 plugin; repack it with h5repack -f GZIP=4")
    if h5py.check_string_dtype(dataset.dtype):
        return np.asarray(dataset.asstr("utf-8", "replace")[()]).astype(str)
    return np.asarray(dataset[()])
