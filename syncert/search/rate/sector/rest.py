"""An equilibrium in floating point, by implicit Euler steps that grow into Newton's method."""

import numpy as np

from syncert.claims.rate.quantities import Quantities
from syncert.runtime.budget import Budget
from syncert.types import Floats

_STEPS, _LARGEST_DENSE = 100, 600


def rest_state(exact: Quantities, budget: Budget) -> Floats | None:
    """None if the steps from S = 0 do not converge. The input must be constant."""
    from scipy.sparse.linalg import LinearOperator, gmres

    model, bT, tau = exact.model, exact.bT.near, exact.tau.near
    A, f, n = model.network.synapses.csr * model.network.scale, model.activation, len(bT)
    dense = A.toarray() if n <= _LARGEST_DENSE else None
    S, step, last = np.zeros(n), float(tau.min()), np.inf
    for _ in range(_STEPS):
        budget.check()
        x = A @ S + model.input.constants
        residual = bT * f(x) - S
        size = float(np.abs(residual).max())
        if not np.isfinite(size):
            return None
        if size <= 1e-12 * np.abs(S).max():
            return np.where(f(x) == 0, 0.0, S)
        step, last = step * (3 if size < last else 0.5), size
        nudge = 1e-7 * (np.abs(x) + 1e-9 * np.abs(x).max()) + 1e-300
        slope, damping = bT * (f(x + nudge) - f(x - nudge)) / (2 * nudge), 1 + tau / step
        if dense is not None:
            S = S + np.linalg.solve(np.diag(damping) - slope[:, None] * dense, residual)
        else:
            matrix = LinearOperator((n, n), lambda d, a=damping, k=slope: a * d - k * (A @ d), dtype=float)
            S = S + gmres(matrix, residual, rtol=1e-3, restart=50, maxiter=2)[0]
    return None
