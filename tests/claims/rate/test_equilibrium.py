"""`equilibrium` against published values, and on the models that it must not certify."""

import numpy as np
import pytest
from scipy.integrate import solve_ivp

import syncert
from syncert.claims.registry import claim_named
from syncert.workflows.decide import decide
from tests.claims.rate.cases import decided, model
from tests.claims.rate.published import jansen_rit, macaque

RIVALS = np.array([[0, -2], [-2, 0]])
CYCLE = np.array([[0, -1.5, -0.75], [-0.75, 0, -1.5], [-1.5, -0.75, 0]])


def equilibria(of):
    return syncert.verify(of, "equilibrium")["equilibrium"].to_json()["equilibria"]


def verdicts(of):
    return sorted((one["stable"] for one in equilibria(of)), key=str)


def at(state, of):
    (one,) = (one for one in equilibria(of) if np.allclose([*one["state"].values()], state, atol=1e-7))
    return one


def pair(tau_I):
    """An inhibition-stabilised pair, whose trace is 2 − 2/τ_I."""
    return model(np.array([[3, -4], [4, -1]]), input=[1, 0], tau=[1, tau_I], b=[1, 1 / tau_I])


@pytest.mark.parametrize("kernel", ["exponential", "alpha"])
def test_two_rivals_have_two_stable_equilibria_and_a_saddle(kernel):
    rivals = model(RIVALS, input=1, kernel=kernel)
    assert [at(state, rivals)["stable"] for state in ((1, 0), (0, 1), (1 / 3, 1 / 3))] == [True, True, False]
    result = syncert.verify(rivals, require=["multistability", "local-stability", "instability"])
    assert result.certified
    assert {"entrainment", "global-stability"} <= set(result.refuted)


def test_the_three_cycle_is_unstable_and_its_eigenvalue_is_marked_as_evidence():
    (one,) = equilibria(model(CYCLE, input=1))
    assert (one["stable"], one["active"], one["rate"], one["basin"]) == (False, 3, None, None)
    assert [*one["state"].values()] == pytest.approx([1 / 3.25] * 3, abs=one["error"] + 1e-16)
    assert one["evidence"]["leading_eigenvalue"] == pytest.approx([0.125, 0.6495], abs=5e-5)
    assert one["evidence"]["frequency"] == pytest.approx(0.6495 / (2 * np.pi), abs=1e-5)


@pytest.mark.parametrize(("tau_I", "stable"), [(0.5, True), (1, None), (2, False)])
def test_a_pair_on_its_hopf_point_is_neither_stable_nor_unstable(tau_I, stable):
    assert verdicts(pair(tau_I)) == [stable]


@pytest.mark.parametrize(
    "unstable",
    [
        model(CYCLE, input=1),
        pair(1),
        model(np.array([[-10]]), input=1, delay=1),
        model(np.array([[1]]), input=0),
    ],
    ids=["a cycle", "a Hopf point", "a delayed cell", "a line of equilibria"],
)
def test_local_stability_is_not_certified_of(unstable):
    assert not syncert.verify(unstable, require="local-stability").certified


def test_a_delay_leaves_the_equilibrium_and_voids_all_but_the_radius():
    assert at([1 / 11], model(np.array([[-10]]), input=1, delay=1))["stable"] is None
    assert verdicts(model(CYCLE, input=1, delay=1e-3)) == [None]
    delayed = model(RIVALS, input=1, delay=5)
    assert verdicts(delayed) == [None, True, True]
    assert at((1, 0), delayed)["rate"] is None
    assert verdicts(model(RIVALS, input=1, delay={"form": "ramp", "slope": 1})) == [None] * 3


def test_the_rate_is_below_that_of_a_slow_silent_cell():
    assert 0.05 < decided("equilibrium", np.array([[0, -1], [0, 0]]), tau=[1, 10], input=[1, -1]).rate <= 0.1


def test_the_basin_leaves_out_a_start_that_a_silent_cell_throws_over():
    A = np.array([[0, -2, -100], [-2, 0, 0], [0, 0, 0]])
    radius = at((1, 0, 0), model(A, input=[1, 1, -1]))["basin"]

    def end(start):
        return solve_ivp(lambda _, S: np.maximum(A @ S + [1, 1, -1], 0) - S, (0, 30), start, rtol=1e-8).y[
            :, -1
        ]

    assert end([1, 0, 0.05]) == pytest.approx([0, 1, 0], abs=1e-3)
    assert end([1, 0, radius]) == pytest.approx([1, 0, 0], abs=1e-3)
    assert 0 < radius < 0.05


def test_a_network_whose_radius_is_0_is_bistable_at_three_times_its_weights():
    A = np.array([[0, 0, 0], [0.5, 0, -2], [0.5, -2, 0]])
    weak, strong = (model(A, input=[1, -1, -1], scale=scale) for scale in (1, 3))
    assert syncert.verify(weak, "equilibrium")["equilibrium"].finding.weight_margin is None
    assert verdicts(strong) == [False, True, True]


def test_cells_on_a_kink_are_paid_for_by_multipliers():
    # The radius is 1.5, but on every side of the kinks the eigenvalues have the real part −1.
    found = decided("equilibrium", np.array([[0, -1.5], [1.5, 0]]))
    assert (found.property, "P" in found.proof["equilibria"][0]) == ("local-stability", True)
    # Cell 1 gets 0.4·0.1 − 0.2·0.2 = 0, beside a pair that is unstable whatever it does.
    A = np.array([[0, 0.4, -0.2], [0.1, 3, -4], [0, 4, -1]])
    unstable = model(A, input=[0, 0.6, 0], tau=[1, 1, 2], b=[1, 1, 0.5])
    assert at((0, 0.1, 0.2), unstable)["stable"] is False


def test_a_kink_with_an_unstable_side_is_not_stable():
    assert decided("equilibrium", np.array([[1.2]])).status == "inconclusive"


@pytest.mark.parametrize("kernel", ["exponential", "alpha"])
@pytest.mark.parametrize("activation", ["saturating", "sigmoid", "tanh", "swish"])
def test_every_activation_makes_strong_rivals_bistable(activation, kernel):
    rivals = model(1.5 * RIVALS, input=1, activation=activation, f_max=0.9, gamma=3, kernel=kernel)
    found = equilibria(rivals)
    assert sorted(one["stable"] for one in found) == [False, True, True]
    for one in found:
        S = np.array([*one["state"].values()])
        assert rivals.activation(1.5 * RIVALS @ S + 1) == pytest.approx(S, abs=1e-12)
        assert not one["stable"] or 0 < one["rate"] <= -one["evidence"]["leading_eigenvalue"][0]


@pytest.mark.parametrize(
    ("p", "below", "above", "hertz"),
    [
        (-41.3014, [True], [False, False, True], None),
        (-12.1475, [False, False, True], [False, True, True], 7.24),
        (89.8291, [False, True, True], [False, False, True], 10.38),
        (113.5863, [False, False, True], [False], None),
        (315.6964, [False], [True], 11.16),
    ],
)
def test_jansen_rit_has_the_published_folds_and_hopf_points(p, below, above, hertz):
    assert [verdicts(jansen_rit(p + step)) for step in (-2e-4, 2e-4)] == [below, above]
    if hertz:
        upper = max(equilibria(jansen_rit(p + 2e-4)), key=lambda one: one["state"]["P"])
        assert upper["evidence"]["frequency"] == pytest.approx(hertz, abs=0.005)


@pytest.mark.parametrize(
    ("p", "shown"), [(50, "multistability"), (200, "instability"), (400, "local-stability")]
)
def test_jansen_rit_is_bistable_then_rhythmic_then_stable(p, shown):
    assert syncert.verify(jansen_rit(p), "equilibrium")["equilibrium"].property == shown


def test_the_macaque_rest_is_stable_with_a_basin(real_data):
    one = at([10] * 29 + [35] * 29, macaque(real_data / "macaque_markov2014"))
    assert (one["stable"], one["active"]) == (True, 58)
    assert one["evidence"]["leading_eigenvalue"] == pytest.approx([-1.3152, 0], abs=5e-5)
    assert 1 < one["rate"] < 1.3152
    assert one["basin"] >= 0.10


@pytest.mark.parametrize(("I_to_E", "limit"), [(19.7, 34.1124), (25.2, 51.7004)])
def test_the_macaque_rest_loses_stability_where_published(real_data, I_to_E, limit):
    sides = (macaque(real_data / "macaque_markov2014", limit + step, I_to_E) for step in (-1e-3, 1e-3))
    assert [at([10] * 29 + [35] * 29, side)["stable"] for side in sides] == [True, False]


def test_cooks_worm_is_stable_with_these_cells_silent(real_data):
    worm = syncert.load_model(real_data / "worm_cook2019" / "driven.toml")
    for dose, silent in ((7, 4), (10, 7), (20, 20), (40, 47)):
        dosed = worm.with_values({"dose": dose})
        (found,) = decide(dosed, [claim_named("rate", "equilibrium")])
        (one,) = found.conclusion.found
        assert (one.stable, 300 - one.active, np.count_nonzero(one.interval[1] == 0)) == (
            True,
            silent,
            silent,
        )


@pytest.mark.parametrize(("tau_I", "refuted"), [(0.6299, True), (0.63, False)])
def test_hous_awake_network_has_active_excitatory_cells_up_to_a_fold(tau_I, refuted):
    result = syncert.verify(syncert.load_model("example:hou-12cell-awake", {"tau.I": tau_I}))
    assert ("excitatory-silence" in result.refuted) is refuted
