"""Runs against what `sector` concludes, and the distance that their plot shows."""

import numpy as np
import pytest

import syncert
from syncert import Property
from syncert.claims.rate.settling import Settling, SettlingInBox
from syncert.simulation.contract import Options, Promise
from syncert.simulation.rate import confirm
from tests.claims.rate.cases import model
from tests.claims.rate.test_sector import GATED, PAIR, ROTATION, WAVES

SETTLES = Settling(Property.GLOBAL_STABILITY, at_rest=True)
CYCLE = [[0, -1.5, -0.75], [-0.75, 0, -1.5], [-1.5, -0.75, 0]]
WRONG_BOX = SettlingInBox(Property.GLOBAL_STABILITY, (np.zeros(2), np.array([1, 0.5])), at_rest=True)
FORGERIES = {
    "two winners": (model([[0, -2], [-2, 0]], input=1), SETTLES, "in another run"),
    "a cycle": (model(CYCLE, input=1), SETTLES, "another run|swinging"),
    "a moving input": (model([[0.5]], input=WAVES[1]), SETTLES, "swinging"),
    "runs that stay apart": (
        model(ROTATION, input=WAVES),
        Settling(Property.ENTRAINMENT, at_rest=False),
        "another run",
    ),
    "a misplaced equilibrium": (model(**PAIR), WRONG_BOX, "outside its interval"),
    "a rate too high": (
        model([[0.99]], input=1),
        Settling(SETTLES.property, rate=0.9, at_rest=True),
        "at the rate",
    ),
}


@pytest.mark.parametrize("name", FORGERIES)
def test_a_false_conclusion_is_contradicted(name):
    false_of, shown, why = FORGERIES[name]
    evidence = confirm(false_of, [Promise("sector", shown)], Options())
    assert evidence.outcome == "contradicted"
    assert any(words in evidence.summary for words in why.split("|"))


@pytest.mark.parametrize(("claim", "case"), [("sector", PAIR), ("sector", GATED), ("entrainment", GATED)])
def test_the_plot_shows_the_distance_that_was_proven_to_shrink(claim, case):
    evidence = syncert.verify(model(**case), claim, simulate=True).simulation
    assert evidence.outcome == "confirmed"
    curves = evidence.trajectory.curves
    assert curves[0].name == "greatest difference between two runs"
    assert all(curve.values[-1] < 1e-3 * curve.values.max() for curve in curves if not curve.certified)
    assert curves[-1].name == f"final slope certified by {claim}"
