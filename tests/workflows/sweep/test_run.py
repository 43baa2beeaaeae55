import math
import pickle

import numpy as np
import pytest

import syncert
from syncert import InputError, Network, RateModel, Status

PAIR = RateModel(Network.from_matrix([[0, 0.5], [-0.25, 0]], ["i", "e"]))
"""Its gain is scale·√(τ_E·τ_I/8)."""


def ends(interval):
    return interval.lo.value, interval.hi.value


def test_the_silent_cells_of_the_driven_worm():
    model = syncert.load_model("example:celegans", {"input.E": 0.1, "input.I": 1})
    swept = syncert.sweep(model, "dose=1,2,5,10,50")
    assert swept.silent_counts == [4, 17, 41, 57, 53]
    gains = [point["entrainment"].gain[1] for point in swept.points]
    assert gains == pytest.approx([0.3083, 0.3274, 0.4081, 0.6044, 1.7179], abs=1e-4)
    (entrained,) = swept["entrainment"]
    at_end = swept.model_at(entrained.hi.value)
    K = at_end.tau[:, None] * abs(at_end.network.A).toarray()
    assert 1 - 1e-5 < np.abs(np.linalg.eigvals(K)).max() < 1


@pytest.mark.parametrize(
    ("example", "claim", "span", "least"),
    [
        ("hou-12cell-anaesthetised", "hou-3", (1, 12, 4), 9.0659),
        # A narrow range, because the envelope is slow just short of its threshold.
        ("hou-12cell-anaesthetised", "envelope", (2.9343, 2.9345, 2), 2.9344),
        ("hou-8cell-anaesthetised", "hou-5", (1, 12, 4), 4.1766),
    ],
)
def test_the_least_inhibitory_time_constant(example, claim, span, least):
    swept = syncert.sweep(f"example:{example}", {"tau.I": span}, claims=claim, tolerance=5e-5)
    (silent,) = swept.where(claim, "excitatory-silence")
    assert (silent.lo.beyond, silent.lo.value) == pytest.approx((least, least), abs=1e-4)
    assert (silent.hi.value, silent.hi.beyond) == (span[1], None)
    assert syncert.check(silent.lo.certificate).valid


def test_the_two_gains_of_haddads_ring():
    swept = syncert.sweep(
        "example:haddad-9cell", "tau=0.1:1:3", claims=["all-pairs", "haddad-5"], tolerance=1e-6
    )
    assert 1 / swept["all-pairs"][0].hi.value == pytest.approx(2.7152, abs=1e-4)
    assert 1 / swept["haddad-5"][0].hi.value == pytest.approx(3.9085, abs=1e-4)


@pytest.mark.parametrize("points", [2, 9])
def test_hou_2_holds_in_a_window_even_one_that_the_grid_misses(points):
    """I1 has input 0.02 against floors of 0.4·dose; E2 against 0.15·dose. The gain reaches 1 at dose 38."""
    swept = syncert.sweep("example:hou-6cell", {"dose": (0.05, 100, points, "log")}, claims="hou-2")
    (window,) = swept["hou-2"]
    assert window.lo.beyond < 0.02 / 0.15 < window.lo.value < window.lo.beyond + 1e-4
    assert window.hi.beyond - 1e-4 < window.hi.value < 38 <= window.hi.beyond
    assert window.lo.status_beyond is Status.NOT_APPLICABLE
    for end in (window.lo, window.hi):
        report = syncert.check(end.certificate)
        assert report.result["hou-2"].status is Status.CERTIFIED
        assert report.result.model.dose == end.value


def test_a_region_has_its_boundary_on_every_row():
    swept = syncert.sweep(PAIR, {"dose": (1, 16, 4), "scale": [0.5, 1, 2, 4]}, claims="haddad-3")
    assert {i.at: i.hi.value for i in swept.intervals} == pytest.approx({0.5: 16, 1: 8, 2: 2}, abs=1e-4)
    gains = swept.grid(lambda point: point["haddad-3"].gain[1])
    assert gains == pytest.approx(np.outer([0.5, 1, 2, 4], np.sqrt(np.array([1, 6, 11, 16]) / 8)))


def test_the_slope_of_delays():
    swept = syncert.sweep(PAIR, "delay-slope=0:0.95:3", claims="haddad-8")
    assert ends(swept["haddad-8"][0]) == pytest.approx((0, 1 - 1 / 8), abs=1e-4)


def test_noise_ends_an_interval():
    """Uncoupled cells with τ = 1 decay in mean square for every N with r < 1, and not for all with more."""
    model = RateModel(Network.from_matrix(np.zeros((2, 2))))
    (held,) = syncert.sweep(model, "noise=0.9:1.2:2", claims="haddad-8", tolerance=0.05)["haddad-8"]
    assert 0.9 < held.hi.value < 1


def test_a_fixed_key_outlasts_the_varied_one():
    swept = syncert.sweep(PAIR, "tau=1:9:2", claims="haddad-3", fixed={"tau.I": 2})
    assert swept["haddad-3"][0].hi.value == pytest.approx(4, abs=1e-4)


def test_tiny_values_are_refined_in_proportion():
    swept = syncert.sweep(PAIR.with_values({"scale": 1e6}), "tau=1e-6:1e-5:3", claims="haddad-3")
    assert swept["haddad-3"][0].hi.value == pytest.approx(math.sqrt(8) * 1e-6, rel=1e-4)


def test_the_hopf_points_of_a_mean_field_bound_its_oscillation():
    swept = syncert.sweep("example:hou-mean-field", "tau.I=0.5:2.5:3", claims=["limit-cycle", "stable-state"])
    (cycle,), (before, after) = swept["limit-cycle"], swept["stable-state"]
    assert ends(cycle) == pytest.approx((before.hi.value, after.lo.value), abs=1e-4)
    assert sum("Hopf point" in note for note in swept.notes) == 2


@pytest.mark.parametrize(
    ("model", "vary", "why"),
    [
        (PAIR, "dose=1:2:2", "A guess: with no input dose matters less"),
        (
            RateModel(Network.from_matrix([[0.5]]), input=1),
            "dose=1:2:2",
            "inhibitory cells, and there are none",
        ),
        (PAIR, "gamma=1:2:2", "makes no use of gamma"),
        (PAIR, "scale=1:2:2", "goes from 0.3536 to 0.7072"),
    ],
)
def test_a_flat_sweep_says_why(model, vary, why):
    (note,) = syncert.sweep(model, vary).notes
    assert why in note


def test_a_sweep_that_changes_is_not_called_flat():
    assert syncert.sweep(PAIR, "scale=1:4:2", claims="haddad-3").notes == ()


def test_a_value_that_the_model_refuses_is_named():
    with pytest.raises(InputError, match="cannot sweep through dose = 0"):
        syncert.sweep(PAIR, "dose=0:2")


def test_with_no_time_nothing_is_claimed():
    swept = syncert.sweep(PAIR, "scale=1:4:3", time_limit=1e-9)
    assert (swept.intervals, swept.finished, swept.exit_code) == ((), False, 3)
    assert "time limit" in swept.notes[0]


def test_a_sweep_survives_pickle_and_reports_progress():
    shares = []
    swept = syncert.sweep(PAIR, "scale=1:4:3", claims="haddad-3", progress=shares.append)
    assert pickle.loads(pickle.dumps(swept)).to_json() == swept.to_json()
    assert shares == sorted(shares)
    assert shares[-1] == pytest.approx(1)
    assert "haddad-3" in swept._repr_html_()
