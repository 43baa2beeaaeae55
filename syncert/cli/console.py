"""Standard output holds the answer; standard error holds progress, warnings and errors."""

import errno
import json
import os
import shlex
import sys
import time
import traceback
from collections.abc import Callable, Iterable, Iterator
from contextlib import contextmanager, redirect_stdout
from functools import partial
from pathlib import Path
from typing import TYPE_CHECKING, TextIO

from syncert.cli import streams
from syncert.escaping import printable

if TYPE_CHECKING:
    from rich.console import RenderableType

    from syncert import Batch, Result, Sweep
    from syncert.types import Json

_PIPE_WIDTH = 120
_QUIET_SECONDS = 5


class _Answer:
    stream: TextIO | None = None
    written = False


_answer = _Answer()


@contextmanager
def answering(*, only_json: bool) -> Iterator[None]:
    """Around one command. With `only_json`, whatever else is printed goes to standard error."""
    _answer.stream, _answer.written = sys.stdout, False
    try:
        with redirect_stdout(sys.stderr if only_json else sys.stdout):
            yield
    finally:
        _answer.stream = None


def answer(content: "Json | Iterable[RenderableType]") -> None:
    """Print a JSON document, or a view for people."""
    if isinstance(content, dict):
        show_json(content)
    else:
        show(content)


def show(view: Iterable["RenderableType"]) -> None:
    from rich.console import Console
    from rich.text import Text

    console = Console(
        markup=False, emoji=False, highlight=False, width=None if sys.stdout.isatty() else _PIPE_WIDTH
    )
    with console.capture() as captured:
        for item in view:
            # Sentences stay on one line, for grep; the terminal wraps them itself.
            console.print(item, soft_wrap=isinstance(item, Text | str))
    _write("".join(f"{line.rstrip()}\n" for line in captured.get().splitlines()))


def show_json(document: "Json") -> None:
    indent = 2 if (_answer.stream or sys.stdout).isatty() else None
    _write(json.dumps(document, allow_nan=False, indent=indent) + "\n")


def _write(text: str) -> None:
    _answer.written = True
    streams.document_owed_to = None
    (_answer.stream or sys.stdout).write(text)
    (_answer.stream or sys.stdout).flush()


def lost_answer() -> str | None:
    """Why the answer did not reach its file. A reader that has left, as `head` does, has lost nothing."""
    raw = getattr(getattr(_answer.stream, "buffer", None), "raw", None)
    error = raw.failure if isinstance(raw, streams.Forgiving) else None
    if error is None or error.errno in (errno.EPIPE, errno.EBADF, errno.EINVAL):
        return None
    return f"cannot write to standard output: {error.strerror}"


def note(message: str) -> None:
    sys.stderr.write(printable(message) + "\n")


def warn(messages: Iterable[str]) -> None:
    for message in messages:
        note(f"warning: {message}")


def fail(message: str, code: int, as_json: bool) -> int:
    note(f"error: {message}")
    if as_json and not _answer.written:
        show_json(streams.error_document(message, code))
    return code


def show_traceback(error: Exception) -> None:
    if os.environ.get("SYNCERT_TRACEBACK"):
        traceback.print_exception(error)


@contextmanager
def progress(task: str) -> Iterator[Callable[[float], None]]:
    """A function that takes the share done. It draws a bar on a terminal, else a line now and then."""
    if not sys.stderr.isatty():
        last = time.monotonic()

        def line(share: float) -> None:
            nonlocal last
            if time.monotonic() - last > _QUIET_SECONDS:
                last = time.monotonic()
                note(f"{task}: {share:.0%}")

        yield line
        return
    from rich.console import Console
    from rich.progress import Progress

    # It has no thread to redraw it, since a process with one cannot fork.
    with Progress(
        console=Console(stderr=True), transient=True, redirect_stdout=False, auto_refresh=False
    ) as bar:
        row, drawn = bar.add_task(task, total=1, visible=False), None

        def draw(share: float) -> None:
            nonlocal drawn
            moment = (round(100 * share), int(time.monotonic()))
            bar.update(row, completed=share, visible=True, refresh=moment != drawn)
            drawn = moment

        yield draw


def save(path: Path | None, write: Callable[[Path], object]) -> None:
    """Write an output, if it was asked for, and say so."""
    if path:
        write(path)
        note(f"wrote {path}")


def save_report(path: Path | None, subject: "Result | Sweep | Batch") -> None:
    if path:
        from syncert.render.html import write_report

        save(path, partial(write_report, subject, command=shlex.join(["syncert", *sys.argv[1:]])))
