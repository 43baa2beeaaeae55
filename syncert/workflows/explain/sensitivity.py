"""First-order estimates of what each unknown sign and weight of a family costs a proof."""

from typing import NamedTuple

import numpy as np

from syncert.claims.rate.family.bounds import Largest
from syncert.claims.rate.quantities import Quantities
from syncert.models.rate.family import RateFamily
from syncert.types import Floats, Mask, Sparse
from syncert.workflows.explain.pinning import central_weights, weight_bounds

_HOPS = 8
"""How many synapses upstream the blame is passed."""


class Scores(NamedTuple):
    signs: Floats
    """For each cell; 0 where its sign is known."""
    edges: Floats
    """For each entry of the family's pattern."""


def of_gain(family: RateFamily, shares: Sparse) -> Scores:
    """`shares[post, pre]` is ∂ log gain / ∂ log weight at the largest weights.

    Pinning an edge saves its share times the part of it that is error. A cell of either sign puts the whole
    of its share in doubt.
    """
    pattern, (lo, hi) = family.weights.pattern, weight_bounds(family)
    carried = np.ravel(shares[pattern.rows(), pattern.csr.indices]) if pattern.edges else np.zeros(0)
    error = 1 - np.abs(central_weights(family)) / np.maximum(hi, -lo)
    return Scores(np.ravel(shares.sum(axis=0)) * family.weights.either, carried * error)


def of_bounds(family: RateFamily, targets: Mask, low: Floats, high: Floats) -> Scores:
    """What each unknown adds to the upper bounds on the `targets`, by the adjoint of the envelope's sweep.

    `low` is the least that each cell ends at in the centre, and `high` the most in any member. An upper bound
    rises with its exciters' upper bounds, and falls with its inhibitors' lower ones. For a lower bound the
    two change places.
    """
    ranges, scale = family.weights, family.network.scale
    excites, inhibits = ranges.excitation.most.csr.T, ranges.inhibition.most.csr.T
    most, own = Largest(family).bT.near, Quantities(family.centre).bT.near
    upper, lower = targets.astype(float), np.zeros(len(targets))
    for _ in range(_HOPS):
        up, down = upper * most * scale * (targets | (high > 0)), lower * own * scale * (low > 0)
        upper, lower = targets + excites @ up + inhibits @ down, inhibits @ up + excites @ down
    post, pre = ranges.pattern.rows(), ranges.pattern.csr.indices
    weights, (lo, hi) = central_weights(family), weight_bounds(family)
    raised = up[post] * (hi - weights) * np.where(hi > 0, high[pre], low[pre])
    lowered = down[post] * (weights - lo) * np.where(lo < 0, high[pre], low[pre])
    # A cell of either sign reaches its targets both ways, and has the wider bounds of its two classes.
    sent = np.bincount(pre, (up + down)[post] * np.abs(weights), len(targets)) * (high + low)
    return Scores((sent + upper * np.maximum(high - low, 0)) * ranges.either, raised + lowered)
