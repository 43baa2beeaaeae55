"""Check a user's own P, Q, R and Λ, from a paper or from YALMIP, against a claim's printed LMI."""

import os
import re
from collections.abc import Iterable, Mapping
from dataclasses import dataclass
from pathlib import Path
from typing import Any

import numpy as np
from scipy import sparse

from syncert import readers
from syncert.claims.checker import Case, open_case
from syncert.claims.claim import AnyClaim, claim_named
from syncert.claims.finding import Status
from syncert.claims.goal import SYNC_TOLERANCE, Goal, Verdict
from syncert.claims.rate.common_path import CommonPath, DifferenceGain
from syncert.claims.rate.delay_noise import DelayNoise, MeanSquare
from syncert.claims.rate.entrainment import Contraction
from syncert.claims.rate.quantities import Quantities
from syncert.claims.rate.silence import CoreSilence, FullSilence
from syncert.claims.rate.small_gain import Loop, SmallGain
from syncert.errors import InputError, ProofError, Undecided
from syncert.models import Model
from syncert.models.rate import RateModel
from syncert.network.assembly import real_numbers
from syncert.proofs.definite import definite
from syncert.proofs.lmi import Lmi, Unknown, least_eigenvalue
from syncert.runtime.budget import Budget
from syncert.search import gain
from syncert.types import Floats, Json
from syncert.validation import listing, positive
from syncert.workflows.result import ClaimResult, Result
from syncert.workflows.verify import as_model

_ALIASES = {"Λ": "Lambda", "lambda": "Lambda", "Lam": "Lambda", "epsilon": "rate", "eps": "rate"}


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
    """Say which conditions of `claim` the matrices meet. They may be in a .npz or .mat file."""
    model = as_model(model)
    named = claim_named(model.kind, claim)
    goal = Goal.of(model.kind, claim, require, sync_tolerance=sync_tolerance)
    stored = matrices if isinstance(matrices, Mapping) else readers.read_arrays(Path(matrices))
    given = {_ALIASES.get(name, re.sub(r"_(?=\d)", "", name)): X for name, X in stored.items()}
    rate = _rate(named, given, rate)
    case = open_case(named, model)
    problems = [] if isinstance(case, Case) else [f"{claim} does not apply: {case.reason}"]
    try:
        lmi = _lmi(named, model, case if isinstance(case, Case) else None, given, rate)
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
    if not getattr(claim, "exponential", False):
        if rate:
            raise InputError(f"the LMI of {claim.id} has no rate; leave it out")
        return 0.0
    if rate is None:
        raise InputError(f"{claim.id} needs the rate ε of the matrices; pass --rate, or store it as epsilon")
    return positive(rate, "the rate")


def _lmi(claim: AnyClaim, model: Model, case: Case | None, given: Json, rate: float) -> Lmi | None:
    """Where it can be stated, the LMI is worth checking even though a hypothesis fails."""
    if isinstance(claim, CoreSilence | FullSilence | CommonPath) and isinstance(model, RateModel):
        if (
            isinstance(claim, CoreSilence)
            and np.shape(given.get("P", ())) == (len(model.network) * model.order,) * 2
        ):
            exact = Quantities(model)
            return Loop(model.network.synapses, exact.b * exact.scale, exact.tau, model.order).lmi()
        possible = case or (isinstance(claim, CoreSilence) and model.network.partition.core.any())
        return claim.loop(model).lmi(rate) if possible else None
    if not isinstance(claim, DelayNoise) and claim.id != "entrainment":
        raise InputError(f"{claim.id} has no LMI, so there are no matrices to check")
    if case is None:
        return None
    lmi: Lmi = case.obligation.lmi(rate) if rate else case.obligation.lmi()
    return lmi


def _values(lmi: Lmi, given: Json) -> Json:
    given = dict(given)
    if "Q1" in lmi.unknowns and "Q1" not in given and np.ndim(given.get("Q", ())) == 3:
        stack, n = _array(given["Q"], "Q"), lmi.unknowns["P"].size
        # MATLAB stacks along the last axis, and numpy along the first.
        stack = stack if stack.shape[1:] == (n, n) else np.moveaxis(stack, 2, 0)
        given |= {f"Q{m}": Q for m, Q in enumerate(stack, 1)}
    if missing := [name for name in lmi.unknowns if name not in given and name != "k1"]:
        raise InputError(
            f"the matrices lack {listing(missing)}; they hold {listing(list(given)) or 'nothing'}"
        )
    values = {name: _shaped(given[name], name, u) for name, u in lmi.unknowns.items() if name in given}
    if "k1" in lmi.unknowns and "k1" not in values:
        values["k1"] = float(np.linalg.eigvalsh(values["P"])[-1]) * (1 + 1e-9)
    return values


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
    """The result, from the checker. Search adds only the bounds on the gain."""
    obligation = case.obligation
    reduced = {MeanSquare: "without_noise", Contraction: "by_radius"}.get(type(obligation))
    small: SmallGain = getattr(obligation, reduced) if reduced else obligation
    if (
        isinstance(case.claim, CoreSilence)
        and small.cells is not None
        and len(values["R"]) > len(small.loop) * small.loop.order
    ):
        # Matrices that serve the whole network serve its core too.
        core = np.tile(small.cells, small.loop.order)
        values = {name: X[core] if X.ndim == 1 else X[np.ix_(core, core)] for name, X in values.items()}
    K, budget = small.loop.K, Budget()
    with np.errstate(all="ignore"):
        bounds = gain.narrow(
            K, gain.bracket(K, gain.usual(K), budget, {}), gain.within(1e-4), budget, lambda _: None
        )
        proof: Json = {"gain": bounds.proof(), "printed": values} | ({"rate": rate} if rate else {})
        if isinstance(obligation, DifferenceGain) and obligation.forcing is not None:
            proof["whole"] = gain.one_scaling(K, bounds.hi, budget, share=0.05)
    finding = case.judge(proof)
    if finding.status is not Status.CERTIFIED:
        raise ProofError(finding.reason)
    found = ClaimResult(case.claim.id, case.model, finding, proof)
    return Result(case.model, goal, (found,))
