"""Proofs for `hr-clusters`: dense eigenproblems, and the Lyapunov function with the least spread."""

import numpy as np

from syncert.claims.hindmarsh_rose.cluster_coupling import ClusterCoupling
from syncert.claims.hindmarsh_rose.clusters import ClusterThreshold
from syncert.models.hindmarsh_rose import Neuron
from syncert.proofs.rounding import EPSILON
from syncert.search.attempt import Attempt
from syncert.types import Floats, Json

_DENSE_BY_DEFAULT = 600


def search(obligation: ClusterThreshold, attempt: Attempt) -> None:
    coupling = obligation.coupling
    n, model = int(coupling.clusters.grouped.sum()), coupling.model
    if n > 100:
        attempt.afford(f"the dense eigenproblems of {n:,} cells", by_default=n <= _DENSE_BY_DEFAULT)
    connectivity, norms = (
        _connectivity(coupling),
        [_norm(coupling, t) for t in range(len(coupling.reversals))],
    )
    left = model.sigma * connectivity["bound"] - float(obligation.cost([norm["bound"] for norm in norms]))
    attempt.submit({"connectivity": connectivity, "norms": norms} | _lyapunov(model.neuron, left))


def _connectivity(coupling: ClusterCoupling) -> Json:
    from syncert.proofs.eigenpairs import eigenpairs

    L, Pi = (X.mid for X in coupling.gap_matrix())
    size, n = float(np.abs(L).sum(axis=1).max()), len(L)
    values, vectors = eigenpairs(L + (2 * size or 1) * (np.eye(n) - Pi), 0, 0)
    # Rounding grows with all that was added up: the lift above, and junctions of a cell with itself.
    added = (size or 1) + float(coupling.model.network.gap_junctions.max())
    bound = values[0] - 256 * (n + 8) * n * EPSILON * added
    return {"bound": max(float(bound), 0.0), "vector": _placed(coupling, vectors[:, 0])}


def _norm(coupling: ClusterCoupling, t: int) -> Json:
    X = coupling.synapse_matrix(t)
    _, values, right = np.linalg.svd(X.mid)
    bound = values[0] * (1 + 256 * (len(X) + 8) * len(X) * EPSILON) + 64 * X.rad.sum() + 1e-140
    return {"bound": float(bound), "vector": _placed(coupling, right[0])}


def _placed(coupling: ClusterCoupling, x: Floats) -> Floats:
    whole = np.zeros(len(coupling.clusters.labels))
    whole[coupling.clusters.grouped] = x
    return whole


def _lyapunov(neuron: Neuron, left: float) -> Json:
    """γ₀, w and ε with the greatest ε·η, where η = left − γ₀; nothing if no η is positive."""
    a, D = neuron.a, neuron.D
    epsilon = min(neuron.mu, 0.5) * np.geomspace(1e-12, 1, 400)[:, None]
    # By a Schur complement, M ≻ 0 is a lower bound on γ₀ − ε. Its best w is known at ε = 0.
    best = 3 / (2 * D * max(a, D - a))
    w = best * (1 - epsilon) * np.r_[1, 1 - np.geomspace(1e-6, 0.5, 30), 1 + np.geomspace(1e-6, 0.5, 30)]
    minor = w * (3 * (1 - epsilon) - w * D * D)
    needed = (0.75 - a * w * D + a * a * w * (1 - epsilon)) / minor
    gamma_0 = np.where(minor > 0, (needed + epsilon) * (1 + 1e-12), np.inf)
    merit = np.nan_to_num(epsilon * (left - gamma_0), nan=-np.inf)
    i, j = np.unravel_index(merit.argmax(), merit.shape)
    found = {"gamma_0": float(gamma_0[i, j]), "w": float(w[i, j]), "epsilon": float(epsilon[i, 0])}
    return found if merit[i, j] > 0 else {}
