"""A cleaned network, written so that it reads back the same: signed, merged and with its scale applied."""

import os
from collections.abc import Iterator, Sequence
from dataclasses import replace
from pathlib import Path
from typing import Any, BinaryIO

import numpy as np
from scipy import sparse

from syncert.errors import InputError
from syncert.escaping import printable, spreadsheet_text
from syncert.network import Network
from syncert.network.graphs import gaps_once, scaled
from syncert.network.signs import EITHER_WORD
from syncert.readers.cells.names import natural_order, refuse_repeats
from syncert.readers.saved_arrays import FORMAT, MARK
from syncert.runtime.files import replacing
from syncert.types import Floats, Mask, Sparse
from syncert.workflows.decimals import format_exact

_SEPARATORS = {".csv": ",", ".tsv": "\t"}
_CHUNK = 100_000

Row = tuple[int, int, float, str, float]
"""pre, post, weight, type and delay."""


def write_network(network: Network, path: str | os.PathLike[str]) -> None:
    """Write an edge list (.csv or .tsv), GraphML (.graphml), or sparse matrices A[post, pre] (.mat or .npz).

    All but the edge list hold the cell table too.

    >>> import syncert
    >>> syncert.write_network(syncert.Network.from_matrix([[0, -2], [0.5, 0]]), "pair.csv")
    >>> syncert.load("pair.csv").edges
    2
    """
    suffix = Path(path).suffix.lower()
    if suffix not in (*_SEPARATORS, ".graphml", ".mat", ".npz"):
        raise InputError(
            f"cannot write a network to {path}; end its name in .csv, .tsv, .graphml, .mat or .npz"
        )
    network = replace(network, labels=tuple(map(printable, network.labels)))
    refuse_repeats(network.labels, "cells once their control characters are spelt out")
    with replacing(path) as scratch:
        if suffix == ".graphml":
            _write_graphml(network, scratch)
        elif suffix in (".mat", ".npz"):
            with scratch.open("wb") as binary:
                (_write_matlab if suffix == ".mat" else _write_numpy)(_variables(network), binary)
        else:
            with scratch.open("w", encoding="utf-8", newline="") as file:
                file.writelines(_SEPARATORS[suffix].join(fields) + "\n" for fields in _edge_list(network))


def _write_graphml(network: Network, path: Path) -> None:
    import networkx as nx

    nx.write_graphml(replace(network, annotations=_cell_table(network)).to_networkx(), path)


def _cell_table(network: Network) -> dict[str, tuple[str, ...]]:
    return {printable(name): tuple(map(printable, column)) for name, column in network.annotations.items()}


def _variables(network: Network) -> dict[str, Any]:
    """Sparse matrices and arrays of text. Those that would say nothing are left out."""
    synapses, gaps, scale = network.synapses.csr, network.gaps.csr, network.scale
    found = {
        "A": _filled(synapses, scaled(synapses.data, scale)),
        "rows": np.array("post"),
        "labels": np.array(network.labels),
        MARK: np.array(FORMAT),
    }
    if not network.provenance.unsigned:
        found["signs"] = np.where(network.partition.mixed, "mixed", _signs(network))
    if network.delays is not None:
        found["delays"] = _filled(synapses, network.delays)
    if gaps.nnz:
        found["gap_junctions"] = _filled(gaps, scaled(gaps.data, scale))
    if columns := _cell_table(network):
        found |= {"cell_columns": np.array([*columns]), "cell_table": np.array([*columns.values()]).T}
    return found


def _filled(pattern: Sparse, values: Floats) -> Sparse:
    matrix = sparse.csr_array((values, pattern.indices, pattern.indptr), pattern.shape, copy=True)
    matrix.eliminate_zeros()
    return matrix


def _write_matlab(variables: dict[str, Any], file: BinaryIO) -> None:
    from scipy.io import savemat

    # An array of objects becomes a cell array, where one of text would be padded with spaces.
    lists = {name: a.astype(object) for name, a in variables.items() if a.dtype.kind == "U" and a.ndim}
    savemat(file, variables | lists, do_compression=True, oned_as="column")


def _write_numpy(variables: dict[str, Any], file: BinaryIO) -> None:
    """A lies where scipy.sparse.load_npz looks for it, and the other matrices' arrays have a prefix."""
    arrays: dict[str, Any] = {}
    for name, value in variables.items():
        if sparse.issparse(value):
            parts = {part: getattr(value, part) for part in ("data", "indices", "indptr", "shape", "format")}
            arrays |= {part if name == "A" else f"{name}_{part}": array for part, array in parts.items()}
        else:
            arrays[name] = value
    np.savez_compressed(file, **arrays)


def _edge_list(network: Network) -> Iterator[Sequence[str]]:
    """Columns that would say nothing are left out."""
    names = [_field(label) for label in network.labels]
    signs = _signs(network).tolist()
    reordered = list(network.labels) != natural_order(network.labels)
    wanted = {
        "pre": True,
        "post": True,
        "weight": True,
        "sign": not network.provenance.unsigned,
        "type": bool(network.gaps.edges),
        "delay": network.delays is not None,
        "pre_position": reordered,
        "post_position": reordered,
    }
    columns = [k for k, used in enumerate(wanted.values()) if used]
    yield [name for name, used in wanted.items() if used]
    for pre, post, weight, kind, delay in _rows(network):
        sign = "" if kind == "electrical" else "inhibitory" if weight < 0 else signs[pre]
        edge = names[pre], names[post], format_exact(weight)
        fields = *edge, sign, kind, format_exact(delay), pre + 1, post + 1
        yield [str(fields[k]) for k in columns]


def _rows(network: Network) -> Iterator[Row]:
    synapses = network.synapses
    pre, post, weights = synapses.csr.indices, synapses.rows(), scaled(synapses.csr.data, network.scale)
    delays = np.zeros(network.edges) if network.delays is None else network.delays
    order = np.argsort(pre, kind="stable")
    for start in range(0, len(order), _CHUNK):
        chunk = (column[order[start : start + _CHUNK]].tolist() for column in (pre, post, weights, delays))
        yield from ((j, i, weight, "chemical", delay) for j, i, weight, delay in zip(*chunk, strict=True))
    yield from ((i, j, weight, "electrical", 0.0) for i, j, weight in gaps_once(network.gaps, network.scale))
    # A row of weight 0 keeps a cell that has no edge, and the sign of one that has no output.
    silent = np.bincount(pre, minlength=len(network)) == 0
    unnamed = (synapses.row_lengths == 0) & (network.gaps.row_lengths == 0)
    for cell in np.flatnonzero(silent & (unnamed | network.partition.I | _either(network))).tolist():
        yield cell, cell, 0.0, "chemical", 0.0


def _signs(network: Network) -> Any:
    return np.select([network.partition.I, _either(network)], ["inhibitory", EITHER_WORD], "excitatory")


def _either(network: Network) -> Mask:
    return np.zeros(len(network), dtype=bool) if network.either is None else network.either


def _field(name: str) -> str:
    name = spreadsheet_text(name)
    plain = not (set(name) & set(',;"|') or name.startswith(("#", "%")))
    return name if plain else '"' + name.replace('"', '""') + '"'
