"""SONATA circuits: populations of edges between populations of nodes, each in HDF5 with a table of types."""

from collections.abc import Iterator
from dataclasses import dataclass
from pathlib import Path
from typing import Any

import numpy as np

from syncert.errors import InputError
from syncert.readers import limits
from syncert.readers.content import Graph
from syncert.readers.formats.files import read_bytes
from syncert.readers.formats.graph_parts import note_unused
from syncert.readers.formats.hdf5_items import attribute, item, items, open_hdf5
from syncert.readers.formats.sonata_config import Source, beside, node_files_in
from syncert.readers.formats.sonata_tables import (
    Column,
    MixedFrame,
    attributes,
    constant,
    stacked,
    take,
    text_of,
    whole_numbers,
)
from syncert.readers.log import Log, count, naming, parsing
from syncert.readers.tables.frame import TextColumn
from syncert.types import Indices
from syncert.validation import listing

_MARKS = {"edge": "source_node_id", "node": "node_type_id"}
_DEFAULTS = {"nsyns": "1", "is_gap_junction": "0", "type": "chemical"}
_PLAIN_FUNCTIONS = ("", "wmax", "default_weight_fnc")
"""The values of `weight_function` with which the Brain Modeling Toolkit takes `syn_weight` as it is."""


@dataclass(frozen=True)
class Nodes:
    ids: Indices
    columns: dict[str, Column]


@dataclass(frozen=True)
class EdgePopulation:
    name: str
    ends: list[tuple[str, Indices]]
    """The population and the ids of the sources, and of the targets."""
    columns: dict[str, Column]


def populations(file: Any, part: str) -> dict[str, Any]:
    top = item(file, f"{part}s")
    return {name: group for name, group in items(top).items() if item(group, _MARKS[part]) is not None}


def from_edge_file(file: Any, name: str, folder: Path | None, log: Log) -> Graph:
    if folder is None:
        raise InputError("it is a SONATA edge file, which needs the files beside it; unpack the archive")
    source = beside(folder / name, "edge")
    others = sorted(path.name for path in folder.glob("*edges*.h5") if not name.startswith(path.name))
    note_unused("the other edge files beside it, which a circuit's config would join to it", others, log)
    edges = list(_edges(file, source, log))
    for population in edges:
        if source.types is None and "edge_type_id" in population.columns:
            lack = "no table of edge types lies beside it, as v1_edge_types.csv does beside v1_edges.h5"
            if "syn_weight" not in population.columns:
                raise InputError(
                    f"{lack}, and it has no syn_weight; add the table, or give the circuit's config"
                )
            log.warn(f"{lack}, so any delays and nsyns there were not used; give the circuit's config")
            break
    wanted = {name for population in edges for name, _ in population.ends}
    nodes = dict(_nodes(file, Source(source.path, None), log))
    for candidate in node_files_in(folder) if wanted - nodes.keys() else ():
        if candidate.path == source.path:
            continue
        own = Log()
        with naming(str(candidate.path)), parsing("HDF5"), _open(candidate, own) as other:
            chosen = dict.fromkeys(wanted & populations(other, "node").keys(), "")
            if chosen:
                _add(nodes, _nodes(other, candidate._replace(populations=chosen), own))
                log.adopt(own, "")
    return _graph(nodes, edges, log)


def from_config(node_files: list[Source], edge_files: list[Source], unused: list[str], log: Log) -> Graph:
    nodes: dict[str, Nodes] = {}
    edges: list[EdgePopulation] = []
    for source in node_files:
        with naming(str(source.path)), parsing("HDF5"), _open(source, log) as file:
            _add(nodes, _nodes(file, source, log))
    for source in edge_files:
        with naming(str(source.path)), parsing("HDF5"), _open(source, log) as file:
            if not populations(file, "edge"):
                raise InputError("it holds no population of SONATA edges; correct the config")
            edges += _edges(file, source, log)
    note_unused("these parts of the config", unused, log)
    return _graph(nodes, edges, log)


def _open(source: Source, log: Log) -> Any:
    return open_hdf5(read_bytes(source.path, log))


def _add(nodes: dict[str, Nodes], more: Iterator[tuple[str, Nodes]]) -> None:
    for name, population in more:
        if nodes.setdefault(name, population) is not population:
            raise InputError(f"another file also holds the nodes {name!r}; give a config that names one")


def _chosen(file: Any, source: Source, part: str, log: Log) -> Iterator[tuple[str, Any, str]]:
    """Each population's name, group, and type in the config."""
    found = populations(file, part)
    for name, group in items(item(file, f"{part}s")).items() if found else ():
        if group is None or (name not in found and (part == "edge" or item(group, "node_id") is not None)):
            raise InputError(f"/{part}s/{name} is a link, or has no {_MARKS[part]}; save it whole")
    chosen = dict.fromkeys(found, "") if source.populations is None else source.populations
    note_unused(f"these populations of {source.path.name}", (n for n in found if n not in chosen), log)
    for name, kind in chosen.items():
        if name not in found:
            raise InputError(
                f"it has no population {name!r}, only {listing(list(found))}; correct the config"
            )
        yield name, found[name], kind


def _nodes(file: Any, source: Source, log: Log) -> Iterator[tuple[str, Nodes]]:
    for name, group, kind in _chosen(file, source, "node", log):
        limits.check_cells(length := item(group, "node_type_id").size)
        ids = whole_numbers(group, "node_id", length)
        if ids is not None and len(np.unique(ids)) < length:
            raise InputError(f"the population {name!r} repeats a node_id; give each node its own")
        columns = attributes(group, "node", length, source.types, log)
        if source.types is None and "node_type_id" in columns:
            log.warn(f"found no table of node types for {name!r}, so any signs there were not used")
        if kind == "virtual":
            columns["model_type"] = constant(kind, length)
        yield name, Nodes(np.arange(length) if ids is None else ids, columns)


def _edges(file: Any, source: Source, log: Log) -> Iterator[EdgePopulation]:
    for name, group, kind in _chosen(file, source, "edge", log):
        length, ends = item(group, "source_node_id").size, []
        for end in ("source_node_id", "target_node_id"):
            ids = whole_numbers(group, end, length)
            if ids is None or not (nodes := attribute(group[end], "node_population")):
                raise InputError(f"{group.name} needs {end} with its node_population; save it again")
            ends.append((nodes, ids))
        columns = attributes(group, "edge", length, source.types, log)
        if kind:
            columns["type"] = constant(kind, length)
        yield EdgePopulation(name, ends, columns)


def _graph(nodes: dict[str, Nodes], edges: list[EdgePopulation], log: Log) -> Graph:
    ends = [end for population in edges for end in population.ends]
    for name in sorted({name for name, _ in ends} - nodes.keys()):
        log.warn(
            f"found no file of the nodes {name!r}, so their signs, and which are virtual, are not known; "
            "put it beside the edges, or give the circuit's config"
        )
        nodes[name] = Nodes(np.unique(np.concatenate([ids for own, ids in ends if own == name])), {})
    limits.check_cells(sum(len(population.ids) for population in nodes.values()))
    cells, positions = _cells(nodes)
    pre, post = (
        np.concatenate([_positions(p, p.ends[side], nodes, positions) for p in edges] or [np.zeros(0, int)])
        for side in (0, 1)
    )
    kept = (pre >= 0) & (post >= 0)
    if not kept.any():
        raise InputError("it has no edges but inputs from virtual nodes; give the circuit's own edges")
    if virtual := sum(len(population.ids) for population in nodes.values()) - len(cells):
        inputs = count((~kept).sum(), "edge")
        log.note(f"left out {count(virtual, 'virtual node')} with {inputs}, which are inputs to the circuit")
    names = TextColumn(np.arange(len(cells), dtype=np.int32), list(cells))
    columns: dict[str, Column] = {
        "source node": names.take(pre[kept]),
        "target node": names.take(post[kept]),
        "edge direction": constant("directed", int(kept.sum())),
    }
    columns |= _edge_columns(edges, kept)
    _warn_of_functions(columns, log)
    log.note(f"read {count(len(edges), 'population')} of edges: {listing([p.name for p in edges], 24)}")
    return Graph(cells, MixedFrame(columns, int(kept.sum())), ordered=True, lists_cells=True)


def _cells(nodes: dict[str, Nodes]) -> tuple[dict[str, dict[str, str]], dict[str, Indices]]:
    """The attributes of each cell by name, and each node's position among them: −1 if it is virtual."""
    real = {}
    for name, population in nodes.items():
        kinds = text_of(population.columns.get("model_type", constant("", len(population.ids))))
        real[name] = ~kinds.where("virtual".__eq__)
    several = sum(bool(mask.any()) for mask in real.values()) > 1
    cells: dict[str, dict[str, str]] = {}
    positions = {}
    for name, population in nodes.items():
        positions[name] = np.where(real[name], len(cells) + np.cumsum(real[name]) - 1, -1)
        texts = {title: text_of(column).tolist() for title, column in population.columns.items()}
        for k in np.flatnonzero(real[name]).tolist():
            label = f"{name}/{population.ids[k]}" if several else str(population.ids[k])
            cells[label] = {"population": name} | {title: column[k] for title, column in texts.items()}
    return cells, positions


def _positions(
    edges: EdgePopulation, end: tuple[str, Indices], nodes: dict[str, Nodes], positions: dict[str, Indices]
) -> Indices:
    name, ids = end
    known = nodes[name].ids
    if len(strays := ids[~np.isin(ids, known)]):
        raise InputError(
            f"an edge of {edges.name!r} joins the node {strays[0]}, which is not in {name!r}; "
            "give the nodes that go with these edges"
        )
    order = np.argsort(known)
    return positions[name][order[np.searchsorted(known, ids, sorter=order)]]


def _edge_columns(edges: list[EdgePopulation], kept: Any) -> dict[str, Column]:
    lengths = [len(population.ends[0][1]) for population in edges]
    tables = [population.columns for population in edges]
    if len(edges) > 1:
        tables = [
            p.columns | {"population": constant(p.name, n)} for p, n in zip(edges, lengths, strict=True)
        ]
    columns = {}
    for name in dict.fromkeys(name for table in tables for name in table):
        pieces = [table.get(name, constant("", n)) for table, n in zip(tables, lengths, strict=True)]
        column = take(stacked(pieces), kept)
        if any(column.values) if isinstance(column, TextColumn) else not np.isnan(column).all():
            columns[name] = text_of(column).renamed({"": _DEFAULTS[name]}) if name in _DEFAULTS else column
    return columns


def _warn_of_functions(columns: dict[str, Column], log: Log) -> None:
    functions = text_of(columns["weight_function"]).values if "weight_function" in columns else []
    if others := [name for name in functions if name not in _PLAIN_FUNCTIONS]:
        log.warn(
            f"a simulator would change the weights by the weight_function {listing(others)}, which was not "
            "applied; store the final weights as syn_weight"
        )
