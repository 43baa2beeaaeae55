"""Graphs: their edges are read as an edge list, and their nodes as a cell table."""

from collections.abc import Mapping, Sequence
from dataclasses import replace
from typing import Any

import numpy as np

from syncert.errors import InputError
from syncert.network.graphs import CLASS, annotation_name, stored_gaps
from syncert.readers import limits
from syncert.readers.cells import names
from syncert.readers.cells.sign_columns import find_sign_column
from syncert.readers.content import Edges, Graph, Link, Wiring
from syncert.readers.log import Log, count
from syncert.readers.options import Options
from syncert.readers.tables.edges import read_edges
from syncert.readers.tables.frame import Frame, TextColumn, as_text
from syncert.readers.tables.headers import columns_for, has_role

_LAYOUT = frozenset(("viz", "graphics", "id", "key", "networkx_key", "parallel_key"))


def graph_of(graph: Any, name_attributes: tuple[str, ...] = ()) -> Graph:
    """From a networkx graph, with the defaults that it declares filled in."""
    node_default, edge_default = (graph.graph.get(f"{part}_default", {}) for part in ("node", "edge"))
    names.refuse_repeats([as_text(node) for node in graph], "nodes")
    nodes = {as_text(node): node_default | data for node, data in graph.nodes(data=True)}
    directed = graph.is_directed()
    links = [
        Link(as_text(u), as_text(v), edge_default | data, directed) for u, v, data in graph.edges(data=True)
    ]
    return Graph(nodes, links, graph.graph, name_attributes)


def read_graph(graph: Graph, options: Options, log: Log) -> Wiring:
    limits.check_cells(len(graph.nodes))
    label = _labels(graph, log)
    frame = _edge_frame(graph.links, label, options, log)
    ends = {"pre_column": frame.names[0], "post_column": frame.names[1]}
    wiring = read_edges(frame, options.model_copy(update=ends), log, direction=2)
    labels = list(label.values())
    if strays := sorted(set(wiring.labels).difference(labels)):
        raise InputError(f"an edge joins {strays[0]!r}, which is not among the nodes; add that node")
    wiring = _with_stored_gaps(_with_nodes(wiring.reordered(labels), graph, options), graph, log)
    if graph.ordered or wiring.signs or "syncert" in graph.attributes:
        return wiring
    return wiring.reordered(names.natural_order(labels))


def _labels(graph: Graph, log: Log) -> dict[str, str]:
    chosen = list(graph.nodes)
    for attribute in () if "syncert" in graph.attributes else graph.name_attributes:
        given = [as_text(data.get(attribute)).strip() for data in graph.nodes.values()]
        if all(given) and len(set(given)) == len(given):
            log.note(f"cells are named by the node attribute {attribute!r}")
            chosen = given
            break
        if any(given):
            log.note(f"the node attribute {attribute!r} is not used for names: it has blanks or repeats")
    chosen = names.read(chosen, lambda k: f"node {k + 1:,}")
    names.refuse_repeats(chosen, "nodes")
    return dict(zip(graph.nodes, chosen, strict=True))


def _columns(records: Sequence[Mapping[Any, Any]]) -> dict[str, TextColumn]:
    attributes = dict.fromkeys(name for record in records for name in record if name not in _LAYOUT)
    return {str(name): TextColumn.of(as_text(record.get(name)) for record in records) for name in attributes}


def _edge_frame(links: Sequence[Link], label: Mapping[str, str], options: Options, log: Log) -> Frame:
    columns = {
        "source node": TextColumn.of(label.get(link.source, link.source) for link in links),
        "target node": TextColumn.of(label.get(link.target, link.target) for link in links),
        "edge direction": TextColumn.of("directed" if link.directed else "undirected" for link in links),
    }
    attributes = _columns([link.attributes for link in links])
    columns |= {name: column for name, column in attributes.items() if name not in columns}
    beside_gaps = has_role(list(attributes), "gap weight")
    aliases = [(name,) for name in columns]
    for name in (aliases[k][0] for k in columns_for("weight", aliases)):
        if "" in columns[name].values and not beside_gaps and options.weight_column in (None, name):
            missing = count(columns[name].where("".__eq__).sum(), "edge")
            log.warn(f"{missing} with no {name!r} got the weight 1")
            columns[name] = TextColumn(columns[name].codes, [value or "1" for value in columns[name].values])
    frame = Frame(list(columns), len(links), list(columns.values()))
    frame.unit = "edge"
    return frame


def _with_nodes(wiring: Wiring, graph: Graph, options: Options) -> Wiring:
    columns = _columns(list(graph.nodes.values()))
    frame = Frame(list(columns), len(graph.nodes), list(columns.values()))
    ours = "syncert" in graph.attributes
    chosen = None if options.cells is not None else options.cells_sign_column
    if ours and chosen is None:
        chosen = CLASS if CLASS in columns and graph.attributes["syncert"] == "signed" else "none"
    options = options.model_copy(update={"cells_sign_column": chosen})
    signs = find_sign_column(frame, frame.text, "cell", options, set())
    annotations = {
        annotation_name(name) if ours else name: column.tolist()
        for name, column in columns.items()
        if not (ours and name == CLASS)
    }
    return replace(wiring, annotations=annotations, signs=signs)


def _with_stored_gaps(wiring: Wiring, graph: Graph, log: Log) -> Wiring:
    junctions, lost = stored_gaps(graph.attributes, list(graph.nodes))
    if lost:
        log.warn(f"left out {count(lost, 'gap junction')} between cells that are not in the graph")
    if not junctions:
        return wiring
    old, (pre, post, weights) = wiring.gaps, zip(*junctions, strict=True)
    gaps = Edges(np.append(old.pre, pre), np.append(old.post, post), np.append(old.weights, weights))
    return replace(wiring, gaps=gaps)
