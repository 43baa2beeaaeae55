"""Each figure of `hr-clusters` is rounded outwards from the figures that it is made of."""

from decimal import Decimal, localcontext
from fractions import Fraction

import numpy as np
import pytest

from syncert import HindmarshRoseModel, Network, Neuron, verify
from syncert.claims.checker import open_case
from syncert.claims.hindmarsh_rose import clusters
from syncert.errors import ProofError
from syncert.network.decimals import exact

C = np.array([[0, 1, 2], [0, 0, 1], [0, 0, 0]])
GAPS = np.array([[0, 1, 0.001], [1, 0, 0], [0.001, 0, 0]])


def decided(C, gaps, **dynamics):
    model = HindmarshRoseModel(Network.from_matrix(C, gap_junctions=gaps), **dynamics)
    return verify(model, "hr-clusters")["hr-clusters"]


@pytest.mark.parametrize("sigma", [19.1, 23.3, 333.3, 777.7, 9999.1])
def test_every_bound_is_on_the_safe_side(sigma):
    g_s = 1 / (700 + sigma)
    claim = decided(C, GAPS, sigma=sigma, g_s=g_s, clusters=[["1", "2"]])
    obligation, law, proof = open_case(claim.claim, claim.model).obligation, claim.conclusion.law, claim.proof
    R, s, ((synaptic,), gaps) = Fraction("3.62"), exact(sigma), obligation.coupling.imbalances
    # The rows of ΠCH are ±(1/2, 1/2), and those of ΠGH are ±(1, −1)/2000.
    assert 2 <= exact(synaptic) ** 2 < 2 + 1e-12
    assert exact(gaps) ** 2 >= Fraction(2, 10**6)
    assert exact(law.forcing[0]) >= exact(g_s) * (2 + R) * exact(synaptic)
    assert exact(law.forcing[1]) >= R * exact(gaps)

    least, most = (
        exact(g_s) * 10 * (2 + R) / 4 * exact(x) for x in obligation.coupling.norm(0, proof["norms"][0])
    )
    weakest, strongest = map(exact, obligation.coupling.connectivity(proof["connectivity"]))
    threshold = Fraction(169, 75)
    assert exact(law.drain) >= threshold + 10 * R + 4 + most
    assert exact(law.lyapunov[0]) >= exact(proof["gamma_0"]) + most
    assert exact(claim.details["least_sigma"]) >= (threshold + most) / weakest
    assert exact(claim.gain[0]) <= (threshold + least) / s / strongest
    assert exact(claim.gain[1]) >= (threshold + most) / s / weakest

    F, gamma = exact(law.forcing[0]) + s * exact(law.forcing[1]), s * weakest
    squares = [F * F / (2 * exact(law.lyapunov[1]) * (gamma - exact(law.lyapunov[0])))]
    squares += [2 * F * F / (gamma - exact(law.drain)) ** 2] * (gamma > law.drain)
    assert min(squares) <= exact(claim.conclusion.spread) ** 2 < min(squares) * (1 + 1e-12)


def test_the_greatest_current_is_bounded_closely_from_above():
    assert 1.8577 < clusters._greatest_current(Neuron(), 3.62) < 1.8579
    # With v = −2 it is greatest at x = R, the end of a piece.
    for radius in ("3.62", "3.7", "4.1"):
        with localcontext(prec=60):
            true = (2 + Decimal(radius)) / (1 + (-(Decimal(radius) + Decimal("0.25"))).exp())
        bound = clusters._greatest_current(Neuron(v=-2, lambda_=1), float(radius))
        assert true <= exact(bound) < float(true) * (1 + 1e-6)


def test_weights_that_could_overflow_are_not_judged():
    claim = decided(C * 1e-150, GAPS, sigma=99, g_s=1, clusters="all")
    assert (claim.status, claim.proof) == ("inconclusive", None)


def test_a_cell_with_no_synapse_stays_without_when_inputs_are_normalised():
    claim = decided(
        [[0, 3], [0, 0]], [[0, 1], [1, 0]], sigma=99, g_s=0.1, clusters="all", normalise_inputs=True
    )
    assert claim.proof["norms"][0]["bound"] == pytest.approx(0.5**0.5)


def test_a_cluster_with_no_junction_across_it_is_said_to_fall_apart():
    gaps = np.kron(np.eye(2), [[0, 1], [1, 0]])
    model = HindmarshRoseModel(
        Network.from_matrix(np.zeros((4, 4)), gap_junctions=gaps), sigma=1e30, clusters="all"
    )
    claim = verify(model, "hr-clusters")["hr-clusters"]
    proof = {"connectivity": {"bound": 0, "vector": [0.1, 0.1, 0.7, 0.7]}, "norms": []}
    assert (
        open_case(claim.claim, model).judge(proof).reason == "gap junctions do not hold each cluster together"
    )


def test_a_negative_connectivity_is_named():
    claim = decided(C, GAPS, sigma=99, clusters="all")
    forged = claim.proof | {"connectivity": claim.proof["connectivity"] | {"bound": -1}}
    with pytest.raises(ProofError, match="should not be negative"):
        open_case(claim.claim, claim.model).judge(forged)
