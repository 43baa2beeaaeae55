"""What each sound claim concludes, held against the equations themselves on unsymmetric networks."""

from itertools import product

import numpy as np
import pytest
from flint import arb
from scipy import linalg
from scipy.optimize import minimize

import syncert
from syncert.claims.hindmarsh_rose.bounded import Box
from syncert.claims.hindmarsh_rose.profile import Profile
from syncert.models.hindmarsh_rose import THESIS, HindmarshRoseModel
from syncert.network.decimals import exact
from syncert.network.topologies import all_to_all, ring
from tests.models.hindmarsh_rose.oracle import field_of, jacobian, random_model

SEEDS = range(5)


def barely(model, name, factor=1.0):
    """The claim, at the least σ that it certifies."""
    least = syncert.verify(model, name)[name].details["least_sigma"]
    return syncert.verify(model.with_values({"sigma": least * factor}), name)[name]


def transverse_growth(model, P):
    """The greatest V'/2V of the linearized equations, over many x."""
    basis = linalg.null_space(np.ones((1, len(model.network))))
    into, back = np.kron(np.sqrt(P), basis.T), np.kron(np.linalg.inv(np.sqrt(P)), basis)
    flows = np.array([into @ jacobian(model, x) @ back for x in np.linspace(-4, 4, 161)])
    return np.linalg.eigvalsh(flows + flows.swapaxes(1, 2)).max() / 2


def test_the_radius_of_the_thesis_s_neuron():
    assert Box(THESIS).radius == 3.62
    assert not Box(THESIS).traps(3.61)


@pytest.mark.parametrize("changes", [{}, {"q": 40}, {"q": -40}, {"v": 9}, {"a": 9}])
def test_the_flow_enters_the_box_through_its_x_faces(changes):
    model = HindmarshRoseModel(ring(4), sigma=0.1, g_s=50, **changes)
    R, neuron = syncert.verify(model, "hr-bounded")["hr-bounded"].details["radius"], model.neuron
    for r, g_s in product((R, 1.5 * R), (0, 50)):
        z = -neuron.b * neuron.x0 + neuron.b * r * np.array([-1, 1])
        corners = np.array(list(product((-r, r), (1 - neuron.D * r * r, 1), z))).T
        slopes = field_of(model.with_values({"g_s": g_s}))(np.repeat(corners[:, :, None], 4, axis=2))
        assert (slopes[0, :, 0] * corners[0] < 0).all()


def test_a_radius_below_a_dip_of_a_cubic_traps_nothing():
    neuron = THESIS._replace(a=1.0, D=9.5, b=1.0, q=92.0, x0=0.0)
    assert min(np.polyval([1, -1, -1, -93], 5), np.polyval([1, -8.5, -1, 93], 5)) > 0
    assert np.polyval([1, -8.5, -1, 93], 5.7) < 0
    assert not Box(neuron).traps(5.0)


@pytest.mark.parametrize(
    "model", [*map(random_model, SEEDS), HindmarshRoseModel(all_to_all(4), g_s=3)], ids=[*SEEDS, "uniform"]
)
def test_V_falls_at_the_certified_rate_wherever_we_look(model):
    claim = barely(model, "hr-global", 1.005)
    field, n = field_of(claim.model), len(model.network)
    weights = np.diag(claim.matrices["P"])[:, None, None]

    def growth(states):
        u = states - states.mean(axis=2, keepdims=True)
        return (weights * u * field(states)).sum(axis=(0, 2)) / (weights * u * u).sum(axis=(0, 2))

    rng = np.random.default_rng(0)
    spreads = 10 ** rng.uniform(-3, 1, (3, 4000, 1))
    states = rng.uniform(-4, 4, (3, 4000, 1)) + spreads * rng.standard_normal((3, 4000, n))
    start = states[:, growth(states).argmax()].ravel()
    worst = minimize(lambda s: -growth(s.reshape(3, 1, n))[0], start, options={"maxiter": 15})
    assert max(-worst.fun, transverse_growth(claim.model, claim.matrices["P"])) < -claim.rate + 1e-6


@pytest.mark.parametrize("seed", SEEDS)
def test_V_does_not_rise_near_the_manifold(seed):
    claim = barely(random_model(seed), "hr-local")
    assert transverse_growth(claim.model, claim.matrices["P"]) < 1e-7


def test_and_on_a_ring_it_does_with_a_little_less_sigma():
    claim = barely(HindmarshRoseModel(ring(8), g_s=0.2), "hr-local")
    weaker = claim.model.with_values({"sigma": 0.98 * claim.model.sigma})
    assert transverse_growth(weaker, claim.matrices["P"]) > 1e-3


@pytest.mark.parametrize(
    ("kappa", "alpha", "w", "v"),
    [(0.4, 1, 0.11, 2), (5, -1, 0.05, -2), (30, 0.3, 0.119, 2), (1, 2, 0.01, 2), (40, -0.1, 0.11, -8)],
)
def test_the_supremum_of_the_profile(kappa, alpha, w, v):
    x = np.linspace(-30, 30, 600_001)
    p = 1 / (1 + np.exp(-10 * (x + 0.25)))
    chemical = kappa * (alpha * (v - x) * 10 * p * (1 - p) - p)
    greatest = (5.2 * x - 3 * x * x + (1 - 10 * w * x) ** 2 / (4 * w) + chemical).max()
    found = Profile(THESIS._replace(v=float(v)), exact(kappa), alpha, w).supremum()[0]
    assert greatest <= found < greatest + 1e-4


@pytest.mark.parametrize("x", [-0.5, -0.25, 0.1, 3.0])
def test_the_slope_in_the_mean_value_form(x):
    profile = Profile(THESIS, exact(0.8), 0.7, 0.1)
    rise = float(profile.value(arb(x + 1e-6)) - profile.value(arb(x - 1e-6)))
    assert float(profile._slope(arb(x))) == pytest.approx(rise / 2e-6, abs=1e-6)
