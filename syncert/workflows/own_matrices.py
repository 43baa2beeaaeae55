"""Check a user's own P, Q, R and Λ, from a paper or from YALMIP, against a claim's printed LMI."""

import os
import re
from collections.abc import Callable, Iterable, Mapping
from dataclasses import dataclass
from functools import cache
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
from syncert.proofs.lmi import Lmi, Unknown
from syncert.proofs.proof import Proof
from syncert.search.kinds import searcher
from syncert.types import Floats, Json
from syncert.validation import listing, positive
from syncert.workflows.claim_result import ClaimResult
from syncert.workflows.decide import decide
from syncert.workflows.inputs import as_model, exact_model
from syncert.workflows.matrices import Matrices
from syncert.workflows.result import Result

_ALIASES = {"Λ": "Lambda", "lambda": "Lambda", "Lam": "Lambda", "epsilon": "rate", "eps": "rate"}
_ALIASES |= {"Θ": "Theta", "theta": "Theta"}
_ROUNDING = 1e-12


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
    """In floating point; of a condition on entries, the least entry. Below 0, it says how far that fails."""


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
    """Say which conditions of `claim` the matrices meet.

    Args:
        model: A model, a model file, a connectome file or "example:NAME".
        claim: The id of the claim whose LMI they should solve.
        matrices: P, Q, R and so on, by name; or a .npz or .mat file of them. A diagonal one may be a vector.
        rate: The rate ε at which they should hold, for a claim that has one.
        require, sync_tolerance: As in `verify`.

    >>> pair = syncert.RateModel(syncert.Network.from_matrix([[0, 0.5], [0.5, 0]]))
    >>> syncert.check_matrices(pair, "haddad-3", {"P": [1, 1], "Q": [1.1, 1.1], "R": [1, 1]}).valid
    True
    """
    model = exact_model(as_model(model), "check_matrices")
    named = claim_named(model.kind, claim)
    goal = Goal.of(model.kind, claim, require, sync_tolerance=sync_tolerance)
    stored = matrices if isinstance(matrices, Mapping) else readers.read_arrays(Path(matrices))
    given = {_ALIASES.get(name, re.sub(r"_(?=\d)", "", name)): X for name, X in _from_entries(stored).items()}
    rate = _rate(named, given, matrices.rate if rate is None and isinstance(matrices, Matrices) else rate)
    case = open_case(named, model)
    if isinstance(case, Case):
        return _judged(case, goal, given, rate)
    problems = [f"{claim} does not apply: {lazy.render.conclusions.reason(case, model)}"]
    try:
        _, conditions, failures = _tested(named, model, given, rate)
    except NotApplicable:
        conditions, failures = (), []
    except (ProofError, Undecided) as error:
        conditions, failures = (), [str(error)]
    return MatricesReport(claim, conditions, (*problems, *failures), None)


def _judged(case: Case, goal: Goal, given: Json, rate: float) -> MatricesReport:
    """The matrices go into a proof, and the checker judges that."""
    claim, model = case.claim, case.model
    searched = cache(lambda: decide(model, [claim], named=[claim.id])[0])
    conditions: tuple[ConditionReport, ...] = ()
    try:
        values, conditions, problems = _tested(claim, model, given, rate)
        if not problems:
            found = _certified(case, values, rate, searched)
            return MatricesReport(claim.id, conditions, (), Result(model, goal, (found,)))
    except (NotApplicable, ProofError, Undecided) as error:
        problems = [str(error)]
    if _are_rounded_from(searched(), given, rate):
        exact = ConditionReport("they are those of a checked proof, to within rounding", True, 0.0)
        held = tuple(condition for condition in conditions if condition.holds)
        return MatricesReport(claim.id, (*held, exact), (), Result(model, goal, (searched(),)))
    return MatricesReport(claim.id, conditions, tuple(problems), None)


def _tested(
    claim: AnyClaim, model: Model, given: Json, rate: float
) -> tuple[Json, tuple[ConditionReport, ...], list[str]]:
    """The unknowns' values, a report on each condition, and the failures in words."""
    if isinstance(claim, _ShapedByMatrices):
        values = _with_diagonals(claim, len(model.network or ()), given)
        lmi = claim.lmi_of(model, values)
    else:
        lmi, given = _lmi(claim, model, given, rate)
        values = _values(lmi, given)
    outcomes = [(condition, condition.holds()) for condition in (lmi.conditions(values) if lmi else ())]
    reports = tuple(ConditionReport(c.name, holds, c.least()) for c, holds in outcomes)
    return values, reports, [condition.failure(holds) for condition, holds in outcomes if not holds]


def _are_rounded_from(found: ClaimResult, given: Json, rate: float) -> bool:
    """Whether they are the matrices of search's own proof.

    Floats cannot meet a condition that holds only with equality, and no dense check reaches a large network.
    """
    own = found.matrices
    if not own or rate > (own.rate or 0.0):
        return False
    unknowns = [name for name in own if not name.startswith("Omega")]
    return all(name in given and _agree(given[name], own[name]) for name in unknowns)


def _agree(given: Any, own: Any) -> bool:
    X = given if sparse.issparse(given) else _array(given, "a matrix")
    if not sparse.issparse(X) and X.size == own.shape[0]:
        X = sparse.diags_array(X.ravel())
    if X.shape != own.shape:
        return False
    X, own = sparse.csr_array(X), sparse.csr_array(own)
    return bool((abs(X - own) - _ROUNDING * abs(own)).max() <= 0)


def _rate(claim: AnyClaim, given: Json, rate: float | None) -> float:
    if rate is None and "rate" in given:
        rate = float(_array(given["rate"], "epsilon").ravel()[0])
    if not claim.rated and not rate:
        return 0.0
    if not (claim.rated or claim.takes_rate):
        raise InputError(f"the LMI of {claim.id} has no rate; leave it out")
    if rate is None:
        raise InputError(f"{claim.id} needs the rate ε of the matrices; pass --rate, or store it as epsilon")
    return positive(rate, "the rate")


def _lmi(claim: AnyClaim, model: Model, given: Json, rate: float) -> tuple[Lmi, Json]:
    """The form that the matrices fit, or else the first, and the matrices under its names."""
    forms = searcher(model.kind).lmis(claim, model, rate)
    if forms is None:
        raise InputError(f"{claim.id} has no LMI, so there are no matrices to check")
    tried = []
    for lmi in forms:
        tried.append((lmi, named := _named_for(lmi, given)))
        name, first = next(iter(lmi.unknowns.items()))
        if not _missing(lmi, named) and max(np.shape(named[name]), default=1) == first.size:
            return lmi, named
    return min(tried, key=lambda form: len(_missing(*form)))


def _named_for(lmi: Lmi, given: Json) -> Json:
    """Q may be a stack with one matrix for each edge, or the diagonal ΣQ_m of the reduced form."""
    if "Q" not in given or "Q1" in given or "Q" in lmi.unknowns:
        return given
    if np.ndim(given["Q"]) < 3:
        return {"q": given["Q"]} | given
    stack, n = _array(given["Q"], "Q"), lmi.unknowns["P"].size
    # MATLAB stacks along the last axis, and numpy along the first.
    stack = stack if stack.shape[1:] == (n, n) else np.moveaxis(stack, 2, 0)
    return given | {f"Q{m}": Q for m, Q in enumerate(stack, 1)}


def _missing(lmi: Lmi, given: Json) -> list[str]:
    return [name for name in lmi.unknowns if name not in given and name != "k1"]


def _values(lmi: Lmi, given: Json) -> Json:
    _refuse_missing(_missing(lmi, given), given)
    values: Json = {name: _shaped(given[name], name, u) for name, u in lmi.unknowns.items() if name in given}
    if "k1" in lmi.unknowns and "k1" not in values:
        values["k1"] = float(np.linalg.eigvalsh(values["P"])[-1]) * (1 + 1e-12)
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
    if X.size == n == max(X.shape, default=1):
        X = np.diag(X.ravel())
    if X.shape != (n, n):
        wanted = "a number" if unknown.shape == "scalar" else f"{n} × {n}"
        raise InputError(f"{name} is {' × '.join(map(str, X.shape)) or 'a number'}, but should be {wanted}")
    tidy = {"symmetric": X / 2 + X.T / 2, "diagonal": np.diag(np.diag(X)), "scalar": X[0, 0] * np.eye(n)}
    if (stray := np.abs(X - tidy[unknown.shape]).max()) > 1e-9 * np.abs(X).max():
        form = "a multiple of I" if unknown.shape == "scalar" else unknown.shape
        raise ProofError(f"{name} should be {form}, but is off by {stray:.3g}")
    if unknown.shape == "scalar":
        return float(X[0, 0])
    return np.diag(X).copy() if unknown.shape == "diagonal" else tidy["symmetric"]


def _from_entries(stored: Mapping[str, Any]) -> Json:
    """A large matrix is saved as NAME_entries, with a row (i, j, value) for each entry."""
    found = dict(stored)
    for key in [key for key in stored if key.endswith("_entries") and not key.startswith("Omega")]:
        table = _array(found.pop(key), key)
        if table.shape[1:] != (3,) or not ((table[:, :2] >= 1) & (table[:, :2] <= len(table))).all():
            raise InputError(f"{key} should have a row (i, j, value) for each entry, with i and j from 1")
        i, j = table[:, :2].T.astype(int) - 1
        found[key.removesuffix("_entries")] = sparse.csr_array((table[:, 2], (i, j)))
    return found


def _array(value: Any, name: str) -> Floats:
    X = real_numbers(value.toarray() if sparse.issparse(value) else value, f"the entries of {name}")
    if not (X.size and np.isfinite(X).all()):
        raise InputError(f"{name} is empty, or holds NaN or infinity; did the solver fail?")
    return X


def _certified(case: Case, values: Json, rate: float, searched: Callable[[], ClaimResult]) -> ClaimResult:
    """The checker's result on a proof that holds the user's matrices."""
    claim, model, complete = case.claim, case.model, searcher(case.model.kind).complete

    def found() -> Proof:
        if (result := searched()).status is not Status.CERTIFIED or result.proof is None:
            raise ProofError(result.reason)
        return result.proof

    with np.errstate(all="ignore"):
        own = Case(claim, model, claim.obligation(model))
        proof = freeze(complete(own, values, rate, found) if complete else values)
    finding = case.judge(proof)
    if finding.status is not Status.CERTIFIED:
        raise ProofError(finding.reason)
    return ClaimResult(claim.id, model, finding, proof)
