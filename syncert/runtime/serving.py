"""The worker's own side: it takes requests from standard input, and replies on standard output."""

import gc
import os
import pickle
import signal
import threading
import time
import traceback
from contextlib import suppress
from functools import partial
from typing import IO

import psutil

from syncert.runtime import messages, processes
from syncert.runtime.messages import Kind, Request

IDLE_SECONDS = 10
_WATCH_SECONDS = 0.2


def serve(parent: int) -> None:
    """Answer requests until the parent is gone, or has had none for a while."""
    gc.freeze()
    gc.enable()
    signal.signal(signal.SIGINT, signal.SIG_IGN)
    # Solvers print to standard output, so the replies need a channel of their own.
    requests, replies = os.fdopen(os.dup(0), "rb"), os.fdopen(os.dup(1), "wb")
    os.dup2(2, 1)
    watchdog = _Watchdog(parent)
    watchdog.start()

    # Only this thread reads, and only between calls. On Windows, a thread that waits on standard input
    # deadlocks another that loads scipy's libraries (numpy issue 24290).
    while message := messages.receive(requests):
        with watchdog.busy:
            # Unpickling imports the work's modules, which is done before its clock starts.
            directory, request = pickle.loads(message[1])
            del message
            with suppress(OSError):
                os.chdir(directory)
            _answer(request, replies)
            del request
            watchdog.last_call = time.monotonic()
    processes.kill(psutil.Process())


def _answer(request: Request, replies: IO[bytes]) -> None:
    def reply(kind: Kind, value: object) -> None:
        messages.send(replies, kind, messages.pack(value, request.shared))

    reply(Kind.STARTED, None)
    try:
        reply(Kind.ANSWER, request.work(partial(reply, Kind.REPORT)) if request.reports else request.work())
    except Exception as error:
        error.add_note("In the worker:\n" + "".join(traceback.format_tb(error.__traceback__)))
        reply(Kind.ANSWER, error)


class _Watchdog(threading.Thread):
    """Ends this process, and any solver that it started, once it is orphaned or idle."""

    def __init__(self, parent: int) -> None:
        super().__init__(daemon=True)
        self.parent, self.busy, self.last_call = parent, threading.Lock(), time.monotonic()

    def run(self) -> None:
        with suppress(psutil.NoSuchProcess):
            while psutil.Process(self.parent).status() != psutil.STATUS_ZOMBIE:
                # It keeps the lock, so that no call can start in a process that is about to end.
                if time.monotonic() - self.last_call > IDLE_SECONDS and self.busy.acquire(blocking=False):
                    break
                time.sleep(_WATCH_SECONDS)
        processes.kill(psutil.Process())
