"""An immutable sparse matrix that remembers what has been derived from it."""

from collections.abc import Callable
from fractions import Fraction
from functools import cached_property
from typing import Any

import numpy as np
from scipy import sparse

from syncert.frozen import Frozen, FrozenDict, derived, read_only
from syncert.network.decimals import exact
from syncert.types import Floats, Indices, Mask, Sparse

_PIECE, _LARGE, _REMEMBERED = 1 << 15, 1_000_000, 10


class _DerivedMatrix:
    """A cached matrix that may be its owner. Then None is cached, since a cycle would delay freeing it."""

    def __init__(self, derive: Callable[["Weights"], "Weights"]) -> None:
        self._derive, self._key, self.__doc__ = derive, f"_{derive.__name__}", derive.__doc__

    def __get__(self, owner: "Weights", _: object = None) -> "Weights":
        if owner is None:
            return self
        if self._key not in vars(owner):
            matrix = self._derive(owner)
            vars(owner)[self._key] = None if matrix is owner else matrix
        found: Weights | None = vars(owner)[self._key]
        return owner if found is None else found


class Weights(Frozen):
    """A square matrix of exact numbers, each stored as the float nearest to it.

    It takes ownership of `csr`, which has sorted indices, no repeats and no stored zeros. An entry stands for
    the shortest decimal that rounds to its float, unless `meaning` gives its magnitude otherwise.
    """

    _fields: FrozenDict
    _meaning: Callable[[float], Fraction]
    _recent: tuple[tuple[Floats, Floats], ...] = ()

    def __init__(self, csr: Sparse, meaning: Callable[[float], Fraction] = exact) -> None:
        csr.has_canonical_format = True
        arrays = {name: read_only(vars(csr)[name]) for name in ("data", "indices", "indptr")}
        vars(self).update(_fields=FrozenDict(vars(csr) | arrays), _meaning=meaning)

    @property
    def csr(self) -> Sparse:
        """A new scipy matrix on the same read-only arrays, so that assigning to its `data` harms nobody."""
        matrix = object.__new__(sparse.csr_array)
        vars(matrix).update(self._fields)
        return matrix

    def __reduce__(self) -> tuple[Any, ...]:
        return type(self), (self.csr, self._meaning)

    def __len__(self) -> int:
        return len(self._fields["indptr"]) - 1

    @property
    def edges(self) -> int:
        return int(self._fields["indptr"][-1])

    @derived
    def row_lengths(self) -> Indices:
        return np.asarray(self.csr.indptr[1:] - self.csr.indptr[:-1])

    @cached_property
    def longest_row(self) -> int:
        return int(self.row_lengths.max(initial=0))

    def rows(self) -> Indices:
        """The row of each stored entry."""
        return np.repeat(np.arange(len(self), dtype=self.csr.indices.dtype), self.row_lengths)

    def product(self, x: Floats) -> Floats:
        """W·x in floating point."""
        if self.edges < _LARGE:
            return np.asarray(self.csr @ x)
        from syncert.network.parallel import product

        return product(self.csr, x)

    def times(self, x: Floats) -> Floats:
        """The same. Several claims check the same vectors, so a large W keeps its last few."""
        if self.edges < _LARGE or not x.any():
            return self.product(x)
        for earlier, image in self._recent:
            if np.array_equal(earlier, x):
                return image.copy()
        image = self.product(x)
        vars(self)["_recent"] = (*self._recent[1 - _REMEMBERED :], (read_only(x.copy()), read_only(image)))
        return image.copy()

    def exact_row(self, i: int) -> list[tuple[int, Fraction]]:
        """The column and exact value of each entry in row i."""
        csr = self.csr
        span = slice(csr.indptr[i], csr.indptr[i + 1])
        entries = zip(csr.indices[span].tolist(), csr.data[span].tolist(), strict=True)
        return [(j, self._meaning(value) if value > 0 else -self._meaning(-value)) for j, value in entries]

    @cached_property
    def has_negative(self) -> bool:
        return bool(self.csr.data.min(initial=0) < 0)

    @cached_property
    def smallest(self) -> float:
        """The least magnitude of an entry."""
        return float(self.magnitude.csr.data.min(initial=np.inf))

    @derived
    def column_signs(self) -> tuple[Mask, Mask]:
        """The columns that hold a positive entry, and those that hold a negative one."""
        signs = np.zeros(2 * len(self), bool)
        for span in self._spans():
            signs[2 * self.csr.indices[span].astype(np.intp) + (self.csr.data[span] < 0)] = True
        return signs[::2], signs[1::2]

    @cached_property
    def has_mixed_column(self) -> bool:
        """Whether Dale's law is broken."""
        return self.has_negative and bool(np.count_nonzero(np.logical_and(*self.column_signs)))

    @_DerivedMatrix
    def magnitude(self) -> "Weights":
        """abs(A)."""
        return self._like(self._with_data(np.abs(self.csr.data))) if self.has_negative else self

    @_DerivedMatrix
    def excitation(self) -> "Weights":
        """A₊ = max(A, 0)."""
        return self._keep(self.csr.data > 0) if self.has_negative else self

    @_DerivedMatrix
    def inhibition(self) -> "Weights":
        """−A₋ = max(−A, 0)."""
        data, indices, indptr = self._kept(self.csr.data < 0)
        return self._like(sparse.csr_array((np.negative(data, data), indices, indptr), self.csr.shape))

    @cached_property
    def T(self) -> "Weights":
        return self._like(self.csr.T.tocsr())

    @derived
    def components(self) -> Indices:
        """The number of each cell's strongly connected component."""
        from scipy.sparse.csgraph import connected_components

        return np.asarray(connected_components(self.csr, connection="strong")[1])

    @_DerivedMatrix
    def loops(self) -> "Weights":
        """The entries that lie on a cycle: those within a strongly connected component."""
        labels = self.components
        if not labels.any():
            return self
        rows = np.repeat(labels, self.row_lengths)
        inside = [rows[span] == labels.take(self.csr.indices[span]) for span in self._spans()]
        kept = self._keep(np.concatenate(inside))
        vars(kept).update(components=labels, _loops=None)
        return kept

    def among(self, cells: Mask) -> "Weights":
        """A[cells, cells]."""
        if cells.all():
            return self
        chosen = np.flatnonzero(cells)
        if 2 * len(chosen) < len(self):
            return self._like(self.csr[chosen][:, chosen])
        # For most of a matrix, one pass beats scipy's two copies.
        entries = np.repeat(cells, self.row_lengths)
        for span in self._spans():
            entries[span] &= cells.take(self.csr.indices[span])
        data, indices, indptr = self._kept(entries, (cells.cumsum() - 1).astype(self.csr.indices.dtype))
        parts = data, indices, indptr[np.append(chosen, len(self))]
        return self._like(sparse.csr_array(parts, (len(chosen), len(chosen))))

    def _spans(self) -> list[slice]:
        """The stored entries in pieces whose temporaries stay in the processor's cache."""
        return [slice(start, start + _PIECE) for start in range(0, max(self.edges, 1), _PIECE)]

    def _like(self, csr: Sparse) -> "Weights":
        return Weights(csr, self._meaning)

    def _with_data(self, data: Floats) -> Sparse:
        # scipy's constructor would validate the shared pattern again.
        other = self.csr
        other.data = data
        return other

    def _keep(self, entries: Mask) -> "Weights":
        return self if entries.all() else self._like(sparse.csr_array(self._kept(entries), self.csr.shape))

    def _kept(self, entries: Mask, numbers: Indices | None = None) -> tuple[Floats, Indices, Indices]:
        """The arrays of a matrix with only these stored entries, and with new `numbers` for the columns."""
        csr, count = self.csr, np.count_nonzero(entries)
        data, indices = np.empty(count), np.empty(count, csr.indices.dtype)
        indptr, done = np.full_like(csr.indptr, count), 0
        spans = self._spans()
        rows = csr.indptr.searchsorted([*(span.start for span in spans), self.edges]).tolist()
        for span, first, last in zip(spans, rows, rows[1:], strict=False):
            kept = entries[span].nonzero()[0]
            place = slice(done, done + len(kept))
            # Every position is in range, and only the mode that checks them goes through a buffer.
            csr.data[span].take(kept, out=data[place], mode="clip")
            csr.indices[span].take(kept, out=indices[place], mode="clip")
            if numbers is not None:
                indices[place] = numbers.take(indices[place])
            indptr[first:last] = done + kept.searchsorted(csr.indptr[first:last] - span.start)
            done = place.stop
        return data, indices, indptr
