"""True conclusions, which simulation must never contradict, and what it says where nothing is certified."""

import json
import pickle
import subprocess
import sys

import numpy as np
import pytest

import syncert
from syncert import Network, Property, RateModel, verify
from syncert.claims.conclusion import Silence
from syncert.errors import Undecided
from syncert.runtime.budget import Budget
from syncert.simulation.contract import Options, Promise
from syncert.simulation.rate import confirm, holds
from syncert.workflows import simulate as workflow

CLIPPED = {"activation": "saturating", "f_max": 1}
TRIANGLE = (np.ones((3, 3)) - np.eye(3)) / 2
UNEVEN = [[0, 0.3, 0.1], [0.2, 0, 0.1], [0.1, 0.1, 0]]
NEARLY = 1 - 1e-13


def model(A, **dynamics):
    return RateModel(Network.from_matrix(A), **dynamics)


def evidence(subject, claims=None):
    found = verify(subject, claims, simulate=True).simulation
    json.dumps(found.to_json(), allow_nan=False)
    return found


@pytest.mark.parametrize(
    ("subject", "claim"),
    [
        (model(TRIANGLE), "haddad-3"),
        (model([[0, 0.5], [0.5, 0]], delay={"max": 1, "slope": 0.2}, noise={"r": 0.05}), "haddad-9"),
        (model([[0, 0.5], [0.5, 0]], delay={"max": 1, "slope": 0.2}), "haddad-9"),
        (model([[0, 0.5, -1], [0.5, 0, -1], [0, 0, 0]], input=[0.5, 0.5, 1], kernel="alpha"), "hou-4"),
        (model(UNEVEN, input=0.2, **CLIPPED), "all-pairs"),
        (model(UNEVEN, input=0.2, **CLIPPED), "haddad-5"),
        (model(TRIANGLE / 2, input={"form": "sinusoid", "offset": 1, "amplitude": 2}), "haddad-6"),
        (model([[-3]], input={"min": 0, "max": 1}), "entrainment"),
        (model(UNEVEN, input={"min": -1, "max": 1}, delay={"max": 0.5}), "envelope"),
        (model(UNEVEN, tau=[1e-3, 1, 1e3], b=[1e3, 1, 1e-3]), "haddad-4"),
        (model([[0.9999]]), "haddad-4"),
        (model(3 * TRIANGLE / 2), "all-pairs"),
    ],
)
def test_a_true_claim_is_confirmed(subject, claim):
    assert evidence(subject, claim).outcome == "confirmed"


SLOW = {
    "a gain next to 1": model([[NEARLY]]),
    "algebraic decay under tanh": model([[NEARLY]], activation="tanh", f_max=1, gamma=2),
    "a slow source that saturates its target": model([[NEARLY, 0], [1e6, 0]], **CLIPPED),
    "a tie that holds a cell at its ceiling": model([[NEARLY, -1], [0, 0]], input=1, **CLIPPED),
    "a slow swing round tanh and a long delay": model(
        [[-NEARLY]], activation="tanh", f_max=1, gamma=2, delay=20
    ),
    "a delay that grows nearly as fast as time": model([[0.9]], delay={"form": "ramp", "slope": 0.99}),
    "a chain that overflows": model(1e30 * np.eye(8, k=-1)),
    "a chain of nearly neutral cells": model(NEARLY * np.eye(6) + 1e9 * np.eye(6, k=-1)),
    "noise next to its limit": model([[0]], noise={"N": 1.414}),
}


@pytest.mark.parametrize("name", SLOW)
def test_slow_convergence_is_undecided(name):
    assert (
        evidence(SLOW[name], ["haddad-8", "delay-noise"] if "tanh" in name else None).outcome == "undecided"
    )


def test_rounding_in_a_tie_contradicts_nothing():
    """0.1 + 0.2 cancels 0.3 exactly, but not in floating point, and a synapse amplifies the rest."""
    A = np.zeros((5, 5))
    A[0, 2:], A[1, 0] = [0.1, 0.2, -0.3], 1e20
    subject = model(A, input=[0, 0, 1, 1, 1], **CLIPPED)
    cells = np.arange(5) < 2
    promise = Promise("true", Silence(Property.PARTIAL_SYNC, cells))
    found = confirm(subject, [promise], Options())
    assert found.trajectory.values[:, -1, 1].max() == pytest.approx(1)
    assert found.outcome == "undecided"


@pytest.mark.parametrize("seed", range(12))
def test_no_run_ends_outside_an_envelope(seed):
    rng = np.random.default_rng(seed)
    n = rng.integers(2, 9)
    A = rng.random((n, n)) * (rng.random((n, n)) < 0.5) * rng.choice([-1, 1], n)
    dynamics = [CLIPPED, {"scale": 0.2}, {"activation": "tanh", "f_max": 1, "gamma": 1}][seed % 3]
    kernel = rng.choice(["exponential", "alpha"]).item()
    subject = model(A, tau=rng.uniform(0.3, 1.2, n), input=rng.uniform(-0.5, 1, n), kernel=kernel, **dynamics)
    result = verify(subject, "envelope", simulate=True)
    lo, hi = result["envelope"].conclusion.interval
    ends = result.simulation.trajectory.values[:, -1]
    assert result.simulation.outcome == "confirmed"
    assert ((lo - 1e-5 <= ends) & (ends <= hi + 1e-5)).all()


def test_the_interval_of_the_mean_square_holds_the_exact_value():
    """Most of E S² lies in paths that an ensemble of this size would never meet without splitting."""
    found = evidence(model([[0]], noise={"N": 1}), "delay-noise")
    lo, hi = found.details["mean_square"]["interval"]
    assert found.outcome == "confirmed"
    assert lo < np.exp(-found.details["duration"]) < hi < 1e-4


@pytest.mark.parametrize(
    ("subject", "outcome", "words"),
    [
        (model([[0, -5], [5, 0]]), "converged", "merely conservative"),
        (model([[0, 2], [3, 0]]), "not-converged", "grows without bound"),
        (model([[0, 0.1], [0.1, 0]], input=[1, 2]), "not-converged", "rest at different levels"),
        (model([[2, -3], [3, 2]], activation="tanh", f_max=1, gamma=2), "not-converged", "keep moving"),
    ],
)
def test_with_nothing_certified_it_says_what_the_network_does(subject, outcome, words):
    found = evidence(subject, "haddad-3")
    assert (found.outcome, words in found.summary) == (outcome, True), found.summary


def test_a_property_of_no_cells_has_no_answer():
    assert holds(model([[-1]]), Property.EXCITATORY_SILENCE, Options()) is None


def test_evidence_is_repeatable_and_says_what_was_drawn():
    subject = model(UNEVEN, delay={"max": 1, "slope": 0}, input={"min": -1, "max": 0})
    first, again = (verify(subject, "excitatory-loop", simulate=True, seed=3).simulation for _ in range(2))
    assert first.to_json() == pickle.loads(pickle.dumps(again)).to_json()
    assert "inputs that swing" in first.summary
    assert "constant delays of up to 1" in first.summary


def test_progress_rises_and_can_stop_the_run():
    result, shares = verify("example:hou-6cell"), []

    def progress(share):
        shares.append(share)
        if len(shares) == 20:
            raise Undecided("enough", "time-limit")

    found = workflow.confirm(result, budget=Budget(), progress=progress)
    assert (found.outcome, found.details["cause"]) == ("undecided", "time-limit")
    assert shares == sorted(shares)
    assert 0 < shares[-1] <= 1


def test_the_worm_needs_no_compiler():
    code = "import syncert, sys; syncert.verify('example:celegans', simulate=True); print(*sys.modules)"
    modules = subprocess.check_output([sys.executable, "-c", code], text=True).split()
    assert "syncert.simulation.rate" in modules
    assert "numba" not in modules


def test_rounding_that_outlives_the_common_level_breaks_no_bound():
    A = [[0, 0, 20312500], [0, 168750000, -148437500], [0, 0, 20312500]]
    model = RateModel(Network.from_matrix(A), tau=0.1, scale=5.13148919255583e-08)
    assert verify(model, "all-pairs", simulate=True, seed=2988).simulation.outcome != "contradicted"


@pytest.mark.parametrize("A", [[[8, 3], [3, 8]], [[3, 1], [1.5, 2.5]], [[1.02, 0.01], [0.01, 1.02]]])
def test_cells_that_blow_up_together_have_not_converged(A):
    """Relative to their size they agree, though their difference grows too."""
    seen = syncert.verify(
        syncert.RateModel(syncert.Network.from_matrix(A)), "haddad-3", simulate=True
    ).simulation
    assert (seen.outcome, seen.details["holds"]["full-sync"] is True) == ("not-converged", False)
    assert "Activity grows without bound" in seen.summary


def test_a_slow_approach_is_not_taken_for_lasting_movement():
    """The loop leaves a leak of a thousandth, so the cells creep up to (1000, 500)."""
    slow = syncert.RateModel(syncert.Network.from_matrix([[0.999, 0], [0.5, 0]]), input=[1, 0])
    summary = syncert.verify(slow, "haddad-3", simulate=True).simulation.summary
    assert "keep moving" not in summary
    assert "rest at different levels" in summary or "settling slowly" in summary
