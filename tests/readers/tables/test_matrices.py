import pandas as pd
import pytest

from syncert.errors import InputError
from syncert.readers import load, load_table, referenced_files

EXPECTED = {("A", "B"): 1.5, ("A", "C"): 2, ("B", "A"): 4, ("C", "A"): -3}


@pytest.mark.parametrize(
    "content",
    [
        "pre,A,B,C\nA,0,1.5,2\nB,4,0,0\nC,-3,0,0\n",
        "to\\from,A,B,C\nA,0,4,-3\nB,1.5,0,0\nC,2,0,0\n",
        ",A,B,C\nA,,1.5,2\nB,4,,\nC,−3,,\n",
        ",C,a,B\nA,2,0,1.5\nB,0,4,0\nC,0,-3,0\n",
        "A,B,C\n0,1.5,2\n4,0,0\n-3,0,0\n",
        "A,0,1.5,2\nB,4,0,0\nC,-3,0,0\n",
        '"A" "B" "C"\n"A" 0 1.5 2\n"B" 4 0 0\n"C" -3 0 0\n',
        "name;A;B;C\nA;0;1,5;2\nB;4;0;0\nC;-3;0;0\n",
        ",name,A,B,C\n0,A,0,1.5,2\n1,B,4,0,0\n2,C,-3,0,0\n",
        "A,B,C,pre\n0,1.5,2,A\n4,0,0,B\n-3,0,0,C\n",
        "Table 1,,,,\n,,HEAD,,\n,,A,B,C\nHEAD,A,,1.5,2\n,B,4,,\n,C,-3,,\n,,A,B,C\n\nSee the text.\n",
        ",A,B,C,Total\nA,0,1.5,2,3.5\nB,4,0,0,4\nC,-3,0,0,-3\nTotal,1,1.5,2,4.5\n",
        ",A,B,C,Remarks\nA,0,1.5,2,checked\nB,4,0,0,\nC,-3,0,0,new\n",
    ],
)
def test_layouts(content, read, edges):
    network = read(content)
    assert edges(network) == EXPECTED
    assert network.labels == ("A", "B", "C")


def test_a_labelled_matrix_need_not_be_square(read, edges):
    network = read("pre,B,M\nA,1,2\nB,0,3\n")
    assert network.labels == ("A", "B", "M")
    assert edges(network) == {("A", "B"): 1, ("A", "M"): 2, ("B", "M"): 3}


def test_numbered_cells(read, edges):
    assert edges(read(",29,84\n84,0,1\n29,0,2\n", rows="pre")) == {("84", "84"): 1, ("29", "84"): 2}
    assert edges(read("0 2\n3 0\n", rows="pre")) == {("1", "2"): 2, ("2", "1"): 3}
    assert edges(read(",,5\n,,\n7,,\n", rows="post")) == {("3", "1"): 5, ("1", "3"): 7}
    assert edges(read("2\n")) == {("1", "1"): 2}


def test_regions_called_pre_and_post(read, edges):
    regions = ["PRE", "POST", "SUB"]
    table = pd.DataFrame([[0, 1, 0], [0, 0, 2], [3, 0, 0]], regions, regions)
    expected = {("PRE", "POST"): 1, ("POST", "SUB"): 2, ("SUB", "PRE"): 3}
    assert edges(read(table.to_csv(), rows="pre")) == edges(load(table, rows="pre")) == expected


def test_truth_values(read, edges):
    assert edges(read("pre,A,B\nA,FALSE,TRUE\nB,False,False\n")) == {("A", "B"): 1}


def test_names_that_r_has_altered(read, edges):
    assert edges(read("pre,L2.3,X5HT,L4\nL2/3,0,1,0\n5HT,2,0,0\nL4,0,0,0\n")) == {
        ("L2/3", "5HT"): 1,
        ("5HT", "L2/3"): 2,
    }


def test_orientation(read, refused, edges):
    assert "symmetric" in read("0,2\n2,0\n").provenance.notes[0]
    by_columns = read("0,1,-1\n1,0,-2\n1,1,0\n")
    assert edges(by_columns)["3", "2"] == -2
    assert "Dale's law" in by_columns.provenance.notes[0]
    assert "--rows" in refused("0,1\n2,0\n")
    assert "--rows" in refused("0,-1\n2,0\n")
    assert "says otherwise" in read("pre,A,B\nA,0,1\nB,-2,0\n", rows="post").provenance.warnings[0]


@pytest.mark.parametrize(
    ("content", "message"),
    [
        ("0,1,2\n3,4,5\n", "2 × 3"),
        ("1,2\n3,4\n5,6\n", "3 × 2"),
        ("0,1,2\n3,4\n5,6,7\n", "line 2 has 2 fields"),
        ("0,1\nnan,0\n", "line 2, column A"),
        ("0,1.5,(2),0\n12,0,(0.25),1\n7,3,0,0\n1,1,(1),0\n", "line 1, column C"),
        (",A,B\nA,0,x\nB,1,0\n", "line 2, column 'B'"),
        (",A,B\nA,0,1\nA,1,0\n", "used twice"),
        (",A,B\nA,0,1\n,1,0\nB,1,0\n", "line 3 has weights but no name"),
        (",A,B\nA,0,1,7\nB,1,0\n", "no name above"),
        (",7.2E+17,7.3E+17\n7.2E+17,0,1\n7.3E+17,1,0\n", "rounded"),
        (",1,2\n1,,3\n2,3,\n", "--header-row"),
        (",5,\n,,\n7,,\n", "which blank rows"),
        (",,\n1,,\n1,1,\n", "which blank rows"),
        (",1,1\n,,1\n,,\n,,\n", "which blank rows"),
        (",,\n1,,\n,1,1\n,,\n", "which blank rows"),
        (",,1\n12,,\n2,1,2\n", "--header-row"),
        ("name,tau,input\nA,1,2\nB,3,4\n", "--cells"),
    ],
)
def test_bad_matrices(content, message, refused):
    assert message in refused(content, rows="pre")


def test_inline_matrices(tmp_path, edges):
    table = {
        "matrix": [[0, 2], [3, 0]],
        "rows": "pre",
        "labels": ["x", "y"],
        "inhibitory": ["y"],
        "scale": 0.1,
    }
    network = load_table(table | {"gap_matrix": [[0, 1], [1, 0]]}, tmp_path)
    assert network.synapses.csr.toarray().tolist() == [[0, -3], [2, 0]]
    assert network.scale == 0.1
    assert edges(network, gaps=True) == {("x", "y"): 0.1, ("y", "x"): 0.1}


@pytest.mark.parametrize(
    ("table", "message"),
    [
        ({"matrix": [[0]], "row": "pre"}, "did you mean 'rows'"),
        ({"matrix": [[0]], "file": "a.csv"}, "not both"),
        ({"file": 3}, "network.file"),
        ({"file": "absent.csv"}, "no such file"),
        ({"matrix": [[0, 1], [1]]}, "row 2"),
        ({"matrix": [[0, "1"], [1, 0]]}, "row 1, column 2"),
        ({"matrix": [[0, float("nan")], [1, 0]]}, "row 1, column 2"),
        ({"matrix": []}, "square"),
        ({"matrix": [[0]], "scale": 0}, "network.scale"),
        ({"matrix": [[0]], "labels": ["a", "b"]}, "2 labels"),
        ({"matrix": [[0, 0], [0, 0]], "gap_matrix": [[0, 1], [0, 0]]}, "not symmetric"),
    ],
)
def test_bad_tables(table, message, tmp_path):
    with pytest.raises(InputError, match=message):
        load_table(table, tmp_path)


def test_files_are_relative_to_the_model(file, tmp_path, edges):
    paths = [
        file("pre,post\nA,B\n"),
        file("name,sign\nB,E\nA,I\n", "c.csv"),
        file(",A,C\nA,0,2\nC,2,0\n", "g.csv"),
    ]
    table = {"file": "net.csv", "cells": str(paths[1]), "gap_file": "g.csv"}
    network = load_table(table, tmp_path)
    assert edges(network) == {("A", "B"): -1}
    assert edges(network, gaps=True) == {("A", "C"): 2, ("C", "A"): 2}
    assert referenced_files(table, tmp_path) == paths
    assert set(network.provenance.files) == set(map(str, paths))


def test_cells_on_one_side_hint_at_the_orientation(refused):
    assert "columns name M, which under --rows pre receive" in refused(",A,B,M\nA,0,1,2\nB,3,0,4\n")
    assert "rows name M, which under --rows post receive" in refused(",A,B\nA,0,1\nB,3,0\nM,2,4\n")


def test_a_header_of_formatted_ids_asks_for_its_row(refused, read, edges):
    content = 'pre,"1,001","1,002"\n1001,0,2\n1002,3,0\n'
    assert "pass --header-row 1" in refused(content)
    assert edges(read(content, header_row=1)) == {("1001", "1002"): 2, ("1002", "1001"): 3}


def test_an_edge_list_that_lacks_an_end(refused):
    assert "--pre-column" in refused("post,weight\nA,1\nB,2\nA,3\n")
    assert 'edge 2 has no "target"' in refused('[{"source": 1, "target": 2}, {"source": 2}]', "a.json")
