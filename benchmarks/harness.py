"""What every benchmark shares: a row of the results table, and ways to measure."""

import time
from collections.abc import Callable, Sequence
from dataclasses import dataclass


@dataclass(frozen=True)
class Row:
    case: str
    measured: str
    """Both sides of the comparison, such as "0.4 s against 9.1 s"."""
    figure: str
    """The ratio or size that the target is about."""
    target: str = ""
    met: bool | None = None


def best_time(work: Callable[[], object], repeats: int = 3) -> float:
    """The least wall time of several runs, which other load on the machine disturbs least."""
    times = []
    for _ in range(repeats):
        start = time.perf_counter()
        work()
        times.append(time.perf_counter() - start)
    return min(times)


def in_turns(works: Sequence[Callable[[], object]], rounds: int) -> list[float]:
    """The least wall time of each. They take turns, so that a change in the machine's load falls on all."""
    times = [[best_time(work, 1) for work in works] for _ in range(rounds)]
    return [min(column) for column in zip(*times, strict=True)]


def cpu_time(work: Callable[[], object]) -> float:
    start = time.process_time()
    work()
    return time.process_time() - start


def cpu_in_turns(sides: Sequence[Callable[[], Callable[[], object]]], rounds: int) -> list[float]:
    """The least CPU time of each side. A side prepares, untimed, and returns the work that is timed."""
    times = [[cpu_time(prepare()) for prepare in sides] for _ in range(rounds)]
    return [min(column) for column in zip(*times, strict=True)]


def seconds(value: float) -> str:
    return f"{value:.3g} s" if value >= 1 else f"{value * 1000:.3g} ms"
