"""Pictures of the sigmoid mean field: time course, phase portrait, Hill curve and bifurcation diagram."""

from contextlib import suppress
from itertools import pairwise
from typing import cast

import numpy as np
from matplotlib.axes import Axes
from matplotlib.figure import Figure

from syncert.analysis.mean_field.criticality import first_lyapunov_coefficient
from syncert.claims.mean_field.hopf import Family, HopfPoint
from syncert.errors import Undecided
from syncert.integrators.mean_field import Flow
from syncert.models.mean_field import HillCurve, MeanFieldModel
from syncert.render.plots import COLOURS, legend, set_up
from syncert.render.plots.sweep import draw_intervals
from syncert.runtime.budget import Budget
from syncert.search.mean_field import Mark, equilibria_of, hopf_points, scan
from syncert.simulation.contract import Options
from syncert.simulation.mean_field import MeanFieldRun, observe
from syncert.workflows.sweep import Sweep

POPULATIONS = {"E": COLOURS["E"], "I": COLOURS["I1"]}


def draw(run: MeanFieldRun, figure: Figure) -> None:
    hill = run.model.hill
    set_up(figure, 12.5 if hill else 9.5, 4.2, run.model.source)
    panels = figure.subplots(1, 3 if hill else 2, width_ratios=[1.3, 1, 0.8][: 3 if hill else 2])
    draw_course(run, panels[0])
    draw_portrait(run, panels[1])
    if hill:
        draw_hill(hill, panels[2])


def draw_course(run: MeanFieldRun, axes: Axes) -> None:
    for label, colour in POPULATIONS.items():
        axes.plot(run.times, run[label][0], color=colour, label=label)
    if (peak := run.figures["biphasic_peak"]) and peak["time"] <= run.times[-1]:
        label = f"peak of {peak['E']:.5g} at t = {peak['time']:.4g}"
        axes.plot(peak["time"], peak["E"], "v", color="black", markersize=5, label=label)
    axes.set(xlabel="time", ylabel="mean synaptic drive", xlim=(0, run.times[-1]), title="time course")
    legend_below(axes)


def draw_portrait(run: MeanFieldRun, axes: Axes) -> None:
    """With the alpha kernel it is a projection, and the curves are where a drive could rest."""
    flow = Flow(run.model)
    reach = run.values[:20].reshape(-1, 2).max(axis=0)
    top = 1.04 * np.maximum(reach, flow.ceiling if flow.order == 1 else flow.ceiling / 100)
    drives = np.stack(np.meshgrid(*(np.linspace(-0.03 * end, end, 300) for end in top)), axis=-1)
    x, y, net = drives[..., 0], drives[..., 1], flow.firing(drives) - drives / flow.tau**flow.order
    for k, (label, colour) in enumerate(POPULATIONS.items()):
        if net[..., k].min() < 0 < net[..., k].max():
            axes.contour(x, y, net[..., k], [0], colors=colour, linewidths=1.4, linestyles="--")
            axes.plot([], [], "--", color=colour, label=f"{label} nullcline")
    for path in run.values[1:20]:
        axes.plot(*path.T, color="0.75", linewidth=0.6, zorder=1)
    axes.plot(*run.values[0].T, color="black", linewidth=1, marker="s", markersize=4, markevery=[0])
    with suppress(Undecided):
        for equilibrium in equilibria_of(run.model):
            fill = {True: "black", False: "white", None: "grey"}[equilibrium.stable]
            place = float(equilibrium.x), float(equilibrium.y)
            axes.plot(*place, "o", color="black", markerfacecolor=fill, label=equilibrium.type, zorder=4)
    axes.set(
        xlabel="excitatory drive E",
        ylabel="inhibitory drive I",
        title="phase portrait" + " (projected)" * (flow.order - 1),
    )
    legend_below(axes)


def draw_hill(hill: HillCurve, axes: Axes) -> None:
    concentrations = np.linspace(0, np.clip(hill.concentration(0.99), 2 * hill.c50, 5 * hill.c50), 300)
    axes.plot(concentrations, hill.probability(concentrations), color="black", label=f"n = {hill.n:g}")
    axes.plot(hill.c50, 0.5, "o", color="black", markersize=4, label=f"C₅₀ = {hill.c50:g}")
    axes.set(xlabel="concentration", ylabel="chance of no response", title="Hill curve (empirical)")
    legend_below(axes)


def draw_sweep(sweep: Sweep, figure: Figure) -> None:
    set_up(figure, 9, 6.5, sweep.model.source)
    diagram, bars = figure.subplots(2, sharex=True, height_ratios=[2.4, 1])
    draw_bifurcations(sweep, diagram)
    draw_intervals(sweep, bars)


def draw_bifurcations(sweep: Sweep, axes: Axes) -> None:
    """Proven equilibria and Hopf points, and the measured range of any cycle."""
    # An unfinished sweep has had its time, so only what it decided is drawn.
    values = [p.value for p in sweep.points if all(r.cause != "time-limit" for r in p.readings)]
    key, (lo, *_, hi) = sweep.axes[0].key, sweep.axes[0].values
    family = Family(key, lambda value: cast(MeanFieldModel, sweep.model_at(value)), lo, hi)
    marks = scan(family, values, Budget())
    for left, right in pairwise(marks):
        if len(left.equilibria) == len(right.equilibria):
            for one, other in zip(left.equilibria, right.equilibria, strict=True):
                style, label = ("-", "stable") if one.stable and other.stable else (":", "unstable")
                ends = (left.value, right.value), (float(one.x), float(other.x))
                axes.plot(*ends, style, color="black", label=f"{label} equilibrium (proven)")
    _draw_cycles(sweep, family, marks, axes)
    for point, _ in hopf_points(family, marks):
        _draw_hopf(family, point, axes)
    axes.set_ylabel("mean excitatory drive E")
    axes.grid(alpha=0.3)
    legend(axes)


def _draw_cycles(sweep: Sweep, family: Family, marks: list[Mark], axes: Axes) -> None:
    repelling = {m.value for m in marks if any(e.stable is False and e.constant > 0 for e in m.equilibria)}
    for point in sweep.points:
        seen = point.observed
        if not seen and point.value in repelling and sweep.finished:
            with suppress(Undecided):
                seen = observe(family.at(point.value), Options())
        if "period" in seen:
            ends = [point.value] * 2, [seen["E_min"], seen["E_max"]]
            axes.plot(*ends, ".", color=POPULATIONS["E"], label="range of the cycle (simulated)")


def _draw_hopf(family: Family, point: HopfPoint, axes: Axes) -> None:
    drives = np.array([float(point.equilibrium.x), float(point.equilibrium.y)])
    gentle = first_lyapunov_coefficient(Flow(family.at(point.lo)), drives) < 0
    label = f"Hopf point at {point.lo:.6g} (proven; looks {'super' if gentle else 'sub'}critical)"
    axes.plot(point.lo, drives[0], "D", color=POPULATIONS["I"], markersize=5, label=label, zorder=4)


def legend_below(axes: Axes) -> None:
    legend(axes, loc="upper center", bbox_to_anchor=(0.5, -0.16), ncols=3)
