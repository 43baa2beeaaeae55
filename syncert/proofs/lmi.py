"""Linear matrix inequalities, stated once and read by both the solver and the checker."""

from collections.abc import Callable, Mapping, Sequence
from dataclasses import dataclass
from typing import Any, Literal, NamedTuple, Protocol

import numpy as np

from syncert.errors import ProofError
from syncert.frozen import Frozen
from syncert.proofs.ball import Ball
from syncert.proofs.definite import LARGEST_EXACT, definite
from syncert.proofs.proof import Proof, array, require
from syncert.types import Floats

Matrix = Any
"""A `Ball` for the checker, or a cvxpy expression for the solver. Both have +, −, @ and .T."""


class Algebra(Protocol):
    """What a statement needs beyond the operators."""

    def blocks(self, rows: Sequence[Sequence[Matrix]], /) -> Matrix: ...
    def diagonal_part(self, X: Matrix, /) -> Matrix: ...


class Unknown(NamedTuple):
    size: int
    shape: Literal["symmetric", "diagonal", "scalar"]
    """A proof holds a matrix, its diagonal, or the number that multiplies the identity."""
    non_negative: bool = False
    """For a diagonal that may hold zeros, which no test of definiteness can tell from rounding."""


class Condition(NamedTuple):
    name: str
    matrix: Matrix
    """Symmetric by construction."""
    strict: bool = True
    """Whether the matrix must lie in the open cone (≻ 0), or only in the closed one (⪰ 0)."""
    entrywise: bool = False
    """The cone is that of matrices with no negative entry, symmetric or not."""

    def holds(self) -> bool | None:
        """Proven either way; None if it is too large and too near the boundary to tell."""
        X = self.matrix
        if not self.entrywise:
            return definite(X, strict=self.strict)
        if X.finite and ((X.mid > X.rad).all() or (X.mid < -X.rad).any()):
            return bool((X.mid > X.rad).all())
        return None if len(X) > LARGEST_EXACT else all(x >= 0 for x in X.exact().entries())

    def least(self) -> float:
        """The least eigenvalue, or entry, in floating point. It is for messages only."""
        X = self.matrix.mid
        return float(np.nan_to_num(X.min())) if self.entrywise else least_eigenvalue(X)

    def failure(self, holds: bool | None) -> str:
        outcome = "fails" if holds is False else "is too nearly singular to be shown"
        measure = "entry" if self.entrywise else "eigenvalue"
        return f"{self.name} {outcome}: its least {measure} is about {self.least():.4g}"


Symbols = Mapping[str, Matrix]
Statement = Callable[[Algebra, Symbols], list[Condition]]


@dataclass(frozen=True, eq=False)
class Lmi(Frozen):
    """Conditions on the unknowns, which are linear in them wherever a solver is to read them.

    The checker, cvxpy, a claim's `matrices` and `check_matrices` all read this one statement.
    """

    unknowns: Mapping[str, Unknown]
    constants: Mapping[str, Ball]
    statement: Statement
    """A module-level function, so that it can travel to a solver's process."""

    def conditions(self, proof: Proof) -> list[Condition]:
        values = {name: _value(proof, name, unknown) for name, unknown in self.unknowns.items()}
        return self.statement(Ball, {**self.constants, **values})

    def check(self, proof: Proof) -> None:
        for condition in self.conditions(proof):
            if not (holds := condition.holds()):
                raise ProofError(condition.failure(holds))


def least_eigenvalue(X: Floats) -> float:
    """In floating point, for messages only."""
    return float(np.linalg.eigvalsh(X / 2 + X.T / 2)[0]) if np.isfinite(X).all() else -np.finfo(float).max


def _value(proof: Proof, name: str, unknown: Unknown) -> Ball:
    n = unknown.size
    if unknown.shape == "symmetric":
        X = array(proof, name, n, n)
        require(np.array_equal(X, X.T), f"{name} is not symmetric")
        return Ball.of(X)
    x = array(proof, name, n) if unknown.shape == "diagonal" else np.full(n, array(proof, name))
    require(not unknown.non_negative or x.min() >= 0, f"{name} has a negative entry")
    return Ball.diagonal(x)
