"""No option is silently ignored: each that was given must be marked as used, by the step that used it."""

from syncert.readers.log import Log
from syncert.readers.options import Options

_SOURCES = ("file", "matrix", "table", "gap_file", "gap_table", "gap_matrix", "cells", "cells_table")
_DELAYS = ("delay_matrix", "delay_file", "delay_table")
_ALWAYS_USED = (*_SOURCES, *_DELAYS, "labels", "inhibitory", "ablate", "scale", "strict")
"""These take effect or raise an error."""

_NOT_A_TABLE_OF_EDGES = "this is no table with a column for each end of an edge"
_MISSED = {
    "rows": "this is no matrix, and each edge runs from its source to its target",
    "layout": "the format itself says whether this is a matrix",
    "header_row": "only a text file or a sheet has rows to count",
    "pre_column": _NOT_A_TABLE_OF_EDGES,
    "post_column": _NOT_A_TABLE_OF_EDGES,
    "type_column": "this is no list of edges",
    "sign_column": "the signs came from elsewhere",
    "delay_column": "no delays were read",
    "speed": "no lengths were turned into delays",
    "cells_name_column": "there is no cell table",
    "cells_sign_column": "no cell took its sign from a cell table",
    "sign": "no sign was taken from a label",
    "all_excitatory": "signs are given, and were used",
}
"""The network is not what whoever gave the option expects, so these are warnings."""

_NOT_NEEDED = {
    "decimal": "no number was read from text",
    "directed": "no edge is declared undirected",
    "undirected": "there is no synapse to mirror",
    "repeats": "no pair of cells is repeated",
    "ignore_delays": "the network's file has no delays",
    "keep_unconnected": "no cell table names further cells",
    "species": "no sign was taken from glutamate",
    "unknown_sign": "no label of a sign is unknown",
    "subset": "it keeps every cell",
    "largest_component": "every cell is connected",
}
"""The network is already as the option asks, so these are notes."""


def report_idle_options(options: Options, log: Log) -> None:
    for name, option in type(options).model_fields.items():
        if name in _ALWAYS_USED or name in log.used or getattr(options, name) == option.default:
            continue
        flag = f"--{name.replace('_', '-')}"
        if name in _NOT_NEEDED:
            log.note(f"{flag} had no effect on reading: {_NOT_NEEDED[name]}")
        else:
            log.warn(
                f"{flag} had no effect: {_MISSED.get(name, 'it does not apply to this input')}; leave it out"
            )
