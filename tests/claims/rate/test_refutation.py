"""Each way to refute a property, and the counter-examples that must be refused."""

from dataclasses import replace
from fractions import Fraction
from xml.etree import ElementTree

import numpy as np
import pytest

import syncert
from syncert.claims.conclusion import Property
from syncert.claims.rate import envelope, refutation
from tests.claims.rate.cases import model

RIVALS = np.array([[0, -2], [-2, 0]])
# Cell 1 is E and rests at 0.5; cell 2 is I₂ and rests at 1; cell 3 is E and silent.
DRIVEN = {"A": np.array([[0, -0.5, 0], [0, 0, 0], [0.1, -1, 0]]), "input": [1, 1, 0]}
EVERY_SYNC = ["full-sync", "partial-sync", "excitatory-silence", "near-sync"]
SETTLING = ["global-stability", "entrainment"]
SINE = {"form": "sinusoid", "offset": 1, "amplitude": 0.1}
FILE = f'[network]\nrows = "post"\nmatrix = {DRIVEN["A"].tolist()}\n[dynamics]\ninput = [1, 1, 0]\n'


def checked(of, status="inconclusive", **proof):
    document = syncert.verify(of, "equilibrium").certificate.to_json()
    document["claims"][0] |= {"status": status, "proof": {"equilibria": [], "boxes": []} | proof}
    return syncert.check(document)


@pytest.mark.parametrize("claim", ["envelope", "sector", "equilibrium"])
def test_bounds_that_keep_cells_apart_refute_synchrony_and_silence(claim):
    result = syncert.verify(model(**DRIVEN), claim)
    assert result.refuted == syncert.check(result.certificate).refuted == EVERY_SYNC
    false = {str(one.property): one for one in result[claim].finding.refutations}
    assert [false[name].labels for name in EVERY_SYNC] == [("2", "3"), ("1", "3"), ("1",), ("2", "3")]
    for name, distance in zip(EVERY_SYNC, (1, 0.5, 0.5, 1), strict=True):
        assert distance - 1e-9 < false[name].distance <= distance


def test_near_sync_is_refuted_at_the_goals_tolerance_alone():
    result = syncert.verify(model(**DRIVEN), sync_tolerance=1.5)
    assert (result.refuted, result.goal_refuted) == (EVERY_SYNC[:3], False)
    assert syncert.check(result.certificate).refuted == EVERY_SYNC


def test_cells_outside_the_core_refute_no_partial_sync():
    result = syncert.verify("example:hou-6cell")
    assert (result.certified, result.refuted) == (True, ["full-sync", "near-sync"])


def test_a_negative_excitatory_cell_is_not_silent():
    negative = model(np.zeros((1, 1)), activation="tanh", f_max=1, gamma=1, input=-1)
    assert syncert.verify(negative).refuted == ["excitatory-silence"]


def test_an_interval_that_holds_0_refutes_nothing():
    ranged = model(np.zeros((2, 2)), activation="tanh", f_max=1, gamma=1, input={"min": -1, "max": 0})
    assert syncert.verify(ranged, "envelope").refuted == []


def test_an_unstable_equilibrium_refutes_settling_but_not_with_a_delay():
    cycle = np.array([[0, -1.5, -0.75], [-0.75, 0, -1.5], [-1.5, -0.75, 0]])
    assert syncert.verify(model(cycle, input=1), "equilibrium").refuted == SETTLING
    assert syncert.verify(model(cycle, input=1, delay=0.1), "equilibrium").refuted == []


def test_two_boxes_refute_entrainment_under_a_varying_input():
    result = syncert.verify(model(RIVALS, input=SINE, delay=2), require="entrainment")
    assert (result["equilibrium"].status, result.goal_refuted, result.exit_code) == (
        "not-applicable",
        True,
        1,
    )
    assert "entrainment" in syncert.check(result.certificate.to_json()).refuted


def test_one_constant_of_a_range_is_enough():
    ranged = model(np.zeros((1, 1)), input={"min": -1, "max": 0.25})
    assert syncert.verify(ranged, "envelope").refuted == []
    (false,) = syncert.verify(ranged, "equilibrium")["equilibrium"].finding.refutations
    assert (false.property, false.input.tolist()) == ("excitatory-silence", [0.25])
    for outside in (-1.01, 0.26):
        assert "outside its range" in checked(ranged, "not-applicable", input=[outside]).problems[0]


def test_a_range_beside_a_signal_is_pinned_alone():
    mixed = model(RIVALS, input=[SINE, {"min": 0, "max": 1}])
    assert "entrainment" in syncert.verify(mixed, "equilibrium").refuted


AT_1_0 = {"state": [1.0, 0.0], "reach": [0.5, 0.5], "u": [3.0, 1.0]}


@pytest.mark.parametrize(
    ("dynamics", "status", "proof", "why"),
    [
        ({"input": 1}, "certified", {"equilibria": [AT_1_0] * 2}, "one and the same"),
        ({"input": 1}, "certified", {"equilibria": [AT_1_0] * 65}, "at most 64"),
        ({"input": 1}, "inconclusive", {"input": []}, "no input is a range"),
        ({"input": SINE | {"offset": 0.9}}, "not-applicable", {"equilibria": [AT_1_0]}, "constant input"),
        ({"input": {"min": 0, "max": 1}}, "not-applicable", {"equilibria": [AT_1_0]}, "constant input"),
        ({"input": SINE}, "not-applicable", {"boxes": [{"lo": [1, 0], "hi": [1, 0]}]}, "can leave"),
    ],
)
def test_a_forged_counter_example_is_refused(dynamics, status, proof, why):
    report = checked(model(RIVALS, **dynamics), status, **proof)
    assert (why in report.problems[0], report.refuted) == (True, [])


def test_an_empty_box_refutes_nothing():
    silent = model(np.array([[0, -1], [0, -2]]), input=[0.2, 1])
    assert "empty" in checked(silent, boxes=[{"lo": [0.2, 1], "hi": [0.2, 0]}]).problems[0]
    assert "excitatory-silence" not in syncert.verify(silent).refuted


def test_boxes_that_touch_refute_no_entrainment():
    line = model(np.array([[1.0]]))
    boxes = [{"lo": [0.0], "hi": [0.1]}, {"lo": [0.1], "hi": [0.3]}, {"lo": [0.4], "hi": [0.7]}]
    assert "entrainment" not in checked(line, boxes=boxes[:2]).refuted
    for two in (boxes[1:], boxes[:0:-1]):
        apart = checked(line, boxes=two)["equilibrium"].finding.refutations[-1]
        assert (apart.property, apart.boxes[0][0][0] <= two[0]["lo"][0]) == ("entrainment", True)
        assert 0.0999 < Fraction(repr(apart.distance)) <= Fraction(1, 10)


def test_a_box_in_fractions_is_rounded_outward():
    box = {"lo": ["1/3"], "hi": ["2/3"]}
    ((lo, hi),) = checked(model(np.array([[1.0]])), boxes=[box])["equilibrium"].finding.refutations[0].boxes
    assert Fraction(repr(float(lo[0]))) <= Fraction(1, 3) < Fraction(2, 3) <= Fraction(repr(float(hi[0])))


def test_a_refuted_goal_reads_otherwise_than_an_unproven_one(cli, tmp_path):
    (tmp_path / "driven.toml").write_text(FILE)
    refuted = cli("verify", "driven.toml", "--certificate", "driven.json", "--report", "driven.html")
    unproven = cli("verify", "example:celegans", "--scale", 4, "--claim", "haddad-3")
    again = cli("check", "driven.json")
    assert (refuted.code, unproven.code, again.code) == (1, 1, 1)
    assert "settles" in refuted.out.splitlines()[0]
    for text in (refuted.out, again.out, (tmp_path / "driven.html").read_text()):
        assert all(words in text for words in ("GOAL REFUTED", "Proven false", "--require global-stability"))
    assert not any(words in unproven.out for words in ("REFUTED", "Proven false"))
    assert cli("verify", "driven.toml", "--require", "global-stability").code == 0
    assert cli("check", "driven.json", "--json").json["refuted"] == EVERY_SYNC


def test_suggestions_do_not_begin_with_removing_the_input():
    lines = syncert.verify(model(**DRIVEN | {"A": DRIVEN["A"] * [1, 0, 1]}), explain=True).explanation.lines
    assert lines[-1].startswith("Verified to certify: --require global-stability")
    assert "; or --input" in lines[-1]


def test_no_costly_route_is_advised_for_a_refuted_property():
    many = model(np.kron(np.eye(13), RIVALS) + np.triu(np.full((26, 26), -0.01), 2), input=1)
    result = syncert.verify(many)
    assert "entrainment" in result.refuted
    assert not any(f"--claim {name}" in result[name].reason for name in ("entrainment", "sector"))


def test_a_batch_reports_what_is_refuted(cli, tmp_path):
    (tmp_path / "driven.toml").write_text(FILE)
    reports = ("--junit", "b.xml", "--report", "b.html")
    for _ in ("searched", "cached"):
        run = cli("batch", "driven.toml", "--out", "out", "--jobs", 1, "--json", *reports)
        assert (run.code, run.json["files"][0]["refuted"]) == (1, EVERY_SYNC)
    assert ElementTree.parse(tmp_path / "b.xml").find(".//failure").get("message").count("is refuted") == 1
    for name in ("b.xml", "out/summary.md", "b.html", "out/summary.csv"):
        assert all(words in (tmp_path / name).read_text() for words in ("is refuted", "Proven false"))


def test_a_property_both_certified_and_refuted_is_an_internal_error(cli, monkeypatch):
    assert cli("verify", "example:hou-6cell", "--certificate", "six.json").code == 0
    honest = refutation.by_limits
    monkeypatch.setattr(
        envelope.refutation,
        "by_limits",
        lambda *given: (replace(honest(*given)[0], property=Property.PARTIAL_SYNC),),
    )
    for run in (cli("verify", "example:hou-6cell"), cli("check", "six.json")):
        assert (run.code, "certifies partial-sync, which envelope refutes" in " ".join(run.err.split())) == (
            4,
            True,
        )
