"""The numbers of a cell table, as the dynamics get them."""

import pandas as pd
import pytest

import syncert
from syncert.errors import InputError

EDGES = "pre,post,weight\nA,B,1\nB,A,-1\n"


def tau(network, setting="tau"):
    return syncert.RateModel(network, tau=setting).tau.tolist()


@pytest.mark.parametrize(
    ("cells", "options", "expected"),
    [
        ("name;tau\nA;0,04\nB;1.200,5\n", {}, [0.04, 1200.5]),
        ("name;tau\nA;1.300\nB;2.000\n", {"decimal": ","}, [1300, 2000]),
        ("name;tau\nA;1.300\nB;2.000\n", {"decimal": "."}, [1.3, 2]),
        ("name;tau;b\nA;1.300;0,5\nB;2.000;1\n", {}, [1300, 2000]),
        ('name,Tau (s)\nA,"1,300.5"\nB,２\nsource: a paper\n', {}, [1300.5, 2]),
    ],
)
def test_numbers_are_read_as_weights_are(read, cells, options, expected):
    assert tau(read(EDGES, cells=cells, **options)) == expected


@pytest.mark.parametrize(
    ("cells", "message"),
    [
        ("name;tau\nA;1.300\nB;2.000\n", "--decimal"),
        ("name,tau\nA,1\nB,2\nA,3\n", "'A' is '3' here"),
        ("name,tau,tau\nA,1,3\nB,2,4\n", "two such columns"),
        ("name,tau\nA,1_0\nB,2\n", "'1_0'"),
    ],
)
def test_an_unclear_column_is_an_error_once_it_is_used(read, cells, message):
    network = read(EDGES, cells=cells, strict=True)
    with pytest.raises(InputError, match=message):
        tau(network)


def test_a_number_is_not_misread_once_the_words_beside_it_are_trimmed(read):
    network = read(EDGES + "A,C,1\n", cells="name;tau\nA;1.300\nB;2.000\nC;none\n", subset="A,B", decimal=",")
    with pytest.raises(InputError, match="mixes words with numbers"):
        tau(network)


@pytest.mark.parametrize("ending", ["xlsx", "parquet"])
def test_stored_numbers_have_no_decimal_mark(file, tmp_path, ending):
    paths = [tmp_path / f"{name}.{ending}" for name in ("matrix", "cells")]
    matrix = pd.DataFrame({"pre": ["A", "B"], "A": [0, -1.5], "B": [1.234, 0]})
    for path, table in zip(
        paths, (matrix, pd.DataFrame({"name": ["A", "B"], "tau": [1.125, 2]})), strict=True
    ):
        (table.to_excel if ending == "xlsx" else table.to_parquet)(path, index=False)
    network = syncert.load(paths[0], cells=paths[1], decimal=",")
    assert network.A.toarray().tolist() == [[0, -1.5], [1.234, 0]]
    assert tau(network) == [1.125, 2]


def test_values_for_each_cell_take_selectors_and_a_name_wins(read):
    network = read(EDGES + "A,C,1\nA,D,1\n", cells="name,type\nA,pyr\nB,PV\nC,pyr\nD,pyr\n")
    assert tau(network, {"E": 1, "I": 2, "cells": {"C": 5, "type!=PV": 3, "[CD]": 4}}) == [3, 2, 5, 4]
    with pytest.raises(InputError, match="matches no cell"):
        tau(network, {"cells": {"type=SST": 3}})
