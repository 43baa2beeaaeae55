"""A partition, how far it is from equitable and which cells are to blame, for a terminal."""

from collections.abc import Iterator

from rich.console import RenderableType

from syncert.models.hindmarsh_rose import HindmarshRoseModel
from syncert.render.terminal import table, text
from syncert.validation import listing
from syncert.workflows.quotient import Quotient

_MOST_CLUSTERS, _MOST_CULPRITS = 15, 6
_ROUNDING = 1e-12


def quotient_view(found: Quotient, *, verbose: bool = False) -> Iterator[RenderableType]:
    model, count = found.model, found.partition.count
    yield ""
    if not count:
        other = ", so try --clusters mirror, class, all or a column" if model.clusters is None else ""
        reason = "no two like cells get equal totals from each cluster" if other else "every cell is alone"
        yield text(f"Clusters: none, since {reason}{other}.", "bold")
        return
    grouped, n = int(found.partition.grouped.sum()), len(model.network)
    yield text(f"Clusters: {count:,} of two or more cells, with {grouped:,} of the {n:,} cells", "bold")
    yield from _clusters(found, verbose)
    yield ""
    yield from _balance(found, verbose)
    for key, what, effect in (
        ("parameters", "τ or b", "the claim clusters does not apply"),
        ("input", "input", "at best a spread can be proven"),
    ):
        if cells := found.unlike[key]:
            which = listing(cells, len(cells) if verbose else 6)
            yield text(f"These do not share their cluster's {what}, so {effect}: {which}", "yellow")
    if isinstance(model, HindmarshRoseModel):
        idle = {"gap junctions (sigma": not model.sigma and model.network.gaps.edges}
        idle["synapses (g_s"] = not model.g_s and model.network.edges
        if names := [f"{name} is 0)" for name, is_idle in idle.items() if is_idle]:
            yield text(f"This leaves out the {' and the '.join(names)}.", "dim")


def _clusters(found: Quotient, verbose: bool) -> Iterator[RenderableType]:
    rows = sorted(found.to_json()["clusters"], key=lambda row: (-max(row["imbalance"]), -len(row["cells"])))
    grid = table("cluster", "cells", "imbalance", "which")
    for row in rows if verbose else rows[:_MOST_CLUSTERS]:
        cells = row["cells"]
        which = listing(cells, len(cells) if verbose else 6)
        grid.add_row(text(row["name"]), f"{len(cells):,}", f"{max(row['imbalance']):.4g}", text(which))
    yield grid
    if more := len(rows) - grid.row_count:
        yield text(f"… and {more:,} more, which --verbose lists", "dim")


def _balance(found: Quotient, verbose: bool) -> Iterator[RenderableType]:
    if found.equitable:
        yield text(
            "Equitable: the cells of a cluster get exactly equal total weight from each cluster.", "green"
        )
        return
    if found.imbalance_share < _ROUNDING:
        yield text("Equitable to within rounding, but not exactly, so a proven spread is tiny, and not 0.")
        return
    share = f"{100 * found.imbalance_share:.3g}%"
    yield text(
        f"Not equitable: the imbalance is {share} of the weight that cells in clusters receive.", "yellow"
    )
    yield text(
        "A cell's imbalance adds up how far its total from each cluster is from its cluster's mean.", "dim"
    )
    grid = table("cell", "imbalance", "most of all")
    for one in found.culprits if verbose else found.culprits[:_MOST_CULPRITS]:
        why = f"{one.total:.6g} from {one.source} by {one.through}, where the mean is {one.mean:.6g}"
        grid.add_row(text(one.cell), f"{one.imbalance:.4g}", text(why))
    yield grid
