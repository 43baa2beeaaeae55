import json
import pickle

import numpy as np
import pytest
from scipy.integrate import solve_ivp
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


def gates(network=None, **dynamics):
    return syncert.verify(BurstSuppressionModel(network, **dynamics))["burst-gates"]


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


def test_a_weighted_network_against_scipy():
    A = np.array([[0, 2, 0.5], [1, 0, 0], [0, 3, 0.2]])
    P, k_r = np.array([0.9, 1, 1.1]), np.array([0.24, 0.2, 0.3])
    network = syncert.Network.from_matrix(2 * A).scaled(0.5)
    model = BurstSuppressionModel(network, k_f=0.3, k_s=0.05, P=P, k_r=k_r, Q=0.1, gate_gain=1.2)

    def slopes(_, state):
        e, i, phi, M, beta = state.reshape(3, 5).T
        F_e = expit(1.3 * (16 * e - 12 * i + 0.3 * A @ e + P + 1.2 * phi - 4)) - expit(-5.2)
        F_i = expit(2 * (15 * e - 3 * i + 0.1 - 3.7)) - expit(-7.4)
        supply = k_r * beta - 0.36 * e**2 / (0.01 + e**2) + 0.05 * (A @ M - A.sum(axis=1) * M)
        rates = [(1 - e) * F_e - e, (1 - i) * F_i - i, 0.008 * (expit(50 * M) - phi), supply]
        return np.transpose([*rates, 0.09 * (expit(phi) - beta)]).ravel()

    exact = solve_ivp(slopes, (0, 20), model.initial.ravel(), "DOP853", rtol=1e-12, atol=1e-13).y[:, -1]
    coarse, fine = (
        np.abs(syncert.simulate(model, duration=20, step=step).states[0, -1].ravel() - exact).max()
        for step in (0.05, 0.025)
    )
    assert fine < 1e-6
    assert coarse / fine == pytest.approx(16, rel=0.25)


@pytest.mark.parametrize(
    ("dynamics", "bound"),
    [
        ({}, 50 * D / 8),
        ({"k_r": [0.24, 0.2]}, 50 * (D + 0.02) / 8),
        ({"columns": 5}, 50 * D / 20),
        # e may now fall to −exp(1.3), further from 0 than it can rise.
        ({"theta_e": -1}, 50 * (0.24 * expit(1) - 0.12 + 0.36 / (1 + 0.01 * np.exp(-2.6))) / 8),
    ],
)
def test_the_bound_on_the_gates(dynamics, bound):
    found = gates(k_s=15, **dynamics)
    assert found.status == "certified"
    assert found.conclusion.spread == pytest.approx(bound / 15, rel=1e-12)


def test_the_bound_must_say_something():
    assert [gates(k_s=k_s).status for k_s in (0, 2.51, 2.52)] == ["not-applicable", "not-met", "certified"]
    assert gates(k_s=15, gate_tolerance=0.1).status == "not-met"
    assert gates(k_s=15, columns=1).status == "not-applicable"
    assert gates(k_s=1.25, k_r=0, k_c=0.4, h=0.25).status == "inconclusive"  # exactly 1


def test_the_bound_on_a_network():
    def ring(n):
        return syncert.Network.from_matrix(
            np.roll(np.eye(n), 1, 0) + np.roll(np.eye(n), -1, 0) + 9 * np.eye(n)
        )

    # In a ring of five, two columns that are not neighbours share exactly one.
    assert gates(ring(5).scaled(2), k_s=15).conclusion.spread == pytest.approx(50 * D / (4 * 2 * 15))
    assert gates(ring(3), k_s=15).gain == pytest.approx(gates(columns=3, k_s=15).gain)
    assert "no source in common" in gates(ring(6), k_s=15).reason


def test_the_bound_needs_a_common_source_and_not_a_common_target():
    fan = np.array([[0, 0, 0], [2, 0, 0], [3, 0, 0]])  # the first column feeds the other two
    spread = gates(syncert.Network.from_matrix(fan), k_s=15).conclusion.spread
    assert spread == pytest.approx(50 * D / (4 * 2 * 15))
    assert gates(syncert.Network.from_matrix(fan.T), k_s=15).status == "not-applicable"


def test_the_bound_is_nearly_reached_where_its_estimates_are_tight():
    # One column is silent and the other saturated; β is frozen where their supplies cancel, at M = 0.
    beta = 0.31 * 0.25 / 0.251 / 0.48
    initial = [[0, 0, 0.5, 0, beta], [0.5, 0.5, 0.5, 0, beta]]
    model = BurstSuppressionModel(
        P=[-20, 20], k_c=0.31, theta_e=8, k_s=10, mu=0.5, nu=1e-9, h=0.001, initial=initial
    )
    result = syncert.verify(model)
    seen = syncert.simulate(model, duration=50).gate_gap
    assert 0.7 * result["burst-gates"].conclusion.spread < seen < result["burst-gates"].conclusion.spread


def test_the_printed_model_cannot_burst():
    result = syncert.verify(PRINTED, simulate=True)
    assert result["burst-stuck"].details["least_supply"] == pytest.approx(0.048)
    assert (result.certified, result.simulation.outcome) == (True, "confirmed")
    assert syncert.verify(EXAMPLE)["burst-stuck"].status == "not-met"
    assert syncert.verify(BurstSuppressionModel(h=1, k_r=[0.24, 0.1]))["burst-stuck"].status == "not-met"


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


@pytest.mark.parametrize(
    "alter",
    [
        lambda document: document["model"]["dynamics"].update(k_s=2),
        lambda document: document["model"]["dynamics"].update(k_c=[0.36, 9]),
        lambda document: document["claims"][0].update(proof={"bound": 0}),
        lambda document: document["claims"][0].update(proof=None),
        lambda document: document["claims"][1].update(status="certified"),
    ],
)
def test_altered_certificates_are_rejected(alter):
    document = json.loads(json.dumps(syncert.verify(EXAMPLE).certificate.to_json()))
    assert syncert.check(document, model=EXAMPLE).valid
    alter(document)
    assert not syncert.check(document).valid


def test_settings_by_column():
    model = BurstSuppressionModel(columns=3, k_r=[0.1, 0.2, 0.3], initial=[0, 0, 0, 1, 0.5])
    changed = pickle.loads(pickle.dumps(model.with_values({"k_r.2": 0.5, "P.3": 1})))
    assert (changed.k_r.tolist(), changed.P.tolist()) == ([0.1, 0.5, 0.3], [0.9, 0.9, 1])
    assert changed.initial[:, 3].tolist() == [1, 1, 1]


@pytest.mark.parametrize(
    ("dynamics", "message"),
    [
        ({"columns": 2.5}, "whole number"),
        ({"columns": 10**6}, "at most 500"),
        ({"k_r": [1, 2, 3]}, "3 values, but there are 2 columns"),
        ({"k_r": {"7": 1}}, "unknown key '7'"),
        ({"k_r": -1}, "0 or more"),
        ({"k_s": -1}, "dynamics.k_s"),
        ({"ks": 1}, "did you mean 'k_s'"),
        ({"initial": [1, 2]}, "e, i, phi, M, beta"),
        ({"network": syncert.Network.from_matrix([[0, -1], [1, 0]])}, "negative"),
    ],
)
def test_bad_settings(dynamics, message):
    with pytest.raises(InputError, match=message):
        BurstSuppressionModel(**dynamics)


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
