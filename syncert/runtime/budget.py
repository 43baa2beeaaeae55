"""The time limit. It needs no signal, fork or main thread, so it serves notebooks and workers alike."""

import os
import pickle
import subprocess
import sys
import time
from collections.abc import Callable
from dataclasses import dataclass
from typing import ParamSpec, TypeVar

from syncert.errors import Undecided
from syncert.validation import positive

P = ParamSpec("P")
T = TypeVar("T")

_CHILD = "from syncert.runtime.budget import serve; serve()"


@dataclass(frozen=True)
class Budget:
    """Our own loops call `check` at every step; what cannot be interrupted goes through `call`."""

    seconds: float | None = None
    deadline: float | None = None

    @classmethod
    def of(cls, seconds: float | None) -> "Budget":
        if seconds is None:
            return cls()
        return cls(seconds, time.monotonic() + positive(seconds, "the time limit"))

    def check(self) -> None:
        if self.deadline is not None and time.monotonic() >= self.deadline:
            raise self._expired()

    def call(self, work: Callable[P, T], *args: P.args, **kwargs: P.kwargs) -> T:
        """`work(*args)`, in a child process that is killed at the deadline, if there is one."""
        if self.deadline is None:
            return work(*args, **kwargs)
        self.check()
        try:
            child = subprocess.run(
                [sys.executable, "-P", "-c", _CHILD],
                input=pickle.dumps((os.getpid(), work, args, kwargs)),
                capture_output=True,
                timeout=min(self.deadline - time.monotonic(), 1e6),
                env=os.environ | {"PYTHONPATH": os.pathsep.join(filter(None, sys.path))},
                check=False,
            )
        except subprocess.TimeoutExpired:
            raise self._expired() from None
        if child.returncode:
            raise Undecided(f"the solver's process died with code {child.returncode}", "solver")
        answer: T | Exception = pickle.loads(child.stdout)
        if isinstance(answer, Exception):
            raise answer
        return answer

    def _expired(self) -> Undecided:
        return Undecided(f"the time limit of {self.seconds:g} s ran out; raise --time-limit", "time-limit")


def serve() -> None:
    """The child's side of `Budget.call`."""
    import threading

    # Solvers print to standard output, so the answer needs a channel of its own.
    channel = os.fdopen(os.dup(1), "wb")
    os.dup2(2, 1)
    parent, work, args, kwargs = pickle.load(sys.stdin.buffer)
    threading.Thread(target=_leave_with, args=(parent,), daemon=True).start()
    try:
        answer = work(*args, **kwargs)
    except Exception as error:
        answer = error
    with channel:
        pickle.dump(answer, channel)


def _leave_with(parent: int) -> None:
    """A solver must not run on after its parent is killed."""
    import psutil

    while psutil.pid_exists(parent):
        time.sleep(1)
    os._exit(1)
