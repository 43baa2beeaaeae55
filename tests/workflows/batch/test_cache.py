import hashlib
import json
from pathlib import Path

import pytest

import syncert
from syncert.search import rate
from syncert.search.kinds import Searcher
from syncert.workflows.batch import job

pytestmark = pytest.mark.usefixtures("inline")
OUT = Path("reports/batch")


def one(name, **arguments):
    (record,) = syncert.batch(name, **arguments)
    return record


def plant(record, certificate):
    """Swap a certificate and mend its hash, so that only checking it can tell."""
    text = json.dumps(certificate)
    (OUT / record.certificate).write_text(text)
    result = json.loads((OUT / record.result).read_text())
    result["cache"]["certificate_sha256"] = hashlib.sha256(text.encode()).hexdigest()
    (OUT / record.result).write_text(json.dumps(result))


def certificate_of(record):
    return json.loads((OUT / record.certificate).read_text())


def test_a_rerun_does_not_search(lab, monkeypatch):
    first = one(lab.pair("in"))
    monkeypatch.setattr(job, "verify", None)
    again = one(lab.pair("in"), time_limit=500)
    assert (first.cached, again.cached) == (False, True)
    assert again.to_json(stable=True) == first.to_json(stable=True)


@pytest.mark.parametrize("change", ["model", "edges", "cells", "override", "option", "version", "no-cache"])
def test_any_change_searches_again(lab, monkeypatch, change):
    name = lab.pair("in")
    one(name)
    files = {"model": name, "edges": "in/edges.csv", "cells": "in/cells.csv"}
    if change in files:
        lab.write(files[change], Path(files[change]).read_text() + "\n")
    if change == "version":
        monkeypatch.setattr("syncert.workflows.batch.settings.VERSION", "99")
    flags = {"override": {"overrides": {"tau": 2}}, "option": {"tight": True}, "no-cache": {"cache": False}}
    record = one(name, **flags.get(change, {}))
    assert record.passed
    assert not record.cached


def test_a_planted_certificate_is_used_only_if_it_checks(lab):
    calm, wild = one(lab.loop("calm.toml", 0.5)), one(lab.loop("wild.toml", 2))
    good, bad = certificate_of(calm), certificate_of(wild)
    plant(wild, bad)
    assert one("wild.toml").cached
    promoted = [entry | {"status": "certified"} for entry in bad["claims"]]
    for forged in (
        good,
        bad | {"claims": good["claims"]},
        bad | {"claims": promoted},
        bad | {"claims": []},
        [],
    ):
        plant(wild, forged)
        record = one("wild.toml")
        assert (record.verdict, record.cached) == ("not-certified", False)


def test_the_stored_verdict_and_goal_count_for_nothing(lab):
    wild = one(lab.loop("wild.toml", 2))
    result = OUT / wild.result
    result.write_text(
        result.read_text().replace("not-certified", "certified").replace("not-met", "certified")
    )
    assert one("wild.toml").verdict == "not-certified"
    lenient = certificate_of(wild)
    lenient["goal"]["expect"] = {"haddad-3": "not-met"}
    plant(wild, lenient)
    assert one("wild.toml").verdict == "not-certified"


@pytest.mark.parametrize("output", ["result", "certificate"])
@pytest.mark.parametrize("damage", [Path.unlink, lambda path: path.write_text('{"format": ')])
def test_a_damaged_cache_is_mended(lab, output, damage):
    damage(OUT / getattr(one(lab.loop("a.toml")), output))
    record = one("a.toml")
    assert (record.passed, record.cached) == (True, False)
    assert syncert.check(OUT / record.certificate, "a.toml")


def test_time_outs_and_errors_are_not_cached(lab):
    late = one(lab.loop("a.toml"), time_limit=1e-9)
    assert (late.verdict, late.cause, late.exit_code) == ("inconclusive", "time-limit", 3)
    record = one("a.toml")
    assert (record.passed, record.cached) == (True, False)

    name = lab.pair("in")
    Path("in/cells.csv").unlink()
    assert one(name).verdict == "error"
    lab.cells("in/cells.csv")
    assert one(name).passed


def test_a_rerun_keeps_the_leniency_that_was_asked_for(lab):
    # The row sums differ, so the cells settle a little apart.
    name = lab.loop("a.toml", 0.02, '[dynamics]\nactivation = "saturating"\nf_max = 1\ninput = 0.5')
    runs = [one(name, require="near-sync", sync_tolerance=width) for width in (0.2, 0.2, 1e-3)]
    assert [(run.passed, run.cached) for run in runs] == [(True, False), (True, True), (False, False)]


def test_only_a_claim_that_met_a_setback_is_searched_again(lab, monkeypatch):
    search, searched = rate.search, []

    def failing_once(obligation, attempt):
        searched.append(attempt.case.claim.id)
        if searched[-1] == "haddad-4" and searched.count("haddad-4") == 1:
            raise MemoryError
        search(obligation, attempt)

    monkeypatch.setattr("syncert.workflows.decide.searcher", lambda kind: Searcher(failing_once))
    first = one(lab.loop("a.toml"))
    assert (first.passed, first.cause) == (True, "memory")
    before = len(searched)
    again = one("a.toml")
    assert (again.cached, again.cause, searched[before:]) == (True, None, ["haddad-4"])
    assert syncert.check(OUT / again.certificate, "a.toml")["haddad-4"].status == "certified"
