"""Boxes that trap, and boxes that only seem to."""

import numpy as np
import pytest

import syncert
from syncert.claims.rate.quantities import Quantities
from syncert.claims.rate.trapping_box import trapping_box
from syncert.errors import ProofError
from syncert.proofs.real import Real


def quantities(A, **dynamics):
    return Quantities(syncert.RateModel(syncert.Network.from_matrix(A), **dynamics))


RIVALS = quantities([[0, -2], [-2, 0]], input=1)


def test_each_winner_has_a_box():
    box = trapping_box(RIVALS, {"lo": [0.8, 0], "hi": [1.2, 0.1]})
    assert box.limits.hi[1] == 0
    assert np.allclose([box.drive.lo, box.drive.hi], [[0.8, -1.4], [1, -0.6]])
    assert np.allclose([box.limits.lo[0], box.limits.hi[0]], [0.8, 1])


def test_an_equilibrium_is_a_box_even_if_unstable():
    trapping_box(RIVALS, {"lo": ["1/3", "1/3"], "hi": ["1/3", "1/3"]})


@pytest.mark.parametrize(
    ("lo", "hi", "failure"),
    [
        ([0.81, 0], [1.2, 0.1], "lower face"),
        ([0.8, 0], [0.99, 0.1], "upper face"),
        ([0.3, 0.3], [0.4, 0.4], "lower face"),
        ([0.8, -0.1], [1.2, 0.1], "below 0"),
    ],
)
def test_a_leaking_box_is_refused(lo, hi, failure):
    with pytest.raises(ProofError, match=failure):
        trapping_box(RIVALS, {"lo": lo, "hi": hi})


def test_an_empty_box_is_refused_though_it_meets_both_inequalities():
    with pytest.raises(ProofError, match="empty"):
        trapping_box(quantities([[0, -1], [0, -2]], input=[0.2, 1]), {"lo": [0.2, 1], "hi": [0.2, 0]})


def test_the_whole_range_of_inputs_counts_unless_one_is_chosen():
    exact = quantities([[0.5]], input={"min": 1, "max": 2})
    trapping_box(exact, {"lo": [2], "hi": [4]})
    trapping_box(exact, {"lo": [3], "hi": [3]}, Real.of(1.5))
    for lo, hi in ((2.1, 4), (2, 3.9)):
        with pytest.raises(ProofError):
            trapping_box(exact, {"lo": [lo], "hi": [hi]})


def test_the_alpha_kernel_squares_tau():
    trapping_box(quantities([[0.125]], input=1, tau=2, kernel="alpha"), {"lo": [8], "hi": [8]})


def test_swish_has_no_box():
    with pytest.raises(ProofError, match="monotone"):
        trapping_box(quantities([[0.1]], activation="swish", gamma=1), {"lo": [-1], "hi": [1]})
