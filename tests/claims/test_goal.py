"""The goal's rules, on findings that are made by hand."""

import pytest

from syncert.claims import registry
from syncert.claims.conclusion import Conclusion, Limit, NearAgreement, Property, Refutation
from syncert.claims.finding import Finding, Status
from syncert.claims.goal import Goal
from syncert.errors import Contradiction, InputError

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


FINDINGS = {
    "hou-2": finding("not-met"),
    "hou-3": finding("certified", "excitatory-silence"),
    "haddad-3": finding("inconclusive", "full-sync"),
    "entrainment": finding("conditional", "entrainment"),
}


@pytest.mark.parametrize(
    ("goal", "verdict"),
    [
        ({}, "certified"),
        ({"claims": "hou-3"}, "certified"),
        ({"claims": ["hou-3", "hou-2"]}, "not-certified"),
        ({"claims": ["hou-3", "haddad-3"]}, "inconclusive"),
        ({"claims": "hou-4"}, "not-certified"),
        ({"claims": "hou-3", "require": "bounded"}, "not-certified"),
        ({"claims": "hou-3", "expect": {"hou-2": "certified"}}, "certified"),
        ({"require": ["excitatory-silence", "full-sync"]}, "inconclusive"),
        ({"require": "entrainment"}, "not-certified"),
        ({"require": "entrainment", "accept_conditional": True}, "certified"),
        ({"expect": {"hou-2": "not-met"}}, "certified"),
        ({"expect": {"hou-2": "not-met", "hou-3": "not-met"}}, "not-certified"),
    ],
)
def test_every_part_of_a_goal_must_be_met(goal, verdict):
    assert Goal.of("rate", **goal).verdict(FINDINGS) == verdict


def test_the_tolerance_binds_only_a_kind_that_has_exact_synchrony():
    wide = NearAgreement(Property.NEAR_SYNC, None, 0.5)
    assert (Goal.of("rate").serves(wide), Goal.of("burst-suppression").serves(wide)) == (False, True)


def test_a_goal_in_words():
    assert str(Goal.of("rate", "hou-2", "bounded")) == "hou-2 certified and bounded"
    assert str(Goal.of("hindmarsh-rose")) == "full-sync or local-sync"


@pytest.mark.parametrize(
    "goal", [{"claims": "hou-9"}, {"claims": [["hou-2"]]}, {"require": "sync"}, {"expect": {"hou-2": "true"}}]
)
def test_an_unknown_word_is_refused(goal):
    with pytest.raises(InputError, match=r"did you mean|choose from"):
        Goal.of("rate", **goal)


def test_a_required_property_names_only_the_added_claims_that_conclude_it(monkeypatch):
    monkeypatch.setitem(registry.THEORIES, "rate", registry.THEORIES["rate"]._replace(first_release=14))
    assert Goal.of("rate", require="entrainment").named & {"all-pairs", "entrainment"} == {"entrainment"}


def test_one_refuted_requirement_is_enough_but_says_nothing_of_a_named_claim():
    findings = {"envelope": finding("not-met", None, *DEFAULT)}
    assert Goal.of("rate", require=["bounded", "full-sync"]).is_refuted(findings)
    assert not Goal.of("rate", claims="entrainment").is_refuted(findings)


def test_any_one_success_serves_the_default_goal():
    assert Goal.of("rate").serves(Conclusion(Property.PARTIAL_SYNC))
