"""A last look at what was read. A network with no loop is certified at once, and is often a misreading."""

import numpy as np
from scipy import sparse

from syncert.network import Network
from syncert.readers.content import Edges, Wiring
from syncert.readers.log import Log, count
from syncert.readers.options import Options

_FIRST_LOOK = 200_000
"""Most large networks show a loop among this many edges, which spares a search of them all."""
_LONG_CHAIN = 10


def warn_of_shape(
    wiring: Wiring, network: Network, options: Options, log: Log, *, gaps_suffice: bool
) -> None:
    """`wiring` is what was read, and `network` what the options left of it."""
    if not network.edges and not (gaps_suffice and network.gaps.edges):
        emptied = "the options leave no edges" if wiring.synapses.weights.any() else "it has no edges"
        gaps = " but gap junctions, which only a Hindmarsh–Rose model uses" if network.gaps.edges else ""
        log.warnings.insert(0, f"{emptied}{gaps}, so any verdict is about cells that are not connected")
    elif doubt := _doubt(wiring):
        if options.directed:
            log.use("directed")
        else:
            log.warn(f"{doubt}, or --directed to confirm")


def _is_triangle(n: int, edges: Edges) -> bool:
    """Whether all the entries off the diagonal are on one side of it. One entry alone is no triangle."""
    above, below = (
        int((side & (edges.weights != 0)).sum()) for side in (edges.pre < edges.post, edges.pre > edges.post)
    )
    return n > 2 and min(above, below) == 0 and above + below > 1


def _doubt(wiring: Wiring) -> str | None:
    n, edges = len(wiring.labels), wiring.synapses
    if _has_loop(n, edges.take(np.arange(min(len(edges.pre), _FIRST_LOOK)))):
        return None
    if wiring.from_matrix and _is_triangle(n, edges):
        return "the matrix is a triangle, with no loop; pass --undirected if it is half of a symmetric one"
    if _has_loop(n, edges):
        return None
    links = _links(n, edges)
    senders, receivers = (np.unique(ends) for ends in links.nonzero())
    if (
        links.nnz > 2
        and min(len(senders), len(receivers)) > 1
        and not np.intersect1d(senders, receivers).size
    ):
        return (
            "no cell both sends and receives, so the two ends may name cells in different ways; correct "
            "the names, or pass --undirected if each edge runs both ways"
        )
    # A short chain or tree is an ordinary example. More edges than a forest has are seldom free of loops.
    if links.nnz >= _LONG_CHAIN or links.nnz > n - _components(links, "weak"):
        return (
            f"its {count(links.nnz, 'edge')} form no loop, as when an undirected network lists each pair "
            "once; pass --undirected if so"
        )
    return None


def _links(n: int, edges: Edges) -> sparse.csr_array:
    real = (edges.weights != 0) & (edges.pre != edges.post)
    return sparse.csr_array((np.ones(real.sum(), dtype=bool), (edges.pre[real], edges.post[real])), (n, n))


def _components(links: sparse.csr_array, connection: str) -> int:
    from scipy.sparse.csgraph import connected_components

    return int(connected_components(links, connection=connection, return_labels=False))


def _has_loop(n: int, edges: Edges) -> bool:
    return _components(_links(n, edges), "strong") < n
