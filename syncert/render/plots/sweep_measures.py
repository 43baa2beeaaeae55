"""The measures of a sweep's runs. Each panel says "simulated", to set it apart from the proofs."""

from collections.abc import Callable, Iterator
from functools import partial
from typing import TYPE_CHECKING, Any

import numpy as np

from syncert.analysis.rhythm.ending import Ending
from syncert.analysis.rhythm.measures import Population
from syncert.render.plots import VARIABLES, group_styles, literal, short, side_legend
from syncert.types import Floats, Json
from syncert.workflows.sweep import Point, Sweep

if TYPE_CHECKING:
    from matplotlib.axes import Axes

Panel = Callable[[Sweep, "Axes"], None]

ENDINGS: dict[Ending, Json] = {
    Ending.RESTS: {"marker": "o", "color": "#0072b2"},
    Ending.RELAXES: {"marker": "o", "color": "#0072b2", "markerfacecolor": "white"},
    Ending.OSCILLATES: {"marker": "D", "color": "#d55e00"},
    Ending.IRREGULAR: {"marker": "X", "color": "#cc79a7"},
    Ending.BLOWS_UP: {"marker": "^", "color": "black"},
}
MAPS = {"peak_frequency": "simulated peak frequency", "chi": "simulated χ"}
_MOST_GROUPS = 8


def panels(sweep: Sweep) -> dict[Panel, float]:
    """Those that have something to show along one axis, each with its height in inches."""
    found = [point.measures for point in sweep.points if point.measures]
    chosen: dict[Panel, float] = {_draw_endings: 0.45} if found else {}
    if has(sweep, "peak_frequency"):
        chosen[_draw_frequency] = 1.7
    if any(one.ending.keeps_moving or one.groups for one in found):
        chosen[_draw_means] = 1.7
    if has(sweep, "chi") and found[0].cells > 1:
        chosen[_draw_synchrony] = 1.3
    return chosen


def has(sweep: Sweep, name: str) -> bool:
    return bool(np.isfinite(figures(sweep, name)).any())


def figures(sweep: Sweep, name: str, group: str | None = None) -> Floats:
    """One measure at every point, of all cells or of a group."""
    return sweep.grid(partial(_figure, name, group))


def mark_endings(sweep: Sweep, axes: "Axes", heights: Floats, size: float = 4.5, prefix: str = "") -> None:
    """A marker for each point, in the style of its ending."""
    values = np.array([point.value for point in sweep.points])
    for ending, style in ENDINGS.items():
        chosen = np.array([bool(p.measures and p.measures.ending is ending) for p in sweep.points])
        if (chosen := chosen & np.isfinite(heights)).any():
            look: Json = {"linestyle": "", "markersize": size, "clip_on": False, "zorder": 3, **style}
            axes.plot(values[chosen], heights[chosen], label=prefix + ending, **look)


def _figure(name: str, group: str | None, point: Point) -> float | None:
    one: Population | None = point.measures
    if point.measures and group is not None:
        one = point.measures.shown.get(group)
    if name in ("lo", "hi"):
        return one.range[name == "hi"] if one and one.range and one.ending is not Ending.BLOWS_UP else None
    return getattr(one, name) if one and one.ending is not Ending.BLOWS_UP else None


def _groups(sweep: Sweep) -> Iterator[tuple[str, Json]]:
    """Each group's name and look. Many groups are faint lines with one label."""
    first = next((p.measures for p in sweep.points if p.measures and p.measures.shown), None)
    if first is None or len(first.shown) < 2:
        return
    many = {"color": "#999999", "linewidth": 0.4, "label": literal(f"each {first.group_by}")}
    for name, style in group_styles(list(first.shown)).items():
        yield name, many if len(first.shown) > _MOST_GROUPS else {"linewidth": 1, **style}


def _draw_endings(sweep: Sweep, axes: "Axes") -> None:
    mark_endings(sweep, axes, np.zeros(len(sweep.points)))
    axes.set_yticks([0], ["simulated ending"])
    axes.tick_params(axis="y", pad=6)
    side_legend(
        axes, loc="center left", bbox_to_anchor=(1.03, 0.5), ncols=2, columnspacing=0.6, handlelength=1
    )


def _draw_frequency(sweep: Sweep, axes: "Axes") -> None:
    values, peaks = sweep.axes[0].values, figures(sweep, "peak_frequency")
    for name, style in _groups(sweep):
        if any(point.measures and point.measures.groups for point in sweep.points):
            own = figures(sweep, "peak_frequency", name)
            axes.plot(values, own, ".", markersize=2.5, color=style["color"], label="each group")
    mark_endings(sweep, axes, peaks)
    for change in sweep.changes:
        if change.frequency:
            look: Json = {"color": "black", "markerfacecolor": "white", "zorder": 4}
            axes.plot(change.lo.value, change.frequency, "o", label="mode that loses stability", **look)
    axes.set_ylim(0, 1.15 * axes.dataLim.ymax)
    axes.set_ylabel("simulated peak\nfrequency (1/time)")
    _finish(axes)


def _draw_means(sweep: Sweep, axes: "Axes") -> None:
    values = sweep.axes[0].values
    for name, style in _groups(sweep):
        axes.plot(values, figures(sweep, "mean", name), **style)
    band = figures(sweep, "lo"), figures(sweep, "hi")
    axes.plot(values, figures(sweep, "mean"), ".-", color="black", markersize=4, label="all")
    axes.fill_between(values, *band, color="black", alpha=0.15, linewidth=0, label="range of all")
    one = next(point.measures for point in sweep.points if point.measures)
    axes.set_ylabel(f"simulated mean\n{VARIABLES.get(one.variable, one.variable)}")
    columns = 1 + (4 < len(one.shown) <= _MOST_GROUPS)
    _finish(axes, title=one.group_by and short(one.group_by), ncols=columns, columnspacing=0.8)


def _draw_synchrony(sweep: Sweep, axes: "Axes") -> None:
    values = sweep.axes[0].values
    axes.plot(values, figures(sweep, "chi"), ".-", color="black", markersize=4, label="χ")
    if has(sweep, "burst_synchrony"):
        bursts = figures(sweep, "burst_synchrony")
        axes.plot(values, bursts, "s--", color="#009e73", markersize=3, label="burst synchrony")
    axes.set(ylabel="simulated\nsynchrony", ylim=(0, 1.05))
    _finish(axes)


def _finish(axes: "Axes", **place: Any) -> None:
    axes.grid(alpha=0.3)
    side_legend(axes, **place)
