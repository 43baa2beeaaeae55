"""The answers of release 0.1 still hold. The fixture was written by that release: never regenerate it."""

import json
import pkgutil
from pathlib import Path

import pytest

import syncert
from tests.released import answer

RELEASE = json.loads((Path(__file__).parent / "fixtures" / "release-0.1.json").read_text())


@pytest.mark.parametrize("arguments", RELEASE["answers"])
def test_the_answer_is_the_released_one(cli, arguments):
    run = cli("verify", *arguments.split(), "--json")
    now, then = answer(run.code, run.json), RELEASE["answers"][arguments]
    assert (now["exit"], now["verdict"]) == (then["exit"], then["verdict"])
    assert set(now["keys"]) >= set(then["keys"])
    assert list(now["claims"])[: len(then["claims"])] == list(then["claims"])
    for name, claim in then["claims"].items():
        found = now["claims"][name]
        assert (name, found["status"], found["property"]) == (name, claim["status"], claim["property"])
        assert set(found["keys"]) >= set(claim["keys"]), name
        # Search stops within a share of the answer, and BLAS differs between machines.
        assert found["gain"] == (claim["gain"] and pytest.approx(claim["gain"], rel=1e-5)), name
        if claim["rate"] is not None:
            assert found["rate"] == pytest.approx(claim["rate"], rel=1e-3), name


@pytest.mark.parametrize("name", RELEASE["names"])
def test_a_released_name_is_still_public(name):
    assert name in syncert.__all__
    assert getattr(syncert, name) is not None


@pytest.mark.parametrize("path", RELEASE["imports"])
def test_an_import_in_the_released_docs_still_works(path):
    assert pkgutil.resolve_name(path) is not None


def test_the_released_example_of_a_claim_still_runs():
    scope = {"__name__": __name__}
    exec("\n".join(RELEASE["example"]), scope)
    assert scope["found"].status == "certified"
    assert scope["found"].conclusion.text == "All 279 cells fall silent"
