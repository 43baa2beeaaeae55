"""Sparse matrices that are stored as their arrays: `data` with `indices` and `indptr`, or `row` and `col`."""

import re
from dataclasses import replace
from typing import Any

import numpy as np
from scipy import sparse

from syncert.errors import InputError
from syncert.readers import limits
from syncert.readers.content import Arrays

_INDICES = {"csr": ("indices", "indptr"), "coo": ("row", "col"), "dia": ("offsets",)}
_PARTS = ("data", "shape", "format", "_is_array", "indices", "indptr", "row", "col", "coords", "offsets")


def assembled(arrays: Arrays) -> Arrays:
    """With one matrix in place of each set of such arrays. A set may share a prefix, as in `adj_data`."""
    variables, notes = dict(arrays.variables), dict(arrays.notes)
    for prefix in [name.removesuffix("data") for name in variables if name.endswith("data")]:
        parts = {part: variables[prefix + part] for part in _PARTS if prefix + part in variables}
        compressed = not parts.keys().isdisjoint(("indices", "indptr"))
        if not (
            compressed or ("shape" in parts and not parts.keys().isdisjoint(("row", "coords", "offsets")))
        ):
            continue
        for part in parts:
            del variables[prefix + part]
        named = {*re.findall("(?<![a-z])cs[rc](?![a-z])", prefix.lower())}
        if compressed and len(named) == 1:
            parts.setdefault("format", np.array(named.pop()))
        name = prefix.rstrip("_.") or "matrix"
        name = f"{prefix}data" if name in variables else name
        try:
            variables[name] = matrix = _matrix(parts, compressed)
        except (ValueError, TypeError, IndexError, OverflowError) as error:
            if isinstance(error, InputError):
                raise
            raise InputError(f"its arrays make no sparse matrix ({error}); save it again") from None
        if compressed and "format" not in parts:
            notes[name] = (
                f"{prefix}data, {prefix}indices and {prefix}indptr name no format, and were read as "
                f"{matrix.format.upper()}; the other of CSR and CSC would exchange rows and columns"
            )
    return replace(arrays, variables=variables, notes=notes)


def _matrix(parts: dict[str, Any], compressed: bool) -> Any:
    if "coords" in parts:
        parts["row"], parts["col"] = parts["coords"]
    layout = "csr" if compressed else "coo" if "row" in parts else "dia"
    for name in _INDICES[layout]:
        if name not in parts:
            raise ValueError(f"{name!r} is missing")
    indices = [_whole(parts[name], name) for name in _INDICES[layout]]
    shape = (
        tuple(_whole(parts["shape"], "shape").tolist()) if "shape" in parts else (len(indices[1]) - 1,) * 2
    )
    limits.check_cells(max(shape))
    data = parts["data"].astype(np.float64) if parts["data"].dtype.kind in "biuf" else parts["data"]
    if layout == "dia":
        return sparse.dia_array((data, *indices), shape=shape)
    if layout == "coo":
        return sparse.coo_array((data.ravel(), tuple(indices)), shape=shape)
    layout = "csr" if len(indices[1]) == shape[0] + 1 else "csc"
    layout = parts["format"].astype(str).item() if "format" in parts else layout
    builders = {"csr": sparse.csr_array, "csc": sparse.csc_array, "bsr": sparse.bsr_array}
    if layout not in builders:
        raise ValueError(f"the format {layout!r} has no indptr")
    data = data if layout == "bsr" else data.ravel()
    if indices[1][0]:
        raise InputError(
            f"its indptr starts at {indices[1][0]:,}; count indptr and indices from 0, as scipy does"
        )
    # scipy would drop the entries beyond the last pointer.
    if not len(data) == len(indices[0]) == indices[1][-1]:
        raise ValueError(f"indptr ends at {indices[1][-1]:,}, and there are {len(data):,} entries")
    return checked(builders[layout]((data, *indices), shape=shape))


def _whole(array: Any, name: str) -> Any:
    if array.dtype.kind not in "iuf" or not (np.isfinite(array) & (array == np.rint(array))).all():
        raise ValueError(f"{name!r} should hold whole numbers")
    return array.ravel() if array.dtype.kind == "i" else np.minimum(array.ravel(), 2.0**62).astype(np.int64)


def checked(matrix: Any) -> Any:
    """scipy trusts the indices of a compressed matrix, and would read out of bounds at bad ones."""
    matrix.check_format(full_check=True)
    if (np.diff(matrix.indptr) < 0).any():
        raise ValueError("its index pointers decrease")
    return matrix
