"""Graphs in JSON, as networkx, d3, graphology, Cytoscape and the JSON Graph Format lay them out."""

from collections.abc import Iterator, Mapping
from typing import Any, TypeAlias

from syncert.errors import InputError
from syncert.readers.content import Content, Graph, Link
from syncert.readers.formats.graph_parts import by_id, ends_of, note_unused, one_or_several, single_valued
from syncert.readers.log import Log
from syncert.readers.tables.frame import Frame, TextColumn, as_text
from syncert.readers.tables.headers import has_role, names_both_ends
from syncert.readers.tables.numbers import truth
from syncert.validation import brief

Record: TypeAlias = dict[str, Any]

_SHAPE = 'node-link JSON: {"nodes": [{"id": …}], "edges": [{"source": …, "target": …}]}, or Cytoscape\'s'
_WRAPPERS = ("data", "attributes", "metadata", "properties")
"""Objects whose entries count as those of the node or the edge that holds them."""
_DRAWING = ("position", "renderedPosition", "selected", "selectable", "locked", "grabbable", "style")
_STRUCTURE = ("nodes", "edges", "links", "adjacency", "elements", "directed", "multigraph", "options")


def content_of(document: Any) -> Content:
    if _are_records(document):
        if any(isinstance(record.get("data"), dict) and "source" in record["data"] for record in document):
            return _graph({"elements": document})
        if document and "source" not in document[0] and names_both_ends(list(document[0])):
            return _table(document)
        return _graph({"edges": document, "directed": True})
    if not isinstance(document, dict):
        raise InputError(f"it should be {_SHAPE}")
    graphs = document.get("graphs", [document.get("graph")])
    if document.keys().isdisjoint(_STRUCTURE) and _are_records(graphs):
        return one_or_several("graph", [(as_text(g.get("id", g.get("label"))), g) for g in graphs], _graph)
    return _graph(document)


def _are_records(value: Any) -> bool:
    return isinstance(value, list) and all(isinstance(item, dict) for item in value)


def _table(records: list[Record]) -> Frame:
    names = list(dict.fromkeys(name for record in records for name in record))
    frame = Frame(names, len(records), [TextColumn.of(as_text(r.get(n)) for r in records) for n in names])
    frame.unit = "edge"
    return frame


def _graph(document: Record) -> Graph:
    log = Log()
    nodes, edges = _elements(document) if "elements" in document else _lists(document, log)
    note_unused("its drawing", (name for record in nodes + edges for name in record if name in _DRAWING), log)
    from_cytoscape = any(isinstance(record.get("data"), dict) for record in nodes)
    attributes = _graph_attributes(document, log)
    defaults = [attributes.pop(f"{part}_default", {}) for part in ("node", "edge")]
    if not _are_records(defaults):
        raise InputError("its node_default and edge_default should be objects; correct them")
    nodes = [defaults[0] | _record(node, f"node {k:,}") for k, node in enumerate(nodes, 1)]
    edges = [defaults[1] | _record(edge, f"edge {k:,}") for k, edge in enumerate(edges, 1)]
    has_ids = any("id" in node or "key" in node for node in nodes)
    known = by_id([(as_text(node.get("id", node.get("key", k))), node) for k, node in enumerate(nodes)])
    directed = "adjacency" in document or _is_directed(document, attributes, log)
    links = [_link(edge, number, directed) for number, edge in enumerate(edges, 1)]
    return Graph(
        known or {end: {} for link in links for end in link[:2]},
        links,
        attributes,
        ("name", "label") if from_cytoscape or not has_ids else (),
        groups=frozenset(as_text(node["parent"]) for node in nodes if from_cytoscape and "parent" in node),
        remarks=log,
    )


def _elements(document: Record) -> tuple[list[Record], list[Record]]:
    """Cytoscape keeps nodes and edges in two lists, or in one."""
    elements = document["elements"]
    if isinstance(elements, dict) and elements.keys() <= {"nodes", "edges"}:
        nodes, edges = elements.get("nodes", []), elements.get("edges", [])
        if _are_records(nodes) and _are_records(edges):
            return nodes, edges
    if not _are_records(elements) or not all(isinstance(element.get("data"), dict) for element in elements):
        raise InputError('its "elements" should be nodes and edges, each with its "data"; export it again')
    parts: tuple[list[Record], list[Record]] = [], []
    for element in elements:
        group = element.get("group", "edges" if element["data"].keys() & {"source", "target"} else "nodes")
        parts[group == "edges"].append({name: value for name, value in element.items() if name != "group"})
    return parts


def _lists(document: Record, log: Log) -> tuple[list[Record], list[Record]]:
    nodes = document.get("nodes", [])
    if isinstance(nodes, dict) and _are_records(list(nodes.values())):
        nodes = [node | {"id": name} for name, node in nodes.items()]
    elif isinstance(nodes, list) and all(isinstance(node, str | int) for node in nodes):
        nodes = [{"id": node} for node in nodes]
    listed = [name for name in ("edges", "links", "adjacency") if name in document]
    if len(listed) != 1 or not _are_records(nodes):
        raise InputError(f"it should be {_SHAPE}")
    edges = document[listed[0]]
    if listed == ["adjacency"]:
        if not (isinstance(edges, list) and len(edges) == len(nodes) and all(map(_are_records, edges))):
            raise InputError('its "adjacency" should hold a list of edges for each node; save it again')
        if document.get("directed") is False:
            log.warn("it is declared undirected, and lists each edge from both ends, so each runs both ways")
        edges = [
            edge | {"source": node.get("id"), "target": edge.get("id"), "id": None}
            for node, row in zip(nodes, edges, strict=True)
            for edge in row
        ]
    if not _are_records(edges):
        raise InputError(f"it should be {_SHAPE}")
    return nodes, edges


def _graph_attributes(document: Record, log: Log) -> Record:
    """Whatever the document holds beside its nodes and edges."""
    attributes: Record = {}
    for name, value in document.items():
        if name in ("graph", *_WRAPPERS) and isinstance(value, dict):
            attributes |= value
        elif name in ("graph", "data") and isinstance(value, list) and all(map(_is_pair, value)):
            attributes |= dict(value)
        elif value and _are_records(value) and name not in _STRUCTURE and names_both_ends(list(value[0])):
            log.warn(f"its list {name!r} was not used, though it looks like edges; add them to the others")
        elif name not in _STRUCTURE:
            attributes[name] = value
    return attributes


def _is_pair(item: Any) -> bool:
    return isinstance(item, list) and len(item) == 2 and isinstance(item[0], str)


def _is_directed(document: Record, attributes: Record, log: Log) -> bool:
    said = document.get("directed", attributes.pop("directed", None))
    if said is not None:
        return _truth(said, "directed")
    if isinstance(options := document.get("options"), dict) and options.get("type"):
        return bool(options["type"] != "undirected")
    log.note("it does not say whether it is directed, so edges were read as source → target")
    return True


def _truth(value: Any, name: str) -> bool:
    if (said := truth(as_text(value))) is None:
        raise InputError(f'"{name}" is {brief(value)}; write true or false')
    return said


def _record(record: Record, owner: str) -> Record:
    return single_valued(_entries(record), owner)


def _entries(record: Mapping[str, Any]) -> Iterator[tuple[str, Any]]:
    for name, value in record.items():
        if name in _DRAWING:
            continue
        if not isinstance(value, dict):
            # A null must not pass for a weight that was left out, which is 1.
            yield name, "null" if value is None and has_role([name], "weight") else value
        elif name in ("source", "target"):
            yield name, value.get("id", value.get("index"))  # d3 puts the node itself here
        elif name in _WRAPPERS:
            own = record.keys() & {"id", "key", "source", "target"}
            yield from ((f"{name}.{k}" if k in own else k, inner) for k, inner in _entries(value))
        else:
            yield from ((f"{name}.{k}", inner) for k, inner in value.items())


def _link(edge: Record, number: int, directed: bool) -> Link:
    if edge.keys().isdisjoint(("source", "target")) and "from" in edge:
        edge |= {"source": edge.pop("from"), "target": edge.pop("to", None)}
    source, target = map(as_text, ends_of(edge, number))
    del edge["source"], edge["target"]
    for name in ("directed", "undirected"):
        if (said := edge.pop(name, None)) is not None:
            directed = _truth(said, name) == (name == "directed")
    return Link(source, target, edge, directed)
