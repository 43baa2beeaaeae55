"""A refutation on its way through verify, check, batch and the reports."""

from dataclasses import replace
from xml.etree import ElementTree

import numpy as np

import syncert
from syncert.claims.conclusion import Property
from syncert.claims.rate import envelope, refutation
from tests.claims.rate.cases import model
from tests.claims.rate.test_refutation import DRIVEN, EVERY_SYNC, RIVALS

FILE = f'[network]\nrows = "post"\nmatrix = {DRIVEN["A"].tolist()}\n[dynamics]\ninput = [1, 1, 0]\n'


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
    settings, lesion = (line for line in lines if line.startswith("Verified to certify"))
    assert settings.startswith("Verified to certify: --require global-stability")
    assert "; or --input" in settings
    assert "--ablate" in lesion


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
