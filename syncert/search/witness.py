"""Witnesses V that a gain is at least γ: ‖(KV)_i‖ ≥ γ‖V_i‖ in every row."""

import numpy as np

from syncert.proofs.rounding import EPSILON
from syncert.types import Floats, Sparse

_PRUNINGS, _LEVELLINGS = 12, 40


def strongest(K: Floats | Sparse, V: Floats) -> tuple[float, Floats]:
    """The best γ that V proves once its weakest rows are zeroed, less what rounding may cost."""
    magnitude = abs(K)
    terms = len(V) if isinstance(K, np.ndarray) else np.diff(K.indptr)[:, None]
    best = (0.0, V)
    for attempt in range(_PRUNINGS):
        size = np.linalg.norm(V, axis=1)
        live = size > 1e-140 * size.max(initial=0)
        if not live.any():
            break
        V = V * live[:, None]
        sure = np.maximum(np.abs(K @ V) - 4 * (terms + 40) * EPSILON * (magnitude @ np.abs(V)), 0)
        reach = np.linalg.norm(sure, axis=1)
        ratios = np.where(live, reach / size, np.inf)
        least = float(ratios.min()) * (1 - 1e-13)
        if best[0] < least < np.inf:
            best = (least, V)
        elif attempt > 4 and least < best[0] / 2:
            break
        # The rows that carry V show what it can prove; drop those that lag far behind them.
        typical = np.linalg.norm(reach[live]) / np.linalg.norm(size)
        if not least < typical * (1 - 1e-10):
            break
        V = V * (ratios > least + 0.7 * (typical - least))[:, None]
    return best


def levelled(K: Floats, V: Floats) -> Floats:
    """V after power steps on the lengths of its rows, which mend the short rows that rounding neglects."""
    best = (0.0, V)
    for _ in range(_LEVELLINGS):
        size, reach = _lengths(V), _lengths(K @ V)
        ratios = np.where(size > 0, reach / size, np.inf)
        best = max(best, (float(ratios.min()), V), key=lambda entry: entry[0])
        typical = np.linalg.norm(reach) / np.linalg.norm(size)
        if not ratios.min() < typical * (1 - 1e-10):
            break
        V = V * np.where(size > 0, 0.2 + 0.8 * ratios / typical, 0.0)[:, None]
    return best[1]


def _lengths(V: Floats) -> Floats:
    return np.asarray(np.sqrt(np.einsum("ij,ij->i", V, V)))


def from_spectrum(K: Sparse) -> tuple[float, Floats]:
    """An eigenvector's real and imaginary parts prove gain ≥ ρ(K)."""
    from scipy.sparse.linalg import ArpackError, eigs

    n, size = K.shape[0], abs(K).max()
    try:
        if n <= 200:
            values, vectors = np.linalg.eig((K / size).toarray())
        else:
            start = np.random.default_rng(0).standard_normal(n)
            restarts = 30 if K.nnz < 2e6 else 6
            values, vectors = eigs(K / size, k=1, v0=start, ncv=20, maxiter=restarts, tol=1e-9)
    except (ArpackError, np.linalg.LinAlgError):
        return 0.0, np.zeros((n, 0))
    z = vectors[:, np.abs(values).argmax()]
    return strongest(K, np.column_stack([z.real, z.imag] if z.imag.any() else [z.real]))
