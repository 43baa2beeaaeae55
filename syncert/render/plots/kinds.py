"""How each kind of model is drawn, imported on first use."""

import os
from collections.abc import Callable
from typing import TYPE_CHECKING, Any, NamedTuple

from syncert.analysis.rhythm.measures import Measures
from syncert.kinds import Kind
from syncert.render.plots import picture
from syncert.render.plots.sweep import draw_generic
from syncert.simulation.contract import Trajectory
from syncert.workflows.sweep import Sweep

if TYPE_CHECKING:
    from matplotlib.figure import Figure


class Plotter(NamedTuple):
    run: Callable[[Any, "Figure"], None]
    sweep: Callable[[Sweep, "Figure"], None] = draw_generic
    """For a sweep of one parameter."""


def plotter(kind: Kind) -> Plotter:
    match kind:
        case "rate":
            from syncert.render.plots import rate

            return Plotter(rate.draw)
        case "hindmarsh-rose":
            from syncert.render.plots import hindmarsh_rose

            return Plotter(hindmarsh_rose.draw, hindmarsh_rose.draw_sweep)
        case "mean-field":
            from syncert.render.plots import mean_field

            return Plotter(mean_field.draw, mean_field.draw_sweep)
        case "stochastic-mean-field":
            from syncert.render.plots import stochastic_mean_field

            return Plotter(stochastic_mean_field.draw, stochastic_mean_field.draw_sweep)
        case "propofol-field":
            from syncert.render.plots import propofol_field

            return Plotter(propofol_field.draw, propofol_field.draw_sweep)
        case "burst-suppression":
            from syncert.render.plots import burst_suppression

            return Plotter(burst_suppression.draw, burst_suppression.draw_sweep)


def plot_trajectory(trajectory: Trajectory, path: str | os.PathLike[str] | None = None) -> "Figure":
    return picture(lambda figure: plotter(trajectory.model.kind).run(trajectory, figure), path)


def plot_measures(measures: Measures, path: str | os.PathLike[str] | None = None) -> "Figure":
    from syncert.render.plots import rhythm

    return picture(lambda figure: rhythm.draw_alone(measures, figure), path)


def plot_sweep(sweep: Sweep, path: str | os.PathLike[str] | None = None) -> "Figure":
    draw = plotter(sweep.model.kind).sweep if len(sweep.axes) == 1 else draw_generic
    return picture(lambda figure: draw(sweep, figure), path)
