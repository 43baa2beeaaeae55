"""A network as it was read, for people and for programs."""

from collections.abc import Iterator
from itertools import starmap

import numpy as np
from rich.console import RenderableType

from syncert.network import Network
from syncert.network.graphs import class_names
from syncert.network.regions import Magnitude, Populations
from syncert.render.terminal import table, text
from syncert.render.words import census
from syncert.types import Json
from syncert.validation import listing

_CLASSES = {
    "E": ("E", "excitatory"),
    "I1": ("I₁", "inhibitory, and inhibited"),
    "I2": ("I₂", "inhibitory, not inhibited"),
    "mixed": ("mixed", "both excites and inhibits"),
    "either": ("either", "may be excitatory or inhibitory"),
}


def network_json(network: Network) -> Json:
    weights, delays = network.synapses, network.delays
    details: Json = {
        "inhibitory_edges": weights.inhibition.edges,
        "self_loops": int(np.count_nonzero(weights.csr.diagonal())),
        "delay_range": [delays.min(), delays.max()] if delays is not None and len(delays) else None,
        "unsigned": network.provenance.unsigned,
        "columns": list(network.annotations),
    }
    if isinstance(network, Populations):
        details["regions"] = {"names": network.connectome.labels} | {
            key: np.asarray(value).tolist() for key, value in network.magnitudes.items()
        }
    return {"format": "syncert-network/1", "network": network.to_json() | details}


def network_view(network: Network, source: str, *, verbose: bool = False) -> Iterator[RenderableType]:
    yield text(f"{source}: {census(network)}", "bold")
    yield ""
    classes = table("class", "cells", "meaning", "which")
    kinds = np.array(class_names(network))
    for name, (symbol, meaning) in _CLASSES.items():
        cells = network.names(kinds == name)
        if cells or name not in ("mixed", "either"):
            which = listing(cells, len(cells) if verbose else 6)
            classes.add_row(symbol, f"{len(cells):,}", meaning, text(which))
    yield classes
    yield ""
    yield from (text(f"{name:<15}{value}") for name, value in _facts(network))
    yield from _section("How it was read:", network.provenance.notes, "")
    yield from _section("Doubtful or assumed:", network.provenance.warnings, "yellow")


def _section(heading: str, lines: tuple[str, ...], style: str) -> list[RenderableType]:
    return ["", text(heading, "bold"), *(text(f"  {line}", style) for line in lines)] if lines else []


def _magnitude(key: str, value: Magnitude) -> str:
    if isinstance(value, str):
        return f"{key} from the column {value!r}"
    return f"{key} by region" if np.ndim(value) else f"{key} = {value:.15g}"


def _facts(network: Network) -> Iterator[tuple[str, str]]:
    facts = network_json(network)["network"]
    inhibitory, total = facts["inhibitory_edges"], facts["total_weight"]
    either = 0 if network.either is None else int(network.either[network.synapses.csr.indices].sum())
    signs = f"{network.edges - inhibitory - either:,} excitatory, {inhibitory:,} inhibitory"
    signs += f", {either:,} of either sign" * bool(either)
    yield "edges", f"{signs}; {facts['self_loops']:,} from a cell onto itself"
    yield "total weight", "too large to add up" if total is None else f"{total:,.10g}"
    yield "gap junctions", f"{facts['gap_junctions']:,}"
    yield "Dale's law", "holds" if network.dale else "does not hold: see the mixed cells"
    if facts["delay_range"]:
        yield "delays", "{:g} to {:g}".format(*facts["delay_range"])
    if isinstance(network, Populations):
        connectome = network.connectome
        yield "regions", f"{len(connectome):,}, with {connectome.edges:,} edges in their connectome"
        yield "magnitudes", ", ".join(starmap(_magnitude, network.magnitudes.items()))
    if facts["columns"]:
        yield "cell table", listing(facts["columns"], 12)
    if facts["sha256"]:
        yield "SHA-256", facts["sha256"]
