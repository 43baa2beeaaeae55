"""Proofs written by hand, for matrices whose gain is known in closed form."""

import numpy as np
import pytest
from scipy import sparse

from syncert.errors import ProofError, Undecided
from syncert.network import Weights
from syncert.proofs import gain
from syncert.proofs.gain import (
    Gain,
    check_consensus,
    check_one_scaling,
    check_scaling,
    enclose,
    excludes_consensus,
    upper_bound,
)
from syncert.proofs.real import Real


def K(rows, factor=1.0):
    return Gain(Weights(sparse.csr_array(np.array(rows, float))), Real.of(factor * np.ones(len(rows))))


DALE = K([[0, -8], [2, 0]], 0.1)  # gain 0.4, with u = (2, 1)
TIGHT = {"lower": 0.4, "V": [[2, -1]], "upper": 0.4, "u": [2, 1]}
ROTATION = K([[0.3, -0.4], [0.4, 0.3]])  # gain 0.5, while ρ(abs K) = 0.7
DENSE = {"lower": 0.5, "V": [[1, 0], [0, 1]], "upper": 0.500001, "u": [1, 1], "R": [1, 1]}
CHAIN = K([[0, 0], [10, 0]])
MEAN = K((np.ones((3, 3)) - np.eye(3)) / 2)


def test_true_enclosures_pass_even_at_a_tie():
    assert enclose(DALE, TIGHT).ends == (0.4, 0.4)
    assert enclose(ROTATION, DENSE).ends == (0.5, 0.500001)
    assert enclose(CHAIN, {"lower": 0, "V": [], "upper": 0, "u": [1, 1]}).ends == (0, 0)


@pytest.mark.parametrize(
    ("matrix", "proof"),
    [
        (DALE, TIGHT | {"upper": 0.39999999999999997}),
        (DALE, TIGHT | {"lower": 0.4000000000000001}),
        (DALE, TIGHT | {"u": [1, 1]}),
        (DALE, TIGHT | {"upper": 0.1, "u": [-2, -1]}),
        (DALE, TIGHT | {"upper": 0.1, "u": [0, 0]}),
        (DALE, TIGHT | {"upper": -1, "R": [1, 4]}),
        (DALE, TIGHT | {"lower": 0.7, "V": [[1, 1]]}),
        (DALE, TIGHT | {"lower": 9, "V": [[0, 0]]}),
        (DALE, TIGHT | {"lower": 9, "V": []}),
        (DALE, TIGHT | {"lower": -1}),
        (DALE, TIGHT | {"V": 3}),
        (ROTATION, DENSE | {"upper": 0.499999}),
        (ROTATION, DENSE | {"lower": 0.500001}),
        (ROTATION, DENSE | {"lower": 0.7, "V": [[1, 1]]}),
        (ROTATION, DENSE | {"upper": 0.1, "R": [-1, -1]}),
        (ROTATION, DENSE | {"R": [1, 9]}),
        (ROTATION, {key: value for key, value in DENSE.items() if key != "R"}),
        (K([[0.1, 0], [1, 2]]), {"lower": 0, "V": [], "upper": 0.5, "u": [1, 1], "R": [1, 1]}),
    ],
)
def test_false_or_unproven_enclosures_are_rejected(matrix, proof):
    with pytest.raises(ProofError):
        enclose(matrix, proof)


def test_a_witness_may_be_zero_in_some_rows_and_columns():
    proof = {"lower": 2, "V": [[0, 1], [0, 0]], "upper": 2, "u": [1, 1]}
    assert enclose(K([[0.1, 0], [1, 2]]), proof).lo == 2


def test_one_scaling_must_cover_the_edges_between_components():
    R, bound = check_one_scaling(CHAIN, {"upper": 0.5, "u": [1, 20], "w": [20, 1]})
    assert (R.near, bound) == (pytest.approx([20, 0.05]), 0.5)
    assert check_one_scaling(CHAIN, {"upper": 0.5, "R": [401, 1]})[1] == 0.5
    for proof in (
        {"upper": 0.5, "u": [1, 19], "w": [20, 1]},
        {"upper": 0.5, "u": [1, 20], "w": [19, 1]},
        {"upper": 0.5, "R": [399, 1]},
        {"upper": -0.5, "R": [401, 1]},
    ):
        with pytest.raises(ProofError):
            check_one_scaling(CHAIN, proof)


@pytest.mark.parametrize(
    "matrix",
    [
        pytest.param(K(np.roll(np.eye(3), 1, axis=0)), id="a ring has G = 0"),
        pytest.param(K(np.kron(np.eye(2), np.full((2, 2), 0.5))), id="two networks"),
        pytest.param(K([[0.5, 0], [0, 0.5]]), id="Ge is positive"),
        pytest.param(K([[1, 0, 0], [0, 0.5, 0], [0, 0, 0.5]]), id="Ge is 0 in one row only"),
        pytest.param(K([[2, -1], [-1, 2]]), id="G is negative"),
        pytest.param(K([[1]]), id="one cell"),
    ],
)
def test_consensus_needs_exactly_the_null_space_of_e(matrix):
    assert check_consensus(MEAN, {"R": [1, 1, 1]}).near.tolist() == [1, 1, 1]
    with pytest.raises(ProofError):
        check_consensus(matrix, {"R": np.ones(len(matrix))})


def test_only_a_witness_outside_the_span_of_e_excludes_consensus():
    def excludes(matrix, lower, *V):
        return excludes_consensus(
            enclose(matrix, {"lower": lower, "V": V, "upper": 9, "u": [1] * len(matrix)})
        )

    assert not excludes(MEAN, 1, [1, 1, 1])
    assert excludes(K([[0, 1], [1, 0]]), 1, [1, 1], [1, -1])
    assert excludes(K([[0, 2], [2, 0]]), 2, [1, 1])
    assert excludes(K([[1]]), 1, [1])


def test_dense_work_is_refused_past_a_size(monkeypatch):
    monkeypatch.setattr("syncert.proofs.ball.LARGEST_DENSE", 1)
    with pytest.raises(Undecided, match="limit"):
        enclose(ROTATION, DENSE)


WIDE = {
    "lower": 1.99,
    "V": [[1, 1]],
    "V_exponents": [40, 0],
    "upper": 2.01,
    "u": [1, 1],
    "u_exponents": [40, 0],
}
STEEP = K([[0, 2.0**41], [2.0**-39, 0]])  # gain 2


def test_exponents_are_part_of_the_vectors():
    assert enclose(STEEP, WIDE).ends == (1.99, 2.01)


@pytest.mark.parametrize(
    "change",
    [
        {"lower": 2.01},
        {"upper": 1.99},
        {"lower": 1},
        {"u_exponents": [0, 40]},
        {"V_exponents": [41, 0]},
        {"u_exponents": [40.5, 0.5]},
        {"u_exponents": [2**32 + 40, 0]},
        {"V_exponents": [5000, 0]},
        {"V": [[1, 1], [1, 1]]},
        {"V": [[0, 0]]},
    ],
    ids=str,
)
def test_a_forged_proof_with_exponents_is_refused(change):
    with pytest.raises((ProofError, Undecided)):
        enclose(STEEP, WIDE | change)


def test_a_lower_bound_of_0_needs_no_witness_even_with_exponents():
    assert enclose(STEEP, WIDE | {"lower": 0, "V": [[0, 0]]}).ends == (0, 2.01)


def test_a_witness_with_exponents_cannot_hide_mixed_signs():
    """The gain of this matrix is √2, and that of its magnitudes is 2."""
    with pytest.raises(ProofError, match="Dale"):
        enclose(K([[1, -1], [1, 1]]), WIDE | {"V_exponents": [0, 0], "u_exponents": [0, 0]})


@pytest.mark.parametrize("change", [{"upper": 0.09999999999999999}, {"lower": 0.10000000000000002}], ids=str)
def test_exponents_gain_not_one_step_of_rounding(change):
    tenth, proof = K([[0, 0.1], [0.1, 0]]), WIDE | {"V_exponents": [0, 0], "u_exponents": [0, 0]}
    proof |= {"lower": 0.0999, "upper": 0.1001}
    enclose(tenth, proof)
    with pytest.raises(ProofError):
        enclose(tenth, proof | change)


def test_a_bound_on_the_whole_matrix_needs_no_components_and_a_false_one_is_refused():
    two = K([[0.5, 0], [-1, 0.25]])
    assert upper_bound(two, {"upper": 0.51, "u": [1, 4]}) == 0.51
    assert "components" not in vars(two.weights.magnitude)
    assert upper_bound(two, {"upper": 0.51, "u": [1, 1]}) == 0.51
    with pytest.raises(ProofError, match="fails in 1 rows"):
        upper_bound(two, {"upper": 0.4999, "u": [1, 1e9]})


@pytest.mark.parametrize("blocks", [1, 100], ids=["dense", "sparse"])
def test_the_lean_check_passes_the_true_norm_and_no_less(blocks, monkeypatch):
    """With D = (1, 4), each block of DKD⁻¹ is half of the rotation [[0.6, −0.8], [0.8, 0.6]]."""
    monkeypatch.setattr(gain, "_LEAN", 1)
    monkeypatch.setattr(gain, "_contracts", lambda *_: False)
    turns = K(np.kron(np.eye(blocks), [[0.6, -3.2], [0.1, 0.3]]), np.tile([0.5, 1], blocks))
    R = Real.of(np.tile([1.0, 16.0], blocks))
    check_scaling(turns, R, 0.5 + 1e-7)
    for forged, bound in ((R, 0.5), (R.reciprocal(), 0.51), (R.sqrt(), 0.51)):
        with pytest.raises(ProofError, match="cannot be shown"):
            check_scaling(turns, forged, bound)
