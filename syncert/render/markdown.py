"""A batch as Markdown, fit for a GitHub job summary."""

import re
from collections.abc import Iterator
from html import escape

from syncert.escaping import printable
from syncert.render import batch as words
from syncert.runtime.files import PathLike, write_text
from syncert.validation import listing
from syncert.workflows.batch import Batch

# GitHub drops a summary of more than 1 MiB, so each of the two tables stops well short of half that.
_MOST_BYTES = 300_000
_MOST_ROWS = 500
_MOST_LINES = 6
_MOST_SKIPPED = 20
# Markup, maths, and what GitHub would turn into a link or an emoji. Within a word an underscore is plain.
_ACTIVE = re.compile(r"[\\`*\[\]|~$@#]|(?<![^\W_])_|_(?![^\W_])|:(?=\S)|(?<=www)\.", re.IGNORECASE)


def literal(text: str) -> str:
    """`text` as Markdown that shows just that."""
    return escape(_ACTIVE.sub(r"\\\g<0>", printable(text)), quote=False)


def write_markdown(batch: Batch, path: PathLike) -> None:
    rows = words.rows(batch)
    lines = [f"## syncert: {words.title(batch)}", "", " ".join([batch.summary, *words.remarks(batch)]), ""]
    if failures := [row for row in rows if not row.passed]:
        lines += ["### Failed", "", *_table(failures, "why"), ""]
    if passes := [row for row in rows if row.passed]:
        lines += _folded(f"{len(passes):,} passed", [*_table(passes, "what is proven")])
    if batch.skipped:
        reasons = words.skipped(batch).items()
        items = [f"- {reason}: {literal(listing(files, _MOST_SKIPPED))}" for reason, files in reasons]
        lines += _folded(f"{len(batch.skipped):,} skipped", items)
    write_text(path, "\n".join(lines))


def _folded(title: str, lines: list[str]) -> list[str]:
    return [f"<details><summary>{title}</summary>", "", *lines, "", "</details>", ""]


def _table(rows: list[words.Row], last: str) -> Iterator[str]:
    yield f"| file | verdict | margin | {last} |"
    yield "|---|---|--:|---|"
    size = 0
    for count, row in enumerate(rows):
        said = "<br>".join(map(literal, row.lines[:_MOST_LINES]))
        line = f"| {literal(row.file)} | {row.verdict} | {words.margin(row.margin)} | {said} |"
        size += len(line.encode())
        if count == _MOST_ROWS or size > _MOST_BYTES:
            yield from ("", f"{len(rows) - count:,} more are in summary.csv.")
            return
        yield line
