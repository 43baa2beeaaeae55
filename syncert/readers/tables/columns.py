"""Which column of an edge list plays which part."""

import re

from syncert.errors import InputError
from syncert.readers.options import Options
from syncert.readers.tables.frame import Frame, letters
from syncert.readers.tables.headers import CHEMICAL, ELECTRICAL, MAYBE_WEIGHT, NO_WEIGHT, key, names_groups
from syncert.readers.tables.numbers import is_number
from syncert.validation import listing

_ROWS_SAMPLED = 100_000


class Columns:
    """The position of the column that plays each part, or None."""

    def __init__(self, frame: Frame, options: Options) -> None:
        pre, post = _column(frame, "pre", options.pre_column), _column(frame, "post", options.post_column)
        if pre is None or post is None or (not options.pre_column and _passes_over_ids(frame, pre)):
            raise InputError(
                "cannot tell which columns hold the two cells of an edge; choose them with --pre-column and "
                f"--post-column from {listing(frame.titles, 24)}"
            )
        if pre == post:
            raise InputError("--pre-column and --post-column are the same column; give two")
        delay = None if options.ignore_delays else _column(frame, "delay", options.delay_column)
        keys = [key(name) for name in frame.names]
        # SONATA gives the weight of one synapse, and how many there are.
        sonata = options.weight_column is None and keys.count("synweight") == keys.count("nsyns") == 1
        self.count = keys.index("nsyns") if sonata else None
        """The number of synapses, by which the weight is multiplied."""
        weight = keys.index("synweight") if sonata else _column(frame, "weight", options.weight_column)
        gap_weight = _column(frame, "gap weight", None)
        if weight in (pre, post):
            raise InputError(f"column {frame.titles[weight]!r} holds cells; give another as --weight-column")
        if weight is None and gap_weight is None and options.weight_column is None:
            _refuse_unknown_weights(frame, pre, post, delay, options)
        self.pre, self.post, self.weight, self.delay = pre, post, weight, delay
        self.gap_weight = None if gap_weight == weight else gap_weight
        self.type = _type_column(frame, options.type_column, {pre, post, weight})
        lengths = frame.with_role("length") if options.speed and not options.ignore_delays else []
        self.timing = lengths[0] if delay is None and lengths else delay
        """The delays, or else the lengths that a speed turns into delays."""
        self.numeric = [k for k in (weight, self.count, self.gap_weight, self.timing) if k is not None]


def _column(frame: Frame, role: str, chosen: str | None) -> int | None:
    flag = f"--{role.split()[-1]}-column"
    if chosen is not None:
        return None if chosen == "none" else frame.find(chosen, flag)
    found = frame.with_role(role)
    if role == "weight":  # "synapse" may head counts, or words such as "chemical".
        found = [k for k in found if not _holds_synapse_types(frame, k)]
    if len(found) > 1:
        names = [f"{frame.titles[k]!r} ({letters(k)})" for k in found]
        raise InputError(f"the columns {listing(names)} could each be the {role}; choose one with {flag}")
    return found[0] if found else None


def _passes_over_ids(frame: Frame, end: int) -> bool:
    """Whether "pre type" would name the cells though two columns with unknown headers may hold their ids."""
    ids = [name for name in frame.names if re.search("id|name|body|root|neuron|cell", key(name))]
    return names_groups(frame.names[end]) and sum(not names_groups(name) for name in ids) > 1


def _type_column(frame: Frame, chosen: str | None, taken: set[int | None]) -> int | None:
    """The column headed "type", or else any that holds only words such as "chemical" and "electrical"."""
    headed = _column(frame, "type", chosen)
    if chosen is not None or (headed is not None and any(map(is_synapse_type, frame.sample(headed)))):
        return headed
    return next((k for k in frame.columns if k not in taken and _holds_synapse_types(frame, k)), headed)


def _holds_synapse_types(frame: Frame, column: int) -> bool:
    sample = frame.sample(column)
    return min(map(len, sample), default=0) > 2 and all(map(is_synapse_type, sample))


def is_synapse_type(value: str) -> bool:
    return bool(ELECTRICAL.fullmatch(key(value)) or CHEMICAL.fullmatch(key(value)))


def _has_repeats(frame: Frame, *columns: int) -> bool:
    """Whether two rows near the top agree in these columns."""
    fields = (frame.text(k).take(slice(_ROWS_SAMPLED)).tolist() for k in columns)
    rows = [row for row in zip(*fields, strict=True) if all(row)]
    return len(set(rows)) < len(rows)


def _refuse_unknown_weights(frame: Frame, pre: int, post: int, delay: int | None, options: Options) -> None:
    """Before each row is counted as one synapse, ask about any column of numbers that may be weights."""
    keys = [key(name) for name in frame.names]
    taken, lists_pairs = {pre, post, delay}, not _has_repeats(frame, pre, post)
    # A count of ids for each pair keeps the heading "id", but its values recur.
    counted = lists_pairs and "id" in keys and _has_repeats(frame, keys.index("id"))
    if any("rootid" in name for name in keys) and ("ctrx" in keys or ("id" in keys and not counted)):
        return  # CAVE, MICrONS and Codex's table of synapses list one synapse in each row

    def may_be_weight(name: str, column: int) -> bool:
        if (lists_pairs and MAYBE_WEIGHT.fullmatch(name)) or (counted and name == "id"):
            return True
        return "weight" in name or not (NO_WEIGHT.fullmatch(name) and (name or column == 0))

    taken.update(frame.with_role("edge sign", "delay", "type", "gap flag"))
    if options.speed is not None:
        taken.update(frame.with_role("length"))
    if options.sign_column not in (None, "none"):
        taken.add(frame.find(str(options.sign_column), "--sign-column"))
    candidates = [
        frame.titles[k]
        for k, name in enumerate(keys)
        if k not in taken and may_be_weight(name, k)
        if (sample := frame.sample(k)) and 2 * sum(map(is_number, sample)) >= len(sample)
    ]
    if candidates:
        raise InputError(
            f"no column is known to hold weights; pass --weight-column with one of "
            f"{listing(candidates, 12)}, or --weight-column none to count each row as one synapse"
        )
