"""The envelope's jump to a trapping box."""

import numpy as np
import pytest

import syncert
from benchmarks.networks import connectome, radius
from soak import second_checker
from syncert import minicheck
from syncert.claims.checker import open_case
from syncert.claims.rate.envelope import ENVELOPE
from syncert.errors import ProofError
from tests.claims.rate.cases import decided, model

# It takes thousands of sweeps to close in on S = (1000, 0).
SLOW = {"A": [[0.999, 0], [-1, 0]], "input": 1}
RIVALS = {"A": [[0, -2], [-2, 0]], "input": 1, "activation": "saturating", "f_max": 5}


def kinds(found):
    return [next(key for key in ("sweeps", "box", "cells") if key in step) for step in found.proof["steps"]]


def test_a_slow_envelope_jumps_and_the_second_checker_follows():
    result = syncert.verify(model(**SLOW), "envelope")
    found = result["envelope"]
    assert "box" in kinds(found)
    assert found.details["sweeps"] <= 32
    assert found.intervals == {"1": pytest.approx((1000, 1000), rel=1e-8), "2": (0, 0)}
    assert found.conclusion.spared > 1000
    assert second_checker.compare(result) == ({"envelope"}, [])


@pytest.mark.parametrize(
    ("dynamics", "limits"),
    [
        ({"input": {"min": 1, "max": 2}}, (100, 200)),
        ({"input": 1, "kernel": "alpha", "delay": 3}, (100, 100)),
        ({"input": 1, "activation": "saturating", "f_max": 500}, (100, 100)),
        ({"input": 0, "activation": "tanh", "f_max": 2, "gamma": 1}, (0, 0)),
        ({"input": -1.98, "activation": "sigmoid", "f_max": 4, "gamma": 1}, (2, 2)),
    ],
    ids=str,
)
def test_it_jumps_to_the_closed_form(dynamics, limits):
    found = decided("envelope", [[0.99]], **dynamics)
    assert "box" in kinds(found)
    assert found.intervals["1"] == pytest.approx(limits, abs=1e-7)


def test_a_large_network_jumps_at_once_to_where_sweeps_lead():
    network = connectome(1500, 60_000)
    driven = syncert.RateModel(network, tau=0.5 / radius(network), input={"E": 0.1, "I": 1})
    found = syncert.verify(driven, "envelope")["envelope"]
    swept = open_case(ENVELOPE, driven).judge(found.proof | {"steps": [{"sweeps": 60}]}).conclusion
    assert kinds(found) == ["box"]
    assert np.allclose(found.conclusion.interval, swept.interval, rtol=1e-6, atol=1e-14)
    assert found.silent == network.names(swept.silent(1500)) != []


@pytest.mark.parametrize(
    ("case", "radius", "box", "failure"),
    [
        (RIVALS, {"upper": 2, "u": [1, 1]}, {"lo": [1, 0], "hi": [1, 0]}, "radius below 1"),
        (RIVALS, {"upper": 0.5, "u": [1, 1]}, {"lo": [1, 0], "hi": [1, 0]}, "fails"),
        (RIVALS | {"scale": 0.25}, {"upper": 0.5, "u": [1, 1]}, {"lo": [1, 0], "hi": [1, 0]}, "leave"),
        (RIVALS | {"scale": 0.25}, {"upper": 0.5, "u": [1, 1]}, {"lo": [1, 1], "hi": [0, 0]}, "empty"),
    ],
)
def test_both_checkers_refuse_a_forged_jump(case, radius, box, failure):
    proof = {"steps": [{"radius": radius, "box": box}]}
    with pytest.raises(ProofError, match=failure):
        open_case(ENVELOPE, model(**case)).judge(proof)
    document = syncert.verify(model(**case), "envelope").certificate.to_json()
    with pytest.raises(ValueError, match=failure):
        minicheck.Model(document["model"]).box(proof)
