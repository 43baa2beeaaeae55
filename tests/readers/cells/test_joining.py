import re
import shlex

import pandas as pd
import pytest

from syncert.readers import load

RING = "pre,post,weight\nA,B,1\nB,C,1\nC,A,1\n"


def inhibitory(network):
    return network.names(network.partition.I)


def test_not_equal_chooses_the_others(read):
    cells = "name,type\nA,pyr\nB,basket\nC,pyr\n"
    assert inhibitory(read(RING, cells=cells, inhibitory="type!=pyr", strict=True)) == ["B"]
    assert read(RING, cells=cells, subset="type!=basket").labels == ("A", "C")


@pytest.mark.parametrize(
    "mask", ["1\n0\n1\n", "1.000e+00\n0.000e+00\n1.000e+00\n", "flag\n1\n0\n1\n", "id,flag\n1,1\n2,0\n3,1\n"]
)
def test_the_advice_for_a_mask_leads_to_its_cells(read, refused, mask):
    matrix, options = "0,3,0\n0,0,3\n3,0,0\n", {"rows": "pre", "cells": mask}
    (warning,) = read(matrix, **options).provenance.warnings
    advice = shlex.split(re.search(r"--inhibitory \S+", warning)[0])[1]
    assert inhibitory(read(matrix, **options, inhibitory=advice, strict=True)) == ["1", "3"]
    assert "'name=1'" in refused(matrix, **options, inhibitory="1")
    assert inhibitory(read(matrix, **options, inhibitory="name=1")) == ["1"]


def test_a_column_of_signs_that_is_overruled_is_reported(read):
    options = {"cells": "name,nt\nA,GABA\nB,ACh\nC,GABA\n", "inhibitory": "C"}
    assert "for 1 cell (A)" in read(RING, **options).provenance.warnings[0]
    assert inhibitory(read(RING, **options, cells_sign_column="none", strict=True)) == ["C"]


@pytest.mark.parametrize("form", ["{}_neuron", "aibs_coarse_{}"])
def test_microns_cell_types(read, form):
    a, b = 864691135111111111, 864691135222222222
    synapses = f"id,valid,pre_pt_root_id,post_pt_root_id,size\n1,t,{a},{b},900\n2,t,{b},{a},700\n"
    e, i = form.format("excitatory"), form.format("inhibitory")
    cells = (
        "id,valid,target_id,classification_system,cell_type,pt_root_id\n"
        f"1,f,5,{i},MC,{a}\n2,t,5,{e},4P,{a}\n3,t,6,{i},MC,{b}\n4,t,7,nonneuron,astrocyte,0\n"
    )
    assert read(synapses, cells=cells, strict=True).A.toarray().tolist() == [[0, -1], [1, 0]]


def test_codex_keeps_the_first_digits_of_its_ids_in_the_header(read):
    synapses = "ctr_x,size,pre_root_id_720575940,post_root_id_720575940\n1,40,611111111,22222222\n"
    cells = (
        "Root ID,Predicted NT type,Verified NT type\n720575940611111111,GABA,\n720575940022222222,ACH,gaba\n"
    )
    network = read(synapses, cells=cells)
    assert network.labels == ("720575940611111111", "720575940022222222")
    assert network.A.toarray().tolist() == [[0, 0], [-1, 0]]
    assert "'Verified NT type' gives another sign" in network.provenance.warnings[0]


def test_ids_with_an_exponent_are_one_cell_everywhere(read, refused, edges):
    network = read("from,to,weight\n2e4,7,3\n7,20000,3\n", cells="id,sign\n2e4,-\n7,+\n", strict=True)
    assert edges(network) == {("20000", "7"): -3, ("7", "20000"): 3}
    assert read("id,7,2e4\n7,0,3\n2e4,3,0\n").labels == ("7", "20000")
    assert read("from,to\n2e4,well\n1e1,2e4\n").labels == ("1e1", "2e4", "well")
    assert "8646911351e8 was rounded" in refused("from,to\n8646911351e8,7\n")


def test_a_mask_of_true_and_false_has_no_header(read):
    assert inhibitory(read("0,1\n1,0\n", cells="FALSE\nTRUE\n", inhibitory="A=TRUE")) == ["2"]


def test_cell_tables_that_were_joined(read):
    cells = "\ufeffname,sign\nA,-\n\ufeffname,sign\nB,+\nC,+\n"
    assert inhibitory(read(RING, cells=cells, strict=True)) == ["A"]


def test_a_sheet_of_signs_is_offered(tmp_path):
    with pd.ExcelWriter(path := tmp_path / "book.xlsx") as book:
        pd.DataFrame({"pre": ["A", "B"], "post": ["B", "A"]}).to_excel(book, sheet_name="wiring", index=False)
        pd.DataFrame({"name": ["A", "B"], "nt": ["GABA", "ACh"]}).to_excel(
            book, sheet_name="who", index=False
        )
    assert "--cells-table 'who'" in load(path).provenance.warnings[0]
    assert inhibitory(load(path, cells_table="who", strict=True)) == ["A"]
