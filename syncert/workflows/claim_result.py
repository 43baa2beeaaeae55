"""The result for one claim."""

from __future__ import annotations

import math
from dataclasses import dataclass
from functools import cached_property
from typing import TYPE_CHECKING

from syncert import lazy
from syncert.claims.claim import AnyClaim
from syncert.claims.conclusion import Box, Conclusion, Property
from syncert.claims.finding import Finding, Status
from syncert.claims.registry import claim_named
from syncert.claims.storage import plain
from syncert.models import Model
from syncert.proofs.proof import Proof
from syncert.types import Floats, Json, Mask

if TYPE_CHECKING:
    from syncert.workflows.matrices import Matrices


@dataclass(frozen=True, eq=False, repr=False)
class ClaimResult:
    """What the checker found for one claim.

    >>> claim = syncert.verify("example:celegans", "haddad-3")["haddad-3"]
    >>> str(claim.status), round(claim.gain[1], 4), len(claim.silent)
    ('certified', 0.3083, 279)
    """

    id: str
    """The name of the claim, such as "haddad-3"."""
    model: Model
    finding: Finding
    proof: Proof | None
    """The proof object, as a certificate holds it."""

    def __repr__(self) -> str:
        return f"<{self.id}: {self.status}; {self.reason}>"

    @cached_property
    def matrices(self) -> Matrices:
        """The paper's P, Q, R, Lambda and Omega, worked out and checked when first asked for."""
        from syncert.workflows.matrices import Matrices

        return Matrices(self.claim, self.model, self.status, self.proof)

    @property
    def claim(self) -> AnyClaim:
        """The theorem: its hypotheses, condition, conclusion and source."""
        return claim_named(self.model.kind, self.id)

    @property
    def status(self) -> Status:
        """The checker's judgement of this claim."""
        return self.finding.status

    @property
    def reason(self) -> str:
        """Why it has that status, in words."""
        return lazy.render.conclusions.reason(self.finding, self.model)

    @property
    def cause(self) -> str | None:
        """Why it is inconclusive, if it is: such as "boundary", "skipped" or "time-limit"."""
        return self.finding.cause

    @property
    def gain(self) -> tuple[float, float] | None:
        """A proven enclosure of the gain."""
        return self.finding.gain

    @property
    def conclusion(self) -> Conclusion | None:
        """What holds; None unless the claim is certified or conditional."""
        return self.finding.conclusion if self.status in (Status.CERTIFIED, Status.CONDITIONAL) else None

    @property
    def rate(self) -> float | None:
        """A proven rate of exponential convergence, if the claim gives one."""
        return self.conclusion.rate if self.conclusion else None

    @property
    def margin(self) -> float | None:
        """The factor by which all weights may grow, with the property still true and activity bounded."""
        from syncert.claims.rate.row_sums import CommonPath

        shown, margin = self.conclusion, self.finding.weight_margin
        if margin and isinstance(shown, CommonPath):
            margin = min(margin, shown.bounded_up_to)
        return margin if margin and margin > 1 and self.status is Status.CERTIFIED else None

    @property
    def by_solver(self) -> bool:
        """Whether the proof holds an LMI's solution or multipliers: under the method sdp, cvxpy's."""
        return self.proof is not None and not self.proof.keys().isdisjoint(
            ("printed", "reduced", "lmi", "dual")
        )

    @property
    def details(self) -> Json:
        """The claim's own figures, as its JSON has them."""
        finding = self.finding
        finite = None if finding.weight_margin == math.inf else finding.weight_margin
        known = {"weight_margin": finite, "radius": finding.radius and list(finding.radius)}
        figures: Json = plain(finding.figures)
        return {key: value for key, value in known.items() if value is not None} | figures

    @property
    def member(self) -> Model | None:
        """Of a family: the member for which the claim is not met, or else one that it refutes."""
        named = [self.finding.member, *(false.member for false in self.finding.refutations)]
        return next(filter(None, named), None)

    @property
    def direction(self) -> Floats | None:
        """The state that the loop amplifies most, with a number for each cell."""
        return self.finding.direction

    @property
    def culprits(self) -> list[str]:
        """The cells that break a hypothesis or a condition."""
        return self._names(self.finding.culprits)

    @property
    def intervals(self) -> dict[str, tuple[float, float]]:
        """Each cell's proven limiting interval, for a claim that gives them."""
        if not isinstance(self.conclusion, Box) or self.model.network is None:
            return {}
        lo, hi = self.conclusion.interval
        return dict(zip(self.model.network.labels, zip(lo.tolist(), hi.tolist(), strict=True), strict=True))

    @property
    def silent(self) -> list[str]:
        """The cells that this claim proves to fall silent."""
        if self.conclusion is None or self.model.network is None:
            return []
        return self._names(self.conclusion.silent(len(self.model.network)))

    def _names(self, cells: Mask | None) -> list[str]:
        return [] if cells is None or self.model.network is None else self.model.network.names(cells)

    def to_json(self) -> Json:
        """Its entry under "claims" in the JSON."""
        entry: Json = {
            "id": self.id,
            "status": str(self.status),
            "property": str(self.property),
            "gain": self.gain and list(self.gain),
            "rate": self.rate,
            "reason": self.reason,
            "source": self.claim.source,
        }
        if self.cause:
            entry["cause"] = self.cause
        if self.finding.culprits is not None:
            entry["culprits"] = self.culprits
        labels = () if self.model.network is None else self.model.network.labels
        if self.finding.refutations:
            entry["refutations"] = [
                {"property": str(false.property), "gap": false.gap, "reason": false.text}
                | lazy.render.conclusions.member_json(self.model, false.member)
                for false in self.finding.refutations
            ]
        if shown := self.conclusion:
            entry |= {"conclusion": shown.text} | shown.to_json(labels)
        return entry | lazy.render.conclusions.member_json(self.model, self.finding.member) | self.details

    # Last, because from here on the name hides the built-in decorator.
    @property
    def property(self) -> Property:
        """What the claim shows, or would show if it were certified."""
        return (self.finding.conclusion or self.claim).property
