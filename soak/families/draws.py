"""Seeded families with one kind of range or several, scaled so that the worst member is near a boundary."""

from dataclasses import replace

import numpy as np
from numpy.random import Generator

from soak import draws, theorems
from soak.clusters import algebra
from soak.clusters import rate as clustered
from soak.draws import GAPS, pick, short
from soak.families import statement
from soak.families.members import Members, places
from soak.families.ranges import Floats, Ranges
from soak.specimen import Specimen

CLAIMS = (*statement.BY_GAIN, *theorems.OUTWEIGHED, "envelope", "sector", "clusters")
"""Those that families have."""
AIMS = (*CLAIMS, "envelope", "envelope", "sector", "clusters")
KINDS = ("weights", "counts", "tau error", "hull", "signs", "tau", "b", "dose", "input")
_MOST_UNSIGNED = 4


def draw(number: int) -> tuple[Ranges, set[str]]:
    """A family, and the kinds of range that it was given."""
    rng, claim = np.random.default_rng([number, 20]), AIMS[number % len(AIMS)]
    chance = pick(rng, (0.0, 0.0, 0.2, 0.2, 0.6))
    kinds = {kind for kind in KINDS if rng.random() < chance} | {pick(rng, KINDS[:-1])}
    if claim == "clusters":
        if rng.random() < 0.85:
            kinds = (kinds - {"tau error", "signs", "tau", "b"}) or {"weights"}
        # A spread counts only if it is narrower than the envelope, which a range of doses widens.
        kinds |= {"dose"} if rng.random() < 0.7 else set()
        grouped = clustered.draw(10**9 + number, shaped=rng.random() < 0.5)
        family = _ranged(rng, grouped.specimen, kinds, size=0.1)
        stated = algebra.lists(grouped.labels) if grouped.stated else "auto"
        return replace(family, clusters=stated), kinds
    cells = int(rng.integers(8, 21) if rng.random() < 0.1 else pick(rng, (1, 2, 2, 3, 3, 4, 5, 6)))
    shape = pick(rng, ("plain", "plain", "plain", "reducible", "mixed signs", "degenerate"))
    s = draws.dynamics(rng, "entrainment" if claim == "sector" else claim, shape, cells)
    s = replace(draws.reshaped(rng, s) if rng.random() < 0.5 else s, claim=claim, noise={})
    return _aimed(rng, _ranged(rng, s, kinds, size=1.0)), kinds


def _ranged(rng: Generator, s: Specimen, kinds: set[str], size: float) -> Ranges:
    n, either = len(s), np.zeros(len(s), bool)
    if "signs" in kinds:
        either[rng.integers(n, size=rng.integers(1, _MOST_UNSIGNED + 1))] = True
        s = replace(s, weights=np.where(either, abs(s.weights), s.weights))
    if "hull" in kinds and "all" in s.delay:
        s = replace(s, delay={"all": float(s.lags.max())})
    by_class = rng.random() < (0.7 if either.any() else 0.3)
    # Each class takes the constants of one of its cells, if it has any.
    classes = (s.E, s.inhibitory | either[::-1], ~s.E & ~s.inhibitory)
    rows = [cells.argmax() for cells in classes] if by_class else np.arange(n)
    constants = {}
    for key in ("tau", "b", "input", "f_max", "gamma"):
        values = np.broadcast_to(getattr(s, key), n)[rows]
        widths = rng.uniform(0, 0.5 * size, len(values)) * (rng.random(len(values)) < 0.6)
        widths[0] = 0.2 * size
        least = short(values - widths * (1 if key == "input" else values)) if key in kinds else values
        constants[key] = np.array([np.minimum(least, values), values])
    typical = float(np.median(abs(s.weights[s.weights != 0]))) if s.weights.any() else 1.0
    animals = [_animal(rng, s.weights, typical, size) for _ in range(rng.integers(1, 3) * ("hull" in kinds))]
    return Ranges(
        s,
        constants,
        either,
        by_class,
        leak=rng.random() < 0.15,
        doses=(s.dose, float(short(s.dose * pick(rng, (1.1, 2, 5)))) if "dose" in kinds else s.dose),
        share=float(short(size * pick(rng, (1e-9, 0.05, 0.2, 0.2, 0.5, 1.0)))) * ("weights" in kinds),
        count=float(short(size * typical * pick(rng, (0.05, 0.3, 1.0)))) * ("counts" in kinds),
        tau_error=pick(rng, (0.01, 0.1, 0.5)) * ("tau error" in kinds),
        animals=tuple(np.where(either, abs(weights), weights) for weights in animals),
    )


def _animal(rng: Generator, weights: Floats, typical: float, size: float) -> Floats:
    """Some weights differ, and a few edges are lost, gained or of the other sign."""
    luck = rng.random(weights.shape) / size
    other = np.where(
        rng.random(luck.shape) < 0.5, weights * (1 + size * rng.uniform(-0.5, 0.5, luck.shape)), weights
    )
    gained = typical * np.where(weights.min(axis=0) < 0, -0.5, 0.5)
    other = np.where(luck < 0.12, np.where(weights == 0, gained, 0.0), other)
    return short(np.where(luck < 0.04, -other - gained, other)) + 0.0


def _aimed(rng: Generator, family: Ranges) -> Ranges:
    """This only aims the draw: nothing is judged by it."""
    s, members = family.stated, Members(family, places(rng, family)[0])
    target = 1 + pick(rng, (*GAPS, 0.05, 0.3, 0.7)) * pick(rng, (-1, -1, -1, 1))
    if s.claim in theorems.OUTWEIGHED:
        pull = np.einsum("mij,mj->mi", np.maximum(members.A, 0), members.bT * members.numbers["f_max"])
        gain = (pull / np.maximum(-members.numbers["input"], 1e-9))[:, s.E].max(initial=0)
    else:
        claim = s.claim if s.claim in statement.BY_GAIN else "entrainment"
        gain = statement.radii(members, claim).max()
        target = target if s.claim in statement.BY_GAIN else pick(rng, (0.5, 0.9, 1.1, 1.5, 2.5, 5.0))
    return replace(family, stated=replace(s, scale=float(target / gain))) if 1e-6 < gain < 1e6 else family
