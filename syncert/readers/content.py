"""What the formats yield, and the one form that all of them are brought to."""

from collections.abc import Callable, Mapping, Sequence
from dataclasses import dataclass, field, replace
from typing import Any, NamedTuple, TypeAlias

import numpy as np

from syncert.errors import InputError
from syncert.network.assembly import assemble
from syncert.readers.log import Log
from syncert.readers.tables.frame import Frame, TextColumn
from syncert.readers.tables.sheets import Sheet
from syncert.types import Floats, Indices, Mask


@dataclass(frozen=True)
class Matrix:
    """The non-zero entries of a matrix whose orientation may be unknown."""

    shape: tuple[int, int]
    row: Indices
    column: Indices
    values: Floats
    row_names: list[str] | None = None
    column_names: list[str] | None = None
    rows: str | None = None
    """Which cells the rows are, "pre" or "post", if the file says."""
    authority: str = ""
    """What in the file says so, in the words of a note."""
    firm: bool = True
    """False if `rows` is a mere convention, which --rows overrules with no warning."""
    undirected: str = ""
    """What in the file says that each entry runs both ways."""
    fault: Callable[[int], InputError] | None = None
    """The error for the k-th entry, if it is no finite number. An option may still excuse it."""
    lengths: Floats | None = None
    """The tract length of each entry."""
    beside: "tuple[str, Matrix] | None" = None
    """The name and the entries of a variable in the same file that holds its delays or tract lengths."""
    variable: str | None = None
    """The variable that held it, in a file of several."""


@dataclass(frozen=True)
class Layout:
    """How the network's matrix was read, which a matrix of delays follows."""

    rows: str | None
    """Either "pre" or "post"; None if the matrix is symmetric, and nothing says which."""
    mirrored: bool
    """Each entry runs both ways."""
    aligned: bool
    """Row k and column k are the same cell."""
    beside: tuple[str, Matrix] | None


ARROWS = "arrows"
"""The edge attribute that holds a drawing's arrowheads at the source and the target, as "none>standard"."""


class Link(NamedTuple):
    source: str
    target: str
    attributes: Mapping[str, Any]
    directed: bool


@dataclass(frozen=True)
class Graph:
    nodes: Mapping[str, Mapping[str, Any]]
    links: Sequence[Link] | Frame
    """A Frame begins with the sources, the targets and the directions."""
    attributes: Mapping[str, Any] = field(default_factory=dict)
    name_attributes: tuple[str, ...] = ()
    """Node attributes that may hold better names than the ids, best first."""
    ordered: bool = False
    """The order of the nodes is meant, and is kept."""
    groups: frozenset[str] = frozenset()
    """Nodes that only enclose others in a drawing."""
    lists_cells: bool = False
    """The nodes are a cell table, so those with no edge are kept only on request."""
    signed: bool = False
    """The edges give the signs, whatever the nodes' attributes suggest."""
    weight_doubt: str = ""
    """The warning that is due unless the user chooses the weights."""
    remarks: Log = field(default_factory=Log)
    """What parsing found to report, should this graph be the one that is read."""


@dataclass(frozen=True)
class Unread:
    """Stands for a variable that cannot be read."""

    why: str


@dataclass(frozen=True)
class Arrays:
    """Named variables: numpy arrays of numbers or text, and scipy sparse matrices."""

    variables: Mapping[str, Any]
    refused: Mapping[str, str] = field(default_factory=dict)
    """Why each of the other variables was not read."""
    notes: Mapping[str, str] = field(default_factory=dict)
    """What was assumed of a variable."""

    @classmethod
    def of(cls, found: Mapping[str, Any]) -> "Arrays":
        refused = {name: value.why for name, value in found.items() if isinstance(value, Unread)}
        return cls({name: array for name, array in found.items() if name not in refused}, refused)


@dataclass(frozen=True)
class Parts:
    """The sheets of a workbook or the members of an archive, opened on demand."""

    noun: str
    parts: Mapping[str, Callable[[], "Content"]]


Content: TypeAlias = Sheet | Frame | Matrix | Graph | Arrays | Parts


@dataclass(frozen=True)
class SignColumn:
    """A column of signs, classes or transmitters."""

    title: str
    labels: TextColumn
    doubt: str = ""
    """The warning that is due if these signs are used."""


@dataclass(frozen=True)
class Edges:
    pre: Indices
    post: Indices
    weights: Floats
    delays: Floats | None = None
    signs: SignColumn | None = None

    @classmethod
    def none(cls) -> "Edges":
        return cls(np.zeros(0, dtype=np.int32), np.zeros(0, dtype=np.int32), np.zeros(0))

    def take(self, rows: Indices | Mask) -> "Edges":
        delays = None if self.delays is None else self.delays[rows]
        signs = self.signs and replace(self.signs, labels=self.signs.labels.take(rows))
        return Edges(self.pre[rows], self.post[rows], self.weights[rows], delays, signs)

    def is_symmetric(self, n: int) -> bool:
        matrix, _ = assemble(n, self.pre, self.post, self.weights)
        return not (matrix != matrix.T).nnz

    def renumbered(self, position: Indices) -> "Edges":
        return replace(self, pre=position[self.pre], post=position[self.post])

    def mirrored(self, both_ways: Mask) -> "Edges":
        """With the chosen edges also running backwards."""
        back = np.flatnonzero(both_ways & (self.pre != self.post))
        longer = self.take(np.concatenate([np.arange(len(self.pre)), back]))
        pre, post = np.concatenate([self.pre, self.post[back]]), np.concatenate([self.post, self.pre[back]])
        return replace(longer, pre=pre, post=post)


@dataclass(frozen=True)
class Wiring:
    """Cells and edges before any signing or merging."""

    labels: list[str]
    synapses: Edges
    gaps: Edges = field(default_factory=Edges.none)
    from_matrix: bool = False
    """The cells have positions, by which a table with no names can join."""
    named: bool = True
    """False if the labels are only the positions 1, 2, …"""
    annotations: Mapping[str, Sequence[str]] = field(default_factory=dict)
    signs: SignColumn | None = None
    """The label that gives each cell its sign."""
    layout: Layout | None = None
    delay_names: list[str] | None = None
    """The names in a matrix of delays that was joined by position, since the network's matrix has none."""
    by_position: bool = False
    """The cell table was joined by position."""

    def reordered(self, labels: list[str]) -> "Wiring":
        """The same edges among `labels`, which hold every present cell. Annotations and signs follow."""
        if labels == self.labels:
            return self
        index = {label: k for k, label in enumerate(labels)}
        position = np.array([index[label] for label in self.labels], dtype=np.int32)
        origin = np.full(len(labels), -1)
        origin[position] = np.arange(len(position))
        return replace(
            self,
            labels=labels,
            synapses=self.synapses.renumbered(position),
            gaps=self.gaps.renumbered(position),
            annotations={name: _at(column, origin) for name, column in self.annotations.items()},
            signs=self.signs and replace(self.signs, labels=self.signs.labels.at(origin)),
        )


def _at(column: Sequence[str], rows: Indices) -> list[str]:
    return [column[row] if row >= 0 else "" for row in rows.tolist()]
