import pytest

import syncert
from syncert import Network, RateModel
from syncert.render.sweep import remarks
from syncert.simulation.contract import Evidence, Outcome
from syncert.workflows.sweep import measured

SELF_INHIBITED = RateModel(Network.from_matrix([[0, 0, -1], [0, 0, 0], [0, 0, -1]]), input=[1, 0, 4])


def test_the_measured_threshold_is_set_beside_the_proven_one():
    """The inhibitory cell settles at v_I/2 with τ = 1, so the first falls silent once v_I ≥ 2."""
    swept = syncert.sweep(
        SELF_INHIBITED, "input.I=1:3:2", require="excitatory-silence", tolerance=0.1, simulate=True
    )
    (seen,) = swept.measured
    assert seen.lo.value == pytest.approx(2, rel=0.01)
    assert seen.lo.certificate is None
    assert [point.observed["silent_cells"] for point in swept.points] == [1, 2]
    assert swept.exit_code == 0


def test_a_conservative_bound_is_given_as_a_ratio(monkeypatch):
    monkeypatch.setattr(measured, "confirm", lambda *_, **__: Evidence(Outcome.CONFIRMED, ""))
    monkeypatch.setattr(measured, "_observed", lambda *_: {})
    monkeypatch.setattr(measured, "_seen", lambda plan, model, wanted: bool(model.tau[-1] >= 0.63))
    swept = syncert.sweep("example:hou-12cell-anaesthetised", "tau.I=0.3:12:3", claims="hou-3", simulate=True)
    assert "14.4 times the measured threshold of 0.63" in " ".join(remarks(swept))


def test_a_contradiction_fails_the_sweep(monkeypatch):
    broken = Evidence(Outcome.CONTRADICTED, "", {"holds": {"partial-sync": False}, "observed": {"x": 1.0}})
    monkeypatch.setattr(measured, "confirm", lambda *_, **__: broken)
    swept = syncert.sweep("example:hou-6cell", "dose=1:2:2", claims="hou-2", simulate=True)
    assert swept.exit_code == 4
    assert any("CONTRADICTS a certificate at dose = 1" in line for line in remarks(swept))


def test_settling_and_clusters_are_measured_and_the_rest_is_said_not_to_be():
    """Two cells that inhibit each other end alike below the scale 1, and either can win above it."""
    rivals = RateModel(Network.from_matrix([[0, -1], [-1, 0]]), input=1)
    wanted = ["global-stability", "multistability", "cluster-sync"]
    swept = syncert.sweep(rivals, "scale=0.5,0.6", require=wanted, simulate=True)
    alike = {"global-stability": True, "multistability": False, "cluster-sync": True}
    assert [point.holds for point in swept.points] == [alike] * 2
    swept = syncert.sweep(rivals, "scale=2,3", require=wanted, simulate=True)
    assert [point.holds for point in swept.points] == [
        {"global-stability": False, "multistability": True}
    ] * 2
    assert swept.unmeasurable == ("cluster-sync",)
    assert any("cannot measure" in line and "cluster-sync" in line for line in remarks(swept))
    swept = syncert.sweep(
        rivals.with_values({"clusters": "class"}), "scale=2,3", require=wanted, simulate=True
    )
    assert [point.holds["cluster-sync"] for point in swept.points] == [False] * 2


def test_an_oscillation_is_not_seen_as_global_stability():
    pair = RateModel(Network.from_matrix([[3, -4], [4, -1]]), input=[1, 0])
    swept = syncert.sweep(
        pair, "tau.I=1.5,2", claims="equilibrium", require="global-stability", simulate=True
    )
    assert [point.holds["global-stability"] for point in swept.points] == [False, False]
