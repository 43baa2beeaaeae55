"""Choosing a solver for an LMI by the size of its cones, and running it within the budget."""

from collections.abc import Iterator, Mapping

import numpy as np

from syncert.errors import Undecided
from syncert.proofs.lmi import Lmi
from syncert.runtime.budget import Budget
from syncert.search.problem import Objective, Problem
from syncert.types import Floats, Json

MEMORY = 4e9
_CLARABEL_FIRST = 64
"""Up to this side of a dense cone Clarabel takes a few seconds, and its answers are the more accurate."""
_SCS_WORK = 3e11


def solvers(side: int, dense_side: int | None = None) -> list[str]:
    """The solvers that fit in memory, best first. A sparse cone costs Clarabel only its dense blocks."""
    clarabel, scs = 15.0 * (dense_side or side) ** 4 + 4e3 * side**2, 25.0 * side**3 + 4e3 * side**2
    if min(clarabel, scs) > MEMORY:
        raise Undecided(
            f"the LMI has a cone of side {side:,}, which needs about {min(clarabel, scs) / 1e9:,.0f} GB, "
            f"and the limit is {MEMORY / 1e9:g} GB; a subset of the cells may fit",
            "memory",
        )
    needs = {"CLARABEL": clarabel, "SCS": scs}
    order = list(needs) if (dense_side or side) <= _CLARABEL_FIRST else list(needs)[::-1]
    return [name for name in order if needs[name] <= MEMORY]


def solutions(
    lmi: Lmi,
    units: Mapping[str, Floats],
    side: int,
    budget: Budget,
    dense_side: int | None = None,
    objective: Objective = "margin",
) -> Iterator[Json]:
    """What each solver in turn proposes. Its status is ignored: only the checker can tell."""
    constants = {name: ball.mid for name, ball in lmi.constants.items()}
    numbers = [*constants.values(), *units.values()]
    if not all(np.isfinite(X).all() for X in numbers):
        raise Undecided("the LMI overflows; scale the weights down", "solver")
    iterations = int(np.clip(_SCS_WORK / side**3, 500, 20_000))
    for solver in solvers(side, dense_side):
        answer = budget.call(
            _solve, Problem(lmi.unknowns, constants, lmi.statement, units, solver, iterations, objective)
        )
        if answer is not None:
            yield answer
            if solver == "CLARABEL":
                return  # SCS is the less accurate, so it would not do better


def factor(Z: Floats) -> Floats:
    """X with XXᵀ near a solver's multiplier Z. A proof holds X, which spares a check that Z ⪰ 0."""
    d = np.sqrt(np.abs(np.diag(Z))) + 1e-150
    values, vectors = np.linalg.eigh((Z + Z.T) / 2 / d[:, None] / d)
    return np.asarray(d[:, None] * vectors * np.sqrt(np.maximum(values, 0)))


def _solve(problem: Problem) -> Json | None:
    try:
        from syncert.search.cones import solve
    except ImportError as error:
        raise Undecided(f"this needs cvxpy, which cannot be imported: {error}", "solver") from None
    return solve(problem)
