import math

import numpy as np
import pytest

import syncert
from syncert import Network, RateModel
from syncert.search.rate.equilibrium import roots

STABILISED = RateModel(Network.from_matrix([[3, -4], [4, -1]]), input=[1, 0])
"""With both cells active its Jacobian has the trace 1 − 1/τ_I, and the determinant 12 at τ_I = 1."""


def verdicts(certificate):
    report = syncert.check(certificate)
    assert report.exit_code() == 0
    return [one.stable for one in report["equilibrium"].conclusion.found]


@pytest.fixture(scope="module")
def column():
    return syncert.sweep("example:jansen-rit", "drive=-60:370:8", claims="equilibrium", tolerance=6e-4)


def test_the_folds_and_hopf_points_of_jansen_and_rit(column):
    """Grimbert and Faugeras (2006)."""
    published = [
        ("fold", -41.3014, None),
        ("stability", -12.1475, 7.24),
        ("stability", 89.8291, 10.38),
        ("fold", 113.5863, None),
        ("stability", 315.6964, 11.16),
    ]
    for change, (event, p, hertz) in zip(column.changes, published, strict=True):
        lo, hi = change.lo.value, change.hi.value
        assert change.event == event
        assert lo - 5e-5 <= p <= hi + 5e-5
        assert hi - lo < 2e-3
        assert change.frequency == (hertz and pytest.approx(hertz, abs=0.005))


def test_both_sides_of_each_change_have_a_certificate(column):
    sides = [verdicts(side.certificate) for change in column.changes for side in (change.lo, change.hi)]
    assert [found.count(True) for found in sides] == [1, 1, 1, 2, 2, 1, 1, 0, 0, 1]
    assert [len(found) for found in sides] == [1, 3, 3, 3, 3, 3, 3, 1, 1, 1]


def test_the_column_has_a_lower_a_middle_and_an_upper_branch(column):
    lower, middle, upper = sorted(column.branches, key=lambda branch: branch.equilibria[0].state[0])
    assert {one.stable for one in lower.equilibria} == {True}
    assert {one.stable for one in middle.equilibria} == {False}
    assert (lower.values[0], upper.values[-1]) == (-60, 370)
    assert (np.diff([one.state[0] for one in middle.equilibria]) < 0).all()


@pytest.mark.parametrize("values", [[0.5, 1, 2], [0.6, 1.9]])
def test_an_inhibition_stabilised_pair_loses_stability_at_one(values):
    swept = syncert.sweep(STABILISED, {"tau.I": values}, claims="equilibrium")
    (change,) = swept.changes
    assert 1 - 2e-5 < change.lo.value < 1 < change.hi.value < 1 + 2e-5
    assert (verdicts(change.lo.certificate), verdicts(change.hi.certificate)) == ([True], [False])
    assert change.frequency == pytest.approx(math.sqrt(12) / (2 * math.pi), rel=1e-4)


def test_a_boundary_of_stability_in_two_parameters():
    """At the scale s the trace is 2s − 1 − 1/τ_I."""
    vary = {"tau.I": [0.3, 3], "scale": [0.8, 1.25]}
    swept = syncert.sweep(STABILISED, vary, claims="equilibrium", tolerance=1e-3)
    assert {c.at: c.lo.value for c in swept.changes} == pytest.approx({0.8: 1 / 0.6, 1.25: 1 / 1.5}, abs=2e-3)


def test_a_branch_that_one_point_finds_is_followed_both_ways(monkeypatch):
    """Two cells that inhibit each other by w > 1 have three equilibria. Search is blind except at w = 3."""
    solved = roots.solved

    def blind(field, known, budget):
        if field.model.network.scale == 3:
            return solved(field, known, budget)
        return roots._newton(field, [np.array([1.0, 0.0]), *known], budget)

    monkeypatch.setattr(roots, "solved", blind)
    rivals = RateModel(Network.from_matrix([[0, -1], [-1, 0]]), input=1)
    swept = syncert.sweep(rivals, "scale=2:4:5", claims="equilibrium")
    assert [len(point.equilibria) for point in swept.points] == [3] * 5
    assert (len(swept.branches), swept.changes) == (3, ())


def test_a_branch_does_not_end_where_its_claim_stops_applying():
    swept = syncert.sweep(
        "example:hou-6cell", "uncertainty.weights=0,0.1", claims="equilibrium", tolerance=0.01
    )
    assert (len(swept.branches), len(swept.changes)) == (1, 0)


def test_an_equilibrium_that_grows_without_bound_is_one_branch():
    """S = 1/(1 − 0.7·scale), which ends once, at 1/0.7."""
    swept = syncert.sweep(RateModel(Network.from_matrix([[0.7]]), input=1), "scale=1,2", claims="equilibrium")
    (branch,), (end,) = swept.branches, swept.changes
    assert branch.equilibria[-1].state[0] > 1e4
    assert end.lo.value < 1 / 0.7 < end.hi.value + 1e-5
