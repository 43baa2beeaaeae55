"""What every task of a sweep needs, in a form that can be sent to another machine."""

from collections.abc import Mapping, Sequence
from dataclasses import dataclass
from typing import Any

from syncert.claims.finding import Status
from syncert.claims.goal import Goal
from syncert.claims.registry import added_claims, claim_named
from syncert.errors import InputError
from syncert.models import Model
from syncert.runtime.budget import Budget
from syncert.search.memo import Memo
from syncert.workflows.claim_result import ClaimResult
from syncert.workflows.decide import decide
from syncert.workflows.result import Result

Values = tuple[float, ...]


@dataclass(frozen=True, eq=False)
class Plan:
    model: Model
    keys: tuple[str, ...]
    goal: Goal
    claims: tuple[str, ...]
    tolerance: float
    seed: int
    fixed: Mapping[str, Any]
    budget: Budget
    group_by: str | None = None
    input_noise: float = 0.0
    cover: bool | None = None

    @property
    def has_phases(self) -> bool:
        return self.model.kind == "rate"

    def runs_unasked(self, claim: str) -> bool:
        """Whether it came after the first release, and the user did not ask for it."""
        return claim in added_claims(self.model.kind) and claim not in self.goal.named

    def model_at(self, values: Values) -> Model:
        changes = dict(zip(self.keys, values, strict=True))
        try:
            return self.model.with_values({**changes, **self.fixed})
        except InputError as error:
            place = ", ".join(f"{key} = {value:g}" for key, value in changes.items())
            raise InputError(f"cannot sweep through {place}: {error}") from None

    def decide(self, values: Values, memo: Memo, claims: Sequence[str] = ()) -> Result:
        model = self.model_at(values)
        chosen = [claim_named(model.kind, name) for name in claims or self.claims]

        def enough(found: tuple[ClaimResult, ...]) -> bool:
            """No other proof could change the verdict, the phase or the count of silent cells."""
            return any(map(silences_all, found)) and Result(model, self.goal, found).certified

        named, budget = self.goal.named, self.budget
        found = decide(model, chosen, named=named, rates=False, enough=enough, budget=budget, memo=memo)
        return Result(model, self.goal, found)


def silences_all(claim: ClaimResult) -> bool:
    shown, network = claim.conclusion, claim.model.network
    if claim.status is not Status.CERTIFIED or shown is None or network is None:
        return False
    return bool(shown.silent(len(network)).all())
