"""On the common path of relu cells with the row sum r, ṡ = (br − 1/τ)·s + bv while the drive is positive."""

from fractions import Fraction

import numpy as np
import pytest

from soak.rational import exact
from syncert.claims.rate.row_sums import common_path, nearly_common_path
from syncert.proofs.real import Real
from tests.claims.rate.cases import model


def path(r, **dynamics):
    return common_path(model([[0, r], [r, 0]], **dynamics))


@pytest.mark.parametrize(
    ("r", "v", "growth"), [(3, 0, 2), (3, -1, 2), (1, 1, 0), (1, 0, None), (1, -1, None)]
)
def test_the_path_runs_away_above_a_loop_of_1_and_at_1_only_if_driven(r, v, growth):
    assert path(r, input=v).growth == pytest.approx(growth)


def test_inhibition_or_saturation_bounds_the_path_at_any_scale():
    for shown in (path(-3, input=1), path(0, input=1), path(3, activation="saturating", f_max=1)):
        assert (shown.growth, shown.bounded_up_to) == (None, np.inf)


def test_the_growth_is_rounded_down():
    for r in 2 + np.random.default_rng(0).random(8):
        true = exact(r) - 1 / Fraction("0.7")
        assert true - Fraction(1, 10**12) < exact(path(r, tau=0.7).growth) <= true


def test_the_factor_that_keeps_the_path_bounded_allows_for_cancellation():
    """Each row sums to 1/2, which floats enclose only to about 1e-6."""
    shown = common_path(model([[1e9 + 0.3, -1e9 + 0.2]] * 2, input=1))
    assert shown.growth is None
    assert 1.999 < shown.bounded_up_to < 2


def test_a_spread_is_vacuous_only_from_the_whole_range_of_a_cell():
    """A cell stays within ±τ·f_max = ±0.21."""
    cells = model(np.eye(2), activation="tanh", gamma=1, f_max=0.3, tau=0.7)
    width = nearly_common_path(cells, Real.of(0.1)).width
    assert Fraction("0.42") <= exact(width) < 0.42 + 1e-12
