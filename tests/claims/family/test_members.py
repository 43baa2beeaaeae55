"""Which models lie within a family, and the members that a failure names."""

import itertools

import numpy as np
import pytest

import syncert
from syncert.claims.rate.family.membership import outside
from syncert.models import serial
from tests.claims.family.small import PAIR, between, family, network
from tests.claims.rate.cases import model

A = np.array([[0, -0.5], [0.3, 0]])
SINE = {"form": "sinusoid", "offset": 0.5, "amplitude": 0.5}
CAPPED = {"activation": "saturating", "f_max": 1}


def with_weight(w, **settings):
    return {"A": [[0, -0.5], [w, 0]], **settings}


@pytest.mark.parametrize(
    ("outer", "inner", "fault"),
    [
        ({"weights": 0.1}, with_weight(0.33), None),
        ({"weights": 0.1}, with_weight(0.33000000000000007), "outgoing weights of '1'"),
        ({"weights": 0.1}, with_weight(0.27), None),
        ({"weights": 0.1}, with_weight(0.26999999999999996), "outgoing weights of '1'"),
        ({"weights": 0.1}, {"scale": 1.1}, None),
        ({"weights": 0.1}, {"scale": 0.89}, "outgoing weights"),
        ({"weights": 0.1}, {"A": [[0.001, -0.5], [0.3, 0]]}, "no edge from '1' onto '1'"),
        ({"weights": 0.1}, with_weight(0), "outgoing weights of '1'"),
        ({"weights": 0.1}, {"weights": 0.05, "scale": 1.04}, None),
        ({"weights": 0.1}, {"weights": 0.05, "scale": 1.05}, "outgoing weights"),
        ({"weights": 0.1}, {"either": [0]}, "outgoing weights of '1'"),
        ({"counts": 0.4}, with_weight(0), None),
        ({"counts": 0.4}, with_weight(0.7), None),
        ({"counts": 0.4}, with_weight(-0.05), "outgoing weights of '1'"),
        ({"counts": 0.1}, {"counts": 0.11}, "outgoing weights"),
        ({"hull": [[[0.1, -0.5], [0.2, 0]]]}, {"A": [[0.05, -0.5], [0.25, 0]]}, None),
        ({"hull": [[[0.1, -0.5], [0.2, 0]]]}, with_weight(0.19), "outgoing weights of '1'"),
        ({"either": [0], "tau": {"E": 1, "I": 2}}, with_weight(-0.3, tau=2), None),
        ({"either": [0], "tau": {"E": 1, "I": 2}}, with_weight(-0.3, tau=[1, 2]), "time constant of '1'"),
        ({"either": [0], "input": {"E": 1, "I": 2}}, with_weight(0.3, input=2), "input of '1'"),
        ({"either": [0]}, with_weight(0.1), "outgoing weights of '1'"),
        ({"tau_error": 0.1}, {"tau": [0.9, 1.1]}, None),
        ({"tau_error": 0.1}, {"tau": [0.9, 1.11]}, "time constant of '2'"),
        ({"tau_error": 0.1}, {"tau": [0.89, 1]}, "time constant of '1'"),
        ({"tau_error": 0.1}, {"tau_error": 0.11}, "time constant"),
        ({"leak": between(1, 2)}, {"tau": 0.5}, None),
        ({"dose": between(1, 2)}, {"dose": 2}, None),
        ({"dose": between(1, 2)}, {"dose": between(1.5, 2.01)}, "time constant of '2'"),
        ({"dose": between(1, 2)}, {"dose": between(0.99, 2)}, "time constant of '2'"),
        ({"b": between(1, 2)}, {"b": [1, 2]}, None),
        ({"b": between(1, 2)}, {"b": [0.99, 2]}, "b of '1'"),
        ({"b": between(1, 2)}, {"b": [1, 2.01]}, "b of '2'"),
        ({"weights": 0.1, "input": between(0, 1)}, {"input": SINE}, None),
        ({"weights": 0.1, "input": between(0.01, 1)}, {"input": SINE}, "input"),
        ({"weights": 0.1, "input": between(0, 0.99)}, {"input": SINE}, "input"),
        ({"weights": 0.1, "input": SINE}, {"input": 0.5}, "input"),
        ({"weights": 0.1}, {"kernel": "alpha"}, "another kernel"),
        ({"weights": 0.1}, {"form": "rate"}, "another form"),
        ({"weights": 0.1}, {"noise": {"r": 0.1}}, "another noise"),
        ({"weights": 0.1}, {"clusters": "all"}, "other clusters"),
        ({"weights": 0.1}, CAPPED, "another activation"),
        ({"weights": 0.1, **CAPPED}, CAPPED | {"f_max": [1, 2]}, "activation of '2'"),
        ({"weights": 0.1}, {"delay": 0.1}, "delays"),
        ({"weights": 0.1, "delay": 0.1}, {"delay": 0.1}, None),
        ({"weights": 0.1, "delay": 0.1}, {"delay": 0.05}, "delays"),
        ({"weights": 0.1, "delay": 0.1}, {}, "delays"),
        ({"weights": 0.1, "delay": {"max": 0.1}}, {"delay": 0.1}, None),
        ({"weights": 0.1, "delay": {"max": 0.1}}, {"delay": 0.11}, "delays"),
        ({"weights": 0.1, "delay": {"max": 1, "slope": 0}}, {"delay": {"max": 1}}, "delays"),
    ],
    ids=str,
)  # fmt: skip
def test_a_model_lies_within_a_family_up_to_the_very_edge(outer, inner, fault):
    found = outside(family(**{"A": A} | outer), family(**{"A": A} | inner))
    assert found is None if fault is None else fault in found


def test_a_range_cannot_fit_one_sign_at_each_end():
    """The lone cell's τ may be 1 or 2, but nothing between."""
    wide = family([[0]], [0], tau={"E": 1, "I": 2})
    inner = [model(np.zeros((1, 1)), inhibitory=[1], dose=dose) for dose in (1, 2, 1.5, between(1, 2))]
    assert [outside(wide, other) is None for other in inner] == [True, True, False, False]


def test_cells_are_matched_by_name():
    wide = syncert.RateModel(network(A, labels=["e", "i"]), uncertainty={"weights": 0.1})
    assert outside(wide, syncert.RateModel(network(A[::-1, ::-1], labels=["i", "e"]))) is None
    assert "no edge" not in outside(wide, syncert.RateModel(network(A, labels=["i", "e"])))
    assert "no cell x" in outside(wide, syncert.RateModel(network(A, labels=["e", "x"])))


ANIMALS = {"a.csv": "A,B,2\nB,A,3\n", "b.csv": "B,A,1\nA,B,4\nC,A,1\nA,C,1\n", "c.csv": "A,B,5\nB,A,1\n"}


def test_one_certificate_checks_for_each_animal_of_a_hull(cli, tmp_path):
    for name, rows in ANIMALS.items():
        (tmp_path / name).write_text("pre,post,weight\n" + rows)
    flags = ("--all-excitatory", "--scale", 0.1)
    run = cli(
        "verify",
        "a.csv",
        *flags,
        "--hull",
        "b.csv",
        "--claim",
        "haddad-3",
        "--certificate",
        "c.json",
        "--json",
    )
    assert "between those of 2 animals" in run.json["summary"]
    assert next(c for c in run.json["claims"] if c["id"] == "haddad-3")["gain"][1] == pytest.approx(0.13**0.5)
    checks = [cli("check", "c.json", "--model", name, *flags) for name in ANIMALS]
    assert [check.code for check in checks] == [0, 0, 1]
    assert "lies within" in checks[1].out
    assert "outgoing weights of 'A'" in checks[2].out


def test_a_failure_of_one_member_says_nothing_of_another():
    certificate = syncert.verify(family(PAIR, tau=between(1, 3), input=[1, 0])).certificate
    assert syncert.check(certificate).result["entrainment"].status == "not-met"
    result = syncert.check(certificate, model(PAIR, input=[1, 0])).result
    assert (result["entrainment"].status, result.refuted) == ("inconclusive", [])


def test_the_silence_of_e_does_not_carry_over_to_a_member_with_more_e():
    """In the second animal the driven cell is excitatory."""
    shape = {"activation": "saturating", "f_max": 1, "input": [-5, 1]}
    certificate = syncert.verify(
        family([[0, -1], [0, 0]], hull=[[[0, 1], [0, 0]]], **shape), "hou-3"
    ).certificate
    assert syncert.check(certificate, model(np.array([[0, -1], [0, 0]]), **shape)).verdict == "certified"
    assert syncert.check(certificate, model(np.array([[0, 1], [0, 0]]), **shape)).verdict != "certified"


FAILING = {
    "share": family(PAIR * 1.8, weights=0.2),
    "count": family(PAIR, counts=0.6, delay={"all": [0.1, 0.2]}),
    "hull": family(PAIR, hull=[[[0, 3], [-2, 0.1]]]),
    "sign": family(PAIR * [1, -1], [0], tau={"E": 1, "I": 3}, dose=between(1, 2), input={"E": 0, "I": SINE}),
    "leak": family(PAIR, leak=between(0.6, 1), tau_error=0.3, activation="saturating", f_max=[1, 2]),
}


@pytest.mark.parametrize("name", FAILING)
def test_a_failure_names_a_member_that_can_be_saved_and_fails_alone(name, tmp_path):
    claim = "entrainment" if name == "sign" else "haddad-8" if name == "count" else "haddad-3"
    found = syncert.verify(FAILING[name], claim)[claim]
    assert found.status == "not-met"
    syncert.write_model(found.member, tmp_path / "member.toml")
    member = syncert.load_model(tmp_path / "member.toml")
    assert serial.difference(member, found.member) is None
    assert outside(FAILING[name], member) is None
    K = np.abs(member.network.A.toarray()) * (member.tau * member.b)[:, None]
    assert np.abs(np.linalg.eigvals(K)).max() >= 1


@pytest.mark.parametrize(
    "forged",
    [
        {"scale": 1.21},
        {"weights": [2, 2]},
        {"tau": [1, 1.5]},
        {"b": [2, 2]},
        {"inhibitory": [0]},
        {"gain": 2},
    ],
    ids=str,
)
def test_a_member_from_outside_is_refused(forged):
    document = syncert.verify(FAILING["share"], "haddad-3").certificate.to_json()
    (witness,) = document["claims"][0]["proof"]["members"]
    witness["member"] |= forged
    assert "member" in syncert.check(document).problems[0]


def test_a_member_that_fails_another_claim_does_not_fail_this_one():
    document = syncert.verify(FAILING["share"], "haddad-3").certificate.to_json()
    document["claims"][0]["proof"]["members"][0]["claim"] = "excitatory-loop"
    assert syncert.check(document).problems


def test_a_refutation_needs_one_member_alone(cli, tmp_path):
    """The E cell is silent unless the weight from I is above −1."""
    (tmp_path / "pair.csv").write_text("pre,post,weight\ni,e,-1.1\n")
    goal = ("pair.csv", "--input", 1, "--require", "excitatory-silence")
    assert cli("verify", *goal, "--weight-error", 0.05).code == 0
    run = cli("verify", *goal, "--weight-error", 0.2, "--member", "weak.toml")
    assert run.out.startswith("GOAL REFUTED")
    assert "refutes excitatory-silence" in run.err
    assert -1 < syncert.load_model(tmp_path / "weak.toml").network.A.min() <= -0.88
    assert "excitatory-silence" in cli("verify", "weak.toml", "--json").json["refuted"]


def test_no_member_is_written_without_a_family_a_failure_or_room(cli, tmp_path):
    verify = ("verify", "example:hou-6cell", "--claim", "hou-2", "--member")
    assert "needs a family" in cli(*verify, "m.toml").err
    assert "end its name in .toml" in cli(*verify, "m.csv", "--tau-error", 0.01).err
    assert "no member is known to fail" in cli(*verify, "m.toml", "--tau-error", 0.01).err
    (tmp_path / "m.network.npz").write_text("mine")
    assert "is in the way" in cli(*verify, "m.toml", "--tau-error", 0.01).err
    assert [path.read_text() for path in tmp_path.iterdir()] == ["mine"]


@pytest.mark.parametrize("name", ["celegans", "hou-6cell", "hou-12cell-awake", "jansen-rit", "haddad-9cell"])
def test_a_written_model_reads_back(name, tmp_path):
    stated = syncert.load_model(f"example:{name}")
    syncert.write_model(stated, tmp_path / "copy.toml")
    assert (
        syncert.check(syncert.verify(stated, "haddad-2").certificate, tmp_path / "copy.toml").problems == ()
    )


def test_every_corner_of_a_small_family_rests_within_its_envelope():
    """Each corner is built by hand, and its equilibrium found by iteration."""
    W = np.array([[0, 0.3, -0.4], [0.2, 0, -0.6], [0.3, 0.1, 0]])
    ranged = family(W, [1], weights=0.2, dose=between(1, 1.5), input={"E": 1, "I": 0.7})
    lo, hi = np.array([*syncert.verify(ranged, "envelope")["envelope"].intervals.values()]).T
    for sign, dose, *ends in itertools.product((1, -1), (1, 1.5), *[(0.8, 1.2)] * 6):
        corner, inhibitory, S = W * [1, sign, 1], np.array([False, sign < 0, True]), np.zeros(3)
        corner[W != 0] *= ends
        for _ in range(200):
            S = np.where(inhibitory, dose, 1) * np.maximum(corner @ S + np.where(inhibitory, 0.7, 1), 0)
        assert ((lo - 1e-9 <= S) & (hi + 1e-9 >= S)).all()


def test_the_member_that_is_written_bears_on_the_goal_or_a_warning_says_so(cli, tmp_path):
    (tmp_path / "loop.csv").write_text("pre,post,weight\na,b,0.9\nb,a,0.8\n")
    verify = ("verify", "loop.csv", "--all-excitatory", "--input", 1, "--require", "global-stability")
    run = cli(*verify, "--weight-error", 0.3, "--member", "m.toml")
    assert "does not meet sector" in run.err
    assert "another question" not in run.err
    assert "no effect" not in cli("inspect", "m.toml").out
    run = cli(*verify, "--weight-error", 0.01, "--member", "m.toml")
    assert run.code == 0
    assert "another question" in run.err
