"""Every column of an edge list is used or named. One that could change the network draws a warning."""

import re

import numpy as np
from scipy import sparse

from syncert.readers.content import Edges
from syncert.readers.log import count
from syncert.readers.tables.columns import is_synapse_type
from syncert.readers.tables.frame import TextColumn
from syncert.readers.tables.headers import ELECTRICAL, key
from syncert.readers.tables.numbers import is_number, truth
from syncert.readers.tables.rows import Rows
from syncert.validation import listing

_KNOWN_WHOLES = ("cx", "mb", "ol", "lx", "inp", "snp", "vlnp", "vmnp", "penp", "all", "total", "brain")
"""The groups of regions in the fly's brain, which neuPrint lists beside their parts."""
_LIKE_DELAYS = re.compile("delay|latenc|^(time)?lag")
_LIKE_TRACTS = re.compile("(tract|fiber|fibre)length(mm|um)?")
_LIKE_WEIGHTS = re.compile("weight(?!function|sigma)|conductance|strength")
_SIDE = re.compile(r"(?<![a-z0-9])(l|r|left|right)(?![a-z0-9])", re.IGNORECASE)
_ROWS_COMPARED = 200_000
_MOST_REGIONS = 2_000
_BEYOND_CHANCE = 20
"""So many rows of one region do not all lie within another's by chance."""


def note_unused(rows: Rows, sign_title: str | None, others: set[int | None]) -> list[int]:
    """The columns that play no part, beside the column of signs and `others`."""
    frame, columns = rows.frame, rows.columns
    used = {columns.pre, columns.post, columns.type, *others, *columns.numeric, *rows.filtered}
    used.update(frame.with_role("valid", "pre position", "post position"))
    unused = [k for k in frame.columns if k not in used and frame.titles[k] != sign_title]
    if unused := [k for k in unused if frame.names[k] or frame.sample(k)]:
        titles = [frame.names[k] or f"{frame.titles[k]} (no header)" for k in unused]
        rows.log.note(f"did not use {count(len(unused), 'column')}: {listing(titles, 24)}")
    return unused


def warn_of_unused(rows: Rows, unused: list[int], edges: Edges) -> None:
    """`edges` has an entry for each row."""
    frame, options, warn = rows.frame, rows.options, rows.log.warn
    for column in unused:
        if doubt := _doubt_of(rows, column):
            warn(f"the column {frame.titles[column]!r} was not used, {doubt}")
    for column in (k for k in frame.with_role("direction") if k in unused):
        title, values = frame.titles[column], rows.text(column).values
        says_directed = key(title).removeprefix("is") in ("directed", "directional")
        if all(key(value) == "directed" or truth(value) is says_directed for value in values):
            continue
        rows.log.use("directed")
        if not (options.directed or options.undirected):
            warn(
                f"the column {title!r} ({listing(values, 3)}) was not used, so every edge runs from its "
                "source onto its target only; pass --directed to confirm, or --undirected"
            )
    populations = [rows.text(k) for k in frame.with_role("population") if k in unused]
    if len(populations) == 2 and _share_ids(populations, edges):
        warn("cells of different populations share an id, and were read as one; give each a name of its own")
    for column in frame.with_role("sample") if options.repeats == "sum" else ():
        if column in unused and (np.diff(_by_pair(edges, rows.text(column)).indptr) > 1).any():
            title, values = frame.titles[column], rows.text(column).values
            warn(
                f"the rows of each {title!r} ({listing(values, 3)}) were summed into one network; keep "
                f"one with --where '{title}={values[0]}', or pass --repeats mean"
            )
    for column in (k for k in frame.with_role("region") if rows.columns.weight is not None):
        title, regions = frame.titles[column], rows.text(column)
        if len(regions.values) <= _MOST_REGIONS and (
            nested := _nested(_by_pair(edges, regions), regions.values)
        ):
            whole = next(iter(nested))
            # The parts may not fill the whole, so it is they that must go.
            parts = sorted({part for inside in nested.values() for part in inside})
            warn(
                f"under {title!r}, {whole} seems to contain {listing(nested[whole], 3)}, so their synapses "
                f"were counted twice; keep one level, as with --where '{title}!={','.join(parts)}'"
            )


def _doubt_of(rows: Rows, column: int) -> str | None:
    """What an unused column may hold, by its header and its first values, and how to settle that."""
    options, columns, header = rows.options, rows.columns, key(rows.frame.names[column])
    sample = rows.frame.sample(column)
    if any(len(value) > 2 and ELECTRICAL.fullmatch(key(value)) for value in sample):
        if options.type_column is None and columns.gap_weight is None and not _names_synapse_types(rows):
            return "but marks gap junctions; pass it, or none, as --type-column"
    elif not any(is_number(value) and value.strip("0.,") for value in sample):
        return None
    if columns.timing is None and not (options.ignore_delays or options.delay_column):
        if _LIKE_DELAYS.search(header):
            return "but may hold delays; pass it as --delay-column, or pass --ignore-delays"
        if _LIKE_TRACTS.fullmatch(header):
            return "so there are no delays; pass --speed to make them from it, or --ignore-delays"
    if _LIKE_WEIGHTS.search(header) and options.weight_column is None and columns.weight is not None:
        return "but may hold the weights; choose them with --weight-column"
    return None


def _names_synapse_types(rows: Rows) -> bool:
    return rows.columns.type is not None and any(map(is_synapse_type, rows.frame.sample(rows.columns.type)))


def _share_ids(populations: list[TextColumn], edges: Edges) -> bool:
    source, target = (column.tolist() for column in populations)
    cells = {*zip(edges.pre.tolist(), source, strict=True), *zip(edges.post.tolist(), target, strict=True)}
    return len({cell for cell, _ in cells}) < len(cells)


def _by_pair(edges: Edges, groups: TextColumn) -> sparse.csr_array:
    """The weight of each pair of cells (a row) in each group (a column), for a sample of the senders."""
    kept = np.flatnonzero(edges.pre % (1 + len(edges.pre) // _ROWS_COMPARED) == 0)
    pairs, pair = np.unique(edges.pre[kept].astype(np.int64) << 32 | edges.post[kept], return_inverse=True)
    shape = len(pairs), len(groups.values)
    weights = sparse.csr_array((np.abs(edges.weights[kept]), (pair, groups.codes[kept])), shape)
    weights.eliminate_zeros()
    return weights


def _nested(weights: sparse.csr_array, names: list[str]) -> dict[str, list[str]]:
    """The parts of each region that has any: it has all their pairs, with at least their weight."""
    present, by_region = (weights != 0).astype(np.int64), weights.tocsc()
    together = (present.T @ present).toarray()
    sizes = together.diagonal()
    found: dict[str, list[str]] = {}
    for whole in range(len(sizes)):
        inside = np.flatnonzero((together[whole] == sizes) & (sizes > 0)).tolist()
        total = by_region[:, [whole]].toarray().ravel() if len(inside) > 1 else np.zeros(0)
        shares = {k: by_region[:, [k]].toarray().ravel() for k in inside if k != whole}
        parts = [k for k, share in shares.items() if (share <= total).all()]
        parts = [k for k in parts if not _on_opposite_sides(names[whole], names[k])]
        # Two regions with the same weights contain each other, and one of them must be kept.
        if not parts or any(names[whole] in found.get(names[k], ()) for k in parts):
            continue
        entries, summed = sizes[parts].sum(), np.sum([shares[k] for k in parts], axis=0)
        adds_up = entries > 1 and np.isclose(summed, total)[summed > 0].mean() >= 0.5
        if adds_up or entries >= _BEYOND_CHANCE or key(names[whole]) in _KNOWN_WHOLES:
            found[names[whole]] = [names[k] for k in parts]
    return found


def _on_opposite_sides(*names: str) -> bool:
    """As AL_L and AL_R are. In a model with two like halves their weights agree, but neither is a part."""
    return sorted("".join(side[0].lower() for side in _SIDE.findall(name)) for name in names) == ["l", "r"]
