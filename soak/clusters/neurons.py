"""`hr-clusters` stated a second time, on networks with unequal in-degrees and inhibitory synapses."""

from collections.abc import Iterator
from dataclasses import dataclass, replace
from fractions import Fraction

import numpy as np
from numpy.typing import NDArray

from soak.clusters import algebra
from soak.clusters.algebra import ROOM, Labels
from soak.draws import pick
from soak.rational import Exact, definite, exact
from soak.trial import FAR
from syncert import ClaimResult, HindmarshRoseModel, Network

CLAIM = "hr-clusters"
a, D, q, b, x0, mu, v, theta, steepness = exact([2.6, 5, 4, 4, -1.6, 0.01, 2, -0.25, 10])
_ELECTRICAL = max(a, D - a) ** 2 / 3
_PIECES = 2000


@dataclass(frozen=True)
class Neurons:
    labels: Labels
    gaps: NDArray[np.float64]
    synapses: NDArray[np.float64]
    g_s: float
    v_inhibitory: float
    sigma: float = 1.0

    def model(self) -> HindmarshRoseModel:
        network, clusters = (
            Network.from_matrix(self.synapses, gap_junctions=self.gaps),
            algebra.lists(self.labels),
        )
        return HindmarshRoseModel(
            network, sigma=self.sigma, g_s=self.g_s, v_inhibitory=self.v_inhibitory, clusters=clusters
        )

    @property
    def G(self) -> Exact:
        return np.asarray(exact(self.gaps) - np.diag(exact(self.gaps).sum(axis=1)))

    @property
    def types(self) -> list[tuple[Exact, Fraction]]:
        """g_s·C_t and v_t."""
        both = ((self.synapses, v), (-self.synapses, exact(self.v_inhibitory).item()))
        return [(exact(np.maximum(C, 0)) * exact(self.g_s), v_t) for C, v_t in both if (C > 0).any()]

    def cost(self, R: Fraction) -> Fraction:
        """κ′. A lone cell is its cluster's mean, so its column counts for nothing."""
        Pi, grouped = algebra.projection(self.labels), np.bincount(self.labels)[self.labels] > 1
        slopes = [
            steepness * (abs(v_t) + R) / 4 if self.labels.any() else 1 + steepness * abs(v_t - theta) / 4
            for _, v_t in self.types
        ]
        return sum(
            (K * algebra.norm(Pi @ C[:, grouped]) for K, (C, _) in zip(slopes, self.types, strict=True)),
            Fraction(),
        )

    def forcing(self, R: Fraction) -> Fraction:
        """F. For one cluster, W_t is taken on a grid, which may fall short of it by parts in 10⁵."""
        Pi, H = algebra.projection(self.labels), algebra.indicator(self.labels)
        F = exact(self.sigma).item() * algebra.greatest_length(Pi @ self.G @ H, [(-R, R)] * H.shape[1])
        x = np.linspace(-float(R), float(R), _PIECES)
        for C, v_t in self.types:
            on_grid = (np.abs(float(v_t) - x) / (1 + np.exp(-float(steepness) * (x - float(theta))))).max()
            W = abs(v_t) + R if self.labels.any() else Fraction(on_grid)
            F += W * algebra.greatest_length(Pi @ C @ H, [(Fraction(), Fraction(1))] * H.shape[1])
        return Fraction(F)

    def holds_together(self, gamma: Fraction) -> bool:
        """Whether −σG ⪰ γ on the range of Π."""
        Pi = algebra.projection(self.labels)
        return definite(-exact(self.sigma) * (Pi @ self.G @ Pi) - gamma * Pi, strict=False)

    def is_far(self) -> bool:
        """Whether it is equitable, with σ past the threshold by some room."""
        R = self.radius
        return not self.forcing(R) and self.holds_together((_ELECTRICAL + self.cost(R)) * (1 + Fraction(FAR)))

    @property
    def radius(self) -> Fraction:
        """The least R in hundredths that traps."""
        return next(R for k in range(1, 10_000) if self._traps(R := Fraction(k, 100)))

    def faults(self, found: ClaimResult) -> Iterator[str]:
        if found.status == "not-met" and self.holds_together((_ELECTRICAL + self.cost(self.radius)) * ROOM):
            yield "it is not-met, but γ − κ′ is above the threshold"
        if found.status != "certified" or found.proof is None:
            return
        rows, proof = found.to_json()["clusters"], found.proof
        R, spread = exact([rows[0]["level"][1], min(row["spread"] for row in rows)])
        gamma = exact(self.sigma).item() * exact(proof["connectivity"]["bound"]).item()
        if not self._traps(R) or not self.holds_together(gamma):
            yield "R does not trap, or γ is too great"
            return
        left, F, squares = gamma - self.cost(R) / ROOM, self.forcing(R), []
        if (eta := left - a * a / 3 - 2 * D * R - b) > 0:
            squares.append(2 * F * F / eta**2)
        if "epsilon" in proof:
            gamma_0, w, epsilon = exact([proof[key] for key in ("gamma_0", "w", "epsilon")])
            half = Fraction(1, 2)
            M = [
                [gamma_0 - epsilon, -half, -a / 2],
                [-half, w * (1 - epsilon), w * D / 2],
                [-a / 2, w * D / 2, 3 * half / 2],
            ]
            if 0 < epsilon <= mu and left > gamma_0 and definite(np.array(M, object)):
                squares.append(F * F / (2 * epsilon * (left - gamma_0)))
        if not squares or min(squares) > (spread * ROOM) ** 2:
            yield "neither condition gives its spread"

    def _traps(self, R: Fraction) -> bool:
        """Both cubics of hr-bounded have positive coefficients in r − R."""
        c = 1 + q + b * x0
        shifted = (
            coefficient
            for square, constant in ((-a, -c), (a - D, c))
            for coefficient in (
                3 * R + square,
                3 * R * R + 2 * square * R - b,
                R**3 + square * R * R - b * R + constant,
            )
        )
        return all(abs(v_t) <= R for v_t in (v, *(v_t for _, v_t in self.types))) and min(shifted) > 0


def draw(number: int) -> Neurons:
    rng = np.random.default_rng([number, 23])
    labels = algebra.random_labels(rng)
    k, n = labels.max() + 1, len(labels)
    synapses = algebra.equitable_weights(rng, labels, rng.integers(0, 4, (k, k)) * rng.choice([1, -1], k))
    # Any junctions within a cluster are equitable, and so are equal ones between all cells of two.
    within, between = np.triu(rng.integers(1, 4, (n, n)), 1), np.triu(rng.integers(0, 2, (k, k)) / 4, 1)
    gaps = within * (labels[:, None] == labels) + between[np.ix_(labels, labels)]
    flaw = pick(rng, ("", "", "synapses", "synapses", "gaps"))
    if flaw == "synapses":
        synapses = rng.integers(0, 3, (n, n)) * rng.choice([1.0, -1.0], n)
    if flaw == "gaps":
        gaps = gaps * (1 + 1e-3 * rng.random((n, n)))
    s = Neurons(labels, gaps + gaps.T, synapses, pick(rng, (0.01, 0.05)), pick(rng, (-1.8, -2.5, -4.0)))
    Pi = algebra.projection(labels).astype(float)
    weakest = np.linalg.eigvalsh(-Pi @ s.G.astype(float) @ Pi)[k]
    beyond = pick(rng, (10, 30, 100, 1000) if flaw else (0.9, 0.9999, 1.0001, 1.5, 4))
    return replace(s, sigma=float(f"{beyond * float(_ELECTRICAL + s.cost(s.radius)) / weakest:.6g}"))
