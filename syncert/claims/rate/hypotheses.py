"""The hypotheses of the claims. Each returns quietly or raises `NotApplicable`, naming the cells at fault."""

from fractions import Fraction

import numpy as np

from syncert.claims.claim import NotApplicable
from syncert.claims.rate.quantities import Quantities
from syncert.models.rate import RateModel
from syncert.models.rate.forms import Range
from syncert.types import Floats, Mask
from syncert.validation import listing


def need(condition: object, failure: str) -> None:
    if not condition:
        raise NotApplicable(failure)


def need_none(model: RateModel, culprits: Mask, failure: str, excess: Floats | None = None) -> None:
    if np.count_nonzero(culprits):
        raise NotApplicable(f"{failure}: {listing(model.network.names(culprits), most=4)}", culprits, excess)


def plain(model: RateModel, kernel: str = "exponential") -> None:
    """The stated kernel, with no delay and no noise."""
    has_kernel(model, kernel)
    need(model.delays is None, "it needs a model with no delays")
    noiseless(model)


def has_kernel(model: RateModel, kernel: str) -> None:
    need(model.kernel == kernel, f"it needs the {kernel} kernel")


def noiseless(model: RateModel) -> None:
    need(model.noise is None, "it needs a model with no noise")


def forgets_the_past(model: RateModel) -> None:
    failure = "it needs t − δ(t) → ∞, so bounded delays or ones that grow at a slope below 1"
    need(model.delays is None or model.delays.forget, failure)


def rectified(model: RateModel) -> None:
    need(model.activation.rectified, "it needs the activation relu or saturating")


def sector(model: RateModel) -> Fraction:
    """k with abs(f(x)) ≤ k·abs(x)."""
    k = model.activation.sector
    if k is None:
        raise NotApplicable("it needs f(0) = 0, which the sigmoid breaks")
    return k


def no_input(exact: Quantities) -> None:
    driven = exact.v_max.positive() | exact.v_min.negative()
    size = np.maximum(exact.v_max.near, -exact.v_min.near)
    need_none(exact.model, driven, "it needs zero input, but these cells have some", size)


def no_positive_input(exact: Quantities) -> None:
    failure = "it needs no positive input, but these cells have some"
    need_none(exact.model, exact.v_max.positive(), failure, exact.v_max.near)


def inhibited_core(exact: Quantities) -> Mask:
    """The core, on which v_max + B̃φ ≤ 0."""
    core = exact.model.network.partition.core
    need(core.any(), "the core is empty: every cell is in I₂")
    drive = exact.core_drive.where(core, 0)
    failure = "it needs I₂ to outweigh the input to every core cell, but it does not for"
    need_none(exact.model, drive.positive(), failure, drive.near)
    return core


def identical_cells(exact: Quantities) -> None:
    """At least two cells, which share τ, b and the input."""
    model, signals = exact.model, exact.model.input
    need(len(model.network) > 1, "synchrony needs at least two cells")
    need_none(model, _other_tau(exact), "it needs one τ for all cells, but these differ from the first")
    need_none(model, model.b != model.b[0], "it needs one b for all cells, but these differ from the first")
    other = (signals.constants != signals.constants[0]) | (signals.which != signals.which[0])
    need_none(model, other, "it needs one input for all cells, but these differ from the first")
    ranged = any(isinstance(form, Range) for form in signals.forms)
    need(not ranged, "it needs one common input, and inputs in a common range may still differ")


def _other_tau(exact: Quantities) -> Mask:
    model = exact.model
    # Cells with the same stated number, spelling and dose need only one exact comparison between them.
    dosed = model.network.partition.I if model.dose != 1 else 0
    _, first, group = np.unique(
        model.stated_tau + 1j * (model.stated_as_leak + 2 * dosed), return_index=True, return_inverse=True
    )
    return (exact.tau[first] - exact.tau[np.array([0])]).nonzero()[group]
