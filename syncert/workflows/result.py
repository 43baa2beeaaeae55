"""The result of verifying one model."""

from __future__ import annotations

from collections.abc import Iterator, Mapping
from dataclasses import dataclass
from functools import cached_property
from typing import TYPE_CHECKING, Any

from syncert import lazy
from syncert.claims.certificate import Certificate, Entry
from syncert.claims.claim import AnyClaim, claim_named
from syncert.claims.finding import Conclusion, Finding, Property, Status
from syncert.claims.goal import Goal, Verdict
from syncert.errors import AbsentError
from syncert.models import Model
from syncert.proofs.proof import Proof
from syncert.simulation.contract import Evidence, Outcome
from syncert.types import Floats, Json, Mask
from syncert.validation import suggest
from syncert.version import VERSION
from syncert.workflows.matrices import Matrices

if TYPE_CHECKING:
    from syncert.workflows.explain import Explanation

FORMAT = "syncert-result/1"


@dataclass(frozen=True, eq=False, repr=False)
class ClaimResult:
    id: str
    model: Model
    finding: Finding
    proof: Proof | None

    def __repr__(self) -> str:
        return f"<{self.id}: {self.status}; {self.reason}>"

    @cached_property
    def matrices(self) -> Matrices:
        """The paper's P, Q, R, Lambda and Omega, worked out and checked when first asked for."""
        return Matrices(self.claim, self.model, self.status, self.proof)

    @property
    def claim(self) -> AnyClaim:
        return claim_named(self.model.kind, self.id)

    @property
    def status(self) -> Status:
        return self.finding.status

    @property
    def reason(self) -> str:
        return self.finding.reason

    @property
    def cause(self) -> str | None:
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
        return self.conclusion.rate if self.conclusion else None

    @property
    def details(self) -> Mapping[str, Any]:
        return self.finding.details

    @property
    def direction(self) -> Floats | None:
        return self.finding.direction

    @property
    def culprits(self) -> list[str]:
        """The cells that break a hypothesis or a condition."""
        return self._names(self.finding.culprits)

    @property
    def intervals(self) -> dict[str, tuple[float, float]]:
        """Each cell's proven limiting interval, for a claim that gives them."""
        if self.conclusion is None or self.conclusion.interval is None or self.model.network is None:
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
        if shown := self.conclusion:
            entry |= {"conclusion": shown.text, "limit": shown.limit and str(shown.limit)}
            if shown.rate is not None:
                entry["rate_holds"] = str(shown.scope)
            if shown.spread is not None:
                entry["spread"] = shown.spread
            if self.intervals:
                entry["silent"] = self.silent
                entry["intervals"] = {label: list(ends) for label, ends in self.intervals.items()}
        return entry | dict(self.details)

    # Last, because from here on the name hides the built-in decorator.
    @property
    def property(self) -> Property:
        return (self.finding.conclusion or self.claim).property


@dataclass(frozen=True, eq=False, repr=False)
class Result:
    model: Model
    goal: Goal
    claims: tuple[ClaimResult, ...]
    simulation: Evidence | None = None
    explanation: Explanation | None = None

    def __getitem__(self, claim: str) -> ClaimResult:
        known = {result.id: result for result in self.claims}
        if claim not in known:
            raise AbsentError(f"this result has no claim {claim!r}; {suggest(str(claim), known)}")
        return known[claim]

    def __iter__(self) -> Iterator[ClaimResult]:
        return iter(self.claims)

    def __contains__(self, claim: object) -> bool:
        return any(result.id == claim for result in self.claims)

    def __repr__(self) -> str:
        return f"<Result: {self.verdict}; {self.summary}>"

    def _repr_html_(self) -> str:
        return lazy.render.result_table(self)

    @property
    def verdict(self) -> Verdict:
        return self.goal.verdict({result.id: result.finding for result in self.claims})

    @property
    def certified(self) -> bool:
        return self.verdict is Verdict.CERTIFIED

    @property
    def contradicted(self) -> bool:
        return self.simulation is not None and self.simulation.outcome is Outcome.CONTRADICTED

    @property
    def exit_code(self) -> int:
        return 4 if self.contradicted else self.verdict.exit_code

    @property
    def headline(self) -> ClaimResult | None:
        """The certified claim that says most towards the goal."""
        order = list(Property)
        proven = [(result, result.conclusion) for result in self.claims if result.conclusion]
        ranks = {
            result: (
                result.status is not Status.CERTIFIED,
                not self.goal.serves(shown),
                order.index(shown.property),
            )
            for result, shown in proven
        }
        return min(ranks, key=ranks.__getitem__, default=None)

    @property
    def summary(self) -> str:
        """What is proven, in words."""
        best = self.headline
        if best is None or best.conclusion is None:
            return "No conclusion is proven."
        condition = "" if best.status is Status.CERTIFIED else ", on an unproven assumption"
        return f"{best.conclusion.text} (by {best.id}{condition})."

    @property
    def certificate(self) -> Certificate:
        entries = tuple(Entry(result.id, result.status, result.proof) for result in self.claims)
        return Certificate(self.model, self.goal, entries)

    def to_json(self) -> Json:
        model = self.model
        return {
            "format": FORMAT,
            "syncert": VERSION,
            "verdict": str(self.verdict),
            "summary": self.summary,
            "goal": self.goal.to_json(),
            "model": {
                "source": model.source,
                "kind": model.kind,
                "defaults": list(model.defaults),
                "notes": list(model.notes),
            },
            "network": None if model.network is None else model.network.to_json(),
            "claims": [result.to_json() for result in self.claims],
            "explanation": self.explanation and self.explanation.to_json(),
            "simulation": self.simulation and self.simulation.to_json(),
        }
