"""Pictures. `kinds` says which module draws each kind of model."""

import os
import warnings
from collections.abc import Callable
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
SUFFIXES = (".png", ".svg", ".pdf")


def literal(text: str) -> str:
    """A user's text for a label, with no dollar sign left to start a formula."""
    return printable(text).replace("$", r"\$")


def set_up(figure: "Figure", width: float, height: float, title: str | None) -> None:
    """Size the figure in inches, and give it the title if there is one."""
    figure.set_size_inches(width, height)
    if title:
        figure.suptitle(literal(title))


def legend(axes: "Axes", **place: Any) -> None:
    """A small legend without a frame, with each label once. Nothing if no artist has a label."""
    handles, labels = axes.get_legend_handles_labels()
    if entries := dict(zip(labels, handles, strict=True)):
        axes.legend(entries.values(), entries, fontsize=8, frameon=False, **place)


def check_plot_name(path: str | os.PathLike[str] | None) -> None:
    if path is not None and Path(path).suffix.lower() not in SUFFIXES:
        raise InputError(f"cannot write a plot to {path}; end its name in {', '.join(SUFFIXES)}")


def picture(draw: Callable[["Figure"], None], path: str | os.PathLike[str] | None = None) -> "Figure":
    """A figure that `draw` has filled. It bypasses pyplot, which keeps global state and may open a window."""
    from matplotlib.figure import Figure

    check_plot_name(path)
    figure = Figure(figsize=(8, 5), dpi=110, layout="constrained")
    draw(figure)
    if path is not None:
        with replacing(path) as scratch:
            save_figure(figure, scratch)
    return figure


def save_figure(figure: "Figure", target: Path | BinaryIO, **options: Any) -> None:
    with warnings.catch_warnings():
        warnings.filterwarnings("ignore", "Glyph .* missing from font")
        try:
            figure.savefig(target, **options)
        except OverflowError:  # matplotlib places ticks past the end of an axis, even past the largest float
            figure.clear()
            figure.text(0.5, 0.5, "These numbers are too large to draw.", ha="center")
            figure.savefig(target, **options)
