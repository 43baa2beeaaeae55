"""Proofs for the sigmoid mean field: cuts that isolate its equilibria, and brackets of bifurcations."""

import math
from collections.abc import Iterator, Sequence
from contextlib import suppress
from dataclasses import dataclass
from itertools import pairwise

import numpy as np

from syncert.claims.mean_field.box import Ceiling
from syncert.claims.mean_field.equilibria import Equilibrium, Field, proven_equilibria, with_margin
from syncert.claims.mean_field.hopf import Family, HopfPoint, proven_hopf
from syncert.errors import ProofError, Undecided
from syncert.models import Model
from syncert.models.mean_field import MeanFieldModel
from syncert.proofs.proof import Proof
from syncert.proofs.roots import find_cuts
from syncert.runtime.budget import Budget
from syncert.search.attempt import Attempt
from syncert.search.memo import Store

_GRID = 65
_DECIMALS = 7
"""Of a bracket; more for values below 1."""


@dataclass(frozen=True)
class Mark:
    """The proven equilibria at one value of a parameter."""

    value: float
    equilibria: list[Equilibrium]

    @property
    def pattern(self) -> list[bool | None]:
        return [equilibrium.stable for equilibrium in self.equilibria]


_CUTS = Store[Model, Proof]()


def search(obligation: Ceiling | Field | Family, attempt: Attempt) -> None:
    if isinstance(obligation, Ceiling):
        attempt.submit({"corner": [str(top) for top in obligation]})
    elif isinstance(obligation, Field):
        # All of a model's claims rest on the same cuts.
        known, model = _CUTS.within(attempt.memo), attempt.case.model
        if model not in known:
            known.clear()
            known[model] = _isolation(obligation)
        attempt.submit(known[model])
    else:
        lo, hi = obligation.lo, obligation.hi
        grid = np.geomspace(lo, hi, _GRID) if 0 < 10 * lo < hi else np.linspace(lo, hi, _GRID)
        marks = scan(obligation, grid.tolist(), attempt.budget)
        brackets = [proof for _, proof in hopf_points(obligation, marks)]
        if not brackets:
            raise Undecided(f"no Hopf point was found from {obligation.key} = {lo:g} to {hi:g}", "solver")
        attempt.submit({"brackets": brackets})


def equilibria_of(model: MeanFieldModel) -> list[Equilibrium]:
    field = Field.of(model)
    return proven_equilibria(field, _isolation(field))


def scan(family: Family, values: Sequence[float], budget: Budget) -> list[Mark]:
    """Marks at the values that can be decided, and more wherever neighbours differ in count or stability."""

    def mark_at(value: float) -> Mark | None:
        budget.check()
        with suppress(Undecided):
            mark = Mark(value, equilibria_of(family.at(value)))
            return None if None in mark.pattern else mark
        return None

    def between(left: Mark, right: Mark, digits: int) -> list[Mark]:
        if left.pattern == right.pattern:
            return []
        tries = (round((1 - share) * left.value + share * right.value, digits) for share in (0.5, 0.3, 0.7))
        decided = (mark_at(value) for value in tries if left.value < value < right.value)
        inner = next(filter(None, decided), None)
        return [] if inner is None else [*between(left, inner, digits), inner, *between(inner, right, digits)]

    marks = list(filter(None, map(mark_at, values)))
    for left, right in list(pairwise(marks)):
        size = min(1.0, max(abs(left.value), abs(right.value)))
        marks += between(left, right, _DECIMALS - math.ceil(math.log10(size)))
    return sorted(marks, key=lambda mark: mark.value)


def hopf_points(family: Family, marks: Sequence[Mark]) -> Iterator[tuple[HopfPoint, Proof]]:
    """Each change of stability between neighbours that the checker accepts as a Hopf point."""
    for left, right in pairwise(marks):
        if left.pattern != right.pattern and len(left.pattern) == len(right.pattern):
            with suppress(Undecided, ProofError):
                hull = Field.of(family.at(left.value)).hull(Field.of(family.at(right.value)))
                proof = {"between": [left.value, right.value], **_isolation(hull)}
                yield proven_hopf(family, proof), proof


def _isolation(field: Field) -> Proof:
    balance = field.balance
    return {"cuts": find_cuts(balance.value, balance.slope, *with_margin(*balance.span))}
