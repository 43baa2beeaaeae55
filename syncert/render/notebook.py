"""A result as a table in a notebook."""

from html import escape

from syncert.render import caveats, words
from syncert.workflows.result import Result


def result_table(result: Result) -> str:
    def row(tag: str, *cells: str) -> str:
        return (
            "<tr>" + "".join(f'<{tag} style="text-align:left">{escape(c)}</{tag}>' for c in cells) + "</tr>"
        )

    rows = [row("th", "claim", "status", "property", "gain", "rate", "reason")]
    rows += [
        row("td", words.name(c), c.status, words.shows(c), words.gain(c), words.rate(c), c.reason)
        for c in result
    ]
    verdict = escape(" ".join([*words.verdict(result), *caveats.other_routes(result)]))
    return f"<p><b>{words.title(result)}.</b> {verdict}</p><table>{''.join(rows)}</table>"
