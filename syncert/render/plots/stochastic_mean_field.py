"""Pictures of the rectified mean fields: an ensemble, and growth rates along a sweep."""

from typing import cast

import numpy as np
from matplotlib.axes import Axes
from matplotlib.figure import Figure

from syncert.models.stochastic_mean_field import StochasticMeanFieldModel
from syncert.render.plots import legend, set_up
from syncert.render.plots.mean_field import POPULATIONS, legend_below
from syncert.render.plots.sweep import draw_generic, draw_intervals
from syncert.simulation.contract import Options
from syncert.simulation.stochastic_mean_field import EnsembleRun, observe
from syncert.simulation.stochastic_mean_field.run import closed_form
from syncert.types import Json
from syncert.workflows.sweep import Sweep

_SHOWN = 12
"""How many paths are drawn one by one."""


def draw(run: EnsembleRun, figure: Figure) -> None:
    model = run.model
    spread = model.equation == "rectified" and len(run.values) > 1 and bool(model.nu)
    noise = "" if model.equation == "discontinuous" else f", ν = {float(model.nu):g}"
    title = f"{model.source or model.kind}: the {model.equation} equation{noise}"
    set_up(figure, 12.5 if spread else 9.5, 4.2, title)
    panels = figure.subplots(1, 2 + spread, width_ratios=[1.3, 1, 0.8][: 2 + spread])
    draw_course(run, panels[0])
    _draw_plane(run, panels[1])
    if spread:
        _draw_ends(run, panels[2])


def draw_course(run: EnsembleRun, axes: Axes) -> None:
    switched = run.model.equation == "discontinuous"
    for label, colour in POPULATIONS.items():
        if switched or len(run.values) == 1:
            axes.plot(run.times, run[label][0], color=colour, label=label)
            continue
        lo, median, hi = np.quantile(run[label], [0.05, 0.5, 0.95], axis=0)
        axes.fill_between(run.times, lo, hi, color=colour, alpha=0.25, linewidth=0)
        axes.plot(run.times, median, color=colour, label=f"{label}: median, and 5% to 95%")
    if switched:
        exact = closed_form(run.values[0, 0], run.times)
        axes.plot(run.times, exact, ":", color="black", label=["closed form"] * 2)
    start = float(np.abs(run.values[0, 0]).max())
    if 0 < 1e3 * start < np.median(np.abs(run.values[:, -1])):
        axes.set_yscale("symlog", linthresh=start)
    axes.set(xlabel="time", ylabel="mean synaptic drive", xlim=(0, run.times[-1]), title="time course")
    legend_below(axes)


def _draw_plane(run: EnsembleRun, axes: Axes) -> None:
    model, shown = run.model, run.values[:_SHOWN]
    for path in shown[1:]:
        axes.plot(*path.T, color="0.75", linewidth=0.6)
    axes.plot(*shown[0].T, color="black", linewidth=1)
    axes.plot(*shown[:, 0].T, "s", color="black", markersize=4, label="start")
    axes.plot(*shown[:, -1].T, "o", color=POPULATIONS["E"], markersize=4, label="end", zorder=4)
    line: Json = {"color": POPULATIONS["I"], "linestyle": "--", "linewidth": 1, "label": "equilibria"}
    if model.equation == "discontinuous":
        axes.axline((0, 0), slope=1, **line)
        axes.axline((0, 0), slope=2, color="0.5", linestyle=":", linewidth=1, label="I = 2E")
    elif not model.determinant:
        axes.axline((0, 0), slope=float(-model.drift[1][0] / model.drift[1][1]), **line)
    axes.set(xlabel="excitatory drive E", ylabel="inhibitory drive I", title="phase plane")
    legend_below(axes)


def _draw_ends(run: EnsembleRun, axes: Axes) -> None:
    logarithmic, ends = "log_E" in run.figures, run["E"][:, -1]
    values = np.log(ends) if logarithmic else ends
    # Ends that agree to within rounding would leave no room for the bins.
    margin = 1e-6 * float(np.abs(values).max()) or 1.0
    axes.hist(values, 30, range=(values.min() - margin, values.max() + margin), color=POPULATIONS["E"])
    axes.set(
        xlabel="ln E" if logarithmic else "excitatory drive E",
        ylabel="paths",
        title=f"at t = {run.times[-1]:.4g}",
    )
    axes.locator_params(axis="x", nbins=4)


def draw_sweep(sweep: Sweep, figure: Figure) -> None:
    models = [cast(StochasticMeanFieldModel, sweep.model_at(value)) for value in sweep.axes[0].values]
    if models[0].equation != "linear":
        draw_generic(sweep, figure)
        return
    set_up(figure, 9, 5.5, sweep.model.source)
    axes, bars = figure.subplots(2, sharex=True, height_ratios=[1.8, 1])
    rates = [observe(model, Options()) for model in models]
    curves = ("path_rate", "almost every path", "-"), ("mean_square_rate", "root mean square", "--")
    for key, label, style in curves:
        axes.plot(sweep.axes[0].values, [rate[key] for rate in rates], style, color="black", label=label)
    axes.axhline(0, color="0.5", linewidth=0.8)
    axes.set_ylabel("growth rate (converges below 0)")
    axes.grid(alpha=0.3)
    legend(axes)
    draw_intervals(sweep, bars)
