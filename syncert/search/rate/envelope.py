"""The steps of an envelope: sweep until nothing moves or a jump is possible, and silence undriven sets."""

from collections.abc import Callable, Iterator
from typing import NamedTuple

import numpy as np

from syncert.claims.rate.envelope import EnvelopeIteration
from syncert.errors import Undecided
from syncert.models import Model
from syncert.models.features import RANGES
from syncert.proofs.real import Real
from syncert.search import gain, m_matrix
from syncert.search.attempt import Attempt
from syncert.search.memo import Store
from syncert.search.perron import perron
from syncert.search.rate import small_gain
from syncert.search.rate.jump import FloatSweeps, contracted_anywhere, jump
from syncert.types import Floats, Json, Mask

_STILL, _STILL_ENOUGH = 1e-11, 1e-7
_WORK = 2e7
"""Edges visited over all sweeps, though never fewer than 100 sweeps nor more than 2,000."""

_LARGE, _SWEEPS_BEFORE_JUMP = 50_000, 32
"""With fewer edges than that, so many sweeps cost less than finding a jump."""


class Proposal(NamedTuple):
    proof: Json
    box: Real | None
    """Roughly where the proof leads; None if the excitatory loop is too strong for any envelope."""


_LAST = Store[Model, Proposal]()


def search(obligation: EnvelopeIteration, attempt: Attempt) -> None:
    for proposal in _proposals(obligation, attempt):
        if attempt.submit(proposal.proof):
            known = _LAST.within(attempt.memo)
            known.clear()  # a sweep must not keep every model alive
            known[obligation.exact.model] = proposal
            return
        if proposal.box is None:
            K = obligation.excitatory
            small_gain.at_one(K, small_gain.enclosure(K, attempt), attempt, attempt.submit)


def accepted(model: Model, attempt: Attempt) -> Proposal | None:
    """The proof that the checker has just taken for this model, if there is one."""
    return _LAST.within(attempt.memo).get(model)


def proposals(obligation: EnvelopeIteration, attempt: Attempt) -> Iterator[Proposal]:
    """For a claim that builds on the envelope: the proof that was accepted, or else each one worth a try."""
    known = accepted(obligation.exact.model, attempt)
    return iter([known]) if known else _proposals(obligation, attempt)


def _proposals(obligation: EnvelopeIteration, attempt: Attempt) -> Iterator[Proposal]:
    model = obligation.exact.model
    proof: Json = {}
    if model.activation.bounded:
        box = obligation.first_box()
    elif start := not _is_family(obligation) and _quick_start(obligation, attempt):
        proof, box = start
    else:
        K = obligation.excitatory
        bounds = small_gain.enclosure(K, attempt)
        if not bounds.hi < 1:
            yield Proposal({"gain": bounds.proof()}, None)
            return
        proof = {"gain": bounds.proof(), "top": _top(obligation, bounds.hi, attempt)}
        box = obligation.box_below(Real.of(proof["top"]))
    most = int(np.clip(_WORK / (model.network.edges + 1), 100, 2000))
    floats = FloatSweeps.of(obligation.exact)
    # Plain floats plan the steps more cheaply, but may lean on a tie that the checker will not grant.
    planners = ((floats.sweep, floats), (floats.sweep, None), (obligation.sweep, None))
    for sweep, jumps in planners[2 * _is_family(obligation) :]:
        steps, last = _steps(obligation, sweep, jumps, box, most, attempt)
        yield Proposal(proof | {"steps": steps}, last)


def _is_family(obligation: EnvelopeIteration) -> bool:
    return RANGES in obligation.exact.model.features


def _quick_start(obligation: EnvelopeIteration, attempt: Attempt) -> tuple[Json, Real] | None:
    """A vector that all synapses contract bounds the excitatory loop, and a multiple is above its image."""
    exact = obligation.exact
    push = (exact.bT * exact.v_max.maximum(0)).hi
    if not (push.any() and (found := contracted_anywhere(exact, attempt))):
        return None
    top = found.u * 1.01 * (push / (found.u - found.Ku)).max()
    if not 1e-50 < top.min() <= top.max() < 1e50:
        return None
    # With `top` for u, the checker needs one product for both.
    bound = {"lower": 0.0, "V": [], "upper": found.upper, "u": top}
    return {"gain": bound, "top": top}, Real.between(np.zeros(len(top)), top)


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
    obligation: EnvelopeIteration,
    sweep: Callable[[Real], Real],
    jumps: FloatSweeps | None,
    box: Real,
    most: int,
    attempt: Attempt,
) -> tuple[list[Json], Real]:
    steps: list[Json] = []
    done, still, jumped = 0, False, False
    first_jump = 0 if obligation.exact.model.network.edges >= _LARGE else _SWEEPS_BEFORE_JUMP
    least = _STILL if attempt.rates else _STILL_ENOUGH
    # If the jump needs no narrower box, one look after it finds all that a look before it would.
    if jumps and box.hi.any() and (obligation.exact.v_max.hi > 0).any():
        at_once = contracted_anywhere(obligation.exact, attempt) and jump(jumps, box, least / 100, attempt)
        if at_once:
            steps, box, still, jumped = [at_once[0]], at_once[1], True, True
    while True:
        if obligation.exact.model.activation.rectified and (step := _silenced(obligation, box, attempt)):
            steps.append(step)
            hi = box.hi.copy()
            hi[step["cells"]] = 0
            box, still = Real.between(box.lo, hi), False
        if still or not (box.hi > box.lo).any():
            return steps, box
        if jumps and not jumped and done >= first_jump and (found := jump(jumps, box, least / 100, attempt)):
            steps.append(found[0])
            box, still, jumped = found[1], True, True
            continue
        if done >= most:
            return steps, box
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
    cells = (box.hi > 0) & (box.lo <= 0)
    if not cells.any() or _is_family(obligation):
        return cells
    inhibited = network.synapses.inhibition.csr @ box.lo * network.scale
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
