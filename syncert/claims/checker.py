"""The checker: the only code that turns a proof into a status.

Search is not trusted. It works on an obligation of its own, and all that it can hand over is a proof, through
`submit`. That is copied, and judged against an obligation which nothing that search holds refers to.
"""

from collections.abc import Iterator
from contextlib import contextmanager
from contextvars import ContextVar
from dataclasses import dataclass, replace
from typing import Any

from syncert.claims.claim import AnyClaim, NotApplicable
from syncert.claims.conclusion import Conclusion
from syncert.claims.finding import Finding, Status
from syncert.claims.registry import claims_of, for_families
from syncert.errors import Undecided
from syncert.frozen import Frozen, freeze
from syncert.models import Model
from syncert.models.features import RANGES
from syncert.proofs.proof import Proof, require
from syncert.proofs.rounding import require_standard_arithmetic


@dataclass(frozen=True, eq=False)
class Case(Frozen):
    """A claim whose hypotheses hold of a model, with the obligation built from that model."""

    claim: AnyClaim
    model: Model
    obligation: Any

    def judge(self, proof: Proof) -> Finding:
        """What `proof` establishes. Raises `ProofError` if it is wrong."""
        require_standard_arithmetic()
        try:
            finding = self.claim.judge(self.model, self.obligation, proof)
        except Undecided as why:
            return self.undecided(why)
        except RecursionError:
            return self.undecided(Undecided("a tie lies too deep in the proof to be settled exactly"))
        if finding.status is Status.INCONCLUSIVE:
            return replace(finding, conclusion=self.at_best(), cause=finding.cause or "boundary")
        return finding

    def undecided(self, why: Undecided) -> Finding:
        return Finding(Status.INCONCLUSIVE, str(why), self.at_best(), cause=why.cause)

    def at_best(self) -> Conclusion:
        return self.claim.strongest_conclusion(self.model, self.obligation)


def open_case(claim: AnyClaim, model: Model) -> Case | Finding:
    """The case to be proven, or the finding if the hypotheses already end the matter."""
    require_standard_arithmetic()
    if RANGES in model.features and any(claim is known for known in claims_of(model.kind)):
        claim = for_families(claim.id) or claim
    try:
        _refuse_unhandled(claim, model)
        return Case(claim, model, claim.obligation(model))
    except NotApplicable as failure:
        return failure.finding
    except Undecided as why:
        return unexamined(claim, why)


def _refuse_unhandled(claim: AnyClaim, model: Model) -> None:
    if unhandled := model.features - claim.handles:
        first = RANGES if RANGES in unhandled else min(unhandled)
        name = first.name
        handled = " or ".join(sorted(feature.option for feature in claim.handles if feature.name == name))
        reason = f"it needs the {handled} {name}" if handled else f"it needs a model with no {name}"
        raise NotApplicable(reason, None, None, *model.ways_without(first))


def unexamined(claim: AnyClaim, why: Undecided) -> Finding:
    """A claim of which not even the hypotheses are known to hold."""
    return Finding(Status.INCONCLUSIVE, str(why), Conclusion(claim.property), cause=why.cause)


def confirm(claim: AnyClaim, model: Model, stated: Status, proof: Proof | None) -> Finding:
    """The finding behind a certificate's entry. Raises `ProofError` unless it has the `stated` status."""
    case = open_case(claim, model)
    unproven = Undecided("the certificate holds no proof either way", "unchecked")
    if isinstance(case, Finding):
        finding = unexamined(claim, unproven) if stated is Status.INCONCLUSIVE and proof is None else case
    else:
        finding = case.undecided(unproven) if proof is None else case.judge(proof)
    require(
        stated in (finding.status, finding.formerly),
        f"it is stated as {stated}, but checks as {finding.status}: {finding.reason}",
    )
    return finding


class Examination:
    """The checker's side of one search. It keeps the last proof that settled the claim, and its finding.

    Judging each proof as it comes, and not again at the end, halves the cost of a dense or replayed one.
    """

    def __init__(self, case: Case) -> None:
        self._case = case
        self._last: tuple[Finding, Proof] | None = None

    @contextmanager
    def receiving(self) -> Iterator[None]:
        """Within this block, `submit` comes here."""
        token = _RECEIVING.set(self)
        try:
            yield
        finally:
            _RECEIVING.reset(token)

    def judge(self, offered: Proof) -> Status:
        proof = freeze(offered)
        finding = self._case.judge(proof)
        if finding.status is not Status.INCONCLUSIVE or not self._settled:
            self._last = finding, proof
        return finding.status

    def outcome(self, stopped: Undecided | None = None) -> tuple[Finding, Proof | None]:
        """The finding and its proof. Why search `stopped` can only reword an inconclusive one."""
        if self._last is None:
            return self._case.undecided(stopped or Undecided("no proof was found either way", "solver")), None
        finding, proof = self._last
        if stopped is None or self._settled:
            return finding, proof
        return replace(finding, reason=str(stopped), cause=stopped.cause), proof

    @property
    def _settled(self) -> bool:
        return self._last is not None and self._last[0].status is not Status.INCONCLUSIVE


_RECEIVING: ContextVar[Examination] = ContextVar("receiving")


def submit(proof: Proof) -> Status:
    """Search's only way to the checker. Raises `ProofError` if the proof is wrong."""
    return _RECEIVING.get().judge(proof)
