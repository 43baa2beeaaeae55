"""The usual test networks. Each link is a gap junction and a chemical synapse both ways, all of weight 1."""

from collections.abc import Mapping
from typing import Annotated, Any

import numpy as np
from pydantic import Field, StrictBool
from scipy import sparse

from syncert.errors import InputError
from syncert.network.network import Network, Provenance
from syncert.validation import NonNegative, Positive, Table, choice, validate

MOST_LINKS = 2_500_000

Count = Annotated[int, Field(ge=1, strict=True)]


class _AllToAll(Table):
    size: Annotated[int, Field(ge=2, strict=True)]
    scale: Positive = 1.0


class _Lattice(_AllToAll):
    neighbours: Count = 1


class _Ring(_Lattice):
    one_way: StrictBool = False


class _NewmanWatts(_Lattice):
    probability: Annotated[NonNegative, Field(le=1)]
    seed: Annotated[int, Field(ge=0, strict=True)] = 0


_SCHEMAS: dict[str, type[_AllToAll]] = {"ring": _Ring, "all-to-all": _AllToAll, "newman-watts": _NewmanWatts}


def ring(size: int, neighbours: int = 1, *, one_way: bool = False) -> Network:
    """Each cell linked to `neighbours` cells on either side. With `one_way`, synapses only run forwards.

    >>> ring(5), ring(5, one_way=True)
    (<Network of 5 cells and 10 edges>, <Network of 5 cells and 5 edges>)
    """
    return from_table({"topology": "ring", "size": size, "neighbours": neighbours, "one_way": one_way})


def all_to_all(size: int) -> Network:
    """Each cell linked to every other.

    >>> all_to_all(4)
    <Network of 4 cells and 12 edges>
    """
    return from_table({"topology": "all-to-all", "size": size})


def newman_watts(size: int, neighbours: int = 1, *, probability: float, seed: int = 0) -> Network:
    """A ring that gains, for each of its links, a random shortcut with the given probability.

    >>> newman_watts(20, probability=0.5, seed=1).edges > 2 * 20
    True
    """
    table = {"size": size, "neighbours": neighbours, "probability": probability, "seed": seed}
    return from_table({"topology": "newman-watts", **table})


def ring_lambda_2(size: int, neighbours: int = 1) -> float:
    """abs(λ₂) of a ring's gap junctions, in closed form and so at any size.

    >>> round(ring_lambda_2(6), 12)  # 4 sin²(π/6)
    1.0
    """
    table = _checked(validate(_Lattice, {"size": size, "neighbours": neighbours}, "network"))
    terms = 4 * np.sin(np.arange(1, table.neighbours + 1) * np.pi / table.size) ** 2
    # The opposite cell is one neighbour, not two.
    return float(terms.sum() - 2 * (2 * table.neighbours == table.size))


def from_table(table: Mapping[str, Any]) -> Network:
    """The network of a model file's [network] table that has a `topology`."""
    import networkx as nx

    name = choice(table["topology"], _SCHEMAS, "network.topology")
    settings = {k: v.item() if isinstance(v, np.generic) else v for k, v in table.items() if k != "topology"}
    given = validate(_SCHEMAS[name], settings, "network")
    n, reach = given.size, _checked(given).neighbours if isinstance(given, _Lattice) else given.size // 2
    if n * reach > MOST_LINKS:
        raise InputError(
            f"this {name} network would have about {n * reach:,} links; lower network.size to keep within "
            f"{MOST_LINKS:,}. syncert.ring_lambda_2 gives a ring's λ₂ at any size"
        )
    if isinstance(given, _NewmanWatts):
        graph = nx.newman_watts_strogatz_graph(n, 2 * reach, given.probability, seed=given.seed)
    else:
        graph = nx.circulant_graph(n, range(1, reach + 1))
    links = sparse.coo_array(nx.to_scipy_sparse_array(graph, nodelist=range(n), dtype=float))
    forwards = (links.row - links.col) % n <= (reach if getattr(given, "one_way", False) else n)
    edges = links.col[forwards], links.row[forwards], links.data[forwards]
    origin = Provenance(source=f"the topology {name}")
    network = Network.from_edges(range(1, n + 1), *edges, gap_junctions=links, provenance=origin)
    return network.with_scale(given.scale)


def _checked(table: _Lattice) -> _Lattice:
    if 2 * table.neighbours > table.size:
        raise InputError(
            f"network.neighbours is {table.neighbours}, but counts the cells on each side; "
            f"with {table.size} cells give at most {table.size // 2}"
        )
    return table
