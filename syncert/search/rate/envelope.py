"""The steps of an envelope: sweep until nothing moves, and now and then silence a set that nothing drives."""

from collections.abc import Callable

import numpy as np

from syncert.claims.rate.envelope import EnvelopeIteration
from syncert.errors import Undecided
from syncert.proofs.real import Real
from syncert.search import gain, m_matrix
from syncert.search.attempt import Attempt
from syncert.search.perron import perron
from syncert.search.rate import small_gain
from syncert.types import Floats, Json, Mask

_STILL, _STILL_ENOUGH = 1e-11, 1e-7
_WORK = 2e7
"""Edges visited over all sweeps, though never fewer than 100 sweeps nor more than 2,000."""


def search(obligation: EnvelopeIteration, attempt: Attempt) -> None:
    model = obligation.exact.model
    proof: Json = {}
    if model.activation.bounded:
        box = obligation.first_box()
    else:
        K = obligation.excitatory
        bounds = small_gain.enclosure(K, attempt)
        if not bounds.hi < 1:
            if not attempt.submit({"gain": bounds.proof()}):
                small_gain.at_one(K, bounds, attempt, attempt.submit)
            return
        proof = {"gain": bounds.proof(), "top": _top(obligation, bounds.hi, attempt)}
        box = obligation.box_below(Real.of(proof["top"]))
    most = int(np.clip(_WORK / (model.network.edges + 1), 100, 2000))
    # Plain floats plan the steps more cheaply, but may lean on a tie that the checker will not grant.
    for sweep in (_in_floats(obligation), obligation.sweep):
        if attempt.submit(proof | {"steps": _steps(obligation, sweep, box, most, attempt)}):
            return


def _in_floats(obligation: EnvelopeIteration) -> Callable[[Real], Real]:
    exact, model = obligation.exact, obligation.exact.model
    up, down = model.network.synapses.excitation.csr, model.network.synapses.inhibition.csr
    inputs, bT = np.column_stack([exact.v_min.lo, exact.v_max.hi]), exact.bT.near[:, None]

    def sweep(box: Real) -> Real:
        ends = np.column_stack([box.lo, box.hi])
        image = bT * model.activation((up @ ends - (down @ ends)[:, ::-1]) * model.network.scale + inputs)
        return Real.between(np.fmax(box.lo, image[:, 0]), np.fmin(box.hi, image[:, 1]))

    return sweep


def _top(obligation: EnvelopeIteration, radius: float, attempt: Attempt) -> Floats:
    """A vector above its own image, with room for rounding."""
    exact, K = obligation.exact, obligation.excitatory
    push = (exact.bT * exact.v_max.maximum(0)).hi
    if not push.any():
        return np.zeros(len(K))
    B, d = K.weights.csr, K.factor.near / (1 - 1e-3 * (1 - radius))
    small = len(K) <= m_matrix.DENSE
    top = m_matrix.solve(m_matrix.scaled(B, d), 1.01 * push + 1e-9 * push.max()) if small else None
    if top is None:
        u = m_matrix.supersolution(B, d, attempt.budget)
        top = u * push.max() * 1.01 / (u - K.factor.near * (B @ u)).min()
    if not (np.isfinite(top) & (top > 0)).all():
        raise Undecided("the bounds on the cells overflow", "solver")
    return np.asarray(top)


def _steps(
    obligation: EnvelopeIteration, sweep: Callable[[Real], Real], box: Real, most: int, attempt: Attempt
) -> list[Json]:
    steps: list[Json] = []
    done, still = 0, False
    least = _STILL if attempt.rates else _STILL_ENOUGH
    while True:
        if obligation.exact.model.activation.rectified and (step := _silenced(obligation, box, attempt)):
            steps.append(step)
            hi = box.hi.copy()
            hi[step["cells"]] = 0
            box, still = Real.between(box.lo, hi), False
        if still or done >= most or not (box.hi > box.lo).any():
            return steps
        # Looking for a set to silence costs several sweeps, so the gaps between looks grow.
        steps.append({"sweeps": 0})
        for _ in range(min(max(2, 3 * done), most - done)):
            attempt.budget.check()
            last, box = box, sweep(box)
            steps[-1]["sweeps"] += 1
            done += 1
            moved = np.maximum(last.hi - box.hi, box.lo - last.lo)
            size = np.maximum(np.abs(box.hi), np.abs(box.lo))
            # Against the largest cell too, so that one which fades for ever does not keep the rest waiting.
            if still := bool((moved <= least * np.maximum(size, 1e-6 * size.max())).all()):
                break


def _perhaps_undriven(obligation: EnvelopeIteration, box: Real, attempt: Attempt) -> Mask:
    """Drop, in plain floats, the cells that are clearly driven. Usually none is left to look at closely."""
    network, v = obligation.exact.model.network, obligation.exact.v_max.lo
    inhibited, cells = network.synapses.inhibition.csr @ box.lo * network.scale, box.hi > 0
    while cells.any():
        attempt.budget.check()
        excited = network.synapses.excitation.csr @ np.where(cells, 0.0, box.hi) * network.scale
        clearly = excited - inhibited + v > 1e-6 * (excited + inhibited + np.abs(v)) + 1e-200
        driven = cells & clearly & ((excited > 0) | ~obligation.cancelled)
        if not driven.any():
            break
        cells &= ~driven
    return cells


def _silenced(obligation: EnvelopeIteration, box: Real, attempt: Attempt) -> Json | None:
    """The step for the largest set found: drop driven cells, then strong loops, until neither is left."""
    cells = _perhaps_undriven(obligation, box, attempt)
    while cells.any():
        attempt.budget.check()
        kept = obligation.undriven(box, cells)
        if not np.array_equal(kept, cells):
            cells = kept
            continue
        K = obligation.excitatory.among(cells)
        found = perron(
            K.weights, K.factor.near, gain.settled, attempt.budget, attempt.memo if cells.all() else {}
        )
        if found.hi < 1:
            return {"cells": np.flatnonzero(cells)} | found.upper()
        cells[np.flatnonzero(cells)[found.tops[K.weights.components] >= 1]] = False
    return None
