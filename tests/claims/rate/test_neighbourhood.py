"""Proofs of one equilibrium that are written by hand, each on both sides of what is true."""

from fractions import Fraction

import numpy as np
import pytest

from syncert.claims.rate import neighbourhood
from syncert.claims.rate.equilibria import Equilibrium
from syncert.claims.rate.quantities import Quantities
from syncert.errors import ProofError, Undecided
from syncert.proofs.real import Real
from tests.claims.rate.cases import model

# S′ = −S + relu(0.5·S + 1) rests at 2, where x = 2 and the eigenvalue is −0.5.
CELL = {"A": [[0.5]], "input": 1}
AT_REST = {"state": [2.0], "reach": [1.0]}
BY_RADIUS = AT_REST | {"u": [1.0]}
BY_FORM = AT_REST | {"P": [[100.0]], "mu": [1.0], "floor": 99.0}
# S′ = −S + relu(2·S − 1) rests at 1, with the eigenvalue 1.
RUNAWAY = {"A": [[2.0]], "input": -1}
UNSTABLE = {"state": [1.0], "reach": [0.5], "P": [[-10.0]], "mu": [1.0], "y": [1.0]}
# A second cell is silent, and slow.
WITH_SILENT = {"A": [[0.5, -1], [0, 0]], "input": [1, -1], "tau": [1, 10]}
REDUCED = BY_FORM | {"state": [2.0, 0.0], "reach": [1.0, 0.5], "cells": [0]}
ON_KINK = {"state": [0.0], "reach": [1.0], "P": [[100.0]], "floor": 1.0, "mu": [100.0]}
WIDE = {"reach": [1.5], "u": [1.0]}


def proven(dynamics, proof):
    return neighbourhood.equilibrium(Quantities(model(**dynamics | {"A": np.array(dynamics["A"])})), proof)


@pytest.mark.parametrize(
    ("dynamics", "proof", "good", "bad", "why"),
    [
        (CELL, BY_RADIUS, {"rate": 0.499}, {"rate": 0.501}, "radius is not below 1"),
        (CELL, BY_RADIUS, {"rate": 0}, {"rate": -0.1}, "not be negative"),
        (CELL | {"kernel": "alpha"}, BY_RADIUS, {"rate": 0.292}, {"rate": 0.293}, "radius is not below 1"),
        (CELL | {"kernel": "alpha"}, BY_RADIUS, {}, {"rate": 1.9}, "radius is not below 1"),
        (CELL, BY_RADIUS, {"state": [3.9]}, {"state": [4.1]}, "beyond the reach"),
        (CELL, BY_FORM, {"rate": 0.489}, {"rate": 0.491}, "cannot be shown to fall"),
        (CELL, BY_FORM | {"floor": 1}, {"P": [[2.01]]}, {"P": [[1.99]]}, "cannot be shown to fall"),
        (CELL, BY_FORM, {}, {"floor": 101.0}, "floor"),
        (CELL, BY_FORM, {"ceiling": 101.0}, {"ceiling": 99.5}, "ceiling"),
        (CELL, AT_REST, {"state": [2.9]}, {"state": [3.1]}, "beyond the reach"),
        (RUNAWAY, {"state": [1.0]}, {"reach": [0.9]}, {"reach": [1.1]}, "Newton"),
        (CELL, BY_FORM, {"basin": WIDE}, {"basin": {"reach": [1.0]}}, "another's"),
        (CELL, BY_RADIUS, {"state": [2.1], "basin": WIDE}, {"state": [3.0], "basin": WIDE}, "another's"),
        (CELL, AT_REST | {"basin": WIDE}, {"u": [1.0]}, {}, "only a stable"),
        (RUNAWAY, UNSTABLE, {}, {"y": [0.0]}, "yᵀPy"),
        (RUNAWAY, UNSTABLE, {}, {"floor": 1.0}, "floor"),
        (RUNAWAY, UNSTABLE, {}, {"rate": 0.1}, "a rate needs"),
        (RUNAWAY, UNSTABLE, {}, {"ceiling": 1.0}, "a basin needs"),
        (RUNAWAY, UNSTABLE, {"reach": [0.99]}, {"reach": [1.01]}, "cannot be shown to fall"),
        (RUNAWAY, UNSTABLE, {}, {"u": [1.0]}, "radius is not below 1"),
        (CELL, AT_REST | {"mu": [1.0], "P": [[100.0]], "y": [1.0]}, {"floor": 1.0}, {}, "yᵀPy"),
        (WITH_SILENT, REDUCED, {"rate": 0.099}, {"rate": 0.1}, "slower than the rate"),
        (WITH_SILENT, REDUCED, {}, {"state": [2.0, 1e-9]}, "not at 0"),
        (WITH_SILENT, REDUCED, {}, {"reach": [1.0, 1.1]}, "below threshold"),
        (WITH_SILENT, REDUCED, {}, {"ceiling": 101.0}, "a basin needs"),
        (WITH_SILENT, REDUCED, {}, {"cells": []}, "no cell can be left out"),
        (
            WITH_SILENT,
            {"state": [2.0, 0.0], "reach": [1.0, 0.5], "mu": [1.0, 1.0], "floor": 1.0},
            {"P": [[100.0, 0], [0, 1e5]]},
            {"P": [[100.0, 1], [0, 1e5]]},
            "not symmetric",
        ),
    ],
)
def test_a_proof_holds_up_to_the_truth_and_no_further(dynamics, proof, good, bad, why):
    lo, hi = proven(dynamics, proof | good).interval
    assert lo[0] <= (1 if dynamics is RUNAWAY else 2) <= hi[0]
    with pytest.raises(ProofError, match=why):
        proven(dynamics, proof | bad)


def test_on_a_kink_the_steeper_side_decides():
    # With the best μ = P/a the form is P·(a − 1) + 1, and Newton's map does not contract.
    assert proven({"A": [[0.98]]}, ON_KINK | {"mu": [100 / 0.98]}).stable
    with pytest.raises(ProofError, match="cannot be shown to fall"):
        proven({"A": [[0.995]]}, ON_KINK | {"mu": [100 / 0.995]})


def test_the_form_alone_locates_an_equilibrium_within_its_ball():
    found = proven({"A": [[0.98]], "input": 1e-6}, ON_KINK)
    assert found.interval[0][0] <= 1e-6 / 0.02 <= found.interval[1][0] < 1.1e-4


@pytest.mark.parametrize("proof", [BY_RADIUS, BY_FORM | {"ceiling": 100.0001}])
def test_the_basin_of_one_cell_is_its_reach_over_its_weight(proof):
    assert 1.9999 < proven(CELL, proof).basin.radius <= 2
    # The centre is 0.1 off. A bound on that comes off for the reach, and again for the centre's own ball.
    assert 1.599 < proven(CELL, proof | {"state": [2.1]}).basin.radius <= 1.8


@pytest.mark.parametrize("proof", [BY_RADIUS, BY_FORM, AT_REST])
@pytest.mark.parametrize("v", [0.1, 0.3, 0.7, 1.1, 1e-7])
def test_the_bounds_hold_the_exact_equilibrium_as_decimals(proof, v):
    lo, hi = proven({"A": [[0.3]], "input": v}, proof | {"state": [v / 0.7], "reach": [v / 2]}).interval
    assert Fraction(repr(float(lo[0]))) <= Fraction(repr(v)) / Fraction(7, 10) <= Fraction(repr(float(hi[0])))
    assert hi[0] - lo[0] < 1e-13 * v


def test_a_delay_voids_the_form_and_the_rate():
    assert proven(CELL | {"delay": 1}, BY_FORM).stable is None
    assert proven(RUNAWAY | {"delay": 1}, UNSTABLE).stable is None
    found = proven(CELL | {"delay": 1}, BY_RADIUS | {"rate": 0.4})
    assert (found.stable, found.rate, found.basin.rate) == (True, None, 0)


def test_only_rectified_cells_can_be_left_out():
    with pytest.raises(ProofError, match="no cell can be left out"):
        proven(WITH_SILENT | {"activation": "tanh", "f_max": 9, "gamma": 0.2}, REDUCED)


@pytest.mark.parametrize("x", [-3.0, -1.2785, 0.0, 2.3994])
def test_the_slopes_of_swish_hold_its_secants(x):
    swish = model(np.zeros((1, 1)), activation="swish", gamma=1, input=x)
    slope = neighbourhood.Neighbourhood(Quantities(swish), np.zeros(1), Real.of(0.01)).slope
    points = x + np.linspace(-0.01, 0.01, 9)
    secants = np.diff(points / (1 + np.exp(-points))) / np.diff(points)
    assert slope.lo[0] <= secants.min() <= secants.max() <= slope.hi[0] < slope.lo[0] + 0.03


@pytest.mark.parametrize("size", [1e-320, 1e308])
@pytest.mark.parametrize("key", ["state", "reach", "u", "P", "mu", "floor", "ceiling", "rate"])
def test_extreme_numbers_prove_nothing_false(key, size):
    proof = BY_RADIUS if key == "u" else BY_FORM | {"ceiling": 101.0, "rate": 0.1}
    try:
        found = proven(CELL, proof | {key: np.full(np.shape(proof[key]), size)})
    except ProofError:
        return
    assert found.interval[0][0] <= 2 <= found.interval[1][0]
    assert found.rate is None or found.rate <= 0.5


def test_an_order_that_is_too_large_is_refused_before_any_matrix_is_read(monkeypatch):
    monkeypatch.setattr("syncert.proofs.large_definite.LARGEST_ORDER", 0)
    with pytest.raises(Undecided, match="dense matrices"):
        proven(CELL, BY_FORM)


# Two such cells side by side, of which the first is always in order.
PAIR = {"A": [[0.5, 0], [0, 0.5]], "input": 1}
BOTH = {"state": [2.0, 2.0], "reach": [1.0, 1.0]}
BOTH_BY_FORM = BOTH | {
    "P": [[100.0, 0], [0, 100.0]],
    "mu": [100.0, 100.0],
    "floor": 99.0,
    "ceiling": 100.0001,
}


@pytest.mark.parametrize(
    ("dynamics", "proof", "why"),
    [
        (PAIR, BOTH | {"u": [1, 1], "state": [2, 3.9], "reach": [1, 0.5]}, "beyond the reach"),
        (PAIR | {"tau": [1, 1.5]}, BOTH | {"u": [1, 1], "rate": 0.3}, "radius is not below 1"),
        (
            PAIR | {"kernel": "alpha", "tau": [1, 10], "b": [1, 0.01]},
            BOTH | {"u": [1, 1], "rate": 0.2},
            "radius is not below 1",
        ),
        ({"A": [[0.5, 0], [0, 1.5]], "input": [1, 0]}, BOTH_BY_FORM | {"state": [2, 0]}, "shown to fall"),
        ({"A": [[0, 0], [0, 0]], "input": [1, 1e300], "b": [1, 1e300]}, BOTH | {"u": [1, 1]}, "overflow"),
    ],
)
def test_one_bad_cell_spoils_a_proof(dynamics, proof, why):
    with pytest.raises(ProofError, match=why):
        proven(dynamics, proof)


@pytest.mark.parametrize("proof", [BOTH | {"u": [1.0, 1.0]}, BOTH | {"u": [1.0, 0.4]}, BOTH_BY_FORM])
def test_the_narrowest_cell_sets_the_basin(proof):
    assert 0.3 < proven(PAIR, proof | {"reach": [1.0, 0.5]}).basin.radius <= 1


def test_the_worst_cell_sets_the_error():
    found = proven(PAIR, BOTH | {"u": [1.0, 2.0], "state": [2.0, 2.2]})
    assert found.interval[0][1] <= 2 <= found.interval[1][1]
    # A step of 0.9 in the norm is within reach, and the centre is 0.2 off.
    assert found.basin.radius == pytest.approx(0.9 - 0.2)


def test_the_alpha_kernel_has_its_own_form_and_a_norm_with_no_rate():
    alpha, P = CELL | {"kernel": "alpha"}, {"P": [[100.0, 0], [0, 200.0]], "floor": 1}
    assert proven(alpha, BY_FORM | P | {"rate": 0.28}).rate == 0.28
    with pytest.raises(ProofError, match="shown to fall"):
        proven(alpha, BY_FORM | P | {"rate": 0.3})
    rated = BY_RADIUS | {"rate": 0.2}
    assert [proven(dynamics, rated).basin.rate for dynamics in (CELL, alpha)] == [0.2, 0]


def test_a_cell_that_hears_nothing_may_sit_on_a_kink():
    proof = BOTH_BY_FORM | {"state": [2.0, 0.0], "mu": [1.0, 1.0]}
    assert proven({"A": [[0.5, 0], [0, 0]], "input": [1, 0]}, proof).stable


@pytest.mark.parametrize("v", [0.1, 0.3, 0.7, 1.1, 2.2, 5.3])
def test_the_spelling_of_a_bound_lies_outside_the_float(v):
    lo, hi = proven({"A": [[0]], "input": v}, BY_RADIUS).interval
    spelt, held = [Fraction(repr(float(end[0]))) for end in (lo, hi)], Real.of(v)
    assert spelt[0] <= Fraction(held.lo[0]) <= Fraction(held.hi[0]) <= spelt[1]


def test_a_negative_cell_is_active_and_the_error_covers_the_further_bound():
    one = Equilibrium(np.zeros(3), (np.array([-3.0, -1, 0]), np.array([-1.0, 1, 1])))
    assert (one.active, one.to_json("abc")["error"] >= 3) == (1, True)
