"""A family narrowed by taking some of its unknowns at their central values."""

from dataclasses import dataclass, replace

import numpy as np

from syncert.models.rate import RateModel
from syncert.models.rate.family import RateFamily
from syncert.types import Floats, Json

_CONSTANTS = {"tau": ("tau", "leak"), "b": ("b",)}
_ROUNDING = 2.0**-48


@dataclass(frozen=True)
class Pins:
    kinds: frozenset[str] = frozenset()
    """Of those that `unknowns` names: each is pinned throughout."""
    signs: frozenset[int] = frozenset()
    """Single cells, taken as excitatory."""
    edges: frozenset[int] = frozenset()
    """Single entries of the family's pattern."""


def unknowns(family: RateFamily) -> list[str]:
    """What differs between the members."""
    weights = family.weights

    def ranged(name: str) -> bool:
        return any(not np.array_equal(getattr(r.least, name), getattr(r.most, name)) for r in family.roles)

    present = {
        "signs": weights.either.any(),
        "weights": weights.pattern.edges and (weights.share or weights.count or weights.hull is not None),
        "tau": family.tau_error or ranged("stated_tau"),
        "b": ranged("stated_b"),
        "dose": ranged("dose"),
    }
    return [kind for kind, varies in present.items() if varies]


def has_range(family: RateFamily, key: str) -> bool:
    """Whether one value for "dose" or "tau.I" would take the place of a range."""
    if key != "tau.I":
        return key == "dose" and family.doses[0] != family.doses[1]
    return any(
        (r.least.stated_tau != r.most.stated_tau)[r.centre.network.partition.I].any() for r in family.roles
    )


def pinned(family: RateFamily, pins: Pins) -> RateModel:
    """It holds every member of `family` that has the pinned values."""
    table = dict(family.settings())
    errors = table["uncertainty"] = dict(table["uncertainty"])
    either = family.weights.either & ("signs" not in pins.kinds)
    either[list(pins.signs)] = False
    roles = [table]
    inhibitory = errors.pop("as_inhibitory", None)
    if either.any():
        roles.append(errors.setdefault("as_inhibitory", dict(inhibitory)))
    for settings, role in zip(roles, family.roles, strict=False):
        central = role.centre.settings()
        settings |= {
            key: central[key] for kind in pins.kinds for key in _CONSTANTS.get(kind, ()) if key in central
        }
    if "tau" in pins.kinds:
        errors["tau"] = 0.0
    if "dose" in pins.kinds:
        table["dose"] = family.centre.dose
    if "weights" in pins.kinds or pins.edges:
        errors |= {
            "weights": 0.0,
            "counts": 0.0,
            "hull": [] if "weights" in pins.kinds else _hull(family, pins),
        }
    return RateModel.build(replace(family.network, either=either), table, {})


def central_weights(family: RateFamily) -> Floats:
    """One for each entry of the family's pattern, before the scale."""
    ranges = family.weights
    if ranges.hull is None:
        return np.asarray(ranges.stated.csr.data)
    return np.ravel(ranges.stated.csr[ranges.pattern.rows(), ranges.pattern.csr.indices])


def weight_bounds(family: RateFamily) -> tuple[Floats, Floats]:
    """The interval of each, rounded outwards. A cell of either sign counts as excitatory."""
    ranges = family.weights
    lo, hi = ranges.ends
    return -_above(-lo, ranges.share, ranges.count), _above(hi, ranges.share, ranges.count)


def _above(weights: Floats, share: float, count: float) -> Floats:
    if not (share or count):
        return weights
    slack = _ROUNDING * (np.abs(weights) + count) + np.finfo(float).tiny
    weakened = np.minimum((weights + count) * (1 - share) + slack, 0.0)
    return np.where(weights > 0, (weights + count) * (1 + share) + slack, weakened)


def _hull(family: RateFamily, pins: Pins) -> Json:
    """Only a hull gives each edge an interval of its own."""
    pattern, known = family.weights.pattern, np.zeros(family.weights.pattern.edges, bool)
    known[list(pins.edges)] = True
    central = central_weights(family)
    lo, hi = (np.where(known, central, end) for end in weight_bounds(family))
    columns = {"pre": pattern.csr.indices, "post": pattern.rows(), "min": lo, "max": hi}
    return {"animals": 2, **{key: column[(lo != 0) | (hi != 0)] for key, column in columns.items()}}
