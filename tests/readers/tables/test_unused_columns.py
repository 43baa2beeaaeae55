import re

import pytest

REGIONS = "pre,post,roi,weight\nA,B,ring,9\nA,B,left,5\nA,B,right,4\nB,A,ring,-3\nB,A,left,-3\nB,B,tail,-1\n"


@pytest.mark.parametrize(
    "text",
    [
        REGIONS,
        # Parts that do not fill the whole.
        "pre,post,roi,weight\nA,B,CX,9\nA,B,EB,5\nB,A,CX,-3\n",
        "pre,post,roi,weight\nA,B,all of it,9\nB,A,all of it,-3\n"
        + "".join(f"A,c{k},all of it,7\nA,c{k},part,2\n" for k in range(20)),
    ],
)
def test_the_advice_for_nested_regions_counts_each_synapse_once(read, edges, text):
    (warning,) = read(text).provenance.warnings
    found = edges(read(text, where=re.search(r"--where '(.*)'", warning)[1], strict=True))
    assert (found["A", "B"], found["B", "A"]) == (9, -3)


def test_regions_side_by_side_are_summed(read, edges):
    text = "pre,post,roi,weight\nA,B,EB,1\nA,B,PB,1\nB,A,EB,-3\n"
    assert edges(read(text, strict=True)) == {("A", "B"): 2, ("B", "A"): -3}


@pytest.mark.parametrize(
    ("text", "warning", "mend"),
    [
        ("pre,post,weight,animal\nA,B,-1,x\nA,B,-2,y\n", "'animal=x'", {"where": "animal=x"}),
        ("pre,post,weight,animal\nA,B,-1,x\nA,B,-2,y\n", "--repeats mean", {"repeats": "mean"}),
        ("pre,post,weight,directed\nA,B,-1,False\n", "--undirected", {"undirected": True}),
        ("# Undirected graph\npre,post,weight\nA,B,-1\n", "--directed", {"directed": True}),
        ("pre,post,weight,delay_steps\nA,B,-1,4\n", "--delay-column", {"delay_column": "delay_steps"}),
        ("pre,post,weight,tract_length\nA,B,-1,4\n", "--speed", {"speed": 2}),
        ("pre,post,weight,weight.1\nA,B,-1,4\n", "--weight-column", {"weight_column": "weight"}),
        (
            "pre,post,weight,via\nA,B,-1,peptide\nB,A,1,gap junction\n",
            "--type-column",
            {"type_column": "none"},
        ),
        ("pre,post,sign,nt\nA,B,+,GABA\n", "--sign-column", {"sign_column": "nt"}),
    ],
)
def test_what_could_change_the_network_warns_until_it_is_settled(read, text, warning, mend):
    assert warning in read(text).provenance.warnings[0]
    assert read(text, **mend).provenance.warnings == ()


def test_ids_that_repeat_between_populations(read):
    header = "source_population,source_node_id,target_population,target_node_id,weight\n"
    assert "share an id" in read(header + "lgn,0,v1,0,-1\n").provenance.warnings[0]
    assert read(header + "lgn,0,v1,1,-1\n").provenance.warnings == ()


def test_every_unused_column_is_named(read):
    notes = read(",pre,post,weight,remark\n0,A,B,1,x\n").provenance.notes
    assert "did not use 2 columns: A (no header), remark" in notes


def test_sonata_weights_are_for_one_synapse(read, edges):
    text = "source_node_id,target_node_id,syn_weight,nsyns\n0,1,0.1,3\n1,0,-2,5\n"
    assert edges(read(text)) == {("0", "1"): 0.3, ("1", "0"): -10}
    assert edges(read(text, weight_column="nsyns")) == {("0", "1"): 3, ("1", "0"): 5}


def test_types_are_the_cells_only_for_want_of_ids(read, refused, edges):
    assert edges(read("from type,to type,synapses\nT4,T5,6\n")) == {("T4", "T5"): 6}
    assert edges(read("type_pre,type_post,pre_id,post_id\nT4,T5,1,2\n")) == {("1", "2"): 1}
    assert "--pre-column" in refused("type_pre,type_post,bodyA,bodyB,weight\nT4,T5,1,2,6\n")


@pytest.mark.parametrize(("left", "right"), [("AL_L", "AL_R"), ("MB(L)", "CA(R)"), ("Left V1", "Right V1")])
def test_a_region_is_no_part_of_one_on_the_other_side(read, edges, left, right):
    text = f"pre,post,roi,weight\nA,B,{left},5\nA,B,{right},5\nB,A,{left},-2\nB,A,{right},-2\n"
    assert edges(read(text, strict=True)) == {("A", "B"): 10, ("B", "A"): -4}
