"""The least changes that certify a model, and the furthest that a certified one withstands."""

from collections.abc import Iterable, Iterator
from contextlib import suppress
from dataclasses import replace
from functools import partial

import numpy as np

from syncert.search.bisection import bisect
from syncert.workflows.claim_result import ClaimResult
from syncert.workflows.decimals import next_decimal, short_middle
from syncert.workflows.explain import dials
from syncert.workflows.explain.allowance import Spent
from syncert.workflows.explain.dials import DIGITS, Dial, short
from syncert.workflows.explain.loop import loop_gain
from syncert.workflows.explain.trials import Trials
from syncert.workflows.explanation import Change
from syncert.workflows.result import Result

Lead = tuple[float, str]
"""A value of a dial, and the claim that is likely to meet the goal there."""


def nearest(claims: Iterable[ClaimResult]) -> ClaimResult | None:
    """The claim with the least gain. With equal gains, one that the envelope only borrows comes last."""
    gains = {claim: loop_gain(claim) for claim in claims if claim.conclusion is None}
    finite = [claim for claim, gain in gains.items() if 0 < gain < np.inf]
    return min(finite, key=lambda claim: (short(gains[claim]), claim.gain is None), default=None)


def suggestions(trials: Trials, closest: ClaimResult | None) -> list[Change]:
    """For each dial, the nearest value found that meets the goal. `closest` has the least gain."""
    found: list[Change] = []
    with suppress(Spent):
        found += filter(None, [trials.by_default_method()])
    if found:
        return found
    guess = _scale_for(closest)
    for dial in dials.to_mend(trials.model, guess) if trials.claims else ():
        with suppress(Spent):
            found += _mend(trials, dial, closest.id if closest else None)
    if not found and trials.claims:
        with suppress(Spent):
            found += _without_input(trials)
    return sorted(found, key=lambda change: change.removes_input)


def margins(trials: Trials, result: Result) -> Iterator[Change]:
    """How far τ_I may move, and the scale too unless a gain already says so."""
    by_gain = any(claim.margin and claim.id in trials.claims for claim in result)
    for dial in dials.to_strain(trials.model, scale=not by_gain):
        with suppress(Spent):
            yield from _withstood(trials, dial, result.headline.id if result.headline else None)


def _scale_for(claim: ClaimResult | None) -> float | None:
    """The gain is proportional to the weights."""
    if claim is None or claim.model.network is None or loop_gain(claim) < 1:
        return None
    return next_decimal(claim.model.network.scale / loop_gain(claim), 0, DIGITS)


def _mend(trials: Trials, dial: Dial, first: str | None) -> Iterator[Change]:
    failed = [dial.start]
    for value in dial.ladder:
        if claim := trials.likely({dial.key: value}, first, free=dial.key == "scale" and value == dial.guess):
            between = (v for v in failed if min(value, dial.start) <= v <= max(value, dial.start))
            bad = min(between, key=lambda v: abs(v - value))
            if change := _edge(trials, dial, [(value, claim)], bad):
                yield change
                return
        failed.append(value)


def _withstood(trials: Trials, dial: Dial, first: str | None) -> Iterator[Change]:
    leads: list[Lead] = []
    for value in dial.ladder:
        claim = trials.likely({dial.key: value}, leads[-1][1] if leads else first)
        if claim is None:
            yield from filter(None, [_edge(trials, dial, leads, value)])
            return
        leads.append((value, claim))
    yield from filter(None, [_confirmed(trials, dial, leads)])


def _edge(trials: Trials, dial: Dial, leads: list[Lead], bad: float) -> Change | None:
    """Bisect from the last lead, or else the start, until it is next to a value that fails."""
    leads, finished = list(leads), False

    def passes(value: float) -> bool:
        if claim := trials.likely({dial.key: value}, leads[-1][1] if leads else None):
            leads.append((value, claim))
        return bool(claim)

    with suppress(Spent):
        bisect(passes, leads[-1][0] if leads else dial.start, bad, partial(_between, dial))
        finished = True
    change = _confirmed(trials, dial, leads)
    return change and replace(change, threshold=finished and change.values[dial.key] == leads[-1][0])


def _confirmed(trials: Trials, dial: Dial, leads: list[Lead]) -> Change | None:
    """The last lead that the checker accepts."""
    for value, claim in reversed(leads):
        with suppress(Spent):
            if change := trials.confirmed({dial.key: value}, claim):
                return change
    return None


def _between(dial: Dial, good: float, bad: float) -> float | None:
    # Digits never run out near 0, so there the step has a floor.
    least = short(abs(dial.start or dial.ladder[0]) * 10.0**-DIGITS) if good * bad <= 0 else 0
    if abs(bad - good) <= least:
        return None
    step = next_decimal(good, bad, DIGITS) if good else float(np.copysign(least, bad))
    tries = [step] if good == dial.guess else [short(short_middle(good, bad) or 0), step]
    return next((value for value in tries if min(good, bad) < value < max(good, bad)), None)


def _without_input(trials: Trials) -> Iterator[Change]:
    """Where no one change will do, the input may have to go and the weights to shrink as well."""
    values, inputs = {"input": 0.0}, trials.model.input
    names = trials.cheapest_without_input()
    quiet = trials.decide(values, names, free=True) if inputs.forms or inputs.constants.any() else None
    if quiet is not None and not quiet.certified and (scale := _scale_for(nearest(quiet))):
        values |= {"scale": scale}
        quiet = trials.decide(values, names, free=True)
    if quiet is not None and quiet.certified:
        yield from filter(None, [trials.confirmed(values, quiet.claims[-1].id)])
