"""The campaign's processes. A model that kills or hangs one is a fault, and the others go on."""

import gc
import multiprocessing
import threading
from collections.abc import Callable, Iterator, Sequence
from concurrent.futures import ThreadPoolExecutor
from contextlib import suppress
from multiprocessing.connection import Connection

from soak.campaign import GROUPS, attempt, crash
from soak.trial import Trial

Work = Callable[[int, list[str]], list[Trial]]
PATIENCE = 300.0
"""Seconds for one model."""


def attempts(
    seeds: Sequence[int], groups: list[str], jobs: int, work: Work = attempt
) -> Iterator[list[Trial]]:
    """The trials of each seed, in order."""
    own, workers = threading.local(), list[_Worker]()

    def start() -> None:
        own.worker = _Worker(work)
        workers.append(own.worker)

    def run(seed: int) -> list[Trial]:
        return [t for group in groups if seed % GROUPS[group][0] == 0 for t in own.worker.ask(seed, group)]

    threads = ThreadPoolExecutor(jobs, initializer=start)
    try:
        yield from threads.map(run, seeds)
    finally:
        threads.shutdown(cancel_futures=True)
        for worker in workers:
            worker.stop()


class _Worker:
    def __init__(self, work: Work) -> None:
        self.work = work
        self._start()

    def ask(self, seed: int, group: str) -> list[Trial]:
        why = f"it took more than {PATIENCE:g} s"
        try:
            self.pipe.send((seed, [group]))
            if self.pipe.poll(PATIENCE):
                return list(self.pipe.recv())
        except (EOFError, OSError):
            why = "its process died"
        self.stop()
        self._start()
        return [crash(seed, group, why)]

    def stop(self) -> None:
        self.process.kill()
        self.process.join()
        self.pipe.close()

    def _start(self) -> None:
        context = multiprocessing.get_context("spawn")
        self.pipe, theirs = context.Pipe()
        self.process = context.Process(target=_serve, args=(theirs, self.work), daemon=True)
        self.process.start()
        theirs.close()


def _serve(pipe: Connection, work: Work) -> None:
    gc.freeze()  # or every collection would walk the imported modules
    with suppress(EOFError, KeyboardInterrupt):
        while True:
            pipe.send(work(*pipe.recv()))
