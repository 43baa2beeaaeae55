"""The steps of an envelope: sweep until nothing moves or a jump is possible, and silence undriven sets."""

from collections.abc import Callable, Iterator
from typing import NamedTuple, cast

import numpy as np

from syncert.claims.rate.envelope import EnvelopeIteration
from syncert.errors import Undecided
from syncert.models import Model
from syncert.models.features import RANGES
from syncert.network import Weights
from syncert.proofs.real import Real
from syncert.search import gain, m_matrix
from syncert.search.attempt import Attempt
from syncert.search.memo import Store
from syncert.search.perron import perron
from syncert.search.rate import small_gain
from syncert.search.rate.jump import contracted_anywhere, jump
from syncert.search.rate.sweeps import LEAST, MOST, FloatSweeps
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
    model, floats = obligation.exact.model, _floats(obligation)
    proof: Json = {}
    if model.activation.bounded:
        box = obligation.first_box()
    elif start := _quick_start(floats, attempt):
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
    # Plain floats plan the steps more cheaply, but may lean on a tie that the checker will not grant.
    for sweep, jumps in ((floats.sweep, True), (floats.sweep, False), (obligation.sweep, False)):
        steps, last = _steps(obligation, floats, sweep, box, most, attempt, jumps=jumps)
        yield Proposal(proof | {"steps": steps}, last)


def _floats(obligation: EnvelopeIteration) -> FloatSweeps:
    if RANGES not in obligation.exact.model.features:
        return FloatSweeps(obligation.exact)
    from syncert.claims.rate.family.bounds import Selves
    from syncert.search.rate.family_sweeps import FamilySweeps

    return FamilySweeps(cast(Selves, obligation.exact))


def _quick_start(floats: FloatSweeps, attempt: Attempt) -> tuple[Json, Real] | None:
    """A vector that all synapses contract bounds the excitatory loop, and a multiple is above its image."""
    exact = floats.exact
    push = (exact.bT * exact.v_max.maximum(0)).hi
    if not (push.any() and (found := contracted_anywhere(floats, attempt))):
        return None
    top = found.u[floats.cell] * 1.01 * (push / (found.u - found.Ku)[floats.cell]).max()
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
    floats: FloatSweeps,
    sweep: Callable[[Real], Real],
    box: Real,
    most: int,
    attempt: Attempt,
    *,
    jumps: bool,
) -> tuple[list[Json], Real]:
    steps: list[Json] = []
    done, still, jumped = 0, False, False
    first_jump = 0 if obligation.exact.model.network.edges >= _LARGE else _SWEEPS_BEFORE_JUMP
    least = _STILL if attempt.rates else _STILL_ENOUGH
    # If the jump needs no narrower box, one look after it finds all that a look before it would.
    if jumps and box.hi.any() and (obligation.exact.v_max.hi > 0).any():
        # The last digits of an interval that stays wide tell nothing.
        tolerance = (least if floats.closes else _STILL_ENOUGH) / 100
        at_once = contracted_anywhere(floats, attempt) and jump(floats, box, tolerance, attempt)
        if at_once:
            steps, box, still, jumped = [at_once[0]], at_once[1], True, True
    while True:
        if obligation.exact.model.activation.rectified and (
            step := _silenced(obligation, floats, box, attempt)
        ):
            steps.append(step)
            hi = box.hi.copy()
            hi[step["cells"]] = 0
            box, still = Real.between(box.lo, hi), False
        if still or not (box.hi > box.lo).any():
            return steps, box
        if jumps and not jumped and done >= first_jump and (found := jump(floats, box, least / 100, attempt)):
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


def _perhaps_undriven(
    obligation: EnvelopeIteration, floats: FloatSweeps, box: Real, attempt: Attempt
) -> Mask:
    """Drop, in plain floats, the cells that are clearly driven. Usually none is left to look at closely."""
    cells, v = (box.hi > 0) & (box.lo <= 0), obligation.exact.v_max.lo
    if not cells.any():
        return cells

    def times(W: Weights, S: Floats) -> Floats:
        """Only the rows of `cells` are read, and a few rows of a large matrix are cheaply cut out."""
        if W.edges < _LARGE or 8 * np.count_nonzero(cells) > len(W):
            return W.product(S)
        rows, product = np.arange(len(W))[floats.cell][cells], np.zeros(len(W))
        product[rows] = W.csr[rows] @ S
        return product

    inhibited = floats.inhibited(box.lo, LEAST, times)
    while cells.any():
        attempt.budget.check()
        excited = floats.excited(np.where(cells, 0.0, box.hi), MOST, times)
        clearly = excited - inhibited + v > 1e-6 * (excited + inhibited + np.abs(v)) + 1e-200
        driven = cells & clearly & ((excited > 0) | ~obligation.cancelled)
        if not driven.any():
            break
        cells &= ~driven
    return cells


def _silenced(obligation: EnvelopeIteration, floats: FloatSweeps, box: Real, attempt: Attempt) -> Json | None:
    """The step for the largest set found: drop driven cells, then strong loops, until neither is left."""
    cells = _perhaps_undriven(obligation, floats, box, attempt)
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
