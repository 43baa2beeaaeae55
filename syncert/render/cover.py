"""A cover in words."""

from collections.abc import Iterator
from typing import TYPE_CHECKING

from rich.console import RenderableType

from syncert.claims.cluster_conclusions import ClusterAgreement
from syncert.claims.cover import Covered
from syncert.claims.goal import Verdict
from syncert.figures import at_most
from syncert.models.rate.family import RateFamily
from syncert.models.rate.family.line import NESTED, Line
from syncert.render import caveats as caveats_of
from syncert.render.terminal import table, text
from syncert.validation import listing
from syncert.workflows.decimals import format_exact

if TYPE_CHECKING:
    from syncert.workflows.check_cover import CoverReport

WITHIN = (
    "The model lies within one of the cover's stretches, and the verdict is for that model as it is. "
    "The range is that of the cover's own model, which may differ from it."
)


def sentence(covered: Covered) -> str:
    cover = covered.cover
    span = f"{_varied(cover.line)} from {format_exact(cover.lo)} to {format_exact(cover.hi)}"
    words = f"{cover.claim} proves {cover.property} at every {span}"
    if isinstance(cover.line.model, RateFamily) and cover.line.setting not in NESTED:
        words += ", in every member of the model's family"
    if covered.clusters is not None:
        shown = [f.conclusion for f in covered.findings if isinstance(f.conclusion, ClusterAgreement)]
        spread, count = max(one.spread for one in shown), covered.clusters.count
        words += f", for {covered.clusters.grouped.sum():,} cells in {count:,} cluster" + "s" * (count > 1)
        words += f", within a spread of {at_most(spread)}" if spread else ""
    if cover.silent.any():
        words += f". At all of them, {cover.silent.sum():,} of {len(cover.silent):,} cells fall silent"
    return words + "."


def _varied(line: Line) -> str:
    if not line.moved:
        return line.setting
    network, cells = line.model.network, line.moved[0].cells
    names = [network.labels[cell] for cell in cells]
    whose = "all cells" if len(names) == len(network) else listing(names, 4) if names else "no cell"
    if len(line.moved) > 1 and (more := sorted(set(line.moved[1].cells.tolist()) ^ set(cells.tolist()))):
        whose += f"; for {listing([network.labels[cell] for cell in more], 4)} it depends on the sign"
    what = f"drive on the {line.setting}" if line.driven else line.setting
    return f"{what} (of {whose})"


def caveats(report: "CoverReport") -> list[str]:
    return [f"Warning: {warning}." for warning in caveats_of.of_model(report.covered.cover.line.model)]


def cover_view(report: "CoverReport", *, verbose: bool = False) -> Iterator[RenderableType]:
    covered, cover = report.covered, report.covered.cover
    count = len(cover.stretches)
    checked = "Its one stretch checks" if count == 1 else f"All {count:,} stretches check, and leave no gap"
    yield text("VALID. ", "bold green") + text(f"{checked}. Goal: {report.goal}.")
    yield from map(text, report.notes)
    title, colour = report.verdict.upper().replace("-", " "), "green"
    if report.verdict is not Verdict.CERTIFIED:
        title, colour = f"{title}. The cover does not meet that goal", "red"
    yield text(f"{title}. ", f"bold {colour}") + text(report.summary)
    yield from map(text, caveats(report))
    if verbose:
        grid = table("from", "to", "cells proven silent")
        for k, one in enumerate(cover.stretches):
            grid.add_row(format_exact(one.lo), format_exact(one.hi), f"{covered.silent_in(k).sum():,}")
        yield from ("", grid)
