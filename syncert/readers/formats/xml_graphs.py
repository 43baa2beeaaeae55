"""GraphML and GEXF, through networkx, once the XML is known to hold no entities.

networkx forgets which end of an undirected edge is the source, and lets an edge replace another with the same
id. So it is given every edge as directed, under a new id, by which the declared direction is found again.
"""

import io
import re
from dataclasses import replace
from typing import Any
from xml.etree.ElementTree import Element, tostring

import networkx as nx
from defusedxml import DefusedXmlException, ElementTree

from syncert.errors import InputError
from syncert.readers import limits
from syncert.readers.cells import names
from syncert.readers.content import Graph, Link
from syncert.readers.graphs import graph_of
from syncert.readers.log import Log, parsing

_GRAPHML = "{http://graphml.graphdrawing.org/xmlns}"


def read(name: str, data: bytes, log: Log) -> Graph:
    with parsing("XML"):
        try:
            # The text is UTF-8 by now, whatever its declaration says.
            root = ElementTree.fromstring(re.sub(r"^\s*<\?xml[^>]*\?>", "", data.decode(), count=1))
        except DefusedXmlException:
            raise InputError(
                "it declares XML entities, which are never expanded; remove its DOCTYPE"
            ) from None
    kind = _tag(root)
    if kind not in ("graphml", "gexf"):
        raise InputError(f"it is XML of the kind {kind!r}; save it as GraphML or GEXF")
    graphs, nodes, edges = ([e for e in root.iter() if _tag(e) == tag] for tag in ("graph", "node", "edge"))
    if len(graphs) != 1:
        raise InputError(f"it holds {len(graphs)} graphs, nested or side by side; keep exactly one")
    limits.check_cells(len(nodes))
    ids = [node.get("id", "") for node in nodes]
    names.refuse_repeats(ids, "nodes")
    known = set(ids)
    for number, edge in enumerate(edges, 1):
        if not known.issuperset((edge.get("source"), edge.get("target"))):
            raise InputError(
                f"edge {number:,} joins a node that is not declared; add the node, or correct the edge"
            )
    with parsing("GraphML" if kind == "graphml" else "GEXF"):
        return _graphml(root, graphs[0], edges, ids) if kind == "graphml" else _gexf(root, graphs[0], edges)


def _tag(element: Element) -> str:
    return element.tag.rpartition("}")[2]


def _graphml(root: Element, graph: Element, edges: list[Element], ids: list[str]) -> Graph:
    default = "false" if graph.get("edgedefault") == "undirected" else "true"
    directed = [edge.attrib.pop("directed", default) in ("true", "1") for edge in edges]
    graph.set("edgedefault", "directed")
    for element in root.iter():
        if "}" not in element.tag:
            element.tag = _GRAPHML + element.tag
        if _tag(element) == "key":
            element.attrib.setdefault("attr.name", element.get("id", ""))
            element.set("attr.type", "string")
    _number(edges)
    parsed = nx.read_graphml(io.BytesIO(tostring(root)), force_multigraph=True)
    made_up = all(re.fullmatch("n[0-9]+", name) for name in ids)
    numbered = all(map(str.isdigit, ids))
    naming = ("cell_name", "name", "label") if made_up else ("label",) if numbered else ()
    return _with_directions(parsed, [key for *_, key in parsed.edges(keys=True)], directed, naming)


def _gexf(root: Element, graph: Element, edges: list[Element]) -> Graph:
    default = graph.get("defaultedgetype", "undirected")
    directed = [edge.attrib.pop("type", default) == "directed" for edge in edges]
    graph.set("defaultedgetype", "directed")
    for element in root.iter():
        if _tag(element) == "attribute" and element.get("title") == "networkx_key":
            element.set("title", "parallel_key")
    _number(edges)
    parsed = nx.read_gexf(io.BytesIO(tostring(root)))
    return _with_directions(
        parsed, [data["id"] for *_, data in parsed.edges(data=True)], directed, ("label",)
    )


def _number(edges: list[Element]) -> None:
    for number, edge in enumerate(edges):
        edge.set("id", str(number))


def _with_directions(parsed: Any, numbers: list[Any], directed: list[bool], naming: tuple[str, ...]) -> Graph:
    graph = graph_of(parsed, naming)
    links = dict(zip(map(int, numbers), graph.links, strict=True))
    return replace(graph, links=[Link(*links[k][:3], directed=flag) for k, flag in enumerate(directed)])
