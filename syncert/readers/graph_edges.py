"""A graph's links as an edge list, with a warning for an attribute that may change it and is not used."""

import re
from collections.abc import Mapping, Sequence
from typing import Any

from syncert.readers.content import ARROWS, Link
from syncert.readers.log import Log, count
from syncert.readers.options import Options
from syncert.readers.tables.columns import is_synapse_type
from syncert.readers.tables.frame import Frame, TextColumn, as_text
from syncert.readers.tables.headers import ELECTRICAL, columns_for, has_role, key
from syncert.validation import listing

_IDS = ("id", "key", "networkx_key")
_DRAWING = ("viz", "graphics")
_RELATION = re.compile("(shared)?(relation(ship)?|interaction)(type)?")


def columns_of(records: Sequence[Mapping[Any, Any]]) -> dict[str, TextColumn]:
    attributes = dict.fromkeys(name for record in records for name in record if name not in _DRAWING)
    return {str(name): TextColumn.of(as_text(record.get(name)) for record in records) for name in attributes}


def node_columns(nodes: Mapping[str, Mapping[str, Any]]) -> dict[str, TextColumn]:
    return {name: column for name, column in columns_of(list(nodes.values())).items() if name not in _IDS}


def edge_frame(links: Sequence[Link], label: Mapping[str, str], options: Options, log: Log) -> Frame:
    """Its first columns are the source, the target and the direction."""
    columns = {
        "source node": TextColumn.of(label.get(link.source, link.source) for link in links),
        "target node": TextColumn.of(label.get(link.target, link.target) for link in links),
        "edge direction": TextColumn.of("directed" if link.directed else "undirected" for link in links),
    }
    attributes = {
        f"{name} (attribute)" if name in columns else name: column
        for name, column in columns_of([link.attributes for link in links]).items()
        # The key of a networkx multigraph is a mere number, unless it was used to say what an edge is.
        if name not in _IDS or any(_is_a_kind(value, options) for value in column.values)
    }
    _warn_of_arrows(attributes, options, log)
    _warn_of_directions(attributes, columns["edge direction"], options, log)
    columns |= _with_default_weights(_with_default_kinds(attributes, log), options, log)
    frame = Frame(list(columns), len(links), list(columns.values()))
    frame.unit = "edge"
    if not has_role(list(attributes), "type", "gap flag", "gap weight"):
        for name in [name for name, column in attributes.items() if _tells_kinds(name, column)][:1]:
            frame.aliases[list(columns).index(name)] += ("type",)
    return frame


def _is_a_kind(value: str, options: Options) -> bool:
    return (
        len(value) > 2 and value[0].isalpha() and (is_synapse_type(value) or options.rules.understands(value))
    )


def _tells_kinds(name: str, column: TextColumn) -> bool:
    """Pajek's relations and Cytoscape's interactions do, and so does any that calls an edge electrical."""
    if _RELATION.fullmatch(key(name)) and len(column.values) > 1:
        return True
    return any(map(_says_electrical, column.values[:1000]))


def _with_default_kinds(columns: dict[str, TextColumn], log: Log) -> dict[str, TextColumn]:
    """A graph may give an attribute to its gap junctions alone."""
    filled = dict(columns)
    for name, column in columns.items():
        said = [value for value in column.values if value]
        if 0 < len(said) < len(column.values) and all(map(_says_electrical, said)):
            log.note(f"edges with no {name!r} are chemical synapses")
            filled[name] = column.renamed({"": "chemical"})
    return filled


def _says_electrical(value: str) -> bool:
    return len(value) > 2 and ELECTRICAL.fullmatch(key(value)) is not None


def _with_default_weights(
    columns: dict[str, TextColumn], options: Options, log: Log
) -> dict[str, TextColumn]:
    if has_role(list(columns), "gap weight"):
        return columns
    names, filled = list(columns), dict(columns)
    for name in (names[k] for k in columns_for("weight", [(name,) for name in names])):
        if "" in columns[name].values and options.weight_column in (None, name):
            log.warn(
                f"{count(columns[name].where(''.__eq__).sum(), 'edge')} with no {name!r} got the weight 1"
            )
            filled[name] = columns[name].renamed({"": "1"})
    return filled


def _warn_of_arrows(columns: dict[str, TextColumn], options: Options, log: Log) -> None:
    """In a drawing, an arrow may point backwards or both ways, and a bar at its end may mean inhibition."""
    drawn = sorted(set(columns[ARROWS].values) - {""}) if ARROWS in columns else []
    plain = len(drawn) == 1 and re.fullmatch("none>(?!none|t_shape).*", drawn[0])
    if not drawn or plain or not all(">" in value for value in drawn):
        return
    log.use("directed")
    if not (options.directed or options.undirected):
        log.warn(
            f"its arrowheads (source>target: {listing(drawn)}) were not followed for directions; pass "
            f"--directed to confirm source → target, and --sign-column {ARROWS} if they give signs"
        )


def _warn_of_directions(
    columns: dict[str, TextColumn], direction: TextColumn, options: Options, log: Log
) -> None:
    """Gephi's tables, once made into a graph, keep "Undirected" as an edge's type."""
    for name in (name for name in columns if has_role([name], "type")):
        said = columns[name].where(lambda value: key(value) in ("undirected", "mutual"))
        if (said & direction.where("directed".__eq__)).any():
            log.use("directed")
            if not (options.directed or options.undirected):
                log.warn(
                    f"its {name!r} calls edges undirected that the graph declares directed, and was not "
                    "followed; pass --directed to confirm, or --undirected"
                )
