from fractions import Fraction

import numpy as np
import pytest

from syncert.figures import at_least, at_most, enclosure


@pytest.mark.parametrize(
    ("value", "down", "up"),
    [
        (0.30831, "0.3083", "0.3084"),
        (0.25, "0.25", "0.25"),
        (1.0, "1", "1"),
        (1.0000009, "1.0000009", "1.001"),
        (0.99999991, "0.9999", "0.99999991"),
        (-2.00001, "-2.001", "-2"),
        (-0.0, "0", "0"),
        (123456.0, "123400", "123500"),
        (4.7351e11, "4.735e+11", "4.736e+11"),
        (5e-324, "5e-324", "5e-324"),
        (np.inf, "inf", "inf"),
    ],
)
def test_a_bound_is_rounded_outwards_and_never_onto_1(value, down, up):
    assert (at_least(value), at_most(value)) == (down, up)


def test_every_figure_is_a_close_bound():
    for value in (10 ** np.random.default_rng(0).uniform(-300, 308, 300)).tolist():
        down, exact, up = map(Fraction, (at_least(value), repr(value), at_most(value)))
        assert exact * Fraction(999, 1000) <= down <= exact <= up <= exact * Fraction(1001, 1000)


def test_an_enclosure_shows_both_ends_if_they_differ_or_straddle_1():
    assert enclosure(0.61231, 0.61232) == "0.6124"
    assert enclosure(0.61239, 0.70001) == "0.6123 to 0.7001"
    assert enclosure(1 - 1e-9, 1 + 1e-9) == "0.9999 to 1.001"
