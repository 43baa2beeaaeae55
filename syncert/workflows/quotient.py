"""A model's partition into clusters, how far it is from equitable, and the network of its clusters."""

import os
from collections import Counter
from collections.abc import Iterator, Sequence
from dataclasses import dataclass, field
from functools import cached_property
from typing import Any

import numpy as np
from scipy import sparse

from syncert.analysis.clusters import clusters_of, likenesses
from syncert.errors import InputError, Undecided
from syncert.models import Model
from syncert.models.hindmarsh_rose import HindmarshRoseModel, laplacian
from syncert.models.rate import RateModel
from syncert.network import Network, Weights
from syncert.network.clusters import Clustering
from syncert.network.equitable import exact_totals, unequal_rows
from syncert.network.graphs import scaled
from syncert.proofs import blocks
from syncert.types import Floats, Indices, Json, Mask, Sparse
from syncert.workflows.inputs import as_model, exact_model

_MOST_CULPRITS = 20
_TRACE = 1e-10


@dataclass(frozen=True)
class Culprit:
    """A cell, and the total that sets it furthest from its cluster."""

    cell: str
    cluster: str
    imbalance: float
    source: str
    """The cluster that sends that total."""
    through: str
    """The synapses or the gap junctions."""
    total: float
    mean: float
    """Of that total, over the cell's cluster."""


@dataclass(frozen=True, eq=False)
class _Layer:
    """One sort of connection, which must be equitable by itself."""

    name: str
    weights: Weights
    """As the equations have them, before the scale."""
    unequal: Mask
    """Exactly which cells get other totals than the first of their cluster."""


@dataclass(frozen=True, eq=False, repr=False)
class Quotient:
    """A partition of a model's cells, as `quotient` returns it. Its figures include the network's scale.

    >>> pairs = syncert.quotient("example:celegans", "mirror")
    >>> pairs.equitable, len(pairs.clusters), pairs.clusters["AVAL+AVAR"]
    (False, 92, ['AVAL', 'AVAR'])
    """

    model: RateModel | HindmarshRoseModel
    partition: Clustering
    _layers: tuple[_Layer, ...] = field(repr=False)
    _imbalances: Floats = field(repr=False)

    def __repr__(self) -> str:
        state = "equitable" if self.equitable else "not equitable"
        return f"<Quotient: {self.partition.count:,} clusters of two or more cells; {state}>"

    @cached_property
    def names(self) -> list[str]:
        """Of every cluster, with those of two or more cells first. A lone cell keeps its name."""
        return cluster_names(self.model.network, self.partition)

    @property
    def clusters(self) -> dict[str, list[str]]:
        """The cells of each cluster of two or more."""
        return dict(zip(self.names, self.partition.names(self.model.network.labels), strict=False))

    @property
    def equitable(self) -> bool:
        """Whether the cells of each cluster get exactly equal total weight from each cluster."""
        return not any(layer.unequal.any() for layer in self._layers)

    @property
    def imbalance(self) -> dict[str, float]:
        """For each cell where it is not 0, worst first: Σ_d |its total from d − its cluster's mean|."""
        labels = self.model.network.labels
        return {labels[cell]: float(self._imbalances[cell]) for cell in self._worst_first.tolist()}

    @property
    def imbalance_share(self) -> float:
        """The summed imbalance, as a share of all the weight that cells in clusters receive."""
        grouped = self.partition.grouped
        received = sum(layer.weights.magnitude.csr.sum(axis=1)[grouped].sum() for layer in self._layers)
        return float(self._imbalances.sum() / self.model.network.scale / received) if received else 0.0

    @cached_property
    def culprits(self) -> list[Culprit]:
        """The 20 cells of greatest imbalance."""
        return [self._culprit(cell) for cell in self._worst_first[:_MOST_CULPRITS].tolist()]

    @cached_property
    def unlike(self) -> dict[str, list[str]]:
        """The cells whose "parameters" (τ, b or f) or "input" are not those of their cluster's first."""
        if not isinstance(self.model, RateModel):
            return {"parameters": [], "input": []}
        parameters, inputs = map(self.partition.differing, likenesses(self.model))
        return {"parameters": self.model.network.names(parameters), "input": self.model.network.names(inputs)}

    @cached_property
    def network(self) -> Network:
        """One cell for each cluster. A weight is the mean total that a cell gets from the source cluster.

        A gap junction is the sum of all those between two clusters; divide it by the column `size` for what
        one cell feels.

        >>> syncert.quotient("example:haddad-9cell", "class").network.labels
        ('E', 'I')
        """
        cells, clusters, H = self.model.network, self.partition, self.partition.indicator
        totals = sparse.coo_array(H.T @ _synapses(self.model).csr @ H)
        weights = scaled(totals.data / clusters.sizes[totals.row], cells.scale)
        upper = sparse.triu(H.T @ cells.gap_junctions @ H, 1)
        inhibitory = np.bincount(clusters.labels, cells.partition.I) == clusters.sizes
        members = clusters.names(cells.labels) + [[name] for name in self.names[clusters.count :]]
        return Network.from_edges(
            self.names,
            totals.col,
            totals.row,
            weights,
            gap_junctions=upper + upper.T,
            declared=-1.0 * inhibitory,
            annotations={"size": [*map(str, clusters.sizes)], "cells": [*map(" ".join, members)]},
        )

    def to_networkx(self) -> Any:
        """The quotient network, with each cluster's `size` and list of `cells` on its node.

        >>> syncert.quotient("example:haddad-9cell", "class").to_networkx().nodes["E"]["size"]
        6
        """
        graph, grouped = self.network.to_networkx(), self.clusters
        for name, node in graph.nodes(data=True):
            node["cells"] = grouped.get(name, [name])
            node["size"] = len(node["cells"])
        return graph

    def to_json(self) -> Json:
        """Its entry under "clusters" in the JSON of `inspect`."""
        members, uneven = self.partition.members(), _uneven(self.partition, self._layers)
        rows = [
            {
                "name": name,
                "cells": names,
                "equitable": not uneven[cells[0]],
                "imbalance": self._imbalances[cells].tolist(),
            }
            for (name, names), cells in zip(self.clusters.items(), members, strict=True)
        ]
        return {
            "equitable": self.equitable,
            "imbalance_share": self.imbalance_share,
            "clusters": rows,
            "alone": self.names[self.partition.count :],
            "culprits": [vars(culprit) for culprit in self.culprits],
            "unlike": self.unlike,
        }

    @property
    def _worst_first(self) -> Indices:
        cells = np.flatnonzero(self._imbalances)
        return cells[np.argsort(-self._imbalances[cells], kind="stable")]

    def _culprit(self, cell: int) -> Culprit:
        clusters, network, found = self.partition, self.model.network, []
        own, H = clusters.labels[cell], clusters.indicator
        members = np.flatnonzero(clusters.labels == own)
        for layer in (layer for layer in self._layers if layer.unequal[members].any()):
            rows = layer.weights.csr
            totals = (rows[[cell]] @ H).toarray()[0] * network.scale
            means = (rows[members] @ H).sum(axis=0) / len(members) * network.scale
            # A cell's own cluster only mirrors what its gap junctions to the others do.
            off = np.where((np.arange(len(means)) == own) & (layer.name == _GAPS), -1, np.abs(totals - means))
            d = int(off.argmax())
            found.append((off[d], self.names[d], layer.name, float(totals[d]), float(means[d])))
        _, source, through, total, mean = max(found)
        size = float(self._imbalances[cell])
        return Culprit(network.labels[cell], self.names[own], size, source, through, total, mean)


def quotient(
    model: Model | Network | str | os.PathLike[str], clusters: str | Sequence[Sequence[str]] | None = None
) -> Quotient:
    """The clusters of a rate or Hindmarsh–Rose model, and the network that they form.

    `clusters` takes the place of the model's own: "auto", "all", "class", "mirror", a column of the cell
    table, or lists of names. A bare network counts as a rate model whose cells are all alike.

    >>> star = syncert.Network.from_matrix([[0, 1, 1], [3, 0, 0], [3, 0, 0]], ["hub", "a", "b"])
    >>> found = syncert.quotient(star)
    >>> found.clusters, found.equitable
    ({'a+b': ['a', 'b']}, True)
    >>> list(found.network.labels), found.network.A.toarray().tolist()
    (['a+b', 'hub'], [[0.0, 3.0], [2.0, 0.0]])
    """
    model = RateModel(model) if isinstance(model, Network) else exact_model(as_model(model), "a quotient")
    if not isinstance(model, RateModel | HindmarshRoseModel):
        raise InputError(f"a {model.kind} model has no clusters; use the kind rate or hindmarsh-rose")
    chosen = model if clusters is None else model.with_values({"clusters": clusters})
    try:
        partition = clusters_of(chosen)
        layers = tuple(_layers(chosen, partition))
        return Quotient(chosen, partition, layers, _imbalances(chosen.network, partition, layers))
    except Undecided as why:
        raise InputError(f"cannot compare the cells of these clusters: {why}") from None


def cluster_names(network: Network, clusters: Clustering) -> list[str]:
    """By a column or the classes, if those are the clusters; or else by their cells. No two are equal."""
    members = clusters.names(network.labels)
    names = ["+".join(cells) if len(cells) < 3 else f"{cells[0]}+{len(cells) - 1}" for cells in members]
    classes = ["I" if name.startswith("I") else name for name in network.partition.classes()]
    for column in (classes, *network.annotations.values()):
        values = [column[cell].strip() for cell in clusters.first[: clusters.count]]
        if len(set(values)) == len(values) and all(values):
            number = {value: c for c, value in enumerate(values)}
            found = [number.get(value.strip(), clusters.count) for value in column]
            if np.array_equal(found, np.minimum(clusters.labels, clusters.count)):
                names = values
                break
    alone = [network.labels[cell] for cell in clusters.first[clusters.count :].tolist()]
    taken = Counter([*names, *alone])
    for c, name in enumerate(names):
        while taken[names[c]] > (names[c] == name):
            names[c] += f"#{c + 1}"
        taken[names[c]] += names[c] != name
    return names + alone


_GAPS = "gap junctions"


def _synapses(model: RateModel | HindmarshRoseModel) -> Weights:
    if isinstance(model, RateModel) or not model.normalise_inputs:
        return model.network.synapses
    return _weights(model.C / model.network.scale)


def _weights(matrix: Sparse) -> Weights:
    matrix = sparse.csr_array(matrix).sorted_indices()
    matrix.eliminate_zeros()
    return Weights(matrix)


def _layers(model: RateModel | HindmarshRoseModel, clusters: Clustering) -> Iterator[_Layer]:
    """The connections that act in the model's equations."""
    stated = model.network.synapses
    if isinstance(model, RateModel):
        yield _Layer("synapses", stated, unequal_rows(stated, clusters))
        return
    if model.sigma:
        # G has zero row sums, so the junctions between clusters decide, and they need no rounded diagonal.
        gaps = model.network.gaps
        between = gaps.csr.copy()
        between.data = gaps.csr.data * (clusters.labels[gaps.rows()] != clusters.labels[gaps.csr.indices])
        yield _Layer(_GAPS, _weights(-laplacian(gaps.csr)), unequal_rows(_weights(between), clusters))
    acting = _synapses(model)
    for name, W, given in (
        ("excitatory synapses", acting.excitation, stated.excitation),
        ("inhibitory synapses", acting.inhibition, stated.inhibition),
    ):
        if model.chemical and W.edges:
            normalised = model.normalise_inputs
            yield _Layer(
                name, W, _unequal_shares(given, stated, clusters) if normalised else unequal_rows(W, clusters)
            )


def _unequal_shares(W: Weights, whole: Weights, clusters: Clustering) -> Mask:
    """As `unequal_rows`, once each row is divided by the exact size of that row of `whole`."""
    cells, shares = np.arange(len(W)), []
    for cell, row in enumerate(exact_totals(W, clusters, cells)):
        size = sum(abs(weight) for _, weight in whole.exact_row(cell))
        shares.append({source: total / size for source, total in row})
    return np.array(
        [shares[cell] != shares[first] for cell, first in enumerate(clusters.first[clusters.labels])]
    )


def _uneven(clusters: Clustering, layers: Sequence[_Layer]) -> Mask:
    """The cells of every cluster in which some two get different totals."""
    return np.isin(
        clusters.labels, [c for layer in layers for c in np.unique(clusters.labels[layer.unequal])]
    )


def _imbalances(network: Network, clusters: Clustering, layers: Sequence[_Layer]) -> Floats:
    total, ones = np.zeros(len(network)), np.ones(len(clusters.sizes))
    for layer in (layer for layer in layers if layer.unequal.any()):
        total += blocks.imbalance(layer.weights, clusters, ones) * _uneven(clusters, [layer])
    with np.errstate(over="ignore"):
        if not np.isfinite((total := total * network.scale).sum()):
            raise Undecided("their totals overflow; use a smaller scale")
    # These are upper bounds, so a cell that is right on its cluster's mean has a trace of rounding.
    return np.where(total > _TRACE * clusters.reduce(np.maximum, total)[clusters.labels], total, 0)
