"""Simulation bears out true equilibria and counter-examples, and breaks forged ones."""

from dataclasses import replace

import numpy as np
import pytest

import syncert
from syncert.claims.rate.equilibria import Equilibrium
from syncert.integrators.rate import System
from syncert.simulation.contract import Evidence, Options, Outcome, Promise
from syncert.simulation.rate import local, nearby
from tests.claims.rate.cases import model

RIVALS = np.array([[0, -2], [-2, 0]])
THROWN = model(np.array([[0, -2, -100], [-2, 0, 0], [0, 0, 0]]), input=[1, 1, -1])
SINE = {"form": "sinusoid", "offset": 1, "amplitude": 0.1}


def tried(of, *conclusions):
    nothing = Evidence(Outcome.NOT_CONVERGED, "", {"claims": {}})
    return local.extended(nothing, of, [Promise("equilibrium", shown) for shown in conclusions], Options())


def found(of):
    return syncert.verify(of, "equilibrium")["equilibrium"]


@pytest.mark.parametrize("dynamics", [{}, {"kernel": "alpha"}, {"delay": 1}])
def test_true_equilibria_are_confirmed_and_the_plotted_distance_shrinks(dynamics):
    evidence = syncert.verify(model(RIVALS, input=1, **dynamics), "equilibrium", simulate=True).simulation
    distance, bound = evidence.trajectory.curves
    assert (evidence.outcome, "edge of a basin" in evidence.summary) == ("confirmed", True)
    assert (distance.values <= 1.001 * bound.values).all()
    assert distance.values[-1] < 0.01


def test_runs_start_on_the_edge_of_the_basin_and_are_admissible():
    shown = found(THROWN).conclusion
    one = next(one for one in shown.found if one.stable)
    starts = tried(THROWN, replace(shown, found=(one,))).trajectory.values[:, 0]
    assert np.linalg.norm(starts - one.state, axis=1) == pytest.approx(one.basin.radius, rel=2e-3)
    assert starts.min() >= 0


@pytest.mark.parametrize(
    ("stable", "forge", "why"),
    [
        (True, lambda one: replace(one, basin=replace(one.basin, radius=0.06)), "edge of a basin"),
        (True, lambda one: replace(one, stable=False, basin=None, rate=None), "dies out"),
        (True, lambda one: replace(one, basin=None, rate=2.5, eigenvalue=None), "not at 2.5"),
        (False, lambda one: replace(one, stable=True), "grows"),
        (
            True,
            lambda one: replace(one, state=one.state * 1.01, interval=(one.state * 1.01,) * 2),
            "from rest",
        ),
    ],
    ids=["basin", "instability", "rate", "stability", "state"],
)
def test_a_forged_equilibrium_is_contradicted(stable, forge, why):
    shown = found(THROWN).conclusion
    one = max((one for one in shown.found if one.stable is stable), key=lambda one: one.state[0])
    evidence = tried(THROWN, replace(shown, found=(forge(one),)))
    assert (evidence.outcome, why in evidence.summary) == ("contradicted", True)


@pytest.mark.parametrize("signal", [SINE, {"min": 0.9, "max": 1}], ids=["box", "range"])
def test_a_counter_example_is_borne_out_and_a_forged_one_is_contradicted(signal):
    rivals = model(RIVALS, input=signal)
    false = found(rivals).finding.refutations[-1]
    assert tried(rivals, false).details["claims"]["equilibrium"]["outcome"] == "confirmed"
    shrunk = replace(false, boxes=tuple((lo / 2, hi / 2) for lo, hi in false.boxes))
    assert tried(rivals, shrunk).outcome == "contradicted"


@pytest.mark.parametrize("weight", [0.9, 2])
def test_a_push_across_a_nearby_kink_contradicts_nothing(weight):
    """Below 10⁻¹² the first cell decays at the rate 1, and above that at 1 − weight. The second is at 1."""
    pair, rest = model(np.diag([weight, 0]), input=[-1e-12, 1]), np.array([0.0, 1.0])
    stable, rng = Equilibrium(rest, (rest, rest), True, 0.9, None, -1), np.random.default_rng(0)
    assert nearby.equilibrium(System(pair, rng), stable, rng, lambda: None).outcome is Outcome.UNDECIDED


def test_the_runs_near_an_equilibrium_are_grouped_as_asked():
    rivals = model(np.array([[0, -2], [-2, 0]]), input=1)
    result = syncert.verify(rivals, "equilibrium", simulate=True, group_by="name")
    assert list(result.simulation.trajectory.means) == list(rivals.network.labels)
