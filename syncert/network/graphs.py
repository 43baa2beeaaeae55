"""The networkx bridge.

Edges are the chemical synapses. Gap junctions travel as JSON text in a graph attribute, so that graph
algorithms do not take them for synapses and networkx's writers can still save the graph.
"""

import json
from collections.abc import Mapping, Sequence
from typing import Any

import numpy as np
from scipy import sparse

from syncert.errors import InputError
from syncert.network.assembly import assemble, real_numbers
from syncert.network.decimals import exact, nearest
from syncert.network.signs import EITHER_WORD, stated_sign
from syncert.network.weights import Weights
from syncert.types import Floats, Json, Sparse

CLASS, GAPS = "class", "gap_junctions"
_ANNOTATION = "annotation:"
_RESERVED = (CLASS, "id", "key", "viz", "graphics")

Edge = tuple[int, int, float]


def to_networkx(network: Any) -> Any:
    """`network` is a Network. It is not imported, since its methods call this module."""
    import networkx as nx

    labels, synapses, delays, scale = network.labels, network.synapses, network.delays, network.scale
    graph = nx.DiGraph(syncert="unsigned" if network.provenance.unsigned else "signed")
    columns = {_ANNOTATION * (name in _RESERVED) + name: texts for name, texts in network.annotations.items()}
    for k, (label, kind) in enumerate(zip(labels, class_names(network), strict=True)):
        graph.add_nodes_from([(label, {CLASS: kind} | {name: texts[k] for name, texts in columns.items()})])
    values = {"weight": scaled(synapses.csr.data, scale).tolist()}
    if delays is not None:
        values["delay"] = delays.tolist()
    for k, (j, i) in enumerate(zip(synapses.csr.indices.tolist(), synapses.rows().tolist(), strict=True)):
        graph.add_edge(labels[j], labels[i], **{name: column[k] for name, column in values.items()})
    if junctions := [(labels[i], labels[j], weight) for i, j, weight in gaps_once(network.gaps, scale)]:
        graph.graph[GAPS] = json.dumps(junctions)
    return graph


def class_names(network: Any) -> list[str]:
    """The class of each cell, or the word for either sign."""
    classes: list[str] = network.partition.classes()
    return classes if network.either is None else np.where(network.either, EITHER_WORD, classes).tolist()


def scaled(values: Floats, scale: float) -> Floats:
    """The exact products, rounded once, so that 3 at scale 0.1 is 0.3."""
    if scale == 1:
        return values
    distinct, codes = np.unique(values, return_inverse=True)
    return np.array([nearest(exact(value) * exact(scale)) for value in distinct], dtype=np.float64)[codes]


def gaps_once(gaps: Weights, scale: float) -> list[Edge]:
    """Each gap junction from one end only, with the scale applied."""
    upper = sparse.triu(gaps.csr, format="coo")
    weights = scaled(upper.data, scale)
    return list(zip(upper.row.tolist(), upper.col.tolist(), weights.tolist(), strict=True))


def annotation_name(attribute: str) -> str:
    return attribute.removeprefix(_ANNOTATION)


def stored_gaps(attributes: Mapping[str, Any], labels: Sequence[str]) -> tuple[list[Edge], int]:
    """The gap junctions among `labels`, and how many others there were."""
    index = {label: k for k, label in enumerate(labels)}
    try:
        listed = [(str(a), str(b), float(weight)) for a, b, weight in json.loads(attributes.get(GAPS, "[]"))]
    except (TypeError, ValueError, OverflowError, RecursionError):
        raise InputError(
            f"the graph attribute {GAPS!r} should be JSON text: [[cell, cell, weight], …]"
        ) from None
    if not all(0 <= weight < np.inf for *_, weight in listed):
        raise InputError(f"the weights in the graph attribute {GAPS!r} should be finite and not negative")
    kept = [(index[a], index[b], weight) for a, b, weight in listed if a in index and b in index]
    return kept, len(listed) - len(kept)


def from_networkx(graph: Any, weight: str) -> tuple[Json, Json]:
    """The arguments of `Network.from_edges` and of `Provenance`. Undirected edges run both ways."""
    if not hasattr(graph, "is_multigraph"):
        raise InputError(f"expected a networkx graph, not {type(graph).__name__}")
    labels = [str(node) for node in graph]
    index = {node: k for k, node in enumerate(graph)}
    edges = [(index[u], index[v], data) for u, v, data in graph.edges(data=True)]
    warnings = _weight_warnings([data for *_, data in edges], weight)
    junctions, lost = stored_gaps(graph.graph, labels)
    if lost:
        warnings.append(f"left out {lost:,} gap junctions between cells that are not in the graph")
    junctions += [(u, v, data.get(weight, 1)) for u, v, data in edges if data.get("type") == "electrical"]
    edges = [edge for edge in edges if edge[2].get("type") != "electrical"]
    notes = []
    if not graph.is_directed():
        edges += [(v, u, data) for u, v, data in edges if u != v]
        notes.append("the graph is undirected, so each edge runs both ways")

    pre, post = (np.array([edge[end] for edge in edges], dtype=np.int64) for end in (0, 1))
    nodes = [data for _, data in graph.nodes(data=True)]
    classes = [str(data.get(CLASS, "")) for data in nodes]
    declared = np.array([stated_sign(name) if name[:1].isalpha() else 0 for name in classes], dtype=np.int8)
    weights = real_numbers([data.get(weight, 1) for *_, data in edges], f"the edges' {weight!r} attributes")
    is_class = bool(declared.any()) or "mixed" in classes or EITHER_WORD in classes
    attributes = dict.fromkeys(name for data in nodes for name in data if not (name == CLASS and is_class))
    unsigned = graph.graph.get("syncert") == "unsigned" and not (weights < 0).any()
    columns = {annotation_name(str(a)): [str(data.get(a, "")) for data in nodes] for a in attributes}
    arguments = {
        "labels": labels,
        "pre": pre,
        "post": post,
        "weights": _signed(weights, declared[pre], [labels[k] for k in pre.tolist()]),
        "delays": _delays([data for *_, data in edges]),
        "gap_junctions": _gap_matrix(len(labels), junctions),
        "declared": declared,
        "annotations": columns,
        "either": [name == EITHER_WORD for name in classes],
    }
    return arguments, {"notes": tuple(notes), "warnings": tuple(warnings), "unsigned": unsigned}


def _weight_warnings(edges: list[dict[str, Any]], weight: str) -> list[str]:
    missing = sum(weight not in data for data in edges)
    if missing and missing == len(edges) and weight != "weight":
        known = sorted({str(name) for data in edges for name in data})
        raise InputError(f"no edge has the attribute {weight!r}; they have {', '.join(known) or 'none'}")
    if missing and (missing < len(edges) or any(edges)):
        return [f"{missing:,} edges with no {weight!r} got the weight 1"]
    return []


def _signed(weights: Floats, classes: Any, sources: list[str]) -> Floats:
    if weights.ndim != 1:
        raise InputError("the weight of each edge should be one number")
    if not (weights < 0).any():
        return np.where(classes < 0, -weights, weights)
    for k in np.flatnonzero(np.sign(weights) * classes < 0)[:1].tolist():
        raise InputError(f"the class of {sources[k]!r} contradicts its signed weights; correct or remove it")
    return weights


def _delays(edges: list[dict[str, Any]]) -> list[Any] | None:
    delays = [data["delay"] for data in edges if "delay" in data]
    if 0 < len(delays) < len(edges):
        raise InputError("only some edges have a 'delay'; give one for each, 0 for none")
    return delays or None


def _gap_matrix(n: int, junctions: list[Edge]) -> Sparse:
    if not junctions:
        return None
    a, b, weights = zip(*junctions, strict=True)
    listed, _ = assemble(n, np.array(a), np.array(b), real_numbers(weights, "gap junctions"))
    if listed.min() < 0:
        raise InputError("gap junctions should not be negative")
    return listed.maximum(listed.T)
