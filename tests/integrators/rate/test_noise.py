"""Itô noise, against geometric Brownian motion and the equations of the moments."""

from types import SimpleNamespace

import numpy as np
import pytest
from scipy.linalg import expm

from syncert import Network, RateModel
from syncert.integrators.rate import Integrator, System

OWN, CROSSED = [[0.5, 0], [0, 0.5]], [[0, 0.5], [0.5, 0]]


def paths(A, start, count, end, step=None, rng=None, **dynamics):
    system = System(RateModel(Network.from_matrix(A), **dynamics), np.random.default_rng(0))
    state = np.repeat(np.reshape(start, (system.order, system.n, 1)), count, axis=2).astype(float)
    integrator = Integrator(system, state, step=step, rng=rng or np.random.default_rng(1))
    integrator.advance(end)
    return integrator.state[0]


def twins(N, increments):
    """Two cells that start equal and share the given paths, so each is a geometric Brownian motion."""
    rows = iter(increments)
    given = SimpleNamespace(normal=lambda mean, deviation, shape: np.broadcast_to(next(rows), shape))
    steps, count = increments.shape
    return paths(np.zeros((2, 2)), [1, 1], count, 1.0, 1 / steps, given, noise={"N": N})[0]


def test_the_integral_is_itos_and_not_stratonovichs():
    S = paths([[0]], [1], 20_000, 1.0, noise={"N": 0.8})
    error = S.std() / np.sqrt(S.size)
    assert abs(S.mean() - np.exp(-1)) < 4 * error
    assert abs(S.mean() - np.exp(-1 + 0.8**2 / 2)) > 20 * error
    assert (S**2).mean() == pytest.approx(np.exp(-2 + 0.8**2), rel=0.08)


@pytest.mark.parametrize(("N", "order"), [(OWN, 1), (CROSSED, 0.5)])
def test_strong_order(N, order):
    fine = np.random.default_rng(2).normal(0, 1 / 16, (256, 2000))
    exact = np.exp(-1 - 0.5**2 / 2 + 0.5 * fine.sum(axis=0))
    errors = [
        np.abs(twins(N, fine.reshape(steps, -1, 2000).sum(axis=1)) - exact).mean() for steps in (16, 64, 256)
    ]
    assert -np.diff(np.log2(errors)) / 2 == pytest.approx([order, order], abs=0.06)


def test_has_weak_order_one():
    """All paths of coin tosses have a Gaussian's first two moments, so there is no sampling error."""
    errors = []
    for steps in (3, 6, 12):
        tosses = 1 - 2 * (np.arange(2**steps) >> np.arange(steps)[:, None] & 1)
        errors.append(abs((twins(CROSSED, tosses / steps**0.5) ** 2).mean() - np.exp(-2 + 0.25)))
    assert -np.diff(np.log2(errors)) == pytest.approx([1, 1], abs=0.1)


def test_each_cell_has_its_own_noise_through_its_row_of_N():
    N = np.array([[0.2, -0.6], [0, 0.3]])
    S = paths(np.zeros((2, 2)), [1, 2], 20_000, 1.0, noise={"N": N})
    # E S₁², E S₁S₂ and E S₂² obey a linear system.
    flow = np.array([[0.04, -0.24, 0.36], [0, 0, 0], [0, 0, 0.09]]) - 2 * np.eye(3)
    moments = [(S[0] ** 2).mean(), (S[0] * S[1]).mean(), (S[1] ** 2).mean()]
    assert moments == pytest.approx(expm(flow) @ [1, 2, 4], rel=0.04)


def test_noise_delay_input_and_the_alpha_kernel_work_together():
    """While every cell fires the drift is linear, so the mean of the paths is the path without noise."""
    wave = {"form": "sinusoid", "offset": 2, "amplitude": 1}
    dynamics = {"kernel": "alpha", "input": wave, "delay": {"form": "ramp", "offset": 0.2, "slope": 0.3}}
    case = [[0, 0.5], [-0.2, 0]], [1, 2, 1, 1]
    S = paths(*case, 4000, 3.0, noise={"N": 0.3}, **dynamics)
    quiet = paths(*case, 1, 3.0, **dynamics)[:, 0]
    assert (S.std(axis=1) > 0.3).all()
    assert (np.abs(S.mean(axis=1) - quiet) < 4 * S.std(axis=1) / np.sqrt(4000)).all()


def test_drawn_noise_lies_at_its_bound():
    system = System(RateModel(Network.from_matrix(np.eye(5)), noise={"r": 0.3}), np.random.default_rng(0))
    S = np.random.default_rng(1).normal(size=(5, 7))
    assert ((system.N @ S) ** 2).sum(axis=0) == pytest.approx(0.3 * (np.diff(S, axis=0) ** 2).sum(axis=0))
