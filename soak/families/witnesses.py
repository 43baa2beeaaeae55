"""The member that a `not-met` or a refutation names must lie within the ranges, and must fail."""

from collections.abc import Iterator
from dataclasses import replace

import numpy as np

from soak import audit, sector
from soak.activation import HAIR
from soak.clusters import algebra
from soak.clusters.rate import gains
from soak.equilibria import statement
from soak.families.ranges import Ranges
from soak.rational import Exact, exact, radius_below
from soak.specimen import Specimen
from syncert import ClaimResult, RateModel
from syncert.claims.rate.refutation import CounterExample


def not_met(family: Ranges, found: ClaimResult) -> Iterator[str]:
    member = found.finding.member
    if not isinstance(member, RateModel):
        yield "it is not-met, but names no member"
        return
    yield from (f"its member has other {what}" for what in family.strays(member))
    s = replace(family.read(member), claim="entrainment" if found.id == "sector" else found.id)
    proof = next(one["proof"] for one in (found.proof or {})["members"] if one["claim"] == found.id)
    own = replace(found, model=member, proof=proof)
    if found.id != "clusters":
        yield from (sector.faults if found.id == "sector" else audit.faults)(s, own)
    elif family.clusters != "auto":
        labels = algebra.labels_of([cells for cells in family.clusters if len(cells) > 1], len(s))
        if radius_below(gains(s, labels), exact(1).item()):
            yield "it is not-met, but its member's ρ(N) is below 1"


def refutation(family: Ranges, false: CounterExample) -> Iterator[str]:
    """The bounds must hold a run of the member. The cells are classed as in the family."""
    if not isinstance(false.member, RateModel):
        yield f"its refutation of {false.property} names no member"
        return
    yield from (f"its counter-example has other {what}" for what in family.strays(false.member))
    s, boxes = family.read(false.member, false.input), [exact(box) for box in false.boxes]
    if not all(_holds_a_run(s, *box) for box in boxes):
        yield f"no run of its member stays in the bounds that refute {false.property}"
    if false.witness == "unstable equilibrium":
        S = statement.solved(s, sum(boxes[0]) / 2)
        J = None if S is None else statement.jacobian(s, s.slopes(s.A @ S + exact(s.input)))
        holds = J is not None and not s.delay and np.linalg.eigvals(J.astype(float)).real.max() > 0
    else:
        holds = statement.keeps_apart(family.stated, false)
    if not holds:
        yield f"its counter-example does not refute {false.property}"


def _holds_a_run(s: Specimen, lo: Exact, hi: Exact) -> bool:
    """The box traps, or it holds an equilibrium. The search for one closes in from the box itself."""
    if not any(statement.trapping(s, lo, hi)):
        return True
    S = (lo + hi) / 2
    for _ in range(8):
        state = statement.solved(s, S)
        if state is not None and ((lo - HAIR <= state) & (state <= hi + HAIR)).all():
            return True
        for _ in range(10):
            S = exact((S + (s.image(s.A @ S + exact(s.input)) - S) / 4).astype(float))
    return False
