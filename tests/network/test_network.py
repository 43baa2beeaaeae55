import gc
import pickle
import weakref
from dataclasses import replace
from fractions import Fraction

import numpy as np
import pytest
from scipy import sparse

import syncert
from syncert import InputError, Network
from syncert.network import decimals

# E, I₁, I₂, mixed, an I cell that inhibits itself, and a cell with no output.
A = np.array(
    [
        [0, -1, -2, 1, 0, 0],
        [3, 0, -4, 0, 0, 0],
        [5, 0, 0, 0, 0, 0],
        [0, 0, -6, -1, 0, 0],
        [0, 0, 0, 0, -1, 0],
        [7, 0, 0, 0, 0, 0],
    ]
)


@pytest.mark.parametrize("form", [np.array, np.ndarray.tolist, sparse.coo_array, sparse.csc_matrix])
def test_the_partition_and_its_blocks(form):
    network = Network.from_matrix(form(A)).scaled(0.5)
    core = [0, 1, 3, 4, 5]
    assert network.partition.classes() == ["E", "I1", "I2", "mixed", "I1", "E"]
    assert (network.labels, network.edges, network.dale) == (tuple("123456"), 10, False)
    assert np.array_equal(network.A_tilde.toarray(), A[np.ix_(core, core)] / 2)
    assert np.array_equal(network.B_tilde.toarray(), A[np.ix_(core, [2])] / 2)


def test_a_cell_with_no_output_keeps_its_declared_class():
    assert Network.from_matrix(A, inhibitory="6").partition.classes()[5] == "I2"


def test_one_name_is_one_cell():
    assert Network.from_matrix(np.ones((12, 12)), inhibitory="12").partition.I.tolist() == [False] * 11 + [
        True
    ]


def test_narrow_integers_are_widened_before_signing():
    assert Network.from_matrix(np.array([[0, 3], [200, 0]], np.uint8), inhibitory=[2]).A[0, 1] == -3


def test_it_is_immutable_and_shares_nothing_with_its_argument():
    matrix = sparse.csr_array(A.astype(float))
    network = pickle.loads(pickle.dumps(Network.from_matrix(matrix)))
    matrix.data[:] = 0
    network.A.data[:] = 0
    assert np.array_equal(network.A.toarray(), A)
    with pytest.raises(ValueError, match="read-only"):
        network.synapses.csr.data[0] = 1
    with pytest.raises(AttributeError):
        network.scale = 2


@pytest.mark.parametrize(
    ("weights", "total"),
    [([0.1, 0.2], 0.3), ([1e-30, 2e-30], 3e-30), ([1e16, 1, -1e16], 1), ([0.1, 0.2, -0.3], 0)],
)
def test_repeated_pairs_sum_as_decimals(weights, total):
    network = Network.from_edges("ab", [0] * len(weights), [1] * len(weights), weights)
    assert (network.A[1, 0], network.edges) == (total, total != 0)


def test_a_merged_pair_takes_its_longest_delay():
    network = Network.from_edges("ab", [0, 1, 0], [1, 0, 1], [1, 5, 2], delays=[0.7, 0.1, 0.2], mean=True)
    assert (network.synapses.csr.data.tolist(), network.delays.tolist()) == ([5, 1.5], [0.1, 0.7])
    with pytest.raises(InputError, match="do not cancel"):
        Network.from_edges("ab", [0, 0], [1, 1], [1, -1], delays=[1, 2])


@pytest.mark.parametrize(
    ("arguments", "message"),
    [
        ({"A": np.ones((2, 3))}, "2 × 3, but should be square"),
        ({"A": [[0, np.nan], [1, 0]]}, "from '2' onto '1' is nan"),
        ({"A": [[1j]]}, "real numbers"),
        ({"A": [[1, 2], [3]]}, "equal length"),
        ({"A": np.zeros((0, 0))}, "no cells"),
        ({"A": np.eye(2), "labels": "aa"}, "used twice"),
        ({"A": np.eye(2), "labels": "a"}, "1 labels"),
        ({"A": A, "inhibitory": [1]}, "say that it excites"),
        ({"A": np.eye(2), "gap_junctions": [[0, 1], [2, 0]]}, "symmetric"),
    ],
)
def test_a_bad_matrix_is_refused(arguments, message):
    with pytest.raises(InputError, match=message):
        Network.from_matrix(**arguments)


@pytest.mark.parametrize("dropped", [0.01, 0.5])
def test_derived_matrices_agree_with_dense_ones(dropped):
    rng = np.random.default_rng(0)
    dense = rng.random((300, 300)) * np.where(rng.random((300, 300)) < dropped, -1, 1)
    dense[:297, 297:] = 0
    weights = Network.from_matrix(dense).synapses
    inside = np.equal.outer(np.arange(300) < 297, np.arange(300) < 297)
    assert np.array_equal(weights.excitation.csr.toarray(), np.maximum(dense, 0))
    assert np.array_equal(weights.inhibition.csr.toarray(), np.maximum(-dense, 0))
    assert np.array_equal(weights.loops.csr.toarray(), dense * inside)
    assert np.array_equal(weights.column_signs, [(dense > 0).any(axis=0), (dense < 0).any(axis=0)])


@pytest.mark.parametrize("share", [0.1, 0.9])
def test_a_principal_part_agrees_with_the_dense_one(share):
    """The entries fill several pieces, and rows are empty at both ends and in between."""
    rng = np.random.default_rng(1)
    dense, cells = rng.standard_normal((400, 400)), rng.random(400) < share
    dense[[0, 1, 82, 200, 398, 399]] = 0
    part = Network.from_matrix(dense).synapses.among(cells)
    part.csr.check_format()
    assert np.array_equal(part.csr.toarray(), dense[np.ix_(cells, cells)])


def test_a_remembered_product_survives_changes_to_its_vectors(monkeypatch):
    monkeypatch.setattr("syncert.network.weights._LARGE", 0)
    weights, x = Network.from_matrix(A).synapses, np.zeros(6)
    for value in (1, 1, 2, 1, 3, 4, 1, 1):
        x[0] = value
        image = weights.times(x)
        assert np.array_equal(image, A @ x)
        image[:] = -1


def test_a_float_means_its_shortest_spelling():
    assert decimals.exact(0.1) == Fraction(1, 10)
    assert decimals.as_integers(np.array([0.25, 1.5]))[0].tolist() == [25, 150]
    assert decimals.as_integers(np.array([1 / 3])) is None
    assert decimals.as_integers(np.full(10, 9e14)) is None


@pytest.mark.parametrize("inhibitory", [1, -1])
def test_matrices_are_freed_without_the_garbage_collector(inhibitory):
    network = Network.from_matrix([[0, 0.5 * inhibitory, 0], [0.5, 0, 0], [1, 0, 0]])
    W = network.synapses
    matrices = [weakref.ref(X) for X in (W, W.magnitude, W.excitation, W.inhibition, W.magnitude.loops.loops)]
    gc.disable()
    try:
        assert syncert.verify(syncert.RateModel(network), explain=True).certified
        del network, W
        assert [matrix() for matrix in matrices] == [None] * 5
    finally:
        gc.enable()


def test_the_rows_of_a_matrix_may_be_the_cells_that_send():
    network = Network.from_matrix([[0, 5], [2, 0]], "ab", rows="pre", inhibitory="b")
    assert network.A.toarray().tolist() == [[0, -2], [5, 0]]
    with pytest.raises(InputError, match='"post" or "pre"'):
        Network.from_matrix([[0]], rows="source")


@pytest.mark.parametrize(
    ("changes", "message"),
    [
        ({"pre": [0, -1]}, "from 0 to 1"),
        ({"post": [0, 2]}, "from 0 to 1"),
        ({"pre": [0.0, 1.0]}, "whole numbers"),
        ({"pre": [0, [1]]}, "flat lists"),
        ({"pre": [0]}, "one source, one target"),
        ({"pre": [[0, 1]], "post": [[1, 0]], "weights": [[1, 1]]}, "one source, one target"),
        ({"weights": [1, np.inf]}, "from 'b' onto 'a' is inf"),
        ({"pre": [0, 0, 1], "post": [1, 1, 0], "weights": [1e308, 1e308, 1]}, "overflow"),
        ({"delays": [1]}, "one for each edge"),
        ({"delays": [1, -1]}, "not negative"),
        ({"delays": [1, np.inf]}, "finite"),
        ({"declared": [1]}, "declared signs"),
        ({"declared": [1, 2]}, "declared signs"),
        ({"annotations": {"good": "xy", "short": "x"}}, "every annotation"),
        ({"gap_junctions": np.eye(3)}, "has 3 cells"),
        ({"gap_junctions": np.ones(2)}, "should be square"),
        ({"gap_junctions": [[1, 0], [0, -1]]}, "not negative"),
    ],
)
def test_bad_edges_are_refused(changes, message):
    with pytest.raises(InputError, match=message):
        Network.from_edges(**{"labels": "ab", "pre": [0, 1], "post": [1, 0], "weights": [1, 1]} | changes)


@pytest.mark.parametrize("scale", [0, -1, np.inf, np.nan, True, "2"])
def test_a_bad_scale_is_refused(scale):
    network = Network.from_matrix(A).with_scale(2)
    for rescaled in (network.with_scale, network.scaled, lambda scale: replace(network, scale=scale)):
        with pytest.raises(InputError, match="greater than 0"):
            rescaled(scale)


def test_scales_multiply_as_decimals():
    assert Network.from_matrix(A).scaled(0.1).scaled(3).scale == 0.3


def test_a_cell_is_found_by_its_label():
    assert Network.from_matrix(A).index("3") == 2
    with pytest.raises(InputError, match="no cell '7'"):
        Network.from_matrix(A).index("7")


def test_signed_weights_are_kept_and_must_fit_the_cells_named_inhibitory():
    assert np.array_equal(Network.from_matrix(A, inhibitory=[2, 3]).A.toarray(), A)
    with pytest.raises(InputError, match="'4' is named inhibitory"):
        Network.from_matrix(A, inhibitory=[2, 4])


def test_repeated_pairs_may_be_averaged():
    assert Network.from_edges("ab", [0, 0], [1, 1], [0.1, 0.2], mean=True).A[1, 0] == 0.15


def test_one_pair_whose_weights_do_not_cancel_is_enough():
    with pytest.raises(InputError, match="do not cancel"):
        Network.from_edges("ab", [0, 0, 1], [1, 1, 0], [1, -1, 1], delays=[1, 2, 1])


def test_only_a_cell_that_is_stored_as_excitatory_may_be_of_either_sign():
    def network(either, weights=(1, -1)):
        return Network.from_edges(["a", "b"], [0, 1], [1, 0], weights, either=either)

    assert network([True, False]).either.tolist() == [True, False]
    assert network([False, False]).either is None
    with pytest.raises(InputError, match="'b' is of either sign"):
        network([False, True])
    for marks in ([True], [1, 2]):
        with pytest.raises(InputError, match="true or false for each"):
            network(marks, (1, 1))
