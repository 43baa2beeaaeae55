"""The largest input that is read. A whole fly brain has 139,255 cells and 15 million edges."""

from functools import partial

from syncert.errors import InputError

CELLS = 2_000_000
EDGES = 250_000_000
"""Rows of a table, or entries of an array."""
BYTES = 8 * 2**30
SHEET_AREA = 30_000_000
SPREAD = 10
"""A large sheet may span this many times the rows and columns that hold a value."""
ANY_SPREAD_BELOW = 1_000_000
PACKING_RATIO = 200
ANY_RATIO_BELOW = 128 * 2**20
NESTING = 4


def too_short_for(claim: str) -> InputError:
    return InputError(f"its header claims {claim}, which the file is too short for; save it again")


def _check(limit: int, what: str, size: int) -> None:
    if size > limit:
        raise InputError(
            f"it claims {size:,} {what}, past the limit of {limit:,}; mend the file, or read a part of it"
        )


check_cells = partial(_check, CELLS, "cells")
check_edges = partial(_check, EDGES, "rows or entries")
check_sheet = partial(_check, SHEET_AREA, "spreadsheet cells in one sheet")
check_bytes = partial(_check, BYTES, "bytes")


def check_spread(height: int, width: int, rows: int, columns: int) -> None:
    """A sheet is read as one rectangle. `rows` and `columns` count those in it that hold a value."""
    check_sheet(height * width)
    if height * width > max(ANY_SPREAD_BELOW, SPREAD * rows * columns):
        raise InputError(
            f"a sheet has a stray value far from the rest, which stretches it to row {height:,} and column "
            f"{width:,}; delete that value (Ctrl+End leads to it), or save the table as CSV"
        )


def check_unpacked(size: int, packed: int) -> None:
    check_bytes(size)
    if size > max(ANY_RATIO_BELOW, PACKING_RATIO * packed):
        raise InputError(
            f"its unpacked size is past the limit of {PACKING_RATIO} times its own; "
            "if it is genuine, unpack it or save it uncompressed"
        )
