import pickle

import networkx as nx
import numpy as np
import pytest

import syncert
from syncert import InputError, Network
from syncert.models.hindmarsh_rose import HindmarshRoseModel
from syncert.network.topologies import all_to_all, from_table, newman_watts, ring, ring_lambda_2
from tests.models.hindmarsh_rose.oracle import PAIR, model_of


def test_matrices_have_the_scale_and_no_current_of_a_cell_into_itself():
    model = model_of([[1, 3], [2, 0]], [[5, 2], [2, 0]], scale=0.5, normalise_inputs=True)
    assert model.G.toarray().tolist() == [[-1, 1], [1, -1]]
    assert model.C.toarray().tolist() == [[0.125, 0.375], [0.5, 0]]


def test_lambda_has_a_spelling_that_python_allows():
    model = HindmarshRoseModel(ring(3), lambda_=7)
    assert model.with_values({"sigma": 2}).neuron.lambda_ == model.settings()["lambda"] == 7
    assert HindmarshRoseModel(ring(3), **{"lambda": 7}).settings() == model.settings()
    assert model.with_values({"lambda_": 3}).neuron.lambda_ == 3
    assert HindmarshRoseModel.build(ring(3), {"lambda_": 7}, {"lambda": 3}).neuron.lambda_ == 3


def test_says_what_has_no_effect():
    assert "sigma has no effect" in model_of(PAIR, None, sigma=1, g_s=1).notes[0]
    assert "g_s has no effect" in model_of(0 * PAIR, PAIR, g_s=1).notes[0]
    assert "play no part" in model_of(PAIR, PAIR).notes[0]


def test_a_result_survives_pickling():
    result = pickle.loads(pickle.dumps(syncert.verify("example:hr-ring")))
    assert syncert.check(result.certificate).verdict == "certified"


@pytest.mark.parametrize(
    ("dynamics", "complaint"),
    [
        ({"sigma": -1}, "dynamics.sigma"),
        ({"g_s": np.nan}, "dynamics.g_s"),
        *(({key: 0}, f"dynamics.{key}") for key in ("a", "D", "b", "mu", "lambda")),
        ({"q": 1e31}, "its size should be"),
        ({"sigmaa": 1}, "sigma"),
        ({"normalise_inputs": 1}, "true or false"),
        ({"initial": [1, 2]}, "each of the 3 cells"),
        ({"initial": [1, 2, np.inf]}, "finite"),
    ],
)
def test_refuses_bad_dynamics(dynamics, complaint):
    with pytest.raises(InputError, match=complaint):
        HindmarshRoseModel(ring(3), **dynamics)


def test_needs_a_network():
    with pytest.raises(InputError, match="needs a network"):
        HindmarshRoseModel(None)


def test_a_ring_links_its_neighbours_on_either_side():
    network = ring(7, 2)
    assert network.A.toarray()[0].tolist() == [0, 1, 1, 0, 0, 1, 1]
    assert (network.A != network.gap_junctions).nnz == 0


def test_a_one_way_ring_sends_forwards_and_keeps_its_gap_junctions():
    network = ring(5, one_way=True)
    assert np.array_equal(network.A.toarray(), np.roll(np.eye(5), 1, axis=0))
    assert (network.gap_junctions != ring(5).gap_junctions).nnz == 0


@pytest.mark.parametrize("n", [2, 5, 6])
def test_all_to_all(n):
    assert np.array_equal(all_to_all(n).A.toarray(), 1 - np.eye(n))


def test_newman_watts_adds_seeded_shortcuts_to_a_ring():
    first, again, other = (newman_watts(30, 2, probability=0.5, seed=seed).A for seed in (1, 1, 2))
    shortcuts = (first - ring(30, 2).A).toarray()
    assert shortcuts.min() == 0
    assert 15 < shortcuts.sum() / 2 < 45
    assert (first != again).nnz == 0 < (first != other).nnz


@pytest.mark.parametrize(("n", "reach"), [(2, 1), (8, 1), (8, 4), (11, 3), (11, 5)])
def test_the_closed_form_of_lambda_2(n, reach):
    expected = nx.laplacian_spectrum(nx.circulant_graph(n, range(1, reach + 1)))[1]
    assert ring_lambda_2(n, reach) == pytest.approx(expected)


@pytest.mark.parametrize(
    ("table", "complaint"),
    [
        ({"topology": "rings", "size": 4}, "ring"),
        ({"topology": "ring"}, "size"),
        ({"topology": "ring", "size": 1}, "size"),
        ({"topology": "ring", "size": 5, "neighbours": 3}, "at most 2"),
        ({"topology": "newman-watts", "size": 5, "probability": 2}, "probability"),
        ({"topology": "all-to-all", "size": 10_001}, "ring_lambda_2"),
    ],
)
def test_refuses_a_bad_topology(table, complaint):
    with pytest.raises(InputError, match=complaint):
        from_table(table)


@pytest.mark.parametrize(
    ("synapse", "junction", "strengths", "note"),
    [
        (1, 1, {"sigma": 1, "g_s": 1}, None),
        (0, 0, {}, None),
        (0, 0, {"sigma": 1}, "sigma has no effect"),
        (0, 0, {"g_s": 1}, "g_s has no effect"),
        (-1, 0, {}, "play no part"),
        (-1, 0, {"g_s": 1}, "negative weight"),
    ],
)
def test_a_note_appears_only_where_it_applies(synapse, junction, strengths, note):
    pair = np.array([[0, 1], [1, 0]])
    model = HindmarshRoseModel(
        Network.from_matrix(synapse * pair, gap_junctions=junction * pair), **strengths
    )
    assert [note in text for text in model.notes] == ([True] if note else [])


def test_only_what_was_not_given_is_a_default():
    model = HindmarshRoseModel(
        Network.from_matrix([[0]]), sigma=1, a=2, D=2, q=2, b=2, x0=2, mu=2, v=2, theta=2
    )
    assert model.defaults == ("g_s = 0", "lambda = 10")


def test_lambda_has_two_spellings_and_one_value():
    with pytest.raises(InputError, match="one constant"):
        HindmarshRoseModel(ring(3), lambda_=1, **{"lambda": 2})


def test_one_delayed_synapse_is_enough():
    network = Network.from_edges("ab", [0, 1], [1, 0], [1, 1], delays=[0, 1])
    assert HindmarshRoseModel(network, g_s=1).delayed


@pytest.mark.parametrize(("sign", "idle"), [(1, True), (-1, False)])
def test_v_inhibitory_is_called_idle_only_if_no_synapse_inhibits(sign, idle):
    notes = model_of(sign * PAIR, PAIR, g_s=0.5, v_inhibitory=-2).notes
    assert any("v_inhibitory has no effect" in note for note in notes) == idle
