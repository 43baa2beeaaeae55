"""The rate form, rectified-tanh, and activations that differ by cell."""

from fractions import Fraction

import numpy as np
import pytest
from flint import arb, ctx
from scipy.optimize import brentq

import syncert
from syncert import minicheck
from syncert.claims.checker import open_case
from syncert.claims.rate import slopes, smooth
from syncert.claims.rate.quantities import Quantities
from syncert.claims.rate.silence import FullSilence
from syncert.errors import Undecided
from syncert.models import features
from syncert.models.rate.activation import Activation
from syncert.proofs.real import Real
from tests.claims.rate.cases import CERTIFIED, CIRCUIT, decided, model

TANH = {"activation": "rectified-tanh", "f_max": 1, "gamma": 1}
COMMON_PATH = ("haddad-5", "haddad-6", "all-pairs")
GAINS = ("hou-2", "hou-4", "haddad-3", "haddad-4", "haddad-9", "excitatory-loop", "entrainment")


def test_in_the_rate_form_bT_is_b_exactly_at_any_dose():
    exact = Quantities(model(CIRCUIT, form="rate", kernel="alpha", tau=0.3, dose=7, b=0.1))
    assert [exact.bT.exact(i) for i in (0, 3)] == [Fraction(1, 10)] * 2
    assert [exact.b.exact(i) for i in (0, 3)] == [Fraction(10, 9), Fraction(10, 441)]
    assert exact.model.b == pytest.approx([10 / 9] * 2 + [10 / 441] * 2)


def test_a_gain_of_exactly_one_is_not_rounded_below_it():
    """(1/3)·3 is exact only if b/τ is."""
    assert decided("excitatory-loop", [[1]], form="rate", tau=3).status == "not-met"


def test_the_rate_form_is_the_synaptic_one_with_b_over_tau():
    case = CERTIFIED["haddad-4"]
    rate, synaptic = decided("haddad-4", **case, form="rate", b=case["tau"]), decided("haddad-4", **case)
    assert [*rate.gain, rate.rate] == pytest.approx([*synaptic.gain, synaptic.rate], rel=1e-5)


def test_haddad_2_needs_b_over_tau_to_be_one():
    case = CERTIFIED["haddad-2"] | {"form": "rate"}
    assert decided("haddad-2", **case).status == "not-applicable"
    assert decided("haddad-2", **case, b=[1, 0.25]).status == "certified"


@pytest.mark.parametrize("claim", [claim for claim in CERTIFIED if claim != "haddad-2"])
def test_each_claim_covers_the_new_terms(claim):
    case = CERTIFIED[claim]
    spread = 1 if claim in (*COMMON_PATH, "clusters") else np.linspace(1, 1.1, len(case["A"]))
    result = syncert.verify(
        model(**case | TANH | {"form": "rate", "f_max": spread / 2, "gamma": spread}), claim
    )
    assert result[claim].status == "certified"
    assert syncert.check(result.certificate.to_json()).valid


@pytest.mark.parametrize("claim", GAINS)
def test_gamma_multiplies_each_row_of_the_loop(claim):
    """Cells 1 and 2 excite each other, so the gain is √(γ₁·γ₂)·0.4. Cell 3 is I₂."""
    case = {
        "A": [[0, 0.4, -1], [0.4, 0, -1], [0, 0, 0]],
        "kernel": "alpha" if claim == "hou-4" else "exponential",
    }
    for gamma, status in (([0.5, 8, 100], "certified"), ([1, 9, 0.1], "not-met")):
        found = decided(claim, **case | TANH | {"gamma": gamma})
        assert found.status == status
        assert found.gain[0] <= 0.4 * np.sqrt(gamma[0] * gamma[1]) <= found.gain[1] * (1 + 1e-15)


def test_a_steep_cell_that_keeps_itself_active_is_not_silenced():
    """With γ = 1 the loop of 0.5 would die out."""
    level = brentq(lambda s: np.tanh(2 * s) - s, 0.1, 1)
    result = syncert.verify(model([[0.5]], **TANH | {"gamma": 4}))
    assert not any(claim.silent for claim in result)
    assert result["envelope"].intervals["1"] == pytest.approx((0, level), abs=1e-3)


@pytest.mark.parametrize("activation", ["rectified-tanh", "saturating"])
def test_cells_with_other_ceilings_end_apart(activation):
    result = syncert.verify(
        model(np.full((2, 2), 0.1), input=1, activation=activation, f_max=[1, 2], gamma=1, clusters="all"),
        [*COMMON_PATH, "clusters", "equilibrium"],
    )
    assert {result[claim].status for claim in (*COMMON_PATH, "clusters")} == {"not-applicable"}
    assert "one f_max" in result["all-pairs"].reason
    assert "full-sync" in result.refuted


def test_clusters_part_cells_that_differ_in_steepness():
    found = decided("clusters", np.full((4, 4), 0.1), input=1, **TANH | {"gamma": [1, 2, 1, 2]})
    assert [row["cells"] for row in found.to_json()["clusters"]] == [["1", "3"], ["2", "4"]]


def test_values_by_class_and_by_selector():
    by_cell = {"f_max": {"E": 2, "I": 3, "cells": {"PV*": 5}}, "gamma": [4] * 4}
    found = model(CIRCUIT, ["a", "b", "SST", "PV1"], **TANH | by_cell)
    assert (found.settings()["f_max"].tolist(), found.settings()["gamma"]) == ([2, 2, 3, 5], 4)
    assert found.with_values({"gamma.I": 7}).activation.gamma.tolist() == [4, 4, 7, 7]
    with pytest.raises(syncert.InputError, match=r"f_max\.I is 0"):
        found.with_values({"f_max.I": 0})


@pytest.mark.parametrize("x", [1e-200, 1e-9, 3e-5, 0.3, 7, 100])
def test_the_bounds_on_rectified_tanh_hold_and_are_sharp(x, monkeypatch):
    monkeypatch.setattr(ctx, "prec", 2000)
    f_max, gamma = [0.5, 200], [3, 0.125]
    exact = Quantities(model(np.zeros((2, 2)), activation="rectified-tanh", f_max=f_max, gamma=gamma))
    at = Real.of(np.array([x, x, -x, 0]))
    value, slope = exact.f(at), slopes.over(exact, at[np.arange(2)])
    assert value.lo[2:].tolist() == value.hi[2:].tolist() == [0, 0]
    for i in range(2):
        y = arb(repr(x)) * gamma[i] / f_max[i]
        share = y.tanh()
        assert value.lo[i] <= share * f_max[i] <= value.hi[i]
        assert value.hi[i] / value.lo[i] < 1 + 1e-8
        steepness = gamma[i] * y.sech() ** 2
        assert slope.k1.lo[i] <= steepness <= slope.k2.hi[i]
        assert slope.k2.hi[i] - slope.k1.lo[i] < 1e-9


def test_at_the_threshold_the_slopes_run_from_zero_to_gamma():
    exact = Quantities(model(np.zeros((3, 3)), **TANH | {"gamma": [2, 3, 4]}))
    found = slopes.over(exact, Real.between(np.array([-2.0, -1, 0]), np.array([-1.0, 0, 1])))
    assert [(found.k1.exact(i), found.k2.exact(i)) for i in range(3)] == [(0, 0), (0, 3), (0, 4)]


def test_a_tie_with_an_irrational_floor_leaves_the_envelope_standing():
    """tanh 50 is 1 to within rounding, and so nearly cancels the input."""
    found = decided("envelope", [[0, -1], [0, 0]], input=[1, 50], **TANH)
    assert (found.status, found.silent) == ("certified", [])


@pytest.mark.parametrize(
    "change", [{"form": "rate"}, TANH, {"activation": "saturating", "f_max": [1, 2, 3, 4]}]
)
def test_a_claim_that_predates_them_leaves_them_alone(change):
    new = model(CIRCUIT, tau=0.1, scale=0.5, **change)
    words = dict.fromkeys(("id", "source", "hypotheses", "condition", "conclusion"), "old")
    for handles in (features.FIRST_RELEASE, features.EXPONENTIAL | features.RECTIFIED):
        old = FullSilence(property=syncert.Property.FULL_SYNC, handles=handles, **words)
        assert open_case(old, new).status == "not-applicable"


@pytest.mark.parametrize("change", [{"form": "rate"}, TANH | {"gamma": 10}, TANH | {"gamma": [1, 100]}])
def test_the_second_checker_confirms_no_proof_that_they_make_false(change):
    """Each change takes the gain from 0.2 to 2."""
    document = syncert.verify(model([[0, 2], [2, 0]], tau=0.1), "haddad-3").certificate.to_json()
    assert minicheck.check(document)[0][1] == "confirmed"
    document["model"]["dynamics"] |= change
    assert minicheck.check(document)[0][1] != "confirmed"
    assert not syncert.check(document)


def test_rectified_tanh_is_exactly_0_only_up_to_its_threshold():
    rates = smooth.value(Activation("rectified-tanh", 1.0, 1.0), Real.of(np.array([-1.0, 1.0])))
    assert rates.exact(0) == 0
    with pytest.raises(Undecided):
        rates.exact(1)
