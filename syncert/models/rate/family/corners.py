"""Members of a family at chosen places in its ranges, for search and simulation to try.

A place runs from 0, the lower end of a range, to 1. Ends are rounded inwards, so each choice is a member.
"""

from collections.abc import Callable
from dataclasses import replace
from fractions import Fraction
from typing import Any

import numpy as np

from syncert.models.rate.family.model import Choice, RateFamily
from syncert.network.decimals import exact, nearest
from syncert.types import Floats, Json, Mask

Place = Floats | Mask | float | None
"""One for all cells or edges, or one for each. None stays at the centre."""

_FEW = 5000
"""So many distinct values are worked out in fractions, which keeps 1.2 times 5 at exactly 6."""


def choose(
    family: RateFamily,
    *,
    weights: Place = None,
    tau: Place = None,
    b: Place = None,
    dose: float | None = None,
    inhibitory: Mask | None = None,
) -> Choice:
    """`weights` follows the family's pattern, and is 1 where an edge excites most or inhibits least."""
    flipped = family.weights.either & (False if inhibitory is None else inhibitory)
    chosen: Json = {"inhibitory": np.flatnonzero(flipped)} if flipped.any() else {}
    ends = {}
    if weights is not None:
        ends["weights"] = weight_ends(family, flipped), weights
    if tau is not None:
        ends["tau"] = _tau_ends(family, flipped), tau
    if b is not None:
        ends["b"] = _by_role(family, flipped, lambda model: model.stated_b), b
    for key, ((lo, hi), place) in ends.items():
        if not np.array_equal(lo, hi):
            chosen[key] = _between(lo, hi, place)
    if dose is not None and family.doses[0] != family.doses[1]:
        chosen["dose"] = float(_between(*family.doses, dose))
    return Choice(**chosen)


def strongest(family: RateFamily, inhibitory: Mask | None = None) -> Choice:
    """The member with the largest weights, τ, b and dose."""
    ranges = family.weights
    if ranges.hull is None and not ranges.count:
        rest = choose(family, tau=1, b=1, dose=1, inhibitory=inhibitory)
        scale = _at_most(exact(family.network.scale) * (1 + exact(ranges.share)))
        return replace(rest, scale=scale if ranges.share else None)
    lo, hi = weight_ends(family, ranges.either & (False if inhibitory is None else inhibitory))
    return choose(family, weights=hi >= -lo, tau=1, b=1, dose=1, inhibitory=inhibitory)


def most_excited(family: RateFamily) -> Choice:
    """Excitation at its strongest and slowest, and inhibition at its weakest and briefest."""
    excitatory = ~family.network.partition.I
    return choose(family, weights=1, tau=excitatory, b=excitatory, dose=0)


def most_inhibited(family: RateFamily) -> Choice:
    """The opposite, with every cell of either sign inhibitory."""
    inhibitory = family.network.partition.I | family.weights.either
    return choose(family, weights=0, tau=inhibitory, b=inhibitory, dose=1, inhibitory=inhibitory)


def weight_ends(family: RateFamily, flipped: Mask) -> tuple[Floats, Floats]:
    """The interval of each weight before the scale, with the cells `flipped` inhibitory."""
    ranges = family.weights
    lo, hi = ranges.ends
    if ranges.share or ranges.count:
        lo, hi = -_raised(-lo, ranges.share, ranges.count), _raised(hi, ranges.share, ranges.count)
    negated = flipped[ranges.pattern.csr.indices]
    return np.where(negated, -hi, lo) + 0.0, np.where(negated, -lo, hi) + 0.0


def _tau_ends(family: RateFamily, flipped: Mask) -> tuple[Floats, Floats]:
    """As stated for the least and the greatest τ, so a leak falls from the first to the second."""
    least, most = _by_role(family, flipped, lambda model: model.stated_tau)
    leaks, error = _by_role(family, flipped, lambda model: model.stated_as_leak)[0], exact(family.tau_error)
    if not error:
        return least, most
    return (
        np.where(leaks, _times(least, 1 / (1 - error)), -_times(-least, 1 - error)),
        np.where(leaks, -_times(-most, 1 / (1 + error)), _times(most, 1 + error)),
    )


def _by_role(family: RateFamily, flipped: Mask, read: Callable[[Any], Any]) -> tuple[Any, Any]:
    own, other = family.roles[0], family.roles[-1]
    return (
        np.where(flipped, read(other.least), read(own.least)),
        np.where(flipped, read(other.most), read(own.most)),
    )


def _raised(weights: Floats, share: float, count: float) -> Floats:
    """The greatest value that the errors allow each weight."""

    def top(w: Any, share: Any, count: Any) -> Any:
        return np.where(w > 0, (w + count) * (1 + share), np.minimum(w + count, 0) * (1 - share))

    if (raised := _in_fractions(weights, lambda w: top(w, exact(share), exact(count)))) is None:
        raised = top(weights, share, count) - 2.0**-49 * (np.abs(weights) + count)
        raised = np.where(weights > 0, raised, np.minimum(raised, 0.0))
    return np.maximum(raised, weights)


def _times(values: Floats, factor: Fraction) -> Floats:
    """No more than values·factor, which is above the values."""
    if (scaled := _in_fractions(values, lambda x: x * factor)) is None:
        scaled = values * float(factor) - 2.0**-49 * np.abs(values * float(factor))
    return np.asarray(np.maximum(scaled, values))


def _in_fractions(values: Floats, compute: Callable[[Any], Any]) -> Floats | None:
    distinct, back = np.unique(values, return_inverse=True)
    if len(distinct) > _FEW:
        return None
    results = compute(np.array([exact(value) for value in distinct], object))
    return np.asarray(np.array([_at_most(Fraction(result)) for result in results], float)[back])


def _at_most(value: Fraction) -> float:
    near = min(nearest(value), np.finfo(float).max)
    return float(near if exact(near) <= value else np.nextafter(near, -np.inf))


def _between(lo: Any, hi: Any, place: Any) -> Floats:
    inside = np.clip(lo + place * (hi - lo), np.minimum(lo, hi), np.maximum(lo, hi))
    return np.asarray(np.where(place == 1, hi, inside))
