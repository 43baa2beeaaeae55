"""Families against reference values and closed forms."""

import numpy as np
import pytest

import syncert
from tests.claims.family.small import PAIR, between, decided, family
from tests.claims.rate.cases import CERTIFIED

DRIVEN = {"input.E": 0.1, "input.I": 1}
SHARES = (0, 0.05, 0.1, 0.2, 0.3, 0.5)
# Cells proven silent; and those silent in all of 100 random corners, which no sound proof can exceed.
WORM = {
    5: ((41, 38, 37, 34, 30, 13), (41, 38, 37, 35, 34, 19)),
    10: ((57, 53, 53, 53, 44, 29), (57, 54, 53, 53, 45, 33)),
    50: ((53, 51, 51, 51, 51, 39), (53, 51, 51, 51, 51, 44)),
}


def silent(changes):
    return syncert.verify(syncert.load_model("example:celegans", DRIVEN | changes), "envelope")[
        "envelope"
    ].silent


@pytest.mark.parametrize("dose", WORM)
def test_the_worm_s_silent_cells_under_error(dose):
    found = [set(silent({"dose": dose, "uncertainty.weights": share})) for share in SHARES]
    assert all(least <= len(cells) <= most for cells, least, most in zip(found, *WORM[dose], strict=True))
    assert found == sorted(found, reverse=True, key=len)
    assert all(cells <= found[0] for cells in found)


@pytest.mark.parametrize(("doses", "count"), [((9, 11), 53), ((5, 20), 35)])
def test_one_proof_covers_a_stretch_of_doses(doses, count):
    assert len(silent({"dose": between(*doses)})) == count


def test_the_gain_grows_with_the_error():
    worm = syncert.load_model("example:celegans", {"uncertainty.weights": 0.2})
    result = syncert.verify(worm, "haddad-3")
    assert result["haddad-3"].gain[1] == pytest.approx(0.3083 * 1.2, rel=2e-4)
    assert result.summary.endswith("That holds in each network with each weight within ±20%.")


def test_cook_s_worm_with_glutamate_of_either_sign(real_data):
    path, either = real_data / "worm_cook2019" / "driven.toml", {"network.sign.Glu": "either"}
    result = syncert.verify(syncert.load_model(path, either), ["sector", "envelope"])
    assert result.certified
    assert len(result.to_json()["model"]["family"]["either"]) == 76
    assert result["sector"].gain[1] == pytest.approx(0.8594, abs=1e-4)
    assert sum(lo > 0 for lo, _ in result["envelope"].intervals.values()) == 257
    dosed = syncert.verify(syncert.load_model(path, either | {"dose": 10}), "envelope")["envelope"]
    assert (sum(lo > 0 for lo, _ in dosed.intervals.values()), len(dosed.silent)) == (130, 1)


@pytest.mark.parametrize(
    ("settings", "gain"),
    [
        ({"weights": 0.2}, 0.6),
        ({"counts": 0.1, "scale": 0.5}, 0.3),
        ({"counts": 0.1, "weights": 0.5}, 0.9),
        ({"tau_error": 0.1}, 0.55),
        ({"tau_error": 0.1, "form": "rate"}, 0.5),
        ({"tau": between(1, 1.5), "b": between(0.5, 1.2)}, 0.9),
        ({"leak": between(0.8, 4)}, 0.625),
        ({"hull": [[[0, 0.2], [-0.98, 0]]]}, 0.7),
        ({"either": [0], "tau": {"E": 1, "I": 1.96}}, 0.7),
        ({"either": [0], "dose": between(1, 1.44)}, 0.6),
    ],
    ids=str,
)
@pytest.mark.parametrize("claim", ["haddad-3", "haddad-4", "haddad-8", "haddad-9", "entrainment"])
def test_the_gain_is_that_of_the_largest_weights(claim, settings, gain):
    found = decided(claim, PAIR, **settings)
    assert found.status == "certified"
    assert gain <= found.gain[1] * (1 + 1e-15) <= gain * (1 + 1e-4)


def test_the_rate_is_that_of_the_slowest_member():
    """With the weights 0.6 and τ = 1.1, the slower mode decays at 1/1.1 − 0.6."""
    rate = decided("haddad-4", PAIR, weights=0.2, tau_error=0.1).rate
    assert 0.99 * (1 / 1.1 - 0.6) < rate < 1 / 1.1 - 0.6


@pytest.mark.parametrize(
    ("A", "settings", "intervals"),
    [
        # The first cell rests at its input times τ, and drives the second.
        ([[0, 0], [2, 0]], {"weights": 0.25, "input": [1, 1]}, [(1, 1), (2.5, 3.5)]),
        ([[0, 0], [-2, 0]], {"counts": 1, "input": [1, 4]}, [(1, 1), (1, 3)]),
        ([[0, 0], [-1, 0]], {"dose": between(1, 2), "input": [1, 4]}, [(1, 2), (2, 3)]),
        ([[0, 0], [2, 0]], {"hull": [[[0, 0], [-1, 0]]], "input": [1, 4]}, [(1, 1), (3, 6)]),
        # As E it rests at 1 and adds up to 2. As I it rests at 3/2, and takes up to 3.
        ([[0, 0], [2, 0]], {"either": [0], "tau": {"E": 1, "I": 3}, "input": {"E": 1, "I": 0.5}},
         [(1, 1.5), (0, 3)]),
    ],
    ids=str,
)  # fmt: skip
def test_the_envelope_of_a_chain_is_the_range_of_its_members(A, settings, intervals):
    found = np.array([*decided("envelope", A, **settings).intervals.values()])
    assert found == pytest.approx(np.array(intervals), abs=1e-8)
    assert ((found - intervals) * [-1, 1] >= 0).all()


def test_where_f_takes_both_signs_so_do_the_products():
    found = decided(
        "envelope", [[0, 0], [1, 0]], weights=0.5, activation="tanh", f_max=1, gamma=2, input=[-1, 0]
    )
    first = np.tanh(-1)
    assert found.intervals["2"] == pytest.approx((np.tanh(1.5 * first), np.tanh(0.5 * first)))


@pytest.mark.parametrize("claim", ["hou-2", "hou-4", "excitatory-loop", "hou-3", "hou-5"])
@pytest.mark.parametrize(("drive", "holds"), [(0.8, True), (0.8000001, False)])
def test_a_floor_counts_at_its_least(claim, drive, holds):
    """The I₂ cell rests at 1 or above, and its weight is −0.8 or below."""
    shape = {
        "activation": "saturating",
        "f_max": 5,
        "kernel": "alpha" if claim[-1] in "45" else "exponential",
    }
    found = decided(claim, [[0, -1], [0, 0]], weights=0.2, dose=between(1, 9), input=[drive, 1], **shape)
    assert (found.status == "certified") == holds


def test_clusters_end_within_a_spread_that_some_member_nearly_reaches():
    """Two cells get 1 ± 0.1 times a third that rests below 10, and so may end 2 apart."""
    A = [[0, 0, 0], [1, 0, 0], [1, 0, 0]]
    found = decided("clusters", A, weights=0.1, input=[between(0, 10), 5, 5], clusters=[["2", "3"]])
    assert found.property == "near-cluster-sync"
    assert found.to_json()["clusters"][0]["spread"] == pytest.approx(2, rel=1e-3)


def test_a_range_of_doses_is_one_value_in_each_member():
    A = [[0, -1, -1], [0.1, 0, 0], [0.1, 0, 0]]
    found = decided("clusters", A, dose=between(1, 2), input=1)
    assert (found.status, found.property) == ("certified", "cluster-sync")


COVERED = sorted(CERTIFIED.keys() - {"haddad-2", "haddad-5", "haddad-6", "all-pairs", "equilibrium"})


@pytest.mark.parametrize("claim", sorted(set(COVERED) - {"delay-noise"}))
def test_a_narrow_family_keeps_the_claim_and_its_certificate_checks(claim, tmp_path):
    settings = {key: value for key, value in CERTIFIED[claim].items() if key != "noise"}
    if claim == "clusters":
        settings = {"A": settings["A"], "tau": 0.5, "input": 1}
    model = family(**settings, weights=0.001)
    syncert.verify(model, claim).certificate.save(tmp_path / "c.json")
    report = syncert.check(tmp_path / "c.json", model)
    assert (report.problems, report.result[claim].status) == ((), "certified")
