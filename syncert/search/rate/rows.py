"""Vectors p and u for the row condition under delays and noise.

Each row's room is concave in (log p, log u), so L-BFGS on a smoothed least room finds the best.
"""

from contextlib import suppress
from dataclasses import dataclass

import numpy as np

from syncert.claims.rate.delay_noise import MeanSquare
from syncert.errors import Undecided
from syncert.network import Weights
from syncert.runtime.budget import Budget
from syncert.search import gain
from syncert.search.bisection import bisect, halving
from syncert.search.rate import rates
from syncert.types import Floats, Json

_REACH = 250.0
_WORK = 6e8
"""Edges visited, over all steps."""


@dataclass(frozen=True, eq=False)
class Rows:
    """A point holds log p ≤ 0, then log u."""

    obligation: MeanSquare
    budget: Budget

    def proof(self, point: Floats) -> Json:
        return dict(zip("pu", np.exp(point.reshape(2, -1)), strict=True))

    def noise(self, p: Floats) -> Floats:
        noise = self.obligation.noise
        if not isinstance(noise, Weights):
            return np.full(len(p), 4 * noise * p.max())
        N = noise.magnitude.csr
        return np.asarray(N.T @ (p * N.sum(axis=1)))

    def best(self, radius: float, *, improve: bool) -> tuple[Floats, float]:
        """A point and its rate, which is positive if the condition holds. With `improve`, the best rate."""
        point = max(self._starts(radius), key=self.rate)
        rate, loop = self.rate(point), self.obligation.small_gain.loop
        steps = int(np.clip(_WORK / 6 / (4 * loop.weights.edges + 1), 5, 400))
        size = float(1 / loop.tau.near.max())
        for softness in (0.1, 0.02, 4e-3, 8e-4, 1.5e-4, 3e-5):
            if rate > 0 and not improve:
                break
            unit = rate if rate > size / 100 else size
            moved = self._descend(point, max(rate, 0.0), softness * unit, steps)
            if (gained := self.rate(moved)) > rate or rate <= 0:
                point, rate = moved, gained
        return point, min(rate * (1 - rates.ACCURACY), rates.ceiling(loop))

    def rate(self, point: Floats) -> float:
        """The largest ε at which every row holds; where there is none, the least room, which is negative."""
        coupling, decay = self._terms(point)
        room = float(np.nan_to_num((decay - coupling).min(), nan=-np.inf))
        lag = float(self.obligation.small_gain.loop.lag)
        if room <= 0 or not lag:
            return room

        def holds(rate: float) -> bool:
            return bool((coupling * np.exp(rate * lag) + rate < decay).all())

        return bisect(holds, 0.0, room, halving(60, 1e-6))[0]

    def _terms(self, point: Floats) -> tuple[Floats, Floats]:
        """Half of each row's coupling, and its leak less half its noise, both divided by p."""
        loop, (p, u) = self.obligation.small_gain.loop, np.exp(point.reshape(2, -1))
        B, drive = loop.weights.csr, loop.drive.near
        coupling = drive * (B @ u) / u + B.T @ (drive * p * u) / (p * u)
        return coupling / 2, 1 / loop.tau.near - self.noise(p) / p / 2

    def _starts(self, radius: float) -> list[Floats]:
        loop = self.obligation.small_gain.loop
        starts = [np.zeros(2 * len(loop))]
        with suppress(Undecided):
            whole = gain.one_scaling(loop.K, radius, self.budget, share=0.9)
            p = whole["w"] / whole["u"] * loop.tau.near
            starts.append(np.log(np.concatenate([p / p.max(), whole["u"]])))
        return starts

    def _descend(self, point: Floats, rate: float, softness: float, steps: int) -> Floats:
        from scipy.optimize import Bounds, minimize

        loop, noise = self.obligation.small_gain.loop, self.obligation.noise
        n, B, drive = len(loop), loop.weights.csr, loop.drive.near * np.exp(rate * float(loop.lag))

        def worst(point: Floats) -> tuple[float, Floats]:
            self.budget.check()
            p, u = np.exp(point.reshape(2, -1))
            inward, outward = drive * (B @ u) / u, B.T @ (drive * p * u) / (p * u)
            # The bound p ≤ 1 stands in for max p, which is not smooth.
            spent = (self.noise(p) if isinstance(noise, Weights) else 4 * noise) / p
            excess = ((inward + outward + spent) / 2 - 1 / loop.tau.near) / softness
            weights = np.exp(excess - excess.max())
            value, weights = excess.max() + np.log(weights.sum()), weights / weights.sum()
            shared = drive * p * u * (B @ (weights / (p * u))) - weights * outward
            by_p = shared - weights * spent
            if isinstance(noise, Weights):
                N = noise.magnitude.csr
                by_p += p * N.sum(axis=1) * (N @ (weights / p))
            by_u = shared + u * (B.T @ (drive * weights / u)) - weights * inward
            return float(value), np.concatenate([by_p, by_u]) / (2 * softness)

        box = Bounds(-_REACH, np.repeat([0.0, _REACH], n))
        options = {"maxiter": steps, "maxfun": 2 * steps, "ftol": 1e-12}
        start = np.clip(point, box.lb, box.ub)
        found = minimize(worst, start, jac=True, method="L-BFGS-B", bounds=box, options=options)
        return np.asarray(found.x) if np.isfinite(found.x).all() else point
