import json
from functools import cache

import numpy as np
import pytest

import syncert
from syncert.models.hindmarsh_rose import HindmarshRoseModel
from syncert.network.topologies import ring

SETTINGS = {
    "ring": (ring, {"sigma": 8.4, "g_s": 0.2}),
    "slow": (ring, {"sigma": 8.372, "g_s": 0.2}),
    "weak": (ring, {"sigma": 5.8, "g_s": 0.2}),
    "fast": (ring, {"sigma": 400, "mu": 5}),
    "disc": (lambda n: ring(n, one_way=True), {"g_s": 0.9}),
    "whole": (lambda n: ring(5 * n, one_way=True), {"g_s": 0.814}),
}


@cache
def certificate(name, claim):
    make, dynamics = SETTINGS[name]
    document = syncert.verify(HindmarshRoseModel(make(8), **dynamics), claim).certificate.to_json()
    assert syncert.check(document).valid
    return json.dumps(document)


def altered(name, claim, place, change):
    """The certificate with one value changed. The place starts from the claim's entry."""
    document = json.loads(certificate(name, claim))
    *path, last = [int(key) if key.isdigit() else key for key in place.split(".")]
    table = document["claims"][0]
    for key in path:
        table = table[key]
    table[last] = change(table[last]) if callable(change) else change
    return document


def times(factor):
    return lambda value: (factor * np.array(value)).tolist()


@pytest.mark.parametrize(
    ("name", "claim", "place", "change", "complaint"),
    [
        ("ring", "hr-bounded", "proof.R", 3.61, "not shown to trap"),
        ("ring", "hr-bounded", "proof.R", -4, "not shown to trap"),
        ("ring", "hr-global", "proof.lambda_2.bound", times(1.000001), "bound on lambda_2"),
        ("ring", "hr-global", "proof.lambda_2.bound", times(0.99), "checks as inconclusive"),
        ("ring", "hr-global", "proof.rho.bound", times(0.999999), "bound on rho"),
        ("ring", "hr-global", "proof.rho.bound", times(1.1), "checks as inconclusive"),
        ("slow", "hr-global", "proof.epsilon", times(1.01), "not positive definite"),
        ("slow", "hr-global", "proof.rho.bound", times(1.0001), "not positive definite"),
        ("slow", "hr-global", "proof.lambda_2.bound", times(0.9999), "not positive definite"),
        ("ring", "hr-global", "proof.epsilon", 0.011, "at most μ"),
        ("ring", "hr-global", "proof.epsilon", 0, "above 0"),
        ("ring", "hr-global", "proof.w", 0.1, "not positive definite"),
        ("ring", "hr-global", "proof.w", times(-1), "w should be above 0"),
        ("ring", "hr-global", "proof", None, "checks as inconclusive"),
        ("ring", "hr-global", "status", "not-met", "checks as certified"),
        ("ring", "hr-local", "proof.w", 0.12, "between 0 and 3/D²"),
        ("ring", "hr-local", "proof.w", -0.1, "between 0 and 3/D²"),
        ("ring", "hr-local", "proof.w", 0.01, "checks as inconclusive"),
        ("ring", "hr-local", "proof.alpha_max.bound", 0.7, "bound on alpha_max"),
        ("ring", "hr-local", "proof.alpha_max.bound", 2, "checks as inconclusive"),
        ("ring", "hr-local", "proof.alpha_min.bound", -0.99, "bound on alpha_min"),
        ("ring", "hr-local", "proof.alpha_min.bound", -1e12, "checks as inconclusive"),
        ("weak", "hr-local", "status", "certified", "checks as not-met"),
        ("weak", "hr-local", "proof.share", 1.5, "between 0 and 1"),
        ("weak", "hr-local", "proof.points", [1, 1], "checks as inconclusive"),
        ("weak", "hr-local", "proof.lambda_2.vector", [1, 0, -1, 0] * 2, "checks as inconclusive"),
        ("weak", "hr-local", "proof.alpha_max.vector", [1, -1] * 4, "checks as inconclusive"),
        ("weak", "hr-global", "proof.rho.vector", [1, 0, -1, 0] * 4, "checks as inconclusive"),
        ("ring", "jhou-5", "status", "conditional", "checks as not-met"),
        ("ring", "hr-rest", "status", "certified", "checks as not-met"),
        ("ring", "hr-rest", "proof.tests", [], "a test for each"),
        ("ring", "hr-rest", "proof.tests.0.method", "none", "checks as inconclusive"),
        ("ring", "hr-rest", "proof.tests.0.method", "trust", "should be cubic"),
        ("ring", "hr-rest", "proof.tests.0.method", np.ones(2), "should be cubic"),
        ("disc", "hr-rest", "proof.tests.0.method", "cubic", "does not settle"),
        ("disc", "hr-rest", "proof.tests.0.P", times(0.9), "does not settle"),
        ("disc", "hr-rest", "proof.tests.0.P", times(-1), "does not settle"),
        ("disc", "hr-rest", "proof.tests.0.P.0.1", times(1.000001), "symmetric"),
        ("disc", "hr-rest", "proof.least.sigma", -1, "least σ"),
        ("whole", "hr-rest", "status", "certified", "checks as not-met"),
        ("whole", "hr-rest", "proof.tests.0.P", times(-1), "does not settle"),
        ("whole", "hr-rest", "proof.tests.0.P", np.eye(120).tolist(), "does not settle"),
        ("whole", "hr-rest", "proof.least.sigma", times(0.9), "does not settle"),
    ],
)
def test_an_altered_proof_is_rejected(name, claim, place, change, complaint):
    report = syncert.check(altered(name, claim, place, change))
    assert not report.valid
    assert complaint in report.problems[0]


@pytest.mark.parametrize(
    ("name", "claim", "key", "value"),
    [
        ("ring", "hr-bounded", "v", 4),
        ("ring", "hr-global", "sigma", 8.3),
        ("ring", "hr-global", "g_s", 0.21),
        ("ring", "hr-global", "mu", 0.001),
        ("ring", "hr-local", "lambda", 40),
        ("disc", "hr-rest", "g_s", 0.814),
    ],
)
def test_a_proof_does_not_carry_over_to_another_model(name, claim, key, value):
    document = json.loads(certificate(name, claim))
    document["model"]["dynamics"][key] = value
    assert syncert.check(document).problems[0].startswith(claim)


def test_a_negative_weight_does_not_buy_a_rate_above_that_of_y():
    # This M is positive definite, yet with the x held together the differences in y decay at the rate 1.
    document = altered("fast", "hr-global", "proof", lambda proof: proof | {"w": -0.1, "epsilon": 5})
    assert "w should be above 0" in syncert.check(document).problems[0]


def test_a_second_spelling_of_lambda_does_not_hide_the_first():
    document = json.loads(certificate("ring", "hr-local"))
    document["model"]["dynamics"] |= {"lambda": 40, "lambda_": 10}
    assert "keep one of them" in syncert.check(document).problems[0]
