"""What every route starts from: the envelope, the slopes that it leaves, and the equilibrium."""

from collections.abc import Iterator
from contextlib import suppress
from dataclasses import dataclass
from functools import cached_property

import numpy as np

from syncert.claims.rate.sector import SectorCondition
from syncert.claims.rate.sector_lmi import SectorLmi
from syncert.claims.rate.slopes import Radius, Slopes
from syncert.claims.rate.small_gain import Loop
from syncert.errors import ProofError, Undecided
from syncert.proofs.gain import Gain
from syncert.proofs.real import Real
from syncert.search import gain, giant
from syncert.search.attempt import Attempt
from syncert.search.gain import Bounds
from syncert.search.memo import Memo
from syncert.search.perron import Enough
from syncert.search.rate import envelope, rates
from syncert.search.rate.sector.rest import rest_state
from syncert.types import Floats, Json, Mask

_BEST_RATE_CELLS, _BEST_RATE_EDGES = 120, 100_000
_EXPECTED_WIDTH = 1e-5
"""Secants are needed before the enclosure of the equilibrium is known, so they allow for this share of it."""


@dataclass(eq=False)
class Setting:
    obligation: SectorCondition
    attempt: Attempt
    envelope: Json | None
    """Its proof, if the checker needs it."""
    box: Real | None

    @cached_property
    def x(self) -> Real | None:
        """The range of x, wider than the checker's by what a plan in plain floats may be out."""
        if self.box is None:
            return None
        lo, hi = self.box.lo, self.box.hi
        room = 1e-9 * np.maximum(np.abs(lo), np.abs(hi))
        floor = 0.0 if self.obligation.exact.model.activation.non_negative else -np.inf
        return self.obligation.envelope.drive(Real.between(np.maximum(lo - room, floor), hi + room))

    @cached_property
    def radius(self) -> Radius:
        return Radius.of(self.obligation.exact, self.obligation.slopes_over(self.x))

    @cached_property
    def bounds(self) -> Bounds:
        """On the radius, with vectors over the responsive cells."""
        if not self.radius.responsive.any():
            return Bounds(0.0, 0.0, np.zeros(0), np.zeros((0, 1)), np.zeros(0))
        if found := self._among_all_cells():
            return found
        loop = self.radius.loop
        return self._bracket(loop, gain.usual(loop) if self.attempt.rates else gain.settled)

    def _among_all_cells(self) -> Bounds | None:
        """Rows of zeros cost a large network less than cutting out the cells that do not respond."""
        attempt, cells = self.attempt, self.radius.responsive
        K = Gain(self.obligation.exact.model.network.synapses.magnitude, self.radius.factor)
        if cells.all() or not giant.is_likely(K.weights):
            return None
        enough = gain.usual(K) if attempt.rates else gain.settled
        found = giant.perron(
            K.weights, K.factor.near, cells.astype(float), enough, attempt.budget, attempt.memo
        )
        if not enough(found.lo, found.hi):
            return None
        return Bounds(found.lo, found.hi, found.u[cells], found.witness[cells, None], found.tops)

    @cached_property
    def proof(self) -> Json:
        """The part that every proof has."""
        radius = self._spread(self.bounds.upper())
        if self.bounds.lo and not self.bounds.wide_witness:
            v = self._placed(np.abs(self.bounds.V[:, 0]), 0.0)
            lower = self.bounds.lo * self._least_share(v > 0)
            radius |= {"lower": lower, "v": v} if lower > 0 else {}
        return {"radius": radius} | ({} if self.envelope is None else {"envelope": self.envelope})

    def _least_share(self, cells: Mask) -> float:
        """How much smaller than ours the checker's slopes may be on these cells."""
        if self.box is None:
            return 1.0
        least = self.obligation.slopes_over(self.obligation.envelope.drive(self.box))
        shares = Radius.of(self.obligation.exact, least).factor.lo / self.radius.factor.hi
        return float(shares[cells].min(initial=1)) * (1 - 1e-11)

    @property
    def fastest(self) -> float:
        """No rate of ours reaches min 1/τ."""
        return (1 - rates.ACCURACY) / float(self.obligation.exact.tau.near.max())

    def radius_rate(self) -> Json:
        """The rate's part of a proof by the radius, which is empty if there is no rate."""
        exact, cells, hi = self.obligation.exact, self.radius.responsive, self.bounds.hi
        if not self.obligation.has_rate:
            return {}
        if not cells.any():
            return {"rate": self.fastest, "at_rate": self._spread(self.bounds.upper())}
        tau, edges = exact.tau[cells], exact.model.network.edges
        # Where every cell responds, other claims' searches for a rate have left their vectors in the memo.
        cheap = len(tau) <= _BEST_RATE_CELLS or (cells.all() and edges <= _BEST_RATE_EDGES)
        worthwhile = cheap or self.attempt.named or self.attempt.tight
        found = rates.from_gain(hi, float(tau.near.max()))
        if found and found["rate"] < self.fastest and self.attempt.rates and worthwhile and np.ptp(tau.near):
            K = self.radius.loop
            found = rates.best(Loop(K.weights, K.factor / tau, tau), hi, self._bracket)
        if not found:
            return {}
        at_rate = found.get("at_rate") or self.bounds.upper() | {"upper": 1 - rates.ACCURACY / 100 * (1 - hi)}
        return {"rate": min(found["rate"], self.fastest), "at_rate": self._spread(at_rate)}

    @cached_property
    def centre(self) -> Floats | None:
        """Nearly the equilibrium."""
        return (
            rest_state(self.obligation.exact, self.attempt.budget) if self.obligation.constant_input else None
        )

    @cached_property
    def slopes(self) -> tuple[Floats, Floats]:
        """K₁ and K₂ for the LMI: the secants through the equilibrium, if that was found."""
        if self.centre is None:
            found = self.obligation.slopes_over(self.x)
        else:
            found = self._secants(self.centre, _EXPECTED_WIDTH * np.abs(self.centre).max())
        k1, k2 = found.k1.lo, found.k2.hi
        if self.x is None:
            return k1, k2
        # Room for the checker's rounding. A sector that is nearly a line would also make Λ enormous.
        room = 1e-4 * (k2 > k1) * self.obligation.exact.lipschitz.near
        return np.maximum(k1 - room, 0.0), np.minimum(k2 + room, self.obligation.slopes_over(None).k2.hi)

    @cached_property
    def is_sound(self) -> bool:
        """Whether the checker will take the envelope."""
        try:
            self.obligation.limits({} if self.envelope is None else {"envelope": self.envelope})
        except (ProofError, Undecided):
            return False
        return True

    def lmi(self, values: Json, rate: float = 0.0) -> SectorLmi:
        return SectorLmi(self.obligation.exact, self.obligation.stated(values), rate)

    def some_rate(self, values: Json) -> float:
        """A rate at which a solution of the LMI with no rate still holds, or 0."""
        for share in (0.5, 0.1, 1e-2, 1e-3, 1e-4, 1e-6) if len(values["P"]) <= 1000 else (1e-4,):
            with suppress(ProofError):
                self.lmi(values, share * self.fastest).check(values)
                return share * self.fastest
        return 0.0

    def with_lmi(self, values: Json, rate: float) -> Json:
        """The whole proof around a solution of the LMI, with the equilibrium if that can be located."""
        proof = self.proof | {"lmi": values} | ({"rate": rate} if rate else {})
        if self.centre is None or not rate:
            return proof
        P, lmi = values["P"], self.lmi(values, rate)
        floor = P
        if P.ndim == 2:
            root = np.sqrt(P.diagonal())
            balanced = P / root / root[:, None]
            # At a gain within rounding of 1, P may come out indefinite. The checker will say so.
            if not np.isfinite(balanced).all():
                return proof
            floor = P.diagonal() * np.linalg.eigvalsh(balanced)[0]
        width = np.sqrt(2 * lmi.squared_distance(values, Real.of(self.centre)).hi[0] / floor)
        if np.isfinite(width).all() and lmi.slopes.contain(self._secants(self.centre, width)):
            return proof | {"equilibrium": {"centre": self.centre, "width": width}}
        return proof

    def _secants(self, centre: Floats, width: Floats | float) -> Slopes:
        located = self.obligation.envelope.drive(Real.between(centre - width, centre + width))
        return self.obligation.slopes_over(self.x, located)

    def _bracket(self, K: Gain, enough: Enough) -> Bounds:
        # Only the whole matrix is met again, and the memo would keep every part of it alive.
        memo = self.attempt.memo if self.radius.responsive.all() else self._own_memo
        return gain.bracket(K, enough, self.attempt.budget, memo)

    @cached_property
    def _own_memo(self) -> Memo:
        return {}

    def _spread(self, upper: Json) -> Json:
        return {key: x if key == "upper" else self._placed(x, 1.0) for key, x in upper.items()}

    def _placed(self, values: Floats, elsewhere: float) -> Floats:
        whole = np.full(len(self.radius.responsive), elsewhere)
        whole[self.radius.responsive] = values
        return whole


def settings(obligation: SectorCondition, attempt: Attempt) -> Iterator[Setting]:
    """With each proposal for the envelope in turn, and last with none."""
    if obligation.exact.model.activation.monotone:
        with suppress(Undecided):  # bounds may overflow along a steep chain, whose radius is 0
            for proposal in envelope.proposals(obligation.envelope, attempt):
                # An excitatory radius too near 1 to tell neither gives an envelope nor rules one out.
                told = proposal.box is not None or proposal.proof["gain"]["lower"] >= 1
                yield Setting(obligation, attempt, proposal.proof if told else None, proposal.box)
        attempt.budget.check()
    yield Setting(obligation, attempt, None, None)
