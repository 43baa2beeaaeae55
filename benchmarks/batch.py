"""What a second worker gains on many small files, and what a rerun saves on files that need a solver."""

import json
import subprocess
import sys
import tempfile
import time
from functools import partial
from pathlib import Path

import numpy as np

from benchmarks.harness import Row, in_turns, seconds


def run(quick: bool = False) -> list[Row]:
    with tempfile.TemporaryDirectory() as folder:
        count, rounds, hard = (60, 1, 1) if quick else (1000, 3, 8)
        return [_workers(Path(folder), count, rounds), _rerun(Path(folder), hard)]


def _workers(folder: Path, count: int, rounds: int) -> Row:
    _write(folder / "small", count, cells=12, radius=0.5)
    outputs = []

    def afresh(jobs: str) -> None:
        outputs.append(out := f"run-{len(outputs)}")
        document = _batch(folder, "small", "--claim", "haddad-3", "--jobs", jobs, "--out", out)[1]
        assert document["counts"] == {"certified": count}, document["summary"]

    one, two = in_turns([partial(afresh, "1"), partial(afresh, "2")], rounds)
    assert len({(folder / out / "results.jsonl").read_bytes() for out in outputs}) == 1
    return Row(
        f"{count:,} files of 12 cells under --claim haddad-3, --jobs 2 against --jobs 1",
        f"{seconds(two)} against {seconds(one)}",
        f"{one / two:.2f}× as fast",
    )


def _rerun(folder: Path, count: int) -> Row:
    _write(folder / "hard", count, cells=18, radius=0.5)
    flags = ("hard", "--method", "sdp", "--jobs", "1", "--out", "rerun")
    (first, searched), (again, rechecked) = _batch(folder, *flags), _batch(folder, *flags)
    assert (searched["cached"], rechecked["cached"]) == (0, count)
    assert searched["counts"] == rechecked["counts"] == {"certified": count}
    return Row(
        f"{count} files of 18 cells under --method sdp, a rerun against the first run",
        f"{seconds(again)} against {seconds(first)}",
        f"{first / again:.1f}× as fast",
    )


def _write(folder: Path, count: int, *, cells: int, radius: float) -> None:
    """Random edge lists in which a quarter of the cells inhibit, and |A| has about this spectral radius."""
    folder.mkdir()
    random = np.random.default_rng(0)
    for number in range(count):
        A = random.uniform(0.1, 1, (cells, cells)) * (random.random((cells, cells)) < 0.4)
        A *= radius / np.abs(np.linalg.eigvals(A)).max()
        A[:, : cells // 4] *= -1
        edges = (f"c{pre},c{post},{A[post, pre]:.4g}\n" for post, pre in np.argwhere(A))
        (folder / f"{number:04}.csv").write_text("pre,post,weight\n" + "".join(edges))


def _batch(folder: Path, *arguments: str) -> tuple[float, dict]:
    """The wall time of the whole command, start-up included, and what it printed."""
    start = time.perf_counter()
    command = [sys.executable, "-m", "syncert", "batch", *arguments, "--json"]
    done = subprocess.run(command, cwd=folder, capture_output=True, check=False)
    return time.perf_counter() - start, json.loads(done.stdout)
