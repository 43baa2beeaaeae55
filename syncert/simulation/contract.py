"""What every kind of simulation takes and gives. `kinds` lists the functions that each offers."""

import os
from abc import ABC, abstractmethod
from collections.abc import Callable, Mapping
from dataclasses import dataclass, field
from enum import StrEnum
from typing import TYPE_CHECKING, Any, Literal

from syncert import lazy
from syncert.claims.conclusion import Conclusion, Silence
from syncert.models import Model
from syncert.types import Floats, Json, Mask, Sparse

if TYPE_CHECKING:
    from syncert.analysis.rhythm.measures import Measures


class Outcome(StrEnum):
    """What a simulation saw. It is evidence, and never changes a claim's status.

    >>> syncert.verify("example:hou-6cell", simulate=True).simulation.outcome is syncert.Outcome.CONFIRMED
    True
    """

    # Of what was certified.
    CONFIRMED = "confirmed"
    CONTRADICTED = "contradicted"
    UNDECIDED = "undecided"
    # Where nothing was.
    CONVERGED = "converged"
    NOT_CONVERGED = "not-converged"


@dataclass(frozen=True)
class Options:
    """None leaves the choice to the simulation."""

    seed: int = 0
    duration: float | None = None
    step: float | None = None
    starts: int | None = None
    samples: int | None = None
    """How many times are recorded."""
    record: tuple[str, ...] | None = None
    """The labels to record; None for all."""
    directions: tuple[Floats, ...] = ()
    """States that search found to be the most dangerous, such as Perron vectors and witnesses."""
    failing: tuple[tuple[str, Model], ...] = ()
    """Of a family: each claim that is not met, with the member that fails it."""
    progress: Callable[[float], None] | None = None
    """Called now and then with the share that is done. It may raise `Undecided` to stop the run."""
    promises: tuple["Promise", ...] = ()
    """What is certified of the `PLOTTED` claims, for `simulate`."""
    group_by: str | None = None
    """The column of the cell table by whose values the measures are also taken."""
    input_noise: float = 0.0
    """The intensity of white noise on each input of the run that is measured. No promise is tried with it."""
    measure: bool = True
    """Whether `confirm` also measures how a run ends."""

    def report(self, share: float) -> None:
        if self.progress:
            self.progress(share)

    def reporter(self, index: int, count: int) -> Callable[[float], None]:
        """Takes the share that is done of run number `index` out of `count`."""
        return lambda share: self.report((index + share) / count)


@dataclass(frozen=True, eq=False)
class Decay:
    """‖y(t)‖_P ≤ exp(−rate·t)·‖y(0)‖_P along the whole path."""

    rate: float
    P: Sparse | Floats
    of: Literal["cells", "differences", "deviations"]
    """y is S on the conclusion's cells, S_i − S_(i+1), or S less its mean."""


@dataclass(frozen=True, eq=False)
class Promise:
    """A certified conclusion, for a simulation to try to break."""

    claim: str
    conclusion: Conclusion
    decay: Decay | None = None
    direction: Floats | None = None
    """The state that the claim's loop amplifies most."""
    weight_margin: float | None = None
    """How far the weights may grow, which says roughly how fast runs should arrive."""

    @property
    def cells(self) -> Mask | None:
        """The cells whose norm `decay` bounds; None for all."""
        return self.conclusion.cells if isinstance(self.conclusion, Silence) else None


class Trajectory(ABC):
    """A labelled run of a model.

    >>> run = syncert.simulate("example:hou-6cell", duration=1)
    >>> "summary" in run.to_json()
    True
    """

    model: Model
    measures: "Measures | None"
    """How the first run ends, and its rhythm. None if it was cut short, or if the kind has no measures."""
    evidence: "Evidence | None" = None
    """Of a family: what further runs of its members say of the conclusions that are certified."""

    def __repr__(self) -> str:
        return f"<{type(self).__name__}: {self.to_json()['summary']}>"

    @abstractmethod
    def save(self, path: str | os.PathLike[str]) -> None:
        """Write it as .csv or .npz, by the suffix."""

    @abstractmethod
    def to_json(self) -> Json:
        """A summary with no long arrays. Its "summary" says in words what the run did."""

    def plot(self, path: str | os.PathLike[str] | None = None) -> Any:
        """A matplotlib figure, also saved if a path is given."""
        return lazy.render.plots.plot_trajectory(self, path)


@dataclass(frozen=True, eq=False)
class Evidence:
    """The result of trying to break what was certified.

    >>> str(syncert.verify("example:hou-6cell", simulate=True).simulation.outcome)
    'confirmed'
    """

    outcome: Outcome
    summary: str
    """What was run and what happened, in a sentence or two."""
    details: Mapping[str, Any] = field(default_factory=dict)
    """JSON values, with no NaN or infinity."""
    trajectory: Trajectory | None = None
    """The run to show."""
    measures: "Measures | None" = None
    """How one of the runs ends, and its rhythm."""

    def to_json(self) -> Json:
        measures = self.measures and self.measures.to_json()
        return {"outcome": str(self.outcome), "summary": self.summary, **self.details, "measures": measures}


def outcome_of(*, confirmed: bool = True, contradicted: bool = False) -> Outcome:
    return Outcome.CONTRADICTED if contradicted else Outcome.CONFIRMED if confirmed else Outcome.UNDECIDED


def overall(outcomes: Mapping[str, Outcome], *, converged: bool | None) -> tuple[Outcome, list[str]]:
    """The worst outcome and the claims that have it. With no claim: whether the runs converged."""
    for worst in (Outcome.CONTRADICTED, Outcome.UNDECIDED, Outcome.CONFIRMED):
        if claims := [claim for claim, outcome in outcomes.items() if outcome is worst]:
            return worst, claims
    return Outcome.CONVERGED if converged else Outcome.NOT_CONVERGED, []
