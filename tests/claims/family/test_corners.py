"""The members that search and simulation try lie where they are said to, and within the ranges."""

from fractions import Fraction

import numpy as np
import pytest

from syncert.claims.rate.family.membership import outside
from syncert.models.rate.family import Choice, corners
from tests.claims.family.small import PAIR, between, family

LOOP = np.array([[0, -2.0], [1, 0]])


def test_the_strongest_member_has_each_weight_at_its_greatest_magnitude():
    assert corners.strongest(family(LOOP, weights=0.5)).scale == 1.5
    assert corners.strongest(family(LOOP, counts=1)).weights.tolist() == [-3, 2]
    assert corners.strongest(family(LOOP, hull=[[[0, 1], [-3, 0]]])).weights.tolist() == [-2, -3]
    either = family(PAIR, either=[0, 1], counts=1)
    assert corners.strongest(either).weights.tolist() == [1.5, 1.5]
    assert corners.strongest(either, np.array([True, False])).weights.tolist() == [1.5, -1.5]


def test_the_most_excited_member_has_slow_excitation_and_brief_inhibition():
    chosen = corners.most_excited(family(LOOP, weights=0.5, tau=between(1, 2), b=between(3, 4)))
    assert [x.tolist() for x in (chosen.weights, chosen.tau, chosen.b)] == [[-1, 1.5], [2, 1], [4, 3]]


def test_a_cell_taken_as_inhibitory_has_the_range_of_that_class():
    ranged = family(PAIR, either=[0], tau={"E": between(1, 2), "I": between(5, 7)})
    ends = [corners.choose(ranged, tau=end, inhibitory=np.array([True, False])).tau for end in (0, 1)]
    assert np.array(ends).tolist() == [[5, 1], [7, 2]]


@pytest.mark.parametrize("edges", [40, 6000])
def test_the_ends_of_the_weights_are_rounded_inwards(edges):
    """Above 5,000 distinct weights they are no longer worked out in fractions."""
    rng, A = np.random.default_rng(0), np.zeros(80 * 80)
    A[:edges] = rng.choice([-1, 1], edges) * 10 ** rng.uniform(-6, 2, edges)
    A[:20] = -0.7 - rng.uniform(0, 1e-9, 20)  # the count all but cancels these
    ranged = family(A.reshape(80, 80), weights=0.3, counts=0.7)
    share, count = Fraction("0.3"), Fraction("0.7")
    found = corners.weight_ends(ranged, np.zeros(80, bool))
    for weight, *ends in zip(A[:edges].tolist(), *(end.tolist() for end in found), strict=True):
        size, (near, far) = abs(Fraction(repr(weight))), sorted(Fraction(repr(abs(end))) for end in ends)
        assert all(end * weight >= 0 for end in ends)
        assert 0 <= near - max(size - count, 0) * (1 - share) < 1e-12
        assert 0 <= (size + count) * (1 + share) - far < 1e-12


def test_an_end_that_is_a_short_decimal_is_reached_exactly():
    assert corners.weight_ends(family([[5]], weights=0.2), np.zeros(1, bool))[1].tolist() == [6]


@pytest.mark.parametrize("constant", [{"tau": 0.5}, {"leak": 2}])
def test_a_cell_whose_weights_change_sign_keeps_the_dose_of_its_class(constant):
    crossing = family(LOOP, hull=[-LOOP], dose=4, **constant)
    for weights in ([2, -1], [2, 1], [-2, -1]):
        member = crossing.member(Choice(weights=np.array(weights, float)))
        assert member.tau.tolist() == [0.5, 2]
        assert outside(crossing, member) is None
