import numpy as np
import pytest

from syncert import InputError, Network, RateModel

PAIR = Network.from_matrix([[0, 1], [1, 0]], "ab")
EDGE = {"pre": "a", "post": "b", "delay": 1}
JERKY = {"form": "sinusoid", "offset": 1, "amplitude": 1, "omega": 5}


def ramp(slope):
    return {"form": "ramp", "slope": slope}


@pytest.mark.parametrize(
    ("delay", "forgets"),
    [
        ({"max": 1}, True),
        ({"slope": 0.9}, True),
        ({"slope": 1}, False),
        ({"slope": 2}, False),
        (JERKY, True),
        ([JERKY, ramp(0.9)], True),
        ([ramp(0.9), ramp(1.1)], False),
        # A stated slope asks for every delay within it, and not only for the declared ones.
        ({"all": ramp(0.5), "slope": 2}, False),
    ],
)
def test_the_past_is_forgotten_only_if_no_delay_can_keep_up_with_time(delay, forgets):
    assert RateModel(PAIR, delay=delay).delays.forgets_the_past == forgets


@pytest.mark.parametrize(
    ("delay", "message"),
    [
        ([1], "1 entries, but there are 2 edges"),
        (np.ones(3), "3 entries, but there are 2 edges"),
        ({"edges": [EDGE, EDGE]}, "repeats the edge"),
        ({"edges": [EDGE | {"post": "a"}]}, "no edge from 'a' onto 'a'"),
        ({"all": {"min": 0, "max": 1}}, "is a range"),
        (-1, "negative"),
        (ramp(-1), "negative"),
        ({"all": 2, "max": 1}, "reach 2"),
        ({"all": ramp(0.1), "max": 1}, "without bound"),
        ({"all": JERKY, "slope": 4}, "grow at 5"),
    ],
)
def test_a_bad_delay_is_refused(delay, message):
    with pytest.raises(InputError, match=message):
        RateModel(PAIR, delay=delay)


def test_a_named_edge_has_its_own_delay():
    delays = RateModel(PAIR, delay={"all": 0.5, "edges": [EDGE]}).delays
    assert (delays.declared.constants.tolist(), delays.h1, delays.h2) == ([0.5, 1], 0, 1)


def test_a_bound_can_be_laid_over_a_lone_delay():
    delays = RateModel(PAIR, delay=0.5).with_values({"delay.max": 2}).delays
    assert (delays.declared.constants.tolist(), delays.h2) == ([0.5, 0.5], 2)


@pytest.mark.parametrize(
    ("setting", "problem"),
    [
        ("delays.csv", "give a number, or a file"),
        (np.ones((3, 3)), "is 3 × 3"),
        ([[0, -1], [1, 0]], "is -1 on the edge 'b' → 'a'"),
        ([[0, 1], [np.inf, 0]], "is inf on the edge 'a' → 'b'"),
    ],
)
def test_a_matrix_of_delays_is_refused_unless_it_fits(setting, problem):
    with pytest.raises(InputError, match=problem):
        RateModel(PAIR, delay={"all": setting})


def test_a_matrix_gives_each_edge_its_delay_and_an_empty_list_is_no_matrix():
    assert RateModel(PAIR, delay={"all": [[-9, 2], [3, 0]]}).delays.declared.constants.tolist() == [2, 3]
    with pytest.raises(InputError, match="0 entries"):
        RateModel(PAIR, delay={"all": []})
