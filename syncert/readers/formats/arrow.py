"""Parquet, Feather and large text files, through pyarrow. Only the columns that are used are read."""

from collections.abc import Callable, Sequence
from concurrent.futures import ThreadPoolExecutor
from typing import Any

import numpy as np
import pyarrow as pa

from syncert.readers import limits
from syncert.readers.log import Log, parsing
from syncert.readers.tables.frame import HEAD, Frame, TextColumn, as_text, is_numbered
from syncert.readers.tables.sheets import filled
from syncert.types import Floats

Columns = Callable[[int], Any]
_NUMBER_TYPES = (pa.types.is_integer, pa.types.is_floating, pa.types.is_boolean)


class ArrowFrame(Frame):
    def __init__(
        self, names: Sequence[str], length: int, column: Columns, kind: str, head: Columns | None = None
    ) -> None:
        """`head` is a cheaper way to the start of a column."""
        super().__init__(names, length)
        self._column, self._kind, self._head = column, kind, head or column

    def prefetch(self, columns: Sequence[int]) -> None:
        with ThreadPoolExecutor(2) as pool:
            list(pool.map(self.text, dict.fromkeys(columns)))
        pa.default_memory_pool().release_unused()

    def _fetch(self, column: int) -> TextColumn:
        with parsing(self._kind):
            return _coded(self._column(column))

    def typed_numbers(self, column: int) -> Floats | None:
        with parsing(self._kind):
            values = self._column(column)
            if any(test(values.type) for test in _NUMBER_TYPES):
                chunks = [chunk.to_numpy(zero_copy_only=False) for chunk in values.chunks]
                return np.concatenate([[], *chunks], dtype=np.float64, casting="unsafe")
        return None

    def sample(self, column: int) -> list[str]:
        with parsing(self._kind):
            return filled([as_text(value).strip() for value in self._head(column)[:HEAD].to_pylist()])


def _coded(column: Any) -> TextColumn:
    if pa.types.is_nested(column.type) or pa.types.is_null(column.type) or not len(column):
        return TextColumn.of(map(as_text, column.to_pylist()))
    is_encoded = pa.types.is_dictionary(column.type)
    encoded = column.unify_dictionaries() if is_encoded else column.dictionary_encode()
    dictionary = encoded.chunks[-1].dictionary
    indices = [chunk.indices.cast(pa.int32()) for chunk in encoded.chunks]
    if pa.types.is_integer(column.type) and not encoded.null_count:
        # Ids in order make every later pass over them several times faster.
        ids, rank = np.unique(dictionary.to_numpy(), return_inverse=True)
        rank = rank.astype(np.int32)
        codes = np.concatenate([rank.take(chunk.to_numpy()) for chunk in indices])
        return TextColumn(codes, list(map(str, ids.tolist())))
    values = [as_text(value).strip() for value in dictionary.to_pylist()]
    if encoded.null_count:
        indices = [chunk.fill_null(len(values)) for chunk in indices]
        values.append("")
    coded = TextColumn(np.concatenate([chunk.to_numpy() for chunk in indices]), values)
    # A stored dictionary may hold values that no row uses.
    return coded.take(slice(None)) if is_encoded else coded


def read(name: str, data: bytes, log: Log) -> Frame:
    if data.startswith(b"PAR1"):
        return _parquet(data)
    from pyarrow import feather

    with parsing("Feather"):
        source = pa.BufferReader(data)
        table = pa.ipc.open_stream(source).read_all() if data[0] == 0xFF else feather.read_table(source)
        limits.check_edges(table.num_rows)
        table.validate(full=True)
        return frame_of_table(table)


def frame_of_table(table: Any) -> Frame:
    order, names = _index_first(table.schema)
    return _with_range_index(table.schema, names, table.num_rows, lambda k: table.column(order[k]), "Arrow")


def _index_first(schema: Any) -> tuple[list[int], list[str]]:
    """pandas stores its index last, under a made-up name if it has none."""
    index = (schema.pandas_metadata or {}).get("index_columns", [])
    order = sorted(range(len(schema.names)), key=lambda k: schema.names[k] not in index)
    return order, ["" if schema.names[k].startswith("__index_level_") else schema.names[k] for k in order]


def _with_range_index(
    schema: Any, names: list[str], length: int, column: Columns, kind: str, head: Columns | None = None
) -> Frame:
    """pandas keeps a RangeIndex only in the metadata. It is a column, unless it merely counts the rows."""
    ranges = [
        each for each in (schema.pandas_metadata or {}).get("index_columns", []) if isinstance(each, dict)
    ]
    ids = range(*(ranges[0][part] for part in ("start", "stop", "step"))) if ranges else None
    title = as_text(ranges[0]["name"]) if ranges else ""
    # Metadata of another length is left over from before the table was filtered.
    if (
        ids is None
        or len(ids) != length
        or (ids == range(length) and not title and not is_numbered(names, length))
    ):
        return ArrowFrame(names, length, column, kind, head)

    def with_index(others: Columns) -> Columns:
        return lambda k: others(k - 1) if k else pa.chunked_array([np.arange(ids.start, ids.stop, ids.step)])

    return ArrowFrame([title, *names], length, with_index(column), kind, with_index(head or column))


def _parquet(data: bytes) -> Frame:
    from pyarrow import parquet

    with parsing("Parquet"):
        file = parquet.ParquetFile(pa.BufferReader(data))
        metadata, schema = file.metadata, file.schema_arrow
        groups = [metadata.row_group(k) for k in range(metadata.num_row_groups)]
        limits.check_edges(max(metadata.num_rows, sum(group.num_rows for group in groups)))
        limits.check_bytes(sum(group.total_byte_size for group in groups))
        order, names = _index_first(schema)

    def column(k: int) -> Any:
        field = schema.field(order[k])
        words = pa.types.is_string(field.type) or pa.types.is_large_string(field.type)
        source = parquet.ParquetFile(
            pa.BufferReader(data), metadata=metadata, read_dictionary=[field.name] if words else None
        )
        values = source.read([field.name], use_threads=False).column(field.name)
        if len(values) != metadata.num_rows:
            raise ValueError(f"column {field.name!r} has the wrong length")
        return values

    def head(k: int) -> Any:
        batches = file.iter_batches(HEAD, columns=[schema.names[order[k]]], use_threads=False)
        return next((batch.column(0) for batch in batches), pa.array([]))

    with parsing("Parquet"):
        return _with_range_index(schema, names, metadata.num_rows, column, "Parquet", head)


def frame_of_text(data: bytes, separator: str, start: int, names: list[str]) -> Frame | None:
    """None unless every line is one row with a field for each name; the careful reader takes the rest."""
    from pyarrow import csv

    if b'"' in data and f'{separator} "'.encode() in data:
        return None
    if separator == " " and any(padding in data for padding in (b"  ", b"\t", b"\n ", b" \n")):
        return None
    places = [str(k) for k in range(len(names))]
    try:
        table = csv.read_csv(
            pa.BufferReader(data),
            csv.ReadOptions(skip_rows=start, column_names=places, block_size=2**24),
            csv.ParseOptions(delimiter=separator, ignore_empty_lines=False),
            csv.ConvertOptions(column_types=dict.fromkeys(places, pa.dictionary(pa.int32(), pa.string()))),
        )
    except pa.ArrowInvalid:
        return None
    if table.num_rows != data.count(b"\n") + (not data.endswith(b"\n")) - start:
        return None
    return ArrowFrame(names, table.num_rows, table.column, "text")
