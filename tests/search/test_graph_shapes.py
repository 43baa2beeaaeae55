"""Under Dale's law the gain is decided on every shape of graph, with work near linear in its size."""

import numpy as np
import pytest
from scipy.linalg import eigvalsh_tridiagonal

import syncert
from syncert.proofs import gain
from syncert.search import m_matrix, perron


def model(pre, post, weights):
    cells = range(max(*pre, *post) + 1)
    return syncert.RateModel(syncert.Network.from_edges(cells, np.array(pre), np.array(post), weights))


def chain(forth, back):
    i = np.arange(len(forth))
    return model(np.r_[i, i + 1], np.r_[i + 1, i], np.r_[forth, back])


def decided(subject):
    result = syncert.verify(subject, "haddad-3")
    assert syncert.check(result.certificate.to_json()).valid
    return result["haddad-3"]


def calls(monkeypatch, owner, name):
    made, function = [], getattr(owner, name)
    monkeypatch.setattr(owner, name, lambda *args, **kwargs: made.append(1) or function(*args, **kwargs))
    return made


@pytest.mark.parametrize(("back", "status"), [(0.1, "certified"), (0.13, "not-met")])
def test_a_chain_whose_perron_vector_spans_more_decades_than_floats(back, status):
    n = 1500
    claim = decided(chain(np.full(n - 1, 2.0), np.full(n - 1, back)))
    exact = 2 * np.sqrt(2 * back) * np.cos(np.pi / (n + 1))
    assert claim.status == status
    assert exact - 1e-8 < claim.gain[0] <= exact <= claim.gain[1] < exact + 1e-8


def test_a_chain_with_a_localised_perron_vector():
    forth, back = np.random.default_rng(0).uniform(0.1, 0.7, (2, 999))
    exact = eigvalsh_tridiagonal(np.zeros(1000), np.sqrt(forth * back))[-1]
    assert decided(chain(forth, back)).gain == pytest.approx((exact, exact), rel=1e-8)


@pytest.mark.parametrize("sign", [1, -1])
def test_a_cycle_that_amplifies_for_half_its_length(sign):
    i = np.arange(3000)
    claim = decided(model(i, (i + 1) % 3000, np.where(i < 1500, 2.2, 0.5 * sign)))
    assert claim.status == "not-met"
    assert claim.gain == pytest.approx((1.1**0.5, 1.1**0.5), rel=1e-8)


def test_many_components_are_factorised_together(monkeypatch):
    i, weights = np.arange(3000), np.random.default_rng(0).uniform(0.4, 1, 3000)
    solves = calls(monkeypatch, m_matrix, "solve_unchecked")
    exact = np.cbrt(weights.reshape(-1, 3).prod(axis=1)).max()
    assert decided(model(i, i // 3 * 3 + (i + 1) % 3, weights)).gain == pytest.approx(
        (exact, exact), rel=1e-8
    )
    assert len(solves) < 30


def test_many_components_with_mixed_signs_are_each_checked_a_few_times(monkeypatch):
    blocks = [np.array([[0.5, -0.5], [0.5, 0.5]]) * (1.3 + k / 1000) for k in range(40)]
    checks = calls(monkeypatch, gain, "check_scaling")
    subject = syncert.RateModel(
        syncert.Network.from_matrix(np.kron(np.eye(40), np.ones((2, 2))) * np.tile(np.vstack(blocks), 40))
    )
    assert syncert.verify(subject, "haddad-3").certified
    assert len(checks) < 3 * len(blocks)


def test_blocks_that_are_barely_joined_cost_few_products(monkeypatch):
    rng, pre, firsts = np.random.default_rng(0), np.repeat(np.arange(3000), 5), np.arange(0, 3000, 50)
    post, weights = pre // 50 * 50 + rng.integers(0, 50, len(pre)), rng.uniform(0.09, 0.27, len(pre))
    subject = model(np.r_[pre, firsts], np.r_[post, (firsts + 50) % 3000], np.r_[weights, np.full(60, 1e-6)])
    A = subject.network.A
    apart = max(abs(np.linalg.eigvals(A[k : k + 50, k : k + 50].toarray())).max() for k in firsts)
    products = calls(monkeypatch, perron._Bracket, "_times")
    assert decided(subject).gain == pytest.approx((apart, apart), rel=2e-5)
    assert len(products) < 100
