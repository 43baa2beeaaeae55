"""One family, decided by syncert and set against members that syncert had no part in."""

from collections import Counter
from dataclasses import replace

import numpy as np

import syncert
from soak import second_checker
from soak.families import draws, witnesses
from soak.families.members import INSIDE, Members, places
from soak.families.statement import Evidence
from soak.trial import Trial, reopened, simulated

GROUP = "families"
_SIMULATED_EVERY = 11


def trials(seed: int, number: int, *, simulate: bool = True) -> list[Trial]:
    """One for each claim. None counts as far, since a bound over members may be loose."""
    family, kinds = draws.draw(number)
    aim = family.stated.claim
    # On the boundary of a gain an envelope takes thousands of sweeps, so it is asked for elsewhere.
    claims = None if aim == "sector" else [aim]
    result, rng = syncert.verify(family.model(), claims), np.random.default_rng([number, 23])
    at, whole = places(rng, family)
    evidence, tally, found = Evidence(Members(family, at), rng), Counter[str](), []
    confirmed, disputes = second_checker.compare(result)
    shared = [*reopened(result), *disputes]
    for claim in result:
        faults, outcome = [], None
        if claim.id not in draws.CLAIMS:
            shared += [f"{claim.id} is {claim.status} of a family"] * (claim.status != "not-applicable")
            continue
        if claim.status == "certified" and claim.conclusion:
            faults += evidence.faults(claim)
            outcome = "confirmed" if evidence.confirms(claim.conclusion) else "undecided"
        if claim.status == "not-met":
            faults += witnesses.not_met(family, claim)
            tally["Members named by not-met, and audited"] += 1
        for false in claim.finding.refutations:
            faults += witnesses.refutation(family, false)  # type: ignore[arg-type]
            tally["Members named by a refutation, and audited"] += 1
        one = Trial(seed, claim.id, str(claim.status), False, outcome, None, tuple(faults), GROUP)
        found.append(replace(one, seconded=claim.id in confirmed, cells=len(family)))
    if certified := {claim.id for claim in result if claim.status == "certified"}:
        tally.update(f"Certified families with a range of kind {kind!r}" for kind in kinds)
        tally["Certified families, which have a certified claim"] += 1
        tally["Certified families with one besides envelope"] += bool(certified - {"envelope"})
        tally["Certified families whose every corner was tried"] += whole
        tally["Corners tried"] += len(at.dose) - INSIDE
        tally["Random members tried"] += INSIDE
        tally["Members tried for which an equilibrium was found"] += int(evidence.equilibria[1].any(0).sum())
        if simulate and number % _SIMULATED_EVERY == 0:
            tally[f"Families that syncert's own simulation left {simulated(result, seed, shared)}"] += 1
    first, *rest = found
    return [replace(first, faults=(*first.faults, *shared), tally=tuple(tally.items())), *rest]
