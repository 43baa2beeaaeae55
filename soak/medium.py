"""The draws of `small` and `forms` on 8 to 60 cells, with no planted answer, unlike those of `large`."""

from dataclasses import replace

import numpy as np

import syncert
from soak import audit, second_checker, sentences
from soak.draws import draw
from soak.trial import Trial, is_far, reopened, simulated
from syncert.render import words

GROUP = "medium"
CELLS = range(8, 61)
_SIMULATED_EVERY = 7
_FRESH = 3 * 10**9
"""Added to a number, so that the draw shares no numbers with another group's."""


def trials(seed: int, number: int, *, simulate: bool = True) -> list[Trial]:
    """The size is uniform in its logarithm."""
    rng = np.random.default_rng([number, 22])
    cells = int(CELLS.start * (CELLS.stop / CELLS.start) ** rng.random())
    s = draw(_FRESH + number, shaped=rng.random() < 0.3, cells=cells)
    result = syncert.verify(s.model(), s.claim)
    found, outcome = result[s.claim], None
    confirmed, disputes = second_checker.compare(result)
    faults = [*audit.faults(s, found), *reopened(result), *disputes]
    faults += sentences.figures(found, words.gain(found), words.rate(found))
    if simulate and found.status == "certified" and number % _SIMULATED_EVERY == 0:
        outcome = simulated(result, seed, faults)
    one = Trial(seed, s.claim, str(found.status), is_far(s, found), outcome, None, tuple(faults), GROUP)
    return [replace(one, seconded=s.claim in confirmed, cells=cells)]
