"""Seeded models that are hard on a checker: near the boundary, badly scaled, reducible, mixed, degenerate."""

from dataclasses import replace
from typing import Any

import numpy as np
from numpy.random import Generator
from numpy.typing import NDArray

import syncert
from soak import theorems
from soak.specimen import Specimen

FAMILIES = ("plain", "badly scaled", "reducible", "mixed signs", "degenerate")
GAPS = (0.0, 1e-15, 1e-12, 1e-9, 1e-6, 1e-4, 2e-3, 2e-3, 0.01, 0.05, 0.3, 0.7)
_SMOOTH = ("relu", "saturating", "tanh", "swish")
_ACTIVATIONS = {
    **dict.fromkeys((*theorems.CORE, "excitatory-loop"), _SMOOTH[:2]),
    **dict.fromkeys(theorems.OUTWEIGHED, ("saturating",)),
    **dict.fromkeys((*theorems.FULL, *theorems.DELAYED), _SMOOTH),
    "haddad-2": ("relu",),
    "envelope": ("relu", "saturating", "tanh", "sigmoid"),
}
_MOST_NOISY = 12
"""Cells. Noise needs a solver, which takes seconds beyond that."""
Floats = NDArray[np.float64]


def draw(seed: int, *, shaped: bool = False, cells: int | None = None) -> Specimen:
    rng = np.random.default_rng(seed)
    claim = theorems.CLAIMS[seed % len(theorems.CLAIMS)]
    family = FAMILIES[seed // len(theorems.CLAIMS) % len(FAMILIES)]
    specimen = dynamics(rng, claim, family, cells)
    if shaped:
        specimen = reshaped(rng, specimen)
    if rng.random() < 0.06:
        specimen = replace(specimen, **pick(rng, _spoilers(len(specimen))))
    if not theorems.applies(specimen) or (family == "degenerate" and rng.random() < 0.6):
        return specimen
    # Beside its boundary an envelope takes thousands of sweeps, in each checker.
    gaps = GAPS[-3:] if claim == "envelope" and rng.random() < 0.9 else GAPS
    return _near_boundary(specimen, 1 + pick(rng, gaps) * pick(rng, (-1, -1, 1)))


def pick(rng: Generator, choices: Any) -> Any:
    return choices[rng.integers(len(choices))]


def dynamics(rng: Generator, claim: str, family: str, cells: int | None = None) -> Specimen:
    identical = claim in (*theorems.PATH, "all-pairs")
    n = cells or int(rng.integers(1 if family == "degenerate" else 2, 8))
    weights = _weights(rng, n, family)
    simple = family == "degenerate" or identical
    spread = 3 if family == "badly scaled" else 0.5
    tau = np.full(n, pick(rng, (1.0, 1.0, 0.1))) if simple else short(10 ** rng.uniform(-spread, spread, n))
    b = np.ones(n) if simple or claim == "haddad-2" else short(rng.uniform(0.2, 2, n))
    activation = pick(rng, _ACTIVATIONS.get(claim, (*_SMOOTH, "sigmoid")))
    if identical and (activation in ("relu", "swish") or rng.random() < 0.7):
        weights = _with_equal_rows(weights)
    if claim == "haddad-2" and rng.random() < 0.5:
        weights = (np.abs(weights) + np.abs(weights).T) / 2
    alpha = claim in theorems.ALPHA or (claim in theorems.ANY_KERNEL and rng.random() < 0.3)
    specimen = Specimen(
        claim,
        weights,
        tau,
        b,
        np.zeros(n),
        dose=1.0 if simple else pick(rng, (1.0, 0.7, 3.3)),
        activation=activation,
        f_max=pick(rng, (0.5, 1.0, 3.0)),
        gamma=pick(rng, (0.7, 2.0, 10.0)),
        kernel="alpha" if alpha else "exponential",
        family=family,
    )
    return _disturbed(rng, replace(specimen, input=_input(rng, specimen, identical)))


def reshaped(rng: Generator, s: Specimen, labels: NDArray[np.intp] | None = None) -> Specimen:
    """Often in the rate form, with rectified-tanh, or with an f for each of the groups that `labels` gives.

    One time in ten every cell has its own f, even where the claim needs them equal. Delays become a matrix.
    """
    if rng.random() < 0.6:
        s = replace(s, form="rate", b=s.tau if s.claim == "haddad-2" else s.b)
    if rng.random() < (0.1 if s.claim == "haddad-2" else 0.6):
        s = replace(s, activation="rectified-tanh")
    if s.delay and rng.random() < 0.7:
        s = with_delay_matrix(rng, s, rng.random(s.weights.shape) < 0.7)
    own = np.arange(len(s))
    if labels is None:
        labels = 0 * own if s.claim in (*theorems.PATH, "all-pairs") else own
    labels = own if rng.random() < 0.1 else labels
    f_max, gamma = (short(10 ** rng.uniform(-1, 1, len(s)))[labels] for _ in range(2))
    return replace(s, f_max=pick(rng, (s.f_max, f_max, f_max)), gamma=pick(rng, (s.gamma, gamma, gamma)))


def with_delay_matrix(rng: Generator, s: Specimen, late: NDArray[np.bool_]) -> Specimen:
    """Its entries are long where there is no synapse, and must go unused."""
    lags = short(np.median(s.tau) * rng.uniform(0.1, 2, late.shape)) * late * (s.weights != 0)
    return replace(s, delay={"all": np.where(s.weights != 0, lags, 1e6)} if lags.any() else {})


def _weights(rng: Generator, n: int, family: str) -> Floats:
    if family == "degenerate":
        ring, ones = np.roll(np.eye(n), 1, axis=0), np.ones((n, n))
        pairs = np.kron(np.eye(n), [[0, 1], [1, 0]])[:n, :n]
        shapes = (0 * ones, np.eye(n), ring, (ring + ring.T) / 2, ones / n, pairs, (ones - np.eye(n)) / 2)
        return np.asarray(pick(rng, shapes) * np.where(rng.random(n) < pick(rng, (0, 0.4)), -1.0, 1.0))
    weights = rng.uniform(0.1, 1, (n, n)) * (rng.random((n, n)) < rng.uniform(0.3, 1))
    if family == "badly scaled":
        sizes = 10 ** rng.uniform(-6, 6, n)
        weights *= sizes[:, None] / sizes if rng.random() < 0.6 else 10 ** rng.uniform(-12, 12, (n, n))
    if family == "reducible":
        level = rng.integers(3, size=n)
        weights *= (level[:, None] == level) + 100 * (level[:, None] > level)
    mixed = family == "mixed signs" or rng.random() < 0.2
    weights *= np.where(rng.random((n, n) if mixed else n) < 0.35, -1, 1)
    return short(weights) if rng.random() < 0.7 else weights


def _with_equal_rows(weights: Floats) -> Floats:
    """In sixty-fourths of a power of ten, which sum exactly."""
    unit = np.floor(np.log10(np.abs(weights).max() or 1))
    whole = np.rint(weights / 10**unit * 64)
    whole[np.diag_indices(len(whole))] += whole[0].sum() - whole.sum(axis=1)
    return np.array([[float(f"{x / 64}e{unit:.0f}") for x in row] for row in whole])


def _input(rng: Generator, s: Specimen, identical: bool) -> Floats:
    n = len(s)
    if identical:
        return np.full(n, pick(rng, (0.0, 0.3, -0.2)))
    if s.claim in ("envelope", "entrainment"):
        return short(rng.uniform(-0.5, 1, n))
    if s.claim in theorems.OUTWEIGHED:
        return np.where(s.I2, 0.4, -short(rng.uniform(0, 1, n)))
    if s.claim in (*theorems.CORE, "excitatory-loop"):
        return np.where(s.I2, 0.4, pick(rng, (0.0, 0.0, -0.1)))
    return np.zeros(n)


def _disturbed(rng: Generator, s: Specimen) -> Specimen:
    if s.claim in (*theorems.DELAYED, *theorems.ANY_KERNEL) and rng.random() < 0.5:
        longest = float(short(np.median(s.tau) * rng.uniform(0.1, 2)))
        s = replace(s, delay={"max": longest, "slope": pick(rng, (0.0, 0.1, 0.19, 0.75))})
    if s.claim not in theorems.DELAYED or rng.random() < 0.5 or not 2 <= len(s) <= _MOST_NOISY:
        return s
    # In proportion to the slowest leak, and small, so that most draws can be settled either way.
    r = float(short(10 ** rng.uniform(-6, -2) / s.tau.max() / max(1.0, s.dose)))
    N = float(short(np.sqrt(r / 4))) * (np.eye(len(s)) - np.roll(np.eye(len(s)), 1, axis=1))
    return replace(s, noise={"N": N} if s.claim == "delay-noise" or rng.random() < 0.3 else {"r": r})


def _spoilers(n: int) -> list[dict[str, Any]]:
    """Changes that break a hypothesis of some claims."""
    return [
        {"input": np.full(n, 1e-9)},
        {"input": np.full(n, -1e-9)},
        {"kernel": "alpha"},
        {"activation": "sigmoid"},
        {"activation": "swish"},
        {"delay": {"max": 1.0, "slope": 1.0}},
        {"noise": {"r": 1e-9}},
        {"tau": 1 + 1e-15 * np.arange(n)},
    ]


def _near_boundary(s: Specimen, target: float) -> Specimen:
    """The scale that puts the claim's gain at `target`. This only aims the draw: nothing is judged by it."""
    if s.claim in theorems.OUTWEIGHED:
        pull = (theorems.ceiling_rows(s) - theorems.ceiling_rows(replace(s, scale=0.0))).astype(float)
        gain = float(np.max(pull / np.maximum(-s.input[s.E], 1e-9)))
    else:
        probe = replace(s, claim="excitatory-loop", activation="relu", input=0 * s.input, noise={})
        probe = probe if s.claim in ("haddad-2", "envelope") else replace(s, noise={})
        found = syncert.verify(probe.model(), probe.claim)[probe.claim]
        gain = sum(found.gain or found.details.get("radius", (0, 0))) / 2
    return replace(s, scale=target / gain) if 1e-30 < gain < 1e30 else s


def short(values: Any) -> Floats:
    """To three digits, as people write numbers."""
    return np.asarray(np.vectorize(lambda x: float(f"{x:.3g}"))(values))
