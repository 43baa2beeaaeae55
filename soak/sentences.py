"""The numbers that a user reads: gains, rates, margins and suggestions, taken from the printed words.

Each is put back into the specimen, and the outcome audited in exact arithmetic. Each function yields faults.
"""

import math
import re
from collections.abc import Iterator
from dataclasses import replace
from fractions import Fraction

import numpy as np

import syncert
from soak import audit, theorems
from soak.rational import exact
from soak.specimen import Specimen
from syncert.render import words

_NUMBER = r"-?[\d.]+(?:e[-+]\d+)?"
_EFFORT = 0.1


def faults(s: Specimen, result: syncert.Result, *, advice: bool) -> Iterator[str]:
    found = result[s.claim]
    yield from figures(found, words.gain(found), words.rate(found))
    yield from emptiness(s, found, result.summary)
    for line in words.margins(result):
        yield from margin(s, found, line)
    if advice and (explanation := syncert.explain(result, effort=_EFFORT)):
        for line in explanation.lines:
            yield from changes(s, line)


def figures(found: syncert.ClaimResult, gain: str, rate: str) -> Iterator[str]:
    """The audit vouches for the result's own numbers, so the printed ones need only be on their safe side."""
    if found.gain and math.isfinite(found.gain[1]):
        *lower, upper = map(Fraction, gain.split(" to "))
        if upper < exact(found.gain[1]) or any(end > exact(found.gain[0]) for end in lower):
            yield f"the printed gain {gain} is no bound"
        if found.gain[1] < 1 <= upper:
            yield f"the printed gain {gain} hides that it is below 1"
    if found.rate and found.conclusion:
        number, _, scope = rate.partition(" ")
        if not 0 < Fraction(number) <= exact(found.rate):
            yield f"the printed rate {rate} is no bound"
        if bool(scope) != (found.conclusion.scope != "always"):
            yield f"the printed rate {rate} has the wrong scope"


def runs_away(s: Specimen) -> bool:
    """Whether the path of identical cells with equal row sums can grow without bound."""
    if s.claim not in (*theorems.PATH, "all-pairs") or s.activation not in ("relu", "swish"):
        return False
    loop = s.bT[0] * s.A[0].sum()
    return bool(loop > 1 or (loop == 1 and s.input[0] > 0))


def emptiness(s: Specimen, found: syncert.ClaimResult, summary: str) -> Iterator[str]:
    if found.status == "certified" and runs_away(s) != ("without bound" in summary):
        yield "the summary is wrong about whether the common path is bounded"
    if within := re.search(f"within ({_NUMBER}) of each other", summary):
        spread, width = exact(found.to_json()["spread"]), s.bT[0] * s.activations[0].top
        if Fraction(within[1]) < spread or spread > width * (2 if s.activation == "tanh" else 1):
            yield f"a spread of {within[1]} is no bound, or says nothing"


def margin(s: Specimen, found: syncert.ClaimResult, line: str) -> Iterator[str]:
    fold = re.search(f"may grow ({_NUMBER})-fold", line)
    factor = float(fold[1]) if fold else 1000.0
    if factor <= 1:
        yield f"a margin of {factor:g} is no margin"
    # Near the top of the floats the larger model cannot be written down.
    elif factor * s.scale * np.abs(s.weights).max() < 1e100:
        grown = replace(s, scale=float(f"{s.scale * factor * (1 - 1e-11):.12g}"))
        yield from (f"at its margin {fault}" for fault in _still(grown, found.property))


def changes(s: Specimen, line: str) -> Iterator[str]:
    if ablated := re.match(r"Verified to certify without \d+ cells?: --ablate ([\d,]+)", line):
        yield from (f"without {ablated[1]} {fault}" for fault in _without(s, ablated[1]))
        return
    if line.startswith("Verified to certify"):
        options = [dict(re.findall(f"--([a-z-]+) ({_NUMBER})", option)) for option in line.split("; or ")]
    elif still := re.match("Still certified with --([a-z-]+)", line):
        options = [{still[1]: value} for value in re.findall(rf"({_NUMBER}) \(by", line)]
    else:
        return
    for flags in options:
        yield from (f"with {flags} {fault}" for fault in _still(_pasted(s, flags), None))


def _without(s: Specimen, names: str) -> Iterator[str]:
    kept = ~np.isin(np.arange(1, len(s) + 1), list(map(int, names.split(","))))
    block = np.ix_(kept, kept)
    noise = {key: np.asarray(value)[block] if np.ndim(value) else value for key, value in s.noise.items()}
    keys = ("tau", "b", "input", "f_max", "gamma")
    by_cell = {key: getattr(s, key)[kept] for key in keys if np.ndim(getattr(s, key))}
    delay = s.delay
    if "all" in delay:
        delay = {"all": s.lags[block]} if s.lags[block].any() else {}
    left = replace(s, weights=s.weights[block], noise=noise, delay=delay, **by_cell)
    # A specimen has no way to keep a cell mixed once it has lost its targets of one sign.
    if not (left.inhibitory & ~s.inhibitory[kept]).any():
        yield from _still(replace(left, declared=s.inhibitory[kept]), None)


def _pasted(s: Specimen, flags: dict[str, str]) -> Specimen:
    cells = {"": np.ones(len(s), bool), "e": s.E, "i": s.inhibitory}
    for flag, text in flags.items():
        key, _, among = flag.partition("-")
        value = (
            float(text) if key in ("scale", "dose") else np.where(cells[among], float(text), getattr(s, key))
        )
        s = replace(s, **{key: value})  # type: ignore[arg-type]
    return s


def _still(s: Specimen, shown: str | None) -> Iterator[str]:
    """A margin is a theorem, which a new search may be too coarse to prove again. Advice must verify."""
    result = syncert.verify(s.model(), s.claim)
    found = result[s.claim]
    if not result.certified and not (shown and found.status == "inconclusive"):
        yield f"it is {result.verdict}"
    if shown not in (None, found.property):
        yield f"it shows {found.property}"
    if runs_away(s):
        yield "the common path grows without bound"
    yield from audit.faults(s, found)
