"""Taking cells out of a network. Those that stay keep their weights, delays and signs."""

from collections.abc import Sequence
from dataclasses import replace

import numpy as np

from syncert.errors import InputError
from syncert.escaping import printable
from syncert.network.network import Network
from syncert.network.selectors import Cells
from syncert.types import Indices, Mask
from syncert.validation import listing


def among(network: Network, cells: Mask) -> Network:
    """The network of these cells alone."""
    places = np.flatnonzero(cells).tolist()
    return replace(
        network,
        labels=tuple(network.names(cells)),
        synapses=network.synapses.among(cells),
        gaps=network.gaps.among(cells),
        declared=lasting_signs(network)[cells],
        delays=None if network.delays is None else network.delays[edges_among(network, cells)],
        annotations={name: tuple(column[k] for k in places) for name, column in network.annotations.items()},
        either=None if network.either is None else network.either[cells],
    )


def edges_among(network: Network, cells: Mask) -> Mask:
    """The stored synapses with both ends in `cells`."""
    return np.asarray(np.repeat(cells, network.synapses.row_lengths) & cells[network.synapses.csr.indices])


def lasting_signs(network: Network) -> Indices:
    """Declared signs under which an E or I cell keeps its class when it loses its last output."""
    return np.where(network.partition.I, -1, np.maximum(network.declared, 0)).astype(np.int8)


def without(network: Network, choices: Sequence[str] | Mask, *, strict: bool = False) -> tuple[Network, Mask]:
    """What is left without the chosen cells, with that in its provenance; and which cells were kept."""
    doubts: list[str] = []
    origin = network.provenance
    selector = Cells(network.labels, network.annotations, origin.unclear, "--ablate", doubts.append)
    kept = ~(choices if isinstance(choices, np.ndarray) else selector.choose(choices))
    if not kept.any():
        raise InputError("--ablate leaves no cell; choose fewer")
    if kept.all():
        doubts.append("--ablate chooses no cell, so none was removed")
    left = among(network, kept)
    if (changed := network.partition.mixed[kept] & ~left.partition.mixed).any():
        doubts.append(
            f"after --ablate, {listing(left.names(changed), 3)} no longer both excite and inhibit, so claims "
            "count them as E or I"
        )
    if strict and doubts:
        raise InputError(f"--strict allows no warning, but: {'. Also: '.join(doubts)}")
    cells, edges = len(network) - len(left), network.edges - left.edges
    lost = f"{cells:,} cell{'s' * (cells != 1)}, with {edges:,} edge{'s' * (edges != 1)}"
    notes = [f"ablated {lost}: {listing(network.names(~kept), 12)}"] * bool(cells)
    origin = replace(
        origin,
        notes=(*origin.notes, *map(printable, notes)),
        warnings=(*origin.warnings, *map(printable, doubts)),
    )
    return replace(left, provenance=origin), kept
