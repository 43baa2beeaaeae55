"""Reference exponents, over shorter runs than those of the report."""

import numpy as np
import pytest

from syncert import InputError
from syncert.analysis.hindmarsh_rose.exponents import (
    lyapunov_exponent,
    master_stability,
    stability_threshold,
)
from syncert.models.hindmarsh_rose import THESIS, HindmarshRoseModel
from syncert.network.topologies import newman_watts, ring
from syncert.simulation.contract import Options
from syncert.simulation.hindmarsh_rose.evidence import transverse_exponent

SHORT = {"discard": 1000, "duration": 2000}
NEAR_REST = (0.027459, 0.997499, 6.5068)


@pytest.mark.parametrize(
    ("kappa", "alpha", "gamma"),
    [
        (0, 0, 0.875),
        *[(0.4, -1, 0.379), (0.4, 0, 0.568), (0.4, 0.7071, 0.763), (0.4, 1, 0.863)],
        *[(0.812, -1, 0.123), (0.812, 0, 0.436), (0.812, 0.7071, 0.827), (0.812, 1, 1.063)],
    ],
)
def test_the_last_zero_of_the_master_stability_function(kappa, alpha, gamma):
    assert stability_threshold(kappa, alpha, discard=700, duration=1300) == pytest.approx(gamma, abs=0.005)


def test_its_values_and_its_early_dip():
    low, dip, between, high = master_stability([0.5, 0.71, 0.8, 1], **SHORT)
    assert (low, high) == pytest.approx((0.038, -0.010), abs=1e-3)
    assert dip < 0 < between


@pytest.mark.parametrize(("kappa", "exponent"), [(0, 0), (0.4, 0), (0.812, 0), (0.86, 0), (0.87, -0.1525)])
def test_the_bursting_is_not_chaotic(kappa, exponent):
    assert lyapunov_exponent(kappa, discard=2000, duration=4000) == pytest.approx(exponent, abs=3e-4)


def test_a_chaotic_neuron_is_seen_to_be():
    chaotic = THESIS._replace(a=3, q=3.25, mu=0.006)
    assert lyapunov_exponent(neuron=chaotic, duration=80_000) == pytest.approx(0.013, abs=1e-3)


def test_synapses_alone_hold_a_pair_on_the_small_cycle_but_not_on_the_burst():
    assert master_stability(0, 0.812, -1, start=NEAR_REST, **SHORT) == pytest.approx(-0.033, abs=1e-3)
    assert master_stability(0, 0.812, -1, **SHORT) == pytest.approx(0.005, abs=1e-3)


def test_a_whole_network_grows_as_its_worst_mode():
    alphas = np.cos(2 * np.pi * np.array([1, 2, 3]) / 6)
    worst = master_stability(0.5 * (2 - 2 * alphas), 0.4, alphas, **SHORT).max()
    model = HindmarshRoseModel(ring(6), sigma=0.5, g_s=0.2)
    assert worst > 0.005
    assert transverse_exponent(model, Options(duration=2400)) == pytest.approx(worst, abs=1e-3)


@pytest.mark.parametrize(
    ("call", "complaint"),
    [
        (lambda: master_stability(np.nan), "finite"),
        (lambda: master_stability(1, start=(1, 2)), "finite"),
        (lambda: master_stability([1, 2], alpha=[1, 2, 3]), "shape"),
        (lambda: master_stability(1e9), "too many steps"),
        (lambda: transverse_exponent(HindmarshRoseModel(newman_watts(9, probability=0.5), g_s=1)), "unequal"),
    ],
)
def test_refuses_bad_arguments(call, complaint):
    with pytest.raises(InputError, match=complaint):
        call()
