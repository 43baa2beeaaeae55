"""A slice of the soundness campaign, and proof that its audit can fail."""

from dataclasses import replace

import pytest

import syncert
from soak import audit
from soak.draws import FAMILIES, draw
from soak.theorems import CLAIMS
from soak.trial import trial
from syncert.claims.claim import claims_of


def test_the_campaign_draws_every_rate_claim():
    assert sorted(CLAIMS) == sorted(claim.id for claim in claims_of("rate"))


@pytest.mark.parametrize("family", FAMILIES)
def test_printed_and_reduced_forms_agree_with_exact_arithmetic(family):
    first = len(CLAIMS) * FAMILIES.index(family)
    trials = [trial(seed, simulate=False) for seed in range(first, first + len(CLAIMS))]
    assert [(t.seed, t.faults) for t in trials if t.faults] == []
    assert {"certified", "not-met"} <= {t.status for t in trials}


def test_matrices_that_rounding_has_spoilt_are_not_shown():
    """This draw is certified at a rate where its gain is 1 − 10⁻¹⁵."""
    specimen = draw(9786)
    found = syncert.verify(specimen.model(), "haddad-9")["haddad-9"]
    assert (found.status, list(audit.faults(specimen, found))) == ("certified", [])


@pytest.mark.parametrize("claim", [claim for claim in CLAIMS if claim != "envelope"])
def test_the_audit_catches_a_wrong_status(claim):
    for specimen in map(draw, range(CLAIMS.index(claim), 10_000, len(CLAIMS))):
        found = None if specimen.noise else syncert.verify(specimen.model(), claim)[claim]
        if found and found.status == "certified":
            break
    forged = replace(found, finding=replace(found.finding, status=syncert.Status.NOT_MET))
    assert not list(audit.faults(specimen, found))
    assert list(audit.faults(specimen, forged))
