import numpy as np
import pytest

import syncert
from syncert.claims.hindmarsh_rose.equilibrium import bounded_real
from syncert.claims.hindmarsh_rose.rest import REST
from syncert.models.hindmarsh_rose import HindmarshRoseModel
from syncert.network.topologies import all_to_all, ring
from syncert.proofs.ball import Ball
from syncert.proofs.real import Real
from tests.models.hindmarsh_rose.oracle import field_of, jacobian, random_model


def rest_of(network, **dynamics):
    return syncert.verify(HindmarshRoseModel(network, **dynamics), "hr-rest")["hr-rest"]


def leading(claim, which=0):
    values = np.linalg.eigvals(jacobian(claim.model, claim.details["equilibria"][which]))
    return values[values.real.argmax()]


@pytest.mark.parametrize(
    ("kappa", "x", "status"),
    [
        (0, -0.447908, "not-met"),
        (0.4, -0.348219, "not-met"),
        (0.812, 0.02646, "not-met"),
        (0.87, 0.052293, "certified"),
    ],
)
def test_reference_equilibria(kappa, x, status):
    claim = rest_of(all_to_all(2), g_s=kappa)
    assert (claim.details["equilibria"], claim.status) == (pytest.approx([x], abs=1e-6), status)


def test_the_hopf_point():
    before, after = (rest_of(all_to_all(2), g_s=0.813093 + step) for step in (-1e-5, 1e-5))
    assert (before.status, after.status) == ("not-met", "certified")
    assert abs(leading(rest_of(all_to_all(2), g_s=0.813093)).imag) == pytest.approx(0.23164, abs=1e-5)


def test_complex_modes_can_grow_where_real_ones_decay():
    assert rest_of(ring(40), g_s=0.407).status == "certified"
    claim = rest_of(ring(40, one_way=True), g_s=0.814)
    assert claim.status == "not-met"
    assert leading(claim).real == pytest.approx(0.00176, abs=1e-5)
    least = claim.details["least_sigma"]
    assert rest_of(claim.model.network, g_s=0.814, sigma=least).status == "certified"
    assert leading(rest_of(claim.model.network, g_s=0.814, sigma=0.95 * least)).real > 0


def test_one_small_test_covers_every_topology_from_its_threshold_on():
    network = ring(600, one_way=True)
    above, below = (rest_of(network, g_s=0.814383 + step) for step in (2e-6, -2e-6))
    assert (above.status, above.proof["tests"][0]["method"]) == ("certified", "disc")
    assert (below.status, below.cause) == ("inconclusive", "memory")


@pytest.mark.parametrize("seed", range(3))
def test_the_disc_holds_every_mode_and_the_jacobian_is_that_of_the_equations(seed):
    model = random_model(seed).with_values({"sigma": 0.7, "scale": 0.5})
    rest, n = REST.obligation(model), len(model.network)
    point = rest.equilibria[0]
    whole, (J, radius) = jacobian(model, float(point.x)), point.disc(rest.coupling, model.sigma)
    assert point.jacobian(rest.coupling, model.sigma).mid == pytest.approx(whole, abs=1e-7)
    assert np.abs(np.linalg.eigvals(whole[:n, :n]) - J.mid[0, 0]).max() <= radius.hi[0] + 1e-7


@pytest.mark.parametrize(("rate", "radius", "stable"), [(-2, 1.9, True), (-2, 2.1, False), (2, 1.9, False)])
def test_the_disc_test_on_a_multiple_of_the_identity(rate, radius, stable):
    assert bounded_real(Ball.of(rate * np.eye(3)), Real.of(radius), -rate * np.eye(3)) is stable


def test_the_whole_jacobian_of_a_large_network_waits_to_be_asked_for():
    model = HindmarshRoseModel(ring(101, one_way=True), g_s=0.814)
    assert syncert.verify(model)["hr-rest"].cause == "skipped"


def test_every_equilibrium_is_found():
    claim = rest_of(all_to_all(2), b=0.5, q=0)
    assert claim.details["equilibria"] == pytest.approx(sorted(np.roots([-1, -2.4, -0.5, 0.2])))


@pytest.mark.parametrize("seed", range(8))
def test_agrees_with_the_eigenvalues_of_the_whole_network(seed):
    model = random_model(seed).with_values({"sigma": seed % 3, "q": seed - 4})
    claim = syncert.verify(model, "hr-rest")["hr-rest"]
    stable = any(leading(claim, k).real < 0 for k in range(len(claim.details["equilibria"])))
    assert claim.status == ("certified" if stable else "not-met")
    for x in claim.details["equilibria"]:
        state = np.repeat(model.neuron.steady(x)[:, None], len(model.network), axis=1)
        assert np.abs(field_of(model)(state)).max() < 1e-10
