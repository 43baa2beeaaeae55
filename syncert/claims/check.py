"""Whether a certificate is valid, and the goal by which it is judged. No search or solver takes part."""

from collections.abc import Iterable

from syncert.claims.certificate import Certificate
from syncert.claims.checker import confirm
from syncert.claims.finding import Finding, Status
from syncert.claims.goal import Goal
from syncert.claims.registry import claim_named
from syncert.errors import InputError, ProofError
from syncert.models import Model, serial
from syncert.models.features import RANGES


def examine(certificate: Certificate, expected: Model | None) -> tuple[dict[str, Finding], list[str]]:
    """Each claim's finding, and every problem. The certificate is valid if there is no problem."""
    model, findings, problems = certificate.model, {}, []
    place = None if expected is None else serial.difference(model, expected)
    if place and RANGES not in model.features:
        problems.append(f"the certificate is about another model, or one written another way: see {place}")
    if len({entry.id for entry in certificate.entries}) < max(1, len(certificate.entries)):
        problems.append("a certificate should hold at least one claim, and none twice")
    for entry in certificate.entries:
        try:
            findings[entry.id] = confirm(claim_named(model.kind, entry.id), model, entry.status, entry.proof)
        except (ProofError, InputError) as error:
            problems.append(f"{entry.id}: {error}")
    if expected is not None and place and RANGES in model.features:
        from syncert.claims.rate.family.within import carried_over

        return carried_over(model, expected, findings, problems)
    return findings, problems


def goal_for(
    certificate: Certificate,
    expected: Model | None,
    claims: str | Iterable[str] | None,
    require: str | Iterable[str] | None,
    accept_conditional: bool,
    sync_tolerance: float,
) -> Goal:
    """The user's `claims` and `require`, else their model's [expect] table, else the certificate's goal.

    The file cannot relax it: its tolerances never count, nor its expected statuses if there is a model,
    or if they ask for no proof.
    """
    stored = certificate.goal
    unproven = set(stored.expect.values()) <= {Status.INCONCLUSIVE, Status.NOT_APPLICABLE}
    expect = expected.expect if expected is not None else {} if unproven else stored.expect
    if claims or require:
        expect = {}
    elif expected is None or not expect:
        claims, require = stored.claims, stored.require
    return Goal.of(certificate.model.kind, claims, require, expect, accept_conditional, sync_tolerance)
