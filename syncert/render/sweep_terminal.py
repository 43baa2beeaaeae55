"""A sweep on a terminal."""

from collections.abc import Iterator

from rich.console import RenderableType

from syncert.render import measures, sweep_phases
from syncert.render import sweep as words
from syncert.render.measures_terminal import measures_view
from syncert.render.terminal import styled, subject, table, text
from syncert.workflows.sweep import Sweep


def sweep_view(sweep: Sweep, *, verbose: bool = False) -> Iterator[RenderableType]:
    yield text(words.headline(sweep), "bold red" if sweep.contradicted else "bold")
    yield ""
    varies_scale = any(axis.key == "scale" for axis in sweep.axes)
    model = sweep.model.with_values({"scale": 1.0}) if varies_scale else sweep.model
    yield from subject(model, verbose=verbose)
    yield ""
    yield from _phases(sweep)
    rows = words.rows(sweep)
    if rows:
        grid = table(*words.HEADINGS, wrap="where")
        for claim, status, shown, where, extent in rows:
            grid.add_row(text(claim), styled(status), text(shown), text(where), text(extent))
        yield grid
    for statuses, claims in words.nowhere(sweep).items():
        if verbose or sweep.goal.claims:
            yield from (_why_nowhere(sweep, claim, statuses) for claim in claims)
        else:
            names = ", ".join(words.name(sweep, claim) for claim in claims)
            yield text(f"At every point {statuses} (--verbose says why): {names}", "dim")
    if any("(edge)" in row[3] for row in rows):
        yield text("(edge) is where the sweep stops, not a threshold", "dim")
    if any(words.name(sweep, claim) != claim for claim in sweep.claims):
        yield text(words.OWN, "dim")
    yield from measures_view(measures.of_sweep(sweep), measures.SWEEP_CAPTION)
    if remarks := words.remarks(sweep):
        yield ""
        yield from map(text, remarks)


def _phases(sweep: Sweep) -> Iterator[RenderableType]:
    if rows := sweep_phases.rows(sweep):
        grid = table(*sweep_phases.HEADINGS)
        for row in rows:
            grid.add_row(*map(text, row))
        yield grid
        yield from (text(line, "dim") for line in sweep_phases.legend(sweep))
        yield ""
    if changes := sweep_phases.changes(sweep):
        yield from map(text, changes)
        yield ""


def _why_nowhere(sweep: Sweep, claim: str, statuses: str) -> RenderableType:
    reason = sweep.points[0][claim].reason
    return text(f"{words.name(sweep, claim)}: {statuses} at every point; at the first, {reason}", "dim")
