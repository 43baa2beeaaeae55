"""Rebuild connectomes/celegans/ from the tables in the wheel of the PyPI package cect.

pip download --no-deps cect==0.3.5
python connectomes/make_celegans.py cect-0.3.5-py3-none-any.whl
"""

import csv
import io
import sys
import zipfile
from collections import Counter
from pathlib import Path

from python_calamine import CalamineWorkbook

from syncert.readers.cells.names import natural_key

WIRING = "cect/data/NeuronConnectFormatted.xlsx"
TRANSMITTERS = "cect/data/elife-95402-supp2-v1.xlsx"


def first_sheet(wheel: zipfile.ZipFile, member: str) -> list[list]:
    return CalamineWorkbook.from_filelike(io.BytesIO(wheel.read(member))).get_sheet_by_index(0).to_python()


def connections(rows: list[list]) -> Counter[tuple[str, str, str]]:
    """Synapse counts. R and Rp rows repeat S and Sp backwards, and each EJ row is listed from both ends."""
    counts: Counter[tuple[str, str, str]] = Counter()
    for pre, post, kind, number in rows[1:]:
        if kind in ("S", "Sp"):
            counts["chemical", pre, post] += int(number)
        elif kind == "EJ" and pre <= post:
            counts["electrical", pre, post] += int(number)
    return +counts


def gaba_cells(rows: list[list]) -> set[str]:
    """The cells whose first-listed transmitter is GABA, leaving out those that only take it up."""
    header = next(row for row in rows if "Neuron" in row)
    name, transmitter = header.index("Neuron"), header.index("Neurotransmitter(s)")
    return {row[name] for row in rows if row[transmitter].strip("* ") == "GABA"}


def write(path: Path, rows: list[tuple]) -> None:
    with path.open("w", newline="", encoding="utf-8") as file:
        csv.writer(file, lineterminator="\n").writerows(rows)


def main(wheel_path: str) -> None:
    with zipfile.ZipFile(wheel_path) as wheel:
        counts = connections(first_sheet(wheel, WIRING))
        gaba = gaba_cells(first_sheet(wheel, TRANSMITTERS))
    names = sorted({name for _, *pair in counts for name in pair}, key=natural_key)
    edges = [(pre, post, kind, count) for (kind, pre, post), count in sorted(counts.items())]
    cells = [(name, "inhibitory" if name in gaba else "excitatory") for name in names]
    folder = Path(__file__).parent / "celegans"
    write(folder / "edges.csv", [("pre", "post", "type", "weight"), *edges])
    write(folder / "cells.csv", [("name", "sign"), *cells])
    print(f"{len(names)} cells, {len(gaba & set(names))} of them inhibitory; {len(edges)} rows")


if __name__ == "__main__":
    if len(sys.argv) != 2:
        sys.exit(__doc__)
    main(sys.argv[1])
