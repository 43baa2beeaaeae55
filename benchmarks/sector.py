"""`sector` on driven networks that inhibition holds in check. The rows on real data skip without it."""

import signal
import time
from collections.abc import Iterator
from functools import partial
from pathlib import Path

import numpy as np

import syncert
from benchmarks.harness import Row, cpu_time, seconds
from benchmarks.isolation import isolated
from benchmarks.networks import cold, radius
from syncert import Network, RateModel
from syncert.search.bisection import bisect, to_digits

REAL = Path(__file__).parents[2] / "shared" / "connectomes"
CORTEX, COOK = REAL / "cortex_potjans2014" / "edges.csv.gz", REAL / "worm_cook2019" / "driven.toml"
MOST_PRODUCTS, MOST_GIGABYTES = 15, 4
PATIENCE = 30


def certifies(model: RateModel, method: str = "auto") -> bool:
    return syncert.verify(model, "sector", method=method).certified


def dense_product(n: int) -> float:
    X, Y = np.random.default_rng(0).normal(size=(2, n, n))
    return cpu_time(lambda: X @ Y)


def cortex(scale: float, dose: float) -> tuple[str, int, float]:
    settings = {"network.ignore_delays": True, "input": 1, "scale": scale, "dose": dose}
    model = syncert.load_model(CORTEX, settings)
    start = time.process_time()
    found = syncert.verify(model, "sector")["sector"]
    shown = str(found.property if found.status == "certified" else found.status)
    return shown, len(found.silent), time.process_time() - start


def _cortex() -> Iterator[Row]:
    product = dense_product(7713)
    for scale, dose in ((0.036, 1), (0.017, 3)):
        case = f"the cortex, 7,713 cells, at scale {scale} and dose {dose}"
        target = f"at most {MOST_PRODUCTS}, in under {MOST_GIGABYTES} GB"
        outcome = isolated(cortex, scale, dose, gigabytes=MOST_GIGABYTES)
        if outcome.stopped:
            yield Row(case, f"stopped, {outcome.stopped}", "", target, False)
            continue
        shown, silent, took = outcome.answer
        measured = f"{shown} with {silent:,} silent, in {seconds(took)} against {seconds(product)}"
        figure = f"{took / product:.1f} dense products, {outcome.gigabytes:.1f} GB"
        yield Row(
            case, measured, figure, target, shown == "global-stability" and took <= MOST_PRODUCTS * product
        )


def _cook() -> Iterator[Row]:
    model = syncert.load_model(COOK)
    for dose, expected in ((7, 4), (10, 7), (20, 20)):
        start = time.process_time()
        found = syncert.verify(model.with_values({"dose": dose}), "sector")["sector"]
        measured = f"{found.status}, {found.property}, in {seconds(time.process_time() - start)}"
        met = (found.status, found.property, len(found.silent)) == ("certified", "global-stability", expected)
        yield Row(
            f"Cook's driven worm at dose {dose}", measured, f"{len(found.silent)} silent", str(expected), met
        )


def balanced(cells: int, seed: int = 0) -> Network:
    """A tenth of all pairs connected. A fifth of the cells inhibit, each five times as strongly."""
    rng = np.random.default_rng(seed)
    weights = rng.uniform(0.5, 1.5, (cells, cells)) * (rng.random((cells, cells)) < 0.1)
    return Network.from_matrix(weights * np.where(np.arange(cells) < cells // 5, -5, 1))


def by_solver(cells: int, scale: float) -> tuple[bool, float]:
    """The system ends the process once the solver has had its `PATIENCE` of CPU time."""
    certifies(RateModel(balanced(5), scale=0.01, input=1), "sdp")  # so that the imports are not timed
    model, start = RateModel(balanced(cells), scale=scale, input=1), time.process_time()
    signal.setitimer(signal.ITIMER_PROF, PATIENCE)
    return certifies(model, "sdp"), time.process_time() - start


def _against_scs(cells: int) -> Row:
    """Past 32 cells `--method sdp` gives the LMI to SCS. The threshold is the one that our search finds."""
    network = balanced(cells)

    def driven(scale: float) -> RateModel:
        return RateModel(cold(network), scale=scale, input=1)

    weak = 0.9 / radius(network)
    threshold, _ = bisect(lambda scale: certifies(driven(scale)), weak, 10 * weak, to_digits(3))
    scale = 0.95 * threshold
    assert "lmi" in (syncert.verify(driven(scale), "sector")["sector"].proof or {})
    ours = min(cpu_time(partial(certifies, driven(scale))) for _ in range(3))
    outcome = isolated(by_solver, cells, scale, gigabytes=MOST_GIGABYTES)
    case = f"{cells} cells, 5% inside the threshold of {threshold:g}, against SCS on the same LMI"
    if outcome.exit_code == -signal.SIGPROF:
        measured = f"{seconds(ours)} against SCS stopped after {PATIENCE} s"
        return Row(case, measured, f"over {PATIENCE / ours:,.0f}×", "at least 20×", 20 * ours <= PATIENCE)
    if outcome.stopped:
        return Row(case, f"{seconds(ours)} against SCS stopped, {outcome.stopped}", "", "at least 20×")
    certified, took = outcome.answer
    measured = f"{seconds(ours)} against {seconds(took)} ({'certified' if certified else 'no proof'})"
    return Row(case, measured, f"{took / ours:,.0f}×", "at least 20×", took >= 20 * ours)


def run(quick: bool) -> Iterator[Row]:
    if COOK.exists():
        yield from _cook()
    yield _against_scs(40 if quick else 200)
    if CORTEX.exists() and not quick:
        yield from _cortex()
