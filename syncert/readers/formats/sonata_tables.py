"""A SONATA population as columns. A node or an edge has its type's attributes, overridden by its group's."""

import csv
import re
from collections.abc import Iterator, Sequence
from itertools import filterfalse
from pathlib import Path
from typing import Any, TypeAlias

import h5py
import numpy as np

from syncert.errors import InputError
from syncert.readers.formats.files import cut_short, read_bytes
from syncert.readers.formats.hdf5_items import item, items, stored
from syncert.readers.formats.text import as_utf8
from syncert.readers.log import Log, naming
from syncert.readers.tables.frame import Frame, TextColumn, as_text
from syncert.readers.tables.numbers import parse_numbers
from syncert.types import Floats, Indices

Column: TypeAlias = TextColumn | Floats
"""Numbers are NaN where they are blank."""
_STRUCTURE = re.compile(
    "[0-9]+|indici?es|(source_|target_)?node_id|(node|edge)_(id|type_id|group_(id|index))"
)


class MixedFrame(Frame):
    """Its numbers are turned into text only if they are asked for as text."""

    unit = "edge"

    def __init__(self, columns: dict[str, Column], length: int) -> None:
        super().__init__(list(columns), length)
        self._columns = list(columns.values())

    def _fetch(self, column: int) -> TextColumn:
        return text_of(self._columns[column])

    def typed_numbers(self, column: int) -> Floats | None:
        values = self._columns[column]
        return None if isinstance(values, TextColumn) else values

    def sample(self, column: int) -> list[str]:
        if (values := self.typed_numbers(column)) is None:
            return super().sample(column)
        return text_of(values[~np.isnan(values)][:100]).values


def text_of(column: Column | Indices) -> TextColumn:
    if isinstance(column, TextColumn):
        return column
    values, codes = np.unique(column, return_inverse=True)
    return TextColumn(codes.astype(np.int32), ["" if v != v else as_text(v) for v in values.tolist()])


def constant(text: str, length: int) -> TextColumn:
    return TextColumn(np.zeros(length, dtype=np.int32), [text])


def stacked(pieces: Sequence[Column]) -> Column:
    """One piece below the other. They stay numbers if all that is not blank is numbers."""
    numbers = [_as_numbers(piece) for piece in pieces]
    if not all(isinstance(p, TextColumn) for p in pieces) and all(part is not None for part in numbers):
        return np.concatenate([part for part in numbers if part is not None])
    texts = [text_of(piece) for piece in pieces]
    merged = TextColumn.of(value for text in texts for value in text.values)
    starts = np.cumsum([0, *(len(text.values) for text in texts)])
    codes = np.concatenate([text.codes + start for text, start in zip(texts, starts, strict=False)])
    return merged.take(codes)


def _as_numbers(column: Column) -> Floats | None:
    if not isinstance(column, TextColumn):
        return column
    values = parse_numbers(column.values, ".")
    readable = all(value == value or not text for value, text in zip(values, column.values, strict=True))
    return values[column.codes] if readable else None


def take(column: Column, rows: Any) -> Column:
    return column.take(rows) if isinstance(column, TextColumn) else column[rows]


def whole_numbers(population: Any, name: str, length: int | None = None) -> Indices | None:
    if (dataset := item(population, name)) is None:
        return None
    values = stored(dataset).ravel()
    if values.dtype.kind not in "iuf" or not (np.abs(values) < 2.0**63).all() or (values % 1).any():
        raise InputError(f"{dataset.name} should hold whole numbers; save it again")
    if length is not None and len(values) != length:
        raise InputError(f"{dataset.name} has {len(values):,} entries, not {length:,}; save it again")
    return np.asarray(values, dtype=np.int64)


def attributes(population: Any, part: str, length: int, types: Path | None, log: Log) -> dict[str, Column]:
    """`part` is "node" or "edge"."""
    columns: dict[str, Column] = {}
    ids = whole_numbers(population, f"{part}_type_id", length)
    if ids is not None and (ids >= 0).any():
        columns[f"{part}_type_id"] = by_type = text_of(ids)
        if types is not None:
            with naming(str(types)):
                columns |= _inherited(by_type, _types(types, part, population.name.split("/")[-1], log), part)
    # Files from the Blue Brain Project leave these out when there is one group.
    group_of = whole_numbers(population, f"{part}_group_id", length)
    group_of = np.zeros(length, dtype=np.int64) if group_of is None else group_of
    places = whole_numbers(population, f"{part}_group_index", length)
    for number in np.unique(group_of).tolist():
        rows, group = np.flatnonzero(group_of == number), item(population, str(number))
        if group is None and any(map(str.isdigit, population)):
            raise InputError(f"{population.name} lacks its group {number}; save it again")
        own = np.arange(len(rows)) if places is None else places[rows]
        for name, column in _of_group(group, own, log):
            order = np.arange(length)
            order[rows] = length + np.arange(len(rows))
            columns[name] = take(stacked([columns.get(name, constant("", length)), column]), order)
    for name in filterfalse(_STRUCTURE.fullmatch, population):
        log.warn(f"did not use {population.name}/{name}; SONATA keeps attributes in a numbered group")
    return columns


def _of_group(group: Any, places: Indices, log: Log) -> Iterator[tuple[str, Column]]:
    parameters = {f"dynamics_params/{name}": d for name, d in items(item(group, "dynamics_params")).items()}
    for name, dataset in (items(group) | parameters).items():
        if dataset is None:
            raise InputError(f"{group.name}/{name} is a link, which is never followed; save it whole")
        if name in ("@library", "dynamics_params") and isinstance(dataset, h5py.Group):
            continue
        values = stored(dataset) if isinstance(dataset, h5py.Dataset) else np.zeros(())
        values = values.ravel() if values.shape[1:] == (1,) else values
        if values.ndim != 1 or values.dtype.kind not in "biufU":
            report = log.warn if name in ("syn_weight", "nsyns", "delay") else log.note
            report(f"did not use {dataset.name}, which is not one number or word for each")
            continue
        if places.min() < 0 or places.max() >= len(values):
            raise cut_short(f"{dataset.name} has {len(values):,} entries, and its index goes beyond them")
        yield name, _column(values[places], item(item(group, "@library"), name))


def _column(values: Any, library: Any) -> Column:
    if library is not None:
        words = [as_text(word) for word in stored(library).ravel().tolist()]
        if values.dtype.kind not in "iu" or values.min() < 0 or values.max() >= len(words):
            raise cut_short(f"{library.name} lacks words that are referred to")
        return TextColumn.of(words).take(values)
    if values.dtype.kind == "U":
        return TextColumn.of(values.tolist())
    is_exact = values.dtype.kind in "bf" or np.abs(values).max() < 2**53
    return np.asarray(values, dtype=np.float64) if is_exact else text_of(values)


def _types(path: Path, part: str, population: str, log: Log) -> dict[str, dict[str, str]]:
    """The rows that apply to the population, by id. SONATA's tables are split by spaces."""
    lines = [line.strip() for line in as_utf8(read_bytes(path, log), log).decode().split("\n")]
    heading = next(filter(None, lines), "")
    separator = next((mark for mark in ",\t;" if mark in heading), " ")
    split = csv.reader(lines, delimiter=separator, skipinitialspace=True)
    (_, header), *rows = [(number, row) for number, row in enumerate(split, 1) if row] or [(0, [])]
    if (id_name := f"{part}_type_id") not in header or len(set(header)) < len(header):
        raise InputError(f"it should have the column {id_name}, and no column twice; correct its header")
    found: dict[str, dict[str, str]] = {}
    for number, row in rows:
        if len(row) != len(header):
            raise InputError(f"line {number:,} has {len(row)} fields, not {len(header)}; write NULL for none")
        record = {
            name: "" if v in ("NULL", "NONE", "None") else v for name, v in zip(header, row, strict=True)
        }
        applies = record.pop("population", "") in ("", population)
        if applies and found.setdefault(record[id_name].removesuffix(".0"), record) != record:
            raise InputError(f"line {number:,} repeats the {id_name} {record[id_name]}; keep one")
    return found


def _inherited(ids: TextColumn, types: dict[str, dict[str, str]], part: str) -> dict[str, Column]:
    if missing := [value for value in ids.values if value not in types]:
        raise InputError(f"it has no row for the {part}_type_id {missing[0]}; add one")
    rows = [types[value] for value in ids.values]
    return {name: TextColumn.of(row[name] for row in rows).take(ids.codes) for name in rows[0]}
