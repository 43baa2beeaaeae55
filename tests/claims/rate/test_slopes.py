"""Bounds on slopes, against secants sampled from f itself."""

import numpy as np
import pytest

import syncert
from syncert.claims.rate import slopes
from syncert.claims.rate.quantities import Quantities
from syncert.errors import ProofError
from syncert.proofs.real import Real

ACTIVATIONS = [
    {"activation": "relu"},
    {"activation": "saturating", "f_max": 0.7},
    {"activation": "sigmoid", "f_max": 3, "gamma": 2},
    {"activation": "tanh", "f_max": 0.7, "gamma": 3},
]


def quantities(A=((0.0,),), **dynamics):
    return Quantities(syncert.RateModel(syncert.Network.from_matrix(np.array(A)), **dynamics))


def between(lo, hi):
    return Real.between(np.array(lo, float, ndmin=1), np.array(hi, float, ndmin=1))


def sampled(f, first, second):
    a, b = (np.linspace(x.lo, x.hi, count) for x, count in ((first, 41), (second, 400)))
    run = a[:, None] - b
    secants = np.where(np.abs(run) > 1e-6, (f(a)[:, None] - f(b)) / np.where(run == 0, 1, run), np.nan)
    return np.nanmin(secants, axis=(0, 1)), np.nanmax(secants, axis=(0, 1))


@pytest.mark.parametrize("dynamics", ACTIVATIONS, ids=lambda d: d["activation"])
def test_bounds_hold_every_secant_and_little_more(dynamics):
    exact, random = quantities(**dynamics), np.random.default_rng(1)
    x = between(*np.sort(random.uniform(-2, 2, (2, 60)), axis=0))
    middle = random.uniform(x.lo, x.hi)
    narrow, wide = between(middle - 1e-9, middle + 1e-9), between(middle - 0.3, middle + 0.3)
    steepest = float(exact.model.activation.lipschitz)
    for found, start, slack in (
        (slopes.over(exact, x), x, 0.1),
        (slopes.through(exact, narrow, x), narrow, 0.2),
        (slopes.through(exact, wide, x), wide, 1),
    ):
        least, most = sampled(exact.model.activation, start, x)
        assert (found.k1.near <= least + 1e-9).all()
        assert (most <= found.k2.near + 1e-9).all()
        assert np.quantile(found.k2.near - found.k1.near - (most - least), 0.9) <= slack * steepest


def test_a_range_that_touches_a_kink_has_both_slopes():
    exact = quantities(activation="saturating", f_max=2)
    found = slopes.over(
        exact, between([-1, -1, 0, 0.1, 1, 2, 2.1, np.nan], [-0.1, 0, 1, 1.9, 2, 3, 3, np.nan])
    )
    assert found.k1.near.tolist() == [0, 0, 0, 1, 0, 0, 0, 0]
    assert found.k2.near.tolist() == [0, 1, 1, 1, 1, 1, 0, 1]


@pytest.mark.parametrize("reach", [1.7e308, np.inf])
@pytest.mark.parametrize("activation", ACTIVATIONS, ids=str)
def test_secants_over_a_range_that_overflows_hold_every_slope(activation, reach):
    exact = quantities(**activation)
    assert slopes.through(exact, between(0, 0), between(-reach, reach)).contain(slopes.anywhere(exact))


def test_secants_through_a_point():
    found = slopes.through(quantities(), between([1, -1, 0], [1, -1, 0]), between([-3, -2, 0], [2, 3, 0]))
    assert np.allclose([found.k1.near, found.k2.near], [[0.25, 0, 0], [1, 0.75, 1]])


def test_the_radius_leaves_out_cells_that_do_not_respond():
    exact = quantities([[0.25, -9, 0], [9, 0, 0], [100, 0, 0.5]])
    radius = slopes.Radius.of(exact, slopes.over(exact, between([1, -2, 1], [2, -1, 2])))
    assert radius.upper({"upper": 0.6, "u": [1, 1, 2000]}) == 0.6
    assert radius.upper({"upper": 0.5, "u": [1, 1, 1]}) == 0.5
    assert radius.lower({"lower": 0.5, "v": [0, 0, 1]}) == 0.5
    for upper in (0.49, -1):
        with pytest.raises(ProofError):
            radius.upper({"upper": upper, "u": [1, 1, 1]})
    for lower, v in ((0.51, [0, 0, 1]), (2, [1, 1, 0]), (2, [0, 0, 0]), (-1, [0, 0, 1])):
        with pytest.raises(ProofError):
            radius.lower({"lower": lower, "v": v})


@pytest.mark.parametrize(("x", "upper"), [([1, 2], 0.4), ([-2, -1], -1)])
def test_a_bound_that_fails_in_every_row_or_is_negative_is_refused(x, upper):
    exact = quantities([[0.5]])
    with pytest.raises(ProofError):
        slopes.Radius.of(exact, slopes.over(exact, between(*x))).upper({"upper": upper, "u": [1]})


@pytest.mark.parametrize(("k1", "k2", "inside"), [(0.3, 0.6, True), (0.1, 0.6, False), (0.3, 0.8, False)])
def test_slopes_contain_only_narrower_ones(k1, k2, inside):
    outer = slopes.Slopes(Real.of(0.2), Real.of(0.7))
    assert outer.contain(slopes.Slopes(Real.of(k1), Real.of(k2))) == inside


def test_ranges_and_slopes_are_rounded_outwards():
    """The double 0.1 is above the decimal, and the double 0.7 below it."""
    wider = slopes._widened(between(1, 2))
    assert wider.lo[0] < 1 < 2 < wider.hi[0]
    found = slopes._as_decimals(quantities(), np.array([0.7]), np.array([0.1]))
    assert found.k1.exact(0) <= 0.7
    assert found.k2.exact(0) >= 0.1
