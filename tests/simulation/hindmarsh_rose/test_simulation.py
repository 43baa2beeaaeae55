import numpy as np
import pytest

import syncert
from syncert import Property
from syncert.analysis.hindmarsh_rose.activity import classify
from syncert.claims.neuron_conclusions import SynchronousRest, Synchrony, VoltageBound
from syncert.models.hindmarsh_rose import THESIS, HindmarshRoseModel
from syncert.network.topologies import all_to_all, ring
from syncert.simulation.contract import Options, Promise
from syncert.simulation.hindmarsh_rose import confirm
from tests.models.hindmarsh_rose.oracle import model_of, random_model

EQUILIBRIUM = np.array([0.026459, 0.996499, 6.5058])


def pair(**dynamics):
    return HindmarshRoseModel(all_to_all(2), **dynamics)


def synchronous(kappa, start=(-1, -5, 4), **options):
    """The synchronous equation is that of one cell with a synapse onto itself."""
    return (
        syncert.simulate(model_of([[1]], None, g_s=kappa, initial=start), samples=101, **options)
        .trials[0]
        .state
    )


@pytest.mark.parametrize(
    ("kappa", "period", "span"),
    [(0, 166.757, (-1.992, 1.802)), (0.4, 136.443, (-1.888, 1.799)), (0.812, 118.796, (-1.931, 1.807))],
)
def test_reference_orbits(kappa, period, span):
    state = synchronous(kappa)
    assert state.activity == "bursting"
    assert state.period == pytest.approx(period, abs=0.01)
    assert (state.lowest, state.highest) == pytest.approx(span, abs=0.002)


def test_bursting_leaves_the_thesis_s_bound_on_x_and_then_ends():
    assert synchronous(0.86).lowest == pytest.approx(-2.024, abs=0.002)
    assert synchronous(0.864).activity == "bursting"
    assert synchronous(0.866).activity == "rest"
    assert synchronous(0.87).lowest == pytest.approx(0.052293, abs=1e-5)


@pytest.mark.parametrize(
    ("r", "activity", "period", "together"),
    [(0.001, "small-cycle", 28.26, 1081), (1, "bursting", 118.796, 1730)],
)
def test_coexistence(r, activity, period, together):
    run = syncert.simulate(pair(sigma=30, g_s=0.812, initial=[EQUILIBRIUM + r, EQUILIBRIUM - r]), samples=101)
    (start,) = run.to_json()["starts"]
    assert (run.state, run.synchronized) == (activity, True)
    assert start["period"] == pytest.approx(period, abs=0.01)
    assert start["together_from"] == pytest.approx(together, rel=0.02)
    if r < 1:
        assert start["x_range"] == pytest.approx([0.0130, 0.0416], abs=1e-4)


def test_below_the_threshold_of_bursting_a_ring_may_synchronize_on_another_attractor():
    run = syncert.simulate(HindmarshRoseModel(ring(8), g_s=0.406, sigma=0.75 / (2 - 2**0.5)), samples=501)
    assert (run.state, run.synchronized) == ("small-cycle", True)


def test_identical_starts_do_not_pass_for_synchrony():
    run = syncert.simulate(pair(sigma=0.25, initial=[-1, -5, 4]), samples=501)
    assert not run.trials[0].run.spread.any()
    assert run.synchronized is False
    assert "unstable" in run.summary


def test_a_short_run_passes_no_judgement():
    run = syncert.simulate(pair(sigma=0.25), duration=20)
    assert (run.synchronized, run.state) == (None, "transient")
    assert "longer run" in run.summary


@pytest.mark.parametrize(
    ("wave", "activity"),
    [
        (np.sin, "spiking"),
        (lambda t: 0.01 * np.sin(t), "small-cycle"),
        (lambda t: 0.01 * np.sin(t) * np.exp(-t / 500), "transient"),
        (lambda t: np.where(t % (20 * np.pi) < 6 * np.pi, -np.cos(t), -1), "bursting"),
        (np.zeros_like, "rest"),
    ],
)
def test_names_a_state(wave, activity):
    assert classify(wave(np.arange(0, 300, 0.1)), 0.1).activity == activity


@pytest.mark.parametrize("seed", range(8))
def test_what_is_certified_synchronizes(seed):
    """At the least σ that is certified, where a wrong threshold would show first."""
    model, name = random_model(seed), ("hr-global", "hr-local")[seed % 2]
    least = syncert.verify(model, name)[name].details["least_sigma"]
    result = syncert.verify(
        model.with_values({"sigma": least}), ["hr-bounded", name], simulate=True, seed=seed
    )
    assert result.certified
    assert (result.simulation.outcome, result.simulation.details["synchronized"]) == ("confirmed", True)
    run = result.simulation.trajectory
    assert len(run.envelopes) == (name == "hr-global")
    assert all((run.trials[0].run.spread <= envelope + 1e-10).all() for envelope in run.envelopes)


def test_certified_rest_is_confirmed():
    assert syncert.verify(pair(g_s=0.9), "hr-rest", simulate=True).simulation.outcome == "confirmed"


@pytest.mark.parametrize(
    ("sigma", "conclusion"),
    [
        (0.25, VoltageBound(Property.BOUNDED, 1.5)),
        (0.25, Synchrony(Property.FULL_SYNC, 2, 3 / 26, rate=0.01)),
        (2, Synchrony(Property.FULL_SYNC, 2, 3 / 26, rate=0.05)),
        (0.25, Synchrony(Property.LOCAL_SYNC, 2, 3 / 26)),
        (2, SynchronousRest(Property.LOCAL_SYNC, THESIS.steady(-0.447908))),
    ],
)
def test_a_false_promise_is_contradicted(sigma, conclusion):
    promise = Promise("false", conclusion)
    evidence = confirm(pair(sigma=sigma), [promise], Options(duration=400, samples=401))
    assert evidence.outcome == "contradicted"


def test_unequal_in_degrees_keep_cells_apart():
    model = model_of([[0, 1], [2, 0]], 1 - np.eye(2), sigma=2, g_s=0.2)
    assert confirm(model, [], Options(samples=501)).outcome == "not-converged"
