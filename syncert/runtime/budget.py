"""The time limit. It needs no signal, fork or main thread, so it serves notebooks and workers alike."""

import time
from collections.abc import Callable, Iterator
from contextlib import contextmanager
from dataclasses import dataclass, replace
from functools import partial
from typing import TYPE_CHECKING, Any, ParamSpec, TypeVar

from syncert.errors import Undecided
from syncert.validation import positive

if TYPE_CHECKING:
    from syncert.runtime.worker import Worker

P = ParamSpec("P")
M = TypeVar("M")
T = TypeVar("T")

GRACE_SECONDS = 0.25
"""How long past the deadline a worker has to stop by itself, and hand over what it has."""
_START_SECONDS = 1.0


@dataclass(frozen=True)
class Budget:
    """Our loops call `check` at every step; what cannot be interrupted goes through `call` or `follow`."""

    seconds: float | None = None
    deadline: float | None = None
    """By `time.monotonic`."""
    always_in_worker: bool = False
    """A worker is at hand, so even a small model is worth sending to it."""
    ended_by: Undecided | None = None
    """Why the work has to stop, whatever the time."""

    @classmethod
    def of(cls, seconds: "float | Budget | None") -> "Budget":
        """A limit that starts now. One that is already running is passed on."""
        if seconds is None or isinstance(seconds, Budget):
            return seconds or cls()
        return cls(seconds, time.monotonic() + positive(seconds, "the time limit"))

    @property
    def expired(self) -> bool:
        return self.ended_by is not None or (self.deadline is not None and time.monotonic() >= self.deadline)

    @property
    def reason(self) -> Undecided:
        """Why work is left undone once the budget has expired."""
        if self.ended_by:
            return Undecided(str(self.ended_by), self.ended_by.cause)
        return Undecided(f"the time limit of {self.seconds:g} s ran out; raise --time-limit", "time-limit")

    def check(self) -> None:
        if self.expired:
            raise self.reason

    def ended(self, why: Undecided) -> "Budget":
        return replace(self, ended_by=why)

    def extended(self, seconds: float) -> "Budget":
        return replace(self, deadline=self.deadline and self.deadline + seconds)

    def call(self, work: Callable[P, T], *args: P.args, **kwargs: P.kwargs) -> T:
        """`work(*args)`, in a worker that is killed at the deadline, if there is one."""
        self.check()
        if self.deadline is None:
            return work(*args, **kwargs)
        with _worker() as worker:
            return worker.call(partial(work, *args, **kwargs), check=self.check)

    def follow(
        self, work: Callable[[Callable[[M], None]], T], listener: Callable[[M], None], shared: object = None
    ) -> T:
        """`work(report)`, in a worker that is killed just after the deadline. `listener` gets each report.

        `shared` is a large part of `work` that reports and the answer may refer to without copying it back.
        """
        with _worker() as worker:
            return worker.call(
                work, listener=listener, shared=shared, check=self.extended(GRACE_SECONDS).check
            )

    def after_starting_worker(self, module: str) -> "Budget":
        """Have the worker import `module`. A short limit is extended, or that would use all of it."""
        start, free = time.monotonic(), _START_SECONDS if (self.seconds or 0) < 2 * _START_SECONDS else 0
        self.extended(free).call(_load, module)
        return self.extended(min(time.monotonic() - start, free))

    def __getstate__(self) -> dict[str, Any]:
        """It travels by the wall clock, which machines share and their monotonic clocks do not."""
        return vars(self.extended(time.time() - time.monotonic()))

    def __setstate__(self, state: dict[str, Any]) -> None:
        vars(self).update(vars(Budget(**state).extended(time.monotonic() - time.time())))


def _load(module: str) -> None:
    __import__(module)


@contextmanager
def _worker() -> Iterator["Worker"]:
    from syncert.runtime.worker import Crash, Worker, thread_worker

    try:
        yield thread_worker(partial(Worker, one_thread=False))
    except Crash as crash:
        raise Undecided(str(crash), "solver") from None
