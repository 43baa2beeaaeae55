from dataclasses import replace
from fractions import Fraction

import numpy as np
import pytest
from scipy import linalg, sparse

from syncert.errors import ProofError
from syncert.network import Weights
from syncert.proofs import spectrum
from syncert.proofs.spectrum import Extreme
from syncert.runtime.budget import Budget
from syncert.search.hindmarsh_rose.spectrum import rough, sharp

N = 30
M = np.random.default_rng(1).uniform(-1, 1, (N, N)) * (np.random.default_rng(2).random((N, N)) < 0.08)
BASIS = linalg.null_space(np.ones((1, N)))
INNER = BASIS.T @ M @ BASIS
# K₄ with weights of 0.1, whose λ₂ is exactly 0.4 though no entry is a binary fraction.
TENTHS = np.where(np.eye(4, dtype=bool), 0.1 + 0.1 + 0.1, -0.1)


@pytest.fixture(autouse=True, params=["dense", "sparse"])
def route(request, monkeypatch):
    monkeypatch.setattr(Extreme, "dense", request.param == "dense")


def path(n):
    ends = np.r_[1.0, np.full(n - 2, 2.0), 1.0]
    return sparse.diags_array([ends, -np.ones(n - 1), -np.ones(n - 1)], offsets=[0, 1, -1], format="csr")


CASES = {
    "laplacian": (lambda: Extreme.least(path(N), 1, laplacian=True), 2 - 2 * np.cos(np.pi / N)),
    "least": (lambda: Extreme.least(sparse.csr_array(M), 1), linalg.eigvalsh(INNER + INNER.T)[0] / 2),
    "greatest": (lambda: Extreme.greatest(sparse.csr_array(M), 1), linalg.eigvalsh(INNER + INNER.T)[-1] / 2),
    "greatest of all": (
        lambda: Extreme.greatest(sparse.csr_array(M), 1, projected=False),
        linalg.eigvalsh(M + M.T)[-1] / 2,
    ),
    "projected norm": (lambda: Extreme.norm(sparse.csr_array(M), 1, projected=True), linalg.norm(INNER, 2)),
    "norm": (lambda: Extreme.norm(sparse.csr_array(M), 1, projected=False), linalg.norm(M, 2)),
}


@pytest.fixture(params=CASES)
def case(request):
    make, value = CASES[request.param]
    return make(), value


def test_encloses_the_eigenvalue_tightly(case):
    extreme, value = case
    lo, hi = extreme.enclose(sharp(extreme, Budget()), "it")
    assert value - 1e-6 < lo <= value <= hi < value + 1e-6


def test_a_proof_with_no_factorisation_still_encloses_it(case):
    extreme, value = case
    lo, hi = extreme.enclose(rough(extreme), "it")
    assert lo <= value <= hi


@pytest.mark.parametrize("excess", [1e-12, 1e-3, 1e3])
def test_rejects_a_bound_past_the_eigenvalue_however_often_it_is_offered(case, excess):
    extreme, value = case
    proof = sharp(extreme, Budget()) | {"bound": value + extreme.sign * excess}
    for _ in range(2):
        with pytest.raises(ProofError, match="the bound on it does not hold"):
            extreme.enclose(proof, "it")


def test_any_vector_gives_a_true_end(case):
    extreme, value = case
    rng, proof = np.random.default_rng(0), sharp(extreme, Budget())
    # Most of this vector lies along the constants, which must not count.
    for vector in (0.9 + 0.1 * proof["vector"], rng.uniform(-1, 1, len(extreme))):
        lo, hi = extreme.enclose(proof | {"vector": vector}, "it")
        assert lo <= value <= hi


def test_both_ends_allow_for_the_error_of_the_matrix(case):
    extreme, value = case
    least, vague = extreme.sign * value, replace(extreme, error=0.01)
    assert not vague.at_least(least - 0.009)
    assert vague.at_least(least - 0.1)
    lo, hi = vague.enclose(sharp(extreme, Budget()) | {"bound": extreme.sign * (least - 0.1)}, "it")
    assert lo <= value - 0.01
    assert hi >= value + 0.01


def test_the_bound_that_needs_no_proof_allows_for_the_error():
    assert not Extreme(Weights(sparse.csr_array(-np.eye(2))), 0.5, 1, 0).at_least(-1.4)


def test_an_exact_eigenvalue_of_decimals_is_enclosed():
    extreme = Extreme.least(sparse.csr_array(TENTHS), 4, laplacian=True)
    assert not extreme.at_least(np.nextafter(0.4, 1))
    lo, hi = extreme.enclose({"bound": 0.4 - 1e-12, "vector": [1, -1, 0, 0]}, "it")
    assert lo < 0.4 <= hi < 0.4 + 1e-12


def test_two_components_have_no_positive_lambda_2():
    extreme = Extreme.least(sparse.block_diag([TENTHS, TENTHS], format="csr"), 4, laplacian=True)
    assert extreme.at_least(0.0)
    assert not extreme.at_least(1e-18)


@pytest.mark.parametrize("roundings", [0, 1000])
@pytest.mark.parametrize("flip", [np.asarray, np.transpose])
def test_the_error_covers_the_roundings_declared_and_its_own(roundings, flip):
    row = flip(np.outer(np.eye(100)[0], np.ones(100)))
    # Its norm is 10. One more rounding goes into the symmetric part, and one into the spelling.
    assert (
        Extreme.norm(sparse.csr_array(row), roundings, projected=False).error >= (roundings + 2) * 10 / 2**53
    )


def test_the_error_is_relative_to_the_terms_that_cancelled():
    zero, terms = sparse.csr_array((2, 2)), sparse.csr_array(np.eye(2))
    assert Extreme.norm(zero, 2, projected=False, size=terms).error >= 2.0**-52


def test_the_error_covers_underflow():
    extreme = Extreme.least(sparse.csr_array([[0, 5e-324], [0, 0]]), 0)
    assert not extreme.mid.nnz
    assert extreme.error > 0


def test_the_size_covers_the_rounding_of_its_sum():
    lost = 2.0**-54
    assert Extreme(Weights(sparse.csr_array([[1, lost], [lost, 1]])), 0.0, 1, 0).size >= 1 + Fraction(lost)


def test_the_sparse_check_is_told_how_the_shift_was_rounded(monkeypatch):
    told = []
    monkeypatch.setattr(spectrum, "positive_but_for", lambda K, _, error: told.append((K[0, 0], error)))
    Extreme(Weights(sparse.csr_array(np.eye(2))), 0.0, 1, 0)._sparse_check(1e-20)
    ((entry, error),) = told
    assert Fraction(entry) - (1 - Fraction(1, 10**20)) <= error


@pytest.mark.parametrize(
    ("vector", "complaint"),
    [(np.ones(N), "too nearly constant"), (np.arange(N), "at most 1"), (np.ones(N - 1), "shape")],
)
def test_rejects_a_useless_vector(vector, complaint):
    with pytest.raises(ProofError, match=complaint):
        Extreme.least(path(N), 1, laplacian=True).enclose({"bound": 0.0, "vector": vector}, "it")
