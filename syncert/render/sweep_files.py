"""A sweep as a folder: tables, a plot, and a certificate for each end of each interval."""

import re
from collections.abc import Iterator, Sequence
from itertools import chain
from pathlib import Path

import numpy as np

from syncert.analysis.rhythm.measures import Population
from syncert.claims.cover import Covered
from syncert.models import Model
from syncert.render import sweep_covers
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
from syncert.workflows.sweep import Change, End, Interval, Span, Sweep
from syncert.workflows.sweep.branches import Side
from syncert.workflows.sweep.point import Census
from syncert.workflows.sweep.spans import Edge
from syncert.workflows.sweep.tracks import runs

DOCUMENT, POINTS, INTERVALS, PLOT = _OF_ANY_KIND = (
    SWEEP_DOCUMENT,
    "points.csv",
    "intervals.csv",
    "sweep.png",
)
CELLS, PHASES, REFUTED, CHANGES, BRANCHES = _OF_RATES = (
    "silent-cells.csv",
    "phases.csv",
    "refuted.csv",
    "changes.csv",
    "branches.csv",
)
MEASURES = "measures.csv"
FILES = (*_OF_ANY_KIND, *_OF_RATES, MEASURES)
CERTIFICATES, REFUTATIONS, COVERS = "certificates", "refutations", "covers"
_STABILITY = {True: "stable", False: "unstable", None: "unknown"}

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
    names = FILES if model.kind == "rate" else _OF_ANY_KIND
    check_outputs(files_read(model), (folder / name for name in names))
    for name in (CERTIFICATES, REFUTATIONS, COVERS):
        check_folder(folder / name)
    earlier = written_by_sweep(folder)
    refuse_foreign((folder / name for name in names), earlier.__contains__)
    return earlier


def _write(sweep: Sweep, folder: Path) -> list[str]:
    tables = {POINTS: _points(sweep), INTERVALS: _intervals(sweep)}
    if sweep.silent_counts is not None:
        tables[CELLS] = _cells(sweep)
    if any(point.measures for point in sweep.points):
        tables[MEASURES] = _measures(sweep)
    of_phases = {
        PHASES: sweep.phases and _spans(sweep, "phase", sweep.phases),
        REFUTED: sweep.refuted and _spans(sweep, "property", sweep.refuted),
        CHANGES: sweep.changes and _changes(sweep),
        BRANCHES: sweep.branches and _branches(sweep),
    }
    tables |= {name: rows for name, rows in of_phases.items() if rows}
    for name, rows in tables.items():
        write_csv(folder / name, rows)
    sweep.plot(folder / PLOT)
    ends = ((one, end) for group in _bracketed(sweep).values() for one in group for end in (one.lo, one.hi))
    certificates = {file: end.certificate for one, end in ends if (file := _file_of(sweep, one, end))}
    for name, certificate in certificates.items():
        assert certificate is not None
        certificate.save(folder / name)
    covers = {_cover_file(sweep, one, part): part.cover for one in sweep.intervals for part in one.covers}
    for name, cover in covers.items():
        cover.save(folder / name)
    return [*tables, PLOT, *certificates, *covers]


def document(sweep: Sweep, folder: Path = Path()) -> Json:
    """The sweep's JSON, with the path of each end's certificate."""
    whole = sweep.to_json()
    for key, group in _bracketed(sweep).items():
        for one, entry in zip(group, whole[key], strict=True):
            for end, place in zip((one.lo, one.hi), entry["ends"], strict=True):
                if name := _file_of(sweep, one, end):
                    place["certificate"] = (folder / name).as_posix()
    for interval, entry in zip(sweep.intervals, whole["intervals"], strict=True):
        for part, place in zip(interval.covers, entry["covers"], strict=True):
            place["certificate"] = (folder / _cover_file(sweep, interval, part)).as_posix()
    return whole


def _bracketed(sweep: Sweep) -> dict[str, Sequence[Interval | Span | Change]]:
    """All that has two ends with certificates, by its key in the JSON."""
    return {
        "intervals": sweep.intervals,
        "phases": sweep.phases,
        "refuted": sweep.refuted,
        "changes": sweep.changes,
    }


def _file_of(sweep: Sweep, one: Interval | Span | Change, end: End | Edge | Side) -> str | None:
    if end.certificate is None:
        return None
    # A refutation fails its goal, and would fail a check of the whole folder of certificates.
    folder = CERTIFICATES if end.certificate.goal.claims else REFUTATIONS
    return f"{folder}/{end.certificate.entries[0].id}_{_place(sweep, format_exact(end.value), one.at)}.json"


def _cover_file(sweep: Sweep, interval: Interval, part: Covered) -> str:
    place = _place(sweep, f"{format_exact(part.lo)}_to_{format_exact(part.hi)}", interval.at)
    return f"{COVERS}/{interval.claim}_{interval.property}_{place}.json"


def _place(sweep: Sweep, first: str, at: float | None) -> str:
    values = (first,) if at is None else (first, format_exact(at))
    place = "_".join(f"{axis.key[:40]}_{value}" for axis, value in zip(sweep.axes, values, strict=True))
    return re.sub(r"[^A-Za-z0-9_.+-]", "-", place)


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
                "spread": reading.spread,
                "partition": reading.partition and sweep.partition_number(reading.partition),
                **{key: x for key, x in reading.details.items() if isinstance(x, int | float | str)},
            }
            record[reading.claim] = reading.status
            record |= {f"{reading.claim}.{key}": value for key, value in figures.items()}
        record["simulation"] = point.outcome
        seen = {**point.holds, **point.observed}
        record |= {f"simulation.{key}": x for key, x in seen.items()}
        if point.measures:
            record |= {f"simulation.{key}": x for key, x in _measured(point.measures).items()}
            record["simulation.settled"] = point.measures.settled
        if point.phase:
            record |= {"phase": point.phase, "refuted": " ".join(point.refuted)}
            record |= {f"equilibria.{key}": n for key, n in Census.of(point.equilibria)._asdict().items()}
            record["silent_by"] = " ".join(point.silent_by)
        records.append(record)
    filled = {key for record in records for key, value in record.items() if value is not None}
    columns = [key for key in dict.fromkeys(key for record in records for key in record) if key in filled]
    yield columns
    yield from ([record.get(key) for key in columns] for record in records)


def _measured(one: Population) -> Json:
    lo, hi = one.range or (None, None)
    return {key: x for key, x in Population.to_json(one).items() if key not in ("cells", "range")} | {
        "least_mean": lo,
        "greatest_mean": hi,
    }


def _measures(sweep: Sweep) -> Iterator[Row]:
    """A row for each point and each population: all cells, each class and each group."""
    first = next(point.measures for point in sweep.points if point.measures)
    yield [*(axis.key for axis in sweep.axes), "by", "group", "cells", *_measured(first)]
    for point in sweep.points:
        if found := point.measures:
            parts = ("all", {"all": found}), ("class", found.classes), (found.group_by, found.groups)
            for by, populations in parts:
                for name, one in populations.items():
                    yield [*point.values, by, name, one.cells, *_measured(one).values()]


def _intervals(sweep: Sweep) -> Iterator[Row]:
    second = [axis.key for axis in sweep.axes[1:]]
    sides = _both_sides("beyond", "certificate")
    yield ["claim", "status", "property", *second, "key", "lo", "hi", *sides, "throughout", "covers"]
    for interval in (*sweep.intervals, *sweep.measured):
        ends = (interval.lo, interval.hi)
        what = interval.claim, interval.status or "measured", interval.property
        at = [interval.at for _ in second]
        bounds = interval.lo.value, interval.hi.value, interval.lo.beyond, interval.hi.beyond
        files = [_file_of(sweep, interval, end) for end in ends]
        covers = " ".join(_cover_file(sweep, interval, part) for part in interval.covers)
        yield [*what, *at, sweep.axes[0].key, *bounds, *files, interval.throughout, covers]


def _spans(sweep: Sweep, heading: str, spans: Sequence[Span]) -> Iterator[Row]:
    second = [axis.key for axis in sweep.axes[1:]]
    yield [heading, "claims", *second, "key", "lo", "hi", *_both_sides("beyond", "certificate"), "throughout"]
    for span in spans:
        what = span.name, " ".join(span.claims), *(span.at for _ in second), sweep.axes[0].key
        bounds = span.lo.value, span.hi.value, span.lo.beyond, span.hi.beyond
        yield [*what, *bounds, *(_file_of(sweep, span, end) for end in (span.lo, span.hi)), span.throughout]


def _changes(sweep: Sweep) -> Iterator[Row]:
    second = [axis.key for axis in sweep.axes[1:]]
    sides = _both_sides("branch", *Census._fields, "certificate")
    yield ["event", *second, "key", "lo", "hi", *sides, "evidence.frequency"]
    for change in sweep.changes:
        what = change.event, *(change.at for _ in second), sweep.axes[0].key, change.lo.value, change.hi.value
        lo, hi = (
            (side.branch and _STABILITY[side.branch.stable], *side.census, _file_of(sweep, change, side))
            for side in (change.lo, change.hi)
        )
        yield [*what, *chain(*zip(lo, hi, strict=True)), change.frequency]


def _branches(sweep: Sweep) -> Iterator[Row]:
    keys = [axis.key for axis in sweep.axes]
    yield ["branch", *keys, "stability", "active", "mean", "evidence.growth_rate", "evidence.frequency"]
    for k, branch in enumerate(sweep.branches):
        for value, one in zip(branch.values, branch.equilibria, strict=True):
            proven = _STABILITY[one.stable], one.active, float(one.state.mean())
            growth = None if one.eigenvalue is None else one.eigenvalue.real
            yield [k, *(value, branch.at)[: len(keys)], *proven, growth, one.frequency]


def _both_sides(*names: str) -> list[str]:
    return [f"{side}_{name}" for name in names for side in ("lo", "hi")]


def _cells(sweep: Sweep) -> Iterator[Row]:
    network, first = sweep.model.network, sweep.axes[0]
    assert network is not None
    added = sweep_covers.cell_columns(sweep)
    headings = "cell", "class", "silent_points", f"first_silent_{first.key}", "silent_at"
    yield [*headings, *network.annotations, *added]
    silent = np.array([point.silent for point in sweep.points]).T
    # Cells far outnumber the patterns that they fall into.
    described: dict[bytes, Row] = {}
    classes = network.partition.classes()
    cells = zip(network.labels, classes, silent, *network.annotations.values(), *added.values(), strict=True)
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
