"""Partitions as `inspect --clusters` and `syncert.quotient` show them."""

import numpy as np
import pytest

import syncert
from syncert import HindmarshRoseModel, InputError, Network, RateModel, quotient

# a, b and c get 2, 2 and 5 from s.
UNEVEN = Network.from_matrix([[0, 0, 0, 2], [0, 0, 0, 2], [0, 0, 0, 5], [-1, -2, -3, 0]], "abcs")
ABC = [["a", "b", "c"]]


def test_the_imbalance_is_each_cells_distance_from_its_clusters_mean_totals():
    found = quotient(RateModel(UNEVEN, scale=2), ABC)
    assert not found.equitable
    assert found.imbalance == pytest.approx({"c": 4, "a": 2, "b": 2})
    assert found.imbalance_share == pytest.approx(4 / 9)
    worst = found.culprits[0]
    assert (worst.cell, worst.source, worst.total, worst.mean) == ("c", "s", 10, 6)
    assert found.network.A.toarray().tolist() == [[0, 6], [-12, 0]]


def test_the_worms_pairs_against_dense_algebra():
    found = quotient("example:celegans-pairs")
    A, H = found.model.network.A.toarray(), found.partition.indicator.toarray()
    Q = np.linalg.pinv(H) @ A @ H
    expected = dict(zip(found.model.network.labels, np.abs(A @ H - H @ Q).sum(axis=1), strict=True))
    assert found.imbalance == pytest.approx({cell: x for cell, x in expected.items() if x > 1e-9})
    assert found.network.A.toarray() == pytest.approx(Q)
    assert found.to_networkx().nodes["AVAL+AVAR"]["cells"] == ["AVAL", "AVAR"]


def test_equitability_is_exact():
    def with_total(total):
        return quotient(Network.from_matrix([[0, 0, 0.1, 0.2], [0, 0, total, 0], [0] * 4, [0] * 4]))

    assert (with_total(0.3).equitable, with_total(0.3).imbalance) == (True, {})
    rounded = with_total(0.1 + 0.2)
    assert (len(rounded.clusters), rounded.equitable) == (2, False)
    assert rounded.imbalance_share < 1e-13


def test_unlike_cells_are_named():
    found = quotient(RateModel(UNEVEN, tau=[1, 2, 1, 1], input=[0, 0, 1, 0]), ABC)
    assert found.unlike == {"parameters": ["b"], "input": ["c"]}


def test_junctions_within_a_cluster_do_not_unbalance_it():
    gaps = np.array([[0, 7, 0, 1], [7, 0, 0, 1], [0, 0, 0, 1], [1, 1, 1, 0]])
    network = Network.from_matrix(UNEVEN.A, "abcs", gap_junctions=gaps)
    found = quotient(HindmarshRoseModel(network, sigma=1), ABC)
    assert found.equitable
    assert found.network.gap_junctions.toarray().tolist() == [[0, 3], [3, 0]]
    assert not quotient(HindmarshRoseModel(network, sigma=1, g_s=1), ABC).equitable
    assert quotient(HindmarshRoseModel(network, sigma=1, g_s=1, normalise_inputs=True), ABC).equitable
    (worst, _) = quotient(HindmarshRoseModel(network, sigma=1), [["a", "c"]]).culprits
    assert (worst.source, worst.through, worst.mean) == ("b", "gap junctions", 3.5)


def test_excitation_and_inhibition_of_neurons_do_not_cancel():
    network = Network.from_matrix([[0, 0, 1, -1], [0] * 4, [0] * 4, [0] * 4], "abcd")
    pairs = [["a", "b"], ["c", "d"]]
    assert quotient(network, pairs).equitable
    assert not quotient(HindmarshRoseModel(network, g_s=1, v_inhibitory=-2), pairs).equitable


def test_names_come_from_a_column_and_never_clash():
    types = {"type": ["x", "x", "y", "y", ""]}
    network = Network.from_edges(["a", "b", "c", "d", "x"], [0], [1], [1], annotations=types)
    assert quotient(network, "type").names == ["x#1", "y", "x"]


def test_a_kind_without_clusters_is_refused():
    with pytest.raises(InputError, match="mean-field model has no clusters"):
        quotient("example:hou-mean-field")


def test_inspect_shows_the_partition_and_writes_the_quotient(cli):
    assert "Equitable: the cells" in cli("inspect", "example:lifted-mean-field", "--quotient", "q.csv").out
    assert syncert.load("q.csv").A.toarray() == pytest.approx(np.array([[10, -9], [6, -1]]))
    assert "Not equitable" in cli("inspect", "example:celegans", "--clusters", "mirror").out
    shown = cli("inspect", "example:celegans", "--clusters", "mirror", "--json").json["clusters"]
    assert (len(shown["clusters"]), len(shown["alone"]), shown["equitable"]) == (92, 95, False)
    assert "clusters" not in cli("inspect", "example:hou-6cell", "--json").json


def test_a_cell_on_its_clusters_mean_is_not_blamed():
    network = Network.from_matrix([[0, 0, 0, 2], [0, 0, 0, 1], [0, 0, 0, 3], [0] * 4], "abcs")
    assert sorted(one.cell for one in quotient(network, ABC).culprits) == ["b", "c"]
