"""Run a sweep's tasks: in this process, in workers, or on any `concurrent.futures` executor."""

from collections.abc import Callable, Generator, Iterator, Sequence
from concurrent.futures import BrokenExecutor, CancelledError, Executor
from contextlib import closing
from dataclasses import dataclass
from functools import partial
from itertools import takewhile
from typing import TypeAlias, TypeVar

from syncert.errors import Undecided
from syncert.runtime.budget import GRACE_SECONDS
from syncert.runtime.pool import completed
from syncert.workflows.sweep.plan import Plan

J = TypeVar("J")
T = TypeVar("T")

Task: TypeAlias = Callable[[Plan, J, Callable[[T], None]], list[T]]
"""It returns what it found for a job, and reports each finding on the way, in case it is stopped."""

_MOST_SUBMITTED = 512


@dataclass
class Runner:
    """Tasks are cut the same way for every executor, so the result does not depend on who runs them."""

    plan: Plan
    executor: Executor | None
    in_workers: bool
    """Whichever thread takes a task passes it to its worker, which can be killed."""
    progress: Callable[[float], None] | None
    done: float = 0.0
    lost_tasks: int = 0
    interrupted: bool = False

    @property
    def stopped(self) -> Undecided | None:
        """Why some work is left undone, if any is."""
        if self.interrupted:
            return Undecided("the sweep was interrupted", "skipped")
        if self.lost_tasks:
            return Undecided("a worker process died, perhaps out of memory; try fewer --jobs", "solver")
        return self.plan.budget.reason if self.plan.budget.expired else None

    def map(self, task: Task[J, T], jobs: Sequence[J], share: float) -> list[list[T]]:
        """What was found for each job: less or nothing, if the time ran out or the user pressed Ctrl-C.

        `share` is the part of the whole sweep that the jobs stand for.
        """
        found: list[list[T]] = [[] for _ in jobs]
        wanted = takewhile(lambda _: not (self.interrupted or self.plan.budget.expired), range(len(jobs)))
        calls = (partial(_run, task, self.plan, jobs[k], found[k], self.in_workers) for k in wanted)
        try:
            with closing(self._finished(calls)) as finished:
                for count, (position, (findings, lost)) in enumerate(finished, 1):
                    found[position] = findings
                    self.lost_tasks += lost
                    if self.progress:
                        self.progress(min(1.0, self.done + share * count / len(jobs)))
        except KeyboardInterrupt:
            self.interrupted = True
        self.done += share
        # A task that was given up may still be adding to its list.
        return [*map(list, found)]

    def _finished(
        self, calls: Iterator[Callable[[], tuple[list[T], bool]]]
    ) -> Generator[tuple[int, tuple[list[T], bool]], None, None]:
        if self.executor is None:
            yield from enumerate(call() for call in calls)
            return
        # An executor may have no free worker, and then no task would come to notice the time.
        patience = self.plan.budget.extended(3 * GRACE_SECONDS)
        futures = completed(
            self.executor, calls, most_submitted=_MOST_SUBMITTED, give_up=lambda: patience.expired
        )
        with closing(futures):
            for position, future in futures:
                try:
                    yield position, future.result()
                except Exception as error:
                    # Dask is optional, so its error is known by name.
                    lost = isinstance(error, BrokenExecutor | CancelledError)
                    if not lost and type(error).__name__ != "KilledWorker":
                        raise
                    yield position, ([], True)


def _run(task: Task[J, T], plan: Plan, job: J, reported: list[T], in_worker: bool) -> tuple[list[T], bool]:
    """The task's findings, and whether its worker died."""
    if plan.budget.expired:
        return [], False
    if not in_worker:
        return task(plan, job, reported.append), False
    try:
        return plan.budget.follow(partial(task, plan, job), reported.append), False
    except Undecided as why:
        return reported, why.cause != "time-limit"
