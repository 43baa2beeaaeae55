"""The contract that every theorem obeys."""

from abc import ABC, abstractmethod
from collections.abc import Iterator, Set
from dataclasses import dataclass, field
from typing import TYPE_CHECKING, Any, Generic, TypeVar

from syncert.claims.conclusion import Conclusion, Property
from syncert.claims.finding import Finding, Remedy, Status
from syncert.errors import SyncertError
from syncert.frozen import Frozen
from syncert.models import Model
from syncert.models.features import FIRST_RELEASE, Feature
from syncert.proofs.proof import Proof
from syncert.types import Floats, Json, Mask

if TYPE_CHECKING:
    from syncert.proofs.lmi import Lmi

M = TypeVar("M", bound=Model)
O = TypeVar("O")


class NotApplicable(SyncertError):
    """A hypothesis fails."""

    def __init__(
        self, reason: str, culprits: Mask | None = None, excess: Floats | None = None, *remedies: Remedy
    ) -> None:
        super().__init__(reason)
        self.finding = Finding(
            Status.NOT_APPLICABLE, reason, culprits=culprits, excess=excess, remedies=remedies
        )


@dataclass(frozen=True, kw_only=True)
class Claim(Frozen, ABC, Generic[M, O]):
    """A theorem about models of type M, which reduces to an obligation of type O."""

    id: str
    property: Property
    source: str
    """The paper and theorem, or "syncert" for a claim beyond the papers."""
    hypotheses: str
    condition: str
    conclusion: str
    handles: Set[Feature] = FIRST_RELEASE
    """The features of a model that the theorem allows for. Any other makes it not-applicable."""
    proof_schema: Json = field(default_factory=dict, compare=False)
    may_show: tuple[Property, ...] = ()
    """Other properties that it can conclude, in place of `property`."""
    rated: bool = False
    """Whether its condition holds a rate ε > 0. It then holds only where the same claim without one does."""
    takes_rate: bool = False
    """Whether its LMI may hold a rate, though its condition needs none."""

    @abstractmethod
    def obligation(self, model: M) -> O:
        """What is left to prove, as immutable data. Raises `NotApplicable` if a hypothesis fails."""

    @abstractmethod
    def judge(self, model: M, obligation: O, proof: Proof) -> Finding:
        """What `proof` establishes. Raises `ProofError` if any part of it is wrong."""

    def strongest_conclusion(self, model: M, obligation: O) -> Conclusion:
        """The most that a proof could show, which tells whether an undecided claim could meet a goal."""
        return Conclusion(self.property)

    def lmis(self, model: M, rate: float) -> Iterator["Lmi"] | None:
        """Each form of the LMI that a user's own matrices may solve; None if the claim has no LMI."""
        return None

    def to_json(self) -> Json:
        fields = ("id", "property", "source", "hypotheses", "condition", "conclusion")
        return {name: str(getattr(self, name)) for name in fields}


AnyClaim = Claim[Any, Any]
