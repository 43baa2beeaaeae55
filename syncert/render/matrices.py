"""A claim's matrices in a file: for numpy or MATLAB, which `check` reads back, or for LaTeX."""

import re
from collections.abc import Iterator
from pathlib import Path
from typing import Any

import numpy as np
from scipy import sparse

from syncert.errors import InputError
from syncert.runtime.files import PathLike, replacing, write_text
from syncert.types import Floats
from syncert.workflows.decimals import format_exact
from syncert.workflows.matrices import Matrices

SUFFIXES = (".npz", ".mat", ".tex")
_LARGEST_TYPESET = 100


def check_matrices_name(path: PathLike) -> str:
    """The suffix, if it is one that matrices can be written under."""
    if (suffix := Path(path).suffix.lower()) not in SUFFIXES:
        raise InputError(f"cannot write matrices to {path}; end its name in {', '.join(SUFFIXES)}")
    return suffix


def save(matrices: Matrices, path: PathLike) -> None:
    suffix = check_matrices_name(path)
    if matrices.absence:
        raise InputError(f"there are no matrices to write to {path}: {matrices.absence}")
    if suffix == ".tex":
        write_text(path, "".join(f"{line}\n" for line in _latex(matrices)))
        return
    arrays = {key: array for name, X in matrices.items() for key, array in _stored(name, X).items()}
    arrays |= {"epsilon": np.array(matrices.rate)} if matrices.rate else {}
    with replacing(path) as scratch, scratch.open("wb") as file:
        if suffix == ".npz":
            np.savez_compressed(file, **arrays)
        else:
            from scipy.io import savemat

            savemat(file, arrays, do_compression=True)


def _stored(name: str, X: Any) -> dict[str, Any]:
    """A sparse matrix as its diagonal, or else as rows of (i, j, value), which count from 1."""
    if not sparse.issparse(X):
        return {name: X}
    entries = sparse.coo_array(X)
    if (entries.row == entries.col).all():
        return {name: X.diagonal()}
    return {f"{name}_entries": np.column_stack([entries.row + 1, entries.col + 1, entries.data])}


def _latex(matrices: Matrices) -> Iterator[str]:
    """With every digit, since rounded matrices may no longer satisfy the LMI."""
    if (size := max(X.shape[0] for X in matrices.values())) > _LARGEST_TYPESET:
        raise InputError(f"matrices of order {size:,} are too large to typeset; write a .npz or .mat file")
    yield f"% The matrices of {matrices.claim.id}, for \\input in a document."
    if matrices.rate:
        yield rf"\[ \varepsilon = {_number(matrices.rate)} \]"
    for name, X in matrices.items():
        yield rf"\[ {_symbol(name)} = {_matrix(X)} \]"


def _symbol(name: str) -> str:
    return re.sub(r"\d+$", r"_{\g<0>}", re.sub(r"^(Lambda|Omega)", r"\\\1", name))


def _matrix(X: Floats) -> str:
    if len(X) > 1 and np.array_equal(X, np.diag(np.diag(X))):
        return rf"\mathrm{{diag}}({', '.join(map(_number, np.diag(X).tolist()))})"
    rows = " \\\\\n".join("  " + " & ".join(map(_number, row)) for row in X.tolist())
    return f"\\left[\\begin{{array}}{{{'r' * len(X)}}}\n{rows}\n\\end{{array}}\\right]"


def _number(value: float) -> str:
    mantissa, _, exponent = format_exact(value + 0.0).partition("e")
    return rf"{mantissa} \cdot 10^{{{int(exponent)}}}" if exponent else mantissa
