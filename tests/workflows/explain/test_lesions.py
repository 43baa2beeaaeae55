"""Lesions that `explain` ranks and proposes."""

import shlex

import numpy as np
import pytest
from scipy import linalg, sparse

import syncert
from syncert import Network, RateModel


def explained(model, claims=None, **options):
    return syncert.explain(syncert.verify(model, claims), **options)


def rings(*weights):
    """Rings of three cells that are not joined. The gain of each is its weight."""
    return linalg.block_diag(*(weight * np.roll(np.eye(3), 1, axis=0) for weight in weights))


def test_single_lesions_are_ranked_by_the_radius_that_is_left():
    A = np.random.default_rng(0).uniform(size=(6, 6)).round(2)
    radii = {str(k + 1): max(abs(linalg.eigvals(np.delete(np.delete(A, k, 0), k, 1)))) for k in range(6)}
    lesions = explained(RateModel(Network.from_matrix(A)), "excitatory-loop").lesions
    assert [one.cell for one in lesions] == sorted(radii, key=radii.get)
    assert all(one.checked and not one.certifies for one in lesions)
    assert all(radii[one.cell] <= one.gain <= radii[one.cell] * 1.001 for one in lesions)


def test_each_strong_ring_loses_one_cell():
    model = RateModel(Network.from_matrix(rings(2, 0.5, 3), "abcdefghi"))
    explanation = explained(model)
    first, second = explanation.ablation.cells
    assert (first in "ghi", second in "abc") == (True, True)
    assert syncert.verify(syncert.ablate(model, explanation.ablation.cells)).certified
    assert f"without 2 cells: --ablate {first},{second} (by " in str(explanation)


def test_the_source_of_activity_is_chosen_before_the_cells_that_it_drives():
    A = np.zeros((8, 8))
    A[:3, 3] = 5
    model = RateModel(Network.from_matrix(A, "abcsefgh"), input=[-1, -1, -1, 1, 0, 0, 0, 0])
    assert syncert.explain(syncert.verify(model, require="excitatory-silence")).ablation.cells == ("s",)


@pytest.mark.parametrize(
    "model",
    [
        RateModel(Network.from_matrix([[0, 2], [3, 0]])),
        RateModel(Network.from_matrix(2 * np.eye(4))),
        RateModel(Network.from_matrix(np.diag([2, -0.1, -0.1, -0.1]))),
    ],
    ids=["one cell left", "more than half", "no excitatory cell left"],
)
def test_no_lesion_leaves_an_empty_question(model):
    assert explained(model).ablation is None


@pytest.mark.parametrize("earlier", [[], ["--ablate", "c*"], ["--set", 'network.ablate=["c 1"]']])
def test_the_flag_certifies_when_pasted(cli, tmp_path, earlier):
    labels = [f"{ring} {k}" for ring in "abc" for k in (1, 2, 3)]
    syncert.write_network(Network.from_matrix(rings(2, 0.5, 3), labels), tmp_path / "rings.csv")
    command = "verify", tmp_path / "rings.csv", *earlier, "--json"
    flags = cli(*command).json["explanation"]["ablation"]["flags"]
    assert cli(*command, *shlex.split(flags)).code == 0


def test_no_flag_is_offered_that_would_choose_other_cells():
    model = RateModel(Network.from_matrix(rings(2, 3), [f"{ring},{k}" for ring in "ab" for k in "123"]))
    explanation = explained(model)
    assert explanation.ablation.choices is None
    assert "--ablate" not in str(explanation)


def test_a_large_network_gets_estimates_and_one_trial_of_its_hub():
    n = 20_000
    A = sparse.lil_array(sparse.diags_array([np.full(n - 1, 0.1)], offsets=[1]))
    A[0, 1:], A[1:, 0] = 0.01, 0.01  # a star, with the gain 0.01·√n
    explanation = explained(RateModel(Network.from_matrix(A)), "excitatory-loop", effort=0.05)
    assert explanation.ablation.cells == ("1",)
    assert (explanation.lesions[0].cell, explanation.lesions[0].checked) == ("1", False)


def test_a_lesion_that_was_confirmed_is_proposed_however_little_work_is_left():
    result = syncert.verify(RateModel(Network.from_matrix(np.diag([2, 0.5, 0.3]))), "haddad-3", tight=True)
    found = [syncert.explain(result, effort=effort) for effort in (0.018, 0.021, 0.024, 0.028)]
    assert [one.ablation is not None for one in found] == [
        any(s.certifies for s in one.lesions) for one in found
    ]
    assert found[-1].ablation.cells == ("1",)


@pytest.mark.parametrize("uncertainty", [{}, {"weights": 0.01}])
def test_a_network_that_may_not_settle_names_the_cell_to_remove(uncertainty):
    # A star whose hub has three loops of gain 0.45: ρ = √1.35, and √0.9 without one of the leaves.
    star = syncert.Network.from_matrix([[0, 1, 1, 1], *[[0.45, 0, 0, 0]] * 3], ["hub", "a", "b", "c"])
    model = syncert.RateModel(star, input=1, uncertainty=uncertainty)
    found = syncert.explain(syncert.verify(model, require="global-stability"))
    assert found.loop.claim == "sector"
    assert dict(found.loop.cells) == pytest.approx(
        {"hub": 1 / 2, "a": 1 / 6, "b": 1 / 6, "c": 1 / 6}, abs=1e-3
    )
    assert found.ablation.cells == ("hub",)
    leaf = next(lesion for lesion in found.lesions if lesion.cell == "a")
    assert leaf.certifies
    assert leaf.gain == pytest.approx(0.9**0.5 * (1 + uncertainty.get("weights", 0)), rel=1e-3)
