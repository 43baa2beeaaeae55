"""Delays, against jitcdde and closed forms."""

import shutil
from math import factorial

import numpy as np
import pytest

from syncert import Network, RateModel, load_model, simulate
from syncert.integrators.rate import System, past
from syncert.models.rate import forms


def by_steps(t, a, delay):
    """The solution of Ṡ = −S + a·S(t − δ) from a history of 1, by the method of steps."""
    # D = S − 1 starts at 0 and is driven by a − 1; each pass round the loop adds a gamma distribution.
    total = 1.0
    for k in range(int(t / delay) + 1):
        s = t - k * delay
        total += (a - 1) * a**k * (1 - np.exp(-s) * sum(s**j / factorial(j) for j in range(k + 1)))
    return total


def loop(a, delay, cells=1):
    return RateModel(Network.from_matrix(a * np.eye(cells)), delay=delay, initial=1)


@pytest.mark.parametrize(("delay", "cells"), [(1.0, 1), (0.37, 1), (0.37, 80), (0.05, 1)])
def test_a_constant_delay_agrees_with_the_method_of_steps(delay, cells):
    run = simulate(loop(0.5, delay, cells), duration=4, samples=5)
    assert run["1"] == pytest.approx([by_steps(t, 0.5, delay) for t in range(5)], abs=2e-6)


def test_a_delay_far_shorter_than_the_step_is_nearly_none():
    assert simulate(loop(0.5, 1e-7), duration=4, samples=2)["1"][-1] == pytest.approx(np.exp(-2), rel=1e-4)


def test_has_order_four_where_the_solution_is_smooth():
    """sin t solves Ṡ = −S + S(t − 1) + v for this v, so the history joins the run with no corner."""
    v = 1j + 1 - np.exp(-1j)
    model = RateModel(
        Network.from_matrix([[1]]),
        delay=1,
        input={"form": "sinusoid", "amplitude": abs(v), "phase": float(np.angle(v))},
        history={"form": "sinusoid", "offset": 5, "amplitude": 1},
    )
    runs = [simulate(model, duration=6, step=step, samples=7) for step in (0.2, 0.1, 0.05)]
    errors = [np.abs(run["1"] - 5 - np.sin(run.times)).max() for run in runs]
    assert -np.diff(np.log2(errors)) == pytest.approx([4, 4], abs=0.4)


@pytest.mark.skipif(not shutil.which("cc"), reason="jitcdde needs a C compiler")
@pytest.mark.filterwarnings("ignore::UserWarning")
def test_time_varying_and_unbounded_delays_agree_with_jitcdde(tmp_path, monkeypatch):
    """Haddad's Example 6 without its noise."""
    from jitcdde import jitcdde, t, y
    from symengine import exp, sin

    # Its build would otherwise read the pyproject.toml in the working folder.
    monkeypatch.chdir(tmp_path)
    x = [
        0.3 * y(1, t - 1 - 0.1 * sin(t)) - 0.5 * y(2, t - 1 - 0.1 * t),
        0.4 * y(0, t - 0.5) - 0.3 * y(2, 0.9 * t),
        0.4 * y(0, t - 0.3) + 0.3 * y(1, t - 0.4),
    ]
    terms = zip((1, 1.1, 1.4), (0.2, 0.3, 0.5), x, strict=True)
    slopes = [-leak * y(i) + b * x / (1 + exp(-x)) for i, (leak, b, x) in enumerate(terms)]
    oracle = jitcdde(slopes, max_delay=2, verbose=False)
    for s in np.linspace(-2, 0, 41):
        oracle.add_past_point(s, [2 + np.sin(s), -3 + np.cos(s), 1 - s], [np.cos(s), -np.sin(s), -1])
    oracle.compile_C(simplify=False, extra_compile_args=["-O0", "-std=c11", "-w"])
    oracle.set_integration_parameters(rtol=1e-8, atol=1e-10, first_step=1e-4, max_step=0.05)
    oracle.adjust_diff(1e-6)
    expected = np.array([oracle.integrate(s) for s in (1.0, 2.0, 3.0, 4.0)])

    quiet = load_model("example:haddad-3cell").with_values({"noise": None})
    assert simulate(quiet, duration=4, samples=5).values[0, 1:] == pytest.approx(expected, abs=2e-6)


def test_a_past_too_long_to_keep_is_thinned(monkeypatch):
    model = loop(0.5, {"form": "ramp", "slope": 0.5})
    whole = simulate(model, duration=20, step=0.04, samples=2)["1"][-1]
    monkeypatch.setattr(past, "MOST_VALUES", 150)
    thinned = simulate(model, duration=20, step=0.04, samples=2)["1"][-1]
    assert thinned != whole
    assert thinned == pytest.approx(whole, rel=1e-4)


@pytest.mark.parametrize(
    "bounds", [{"max": 2}, {"max": 2, "slope": 0}, {"max": 2, "slope": 0.01}, {"slope": 0.3}]
)
def test_drawn_delays_keep_to_the_bounds_and_reach_them(bounds):
    system = System(RateModel(Network.from_matrix(np.ones((4, 4))), delay=bounds), np.random.default_rng(0))
    t = np.linspace(0, 400, 40_001)
    drawn = np.array([form(t) for form in system.delays.forms] or system.delays.constants[:, None] + 0 * t)
    steepest = (np.diff(drawn) / np.diff(t)).max()
    assert not any(isinstance(form, forms.Range) for form in system.delays.forms)
    assert drawn.min() >= 0
    if "max" in bounds:
        assert 1.999 < drawn.max() <= 2
    if "slope" in bounds:
        assert steepest == pytest.approx(bounds["slope"], rel=1e-3)
    assert "delays" in system.drawn[0]
