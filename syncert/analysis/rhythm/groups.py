"""The populations whose means are measured: all cells, each class, and each value of a column."""

from collections import defaultdict
from collections.abc import Mapping, Sequence
from dataclasses import dataclass, field
from functools import cached_property

import numpy as np
from scipy import sparse

from syncert.errors import InputError
from syncert.network import Network
from syncert.network.clusters import is_blank
from syncert.network.regions import REGION, Populations
from syncert.network.selectors import Cells
from syncert.types import Indices, Sparse
from syncert.validation import brief

MOST_GROUPS = 2000


@dataclass(frozen=True, eq=False)
class Grouping:
    n: int
    classes: Mapping[str, Indices] = field(default_factory=dict)
    column: str | None = None
    groups: Mapping[str, Indices] = field(default_factory=dict)
    """By the column's values, in the order of their first cells. A cell with a blank is in none."""

    @classmethod
    def of(cls, network: Network, column: str | None = None) -> "Grouping":
        """`column` may also be "class", unless a column has that name. Regions are grouped unasked."""
        if column is None and isinstance(network, Populations) and len(network.connectome) <= MOST_GROUPS:
            column = REGION
        masks = {name: network.partition[name] for name in ("E", "I", "mixed")}
        classes = {name: np.flatnonzero(mask) for name, mask in masks.items() if mask.any()}
        if column is None:
            return cls(len(network), classes)
        if not isinstance(column, str):
            raise InputError(f"group_by is {brief(column)}, but should name a column of the cell table")
        by_class = column == "class" and column not in network.annotations
        return cls(len(network), classes, column, classes if by_class else _by_value(network, column))

    @classmethod
    def of_each(cls, labels: Sequence[str], column: str) -> "Grouping":
        """For a model whose every unit is itself a population."""
        return cls(len(labels), {}, column, {label: np.array([k]) for k, label in enumerate(labels)})

    @cached_property
    def members(self) -> list[Indices]:
        """All cells, then each class, then each group."""
        return [np.arange(self.n), *self.classes.values(), *self.groups.values()]

    @cached_property
    def averaging(self) -> Sparse:
        """The matrix that gives the mean over each of `members`."""
        sizes = np.array([len(cells) for cells in self.members])
        parts = np.repeat(1 / sizes, sizes), np.concatenate(self.members), np.append(0, sizes.cumsum())
        return sparse.csr_array(parts, shape=(len(sizes), self.n))


def _by_value(network: Network, column: str) -> dict[str, Indices]:
    table = Cells(network.labels, network.annotations, network.provenance.unclear, "--group-by", print)
    cells = defaultdict(list)
    for cell, text in enumerate(table.texts(column)):
        if not is_blank(text):
            cells[text.strip()].append(cell)
    if not cells:
        raise InputError(f"cannot group by {column!r}: that column is blank for every cell")
    if len(cells) > MOST_GROUPS:
        raise InputError(
            f"cannot group by {column!r}: it has {len(cells):,} values, and at most {MOST_GROUPS:,} groups "
            "are measured; choose a coarser column"
        )
    return {name: np.array(members) for name, members in cells.items()}
