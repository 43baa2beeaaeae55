"""GML, as networkx, igraph, Gephi, Cytoscape and yEd write it: nested lists of keys and values."""

import re
from collections.abc import Iterator
from typing import Any, TypeAlias

from syncert.errors import InputError
from syncert.readers.content import ARROWS, Content, Graph, Link
from syncert.readers.formats.files import cut_short
from syncert.readers.formats.graph_parts import by_id, ends_of, note_unused, one_or_several, unescaped
from syncert.readers.log import Log
from syncert.readers.tables.numbers import truth
from syncert.validation import brief

Items: TypeAlias = list[tuple[str, Any]]

_TOKEN = re.compile(r'#[^\n]*|"[^"]*"?|[\[\]]|[^\s\[\]"]+')
_KEY = re.compile(r"[^\W\d][\w.-]*")
_NUMPY_SCALAR = re.compile(r"NP\.\w+\((.*)\)", re.IGNORECASE)
_DRAWING = ("graphics", "LabelGraphics", "edgeAnchor")
_ARROWS = {"last": "none>standard", "first": "standard>none", "both": "standard>standard"}
_DEEPEST = 50


def read(name: str, data: bytes, log: Log) -> Content:
    items = _parse(data.decode())
    if any(key in ("node", "edge") for key, _ in items):
        raise InputError("it has nodes or edges outside graph [ … ]; check its brackets")
    graphs = [value for key, value in items if key == "graph" and isinstance(value, list)]
    return one_or_several("graph", [(str(dict(graph).get("name", "")), graph) for graph in graphs], _graph)


def _parse(text: str) -> Items:
    """Numbers stay text, so that long ids and NaN survive until it is known whether they matter."""
    open_lists: list[Items] = [[]]
    key = None
    for match in _TOKEN.finditer(text):
        if (token := match[0])[0] == "#":
            continue
        if key is None and token == "]" and len(open_lists) > 1:
            open_lists.pop()
        elif key is None and _KEY.fullmatch(token):
            key = token
        elif key is None or token == "]" or len(open_lists) > _DEEPEST:
            line, wanted = text.count("\n", 0, match.start()) + 1, f"a value of {key!r}" if key else "a key"
            raise InputError(f"line {line:,} has {brief(token)} where GML needs {wanted}; correct it")
        else:
            value = [] if token == "[" else _value(token)
            open_lists[-1].append((key, value))
            open_lists += [value] if isinstance(value, list) else []
            key = None
    if len(open_lists) > 1 or key is not None:
        raise cut_short("it ends before its last ]")
    return open_lists[0]


def _value(token: str) -> str:
    if token[0] == '"':
        return unescaped(token[1:-1])
    return scalar[1] if (scalar := _NUMPY_SCALAR.fullmatch(token)) else token


def _flat(items: Items, prefix: str = "") -> Iterator[tuple[str, str]]:
    for key, value in items:
        if isinstance(value, list):
            yield from () if key in _DRAWING else _flat(value, f"{prefix}{key}.")
        else:
            yield prefix + key, value


def _record(items: Items | str) -> dict[str, str]:
    """A key that is repeated holds a list, which is no one number."""
    if isinstance(items, str):
        raise InputError(f"a node or an edge is {brief(items)}, but should be a list in [ ]; correct it")
    values: dict[str, list[str]] = {}
    for key, value in _flat(items):
        values.setdefault(key, []).append(value)
    return {key: "; ".join(found) for key, found in values.items()}


def _graph(items: Items) -> Graph:
    log = Log()
    attributes = _record([item for item in items if item[0] not in ("node", "edge", "multigraph")])
    if any({"node", "edge"} & set(key.split(".")[:-1]) for key in attributes):
        raise InputError("it has a graph within its graph; save it as one flat graph")
    directed = _is_directed(attributes.pop("directed", "0"))
    defaults = {
        part: {key.partition(".")[2]: attributes.pop(key) for key in list(attributes) if key.startswith(part)}
        for part in ("node_default.", "edge_default.")
    }
    records = [defaults["node_default."] | _record(value) for key, value in items if key == "node"]
    nodes = by_id([(record.pop("id", None), record) for record in records])
    links = []
    for number, edge in enumerate((value for key, value in items if key == "edge"), 1):
        record = defaults["edge_default."] | _record(edge) | _arrows(edge)
        ends = ends_of(record, number)
        del record["source"], record["target"]
        links.append(Link(*ends, record, _is_directed(record.pop("directed", str(directed)))))
    parts = [value for key, value in items if key in ("node", "edge")]
    if any(key in ("node", "edge") and isinstance(value, list) for part in parts for key, value in part):
        raise InputError("it has a node or an edge inside another; check its brackets")
    note_unused("its drawing", (key for part in parts for key, _ in part if key in _DRAWING), log)
    groups = frozenset(name for name, record in nodes.items() if record.get("isGroup") == "1")
    return Graph(nodes, links, attributes, ("label", "name"), groups=groups, remarks=log)


def _is_directed(value: str) -> bool:
    if (directed := truth(value)) is None:
        raise InputError(f"'directed' is {brief(value)}; write 1 or 0, once")
    return directed


def _arrows(edge: Items) -> dict[str, str]:
    drawn = next((_record(value) for key, value in edge if key == "graphics" and isinstance(value, list)), {})
    if "sourceArrow" in drawn or "targetArrow" in drawn:
        return {ARROWS: f"{drawn.get('sourceArrow', 'none')}>{drawn.get('targetArrow', 'none')}"}
    return {ARROWS: _ARROWS.get(drawn["arrow"], "none>none")} if "arrow" in drawn else {}
