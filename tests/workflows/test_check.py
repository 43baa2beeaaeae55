import copy
import hashlib
import json
import subprocess
import sys

import pytest

from syncert import InputError, Network, RateModel, check, load_model, verify
from syncert.runtime import certificates

SIX = "example:hou-6cell"


@pytest.fixture(scope="module")
def whole():
    return verify(SIX).certificate.to_json()


def edited(document, path, value):
    document = place = copy.deepcopy(document)
    for key in path[:-1]:
        place = place[key]
    place[path[-1]] = value
    return document


@pytest.mark.parametrize(
    ("path", "value"),
    [
        (("model", "network", "scale"), 6),
        (("model", "network", "synapses", "weight", 0), 900.0),
        (("model", "network", "synapses", "pre", 0), 77),
        (("model", "network", "labels", 0), "E2"),
        (("model", "dynamics", "tau", 0), 50.0),
        (("model", "dynamics", "b", 0), 900.0),
        (("model", "dynamics", "input", 0), 5.0),
        (("model", "dynamics", "input", 5), 0.0),
        (("model", "dynamics", "dose"), 500),
        (("model", "dynamics", "delay"), 1),
        (("model", "dynamics", "kernel"), "alpha"),
        (("model", "dynamics", "tau"), json.loads("[" * 600 + "]" * 600)),
        (("model", "kind"), "mean-field"),
        (("claims", 0, "proof", "gain", "upper"), 0.18),
        (("claims", 0, "proof", "gain", "lower"), 0.19),
        (("claims", 0, "proof", "rate"), 1.99),
        (("claims", 0, "id"), "haddad-3"),
        (("claims", 0, "id"), "hou-99"),
        (("claims", 1, "status"), "certified"),
        (("claims",), []),
        (("verdict",), "certified"),
    ],
)
def test_an_alteration_that_makes_a_claim_false_is_rejected(whole, path, value):
    report = check(edited(whole, path, value))
    assert (bool(report), report.verdict, report.exit_code(valid_only=True)) == (False, "not-certified", 1)


@pytest.mark.parametrize(
    ("changes", "place"),
    [
        ({"scale": 0.5}, "network.scale"),
        ({"tau.E": 0.04}, "dynamics.tau"),
        ({"input.I2": 9}, "dynamics.input"),
    ],
)
def test_a_certificate_for_another_model_is_rejected(whole, changes, place):
    assert check(whole, SIX)
    assert check(whole, load_model(SIX, changes)).problems[0].endswith(place)


def test_validity_and_verdict_are_apart():
    report = check(verify("example:hou-12cell-awake").certificate)
    assert (report.valid, report.exit_code(), report.exit_code(valid_only=True)) == (True, 1, 0)


def test_a_certificate_cannot_relax_the_goal():
    model = RateModel(Network.from_matrix([[0, 5], [5, 0]]))
    forged = edited(verify(model).certificate.to_json(), ("goal", "expect"), {"haddad-3": "not-met"})
    assert check(forged, model).verdict == "not-certified"
    near = RateModel(Network.from_matrix([[0.3, 0], [0, 0]]), activation="saturating", f_max=1, input=0.5)
    lenient = verify(near, sync_tolerance=1).certificate
    assert (check(lenient).verdict, check(lenient, sync_tolerance=1).verdict) == (
        "not-certified",
        "certified",
    )


def test_a_witness_with_many_columns_is_checked_at_a_tie():
    document = verify(RateModel(Network.from_matrix([[0.5]])), "haddad-3").certificate.to_json()
    document["claims"][0]["proof"]["gain"] |= {"lower": 0.5, "V": [[1]] * 600}
    assert check(document)["haddad-3"].gain[0] == 0.5


@pytest.mark.parametrize(
    ("text", "message"),
    [
        ("{", "not a JSON certificate"),
        ("[]", "not a certificate"),
        ('{"format": "syncert-result/1"}', "verify --certificate"),
        ('{"format": "syncert-certificate/9"}', "upgrade"),
        ('{"format": 1, "format": 2}', "repeated"),
    ],
)
def test_a_file_that_is_no_certificate_is_bad_input(tmp_path, text, message):
    (tmp_path / "c.json").write_text(text)
    with pytest.raises(InputError, match=message):
        check(tmp_path / "c.json")


def test_a_companion_file_is_bound_by_its_hash(tmp_path, monkeypatch):
    monkeypatch.setattr(certificates, "LARGEST_INLINE", 5)
    path, companion = tmp_path / "c.json", tmp_path / "c.arrays.npz"
    verify(SIX).certificate.save(path)
    assert check(path, SIX)
    document = json.loads(path.read_text())
    companion.write_bytes(b"")
    assert "another hash" in check(path).problems[0]
    for key, value, problem in (
        ("sha256", hashlib.sha256().hexdigest(), "cannot be read"),
        ("file", "../c.arrays.npz", "without a folder"),
        ("file", "absent.npz", "missing"),
        ("file", "x" * 300, "companion file"),
    ):
        path.write_text(json.dumps(edited(document, ("arrays", key), value)))
        assert problem in check(path).problems[0]


def test_checking_needs_neither_a_solver_nor_the_search(tmp_path):
    verify("example:haddad-3cell", method="sdp").certificate.save(tmp_path / "c.json")
    code = (
        "import sys; sys.modules.update(dict.fromkeys(['cvxpy', 'clarabel', 'scs', 'syncert.search']));"
        "from syncert.cli import main; main()"
    )
    run = subprocess.run(
        [sys.executable, "-c", code, "check", tmp_path / "c.json"], capture_output=True, check=False
    )
    assert (run.returncode, run.stdout[:6]) == (0, b"VALID.")


@pytest.mark.parametrize(
    ("claim", "status", "code"), [("haddad-3", "inconclusive", 3), ("hou-3", "not-applicable", 1)]
)
def test_a_goal_that_only_the_file_states_and_that_needs_no_proof_is_no_success(claim, status, code):
    diverging = RateModel(Network.from_matrix([[4.0]]))
    document = edited(verify(diverging).certificate.to_json(), ("goal", "expect"), {claim: status})
    document["claims"] = [{"id": claim, "status": status, "proof": None}]
    report = check(document)
    assert (report.valid, report.exit_code(), "set aside" in report.notes[0]) == (True, code, True)
    assert check(document, diverging.from_file(None, {claim: status})).exit_code() == 0


def test_a_released_status_that_was_too_weak_still_opens_and_is_corrected():
    def stated_as_not_met(A):
        document = verify(RateModel(Network.from_matrix(A)), "haddad-2").certificate.to_json()
        return check(edited(document, ("claims", 0, "status"), "not-met"))

    report = stated_as_not_met([[1, -3], [-2, 1]])
    assert (report.valid, report["haddad-2"].status) == (True, "certified")
    assert "states haddad-2 as not-met" in report.notes[0]
    assert not stated_as_not_met([[1, 0], [0, 1]]).valid
