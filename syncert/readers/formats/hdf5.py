"""HDF5 files: SONATA, MATLAB v7.3, or plain arrays. A group's items are named "group.item"."""

from pathlib import Path
from typing import Any

import h5py
import numpy as np
from scipy import sparse

from syncert.errors import InputError
from syncert.readers import limits
from syncert.readers.content import Arrays, Content, Unread
from syncert.readers.formats import foreign, sonata
from syncert.readers.formats.hdf5_items import attribute, item, items, open_hdf5, stored
from syncert.readers.formats.matlab import MOST_PARTS, OTHER, Variables, unread_object
from syncert.readers.formats.sparse_arrays import assembled, checked
from syncert.readers.log import Log, parsing


def read(name: str, data: bytes, folder: Path | None, log: Log) -> Content:
    kind = "a MATLAB file" if data.startswith(b"MATLAB") else "HDF5"
    with parsing(kind), open_hdf5(data) as file:
        if sonata.populations(file, "edge"):
            return sonata.from_edge_file(file, name, folder, log)
        if sonata.populations(file, "node"):
            raise InputError(
                "it holds SONATA's nodes and no edges; give the edge file or the circuit's config"
            )
        _refuse_foreign(file)
        return assembled(Arrays.of(dict(_group(file, "", 0))))


def _refuse_foreign(file: Any) -> None:
    """Their blocks of numbers could pass for a matrix."""
    if "nwb_version" in file.attrs:
        raise foreign.NWB.error()
    if item(item(file, "neuroml"), "network") is not None:
        raise foreign.NEUROML_HDF5.error()
    if any(part is not None and "pandas_type" in part.attrs for part in items(file).values()):
        raise foreign.PANDAS_STORE.error()


def _group(group: Any, prefix: str, depth: int) -> Variables:
    found = items(group)
    for name, part in found.items():
        if name not in ("#refs#", "#subsystem#"):
            yield from _item(prefix + name, part, depth)
    if "indptr" in found:
        # anndata and h5sparse keep a sparse matrix's shape and format in attributes.
        for name in group.attrs.keys() & {"shape", "h5sparse_shape"}:
            yield f"{prefix}shape", np.asarray(group.attrs[name])
        for name in group.attrs.keys() & {"format", "encoding-type", "h5sparse_format"}:
            yield f"{prefix}format", np.array(attribute(group, name)[:3])


def _item(name: str, part: Any, depth: int) -> Variables:
    if part is None:
        yield name, Unread("is a link, which is never followed; save the data in its place")
    elif depth > limits.NESTING:
        yield name, Unread(f"is nested past the limit of {limits.NESTING}; save it nearer the top")
    elif "MATLAB_object_decode" in part.attrs:
        yield name, unread_object(name, attribute(part, "MATLAB_class"))
    elif "MATLAB_sparse" in part.attrs:
        yield name, _sparse(part)
    elif isinstance(part, h5py.Group):
        yield from _group(part, f"{name}.", depth + 1)
    elif not isinstance(part, h5py.Dataset):
        yield name, OTHER
    elif h5py.check_ref_dtype(part.dtype) and not part.attrs.get("MATLAB_empty"):
        yield from _cells(name, part, depth)
    elif part.dtype.names and not attribute(part, "MATLAB_class"):
        records = stored(part)
        yield from ((f"{name}.{field}" if depth else field, records[field]) for field in part.dtype.names)
    else:
        yield name, _array(part)


def _array(dataset: Any) -> Any:
    """HDF5 holds MATLAB's arrays transposed. Those of h5py, which have no class, are as they were."""
    kind = attribute(dataset, "MATLAB_class")
    if dataset.attrs.get("MATLAB_empty"):
        return np.array([""]) if kind == "char" else Unread("is empty")
    array = stored(dataset).T if kind or dataset.file.userblock_size else stored(dataset)
    if kind == "char":
        return np.array([row.astype("<u2").tobytes().decode("utf-16-le") for row in np.atleast_2d(array)])
    return array if array.dtype.kind in "biufcU" else OTHER


def _cells(name: str, dataset: Any, depth: int) -> Variables:
    references = stored(dataset)
    cells = [dataset.file[reference] for reference in references.ravel()]
    if all(attribute(cell, "MATLAB_class") == "char" for cell in cells):
        yield name, np.array(["".join(_array(cell)) for cell in cells], str).reshape(references.shape).T
    elif len(cells) <= MOST_PARTS and depth < 2 and any(map(_may_hold_a_matrix, cells)):
        for number, cell in enumerate(cells, 1):
            # Only one level is taken apart, since a cell may refer to itself.
            yield from _item(f"{name}{{{number}}}", cell, max(depth + 1, 2))
    else:
        yield name, OTHER


def _may_hold_a_matrix(cell: Any) -> bool:
    return isinstance(cell, h5py.Group) or min(cell.shape, default=0) > 1


def _sparse(group: Any) -> Any:
    parts = items(group)
    if any(part is None for part in parts.values()):
        raise InputError(f"{group.name} is stored in another file, which is never followed; save it whole")
    starts = stored(parts["jc"]).ravel().astype(np.int64)
    shape = int(attribute(group, "MATLAB_sparse")), len(starts) - 1
    limits.check_cells(max(shape))
    if not starts[-1]:
        return sparse.csc_array(shape)
    if parts["data"].dtype.names:
        return Unread("is complex; give real weights")
    values, rows = stored(parts["data"]).ravel().astype(np.float64), stored(parts["ir"]).ravel()
    return checked(sparse.csc_array((values, rows.astype(np.int64), starts), shape=shape))
