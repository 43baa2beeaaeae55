"""What must not be claimed of a family, though it holds of the centre."""

import numpy as np
import pytest

import syncert
from syncert.claims.registry import claims_of
from tests.claims.family.small import PAIR, between, decided, family, network
from tests.claims.rate.cases import CERTIFIED, model

RANGES = [{"weights": 0.01}, {"counts": 0.001}, {"tau_error": 0.01}, {"b": between(1, 1.01)}]


@pytest.mark.parametrize("claim", ["haddad-2", "haddad-5", "haddad-6", "all-pairs", "equilibrium"])
@pytest.mark.parametrize("ranges", RANGES, ids=str)
def test_an_equality_of_the_centre_is_not_claimed(claim, ranges):
    assert syncert.verify(model(**CERTIFIED[claim]), claim).certified
    assert decided(claim, **CERTIFIED[claim] | ranges).status == "not-applicable"


@pytest.mark.parametrize("claim", ["haddad-8", "haddad-9", "delay-noise"])
def test_noise_is_not_claimed(claim):
    settings = CERTIFIED[claim] | {"noise": CERTIFIED["delay-noise"]["noise"]}
    assert decided(claim, **settings, weights=0.001).status == "not-applicable"


def test_consensus_is_not_claimed():
    mean = np.full((2, 2), 0.5)
    assert syncert.verify(model(mean), "haddad-3").certified
    assert decided("haddad-3", mean, b=between(0.9, 1)).status != "certified"


@pytest.mark.parametrize("claim", [claim.id for claim in claims_of("rate")])
def test_the_centre_s_proof_is_no_proof_for_a_family_that_runs_away(claim):
    wide = family(**CERTIFIED[claim] | {"weights": 1, "counts": 50, "tau_error": 0.5})
    document = syncert.verify(model(**CERTIFIED[claim]), claim).certificate.to_json()
    document["model"] = syncert.verify(wide, "haddad-2").certificate.to_json()["model"]
    assert syncert.check(document).problems


@pytest.mark.parametrize("s", [0.3, 0.6, 0.65])
def test_the_corner_of_largest_magnitudes_need_not_be_the_worst(s):
    """That corner has the gain √2·s, but [[1, −1], [1, 0]]·s has the golden ratio times s."""
    golden = (1 + 5**0.5) / 2
    found = decided("haddad-3", np.array([[0.5, -0.5], [0.5, 0.5]]) * s, weights=1)
    assert found.status != "certified" or found.gain[1] >= golden * s
    assert (found.status == "certified") == (s == 0.3)


def test_a_cell_of_either_sign_may_win_a_rivalry():
    A = [[0, -2], [2, 0]]
    assert syncert.verify(model(np.array(A), input=1), "envelope")["envelope"].silent == ["1"]
    found = decided("envelope", A, either=[0], input=1)
    assert found.silent == []
    assert found.intervals["1"][1] >= 1


def test_equal_ranges_are_not_a_shared_value():
    result = syncert.verify(family(np.zeros((2, 2)), input=1, tau=between(0.9, 1.1)))
    assert result["clusters"].status == "not-applicable"
    assert not any(
        claim.conclusion.shows(syncert.Property.CLUSTER_SYNC, 0.19) for claim in result if claim.conclusion
    )


def test_the_gain_is_worst_at_the_highest_dose_and_the_input_at_the_lowest():
    def status(dose):
        return syncert.verify(syncert.load_model("example:hou-6cell", {"dose": dose}), "hou-2")[
            "hou-2"
        ].status

    assert status(1) == status(between(1, 2)) == "certified"
    assert status(0.1) == status(between(0.1, 1)) == status(between(0.1, 10)) == "not-applicable"


def test_an_error_on_counts_changes_no_sign_and_adds_no_edge():
    """The first cell rests at 1. The others could rise only by a changed sign, or by a new edge."""
    found = decided("envelope", [[0, 0, 0], [-1, 0, 0], [0, 0, 0]], counts=5, input=[1, 0, 0])
    assert found.silent == ["2", "3"]


@pytest.mark.parametrize("claim", ["hou-2", "hou-3", "excitatory-loop"])
@pytest.mark.parametrize("other", [[[0, -1], [-1, 0]], [[0, 1], [0, 0]]], ids=["inhibited", "excites"])
def test_a_cell_that_is_not_in_i2_in_every_member_has_no_floor(claim, other):
    settings = {"input": [0.5, 1], "activation": "saturating", "f_max": 5}
    assert decided(claim, [[0, -1], [0, 0]], weights=0.1, **settings).status == "certified"
    assert decided(claim, [[0, -1], [0, 0]], hull=[other], **settings).status != "certified"


def test_a_failed_bound_alone_is_not_a_failure():
    document = syncert.verify(family(PAIR, tau=between(1, 3)), "haddad-3").certificate.to_json()
    assert document["claims"][0]["status"] == "not-met"
    del document["claims"][0]["proof"]["members"]
    assert "inconclusive" in syncert.check(document).problems[0]


@pytest.mark.parametrize(
    ("settings", "cause"),
    [
        ({"weights": 20}, "±20% is 0.2"),
        ({"weights": -0.1}, "uncertainty.weights"),
        ({"tau_error": 1}, "below 1"),
        ({"tau": between(2, 1)}, "tau has min above max"),
        ({"dose": between(2, 1)}, "dose has min above max"),
        ({"b": between(0, 1)}, "greater than 0"),
        ({"b": between(between(1, 2), 3)}, "itself a range"),
    ],
    ids=str,
)
def test_a_bad_range_is_named(settings, cause):
    with pytest.raises(syncert.InputError, match=cause):
        family(PAIR, **settings)


def test_animals_must_share_names():
    with pytest.raises(syncert.InputError, match="shares no cell's name"):
        syncert.RateModel(network(PAIR), uncertainty={"hull": [network(PAIR, labels=["a", "b"])]})


def test_other_kinds_refuse_a_range(cli):
    run = cli("verify", "example:hr-pair", "--weight-error", 0.1)
    assert run.code == 2
    assert "only a rate model" in run.err
