"""A partition of the cells into clusters, and the ways in which a user may state one."""

import re
from collections import defaultdict
from collections.abc import Callable, Hashable, Iterable, Sequence
from dataclasses import dataclass
from functools import cached_property, wraps
from typing import Any, TypeVar
from weakref import WeakKeyDictionary

import numpy as np
from scipy import sparse

from syncert.errors import InputError
from syncert.frozen import Frozen, derived, freeze
from syncert.network.network import Network
from syncert.network.weights import Weights
from syncert.types import Floats, Indices, Mask, Sparse
from syncert.validation import brief, suggest

T = TypeVar("T")

_SIDE_LAST = re.compile(r"(?P<stem>.+?)(?P<side>[LR]|[-_. ](?i:[lr])|(?i:left|right))")
_SIDE_FIRST = re.compile(r"(?P<side>(?i:left|right|[lr])[-_. ])(?P<stem>.+)")
_SIDE_COLUMNS = ("side", "soma_side", "somaside", "hemisphere")
_TYPE_COLUMNS = ("pair", "cell_type", "celltype", "primary_type", "type", "class")
_BLANK = ("", "na", "n/a", "nan", "none", "null", "unknown", "?")


@dataclass(frozen=True, eq=False)
class Clustering(Frozen):
    """Every cell is in one cluster, perhaps alone. Make one with `of`."""

    labels: Indices
    """Each cell's cluster. They are in the order of their first cells, with cells that are alone last."""

    @classmethod
    def of(cls, *keys: Any) -> "Clustering":
        """Cells share a cluster if they agree in every one of these arrays."""
        n = len(keys[0])
        labels = np.zeros(n, np.int64)
        for key in keys:
            if (key != key[0]).any():
                codes = np.unique(key, return_inverse=True)[1]
                labels = np.unique(labels * n + codes, return_inverse=True)[1] if labels.any() else codes
        # Each cluster takes the place of its first cell, in a second row of places if that cell is alone.
        sizes = np.bincount(labels)
        places = np.full(len(sizes), n)
        np.minimum.at(places, labels, np.arange(n))
        places[sizes == 1] += n
        return cls((np.bincount(places).cumsum() - 1)[places[labels]])

    @derived
    def sizes(self) -> Indices:
        return np.bincount(self.labels)

    @cached_property
    def count(self) -> int:
        """How many clusters have two or more cells."""
        return int(np.count_nonzero(self.sizes > 1))

    @derived
    def grouped(self) -> Mask:
        """The cells that are not alone."""
        return np.asarray(self.labels < self.count)

    @derived
    def order(self) -> Indices:
        """The cells, cluster by cluster."""
        return self.labels.argsort(kind="stable")

    @derived
    def first(self) -> Indices:
        """The first cell of each cluster."""
        return np.asarray(self.order[self.sizes.cumsum() - self.sizes])

    @property
    def indicator(self) -> Sparse:
        """H, with a row for each cell and a column for each cluster."""
        n = len(self.labels)
        parts = np.ones(n), self.labels.astype(np.int32), np.arange(n + 1, dtype=np.int32)
        return sparse.csr_array(parts, (n, len(self.sizes)))

    def reduce(self, combine: np.ufunc, values: Floats, axis: int = 0) -> Floats:
        """Such as each cluster's greatest value, along the axis of the cells."""
        return np.asarray(
            combine.reduceat(values.take(self.order, axis), self.sizes.cumsum() - self.sizes, axis)
        )

    def members(self) -> list[Indices]:
        """The cells of each cluster of two or more."""
        return np.split(self.order, self.sizes[: self.count].cumsum())[:-1]

    def names(self, labels: Sequence[str]) -> list[list[str]]:
        return [[labels[cell] for cell in cells.tolist()] for cells in self.members()]

    def differing(self, other: "Clustering") -> Mask:
        """The cells that `other` parts from the first cell of their cluster."""
        return np.asarray(other.labels != other.labels[self.first[self.labels]])


def remembered(work: Callable[..., T]) -> Callable[..., T]:
    """Keep the last answer for each matrix. On a whole brain, search and checker cannot afford one each.

    `work` takes the matrix and a partition, and by keyword only what cannot change its answer.
    """
    known: WeakKeyDictionary[Weights, tuple[Indices, T]] = WeakKeyDictionary()

    @wraps(work)
    def answer(W: Weights, clusters: Clustering, **aids: Any) -> T:
        last = known.get(W)
        if last is None or not np.array_equal(last[0], clusters.labels):
            last = known[W] = clusters.labels, freeze(work(W, clusters, **aids))
        return last[1]

    return answer


def stated_clusters(network: Network, setting: Any) -> Clustering | None:
    """ "all", "class", "mirror", a column of the cell table, or lists of names. None for "auto"."""
    if not isinstance(setting, str):
        return _listed(network, setting)
    if setting == "auto":
        return None
    if setting == "all":
        return Clustering.of(np.zeros(len(network)))
    if setting == "class":
        return Clustering.of(network.partition.E, network.partition.I)
    if setting == "mirror":
        return _by_keys(_mirror_pairs(network))
    if setting not in network.annotations:
        choices = ["auto", "all", "class", "mirror", *network.annotations]
        raise InputError(f"dynamics.clusters is {setting!r}; {suggest(setting, choices)}")
    return _by_keys(None if is_blank(text) else text.strip() for text in network.annotations[setting])


def is_blank(text: str) -> bool:
    return text.strip().casefold() in _BLANK


def _by_keys(keys: Iterable[Hashable]) -> Clustering:
    """A cell whose key is None stays alone."""
    first: dict[Hashable, int] = {}
    return Clustering.of(
        np.array([i if key is None else first.setdefault(key, i) for i, key in enumerate(keys)])
    )


def _listed(network: Network, lists: Any) -> Clustering:
    if not isinstance(lists, list | tuple) or not all(isinstance(names, list | tuple) for names in lists):
        raise InputError(
            f'dynamics.clusters is {brief(lists)}, but should be a word, or lists such as [["A", "B"]]'
        )
    keys: list[int | None] = [None] * len(network)
    for number, names in enumerate(lists):
        for name in names:
            cell = network.index(str(name))
            if keys[cell] is not None:
                raise InputError(f"dynamics.clusters names {name!r} twice; a cell is in one cluster")
            keys[cell] = number
    return _by_keys(keys)


def _mirror_pairs(network: Network) -> list[Hashable]:
    """A key for each cell with exactly one partner on the other side, by the cell table or by name."""
    columns = {name.casefold(): column for name, column in network.annotations.items()}
    sides, types = (
        [columns[name] for name in names if name in columns] for names in (_SIDE_COLUMNS, _TYPE_COLUMNS)
    )
    by_table = [
        (
            None if is_blank(kind) else kind,
            {"l": "l", "left": "l", "r": "r", "right": "r"}.get(side.strip().casefold(), ""),
        )
        for side, kind in (zip(sides[0], types[0], strict=True) if sides and types else ())
    ]
    options = [_paired(by_table), _paired_by_name(network.labels)]
    keys = min((keys for keys in options if keys), key=lambda keys: keys.count(None))
    if keys.count(None) == len(keys):
        raise InputError(
            "dynamics.clusters is 'mirror', but no two cells are left and right partners; "
            "name them as in AVAL and AVAR, or give a cell table with the columns side and type"
        )
    return keys


def _paired_by_name(labels: Sequence[str]) -> list[Hashable]:
    """A side in front is tried first, since L_SFL and R_SFL only happen to end in L."""
    keys: list[Hashable] = [None] * len(labels)
    for pattern in (_SIDE_FIRST, _SIDE_LAST):
        matches = (None if key else pattern.fullmatch(label) for key, label in zip(keys, labels, strict=True))
        sides = [(m["stem"], m["side"].strip("-_. ")[0].lower()) if m else (None, "") for m in matches]
        keys = [(pattern, stem) if stem else key for key, stem in zip(keys, _paired(sides), strict=True)]
    return keys


def _paired(cells: list[tuple[str | None, str]]) -> list[Hashable]:
    sides = defaultdict(list)
    for stem, side in cells:
        sides[stem].append(side)
    pairs = {stem for stem, found in sides.items() if sorted(found) == ["l", "r"]}
    return [stem if stem in pairs else None for stem, _ in cells]
