"""`envelope` of the driven brain with every weight within ±20%, against the same with exact weights.

Each side starts from a network of which nothing is known, builds its model, and ends with a checked proof.
"""

from collections.abc import Iterator

import numpy as np

import syncert
from benchmarks.driven import ROUNDS, TOLERANCE, Brain
from benchmarks.harness import Row, cpu_in_turns, seconds
from syncert import RateModel
from syncert.types import Floats, Mask

SHARE = 0.2


def _ranged(model: RateModel) -> RateModel:
    return model.with_values({"uncertainty.weights": SHARE})


def _silent(model: RateModel) -> Mask:
    finding = syncert.verify(model, "envelope")["envelope"]
    if finding.status != "certified":
        raise RuntimeError(f"the benchmark's envelope is {finding.status}")
    return finding.conclusion.silent(len(model.network))


def _greatest_drive(brain: Brain) -> Floats:
    """At the limit of the family's sweeps, in plain scipy."""
    A, v = brain.network.A, brain.model().input.constants
    up, down, more, less = A.maximum(0), A.minimum(0), 1 + SHARE, 1 - SHARE
    ends = np.zeros((2, len(v)))
    while True:
        lo, hi = ends
        x = np.array([less * (up @ lo) + more * (down @ hi), more * (up @ hi) + less * (down @ lo)]) + v
        last, ends = ends, brain.tau * np.maximum(x, 0)
        if np.abs(ends - last).max() <= TOLERANCE * ends.max():
            return x[1]


def run(quick: bool) -> Iterator[Row]:
    brain, found = Brain.of(0.1 if quick else 1), {}
    _silent(_ranged(Brain.of(0.005).model()))  # so that no side pays for the imports
    sides = [
        brain.afresh(lambda model: found.update(ranged=_silent(_ranged(model)))),
        brain.afresh(lambda model: found.update(exact=_silent(model))),
    ]
    ranged, exact = cpu_in_turns(sides, ROUNDS)
    # A faster proof must not be a weaker one.
    x, unsure, silent = _greatest_drive(brain), 100 * TOLERANCE, found["ranged"]
    agree = bool(silent[x < -unsure].all() and not silent[x > unsure].any())
    counts = (
        f"{silent.sum():,} silent of {found['exact'].sum():,}{'' if agree else ', NOT those of the sweeps'}"
    )
    yield Row(
        f"`envelope` of {len(brain.network):,} cells at ±{SHARE:.0%}, against exact weights",
        f"{counts}; {seconds(ranged)} against {seconds(exact)}",
        f"{ranged / exact:.2f}×",
        "at most 2×",
        agree and ranged <= 2 * exact,
    )
