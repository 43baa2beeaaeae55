import json

import numpy as np
import pytest
from scipy.special import expit

import syncert
from syncert.models.burst_suppression import BurstSuppressionModel

EXAMPLE, PRINTED = "example:burst-suppression", "example:burst-suppression-printed"
D = 0.24 * expit(1) - 0.12 + 0.36 / 1.04


def gates(network=None, **dynamics):
    return syncert.verify(BurstSuppressionModel(network, **dynamics))["burst-gates"]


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
