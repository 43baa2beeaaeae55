from fractions import Fraction

import numpy as np

from syncert.network import decimals


def test_an_overflow_keeps_its_sign():
    assert [decimals.nearest(Fraction(sign * 10**400)) for sign in (1, -1)] == [np.inf, -np.inf]


def test_integers_are_given_exactly_when_no_sum_of_them_can_round():
    assert decimals.as_integers(np.full(10, -9e14)) is None
    assert decimals.as_integers(np.array([-9e14, *[1] * 9]))[1] == 1


def test_one_fraction_among_many_integers_is_noticed():
    values = np.ones(70_000)
    values[-2] = 0.5
    assert decimals.as_integers(values)[1] == 10


def test_the_mean_of_a_long_run_of_tiny_decimals_does_not_overflow():
    assert decimals.sum_runs(np.full(20_001, 1e-15), np.array([0, 1]), mean=True).tolist() == [1e-15, 1e-15]


def test_a_negative_number_of_16_digits_is_no_exact_integer():
    assert decimals.as_integers(np.array([-1e15, 1])) is None
