"""One self-contained HTML page for a result, a sweep or a batch."""

import os
from typing import TYPE_CHECKING

from syncert.errors import InputError
from syncert.render.html.engine import render
from syncert.runtime.files import write_text
from syncert.workflows.result import Result

if TYPE_CHECKING:
    from syncert.workflows.batch import Batch
    from syncert.workflows.sweep import Sweep


def write_report(
    subject: "Result | Sweep | Batch", path: str | os.PathLike[str], *, command: str | None = None
) -> None:
    """Write the page. `command` is shown as the way to reproduce it."""
    write_text(path, page(subject, command=command))


def page(subject: "Result | Sweep | Batch", *, command: str | None = None) -> str:
    from syncert.render.html import contents
    from syncert.workflows.batch import Batch
    from syncert.workflows.sweep import Sweep

    if isinstance(subject, Result):
        return render("verify.html", command=command, **contents.of_result(subject))
    if isinstance(subject, Sweep):
        return render("sweep.html", command=command, **contents.of_sweep(subject))
    if isinstance(subject, Batch):
        from syncert.render.html.batch import of_batch

        return render("batch.html", command=command, **of_batch(subject))
    raise InputError(f"a report needs the result of verify, sweep or batch, not a {type(subject).__name__}")


def batch_table(batch: "Batch") -> str:
    """For a notebook."""
    from syncert.render import batch as words

    return render("notebook.html", batch=batch, words=words, rows=words.failures_first(batch))
