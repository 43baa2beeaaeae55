"""`equilibrium` on the cortex, check included, and its cost unasked. The cortex skips without its data."""

import tempfile
import time
from collections.abc import Iterator
from functools import partial
from pathlib import Path

import numpy as np

import syncert
from benchmarks.harness import Row, cpu_time, seconds
from benchmarks.isolation import isolated
from benchmarks.sector import CORTEX, MOST_GIGABYTES, MOST_PRODUCTS, dense_product
from syncert.claims.registry import claims_of
from syncert.workflows.decide import decide

STABLE = ((0.1, 1), (0.11, 1), (0.05, 1), (0.08, 1), (0.03, 3), (0.04, 3), (0.045, 3))
"""Scales and doses."""


def cortex(scale: float, dose: float) -> tuple[bool, str, float]:
    """Verify, save the certificate, and check it from the file."""
    settings = {"network.ignore_delays": True, "input": 1, "scale": scale, "dose": dose}
    model, start = syncert.load_model(CORTEX, settings), time.process_time()
    with tempfile.TemporaryDirectory() as folder:
        syncert.verify(model, "equilibrium").certificate.save(path := Path(folder, "cortex.json"))
        report = syncert.check(path, require="local-stability")
    took, found = time.process_time() - start, report["equilibrium"]
    if report.verdict != "certified":
        return False, found.reason, took
    one = next(one for one in found.conclusion.found if one.stable)
    excitatory = np.count_nonzero((one.interval[0] > 0) & model.network.partition.E)
    return (
        True,
        f"{one.active:,} active, {excitatory:,} of them E; eigenvalue {one.eigenvalue.real:.4f}",
        took,
    )


def cortex_row(scale: float, dose: float, product: float) -> Row:
    case = f"the cortex, 7,713 cells: `local-stability` at scale {scale} and dose {dose}"
    target = f"at most {MOST_PRODUCTS}, in under {MOST_GIGABYTES} GB"
    outcome = isolated(cortex, scale, dose, seconds=3000, gigabytes=MOST_GIGABYTES)
    if outcome.stopped:
        return Row(case, f"stopped, {outcome.stopped}", "", target, False)
    certified, shown, took = outcome.answer
    figure = f"{took / product:.1f} dense products, {outcome.gigabytes:.1f} GB"
    measured = f"{shown}; {seconds(took)} against {seconds(product)}"
    return Row(case, measured, figure, target, certified and took <= MOST_PRODUCTS * product)


def _unasked(name: str, settings: dict[str, float]) -> Row:
    model, every = syncert.load_model("example:celegans", settings), claims_of("rate")
    others = [claim for claim in every if claim.id != "equilibrium"]
    times = [[cpu_time(partial(decide, model, claims)) for claims in (every, others)] for _ in range(7)]
    both, without = np.min(times, axis=0)
    case = f"every claim on {name}, against all but `equilibrium`"
    return Row(case, f"{seconds(both)} against {seconds(without)}", f"{both / without:.2f}×")


def run(quick: bool) -> Iterator[Row]:
    yield _unasked("the worm", {})
    yield _unasked("the driven worm at dose 10", {"input.E": 0.1, "input.I": 1, "dose": 10})
    if CORTEX.exists() and not quick:
        product = dense_product(7713)
        yield from (cortex_row(scale, dose, product) for scale, dose in STABLE)
