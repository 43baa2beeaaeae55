"""The first-order search for a scaling, and its lean check, on small networks that are let through."""

import numpy as np
import pytest
from scipy import sparse

import syncert
from benchmarks.networks import mixed
from syncert import Network, RateModel
from syncert.errors import ProofError
from syncert.proofs import gain as checker
from syncert.proofs.real import Real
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


@pytest.mark.parametrize("cells", [2, 200], ids=["dense", "sparse"])
def test_the_lean_check_passes_the_true_norm_and_no_less(cells, monkeypatch):
    """With D = (1, 4), each block of DKD⁻¹ is 0.5·[[0.6, −0.8], [0.8, 0.6]], a rotation times 0.5."""
    monkeypatch.setattr(checker, "_LEAN", 1)
    W = Network.from_matrix(sparse.block_diag([[[0.6, -3.2], [0.1, 0.3]]] * (cells // 2))).synapses
    K = checker.Gain(W, Real.of(np.tile([0.5, 1.0], cells // 2)))
    R = Real.of(np.tile([1.0, 16.0], cells // 2))
    assert checker._contracts_with_room(K, R, 0.5 + 1e-7)
    assert not checker._contracts_with_room(K, R, 0.5)
    for forged, bound in ((R, 0.5 - 1e-9), (R.reciprocal(), 0.51), (R.sqrt(), 0.51)):
        with pytest.raises(ProofError, match="cannot be shown"):
            checker.check_scaling(K, forged, bound)
