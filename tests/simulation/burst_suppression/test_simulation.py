import numpy as np
import pytest
from scipy.special import expit

import syncert
from syncert.claims.conclusion import Property
from syncert.claims.population_conclusions import (
    CloseGates,
    StuckGates,
)
from syncert.errors import InputError
from syncert.models.burst_suppression import BurstSuppressionModel
from syncert.simulation import burst_suppression as simulation
from syncert.simulation.contract import Options, Promise

EXAMPLE, PRINTED = "example:burst-suppression", "example:burst-suppression-printed"
D = 0.24 * expit(1) - 0.12 + 0.36 / 1.04
RANDOM_START = np.random.default_rng(1).uniform([0, 0, 0, -8, 0.5], [0.3, 0.3, 0.5, 2, 0.7], (2, 5))


def rhythm(**dynamics):
    return syncert.simulate(BurstSuppressionModel(columns=1, **dynamics), step=0.1).measures[0].rhythms[0]


def gap(**dynamics):
    return syncert.simulate(BurstSuppressionModel(**dynamics), samples=2).gate_gap


@pytest.mark.parametrize(
    ("dynamics", "burst", "suppression"),
    [
        ({}, 111.5, 115.4),
        ({"refractory": "e"}, 90.8, 69.5),
        ({"k_r": 0.12}, 63.4, 275.2),
        ({"k_r": 0.20}, 98.3, 151.6),
        ({"k_r": 0.28}, 136.6, 88.5),
        ({"h": 1, "k_c": 12}, 118.4, 122.5),
    ],
)
def test_durations(dynamics, burst, suppression):
    found = rhythm(**dynamics)
    assert found.pattern == "bursting"
    assert (found.burst, found.suppression) == pytest.approx((burst, suppression), abs=1.5)


def test_ranges_and_other_patterns():
    e, _, phi, M, _ = rhythm().ranges
    assert [*e, *phi, *M] == pytest.approx([0.0271, 0.2726, 0.084, 0.359, -7.35, 1.93], rel=0.01)
    assert rhythm(k_r=0.36).pattern == "continuous"
    silent = rhythm(P=-4, h=1)
    assert silent.pattern == "silent"
    assert silent.ranges[0] == pytest.approx(-0.0054, abs=1e-4)


def test_oscillation_starts_between_the_drives_1_and_1_1():
    model = BurstSuppressionModel(P=[1, 1.1], gate_gain=0)
    still, swinging = (
        np.ptp(r.ranges[0]) for r in syncert.simulate(model, duration=1000).measures[0].rhythms
    )
    assert still < 1e-6 < 0.1 < swinging


def test_the_printed_input_bursts_irregularly_with_a_stronger_gate():
    found = rhythm(P=-4, gate_gain=6)
    assert found.pattern == "bursting"
    assert np.ptp(np.diff(found.suppressions)) > 10


@pytest.mark.parametrize(
    ("dynamics", "expected"),
    [
        ({}, 0.151),
        ({"k_f": 0.05}, 0.0094),
        *(
            ({"k_s": k_s, "k_r": [0.24, 0.2]}, expected)
            for k_s, expected in [(0.01, 0.082), (0.1, 0.022), (1, 0.0026), (15, 0.00016)]
        ),
    ],
)
def test_gate_differences(dynamics, expected):
    assert gap(**dynamics) == pytest.approx(expected, rel=0.1)


@pytest.mark.parametrize("k_f", [1.1, 2, 3])
def test_the_notes_neural_threshold_is_not_sufficient(k_f):
    assert gap(k_f=k_f) > 0.05


@pytest.mark.parametrize(("k_s", "start"), [(0.01, None), (0.1, RANDOM_START), (1, RANDOM_START)])
def test_the_notes_metabolic_threshold_is_not_necessary(k_s, start):
    assert gap(k_s=k_s, initial=start) < 1e-9


def test_the_evidence_names_a_failed_threshold():
    evidence = simulation.confirm(BurstSuppressionModel(k_f=1.5), [], Options(starts=1))
    assert evidence.outcome == "not-converged"
    assert evidence.details["gate_gap"] > 0.05
    assert "threshold on k_f is passed" in evidence.summary
    assert evidence.details["note_thresholds"]["k_s"]["threshold"] > 12.98


def test_what_a_sweep_measures():
    brief = Options(duration=3000, starts=1)
    apart, stuck = BurstSuppressionModel(gate_tolerance=0.01), syncert.load_model(PRINTED)
    assert simulation.holds(apart, Property.NEAR_SYNC, brief) is False
    assert simulation.holds(apart.with_values({"k_s": 1}), Property.NEAR_SYNC, brief) is True
    assert simulation.holds(apart, Property.INSTABILITY, brief) is False
    assert simulation.holds(stuck, Property.INSTABILITY, brief) is True
    assert simulation.observe(apart, brief)["suppression"] == pytest.approx(115.4, abs=1.5)
    assert simulation.observe(stuck, brief) == {}


@pytest.mark.parametrize(
    ("conclusion", "duration", "outcome"),
    [
        (CloseGates(Property.NEAR_SYNC, 2, 0.001), 6000, "contradicted"),
        (CloseGates(Property.NEAR_SYNC, 2, 0.001), 100, "undecided"),
        (StuckGates(Property.INSTABILITY, 0.048), 6000, "contradicted"),
    ],
)
def test_false_promises(conclusion, duration, outcome):
    model = BurstSuppressionModel(k_s=0.1, k_r=[0.24, 0.2])
    promise = Promise("x", conclusion)
    assert simulation.confirm(model, [promise], Options(duration=duration, starts=1)).outcome == outcome


def test_runs_that_cannot_be_made():
    with pytest.raises(InputError, match="shorter step"):
        syncert.simulate(EXAMPLE, step=0.5, duration=1000)
    assert syncert.verify(BurstSuppressionModel(k_s=1e6), simulate=True).simulation.outcome == "undecided"


def test_one_command_verifies_simulates_and_plots(cli, tmp_path):
    run = cli("verify", EXAMPLE, "--simulate", "--plot", "run.png", "--json")
    evidence = run.json["simulation"]
    assert (run.code, evidence["outcome"]) == (0, "confirmed")
    assert evidence["gate_gap"] < 1e-9
    assert evidence["columns"]["2"]["burst"] == pytest.approx(111.5, abs=1.5)
    assert (tmp_path / "run.png").read_bytes().startswith(b"\x89PNG")


def test_saving_and_sweeping(tmp_path):
    syncert.simulate(EXAMPLE, duration=10, samples=6, record=["phi_2", "M_1"]).save(tmp_path / "run.csv")
    assert (tmp_path / "run.csv").read_text().splitlines()[:2] == ["t,phi_2,M_1", "0.0,0.1,0.0"]
    sweep = syncert.sweep(EXAMPLE, "k_s=1:10:4")
    assert sweep["burst-gates"][0].lo.value == pytest.approx(50 * D / 8, rel=1e-4)
    assert sweep.plot().axes[0].lines[0].get_ydata() == pytest.approx(50 * D / 8 / np.array([1, 4, 7, 10]))
