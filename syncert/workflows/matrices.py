"""The paper's matrices for a certified claim, made on demand."""

import os
from collections.abc import Iterator, Mapping
from dataclasses import dataclass
from functools import cached_property
from typing import Any

from syncert import lazy
from syncert.claims.checker import Case
from syncert.claims.claim import AnyClaim
from syncert.claims.finding import Status
from syncert.errors import AbsentError, ProofError, Undecided
from syncert.models import Model
from syncert.models.features import RANGES
from syncert.proofs.proof import Proof
from syncert.search.kinds import searcher


@dataclass(frozen=True, eq=False, repr=False)
class Matrices(Mapping[str, Any]):
    """Arrays, or sparse arrays when large, under the paper's names, such as P, Q, R, Lambda and Omega."""

    claim: AnyClaim
    model: Model
    status: Status
    proof: Proof | None

    @cached_property
    def _found(self) -> tuple[Mapping[str, Any], str | None]:
        if self.status is not Status.CERTIFIED or self.proof is None:
            return {}, f"{self.claim.id} is {self.status}, so it has no matrices"
        if RANGES in self.model.features:
            return {}, "each member of a family has matrices of its own; verify one exact model to see them"
        build = searcher(self.model.kind).matrices
        try:
            case = Case(self.claim, self.model, self.claim.obligation(self.model))
            found = build(case, self.proof) if build else {}
        except (Undecided, ProofError) as why:
            return {}, f"{self.claim.id} is certified, but has no matrices to show: {why}"
        return found, None if found else f"{self.claim.id} is not proven by an LMI, so it has no matrices"

    @property
    def absence(self) -> str | None:
        """Why there are none, if there are none."""
        return self._found[1]

    @property
    def rate(self) -> float | None:
        """The ε at which they satisfy the LMI; None if it has none."""
        in_lmi = self.claim.rated or self.claim.takes_rate
        return float(self.proof["rate"]) if in_lmi and self.proof and "rate" in self.proof else None

    def save(self, path: str | os.PathLike[str]) -> None:
        """Write them, with their rate as epsilon, to a .npz, .mat or .tex file."""
        lazy.render.matrices.save(self, path)

    def __getitem__(self, name: str) -> Any:
        if name not in self._found[0]:
            raise AbsentError(self.absence or f"{self.claim.id} has no {name!r}, only {', '.join(self)}")
        return self._found[0][name]

    def __iter__(self) -> Iterator[str]:
        return iter(self._found[0])

    def __len__(self) -> int:
        return len(self._found[0])

    def __repr__(self) -> str:
        return f"<Matrices: {self.absence or ', '.join(self)}>"
