"""The default route on graphs that defeat simple eigenvalue methods. Each gain has a closed form."""

import numpy as np
import pytest
from scipy import sparse
from scipy.sparse.linalg import eigs

import syncert
from benchmarks.networks import connectome
from syncert import Network, RateModel
from syncert.network import Weights
from syncert.runtime.budget import Budget
from syncert.search import krylov
from syncert.search.gain import within
from syncert.search.perron import perron


def decided(A, claim="haddad-3", **dynamics):
    result = syncert.verify(RateModel(Network.from_matrix(A), **dynamics), claim)
    assert syncert.check(result.certificate)
    return result[claim]


def ring(weights):
    n = len(weights)
    return sparse.csr_array((weights, ((np.arange(n) + 1) % n, np.arange(n))))


def path(n, forth, back):
    return sparse.diags_array([forth, back], offsets=[-1, 1], shape=(n, n), dtype=float)


UNEVEN = np.random.default_rng(0).uniform(0.5, 2, 5000)
LEVEL = np.exp(np.log(UNEVEN).mean())


@pytest.mark.parametrize(
    ("A", "gain"),
    [
        pytest.param(ring(UNEVEN * np.where(np.arange(5000) % 7, 1, -1)), LEVEL, id="a long uneven ring"),
        pytest.param(ring([1e12, 1e-12, 8.0]), 2, id="a badly scaled ring"),
        pytest.param(path(2000, 1, 1), 2 * np.cos(np.pi / 2001), id="a path"),
        pytest.param(path(100, 10, 0.1), 2 * np.cos(np.pi / 101), id="a steep path"),
        pytest.param(sparse.kronsum(path(40, 1, 1), path(40, 1, 1)), 4 * np.cos(np.pi / 41), id="a grid"),
        pytest.param(path(3000, 1e6, 0) + 0.5 * sparse.eye_array(3000), 0.5, id="a long steep chain"),
        pytest.param(
            sparse.block_diag([ring([w, w]) for w in UNEVEN[:500]]), UNEVEN[:500].max(), id="pieces"
        ),
        pytest.param([[-3.0]], 3, id="one cell"),
    ],
)
@pytest.mark.parametrize(("target", "status"), [(0.9999, "certified"), (1.0001, "not-met")])
def test_both_sides_of_the_boundary_are_told_apart(A, gain, target, status):
    found = decided(A, scale=float(target / gain))
    assert found.status == status
    assert found.gain == pytest.approx((target, target), rel=1e-8)


def test_a_chain_too_steep_for_one_norm_explains_its_lack_of_matrices():
    found = decided(path(3000, 1e6, 0))
    assert (found.status, found.gain, len(found.matrices)) == ("certified", (0, 0), 0)
    with pytest.raises(syncert.SyncertError, match="no matrices to show"):
        found.matrices["P"]


def test_a_large_connectome_against_arpack():
    network = connectome(12_000, 120_000)
    radius = abs(eigs(abs(network.A), k=1, v0=np.ones(12_000))[0][0])
    result = syncert.verify(RateModel(network, tau=0.5 / radius))
    lo, hi = result["haddad-3"].gain
    assert lo <= 0.5 <= hi <= lo * (1 + 1e-6)
    assert sparse.issparse(result["haddad-3"].matrices["P"])
    assert "inconclusive" not in [claim.status for claim in result]


def test_no_claim_repeats_the_search_of_another(monkeypatch):
    """Three matrices bear on a plain verify: the core, the whole, and the excitatory part."""
    network, searches, arnoldi = connectome(3000, 150_000), [], krylov.ritz_pairs
    monkeypatch.setattr(krylov, "ritz_pairs", lambda *given: searches.append(given) or arnoldi(*given))
    result = syncert.verify(RateModel(network, tau=1e-4))
    assert 1 <= len(searches) <= 3
    for claim, A in (("hou-2", abs(network.A_tilde)), ("haddad-8", abs(network.A))):
        radius = abs(eigs(A, k=1, v0=np.ones(A.shape[0]))[0][0])
        assert result[claim].gain == pytest.approx((1e-4 * radius,) * 2, rel=1e-6)


@pytest.mark.parametrize(("factors", "gain"), [([3.0, 3.0], 6), ([1.0, 9.0], 6), ([1e-30, 1e-30], 2e-30)])
def test_an_earlier_search_never_misleads_a_later_one(factors, gain):
    W, memo = Weights(ring([1.0, 4.0])), {}
    perron(W, np.ones(2), within(1e-9), Budget(), memo)
    found = perron(W, np.array(factors), within(1e-9), Budget(), memo)
    assert gain * (1 - 1e-9) <= found.lo <= gain <= found.hi <= gain * (1 + 1e-9)


@pytest.mark.parametrize("seed", range(4))
def test_the_rate_is_the_best_to_a_thousandth(seed):
    """Under Dale's law the best rate is the decay rate of −L + abs(A)."""
    rng = np.random.default_rng(seed)
    A, tau = rng.random((8, 8)) * rng.choice([-0.05, 0.05], 8), 10 ** rng.uniform(-2, 0.3, 8)
    best = -np.linalg.eigvals(abs(A) - np.diag(1 / tau)).real.max()
    for claim in ("haddad-4", "haddad-9"):
        assert 0.999 * best < decided(A, claim, tau=tau).rate < best


def test_the_rate_with_a_delay_solves_the_characteristic_equation():
    from scipy.special import lambertw

    best = 1 - lambertw(0.5 * 2 * np.exp(2)).real / 2  # of 0.5·exp(2ε) = 1 − ε
    assert 0.999 * best < decided([[0.5]], "haddad-9", delay=2).rate < best


def test_the_rate_of_a_fast_loop_beside_a_slow_cell():
    assert decided(np.diag([0, 0.999999]), "haddad-4", tau=[60, 1]).rate == pytest.approx(1e-6, rel=1e-3)


@pytest.mark.parametrize(
    ("A", "status"),
    [
        ([[1]], "not-met"),
        (ring([0.1, 10, 1]), "not-met"),
        ([[0.6, -0.8], [0.8, 0.6]], "not-met"),
        ([[0.3, 0.7], [0.9, 0.1]], "certified"),
        ([[0.5, 1], [0.25, 0.5]], "not-met"),
    ],
)
def test_a_gain_of_exactly_one_is_decided_in_rationals(A, status):
    found = decided(A)
    assert found.status == status
    assert found.conclusion is None or found.conclusion.limit == "constant"


def test_with_no_loop_the_slowest_cell_sets_the_rate():
    for tau in np.arange(1, 30) / 7:
        assert decided([[0, 0], [1, 0]], "haddad-4", tau=[tau, 0.1]).rate == pytest.approx(1 / tau, rel=1e-3)
