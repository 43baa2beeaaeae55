"""Runs cluster by cluster, and each cluster's proven spread beside its level and the measured one."""

from collections.abc import Sequence
from typing import Any

import numpy as np
from matplotlib.axes import Axes
from matplotlib.figure import FigureBase
from matplotlib.gridspec import SubplotSpec

from syncert.render.plots import VARIABLES, legend, literal
from syncert.simulation.clusters import ClusterRuns, cluster_name

HEIGHT = 5.0
"""In inches."""
_INKS = ("#d55e00", "#0072b2", "#009e73", "#cc79a7")
_NAMED_UP_TO, _MOST_COMPARED = 12, 400
_DECADES = 1e-12


def draw_clusters(
    runs: ClusterRuns,
    labels: Sequence[str],
    variable: str,
    figure: FigureBase,
    place: SubplotSpec,
    until: float = np.inf,
) -> None:
    """Traces of a few clusters up to the time `until`, above their gaps and a comparison of all clusters."""
    members = runs.shown.clusters.members()
    rows = place.subgridspec(2, 1)
    early = runs.times <= until
    grid = rows[0].subgridspec(1, len(runs.drawn))
    names = [literal(cluster_name(labels, cells)) for cells in members]
    for k, (c, traces) in enumerate(zip(runs.drawn, runs.traces, strict=True)):
        axes = figure.add_subplot(grid[k])
        axes.plot(runs.times[early], traces[early], color=_INKS[k], linewidth=0.8, alpha=0.7)
        axes.set_title(names[c], fontsize=9)
        axes.set(xlabel="time", ylabel="" if k else VARIABLES[variable], xmargin=0)
    levels = runs.shown.heights
    floor = _DECADES * (max(runs.gaps[0].max(), levels[np.isfinite(levels)].max(initial=0)) or 1.0)
    below = rows[1].subgridspec(1, 2)
    _draw_gaps(runs, floor, figure.add_subplot(below[0]))
    _draw_spreads(runs, names, floor, figure.add_subplot(below[1]))


def _draw_gaps(runs: ClusterRuns, floor: float, axes: Axes) -> None:
    for ink, c, gaps in zip(_INKS, runs.drawn, runs.gaps.T, strict=False):
        axes.plot(runs.times, np.maximum(gaps, floor), color=ink, linewidth=0.8)
        if spread := runs.shown.spreads[c]:
            axes.axhline(max(spread, floor), color=ink, linestyle="--", linewidth=1.2)
    if runs.shown.spreads[runs.drawn].any():
        axes.plot([], [], "--", color="0.3", label="proven spread, in the limit")
    axes.set(yscale="log", xlabel="time", ylabel="greatest difference\nwithin the cluster", xmargin=0)
    axes.grid(alpha=0.3)
    legend(axes, loc="lower center", bbox_to_anchor=(0.5, 1))


def _draw_spreads(runs: ClusterRuns, names: list[str], floor: float, axes: Axes) -> None:
    """A log axis has no 0, so whatever is below `floor` lies on a line of its own."""
    shown = runs.shown
    order = shown.ranking[:_MOST_COMPARED]
    figures = np.array([shown.heights, shown.spreads, runs.measured])[:, order]
    if shown.spread:
        floor = max(floor, figures[figures > floor].min(initial=shown.spread) / 10)
    few, at_floor = len(order) <= _NAMED_UP_TO, False
    for label, values, marker, ink in (
        ("level", shown.heights, "_", "0.45"),
        ("proven spread", shown.spreads, "v", "#e69f00"),
        ("measured", runs.measured, ".", "black"),
    ):
        if np.isfinite(values[order]).any():
            size = (12 if marker == "_" else 8) if few else 3.5
            axes.plot(np.maximum(values[order], floor), marker, color=ink, markersize=size, label=label)
            at_floor |= bool((values[order] <= floor).any())
    if at_floor:
        axes.axhline(floor, color="0.7", linewidth=0.6, zorder=0)
        axes.text(
            0.01, floor * 2, f"0, or below {floor:.0e}", fontsize=7, transform=axes.get_yaxis_transform()
        )
    if few:
        slant: dict[str, Any] = {"rotation": 30, "ha": "right"} if len(order) > 3 else {}
        axes.set_xticks(range(len(order)), [names[c] for c in order], fontsize=8, **slant)
    else:
        axes.set_xlabel(
            f"{len(order):,} of {len(names):,} clusters" if len(order) < len(names) else "cluster"
        )
    axes.set(yscale="log", xlim=(-0.5, len(order) - 0.5))
    legend(axes, loc="lower center", bbox_to_anchor=(0.5, 1), ncols=3)
