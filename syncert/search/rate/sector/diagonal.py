"""The LMI with diagonal P and K₁ = 0, from sparse products alone.

Write s = bτ·σ, G = A·diag(bτ) and P = 4Λq/(b²τ) with 0 < q < 1. The form is then M₁ − M₀, where

    M₀ = Σ λ_i·(4q_i(σ_i − u_i/2)² + (1 − q_i)u_i²),        M₁ = uᵀΛK₂Gσ + uᵀΘGL(u − σ) + the rate's terms.

It is negative definite when M₁'s top eigenvalue, in coordinates that make M₀ the identity, is below 1.
"""

from collections.abc import Callable
from dataclasses import dataclass
from typing import Any

import numpy as np
from scipy import sparse

from syncert.claims.rate.quantities import Quantities
from syncert.search.bisection import bisect, halving
from syncert.search.descent import descend
from syncert.types import Floats, Json

_EIGENVALUES, _LARGEST_DENSE = 8, 60


@dataclass(frozen=True, eq=False)
class _Unknowns:
    """Each is a column, with a row for each cell."""

    lambdas: Floats
    q: Floats
    theta: Floats


class _Form:
    """The form among the cells with k₂ > 0."""

    def __init__(self, exact: Quantities, k2: Floats, popov: bool) -> None:
        model, cells = exact.model, k2 > 0
        self.n, self.popov = int(cells.sum()), popov
        self.lipschitz = exact.lipschitz.broadcast(len(k2)).near[cells, None]
        self.k2, self.tau = k2[cells, None], exact.tau.near[cells, None]
        G = model.network.synapses.among(cells).csr @ sparse.diags_array(
            exact.bT.near[cells] * model.network.scale
        )
        self.G: Any = G.toarray() if self.n <= _LARGEST_DENSE or G.nnz > 0.2 * self.n**2 else G
        self._transposed = self.G.T
        self._start = np.random.default_rng(0).normal(size=2 * self.n)

    def unknowns(self, x: Floats) -> _Unknowns:
        """x holds log λ, the logit of q, and the logarithm of θ/(λk₂τ)."""
        log_lambda, logit, log_ratio = x.reshape(3, -1, 1)
        lambdas = np.exp(log_lambda)
        theta = lambdas * self.k2 * self.tau * np.exp(log_ratio) * self.popov
        return _Unknowns(lambdas, 1 / (1 + np.exp(-logit)), theta)

    def first_guess(self) -> Floats:
        """λ balances the rows and columns of K₂G. With one τ, θ = λk₂τ takes σ out of M₁."""
        squares, k2 = self.G * self.G, self.k2[:, 0]
        floor, lambdas = 1e-4 / self.n, np.ones(self.n)
        for _ in range(8):
            columns = squares.T @ (lambdas * k2**2) / lambdas + floor
            rows = lambdas * k2**2 * (squares @ (1 / lambdas)) + floor
            lambdas = lambdas * (columns / rows) ** 0.3
        ratio = np.log(self.tau.min() / self.tau[:, 0]) - 0.2
        return np.concatenate([np.log(lambdas), np.full(self.n, -2.0 * self.popov), ratio])

    def spectrum(self, x: Floats) -> tuple[Floats, Callable[[Floats], Floats]]:
        at = self.unknowns(x)
        values, vectors = self.top(at, 0.0, _EIGENVALUES, 1e-3)
        sigma, u = self._states(at, vectors)

        def gradient(weights: Floats) -> Floats:
            # ∂μ = vᵀ(∂M₁ − μ·∂M₀)v for an eigenvector with vᵀM₀v = 1.
            circle = at.lambdas * self.k2 * u * (self.G @ sigma)
            popov = at.theta * u * (self.G @ ((u - sigma) / self.tau))
            coupled = 4 * at.lambdas * at.q * sigma * (sigma - u) * values
            parts = (circle + popov - coupled - at.lambdas * u * u * values, -coupled * (1 - at.q), popov)
            return np.concatenate([part @ weights for part in parts])

        return values, gradient

    def top(self, at: _Unknowns, rate: float, count: int, tolerance: float) -> tuple[Floats, Floats]:
        """The largest eigenvalues and their vectors."""
        from scipy.sparse.linalg import LinearOperator, eigsh

        times, order = self._operator(at, rate), 2 * self.n
        if self.n <= _LARGEST_DENSE:
            return tuple(np.linalg.eigh(times(np.eye(order))))  # type: ignore[return-value]
        operator = LinearOperator((order, order), lambda z: times(z.reshape(-1, 1)), dtype=float)
        values, vectors = eigsh(
            operator, count, which="LA", v0=self._start, ncv=30, tol=tolerance, maxiter=200
        )
        self._start = vectors.sum(axis=1) + 0.1 * self._start / np.linalg.norm(self._start)
        return values, vectors

    def _operator(self, at: _Unknowns, rate: float) -> Callable[[Floats], Floats]:
        of_sigma, of_u = self._units(at)
        circle, theta, leak = (at.lambdas * self.k2 + 2 * rate * at.theta) / 2, at.theta / 2, 1 / self.tau
        own_sigma, own_u = rate * 4 * at.lambdas * at.q * self.tau, rate * at.theta / self.lipschitz

        def times(z: Floats) -> Floats:
            u = of_u * z[self.n :]
            sigma, k = of_sigma * z[: self.n] + u / 2, z.shape[1]
            ahead = self.G @ np.concatenate([sigma, leak * (u - sigma)], axis=1)
            back = self._transposed @ np.concatenate([circle * u, theta * u], axis=1)
            by_sigma = back[:, :k] - leak * back[:, k:] + own_sigma * sigma
            by_u = circle * ahead[:, :k] + theta * ahead[:, k:] + leak * back[:, k:] - own_u * u
            return np.concatenate([of_sigma * by_sigma, of_u * (by_u + by_sigma / 2)])

        return times

    def _units(self, at: _Unknowns) -> tuple[Floats, Floats]:
        return 0.5 / np.sqrt(at.lambdas * at.q), 1 / np.sqrt(at.lambdas * (1 - at.q))

    def _states(self, at: _Unknowns, z: Floats) -> tuple[Floats, Floats]:
        of_sigma, of_u = self._units(at)
        return of_sigma * z[: self.n] + of_u * z[self.n :] / 2, of_u * z[self.n :]


def solve(
    exact: Quantities, k2: Floats, popov: bool, fastest: float, watch: Callable[[float], None]
) -> tuple[Json, float] | None:
    """The unknowns, and a rate of at most `fastest`. `watch` is told the top eigenvalue as it falls."""
    form = _Form(exact, k2, popov)
    start = form.first_guess()
    reach = np.repeat([30.0, 6.0, 12.0], form.n)
    top, x = descend(form.spectrum, start, np.column_stack([start - reach, start + reach]), watch)
    if not top < 1:
        return None
    at, room = form.unknowns(x), (1 - max(top, 0)) / 10

    def holds(rate: float) -> bool:
        watch(top)
        return bool(form.top(at, rate, 1, room / 4)[0].max() < 1 - room)

    rate = fastest
    while not holds(rate):
        rate = min(rate / 3, 30 * room * fastest)
        if rate < 1e-9 * fastest:
            return None
    if rate < fastest:
        rate, _ = bisect(holds, rate, min(3 * rate, fastest), halving(3, 0.05))
    return _on_all_cells(exact, k2, at, rate, room, popov), rate


def _on_all_cells(
    exact: Quantities, k2: Floats, at: _Unknowns, rate: float, room: float, popov: bool
) -> Json:
    """A cell with k₂ = 0 only decays, so a large enough entry of P outweighs what it does to the others."""
    cells, tau, network = k2 > 0, exact.tau.near, exact.model.network
    lambdas, q, theta = np.ones(len(k2)), np.full(len(k2), 0.5), np.zeros(len(k2))
    lambdas[cells], q[cells], theta[cells] = at.lambdas[:, 0], at.q[:, 0], at.theta[:, 0]
    p = 4 * lambdas * q / (exact.b.near**2 * tau)
    if not cells.all():
        squares, least = (network.synapses.csr * network.scale).power(2).T, lambdas * (1 - q)
        felt = squares @ ((lambdas * k2) ** 2 / least) + squares @ (theta**2 / least) / tau**2
        p = np.where(cells, p, p[cells].min() + 2 * (~cells).sum() * felt / (room * (1 / tau - rate)))
    return {"P": p, "Lambda": lambdas} | ({"Theta": theta} if popov else {})


def balanced_multipliers(exact: Quantities, k2: Floats) -> Floats:
    """A first guess at Λ, which tells a general solver the units of the unknowns."""
    everyone = np.maximum(k2, 1e-2 * exact.lipschitz.near)
    return np.exp(_Form(exact, everyone, popov=False).first_guess()[: len(k2)])
