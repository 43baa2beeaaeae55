"""A batch as a CSV table, with a row for each file."""

import math
from pathlib import Path

from syncert.runtime.files import write_csv
from syncert.workflows.batch import Batch, Record

_COLUMNS = (
    *("file", "passed", "verdict", "exit_code", "kind", "cells", "edges", "claim", "property", "gain"),
    *("rate", "margin", "simulation", "summary", "problems", "regressions", "result", "certificate"),
    "refuted",
    "rate_holds",
)


def write_table(batch: Batch, path: Path) -> None:
    regressions = batch.regressions_by_file()
    write_csv(path, [_COLUMNS, *(_row(record, regressions.get(record.file, [])) for record in batch)])


def _row(record: Record, regressions: list[str]) -> list[object]:
    row = vars(record) | {"passed": record.passed, "exit_code": record.exit_code}
    row |= {"problems": " ".join(record.problems), "regressions": " ".join(regressions)}
    row["refuted"] = " ".join(record.refuted)
    if best := record.best:
        row |= {"claim": best.id, "property": best.property, "rate": best.rate, "rate_holds": best.rate_holds}
        row["gain"] = best.gain and best.gain[1]
        row["margin"] = None if best.margin() == math.inf else best.margin()
    return [row.get(column) for column in _COLUMNS]
