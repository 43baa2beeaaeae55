import numpy as np
import pytest
from scipy.special import expit

from syncert.models.rate.activation import Activation

X = np.linspace(-20, 20, 4000)
FORMULAS = {
    "relu": np.maximum(X, 0),
    "saturating": np.clip(X, 0, 3),
    "sigmoid": 3 * expit(2 * X),
    "swish": X * expit(2 * X),
    "tanh": 3 * np.tanh(X),
    "rectified-tanh": 3 * np.tanh(np.maximum(X, 0) * 2 / 3),
}


@pytest.mark.parametrize("name", FORMULAS)
def test_what_the_theorems_assume_of_it_is_true_of_its_graph(name):
    f, y = Activation.of(name, f_max=3, gamma=2), FORMULAS[name]
    slopes = np.diff(y) / np.diff(X)
    assert f(X) == pytest.approx(y, abs=1e-12)
    assert (f.monotone, f.non_negative, f.bounded) == (slopes.min() >= 0, y.min() >= 0, y.max() <= 3)
    assert f.rectified == (not y[X < 0].any())
    assert f.piecewise_linear == (y == np.clip(X, 0, f.f_max)).all()
    assert 0.999 * f.lipschitz < slopes.max() < f.lipschitz + 1e-9
    assert f.sector is None if name == "sigmoid" else 0.999 * f.sector < (y / X).max() <= f.sector


def test_the_lipschitz_constant_is_that_of_the_steepest_cell():
    assert Activation.of("sigmoid", f_max=2.0, gamma=np.array([1.0, 6.0])).lipschitz == 3
