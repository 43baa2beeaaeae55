"""GraphML, with the labels, arrowheads and groups that yEd adds to it."""

import re
from collections.abc import Iterator, Mapping
from functools import partial
from typing import Any
from xml.etree.ElementTree import Element

from syncert.errors import InputError
from syncert.readers.content import ARROWS, Content, Graph, Link
from syncert.readers.formats.files import check_count
from syncert.readers.formats.graph_parts import (
    by_id,
    ends_of,
    note_unused,
    one_or_several,
    single_valued,
)
from syncert.readers.formats.xml_tree import plain_attributes, text_of
from syncert.readers.log import Log
from syncert.readers.tables.numbers import truth

_STRUCTURE = ("graph", "node", "edge", "data", "desc")


class Keys:
    """The declared attributes: their names, and their defaults for nodes, edges and graphs."""

    def __init__(self, root: Element) -> None:
        keys = root.findall("key")
        self.names = single_valued(((key.get("id", ""), _name(key)) for key in keys), "its list of keys")
        self.defaults = {
            part: single_valued(_defaults(keys, part), f"the default {part}")
            for part in ("node", "edge", "graph")
        }
        self.unused: dict[str, None] = {}

    def attributes(self, element: Element, owner: str, *structural: str) -> dict[str, str]:
        """The element's data over its own XML attributes, over the defaults."""
        own = plain_attributes(element, "id", *structural)
        own = {name: value for name, value in own.items() if not name.startswith(("parse.", "yfiles."))}
        data = single_valued([*own.items(), *self._data(element)], owner)
        # A label that is drawn yields to one that is data.
        return self.defaults[element.tag] | dict(_drawn(element)) | data

    def _data(self, element: Element) -> Iterator[tuple[str, str]]:
        for child in element:
            name = self.names.get(child.get("key", ""), child.get("key", ""))
            if child.tag == "data" and not len(child):
                yield name, child.text or ""
            elif child.tag == "data" and (child.find(".//Geometry") is not None or "graphics" in name):
                self.unused[name] = None
            elif child.tag == "data":
                # Nested markup must not pass for a weight that was left out, nor its digits for one number.
                yield name, "; ".join(filter(None, map(str.strip, child.itertext()))) or f"<{child[0].tag}>"
            elif child.tag == "desc":
                yield "desc", text_of(child)
            elif child.tag not in _STRUCTURE:
                self.unused[f"<{child.tag}>"] = None


def _name(key: Element) -> str:
    return key.get("attr.name") or key.get("yfiles.type") or key.get("id", "")


def _defaults(keys: list[Element], part: str) -> Iterator[tuple[str, str]]:
    for key in keys:
        default = key.find("default")
        # A default for "all" means nothing for the graph itself.
        applies = key.get("for", "all") in (part, part if part == "graph" else "all")
        if applies and default is not None and text_of(default):
            yield _name(key), text_of(default)


def _drawn(element: Element) -> Iterator[tuple[str, str]]:
    for data in filter(len, element.findall("data")):
        labels = [*data.iter("NodeLabel"), *data.iter("EdgeLabel"), *data.iter("Label.Text")]
        if texts := [text for label in labels if (text := (label.text or "").strip())]:
            yield "label", "; ".join(dict.fromkeys(texts))
        for arrows in data.iter("Arrows"):
            yield ARROWS, f"{arrows.get('source', 'none')}>{arrows.get('target', 'none')}"


def graphs_in(root: Element) -> Content:
    graphs = [(graph.get("id", ""), graph) for graph in root.findall("graph")]
    if any(root.find(tag) is not None for tag in ("node", "edge")):
        raise InputError("it has nodes or edges outside any <graph>; move them into one")
    return one_or_several("graph", graphs, partial(_graph, root))


def _graph(root: Element, graph: Element) -> Graph:
    if graph.find(".//hyperedge") is not None:
        raise InputError("it has hyperedges, which join more than two cells; give an edge for each pair")
    if graph.find(".//locator") is not None:
        raise InputError("a <locator> keeps part of it in another file; save it as one file")
    keys, log = Keys(root), Log()
    elements = list(graph.iter("node"))
    nodes = by_id([(node.get("id"), keys.attributes(node, f"node {node.get('id')!r}")) for node in elements])
    links = _links(graph, keys, log)
    attributes = keys.attributes(graph, "the graph", "edgedefault")
    note_unused("its drawing and other markup", keys.unused, log)
    groups = frozenset(node.get("id", "") for node in elements if node.find("graph") is not None)
    return Graph(nodes, links, attributes, _naming(nodes), groups=groups, remarks=log)


def _links(outermost: Element, keys: Keys, log: Log) -> list[Link]:
    links: list[Link] = []
    for graph in outermost.iter("graph"):
        default = graph.get("edgedefault", outermost.get("edgedefault", "directed")).strip().lower()
        if default not in ("directed", "undirected"):
            raise InputError(f"its edgedefault is {default!r}; write directed or undirected")
        edges = graph.findall("edge")
        check_count(graph.get("parse.nodes"), len(graph.findall("node")), "nodes")
        check_count(graph.get("parse.edges"), len(edges), "edges")
        for number, edge in enumerate(edges, len(links) + 1):
            directed = truth(edge.get("directed", str(default == "directed")).strip())
            if directed is None:
                raise InputError(
                    f"edge {number:,} has directed={edge.get('directed')!r}; write true or false"
                )
            attributes = keys.attributes(edge, f"edge {number:,}", "source", "target", "directed")
            attributes.setdefault("id", edge.get("id", ""))
            links.append(Link(*ends_of(edge.attrib, number), attributes, directed))
    if len(links) < sum(1 for _ in outermost.iter("edge")):
        raise InputError("it has an <edge> that is not directly inside a <graph>; move it there")
    if outermost.get("edgedefault") is None:
        log.note("it has no edgedefault, so edges were read as source → target")
    return links


def _naming(nodes: Mapping[str, Mapping[str, Any]]) -> tuple[str, ...]:
    """Ids that a program made up, as igraph's and yEd's n0 or Cytoscape's numbers, yield to names."""
    if all(re.fullmatch("n[0-9]+(::n[0-9]+)*", name) for name in nodes):
        return "cell_name", "name", "label"
    if not all(map(str.isdigit, nodes)):
        return ()
    return ("name", "label") if any("SUID" in data for data in nodes.values()) else ("label",)
