"""Pictures. `kinds` says which module draws each kind of model."""

import os
import re
import warnings
from collections.abc import Callable, Sequence
from itertools import cycle
from pathlib import Path
from typing import TYPE_CHECKING, Any, BinaryIO

from syncert.errors import InputError
from syncert.escaping import printable
from syncert.runtime.files import replacing

if TYPE_CHECKING:
    from matplotlib.axes import Axes
    from matplotlib.figure import Figure

COLOURS = {"E": "#d55e00", "I1": "#0072b2", "I2": "#009e73", "mixed": "#7f7f7f"}
"""Of the classes of cells; distinct to colour-blind eyes too."""
CLASS_SYMBOLS = {"E": "E", "I1": "I₁", "I2": "I₂", "mixed": "mixed"}
VARIABLES = {"S": "synaptic drive S", "x": "membrane potential x"}
_PALETTE = ("#0072b2", "#d55e00", "#009e73", "#cc79a7", "#e69f00", "#56b4e9", "#882255", "#999933")
# With no date in it, the same figure is the same file. In a vector file `dpi` is that of the heat maps alone.
_BY_SUFFIX: dict[str, dict[str, Any]] = {
    ".png": {"dpi": 150},
    ".svg": {"dpi": 300, "metadata": {"Date": None}},
    ".pdf": {"dpi": 300, "metadata": {"CreationDate": None}},
}
SUFFIXES = tuple(_BY_SUFFIX)
_SETTINGS: dict[Any, Any] = {
    # Text stays text, which an editor can change. Journals refuse the default Type 3 fonts.
    "svg.fonttype": "none",
    "pdf.fonttype": 42,
    "svg.hashsalt": "syncert",
    # `literal` relies on these, whatever the user's own settings are.
    "text.usetex": False,
    "text.parse_math": True,
}


def literal(text: str) -> str:
    """A user's text for a label, with no dollar sign left to start a formula."""
    return printable(text).replace("$", r"\$")


def short(text: str, most: int = 24) -> str:
    """A user's text for a label that has little room."""
    return literal(text if len(text) <= most else text[: most - 1] + "…")


def set_up(figure: "Figure", width: float, height: float, title: str | None) -> None:
    """Size the figure in inches, and give it the title if there is one."""
    figure.set_size_inches(width, height)
    if title:
        figure.suptitle(literal(title))


def legend(axes: "Axes", **place: Any) -> None:
    """A small legend without a frame, with each label once. Nothing if no artist has a label."""
    handles, labels = axes.get_legend_handles_labels()
    if entries := dict(zip(labels, handles, strict=True)):
        axes.legend(entries.values(), entries, fontsize=8, title_fontsize=8, frameon=False, **place)


def side_legend(axes: "Axes", **place: Any) -> None:
    """To the right of the axes, where it hides no data."""
    legend(axes, **{"loc": "upper left", "bbox_to_anchor": (1, 1), **place})


def group_styles(names: Sequence[str]) -> dict[str, dict[str, Any]]:
    """A colour and a label for each group. Classes keep their usual colours."""
    usual = COLOURS | {"I": COLOURS["I1"]}
    colours = usual if set(names) <= set(usual) else dict(zip(names, cycle(_PALETTE), strict=False))
    # matplotlib leaves a label that starts with an underscore out of the legend.
    return {name: {"color": colours[name], "label": re.sub("^_", " _", short(name))} for name in names}


def check_plot_name(path: str | os.PathLike[str] | None) -> None:
    if path is not None and Path(path).suffix.lower() not in SUFFIXES:
        raise InputError(f"cannot write a plot to {path}; end its name in {', '.join(SUFFIXES)}")


def picture(draw: Callable[["Figure"], None], path: str | os.PathLike[str] | None = None) -> "Figure":
    """A figure that `draw` has filled. It bypasses pyplot, which keeps global state and may open a window."""
    from matplotlib import rc_context
    from matplotlib.figure import Figure

    check_plot_name(path)
    with rc_context(_SETTINGS):
        figure = Figure(figsize=(8, 5), dpi=110, layout="constrained")
        draw(figure)
    if path is not None:
        with replacing(path) as scratch:
            save_figure(figure, scratch, **_BY_SUFFIX[Path(path).suffix.lower()])
    return figure


def save_figure(figure: "Figure", target: Path | BinaryIO, **options: Any) -> None:
    from matplotlib import rc_context

    with rc_context(_SETTINGS), warnings.catch_warnings():
        warnings.filterwarnings("ignore", "Glyph .* missing from font")
        try:
            figure.savefig(target, **options)
        except OverflowError:  # matplotlib places ticks past the end of an axis, even past the largest float
            figure.clear()
            figure.text(0.5, 0.5, "These numbers are too large to draw.", ha="center")
            figure.savefig(target, **options)
