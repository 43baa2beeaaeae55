"""Pictures of a run's measures: the means by group, their spectra, and a raster of spikes."""

from collections.abc import Mapping, Sequence

import numpy as np
from matplotlib.axes import Axes
from matplotlib.figure import Figure, FigureBase
from matplotlib.gridspec import SubplotSpec

from syncert.analysis.rhythm.bursts import Spikes
from syncert.analysis.rhythm.groups import Grouping
from syncert.analysis.rhythm.measures import Measures
from syncert.render.plots import VARIABLES, group_styles, set_up, short, side_legend
from syncert.types import Floats, Json

HEIGHT = 2.7
_MOST_LINES, _MOST_NAMES, _MOST_ROWS = 8, 16, 400
_CYCLES, _DECADES, _HARMONICS = 6, 1e-7, 6
_MOST_HARMONICS = 20
"""A burst has hundreds, which would hide the peak at the edge of the plot."""


def draw_alone(measures: Measures, figure: Figure) -> None:
    set_up(figure, 9, HEIGHT + 0.2, None)
    draw(measures, figure, figure.add_gridspec()[0])


def draw(measures: Measures, figure: FigureBase, place: SubplotSpec) -> None:
    """The last few cycles of each mean and, if the run keeps moving, the spectra."""
    if measures.times is None or measures.signal is None:
        axes = figure.add_subplot(place)
        axes.text(0.5, 0.5, f"The run {measures.ending.replace('-', ' ')}; no signal was kept.", ha="center")
        axes.set_axis_off()
        return
    grid = place.subgridspec(
        1, 1 + bool(measures.spectrum), width_ratios=[3, 2] if measures.spectrum else [1]
    )
    span = measures.period or (2.5 / measures.peak_frequency if measures.peak_frequency else np.inf)
    late = measures.times >= measures.times[-1] - _CYCLES * span
    means = {name: one.signal[late] for name, one in measures.shown.items() if one.signal is not None}
    axes = figure.add_subplot(grid[0])
    draw_means(measures, measures.times[late], means, measures.signal[late], axes)
    period = f", period {measures.period:.4g}" if measures.period else ""
    noise = " (input noise)" * bool(measures.input_noise)
    axes.set_title(f"the end: {measures.ending.replace('-', ' ')}{period}{noise}", fontsize=10)
    if measures.spectrum:
        _draw_spectra(measures, figure.add_subplot(grid[1]))
    elif len(means) <= _MOST_LINES:
        _name_groups(measures, axes)


def draw_means(
    measures: Measures, times: Floats, means: Mapping[str, Floats], whole: Floats | None, axes: Axes
) -> None:
    """Lines for a few groups, and a map for many."""
    axes.set(xlabel="time", xmargin=0)
    if len(means) > _MOST_LINES:
        _draw_map(measures, times, means, axes)
        return
    if len(means) > 1 or whole is None:
        for name, style in group_styles(list(means)).items():
            axes.plot(times, means[name], linewidth=1, **style)
    if whole is not None:
        axes.plot(times, whole, color="black", linewidth=1.3 if len(means) > 1 else 0.8, label="all")
    axes.set_ylabel(f"mean {VARIABLES.get(measures.variable, measures.variable)}")
    axes.ticklabel_format(axis="x", useOffset=False)


def _draw_map(measures: Measures, times: Floats, means: Mapping[str, Floats], axes: Axes) -> None:
    kept, names = slice(None, None, 1 + len(times) // 2000), list(means)
    values, label = np.array(list(means.values()))[:, kept], f"mean {measures.variable}"
    style: Json = {"cmap": "viridis"}
    # The groups' levels may differ by far more than any of them swings.
    if measures.ending.keeps_moving:
        values, label = values - values.mean(axis=1, keepdims=True), f"{label} less its average"
        top = float(np.abs(values).max()) or 1.0
        style = {"cmap": "RdBu_r", "vmin": -top, "vmax": top}
    image = axes.pcolormesh(times[kept], np.arange(len(names)), values, rasterized=True, **style)
    axes.figure.colorbar(image, ax=axes, label=label, pad=0.015)
    rows = range(0, len(names), -(-len(names) // _MOST_NAMES))
    axes.set_yticks(rows, [short(names[k], 14) for k in rows], fontsize=7)
    axes.set(ylabel=f"{short(measures.group_by or 'class')} ({len(names):,})", ylim=(len(names) - 0.5, -0.5))
    axes.ticklabel_format(axis="x", useOffset=False)


def _draw_spectra(measures: Measures, axes: Axes) -> None:
    whole, shown = measures.spectrum, measures.shown
    assert whole is not None
    many = {
        "color": "#777777",
        "linewidth": 0.3,
        "alpha": 0.6,
        "label": "each",
    }
    styles = group_styles(list(shown)) if len(shown) > 1 else {}
    lines = [(shown[n].spectrum, many if len(shown) > _MOST_LINES else styles[n]) for n in styles]
    for spectrum, style in [*lines, (whole, {"color": "black", "linewidth": 1.3, "label": "all"})]:
        if spectrum:
            axes.plot(spectrum.frequencies[1:], spectrum.power[1:], **{"linewidth": 0.9, **style})
    peak, top = measures.peak_frequency, float(axes.dataLim.ymax) or 1.0
    # Up to where almost all the variance is accounted for.
    most = whole.frequencies[np.searchsorted(whole.power.cumsum(), 0.98 * whole.power.sum())]
    reach = min(max(_HARMONICS * (peak or 0), 1.2 * most, 10 * whole.resolution), whole.frequencies[-1])
    reach = min(reach, _MOST_HARMONICS * peak) if peak else reach
    least = whole.power[1:][whole.frequencies[1:] <= reach].min(initial=top)
    axes.set(ylim=(max(least / 3, _DECADES * top), 30 * top), yscale="log", xlim=(0, reach))
    axes.set(xlabel="frequency (1/time)", ylabel=f"power density of mean {measures.variable}")
    title = "no peak"
    if peak:
        axes.axvline(peak, color="black", linewidth=0.6, linestyle=":")
        title = f"peak at {peak:.4g}"
    chi = f", χ = {measures.chi:.2g}" if measures.chi is not None and measures.cells > 1 else ""
    axes.set_title(title + chi, fontsize=10)
    _name_groups(measures, axes)


def _name_groups(measures: Measures, axes: Axes) -> None:
    if len(measures.shown) > 1:
        side_legend(axes, title=short(measures.group_by or "class"))


def draw_raster(
    spikes: Spikes, grouping: Grouping, labels: Sequence[str], measures: Measures, axes: Axes
) -> None:
    """A tick for each spike, with the cells in the order of their groups."""
    groups = dict(grouping.groups or grouping.classes)
    stride, row = 1 + sum(map(len, groups.values())) // _MOST_ROWS, 0
    # Among hundreds of rows, a tick within its own would be too faint to see.
    half = max(0.4, len(labels) / stride / 250)
    ticks: dict[float, str] = {}
    for name, style in group_styles(list(groups)).items():
        cells = groups[name][::stride]
        times = [spikes.times[cell] for cell in cells]
        rows = np.repeat(row + np.arange(len(cells)), [len(each) for each in times])
        look: Json = {"color": style["color"] if len(groups) > 1 else "black", "rasterized": len(rows) > 5000}
        axes.vlines(np.concatenate(times), rows - half, rows + half, linewidth=0.7, **look)
        if len(labels) <= _MOST_NAMES:
            ticks |= {row + k: short(labels[cell], 14) for k, cell in enumerate(cells)}
            axes.plot([], [], "|", **style)
        elif len(groups) > 1 and len(cells) * stride * 2 * _MOST_NAMES > len(labels):
            ticks[row + (len(cells) - 1) / 2] = short(name, 14)
        row += len(cells)
    if ticks:
        axes.set_yticks(list(ticks), list(ticks.values()), fontsize=8)
    which = "cell" if stride == 1 else f"cell (one in {stride})"
    by = f", by {short(grouping.column or 'class')}" * (len(groups) > 1)
    axes.set(xlabel="time", ylabel=which + by, xlim=measures.window, ylim=(row - 0.5, -0.5))
    synchrony = measures.burst_synchrony
    axes.set_title(
        "spikes" + ("" if synchrony is None else f": burst synchrony {synchrony:.2g}"), fontsize=10
    )
    if len(groups) > 1:
        side_legend(axes)
