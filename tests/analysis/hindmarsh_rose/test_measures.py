"""The thesis's quantities, and its errata."""

import math

import numpy as np
import pytest
from scipy import sparse

import syncert
from syncert import InputError, Network
from syncert.analysis.hindmarsh_rose import measures
from syncert.claims.hindmarsh_rose.thesis import ball_radius
from syncert.models.hindmarsh_rose import HindmarshRoseModel
from syncert.network.topologies import all_to_all, newman_watts, ring
from tests.models.hindmarsh_rose.oracle import field_of, model_of

CHAIN = np.array([[0, 1, 0, 0], [1, 0, 0, 0], [1, 0, 0, 0], [0, 0, 1, 0]])


@pytest.mark.parametrize("form", [np.array, sparse.csr_array])
@pytest.mark.parametrize("norm", [1, 2, math.inf])
def test_a_matrix_measure_is_its_defining_limit(norm, form):
    K = np.random.default_rng(0).standard_normal((5, 5)) - 2 * np.eye(5)
    limit = (np.linalg.norm(np.eye(5) + 1e-7 * K, norm) - 1) / 1e-7
    assert measures.matrix_measure(form(K), norm) == pytest.approx(limit, abs=1e-5)


def test_measures_of_the_smallest_matrices():
    assert measures.matrix_measure([[-3]]) == -3
    assert measures.matrix_measure(np.zeros((2, 2))) == 0


def test_lambda_2():
    assert measures.lambda_2(ring(1001).with_scale(2)) == pytest.approx(8 * math.sin(math.pi / 1001) ** 2)
    assert measures.lambda_2(Network.from_matrix(CHAIN)) == 0


@pytest.mark.parametrize(
    ("network", "alpha"),
    [
        (lambda: all_to_all(5), -1 / 4),
        (lambda: ring(8), 0.5**0.5),
        (lambda: ring(6, one_way=True), 0.5),
        (lambda: ring(2600, one_way=True), math.cos(2 * math.pi / 2600)),
    ],
)
def test_density(network, alpha):
    assert measures.density(network()) == pytest.approx(alpha, abs=1e-9)


@pytest.mark.parametrize(("n", "measure"), [(3, 0.0774), (4, 0.5422)])
def test_the_density_does_not_bound_the_matrix_measure(n, measure):
    result = syncert.verify(model_of(CHAIN[:n, :n], 1 - np.eye(n), g_s=2))
    assert measures.density(result.model.network) == pytest.approx(0, abs=1e-7)
    assert result["hr-local"].details["alpha_max"] == pytest.approx([measure] * 2, abs=1e-4)
    # As printed, the theorem goes by the density all the same.
    assert result["jhou-5"].details["threshold"] == pytest.approx([24.25] * 2, abs=0.01)


def test_peak_growth():
    assert measures.peak_growth(0, 1) == pytest.approx(169 / 75)
    assert measures.peak_growth(2, 0.5422) == pytest.approx(3.61, abs=0.01)
    assert measures.h_alpha(0.4, 1) == pytest.approx((25.853 - 24) / 0.4, abs=3e-3)


def test_turning_points():
    assert measures.turning_point(1) == pytest.approx(0.6044, abs=1e-4)
    assert measures.peak_growth(0.6044, 1) == pytest.approx(1.649, abs=1e-3)
    assert measures.turning_point(0.6698, most=1) == pytest.approx(0.87, abs=1e-4)
    assert measures.turning_point(0.5) == 0.87


def test_the_radius_of_proposition_7_as_printed_and_repaired():
    assert [round(float(ball_radius(2, growth))) for growth in (1375, 13748)] == [60_280, 103_141]


def test_the_energy_of_proposition_7_rises_outside_its_printed_box():
    n = 81
    start = np.tile([-31.0, -2509, 10637], (n, 1))
    start[0, 2] = 68419
    assert start[0, 2] > 348 * 53 * n**0.25 + 711 + 1375 * n**0.5
    model = HindmarshRoseModel(ring(n))
    (x,) = syncert.verify(model, "hr-rest")["hr-rest"].details["equilibria"]
    rise = [7, 1, 1] * (start - model.neuron.steady(x)) * field_of(model)(start.T).T
    assert rise.sum() == pytest.approx(8.7e6, rel=0.01)


def test_inequality_26_term_by_term():
    n, k, g_s = 5, 2, 0.1
    model = HindmarshRoseModel(ring(n), g_s=g_s)
    C, E = model.network.A.toarray(), np.c_[-np.ones(n - 1), np.eye(n - 1)]
    dagger, star = E @ (C - k * np.eye(n)) @ np.linalg.pinv(E), np.tile(C[0, 1:], (n - 1, 1))
    e_c = math.sqrt(3 * n) * (348 * 53 * n**0.25 + 711 + 1375 * n**0.5 + 19) + 2
    bracket = k * (e_c + 2) * np.linalg.norm(dagger, 2) + 2 * e_c * np.linalg.norm(star, 2)
    expected = 24 + 169 / 75 + g_s * np.linalg.cond(E) * 2.5 * bracket
    assert syncert.verify(model, "jhou-4")["jhou-4"].details["threshold"] == pytest.approx([expected] * 2)


@pytest.mark.parametrize(
    ("call", "complaint"),
    [
        (lambda: measures.matrix_measure([[1, 2]]), "square"),
        (lambda: measures.matrix_measure([[math.nan]]), "finite"),
        (lambda: measures.matrix_measure([[1]], 3), "choose 1, 2"),
        (lambda: measures.density(newman_watts(9, probability=0.5)), "unequal"),
        (lambda: measures.h_alpha(0, 1), "kappa"),
        (lambda: measures.local_threshold(0.4, 1, w=0.12), "below 3/D²"),
    ],
)
def test_refuses_bad_arguments(call, complaint):
    with pytest.raises(InputError, match=complaint):
        call()
