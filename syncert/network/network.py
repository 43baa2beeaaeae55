"""The Network: sparse, labelled and immutable."""

from collections import Counter
from collections.abc import Iterable, Mapping, Sequence
from dataclasses import dataclass, field
from functools import cached_property
from typing import Any, Literal

import numpy as np
from scipy import sparse

from syncert.errors import InputError
from syncert.frozen import Frozen, FrozenDict
from syncert.network.assembly import assemble, real_numbers
from syncert.network.decimals import exact, nearest
from syncert.network.partition import CLASSES, Partition
from syncert.network.weights import Weights
from syncert.types import Floats, Indices, Json, Mask, Sparse
from syncert.validation import brief, suggest


@dataclass(frozen=True)
class Provenance:
    """Where a network came from, and what was inferred, dropped, merged or assumed on the way."""

    source: str | None = None
    sha256: str | None = None
    notes: tuple[str, ...] = ()
    warnings: tuple[str, ...] = ()
    unsigned: bool = False
    """Nothing gave any sign, so every cell was taken as excitatory."""
    files: tuple[str, ...] = ()
    """Every file that was read."""
    unclear: tuple[tuple[str, str], ...] = ()
    """Each column of the cell table that could be read in two ways, and why."""
    numbered: int = 0
    """The size of the matrix, if nothing named its cells and they are "1" to "n"."""
    by_position: tuple[str, ...] = ()
    """The cell of each row of the cell table, if that was joined by position."""


@dataclass(frozen=True, eq=False, repr=False)
class Network(Frozen):
    """Cells with chemical synapses and gap junctions. Build one with a `from_` method or `syncert.load`.

    The weight from cell j onto cell i is `scale` times entry (i, j) of `synapses`. The two are kept apart so
    that proofs are about their exact product.

    >>> network = syncert.Network.from_matrix([[0, -2], [1, 0]], ["pyramidal", "basket"])
    >>> network.names(network.partition.I2)
    ['basket']
    """

    labels: tuple[str, ...]
    """The cells' names, in the order of the matrices' rows."""
    synapses: Weights
    gaps: Weights
    """Symmetric and non-negative."""
    declared: Indices
    """+1 or −1 for a cell declared excitatory or inhibitory, else 0. It classes cells with no output."""
    delays: Floats | None = None
    """One for each stored entry of `synapses`."""
    scale: float = 1.0
    """A factor on all weights."""
    annotations: Mapping[str, Sequence[str]] = field(default_factory=dict)
    """The columns of the cell table, as text."""
    provenance: Provenance = Provenance()
    """Where it came from, with the notes and warnings from reading it."""
    either: Mask | None = None
    """The cells that may be excitatory or inhibitory, if there are any. They are stored as excitatory."""

    def __post_init__(self) -> None:
        _check_scale(self.scale)
        if self.either is not None:
            if (wrong := self.either & (self.synapses.column_signs[1] | (self.declared < 0))).any():
                raise InputError(f"{self.names(wrong)[0]!r} is of either sign, so give it as excitatory")
            declared = np.where(self.either, 1, self.declared).astype(np.int8)
            vars(self).update(declared=declared, either=self.either if self.either.any() else None)
        super().__post_init__()

    @classmethod
    def from_edges(
        cls,
        labels: Iterable[Any],
        pre: Any,
        post: Any,
        weights: Any,
        *,
        delays: Any = None,
        mean: bool = False,
        gap_junctions: Any = None,
        declared: Any = None,
        annotations: Mapping[str, Sequence[str]] | None = None,
        provenance: Provenance | None = None,
        either: Any = None,
    ) -> "Network":
        """Edges pre → post, as positions in `labels`. Repeated pairs are summed, or averaged with `mean`."""
        names = _names(labels)
        n = len(names)
        pre, post, weights = _edges(names, pre, post, weights, "weight")
        if delays is not None:
            delays = real_numbers(delays, "delays")
            if delays.shape != weights.shape or not (np.isfinite(delays) & (delays >= 0)).all():
                raise InputError("delays should be finite and not negative, one for each edge")
        matrix, delays = assemble(n, pre, post, weights, delays, mean=mean)
        if not np.isfinite(matrix.data).all():
            raise InputError("the weights of a repeated pair overflow when summed; use smaller units")
        signs = np.zeros(n) if declared is None else real_numbers(declared, "declared signs")
        if signs.shape != (n,) or not np.isin(signs, (-1, 0, 1)).all():
            raise InputError(f"declared signs should be −1, 0 or 1, one for each of the {n} cells")
        if either is not None:
            marks = real_numbers(either, "the marks of either sign")
            if marks.shape != (n,) or not np.isin(marks, (0, 1)).all():
                raise InputError(f"either should be true or false for each of the {n} cells")
            either = marks == 1
        columns = {name: tuple(column) for name, column in (annotations or {}).items()}
        if any(len(column) != n for column in columns.values()):
            raise InputError(f"every annotation should have one entry for each of the {n} cells")
        gaps = _gaps(names, gap_junctions)
        origin = provenance or Provenance()
        return cls(names, Weights(matrix), gaps, signs.astype(np.int8), delays, 1.0, columns, origin, either)

    @classmethod
    def from_matrix(
        cls,
        A: Any,
        labels: Iterable[Any] | None = None,
        *,
        inhibitory: Iterable[Any] = (),
        gap_junctions: Any = None,
        rows: Literal["post", "pre"] = "post",
    ) -> "Network":
        """A dense or sparse matrix. The cells named `inhibitory` get negative outgoing weights.

        With `rows="post"` a row is the cell that receives, as in the papers; with "pre", the one that sends.

        >>> syncert.Network.from_matrix([[0, 5], [0, 0]], "ab", rows="pre").A.toarray().tolist()
        [[0.0, 0.0], [5.0, 0.0]]
        """
        if not isinstance(rows, str) or rows not in ("post", "pre"):
            raise InputError(f'rows is {brief(rows)}, but should be "post" or "pre"')
        entries = _square(A, "the weight matrix")
        entries = entries.T if rows == "pre" else entries
        n = entries.shape[0]
        names = _names(range(1, n + 1) if labels is None else labels)
        if len(names) != n:
            raise InputError(f"the matrix has {n} cells but there are {len(names)} labels; give one for each")
        weights = real_numbers(entries.data, "weights")
        declared = np.zeros(n)
        named = [inhibitory] if isinstance(inhibitory, str) else inhibitory
        declared[[_position(names, str(name)) for name in named]] = -1
        if declared.any() and not (weights < 0).any():
            weights = np.where(declared[entries.col] < 0, -weights, weights)
        elif declared.any() and (wrong := (weights > 0) & (declared[entries.col] < 0)).any():
            name = names[entries.col[wrong][0]]
            raise InputError(f"{name!r} is named inhibitory, but the signed weights say that it excites")
        return cls.from_edges(
            names, entries.col, entries.row, weights, gap_junctions=gap_junctions, declared=declared
        )

    @classmethod
    def from_networkx(cls, graph: Any, *, weight: str = "weight") -> "Network":
        """An edge runs pre → post. Cells are in the graph's node order."""
        from syncert.network.graphs import from_networkx

        arguments, origin = from_networkx(graph, weight)
        return cls.from_edges(**arguments, provenance=Provenance(**origin))

    def to_networkx(self) -> Any:
        """A directed graph, with each cell's class in the node attribute "class"."""
        from syncert.network.graphs import to_networkx

        return to_networkx(self)

    def __len__(self) -> int:
        return len(self.labels)

    def __repr__(self) -> str:
        return f"<Network of {len(self):,} cells and {self.edges:,} edges>"

    @property
    def edges(self) -> int:
        """How many ordered pairs of cells have a chemical synapse."""
        return self.synapses.edges

    @property
    def A(self) -> Sparse:
        """A[post, pre] with the scale applied, in floating point."""
        return self.synapses.csr * self.scale

    @property
    def gap_junctions(self) -> Sparse:
        """The symmetric matrix of gap junctions with the scale applied, in floating point."""
        return self.gaps.csr * self.scale

    @cached_property
    def partition(self) -> Partition:
        """The classes `E`, `I1`, `I2` and `mixed`, each as a truth for every cell."""
        return Partition.of(self.synapses, self.declared)

    @cached_property
    def core_synapses(self) -> Weights:
        """Ã before scaling."""
        return self.synapses.among(self.partition.core)

    @property
    def A_tilde(self) -> Sparse:
        """Ã = A[core, core]."""
        return self.core_synapses.csr * self.scale

    @property
    def B_tilde(self) -> Sparse:
        """B̃ = A[core, I₂]."""
        return self.A[np.flatnonzero(self.partition.core)][:, np.flatnonzero(self.partition.I2)]

    @property
    def dale(self) -> bool:
        """Whether it obeys Dale's law: no cell both excites and inhibits."""
        return not self.partition.mixed.any()

    def names(self, cells: Mask) -> list[str]:
        """The labels of the cells that a mask, such as `partition.I2`, chooses."""
        return [self.labels[i] for i in np.flatnonzero(cells).tolist()]

    def index(self, label: str) -> int:
        """The position of the cell with this label."""
        return self._positions[label] if label in self._positions else _position(self.labels, label)

    @cached_property
    def _positions(self) -> dict[str, int]:
        return FrozenDict({label: i for i, label in enumerate(self.labels)})

    def with_scale(self, scale: float) -> "Network":
        """The same network at another scale. What does not depend on the scale is shared."""
        _check_scale(scale)
        other = object.__new__(type(self))
        vars(other).update(vars(self), scale=scale)
        return other

    def scaled(self, factor: float) -> "Network":
        """The network with all weights multiplied by `factor`."""
        _check_scale(factor)
        if self.scale == 1:
            return self.with_scale(float(factor))
        return self.with_scale(nearest(exact(self.scale) * exact(factor)))

    def to_json(self) -> Json:
        """Its counts, partition and provenance, as under "network" in the JSON of a result."""
        gaps, origin = self.gaps.csr, self.provenance
        with np.errstate(over="ignore"):
            total = float(np.abs(self.synapses.csr.data).sum() * self.scale)
        return {
            "cells": len(self),
            "edges": self.edges,
            "total_weight": total if np.isfinite(total) else None,
            "scale": self.scale,
            "gap_junctions": int(gaps.nnz + np.count_nonzero(gaps.diagonal())) // 2,
            "dale": self.dale,
            "partition": {name: self.names(self.partition[name]) for name in CLASSES},
            **({} if self.either is None else {"either": self.names(self.either)}),
            "source": origin.source,
            "sha256": origin.sha256,
            "notes": list(origin.notes),
            "warnings": list(origin.warnings),
        }


def _check_scale(scale: object) -> None:
    if isinstance(scale, bool) or not (isinstance(scale, int | float) and 0 < scale < np.inf):
        raise InputError(f"network.scale is {brief(scale)}, but should be a number greater than 0")


def _names(labels: Iterable[Any]) -> tuple[str, ...]:
    names = tuple(map(str, labels))
    if not names:
        raise InputError("the network has no cells")
    if len(set(names)) < len(names):
        raise InputError(f"the label {Counter(names).most_common(1)[0][0]!r} is used twice; rename one cell")
    return names


def _position(names: tuple[str, ...], label: str) -> int:
    if label not in names:
        raise InputError(f"there is no cell {label!r}; {suggest(label, names[:5000])}")
    return names.index(label)


def _edges(
    names: tuple[str, ...], pre: Any, post: Any, values: Any, what: str
) -> tuple[Indices, Indices, Floats]:
    values = real_numbers(values, f"{what}s")
    try:
        pre, post = np.asarray(pre), np.asarray(post)
    except ValueError:
        raise InputError("the ends of edges should be flat lists") from None
    if not (values.ndim == 1 and pre.shape == post.shape == values.shape):
        raise InputError(f"each edge needs one source, one target and one {what}")
    for ends in (pre, post):
        if len(ends) and not (ends.dtype.kind in "iu" and ends.min() >= 0 and ends.max() < len(names)):
            raise InputError(f"the ends of edges should be whole numbers from 0 to {len(names) - 1}")
    if not np.isfinite(values).all():
        k = np.flatnonzero(~np.isfinite(values))[0]
        raise InputError(
            f"the {what} from {names[pre[k]]!r} onto {names[post[k]]!r} is {values[k]}; "
            "give a finite number, or 0 for no edge"
        )
    return pre, post, values


def _square(matrix: Any, what: str) -> Sparse:
    if not sparse.issparse(matrix):
        matrix = real_numbers(matrix, f"the entries of {what}")
    if matrix.ndim != 2 or matrix.shape[0] != matrix.shape[1]:
        shape = " × ".join(map(str, matrix.shape)) or "a single number"
        raise InputError(f"{what} is {shape}, but should be square, with a row and a column for each cell")
    return sparse.coo_array(matrix)


def _gaps(names: tuple[str, ...], matrix: Any) -> Weights:
    n = len(names)
    if matrix is None:
        return Weights(sparse.csr_array((n, n)))
    entries = _square(matrix, "the gap-junction matrix")
    if entries.shape[0] != n:
        raise InputError(f"the gap-junction matrix has {entries.shape[0]} cells, but the network has {n}")
    gaps, _ = assemble(n, *_edges(names, entries.col, entries.row, entries.data, "gap junction"))
    if (gaps != gaps.T).nnz or not (np.isfinite(gaps.data) & (gaps.data > 0)).all():
        raise InputError("gap junctions should be symmetric, finite and not negative")
    return Weights(gaps)
