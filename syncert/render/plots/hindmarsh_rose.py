"""Pictures of Hindmarsh–Rose networks: runs, and the bounds beside the measured threshold."""

from functools import partial

import numpy as np
from matplotlib.axes import Axes
from matplotlib.figure import Figure

from syncert.analysis.rhythm.groups import Grouping
from syncert.render.plots import VARIABLES, legend, literal, rhythm, set_up, sweep_measures
from syncert.render.plots.clusters import HEIGHT, draw_clusters
from syncert.render.plots.sweep import draw_intervals, label_axis
from syncert.simulation.hindmarsh_rose.trajectory import HindmarshRoseTrajectory, Trial
from syncert.types import Floats
from syncert.workflows.sweep import Point, Sweep

STYLES = {
    "measured": {"color": "#000000", "linestyle": "-"},
    "hr-local": {"color": "#0072b2", "linestyle": "--"},
    "hr-global": {"color": "#009e73", "linestyle": "-."},
    "jhou-5": {"color": "#e69f00", "linestyle": "--"},
    "jhou-4": {"color": "#d55e00", "linestyle": ":"},
}
_MOST_STARTS, _MOST_CELLS = 3, 6
_FLOOR = 1e-16
_RESOLVED = 0.5


def draw(trajectory: HindmarshRoseTrajectory, figure: Figure) -> None:
    """For each start: how the cells begin, how the first ends, and how far apart they are throughout."""
    trials = trajectory.trials[:_MOST_STARTS]
    clusters = trajectory.clusters
    found, spikes = trajectory.measures, trajectory.spikes
    measures = found if found and (found.ending.keeps_moving or found.groups) else None
    raster = spikes if measures and spikes and measures.cells > 1 and any(map(len, spikes.times)) else None
    heights = [2.7 * len(trials), *(rhythm.HEIGHT for part in (raster, measures) if part)]
    heights += [HEIGHT] * bool(clusters)
    set_up(figure, 11, 0.5 + sum(heights), trajectory.model.source or "Hindmarsh–Rose network")
    top, *below = figure.subfigures(len(heights), squeeze=False, height_ratios=heights)[:, 0]
    rows = top.subplots(len(trials), 3, squeeze=False)
    for trial, (early, late, apart) in zip(trials, rows, strict=True):
        _draw_beginning(trial, trajectory.labels, early)
        _draw_end(trial, late)
        apart.semilogy(trial.run.times, np.maximum(trial.run.spread, _FLOOR), color="black", linewidth=0.6)
        apart.set_ylabel("largest deviation of\nx, y or z from its mean")
        # At least two decades, so that a steady spread looks steady.
        apart.update_datalim([(0, max(trial.run.spread.max() / 100, _FLOOR))])
        words = {True: "synchronized", False: "not synchronized", None: "too short to tell"}
        words[False] += " as a whole" * bool(clusters)
        apart.set_title(words[trial.synchronized], fontsize=10)
    for envelope, apart in zip(trajectory.envelopes, figure.axes[2::3], strict=False):
        shown = np.where(envelope > _FLOOR, envelope, np.nan)
        apart.semilogy(trajectory.times, shown, label="certified bound", **STYLES["hr-global"])
        apart.legend(fontsize=8, loc="upper right")
    for axes in figure.axes:
        axes.set(xlabel="time", xmargin=0)
    network = trajectory.model.network
    if raster and measures:
        grouping = Grouping.of(network, measures.group_by)
        rhythm.draw_raster(raster, grouping, network.labels, measures, below[0].add_subplot())
    if measures:
        part = below[bool(raster)]
        rhythm.draw(measures, part, part.add_gridspec()[0])
    if clusters:
        place = below[-1].add_gridspec()[0]
        draw_clusters(clusters, network.labels, "x", below[-1], place, clusters.times[-1] / 20)


def _draw_beginning(trial: Trial, labels: tuple[str, ...], axes: Axes) -> None:
    run = trial.run
    shown = slice(max(len(run.times) // 10, 50))
    # Lines through samples too far apart to resolve a spike would show spikes of false heights.
    style = "-" if run.times[1] <= _RESOLVED else "."
    x = run.states[shown, 0, :_MOST_CELLS]
    lines = axes.plot(run.times[shown], x, style, linewidth=0.7, markersize=2)
    axes.legend(lines, map(literal, labels[:_MOST_CELLS]), fontsize=7, ncols=3, loc="lower right")
    axes.set_ylabel(VARIABLES["x"])
    axes.set_title("the beginning", fontsize=10)


def _draw_end(trial: Trial, axes: Axes) -> None:
    run, state = trial.run, trial.state
    x = run.trace[-max(len(run.trace) // 3, 50) :]
    axes.plot(run.times[-1] - run.interval * np.arange(len(x))[::-1], x, color="black", linewidth=0.7)
    if np.ptp(x) < 1e-3:
        axes.set_ylim(x[-1] - 0.01, x[-1] + 0.01)
    axes.set_ylabel("x of the first cell")
    period = "" if state.period is None else f", period {state.period:.5g}"
    axes.set_title(f"the end: {state.activity.replace('-', ' ')}{period}", fontsize=10)


def draw_sweep(sweep: Sweep, figure: Figure) -> None:
    """The thesis's bounds, ours and the measured threshold on one plot, above the claims' intervals."""
    thresholds = _thresholds(sweep)
    exponents = sweep.grid(lambda point: point.observed.get("transverse_exponent"))
    along_sigma, measured = sweep.axes[0].key == "sigma", bool(np.isfinite(exponents).any())
    heights = [2.4] * bool(thresholds and not along_sigma) + [2.4] * measured
    of_runs, first = sweep_measures.panels(sweep), len(heights)
    heights += [*of_runs.values(), 1.8]
    set_up(figure, 9, 0.9 + sum(heights), sweep.model.source or "Hindmarsh–Rose network")
    panels = figure.subplots(len(heights), sharex=True, squeeze=False, height_ratios=heights)[:, 0]
    draw_intervals(sweep, panels[-1])
    for draw_panel, axes in zip(of_runs, panels[first:], strict=False):
        draw_panel(sweep, axes)
    if measured:
        panels[first - 1].plot(sweep.axes[0].values, exponents, ".-", color="#7f7f7f", markersize=4)
        panels[first - 1].axhline(0, color="black", linewidth=0.5)
        panels[first - 1].set_ylabel("transverse exponent\n(measured)")
    if thresholds and first:
        (_mark_thresholds if along_sigma else _draw_thresholds)(sweep, thresholds, panels[0])
        legend(panels[0], loc="upper left", bbox_to_anchor=(1, 1))
    label_axis(sweep, panels[-1])


def _thresholds(sweep: Sweep) -> dict[str, Floats]:
    """The least σ at each point, by each claim and by measurement."""

    def least_sigma(name: str, point: Point) -> float | None:
        if name == "measured":
            return point.observed.get("measured_sigma")
        return point[name].details.get("least_sigma")

    names = [name for name in STYLES if name in ("measured", *sweep.claims)]
    found = {name: sweep.grid(partial(least_sigma, name)) for name in names}
    return {name: sigmas for name, sigmas in found.items() if np.isfinite(sigmas).any()}


def _mark_thresholds(sweep: Sweep, thresholds: dict[str, Floats], axes: Axes) -> None:
    sigmas = {name: float(np.nanmax(values)) for name, values in thresholds.items()}
    # Where no one mode decides, the sweep's own bisection has found the threshold.
    last = [i.lo for i in sweep.measured if i.property == "local-sync" and i.hi.beyond is None]
    if "measured" not in sigmas and last and last[0].beyond is not None:
        sigmas = {"measured": last[0].value} | sigmas
    values = sweep.axes[0].values
    for name, sigma in sigmas.items():
        beyond = "" if values[0] <= sigma <= values[-1] else " (off the plot)"
        axes.axvline(sigma, label=f"{name}: σ = {sigma:.4g}{beyond}", **STYLES[name])  # type: ignore[arg-type]


def _draw_thresholds(sweep: Sweep, thresholds: dict[str, Floats], axes: Axes) -> None:
    # With chemical synapses jhou-4 needs millions, which would flatten the other curves.
    others = [np.nanmax(sigmas) for name, sigmas in thresholds.items() if name != "jhou-4"]
    ceiling = 3 * max(others, default=0) or np.inf
    for name, sigmas in thresholds.items():
        shown, most = np.where((sigmas > 0) & (sigmas <= ceiling), sigmas, np.nan), np.nanmax(sigmas)
        label = name if most <= ceiling else f"{name} (off the plot, up to {most:.2g})"
        axes.plot(sweep.axes[0].values, shown, label=label, **STYLES[name])  # type: ignore[arg-type]
    if (own := sweep.model.settings()["sigma"]) > 0:
        axes.axhline(own, color="#7f7f7f", linewidth=0.6, label="this model")
    if any((sigmas > 0).any() for sigmas in thresholds.values()):
        axes.set_yscale("log")
    axes.set_ylabel("least σ")
    axes.grid(alpha=0.3)
