"""The campaign's groups `forms` and `medium`, its counts, its arithmetic and its processes."""

import os
from dataclasses import replace
from fractions import Fraction

import numpy as np
import pytest

import syncert
from soak import audit, campaign, forms, medium, workers
from soak.draws import draw
from soak.rational import definite, exact, radius_below
from soak.specimen import Specimen
from soak.theorems import CLAIMS
from soak.trial import Trial


def test_a_slice_of_the_forms_and_of_the_medium_models():
    found = [one for number in range(10, 18) for one in forms.trials(number, number, simulate=False)]
    found += [one for number in range(4) for one in medium.trials(number, number, simulate=False)]
    assert [(one.group, one.seed, one.faults) for one in found if one.faults] == []
    assert all(one.cells in medium.CELLS for one in found[-4:])


def test_inputs_that_miss_the_resting_state_are_noticed():
    """In the rate form S = b·(S/2 + v), so S = 1 needs v = 1/b − 1/2, whatever τ is."""
    s = Specimen("", np.array([[0.5]]), np.array([3.0]), np.array([0.8]), np.array([0.75]), form="rate")
    assert not any(forms.rest_faults(s, exact([1])))
    assert any(forms.rest_faults(replace(s, input=s.input + 1e-9), exact([1])))
    assert any(forms.rest_faults(replace(s, form="synaptic"), exact([1])))


def test_a_rate_is_audited_against_the_longest_delay_of_a_matrix():
    lags = np.array([[1e6, 0.1], [0.3, 1e6]])
    s = Specimen("haddad-9", 0.5 - np.eye(2) / 2, np.ones(2), np.ones(2), np.zeros(2), delay={"all": lags})
    found = syncert.verify(s.model(), s.claim)[s.claim]
    assert list(audit.faults(s, found)) == []
    assert "the rate is too high" in audit.faults(replace(s, delay={"all": lags * 1.5}), found)


def test_a_wrong_gain_of_forty_cells_is_noticed():
    s = draw(CLAIMS.index("haddad-3"), cells=40)
    found = syncert.verify(s.model(), s.claim)[s.claim]
    assert list(audit.faults(s, found)) == []
    assert list(audit.faults(replace(s, scale=s.scale * 0.999), found))


@pytest.mark.parametrize(
    ("X", "strictly", "weakly"),
    [
        ([["1/3", "1/2"], ["1/2", "3/4"]], False, True),
        ([[0, 0, 0], [0, 2, 1], [0, 1, 1]], False, True),
        ([[2, 2, 2], [2, 2, 2], [2, 2, 1]], False, False),
        ([[1, 1, 1], [1, 1, 2], [1, 2, 9]], False, False),
        ([[2, -1, 0], [-1, 2, -1], [0, -1, "2/3"]], False, True),
        ([[2, -1, 0], [-1, 2, -1], [0, -1, 0.6666666666666667]], True, True),
    ],
)
def test_definiteness_is_exact(X, strictly, weakly):
    assert (definite(exact(X)), definite(exact(X), strict=False)) == (strictly, weakly)


def test_the_radius_is_exact():
    K = exact([[0, 4, 7], ["1/9", 0, 0], [0, 0, 0.5]])
    assert [radius_below(K, Fraction(2, 3) + Fraction(k, 10**30)) for k in (-1, 0, 1)] == [False, False, True]


def test_a_model_counts_once():
    def one(seed, group, cells):
        return Trial(seed, "envelope", "certified", False, None, None, (), group, cells=cells)

    sizes = [("small", 7), ("medium", 8), ("families", 60), ("families", 60), ("large", 61), ("aimed", 0)]
    lines = campaign.summary(1, [one(0, *size) for size in sizes])[0]
    assert "- 5 models from 1 seeds, with 0 faults." in lines
    assert "- 4 are rate models or families, and 2 of those (50.0%) have 8 to 60 cells." in lines


def test_a_model_that_kills_its_process_is_a_fault_and_the_rest_go_on():
    found = list(workers.attempts([1, 2], ["small"], 1, die_at_one))
    assert [campaign.faults(trials) for trials in found] == [
        ["--only small --first 1 --models 1 (a crash): its process died"],
        [],
    ]


def die_at_one(seed, _groups):
    if seed == 1:
        os._exit(1)
    return []


def test_all_pairs_is_decided_where_the_top_eigenvalue_is_many_times_repeated():
    assert medium.trials(7656, 1276, simulate=False)[0].faults == ()


def test_advice_within_rounding_of_the_boundary_verifies_when_it_is_pasted():
    assert campaign.attempt(8671, ["small"])[0].faults == ()
