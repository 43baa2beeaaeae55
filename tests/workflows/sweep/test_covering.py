"""Intervals that are proven between their points, against closed forms."""

import csv
from concurrent.futures import ThreadPoolExecutor

import numpy as np
import pytest
from matplotlib.figure import Figure

import syncert
from syncert import Network, RateModel
from syncert.render import sweep as words
from syncert.render.plots.sweep import draw_intervals
from syncert.workflows.sweep import Sweep, covering

HEARS = Network.from_matrix([[0, 0, 0], [-0.4, 0, 0], [-0.25, 0, 0]], ["gaba", "a", "b"])
DOSED = RateModel(HEARS, input=1, dose=3)
"""A cell that hears gaba with the weight −w is silent just if w·S_gaba is at least its input."""
_CHAIN = [0, 0, 1, 0], [1, 2, 2, 3], [-1, -1, -2, -1]
NOTCH = RateModel(Network.from_edges([*"pqer"], *_CHAIN, declared=[0, 0, 0, -1]), input=[1, 2.3, 2.31, 9])
"""p rests at its τ, and q at (2.3 − τ)₊. So e is driven by 2.31 − τ − 2q: above 0 just from 2.29 to 2.31.

r stays active, so no other threshold leads the sweep to that gap.
"""
SILENCE = "excitatory-silence"


def ends(interval):
    return interval.lo.value, interval.hi.value


def test_a_gap_that_the_grid_steps_over_is_found_and_not_called_proven():
    vary, settings = "tau.cells.p=1:4:4", {"claims": "envelope", "tolerance": 1e-3}
    sampled = syncert.sweep(NOTCH, vary, **settings, cover=False)
    (spanning,) = sampled.where("envelope", SILENCE)
    assert (ends(spanning), spanning.throughout) == ((1, 4), False)
    assert "a gap between two can be missed" in " ".join(words.remarks(sampled))

    below, above = syncert.sweep(NOTCH, vary, **settings).where("envelope", SILENCE)
    assert 2.289 <= below.hi.value <= 2.29 <= below.hi.beyond
    assert above.lo.beyond <= 2.31 <= above.lo.value <= 2.311
    assert syncert.check(below.hi.certificate).valid
    assert above.throughout
    (part,) = below.covers
    assert part.lo == 1
    assert 2.285 < part.hi <= 2.29
    assert below.throughout == (part.hi == below.hi.value)
    assert syncert.check(part.cover.to_json()).valid


def test_a_region_is_not_called_proven_throughout_across_a_gap():
    vary = {"tau.cells.p": [2.2, 2.4], "input.cells.r": [9, 10]}
    rows = words.rows(syncert.sweep(NOTCH, vary, claims="envelope", tolerance=0.01))
    proven = {row[2]: row[3:] for row in rows if row[1] == "certified"}
    assert proven["bounded"] == ("at every point", "throughout, along tau.cells.p")
    assert proven[SILENCE][0] == "at every point"
    assert proven[SILENCE][1].endswith("intervals throughout, along tau.cells.p, with gaps between them")


def test_a_gap_below_the_tolerance_is_not_covered_either():
    swept = syncert.sweep(NOTCH, "tau.cells.p=1:4:4", claims="envelope", tolerance=0.5)
    intervals = swept.where("envelope", SILENCE)
    assert not any(one.throughout and 2.3 in one for one in intervals)
    assert not any(part.lo < 2.31 and part.hi > 2.29 for one in intervals for part in one.covers)


@pytest.mark.parametrize(("doses", "silent"), [([9, 11], 53), ([5, 20], 35)])
def test_one_stretch_of_the_driven_worm(doses, silent):
    worm = syncert.load_model("example:celegans", {"input.E": 0.1, "input.I": 1})
    swept = syncert.sweep(worm, {"dose": doses}, claims="envelope")
    (interval,) = swept.to_json()["intervals"]
    assert interval["throughout"]
    assert interval["covers"] == [{"lo": doses[0], "hi": doses[1], "stretches": 1, "silent": silent}]
    assert (
        f"Proven silent at every dose from {doses[0]} to {doses[1]}: {silent} of 279 cells."
        in words.remarks(swept)
    )


_DRIVEN = {
    "I": {"form": "drive", "offset": 0.1, "gain": 0.3},
    "E": {"form": "drive", "offset": 1, "gain": -0.1},
}


@pytest.mark.parametrize(
    ("changes", "vary", "expected"),
    [
        ({}, "scale=0.5,3", (4 / 3, 3)),
        ({}, "b.I=1,3", (4 / 3, 3)),
        ({}, "leak=0.3,2", (0.3, 0.75)),
        ({"leak.E": 2}, "tau.I=1,3", (4 / 3, 3)),
        ({}, "input.E=-1,3", (-1, 0.75)),
        ({"input": _DRIVEN, "drive": 0}, "drive=0,9", (0.925 / 0.325, 9)),
        ({"dose": 8}, "uncertainty.weights=0,0.9", (0, 0.5)),
        ({"dose": 8}, "uncertainty.tau=0,0.9", (0, 0.5)),
        ({"uncertainty.weights": 0.2}, "scale=1,3", (5 / 3, 3)),
        ({"tau.I": {"min": 0.5, "max": 2}}, "dose=1,20", (8, 20)),
    ],
)
def test_each_kind_of_key_is_covered_up_to_its_threshold(changes, vary, expected):
    swept = syncert.sweep(DOSED.with_values(changes), vary, claims="hou-2", tolerance=0.02)
    (interval,) = swept["hou-2"]
    assert ends(interval) == pytest.approx(expected, abs=0.02)
    assert expected[0] <= interval.lo.value < interval.hi.value <= expected[1]
    assert interval.throughout
    inside = swept.model_at(round(0.3 * interval.lo.value + 0.7 * interval.hi.value, 3))
    assert syncert.check(interval.covers[0].cover.to_json(), inside).verdict == "certified"


def test_a_cell_of_either_sign_takes_the_value_only_where_it_is_inhibitory():
    network = Network.from_edges([*"xy"], [0, 1], [1, 0], [0.5, -0.5], either=[1, 0])
    swept = syncert.sweep(RateModel(network), "tau.I=1,3", claims="haddad-3", tolerance=0.02)
    (interval,) = swept["haddad-3"]  # With both inhibitory the gain is τ/2.
    assert 1.98 <= interval.hi.value < 2
    assert interval.throughout
    cover = interval.covers[0].cover.to_json()
    assert cover["moved"] == [{"cells": [1]}, {"cells": [0, 1]}]
    cover["hi"] = cover["stretches"][-1]["hi"] = 2.5
    assert not syncert.check(cover).valid


@pytest.mark.parametrize(
    ("model", "vary", "claim", "why"),
    [
        (
            RateModel(HEARS, activation="sigmoid", f_max=1, gamma=1),
            "gamma=1,2",
            "envelope",
            "a stretch of gamma",
        ),
        (DOSED, "dose=1,2", "equilibrium", "no version for a family"),
        (RateModel(HEARS, rest=1), "dose=1,2", "envelope", "solved anew"),
        (
            RateModel(HEARS, input={"form": "sinusoid", "amplitude": 1}),
            "input.amplitude=1,2",
            "envelope",
            "a stretch of input.amplitude",
        ),
        (DOSED.with_values({"delay.all": 1}), "delay.max=1,2", "envelope", "the delays are declared"),
        (DOSED, "input.I=2,3", "sector", "weaker than the proof at one value"),
    ],
)
def test_what_cannot_be_covered_says_why(model, vary, claim, why):
    swept = syncert.sweep(model, vary, claims=claim)
    assert swept[claim]
    assert all(not one.throughout and not one.covers and why in one.unproven for one in swept[claim])
    assert why in " ".join(words.remarks(swept))
    assert {row[-1] for row in words.rows(swept)} == {"at points"}


def test_an_input_that_rounds_to_the_value_only_at_the_ends_is_not_covered():
    """At a gain of 0 the input is 1e-20, and at 1e-30 too, but at ±1 the offset is rounded away."""
    model = RateModel(HEARS, input={"form": "drive", "offset": 1e-20, "gain": 1}, drive=1)
    swept = syncert.sweep(model, "input.gain=-1,-1e-20,1", claims="haddad-3", tolerance=9)
    (interval,) = swept["haddad-3"]
    assert ends(interval) == (-1, -1e-20)
    assert not interval.throughout
    assert "rounded otherwise" in interval.unproven


def test_the_lmi_covers_doses_past_the_radius_when_it_is_asked_for():
    """Three rivals have the radius `dose`, and a pair of them can first win at the dose 2."""
    rivals = RateModel(Network.from_matrix(0.5 * np.eye(3) - 0.5), input=1)
    (interval,) = syncert.sweep(rivals, "dose=1.3,1.6", claims="sector")["sector"]
    assert (interval.property, interval.throughout) == ("global-stability", True)
    assert syncert.check(interval.covers[0].cover.to_json()).exit_code() == 0
    (unasked,) = syncert.sweep(rivals, "dose=1.3,1.6").where("sector", "global-stability")
    assert "skipped the LMI" in unasked.unproven


def test_size_decides_unless_the_cover_is_asked_for(monkeypatch):
    monkeypatch.setattr(covering, "EDGES_BY_DEFAULT", 1)
    found = [
        syncert.sweep(DOSED, "dose=5,6", claims="hou-2", cover=c)["hou-2"][0] for c in (None, True, False)
    ]
    assert [one.throughout for one in found] == [False, True, False]
    assert "--cover" in found[0].unproven


def test_only_the_checker_says_throughout(monkeypatch):
    monkeypatch.setattr(
        covering._Search, "_proves", lambda self, i, lo, hi: self.tried.update({(lo, hi): good}) or True
    )
    good = syncert.verify(NOTCH.with_values({"tau.cells.p": 4}), claims="envelope")["envelope"]
    (spanning,) = syncert.sweep(NOTCH, "tau.cells.p=1,4", claims="envelope", tolerance=9).where(
        "envelope", SILENCE
    )
    assert not spanning.throughout
    assert "did not check" in spanning.unproven


def test_two_axes_are_covered_row_by_row_whoever_runs_them():
    vary, settings = {"dose": [1, 9], "scale": [1, 2]}, {"claims": "hou-2", "tolerance": 0.1}
    swept = syncert.sweep(DOSED, vary, **settings)
    assert [(one.at, one.throughout) for one in swept.intervals] == [(1, True), (2, True)]
    assert [one.covers[0].lo for one in swept.intervals] == pytest.approx([4, 2], abs=0.1)
    assert "No cover speaks of what lies between two values of scale." in words.remarks(swept)
    with ThreadPoolExecutor(2) as executor:
        assert syncert.sweep(DOSED, vary, **settings, executor=executor).to_json() == swept.to_json()


def test_a_phase_is_proven_throughout_only_where_covers_reach():
    pair = RateModel(Network.from_matrix([[0, -0.5], [-0.5, 0]]), input=1)
    swept = syncert.sweep(pair, "dose=1,3", claims=["entrainment", "equilibrium"], tolerance=0.1)
    assert [(str(span.name), span.throughout) for span in swept.phases if span.throughout] == [
        ("settles", True)
    ]
    assert swept.phases[0].hi.value < 2
    assert swept.refuted
    assert not any(span.throughout for span in swept.refuted)


def test_a_figure_rounds_an_end_into_its_interval():
    """The threshold is 4/3, so 1.3333 is not proven."""
    axes = Figure().subplots()
    draw_intervals(syncert.sweep(DOSED, "scale=1,2", claims="hou-2"), axes)
    assert [text.get_text() for text in axes.texts] == ["1.3334"]


def cells_of(swept, folder, monkeypatch):
    monkeypatch.setattr(Sweep, "plot", lambda self, path: path.touch())
    swept.save(folder)
    with (folder / "silent-cells.csv").open(encoding="utf-8", newline="") as file:
        return {row["cell"]: row for row in csv.DictReader(file)}


def test_each_cell_has_its_own_tolerance(tmp_path, monkeypatch):
    """At dose 6, a is silent up to an error of 1 − 1/2.4, and b up to 1 − 1/1.5."""
    errors = {"uncertainty.weights": np.arange(8) / 10}
    swept = syncert.sweep(DOSED.with_values({"dose": 6}), errors, claims="envelope", tolerance=1)
    cells = cells_of(swept, tmp_path, monkeypatch)
    assert {name: row["tolerance"] for name, row in cells.items()} == {"gaba": "", "a": "0.5", "b": "0.3"}


def test_a_cover_that_is_asked_for_follows_each_cell(tmp_path, monkeypatch):
    swept = syncert.sweep(DOSED, "dose=1:5:5", claims="envelope", tolerance=1, cover=True)
    cells = cells_of(swept, tmp_path, monkeypatch)
    assert [row["silent_throughout"] for row in cells.values()] == ["", "[3, 5]", "[4, 5]"]


def test_clusters_are_covered_only_where_their_cells_share_the_value():
    twins = RateModel(Network.from_matrix([[0, -0.5], [-0.5, 0]]), input=1)
    (by_dose,) = syncert.sweep(twins, "dose=0.5,1.5", claims="clusters")["clusters"]
    assert by_dose.throughout
    assert "for 2 cells in 1 cluster" in syncert.check(by_dose.covers[0].cover).summary
    # In a range of τ the two cells may differ.
    (by_tau,) = syncert.sweep(twins, "tau=0.5,1.5", claims="clusters")["clusters"]
    assert not by_tau.covers


def test_an_ablated_model_is_covered():
    swept = syncert.sweep(syncert.ablate(DOSED, "b"), "dose=1,5", claims="hou-2", tolerance=0.1)
    (interval,) = swept["hou-2"]
    assert interval.throughout
    assert 2.5 <= interval.lo.value <= 2.6
