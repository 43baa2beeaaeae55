"""The time limit. It needs no signal, fork or main thread, so it serves notebooks and workers alike."""

import time
from collections.abc import Callable
from dataclasses import dataclass
from functools import partial
from typing import Any, ParamSpec, TypeVar

from syncert.errors import Undecided
from syncert.validation import positive

P = ParamSpec("P")
T = TypeVar("T")


@dataclass(frozen=True)
class Budget:
    """Our own loops call `check` at every step; what cannot be interrupted goes through `call`."""

    seconds: float | None = None
    deadline: float | None = None
    """By `time.monotonic`."""

    @classmethod
    def of(cls, seconds: float | None) -> "Budget":
        if seconds is None:
            return cls()
        return cls(seconds, time.monotonic() + positive(seconds, "the time limit"))

    @property
    def expired(self) -> bool:
        return self.deadline is not None and time.monotonic() >= self.deadline

    def check(self) -> None:
        if self.expired:
            raise Undecided(f"the time limit of {self.seconds:g} s ran out; raise --time-limit", "time-limit")

    def call(self, work: Callable[P, T], *args: P.args, **kwargs: P.kwargs) -> T:
        """`work(*args)`, in a worker that is killed at the deadline, if there is one."""
        if self.deadline is None:
            return work(*args, **kwargs)
        from syncert.runtime.worker import Crash, Worker, thread_worker

        self.check()
        worker = thread_worker(partial(Worker, one_thread=False))
        try:
            return worker.call(partial(work, *args, **kwargs), check=self.check)
        except Crash as crash:
            raise Undecided(f"the solver's process was lost: {crash}", "solver") from None

    def __reduce__(self) -> tuple[Any, ...]:
        """It travels by the wall clock, which machines share and their monotonic clocks do not."""
        return _resumed, (self.seconds, self.deadline and self.deadline - time.monotonic() + time.time())


def _resumed(seconds: float | None, wall_deadline: float | None) -> Budget:
    return Budget(seconds, wall_deadline and wall_deadline - time.time() + time.monotonic())
