"""The first-order search for a scaling on small networks that are let through."""

import numpy as np
import pytest
from scipy import sparse

import syncert
from benchmarks.networks import mixed
from syncert import Network, RateModel
from syncert.proofs import gain as checker
from syncert.runtime.budget import Budget
from syncert.search import gain, scaling
from syncert.search.sparse_scaling import contraction

HIDING = np.random.default_rng(0).lognormal(0, 2, 100)
A = sparse.csr_array(mixed(100).A * HIDING[:, None] / HIDING)


@pytest.fixture(scope="module")
def unit():
    """A at a gain of 1, by the interior-point method."""
    found = next(one for one in scaling.scalings(A.toarray(), Budget()) if one.hi < 1.001 * one.lo)
    return A / found.lo


@pytest.mark.parametrize("level", [0.9, 0.98])
def test_it_finds_a_contraction_near_the_true_gain(unit, level):
    top, R = contraction(unit * level, Budget())
    D = np.sqrt(R)
    assert level <= np.linalg.norm(D[:, None] * (unit * level).toarray() / D, 2) < top < 1


def test_it_finds_none_above_1(unit):
    assert contraction(unit * 1.01, Budget()) is None


def test_a_large_network_is_certified_with_no_dense_search(unit, monkeypatch):
    monkeypatch.setattr(gain, "LARGEST_BY_DEFAULT", 50)
    monkeypatch.setattr(checker, "_LEAN", 50)
    monkeypatch.delattr(checker, "_contracts")
    monkeypatch.setattr(scaling, "scalings", None)
    result = syncert.verify(RateModel(Network.from_matrix(unit), scale=0.9), "haddad-3")
    assert result.certified
    assert 0.9 <= result["haddad-3"].gain[1] < 1
    assert syncert.check(result.certificate)
