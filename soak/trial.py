"""One drawn model, put through every comparison."""

import json
from dataclasses import dataclass

import numpy as np

import syncert
from soak import audit, second_checker, sentences, theorems, typed_lmi
from soak.draws import draw
from soak.rational import exact
from soak.specimen import Specimen

FAR = 1e-3
ADVISED, SOLVED = 13, 3
"""One draw in so many is explained, or goes to the solver. As primes, they give every claim its turn."""


@dataclass(frozen=True)
class Trial:
    seed: int
    claim: str
    status: str
    far: bool
    """Whether the claim applies, and the model is more than `FAR` from the boundary."""
    simulation: str | None
    solver: str | None
    """What the solver's status says of the printed LMI: feasible, infeasible or nothing."""
    faults: tuple[str, ...]
    group: str = "small"
    """Each group answers for its own inconclusive share, so that an easy one cannot hide a hard one."""
    seconded: bool | None = None
    """Whether the second checker confirmed it; None if it was not asked."""
    cells: int = 0
    """Of a rate model; 0 for the other kinds."""
    tally: tuple[tuple[str, int], ...] = ()
    """Further counts, which the summary adds up by name."""


def trial(seed: int, *, simulate: bool = True, shaped: bool = False) -> Trial:
    s = draw(seed, shaped=shaped)
    result = syncert.verify(s.model(), s.claim)
    found, outcome, opinion = result[s.claim], None, None
    confirmed, disputes = second_checker.compare(result)
    faults = [*audit.faults(s, found), *reopened(result), *disputes]
    faults += sentences.faults(s, result, advice=seed % ADVISED == 0)
    if simulate and found.status == "certified":
        outcome = simulated(result, seed, faults)
    if s.claim in (*theorems.CORE, *theorems.FULL, *theorems.PATH) and found.gain and seed % SOLVED == 0:
        opinion = _solver_opinion(s, found, faults)
    status, seconded = str(found.status), s.claim in confirmed
    return Trial(
        seed,
        s.claim,
        status,
        is_far(s, found),
        outcome,
        opinion,
        tuple(faults),
        seconded=seconded,
        cells=len(s),
    )


def reopened(result: syncert.Result) -> list[str]:
    """What is wrong with the certificate once it has been through JSON."""
    json.dumps(result.to_json(), allow_nan=False)
    report = syncert.check(json.loads(json.dumps(result.certificate.to_json(), allow_nan=False)))
    return [f"its certificate is invalid: {problem}" for problem in report.problems]


def simulated(result: syncert.Result, seed: int, faults: list[str]) -> str:
    from syncert.workflows.simulate import confirm

    evidence = confirm(result, seed=seed, measure=False)
    if evidence.outcome == "contradicted":
        faults.append(f"simulation contradicts it: {evidence.summary}")
    return str(evidence.outcome)


def _solver_opinion(s: Specimen, found: syncert.ClaimResult, faults: list[str]) -> str | None:
    if "consensus" in (found.proof or {}):
        return None  # the strict LMI is not the question there
    status, matrices = typed_lmi.solve(*(X.astype(float) for X in audit.companion(s)))
    usable = matrices and all(np.isfinite(X).all() for X in matrices)
    if usable and found.status == "not-met" and audit.printed_holds(s, *map(exact, matrices)):
        faults.append("it is not-met, but the solver's matrices satisfy the LMI exactly")
    return {"optimal": "feasible", "infeasible": "infeasible"}.get(status, "nothing")


def is_far(s: Specimen, found: syncert.ClaimResult) -> bool:
    """An open claim counts as far unless its proven enclosure lies within `FAR` of 1."""
    if found.status == "not-applicable":
        return False
    if s.claim in theorems.OUTWEIGHED:
        return bool(abs(max(theorems.ceiling_rows(s))) > FAR * np.abs(s.input).max())
    if s.claim == "haddad-2" or (s.claim == "envelope" and s.activation == "relu"):
        return bool(abs(np.abs(np.linalg.eigvals(theorems.loop(s).astype(float))).max() - 1) > FAR)
    lo, hi = found.gain or found.details.get("radius", (0, 0))
    return bool(lo < 1 - FAR or hi > 1 + FAR)
