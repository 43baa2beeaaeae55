"""The integrator without delays or noise, against scipy and closed forms."""

import numpy as np
import pytest
from scipy import sparse
from scipy.integrate import solve_ivp
from scipy.linalg import expm
from scipy.special import expit

from syncert import Network, RateModel
from syncert.integrators.rate import Integrator, Stopped, System
from syncert.integrators.rate.compiled import CompiledLoops

ACTIVATIONS = {
    "relu": ({}, lambda x: np.maximum(x, 0)),
    "saturating": ({"f_max": 0.4}, lambda x: np.clip(x, 0, 0.4)),
    "sigmoid": ({"f_max": 2, "gamma": 3}, lambda x: 2 * expit(3 * x)),
    "swish": ({"gamma": 3}, lambda x: x * expit(3 * x)),
    "tanh": ({"f_max": 2, "gamma": 3}, lambda x: 2 * np.tanh(1.5 * x)),
    "rectified-tanh": (
        {"f_max": [2, 0.4, 1, 3], "gamma": 3},
        lambda x: [2, 0.4, 1, 3] * np.tanh(3 * np.maximum(x, 0) / [2, 0.4, 1, 3]),
    ),
}
A = np.array([[0, 0.9, -1.4, 0], [0.7, 0.2, 0, -0.8], [1.1, 0.5, 0, -0.3], [0, 1.3, -0.6, 0]])
TAU, B, START = np.array([0.5, 0.8, 1.3, 0.2]), np.array([1, 0.7, 1.5, 2]), np.array([0.3, 0.9, 0.1, 0.5])
INPUT = [
    0.3,
    {"form": "sinusoid", "offset": 0.1, "amplitude": 0.5, "omega": 2},
    {"form": "samples", "times": [0.5, 1, 2], "values": [0, 1, -0.2]},
    -0.1,
]


def drive(t):
    return np.array([0.3, 0.1 + 0.5 * np.sin(2 * t), np.interp(t, [0.5, 1, 2], [0, 1, -0.2]), -0.1])


def integrate(A, state, end, dynamics, **settings):
    system = System(RateModel(Network.from_matrix(A), **dynamics), np.random.default_rng(0))
    integrator = Integrator(system, np.reshape(state, (system.order, system.n, -1)).astype(float), **settings)
    integrator.advance(end)
    return integrator


def both(activation, kernel, end):
    """Our S at the end as a function of the settings, and scipy's."""
    parameters, f = ACTIVATIONS[activation]
    dynamics = {"activation": activation, "kernel": kernel, "tau": TAU, "b": B, "input": INPUT, **parameters}
    start = START if kernel == "exponential" else np.concatenate([START, START[::-1]])

    def slope(t, y):
        S, u = y[:4], y[4:]
        firing = B * f(A @ S + drive(t))
        return np.concatenate([u - S / TAU, firing - u / TAU]) if len(u) else firing - S / TAU

    expected = solve_ivp(slope, (0, end), start, "DOP853", rtol=1e-12, atol=1e-13).y[:4, -1]
    return lambda **settings: integrate(A, start, end, dynamics, **settings).state[0, :, 0], expected


@pytest.mark.parametrize("kernel", ["exponential", "alpha"])
@pytest.mark.parametrize("activation", ACTIVATIONS)
def test_agrees_with_solve_ivp(activation, kernel):
    ours, expected = both(activation, kernel, 4.0)
    assert ours(tolerance=1e-6) == pytest.approx(expected, abs=1e-5)


@pytest.mark.parametrize("kernel", ["exponential", "alpha"])
def test_has_order_four(kernel):
    ours, expected = both("tanh", kernel, 2.0)
    errors = [np.abs(ours(step=step) - expected).max() for step in (0.05, 0.025, 0.0125)]
    assert -np.diff(np.log2(errors)) == pytest.approx([4, 4], abs=0.3)


def test_a_cell_on_its_own_is_exact_at_any_step():
    dynamics = {"kernel": "alpha", "tau": 2, "input": 0.5}
    S = integrate([[0]], [0, 0], 6.0, dynamics, step=3.0).state[0, 0, 0]
    assert S == pytest.approx(2 * (1 - 4 * np.exp(-3)), rel=1e-12)


@pytest.mark.parametrize("kernel", ["exponential", "alpha"])
def test_time_constants_may_span_six_orders_of_magnitude(kernel):
    """The input keeps every cell firing, so the system is linear. The two fast cells form a tight loop."""
    tau, order = np.array([1e-6, 2e-6, 1e-3, 1.0]), 1 + (kernel == "alpha")
    K = np.array([[0, 0.9, 0, 0.5], [0.95, 0, 0, 0], [0.3, 0, 0, -0.1], [0, 0.02, 0.02, 0]])
    dynamics = {"tau": tau, "b": tau**-order, "input": 1, "kernel": kernel}
    ours = integrate(K, np.zeros(4 * order), 3.0, dynamics, tolerance=1e-5)

    # With u scaled by τ, each row of the state relaxes towards the next.
    loop = K if order == 1 else np.block([[0 * K, np.eye(4)], [K, 0 * K]])
    rest = np.tile(np.linalg.solve(np.eye(4) - K, np.ones(4)), order)
    expected = rest - expm(3 * (loop - np.eye(len(loop))) / np.tile(tau, order)[:, None]) @ rest
    assert ours.state[0, :, 0] == pytest.approx(expected[:4], rel=1e-4)
    assert ours.steps + ours.implicit_steps < 3000


def test_runs_side_by_side_do_not_disturb_each_other():
    starts, dynamics = np.random.default_rng(1).random((4, 3)), {"tau": TAU, "input": INPUT}
    together = integrate(A, starts, 2.0, dynamics, step=0.1).state
    assert together[:, :, 1:2] == pytest.approx(integrate(A, starts[:, 1], 2.0, dynamics, step=0.1).state)


def test_blow_up_stops_the_run():
    with pytest.raises(Stopped, match="blow-up"):
        integrate([[3]], [1], 100.0, {}, ceiling=1e6)


@pytest.mark.parametrize("activation", ["saturating", "tanh"])
def test_the_compiled_loops_agree_with_numpy(monkeypatch, activation):
    rng = np.random.default_rng(2)
    weights = sparse.random_array((60, 60), density=0.1, rng=rng, data_sampler=rng.standard_normal)
    dynamics = {"activation": activation, "tau": rng.uniform(0.2, 1, 60), "input": 0.1}
    case = weights, rng.random((60, 3)), 2.0, dynamics | ACTIVATIONS[activation][0]
    plain = integrate(*case, tolerance=1e-2)
    monkeypatch.setattr("syncert.integrators.rate.stepping.is_large", lambda system, runs: True)
    compiled = integrate(*case, tolerance=1e-2)
    assert (compiled.steps, compiled.implicit_steps) == (plain.steps, 0)
    assert compiled.state == pytest.approx(plain.state, abs=1e-12)


def test_an_unknown_error_fails_a_compiled_step():
    error, ones = np.zeros((5, 3)), np.ones(3)
    error[1, 2] = np.nan
    assert np.isnan(CompiledLoops().scaled_error(np.ones((5, 3)), error, np.ones(5), ones, ones, ones))


@pytest.mark.parametrize("unit", [1.0, 1e-95])
def test_the_compiled_loops_read_the_past_as_numpy_does(monkeypatch, unit):
    """Some delays are 0, some are shorter than a step, and some reach before the start."""
    rng = np.random.default_rng(3)
    weights = sparse.random_array((60, 60), density=0.1, rng=rng, data_sampler=rng.standard_normal) / unit
    delays = rng.choice([0, 0.01, 1, 3], weights.nnz) * rng.random(weights.nnz) * unit
    case = weights, rng.random((60, 3)), 2 * unit, {"tau": 0.5 * unit, "delay": {"all": delays}}
    plain = integrate(*case, step=0.1 * unit)
    monkeypatch.setattr("syncert.integrators.rate.stepping.is_large", lambda system, runs: True)
    assert integrate(*case, step=0.1 * unit).state == pytest.approx(plain.state, abs=1e-12)
    assert plain.state.max() > 0.1


def test_each_edge_keeps_its_own_delay_where_hardly_any_is_shared():
    """Cell 1 decays freely, and each other cell follows it after a delay of its own."""
    n, start = 10_002, np.zeros(10_002)
    start[0], delays = 1, np.random.default_rng(4).uniform(0.2, 0.8, n - 1)
    star = sparse.csr_array((np.ones(n - 1), (np.arange(1, n), np.zeros(n - 1, int))), shape=(n, n))
    S = integrate(star, start, 1.0, {"delay": {"all": delays}}, step=0.05).state[0, 1:, 0]
    assert S == pytest.approx((2 - delays - np.exp(-delays)) * np.exp(delays - 1), abs=3e-4)
