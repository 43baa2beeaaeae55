"""minicheck.py on families."""

import numpy as np
import pytest

import syncert
from soak.second_checker import compare
from tests.claims.family.small import PAIR, between, family
from tests.claims.rate.cases import CIRCUIT
from tests.test_minicheck import COVERED, changed, outcome, tables

CLAIMS = sorted(COVERED.keys() - {"haddad-5", "haddad-6"})
RANGES = [
    {"weights": 0.01, "tau_error": 0.01},
    {"counts": 0.001, "b": between(0.99, 1.01), "dose": between(1, 1.01)},
    {"hull": [CIRCUIT * 0.99 + np.diag([0.001, 0, 0, 0])]},
    {"either": [1]},
]


def certificate(claim, **settings):
    return syncert.verify(family(**settings), claim).certificate.to_json()


@pytest.mark.parametrize("claim", CLAIMS)
@pytest.mark.parametrize("ranges", RANGES, ids=lambda ranges: next(iter(ranges)))
def test_it_confirms_a_family_and_ends_within_its_envelope(claim, ranges):
    assert compare(syncert.verify(family(**COVERED[claim] | ranges), claim)) == ({claim}, [])


@pytest.mark.parametrize(
    ("path", "value"),
    [
        ("uncertainty.weights", 0.11),
        ("uncertainty.counts", 0.11),
        ("uncertainty.tau", 0.11),
        ("uncertainty.tau", -0.1),
        ("uncertainty.hull.min.0", -0.61),
        ("uncertainty.hull.min.0", 0.6),
        ("uncertainty.hull.max.1", 0.51),
        ("uncertainty.as_inhibitory.tau.max.0", 0.81),
        ("dose.max", 1.11),
        ("dose.min", 2),
        ("tau.max.1", 0.51),
        ("b.max.1", 1.01),
    ],
)
def test_a_wider_family_is_a_fault_in_both_checkers(path, value):
    errors = {"weights": 0.1, "counts": 0.1, "tau_error": 0.1, "hull": [[[0, -0.6], [0.2, 0]]]}
    ranges = {"tau": {"E": between(0.4, 0.5), "I": between(0.7, 0.8)}, "dose": between(1, 1.1)}
    document = certificate("haddad-3", A=PAIR, either=[0], b=between(0.9, 1), **errors, **ranges)
    assert outcome(document) == "confirmed"
    wider = changed(document, f"model.dynamics.{path}", value)
    assert outcome(wider) == "FAULT"
    assert syncert.check(wider).problems


@pytest.mark.parametrize("claim", ["hou-2", "hou-3", "excitatory-loop"])
@pytest.mark.parametrize("path", ["uncertainty.weights", "uncertainty.tau", "dose.min"])
def test_it_takes_the_least_inhibition(claim, path):
    """The input is cancelled exactly: 0.8 · 0.9 · 0.5."""
    shape = {"activation": "saturating", "f_max": 5, "input": [0.36, 1], "dose": between(0.5, 1)}
    document = certificate(claim, A=[[0, -1], [0, 0]], weights=0.2, tau_error=0.1, **shape)
    assert outcome(document) == "confirmed"
    step = -1e-9 if path == "dose.min" else 1e-9
    assert outcome(changed(document, f"model.dynamics.{path}", lambda x: x + step)) == "FAULT"


def test_a_new_key_in_a_family_leaves_the_claim_uncovered():
    document = certificate(
        "haddad-3", A=PAIR, either=[0], hull=[PAIR / 2], tau=between(1, 1.1), dose=between(1, 2)
    )
    places = [".".join((*path, "new")) for path in tables(document) if path[:1] != ("goal",)]
    assert {outcome(changed(document, place, 0)) for place in places} == {"not covered"}


def test_a_failing_member_is_left_to_its_own_certificate():
    document = certificate("haddad-3", A=PAIR, tau=between(1, 3))
    assert (document["claims"][0]["status"], outcome(document)) == ("not-met", "not covered")
    assert outcome(changed(document, "status", "certified")) == "FAULT"
