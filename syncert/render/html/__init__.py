"""One self-contained HTML page for a result, a sweep or a batch."""

from syncert.errors import InputError
from syncert.render import batch as words
from syncert.render.html.batch import of_batch
from syncert.render.html.contents import of_result, of_sweep
from syncert.render.html.engine import render
from syncert.runtime.files import PathLike, write_text
from syncert.workflows.batch import Batch
from syncert.workflows.result import Result
from syncert.workflows.sweep import Sweep


def write_report(subject: Result | Sweep | Batch, path: PathLike, *, command: str | None = None) -> None:
    """Write one HTML page, which needs no other file, on what `verify`, `sweep` or `batch` returned.

    `command` is shown as the way to reproduce it.

    >>> import pathlib, syncert
    >>> syncert.write_report(syncert.verify("example:hou-6cell"), "report.html")
    >>> "CERTIFIED" in pathlib.Path("report.html").read_text(encoding="utf-8")
    True
    """
    write_text(path, page(subject, command=command))


def page(subject: Result | Sweep | Batch, *, command: str | None = None) -> str:
    if isinstance(subject, Result):
        return render("verify.html", command=command, **of_result(subject))
    if isinstance(subject, Sweep):
        return render("sweep.html", command=command, **of_sweep(subject))
    if isinstance(subject, Batch):
        return render("batch.html", command=command, **of_batch(subject))
    raise InputError(f"a report needs the result of verify, sweep or batch, not a {type(subject).__name__}")


def batch_table(batch: Batch) -> str:
    """For a notebook."""
    return render("notebook.html", batch=batch, words=words, rows=words.failures_first(batch))
