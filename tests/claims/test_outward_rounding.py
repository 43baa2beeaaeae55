"""Ball arithmetic is rigorous at any precision. At a few bits, an end that is rounded inwards shows."""

from contextlib import contextmanager
from fractions import Fraction

import numpy as np
import pytest
from flint import ctx

import syncert
from syncert.claims.burst_suppression import _mixing
from syncert.claims.checker import open_case
from syncert.claims.hindmarsh_rose.coupling import Coupling
from syncert.claims.hindmarsh_rose.profile import Profile
from syncert.claims.hindmarsh_rose.thesis import LARGEST_EXACT, density
from syncert.claims.mean_field.equilibria import Field
from syncert.claims.propofol_field.rest import Rest
from syncert.models.hindmarsh_rose import THESIS
from syncert.proofs.ball import rational

BITS = [12, 17, 22]


@contextmanager
def precision(bits):
    Profile.supremum.cache_clear()
    try:
        with ctx.workprec(bits):
            yield
    finally:
        Profile.supremum.cache_clear()


def holds(ends, value):
    return Fraction(repr(ends[0])) <= value <= Fraction(repr(ends[1]))


def coarsely(model, name, bits):
    """The checker's finding on an ordinary proof."""
    found = syncert.verify(model, name)[name]
    with precision(bits):
        return open_case(found.claim, model).judge(found.proof)


@pytest.mark.parametrize("bits", BITS)
@pytest.mark.parametrize(
    ("name", "slow"), [("hr-global", 0), ("hr-local", 0), ("jhou-4", 24), ("jhou-5", 24)]
)
def test_the_figures_of_a_pair_with_a_gap_junction(name, slow, bits):
    found = coarsely(syncert.HindmarshRoseModel(syncert.all_to_all(2), scale=0.1, sigma=3), name, bits)
    threshold, gamma = slow + Fraction(169, 75), Fraction("0.6")
    assert holds(found.figures["lambda_2"], Fraction("0.2"))
    assert holds(found.figures["gamma"], gamma)
    assert holds(found.figures["threshold"], threshold)
    lo, hi = (Fraction(repr(end)) for end in found.figures["threshold"])
    assert holds(found.gain, lo / gamma)
    assert holds(found.gain, hi / gamma)


@pytest.mark.parametrize("bits", BITS)
def test_the_peak_of_theorem_5_where_the_slow_terms_do_not_swamp_it(bits):
    model = syncert.HindmarshRoseModel(syncert.all_to_all(2), sigma=0.1, D=0.125, b=0.25)
    assert holds(coarsely(model, "jhou-5", bits).figures["threshold"], Fraction(3, 4) + Fraction(169, 75))


@pytest.mark.parametrize("bits", BITS)
def test_the_density_of_a_large_unsymmetric_network_is_no_less_than_the_mean(bits):
    n = LARGEST_EXACT + 2
    coupling = Coupling.of(syncert.HindmarshRoseModel(syncert.ring(n, one_way=True), g_s=0.1))
    with precision(bits):
        assert Fraction(density(coupling, (0.0, 1.0))[0]) <= Fraction(-1, n - 1)


@pytest.mark.parametrize("bits", BITS)
def test_the_density_of_a_one_way_ring(bits):
    """Its eigenvalues are the fifth roots of 1, and 4c² + 2c = 1 at c = cos 72°."""
    coupling = Coupling.of(syncert.HindmarshRoseModel(syncert.ring(5, one_way=True), g_s=0.1))
    with precision(bits):
        lo, hi = map(Fraction, density(coupling, (0.0, 1.0)))
    assert 4 * lo**2 + 2 * lo < 1 < 4 * hi**2 + 2 * hi
    assert hi - lo < 0.01


@pytest.mark.parametrize("bits", BITS)
def test_the_window_of_a_profile_reaches_far_enough(bits):
    with precision(bits):
        _, lo, hi = Profile(THESIS, Fraction(9), 0.0)._window()
    # The vertex is a/3, and the reach √(κ/3 + 1).
    assert holds((lo, hi), Fraction(13, 15) - 2)
    assert holds((lo, hi), Fraction(13, 15) + 2)


@pytest.mark.parametrize("bits", BITS)
@pytest.mark.parametrize(("c", "ends"), [(0.3, ("-0.047", "0.163")), (0, ("-0.031", "0.389"))])
def test_the_span_of_a_mean_field_holds_every_voltage(c, ends, bits):
    """Each drive lies between 0 and f_max·τ = 0.21."""
    model = syncert.MeanFieldModel(a=0.9, b=1.1, c=c, d=0.7, input=[0.2, 0.1], tau=0.7, f_max=0.3, gamma=1)
    with precision(bits):
        span = Field.of(model).balance.span
    assert all(holds(span, Fraction(end)) for end in ends)
    box = coarsely(model, "box", bits).figures["box"]
    assert holds(box["E"], Fraction("0.21"))
    assert holds(box["I"], Fraction("0.21"))


@pytest.mark.parametrize("bits", BITS)
def test_the_span_of_the_propofol_field_holds_every_potential(bits):
    with precision(bits):
        span = Rest(syncert.PropofolFieldModel(a_e=0.3, a_i=0.7, s_max=0.1)).span
    assert holds(span, Fraction("-0.07"))
    assert holds(span, Fraction("0.03"))


@pytest.mark.parametrize("bits", BITS)
def test_the_bounds_on_bursting_columns(bits):
    model = syncert.BurstSuppressionModel(k_s=7)
    fine, gates = (coarsely(model, "burst-gates", n).figures for n in (200, bits))
    assert gates["gate_bound"] >= fine["gate_bound"]
    assert gates["k_s_needed"] >= fine["k_s_needed"]
    # k_r/2 − k_c·m/(h + m), with m = 1/4.
    stuck = syncert.BurstSuppressionModel(k_r=0.7, k_c=0.3, h=0.5, theta_e=9)
    assert Fraction(coarsely(stuck, "burst-stuck", bits).figures["least_supply"]) <= Fraction(1, 4)


@pytest.mark.parametrize("weight", ["0.1", "0.7", "1.5e-323"])
def test_the_mixing_of_columns_allows_for_the_rounding_of_its_sums(weight):
    model = syncert.BurstSuppressionModel(syncert.Network.from_matrix(float(weight) * (1 - np.eye(3))))
    with precision(200):
        assert _mixing(model).contains(rational(3 * Fraction(weight)))
