"""The routes that the search takes by size, tried on small networks with the limits lowered."""

import numpy as np
import pytest

import syncert
from syncert.claims.rate import neighbourhood
from syncert.claims.rate.equilibrium import EQUILIBRIA
from syncert.runtime.budget import Budget
from syncert.search import lyapunov_equation
from syncert.search.rate import equilibrium as search
from syncert.search.rate.equilibrium import field, quadratic, radius, roots
from syncert.workflows.decide import decide
from tests.claims.rate.cases import model
from tests.claims.rate.published import jansen_rit


@pytest.fixture
def large(monkeypatch):
    """Thirty cells count as a large network."""
    for module in (search, field, quadratic, radius, roots, neighbourhood):
        for name in {"SMALL", "DENSE", "LARGEST_WHOLE", "LARGEST_INVERSE"} & vars(module).keys():
            monkeypatch.setattr(module, name, 8)


def balanced(scale, **dynamics):
    rng = np.random.default_rng(3)
    A = rng.uniform(0.5, 1.5, (40, 40)) * (rng.random((40, 40)) < 0.4) * np.where(np.arange(40) < 10, -5, 1)
    return model(A, input=1, scale=scale, **dynamics)


def leading(of, one):
    x = of.network.A @ one.state + 1
    return np.linalg.eigvals((x > 0)[:, None] * of.network.A.toarray() - np.eye(40)).real.max()


@pytest.mark.usefixtures("large")
def test_a_large_network_gets_the_sparse_route_unasked_and_the_dense_one_when_named():
    (weak,), (strong,) = (decide(balanced(scale), [EQUILIBRIA]) for scale in (0.02, 0.1))
    assert (weak.status, "u" in weak.proof["equilibria"][0]) == ("certified", True)
    assert (strong.cause, "--claim equilibrium" in strong.reason) == ("skipped", True)
    news = []
    (named,) = decide(balanced(0.1), [EQUILIBRIA], named=["equilibrium"], announce=news.append)
    (one,) = named.conclusion.found
    assert (one.stable, one.basin, len(named.proof["equilibria"][0]["P"]) < 40) == (True, None, True)
    assert one.eigenvalue.real == pytest.approx(leading(balanced(0.1), one), abs=1e-6)
    assert 0 < one.rate < -one.eigenvalue.real
    assert ["GB" in line for line in news[:3]] == [False, True, False]


@pytest.mark.usefixtures("large")
def test_a_property_that_only_this_claim_concludes_names_it():
    assert syncert.verify(balanced(0.1), require="local-stability")["equilibrium"].status == "certified"


@pytest.mark.usefixtures("large")
@pytest.mark.parametrize(
    "dynamics", [{"kernel": "alpha"}, {"activation": "tanh", "f_max": 3, "gamma": 0.7}], ids=["alpha", "tanh"]
)
def test_the_dense_route_serves_other_kernels_and_activations(dynamics):
    assert (
        syncert.verify(balanced(0.08, **dynamics), "equilibrium")["equilibrium"].property == "local-stability"
    )


@pytest.mark.usefixtures("large")
def test_a_large_network_is_proven_unstable():
    cycles = np.kron(np.eye(5), [[0, -1.5, -0.75], [-0.75, 0, -1.5], [-1.5, -0.75, 0]])
    assert syncert.verify(model(cycles, input=1), require="instability").certified


@pytest.mark.usefixtures("large")
def test_the_time_limit_stops_the_dense_route():
    class Brief(Budget):
        @property
        def expired(self):
            return any("GB" in line for line in news)

    news = []
    (found,) = decide(
        balanced(0.1), [EQUILIBRIA], named=["equilibrium"], announce=news.append, budget=Brief(1)
    )
    assert found.cause == "time-limit"


def test_a_branch_is_followed_from_the_neighbouring_point(monkeypatch):
    memo = {}
    decide(jansen_rit(89), [EQUILIBRIA], memo=memo)
    monkeypatch.setattr(roots, "starts", lambda field, random: np.zeros((3, 1)))
    (followed,), (afresh,) = (decide(jansen_rit(91), [EQUILIBRIA], memo=known) for known in (memo, {}))
    assert [len(found.conclusion.found) for found in (followed, afresh)] == [3, 1]


@pytest.mark.parametrize("eigenvalues", [(-1, -30, -0.01), (1, -1, -5), (2, 0.5, 0.1)])
def test_the_lyapunov_solution_falls_and_has_the_inertia_of_minus_J(eigenvalues):
    basis = np.random.default_rng(0).normal(size=(3, 3))
    J, shift = basis @ np.diag(eigenvalues) @ np.linalg.inv(basis), 1.3
    P = lyapunov_equation.split(J, None, shift, 1e-8, lambda: None)
    assert np.linalg.eigvalsh(J.T @ P + P @ J).max() < -0.99
    assert (np.linalg.eigvalsh(P) > 0).sum() == sum(value < 0 for value in eigenvalues)
    assert (lyapunov_equation.stable(J, None, shift, 1e-8, lambda: None) is None) == (max(eigenvalues) > 0)
