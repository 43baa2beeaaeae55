"""Against dense linear algebra and fractions."""

from fractions import Fraction

import numpy as np
import pytest

from syncert import Network
from syncert.errors import Undecided
from syncert.network.clusters import Clustering
from syncert.proofs import blocks


def drawn(seed):
    rng = np.random.default_rng(seed)
    n = rng.integers(2, 14)
    A = rng.normal(size=(n, n)).round(rng.integers(0, 17)) * (rng.random((n, n)) < rng.uniform(0.1, 1))
    A += (seed % 3 == 0) * 1e8 / 3  # so that centring cancels
    return rng, A, Network.from_matrix(A).synapses, Clustering.of(rng.integers(0, max(1, n // 2), n))


def exact(A):
    return np.array([[Fraction(repr(w)) for w in row] for row in A.tolist()])


@pytest.mark.parametrize("seed", range(60))
def test_block_norms_are_the_lesser_of_two_bounds(seed):
    _, A, W, clusters = drawn(seed)
    found, members = blocks.block_norms(W, clusters).csr.toarray(), clusters.members()
    for c, rows in enumerate(members):
        for d, columns in enumerate(members):
            X = exact(A[np.ix_(rows, columns)])
            product = abs(X).sum(axis=0).max() * abs(X).sum(axis=1).max()
            size, X = float((X * X).sum()), X - X.sum(axis=0) / len(rows)
            X = X - X.sum(axis=1, keepdims=True) / len(columns)
            least = min((X * X).sum(), product)
            assert least <= Fraction(repr(float(found[c, d]))) ** 2 <= float(least) + 1e-11 * size
            ball = blocks.centred_matrix(W, clusters, rows, columns)
            assert (abs(X - np.vectorize(Fraction)(ball.mid)) <= ball.rad).all()


@pytest.mark.parametrize("seed", range(60))
def test_the_imbalance_bounds_each_row(seed):
    rng, A, W, clusters = drawn(seed)
    H = clusters.indicator.toarray().astype(int)
    radii, totals = rng.random(H.shape[1]).round(2), exact(A) @ H
    true = abs(totals - H @ (H.T @ totals / clusters.sizes[:, None])) @ np.array([*map(Fraction, radii)])
    found = blocks.imbalance(W, clusters, radii)
    assert (true <= found).all()
    assert found == pytest.approx(true.astype(float), abs=1e-11 * abs(A).sum())
    assert not blocks.imbalance(W, clusters, 0 * radii).any()


@pytest.mark.parametrize("weight", [1e-170, 1e170])
def test_weights_whose_squares_leave_the_range_of_floats_are_undecided(weight):
    with pytest.raises(Undecided):
        blocks.block_norms(Network.from_matrix([[0, weight], [0, 0]]).synapses, Clustering.of(np.zeros(2)))


def test_an_imbalance_that_underflows_is_not_taken_for_none():
    W, clusters = Network.from_matrix([[0, 1e-90], [0, 0]]).synapses, Clustering.of(np.zeros(2))
    assert (blocks.imbalance(W, clusters, np.array([1e-300])) > 0).all()
