"""`haddad-3` on a fly's eye, where some cells break Dale's law, against the same with absolute weights.

It skips without the data.
"""

import tempfile
from collections.abc import Iterator
from functools import partial
from pathlib import Path

from pyarrow import compute, parquet

import syncert
from benchmarks.harness import Row, cpu_in_turns, seconds
from benchmarks.sector import REAL

EYE = REAL / "fly_eye_flyvis" / "edges.parquet"
SCALES = {1: "not-met", 0.005: "certified"}


def _write_absolute(path: Path) -> None:
    table = parquet.read_table(EYE)
    place = table.column_names.index("weight")
    parquet.write_table(table.set_column(place, "weight", compute.abs(table["weight"])), path)


def _decide(network: syncert.Network, scale: float) -> None:
    status = syncert.verify(syncert.RateModel(network, scale=scale), "haddad-3")["haddad-3"].status
    if status != SCALES[scale]:
        raise RuntimeError(f"the eye at scale {scale} is {status}")


def run(quick: bool) -> Iterator[Row]:
    if not EYE.exists():
        return
    with tempfile.TemporaryDirectory() as folder:
        _write_absolute(absolute := Path(folder, "absolute.parquet"))
        for scale, status in SCALES.items():
            sides = [
                lambda path=path, s=scale: partial(_decide, syncert.load(path), s) for path in (EYE, absolute)
            ]
            signed, plain = cpu_in_turns(sides, 2 if quick else 4)
            yield Row(
                f"the eye at scale {scale}, once it is read",
                f"{status} in {seconds(signed)} against {seconds(plain)}",
                f"{signed / plain:.2f}×",
                "at most 2×",
                signed <= 2 * plain,
            )
