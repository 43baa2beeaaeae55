"""`clusters` stated a second time, on models that are equitable, or nearly, with a gain near 1."""

from collections.abc import Iterator
from dataclasses import dataclass, replace
from fractions import Fraction
from typing import Any

import numpy as np
from numpy.typing import NDArray

import syncert
from soak import sector, theorems
from soak.clusters import algebra
from soak.clusters.algebra import ROOM, Labels
from soak.draws import pick, reshaped
from soak.rational import Exact, definite, exact, identity, radius_below, solve
from soak.specimen import Specimen
from soak.trial import FAR
from syncert import ClaimResult, RateModel
from syncert.claims.checker import Case, open_case
from syncert.claims.conclusion import Box
from syncert.claims.registry import claim_named

CLAIM = "clusters"


@dataclass(frozen=True)
class Grouped:
    specimen: Specimen
    labels: Labels
    amplitude: NDArray[np.float64]
    """Of the sinusoid that each cell's input adds to the specimen's; one in each cluster."""
    stated: bool

    def model(self) -> RateModel:
        waves = zip(self.specimen.input.tolist(), self.amplitude.tolist(), strict=True)
        inputs = [{"form": "sinusoid", "offset": v, "amplitude": m} if m else v for v, m in waves]
        clusters = algebra.lists(self.labels) if self.stated else "auto"
        return self.specimen.model().with_values({"input": inputs, "clusters": clusters})

    def shares_input(self, labels: Labels) -> bool:
        return not (algebra.projection(labels) @ exact(np.c_[self.specimen.input, self.amplitude])).any()

    def is_far(self) -> bool:
        """Whether the first row of the theorem settles it, with room to spare."""
        s, labels = self.specimen, self.labels
        even = not (algebra.projection(labels) @ s.A @ algebra.indicator(labels)).any()
        return (
            self.stated
            and even
            and self.shares_input(labels)
            and radius_below(gains(s, labels), 1 - Fraction(FAR))
        )

    def faults(self, found: ClaimResult) -> Iterator[str]:
        s, proof = self.specimen, found.proof or {}
        if found.status == "not-met" and self.stated and radius_below(gains(s, self.labels), Fraction(1)):
            yield "it is not-met, but ρ(N) is below 1"
        if found.status != "certified":
            return
        rows = found.to_json()["clusters"]
        labels = algebra.labels_of([row["cells"] for row in rows], len(s))
        Pi, spreads = algebra.projection(labels), exact([row["spread"] for row in rows])
        if (Pi @ s.taus).any() or (Pi @ s.B).any() or (Pi @ np.array([f[1:] for f in s.activations])).any():
            yield "the cells of a cluster differ in τ, b or f"
        elif "e" in proof:
            yield from self._nearly(found, labels, spreads)
        elif (Pi @ s.A @ algebra.indicator(labels)).any() or not self.shares_input(labels):
            yield "it is exact, but the cells of a cluster get other totals or inputs"
        elif "by" in proof:
            yield from self._entrained(proof["by"])
        elif "scaling" in proof:
            if s.kernel != "exponential" or not _contracts(s, labels, exact(proof["scaling"]["R"])):
                yield "the scaled norm is not below 1"
        elif not radius_below(
            gains(s, labels), min(exact(found.gain and found.gain[1]).item() * ROOM + _TINY, 1)
        ):
            yield "ρ(N) is above its bound, or 1"

    def _nearly(self, found: ClaimResult, labels: Labels, spreads: Exact) -> Iterator[str]:
        """The envelope is taken on trust here, since the group `small` audits that claim."""
        s, N = self.specimen, gains(self.specimen, labels)
        if not radius_below(N, Fraction(1)):
            yield "it gives a spread, but ρ(N) is not below 1"
            return
        case = open_case(claim_named("rate", "envelope"), found.model)
        shown = case.judge((found.proof or {})["envelope"]).conclusion if isinstance(case, Case) else None
        if not isinstance(shown, Box):
            yield "it gives a spread, but has no envelope"
            return
        Pi, H = algebra.projection(labels), algebra.indicator(labels)
        means = [
            *zip(*(exact(end) @ H / H.sum(axis=0) for end in shown.interval), strict=True),
            (Fraction(-1), Fraction(1)),
        ]
        X, v = Pi @ np.c_[s.A @ H, exact(self.amplitude)], Pi @ exact(s.input)
        delta = [
            s.lipschitz[cells][0, 0] * s.bT[cells][0] * algebra.greatest_length(X[cells], means, v[cells])
            for cells in _groups(labels)
        ]
        e = solve(identity(len(N)) - N, np.array(delta, object))
        if e is None or (2 * e * e > (spreads * ROOM) ** 2).any():
            yield "a spread is below √2·(I − N)⁻¹δ"

    def _entrained(self, claim: str) -> Iterator[str]:
        """The group `sector` holds that claim's own second statement, which is for constant input."""
        s = replace(self.specimen, claim="entrainment")
        if radius_below(theorems.loop(s), Fraction(1)):
            return
        other = syncert.verify(self.model(), claim)[claim]
        if other.status != "certified":
            yield f"it rests on {claim}, which is {other.status}"
        elif claim == "sector" and not self.amplitude.any():
            yield from sector.faults(s, other)


_TINY = Fraction(1, 10**300)
"""So that a radius of 0 counts as below a bound of 0."""


def _groups(labels: Labels) -> list[NDArray[np.bool_]]:
    return [labels == c for c in np.flatnonzero(np.bincount(labels) > 1)]


def _loop(s: Specimen, labels: Labels) -> Exact:
    """K."""
    Pi = algebra.projection(labels)
    return np.asarray(s.lipschitz * s.bT[:, None] * (Pi @ s.A @ Pi))


def gains(s: Specimen, labels: Labels) -> Exact:
    """N."""
    K, groups = _loop(s, labels), _groups(labels)
    return np.array([[algebra.norm(K[np.ix_(c, d)]) for d in groups] for c in groups], object)


def _contracts(s: Specimen, labels: Labels, by_cluster: Exact) -> bool:
    R, K = np.diag(np.r_[by_cluster, exact(np.ones(len(s)))][labels]), _loop(s, labels)
    return bool(by_cluster.min() > 0) and definite(R - K.T @ R @ K)


def draw(number: int, *, shaped: bool = False) -> Grouped:
    rng = np.random.default_rng([number, 19])
    labels = algebra.random_labels(rng)
    k, n = labels.max() + 1, len(labels)
    signs = rng.choice([1, -1], (k, k) if rng.random() < 0.3 else k)
    weights = algebra.equitable_weights(rng, labels, rng.integers(1, 7, (k, k)) * signs)
    inputs, flaw = (
        rng.uniform(-0.3, 1, k).round(2)[labels],
        pick(rng, ("", "", "", "weights", "weights", "inputs")),
    )
    if flaw == "weights":
        weights *= 1 + pick(rng, (1e-15, 1e-3, 0.1)) * rng.uniform(-1, 1, (n, n))
    if flaw == "inputs":
        inputs = inputs + rng.uniform(-0.02, 0.02, n).round(3)
    tau, b = (rng.choice([0.5, 1.0, 1.5], k)[labels] for _ in range(2))
    shape: dict[str, Any] = {
        "activation": pick(rng, ("relu", "saturating", "sigmoid", "tanh", *["swish"] * (not flaw))),
        "kernel": pick(rng, ("exponential", "exponential", "alpha")),
        "gamma": float(pick(rng, (1, 4))),
    }
    s = Specimen(CLAIM, weights, tau, b, inputs, **shape)
    s = reshaped(rng, s, labels) if shaped else s
    radius = np.abs(np.linalg.eigvals(gains(s, labels).astype(float))).max()
    aim = pick(rng, (0.1, 0.3, 0.6) if flaw else (0.3, 0.6, 0.9, 0.9999, 1.0001, 1.2))
    s = replace(s, scale=float(f"{aim / radius:.6g}") if radius > 1e-6 else 0.1)
    amplitude = (rng.uniform(0.2, 1, k).round(2) * (rng.random() < 0.6))[labels]
    return Grouped(s, labels, amplitude, stated=bool(flaw) or rng.random() < 0.6)
