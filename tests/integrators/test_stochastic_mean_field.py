import math

import numpy as np
import pytest
from scipy.linalg import expm

import syncert
from syncert.integrators.stochastic_mean_field import ensemble

HADDAD, SWITCHED = "example:haddad-stochastic", "example:haddad-discontinuous"


def model(changes, source=HADDAD):
    return syncert.load_model(source, changes)


def test_the_integrator_has_strong_order_one_and_is_itos():
    linear, errors = model({"tau.I": 1, "nu": 1}), []
    A = np.array(linear.drift, float)
    for steps in (20, 160):
        ends = ensemble(linear, np.array([0, 2.0]), steps, 100, np.random.default_rng(0), lambda _: None)[
            :, 1
        ]
        w = np.random.default_rng(0).standard_normal((steps, 100)).sum(axis=0) * math.sqrt(2 / steps)
        exact = expm((A - A @ A / 2) * 2 + A * w[:, None, None]) @ [0.1, 0.5]
        errors.append(np.abs(ends - exact).mean())
    assert math.log(errors[0] / errors[1], 8) == pytest.approx(1, abs=0.2)


@pytest.mark.parametrize("paths", [3, 1000])
def test_steps_multiplied_out_in_blocks_are_those_taken_one_by_one(paths):
    linear, h = model({"tau.I": 1, "nu": 1}), 1 / 23
    A, S = np.array(linear.drift, float), np.array([[0.1], [0.5]])
    for delta in h + math.sqrt(h) * np.random.default_rng(0).standard_normal((46, paths)):
        S = S + A @ S * delta + A @ A @ S * (delta**2 - h) / 2
    run = ensemble(linear, np.array([0, 1.0, 2.0]), 23, paths, np.random.default_rng(0), lambda _: None)
    np.testing.assert_allclose(run[:, -1], S.T, rtol=0, atol=1e-12)
