import pandas as pd
import pyarrow as pa
import pytest

from syncert.readers import load

MATRIX = pd.DataFrame([[0, 7, 0], [0, 0, 5], [3, 0, 1]])


@pytest.mark.parametrize(
    "table",
    [MATRIX, MATRIX.iloc[::-1], MATRIX.iloc[:, ::-1], MATRIX.iloc[[1, 0, 2]], MATRIX.rename_axis("id")],
)
def test_pandas_index_survives(table, tmp_path, edges):
    table.to_parquet(path := tmp_path / "net.parquet")
    for source in (path, pa.Table.from_pandas(table), table):
        assert edges(load(source, rows="pre")) == {("0", "1"): 7, ("1", "2"): 5, ("2", "0"): 3, ("2", "2"): 1}


def test_a_range_index_names_the_rows_of_a_cell_table(read, tmp_path):
    cells = pd.DataFrame({"sign": ["-", "+"]}, pd.RangeIndex(11, 9, -1, name="id"))
    cells.to_parquet(path := tmp_path / "cells.parquet")
    network = read("pre,post\n10,11\n11,10\n", cells=path)
    assert network.names(network.partition.I) == ["11"]
