"""The options that keep a part of a network, or put its weights in other units. Every cell keeps its sign."""

from dataclasses import replace

import numpy as np
from scipy import sparse

from syncert.errors import InputError
from syncert.network.ablation import among, lasting_signs
from syncert.network.network import Network
from syncert.network.selectors import Cells
from syncert.network.weights import Weights
from syncert.readers.log import Log, count
from syncert.readers.options import Options
from syncert.types import Floats, Mask, Sparse
from syncert.validation import listing

_DENSE_UP_TO = 400


def keep_cells(network: Network, cells: Mask, why: str, log: Log) -> Network:
    if cells.all():
        return network
    if not cells.any():
        raise InputError("no cells are left; loosen the options that drop them")
    kept = among(network, cells)
    lost = count(len(network) - len(kept), "cell"), count(network.edges - kept.edges, "edge")
    log.note(f"dropped {lost[0]} {why}, with {lost[1]}: {listing(network.names(~cells), 3)}")
    return kept


def _drop(network: Network, edges: Mask, what: str, log: Log) -> Network:
    log.note(f"dropped {count(edges.sum(), 'edge')} {what}")
    return _with_weights(network, network.synapses.csr.data * ~edges) if edges.any() else network


def trim(network: Network, options: Options, log: Log) -> Network:
    log.use("drop_self_loops", "min_weight", "normalise")  # Each notes what it did, be it nothing.
    if options.subset is not None:
        cells = Cells(network.labels, network.annotations, log.unclear.items(), "--subset", log.warn)
        chosen = cells.choose(options.subset)
        log.use("subset", when=not chosen.all())
        network = keep_cells(network, chosen, "outside the subset", log)
    if options.drop_self_loops:
        loops = network.synapses.rows() == network.synapses.csr.indices
        network = _drop(network, loops, "from a cell onto itself", log)
    if options.min_weight is not None:
        weak = network.synapses.magnitude.csr.data < options.min_weight
        network = _drop(network, weak, f"weaker than {options.min_weight:g}", log)
    if options.largest_component == "gap" and not network.gaps.edges:
        raise InputError("it has no gap junctions; pass --largest-component weak or strong")
    if options.largest_component is not None:
        chosen = _largest_component(network, options.largest_component)
        log.use("largest_component", when=not chosen.all())
        why = f"outside the largest {options.largest_component} component"
        network = keep_cells(network, chosen, why, log)
    if options.normalise == "inputs":
        log.note("divided each synapse by its target's total input, rounding to the nearest float")
        network = _by_inputs(network)
    elif options.normalise == "spectral-radius":
        radius = _spectral_radius(network)
        if not 0 < radius < np.inf:
            raise InputError("the spectral radius is out of range; use other units")
        log.note(f"divided the synapses by {radius!r}, the spectral radius of abs(A), rounding each")
        network = _with_weights(network, network.synapses.csr.data / radius)
    return network


def _with_weights(network: Network, weights: Floats) -> Network:
    """The network with a new weight for each edge. A zero removes the edge."""
    if not np.isfinite(weights).all():
        raise InputError("the weights overflow; use smaller units")
    kept, old = weights != 0, network.synapses
    matrix = sparse.csr_array((weights[kept], (old.rows()[kept], old.csr.indices[kept])), shape=old.csr.shape)
    delays = None if network.delays is None else network.delays[kept]
    return replace(network, synapses=Weights(matrix), delays=delays, declared=lasting_signs(network))


def _largest_component(network: Network, connection: str) -> Mask:
    """Gap junctions connect cells too, and alone under "gap". A tie goes to the earliest cell."""
    from scipy.sparse.csgraph import connected_components

    links = network.gaps.csr if connection == "gap" else network.synapses.magnitude.csr + network.gaps.csr
    component = connected_components(links, connection="strong" if connection == "strong" else "weak")[1]
    chosen: Mask = component == component[np.argmax(np.bincount(component)[component])]
    return chosen


def _by_inputs(network: Network) -> Network:
    """Each weight over the total magnitude of its target's inputs."""
    weights = network.synapses
    totals = weights.magnitude.csr @ np.ones(len(network))
    if not np.isfinite(totals).all():
        raise InputError("a cell's total input overflows; use smaller units")
    return _with_weights(network, weights.csr.data / totals[weights.rows()])


def _spectral_radius(network: Network) -> float:
    """An estimate of ρ(|A|) before scaling, cut to 12 digits so that machines agree on it."""
    loops = network.synapses.magnitude.loops
    if not loops.edges:
        raise InputError("the network has no loop, so its spectral radius is 0; leave out --normalise")
    order = np.argsort(loops.components, kind="stable")
    blocks = np.split(order, np.flatnonzero(np.diff(loops.components[order])) + 1)
    radii = [_radius(loops.csr[block][:, block]) for block in blocks if len(block) > 1]
    return float(f"{max([loops.csr.diagonal().max(), *radii]):.12g}")


def _radius(block: Sparse) -> float:
    from scipy.sparse.linalg import ArpackError, eigs

    n = block.shape[0]
    if block.nnz == n:  # a ring, whose eigenvalues all have one size
        return float(np.exp(np.log(block.data).mean()))
    if n <= _DENSE_UP_TO:
        return float(np.abs(np.linalg.eigvals(block.toarray())).max())
    above = 1.001 * block.sum(axis=1).max()
    for way in ({"which": "LR"}, {"sigma": above}):
        try:
            return float(abs(eigs(block, k=1, v0=np.ones(n), maxiter=300, **way)[0][0]))
        except ArpackError:
            continue
    raise InputError("the spectral radius could not be found; use --scale in place of --normalise")
