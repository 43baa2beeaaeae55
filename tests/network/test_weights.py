from fractions import Fraction

import numpy as np
from scipy import sparse

from syncert.network import Network, Weights
from syncert.network.assembly import assemble


def weights(matrix):
    return Network.from_matrix(matrix).synapses


def test_the_longest_row_is_found():
    """The bound on the rounding of a product rests on it."""
    assert weights([[1, 0, 0], [1, 1, 1], [0, 0, 0]]).longest_row == 3


def test_dale_s_law_is_broken_only_by_both_signs_in_one_column():
    assert [weights([[1, -1], [sign, 0]]).has_mixed_column for sign in (1, -1)] == [False, True]


def test_a_meaning_is_asked_only_for_magnitudes():
    thirds = Weights(sparse.csr_array([[0.33, -0.33], [0, 0]]), {0.33: Fraction(1, 3)}.get)
    assert thirds.exact_row(0) == [(0, Fraction(1, 3)), (1, Fraction(-1, 3))]


def test_a_large_matrix_remembers_products_without_mixing_them_up(monkeypatch):
    monkeypatch.setattr("syncert.network.weights._LARGE", 0)
    W = weights([[1, 2], [0, 3]])
    for k in (*range(14), *range(14, -1, -1)):
        image = W.times(np.array([k, k % 2], float))
        assert image.tolist() == [k + 2 * (k % 2), 3 * (k % 2)]
        image[:] = -1


def test_edges_listed_by_source_are_summed_and_sorted():
    rng = np.random.default_rng(0)
    pre, post, counts = rng.permutation(9).repeat(30), rng.integers(9, size=270), rng.integers(-3, 4, 270)
    expected = np.zeros((9, 9))
    np.add.at(expected, (post, pre), counts)
    found, expected = assemble(9, pre, post, counts.astype(float))[0], sparse.csr_array(expected)
    for part in ("data", "indices", "indptr"):
        assert np.array_equal(getattr(found, part), getattr(expected, part))


def test_the_smallest_magnitude_is_found():
    """Whether a product may underflow rests on it."""
    assert weights([[5, -0.25], [0, 3]]).smallest == 0.25
