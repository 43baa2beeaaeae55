"""Hypotheses on a model's numbers. Each returns quietly, or raises `NotApplicable` with the cells at fault.

Which terms a model may have at all is not tested here: each claim lists those in its `handles`.
"""

from fractions import Fraction

import numpy as np

from syncert.claims.claim import NotApplicable
from syncert.claims.finding import Remedy
from syncert.claims.rate.quantities import Quantities
from syncert.models.rate import RateModel
from syncert.types import Floats, Mask


def need(condition: object, failure: str, *remedies: Remedy) -> None:
    if not condition:
        raise NotApplicable(failure, None, None, *remedies)


def need_none(culprits: Mask, failure: str, excess: Floats | None = None) -> None:
    if np.count_nonzero(culprits):
        raise NotApplicable(failure, culprits, excess)


def noiseless(model: RateModel) -> None:
    """For a claim written for 0.1, which has no `handles`."""
    need(model.noise is None, "it needs a model with no noise")


def forgets_the_past(model: RateModel) -> None:
    failure = "it needs t − δ(t) → ∞, so bounded delays or ones that grow at a slope below 1"
    need(model.delays is None or model.delays.forgets_the_past, failure)


def sector(model: RateModel) -> Fraction:
    """One k with abs(f(x)) ≤ k·abs(x) in all cells."""
    k = Quantities(model).sector
    return max(map(k.exact, range(len(k))))


def no_input(exact: Quantities) -> None:
    driven = exact.v_max.positive() | exact.v_min.negative()
    size = np.maximum(exact.v_max.near, -exact.v_min.near)
    need_none(driven, "it needs zero input, but these cells have some", size)


def no_positive_input(exact: Quantities) -> None:
    failure = "it needs no positive input, but these cells have some"
    need_none(exact.v_max.positive(), failure, exact.v_max.near)


def inhibited_core(exact: Quantities) -> Mask:
    """The core, on which v_max + B̃φ ≤ 0."""
    core = exact.model.network.partition.core
    need(core.any(), "the core is empty: every cell is in I₂")
    drive = exact.core_drive.where(core, 0)
    failure = "it needs I₂ to outweigh the input to every core cell, but it does not for"
    need_none(drive.positive(), failure, drive.near)
    return core


def identical_cells(exact: Quantities) -> None:
    """At least two cells, which share τ, b, f and the input."""
    model, signals = exact.model, exact.model.input
    need(len(model.network) > 1, "synchrony needs at least two cells")
    need_none(_other_tau(exact), "it needs one τ for all cells, but these differ from the first")
    b = model.stated_b
    need_none(b != b[0], "it needs one b for all cells, but these differ from the first")
    for key, value in model.activation.parameters.items():
        failure = f"it needs one {key} for all cells, but these differ from the first"
        need_none(np.ravel(value) != np.ravel(value)[0], failure)
    other = (signals.constants != signals.constants[0]) | (signals.which != signals.which[0])
    need_none(other, "it needs one input for all cells, but these differ from the first")


def _other_tau(exact: Quantities) -> Mask:
    model = exact.model
    # Cells with the same stated number, spelling and dose need only one exact comparison between them.
    dosed = model.network.partition.I if model.dose != 1 else 0
    keys = model.stated_tau + 1j * (model.stated_as_leak + 2 * dosed)
    _, first, group = np.unique(keys, return_index=True, return_inverse=True)
    return (exact.tau[first] - exact.tau[np.array([0])]).nonzero()[group]
