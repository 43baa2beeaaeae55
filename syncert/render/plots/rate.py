"""Pictures of rate networks: activity, and the distance from synchrony under its certified bound."""

import numpy as np
from matplotlib.axes import Axes
from matplotlib.colors import LogNorm
from matplotlib.figure import Figure

from syncert.render.plots import CLASS_SYMBOLS, COLOURS, VARIABLES, rhythm, set_up, short, side_legend
from syncert.render.plots.clusters import HEIGHT, draw_clusters
from syncert.simulation.rate.trajectory import FamilyRuns, RateTrajectory
from syncert.types import Floats, Json

_MOST_TRACES, _MOST_ROWS = 40, 600
_INKS = ("#000000", "#7f7f7f", "#56b4e9")
_DECADES = 1e-13
_MEMBERS: dict[str, Json] = {
    "centre": {"label": "centre", "color": "black", "linewidth": 1.5, "zorder": 3},
    "corner": {"label": "corners", "color": "#882255", "linewidth": 0.8},
    "random": {"label": "random members", "color": "#999999", "linewidth": 0.8},
    "drift": {"label": "drifting weights", "color": "#e69f00", "linewidth": 0.8, "linestyle": "--"},
}


def draw(trajectory: RateTrajectory, figure: Figure) -> None:
    """The first run, the run that ends furthest from it, and the error of them all."""
    runs = _shown(trajectory.values)
    many = len(trajectory.labels) > _MOST_TRACES
    rows = 2 + many
    found = trajectory.measures
    measures = found if found and (found.ending.keeps_moving or found.groups) else None
    heights = [2.3 * rows] + [rhythm.HEIGHT] * bool(measures) + [HEIGHT] * bool(trajectory.clusters)
    heights[1:1] = [rhythm.HEIGHT] * bool(trajectory.family)
    member = f"A family of rate networks: {trajectory.member}" if trajectory.member else None
    set_up(figure, 9, 0.6 + sum(heights), member or trajectory.model.source or "Rate network")
    # Each part is laid out by itself, so that the legends of one leave no gaps in another.
    top, *below = figure.subfigures(len(heights), squeeze=False, height_ratios=heights)[:, 0]
    grid = top.add_gridspec(rows, len(runs))
    first = None
    for column, run in enumerate(runs):
        axes = top.add_subplot(grid[0, column], sharey=first)
        _draw_traces(trajectory, trajectory.values[run], axes)
        axes.set_title(f"from {trajectory.starts[run]}", fontsize=10)
        first = first or axes
        if many:
            _draw_map(trajectory, trajectory.values[run], top.add_subplot(grid[1, column]), run == runs[-1])
    figure.axes[0].legend(fontsize=8, ncols=4)
    _draw_errors(trajectory, top.add_subplot(grid[-1, :]))
    if trajectory.family:
        _draw_members(trajectory.times, trajectory.family, below.pop(0).add_subplot())
    if measures and measures.ending.keeps_moving:
        rhythm.draw(measures, below[0], below[0].add_gridspec()[0])
    elif measures:
        rhythm.draw_means(measures, trajectory.times, trajectory.means, None, axes := below[0].add_subplot())
        side_legend(axes, title=short(measures.group_by or "class"))
    if trajectory.clusters:
        labels = trajectory.model.network.labels
        draw_clusters(trajectory.clusters, labels, "S", below[-1], below[-1].add_gridspec()[0])


def _shown(values: Floats) -> list[int]:
    apart = np.abs(values[:, -1] - values[0, -1]).max(axis=1)
    return [0, int(apart.argmax())] if apart.max() > 1e-3 * np.abs(values).max() else [0]


def _draw_traces(trajectory: RateTrajectory, S: Floats, axes: Axes) -> None:
    """Of a large network, each class's share of the traces: its most active cells, and some of the rest."""
    classes, peaks = np.array(trajectory.classes), np.abs(S).max(axis=0)
    for name, colour in COLOURS.items():
        cells = np.flatnonzero(classes == name)
        if len(cells):
            count = min(len(cells), max(4, -(-_MOST_TRACES * len(cells) // len(classes))))
            chosen = cells[np.argsort(-peaks[cells])][np.linspace(0, len(cells) - 1, count).astype(int)]
            lines = axes.plot(trajectory.times, S[:, chosen], color=colour, linewidth=0.9, alpha=0.85)
            lines[0].set_label(CLASS_SYMBOLS[name])
    if trajectory.stopped == "blow-up":
        axes.set_yscale("symlog", linthresh=float(np.abs(S[0]).max()) or 1.0)
        axes.yaxis.get_major_locator().set_params(numticks=6)  # type: ignore[call-arg]
    axes.set(xlabel="time", ylabel=VARIABLES["S"], xmargin=0)


def _draw_members(times: Floats, runs: FamilyRuns, axes: Axes) -> None:
    for member, mean in zip(runs.members, runs.means.T, strict=True):
        axes.plot(times, mean, **_MEMBERS[member["sort"]])
    # One member that grows would flatten all the others.
    peaks = np.nanmax(np.abs(runs.means), axis=0)
    if peaks.max() > 100 * peaks.min() > 0:
        axes.set_yscale("symlog", linthresh=float(peaks.min()))
        axes.yaxis.get_major_locator().set_params(numticks=6)  # type: ignore[call-arg]
    axes.set(xlabel="time", ylabel="mean synaptic drive S\nby member", xmargin=0)
    side_legend(axes)


def _draw_map(trajectory: RateTrajectory, S: Floats, axes: Axes, legend: bool) -> None:
    ranks = np.array([list(COLOURS).index(name) for name in trajectory.classes])
    order = np.lexsort((-np.abs(S[-1]), ranks))
    order = order[np.linspace(0, len(order) - 1, min(len(order), _MOST_ROWS)).astype(int)]
    top = float(np.abs(trajectory.values).max()) or 1.0
    shade = np.maximum(np.abs(S[:, order].T), 1e-6 * top)
    # Where no cell falls silent, six decades would give them all one colour.
    rows, scale = np.arange(len(order)), LogNorm(min(float(np.quantile(shade, 0.01)), top / 10), top)
    image = axes.pcolormesh(trajectory.times, rows, shade, norm=scale, cmap="magma", rasterized=True)
    # Each class has a stripe in its colour, and a name where there is room for one.
    ticks = {}
    for k, (name, colour) in enumerate(COLOURS.items()):
        if len(members := np.flatnonzero(ranks[order] == k)):
            span = members[0] - 0.5, members[-1] + 0.5
            axes.axhspan(*span, -0.012, 0, color=colour, clip_on=False, linewidth=0)
            if len(members) > 0.08 * len(order):
                ticks[CLASS_SYMBOLS[name]] = members.mean()
    axes.set_yticks(list(ticks.values()), list(ticks))
    axes.tick_params(axis="y", length=0, pad=9)
    axes.set(xlabel="time", xlim=(0, trajectory.times[-1] or 1), ylim=(len(order) - 0.5, -0.5))
    axes.set_ylabel(f"{len(order):,} cells")
    if legend:
        axes.figure.colorbar(image, ax=axes, label="size of the synaptic drive S", pad=0.01)


def _draw_errors(trajectory: RateTrajectory, axes: Axes) -> None:
    measured = [curve for curve in trajectory.curves if not curve.certified]
    top = max(float(curve.values.max()) for curve in measured) or 1.0
    floor = _DECADES * (min(top, measured[0].values[0]) or top)
    for curve, ink in zip(measured, _INKS, strict=False):
        seen = np.maximum(curve.values, floor / 100)
        axes.plot(curve.times, seen, color=ink, linewidth=1.1, label=curve.name)
        if curve.band:
            lo, hi = (np.maximum(end, 1e-2 * curve.values) for end in curve.band)
            axes.fill_between(curve.times, lo, hi, color=ink, alpha=0.2, linewidth=0)
    for curve in trajectory.curves:
        if curve.certified:
            seen = np.maximum(curve.values, floor / 100)
            axes.plot(curve.times, seen, "--", color="#cc79a7", linewidth=1.5, label=curve.name)
    runs = len(trajectory.starts)
    worst = f",\nworst of {runs} runs" if runs > 1 and not measured[0].band else ""
    what = "distance" if trajectory.compares_runs else "synchronization error"
    axes.set(yscale="log", xlabel="time", ylabel=f"{what}{worst}", xmargin=0)
    least = min(float(curve.values.min()) for curve in measured)
    axes.set_ylim(min(max(least / 3, floor), top / 100), 3 * top)
    axes.grid(alpha=0.3)
    axes.legend(fontsize=8)
