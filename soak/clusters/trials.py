"""Both claims about clusters, against their second statements and against runs that pull clusters apart."""

import syncert
from soak.clusters import neurons, rate
from soak.trial import Trial, reopened, simulated

GROUP = "clusters"
NEURONS_EVERY = 4


def trials(seed: int, number: int, *, simulate: bool = True, shaped: bool = False) -> list[Trial]:
    kind = rate if shaped or number % NEURONS_EVERY else neurons
    s = rate.draw(number, shaped=True) if shaped else kind.draw(number)
    result = syncert.verify(s.model(), kind.CLAIM)
    found = result[kind.CLAIM]
    faults = [*s.faults(found), *reopened(result)]
    outcome = simulated(result, seed, faults) if simulate and found.status == "certified" else None
    claim = kind.CLAIM + (", with a spread" if found.to_json().get("spread") else "")
    cells = len(s.labels) if kind is rate else 0
    return [
        Trial(seed, claim, str(found.status), s.is_far(), outcome, None, tuple(faults), GROUP, cells=cells)
    ]
