"""An LMI in cvxpy. This is the only module that imports it."""

import warnings
from collections.abc import Sequence
from contextlib import suppress
from typing import Any

import cvxpy as cp
import numpy as np
from scipy import sparse

from syncert.proofs.lmi import Condition, Matrix, Unknown
from syncert.search.problem import Problem
from syncert.types import Floats, Json

_SCS_INTERRUPTED = -5


class _Program(cp.Problem):  # type: ignore[misc]
    def unpack_results(self, solution: Any, *rest: Any) -> None:
        """SCS catches Ctrl-C itself, and cvxpy would take that for a failure to solve."""
        if isinstance(solution, dict) and solution.get("info", {}).get("status_val") == _SCS_INTERRUPTED:
            raise KeyboardInterrupt
        super().unpack_results(solution, *rest)


class _Expressions:
    blocks = staticmethod(cp.bmat)

    @staticmethod
    def diagonal_part(X: Matrix) -> Matrix:
        return cp.multiply(np.eye(X.shape[0]), X)


class _Arrays:
    @staticmethod
    def blocks(rows: Sequence[Sequence[Floats]]) -> Floats:
        return np.block([list(row) for row in rows])

    @staticmethod
    def diagonal_part(X: Floats) -> Floats:
        return np.diag(np.diag(X))


def solve(problem: Problem) -> Json | None:
    """The unknowns; and for the greatest margin, that margin and the multiplier of each condition."""
    variables = {name: _variable(unknown) for name, unknown in problem.unknowns.items()}
    unknowns = {name: _in_units(variables[name], problem.units[name]) for name in variables}
    constants = {name: cp.Constant(sparse.csr_array(X)) for name, X in problem.constants.items()}
    conditions = problem.statement(_Expressions, constants | unknowns)
    optimise = _greatest_margin if problem.objective == "margin" else _nearest_identity
    if (found := optimise(problem, conditions, list(variables.values()))) is None:
        return None
    return found | {name: _value(X.value, problem.unknowns[name]) for name, X in unknowns.items()}


def _greatest_margin(problem: Problem, conditions: list[Condition], variables: list[Any]) -> Json | None:
    """The LMI is homogeneous, so without a bound on the unknowns even an infeasible one has the margin 0."""
    margin, scales = cp.Variable(), _condition_scales(problem)
    cones = []
    for condition, d in zip(conditions, scales, strict=True):
        D = sparse.diags_array(d)
        cones.append(D @ condition.matrix @ D - margin * sparse.eye_array(len(d)) >> 0)
    sizes = [cp.trace(X) / X.shape[0] if X.ndim == 2 else cp.sum(X) / X.size for X in variables]
    _run(_Program(cp.Maximize(margin), [*cones, sum(sizes) == len(sizes)]), problem)
    if margin.value is None:
        return None
    duals = [d[:, None] * np.atleast_2d(cone.dual_value) * d for cone, d in zip(cones, scales, strict=True)]
    return {"duals": duals, "margin": float(margin.value)}


def _nearest_identity(problem: Problem, conditions: list[Condition], variables: list[Any]) -> Json | None:
    distance = sum(cp.sum(cp.abs(X - np.eye(X.shape[0]))) for X in variables)
    cones = [c.matrix >= 0 if c.entrywise else c.matrix >> 0 for c in conditions]
    _run(_Program(cp.Minimize(distance), cones), problem)
    return None if variables[0].value is None else {}


def _run(program: Any, problem: Problem) -> None:
    """If the solver fails, the variables are left with no value."""
    settings = {"max_iters": problem.iterations, "eps": 1e-6} if problem.solver == "SCS" else {}
    with suppress(cp.SolverError), warnings.catch_warnings():
        warnings.simplefilter("ignore")
        program.solve(solver=problem.solver, **settings)


def _variable(unknown: Unknown) -> Any:
    if unknown.shape == "symmetric":
        return cp.Variable((unknown.size, unknown.size), symmetric=True)
    return cp.Variable(unknown.size if unknown.shape == "diagonal" else (), nonneg=unknown.non_negative)


def _in_units(X: Any, units: Floats) -> Any:
    if X.ndim == 2:
        return cp.multiply(np.outer(np.sqrt(units), np.sqrt(units)), X)
    return cp.diag(cp.multiply(units, X)) if X.ndim == 1 else X * sparse.diags_array(units)


def _value(X: Any, unknown: Unknown) -> Any:
    X = np.atleast_2d(X.toarray() if sparse.issparse(X) else X)
    if unknown.shape == "symmetric":
        return X / 2 + X.T / 2
    return np.diag(X).copy() if unknown.shape == "diagonal" else float(X[0, 0])


def _condition_scales(problem: Problem) -> list[Floats]:
    """For each condition, 1/√ of the size of its diagonal's terms when the unknowns are their units."""
    zeros = {name: np.zeros((unknown.size, unknown.size)) for name, unknown in problem.unknowns.items()}
    terms = []
    for name, units in problem.units.items():
        conditions = problem.statement(_Arrays, {**problem.constants, **zeros, name: np.diag(units)})
        terms.append([np.abs(np.diag(condition.matrix)) for condition in conditions])
    sizes = [np.sum(parts, axis=0) for parts in zip(*terms, strict=True)]
    return [np.where(size > 0, size, 1.0) ** -0.5 for size in sizes]
