"""GEXF 1.0 to 1.3, as Gephi and networkx write it."""

from typing import Any
from xml.etree.ElementTree import Element

from syncert.errors import InputError
from syncert.readers.content import Content, Graph, Link
from syncert.readers.formats.files import check_count
from syncert.readers.formats.graph_parts import (
    by_id,
    ends_of,
    note_unused,
    one_or_several,
    single_valued,
    warn_of_times,
)
from syncert.readers.formats.xml_tree import plain_attributes, text_of
from syncert.readers.log import Log, count
from syncert.readers.tables.numbers import parse_numbers

_DIRECTIONS = ("directed", "undirected", "mutual")
_TIMES = ("start", "end", "startopen", "endopen", "timestamp", "timestamps", "intervals")
_STRUCTURE = ("attvalues", "nodes", "edges", "attributes", "parents")


class Declared:
    """The attributes that a graph declares for its nodes, or for its edges."""

    def __init__(self, graph: Element, part: str) -> None:
        found = [a for group in graph.findall("attributes") if group.get("class") == part for a in group]
        pairs = [(a.get("id", ""), a.get("title") or a.get("id", "")) for a in found]
        self.titles = single_valued(pairs, f"its list of {part} attributes")
        self.defaults = {
            self.titles[a.get("id", "")]: text_of(default) for a in found for default in a.findall("default")
        }

    def values(self, element: Element, owner: str) -> dict[str, str]:
        given = element.findall("attvalues/attvalue") + element.findall("attvalue")
        if any(value.get(time) for value in given for time in _TIMES):
            owner = f"over time, {owner}"
        keys = [value.get("for", value.get("id", "")) for value in given]
        pairs = [
            (self.titles.get(k, k), value.get("value", "")) for k, value in zip(keys, given, strict=True)
        ]
        return self.defaults | single_valued(pairs, owner)


def graphs_in(root: Element) -> Content:
    return one_or_several(
        "graph", [(graph.get("name", ""), graph) for graph in root.findall("graph")], _graph
    )


def _graph(graph: Element) -> Graph:
    log, declared = Log(), Declared(graph, "node")
    for part in ("node", "edge"):
        for group in graph.iter(f"{part}s"):
            check_count(group.get("count"), len(group.findall(part)), f"{part}s")
    elements = list(graph.iter("node"))
    own = [plain_attributes(node, "id", "pid") for node in elements]
    data = _joined(own, [declared.values(node, f"node {node.get('id')!r}") for node in elements])
    nodes = by_id([(node.get("id"), attributes) for node, attributes in zip(elements, data, strict=True)])
    links = _links(graph, log)
    owners = [graph, *elements, *graph.iter("edge")]
    markup = (f"<{child.tag}>" for owner in owners for child in owner if child.tag not in _STRUCTURE)
    note_unused("its drawing and other markup", markup, log)
    groups = {node.get("id", "") for node in elements if node.find("nodes/node") is not None}
    groups.update(node.get("pid", "") for node in elements)
    groups.update(parent.get("for", "") for parent in graph.iter("parent"))
    attributes = plain_attributes(graph, "defaultedgetype", "mode", "idtype")
    return Graph(nodes, links, attributes, ("label",), groups=frozenset(groups), remarks=log)


def _links(graph: Element, log: Log) -> list[Link]:
    default = graph.get("defaultedgetype", "undirected").strip().lower()
    if default not in _DIRECTIONS:
        raise InputError(f"its defaultedgetype is {default!r}; write directed or undirected")
    edges, declared = list(graph.iter("edge")), Declared(graph, "edge")
    own = [plain_attributes(edge, "source", "target", *_TIMES) for edge in edges]
    # networkx writes an attribute called "type" where GEXF keeps the direction.
    ways = [data.pop("type") if data.get("type", "").lower() in _DIRECTIONS else default for data in own]
    data = _joined(own, [declared.values(edge, f"edge {k:,}") for k, edge in enumerate(edges, 1)])
    # Gephi leaves out a weight of 1, which is the format's default.
    if 0 < len(unweighted := [attributes for attributes in data if "weight" not in attributes]) < len(data):
        log.note(f"{count(len(unweighted), 'edge')} with no weight got GEXF's default of 1")
        for attributes in unweighted:
            attributes["weight"] = "1"
    warn_of_times(sum(map(_is_timed, edges)), log)
    return [
        Link(*ends_of(edge.attrib, number), attributes, way.lower() == "directed")
        for number, (edge, attributes, way) in enumerate(zip(edges, data, ways, strict=True), 1)
    ]


def _is_timed(edge: Element) -> bool:
    return any(part.get(time) for part in edge.iter() for time in _TIMES)


def _joined(own: list[dict[str, str]], declared: list[dict[str, str]]) -> list[dict[str, Any]]:
    """An element's own attributes and its declared ones. Two of one name that ever differ are both kept."""
    pairs = list(zip(own, declared, strict=True))
    clashes = {name for a, b in pairs for name in a.keys() & b.keys() if _differ(a[name], b[name])}
    return [
        a | {f"{name} (attvalue)" if name in clashes else name: value for name, value in b.items()}
        for a, b in pairs
    ]


def _differ(a: str, b: str) -> bool:
    return a != b and bool(parse_numbers([a], ".")[0] != parse_numbers([b], ".")[0])
