"""Each side of the case distinctions within the claims."""

from fractions import Fraction

import numpy as np
import pytest

import syncert
from syncert.claims.checker import open_case
from syncert.claims.hindmarsh_rose.rest import REST
from syncert.errors import ProofError
from tests.models.hindmarsh_rose.oracle import PAIR, jacobian, model_of


@pytest.mark.parametrize(("weight", "words"), [(2, "from 1 to 2"), (1.0001, "near 1, but not exactly equal")])
def test_unequal_in_degrees_are_shown_so_that_they_differ(weight, words):
    model = model_of([[0, 1], [weight, 0]], PAIR, g_s=0.1)
    assert words in syncert.verify(model, "hr-global")["hr-global"].reason


@pytest.mark.parametrize(("g_s", "stable"), [(0.87, True), (0.4, False)])
def test_the_cubic_alone_settles_a_pair(g_s, stable):
    model = model_of(PAIR, PAIR, g_s=g_s, sigma=0)
    found = open_case(REST, model).judge({"tests": [{"method": "cubic"}]})
    growth = np.linalg.eigvals(jacobian(model, found.figures["equilibria"][0])).real.max()
    assert (found.status == "certified") == (growth < 0) == stable


def test_the_cubic_does_not_vouch_for_complex_modes():
    model = syncert.HindmarshRoseModel(syncert.ring(40, one_way=True), g_s=0.814)
    with pytest.raises(ProofError, match="does not settle"):
        open_case(REST, model).judge({"tests": [{"method": "cubic"}]})


@pytest.mark.parametrize("x", [0.0, 0.5, 0.9, 2.0])
def test_one_point_bounds_the_local_threshold_by_its_least_value_over_w(x):
    model = model_of(PAIR, PAIR, sigma=0.01)
    found = syncert.verify(model, "hr-local")["hr-local"]
    lo = open_case(found.claim, model).judge(found.proof | {"points": [x, x]}).figures["threshold"][0]
    w = np.linspace(1e-4, 3 / 25, 200_001)
    assert lo == pytest.approx((5.2 * x - 3 * x * x + (1 - 10 * w * x) ** 2 / (4 * w)).min(), abs=1e-6)


@pytest.mark.parametrize("name", ["hr-global", "hr-local"])
def test_the_least_sigma_of_a_pair_is_half_the_threshold(name):
    least = syncert.verify(model_of(PAIR, PAIR), name)[name].details["least_sigma"]
    assert 0 < Fraction(least) - Fraction(169, 150) < 1e-5


def test_no_sigma_is_enough_without_gap_junctions():
    found = syncert.verify(model_of(PAIR, 0 * PAIR), "hr-global")["hr-global"]
    assert (found.status, found.details["least_sigma"]) == ("not-met", None)
