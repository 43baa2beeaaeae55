"""Rows and columns that sum up a table, and cells that are only named like them."""

import pandas as pd
import pytest

import syncert
from syncert.readers.formats.arrow import ArrowFrame

NUMBERED = "pre,post,weight\n3,1,5\n1,2,6\n"
NAMED = "pre,post,weight\nA,B,5\nB,C,6\n"
MATRIX = pd.DataFrame([[0, 1, 7], [3, 0, 0], [2, 4, 0]], list("ABC"), list("ABC"))
EXPECTED = {("A", "B"): 1, ("A", "C"): 7, ("B", "A"): 3, ("C", "A"): 2, ("C", "B"): 4}


@pytest.fixture
def outcome(read, edges):
    def edges_and_warnings(content, **options):
        network = read(content, all_excitatory=True, **options)
        return edges(network), " ".join(network.provenance.warnings)

    return edges_and_warnings


@pytest.mark.parametrize(
    "rows",
    [
        "Total,3,11\nMean,1.5,5.5\n",
        "Mean,1.5,5.5\n\nTotal,3,11\nMade up: yes,,\n",
        "Subtotal,3,11\nTotal,3,11\nGrand Total,3,11\n",
        "Max,2,6\nSD,0.7,0.7\nCount,2,2\n",
        "Total,,11\nAverage,,5.5\n",
    ],
)
def test_summaries_under_numbered_cells(rows, outcome):
    assert outcome(NUMBERED + rows) == ({("3", "1"): 5, ("1", "2"): 6}, "")


@pytest.mark.parametrize(
    "rows", ["Total,-,11\nMean,-,5.5\n", ",Total,11\n,Median,5.5\n", "All,All,11\n", "Total,2,11\n"]
)
def test_summaries_under_named_cells(rows, outcome):
    assert outcome(NAMED + rows) == ({("A", "B"): 5, ("B", "C"): 6}, "")


@pytest.mark.parametrize(
    ("content", "place"),
    [
        (NUMBERED + "Total,3,11\nSchnitt,1.5,5.5\n", "line 4"),
        (NUMBERED + "Subtotal,3,11\n2,3,1\n", "line 4"),
        (NUMBERED + "Total,3,11\nMax,9,9\n", "line 5"),
        (NAMED + "A,All,5\nB,All,6\n", "line 4"),
        (NAMED + "Sum,synapses,11\n", "line 4"),
    ],
)
def test_a_doubtful_summary_is_an_edge_with_a_warning(content, place, outcome):
    assert f"{place} was read as an edge of the cell" in outcome(content)[1]


def test_the_neuron_avg_is_no_average(outcome, refused):
    found, warnings = outcome("pre,post,weight\nA,B,1\nB,A,1\nAVG,AVG,1\nAVG,C,1\n")
    assert (len(found), warnings) == (4, "")
    assert "name is missing" in refused(NAMED + "AVG,,5.5\n")


@pytest.mark.parametrize(
    "labels",
    [
        {"sum": "Total", "mean": "Mean"},
        {"mean": "AVG", "std": "SD", "sum": "Subtotal"},
        {"min": "min", "median": "median", "max": "max"},
    ],
)
@pytest.mark.parametrize("sides", ["rows", "columns", "both"])
@pytest.mark.parametrize("style", [{}, {"sep": ";", "decimal": ",", "float_format": "%.1f"}])
def test_margins_of_a_matrix(labels, sides, style, outcome):
    table = MATRIX
    if sides != "rows":
        table = table.join(table.agg(list(labels), axis=1).rename(columns=labels))
    if sides != "columns":
        table = pd.concat([table, table.agg(list(labels)).rename(labels)])
    assert outcome(table.to_csv(**style), rows="pre") == (EXPECTED, "")


@pytest.mark.parametrize(
    "content",
    [
        "pre,Total,A,B,C\nTotal,17,5,5,7\nA,8,0,1,7\nB,3,3,0,0\nC,6,2,4,0\n",
        "pre,A,B,Subtotal,C,Subtotal,Total\nA,0,1,1,7,7,8\nB,3,0,3,0,0,3\nC,2,4,6,0,0,6\n",
        "pre,A,B,C\nA,,1,7\nB,3,,\nHead total,3,1,7\nC,2,4,\nMean,2.5,2.5,7\nIn-degree,2,2,1\n",
        "A,0,1,7\nB,3,0,0\nC,2,4,0\nTotal,5,5,7\nMax,3,4,7\n",
    ],
)
def test_margins_elsewhere(content, outcome):
    assert outcome(content, rows="pre") == (EXPECTED, "")


@pytest.mark.parametrize("name", ["AVG", "SUM", "Max"])
def test_a_matrix_may_end_in_a_cell_that_sounds_like_a_summary(name, outcome):
    found, warnings = outcome(MATRIX.rename(index={"C": name}, columns={"C": name}).to_csv(), rows="pre")
    assert (len(found), found["A", name], found[name, "B"], warnings) == (5, 7, 4, "")


@pytest.mark.parametrize(
    ("rows", "count", "warning"),
    [
        ("Total,9,9,9\n", 5, "line 5 was skipped as totals, but does not add up"),
        ("Mean,9,9,9\n", 8, "line 5 was read as the cell 'Mean'"),
        ("Total,5,5,7\nSchnitt,1.7,1.7,2.3\n", 8, "rows after the totals were read as cells (Schnitt)"),
    ],
)
def test_a_doubtful_margin_gets_a_warning(rows, count, warning, outcome):
    found, warnings = outcome(MATRIX.to_csv() + rows, rows="pre")
    assert len(found) == count
    assert warning in warnings


def test_a_mean_under_a_cell_table_is_no_cell(read):
    cells = "name,sign,size\nA,E,1\nB,E,2\nC,I,3\nTotal,,6\nMean,,2\n"
    assert read(NAMED, cells=cells, keep_unconnected=True).labels == ("A", "B", "C")


def test_the_neuron_avg_among_equal_weights(outcome):
    assert len(outcome("pre,A,B,AVG\nA,0,1,1\nB,1,0,1\nAVG,1,1,0\n")[0]) == 6


def test_decimals_that_do_not_add_up_are_no_summary(outcome):
    assert len(outcome("pre,post,weight\nA,B,1.5\nB,A,2.5\nMax,Max,9.5\n")[0]) == 3
    assert len(outcome("pre;A;B\nA;0;1,5\nB;2,5;0\nMax;9,5;9,5\n")[0]) == 4


@pytest.mark.parametrize(
    "content",
    [
        "pre,A,B,C,MIN\nA,0,5,2,0\nB,3,0,0,0\nC,1,4,0,0\nMIN,0,0,0,0\n",
        "pre,A,B,C,Max\nA,0,1,0,1\nB,0,0,1,1\nC,1,0,0,1\nMax,1,1,1,0\n",
        "pre,A,B,C,MIN\nA,0,5,2,0\nB,3,0,0,0\nC,1,4,0,0\nMIN,0,0,0,0\nTotal,4,9,2,0\n",
        "A,0,1,0,1\nB,0,0,1,1\nC,1,0,0,1\nMAX,1,1,1,1\n",
        "A,B,C,MAX\n0,5,2,5\n3,0,0,3\n1,4,0,4\n1,0,0,1\n",
        "pre,post,weight\n1,2,1\n2,3,1\n3,MAX,1\n",
        "pre,post,weight\nA,B,1\nB,C,1\nMax,Max,1\n",
    ],
)
def test_a_cell_that_fits_by_chance_stays_with_a_warning(content, read):
    network = read(content, all_excitatory=True, **({} if "post" in content else {"rows": "pre"}))
    assert len(network) == 4
    assert ["remove it if so" in warning for warning in network.provenance.warnings] == [True]


@pytest.mark.parametrize(
    ("content", "count"),
    [
        ("A,0,1,2\nB,3,0,0\nCount,5,0,1\n", 5),
        ("A,B,Max\n0,1,0\n3,0,1\n5,0,0\n", 4),
        ("pre,A,B\nA,0,1\nB,3,0\nSD,5,2\n", 4),
        ("pre,A,B,SUM\nA,0,2,2\nB,3,0,3\nSUM,0,1,0\n", 5),
        ("pre,A,B,AVG,Total\nA,0,1,7,8\nB,3,0,0,3\nAVG,2,4,0,6\nTotal,5,5,7,17\n", 5),
        ("pre,A,B,AVG\nA,0,1,7\nB,3,0,0\nAVG,2,4,0\nMean,1.67,1.67,2.33\n", 5),
    ],
)
def test_a_cell_that_does_not_fit_needs_no_warning(content, count, outcome):
    found, warnings = outcome(content, rows="pre")
    assert (len(found), warnings) == (count, "")


def test_a_name_with_further_edges_is_a_cell(outcome):
    assert outcome("pre,post,weight\nA,B,1\nB,A,3\nMax,Max,3\nA,Max,1\n")[0]["Max", "Max"] == 3


def test_sums_that_are_out_of_date_are_no_region(outcome):
    found, warnings = outcome("pre,A,B,C,SUM\nA,0,1,7,9\nB,3,0,0,3\nC,2,4,0,6\nSUM,5,6,7,18\n")
    assert found == EXPECTED
    assert "does not add up" in warnings


def test_totals_that_were_never_calculated(read, edges, tmp_path):
    MATRIX.assign(Total=[f"=SUM(B{k}:D{k})" for k in (2, 3, 4)]).to_excel(tmp_path / "saved.xlsx")
    network = read((tmp_path / "saved.xlsx").read_bytes(), "a.xlsx", rows="pre", all_excitatory=True)
    assert (edges(network), network.provenance.warnings) == (EXPECTED, ())


def test_the_neuron_avg_has_no_edge_onto_a_dash(outcome):
    assert outcome(NAMED + "AVG,-,5.5\n") == ({("A", "B"): 5, ("B", "C"): 6}, "")


def test_too_few_cells_prove_no_count(outcome):
    assert len(outcome("pre,A,B,Count\nA,0,2,2\nB,2,0,2\nCount,1,1,0\n")[0]) == 6
    assert len(outcome("pre,post,weight\nA,A,3\nCount,Count,1\n")[0]) == 2


def test_the_weights_of_a_plain_parquet_file_are_never_turned_into_text(tmp_path, monkeypatch):
    """For millions of different weights, that would cost more than all the rest."""
    fetched, fetch = [], ArrowFrame._fetch
    monkeypatch.setattr(ArrowFrame, "_fetch", lambda frame, k: fetched.append(k) or fetch(frame, k))
    table = pd.DataFrame({"pre": ["A", "B", "B"], "post": ["B", "A", "B"], "weight": [0.5, -0.25, -1.5]})
    table.to_parquet(tmp_path / "edges.parquet")
    assert syncert.load(tmp_path / "edges.parquet").A.toarray().tolist() == [[0, -0.25], [0.5, -1.5]]
    assert sorted(fetched) == [0, 1]
