"""Proofs of stability by the radius, and trapping boxes. Each step costs one pass over the edges."""

from collections.abc import Callable

import numpy as np

from syncert.runtime.budget import Budget
from syncert.search.rate.equilibrium.field import DENSE, Field
from syncert.types import Floats, Json

_WIDEST = 1e9
"""No reach is more than this many times a cell's natural size."""


def scaling(field: Field, slope: Floats, steps: int, budget: Budget) -> Floats | None:
    """Some u > 0 with Ku < u, for K = diag(slope·bT)·abs(A)."""
    factor = slope * field.gain
    u: Floats = field.unit / field.unit.max()
    term = u
    for _ in range(min(steps, 40)):
        budget.check()
        last, term = term, factor * field.moved(term)
        if (term >= last)[last > 0].all() and term.any():
            return None
        u = u + term
        if (term <= 0.02 * field.unit / field.unit.max()).all():
            return u
    if field.n <= DENSE:
        try:
            u = np.asarray(np.linalg.solve(np.eye(field.n) - factor[:, None] * np.abs(field.dense), u), float)
        except np.linalg.LinAlgError:
            return None
    return u if ((u > 0) & (factor * field.moved(u) < u * (1 - 1e-12))).all() else None


def stability(field: Field, S: Floats, steps: int, budget: Budget, u: Floats | None = None) -> Json | None:
    """A `u` that is given serves for the steepest slopes, and so for any reach."""
    x = field.x(S)

    def steepest(reach: Floats) -> Floats:
        return np.asarray(np.abs(field.slopes(x, reach)).max(axis=0))

    least = np.maximum(field.free_reach(x), 1e-7 * field.terms(S))
    if (u := scaling(field, steepest(least), steps, budget) if u is None else u) is None:
        return None
    moved = field.moved(u)

    def rate(reach: Floats) -> float:
        ratio = steepest(reach) * field.gain * moved / u
        return float(((1 - ratio ** (1 / field.model.order)) / field.tau).min())

    # A little of the rate buys a wider basin.
    wanted = 0.8 * rate(least)
    reach = widest(field, least, moved, lambda reach: rate(reach) >= wanted)
    return {"state": S, "reach": reach, "u": u, "rate": rate(reach) * (1 - 1e-3)}


def widest(field: Field, least: Floats, shape: Floats, passes: Callable[[Floats], bool]) -> Floats:
    """The greatest reach max(least, t·shape) that passes, to within a few per cent of t. `least` passes."""
    # A cell that hears nothing keeps its x, so it need not limit the basin.
    heard = shape > 0
    least = np.where(heard, least, np.maximum(least, _WIDEST * field.unit / field.gain))
    if not heard.any():
        return least
    good = float((least[heard] / shape[heard]).min())
    bad = max(good, float(_WIDEST * (field.unit / field.gain / field.steepest).max() / shape.max()))
    if passes(reach := np.maximum(least, bad * shape)):
        return reach
    for _ in range(9):
        middle = np.sqrt(good * bad)
        good, bad = (middle, bad) if passes(np.maximum(least, middle * shape)) else (good, middle)
    return np.maximum(least, good * shape)


def trapping_box(field: Field, S: Floats, steps: int, budget: Budget) -> Json | None:
    """Grow a box round S until it holds its own image, under the whole range of the input."""
    exact, network, f = field.exact, field.model.network, field.f
    up, down = network.synapses.excitation.csr, network.synapses.inhibition.csr
    inputs, gain = np.column_stack([exact.v_min.lo, exact.v_max.hi]), field.gain[:, None]
    box, outward = np.column_stack([S, S]), np.array([-1.0, 1.0])
    limit, floor = 1e6 * max(np.abs(S).max(), field.unit.max()), 0.0 if f.non_negative else -np.inf
    for _ in range(steps):
        budget.check()
        x = (up @ box - (down @ box)[:, ::-1]) * network.scale + inputs
        rounding = 1e-11 * field.terms(np.abs(box).max(axis=1))[:, None]
        image = gain * f(x + outward * rounding)
        size = np.abs(image) if f.piecewise_linear else (field.gain * f.f_max)[:, None]
        image += outward * 1e-11 * (np.where(image > 0, size, 0.0) if f.rectified else size)
        image = np.maximum(image, floor)
        if (outward * (box - image) >= 0).all():
            return {"lo": box[:, 0], "hi": box[:, 1]}
        grown = np.maximum(image + outward * 0.005 * np.ptp(image, axis=1, keepdims=True), floor)
        box = outward * np.maximum(outward * box, outward * grown)
        if not np.abs(box).max() < limit:
            break
    return None
