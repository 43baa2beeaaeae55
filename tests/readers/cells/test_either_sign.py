"""Cells that may be excitatory or inhibitory."""

import numpy as np
import pytest

import syncert
from syncert import InputError, Network
from syncert.models import serial
from syncert.models.rate import RateModel
from syncert.readers.model_file import read_model_file
from syncert.render.network import network_json
from syncert.render.words import census

EDGES = "pre,post,weight\na,b,1\nb,c,2\nc,a,3\nc,d,4\n"
CELLS = "name,transmitter\na,ACh\nb,GABA\nc,Glu\nd,\n"
STORED = [[0, 0, 3, 0], [1, 0, 0, 0], [0, -2, 0, 0], [0, 0, 4, 0]]


@pytest.fixture
def load(tmp_path):
    def read(edges, cells=None, **options):
        (tmp_path / "edges.csv").write_text(edges)
        if cells:
            (tmp_path / "cells.csv").write_text(cells)
            options["cells"] = tmp_path / "cells.csv"
        return syncert.load(tmp_path / "edges.csv", **options)

    return read


def either(network):
    return None if network.either is None else network.names(network.either)


@pytest.mark.parametrize(
    ("options", "expected"),
    [
        ({"sign": {"Glu": "either"}}, ["c"]),
        ({"unknown_sign": "either"}, ["c", "d"]),
        ({"unknown_sign": "either", "species": "mammal"}, ["d"]),
        ({"species": "mammal"}, None),
    ],
)
def test_a_cell_of_either_sign_is_stored_as_excitatory(load, options, expected):
    network = load(EDGES, CELLS, **options)
    assert either(network) == expected
    assert network.A.toarray().tolist() == STORED
    assert network.declared[2] == 1


def test_with_no_signs_every_cell_is_open(load):
    network = load(EDGES, unknown_sign="either", strict=True)
    assert either(network) == list("abcd")


@pytest.mark.parametrize(
    "options",
    [{"subset": "b,c,d"}, {"min_weight": 3.5}, {"normalise": "inputs"}, {"normalise": "spectral-radius"}],
)
def test_the_marks_survive_trimming_and_scaling(load, options):
    assert either(load(EDGES, CELLS, sign={"Glu": "either"}, **options).scaled(2)) == ["c"]


def test_a_part_without_such_cells_is_exact(load):
    assert load(EDGES, CELLS, sign={"Glu": "either"}, subset="a,b").either is None


def test_the_label_overrides_signed_weights(load):
    signed = "pre,post,weight\na,b,1\nb,c,-2\nc,a,-3\nc,d,-4\n"
    network = load(signed, CELLS, sign={"Glu": "either"})
    assert (either(network), network.A.toarray().tolist()) == (["c"], STORED)
    with pytest.raises(InputError, match="'c' both excites and inhibits"):
        load(signed.replace("-4", "4"), CELLS, sign={"Glu": "either"})


def test_the_edges_of_a_cell_change_sign_together(load):
    edges = "pre,post,weight,sign\na,b,1,+\nb,c,2,-\nc,a,3,?\nc,d,4,{}\n"
    network = load(edges.format("?"), unknown_sign="either")
    assert (either(network), network.A.toarray().tolist()) == (["c", "d"], STORED)
    with pytest.raises(InputError, match="only some edges from 'c'"):
        load(edges.format("+"), unknown_sign="either")


def test_transmitters_on_edges_vote(load):
    edges = "pre,post,weight,nt\na,b,1,ACh\nb,c,2,GABA\nc,a,3,ACh\nc,d,4,Glu\n"
    assert either(load(edges, sign={"Glu": "either"})) == ["c"]


@pytest.mark.parametrize("suffix", [".csv", ".graphml", ".mat", ".npz"])
def test_a_written_network_keeps_them(load, tmp_path, suffix):
    network = load(EDGES, CELLS, unknown_sign="either")
    syncert.write_network(network, tmp_path / f"out{suffix}")
    for back in (syncert.load(tmp_path / f"out{suffix}"), Network.from_networkx(network.to_networkx())):
        assert (either(back), back.A.toarray().tolist()) == (["c", "d"], STORED)


def test_inspect_counts_them(load):
    network = load(EDGES, CELLS, unknown_sign="either")
    assert census(network) == "4 cells, 4 edges; E 1, I₁ 0, I₂ 1, either sign 2"
    assert network_json(network)["network"]["either"] == ["c", "d"]


def test_only_excitatory_cells_can_be_marked():
    with pytest.raises(InputError, match="'a' is of either sign"):
        Network.from_edges("ab", [0], [1], [-1], either=[True, False])
    with pytest.raises(InputError, match="for each of the 2 cells"):
        Network.from_edges("ab", [0], [1], [1], either=[1])


def test_a_kind_without_ranges_refuses_them(load):
    with pytest.raises(InputError, match="needs every cell's sign, but 'c'"):
        syncert.HindmarshRoseModel(load(EDGES, CELLS, unknown_sign="either"))


def test_a_certificate_stores_them_only_if_there_are_any(load, monkeypatch):
    monkeypatch.setattr(RateModel, "allows_ranges", True)
    family = RateModel(load(EDGES, CELLS, sign={"Glu": "either"}))
    exact = RateModel(load(EDGES, CELLS, sign={"Glu": "+"}))
    assert either(serial.rebuild(serial.describe(family)).network) == ["c"]
    assert "either" not in serial.describe(exact)["network"]
    assert serial.difference(family, exact) == "model.network.either"


def test_cooks_worm_has_76_glutamate_cells(real_data):
    source = real_data / "worm_cook2019" / "driven.toml"
    network = read_model_file(source, {"network.sign": {"Glu": "either"}}).load_network()
    assert np.count_nonzero(network.either) == 76


@pytest.mark.parametrize(
    ("edges", "cells", "options", "warning"),
    [
        (EDGES, None, {"inhibitory": "b", "unknown_sign": "either"}, "either had no effect"),
        (
            "pre,post,weight,nt\na,b,1,DA\nb,a,-1,GABA\n",
            None,
            {"unknown_sign": "either"},
            "either had no effect",
        ),
        (EDGES, "name,sign\na,either\nb,-\nc,+\nd,+\n", {"inhibitory": "b"}, "another sign"),
        ("pre,post,sign\na,b,either\nb,a,+\n", "name,sign\na,+\nb,+\n", {}, "another sign"),
    ],
)
def test_an_open_sign_is_never_closed_silently(edges, cells, options, warning, load):
    network = load(edges, cells, **options)
    assert network.either is None
    assert [warning in text for text in network.provenance.warnings] == [True]


def test_a_written_matrix_with_no_signs_may_have_either(tmp_path):
    (tmp_path / "m.toml").write_text('[network]\nmatrix = [[0, 1], [1, 0]]\nunknown_sign = "either"\n')
    assert syncert.load_model(tmp_path / "m.toml").network.either.tolist() == [True, True]
