"""Entrainment: the radius first, then a steady state that defeats the LMI, and only then a solver."""

from collections.abc import Iterator
from contextlib import suppress
from itertools import chain

import numpy as np

from syncert.claims.rate.entrainment import Contraction
from syncert.errors import Undecided
from syncert.network import Weights
from syncert.proofs.gain import Gain
from syncert.proofs.lmi import Lmi
from syncert.search import boundary, gain, sdp
from syncert.search.attempt import Attempt
from syncert.search.memo import Store
from syncert.search.perron import perron
from syncert.search.rate import rates, small_gain
from syncert.types import Floats, Json, Mask

_SOLVER_BY_DEFAULT = 24
_BEST_RATE_BY_DEFAULT = 1000
_STEADY_STATES = Store[Weights, tuple[Floats | list[str]]]()


def search(obligation: Contraction, attempt: Attempt) -> None:
    K = obligation.small_gain.loop.K
    bounds = small_gain.enclosure(K, attempt)
    if bounds.hi < 1 and _by_radius(obligation, bounds, attempt):
        return
    if attempt.submit({"gain": bounds.proof()}):
        return
    if not bounds.settled:
        small_gain.at_one(K, bounds, attempt, attempt.submit)
    if attempt.settled or not obligation.has_lmi or attempt.proof is None:
        return
    proof = dict(attempt.proof)
    # Along a sweep, the last point's steady state often still serves, and spares a dense eigenproblem.
    known, key = _STEADY_STATES.within(attempt.memo), obligation.signed.weights
    for x in chain(known.get(key, ()), steady_states(obligation.signed, attempt)):
        if attempt.submit(proof | {"steady": {"x": x}}):
            known[key] = (x,)
            return
    attempt.rejection, n = None, len(K)
    attempt.afford(f"the solver on {n:,} cells", by_default=attempt.sdp or n <= _SOLVER_BY_DEFAULT)
    if _solve(obligation, np.ones(n, bool), proof, attempt):
        return
    # The LMI fails on the whole if it does on a component, and only there does a witness have room.
    labels = K.weights.components
    for component in np.flatnonzero(bounds.tops >= 1)[:8] if labels.any() else ():
        if _solve(obligation, labels == component, proof, attempt):
            return


def _by_radius(obligation: Contraction, bounds: gain.Bounds, attempt: Attempt) -> bool:
    """Submit the radius with its rate, and under --method sdp the solver's matrices too."""
    loop, proof, rated = obligation.small_gain.loop, {"gain": bounds.proof()}, {}
    if attempt.rates and obligation.small_gain.rate != "none":
        rated = rates.assured(loop, bounds.hi)
        if attempt.named or attempt.tight or len(loop) <= _BEST_RATE_BY_DEFAULT:
            with suppress(Undecided):  # out of time, with a rate already in hand
                rated = small_gain.best_rate(loop, bounds, attempt)
    if not (attempt.submit(proof | rated) or attempt.submit(proof)):
        return False
    if attempt.sdp and obligation.has_lmi:
        attempt.afford("the solver", by_default=True)
        # So near its best rate the LMI has almost no interior, and a solver may need more room.
        for rate in dict.fromkeys(rated.get("rate", 0.0) * share for share in (0.99, 0.5, 0.0)):
            if _solve(obligation, np.ones(len(loop), bool), proof, attempt, rate, refute=False):
                break
    return True


def steady_states(K: Gain, attempt: Attempt) -> Iterator[Floats | list[str]]:
    """Guesses at an x ≠ 0 with x∘(Kx − x) ≥ 0."""
    excitatory = Gain(K.weights.excitation, K.factor)
    found = perron(excitatory.weights, K.factor.near, gain.settled, attempt.budget, attempt.memo)
    if found.lo > 1:
        yield found.witness
    elif found.hi >= 1 and K.weights.edges <= boundary.MOST_EDGES:
        bounds = gain.Bounds(found.lo, found.hi, found.u, found.witness[:, None], found.tops)
        yield from (V[0] for V in boundary.witnesses(excitatory, bounds))
    if len(K) <= 500 and np.isfinite(dense := gain.matrix(K).toarray()).all():
        values, vectors = np.linalg.eig(dense)
        for k in np.flatnonzero((values.imag == 0) & (values.real > 1))[:4]:
            x = vectors[:, k].real
            yield np.where(np.abs(x) > 1e-11 * np.abs(x).max(), x, 0.0)


def _solve(
    obligation: Contraction,
    cells: Mask,
    proof: Json,
    attempt: Attempt,
    rate: float = 0.0,
    *,
    refute: bool = True,
) -> bool:
    from scipy.linalg import matrix_balance

    side = 2 * int(cells.sum())
    sdp.solvers(side)
    tau, b = obligation.exact.tau.near[cells], obligation.exact.b.near[cells]
    dense = gain.matrix(obligation.signed.among(cells)).toarray()
    r = matrix_balance(dense, permute=False, separate=True)[1][0] ** -2.0
    lipschitz = obligation.exact.lipschitz.broadcast(len(cells)).near[cells]
    units = {"P": r * tau, "Lambda": r * (b * tau) ** 2 * lipschitz}
    lmi = obligation.lmi(cells, rate)
    for answer in sdp.solutions(lmi, units, side, attempt.budget):
        if answer["margin"] > 0 and not cells.all():
            return False
        if answer["margin"] > 0:
            values = {name: answer[name] for name in units}
            offers: list[Json] = [
                {"printed": values, "rate": rate + _more_rate(lmi, values)},
                {"printed": values},
            ]
        else:
            offers = [
                {"dual": _dual(answer["duals"][-1], b * tau) | {"cells": np.flatnonzero(cells)}}
            ] * refute
        if any(attempt.submit(proof | offered) for offered in offers):
            return True
    return False


def _more_rate(lmi: Lmi, values: Json) -> float:
    """By how much these matrices let ε grow: each unit of it takes 2P from the upper block of Ω."""
    from scipy.linalg import LinAlgError, block_diag, eigvalsh

    P, Omega = values["P"], lmi.conditions(values)[-1].matrix.mid
    try:
        return float(0.99 / eigvalsh(block_diag(2 * P, 0 * P), Omega)[-1])
    except LinAlgError:
        return 0.0


def _dual(Z: Floats, bT: Floats) -> Json:
    """A factor of the solver's multiplier of Ω, with its second half in the units of S."""
    X, Y = np.split(sdp.factor(Z), 2)
    return {"X": X, "Y": Y * bT[:, None]}
