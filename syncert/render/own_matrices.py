"""The check of a user's own matrices, on a terminal."""

from collections.abc import Iterator

from rich.console import RenderableType

from syncert.render import words
from syncert.render.terminal import table, text
from syncert.workflows.own_matrices import MatricesReport

_OUTCOMES = {True: ("holds", "green"), False: ("FAILS", "red"), None: ("undecided", "yellow")}


def matrices_view(report: MatricesReport) -> Iterator[RenderableType]:
    if report.result is None:
        yield text("NOT CERTIFIED. ", "bold red") + text(f"These matrices do not prove {report.claim}:")
        yield from (text(f"  {problem}") for problem in report.problems)
    else:
        yield text(f"{words.title(report.result)}. ", "bold") + text(" ".join(words.verdict(report.result)))
    grid = table("condition", "outcome", "least eigenvalue")
    for condition in report.conditions:
        grid.add_row(condition.name, text(*_OUTCOMES[condition.holds]), f"{condition.least_eigenvalue:.4g}")
    yield from ("", grid) if report.conditions else ()
