"""Each cell's proven limiting interval, as a table."""

import csv
import io
import os

from syncert.errors import InputError
from syncert.escaping import spreadsheet_text
from syncert.runtime.files import write_text
from syncert.workflows.result import Result


def write_intervals(result: Result, path: str | os.PathLike[str]) -> None:
    network = result.model.network
    intervals = next(filter(None, (claim.intervals for claim in result)), None)
    if network is None or intervals is None:
        why = result["envelope"].reason if "envelope" in result else "they come from the claim envelope"
        raise InputError(f"there are no proven intervals to write to {path}: {why}")
    buffer = io.StringIO()
    writer = csv.writer(buffer)
    writer.writerow(["cell", "class", "lo", "hi", "silent", *map(spreadsheet_text, network.annotations)])
    cells = zip(intervals.items(), network.partition.classes(), *network.annotations.values(), strict=True)
    for (label, (lo, hi)), kind, *notes in cells:
        silent = "true" if lo == hi == 0 else "false"
        writer.writerow([spreadsheet_text(label), kind, lo, hi, silent, *map(spreadsheet_text, notes)])
    write_text(path, buffer.getvalue())
