"""What results ask of `render` through `syncert.lazy`. Each function imports only what it needs."""

from __future__ import annotations

import os
from pathlib import Path
from typing import TYPE_CHECKING, Any

if TYPE_CHECKING:
    from syncert.simulation.contract import Trajectory
    from syncert.workflows.batch import Batch
    from syncert.workflows.result import Result
    from syncert.workflows.sweep import Sweep


def result_table(result: Result) -> str:
    from syncert.render.notebook import result_table

    return result_table(result)


def batch_table(batch: Batch) -> str:
    from syncert.render.html import batch_table

    return batch_table(batch)


def batch_summary(batch: Batch) -> str:
    from syncert.render.batch import summary

    return summary(batch)


def write_batch_table(batch: Batch, path: Path) -> None:
    from syncert.render.batch_table import write_table

    write_table(batch, path)


def record_words(result: Result) -> tuple[str, list[str]]:
    from syncert.render.batch_record import problems, summary

    return summary(result), problems(result)


def sweep_notes(
    sweep: Sweep, landmarks: list[str], lost_tasks: int, seconds: float | None
) -> tuple[str, ...]:
    from syncert.render.sweep_notes import notes

    return notes(sweep, landmarks, lost_tasks, seconds)


def sweep_table(sweep: Sweep) -> str:
    from syncert.render.sweep import notebook_table

    return notebook_table(sweep)


def save_sweep(sweep: Sweep, folder: Path) -> list[Path]:
    from syncert.render.sweep_files import save

    return save(sweep, folder)


def plot_sweep(sweep: Sweep, path: str | os.PathLike[str] | None) -> Any:
    from syncert.render.plots.sweep import plot_sweep

    return plot_sweep(sweep, path)


def plot_trajectory(trajectory: Trajectory, path: str | os.PathLike[str] | None) -> Any:
    from syncert.render.plots import plot_trajectory

    return plot_trajectory(trajectory, path)
