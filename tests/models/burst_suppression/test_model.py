import pickle

import pytest

import syncert
from syncert.errors import InputError
from syncert.models.burst_suppression import BurstSuppressionModel
from syncert.network import Network

PAIR = Network.from_matrix([[0, 1], [1, 0]], ["all", "b"])
START = [0.1, 0.2, 0.3, 0.4, 0.5]


def test_settings_by_column():
    model = BurstSuppressionModel(columns=3, k_r=[0.1, 0.2, 0.3], initial=[0, 0, 0, 1, 0.5])
    changed = pickle.loads(pickle.dumps(model.with_values({"k_r.2": 0.5, "P.3": 1})))
    assert (changed.k_r.tolist(), changed.P.tolist()) == ([0.1, 0.5, 0.3], [0.9, 0.9, 1])
    assert changed.initial[:, 3].tolist() == [1, 1, 1]


@pytest.mark.parametrize(
    ("dynamics", "message"),
    [
        ({"columns": 2.5}, "whole number"),
        ({"columns": 10**6}, "at most 500"),
        ({"k_r": [1, 2, 3]}, "3 values, but there are 2 columns"),
        ({"k_r": {"7": 1}}, "unknown key '7'"),
        ({"k_r": -1}, "0 or more"),
        ({"k_s": -1}, "dynamics.k_s"),
        ({"ks": 1}, "did you mean 'k_s'"),
        ({"initial": [1, 2]}, "e, i, phi, M, beta"),
        ({"initial": [START]}, "e, i, phi, M, beta"),
        ({"initial": [START, START[1:]]}, "e, i, phi, M, beta"),
        ({"columns": 5, "initial": [START, 1, 1, 1, 1]}, "e, i, phi, M, beta"),
        ({"network": PAIR, "columns": 3}, "the network has 2 cells"),
        ({"network": syncert.Network.from_matrix([[0, -1], [1, 0]])}, "negative"),
    ],
)
def test_bad_settings(dynamics, message):
    with pytest.raises(InputError, match=message):
        BurstSuppressionModel(**dynamics)


def test_a_value_may_be_given_for_one_column():
    model = BurstSuppressionModel(PAIR, P={"all": [1, 2], "b": 3}, k_r=0.5, initial=START)
    changed = model.with_values({"k_r.b": 0.1, "k_c": 0.2, "k_s": 4})
    assert (model.P.tolist(), model.initial.tolist()) == ([1, 3], [START, START])
    assert (changed.k_r.tolist(), changed.k_c.tolist(), changed.constants.k_s) == ([0.5, 0.1], [0.2, 0.2], 4)
    assert model.with_values({"P": 7}).P.tolist() == [7, 7]


def test_it_lists_its_defaults():
    given = {"P": 1, "k_r": 1, "k_c": 1}
    assert BurstSuppressionModel(k_s=1, **given).defaults == ("columns = 2", "k_f = 0", "h = 0.01")
    assert BurstSuppressionModel(columns=1, h=1, **given).defaults == ()
    assert BurstSuppressionModel(PAIR, k_f=1, h=1, **given).defaults == ("k_s = 0",)


def test_it_notes_what_it_leaves_out_of_a_network():
    network = Network.from_edges("ab", [0], [1], [1], delays=[1], gap_junctions=[[0, 1], [1, 0]])
    gaps, delays = BurstSuppressionModel(network).notes
    assert ("gap junctions" in gaps, "delays" in delays, BurstSuppressionModel(PAIR).notes) == (
        True,
        True,
        (),
    )
