"""Results on a terminal. All text goes through `text`, so no name is read as markup or an escape code."""

import math
from collections import defaultdict
from collections.abc import Iterable, Iterator, Sequence
from typing import TYPE_CHECKING

from rich.console import Console, RenderableType
from rich.table import Table
from rich.text import Text

from syncert.claims.finding import Status
from syncert.escaping import printable
from syncert.models import Model
from syncert.render import cluster_results, digest, words
from syncert.types import Json
from syncert.validation import listing
from syncert.workflows.check import CheckReport
from syncert.workflows.claim_result import ClaimResult
from syncert.workflows.result import Result

if TYPE_CHECKING:
    from syncert.workflows.own_matrices import MatricesReport

_SCREEN_COLUMNS = 80
_SCREEN_LINES = 23
"""Of 24: the prompt takes the last."""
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


def table(*headings: str, wrap: str | None = None) -> Table:
    """One column gives way on a narrow screen: that headed `wrap`, or else the last."""
    grid = Table(box=None, pad_edge=False, header_style="bold")
    for heading in headings:
        grid.add_column(heading, no_wrap=heading != (wrap or headings[-1]), overflow="fold")
    return grid


def result_view(result: Result, *, verbose: bool = False, above: int = 0) -> Iterator[RenderableType]:
    """Unless `verbose`, it has as much as fits one screen, of which `above` lines are taken."""
    verdict = words.verdict(result, brief=not verbose)
    advice = words.advice(result) if verbose else digest.advice(result)
    about, runs = [*subject(result.model, verbose=verbose)], [*_simulation(result, verbose)]

    def view(shown: Sequence[ClaimResult], dropped: Sequence[str]) -> list[RenderableType]:
        kept = [text(line) for line in advice if line not in dropped]
        return [
            *_verdict(result, [line for line in verdict if line not in dropped]),
            *("", *about, ""),
            *_claims(result, shown, verbose, more=bool(dropped)),
            *(_clusters(result) if verbose else ()),
            *([""] * bool(kept)),
            *kept,
            *runs,
        ]

    if verbose:
        yield from view(list(result), ())
        return
    room = _SCREEN_LINES - above
    shown, spare, dropped = digest.deciding(result), digest.dispensable(result), list[str]()
    while spare and height(view(shown, dropped)) > room:
        dropped += spare.pop()
    for claim in digest.further(result):
        if shown and height(view([*shown, claim], dropped)) > room:
            break
        shown.append(claim)
    yield from view(shown, dropped)


def _simulation(result: Result, verbose: bool) -> Iterator[RenderableType]:
    if not (evidence := result.simulation):
        return
    from syncert.render import measures, measures_terminal

    about = text(f"{words.simulated(result)}. {evidence.summary}")
    yield from ("", Text.assemble("Simulation: ", styled(evidence.outcome), about))
    if verbose and "members" in evidence.details:
        yield from measures_terminal.measures_view(*measures.of_trials(evidence.details["members"]))
    if evidence.measures and (verbose or evidence.measures.groups):
        yield from measures_terminal.measures_view(*measures.of_groups(evidence.measures))


def height(view: Iterable[RenderableType]) -> int:
    """The lines that a view takes on a narrow terminal, which wraps sentences itself."""
    console = Console(width=_SCREEN_COLUMNS, markup=False, emoji=False, highlight=False)
    return sum(
        max(1, math.ceil(len(item) / _SCREEN_COLUMNS))
        if isinstance(item, Text | str)
        else len(console.render_lines(item))
        for item in view
    )


def _verdict(result: Result, lines: Sequence[str]) -> Iterator[Text]:
    first, *rest = lines
    title = text(f"{words.title(result)}. ", f"bold {_STYLES[result.verdict]}")
    if result.contradicted:
        title = text("CONTRADICTED by simulation; do not rely on this: ", "bold red")
    yield Text.assemble(title, text(first))
    yield from map(text, rest)


def subject(model: Model, *, verbose: bool = False) -> Iterator[RenderableType]:
    about = f"a {model.kind} model" if model.network is None else words.census(model.network)
    yield text(f"{model.source}: {about}" if model.source else about)
    read = model.network.provenance.notes if model.network else ()
    reading = "; ".join(read if verbose else digest.reading(read))
    notes = [f"{reading[0].upper()}{reading[1:]}.", *model.notes] if reading else list(model.notes)
    if model.defaults:
        notes.append(f"Defaults used: {', '.join(model.defaults)}.")
    yield from (text(f"  {note}", "dim") for note in notes)


def _claims(
    result: Result, shown: Sequence[ClaimResult], verbose: bool, *, more: bool
) -> Iterator[RenderableType]:
    """`more`: some sentences found no room."""
    if ran := [claim for claim in shown if claim.status is not Status.NOT_APPLICABLE]:
        yield _claims_table(ran, verbose)
    unmet = defaultdict(list)
    for claim in shown:
        if claim.status is Status.NOT_APPLICABLE:
            unmet[claim.reason].append(words.name(claim))
    yield from (text(f"{', '.join(ids)}: not-applicable: {why}", "dim") for why, ids in unmet.items())
    own = any(words.name(claim) != claim.id for claim in shown)
    if verbose:
        legend = ["* syncert's own claim, not one of the papers'"] * own
        legend += [words.ROUNDING] * any(claim.gain or claim.rate for claim in shown)
    else:
        rest = digest.left_out(result, shown)
        if more:  # the screen is full, so this must not wrap
            rest = "the other claims, and more detail" if rest else "more detail"
        parts = ["* syncert's own."] * own + [f"--verbose adds {rest}."] * bool(rest)
        legend = [" ".join(parts)] * bool(parts)
    yield from (text(line, "dim") for line in legend)


def _claims_table(claims: Sequence[ClaimResult], verbose: bool) -> Table:
    figures = {
        heading: figure
        for heading, figure in (("gain", words.gain), ("rate", words.rate))
        if any(map(figure, claims))
    }
    grid = table("claim", "status", *figures, "what it shows")
    for claim in claims:
        why = claim.reason
        if claim.status is Status.CERTIFIED and claim.conclusion:
            why = f"{claim.conclusion.text if verbose else words.shows(claim)}: {why}"
        numbers = (figure(claim) for figure in figures.values())
        grid.add_row(text(words.name(claim)), styled(claim.status), *numbers, text(why))
    return grid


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
    title = Text.assemble(text("VALID. ", "bold green"), text(f"{checked}. Goal: {report.result.goal}."))
    head = [title, *map(text, report.notes)]
    yield from (*head, *result_view(report.result, verbose=verbose, above=height(head)))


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
