"""Tables of measures on a terminal."""

from collections.abc import Iterator

from rich.console import RenderableType
from rich.table import Table
from rich.text import Text

from syncert.escaping import printable
from syncert.render.measures import Rows


def measures_view(rows: Rows, caption: str) -> Iterator[RenderableType]:
    """The first row holds the headings, which may be a user's text too."""
    if not rows:
        return
    headings, *body = ([Text(printable(entry)) for entry in row] for row in rows)
    grid = Table(box=None, pad_edge=False, header_style="bold")
    for heading in headings:
        grid.add_column(heading, overflow="fold")
    for row in body:
        grid.add_row(*row)
    yield from ("", grid, Text(caption, "dim"))
