"""The routes that the search takes by size, tried on small networks with the limits lowered."""

import numpy as np
import pytest
from scipy.optimize import brentq

import syncert
from syncert.claims.rate import neighbourhood
from syncert.claims.rate.equilibrium import EQUILIBRIA
from syncert.claims.rate.quantities import Quantities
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


def test_a_start_that_arrives_early_does_not_stop_a_slower_one():
    """S = σ(6.4·S − 3.7). Brent's method gives the low and the high root."""

    def excess(S):
        return 1 / (1 + np.exp(3.7 - 6.4 * S)) - S

    cell = model(np.array([[6.4]]), input=-3.7, activation="sigmoid", f_max=1, gamma=1)
    found = roots.iterated(field.Field(Quantities(cell)), np.array([[0.0, 1.0]]), 400, Budget(), rough=False)
    assert np.ravel(found) == pytest.approx([brentq(excess, 0, 0.2), brentq(excess, 0.8, 1)])


@pytest.mark.parametrize("named", [[], ["equilibrium"]])
def test_local_bumps_are_found(named):
    """Each of four cliques can stay on alone, but no random or uniform start leaves just one."""
    A = np.kron(np.eye(4), np.ones((18, 18)))
    cliques = model(A, input=-6, activation="sigmoid", f_max=1, gamma=1)
    (result,) = decide(cliques, [EQUILIBRIA], named=named)
    on = [np.flatnonzero(one.state > 0.5).tolist() for one in result.conclusion.found if one.stable]
    assert all([*range(18 * k, 18 * k + 18)] in on for k in range(4))
