"""Many members of a family at once, in floating point: their equilibria and their runs."""

from dataclasses import dataclass
from functools import cached_property
from itertools import product
from typing import Any

import numpy as np
from numpy.random import Generator

from soak.families.ranges import Floats, Mask, Places, Ranges

MOST_CORNERS, RANDOM_CORNERS, INSIDE = 256, 48, 16
_STEPS, _LONGEST_LAG = 240, 40


def floats(values: Any) -> Floats:
    return np.asarray(values, float)


def places(rng: Generator, family: Ranges) -> tuple[Places, bool]:
    """Corners, and then `INSIDE` random members; and whether those are all the corners.

    Otherwise each assignment of signs gets the corners that excite, inhibit and amplify most, and more are
    drawn at random.
    """
    n, (lo, hi) = len(family), family.weights
    ranged = [(family.ends[key][0] != family.ends[key][1]).any(axis=0) for key in ("tau", "b", "input")]
    free = np.r_[family.either, (lo != hi).ravel(), *ranged, family.doses[0] != family.doses[1]]
    if whole := 2 ** int(free.sum()) <= MOST_CORNERS:
        corners = np.zeros((2 ** free.sum(), len(free)))
        corners[:, free] = list(product((0, 1), repeat=free.sum()))
    else:
        corners = np.vstack([*_extremes(family), rng.integers(2, size=(RANDOM_CORNERS, len(free)))])
    table = np.vstack([corners, rng.random((INSIDE, len(free))).round(3)])
    signs, weights, tau, b, v, dose = np.split(table, np.cumsum([n, n * n, n, n, n]), axis=1)
    return Places((signs > 0.5) & family.either, weights.reshape(-1, n, n), tau, b, v, dose[:, 0]), whole


def _extremes(family: Ranges) -> list[Floats]:
    n, (lo, hi), rows = len(family), family.weights, []
    for signs in product((False, True), repeat=family.either.sum()):
        flipped, ones = np.zeros(n, bool), np.ones(n, bool)
        flipped[family.either] = signs
        excites = ~(family.stated.inhibitory | flipped)
        excited = np.r_[np.tile(~flipped, n), excites, excites, excites, False]
        rows += [np.r_[flipped, excited], np.r_[flipped, ~excited]]
        rows.append(np.r_[flipped, (hi >= -lo).ravel(), ones, ones, ones, True])
    return [floats(row) for row in rows]


@dataclass(frozen=True)
class Members:
    """States are by [..., member, cell], and matrices by [member, post, pre]."""

    family: Ranges
    at: Places

    @cached_property
    def numbers(self) -> dict[str, Floats]:
        return self.family.numbers(self.at, floats)

    @cached_property
    def A(self) -> Floats:
        return self.numbers["weights"] * self.family.stated.scale

    @property
    def order(self) -> int:
        return 2 if self.family.stated.kernel == "alpha" else 1

    @cached_property
    def bT(self) -> Floats:
        return self.numbers["b"] * self.numbers["tau"] ** (self.order * (self.family.stated.form != "rate"))

    def f(self, x: Floats) -> Floats:
        name, top, gamma = self.family.stated.activation, self.numbers["f_max"], self.numbers["gamma"]
        if name in ("relu", "saturating"):
            return np.clip(x, 0, top if name == "saturating" else None)
        if name == "rectified-tanh":
            return top * np.tanh(gamma * np.maximum(x, 0) / top)
        swing = np.tanh(gamma * x / 2)
        return top * swing if name == "tanh" else (x if name == "swish" else top) * (1 + swing) / 2

    def slopes(self, x: Floats) -> Floats:
        """By a difference. Across a kink it lies between the slopes on either side."""
        h = 1e-6 * (1e-3 + abs(x))
        return (self.f(x + h) - self.f(x - h)) / (2 * h)

    def drive(self, S: Floats) -> Floats:
        return np.asarray(np.einsum("mij,...mj->...mi", self.A, S) + self.numbers["input"])

    def starts(self, rng: Generator) -> Floats:
        """Two for each member, with some cells high and the rest low."""
        high = rng.random(self.bT.shape) < 0.5
        low = -1.0 if self.family.stated.activation == "tanh" else 0.0
        return np.asarray(np.where([high, ~high], 3.0, low) * self.bT)

    def equilibria(self, starts: Floats) -> tuple[Floats, Mask]:
        """By Newton's method from each start, and whether it arrived."""
        S, one = starts, np.eye(len(self.family))
        for _ in range(12):
            x = self.drive(S)
            residual = self.bT * self.f(x) - S
            arrived = abs(residual).max(axis=-1) <= 1e-13 * (1e-3 + abs(S).max(axis=-1))
            if arrived.all():
                break
            # The hair keeps it from being singular for a member that is exactly on the boundary.
            J = one * (1 + 1.37e-11) - (self.bT * self.slopes(x))[..., None] * self.A
            step = np.linalg.solve(J, residual[..., None])[..., 0]
            S = np.where(arrived[..., None], S, np.clip(S + step, -1e30, 1e30))
        return S, arrived

    def run(self, rng: Generator, S: Floats, *, drifting: bool = False) -> Floats:
        """S at each step, from a constant history. Drifting weights and inputs jump between their ends.

        Each step averages the state with its target, as the kernel does. So it keeps the equilibria, and
        every box that the equations keep, however long the step.
        """
        s, tau = self.family.stated, self.numbers["tau"]
        step = np.median(tau) / 3
        lags = s.delay.get("all", s.delay.get("max", 0.0) * rng.random(s.weights.shape))
        lags = np.minimum(np.broadcast_to(lags, s.weights.shape) // step, _LONGEST_LAG).astype(int)
        path, first = np.empty((_LONGEST_LAG + _STEPS + 1, *S.shape)), S
        path[: _LONGEST_LAG + 1] = S
        now, kept, sources = self, np.exp(-step / tau), np.arange(len(s))
        for t in range(_LONGEST_LAG, len(path) - 1):
            if drifting and t % 20 == 0:
                now = self._pushed(rng, S)
            if lags.any():
                x = np.einsum("mij,ijm->mi", now.A, path[t - lags, :, sources]) + now.numbers["input"]
            else:
                x = now.drive(S)
            target = np.minimum(self.bT * self.f(x), 1e30)
            if self.order == 2:
                target = first = target + kept * (first - target)
            path[t + 1] = S = target + kept * (S - target)
        return path[_LONGEST_LAG:]

    def _pushed(self, rng: Generator, S: Floats) -> "Members":
        """With the weights and input that raise each cell most, or that lower it most."""
        up = rng.random(S.shape) < 0.5
        weights = up[:, :, None] == ((S >= 0) != self.at.inhibitory)[:, None, :]
        return Members(self.family, self.at._replace(weights=weights, input=up))
