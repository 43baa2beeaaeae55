"""From a whole fly brain in Parquet to a checked certificate, against merely reading the file.

Each side runs in a process of its own, for a true peak of memory. Imports are not timed.
"""

import multiprocessing
import tempfile
import time
from collections.abc import Callable, Sequence
from functools import partial
from pathlib import Path

import numpy as np
import pyarrow as pa
from pyarrow import parquet
from scipy import sparse

import syncert
from benchmarks.flywire import CELLS, ROWS, write_flywire
from benchmarks.harness import Row, seconds

TAU = 1e-5
"""Short enough for the made-up brain to be certified."""
Work = Callable[[Path], None]


def just_read(path: Path) -> None:
    """The least that pyarrow and scipy must do: number the ids, and sum the rows into a matrix."""
    table = parquet.read_table(path, columns=["pre_root_id", "post_root_id", "syn_count"])
    ids = pa.chunked_array(table["pre_root_id"].chunks + table["post_root_id"].chunks).dictionary_encode()
    pre, post = np.concatenate([chunk.indices.to_numpy() for chunk in ids.chunks]).reshape(2, -1)
    n = len(ids.chunks[-1].dictionary)
    sparse.coo_array((table["syn_count"].to_numpy().astype(float), (post, pre)), shape=(n, n)).tocsr()


def load(path: Path) -> None:
    syncert.load(path, species="fly", unknown_sign="excitatory")


def certify(path: Path, claims: list[str] | None) -> None:
    """`verify` says "certified" only of a proof that the checker has passed."""
    network = syncert.load(path, species="fly", unknown_sign="excitatory")
    result = syncert.verify(syncert.RateModel(network, tau=TAU), claims=claims)
    if not result.certified:
        raise RuntimeError(f"the benchmark's brain is not certified: {result.summary}")


def _measure(work: Work, path: Path, warm_up: Path) -> tuple[float, float]:
    work(warm_up)
    start = time.perf_counter()
    work(path)
    elapsed = time.perf_counter() - start
    # Unlike getrusage's peak, this one is not inherited from the parent process.
    status = dict(line.split(":", 1) for line in Path("/proc/self/status").read_text().splitlines())
    return elapsed, int(status["VmHWM"].split()[0]) * 1024 / 1e9


def _in_turns(cases: Sequence[tuple[Work, Path]], warm_up: Path, rounds: int) -> list[tuple[float, float]]:
    """The least time and the highest peak of each. They take turns, so that a change in load falls on all."""
    with multiprocessing.get_context("spawn").Pool(1, maxtasksperchild=1) as pool:
        runs = [[pool.apply(_measure, (*case, warm_up)) for case in cases] for _ in range(rounds)]
    return [(min(t for t, _ in own), max(peak for _, peak in own)) for own in zip(*runs, strict=True)]


def run(quick: bool = False) -> list[Row]:
    share, repeats = (0.2, 1) if quick else (1.0, 3)
    with tempfile.TemporaryDirectory() as folder:
        whole, tenth, tiny = (Path(folder, f"{name}.parquet") for name in ("whole", "tenth", "tiny"))
        for path, part in ((whole, share), (tenth, share / 10), (tiny, 0.005)):
            write_flywire(path, part)
        one_claim, every_claim = partial(certify, claims=["haddad-3"]), partial(certify, claims=None)
        cases = [(work, whole) for work in (just_read, load, one_claim, every_claim)]
        measured = _in_turns([*cases, (one_claim, tenth)], tiny, repeats)
    (baseline, _), (loading, _), (total, peak), (every, every_peak), (small, _) = measured
    size = f"{round(CELLS * share):,} cells, {round(ROWS * share):,} rows"
    return [
        Row(
            f"Parquet to a signed network, {size}",
            f"{seconds(loading)} against {seconds(baseline)} for pyarrow and scipy",
            f"{loading / baseline:.2f}×",
        ),
        Row(
            "Parquet to a checked certificate of haddad-3",
            f"{seconds(total)} against {seconds(baseline)} for pyarrow and scipy",
            f"{total / baseline:.2f}×",
            "at most 3×",
            total <= 3 * baseline,
        ),
        Row(
            "its peak memory", "resident, of the whole process", f"{peak:.2f} GB", "under 2.5 GB", peak < 2.5
        ),
        Row(
            "a tenth of the size",
            f"{seconds(small)} against {seconds(total)}",
            f"{small / total:.2f}×",
            "about 0.1× (0.05 to 0.2)",
            0.05 <= small / total <= 0.2,
        ),
        Row(
            "Parquet to a checked certificate of every claim",
            f"{seconds(every)} against {seconds(baseline)}, in {every_peak:.2f} GB",
            f"{every / baseline:.2f}×",
            "at most 3×",
            every <= 3 * baseline,
        ),
    ]
