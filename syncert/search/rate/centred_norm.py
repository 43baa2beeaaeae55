"""Bounds on ‖ΠKΠ‖₂: exact ones from a dense eigenproblem, or looser sparse ones for a large network."""

import numpy as np

from syncert.claims.rate.all_pairs import CentredNorm
from syncert.errors import Undecided
from syncert.proofs.ball import refuse_too_large
from syncert.proofs.rounding import EPSILON
from syncert.search import gain
from syncert.search.attempt import Attempt
from syncert.types import Floats, Json, Sparse

_DENSE_FIRST, _DENSE_BY_DEFAULT = 500, 2000
_STEPS = 12


def search(obligation: CentredNorm, attempt: Attempt) -> None:
    K, n = gain.matrix(obligation.K), len(obligation.K)
    size = float(np.sqrt((abs(K).sum(axis=0)).max()) * np.sqrt(abs(K).sum(axis=1).max()))
    if not size < 1e150:
        raise Undecided("the gain overflows; scale the weights down", "solver")
    # What rounding may add to a product with K, however much of it cancels.
    slack = 16 * (n + 40) * EPSILON * size + (1e-150 if K.nnz else 0.0)
    if n > _DENSE_FIRST:
        dense_wanted = attempt.tight or (attempt.named and n <= _DENSE_BY_DEFAULT)
        if attempt.submit(_sparse(K, slack, attempt)) and not dense_wanted:
            return
        refuse_too_large(n)
        attempt.afford(f"the dense norm of {n:,} cells", by_default=n <= _DENSE_BY_DEFAULT or attempt.tight)
    proof = _dense(K.toarray(), slack)
    if not attempt.submit(proof) and proof["upper"] < 1.001:
        attempt.submit(proof | {"lower": 1.0, "x": np.round(proof["x"] / np.abs(proof["x"]).max(), 6)})
        attempt.rejection = None


def _dense(K: Floats, slack: float) -> Json:
    from syncert.proofs.eigenpairs import eigenpairs

    n, X = len(K), K - K.mean(axis=0)
    X -= X.mean(axis=1, keepdims=True)
    x = eigenpairs(X.T @ X, n - 1, n - 1)[1][:, 0]
    norm = float(np.linalg.norm(X @ x))
    upper = norm * (1 + 64 * (n + 8) * n * EPSILON) + slack * np.sqrt(n)
    return {"lower": max(norm - slack, 0.0), "x": x, "upper": float(upper)}


def _sparse(K: Sparse, slack: float, attempt: Attempt) -> Json:
    magnitude, n = abs(K), K.shape[0]
    x, u = np.random.default_rng(0).standard_normal(n), np.ones(n)
    for _ in range(_STEPS):
        attempt.budget.check()
        x, u = _unit(_centred(K.T @ _centred(K @ _centred(x)))), _unit(magnitude.T @ (magnitude @ u)) + 1e-9
    w = _unit(magnitude @ u) + 1e-9
    forth, back = float((magnitude @ u / w).max()), float((magnitude.T @ w / u).max())
    w *= np.sqrt(forth / back) if back else 1.0
    lower = max(float(np.linalg.norm(_centred(K @ x))) - slack, 0.0)
    return {"lower": lower, "x": x, "upper": float(np.sqrt(forth) * np.sqrt(back)) + slack, "u": u, "w": w}


def _centred(x: Floats) -> Floats:
    return np.asarray(x - x.mean())


def _unit(x: Floats) -> Floats:
    return x / (np.linalg.norm(x) or 1.0)
