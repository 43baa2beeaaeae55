"""What every route starts from: the envelope, the slopes that it leaves, and the equilibrium."""

from collections.abc import Iterator
from contextlib import suppress
from dataclasses import dataclass
from functools import cached_property

import numpy as np

from syncert.claims.rate.sector import SectorCondition
from syncert.claims.rate.sector_lmi import SectorLmi
from syncert.claims.rate.slopes import Radius, Slopes
from syncert.errors import ProofError, Undecided
from syncert.proofs.real import Real
from syncert.search.attempt import Attempt
from syncert.search.gain import Bounds
from syncert.search.rate import envelope
from syncert.search.rate.sector.radius import RadiusSearch, roomy
from syncert.search.rate.sector.rest import rest_state
from syncert.types import Floats, Json

_EXPECTED_WIDTH = 1e-5
"""Secants are needed before the enclosure of the equilibrium is known, so they allow for this share of it."""


@dataclass(eq=False)
class Setting:
    obligation: SectorCondition
    attempt: Attempt
    envelope: Json | None
    """Its proof, if the checker needs it."""
    box: Real | None
    locates: bool = True
    """Whether to use the equilibrium. The members of a family do not share one."""

    @cached_property
    def x(self) -> Real | None:
        """The range of x, wider than the checker's by what a plan in plain floats may be out."""
        obligation = self.obligation
        return None if self.box is None else obligation.envelope.drive(roomy(self.box, obligation.exact))

    @cached_property
    def _over_x(self) -> Slopes:
        return self.obligation.slopes_over(self.x)

    @cached_property
    def radius(self) -> Radius:
        return Radius.of(self.obligation.exact, self._over_x)

    @cached_property
    def by_radius(self) -> RadiusSearch:
        return RadiusSearch(self.radius, self.obligation.exact.tau, self.attempt)

    @property
    def bounds(self) -> Bounds:
        return self.by_radius.bounds

    @cached_property
    def proof(self) -> Json:
        """The part that every proof has."""
        obligation, least = self.obligation, self.radius
        # Where each cell has one slope over all of x, the checker's narrower range gives the same.
        if self.box is not None and self.bounds.lo and (self._over_x.k1.hi < self._over_x.k2.lo).any():
            least = Radius.of(obligation.exact, obligation.slopes_over(obligation.envelope.drive(self.box)))
        return {"radius": self.by_radius.enclosure(least)} | (
            {} if self.envelope is None else {"envelope": self.envelope}
        )

    @property
    def fastest(self) -> float:
        return self.by_radius.fastest

    def radius_rate(self) -> Json:
        return self.by_radius.rate() if self.obligation.has_rate else {}

    @cached_property
    def centre(self) -> Floats | None:
        """Nearly the equilibrium."""
        at_rest = self.locates and self.obligation.constant_input
        return rest_state(self.obligation.exact, self.attempt.budget) if at_rest else None

    @cached_property
    def slopes(self) -> tuple[Floats, Floats]:
        """K₁ and K₂ for the LMI: the secants through the equilibrium, if that was found."""
        if self.centre is None:
            found = self._over_x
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
