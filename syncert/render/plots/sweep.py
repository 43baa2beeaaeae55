"""Pictures of a sweep: intervals as bars, the share of silent cells, and regions of two parameters."""

import math
from itertools import pairwise
from typing import TYPE_CHECKING

import numpy as np

from syncert.render import sweep as words
from syncert.render.plots import CLASS_SYMBOLS, COLOURS, literal
from syncert.simulation.contract import Outcome
from syncert.types import Floats, Json
from syncert.workflows.sweep import Axis, Interval, Sweep

if TYPE_CHECKING:
    from matplotlib.axes import Axes
    from matplotlib.axis import Axis as Ruler
    from matplotlib.figure import Figure

STATUS_COLOURS = {"certified": "#009e73", "conditional": "#e69f00", "measured": "#7f7f7f"}
_LABEL_WIDTH = 0.085
"""Of a threshold's figure, as a share of the plot's width."""


def draw_generic(sweep: Sweep, figure: "Figure") -> None:
    if sweep.model.source:
        figure.suptitle(literal(sweep.model.source))
    if any(words.name(sweep, claim) != claim for claim, _, _ in words.grouped(sweep)):
        figure.supxlabel(words.OWN, x=0.99, ha="right", fontsize=8, color="#555555")
    if len(sweep.axes) == 2:
        _draw_regions(sweep, figure)
        return
    panels = {draw_intervals: 0.5 + 0.3 * max(len(words.grouped(sweep)), 1)}
    if _gains(sweep):
        panels = {_draw_gains: 1.8} | panels
    if any(sweep.silent_counts or ()):
        panels = {_draw_silence: 2.6} | panels
    figure.set_size_inches(9, 0.9 + sum(panels.values()))
    column = figure.subplots(len(panels), sharex=True, squeeze=False, height_ratios=list(panels.values()))
    for draw, axes in zip(panels, column[:, 0], strict=True):
        draw(sweep, axes)


def label_axis(sweep: Sweep, axes: "Axes") -> None:
    """Give the horizontal axis the name, range and spacing of the first parameter."""
    axis = sweep.axes[0]
    axes.set(xscale="log" if axis.log else "linear", xlim=_span(axis), xlabel=literal(axis.key))
    _plain_ticks(axis, axes.xaxis)


def _span(axis: Axis) -> tuple[float, float]:
    return axis.values[0], axis.values[-1]


def _plain_ticks(axis: Axis, ruler: "Ruler") -> None:
    """1, 2, 5, 10 read better than powers of ten, on a log scale of a few decades."""
    from matplotlib import ticker

    lo, hi = _span(axis)
    if axis.log and 5 <= hi / lo <= 1000:
        ruler.set_major_locator(ticker.LogLocator(subs=(1, 2, 5)))
        ruler.set_major_formatter(ticker.StrMethodFormatter("{x:g}"))
        ruler.set_minor_formatter(ticker.NullFormatter())


def draw_intervals(sweep: Sweep, axes: "Axes") -> None:
    """A bar for each claim and property, and for what was measured, with the thresholds written on it."""
    groups = words.grouped(sweep)
    label_axis(sweep, axes)
    for row, ((_, status, _), intervals) in enumerate(groups.items()):
        spans = [(i.lo.value, i.hi.value - i.lo.value) for i in intervals]
        colour = STATUS_COLOURS[status]
        axes.broken_barh(spans, (row - 0.3, 0.6), facecolor=colour, edgecolor=colour)
        for interval in intervals if len(intervals) <= 3 else ():
            _write_ends(axes, interval, row)
    axes.set_yticks(range(len(groups)), [_title(sweep, *group) for group in groups], fontsize=9)
    axes.set_ylim(max(len(groups), 1) - 0.4, -0.6)
    axes.grid(axis="x", alpha=0.3)
    axes.set_axisbelow(True)
    if not groups:
        axes.text(0.5, 0.5, "no claim holds at any point", ha="center", va="center", transform=axes.transAxes)


def _title(sweep: Sweep, claim: str, status: str, shown: str) -> str:
    proves = "" if shown == claim else f": {shown}"
    return words.name(sweep, claim) + proves + (" (conditional)" if status == "conditional" else "")


def _write_ends(axes: "Axes", interval: Interval, row: int) -> None:
    """Inside the bar where there is room, since the gap beside it may be narrow."""
    lo, hi = interval.lo, interval.hi
    left, right = (axes.transScale + axes.transLimits).transform([(lo.value, 0), (hi.value, 0)])[:, 0]
    spell = "{:.5g}" if interval.status else "{:.3g}"
    ends = [(spell.format(e.value), e.value, way) for e, way in ((lo, 1), (hi, -1)) if e.beyond is not None]
    inside = right - left > _LABEL_WIDTH * len(ends)
    if ends and not inside:
        both = " to ".join(dict.fromkeys(text for text, _, _ in ends))
        ends = [(both, hi.value, 1) if right < 1 - 2 * _LABEL_WIDTH else (both, lo.value, -1)]
    style: Json = {"va": "center_baseline", "fontsize": 8, "color": "white" if inside else "black"}
    for text, value, way in ends:
        side = "left" if way > 0 else "right"
        axes.annotate(text, (value, row), (3 * way, 0), textcoords="offset points", ha=side, **style)


def _draw_silence(sweep: Sweep, axes: "Axes") -> None:
    network, values = sweep.model.network, sweep.axes[0].values
    assert network is not None
    silent = np.array([point.silent for point in sweep.points])
    label = f"all {len(network):,} cells"
    axes.plot(values, 100 * silent.mean(axis=1), ".-", color="black", markersize=4, label=label, zorder=3)
    for kind, colour in COLOURS.items():
        cells = network.partition[kind]
        if cells.any() and not cells.all():
            label = f"{CLASS_SYMBOLS[kind]} ({cells.sum():,})"
            axes.plot(values, 100 * silent[:, cells].mean(axis=1), color=colour, linewidth=1.2, label=label)
    # Runs that have not settled say nothing of which cells end up silent.
    seen = sweep.grid(lambda p: None if p.outcome is Outcome.UNDECIDED else p.observed.get("silent_share"))
    if np.isfinite(seen).any():
        colour = STATUS_COLOURS["measured"]
        axes.plot(values, 100 * seen, "o", color=colour, mfc="none", label="all, simulated")
    axes.set_ylabel("cells proven silent (%)")
    axes.update_datalim([(values[0], 0)])
    _finish(axes)


def _gains(sweep: Sweep) -> dict[str, Floats]:
    """The upper bounds that some points have, by their label. Claims that share one gain share one curve."""
    curves: list[tuple[Floats, list[str]]] = []
    for k, claim in enumerate(sweep.claims):
        gain = np.array([(point.readings[k].gain or (0, np.nan))[1] for point in sweep.points])
        twins = [names for other, names in curves if np.allclose(gain, other, 1e-3, 0, equal_nan=True)]
        if twins:
            twins[0].append(claim)
        elif (gain > 0).sum() > 1:
            curves.append((gain, [words.name(sweep, claim)]))
    return {names[0] + f" and {len(names) - 1} more" * (len(names) > 1): gain for gain, names in curves}


def _draw_gains(sweep: Sweep, axes: "Axes") -> None:
    gains = _gains(sweep)
    for k, (label, gain) in enumerate(gains.items()):
        axes.plot(sweep.axes[0].values, gain, ("-", "--", "-.", ":")[k % 4], label=label)
    axes.axhline(1, color="black", linewidth=0.8)
    if max(np.nanmax(gain) for gain in gains.values()) > 5:
        axes.set_yscale("log")
    axes.set_ylabel("bound on the gain")
    _finish(axes)


def _finish(axes: "Axes") -> None:
    axes.grid(alpha=0.3)
    axes.legend(fontsize=8, frameon=False, loc="upper left", bbox_to_anchor=(1, 1))


def _draw_regions(sweep: Sweep, figure: "Figure") -> None:
    groups = words.grouped(sweep)
    shares = any(sweep.silent_counts or ())
    count = max(len(groups) + shares, 1)
    columns = min(count, 2 if count == 4 else 3)
    lines = math.ceil(count / columns)
    figure.set_size_inches(1.5 + 3.2 * columns, 0.8 + 2.7 * lines)
    panels = [figure.add_subplot(lines, columns, k + 1) for k in range(count)]
    for axes in panels:
        label_axis(sweep, axes)
        second = sweep.axes[1]
        axes.set(yscale="log" if second.log else "linear", ylim=_span(second), ylabel=literal(second.key))
        _plain_ticks(second, axes.yaxis)
    if shares:
        _draw_share_map(sweep, figure, panels.pop(0))
    elif not groups:
        panels[0].set_title("no claim holds at any point", fontsize=10)
    edges = dict(zip(sweep.axes[1].values, pairwise(_edges(sweep.axes[1])), strict=True))
    for axes, (group, intervals) in zip(panels, groups.items(), strict=False):
        axes.set_title(_title(sweep, *group), fontsize=10)
        for interval in intervals:
            assert interval.at is not None
            span = (interval.lo.value, interval.hi.value)
            axes.fill_between(span, *edges[interval.at], color=STATUS_COLOURS[group[1]], linewidth=0.5)


def _draw_share_map(sweep: Sweep, figure: "Figure", axes: "Axes") -> None:
    share = sweep.grid(lambda point: None if point.silent is None else 100 * float(point.silent.mean()))
    figure.colorbar(axes.pcolormesh(*map(_edges, sweep.axes), share, vmin=0), ax=axes)
    axes.set_title("cells proven silent (%)", fontsize=10)


def _edges(axis: Axis) -> Floats:
    """Where the patch of one value ends and that of the next begins."""
    values = np.array(axis.values)
    inner = np.sqrt(values[:-1]) * np.sqrt(values[1:]) if axis.log else values[:-1] / 2 + values[1:] / 2
    return np.concatenate([values[:1], inner, values[-1:]])
