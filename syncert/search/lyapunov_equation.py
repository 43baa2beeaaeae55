"""A symmetric P with JᵀP + PJ ⪯ −Q, by matrix products alone. At large orders a Schur form is far slower."""

from collections.abc import Callable
from typing import Any

import numpy as np

from syncert.types import Floats

Tick = Callable[[], None]
"""Called before each large product. It may raise."""
_MOST_STEPS = 64


def cayley_shift(eigenvalues: Any) -> float:
    """The p > 0 under which (p + λ)/(p − λ) is smallest over these eigenvalues, once they are made stable."""
    values = -np.abs(eigenvalues.real) + 1j * eigenvalues.imag
    sizes = np.abs(values) + 1e-300
    shifts = np.geomspace(sizes.min(), sizes.max(), 12)[:, None]
    return float(shifts[np.abs((shifts + values) / (shifts - values)).max(axis=1).argmin(), 0])


def stable(J: Floats, Q: Floats | None, shift: float, left: float, tick: Tick) -> Floats | None:
    """Smith's doubling, in the precision of J; None unless J is stable. None for Q stands for I.

    With M = (p + J)(p − J)⁻¹, P sums (Mᵀ)ᵏ·P₀·Mᵏ. It stops when at most the share `left` of Q is missing.
    """
    tick()
    diagonal = np.diag_indices(len(J))
    R: Any = -J
    R[diagonal] += shift
    R = np.linalg.inv(R)
    tick()
    P = (R.T @ R if Q is None else R.T @ Q @ R) * (2 * shift)
    M = R * (2 * shift)
    del R
    M[diagonal] -= 1
    for _ in range(_MOST_STEPS):
        tick()
        P += M.T @ (P @ M)
        tick()
        M = M @ M
        size = float(np.vdot(M, M))
        if size < left:
            return np.asarray((P + P.T) / 2, np.float64)
        if not size < 1e24:
            break
    return None


def split(J: Floats, Q: Floats | None, shift: float, left: float, tick: Tick) -> Floats | None:
    """P_stable − P_unstable, for J with no eigenvalue on the imaginary axis. It has the inertia of −J."""
    S = _sign(J / shift, tick)
    if S is None:
        return None
    # −JS is J with its unstable part turned round, and Q + SᵀQS has no term that joins the two parts.
    X = stable(-J @ S, np.eye(len(J)) + S.T @ S if Q is None else Q + S.T @ Q @ S, shift, left * 1e-6, tick)
    if X is None:
        return None
    P = -X @ S
    return np.asarray((P + P.T) / 2)


def _sign(X: Floats, tick: Tick) -> Floats | None:
    """The matrix sign, by Newton's iteration with scaling."""
    last = np.inf
    for _ in range(_MOST_STEPS):
        tick()
        inverse = np.linalg.inv(X)
        scale = np.sqrt(np.linalg.norm(inverse) / np.linalg.norm(X)) if last > 1e-2 else 1.0
        following = (scale * X + inverse / scale) / 2
        change, X = float(np.linalg.norm(following - X) / np.linalg.norm(following)), following
        # Once rounding sets the pace, the change stops falling.
        if change < 1e-9 or last / 2 < change < 1e-4:
            return X
        last = change
    return None
