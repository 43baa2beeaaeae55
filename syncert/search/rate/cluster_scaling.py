"""The least ‖DKD⁻¹‖₂ over scalings D that are constant on each cluster, and a witness that it is the least.

The logarithm of a Schatten norm is smooth and convex in log D, and tends to that of the spectral norm as its
power grows. Where its gradient vanishes, the weighted singular vectors are amplified alike in every cluster.
"""

import numpy as np

from syncert.claims.rate.clusters import ClusterLoop
from syncert.errors import Undecided
from syncert.proofs.rounding import EPSILON
from syncert.runtime.budget import Budget
from syncert.types import Floats, Indices, Json

_POWERS = (20, 200, 5000)
_REACH = 14.0
_MOST_COLUMNS = 8


def best(loop: ClusterLoop, budget: Budget, *, optimise: bool) -> tuple[Json, Json]:
    """The proofs of an upper and a lower bound. Without `optimise`, from D = I and an eigenvector."""
    from scipy.optimize import minimize

    K, cells = loop.dense().mid, loop.clusters.grouped
    if not 0 < np.abs(K).max() < 1e100:
        raise Undecided("the gain overflows; scale the weights down", "solver")
    labels = loop.clusters.labels[cells]

    def singular(x: Floats) -> tuple[Floats, Floats, Floats]:
        budget.check()
        d = np.exp(x)[labels]
        left, values, right = np.linalg.svd(d[:, None] * K / d)
        return left.T, values, right

    def schatten(x: Floats, power: int) -> tuple[float, Floats]:
        left, values, right = singular(x)
        weights = (values / values[0]) ** power
        slope = np.bincount(labels, weights @ (left**2 - right**2)) / weights.sum()
        return float(np.log(values[0]) + np.log(weights.sum()) / power), slope

    x, limits = np.zeros(loop.clusters.count), [(-_REACH, _REACH)] * loop.clusters.count
    spectrum, vectors = np.linalg.eig(K)
    z = vectors[:, np.abs(spectrum).argmax()]
    lower, V = _pruned(K, labels, np.stack([z.real, z.imag]))
    # An eigenvalue past 1 settles the matter, so a large network is spared the search.
    for power in _POWERS if len(K) <= 60 or (optimise and lower <= 1) else ():
        x = minimize(schatten, x, (power,), "L-BFGS-B", True, bounds=limits, options={"maxiter": 60}).x
        _, values, right = singular(x)
        weights = (values[:_MOST_COLUMNS] / values[0]) ** (power / 2)
        columns = (weights[:, None] * right[:_MOST_COLUMNS] / np.exp(x)[labels])[weights > 1e-6]
        lower, V = max((lower, V), _pruned(K, labels, columns), key=lambda found: found[0])
        if len(K) > 60 and (values[0] < 1 or lower > 1):
            break
    upper = float(singular(x)[1][0]) * (1 + 64 * (len(K) + 8) ** 2 * EPSILON + 1e-9)
    whole = np.zeros((len(V), len(cells)))
    whole[:, cells] = V
    return {"upper": upper, "R": np.exp(2 * x)}, {"lower": lower, "V": whole}


def _pruned(K: Floats, labels: Indices, V: Floats) -> tuple[float, Floats]:
    """The best bound that the rows of V prove, once the clusters that lag furthest behind are zeroed."""
    found = (0.0, V)
    for _ in range(30):
        sizes, reach = (np.bincount(labels, (X**2).sum(axis=0)) for X in (V, V @ K.T))
        live = sizes > 1e-12 * sizes.max()
        if not live.any():
            break
        if live.sum() == np.count_nonzero(sizes):
            ratios = np.sqrt(np.where(live, reach / sizes, np.inf))
            least, typical = float(ratios.min()), np.sqrt(reach[live].sum() / sizes.sum())
            found = max(found, (least * (1 - 1e-7), V), key=lambda entry: entry[0])
            live &= ratios > least + (typical - least) / 2
            if least > typical * (1 - 1e-6):
                break
        V = V * live[labels]
    return found
