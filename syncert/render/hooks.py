"""What results ask of `render` through `syncert.lazy`. Each module is imported on first use."""

from __future__ import annotations

import os
from importlib import import_module
from typing import TYPE_CHECKING, Any

if TYPE_CHECKING:
    from syncert.render import batch, batch_record, batch_table, html, sweep, sweep_files, sweep_notes
    from syncert.simulation.contract import Trajectory
    from syncert.workflows.result import Result
    from syncert.workflows.sweep import Sweep

    __all__ = ["batch", "batch_record", "batch_table", "html", "sweep", "sweep_files", "sweep_notes"]
else:

    def __getattr__(name: str) -> object:
        if name.startswith("_"):
            raise AttributeError(name)
        return import_module(f"syncert.render.{name}")


def result_table(result: Result) -> str:
    from syncert.render.notebook import result_table

    return result_table(result)


def plot_sweep(swept: Sweep, path: str | os.PathLike[str] | None) -> Any:
    from syncert.render.plots.sweep import plot_sweep

    return plot_sweep(swept, path)


def plot_trajectory(trajectory: Trajectory, path: str | os.PathLike[str] | None) -> Any:
    from syncert.render.plots import plot_trajectory

    return plot_trajectory(trajectory, path)
