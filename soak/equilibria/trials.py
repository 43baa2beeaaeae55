"""`equilibrium` on an aimed model, with every other claim, in case a refutation contradicts one."""

import syncert
from soak import draws as any_claim
from soak.equilibria import draws, statement
from soak.trial import FAR, Trial, reopened, simulated
from syncert.errors import Contradiction

GROUP = "equilibria"


def trials(seed: int, number: int, *, simulate: bool = True) -> list[Trial]:
    """Every third model is one that was drawn at the boundary of some other claim; every fourth is run."""
    s, nearest = draws.draw(number) if number % 3 else (any_claim.draw(number // 3), 0.0)
    try:
        result = syncert.verify(s.model())
    except Contradiction as clash:
        return [Trial(seed, "equilibrium", "inconclusive", False, None, None, (str(clash),), GROUP)]
    found = result["equilibrium"]
    faults = [*statement.faults(s, found), *reopened(result)]
    faults += [fault for claim in result for fault in statement.refutation_faults(s, claim)]
    if (found.status == "not-applicable") != bool(s.noise):
        faults.append(f"it is {found.status}, but the hypotheses {'fail' if s.noise else 'hold'}")
    alone = syncert.Result(result.model, result.goal, (found,))
    outcome = (
        simulated(alone, seed, faults)
        if simulate and found.status == "certified" and number % 4 == 1
        else None
    )
    return [Trial(seed, "equilibrium", str(found.status), nearest > FAR, outcome, None, tuple(faults), GROUP)]
