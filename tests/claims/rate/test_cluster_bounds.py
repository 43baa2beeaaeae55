"""The guards and the rounding of `clusters`, one at a time."""

from fractions import Fraction

import numpy as np
import pytest

from syncert import Network, RateModel, verify
from syncert.claims.checker import open_case
from syncert.claims.rate.quantities import Quantities
from syncert.claims.registry import claim_named
from syncert.errors import ProofError
from syncert.network.decimals import exact
from syncert.proofs.real import Real

BOTH = [["1", "2"]]
GAIN = {"lower": 0, "V": [], "upper": 2.1, "u": [1]}


def model(A, **dynamics):
    return RateModel(Network.from_matrix(A), **dynamics)


def decided(subject):
    return verify(subject, "clusters")["clusters"]


def judged(subject, proof):
    return open_case(claim_named("rate", "clusters"), subject).judge(proof)


@pytest.mark.parametrize(
    ("dynamics", "reason"),
    [
        ({"clusters": [["1"], ["2"]]}, "no cluster has two"),
        ({"clusters": BOTH, "tau": [1, 2]}, "one τ and one b"),
    ],
)
def test_stated_clusters_must_hold_like_cells(dynamics, reason):
    claim = decided(model(np.zeros((2, 2)), **dynamics))
    assert claim.status == "not-applicable"
    assert reason in claim.reason


@pytest.mark.parametrize("witness", [{"lower": -1, "V": [[1, -1]]}, {"lower": 1, "V": np.zeros((0, 2))}])
def test_a_witness_needs_a_vector_and_a_bound_of_0_or_more(witness):
    with pytest.raises(ProofError):
        judged(model([[0, -2], [-2, 0]], input=1), {"gain": GAIN, "witness": witness})


def test_a_proof_that_checks_but_does_not_certify_lends_no_entrainment():
    rivals = model([[0, -2], [-2, 0]], input=1)
    other = verify(rivals, "entrainment")["entrainment"]
    assert other.status == "not-met"
    with pytest.raises(ProofError, match="does not certify"):
        judged(rivals, {"gain": GAIN, "by": "entrainment", "entrained": other.proof})


def test_a_spread_needs_an_envelope_which_the_reason_asks_for():
    subject = model(np.zeros((2, 2)), input=[1, 2], clusters=BOTH)
    gain = GAIN | {"upper": 0.5}
    assert "a spread needs an envelope" in judged(subject, {"gain": gain}).reason
    with pytest.raises(ProofError, match="needs an envelope"):
        judged(subject, {"gain": gain, "e": [9]})


def test_spreads_are_rounded_up():
    subject = model([[0, 0, 1], [0, 0, 1], [0, 0, 0]], input=[1, 1.01, {"min": 0, "max": 9}], clusters=BOTH)
    proof = decided(subject).proof
    for e in np.random.default_rng(0).uniform(0.1, 1, 60):
        spread = exact(judged(subject, proof | {"e": [e]}).conclusion.spread)
        assert spread**2 >= 2 * exact(e) ** 2
        # A result states the float's shortest decimal, which may lie below the float.
        assert spread >= Fraction((Real.of(e) * Real.of(2).sqrt()).hi[0])


def test_the_range_of_a_bounded_activation_is_rounded_outwards():
    for leak in range(3, 30):
        subject = model(np.zeros((2, 2)), activation="tanh", f_max=1, gamma=1, leak=leak)
        lo, hi = judged(subject, {"gain": GAIN | {"upper": 0.5}}).conclusion.levels
        assert -exact(lo[0]) == exact(hi[0]) >= Fraction(1, leak)
        assert exact(hi[0]) >= Fraction((Quantities(subject).bT * 1.0).hi[0])


@pytest.mark.parametrize("norm", [-2.001, 2.001])
def test_a_blocks_bound_must_be_positive_and_sharper(norm):
    proof = {"gain": GAIN, "blocks": [{"to": 0, "from": 0, "norm": norm}]}
    with pytest.raises(ProofError, match="not positive, or is no sharper"):
        judged(model([[0, -2], [-2, 0]], input=1), proof)


def test_a_proof_may_not_swap_the_stated_clusters_for_easier_ones():
    subject = model(np.zeros((3, 3)), input=[1, 2, 2], clusters=BOTH)
    with pytest.raises(ProofError, match="states its clusters"):
        judged(subject, {"partition": [0, 1, 1], "gain": GAIN | {"upper": 0.5}})
