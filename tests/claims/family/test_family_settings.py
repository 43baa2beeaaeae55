"""Ranges that mean nothing, or that a change would leave behind, are refused."""

import numpy as np
import pytest

import syncert
from syncert import InputError, RateFamily, RateModel
from syncert.models.rate.family.model import Choice
from syncert.models.rate.per_cell import Layers, Leak
from tests.claims.family.small import PAIR, between, family, network

REGIONS = {"E_to_E": 1, "E_to_I": 1, "I_to_E": 1, "I_to_I": 1, "long_to_E": 1, "long_to_I": 0}


@pytest.mark.parametrize(
    ("settings", "problem"),
    [
        ({"weights": 20}, "at most 1"),
        ({"tau_error": 1}, "below 1"),
        ({"tau": between([1, 3], [2, 2])}, "tau has min above max for 2"),
        ({"leak": between([1, 3], [2, 2])}, "leak has min above max for 2"),
        ({"b": between([1, 3], [2, 2])}, "b has min above max for 2"),
        ({"dose": between(2, 1)}, "dose has min above max"),
        ({"dose": between(1, between(2, 3))}, "itself a range"),
    ],
)
def test_a_range_that_means_nothing_is_refused(settings, problem):
    with pytest.raises(InputError, match=problem):
        family(PAIR, **settings)


def test_a_family_needs_a_network():
    with pytest.raises(InputError, match="needs a network"):
        RateFamily(None, uncertainty={"weights": 0.1})


def test_populations_have_no_counts_and_a_hull_of_them_keeps_its_regions():
    one, other = (syncert.expand_regions(network(A), **REGIONS) for A in (PAIR, 2 * PAIR))
    with pytest.raises(InputError, match="no longer counts"):
        RateModel(one, uncertainty={"counts": 1})
    with pytest.raises(InputError, match="would keep their"):
        RateModel(one, uncertainty={"hull": [other]}).with_values({"regions.coupling": 2})
    coupled = RateModel(one, uncertainty={"weights": 0.1}).with_values({"regions.long_to_E": 4})
    assert coupled.network.A.max() == 2


def test_constants_for_the_inhibitory_role_need_a_cell_of_either_sign_and_change_with_the_rest():
    uncertainty = {"weights": 0.1, "as_inhibitory": {"tau": 3}}
    with pytest.raises(InputError, match="no cell is of either sign"):
        RateModel(network(PAIR), uncertainty=uncertainty)
    either = RateModel(network(PAIR, either=[0]), uncertainty=uncertainty)
    assert either.with_values({"dose": 2}).roles[1].centre.stated_tau.tolist() == [3, 3]
    with pytest.raises(InputError, match="would keep its values"):
        either.with_values({"tau": 2})


def test_the_centre_of_many_ranges_is_half_way():
    least = 1 + np.arange(1100.0)
    assert np.array_equal(family(np.eye(1100), tau=between(least, least + 2)).centre.stated_tau, least + 1)


def test_the_inhibitory_role_takes_only_constants_of_a_class_and_keeps_the_others():
    either = network(PAIR, either=[0])
    with pytest.raises(InputError, match="unknown key 'dose'"):
        RateModel(either, uncertainty={"as_inhibitory": {"dose": 2}})
    other = RateModel(either, tau=4, uncertainty={"as_inhibitory": {"b": 3}}).roles[1].centre
    assert (other.stated_tau.tolist(), other.stated_b.tolist()) == ([4, 4], [3, 3])


@pytest.mark.parametrize("choice", [Choice(tau=np.array([2.0, 2.0])), Choice(dose=2.0)])
def test_a_member_with_another_tau_starts_with_no_stated_slope(choice):
    ranged = family(
        -PAIR, kernel="alpha", initial=1, initial_slope=-0.2, tau=between(1, 2), dose=between(1, 2)
    )
    assert ranged.centre.initial_slope is not None
    assert ranged.member(choice).initial_slope is None


def test_the_centre_is_the_middle_of_each_range_as_a_short_decimal():
    ranges = {"tau": between([0.1, 1], [0.2, 1]), "b": between([2, 0.1], [2, 0.2]), "dose": between(0.1, 0.2)}
    centre = family(PAIR, **ranges).centre
    assert (centre.stated_tau.tolist(), centre.stated_b.tolist(), centre.dose) == ([0.15, 1], [2, 0.15], 0.15)
    assert family(PAIR, b=between(1, 2)).centre.stated_b.tolist() == [1.5, 1.5]


def test_the_ends_of_a_range_are_stated_the_same_way():
    with pytest.raises(InputError, match="give both one way"):
        family(PAIR, tau=between(1, Layers((2, Leak({"cells": {"1": 0.5}})))))


def test_the_certificate_of_a_range_with_no_width_opens_as_a_family():
    """With mixed signs, a family's witness is none for the exact model."""
    A = [[-0.4, 0.4], [0.4, 0.4]]
    result = syncert.verify(family(A, tau=between(1, 1)), "haddad-3")
    document = result.certificate.to_json()
    assert syncert.check(document).verdict == "certified"
    assert syncert.check(document, RateModel(network(A))).valid
    exact = syncert.verify(RateModel(network(A)), "haddad-3").certificate.to_json()
    assert syncert.check(exact).verdict == "certified"
