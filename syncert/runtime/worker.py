"""A child process that runs one call at a time, and is killed if it passes a limit on time or memory.

Each worker has its own pipes, so the death of one, even while idle, cannot disturb another.
"""

import math
import os
import pickle
import signal
import threading
import time
import weakref
from collections.abc import Callable
from contextlib import suppress
from queue import Empty, SimpleQueue
from typing import Any, TypeVar

from syncert.errors import SyncertError, Undecided
from syncert.runtime import processes
from syncert.runtime.serving import serve
from syncert.threads import ONE_THREAD

T = TypeVar("T")

_POLL_SECONDS = 0.05
_START_SECONDS = 300

_of_thread = threading.local()


class Crash(SyncertError):
    """The worker's process died."""


class Worker:
    """The process starts on first use, stays for the next call, and is replaced when it dies."""

    def __init__(self, first: processes.Process | None = None, *, one_thread: bool = True) -> None:
        self._connection = first and _Connection(first)
        self._environment = ONE_THREAD if one_thread else {}
        self._closed = False
        self._lock = threading.Lock()

    def call(
        self,
        work: Callable[[], T],
        *,
        seconds: float | None = None,
        memory: int | None = None,
        check: Callable[[], None] = lambda: None,
    ) -> T:
        """What `work()` returns or raises. Raises `Undecided` past a limit, and `Crash` if the process dies.

        `seconds` do not count the start of the process. `check` is called all along, and raises to stop it.
        """
        request = pickle.dumps(work)
        try:
            connection = self._start(request, check)
            value = connection.receive(seconds or math.inf, memory, check)
            # What one call leaves allocated must not count against the next.
            if memory and connection.require_within(memory) > memory / 2:
                self._kill()
        except BaseException:
            self._kill()
            raise
        answer: T | Exception = pickle.loads(value)
        if isinstance(answer, Exception):
            raise answer
        return answer

    def close(self) -> None:
        """Kill the process for good, even in the middle of another thread's call."""
        self._closed = True
        self._kill()

    def _start(self, request: bytes, check: Callable[[], None], tries: int = 2) -> "_Connection":
        with self._lock:
            if self._closed:
                raise Crash("the worker was stopped")
            connection = self._connection or _Connection(processes.spawn(serve, self._environment))
            self._connection = connection
        connection.send(request)
        try:
            connection.receive(_START_SECONDS, None, check)
        except Crash as crash:
            # A process that died before it took the request is not this call's fault.
            self._kill()
            if tries == 1:
                raise Crash(f"no worker would start: {crash}") from None
            return self._start(request, check, tries - 1)
        return connection

    def _kill(self) -> None:
        with self._lock:
            connection, self._connection = self._connection, None
        if connection:
            connection.kill()


def thread_worker(new: Callable[[], Worker] = Worker) -> Worker:
    """This thread's own worker, which `new` makes the first time. It ends with the thread."""
    # A fork inherits the parent's, which it must not use.
    workers: dict[str, Worker] = vars(_of_thread)
    if (key := str(os.getpid())) not in workers:
        workers[key] = new()
    return workers[key]


def call_in_worker(work: Callable[[], T]) -> T:
    return thread_worker().call(work)


class _Connection:
    """The parent's ends of one process's pipes. A thread reads the replies, so that waiting can time out."""

    def __init__(self, process: processes.Process) -> None:
        self._process = process
        self._replies: SimpleQueue[bytes | int | None] = SimpleQueue()
        self._listener = threading.Thread(target=_listen, args=(process, self._replies), daemon=True)
        self._listener.start()
        self._close = weakref.finalize(self, _close, process)

    def send(self, request: bytes) -> None:
        # If the pipe is closed, `receive` reports the death.
        with suppress(OSError, ValueError):
            self._process.stderr.seek(0)
            self._process.stderr.truncate()
            pickle.dump(request, self._process.stdin)
            self._process.stdin.flush()

    def receive(self, seconds: float, memory: int | None, check: Callable[[], None]) -> bytes:
        start = time.monotonic()
        while True:
            with suppress(Empty):
                if isinstance(message := self._replies.get(timeout=_POLL_SECONDS), bytes):
                    return message
                raise Crash(self._exit_reason(message))
            check()
            if time.monotonic() - start > seconds:
                raise Undecided(f"it was stopped after {seconds:g} s; raise --time-limit", "time-limit")
            if memory:
                self.require_within(memory)

    def require_within(self, memory: int) -> int:
        """The bytes in use, a solver's process included."""
        if (used := processes.resident_bytes(self._process.handle)) > memory:
            raise Undecided(f"it needed more than {memory / 2**20:,.0f} MB; raise --memory-limit", "memory")
        return used

    def kill(self) -> None:
        processes.kill(self._process.handle)
        self._listener.join(5)
        self._close()

    def _exit_reason(self, code: int | None) -> str:
        log, last_line = self._process.stderr, []
        with suppress(OSError, ValueError):
            log.seek(max(0, log.tell() - 300))
            last_line = log.read().decode(errors="replace").strip().splitlines()[-1:]
        how = "died" + (f" with code {code}" if code else "")
        if code and code < 0:
            how = f"was ended by signal {-code} ({signal.strsignal(-code)})"
        return ": ".join([f"the worker {how}", *last_line])


def _listen(process: processes.Process, replies: SimpleQueue[Any]) -> None:
    """Queue each reply, and last of all the exit code."""
    with suppress(EOFError, OSError, pickle.UnpicklingError), process.stdout:
        while True:
            replies.put(pickle.load(process.stdout))
    replies.put(process.handle.wait())


def _close(process: processes.Process) -> None:
    """The end of its input tells an idle worker to leave."""
    with suppress(OSError), process.stderr:
        process.stdin.close()
