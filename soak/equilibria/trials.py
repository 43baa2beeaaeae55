"""`equilibrium` on an aimed model, with every other claim, in case a refutation contradicts one."""

import syncert
from soak import draws as any_claim
from soak.equilibria import draws, statement
from soak.specimen import Specimen
from soak.trial import FAR, Trial, reopened, simulated
from syncert import RateModel
from syncert.errors import Contradiction

GROUP = "equilibria"
_FRESH = 10**9
"""Added to a number, so that the model is none of the group `small`."""


def trials(seed: int, number: int, *, simulate: bool = True, shaped: bool = False) -> list[Trial]:
    """Every fifth model is one that was drawn at the boundary of some other claim; every fourth is run."""
    if number % 5:
        s, nearest = draws.draw(number, shaped=shaped)
    else:
        s, nearest = any_claim.draw(_FRESH + number // 5, shaped=shaped), 0.0
    return [audited(seed, s, far=nearest > FAR, simulate=simulate and number % 4 == 1)]


def audited(seed: int, s: Specimen, *, far: bool, simulate: bool, model: RateModel | None = None) -> Trial:
    try:
        result = syncert.verify(model or s.model())
    except Contradiction as clash:
        return Trial(
            seed, "equilibrium", "inconclusive", False, None, None, (str(clash),), GROUP, cells=len(s)
        )
    found = result["equilibrium"]
    faults = [*statement.faults(s, found), *reopened(result)]
    faults += [fault for claim in result for fault in statement.refutation_faults(s, claim)]
    if (found.status == "not-applicable") != bool(s.noise):
        faults.append(f"it is {found.status}, but the hypotheses {'fail' if s.noise else 'hold'}")
    alone = syncert.Result(result.model, result.goal, (found,))
    outcome = simulated(alone, seed, faults) if simulate and found.status == "certified" else None
    return Trial(seed, found.id, str(found.status), far, outcome, None, tuple(faults), GROUP, cells=len(s))
