"""The phase diagram of a rate model: its phases, and the branches of its equilibria."""

from collections.abc import Mapping
from itertools import pairwise
from typing import TYPE_CHECKING

from syncert.render import sweep_phases
from syncert.types import Json
from syncert.workflows.sweep import Change, Phase, Sweep
from syncert.workflows.sweep.branches import Event

if TYPE_CHECKING:
    from matplotlib.axes import Axes

COLOURS = {
    Phase.SETTLES: "#009e73",
    Phase.MULTISTABLE: "#cc79a7",
    Phase.LOCALLY_STABLE: "#56b4e9",
    Phase.UNSTABLE: "#e69f00",
    Phase.REFUTED: "#d55e00",
    Phase.UNDECIDED: "#e0e0e0",
}
_LABELS = {
    Phase.SETTLES: "settles from every start",
    Phase.LOCALLY_STABLE: "locally stable",
    Phase.UNSTABLE: "unstable; none proven stable",
    Phase.REFUTED: "settling is refuted",
}
_LINES: Mapping[bool | None, Json] = {
    True: {"color": "black", "linestyle": "-", "label": "stable"},
    False: {"color": "#d55e00", "linestyle": "--", "label": "unstable"},
    None: {"color": "#7f7f7f", "linestyle": ":", "label": "stability unknown"},
}
_MARKERS = {Event.STABILITY: ("o", "change of stability"), Event.FOLD: ("s", "fold (evidence)")}


def draw_phases(sweep: Sweep, axes: "Axes", bands: Mapping[float | None, tuple[float, float]]) -> None:
    """Each span in the colour of its phase, within the band of its row."""
    for phase in sweep_phases.present(sweep):
        style: Json = {"color": COLOURS[phase], "linewidth": 0.5, "label": _LABELS.get(phase, str(phase))}
        for span in (span for span in sweep.phases if span.name is phase):
            axes.fill_between((span.lo.value, span.hi.value), *bands[span.at], **style)


def draw_changes(sweep: Sweep, axes: "Axes") -> None:
    """On a map of two parameters."""
    for change in sweep.changes:
        if change.event in _MARKERS and change.at is not None:
            _mark(axes, change, change.at, size=3.5)


def draw_branches(sweep: Sweep, axes: "Axes") -> None:
    """The mean of each proven equilibrium. The dots are proven, and the lines between them are evidence."""
    for branch in sweep.branches:
        levels = [float(one.state.mean()) for one in branch.equilibria]
        verdicts = [one.stable for one in branch.equilibria]
        cuts = [0, *(k for k in range(1, len(verdicts)) if verdicts[k] != verdicts[k - 1]), len(verdicts)]
        for start, stop in pairwise(cuts):
            style = _LINES[verdicts[start]]
            axes.plot(branch.values[start:stop], levels[start:stop], marker=".", markersize=3, **style)
    for change in sweep.changes:
        one = change.lo.branch or change.hi.branch
        if change.event in _MARKERS and one:
            place = change.lo.value, float(one.state.mean())
            _mark(axes, change, place[1], size=6)
            if change.frequency:
                label = f"f ≈ {change.frequency:.4g}"
                ground = {"facecolor": "white", "edgecolor": "none", "alpha": 0.85, "pad": 1}
                axes.annotate(
                    label, place, (0, 8), textcoords="offset points", ha="center", fontsize=8, bbox=ground
                )
    if any(change.frequency for change in sweep.changes):
        axes.plot([], [], " ", label="f: frequency (evidence)")
    axes.margins(y=0.12)
    axes.set_ylabel("mean S at equilibrium")


def _mark(axes: "Axes", change: Change, height: float, size: float) -> None:
    shape, label = _MARKERS[change.event]
    axes.plot(change.lo.value, height, shape, color="black", mfc="white", ms=size, label=label, zorder=4)
