"""Results on a terminal. All text goes through `text`, so no name is read as markup or an escape code."""

from collections import defaultdict
from collections.abc import Iterator
from typing import TYPE_CHECKING

from rich.console import RenderableType
from rich.table import Table
from rich.text import Text

from syncert.claims.finding import Status
from syncert.escaping import printable
from syncert.models import Model
from syncert.render import cluster_results, words
from syncert.types import Json
from syncert.validation import listing
from syncert.workflows.check import CheckReport
from syncert.workflows.result import Result

if TYPE_CHECKING:
    from syncert.workflows.own_matrices import MatricesReport

_STYLES = {
    "certified": "green",
    "confirmed": "green",
    "conditional": "yellow",
    "inconclusive": "yellow",
    "undecided": "yellow",
    "not-met": "red",
    "refuted": "red",
    "not-certified": "red",
    "contradicted": "bold red",
}
_OUTCOMES = {True: ("holds", "green"), False: ("FAILS", "red"), None: ("undecided", "yellow")}


def text(content: str, style: str = "") -> Text:
    return Text(printable(content), style=style)


def styled(word: str) -> Text:
    return text(word, _STYLES.get(word, ""))


def table(*headings: str) -> Table:
    grid = Table(box=None, pad_edge=False, header_style="bold")
    for heading in headings:
        grid.add_column(heading, no_wrap=heading != headings[-1], overflow="fold")
    return grid


def result_view(result: Result, *, verbose: bool = False) -> Iterator[RenderableType]:
    first, *rest = words.verdict(result)
    title = text(f"{words.title(result)}. ", f"bold {_STYLES[result.verdict]}")
    if result.contradicted:
        title = text("CONTRADICTED by simulation; do not rely on this: ", "bold red")
    yield Text.assemble(title, text(first))
    yield from map(text, rest)
    yield ""
    yield from subject(result.model)
    yield from _claims(result, verbose)
    if verbose:
        yield from _clusters(result)
    advice = words.advice(result)
    if advice:
        yield ""
        yield from map(text, advice)
    if evidence := result.simulation:
        yield ""
        about = text(f"{words.simulated(result)}. {evidence.summary}")
        yield Text.assemble("Simulation: ", styled(evidence.outcome), about)


def subject(model: Model) -> Iterator[RenderableType]:
    about = f"a {model.kind} model" if model.network is None else words.census(model.network)
    yield text(f"{model.source}: {about}" if model.source else about)
    reading = "; ".join(model.network.provenance.notes if model.network else ())
    notes = [f"{reading[0].upper()}{reading[1:]}.", *model.notes] if reading else list(model.notes)
    if model.defaults:
        notes.append(f"Defaults used: {', '.join(model.defaults)}.")
    yield from (text(f"  {note}", "dim") for note in notes)


def _claims(result: Result, verbose: bool) -> Iterator[RenderableType]:
    grid = table("claim", "status", "gain", "rate", "what it shows")
    unmet = defaultdict(list)
    for claim in result.claims:
        if claim.status is Status.NOT_APPLICABLE:
            unmet[claim.reason].append(words.name(claim))
            continue
        why = claim.reason
        if claim.status is Status.CERTIFIED and claim.conclusion:
            why = f"{claim.conclusion.text}: {why}" if verbose else f"{words.shows(claim)}: {why}"
        grid.add_row(
            text(words.name(claim)), styled(claim.status), words.gain(claim), words.rate(claim), text(why)
        )
    yield ""
    if grid.row_count:
        yield grid
    if verbose or not result.certified:
        yield from (text(f"{', '.join(ids)}: not-applicable: {why}", "dim") for why, ids in unmet.items())
    elif unmet:
        names = ", ".join(name for ids in unmet.values() for name in ids)
        yield text(f"Not applicable (--verbose says why): {names}", "dim")
    if any(words.name(claim) != claim.id for claim in result.claims):
        yield text("* syncert's own claim, not one of the papers'", "dim")
    if any(claim.gain or claim.rate for claim in result):
        yield text(words.ROUNDING, "dim")


def _clusters(result: Result) -> Iterator[RenderableType]:
    rows, more = cluster_results.rows(result)
    if rows:
        grid = table(*cluster_results.HEADINGS)
        for row in rows:
            grid.add_row(*map(text, row))
        rest = f" --json lists the other {more:,}." if more else ""
        yield from ("", grid, text(cluster_results.caption(result) + rest, "dim"))


def check_view(report: CheckReport, *, verbose: bool = False) -> Iterator[RenderableType]:
    if report.result is None:
        yield Text.assemble(text("INVALID. ", "bold red"), "This certificate proves nothing:")
        yield from (text(f"  {problem}") for problem in report.problems)
        return
    has_proof = any(claim.proof is not None for claim in report.result)
    checked = "Every proof checks" if has_proof else "It holds no proof"
    yield Text.assemble(text("VALID. ", "bold green"), text(f"{checked}. Goal: {report.result.goal}."))
    yield from map(text, report.notes)
    yield from result_view(report.result, verbose=verbose)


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


def matrices_view(report: "MatricesReport") -> Iterator[RenderableType]:
    if report.result is None:
        yield text("NOT CERTIFIED. ", "bold red") + text(f"These matrices do not prove {report.claim}:")
        yield from (text(f"  {problem}") for problem in report.problems)
    else:
        yield text(f"{words.title(report.result)}. ", "bold") + text(" ".join(words.verdict(report.result)))
    grid = table("condition", "outcome", "least eigenvalue")
    for condition in report.conditions:
        grid.add_row(condition.name, text(*_OUTCOMES[condition.holds]), f"{condition.least_eigenvalue:.4g}")
    yield from ("", grid) if report.conditions else ()
