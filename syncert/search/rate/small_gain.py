"""Deciding whether a loop's gain is below 1, and at what rate."""

from collections.abc import Callable
from contextlib import suppress
from dataclasses import replace

import numpy as np

from syncert.claims.rate.common_path import DifferenceGain
from syncert.claims.rate.silence import CoreGain
from syncert.claims.rate.small_gain import Loop, SmallGain
from syncert.errors import Undecided
from syncert.network import Weights
from syncert.proofs.gain import Gain
from syncert.search import boundary, gain, sdp
from syncert.search.attempt import Attempt
from syncert.search.gain import Bounds
from syncert.search.hints import Hints
from syncert.search.memo import Store
from syncert.search.perron import Enough
from syncert.search.rate import lyapunov, rates
from syncert.types import Json

_DIFFERENCES_BY_DEFAULT = 500
_RATES_BY_DEFAULT = 120
_BOUNDS = Store[tuple[Weights, int], Bounds]()


def search(obligation: SmallGain, attempt: Attempt) -> None:
    if isinstance(obligation, DifferenceGain) and (n := len(attempt.case.model.network or ())) > gain.SMALL:
        attempt.afford(f"the dense matrix MAJ of {n:,} cells", by_default=n <= _DIFFERENCES_BY_DEFAULT)
    loop = obligation.loop

    def progress(bounds: Bounds) -> None:
        if bounds.hi >= 1:
            attempt.submit({"gain": bounds.proof()})

    bounds = enclosure(loop.K, attempt, progress, for_rate=obligation.rate != "none")
    if isinstance(obligation, CoreGain):
        _hint_from_core(loop.K, bounds, attempt)
    if not bounds.hi < 1:
        if not attempt.submit({"gain": bounds.proof()}):
            at_one(loop.K, bounds, attempt, attempt.submit, consensus=obligation.consensus)
        return
    proof: Json = {"gain": bounds.proof()}
    if isinstance(obligation, DifferenceGain) and obligation.forcing is not None:
        proof["whole"] = gain.one_scaling(loop.K, bounds.hi, attempt.budget, share=0.05)
    if attempt.sdp and obligation.printed:
        _solve_printed(obligation, bounds, proof, attempt)
    elif obligation.rate == "none" or (obligation.rate == "optional" and not attempt.rates):
        attempt.submit(proof)
    else:
        try:
            rated = best_rate(loop, bounds, attempt)
        except Undecided:
            # Out of time for the best rate, but the verdict is already in hand.
            rated = rates.assured(loop, bounds.hi)
        if not attempt.submit(proof | rated):
            attempt.submit(proof)


def enclosure(
    K: Gain, attempt: Attempt, progress: Callable[[Bounds], None] = lambda _: None, *, for_rate: bool = False
) -> Bounds:
    """Bounds that settle the verdict if they can, and are tight where that is cheap or wanted."""
    if not gain.has_mixed_cells(K):
        return gain.bracket(K, gain.usual(K), attempt.budget, attempt.memo)
    known, key = _BOUNDS.within(attempt.memo), gain.identity(K)
    bounds = known.get(key) or gain.bracket(K, gain.usual(K), attempt.budget, attempt.memo)
    enough: Enough = gain.settled
    if attempt.rates and len(K) <= gain.SMALL:
        enough = gain.within(1e-6)
    elif attempt.tight:
        enough = gain.within(9e-4)
    if for_rate and len(K) > gain.SMALL and _worth_best_rate(K, attempt):
        enough = _also_for_rates(enough)
    if not enough(bounds.lo, bounds.hi):
        progress(bounds)
        bounds = gain.narrow(K, bounds, enough, attempt.budget, _size_limit(attempt), progress)
    known[key] = bounds
    return bounds


def at_one(
    K: Gain, bounds: Bounds, attempt: Attempt, submit: Callable[[Json], bool], *, consensus: bool = False
) -> None:
    """The bounds straddle 1, so try whether the gain is exactly 1."""
    if K.weights.edges > boundary.MOST_EDGES or bounds.hi > 1.001:
        return
    proof = replace(bounds, lo=0.0).proof() if bounds.wide_witness else bounds.proof()
    with suppress(Undecided):  # an entry of K may be irrational
        for V in boundary.witnesses(K, bounds):
            if submit({"gain": proof | {"lower": 1.0, "V": V}}):
                return
            if attempt.proof is not None:
                proof = attempt.proof["gain"]
    attempt.budget.check()
    if consensus and (R := boundary.consensus(K, attempt.budget)):
        attempt.afford(f"a dense check of {len(K):,} cells", by_default=len(K) <= 2000)
        submit({"gain": proof, "consensus": {"R": R}})
    attempt.rejection = None  # these were guesses; that they failed tells the user nothing


def _hint_from_core(K: Gain, bounds: Bounds, attempt: Attempt) -> None:
    """The core is nearly all of a brain, so its Perron vector halves the search for the whole one's."""
    network = attempt.case.model.network
    if network and K.weights.edges > 1e5 and bounds.lo:
        x = np.zeros(len(network))
        x[network.partition.core] = np.abs(bounds.V).max(axis=1)
        Hints.on(network.synapses.magnitude, attempt.memo).part = x, bounds.lo


def _worth_best_rate(K: Gain, attempt: Attempt) -> bool:
    """Whether a rate is worth several dense solves."""
    return attempt.rates and (attempt.named or attempt.tight or len(K) <= _RATES_BY_DEFAULT)


def _also_for_rates(enough: Enough) -> Enough:
    return lambda lo, hi: enough(lo, hi) and (lo > 1 or hi - lo <= rates.ACCURACY * (1 - hi))


def _size_limit(attempt: Attempt) -> Callable[[int], None]:
    def afford(cells: int) -> None:
        if cells > gain.SMALL:
            route = f"the dense search over {cells:,} cells with mixed signs"
            attempt.afford(route, by_default=cells <= gain.LARGEST_BY_DEFAULT or attempt.tight)

    return afford


def best_rate(loop: Loop, bounds: Bounds, attempt: Attempt) -> Json:
    dense = gain.has_mixed_cells(loop.K)
    too_costly = bounds.R is not None and not _worth_best_rate(loop.K, attempt)
    if not attempt.rates or np.ptp(loop.tau.near) == 0 or too_costly:
        return rates.assured(loop, bounds.hi)

    def bound(K: Gain, enough: Enough) -> Bounds:
        found = gain.bracket(K, enough, attempt.budget, attempt.memo)
        if dense and _worth_best_rate(K, attempt):
            return gain.narrow(K, found, enough, attempt.budget, _size_limit(attempt))
        return found

    return rates.best(loop, bounds.hi, bound)


def _solve_printed(obligation: SmallGain, bounds: Bounds, proof: Json, attempt: Attempt) -> None:
    """The reduced form only sets the units and the rate. The status rests on the solver's matrices."""
    loop = obligation.loop
    side = 2 * len(loop) * loop.order
    sdp.solvers(side)
    attempt.afford("the solver", by_default=True)
    rated = {} if obligation.rate == "none" else best_rate(loop, bounds, attempt)
    tries = [(0.0, rated)]
    if obligation.rate == "required" and rated:
        # So near its best rate the LMI has almost no interior, and a solver may need more room.
        tries = [(rate, {"rate": rate}) for rate in (rated["rate"] * share for share in (0.9996, 0.99, 0.5))]
    for rate, extra in tries:
        K = loop.at(rate)
        upper = enclosure(K, attempt, for_rate=True).hi if rate else bounds.hi
        guess = lyapunov.from_scaling(loop, rate, gain.one_scaling(K, upper, attempt.budget))
        units = {name: guess[name].diagonal() for name in "PQR"}
        for answer in sdp.solutions(obligation.lmi(rate), units, side, attempt.budget):
            if attempt.submit(proof | extra | {"printed": {name: answer[name] for name in units}}):
                return
