"""What is sent to a solver."""

from collections.abc import Mapping
from dataclasses import dataclass
from typing import Literal, TypeAlias

from syncert.proofs.lmi import Statement, Unknown
from syncert.types import Floats

Objective: TypeAlias = Literal["margin", "identity"]
"""The greatest margin; or, for conditions that leave none, the unknowns nearest to I."""


@dataclass(frozen=True, eq=False)
class Problem:
    """An LMI in floating point, ready to be sent to another process."""

    unknowns: Mapping[str, Unknown]
    constants: Mapping[str, Floats]
    statement: Statement
    units: Mapping[str, Floats]
    """The expected diagonal of each unknown. Weights span many decades, and solvers need numbers near 1."""
    solver: str
    iterations: int
    objective: Objective = "margin"
