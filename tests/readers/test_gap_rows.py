"""Rows that are gap junctions: their delays, and columns of true and false that mark them."""

import pytest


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
