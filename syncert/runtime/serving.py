"""The worker's side of the protocol.

A request is a pickled function, sent to standard input. Two replies go to standard output: None as the work
starts, and then what it returns or raises. Each message is pickled once more, as bytes, so that one which
cannot be unpickled does not garble the stream.
"""

import gc
import os
import pickle
import signal
import threading
import time
from contextlib import suppress

import psutil

from syncert.runtime import processes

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

    def reply(value: object) -> None:
        pickle.dump(pickle.dumps(value), replies)
        replies.flush()

    # Only this thread reads, and only between calls. On Windows, a thread that waits on standard input
    # deadlocks another that loads scipy's libraries (numpy issue 24290).
    while requests.peek(1):
        with watchdog.busy:
            # Unpickling imports the work's modules, which is done before its clock starts.
            work = pickle.loads(pickle.load(requests))
            reply(None)
            try:
                reply(work())
            except Exception as error:
                reply(error)
            del work
            watchdog.last_call = time.monotonic()
    processes.kill(psutil.Process())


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
