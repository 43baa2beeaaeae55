"""The members of a family that a simulation runs."""

import hashlib
from collections import Counter
from collections.abc import Callable, Iterable, Iterator
from dataclasses import dataclass
from functools import partial
from typing import Literal, TypeAlias

import numpy as np

from syncert import lazy
from syncert.errors import InputError
from syncert.integrators.rate.drift import Drift
from syncert.models.rate import RateModel
from syncert.models.rate.family import Choice, RateFamily, corners
from syncert.types import Json, Mask

Sort: TypeAlias = Literal["centre", "named", "corner", "random", "drift"]

_NOUNS: dict[Sort, tuple[str, str]] = {
    "centre": ("its centre", ""),
    "named": ("1 member that a proof names", "members that the proofs name"),
    "corner": ("1 corner", "corners"),
    "random": ("1 random member", "random members"),
    "drift": ("1 network whose weights drift", "networks whose weights drift"),
}
_MANY_EDGES = 100_000
"""Each member costs what the exact model does, so a larger network gets fewer."""
_RANDOM = 4
_PERIODS = {"slowly": 12, "quickly": 3}
"""In units of the slowest τ. Cells follow the first, and may resonate with the second."""


@dataclass(frozen=True, eq=False)
class Member:
    name: str
    sort: Sort
    model: RateModel
    drift: Drift | None = None
    """Of the model's weights. It is then no member, and most of what is certified does not cover it."""

    def described(self, family: RateFamily) -> str:
        """How it differs from the centre."""
        if self.drift:
            return f"each weight crosses its interval and returns, with period {self.drift.period:.3g}"
        return str(lazy.render.conclusions.member_json(family, self.model)["member"])

    def in_full(self, family: RateFamily) -> str:
        return self.name if self.sort == "centre" else f"{self.name} ({self.described(family)})"

    def to_json(self, family: RateFamily) -> Json:
        return {"name": self.name, "sort": self.sort, "description": self.described(family)}


def members(family: RateFamily, seed: int, named: Iterable[tuple[str, RateModel]] = ()) -> list[Member]:
    """The centre first, and no model twice. `named` are members that must be among them."""
    stated = [Member("the centre", "centre", family.centre)]
    stated += [Member(name, "named", model) for name, model in named]
    distinct: dict[bytes, Member] = {}
    for member in (*stated, *_chosen(family, np.random.default_rng([seed, 1]))):
        distinct.setdefault(identity(member.model), member)
    return list(distinct.values())


def drifting(family: RateFamily, seed: int) -> Iterator[Member]:
    """None if the weights are exact. Signs and constants are drawn once, and do not drift."""
    rng = np.random.default_rng([seed, 2])
    for pace, period in list(_PERIODS.items())[: 1 if _is_large(family) else None]:
        inhibitory = _signs(family, rng)
        lo, hi = corners.weight_ends(family, inhibitory)
        if np.array_equal(lo, hi):
            return
        # The member with the largest magnitudes has every edge, so each weight is a share of its own.
        upper = hi >= -lo
        largest, places = np.where(upper, hi, lo), partial(rng.random, len(inhibitory))
        choice = corners.choose(
            family, weights=upper, tau=places(), b=places(), dose=rng.random(), inhibitory=inhibitory
        )
        if model := _model(family, choice):
            one, other = (end[largest != 0] / largest[largest != 0] for end in (lo, hi))
            drift = Drift.between(one, other, period * float(model.tau.max()), rng)
            yield Member(f"the network whose weights drift {pace}", "drift", model, drift)


def identity(model: RateModel) -> bytes:
    """Equal for two members of one family only if they are the same model."""
    A = model.network.A
    parts = A.data, A.indices, A.indptr, model.tau, model.b, model.network.partition.I
    return hashlib.sha256(b"".join(np.ascontiguousarray(part).tobytes() for part in parts)).digest()


def counted(tried: Iterable[Member]) -> str:
    """Such as "its centre, 2 corners and 1 random member"."""
    counts = Counter(member.sort for member in tried)
    *first, last = (_NOUNS[sort][0] if n == 1 else f"{n} {_NOUNS[sort][1]}" for sort, n in counts.items())
    return f"{', '.join(first)} and {last}" if first else last


def _chosen(family: RateFamily, rng: np.random.Generator) -> Iterator[Member]:
    either, large = family.weights.either, _is_large(family)
    makers: dict[str, Callable[[], Choice]] = {
        "the strongest corner": partial(corners.strongest, family),
        "the most excited corner": partial(corners.most_excited, family),
        "the most inhibited corner": partial(corners.most_inhibited, family),
    }
    if not large:
        makers |= {
            "the strongest corner with unknown signs inhibitory": partial(corners.strongest, family, either),
            "the corner that favours E": partial(_favouring, family, ~family.network.partition.I, None),
            "the corner that favours I": partial(
                _favouring, family, family.network.partition.I | either, either
            ),
            "the weakest corner": partial(_weakest, family),
        }
    for name, make in makers.items():
        if model := _model(family, make()):
            yield Member(name, "corner", model)
    for k in range(1, 1 + (1 if large else _RANDOM)):
        if model := _model(family, _random(family, rng, at_ends=k % 2 == 1)):
            yield Member(f"random member {k}", "random", model)


def _favouring(family: RateFamily, cells: Mask, inhibitory: Mask | None) -> Choice:
    """These cells get the most input and the greatest gain, and the others the least."""
    onto, dose = cells[family.weights.pattern.rows()], float(inhibitory is not None)
    return corners.choose(family, weights=onto, tau=cells, b=cells, dose=dose, inhibitory=inhibitory)


def _weakest(family: RateFamily) -> Choice:
    lo, hi = family.weights.ends
    return corners.choose(family, weights=hi < -lo, tau=0, b=0, dose=0)


def _random(family: RateFamily, rng: np.random.Generator, *, at_ends: bool) -> Choice:
    """Among many weights those inside their intervals average out, so some members have each at an end."""
    n, edges = len(family.network), family.weights.pattern.edges
    weights, tau, b, dose = (np.round(x) if at_ends else x for x in map(rng.random, (edges, n, n, 1)))
    signs = _signs(family, rng)
    return corners.choose(family, weights=weights, tau=tau, b=b, dose=float(dose[0]), inhibitory=signs)


def _signs(family: RateFamily, rng: np.random.Generator) -> Mask:
    either = family.weights.either
    return either & (rng.random(len(either)) < 0.5)


def _model(family: RateFamily, choice: Choice) -> RateModel | None:
    """None if it is no model, as when its numbers overflow."""
    try:
        return family.member(choice)
    except InputError:
        return None


def _is_large(family: RateFamily) -> bool:
    return family.weights.pattern.edges > _MANY_EDGES
