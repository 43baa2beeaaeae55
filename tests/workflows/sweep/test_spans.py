import math

import pytest

import syncert
from syncert import Network, RateModel
from syncert.workflows.sweep import Phase

RIVALS = RateModel(Network.from_matrix([[0, -1], [-1, 0]]), input=1)
"""Below the scale 1 every run settles at one state. Above it either cell can win."""


def names(spans):
    return [str(span.name) for span in spans if span.lo.value < span.hi.value]


def test_rivals_settle_until_they_are_multistable():
    swept = syncert.sweep(RIVALS, "scale=0.5,0.8,2", tolerance=1e-3)
    assert [point.phase for point in swept.points] == ["settles", "settles", "multistable"]
    first, *_, last = swept.phases
    assert (first.name, last.name) == (Phase.SETTLES, Phase.MULTISTABLE)
    assert 0.998 < first.hi.value < 1 < last.lo.value < 1.002
    assert syncert.check(first.hi.certificate, require="entrainment").exit_code() == 0
    assert syncert.check(last.lo.certificate, require="multistability").exit_code() == 0
    (never,) = (span for span in swept.refuted if span.name == "global-stability")
    assert 1 < never.lo.value < 1.002


def test_where_one_claims_phase_ends_the_next_has_a_proof_by_another():
    """The radius is 1 at the scale √8, and the one equilibrium is stable at every scale."""
    pair = RateModel(Network.from_matrix([[0, 0.5], [-0.25, 0]]))
    swept = syncert.sweep(pair.with_values({"input": -1}), "scale=1,4", claims=["haddad-3", "equilibrium"])
    settles, local = swept.phases
    assert (settles.name, local.name) == ("settles", "locally-stable")
    assert settles.hi.value < math.sqrt(8) < local.lo.value == settles.hi.beyond
    assert syncert.check(local.lo.certificate, require="local-stability").exit_code() == 0


def test_hous_twelve_cells_are_refuted_then_undecided_then_silent():
    model, claims = "example:hou-12cell-awake", ["envelope", "equilibrium"]
    low = syncert.sweep(model, "tau.I=0.6,0.7", claims=claims, tolerance=5e-5)
    (active,) = (span for span in low.refuted if span.name == "excitatory-silence")
    assert (active.lo.beyond, active.hi.value) == (None, pytest.approx(0.6299, abs=1e-4))
    assert "excitatory-silence" in syncert.check(active.hi.certificate).refuted
    high = syncert.sweep(model, "tau.I=2.9343,2.9345", claims=claims, tolerance=5e-5)
    (silent,) = high.where("envelope", "excitatory-silence")
    assert silent.lo.value == pytest.approx(2.9344, abs=1e-4)
    assert "excitatory-silence" not in [span.name for span in high.refuted]


def test_with_no_equilibrium_to_speak_of_settling_can_still_be_refuted():
    wave = {"form": "sinusoid", "offset": 1, "amplitude": 0.05}
    swept = syncert.sweep(RIVALS.with_values({"input": wave}), "scale=3,4", claims="equilibrium")
    (span,) = swept.phases
    assert span.name is Phase.REFUTED
    report = syncert.check(span.lo.certificate)
    assert (report.valid, report.exit_code()) == (True, 1)
    assert "entrainment" in report.refuted


def test_a_failed_condition_is_no_phase_and_no_refutation():
    swept = syncert.sweep(RIVALS, "scale=2,3", claims="entrainment")
    assert (names(swept.phases), swept.refuted) == (["undecided"], ())


def test_no_costly_route_is_tried_unasked_once_every_cell_is_silent():
    """With no input the pair's loop is negative, so it falls silent though its radius is over 1."""
    pair = RateModel(Network.from_matrix([[0, 0.5], [-0.25, 0]]))
    swept = syncert.sweep(pair, "scale=3,3.1")
    assert {(point.phase, point["sector"].cause) for point in swept.points} == {("settles", "skipped")}
    assert syncert.sweep(pair, "scale=3,3.1", require="global-stability").where("sector")


def test_other_kinds_have_no_phases():
    swept = syncert.sweep("example:hou-mean-field", "tau.I=3,4", claims="stable-state")
    assert (swept.phases, swept.points[0].phase) == ((), None)
