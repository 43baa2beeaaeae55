"""A child process that runs one call at a time, and is killed if it passes a limit on time or memory.

Each worker has its own pipes, so the death of one, even while idle, cannot disturb another.
"""

import os
import pickle
import signal
import sys
import threading
import time
import weakref
from collections.abc import Callable
from contextlib import suppress
from functools import partial
from pathlib import Path
from queue import Empty, SimpleQueue
from typing import Any, TypeVar

from syncert.errors import SyncertError, Undecided
from syncert.runtime import messages, processes
from syncert.runtime.messages import Kind, Request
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
        work: Callable[..., T],
        *,
        seconds: float | None = None,
        memory: int | None = None,
        check: Callable[[], None] = lambda: None,
        listener: Callable[[Any], None] | None = None,
        shared: object = None,
    ) -> T:
        """What `work()` returns or raises. Raises `Undecided` past a limit, and `Crash` if the process dies.

        Args:
            seconds: The time allowed, from when the process has started and imported what `work` needs.
            memory: The bytes allowed.
            check: Called all along. If it raises, the process is killed.
            listener: If given, `work` is passed a function, and what it calls that with arrives here.
            shared: A part of `work` that the process refers to in its replies, and does not send back.
        """
        request = pickle.dumps((_working_directory(), Request(work, listener is not None, shared)))
        try:
            connection = self._start(request, check)
            watch = partial(connection.watch, check, time.monotonic(), seconds, memory)
            while (reply := connection.receive(watch))[0] is Kind.REPORT and listener:
                listener(messages.unpack(reply[1], shared))
                watch()
            # What one call leaves allocated must not count against the next.
            if memory and connection.require_within(memory) > memory / 2:
                self._kill()
        except BaseException:
            self._kill()
            raise
        answer: T | Exception = messages.unpack(reply[1], shared)
        if isinstance(answer, Exception):
            raise answer
        return answer

    def close(self) -> None:
        """Kill the process for good, even in the middle of another thread's call."""
        self._closed = True
        self._kill()

    def _start(self, request: bytes, check: Callable[[], None], tries: int = 2) -> "_Connection":
        try:
            with self._lock:
                if self._closed:
                    raise Crash("the worker was stopped")
                connection = self._connection or _Connection(processes.spawn(serve, self._environment))
                self._connection = connection
            connection.send(request)
            connection.receive(partial(connection.watch, check, time.monotonic(), _START_SECONDS, None))
        except (Crash, OSError) as failure:
            # A process that died before it took the request is not this call's fault.
            self._kill()
            if tries == 1:
                raise Crash(f"no worker would start: {failure}") from None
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


def fork_thread_worker() -> None:
    """Make this thread's worker now, as a fork, which has nothing left to import.

    It is for a program that has computed nothing yet: a fork breaks the thread pools of most libraries once
    they have run. OpenBLAS starts its threads as it loads, but prepares them for a fork.
    """
    with suppress(OSError):
        if sys.platform == "linux" and threading.active_count() == 1:
            thread_worker(lambda: Worker(processes.fork(serve), one_thread=False))


class _Connection:
    """The parent's ends of one process's pipes. A thread reads the replies, so that waiting can time out."""

    def __init__(self, process: processes.Process) -> None:
        self._process = process
        self._replies: SimpleQueue[tuple[Kind, bytes] | int | None] = SimpleQueue()
        self._listener = threading.Thread(target=_listen, args=(process, self._replies), daemon=True)
        self._listener.start()
        self._close = weakref.finalize(self, _close, process)

    def send(self, request: bytes) -> None:
        with suppress(OSError, ValueError):
            self._process.stderr.seek(0)
            self._process.stderr.truncate()
        # If the pipe is closed, `receive` reports the death.
        with suppress(OSError, ValueError):
            messages.send(self._process.stdin, Kind.REQUEST, request)

    def receive(self, watch: Callable[[], None]) -> tuple[Kind, bytes]:
        while True:
            with suppress(Empty):
                if isinstance(message := self._replies.get(timeout=_POLL_SECONDS), tuple):
                    return message
                raise Crash(self._exit_reason(message))
            watch()

    def watch(
        self, check: Callable[[], None], start: float, seconds: float | None, memory: int | None
    ) -> None:
        check()
        if seconds and time.monotonic() - start > seconds:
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
    with suppress(OSError, ValueError, MemoryError), process.stdout:
        while reply := messages.receive(process.stdout):
            replies.put(reply)
    replies.put(process.handle.wait())


def _working_directory() -> str:
    with suppress(OSError):
        return str(Path.cwd())
    return ""


def _close(process: processes.Process) -> None:
    """The end of its input tells an idle worker to leave."""
    with suppress(OSError), process.stderr:
        process.stdin.close()
