"""What a row of an edge list is: a synapse, a gap junction, an undirected edge, or none of them."""

import numpy as np

from syncert.errors import InputError
from syncert.readers.cells.signs import says_nothing
from syncert.readers.content import Edges
from syncert.readers.log import Log, count
from syncert.readers.options import Options
from syncert.readers.tables.columns import is_synapse_type
from syncert.readers.tables.frame import Frame, TextColumn, first_true
from syncert.readers.tables.headers import CHEMICAL, ELECTRICAL, key
from syncert.readers.tables.numbers import truth
from syncert.readers.tables.rows import Rows
from syncert.types import Mask
from syncert.validation import listing

_UNDIRECTED = ("undirected", "mutual")


def drop_invalid_synapses(rows: Rows) -> None:
    frame = rows.frame
    for column in (rows.columns.pre, rows.columns.post):
        if key(frame.names[column]).endswith("rootid") and "0" in frame.text(column).values:
            rows.drop_if(column, "0".__eq__, f"whose {frame.names[column]} is 0, which is no cell")
    for column in frame.with_role("valid"):
        rows.drop_if(column, lambda v: v.casefold() in ("f", "false", "0"), "marked as not valid")


def drop_wormatlas_repeats(rows: Rows) -> bool:
    """WormAtlas lists each synapse from both ends. Keep one, and say whether this is such a table."""
    columns = rows.columns
    if columns.type is None:
        return False
    kinds = {key(value) for value in rows.frame.text(columns.type).values}
    if not (kinds & {"s", "sp"} and kinds & {"r", "rp", "ej", "nmj"}):
        return False
    rows.drop_if(columns.type, lambda v: key(v) in ("r", "rp"), "of type R or Rp, which repeat S and Sp")
    rows.drop_if(columns.type, lambda v: key(v) == "nmj", "of type NMJ, which is no cell")
    return True


def gap_flag(rows: Rows) -> int | None:
    """The column, such as is_gap, that says of every row whether it is a gap junction."""
    frame, columns = rows.frame, rows.columns
    found = frame.with_role("gap flag") if rows.options.type_column is None else []
    # Unless it is chosen, a bare "gap" may count junctions, or mean that the pair has one as well.
    if columns.type is not None and ELECTRICAL.fullmatch(key(frame.names[columns.type]).removeprefix("is")):
        found = [columns.type]
    if len(found) != 1 or found[0] == columns.weight or columns.gap_weight is not None:
        return None
    return found[0] if None not in map(truth, rows.text(found[0]).values) else None


def _names_synapse_types(frame: Frame, column: int | None) -> bool:
    return column is not None and any(map(is_synapse_type, frame.text(column).values))


def electrical_rows(rows: Rows, flag: int | None) -> Mask:
    if flag is None:
        return _typed_electrical(rows)
    flagged = rows.text(flag).where(truth)
    if not _names_synapse_types(rows.frame, rows.columns.type):
        rows.log.note(f"rows where {rows.frame.titles[flag]!r} is true are gap junctions")
        return flagged
    typed = _typed_electrical(rows)
    if (row := first_true(typed != flagged)) is not None:
        rows.log.warn(
            f"{rows.place(row, rows.columns.type)} disagrees with {rows.frame.titles[flag]!r}, which was not "
            "followed; choose the column that marks gap junctions with --type-column"
        )
    return typed


def warn_of_unused_kinds(rows: Rows, unused: list[int], flag: int | None, electrical: Mask) -> None:
    """Warn of an unused column that may tell gap junctions from synapses otherwise than they were read."""
    frame = rows.frame
    if _names_synapse_types(frame, rows.columns.type):
        return
    for column in unused:
        name = frame.names[column]
        about_synapses = key(name) == "ischemical"
        if not (about_synapses or ELECTRICAL.fullmatch(key(name).removeprefix("is"))):
            continue
        if about_synapses and rows.columns.gap_weight is not None:
            continue
        text = rows.text(column)
        denied = text.where(lambda value: truth(value) is False or not value)
        if (row := first_true((denied if about_synapses else ~denied) != electrical)) is None:
            continue
        if flag is None:
            rows.log.warn(
                f"the column {name!r} was not used, so every row is a chemical synapse; "
                "if it marks gap junctions, head it 'is_gap' and write true or false in every row, "
                "or leave those rows out with --where"
            )
        else:
            rows.log.warn(
                f"{rows.place(row, column)} disagrees with {frame.titles[flag]!r}, which was "
                "followed; give a synapse and a gap junction a row each"
            )


def _typed_electrical(rows: Rows) -> Mask:
    columns = rows.columns
    if columns.type is None:
        return np.zeros(len(rows), dtype=bool)
    types = rows.text(columns.type)
    kinds = {key(value) for value in rows.frame.text(columns.type).values}
    # E is electrical beside C for chemical, and excitatory beside I.
    electrical = set(filter(ELECTRICAL.fullmatch, kinds))
    electrical |= {"e"} if "c" in kinds and "i" not in kinds else set()
    synaptic = electrical | set(filter(CHEMICAL.fullmatch, kinds))
    known = {*synaptic, *_UNDIRECTED, "directed"}
    is_sign = rows.options.rules.understands
    strange = sorted({value for value in types.values if key(value) not in known and not is_sign(value)})
    title = rows.frame.titles[columns.type]
    if strange and synaptic:
        row = int(np.argmax(types.where(strange[0].__eq__)))
        raise InputError(
            f"{rows.place(row, columns.type)}: {strange[0]!r} is neither chemical nor electrical; "
            f"correct it, or leave such rows out with --where '{title}!={','.join(strange[:6])}'"
        )
    if strange and len(strange) == len(set(types.values)) and not all(map(says_nothing, strange)):
        rows.log.warn(
            f"rows of every {title!r} ({listing(strange)}) were read as chemical synapses; see --where"
        )
    return types.where(lambda value: key(value) in electrical)


def both_ways(edges: Edges, direction: TextColumn | None, options: Options, log: Log) -> Edges:
    both = np.full(len(edges.pre), options.undirected)
    if direction is not None and not options.undirected:
        both = direction.where(lambda value: key(value) in _UNDIRECTED)
    both &= edges.weights != 0
    if not both.any():
        return edges
    number = count(both.sum(), "edge")
    log.use("directed", "undirected")
    if options.directed:
        log.note(f"read {number} declared undirected as source → target, as asked")
        return edges
    chosen = edges.take(both & (edges.pre != edges.post))
    pre, post = chosen.pre.astype(np.int64), chosen.post.astype(np.int64)
    twice = len(np.intersect1d(pre << 32 | post, post << 32 | pre)) // 2
    summed = f"; {count(twice, 'pair')} listed in both directions got the sum of the two" if twice else ""
    if options.undirected:
        (log.warn if twice else log.note)(f"read {number} as running both ways, as asked{summed}")
    else:
        log.warn(
            f"{number} declared undirected were read as running both ways{summed}. Chemical synapses have a "
            "direction: pass --directed to read them source → target, or --undirected to confirm"
        )
    return edges.mirrored(both)
