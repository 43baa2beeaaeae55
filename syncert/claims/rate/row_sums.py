"""Identical cells can share a path only if A has equal row sums. Unequal ones force them a little apart."""

from dataclasses import dataclass

import numpy as np

from syncert.claims.conclusion import Agreement, Conclusion, NearAgreement, Property
from syncert.claims.rate import conclusions, hypotheses
from syncert.claims.rate.quantities import Quantities
from syncert.errors import Undecided
from syncert.frozen import Frozen, freeze
from syncert.models import features
from syncert.models.rate import RateModel
from syncert.network.decimals import as_integers
from syncert.proofs.real import Real, above
from syncert.types import Mask

HYPOTHESES = (
    "exponential kernel; no delay or noise; all cells share τ, b and the input; "
    "equal row sums, or bounded f for near-sync"
)
HANDLES = features.EXPONENTIAL | features.LIPSCHITZ | {features.VARYING_INPUT}
"""Not a range of inputs: inputs in one range may still differ."""
_FIRST = freeze(np.array([0]))


@dataclass(frozen=True, eq=False)
class Identical(Frozen):
    """Cells that share their parameters, as scalars."""

    tau: Real
    drive: Real
    """ℓ·b·scale."""
    forcing: Real | None
    """ℓ(bτ)²·f_max·Ae, whose differences bound how far the row sums push cells apart; None if equal."""

    @classmethod
    def of(cls, model: RateModel) -> "Identical":
        exact = Quantities(model)
        hypotheses.identical_cells(exact)
        tau, bT = exact.tau[_FIRST], exact.bT[_FIRST]
        drive = exact.b[_FIRST] * exact.scale * model.activation.lipschitz
        sums = model.network.synapses @ Real.of(np.ones(len(model.network)))
        unequal = _unequal(model, sums)
        if not unequal.any():
            return cls(tau, drive, None)
        if not model.activation.bounded:
            failure = "it needs equal row sums or a bounded activation, but these rows differ from the first"
            hypotheses.need_none(unequal, failure, np.abs(sums.near - sums.near[0]) * model.network.scale)
        return cls(tau, drive, sums * (drive * tau * bT * model.activation.f_max))


def common_path(model: RateModel) -> Agreement:
    return Agreement(Property.FULL_SYNC, conclusions.everyone(model))


def nearly_common_path(model: RateModel, spread: Real) -> NearAgreement:
    bound = above(spread)
    if not np.isfinite(bound):
        raise Undecided("the bound on the distance between cells overflows")
    return NearAgreement(Property.NEAR_SYNC, conclusions.everyone(model), bound)


def at_best(model: RateModel, forcing: Real | None) -> Conclusion:
    """With unequal row sums, no proof can bound the spread by less than that of the forcing."""
    if forcing is None:
        return common_path(model)
    least = max(0.0, float(forcing.lo.max()) - float(forcing.hi.min()))
    return NearAgreement(Property.NEAR_SYNC, conclusions.everyone(model), least)


def _unequal(model: RateModel, sums: Real) -> Mask:
    """Rows whose sum is not the first row's: at least one, if there is any."""
    apart: Mask = (sums.lo > sums.hi[0]) | (sums.hi < sums.lo[0])
    if apart.any():
        return apart
    synapses = model.network.synapses
    if scaled := as_integers(synapses.csr.data):
        whole = np.bincount(synapses.rows(), scaled[0], len(sums))
        return np.asarray(whole != whole[0])
    first = sums.exact(0)
    other = next((i for i in range(len(sums)) if sums.exact(i) != first), -1)
    return np.asarray(np.arange(len(sums)) == other)
