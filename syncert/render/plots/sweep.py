"""Pictures of a sweep: intervals as bars, the share of silent cells, and regions of two parameters."""

import math
import textwrap
from collections.abc import Sequence
from itertools import pairwise
from typing import TYPE_CHECKING

import numpy as np

from syncert.figures import at_least, at_most
from syncert.render import sweep as words
from syncert.render import sweep_phases
from syncert.render.plots import CLASS_SYMBOLS, COLOURS, legend, literal, phases, side_legend, sweep_measures
from syncert.simulation.contract import Outcome
from syncert.types import Floats, Json
from syncert.workflows.decimals import format_exact
from syncert.workflows.sweep import Axis, Interval, Span, Sweep

if TYPE_CHECKING:
    from matplotlib.axes import Axes
    from matplotlib.axis import Axis as Ruler
    from matplotlib.figure import Figure

    from syncert.claims.cover import Covered

STATUS_COLOURS = {
    "certified": "#009e73",
    "conditional": "#e69f00",
    "refuted": "#b01c26",
    "measured": "#7f7f7f",
}
_COVER_LINE: Json = {"linewidth": 2, "solid_capstyle": "butt", "clip_on": False}
_LABEL_WIDTH = 0.085
"""Of a threshold's figure, as a share of the plot's width."""


def draw_generic(sweep: Sweep, figure: "Figure") -> None:
    if sweep.model.source:
        figure.suptitle(literal(sweep.model.source))
    notes = (
        [words.OWN] if any(words.name(sweep, claim) != claim for claim, _, _ in words.grouped(sweep)) else []
    )
    if any(one.covers for one in sweep.intervals):
        notes.insert(0, "a claim is solid where proven throughout; all else is from the points tried")
    elif _bars(sweep):
        notes.insert(0, "each holds at the points tried, and need not between them")
    if notes:
        figure.supxlabel("\n".join(notes), x=0.99, ha="right", fontsize=8, color="#555555")
    if len(sweep.axes) == 2:
        _draw_regions(sweep, figure)
        return
    panels: dict[sweep_measures.Panel, float] = {draw_intervals: 0.5 + 0.3 * max(len(_bars(sweep)), 1)}
    if _gains(sweep):
        panels = {_draw_gains: 1.8} | panels
    if any(sweep.silent_counts or ()):
        panels = {_draw_silence: 2.6} | panels
    measured = sweep_measures.panels(sweep)
    if any(one.active for branch in sweep.branches for one in branch.equilibria):
        panels = {_draw_branches: 2.0 if len(measured) > 1 else 2.8} | panels
    panels = measured | panels
    if sweep_phases.present(sweep):
        panels = {_draw_phase_strip: 0.5} | panels
    figure.set_size_inches(9.5, 1.2 + sum(panels.values()))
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
    """A bar for what is proven, refuted or measured, with the thresholds written on it."""
    bars = _bars(sweep)
    label_axis(sweep, axes)
    for row, (_, status, stretches) in enumerate(bars):
        spans = [(one.lo.value, one.hi.value - one.lo.value) for one in stretches]
        colour = STATUS_COLOURS[status]
        axes.broken_barh(spans, (row - 0.3, 0.6), facecolor=_faint(colour), edgecolor=colour)
        solid = [(part.lo, part.hi - part.lo) for one in stretches for part in _covers(one)]
        axes.broken_barh(solid, (row - 0.3, 0.6), facecolor=colour, linewidth=0)
        for k in range(len(stretches)) if len(stretches) <= 3 else ():
            _write_ends(axes, stretches, k, row, measured=status == "measured")
    axes.set_yticks(range(len(bars)), [textwrap.fill(title, 40) for title, _, _ in bars], fontsize=9)
    axes.set_ylim(max(len(bars), 1) - 0.4, -0.6)
    axes.grid(axis="x", alpha=0.3)
    axes.set_axisbelow(True)
    if not bars:
        axes.text(0.5, 0.5, "no claim holds at any point", ha="center", va="center", transform=axes.transAxes)


def _covers(one: Interval | Span) -> Sequence["Covered"]:
    return one.covers if isinstance(one, Interval) else ()


def _faint(colour: str) -> str:
    """For what holds at the points that were tried, and need not between them."""
    return colour + "55"


def _bars(sweep: Sweep) -> list[tuple[str, str, Sequence[Interval | Span]]]:
    """A title, a status and the stretches of each thing to draw."""
    bars: list[tuple[str, str, Sequence[Interval | Span]]] = [
        (_title(sweep, *group), group[1], intervals) for group, intervals in words.grouped(sweep).items()
    ]
    for names, spans in sweep_phases.refuted_alike(sweep).items():
        bars.append((f"refuted: {', '.join(names)}", "refuted", spans))
    return sorted(bars, key=lambda bar: bar[1] == "measured")


def _draw_phase_strip(sweep: Sweep, axes: "Axes") -> None:
    phases.draw_phases(sweep, axes, {None: (0, 1)})
    axes.set_ylim(0, 1)
    axes.set_yticks([0.5], ["phase"])
    legend(axes, loc="lower left", bbox_to_anchor=(0, 1), ncols=3)


def _draw_branches(sweep: Sweep, axes: "Axes") -> None:
    phases.draw_branches(sweep, axes)
    _finish(axes)


def _title(sweep: Sweep, claim: str, status: str, shown: str) -> str:
    proves = "" if shown == claim else f": {shown}"
    return words.name(sweep, claim) + proves + (" (conditional)" if status == "conditional" else "")


def _inwards(lo: float, hi: float) -> tuple[str, str]:
    """Both ends to five digits, rounded so that they still lie in the interval."""
    rounded = at_most(lo, 5), at_least(hi, 5)
    return rounded if float(rounded[0]) <= hi else (format_exact(lo), format_exact(hi))


def _write_ends(
    axes: "Axes", stretches: Sequence[Interval | Span], k: int, row: int, *, measured: bool
) -> None:
    """Inside the bar where there is room, since the gap beside it may be narrow."""
    lo, hi = stretches[k].lo, stretches[k].hi
    places = [(end.value, 0) for one in stretches for end in (one.lo, one.hi)]
    shares = [0, *(axes.transScale + axes.transLimits).transform(places)[:, 0], 1]
    before, left, right, after = shares[2 * k : 2 * k + 4]
    texts = (f"{lo.value:.3g}", f"{hi.value:.3g}") if measured else _inwards(lo.value, hi.value)
    sides = zip(texts, (lo, hi), (1, -1), strict=True)
    ends = [(text, end.value, way) for text, end, way in sides if end.beyond is not None]
    inside = right - left > _LABEL_WIDTH * len(ends)
    if ends and not inside:
        both = " to ".join(dict.fromkeys(text for text, _, _ in ends))
        gaps = ((after - right, hi.value, 1), (left - before, lo.value, -1))
        ends = [(both, value, way) for room, value, way in gaps if room > _LABEL_WIDTH * len(ends) * 1.2][:1]
    style: Json = {"va": "center_baseline", "fontsize": 8, "color": "black"}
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
    side_legend(axes)


def _draw_regions(sweep: Sweep, figure: "Figure") -> None:
    second, bars = sweep.axes[1], _bars(sweep)
    has_phases, shares = bool(sweep_phases.present(sweep)), any(sweep.silent_counts or ())
    maps = [name for name in sweep_measures.MAPS if sweep_measures.has(sweep, name)]
    count = max(len(bars) + shares + len(maps), 1)
    columns = max(min(count, 2 if count == 4 else 3), 2 * has_phases)
    heights = [4.2] * has_phases + [2.7] * math.ceil(count / columns)
    figure.set_size_inches(1.5 + 3.2 * columns, 0.8 + sum(heights))
    bands: dict[float | None, tuple[float, float]] = dict(
        zip(second.values, pairwise(_edges(second)), strict=True)
    )
    if has_phases:
        halves = figure.add_gridspec(2, height_ratios=[heights[0], sum(heights[1:])])
        top, rest = figure.add_subfigure(halves[0]), figure.add_subfigure(halves[1])
        axes = _region_axes(sweep, top.subplots())
        phases.draw_phases(sweep, axes, bands)
        phases.draw_changes(sweep, axes)
        heights_of_points = np.array([point.values[1] for point in sweep.points])
        sweep_measures.mark_endings(sweep, axes, heights_of_points, size=3.5, prefix="simulated: ")
        side_legend(axes)
    lines, below = len(heights) - has_phases, rest if has_phases else figure
    panels = [_region_axes(sweep, below.add_subplot(lines, columns, k + 1)) for k in range(count)]
    for name in maps:
        axes, figures = panels.pop(0), sweep_measures.figures(sweep, name)
        figure.colorbar(axes.pcolormesh(*map(_edges, sweep.axes), figures, cmap="plasma"), ax=axes)
        axes.set_title(sweep_measures.MAPS[name], fontsize=10)
    if shares:
        _draw_share_map(sweep, figure, panels.pop(0))
    elif panels and not bars:
        panels[0].set_title("no claim holds at any point", fontsize=10)
    for axes, (title, status, stretches) in zip(panels, bars, strict=False):
        axes.set_title(textwrap.fill(title, 38), fontsize=10)
        for one in stretches:
            ends = (one.lo.value, one.hi.value)
            axes.fill_between(ends, *bands[one.at], color=_faint(STATUS_COLOURS[status]), linewidth=0.5)
            for part in _covers(one):  # a line, since nothing is proven between two rows
                axes.plot(
                    (part.lo, part.hi), [one.at or 0.0] * 2, color=STATUS_COLOURS[status], **_COVER_LINE
                )


def _region_axes(sweep: Sweep, axes: "Axes") -> "Axes":
    second = sweep.axes[1]
    label_axis(sweep, axes)
    axes.set(yscale="log" if second.log else "linear", ylim=_span(second), ylabel=literal(second.key))
    _plain_ticks(second, axes.yaxis)
    return axes


def _draw_share_map(sweep: Sweep, figure: "Figure", axes: "Axes") -> None:
    share = sweep.grid(lambda point: None if point.silent is None else 100 * float(point.silent.mean()))
    figure.colorbar(axes.pcolormesh(*map(_edges, sweep.axes), share, vmin=0), ax=axes)
    axes.set_title("cells proven silent (%)", fontsize=10)


def _edges(axis: Axis) -> Floats:
    """Where the patch of one value ends and that of the next begins."""
    values = np.array(axis.values)
    inner = np.sqrt(values[:-1]) * np.sqrt(values[1:]) if axis.log else values[:-1] / 2 + values[1:] / 2
    return np.concatenate([values[:1], inner, values[-1:]])
