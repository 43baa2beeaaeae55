"""Two ways to start a worker's process: a new interpreter, or a fork that need not import syncert again.

`multiprocessing` serves neither: it cannot start a child inside a Dask worker, or from an unguarded script.
"""

import os
import signal
import sys
import tempfile
from collections.abc import Callable, Mapping
from contextlib import ExitStack, suppress
from subprocess import PIPE
from typing import IO, NamedTuple, NoReturn

import psutil

from syncert.threads import ONE_THREAD

Main = Callable[[int], None]
"""What the new process runs. It is given the id of the process that started it."""


class Process(NamedTuple):
    handle: psutil.Process
    stdin: IO[bytes]
    stdout: IO[bytes]
    stderr: IO[bytes]
    """A temporary file, since a pipe that nobody reads would fill up."""


def spawn(main: Main, environment: Mapping[str, str]) -> Process:
    # The garbage collector would only slow the imports.
    code = f"import gc; gc.disable(); from {main.__module__} import {main.__name__} as f; f({os.getpid()})"
    env = {**os.environ, **environment, "PYTHONPATH": os.pathsep.join(filter(None, sys.path))}
    log = _log_file()
    handle = psutil.Popen([sys.executable, "-P", "-c", code], stdin=PIPE, stdout=PIPE, stderr=log, env=env)
    return Process(handle, handle.stdin, handle.stdout, log)


def can_fork() -> bool:
    """A fork inherits the locks of other threads, and the number of BLAS threads. macOS's libraries break."""
    one_blas_thread = ONE_THREAD.items() <= os.environ.items()
    return sys.platform == "linux" and one_blas_thread and psutil.Process().num_threads() == 1


def fork(main: Main) -> Process:
    """A copy of this process, with the same open files as a spawned one."""
    with ExitStack() as ours, ExitStack() as theirs:
        log = ours.enter_context(_log_file())
        their_stdin, stdin = _pipe(theirs, ours)
        stdout, their_stdout = _pipe(ours, theirs)
        if not (pid := os.fork()):
            _run_forked(main, their_stdin, their_stdout, log)
        ours.pop_all()
    return Process(psutil.Process(pid), stdin, stdout, log)


def _log_file() -> IO[bytes]:
    try:
        return tempfile.TemporaryFile()
    except OSError:  # With no room for it, only the worker's last words are lost.
        return open(os.devnull, "r+b")  # noqa: PTH123


def _pipe(reader: ExitStack, writer: ExitStack) -> tuple[IO[bytes], IO[bytes]]:
    reading, writing = os.pipe()
    return reader.enter_context(os.fdopen(reading, "rb")), writer.enter_context(os.fdopen(writing, "wb"))


def _run_forked(main: Main, *streams: IO[bytes]) -> NoReturn:
    """It must never return into the parent's code."""
    try:
        import fcntl

        signal.signal(signal.SIGTERM, signal.SIG_DFL)
        signal.set_wakeup_fd(-1)
        # If the parent's standard input is closed, one of these has its number.
        copies = [fcntl.fcntl(stream, fcntl.F_DUPFD, len(streams)) for stream in streams]
        for number, copy in enumerate(copies):
            os.dup2(copy, number)
        # A worker that held another's pipe open would keep it from seeing the pipe's end.
        os.closerange(len(streams), os.sysconf("SC_OPEN_MAX"))
        sys.stdout, sys.stderr = sys.__stdout__, sys.__stderr__
        main(os.getppid())
    finally:
        os._exit(1)


def with_descendants(process: psutil.Process) -> list[psutil.Process]:
    with suppress(psutil.Error):
        return [process, *process.children(recursive=True)]
    return []


def resident_bytes(process: psutil.Process) -> int:
    """The memory of a process and of all that it started."""
    total = 0
    for member in with_descendants(process):
        with suppress(psutil.Error):
            total += member.memory_info().rss
    return total


def kill(process: psutil.Process) -> None:
    """Kill all that a process started, and then the process, which may be this one."""
    for member in reversed(with_descendants(process)):
        with suppress(psutil.Error):
            member.kill()
