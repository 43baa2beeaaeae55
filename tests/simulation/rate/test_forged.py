"""False conclusions, which simulation must contradict."""

from dataclasses import replace

import numpy as np
import pytest

from syncert import Network, Property, RateModel, load_model, verify
from syncert.claims.conclusion import Agreement, Box, Continuum, Entrainment, Limit, NearAgreement, Silence
from syncert.simulation.contract import Decay, Options, Promise
from syncert.simulation.rate import confirm
from syncert.workflows import simulate as workflow

ENTRAINMENT = Entrainment(Property.ENTRAINMENT)
TRIANGLE = (np.ones((3, 3)) - np.eye(3)) / 2
PAIR = [[0, 0.5], [0.5, 0]]
STEEP = {"activation": "tanh", "f_max": 1, "gamma": 10}
CLIPPED = {"activation": "saturating", "f_max": 1}
OPPOSITE_WAVES = [{"form": "sinusoid", "offset": 1, "amplitude": sign} for sign in (1, -1)]


def model(A, **dynamics):
    return RateModel(Network.from_matrix(A), **dynamics)


def box(lo, hi):
    return Box(Property.BOUNDED, (np.array(lo, float), np.array(hi, float)))


def silence(cells, **more):
    return Silence(Property.FULL_SYNC, np.ones(cells, bool), **more)


def agreement(cells, **more):
    return Agreement(Property.FULL_SYNC, np.ones(cells, bool), **more)


FORGERIES = {
    "inputs in one range": (model(np.full((2, 2), 0.1), input=OPPOSITE_WAVES), agreement(2), "too far"),
    "delayed inhibition": (model([[-3]], input=1, delay=2), ENTRAINMENT, "swinging"),
    "two stable states": (model([[0.4]], tau=2, kernel="alpha", **CLIPPED), ENTRAINMENT, "up to 4 from"),
    "negative input": (model([[0]], input={"min": -1, "max": 0}, **STEEP), silence(1), "stays active"),
    "saturation": (model([[2, -0.1], [-0.1, 2]], input=1, **CLIPPED), silence(2), "at up to 1"),
    "steep tanh": (model(PAIR, **STEEP), silence(2), "stays active"),
    "growth": (model(PAIR, scale=4), silence(2), "without bound"),
    "slow growth": (model(PAIR, scale=2.02), silence(2), "without bound"),
    "consensus": (model(TRIANGLE), silence(3, rate=0.1), "stays active"),
    "two agreements": (model(np.kron(np.eye(2), TRIANGLE)), agreement(6, rate=0.1), "too far"),
    "narrow interval": (model([[0.5]], input=1), box([0], [1.99]), "0.01 outside"),
    "high floor": (model([[0]], input={"min": 1, "max": 2}), box([1.3], [2]), "outside"),
    "narrow band": (
        model(np.zeros((2, 2)), input=[1, 1.2]),
        NearAgreement(Property.NEAR_SYNC, np.ones(2, bool), 0.1),
        "0.05",
    ),
    "moving limit": (
        model(np.zeros((2, 2)), input=OPPOSITE_WAVES[0]),
        agreement(2, limit=Limit.CONSTANT),
        "swinging",
    ),
    "fast rate": (
        model([[0, -1], [0, 0]], tau=[0.05, 10], input=[1, 0.1]),
        replace(silence(2), cells=np.array([True, False]), rate=5.0),
        "at the rate 0.1,",
    ),
    "steep tanh with noise": (model(PAIR, noise={"r": 0.01}, **STEEP), silence(2, mean_square=True), "grows"),
    # Almost every path dies out, at the rate 2.5, while E S² grows at the rate 1.
    "rare large paths": (model([[0]], noise={"N": 3**0.5}), silence(1, mean_square=True), "grows"),
}


@pytest.mark.parametrize("name", FORGERIES)
def test_a_false_conclusion_is_contradicted(name):
    subject, conclusion, words = FORGERIES[name]
    evidence = confirm(subject, [Promise("forged", conclusion)], Options())
    assert evidence.outcome == "contradicted"
    assert "forged" in evidence.summary
    assert words in evidence.summary


@pytest.mark.parametrize(("rate", "outcome"), [(0.5, "confirmed"), (0.55, "contradicted")])
def test_a_decay_bound_is_tested_along_the_path(rate, outcome):
    promise = Promise("forged", silence(2), Decay(rate, np.eye(2), "cells"))
    assert confirm(model(PAIR), [promise], Options()).outcome == outcome


def test_a_bound_that_only_a_transient_breaks_is_contradicted():
    promise = Promise("forged", silence(2), Decay(0.0, np.eye(2), "cells"))
    assert "times its bound" in confirm(model([[0, 0], [10, 0]]), [promise], Options()).summary


def test_a_run_too_short_to_leave_an_interval_confirms_nothing():
    promises = [Promise("forged", box([0], [10]))]
    assert confirm(model([[0.99]], input=1), promises, Options(duration=1)).outcome == "undecided"


def test_a_lone_equilibrium_is_no_continuum():
    promise = Promise("forged", Continuum(Property.MULTISTABILITY, np.ones(2)), direction=np.ones(2))
    assert confirm(model(PAIR), [promise], Options()).outcome == "contradicted"
    assert (
        confirm(
            model(PAIR), [Promise("forged", Continuum(Property.MULTISTABILITY, np.zeros(2)))], Options()
        ).outcome
        == "undecided"
    )


def test_only_the_adversarial_starts_find_the_awake_state():
    awake = load_model("example:hou-8cell-awake")
    promises = [Promise("forged", replace(silence(2), cells=awake.network.partition.E))]
    assert confirm(awake, promises, Options(starts=1)).outcome == "confirmed"
    assert confirm(awake, promises, Options()).outcome == "contradicted"


@pytest.mark.parametrize(
    ("name", "changes"),
    [("haddad-9cell", {"tau": 10}), ("hou-6cell", {"input": 1}), ("celegans", {"scale": 4})],
)
def test_a_result_moved_onto_another_model_has_exit_code_4(name, changes):
    true = verify(f"example:{name}")
    forged = replace(true, model=true.model.with_values(changes))
    assert (true.exit_code, replace(forged, simulation=workflow.confirm(forged)).exit_code) == (0, 4)
