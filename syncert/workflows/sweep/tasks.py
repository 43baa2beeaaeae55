"""Run a sweep's tasks: in this process, in workers, or on any `concurrent.futures` executor."""

from collections.abc import Callable, Generator, Sequence
from concurrent.futures import BrokenExecutor, CancelledError, Executor
from contextlib import closing
from dataclasses import dataclass, replace
from functools import partial
from typing import TypeVar

from syncert.runtime.pool import completed
from syncert.runtime.worker import Crash, call_in_worker
from syncert.workflows.sweep.plan import Plan, WorkerLost

J = TypeVar("J")
T = TypeVar("T")


@dataclass
class Runner:
    """Tasks are cut the same way for every executor, so the result does not depend on who runs them."""

    plan: Plan
    executor: Executor | None
    in_workers: bool
    """The executor is a `local_pool`, whose threads pass each task to their workers."""
    progress: Callable[[float], None] | None
    done: float = 0.0
    lost_tasks: int = 0

    def map(self, task: Callable[[Plan, J], T], jobs: Sequence[J], share: float) -> list[T]:
        """Each job's answer, in order. `share` is the part of the whole sweep that they stand for."""
        answers = {}
        with closing(self._answers(task, jobs)) as finished:
            for position, answer in finished:
                answers[position] = answer
                if self.progress:
                    self.progress(min(1.0, self.done + share * len(answers) / len(jobs)))
        self.done += share
        return [answers[position] for position in range(len(jobs))]

    def _answers(
        self, task: Callable[[Plan, J], T], jobs: Sequence[J]
    ) -> Generator[tuple[int, T], None, None]:
        if self.executor is None:
            yield from enumerate(task(self.plan, job) for job in jobs)
            return
        calls = (partial(task, self.plan, job) for job in jobs)
        tasks = (partial(call_in_worker, call) if self.in_workers else call for call in calls)
        for position, future in completed(self.executor, tasks):
            try:
                yield position, future.result()
            except Exception as error:
                # Dask is optional, so its error is known by name.
                lost = isinstance(error, Crash | BrokenExecutor | CancelledError)
                if not lost and type(error).__name__ != "KilledWorker":
                    raise
                self.lost_tasks += 1
                yield position, task(replace(self.plan, budget=WorkerLost()), jobs[position])
