"""An envelope's jump: a vector that bounds the radius, and a narrow trapping box round the sweeps' limit."""

from itertools import islice

import numpy as np

from syncert.models import Model
from syncert.network import Weights
from syncert.proofs.real import Real
from syncert.proofs.rounding import EPSILON, UP, decimal_bound
from syncert.search import giant
from syncert.search.anderson import accelerated
from syncert.search.attempt import Attempt
from syncert.search.giant import Contracted
from syncert.search.memo import Store
from syncert.search.rate.sweeps import FloatSweeps, ends_of, within
from syncert.search.strong_edges import relaxed
from syncert.types import Floats, Json

_VECTORS, _LIMITS = Store[Weights, Floats](), Store[tuple[Weights, tuple[int, ...]], Floats]()
_ANYWHERE = Store[Weights, tuple[Model, Contracted | None]]()
_STEPS_FOR_RADIUS, _STEPS_FOR_LIMIT = 60, 300


def jump(sweeps: FloatSweeps, box: Real, tolerance: float, attempt: Attempt) -> tuple[Json, Real] | None:
    """The step, and the box that it leads to; None if the radius over `box` is not clearly below 1."""
    bounded = contracted_anywhere(sweeps, attempt)
    factor = sweeps.radius(None if bounded else sweeps.drive_range(box)).factor.hi
    start = box.lo[:, None] if sweeps.closes else ends_of(box)
    if bounded:  # The box is then the first one, whose faces are further from the limit than 0 is.
        start = np.zeros_like(start)
    bounded = bounded or _contracted(sweeps.magnitude, factor, attempt)
    found = bounded and _limit(sweeps, start, tolerance, attempt)
    if not (bounded and found):
        return None
    u, Ku, factor = (values[sweeps.cell] for values in (bounded.u, bounded.Ku, factor))
    ends, image = found
    # A box that is wider by c·u has an image that is wider by at most c·Ku, which leaves room for errors.
    errors = np.abs(image - ends).max(axis=1) + _rounding(sweeps, factor, np.abs(ends).max(axis=1))
    responsive = factor > 0
    pad = np.where(responsive, 2 * u * (errors / (u - Ku))[responsive].max(initial=0), 0.0)
    pad += 8 * EPSILON * np.abs(image).max(axis=1)
    ends = np.where(responsive[:, None], ends, image)
    lo, hi = ends.min(axis=1) - pad, ends.max(axis=1) + pad
    if sweeps.exact.model.activation.non_negative:
        lo, hi = np.maximum(lo, 0.0), np.maximum(hi, 0.0)
    step = {"radius": {"upper": bounded.upper, "u": bounded.u}, "box": {"lo": lo, "hi": hi}}
    # These are the floats that the checker will multiply, and a large matrix remembers their products.
    return step, within(box, sweeps.image(decimal_bound(np.array([lo, hi]), UP).T))


def contracted_anywhere(sweeps: FloatSweeps, attempt: Attempt) -> Contracted | None:
    """For a large network, a vector that bounds the radius under the steepest slopes, if one comes easily."""
    model, known = sweeps.exact.model, _ANYWHERE.within(attempt.memo)
    if not giant.is_likely(model.network.synapses):
        return None
    W = sweeps.magnitude
    last, found = known.get(W, (None, None))
    if last is not model:
        found = giant.contracted(W, sweeps.radius().factor.hi, found, attempt.budget, attempt.memo)
        known[W] = model, found
    return found


def only_equilibrium(sweeps: FloatSweeps, attempt: Attempt) -> Floats | None:
    """Nearly that of a network with constant input, whose radius is below 1 anywhere."""
    found = _limit(sweeps, np.zeros((len(sweeps.bT), 1)), 1e-12, attempt)
    return found and found[1][:, 0]


def _contracted(W: Weights, factor: Floats, attempt: Attempt) -> Contracted | None:
    """u > 0 and Ku < u, from u = e + Ku. Its solution is positive exactly when the radius is below 1."""
    known, responsive, doubts = _VECTORS.within(attempt.memo), factor > 0, 0
    guesses = accelerated(lambda u: 1 + factor * W.product(u * responsive), known.get(W, np.ones(len(W))))
    for u, image in islice(guesses, _STEPS_FOR_RADIUS):
        attempt.budget.check()
        if u.min() > 0 and (image - u).max() < 0.75 and u.max() < 1e8:
            known[W] = u
            return Contracted(u, image - 1)
        doubts += u.sum() < 0 or np.abs(image - u).max() < 0.1
        if doubts == 2:
            break
    return None


def _limit(
    sweeps: FloatSweeps, start: Floats, tolerance: float, attempt: Attempt
) -> tuple[Floats, Floats] | None:
    """Nearly the fixed point of a sweep, and its image. With constant input it is a point."""
    known, key = _LIMITS.within(attempt.memo), (sweeps.exact.model.network.synapses, start.shape)
    change, x, image = sweeps.by_strong_edges(attempt.memo), start, start

    def step(rows: Floats) -> Floats:
        """On the transpose, which flattens without a copy."""
        nonlocal x, image
        image = sweeps.response(x := sweeps.drive(rows.T))
        return (image if change is None else relaxed(rows.T, x, sweeps.response, change, 3)).T

    # The last model's x is a better guess than its S, since a dose multiplies S directly.
    first = sweeps.response(known[key]) if key in known else start
    for rows, _ in islice(accelerated(step, first.T), _STEPS_FOR_LIMIT):
        attempt.budget.check()
        ends = rows.T
        if np.abs(image - ends).max() <= tolerance * max(np.abs(image).max(), 1e-6 * np.abs(start).max()):
            known[key] = x
            return ends, image
    return None


def _rounding(sweeps: FloatSweeps, factor: Floats, size: Floats) -> Floats:
    """How much wider than the true image the checker's may be."""
    network, activation = sweeps.exact.model.network, sweeps.exact.model.activation
    inputs = np.abs(sweeps.inputs).max(axis=1) / network.scale
    W, cell = sweeps.magnitude, sweeps.cell
    by_cell = np.zeros(len(W))
    np.maximum.at(by_cell, np.arange(len(W))[cell], size)
    terms = factor * (W.product(by_cell)[cell] + inputs) + size
    of_exp = 0.0 if activation.piecewise_linear else 2.0**-42 * sweeps.exact.ceiling.hi
    return np.asarray(2 * (W.row_lengths[cell] + 16) * EPSILON * terms + of_exp)
