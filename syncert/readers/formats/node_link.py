"""Node-link JSON, as networkx, d3 and graphology write it."""

import json
from typing import Any

from syncert.errors import InputError
from syncert.readers.cells import names
from syncert.readers.content import Graph, Link, Matrix
from syncert.readers.log import Log, parsing
from syncert.readers.tables.frame import as_text
from syncert.readers.tables.matrices import matrix_of

_ENDS = ("source", "target", "attributes")
_SHAPE = 'node-link JSON: {"nodes": [{"id": …}], "edges": [{"source": …, "target": …}]}'


def read(name: str, data: bytes, log: Log) -> Graph | Matrix:
    with parsing("JSON"):
        document = json.loads(data)
    if isinstance(document, list) and all(isinstance(row, list) for row in document):
        return matrix_of(document)
    if isinstance(document, list):
        document = {"edges": document, "directed": True}
    listed = [document[key] for key in ("edges", "links") if key in document]
    records, edges = document.get("nodes", []), listed[0] if len(listed) == 1 else None
    if not (_are_records(records) and _are_records(edges)):
        raise InputError(f"it should be {_SHAPE}")
    for number, edge in enumerate(edges or (), 1):
        for end in (end for end in ("source", "target") if end not in edge):
            raise InputError(f'edge {number:,} has no "{end}"; it should be {_SHAPE}')
    ids = [as_text(node.get("id", node.get("key", k))) for k, node in enumerate(records)]
    names.refuse_repeats(ids, "nodes")
    graphology = document["options"].get("type") if isinstance(document.get("options"), dict) else None
    directed = document.get("directed", True) is not False and graphology != "undirected"
    if "directed" not in document and not graphology:
        log.note("it does not say whether it is directed, so edges were read as source → target")
    links = [
        Link(as_text(e["source"]), as_text(e["target"]), _attributes(e), directed and not e.get("undirected"))
        for e in edges or ()
    ]
    nodes = dict(zip(ids, map(_attributes, records), strict=True))
    nodes = nodes or {end: {} for link in links for end in link[:2]}
    naming = () if any("id" in node or "key" in node for node in records) else ("name", "label")
    attributes = document.get("graph")
    return Graph(nodes, links, attributes if isinstance(attributes, dict) else {}, naming)


def _are_records(value: Any) -> bool:
    return isinstance(value, list) and all(isinstance(item, dict) for item in value)


def _attributes(record: dict[str, Any]) -> dict[str, Any]:
    nested = record.get("attributes")
    # A null must not pass for a weight that was left out, which is 1.
    own = {name: "null" if value is None else value for name, value in record.items() if name not in _ENDS}
    return own | nested if isinstance(nested, dict) else own
