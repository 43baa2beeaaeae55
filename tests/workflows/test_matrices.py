"""Whatever matrices a claim shows, `check_matrices` takes back: from memory, and from each kind of file."""

from dataclasses import replace
from pathlib import Path

import numpy as np
import pytest
from scipy import sparse
from scipy.io import loadmat
from scipy.linalg import expm

import syncert
from syncert import InputError, check_matrices, verify
from syncert.claims.registry import THEORIES, claims_of
from syncert.search.kinds import searcher
from tests.claims.rate.cases import CERTIFIED, CIRCUIT, decided, model

NEURONS = {
    "hr-bounded": {},
    "hr-global": {"sigma": 9},
    "hr-local": {"sigma": 9},
    "hr-clusters": {"sigma": 9},
    "hr-rest": {"g_s": 0.9},
    "jhou-4": {"sigma": 2e5},
    "jhou-5": {"sigma": 99},
}
WITH_MATRICES = {"hou-2", "hou-4", "all-pairs", "entrainment", "delay-noise", "hr-global", "hr-local"} | {
    f"haddad-{k}" for k in (2, 3, 4, 5, 6, 8, 9)
}
EVERY = [(kind, claim.id) for kind in THEORIES if searcher(kind).matrices for claim in claims_of(kind)]
SIGNED = {"A": [[0, -3], [3, 0]], "input": 1}


def subject(kind, claim):
    return (
        model(**CERTIFIED[claim]) if kind == "rate" else syncert.load_model("example:hr-pair", NEURONS[claim])
    )


@pytest.mark.parametrize("method", ["auto", "sdp"])
@pytest.mark.parametrize(("kind", "claim"), EVERY)
def test_every_claim_s_own_matrices_pass_and_spoilt_ones_do_not(kind, claim, method):
    given = subject(kind, claim)
    found = verify(given, claim, method=method)[claim]
    assert found.conclusion
    assert found.matrices or claim not in WITH_MATRICES
    if found.matrices:
        report = check_matrices(given, claim, found.matrices)
        assert (report.problems, report.valid) == ((), True)
        assert not any("rounding" in condition.name for condition in report.conditions)
        assert syncert.check(report.result.certificate.to_json())[claim].status == "certified"
        spoilt = {name: -X if name in "PH" else X for name, X in found.matrices.items()}
        assert not check_matrices(given, claim, spoilt, rate=found.matrices.rate)


@pytest.mark.parametrize(
    ("claim", "case"),
    [
        ("haddad-3", {"A": (np.ones((3, 3)) - np.eye(3)) / 0.5, "tau": 0.25}),
        ("hou-2", {"A": [[0.7, 0.3], [0.4, 0.6]]}),
        ("haddad-2", {"A": (np.roll(np.eye(120), 1, 0) + np.roll(np.eye(120), -1, 0)) / 2}),
        ("haddad-8", {"A": np.zeros((2, 2)), "noise": {"r": 0.01}}),
        ("haddad-8", {"A": [[0, 0.5], [0, 0]]}),
        ("haddad-9", {"A": CIRCUIT, "noise": {"r": 0.01}, "delay": 0.1}),
        ("delay-noise", {"A": CIRCUIT}),
        ("entrainment", SIGNED | {"A": [[-5, -1], [1, -4]]}),
    ],
)
def test_so_do_those_of_the_rarer_routes(claim, case):
    found = decided(claim, **case)
    assert found.matrices
    assert check_matrices(found.model, claim, found.matrices).problems == ()


def test_rounding_is_forgiven_but_no_more():
    found = decided("hou-2", [[0.7, 0.3], [0.4, 0.6]])
    assert not check_matrices(found.model, "hou-2", {**found.matrices, "Q": found.matrices["Q"] * (1 + 1e-9)})


@pytest.mark.parametrize("suffix", [".npz", ".mat"])
@pytest.mark.parametrize(("example", "claim"), [("haddad-3cell", "haddad-8"), ("hou-6cell", "entrainment")])
def test_a_written_file_checks(cli, example, claim, suffix):
    flags = (f"example:{example}", "--claim", claim)
    assert f"matrices of {claim}" in cli("verify", *flags, "--matrices", f"m{suffix}").err
    assert cli("check", f"m{suffix}", "--model", *flags).code == 0
    assert cli("check", f"m{suffix}", "--model", *flags, "--scale", 99).code == 1


def test_a_large_network_s_file_stays_sparse(tmp_path):
    n = 3100
    ring = sparse.csr_array((np.full(n, 0.5), (np.arange(n), np.roll(np.arange(n), 1))))
    found = decided("haddad-4", ring)
    found.matrices.save(tmp_path / "m.mat")
    stored = loadmat(tmp_path / "m.mat")
    assert (stored["P"].size, stored["epsilon"].item()) == (n, found.rate)
    assert check_matrices(found.model, "haddad-4", tmp_path / "m.mat")


def test_latex_holds_every_digit(cli):
    assert cli("verify", "example:haddad-2cell", "--claim", "haddad-2", "--matrices", "m.tex").code == 0
    text = Path("m.tex").read_text()
    assert r"\[ H = \mathrm{diag}(1, 1) \]" in text
    assert "\\Omega_{1} = \\left[\\begin{array}{rr}\n  1 & -2 \\\\\n  -2 & 4\n" in text


def test_where_there_are_no_matrices_nothing_is_written(cli):
    six = ("verify", "example:hou-6cell", "--matrices")
    assert cli(*six, "m.csv").code == cli(*six, "m.npz", "--claim", "envelope").code == 2
    failed = cli(*six, "m.npz", "--claim", "hou-2", "--scale", 99)
    assert (failed.code, "not written" in failed.err, list(Path().iterdir())) == (1, True, [])
    with pytest.raises(InputError, match="no matrices"):
        decided("haddad-3", [[2]]).matrices.save("m.npz")


def test_the_solver_builds_the_printed_form_of_haddad_2():
    found = decided("haddad-2", **CERTIFIED["haddad-2"], method="sdp")
    assert (found.by_solver, "Ω₂ ≥ 0 as printed" in found.reason) == (True, True)
    assert found.matrices["Omega1"].tolist() == [[1, -2], [-2, 4]]
    assert not found.matrices["Omega2"].any()


@pytest.mark.parametrize(
    ("H", "failing"),
    [
        ([[5, 2], [2, 2]], []),  # I + uuᵀ, for the null vector u = (2, 1)
        ([[2, 0], [0, 2]], ["Ω₂ ≥ 0"]),
        ([[0, 0], [0, 0]], ["H² ≻ 0", "Ω₂ ≥ 0"]),
        ([[1, -1], [-1, 2]], ["Ω₂ ≥ 0"]),
    ],
)
def test_another_H_is_judged_by_the_printed_conditions(H, failing):
    report = check_matrices(model(**CERTIFIED["haddad-2"]), "haddad-2", {"H": np.array(H)})
    assert [c.name for c in report.conditions if not c.holds and c.name != "Ω₁ ⪰ 0"] == failing
    assert report.valid == (not failing)


@pytest.mark.parametrize(
    ("dynamics", "rate"),
    [
        ({}, 0.75),
        ({"kernel": "alpha"}, 0.5),
        ({"delay": 2 * np.log(2)}, 0.5),
        ({"delay": {"slope": 0.5}}, None),
    ],
)
def test_the_rate_of_entrainment_is_that_of_the_linear_cell(dynamics, rate):
    """The slowest root of (s + 1)^order = exp(−sδ)/4."""
    found = decided("entrainment", [[0.25]], input=1, **dynamics)
    assert (found.status, found.rate) == ("certified", rate and pytest.approx(rate * 0.9995, rel=5e-4))
    if rate:
        with pytest.raises(syncert.errors.ProofError):
            found.claim.judge(
                found.model, found.claim.obligation(found.model), {**found.proof, "rate": rate * 1.001}
            )


def test_the_rate_of_the_lmi_holds_for_every_set_of_active_cells():
    A = np.array([[-5, -1], [1, -4]])
    found = decided("entrainment", A, input=1)
    P = found.matrices["P"]
    assert found.gain is None
    assert 0 < found.rate <= 1
    for active in np.ndindex(2, 2):
        flow = expm(np.diag(active) @ A - np.eye(2))
        assert np.linalg.eigvalsh(np.exp(-2 * found.rate) * P - flow.T @ P @ flow)[0] > 0
    forged = replace(found, proof={**found.proof, "rate": 1.001})
    assert not syncert.check(replace(verify(found.model, "entrainment"), claims=(forged,)).certificate)
