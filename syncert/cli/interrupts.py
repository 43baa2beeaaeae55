"""Ctrl-C, which ends any command with the exit code 130."""

import signal
import sys
import threading
import time
from collections.abc import Callable, Iterator
from contextlib import contextmanager, suppress
from types import FrameType
from typing import NoReturn

from syncert.cli import streams

EXIT_CODE = 130
_PATIENCE_SECONDS = 1.0

_received = threading.Event()


def received() -> bool:
    return _received.is_set()


def exit_at_once() -> None:
    """For the time of the imports: there is nothing to tidy up, and a library would garble the exception."""
    _handle(lambda *_: _exit())


@contextmanager
def unwinding(*, patient: bool) -> Iterator[None]:
    """Within the block an interrupt raises `KeyboardInterrupt`, so that what is finished can be kept.

    Python raises it only once a solver or a factorisation returns. Only a `patient` command waits for that,
    having results to keep. It does the same on SIGTERM, by which SLURM and CI services stop a job.
    """

    def interrupt(*_: object) -> NoReturn:
        _received.set()
        raise KeyboardInterrupt

    # One that strikes in a finaliser is only printed, with a traceback.
    sys.unraisablehook = lambda what: None if received() else sys.__unraisablehook__(what)
    if patient:
        signal.signal(signal.SIGTERM, interrupt)
    else:
        _watch()
    _handle(interrupt)
    try:
        yield
    except KeyboardInterrupt:
        _exit()
    _handle(signal.SIG_IGN)


def _handle(handler: Callable[[int, FrameType | None], object] | signal.Handlers) -> None:
    # A shell has its background jobs ignore Ctrl-C.
    if signal.getsignal(signal.SIGINT) is not signal.SIG_IGN:
        signal.signal(signal.SIGINT, handler)


def _watch() -> None:
    """Exit a second after the signal, of which Python's C handler tells a socket at once."""
    import socket

    def wait() -> None:
        with reader, writer:
            reader.recv(1)
            time.sleep(_PATIENCE_SECONDS)
            _exit()

    with suppress(OSError, RuntimeError):
        reader, writer = socket.socketpair()
        writer.setblocking(False)
        threading.Thread(target=wait, daemon=True).start()
        signal.set_wakeup_fd(writer.fileno())


def _exit() -> NoReturn:
    streams.abort("interrupted", EXIT_CODE)
