import math
from itertools import pairwise
from operator import ne

import pytest

from syncert.workflows.decimals import next_decimal, short_middle
from syncert.workflows.sweep.tracks import narrow, runs


def brackets(marks):
    return [(a[0], b[0]) for a, b in pairwise(marks) if a[1] != b[1]]


def test_a_window_between_two_points_is_found():
    def state(x):
        return "below" if x < 0.301 else "inside" if x < 0.302 else "above"

    ends = (0, "below"), (1, "above")
    (a, b), (c, d) = brackets([ends[0], *narrow(*ends, state, ne, 1e-6), ends[1]])
    assert a < 0.301 <= b <= a + 1e-6
    assert c < 0.302 <= d <= c + 1e-6


@pytest.mark.parametrize(("power", "most"), [(0.5, 8), (1, 6), (2, 8), (60, 28)])
def test_a_smooth_figure_shortens_the_search(power, most):
    """Halving would take 20 steps."""

    def figure(x):
        return (x / math.e) ** power - 1

    ends = (2, figure(2)), (3, figure(3))
    marks = narrow(*ends, figure, lambda a, b: (a < 0) != (b < 0), 1e-6, float)
    ((a, b),) = brackets([(x, y < 0) for x, y in (ends[0], *marks, ends[1])])
    assert a < math.e <= b <= a + 1e-6
    assert len(marks) <= most


def test_it_stops_where_it_cannot_look():
    assert narrow((0, False), (1, True), lambda _: None, ne, 1e-6) == []


def test_runs():
    assert list(runs([0, "a", "a", "b", None, "b"])) == [(1, 2), (3, 3), (5, 5)]


def test_short_decimals():
    assert [short_middle(1, 2), short_middle(-1, 2), short_middle(1, 10_000)] == [1.5, 0, 100]
    assert short_middle(1.0, math.nextafter(1, 2)) is None
    assert [next_decimal(0.5, 0, 4), next_decimal(0.5, 1, 4), next_decimal(-2.71828, -3, 3)] == [
        0.4999,
        0.5001,
        -2.72,
    ]
