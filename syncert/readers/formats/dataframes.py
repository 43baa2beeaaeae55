"""pandas DataFrames."""

from typing import Any

import numpy as np

from syncert.readers.tables.frame import Frame, TextColumn, as_text, is_numbered
from syncert.readers.tables.headers import names_both_ends
from syncert.types import Floats


class _PandasFrame(Frame):
    def __init__(self, names: list[str], series: list[Any]) -> None:
        super().__init__(names, len(series[0]) if series else 0)
        self._series = series

    def _fetch(self, column: int) -> TextColumn:
        series = self._series[column]
        try:
            codes, values = series.factorize()
        except TypeError:
            codes, values = series.astype(str).factorize()
        texts = [as_text(value).strip() for value in values]
        # NaN among numbers must be refused as a weight, not read as a blank.
        missing = "nan" if series.dtype.kind == "f" and not names_both_ends(self.names) else ""
        return TextColumn(np.where(codes < 0, len(texts), codes), [*texts, missing]).take(slice(None))

    def typed_numbers(self, column: int) -> Floats | None:
        series = self._series[column]
        return series.to_numpy(np.float64, na_value=np.nan) if series.dtype.kind in "biuf" else None


def frame_of(table: Any) -> Frame:
    """The index is a column, unless it only counts the rows of something other than a numbered matrix."""
    table = table.to_frame() if table.ndim == 1 else table
    # A pivot table puts the name of its values in a level above the cells.
    names = [as_text(name) for name in table.columns.get_level_values(-1)]
    series = [table.iloc[:, k] for k in range(len(names))]
    index = table.index
    counts_rows = index.name is None and index.dtype.kind == "i" and index.tolist() == list(range(len(index)))
    if not counts_rows or is_numbered(names, len(index)):
        names = [as_text(name) for name in index.names] + names
        series = [index.get_level_values(k).to_series() for k in range(index.nlevels)] + series
    return _PandasFrame(names, series)
