"""The goal's rules, on findings that are made by hand."""

import pytest

from syncert.claims import registry
from syncert.claims.conclusion import Conclusion, Limit, NearAgreement, Property, Refutation
from syncert.claims.finding import Finding, Status
from syncert.claims.goal import Goal
from syncert.errors import Contradiction

DEFAULT = ("full-sync", "partial-sync", "excitatory-silence", "near-sync")


def finding(status, shown=None, *false):
    conclusion = Conclusion(Property(shown), limit=Limit.SILENCE) if isinstance(shown, str) else shown
    refutations = (Refutation(Property(name), gap=0.5 if name == "near-sync" else None) for name in false)
    return Finding(Status(status), "", conclusion, refutations=tuple(refutations))


@pytest.fixture
def entrainment_is_new(monkeypatch):
    monkeypatch.setitem(registry.THEORIES, "rate", registry.THEORIES["rate"]._replace(first_release=15))


@pytest.mark.usefixtures("entrainment_is_new")
@pytest.mark.parametrize(
    ("goal", "hoped", "verdict"),
    [
        ({}, "full-sync", "not-certified"),
        ({"require": "full-sync"}, "full-sync", "not-certified"),
        ({"require": "entrainment"}, "entrainment", "inconclusive"),
        ({"claims": "entrainment"}, "entrainment", "inconclusive"),
        ({"claims": "entrainment", "require": "full-sync"}, "full-sync", "inconclusive"),
        ({"expect": {"entrainment": "certified"}}, "entrainment", "inconclusive"),
    ],
)
def test_an_added_claim_leaves_a_goal_open_only_if_it_was_asked_for(goal, hoped, verdict):
    assert Goal.of("rate", **goal).verdict({"entrainment": finding("inconclusive", hoped)}) == verdict


@pytest.mark.usefixtures("entrainment_is_new")
def test_an_added_claim_may_certify_unasked_and_is_named_by_its_own_property():
    assert Goal.of("rate").verdict({"entrainment": finding("certified", "full-sync")}) == "certified"
    assert Goal.of("rate", require="entrainment").named >= {"entrainment"}
    assert Goal.of("rate", require="full-sync").named == set()


def test_global_stability_satisfies_entrainment_for_rate_networks_alone():
    findings = {"any": finding("certified", "global-stability")}
    assert Goal.of("rate", require="entrainment").verdict(findings) == "certified"
    assert Goal.of("mean-field", require="entrainment").verdict(findings) == "not-certified"


def test_a_refutation_ends_the_hope_of_its_own_property_alone():
    findings = {
        "haddad-3": finding("inconclusive", "full-sync"),
        "envelope": finding("not-met", None, "full-sync"),
    }
    assert Goal.of("rate", require="full-sync").verdict(findings) == "not-certified"
    assert Goal.of("rate", require="full-sync").is_refuted(findings)
    assert Goal.of("rate").verdict(findings) == "inconclusive"
    assert not Goal.of("rate").is_refuted(findings)


@pytest.mark.parametrize(("tolerance", "refuted"), [(0.4, True), (0.5, False)])
def test_near_sync_is_refuted_only_below_the_gap(tolerance, refuted):
    goal, findings = (
        Goal.of("rate", sync_tolerance=tolerance),
        {"envelope": finding("not-met", None, *DEFAULT)},
    )
    assert ("near-sync" in goal.refuted(findings)) is goal.is_refuted(findings) is refuted


@pytest.mark.parametrize(
    ("shown", "false", "clash"),
    [
        ("full-sync", "partial-sync", True),
        ("full-sync", "near-sync", True),
        ("global-stability", "entrainment", True),
        ("partial-sync", "full-sync", False),
        (NearAgreement(Property.NEAR_SYNC, None, 0.4), "near-sync", True),
        (NearAgreement(Property.NEAR_SYNC, None, 0.5), "near-sync", False),
    ],
)
def test_a_property_cannot_be_both_certified_and_refuted(shown, false, clash):
    findings = {"one": finding("certified", shown), "other": finding("inconclusive", None, false)}
    if clash:
        with pytest.raises(Contradiction, match=f"one certifies {false}, which other refutes"):
            Goal.of("rate").require_consistent(findings)
    else:
        Goal.of("rate").require_consistent(findings)
