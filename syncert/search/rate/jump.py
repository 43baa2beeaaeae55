"""An envelope's jump: a vector that bounds the radius, and a narrow trapping box round the sweeps' limit."""

from collections.abc import Callable
from dataclasses import dataclass
from itertools import islice

import numpy as np

from syncert.claims.rate import slopes
from syncert.claims.rate.quantities import Quantities
from syncert.models import Model
from syncert.network import Weights
from syncert.proofs.real import Real
from syncert.proofs.rounding import EPSILON, UP, decimal_bound
from syncert.search import giant
from syncert.search.anderson import accelerated
from syncert.search.attempt import Attempt
from syncert.search.giant import Contracted
from syncert.search.memo import Memo, Store
from syncert.search.strong_edges import relaxed, strong_edges
from syncert.types import Floats, Json

_VECTORS, _LIMITS = Store[Weights, Floats](), Store[tuple[Weights, int], Floats]()
_ANYWHERE = Store[Weights, tuple[Model, Contracted | None]]()
_STEPS_FOR_RADIUS, _STEPS_FOR_LIMIT = 60, 300

Product = Callable[[Floats], Floats]


@dataclass(frozen=True, eq=False)
class FloatSweeps:
    """A sweep in plain floats. A box is the columns lo and hi, and a single column is a point."""

    exact: Quantities
    inputs: Floats
    bT: Floats

    @classmethod
    def of(cls, exact: Quantities) -> "FloatSweeps":
        return cls(exact, np.column_stack([exact.v_min.lo, exact.v_max.hi]), exact.bT.near[:, None])

    def drive(self, ends: Floats) -> Floats:
        network, synapses = self.exact.model.network, self.exact.model.network.synapses
        if ends.shape[1] == 1:
            return np.asarray((synapses.csr @ ends[:, 0] * network.scale)[:, None] + self.inputs[:, :1])
        return self.synaptic(ends, synapses.excitation.times, synapses.inhibition.times) + self.inputs

    def synaptic(self, ends: Floats, up: Product, down: Product) -> Floats:
        """The range of AS, from products with A₊ and −A₋. scipy is faster with one column at a time."""
        lo, hi = ends.T
        return np.array([up(lo) - down(hi), up(hi) - down(lo)]).T * self.exact.model.network.scale

    def by_strong_edges(self, columns: int, memo: Memo) -> Product | None:
        """What those edges make of a change in the ends."""
        network = self.exact.model.network
        if (strong := strong_edges(network.synapses, memo)) is None:
            return None
        if columns == 1:
            return lambda change: (strong @ change[:, 0] * network.scale)[:, None]
        up, down = ((sign * strong).maximum(0).tocoo() for sign in (1, -1))
        return lambda change: self.synaptic(change, up.dot, down.dot)

    def response(self, x: Floats) -> Floats:
        return self.bT * self.exact.model.activation(x)

    def image(self, ends: Floats) -> Floats:
        return self.response(self.drive(ends))

    def sweep(self, box: Real) -> Real:
        return _within(box, self.image(np.column_stack([box.lo, box.hi])))

    def drive_range(self, box: Real) -> Real:
        """The range of x over the box, widened by more than the checker's rounding is likely to."""
        x = self.drive(np.column_stack([box.lo, box.hi]))
        room = 1e-9 * (np.abs(x).max(axis=1) + np.abs(self.inputs).max(axis=1))
        return Real.between(x[:, 0] - room, x[:, 1] + room)


def jump(sweeps: FloatSweeps, box: Real, tolerance: float, attempt: Attempt) -> tuple[Json, Real] | None:
    """The step, and the box that it leads to; None if the radius over `box` is not clearly below 1."""
    exact, model = sweeps.exact, sweeps.exact.model
    if bounded := contracted_anywhere(exact, attempt):
        factor = _steepest(exact)
    else:
        factor = slopes.Radius.of(exact, slopes.over(exact, sweeps.drive_range(box))).factor.hi
        bounded = _contracted(model.network.synapses.magnitude, factor, attempt)
    start = np.column_stack([box.lo, box.hi] if model.input.forms else [box.lo])
    found = bounded and _limit(sweeps, start, tolerance, attempt)
    if not (bounded and found):
        return None
    u, Ku, (ends, image) = bounded.u, bounded.Ku, found
    # A box that is wider by c·u has an image that is wider by at most c·Ku, which leaves room for errors.
    errors = np.abs(image - ends).max(axis=1) + _rounding(sweeps, factor, np.abs(ends).max(axis=1))
    responsive = factor > 0
    pad = np.where(responsive, 2 * u * (errors / (u - Ku))[responsive].max(initial=0), 0.0)
    pad += 8 * EPSILON * np.abs(image).max(axis=1)
    ends = np.where(responsive[:, None], ends, image)
    lo, hi = ends.min(axis=1) - pad, ends.max(axis=1) + pad
    if model.activation.non_negative:
        lo, hi = np.maximum(lo, 0.0), np.maximum(hi, 0.0)
    step = {"radius": {"upper": bounded.upper, "u": u}, "box": {"lo": lo, "hi": hi}}
    # These are the floats that the checker will multiply, and a large matrix remembers their products.
    return step, _within(box, sweeps.image(decimal_bound(np.array([lo, hi]), UP).T))


def contracted_anywhere(exact: Quantities, attempt: Attempt) -> Contracted | None:
    """For a large network, a vector that bounds the radius under the steepest slopes, if one comes easily."""
    model, known = exact.model, _ANYWHERE.within(attempt.memo)
    if not giant.is_likely(model.network.synapses):
        return None
    W = model.network.synapses.magnitude
    last, found = known.get(W, (None, None))
    if last is not model:
        found = giant.contracted(W, _steepest(exact), found, attempt.budget, attempt.memo)
        known[W] = model, found
    return found


def only_equilibrium(exact: Quantities, attempt: Attempt) -> Floats | None:
    """Nearly that of a network with constant input, whose radius is below 1 anywhere."""
    found = _limit(FloatSweeps.of(exact), np.zeros((len(exact.model.network), 1)), 1e-12, attempt)
    return found and found[1][:, 0]


def _steepest(exact: Quantities) -> Floats:
    return slopes.Radius.of(exact, slopes.anywhere(exact)).factor.hi


def _contracted(W: Weights, factor: Floats, attempt: Attempt) -> Contracted | None:
    """u > 0 and Ku < u, from u = e + Ku. Its solution is positive exactly when the radius is below 1."""
    known, responsive, matrix, doubts = _VECTORS.within(attempt.memo), factor > 0, W.csr, 0
    guesses = accelerated(lambda u: 1 + factor * (matrix @ (u * responsive)), known.get(W, np.ones(len(W))))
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
    known, key = _LIMITS.within(attempt.memo), (sweeps.exact.model.network.synapses, start.shape[1])
    change, x, image = sweeps.by_strong_edges(start.shape[1], attempt.memo), start, start

    def step(ends: Floats) -> Floats:
        nonlocal x, image
        image = sweeps.response(x := sweeps.drive(ends))
        return image if change is None else relaxed(ends, x, sweeps.response, change)

    # The last model's x is a better guess than its S, since a dose multiplies S directly.
    first = sweeps.response(known[key]) if key in known else start
    for ends, _ in islice(accelerated(step, first), _STEPS_FOR_LIMIT):
        attempt.budget.check()
        if np.abs(image - ends).max() <= tolerance * max(np.abs(image).max(), 1e-6 * np.abs(start).max()):
            known[key] = x
            return ends, image
    return None


def _rounding(sweeps: FloatSweeps, factor: Floats, size: Floats) -> Floats:
    """How much wider than the true image the checker's may be."""
    network, activation = sweeps.exact.model.network, sweeps.exact.model.activation
    inputs = np.abs(sweeps.inputs).max(axis=1) / network.scale
    terms = factor * (network.synapses.magnitude.csr @ size + inputs) + size
    of_exp = 0.0 if activation.piecewise_linear else 2.0**-42 * activation.f_max * sweeps.bT[:, 0]
    return np.asarray(2 * (network.synapses.row_lengths + 16) * EPSILON * terms + of_exp)


def _within(box: Real, ends: Floats) -> Real:
    return Real.between(np.fmax(box.lo, ends[:, 0]), np.fmin(box.hi, ends[:, 1]))
