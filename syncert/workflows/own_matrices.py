"""Check a user's own P, Q, R and Λ, from a paper or from YALMIP, against a claim's printed LMI."""

import os
import re
from collections.abc import Iterable, Mapping
from contextlib import suppress
from dataclasses import dataclass
from pathlib import Path
from typing import Any, Protocol, runtime_checkable

import numpy as np
from scipy import sparse

from syncert import lazy, readers
from syncert.claims.checker import Case, open_case
from syncert.claims.claim import AnyClaim, NotApplicable
from syncert.claims.finding import Status
from syncert.claims.goal import SYNC_TOLERANCE, Goal, Verdict
from syncert.claims.registry import claim_named
from syncert.errors import InputError, ProofError, Undecided
from syncert.frozen import freeze
from syncert.models import Model
from syncert.network.assembly import real_numbers
from syncert.proofs.definite import definite
from syncert.proofs.lmi import Lmi, Unknown, least_eigenvalue
from syncert.search.kinds import searcher
from syncert.types import Floats, Json
from syncert.validation import listing, positive
from syncert.workflows.claim_result import ClaimResult
from syncert.workflows.inputs import as_model
from syncert.workflows.result import Result

_ALIASES = {"Λ": "Lambda", "lambda": "Lambda", "Lam": "Lambda", "epsilon": "rate", "eps": "rate"}
_ALIASES |= {"Θ": "Theta", "theta": "Theta"}


@runtime_checkable
class _ShapedByMatrices(Protocol):
    """A claim whose LMI depends on which diagonals come with P and Λ, such as the slopes that they assume."""

    diagonals: tuple[str, ...]

    def lmi_of(self, model: Any, values: Json) -> Lmi | None: ...


@dataclass(frozen=True)
class ConditionReport:
    name: str
    holds: bool | None
    """Proven either way, or None if the matrix is too nearly singular to tell."""
    least_eigenvalue: float
    """In floating point. A negative one says by how much the condition fails."""


@dataclass(frozen=True, eq=False)
class MatricesReport:
    """Falsy unless the matrices certify the claim. That they do not says nothing about other matrices."""

    claim: str
    conditions: tuple[ConditionReport, ...]
    problems: tuple[str, ...]
    result: Result | None
    """With a certificate that holds the user's matrices; None unless they certify the claim."""

    @property
    def valid(self) -> bool:
        return self.result is not None

    @property
    def verdict(self) -> Verdict:
        return Verdict.NOT_CERTIFIED if self.result is None else self.result.verdict

    def __bool__(self) -> bool:
        return self.valid

    def to_json(self) -> Json:
        return {
            "format": "syncert-matrices/1",
            "claim": self.claim,
            "valid": self.valid,
            "verdict": str(self.verdict),
            "conditions": [vars(condition) for condition in self.conditions],
            "problems": list(self.problems),
        }


def check_matrices(
    model: Model | str | os.PathLike[str],
    claim: str,
    matrices: Mapping[str, Any] | str | os.PathLike[str],
    *,
    rate: float | None = None,
    require: str | Iterable[str] | None = None,
    sync_tolerance: float = SYNC_TOLERANCE,
) -> MatricesReport:
    """Say which conditions of `claim` the matrices meet. They may be in a .npz or .mat file.

    >>> pair = syncert.RateModel(syncert.Network.from_matrix([[0, 0.5], [0.5, 0]]))
    >>> syncert.check_matrices(pair, "haddad-3", {"P": [1, 1], "Q": [1.1, 1.1], "R": [1, 1]}).valid
    True
    """
    model = as_model(model)
    named = claim_named(model.kind, claim)
    goal = Goal.of(model.kind, claim, require, sync_tolerance=sync_tolerance)
    stored = matrices if isinstance(matrices, Mapping) else readers.read_arrays(Path(matrices))
    given = {_ALIASES.get(name, re.sub(r"_(?=\d)", "", name)): X for name, X in stored.items()}
    rate = _rate(named, given, rate)
    case = open_case(named, model)
    problems = (
        []
        if isinstance(case, Case)
        else [f"{claim} does not apply: {lazy.render.conclusions.reason(case, model)}"]
    )
    try:
        if isinstance(named, _ShapedByMatrices):
            values = _with_diagonals(named, len(model.network or ()), given)
            lmi = named.lmi_of(model, values)
        else:
            lmi = _lmi(named, model, given, rate)
            values = _values(lmi, given) if lmi else {}
        conditions = tuple(
            ConditionReport(c.name, definite(c.matrix, strict=c.strict), least_eigenvalue(c.matrix.mid))
            for c in (lmi.conditions(values) if lmi else ())
        )
        problems += [_failure(condition) for condition in conditions if not condition.holds]
        result = _certified(case, goal, values, rate) if isinstance(case, Case) and not problems else None
    except (ProofError, Undecided) as error:
        return MatricesReport(claim, (), (*problems, str(error)), None)
    return MatricesReport(claim, conditions, tuple(problems), result)


def _failure(condition: ConditionReport) -> str:
    outcome = "fails" if condition.holds is False else "is too nearly singular to be shown"
    return f"{condition.name} {outcome}: its least eigenvalue is {condition.least_eigenvalue:.4g}"


def _rate(claim: AnyClaim, given: Json, rate: float | None) -> float:
    if rate is None and "rate" in given:
        rate = float(_array(given["rate"], "epsilon").ravel()[0])
    if not claim.rated:
        if rate:
            raise InputError(f"the LMI of {claim.id} has no rate; leave it out")
        return 0.0
    if rate is None:
        raise InputError(f"{claim.id} needs the rate ε of the matrices; pass --rate, or store it as epsilon")
    return positive(rate, "the rate")


def _lmi(claim: AnyClaim, model: Model, given: Json, rate: float) -> Lmi | None:
    """The form that the size of P fits, or else the first. It is checked even if a hypothesis fails."""
    forms, first = claim.lmis(model, rate), None
    if forms is None:
        raise InputError(f"{claim.id} has no LMI, so there are no matrices to check")
    with suppress(NotApplicable):
        for lmi in forms:
            if max(np.shape(given.get("P", ())), default=1) == lmi.unknowns["P"].size:
                return lmi
            first = first or lmi
    return first


def _values(lmi: Lmi, given: Json) -> Json:
    given = dict(given)
    if "Q1" in lmi.unknowns and "Q1" not in given and np.ndim(given.get("Q", ())) == 3:
        stack, n = _array(given["Q"], "Q"), lmi.unknowns["P"].size
        # MATLAB stacks along the last axis, and numpy along the first.
        stack = stack if stack.shape[1:] == (n, n) else np.moveaxis(stack, 2, 0)
        given |= {f"Q{m}": Q for m, Q in enumerate(stack, 1)}
    _refuse_missing([name for name in lmi.unknowns if name != "k1"], given)
    values = {name: _shaped(given[name], name, u) for name, u in lmi.unknowns.items() if name in given}
    if "k1" in lmi.unknowns and "k1" not in values:
        values["k1"] = float(np.linalg.eigvalsh(values["P"])[-1]) * (1 + 1e-9)
    return values


def _with_diagonals(claim: _ShapedByMatrices, n: int, given: Json) -> Json:
    """A diagonal P is kept as a vector, for which there may be a leaner check. A Θ of 0 is no Θ."""
    _refuse_missing(["P", "Lambda"], given)
    given = {name: X.diagonal() if _is_diagonal(X, n) else X for name, X in given.items()}
    full = np.shape(given["P"]) == (n, n) and n > 1
    values: Json = {"P": _shaped(given["P"], "P", Unknown(n, "symmetric" if full else "diagonal"))}
    values |= {
        name: _shaped(given[name], name, Unknown(n, "diagonal")) for name in claim.diagonals if name in given
    }
    return {name: X for name, X in values.items() if name != "Theta" or X.any()}


def _is_diagonal(X: Any, n: int) -> bool:
    if not (sparse.issparse(X) or isinstance(X, np.ndarray)) or X.shape != (n, n):
        return False
    return bool((X != 0).sum() == np.count_nonzero(X.diagonal()))


def _refuse_missing(needed: list[str], given: Json) -> None:
    if missing := [name for name in needed if name not in given]:
        raise InputError(
            f"the matrices lack {listing(missing)}; they hold {listing(list(given)) or 'nothing'}"
        )


def _shaped(value: Any, name: str, unknown: Unknown) -> Floats | float:
    X, n = _array(value, name), unknown.size
    if unknown.shape == "scalar" and X.size == 1:
        return float(X.item())
    if unknown.shape != "scalar" and X.size == n == max(X.shape, default=1):
        return X.ravel() if unknown.shape == "diagonal" else np.diag(X.ravel())
    if X.shape != (n, n) or unknown.shape == "scalar":
        wanted = "a number" if unknown.shape == "scalar" else f"{n} × {n}"
        raise InputError(f"{name} is {' × '.join(map(str, X.shape)) or 'a number'}, but should be {wanted}")
    tidy = np.diag(np.diag(X)) if unknown.shape == "diagonal" else X / 2 + X.T / 2
    if (stray := np.abs(X - tidy).max()) > 1e-9 * np.abs(X).max():
        raise ProofError(f"{name} should be {unknown.shape}, but is off by {stray:.3g}")
    return np.diag(X).copy() if unknown.shape == "diagonal" else tidy


def _array(value: Any, name: str) -> Floats:
    X = real_numbers(value.toarray() if sparse.issparse(value) else value, f"the entries of {name}")
    if not (X.size and np.isfinite(X).all()):
        raise InputError(f"{name} is empty, or holds NaN or infinity; did the solver fail?")
    return X


def _certified(case: Case, goal: Goal, values: Json, rate: float) -> Result:
    """The checker's result on a proof that holds the user's matrices."""
    claim, model, complete = case.claim, case.model, searcher(case.model.kind).complete
    with np.errstate(all="ignore"):
        own = Case(claim, model, claim.obligation(model))
        proof = freeze(complete(own, values, rate) if complete else values)
    finding = case.judge(proof)
    if finding.status is not Status.CERTIFIED:
        raise ProofError(finding.reason)
    return Result(model, goal, (ClaimResult(claim.id, model, finding, proof),))
