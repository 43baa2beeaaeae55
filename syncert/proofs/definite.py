"""Whether a symmetric matrix is positive definite or semidefinite."""

import numpy as np

from syncert.proofs.ball import Ball
from syncert.proofs.rounding import EPSILON, quiet

LARGEST_EXACT = 100
"""The largest order that is decided in rationals when floating point cannot tell."""


def definite(X: Ball, *, strict: bool = True) -> bool | None:
    """Whether X ≻ 0 (or X ⪰ 0), proven either way; None if it is too large and too nearly singular to tell.

    The exact X must be symmetric.
    """
    balanced = _balanced(X)
    if balanced.finite:
        if _has_cholesky(balanced):
            return True
        if _has_negative_direction(balanced):
            return False
    if len(X) > LARGEST_EXACT:
        return None
    # The eigenvalues are real, so none is negative exactly when det(tI + X) has no negative coefficient.
    coefficients = (-X.exact()).charpoly().coeffs()
    return all(c >= 0 for c in coefficients) and (coefficients[0] > 0 or not strict)


@quiet
def _balanced(X: Ball) -> Ball:
    """DXD with a diagonal near 1. A congruence keeps definiteness."""
    size = np.abs(np.diag(X.mid))
    d = np.where((size > 0) & np.isfinite(size), size, 1.0) ** -0.5
    return X.scaled(d).T.scaled(d)


@quiet
def _has_cholesky(X: Ball) -> bool:
    """X ≻ 0 if X − CCᵀ is strictly diagonally dominant, for any C at all.

    C is the factor of X shifted by enough to cover the rounding (the shift is as in Rump 2006), so the
    factorisation itself need not be trusted.
    """
    n = len(X)
    shift = 8 * (n + 8) * n * EPSILON + 4 * X.rad.sum(axis=1).max()
    try:
        C = Ball.of(np.linalg.cholesky(X.mid - shift * np.eye(n)))
    except np.linalg.LinAlgError:
        return False
    rest = X - C @ C.T
    diagonal = np.diag(rest.mid)
    others = (np.abs(rest.mid - np.diag(diagonal)) + rest.rad).sum(axis=1)
    return rest.finite and bool((diagonal > others * (1 + (n + 4) * EPSILON)).all())


def _has_negative_direction(X: Ball) -> bool:
    from syncert.proofs.eigenpairs import eigenpairs

    x = Ball.of(eigenpairs(X.mid, 0, 0)[1])
    form = x.T @ X @ x
    return bool(form.mid[0, 0] < -form.rad[0, 0])
