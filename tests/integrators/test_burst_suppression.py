import numpy as np
import pytest
from scipy.integrate import solve_ivp
from scipy.special import expit

import syncert
from syncert.models.burst_suppression import BurstSuppressionModel


def test_a_weighted_network_against_scipy():
    A = np.array([[0, 2, 0.5], [1, 0, 0], [0, 3, 0.2]])
    P, k_r = np.array([0.9, 1, 1.1]), np.array([0.24, 0.2, 0.3])
    network = syncert.Network.from_matrix(2 * A).scaled(0.5)
    model = BurstSuppressionModel(network, k_f=0.3, k_s=0.05, P=P, k_r=k_r, Q=0.1, gate_gain=1.2)

    def slopes(_, state):
        e, i, phi, M, beta = state.reshape(3, 5).T
        F_e = expit(1.3 * (16 * e - 12 * i + 0.3 * A @ e + P + 1.2 * phi - 4)) - expit(-5.2)
        F_i = expit(2 * (15 * e - 3 * i + 0.1 - 3.7)) - expit(-7.4)
        supply = k_r * beta - 0.36 * e**2 / (0.01 + e**2) + 0.05 * (A @ M - A.sum(axis=1) * M)
        rates = [(1 - e) * F_e - e, (1 - i) * F_i - i, 0.008 * (expit(50 * M) - phi), supply]
        return np.transpose([*rates, 0.09 * (expit(phi) - beta)]).ravel()

    exact = solve_ivp(slopes, (0, 20), model.initial.ravel(), "DOP853", rtol=1e-12, atol=1e-13).y[:, -1]
    coarse, fine = (
        np.abs(syncert.simulate(model, duration=20, step=step).states[0, -1].ravel() - exact).max()
        for step in (0.05, 0.025)
    )
    assert fine < 1e-6
    assert coarse / fine == pytest.approx(16, rel=0.25)
