"""Stability and instability that hold for delays of any length."""

import numpy as np
import pytest

import syncert
from syncert.claims.checker import open_case
from syncert.claims.rate import neighbourhood
from syncert.claims.rate.quantities import Quantities
from syncert.claims.registry import claim_named
from syncert.errors import ProofError
from tests.claims.rate.cases import model

WAVERING = {"form": "sinusoid", "offset": 2, "amplitude": 0.75}
"""It grows at up to 0.75, which costs as much as doubling the delayed weights."""


def pair(own, cross, lag=1, **dynamics):
    """Two cells that rest at 1. Alone each has the eigenvalue own − 1; they inhibit each other late."""
    edges = [{"pre": a, "post": b, "delay": lag} for a, b in ("12", "21")]
    delay = {"edges": edges} | dynamics.pop("bounds", {})
    return model(np.array([[own, -cross], [-cross, own]]), rest=1, delay=delay, **dynamics)


def by_hand(sign, **changes):
    P = sign * 1000 * np.eye(2)
    inertia = {"floor": 1.0} if sign > 0 else {"y": [1.0, 0.0]}
    multipliers = {"mu": [1.0, 1.0], "alpha": [1.0, 1.0], "beta": [0.001, 0.001]}
    return {"state": [1.0, 1.0], "reach": [0.5, 0.5], "P": P} | multipliers | inertia | changes


def stability(of, proof):
    return neighbourhood.equilibrium(Quantities(of), proof).stable


@pytest.mark.parametrize(("own", "sign"), [(-1, 1), (3, -1)])
@pytest.mark.parametrize(
    ("limit", "beta", "dynamics"),
    [(2, 1e-3, {}), (1, 2e-3, {"lag": WAVERING}), (2, 5e-4, {"tau": 0.5, "form": "rate"})],
)
def test_a_proof_holds_up_to_the_true_limit(own, sign, limit, beta, dynamics):
    """At a cross weight of 2, an eigenvalue is 0 whatever the delays are."""
    proof = by_hand(sign, beta=[beta, beta])
    assert stability(pair(own, 0.998 * limit, **dynamics), proof) is (sign > 0)
    with pytest.raises(ProofError, match="cannot be shown to fall"):
        stability(pair(own, 1.0001 * limit, **dynamics), proof)


def test_the_scale_counts_for_the_delayed_edges():
    assert stability(pair(-0.25, 0.499, scale=4), by_hand(1))
    with pytest.raises(ProofError, match="cannot be shown to fall"):
        stability(pair(-0.25, 0.501, scale=4), by_hand(1))


@pytest.mark.parametrize(
    ("dynamics", "changes", "why"),
    [
        ({"bounds": {"max": 1, "slope": 0}}, {}, "cannot be shown to fall"),
        ({"bounds": {"max": 1}}, {}, "grow at a rate below 1"),
        ({"lag": WAVERING | {"amplitude": 1}}, {}, "grow at a rate below 1"),
        ({"lag": {"form": "ramp", "slope": 0.1}}, {}, "bounded"),
        ({"lag": 0}, {}, "need delays"),
        ({}, {"rate": 0.1}, "no rate"),
        ({}, {"ceiling": 2000.0}, "no rate or basin"),
        ({}, {"cells": [0, 1]}, "all cells"),
        ({}, {"beta": [-0.001, 0.001]}, "beta"),
        ({}, {"alpha": [1.0, 100.0]}, "cannot be shown to fall"),
    ],
)
def test_a_proof_outside_the_theorem_is_refused(dynamics, changes, why):
    with pytest.raises(ProofError, match=why):
        stability(pair(-1, 1, **dynamics), by_hand(1, **changes))


def verdict_at_rest(of):
    entries = syncert.verify(of, "equilibrium")["equilibrium"].to_json()["equilibria"]
    (one,) = (one for one in entries if np.allclose([*one["state"].values()], 1))
    return one["stable"]


@pytest.mark.parametrize(
    ("own", "limit", "dynamics"),
    [
        (-1, 2, {}),
        (3, 2, {}),
        (-1, 1, {"lag": WAVERING}),
        # The least of abs((1 + iω)² + 4) is 4, at ω² = 3.
        (-4, 4, {"kernel": "alpha"}),
    ],
)
def test_search_reaches_the_limit(own, limit, dynamics):
    verdicts = [verdict_at_rest(pair(own, share * limit, **dynamics)) for share in (0.995, 1.005)]
    assert verdicts == [own < 0, None]


def test_instability_under_delays_refutes_nothing_about_where_runs_end():
    result = syncert.verify(syncert.load_model("example:hou-regions", {"regions.delay": 2, "dose": 1.4}))
    assert result["equilibrium"].property == "instability"
    assert {"entrainment", "global-stability"}.isdisjoint(result.refuted)
    assert syncert.check(result.certificate).valid


def roots_on_the_right(of, S):
    """Of det(λ + L − K∘exp(−λδ)), by the argument principle, for Hou's regions."""
    A, lags, tau = of.network.A.toarray(), of.network.synapses.csr.copy(), of.tau
    lags.data = of.network.delays
    rate = 1 / (1 + np.exp(-(A @ S + of.input.constants)))
    s = 1j * np.concatenate([np.linspace(0, 3, 900), np.geomspace(3, 1e3, 200)])[:, None, None]
    loop = (rate * (1 - rate))[:, None] * A * np.exp(-s * lags.toarray()) / (s + 1 / tau[:, None])
    return round(-np.unwrap(np.angle(np.linalg.det(np.eye(len(S)) - loop)))[-1] / np.pi)


@pytest.mark.parametrize(("dose", "stable"), [(0.8, True), (1.4, False), (2.03, None), (2.4, True)])
def test_the_verdict_agrees_with_the_roots_of_the_delay_equation(dose, stable):
    seen = set()
    for delay in (0.7, 2.1, 5.5):
        of = syncert.load_model("example:hou-regions", {"regions.delay": delay, "dose": dose})
        (one,) = syncert.verify(of, "equilibrium")["equilibrium"].to_json()["equilibria"]
        assert one["stable"] is stable
        seen.add(roots_on_the_right(of, np.array([*one["state"].values()])) == 0)
    assert seen == ({True, False} if stable is None else {stable})


def test_on_a_kink_the_steeper_side_pays_for_the_delay():
    """A cell that excites itself late by more than 1 runs away from 0."""
    proof = {"state": [0.0], "reach": [1.0], "P": [[1000.0]], "floor": 1.0, "mu": [1.0], "alpha": [1.0]}
    assert stability(model(np.array([[0.99]]), delay=1), proof | {"beta": [0.001]})
    with pytest.raises(ProofError, match="cannot be shown to fall"):
        stability(model(np.array([[1.01]]), delay=1), proof | {"beta": [0.001]})


@pytest.mark.parametrize(
    ("of", "hoped"),
    [
        (pair(3, 1), True),
        (pair(0, 1), False),
        (pair(3, 1, bounds={"slope": 2}), False),
        (model(np.eye(2)), True),
    ],
)
def test_instability_is_hoped_for_only_where_some_edge_has_no_delay(of, hoped):
    best = open_case(claim_named("rate", "equilibrium"), of).obligation
    found = claim_named("rate", "equilibrium").strongest_conclusion(of, best).found
    assert any(one.stable is False for one in found) == hoped
