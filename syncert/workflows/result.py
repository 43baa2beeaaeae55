"""The result of verifying one model."""

from __future__ import annotations

import math
import warnings
from collections.abc import Iterator
from dataclasses import dataclass
from typing import TYPE_CHECKING

from syncert import lazy
from syncert.claims.certificate import Certificate, Entry
from syncert.claims.conclusion import Property
from syncert.claims.finding import Finding, Status
from syncert.claims.goal import Goal, Verdict
from syncert.errors import AbsentError
from syncert.models import Model
from syncert.types import Json
from syncert.validation import suggest
from syncert.version import VERSION
from syncert.workflows.claim_result import ClaimResult

if TYPE_CHECKING:
    from syncert.simulation.contract import Evidence
    from syncert.workflows.explanation import Explanation

FORMAT = "syncert-result/1"


@dataclass(frozen=True, eq=False, repr=False)
class Result:
    """Each claim's result, and the verdict on the goal. Index it by a claim's id.

    >>> result = syncert.verify("example:hou-6cell")
    >>> result.certified, result.exit_code, str(result["hou-2"].status)
    (True, 0, 'certified')
    """

    model: Model
    """The model that was decided."""
    goal: Goal
    """What was asked for."""
    claims: tuple[ClaimResult, ...]
    """The result of each claim that was tried, in a fixed order."""
    simulation: Evidence | None = None
    """What the runs showed, under `simulate=True`. It is evidence, and no proof."""
    explanation: Explanation | None = None
    """What stands in the way, or how much room there is, under `explain=True`."""
    method: str = "auto"
    tight: bool = False
    """How it was searched, so that advice can be tried the same way."""

    def __post_init__(self) -> None:
        self.goal.require_consistent(self._findings)

    def __getitem__(self, claim: str) -> ClaimResult:
        known = {result.id: result for result in self.claims}
        if claim not in known:
            raise AbsentError(f"this result has no claim {claim!r}; {suggest(str(claim), known)}")
        return known[claim]

    def __iter__(self) -> Iterator[ClaimResult]:
        return iter(self.claims)

    def __contains__(self, claim: object) -> bool:
        return any(result.id == claim for result in self.claims)

    def __bool__(self) -> bool:
        warnings.warn("a Result is always true, even if nothing is certified; test .certified", stacklevel=2)
        return True

    def __repr__(self) -> str:
        return f"<Result: {self.verdict}; {self.summary}>"

    def _repr_html_(self) -> str:
        return lazy.render.notebook.result_table(self)

    @property
    def _findings(self) -> dict[str, Finding]:
        return {result.id: result.finding for result in self.claims}

    @property
    def verdict(self) -> Verdict:
        """Whether the goal is met, not met, or still open."""
        return self.goal.verdict(self._findings)

    @property
    def refuted(self) -> list[Property]:
        """The properties that are proven false: some admissible run lacks each."""
        return self.goal.refuted(self._findings)

    @property
    def goal_refuted(self) -> bool:
        """Whether the goal is proven false, and not merely unproven."""
        return self.goal.is_refuted(self._findings)

    @property
    def certified(self) -> bool:
        """Whether the goal is met."""
        return self.verdict is Verdict.CERTIFIED

    @property
    def contradicted(self) -> bool:
        """Whether a simulation broke a certified conclusion. If so, rely on none."""
        return self.simulation is not None and self.simulation.outcome == "contradicted"

    @property
    def exit_code(self) -> int:
        """That of the command: 0 if certified, 1 if not, 3 if inconclusive and 4 if contradicted."""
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
                not any(shown.shows(wanted, math.inf) for wanted in self.goal.require),
                shown.trivial,
                order.index(shown.property),
            )
            for result, shown in proven
        }
        return min(ranks, key=ranks.__getitem__, default=None)

    @property
    def summary(self) -> str:
        """What is proven, in words."""
        best = self.headline
        said = lazy.render.conclusions.summary(*((best.finding, best.id) if best else (None, None)))
        return said + lazy.render.conclusions.extent(self.model, proven=best is not None)

    @property
    def certificate(self) -> Certificate:
        """The model, the goal and every proof, to `save` and to `check`."""
        entries = tuple(Entry(result.id, result.status, result.proof) for result in self.claims)
        return Certificate(self.model, self.goal, entries)

    def to_json(self) -> Json:
        """What `verify --json` prints."""
        model = self.model
        about = {"source": model.source, "kind": model.kind, "defaults": list(model.defaults)}
        return {
            "format": FORMAT,
            "syncert": VERSION,
            "verdict": str(self.verdict),
            "summary": self.summary,
            "refuted": [str(false) for false in self.refuted],
            "caveats": [*lazy.render.caveats.of_result(self), *lazy.render.caveats.other_routes(self)],
            "goal": self.goal.to_json(),
            "model": {**about, "notes": list(model.notes), **lazy.render.conclusions.family_json(model)},
            "network": None if model.network is None else model.network.to_json(),
            "claims": [
                result.to_json() | ({"by_solver": result.by_solver} if self.method == "sdp" else {})
                for result in self.claims
            ],
            "explanation": self.explanation and self.explanation.to_json(),
            "simulation": self.simulation and self.simulation.to_json(),
        }
