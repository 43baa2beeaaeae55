"""Work in a process of its own, for a true peak of memory and a limit that holds."""

import multiprocessing
import time
from collections.abc import Callable
from contextlib import suppress
from dataclasses import dataclass
from multiprocessing.connection import Connection
from typing import Any

import psutil


@dataclass(frozen=True)
class Outcome:
    answer: Any
    gigabytes: float
    """The peak resident memory of the whole process, sampled 100 times a second."""
    stopped: str | None = None
    exit_code: int | None = None
    """Of a process that died."""


def isolated(
    work: Callable[..., Any], *arguments: Any, seconds: float = 600, gigabytes: float = 6
) -> Outcome:
    context = multiprocessing.get_context("spawn")
    ours, theirs = context.Pipe(duplex=False)
    child = context.Process(target=_serve, args=(theirs, work, arguments))
    child.start()
    theirs.close()
    peak, deadline = 0.0, time.monotonic() + seconds
    try:
        while not ours.poll(0.01):
            with suppress(psutil.Error):
                peak = max(peak, psutil.Process(child.pid).memory_info().rss / 1e9)
            if peak > gigabytes or time.monotonic() > deadline:
                return Outcome(
                    None, peak, f"over {gigabytes:g} GB" if peak > gigabytes else f"over {seconds:g} s"
                )
        return Outcome(ours.recv(), peak)
    except EOFError:
        child.join(10)
        return Outcome(None, peak, "died", child.exitcode)
    finally:
        child.kill()
        child.join()


def _serve(channel: Connection, work: Callable[..., Any], arguments: tuple[Any, ...]) -> None:
    channel.send(work(*arguments))
