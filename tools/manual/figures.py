"""Draw the manual's pictures. Run `make figures`."""

from pathlib import Path

import numpy as np
from matplotlib.axes import Axes
from matplotlib.figure import Figure
from matplotlib.patches import Circle, FancyArrowPatch

import syncert
from syncert.render.plots import COLOURS

DOCS = Path(__file__).parents[2] / "docs"
_CELLS = {"a": (0.0, 1.0), "b": (1.0, 1.0), "c": (1.0, 0.0), "d": (0.0, 0.0)}
_EDGES = {"ab": 0.5, "ba": 0.4, "bc": 0.6, "ad": 0.3, "dc": -0.5, "cb": -1.4, "da": -0.2}
_INPUT = {"a": 1.0, "b": 0.2, "c": 1.0, "d": 0.3}
_CLASSES = {"a": "E", "b": "E", "c": "I1", "d": "I2"}
_SYMBOLS = {"E": "E", "I1": "I₁", "I2": "I₂"}


def primer() -> Figure:
    weights = [[_EDGES.get(pre + post, 0) for pre in _CELLS] for post in _CELLS]
    network = syncert.Network.from_matrix(weights, list(_CELLS))
    model = syncert.RateModel(network, input=list(_INPUT.values()))
    figure = Figure(figsize=(9, 3.2), layout="constrained")
    wiring, runs = figure.subplots(1, 2, width_ratios=(1, 2))
    _circuit(wiring)
    _runs(runs, model)
    return figure


def _circuit(axes: Axes) -> None:
    discs = {name: Circle(place, 0.16, color=COLOURS[_CLASSES[name]]) for name, place in _CELLS.items()}
    for name, disc in discs.items():
        axes.add_patch(disc)
        axes.text(*disc.center, _SYMBOLS[_CLASSES[name]], color="white", size=15, ha="center", va="center")
    for (pre, post), weight in _EDGES.items():
        arrow = FancyArrowPatch(
            _CELLS[pre],
            _CELLS[post],
            patchA=discs[pre],
            patchB=discs[post],
            arrowstyle="-|>" if weight > 0 else "|-|,widthA=0,widthB=0.35",
            connectionstyle=f"arc3,rad={0.2 * (post + pre in _EDGES)}",
            color=COLOURS[_CLASSES[pre]],
            mutation_scale=15,
            shrinkB=5,
            linewidth=1.6,
        )
        axes.add_patch(arrow)
    axes.text(0.5, -0.33, "→ excites      ⊣ inhibits", ha="center")
    axes.set(xlim=(-0.3, 1.3), ylim=(-0.4, 1.25), aspect="equal", title="A circuit")
    axes.set_axis_off()


def _runs(axes: Axes, model: syncert.RateModel) -> None:
    intervals = syncert.verify(model, "envelope")["envelope"].intervals
    end = 8
    for start in np.random.default_rng(0).uniform(0, 2, (12, len(_CELLS))):
        run = syncert.simulate(model.with_values({"initial": start.tolist()}), duration=end)
        for name, cell_class in _CLASSES.items():
            axes.plot(run.times, run[name], color=COLOURS[cell_class], linewidth=0.8, alpha=0.55)
    for name, (lo, hi) in intervals.items():
        colour, symbol = COLOURS[_CLASSES[name]], _SYMBOLS[_CLASSES[name]]
        axes.plot([end + 0.15] * 2, [lo, hi], color=colour, linewidth=3, marker="_", ms=9, clip_on=False)
        label = f"{symbol}, proven silent" if hi == 0 else symbol
        axes.text(end + 0.4, (lo + hi) / 2, label, color=colour, va="center")
    axes.set(xlim=(0, end), xlabel="time", ylabel="synaptic drive S")
    axes.set_title("Twelve runs, and where every run is proven to end")
    axes.spines[["top", "right"]].set_visible(False)


def dose() -> Figure:
    worm = syncert.load_model("example:celegans", {"input": {"E": 0.1, "I": 1}})
    doses = np.geomspace(1, 50, 25).tolist()
    figure = Figure(figsize=(6.4, 3.3), layout="constrained")
    axes = figure.subplots()
    for error, colour in ((0, "0.15"), (0.2, COLOURS["I1"]), (0.5, COLOURS["E"])):
        models = (worm.with_values({"dose": dose, "uncertainty.weights": error}) for dose in doses)
        counts = [len(syncert.verify(model, "envelope")["envelope"].silent) for model in models]
        label = f"each weight within ±{error:.0%}" if error else "exact weights"
        axes.plot(doses, counts, marker="o", markersize=3, color=colour, label=label)
    ticks = [1, 2, 5, 10, 20, 50]
    axes.set(xscale="log", ylim=(0, None), ylabel="cells proven silent, of 279")
    axes.set_xlabel("dose: the factor by which inhibition is prolonged")
    axes.set_xticks(ticks, map(str, ticks))
    axes.legend(frameon=False, loc="upper left")
    axes.spines[["top", "right"]].set_visible(False)
    return figure


if __name__ == "__main__":
    for draw in (primer, dose):
        draw().savefig(DOCS / f"{draw.__name__}.png", dpi=150, metadata={"Software": None})
