"""The equations written out again in dense arrays, and networks to try them on."""

import numpy as np
from scipy.special import expit

from syncert import Network
from syncert.models.hindmarsh_rose import HindmarshRoseModel

PAIR = 1 - np.eye(2)


def model_of(C, G, **dynamics):
    return HindmarshRoseModel(Network.from_matrix(np.array(C, float), gap_junctions=G), **dynamics)


def couplings(model):
    """σG and g_s·C."""
    gaps, C = model.network.gap_junctions.toarray(), model.network.A.toarray()
    if model.normalise_inputs:
        C = C / C.sum(axis=1, keepdims=True) * model.network.scale
    return model.sigma * (gaps - np.diag(gaps.sum(axis=1))), model.g_s * C


def field_of(model):
    """The right-hand side, for states of the shape (3, cells) or (3, cases, cells)."""
    (a, D, q, b, x0, mu, v, theta, steep), (G, C) = model.neuron, couplings(model)

    def field(state):
        x, y, z = state
        coupled = x @ G.T + (v - x) * (expit(steep * (x - theta)) @ C.T)
        return np.array([a * x**2 - x**3 + y - z + q + coupled, 1 - D * x**2 - y, mu * (b * (x - x0) - z)])

    return field


def jacobian(model, x):
    """Where all cells are at x, by central differences. All x come first, then all y, then all z."""
    n, field = len(model.network), field_of(model)
    point = np.array([x, 0, 0.0])[:, None, None]
    steps = 1e-6 * np.eye(3 * n).reshape(3 * n, 3, n).swapaxes(0, 1)
    return ((field(point + steps) - field(point - steps)) / 2e-6).swapaxes(1, 2).reshape(3 * n, 3 * n)


def random_model(seed):
    """Directed synapses of one in-degree, unrelated gap junctions, and constants near those of the thesis."""
    rng = np.random.default_rng(seed)
    n = int(rng.integers(2, 7))
    weights = np.r_[rng.integers(1, 4), rng.integers(0, 3, n - 1) * (rng.random(n - 1) < 0.5)]
    C = [rng.permutation(weights) for _ in range(n)]
    gaps = np.triu(rng.random((n, n)) < 0.3, 2) + np.diag(rng.integers(1, 4, n - 1), 1)
    spans = {"a": (2.2, 3.2), "D": (4, 6), "q": (2, 5), "mu": (0.01, 0.03), "v": (-1, 2.5), "lambda": (4, 12)}
    constants = {key: round(rng.uniform(*span), 3) for key, span in spans.items()}
    g_s = round(rng.uniform(0, 1.2) / weights.sum(), 3) * bool(seed % 4)
    return model_of(C, gaps + gaps.T, g_s=g_s, **constants)
