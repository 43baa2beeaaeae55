"""Identical cells can share a path only if A has equal row sums. Unequal ones force them a little apart."""

from collections.abc import Sequence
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
from syncert.proofs.real import Real, above, below
from syncert.types import Json, Mask

HYPOTHESES = (
    "exponential kernel; no delay or noise; all cells share τ, b, f and the input; "
    "equal row sums, or bounded f for near-sync"
)
HANDLES = features.ANY_SHAPE | features.EXPONENTIAL | features.LIPSCHITZ | {features.VARYING_INPUT}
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


@dataclass(frozen=True, eq=False)
class CommonPath(Agreement):
    """All cells approach one path. Synchrony does not keep that path bounded."""

    growth: float | None = None
    """From large enough starts it grows at this rate at least. At 0 only the input can carry it off."""
    bounded_up_to: float = np.inf
    """It stays bounded with all weights multiplied by any factor up to this."""

    def to_json(self, labels: Sequence[str]) -> Json:
        return super().to_json(labels) | ({} if self.growth is None else {"growth": self.growth})


def runs_away(shown: Conclusion | None) -> bool:
    """Whether it is synchrony on a path that can grow without bound."""
    return isinstance(shown, CommonPath) and shown.growth is not None


def common_path(model: RateModel) -> CommonPath:
    """With the row sum r, cells that start equal stay so, and obey ṡ = −s/τ + b·f(rs + v).

    Both unbounded activations approach x for large x, and neither exceeds max(x, 0). So bτr decides.
    """
    cells, exact = conclusions.everyone(model), Quantities(model)
    sums = model.network.synapses @ Real.of(np.ones(len(cells)))
    loop = sums[_FIRST] * exact.scale * exact.bT[_FIRST]
    if model.activation.bounded or not loop.positive().all():
        return CommonPath(Property.FULL_SYNC, cells)
    excess = loop - 1
    if excess.positive().all() or (not excess.negative().all() and exact.v_max.positive().any()):
        growth = float(np.nan_to_num(below(excess / exact.tau[_FIRST])))
        return CommonPath(Property.FULL_SYNC, cells, max(growth, 0.0), 0.0)
    return CommonPath(Property.FULL_SYNC, cells, bounded_up_to=(1 - 1e-12) / above(loop))


def nearly_common_path(model: RateModel, spread: Real) -> NearAgreement:
    bound = above(spread)
    if not np.isfinite(bound):
        raise Undecided("the bound on the distance between cells overflows")
    return _within(model, bound)


def _within(model: RateModel, spread: float) -> NearAgreement:
    activation = model.activation
    width = Quantities(model).bT[_FIRST] * activation.f_max * (1 if activation.non_negative else 2)
    return NearAgreement(Property.NEAR_SYNC, conclusions.everyone(model), spread, above(width))


def at_best(model: RateModel, forcing: Real | None) -> Conclusion:
    """With unequal row sums, no proof can bound the spread by less than that of the forcing."""
    if forcing is None:
        return common_path(model)
    least = max(0.0, float(forcing.lo.max()) - float(forcing.hi.min()))
    return _within(model, least)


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
