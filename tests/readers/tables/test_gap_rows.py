"""Rows that are gap junctions: their delays, and columns of true and false that mark them."""

import pandas as pd
import pytest

from syncert.readers import load


def warnings(network):
    return [text for text in network.provenance.warnings if "gap junction" in text]


@pytest.mark.parametrize(
    "content",
    [
        "pre,post,weight,type,delay\nA,B,1,chemical,2\nB,C,3,gap,{}\n",
        "pre,post,weight,gap_weight,delay\nA,B,1,1,2\nB,C,0,3,{}\n",
    ],
)
def test_the_delay_of_a_gap_junction_is_not_dropped_in_silence(content, read):
    network = read(content.format(5))
    assert network.delays.tolist() == [2]
    (warning,) = warnings(network)
    assert "1 gap junction (line 3, column 'delay')" in warning
    assert warnings(read(content.format(0))) == warnings(read(content.format(5), ignore_delays=True)) == []


def test_delays_in_a_file_of_gap_junctions(read, file):
    gaps = file("pre,post,weight,delay\nA,B,1,5\nB,C,1,\n", "gaps.csv")
    network = read("pre,post\nA,B\n", gap_file=gaps)
    assert "acts at once" in warnings(network)[0]
    assert not any("as asked" in note for note in network.provenance.notes)
    assert warnings(read("pre,post\nA,B\n", gap_file=gaps, ignore_delays=True)) == []


@pytest.mark.parametrize(
    ("header", "no", "yes", "options"),
    [
        ("is_gap", "False", "True", {}),
        ("isElectrical", "0", "1", {}),
        ("Is gap junction?", "no", "YES", {}),
        ("gap", "f", "t", {"type_column": "gap"}),
    ],
)
def test_a_column_of_truths_marks_gap_junctions(header, no, yes, options, read, edges):
    network = read(f"pre,post,weight,{header}\nA,B,1,{no}\n\nB,C,2,{yes}\nNote: made up\n", **options)
    assert edges(network) == {("A", "B"): 1}
    assert edges(network, gaps=True) == {("B", "C"): 2, ("C", "B"): 2}
    assert warnings(network) == []
    assert not any("did not use" in note for note in network.provenance.notes)


@pytest.mark.parametrize("more", [{}, {"type": ["inhibitory", "excitatory"]}])
@pytest.mark.parametrize("truths", [[False, True], [0, 1]])
def test_truths_in_a_table_with_no_weights(truths, more, edges):
    network = load(pd.DataFrame({"pre": ["A", "B"], "post": ["B", "C"], "is_gap": truths} | more))
    assert edges(network) == {("A", "B"): -1 if more else 1}
    assert edges(network, gaps=True) == {("B", "C"): 1, ("C", "B"): 1}


@pytest.mark.parametrize(
    ("header", "no", "yes"),
    [("is_gap", "", "True"), ("is_gap", "0", "2"), ("gap", "0", "1"), ("is_chemical", "True", "False")],
)
def test_a_column_that_may_mark_gap_junctions_gets_a_warning(header, no, yes, read):
    network = read(f"pre,post,weight,{header},type\nA,B,1,{no},exc\nB,C,2,{yes},exc\n")
    assert network.edges == 2
    assert f"{header!r} was not used" in warnings(network)[0]


def test_truths_can_be_set_aside(read):
    assert read("pre,post,weight,is_gap\nA,B,1,0\nB,C,2,1\n", type_column="none").edges == 2


def test_types_that_contradict_the_truths_get_a_warning(read, edges):
    content = "pre,post,weight,type,is_gap\nA,B,1,chemical,False\nB,C,2,{},True\n"
    assert warnings(read(content.format("electrical"))) == []
    network = read(content.format("chemical"))
    assert edges(network) == {("A", "B"): 1, ("B", "C"): 2}
    assert "line 3" in warnings(network)[0]


@pytest.mark.parametrize(
    ("header", "first", "second", "doubtful"),
    [
        ("is_chemical", "True", "True", False),
        ("is_gap,is_chemical", "0,1", "1,0", False),
        ("is_gap,is_chemical", "0,1", "1,1", True),
        ("is_gap,gap", "0,0", "1,4", False),
    ],
)
def test_a_second_column_about_gap_junctions(header, first, second, doubtful, read):
    network = read(f"pre,post,weight,{header}\nA,B,1,{first}\nB,C,2,{second}\n")
    assert ["disagrees with" in text for text in network.provenance.warnings if "'" in text] == [
        True
    ] * doubtful


def test_a_file_of_gap_junctions_whose_delays_are_zero(read, file):
    gaps = file("pre,post,weight,delay\nA,B,1,0.0\nB,C,1,\n", "gaps.csv")
    assert warnings(read("pre,post\nA,B\n", gap_file=gaps)) == []
