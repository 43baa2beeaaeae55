"""Pictures of bursting columns: a run, and the proven bound beside what runs show along a sweep."""

import numpy as np
from matplotlib.axes import Axes
from matplotlib.figure import Figure

from syncert.analysis.burst_suppression import PHI, E, M
from syncert.render.plots import legend, literal, set_up
from syncert.render.plots.sweep import draw_generic, draw_intervals
from syncert.simulation.burst_suppression import BurstRun
from syncert.types import Floats
from syncert.workflows.sweep import Sweep

_COLOURS = ("#0072b2", "#d55e00", "#009e73", "#cc79a7", "#e69f00", "#56b4e9")
_SHOWN = 1000.0
"""The last stretch of a run that is drawn."""
_ROUNDING = 1e-16


def draw(run: BurstRun, figure: Figure) -> None:
    model = run.model
    set_up(figure, 9, 7.5, model.source or "Burst suppression")
    panels = figure.subplots(3 + (model.columns > 1))
    shown = run.times >= run.times[-1] - _SHOWN
    values, names = run.states[0, shown], {E: "activity e", PHI: "gate φ", M: "substrate M"}
    for axes, (variable, name) in zip(panels, names.items(), strict=False):
        for j, (label, colour) in enumerate(zip(model.labels, _COLOURS, strict=False)):
            # Thinner on top, so that columns in step do not hide each other.
            width, text = 1.8 if j == 0 else 0.7, literal(f"column {label}")
            axes.plot(run.times[shown], values[:, j, variable], color=colour, linewidth=width, label=text)
        axes.set(ylabel=name, xmargin=0)
    more = f"{len(_COLOURS)} of {model.columns}" if model.columns > len(_COLOURS) else None
    legend(panels[0], title=more, loc="upper left", bbox_to_anchor=(1, 1))
    if model.columns > 1:
        gaps = np.maximum(np.ptp(run.states[..., PHI], axis=2), _ROUNDING)
        panels[-1].semilogy(run.times, gaps.T, color="black", linewidth=0.6)
        panels[-1].set(ylabel="widest gap of gates\n(whole run, each start)", xmargin=0)
    panels[-1].set_xlabel("time")


def draw_sweep(sweep: Sweep, figure: Figure) -> None:
    def observed(name: str) -> Floats:
        return sweep.grid(lambda point: point.observed.get(name))

    bound = np.full(len(sweep.points), np.nan)
    if "burst-gates" in sweep.claims:
        bound = sweep.grid(lambda point: point["burst-gates"].details.get("gate_bound"))
    gaps = {"proven bound": bound, "run": np.maximum(observed("gate_gap"), _ROUNDING)}
    durations = {"burst": observed("burst"), "suppression": observed("suppression")}
    panels = {"difference of the gates": gaps, "duration in the first column": durations}
    panels = {name: curves for name, curves in panels.items() if np.isfinite(list(curves.values())).any()}
    if not panels:
        draw_generic(sweep, figure)
        return
    set_up(figure, 9, 2.2 + 2.4 * len(panels), sweep.model.source)
    *column, proven = figure.subplots(len(panels) + 1, sharex=True, height_ratios=[*[2] * len(panels), 1])
    for axes, (name, curves) in zip(column, panels.items(), strict=True):
        _draw_curves(sweep, curves, axes)
        axes.set(ylabel=name, yscale="log" if "run" in curves else "linear")
    draw_intervals(sweep, proven)


def _draw_curves(sweep: Sweep, curves: dict[str, Floats], axes: Axes) -> None:
    for (label, values), colour in zip(curves.items(), _COLOURS, strict=False):
        if np.isfinite(values).any():
            axes.plot(sweep.axes[0].values, values, ".-", color=colour, label=label)
    axes.grid(alpha=0.3)
    legend(axes)
