"""Graphs: their edges are read as an edge list, and their nodes as a cell table."""

import re
from dataclasses import replace
from typing import Any

import numpy as np

from syncert.errors import InputError
from syncert.network.graphs import CLASS, GAPS, annotation_name, stored_gaps
from syncert.readers import limits
from syncert.readers.cells import names
from syncert.readers.cells.sign_columns import find_sign_column
from syncert.readers.content import Edges, Graph, Link, Wiring
from syncert.readers.graph_edges import edge_frame, node_columns
from syncert.readers.log import Log, count
from syncert.readers.options import Options
from syncert.readers.tables.edges import read_edges
from syncert.readers.tables.frame import Frame, as_text
from syncert.readers.tables.headers import key
from syncert.validation import listing

_ABOUT_EDGES = re.compile(
    "(default|edge)*(weights?|signs?|delays?)(scale|factor)?|scale|gain|inhibitory.*|electrical.*|gapjunctions?"
)


def graph_of(graph: Any) -> Graph:
    """From a networkx graph, with the defaults that it declares filled in."""
    node_default, edge_default = (graph.graph.get(f"{part}_default", {}) for part in ("node", "edge"))
    names.refuse_repeats([as_text(node) for node in graph], "nodes")
    nodes = {as_text(node): node_default | data for node, data in graph.nodes(data=True)}
    directed = graph.is_directed()
    if graph.is_multigraph():
        edges = ((u, v, {"key": k} | data) for u, v, k, data in graph.edges(keys=True, data=True))
    else:
        edges = graph.edges(data=True)
    links = [Link(as_text(u), as_text(v), edge_default | data, directed) for u, v, data in edges]
    return Graph(nodes, links, graph.graph, ordered=True)


def read_graph(graph: Graph, options: Options, log: Log) -> Wiring:
    limits.check_cells(len(graph.nodes))
    log.adopt(graph.remarks, "")
    if graph.weight_doubt and options.weight_column is None:
        log.warn(graph.weight_doubt)
    _report_attributes(graph, log)
    if strays := sorted(_ends(graph).difference(graph.nodes)):
        raise InputError(
            f"an edge joins {strays[0]!r}, which is not among the nodes; add that node, or correct the edge"
        )
    graph = _without_groups(graph, log)
    graph = _without_unconnected(graph, options, log) if graph.lists_cells else graph
    label = _labels(graph, log)
    frame = graph.links if isinstance(graph.links, Frame) else edge_frame(graph.links, label, options, log)
    ends = {"pre_column": frame.names[0], "post_column": frame.names[1]}
    wiring = read_edges(frame, options.model_copy(update=ends), log, direction=2)
    labels = list(label.values())
    wiring = _with_stored_gaps(_with_nodes(wiring.reordered(labels), graph, options), graph, log)
    if graph.ordered or wiring.signs or "syncert" in graph.attributes:
        return wiring
    return wiring.reordered(names.natural_order(labels))


def _ends(graph: Graph) -> set[str]:
    if isinstance(graph.links, Frame):
        return {*graph.links.text(0).values, *graph.links.text(1).values}
    return {end for link in graph.links for end in link[:2]}


def _report_attributes(graph: Graph, log: Log) -> None:
    known = ("syncert", GAPS, "node_default", "edge_default")
    unused = [str(name) for name, value in graph.attributes.items() if name not in known and as_text(value)]
    if unused:
        report = log.warn if any(_ABOUT_EDGES.fullmatch(key(name)) for name in unused) else log.note
        report(f"did not use the graph's own attributes: {listing(unused, 24)}")


def _without_groups(graph: Graph, log: Log) -> Graph:
    """A group with edges of its own may be a cell, or may stand for each of its members."""
    if not (groups := [name for name in graph.nodes if name in graph.groups]):
        return graph
    ends = _ends(graph)
    if joined := [name for name in groups if name in ends]:
        log.warn(
            f"read {count(len(joined), 'group')} of nodes ({listing(joined, 3)}) as one cell each, "
            "apart from the members; if its edges stand for theirs, draw them so"
        )
    if frames := set(groups) - ends:
        log.note(f"left out {count(len(frames), 'group')} with no edges, and kept the members")
    return replace(graph, nodes={name: data for name, data in graph.nodes.items() if name not in frames})


def _without_unconnected(graph: Graph, options: Options, log: Log) -> Graph:
    ends = _ends(graph)
    if not (alone := [name for name in graph.nodes if name not in ends]):
        return graph
    if options.keep_unconnected or not ends:
        log.use("keep_unconnected")
        return graph
    log.warn(
        f"left out {count(len(alone), 'cell')} with no connection ({listing(alone, 3)}); "
        "--keep-unconnected keeps such cells"
    )
    return replace(graph, nodes={name: data for name, data in graph.nodes.items() if name in ends})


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


def _with_nodes(wiring: Wiring, graph: Graph, options: Options) -> Wiring:
    columns = node_columns(graph.nodes)
    frame = Frame(list(columns), len(graph.nodes), list(columns.values()))
    ours = "syncert" in graph.attributes
    chosen = None if options.cells is not None else options.cells_sign_column
    if ours and chosen is None:
        chosen = CLASS if CLASS in columns and graph.attributes["syncert"] == "signed" else "none"
    chosen = "none" if graph.signed and chosen is None else chosen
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
