from fractions import Fraction

import numpy as np
import pytest

import syncert
from syncert.errors import InputError
from syncert.simulation.contract import Options, Promise
from syncert.simulation.stochastic_mean_field import confirm

HADDAD, SWITCHED = "example:haddad-stochastic", "example:haddad-discontinuous"
RECTIFIED = {"equation": "rectified"}


def model(changes, source=HADDAD):
    return syncert.load_model(source, changes)


def decide(claim, changes, source=HADDAD):
    return syncert.verify(model(changes, source), claim)[claim]


def test_the_noise_that_the_paper_calls_unstable_converges():
    result = syncert.verify(model({"nu": 1}), simulate=True)
    assert result["mean-square"].status == result["almost-sure"].status == "certified"
    assert result.simulation.outcome == "confirmed"


@pytest.mark.parametrize(
    ("claim", "changes"),
    [("haddad-7", {"initial.I": 0.2}), ("mean-square", {"nu": 3.5}), ("semistable", {"tau.I": 0.78})],
)
def test_simulation_contradicts_a_promise_about_another_model(claim, changes):
    found = decide(claim, {})
    promise = Promise(claim, found.conclusion)
    assert confirm(model(changes), [promise], Options(starts=10)).outcome == "contradicted"


def test_the_rectified_limit_without_noise():
    run = syncert.simulate(model(RECTIFIED | {"nu": 0}), step=0.01)
    assert run["E"][0, -1] == pytest.approx(0.029365, abs=1e-5)


def test_the_rectified_ensemble_is_far_narrower_than_the_published_one():
    run = syncert.simulate(model(RECTIFIED), duration=100, step=0.01, starts=50)
    assert run.figures["log_E"]["mean"] == pytest.approx(-3.515, abs=0.01)
    assert 0 < run.figures["log_E"]["variance"] < 1e-4
    assert run.plot().axes[2].get_xlabel() == "ln E"


def test_eulers_method_on_the_printed_equation_passes_through_the_published_spread():
    """Equation (70) rectifies the noise too. It has no Itô meaning, so syncert has no integrator for it."""
    m, rng, step, logs = model({}), np.random.default_rng(0), 0.01, []
    A, leak = np.array([[m.a, -m.b], [m.c, -m.d]], float), 1 / np.array(m.tau, float)[:, None]
    S = np.repeat(np.array(m.initial, float)[:, None], 1000, axis=1)
    for _ in range(10):
        for delta in step + float(m.nu) * step**0.5 * rng.standard_normal((1000, S.shape[1])):
            S = S - leak * S * delta + np.maximum(A @ S * delta, 0)
        logs.append(np.log(S[0]))
    variances = np.var(logs, axis=1)
    assert variances[6] == pytest.approx(0.30, abs=0.04)  # at t = 70, to three standard errors
    assert (np.diff(variances) > 0).all()
    assert logs[-1].mean() == pytest.approx(-1.78, abs=0.07)


def test_the_rectified_run_decays_where_the_linear_one_diverges():
    changes, run = {"tau.I": 1.2, "nu": 0}, {"duration": 200, "step": 0.05}
    assert np.abs(syncert.simulate(model(changes), **run).values[0, -1]).max() > 10
    assert np.abs(syncert.simulate(model(changes | RECTIFIED), **run).values[0, -1]).max() < 1e-3


def test_a_seed_fixes_the_paths():
    one, again, other = (syncert.simulate(HADDAD, seed=k, duration=1, samples=3).values for k in (1, 1, 2))
    assert np.array_equal(one, again)
    assert not np.array_equal(one, other)


@pytest.mark.parametrize(
    ("start", "limit"),
    [([1, 2], "2/3"), ([1, 4], "1/3"), ([1, 1.5], "5/6"), ([1, 0.999999], "0"), ([0, 1], "0")],
)
def test_the_discontinuous_example_against_its_closed_form(start, limit):
    assert decide("haddad-example-1", {"initial": start}, SWITCHED).details["tends_to_exactly"] == [limit] * 2
    run = syncert.simulate(model({"initial": start}, SWITCHED))
    assert run.values[0, -1] == pytest.approx([float(Fraction(limit))] * 2, abs=1e-6)
    assert run.figures["closed_form_error"] < 1e-6


def test_a_run_too_large_is_refused():
    with pytest.raises(InputError, match="too many"):
        syncert.simulate(HADDAD, starts=10**6)
    with pytest.raises(InputError, match="too long"):
        syncert.simulate(HADDAD, duration=1e9)
