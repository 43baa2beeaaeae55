"""The check of a folder of certificates, on a terminal."""

from collections.abc import Iterator

from rich.console import RenderableType
from rich.text import Text

from syncert.render.terminal import styled, text
from syncert.types import Json
from syncert.validation import listing


def folder_view(entries: list[Json], skipped: list[str], leftovers: int) -> Iterator[RenderableType]:
    for entry in entries:
        head = ("valid, ", styled(entry["verdict"])) if entry["valid"] else (text("INVALID", "bold red"),)
        yield Text.assemble(*head, ": ", text(entry["file"]))
        yield from (text(f"  {problem}") for problem in entry["problems"])
    if skipped:
        yield text(f"Skipped, not certificates: {listing(skipped)}", "dim")
    valid = sum(entry["valid"] for entry in entries)
    met = sum(entry["verdict"] == "certified" for entry in entries)
    left = f" Left over: {leftovers:,}." if leftovers else ""
    yield text(f"Certificates: {len(entries):,}. Valid: {valid:,}. Meeting the goal: {met:,}.{left}", "bold")
