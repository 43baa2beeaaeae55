"""One large rate model, audited against the small one that it was lifted from."""

from collections.abc import Iterator

import syncert
from soak import audit, second_checker, theorems
from soak.large.draws import draw, gain
from soak.rational import exact
from soak.specimen import Specimen
from soak.trial import FAR, Trial, reopened, simulated

GROUP = "large"
_SIMULATED_EVERY, _MOST_SIMULATED = 7, 5000
"""The latter counts synapses."""


def faults(small: Specimen, found: syncert.ClaimResult) -> Iterator[str]:
    if found.status == "not-applicable":
        yield "it is not-applicable, but the hypotheses hold"
    elif found.gain:
        yield from audit.one_signed(small, abs(theorems.loop(small)), found, *exact(found.gain))
    elif found.status != "inconclusive":
        yield f"it is {found.status} with no gain"


def trials(seed: int, number: int, *, simulate: bool = True) -> list[Trial]:
    lift = draw(number)
    claim, outcome = lift.small.claim, None
    result = syncert.verify(lift.model(), claim)
    found = result[claim]
    confirmed, disputes = second_checker.compare(result)
    wrong = [*faults(lift.small, found), *reopened(result), *disputes]
    affordable = number % _SIMULATED_EVERY == 0 and lift.weights.nnz <= _MOST_SIMULATED
    if simulate and affordable and found.status == "certified":
        outcome = simulated(result, seed, wrong)
    far = abs(gain(lift.small) - 1) > FAR
    return [
        Trial(
            seed,
            claim,
            str(found.status),
            far,
            outcome,
            None,
            tuple(wrong),
            GROUP,
            claim in confirmed,
            len(lift.classes),
        )
    ]
