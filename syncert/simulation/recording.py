"""Labelled runs as files, for every kind of model."""

import csv
import os
from collections.abc import Mapping, Sequence
from pathlib import Path

import numpy as np
from numpy.typing import ArrayLike

from syncert.errors import InputError
from syncert.escaping import spreadsheet_text
from syncert.runtime.files import replacing
from syncert.types import Floats, Indices
from syncert.validation import suggest

SUFFIXES = (".csv", ".npz")


def suffix_of(path: str | os.PathLike[str]) -> str:
    """The format that a path asks for."""
    suffix = Path(path).suffix.lower()
    if suffix not in SUFFIXES:
        raise InputError(f"cannot write a trajectory to {path}; end its name in {' or '.join(SUFFIXES)}")
    return suffix


def recorded(labels: Sequence[str], record: Sequence[str] | None) -> Indices:
    """The positions among `labels` of those to record; all of them for None."""
    if record is None:
        return np.arange(len(labels))
    positions = {label: k for k, label in enumerate(labels)}
    for label in record:
        if label not in positions:
            raise InputError(f"cannot record {label!r}, which the model lacks; {suggest(label, labels)}")
    return np.array([positions[label] for label in dict.fromkeys(record)], int)


def save(
    path: str | os.PathLike[str],
    times: Floats,
    labels: Sequence[str],
    values: Floats,
    *,
    extra: Mapping[str, ArrayLike] | None = None,
) -> None:
    """Write `values`, of shape (times, labels) or (starts, times, labels), in the format of the suffix.

    A CSV file has the columns `t`, then `start` (from 1) if there are several, then one for each label.
    An .npz file has the arrays `t`, `labels`, `values` and those of `extra`, and loads without pickle.
    """
    suffix = suffix_of(path)
    with replacing(path) as scratch:
        if suffix == ".csv":
            _write_csv(scratch, times, labels, values if values.ndim == 3 else values[None])
            return
        arrays = {"t": times, "labels": np.array(labels, str), "values": values, **(extra or {})}
        with scratch.open("wb") as file:
            np.savez(file, **arrays)  # type: ignore[arg-type]


def _write_csv(path: Path, times: Floats, labels: Sequence[str], runs: Floats) -> None:
    several = len(runs) > 1
    with path.open("w", encoding="utf-8", newline="") as file:
        writer = csv.writer(file, lineterminator="\n")
        writer.writerow(["t", *(["start"] if several else []), *map(spreadsheet_text, labels)])
        for start, run in enumerate(runs, 1):
            for time, row in zip(times.tolist(), run, strict=True):
                writer.writerow([time, *([start] if several else []), *row.tolist()])
