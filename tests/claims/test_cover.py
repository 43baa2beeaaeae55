"""A cover proves just what it states, and a tampered one nothing."""

import copy
import json
from importlib.resources import files

import jsonschema
import numpy as np
import pytest

import syncert
from syncert import Cover, InputError, Network, RateModel
from syncert.models.rate.family.line import Line, Moved

HEARS = Network.from_matrix([[0, 0, 0], [-0.4, 0, 0], [-0.25, 0, 0]], ["gaba", "a", "b"])
MODEL = RateModel(HEARS, input=1)
"""a is silent from dose·scale = 2.5, and b from 4."""


def cover_of(model, vary):
    swept = syncert.sweep(model, vary, claims="envelope")
    return swept.where("envelope", "partial-sync")[0].covers[0].cover.to_json()


@pytest.fixture(scope="module")
def whole():
    """From dose 5 to 9, in two stretches."""
    cover = cover_of(MODEL, "dose=5,9")
    (one,) = cover["stretches"]
    return cover | {"stretches": [one | {"hi": 7}, one | {"lo": 7}]}


def schema(name):
    return json.loads((files("syncert") / "schemas" / f"{name}-1.json").read_text(encoding="utf-8"))


def test_a_cover_and_its_report_follow_their_schemas(whole, tmp_path):
    Cover.load(whole).save(tmp_path / "cover.json")
    report = syncert.check(tmp_path / "cover.json")
    assert (report.valid, report.exit_code()) == (True, 0)
    assert report.summary == (
        "envelope proves partial-sync at every dose from 5 to 9. At all of them, 2 of 3 cells fall silent."
    )
    assert report.to_json()["cover"]["silent"] == ["a", "b"]
    jsonschema.validate(whole, schema("cover"))
    jsonschema.validate(report.to_json(), schema("check"))
    assert syncert.check(whole, require="full-sync").exit_code() == 1


@pytest.mark.parametrize(
    ("changes", "problem"),
    [
        ({"stretches.1.lo": 7.000000000000001}, "should begin at 7.0"),
        ({"lo": 4.5}, "should begin at 4.5"),
        ({"hi": 10}, "should end at 10"),
        ({"stretches.0.hi": 11, "stretches.1.lo": 11}, "should end above"),
        ({"stretches": [], "hi": 5}, "no stretch"),
        ({"lo": 3.9, "stretches.0.lo": 3.9}, "from 3.9 to 7.0"),
        ({"lo": 3.9, "stretches.0.lo": 3.9, "property": "bounded"}, "from 3.9 to 7.0"),
        ({"lo": -1, "stretches.0.lo": -1}, "dose"),
        ({"silent": [0, 1, 2]}, "gaba"),
        ({"silent": [3]}, "whole numbers"),
        ({"property": "full-sync"}, "does not prove full-sync"),
        ({"claim": "equilibrium"}, "no version for a family"),
        ({"claim": "nonsense"}, "no claim"),
        ({"setting": "gamma"}, "no family stands"),
        ({"setting": "tau"}, "cells that move"),
        ({"setting": "input", "moved": [{"cells": [2]}]}, "from 5.0 to 7.0"),
        ({"setting": "scale", "hi": 1.7e308, "stretches.1.hi": 1.7e308}, "1.7e+308"),
        ({"setting": "scale", "lo": -1, "stretches.0.lo": -1}, "a scale should be greater than 0, and below"),
        ({"setting": "scale", "hi": 1e301, "stretches.1.hi": 1e301}, "below 1e300"),
        ({"setting": "leak", "moved": [{"cells": [0]}]}, "states no leak"),
        ({"setting": "tau", "moved": [{"cells": [0], "slope": [2]}]}, "a key that means nothing"),
        ({"moved": [{"cells": [0]}]}, "cell by cell"),
        ({"model.network.scale": 0.7}, "from 5.0 to 7.0"),
        ({"stretches.1.proof": {}}, "from 7.0 to 9.0"),
        ({"family": {}}, "family"),
    ],
)
def test_a_tampered_cover_is_rejected(whole, changes, problem):
    forged = copy.deepcopy(whole)
    for key, value in changes.items():
        *path, last = (int(step) if step.isdigit() else step for step in key.split("."))
        place = forged
        for step in path:
            place = place[step]
        place[last] = value
    report = syncert.check(forged)
    assert (report.valid, report.exit_code(valid_only=True)) == (False, 1)
    assert problem in report.problems[0]


@pytest.mark.parametrize("vary", ["dose=5,9", "scale=5,9", "tau.I=5,9", "input.I=5,9"])
@pytest.mark.parametrize("inwards", [(1e-9, 0), (0, 1e-9)])
def test_a_family_that_misses_an_end_is_rejected(monkeypatch, vary, inwards):
    cover, family = cover_of(MODEL, vary), Line.family
    monkeypatch.setattr(Line, "family", lambda line, lo, hi: family(line, lo + inwards[0], hi - inwards[1]))
    assert "does not hold the model" in syncert.check(cover).problems[0]


def test_a_model_must_lie_within_a_stretch(whole):
    for changes in ({"dose": 5}, {"dose": 8.5}, {"dose": {"min": 7, "max": 8}}):
        assert syncert.check(whole, MODEL.with_values(changes)).exit_code() == 0
    for changes in ({}, {"dose": 9.001}, {"dose": 6, "scale": 1.01}, {"dose": 6, "input.E": 0.9}):
        assert "not proven to lie within" in syncert.check(whole, MODEL.with_values(changes)).problems[0]
    assert not syncert.check(whole, "example:hou-6cell").valid


def test_a_model_within_a_stretch_is_not_given_the_range(whole):
    """With τ halved it lies within the cover at dose 18, but at dose 5 it has b active."""
    report = syncert.check(whole, MODEL.with_values({"tau.I": 0.5, "dose": 18}))
    assert report.exit_code() == 0
    assert "The range is that of the cover's own model" in report.notes[0]


def test_a_report_says_which_cells_move_and_by_what():
    driven = MODEL.with_values({"input.I": {"form": "drive", "offset": 4, "gain": 2}, "drive": 0})
    covers = cover_of(driven, "drive=1,2"), cover_of(MODEL, "input.I=5,9")
    reports = [syncert.check(cover).to_json() for cover in covers]
    stated = [tuple(report["cover"][key] for key in ("setting", "moved", "drive")) for report in reports]
    assert stated == [("input", [["gaba"]], True), ("input", [["gaba"]], False)]
    jsonschema.validate(reports[0], schema("check"))
    assert "needs its drive from 1" in syncert.check(covers[0], MODEL).problems[0]


def test_a_resting_state_is_not_taken_for_its_inputs_at_one_dose():
    """These inputs hold every cell at 1 at dose 1. With `rest` in their place none is silent at any dose."""
    cover = cover_of(RateModel(HEARS, input=[1, 1.4, 1.25]), "dose=6,9")
    dynamics = cover["model"]["dynamics"]
    del dynamics["input"]
    dynamics |= {"dose": 1, "rest": 1}
    assert "solved anew" in " ".join(syncert.check(cover).problems)


def test_a_later_format_asks_for_an_upgrade(whole):
    with pytest.raises(InputError, match="upgrade"):
        syncert.check(whole | {"format": "syncert-cover/2"})


def test_a_cover_is_about_a_rate_model(whole):
    other = syncert.verify("example:hou-mean-field").certificate.to_json()["model"]
    assert "about a rate model" in syncert.check(whole | {"model": other}).problems[0]


def test_a_model_that_is_nested_too_deeply_is_a_fault_of_the_cover(whole, monkeypatch):
    def endless(model):
        raise RecursionError

    monkeypatch.setattr("syncert.models.serial.rebuild", endless)
    assert "nested too deeply" in syncert.check(whole).problems[0]


def test_the_stretches_are_about_the_same_clusters():
    """Each proof is sound for its stretch, but no one group is proven to lock over both."""
    stretches = []
    for lo, partition in ((1, [0, 0, 1, 2]), (2, [0, 1, 2, 2])):
        apart = RateModel(Network.from_matrix(-0.1 * np.eye(4)), input=1)
        swept = syncert.sweep(apart, f"dose={lo},{lo + 1}", claims="clusters")
        cover = swept.where("clusters", "cluster-sync")[0].covers[0].cover.to_json()
        (one,) = cover["stretches"]
        gain = {"lower": 0.0, "V": [], "upper": 0.9, "u": [1.0]}
        stretches.append(one | {"proof": {"partition": partition, "gain": gain}})
        assert syncert.check(cover | {"stretches": stretches[-1:]}).valid
    assert "different clusters" in syncert.check(cover | {"lo": 1, "stretches": stretches}).problems[0]


def test_a_range_of_tau_is_laid_over_a_stated_one():
    ranged = MODEL.with_values({"tau": {"min": 1, "max": 2}})
    role = Line(ranged, "tau", (Moved(np.array([0])),)).family(5, 9).roles[0]
    assert (role.least.stated_tau.tolist(), role.most.stated_tau.tolist()) == ([5, 1, 1], [9, 2, 2])


def test_a_line_is_driven_if_either_role_is():
    drive = Moved(np.array([0]), (np.zeros(1), np.ones(1)))
    assert Line(MODEL, "input", (Moved(np.array([], int)), drive)).driven
