"""Lines that look like edges, and ids that look like other cells."""

import io

import networkx as nx
import numpy as np
import pytest
import scipy.io
from scipy import sparse

from syncert.readers import load

RING = "1 2 0.5\n2 3 1.5\n3 4 2\n4 5 1\n5 1 3\n"
LONG_RING = "".join(f"{k} {k % 100 + 1} 2\n" for k in range(1, 101))


@pytest.mark.parametrize(
    ("name", "field", "cells"), [("a.txt", "real", 100), ("a.edges", "pattern", 5), ("a.csv", "real", 300)]
)
def test_matrix_market_without_its_banner(name, field, cells, refused):
    buffer = io.BytesIO()
    scipy.io.mmwrite(buffer, sparse.coo_array(np.roll(np.eye(cells), 1, 0) / 2), field=field)
    message = refused(buffer.getvalue().partition(b"\n")[2] + b"\n", name)
    assert f"line 2 ({cells} {cells} {cells}) is the size line of a Matrix Market file" in message


@pytest.mark.parametrize("entries", ["1 2 4\n2 3 1\n3 1 2\n3 2 2\n", "3 1 .5\n1 2 -1.5\n3 2 .1\n2 1 2e-3\n"])
@pytest.mark.parametrize("name", ["a.txt", "a.edges"])
def test_short_matrix_market_that_is_sorted_or_fractional(entries, name, refused):
    assert "line 1 (3 3 4) is the size line" in refused("3 3 4\n" + entries, name)


def test_short_matrix_market_that_is_also_cut_short(read):
    assert "cut short after 5 of its 9 entries" in read("5 5 9\n" + RING).provenance.warnings[0]


@pytest.mark.parametrize("entries", [2, 4])
def test_matrix_market_that_is_also_a_square(entries, read):
    content = f"3 3 {entries}\n1 2 5\n2 1 4\n"
    assert "may be the size line" in read(content, rows="pre").provenance.warnings[0]
    assert not read(content, rows="pre", layout="matrix", all_excitatory=True).provenance.warnings


def test_a_size_line_can_be_declared_an_edge(read, edges):
    network = read("5 5 5\n" + RING, header_row=0, all_excitatory=True)
    assert (edges(network)["5", "5"], network.provenance.warnings) == (5, ())


@pytest.mark.parametrize(
    ("first", "rest", "doubtful"),
    [
        ("5 5 5", "".join(reversed(RING.splitlines(keepends=True))), True),
        *((first, RING, True) for first in ("5 5 9", "6 5 5")),
        *((first, RING, False) for first in ("5 5 26", "5 5 3", "4 4 5")),
        *((first, LONG_RING, True) for first in ("100 100 120", "101 100 100")),
        *((first, LONG_RING, False) for first in ("100 100 99", "99 99 100", "101 100 120")),
    ],
    ids=lambda value: str(value)[:11],
)
def test_a_line_that_may_fit_the_sizes_by_chance_stays_an_edge(first, rest, doubtful, read):
    network = read(f"{first}\n{rest}")
    assert network.edges == 1 + rest.count("\n")
    assert any("Matrix Market" in warning for warning in network.provenance.warnings) == doubtful


@pytest.mark.parametrize("mark", [",", " ", "'", "’", "\xa0", "\u202f"])
def test_an_id_with_and_without_thousands_separators_is_one_cell(mark, read, edges):
    network = read(f'pre,post,weight\n"1{mark}001",7,2\n7,1001,3\n"12{mark}345{mark}678",7,4\n')
    assert edges(network) == {("1001", "7"): 2, ("7", "1001"): 3, ("12345678", "7"): 4}
    assert any("as '1001'" in warning for warning in network.provenance.warnings)


def test_a_declared_decimal_comma_is_no_separator_in_an_id(read):
    assert len(read("pre;post\n1,001;7\n7;1001\n", decimal=",")) == 3


def test_ids_that_are_spelt_one_way_keep_their_separators(read):
    network = read('pre,post\n"1,001","1,002"\n', cells="id,sign\n1001,I\n1002,E\n")
    assert (network.labels, network.A[1, 0]) == (("1,001", "1,002"), -1)


@pytest.mark.parametrize(
    ("twin", "other"), [("1,001", "1,2"), ("1.001", "7"), ("1001.0", "7"), ("1.001E+03", "7")]
)
def test_ids_that_may_be_one_number_get_a_warning(twin, other, read):
    network = read(f"pre\tpost\n{twin}\t{other}\n{other}\t1001\n")
    assert set(network.labels) == {twin, other, "1001"}
    assert any(twin in warning and "different cells" in warning for warning in network.provenance.warnings)


def test_the_nodes_of_a_graph_are_never_merged():
    network = load(nx.DiGraph([("1,001", "1001")]))
    assert len(network) == 2
    assert any("different cells" in warning for warning in network.provenance.warnings)


def test_the_sides_of_a_matrix_may_differ_in_separators(read, edges):
    network = read('pre,1001,1002\n"1,001",0,2\n"1,002",3,0\n')
    assert edges(network) == {("1,001", "1,002"): 2, ("1,002", "1,001"): 3}


@pytest.mark.parametrize("style", ["%.18e", "%.1f", "%.2E"])
def test_a_size_line_that_was_saved_as_floats(style, refused):
    buffer = io.BytesIO()
    np.savetxt(buffer, np.loadtxt(io.StringIO("100 100 100\n" + LONG_RING)), style)
    assert "is the size line" in refused(buffer.getvalue(), "a.edges")


def test_two_kinds_of_separator_in_one_id_get_a_warning(read):
    warnings = read("pre;post\n1,001;7\n7;1.001\n").provenance.warnings
    assert any("'1,001' and '1.001'" in warning for warning in warnings)


def test_totals_that_sum_the_ids_too_are_no_edge(read, edges):
    assert edges(read("pre,post,weight\n3,1,5\n1,2,6\nTotal,3,11\n")) == {("3", "1"): 5, ("1", "2"): 6}
    assert edges(read("pre,post,weight\nA,1,5\nSum,1,5\n")) == {("A", "1"): 5, ("Sum", "1"): 5}


@pytest.mark.parametrize(
    ("rows", "doubtful"),
    [
        ("3,1,5\n1,2,6\nTotal,1,4\n", True),
        ("3,1,5\n1,2,6\nAll,3,4\n", True),
        ("3,1,5\n1,Sum,6\nSum,1,11\n", False),
        ("3,1,5\n1,2,6\nTotal,2,11\n", True),
    ],
)
def test_a_cell_may_be_called_total(rows, doubtful, read):
    network = read("pre,post,weight\n" + rows)
    assert network.edges == 3
    assert any("row of totals" in warning for warning in network.provenance.warnings) == doubtful


@pytest.mark.parametrize(
    "content",
    [
        "pre,post\n3,1\n1,2\nTotal,3\n",
        "pre;post;weight\n3;1;0,333\n1;2;0,333\n;;\nSum;3;0,667\nMade up: yes;;\n",
        'pre,post,weight\n3,700,5\n1,800,6\nTotal,"1,500",11\n',
    ],
)
def test_totals_as_spreadsheets_show_them(content, read):
    assert read(content).edges == 2


@pytest.mark.parametrize(
    ("odd", "plain"), [("１２", "12"), ("1２", "12"), ("ＡＶＡＬ", "AVAL"), ("AV\u200bAL", "AVAL")]
)
def test_a_name_typed_in_two_widths_is_one_cell(odd, plain, read, edges):
    network = read(f"pre,post,weight\n{odd},7,2\n7,{plain},3\n")
    assert edges(network) == {(plain, "7"): 2, ("7", plain): 3}
    assert any("are one cell" in warning for warning in network.provenance.warnings)


@pytest.mark.parametrize(("odd", "plain"), [("١٢", "12"), ("012", "12"), ("00", "0"), ("L2–3", "L2-3")])
def test_names_that_may_be_one_get_a_warning(odd, plain, read):
    network = read(f"pre,post\n{odd},7\n7,{plain}\n")
    assert len(network) == 3
    assert any(odd in warning and "different cells" in warning for warning in network.provenance.warnings)


def test_full_width_nodes_of_a_graph_get_a_warning():
    network = load(nx.DiGraph([("１２", "12")]))
    assert any("'１２' and '12'" in warning for warning in network.provenance.warnings)


def test_full_width_text_that_is_spelt_one_way(read, edges):
    network = read("ｐｒｅ,ｐｏｓｔ,ｗｅｉｇｈｔ\n１２,７,１．５\n", cells="id,sign\n12,I\n7,E\n")
    assert (edges(network), network.provenance.warnings) == ({("１２", "７"): -1.5}, ())


def test_the_sides_of_a_matrix_may_differ_in_width(read, edges):
    assert edges(read("pre,７,12\n7,0,2\n１２,3,0\n")) == {("7", "１２"): 2, ("１２", "7"): 3}


@pytest.mark.parametrize("content", [",7,3,5\n,0,4,0\n,0,0,2\n,6,0,0\n", ",1,2,3\n,,4,\n,,,2\n,6,,\n"])
def test_numbered_columns_over_a_blank_column_of_names(content, refused, read, edges):
    assert "pass --header-row 1" in refused(content, rows="pre")
    a, b, c = content.split()[0].split(",")[1:]
    assert edges(read(content, rows="pre", header_row=1)) == {(a, b): 4, (b, c): 2, (c, a): 6}
    assert len(read(content, rows="pre", header_row=0)) == 4


def test_a_first_cell_that_receives_nothing_is_no_column_of_names(read):
    assert len(read(",3,5\n,,2\n,1,\n", rows="pre")) == 3


def test_commas_within_an_extra_column_of_an_edges_file(refused, read, edges):
    content = "A B 2 x,y\nB C 3 x,z\n"
    assert "4 columns and no header" in refused(content, "a.edges")
    network = read(content, "a.edges", pre_column="1", post_column="2", weight_column="3")
    assert edges(network) == {("A", "B"): 2, ("B", "C"): 3}


def test_commas_within_the_weights_of_an_edges_file(read, edges):
    network = read("A B 1,5\nB C 2,5\n", "a.edges")
    assert edges(network) == {("A", "B"): 1.5, ("B", "C"): 2.5}
    assert "split at spaces" in network.provenance.warnings[0]


def test_long_names_in_an_edges_file_with_commas(read, edges):
    network = read("primary visual area,B,2\nlateral visual area,B,3\n", "a.edges")
    assert edges(network) == {("primary visual area", "B"): 2, ("lateral visual area", "B"): 3}


def test_a_name_beside_its_garbled_form_draws_a_warning(read):
    (warning,) = read("pre,post,weight\nprÃ©,B,2\nB,pré,-3\n").provenance.warnings
    assert warning.startswith("prÃ© may be other cells' names in the wrong encoding")
