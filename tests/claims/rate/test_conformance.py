"""What every claim about rate networks must do."""

import copy
import re

import numpy as np
import pytest

import syncert
from syncert.claims.registry import claims_of
from tests.claims.rate.cases import BROKEN, CERTIFIED, decided, model

CLAIMS = [claim.id for claim in claims_of("rate")]
WITH_LMI = [
    "hou-2",
    "hou-4",
    "haddad-3",
    "haddad-4",
    "haddad-5",
    "haddad-6",
    "haddad-8",
    "haddad-9",
    "delay-noise",
]
ORDERED = ("haddad-5", "haddad-6")
every_claim = pytest.mark.parametrize("claim", CLAIMS)


def near(expected, rel):
    return expected and pytest.approx(expected, rel=rel)


def certificate(claim, **changes):
    return syncert.verify(model(**CERTIFIED[claim] | changes), claim).certificate.to_json()


@every_claim
def test_its_model_is_certified_and_checks_again(claim):
    report = syncert.check(certificate(claim))
    assert report.valid
    assert report[claim].status == report.verdict == "certified"


@every_claim
def test_each_hypothesis_broken_alone_makes_it_not_applicable(claim):
    for change, reason in BROKEN[claim]:
        found = decided(claim, **CERTIFIED[claim] | change)
        assert found.status == "not-applicable", change
        assert re.search(reason, found.reason), change


@every_claim
def test_renaming_cells_changes_nothing(claim):
    case = CERTIFIED[claim]
    n = len(case["A"])
    # Reversal is the one reordering that leaves neighbours as neighbours.
    order = np.arange(n)[::-1] if claim in ORDERED else np.roll(np.arange(n), 1)
    moved = {key: value[order] for key, value in case.items() if isinstance(value, np.ndarray)}
    moved["A"] = moved["A"][:, order]
    before, after = (
        decided(claim, **case),
        decided(claim, **case | moved, labels=[f"n{i + 1}" for i in order]),
    )
    assert after.status == before.status
    assert after.gain == near(before.gain, rel=1e-5)
    assert after.rate == near(before.rate, rel=1e-3)
    assert sorted(after.silent) == [f"n{name}" for name in before.silent]


@every_claim
@pytest.mark.parametrize("speed", [1e-4, 1e6])
def test_rescaling_time_changes_nothing(claim, speed):
    case = CERTIFIED[claim]
    if claim == "haddad-2":  # it needs b = 1
        fast = {"leak": case["leak"] * speed, "scale": speed}
    else:
        fast = {"tau": case["tau"] / speed, "b": speed ** (2 if case.get("kernel") == "alpha" else 1)}
    if "delay" in case:
        fast["delay"] = case["delay"] | {"max": case["delay"]["max"] / speed}
    if "noise" in case:
        fast["noise"] = {key: x * speed ** (1 if key == "r" else 0.5) for key, x in case["noise"].items()}
    before, after = decided(claim, **case), decided(claim, **case | fast)
    assert (after.status, after.silent) == (before.status, before.silent)
    assert after.gain == near(before.gain, rel=1e-5)
    assert after.rate == near(before.rate and before.rate * speed, rel=1e-3)


@every_claim
def test_its_proof_does_not_serve_a_model_where_it_is_false(claim):
    forged = certificate(claim)
    forged["model"]["network"]["scale"] = 40.0
    forged["model"]["dynamics"]["input"] = [9.0] * 4 if claim in ("hou-3", "hou-5") else 0.0
    if claim in ("hou-3", "hou-5"):
        forged["model"]["network"]["scale"] = 1.0
    assert not syncert.check(forged)


@every_claim
@pytest.mark.parametrize("status", ["not-met", "not-applicable", "conditional"])
def test_another_status_cannot_be_written_in(claim, status):
    forged = certificate(claim)
    forged["claims"][0]["status"] = status
    assert f"stated as {status}" in syncert.check(forged).problems[0]


def leaves(value, path=()):
    yield path
    if isinstance(value, dict):
        for key in value:
            yield from leaves(value[key], (*path, key))


@every_claim
def test_a_damaged_proof_is_rejected_without_a_crash(claim):
    whole = certificate(claim)
    for path in leaves(whole["claims"][0]["proof"], ("proof",)):
        for junk in (None, "text", [[], 1], float("nan"), {"a": 1}):
            forged = copy.deepcopy(whole)
            place = forged["claims"][0]
            for key in path[:-1]:
                place = place[key]
            place[path[-1]] = junk
            assert not syncert.check(forged), (path, junk)


@pytest.mark.parametrize("claim", WITH_LMI)
def test_the_printed_form_agrees_with_the_reduced_one(claim):
    reduced, printed = (decided(claim, **CERTIFIED[claim], method=method) for method in ("auto", "sdp"))
    assert (printed.status, "printed" in printed.proof) == ("certified", True)
    assert printed.rate == near(reduced.rate, rel=1e-3)
    beyond = CERTIFIED[claim] | {"scale": 1.01 / reduced.gain[0]}
    assert decided(claim, **beyond, method="sdp").status == "not-met"
