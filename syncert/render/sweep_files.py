"""A sweep as a folder: tables, a plot, and a certificate for each end of each interval."""

import re
from collections.abc import Iterator, Sequence
from pathlib import Path

import numpy as np

from syncert.models import Model
from syncert.runtime.files import (
    check_folder,
    check_outputs,
    remove,
    replace_together,
    scratch_for,
    write_csv,
    write_json,
)
from syncert.types import Json
from syncert.workflows.decimals import format_exact
from syncert.workflows.inputs import files_read
from syncert.workflows.outputs import SWEEP_DOCUMENT, refuse_foreign, sha256, written_by_sweep
from syncert.workflows.sweep import End, Interval, Sweep
from syncert.workflows.sweep.tracks import runs

DOCUMENT, POINTS, INTERVALS, CELLS, PLOT = FILES = (
    SWEEP_DOCUMENT,
    "points.csv",
    "intervals.csv",
    "silent-cells.csv",
    "sweep.png",
)
CERTIFICATES = "certificates"

Row = Sequence[object]


def save(sweep: Sweep, folder: Path) -> list[Path]:
    """Replaces an earlier sweep in `folder`, all at once, and leaves every other file there alone."""
    earlier = check_destination(sweep.model, folder)
    with scratch_for(folder / "sweep") as stage:
        names = _write(sweep, stage)
        # With the companions of large certificates.
        staged = [path.relative_to(stage).as_posix() for path in sorted(stage.rglob("*")) if path.is_file()]
        hashes = {name: sha256(stage / name) for name in staged}
        write_json(stage / DOCUMENT, document(sweep) | {"files": names, "sha256": hashes})
        moves = {folder / name: stage / name for name in (*staged, DOCUMENT)}
        refuse_foreign(moves, earlier.__contains__)
        replace_together(moves)
    # Left behind, they would pass for part of this sweep.
    for path in earlier - moves.keys():
        remove(path)
    return [folder / name for name in (DOCUMENT, *names)]


def check_destination(model: Model, folder: Path) -> set[Path]:
    """The files of an earlier sweep. Raises if this one cannot write here, or would replace any other."""
    names = [name for name in FILES if name != CELLS or model.kind == "rate"]
    check_outputs(files_read(model), (folder / name for name in names))
    check_folder(folder / CERTIFICATES)
    earlier = written_by_sweep(folder)
    refuse_foreign((folder / name for name in names), earlier.__contains__)
    return earlier


def _write(sweep: Sweep, folder: Path) -> list[str]:
    tables = {POINTS: _points(sweep), INTERVALS: _intervals(sweep)}
    if sweep.silent_counts is not None:
        tables[CELLS] = _cells(sweep)
    for name, rows in tables.items():
        write_csv(folder / name, rows)
    sweep.plot(folder / PLOT)
    ends = ((interval, end) for interval in sweep.intervals for end in (interval.lo, interval.hi))
    certificates = {_certificate_name(sweep, i, end): end.certificate for i, end in ends if end.certificate}
    for name, certificate in certificates.items():
        certificate.save(folder / name)
    return [*tables, PLOT, *certificates]


def document(sweep: Sweep, folder: Path = Path()) -> Json:
    """The sweep's JSON, with the path of each end's certificate."""
    whole = sweep.to_json()
    for interval, entry in zip(sweep.intervals, whole["intervals"], strict=True):
        for end, place in zip((interval.lo, interval.hi), entry["ends"], strict=True):
            place["certificate"] = (folder / _certificate_name(sweep, interval, end)).as_posix()
    return whole


def _certificate_name(sweep: Sweep, interval: Interval, end: End) -> str:
    values = (end.value,) if interval.at is None else (end.value, interval.at)
    place = "_".join(f"{axis.key[:40]}_{format_exact(v)}" for axis, v in zip(sweep.axes, values, strict=True))
    return f"{CERTIFICATES}/{interval.claim}_{re.sub(r'[^A-Za-z0-9_.+-]', '-', place)}.json"


def _points(sweep: Sweep) -> Iterator[Row]:
    """A row for each point, and a column for each figure that some point has."""
    records = []
    for point in sweep.points:
        record: Json = {axis.key: value for axis, value in zip(sweep.axes, point.values, strict=True)}
        record["verdict"] = point.verdict
        if point.silent is not None:
            record |= {"silent": int(point.silent.sum()), "silent_share": float(point.silent.mean())}
        for reading in point.readings:
            figures = {
                "property": reading.property if reading.shows else None,
                "gain_lo": reading.gain and reading.gain[0],
                "gain_hi": reading.gain and reading.gain[1],
                **{key: x for key, x in reading.details.items() if isinstance(x, int | float | str)},
            }
            record[reading.claim] = reading.status
            record |= {f"{reading.claim}.{key}": value for key, value in figures.items()}
        record["simulation"] = point.outcome
        seen = {**point.holds, **point.observed}
        records.append(record | {f"simulation.{key}": x for key, x in seen.items()})
    filled = {key for record in records for key, value in record.items() if value is not None}
    columns = [key for key in dict.fromkeys(key for record in records for key in record) if key in filled]
    yield columns
    yield from ([record.get(key) for key in columns] for record in records)


def _intervals(sweep: Sweep) -> Iterator[Row]:
    second = [axis.key for axis in sweep.axes[1:]]
    sides = [f"{side}_{what}" for what in ("beyond", "certificate") for side in ("lo", "hi")]
    yield ["claim", "status", "property", *second, "key", "lo", "hi", *sides]
    for interval in (*sweep.intervals, *sweep.measured):
        ends = (interval.lo, interval.hi)
        what = interval.claim, interval.status or "measured", interval.property
        at = [interval.at for _ in second]
        bounds = interval.lo.value, interval.hi.value, interval.lo.beyond, interval.hi.beyond
        files = [end.certificate and _certificate_name(sweep, interval, end) for end in ends]
        yield [*what, *at, sweep.axes[0].key, *bounds, *files]


def _cells(sweep: Sweep) -> Iterator[Row]:
    network, first = sweep.model.network, sweep.axes[0]
    assert network is not None
    yield ["cell", "class", "silent_points", f"first_silent_{first.key}", "silent_at", *network.annotations]
    silent = np.array([point.silent for point in sweep.points]).T
    # Cells far outnumber the patterns that they fall into.
    described: dict[bytes, Row] = {}
    classes = network.partition.classes()
    cells = zip(network.labels, classes, silent, *network.annotations.values(), strict=True)
    for label, kind, flags, *notes in cells:
        if (pattern := flags.tobytes()) not in described:
            described[pattern] = _silence(sweep, flags.reshape(-1, len(first.values)).tolist())
        yield [label, kind, *described[pattern], *notes]


def _silence(sweep: Sweep, rows: list[list[bool]]) -> Row:
    """How many points, the least value, and the runs of points as "[1, 2.5] [4, 4]"."""
    values, parts = sweep.axes[0].values, []
    for k, row in enumerate(rows):
        if spans := " ".join(f"[{format_exact(values[a])}, {format_exact(values[b])}]" for a, b in runs(row)):
            second = sweep.axes[-1]
            level = "" if len(rows) == 1 else f"{second.key} {format_exact(second.values[k])}: "
            parts.append(level + spans)
    least = min((values[row.index(True)] for row in rows if any(row)), default=None)
    return [sum(map(sum, rows)), least, "; ".join(parts)]
