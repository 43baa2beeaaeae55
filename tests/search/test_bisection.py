import math

from syncert.search.bisection import bisect, halving, to_digits


def test_either_end_may_be_the_one_that_passes():
    assert bisect(lambda x: x * x < 2, 1.0, 2.0, to_digits(4)) == (1.414, 1.415)
    assert bisect(lambda x: x * x > 2, 2.0, 1.0, to_digits(4)) == (1.415, 1.414)


def test_halving_stops_at_its_count_or_its_accuracy():
    assert bisect(lambda x: x < 0.3, 0.0, 1.0, halving(3)) == (0.25, 0.375)
    good, bad = bisect(lambda x: x < math.pi, 0.0, 4.0, halving(60, 1e-3))
    assert good < math.pi < bad
    assert 0.5e-3 < bad / good - 1 <= 1e-3


def test_it_ends_at_neighbouring_floats():
    assert bisect(lambda x: x < 0.3, 0.0, 1.0, halving(10**9)) == (math.nextafter(0.3, 0), 0.3)
