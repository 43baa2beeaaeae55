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
