import numpy as np
import pytest
from scipy.integrate import solve_ivp

import syncert
from syncert.integrators.hindmarsh_rose import Stepper
from syncert.models.hindmarsh_rose import HindmarshRoseModel
from syncert.network.topologies import all_to_all
from syncert.simulation.hindmarsh_rose.run import random_start
from tests.models.hindmarsh_rose.oracle import field_of, random_model


def reference(model, start, duration):
    field = field_of(model)

    def slope(_, state):
        return field(state.reshape(3, -1)).ravel()

    end = solve_ivp(slope, (0, duration), start.ravel(), "LSODA", rtol=1e-12, atol=1e-12).y[:, -1]
    return end.reshape(3, -1)


@pytest.mark.parametrize(("implicit", "order"), [(False, 4), (True, 3)])
def test_the_order_of_convergence(implicit, order):
    model = random_model(2).with_values({"sigma": 0.5})
    start = random_start(model, np.random.default_rng(0))
    truth, errors = reference(model, start, 1), []
    for steps in (200, 400):
        stepper = Stepper(
            model.neuron, model.sigma * model.G, model.g_s * model.C, 1 / steps, implicit=implicit
        )
        errors.append(np.abs(stepper.advance(start, 2, steps // 2)[-1] - truth).max())
    assert np.log2(errors[0] / errors[1]) == pytest.approx(order, abs=0.25)


@pytest.mark.parametrize(("sigma", "integrator"), [(1, "rk4"), (1e5, "imex")])
def test_the_chosen_step_follows_the_equations_however_stiff(sigma, integrator):
    model = random_model(2).with_values({"sigma": sigma})
    run = syncert.simulate(model, duration=5, samples=6)
    start, end = (np.array([run.x[0, k], run.y[0, k], run.z[0, k]]) for k in (0, -1))
    assert run.to_json()["starts"][0]["integrator"] == integrator
    assert end == pytest.approx(reference(model, start, 5), abs=0.02)


def test_a_step_that_overflows_is_reported():
    model = HindmarshRoseModel(all_to_all(2), sigma=30)
    assert np.isfinite(syncert.simulate(model, duration=100, samples=11, step=0.01).x).all()
    with pytest.raises(syncert.InputError, match=r"overflowed with a step of 0\.04"):
        syncert.simulate(model, duration=100, samples=11, step=0.04)


def test_a_start_far_outside_the_box_is_caught_by_it():
    model = HindmarshRoseModel(all_to_all(2), sigma=2, initial=[[30, 500, 0], [-30, -500, 40]])
    assert np.abs(syncert.simulate(model, duration=200, samples=31).x[0, -1]).max() < 3.62


@pytest.mark.parametrize(
    ("sigma", "v_inhibitory"), [(0.5, -1.8), (0.5, 0), (0.5, -9), (1e4, -1.8), (0.5, None)]
)
def test_inhibitory_synapses_pull_towards_their_own_reversal_potential(sigma, v_inhibitory):
    C, gaps = np.array([[0, 2, -3], [1, 0, -1], [2, -0.5, -2]]), np.array([[0, 1, 0], [1, 0, 2], [0, 2, 0]])
    network = syncert.Network.from_matrix(C, gap_junctions=gaps)
    model = HindmarshRoseModel(network, sigma=sigma, g_s=0.4, v_inhibitory=v_inhibitory)

    def slope(_, state):
        x, y, z = state.reshape(3, 3)
        p = 1 / (1 + np.exp(-10 * (x + 0.25)))
        pull = x - 2 if v_inhibitory is None else v_inhibitory - x
        current = 0.4 * ((2 - x) * (np.maximum(C, 0) @ p) + pull * (np.maximum(-C, 0) @ p))
        current += sigma * (gaps @ x - gaps.sum(axis=1) * x)
        return np.r_[2.6 * x**2 - x**3 + y - z + 4 + current, 1 - 5 * x**2 - y, 0.01 * (4 * (x + 1.6) - z)]

    start = np.array([[1.0, 0.2, 0.5], [0, -1, 1], [3, 4, 3.5]])
    run = syncert.simulate(model.with_values({"initial": start.T}), duration=3, samples=4)
    truth = solve_ivp(slope, (0, 3), start.ravel(), "LSODA", rtol=1e-10, atol=1e-10).y[:, -1]
    assert np.r_[run.x[0, -1], run.y[0, -1], run.z[0, -1]] == pytest.approx(truth, abs=0.005)
