"""One model of a kind other than `rate`, aimed at one claim's boundary and audited on all its claims."""

import numpy as np

import syncert
from soak.aimed import (
    burst_suppression,
    hindmarsh_rose,
    mean_field,
    neuron_draws,
    propofol_field,
    stochastic_mean_field,
)
from soak.aimed.subject import Subject
from soak.trial import Trial, reopened, simulated
from syncert.claims.registry import success_of

GROUP = "aimed"
_NEURONS = (neuron_draws.draw, tuple(hindmarsh_rose.Neurons.DIALS)[1:])
KINDS = (
    _NEURONS,
    (mean_field.draw, tuple(mean_field.MeanField.DIALS)[1:]),
    _NEURONS,
    (propofol_field.draw, tuple(propofol_field.Field.DIALS)),
    _NEURONS,
    (stochastic_mean_field.draw, tuple(stochastic_mean_field.NoisyField.DIALS)),
    (burst_suppression.draw, tuple(burst_suppression.Columns.DIALS)),
)
"""How to draw, and the claims to aim at. A box always exists, so those two claims have no boundary."""
_TRIES = 3
_SIMULATED_EVERY, _MOST_SIMULATED = 23, 10
"""The latter counts cells."""


def draw(number: int) -> Subject:
    turn, kind = divmod(number, len(KINDS))
    make, claims = KINDS[kind]
    rng, claim = np.random.default_rng([1, number]), claims[(turn + kind) % len(claims)]
    for _ in range(_TRIES):
        drawn = make(rng, claim)
        subject = drawn.aimed(rng, claim)
        # Some are kept with no boundary in reach, as when the junctions are in pieces or a hypothesis fails.
        if subject is not drawn or rng.random() < 0.3:
            break
    return subject


def _worth_simulating(result: syncert.Result) -> bool:
    """Whether it is small, and promises more than a box or a count."""
    network, successes = result.model.network, success_of(result.model.kind)
    promises = any(claim.status == "certified" and claim.property in successes for claim in result)
    return promises and (network is None or len(network) <= _MOST_SIMULATED)


def trials(seed: int, number: int, *, simulate: bool = True) -> list[Trial]:
    """One for each claim."""
    subject = draw(number)
    result = syncert.verify(subject.model(), subject.claims)
    shared, outcome, found = reopened(result), None, []
    if simulate and number % _SIMULATED_EVERY == 1 and _worth_simulating(result):
        outcome = simulated(result, seed, shared)
    for claim, far in subject.far().items():
        faults = (*subject.faults(result[claim]), *shared)
        found.append(Trial(seed, claim, str(result[claim].status), far, outcome, None, faults, GROUP))
        shared, outcome = [], None
    return found
