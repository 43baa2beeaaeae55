"""A result as a table in a notebook."""

from collections.abc import Sequence
from html import escape

from syncert.render import caveats, words
from syncert.workflows.result import Result


def result_table(result: Result) -> str:
    rows = [(words.name(c), c.status, words.shows(c), words.gain(c), words.rate(c), c.reason) for c in result]
    table = html_table(("claim", "status", "property", "gain", "rate", "reason"), rows)
    verdict = escape(" ".join([*words.verdict(result), *caveats.other_routes(result)]))
    return f"<p><b>{words.title(result)}.</b> {verdict}</p>{table}"


def html_table(headings: Sequence[str], rows: Sequence[Sequence[str]]) -> str:
    def row(tag: str, cells: Sequence[str]) -> str:
        shown = "".join(f'<{tag} style="text-align:left">{escape(cell)}</{tag}>' for cell in cells)
        return f"<tr>{shown}</tr>"

    return f"<table>{row('th', headings)}{''.join(row('td', cells) for cells in rows)}</table>"
