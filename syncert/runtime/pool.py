"""Running many tasks side by side: on this machine's workers, or on any `concurrent.futures` executor."""

from collections.abc import Callable, Generator, Iterable, Iterator
from concurrent.futures import Executor, Future, ThreadPoolExecutor
from contextlib import contextmanager, suppress
from itertools import islice
from queue import Empty, SimpleQueue
from typing import TypeVar

from syncert.errors import InputError
from syncert.runtime import processes
from syncert.runtime.serving import serve
from syncert.runtime.worker import Worker, thread_worker
from syncert.threads import available_cpus as available_cpus
from syncert.validation import brief

T = TypeVar("T")

_POLL_SECONDS = 0.1
_MOST_WORKERS_PER_CPU = 16


def check_workers(jobs: object, executor: object) -> None:
    if jobs is not None and (isinstance(jobs, bool) or not isinstance(jobs, int) or jobs < 1):
        raise InputError(f"--jobs is {brief(jobs)}, but should be a whole number from 1")
    if executor is not None and not hasattr(executor, "submit"):
        raise InputError(f"the executor is {brief(executor)}, but should be a concurrent.futures executor")


@contextmanager
def local_pool(count: int, *, fork: bool = False) -> Iterator[Executor]:
    """Threads that each have a `thread_worker`. Leaving the block kills the workers, busy or not.

    With `fork`, the workers begin as copies of this process where that is safe. Their replacements do not.
    """
    count, forks = min(count, _MOST_WORKERS_PER_CPU * available_cpus()), []
    # All forks come before the first `Worker`, which starts a thread.
    with suppress(OSError):
        for _ in range(count if fork and processes.can_fork() else 0):
            forks.append(processes.fork(serve))
    workers = [*map(Worker, forks), *(Worker() for _ in range(count - len(forks)))]
    with ThreadPoolExecutor(count, initializer=thread_worker, initargs=(workers[::-1].pop,)) as threads:
        try:
            yield threads
        finally:
            for worker in workers:
                worker.close()


def completed(
    executor: Executor,
    tasks: Iterable[Callable[[], T]],
    *,
    most_submitted: int = 5000,
    give_up: Callable[[], bool] = lambda: False,
) -> Generator[tuple[int, Future[T]], None, None]:
    """Each task's position and future, as it finishes. Closing it, or giving up, cancels the rest."""
    waiting = enumerate(tasks)
    running: dict[Future[T], int] = {}
    done: SimpleQueue[Future[T]] = SimpleQueue()
    try:
        while True:
            for position, task in islice(waiting, most_submitted - len(running)):
                try:
                    future = executor.submit(task)
                except Exception as refusal:
                    (future := Future()).set_exception(refusal)
                running[future] = position
                future.add_done_callback(done.put)
            if not running or give_up():
                return
            with suppress(Empty):
                future = done.get(timeout=_POLL_SECONDS)
                yield running.pop(future), future
    finally:
        for future in running:
            future.cancel()
