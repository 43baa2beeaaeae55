import json
import pickle
import shlex

import numpy as np
import pytest
from scipy import sparse

import syncert
from syncert import InputError, Network, RateModel
from syncert.runtime.budget import Budget
from syncert.workflows.explain import trials

PAIR = Network.from_matrix([[0, 2], [3, 0]])
INHIBITED = Network.from_matrix([[0, -2], [0, 0]], ["e", "i"])


def explained(model, claims=None, **options):
    model = syncert.load_model(f"example:{model}") if isinstance(model, str) else model
    return syncert.explain(syncert.verify(model, claims), **options)


def by_key(changes):
    return {key: value for change in changes for key, value in change.values.items()}


@pytest.mark.parametrize(
    ("example", "claims", "least", "by"),
    [
        ("hou-12cell-awake", "hou-3", 9.066, "hou-3"),  # 9.0659, rounded up
        ("hou-12cell-awake", None, 2.935, "envelope"),  # 2.9344
        ("hou-8cell-awake", "hou-5", 4.177, "hou-5"),  # 4.1766
    ],
)
def test_the_least_inhibitory_time_constant(example, claims, least, by):
    change = next(c for c in explained(example, claims).suggestions if "tau.I" in c.values)
    assert (change.values, change.claim, change.threshold) == ({"tau.I": least}, by, True)


def test_the_largest_scale_is_just_below_the_reciprocal_of_the_gain():
    (change,) = explained(RateModel(PAIR)).suggestions
    assert change.values == {"scale": 0.4082}  # 1/√6 = 0.408248


def test_each_way_to_let_inhibition_outweigh_the_input():
    """hou-2 needs v_E ≤ 2·scale·τ_I·v_I."""
    model = RateModel(INHIBITED, input={"E": 3, "I": 0.5})
    assert by_key(explained(model, "hou-2").suggestions) == {
        "scale": 3,
        "tau.I": 3,
        "input.E": 1,
        "input.I": 1.5,
    }


def test_a_dose_in_use_is_what_gets_changed():
    found = by_key(explained(RateModel(INHIBITED, input={"E": 3, "I": 0.5}, dose=2), "hou-2").suggestions)
    assert found["dose"] == 3
    assert "tau.I" not in found


@pytest.mark.parametrize(
    "command",
    [
        "example:celegans --scale 4",
        "example:celegans --tau 1 --input 0.1",
        "example:hou-12cell --claim hou-2",
        "example:hou-6cell --dose 50 --claim hou-2",
        "example:haddad-9cell --tau 1 --claim all-pairs",
    ],
)
def test_suggested_flags_certify_when_pasted(cli, command):
    failed = cli("verify", *command.split(), "--json")
    suggestions = failed.json["explanation"]["suggestions"]
    assert failed.code == 1
    assert suggestions
    for change in suggestions:
        assert cli("verify", *command.split(), *shlex.split(change["flags"]), "--json").code == 0


def test_the_terminal_names_cells_edges_and_the_change(cli):
    printed = cli("verify", "example:celegans", "--scale", 4, "--verbose").out
    cells, edges, _, change, _ = printed.splitlines()[-5:]
    assert "AVAR 19%" in cells
    assert "AVAL → PVCL" in edges
    assert "--scale 3.444 (by excitatory-loop)" in change  # the gain is 0.2903 at scale 1


def test_a_wrong_forecast_is_never_shown(monkeypatch):
    monkeypatch.setattr(trials, "falls_silent", lambda *_: True)
    # Nothing inhibits the cell, so only an input of 0 or less can silence it.
    model = RateModel(Network.from_matrix([[0.0]]), activation="saturating", f_max=1, input=0.25)
    assert by_key(explained(model).suggestions) == {"input": 0}


def test_breaches_are_ranked_by_their_size():
    network = Network.from_matrix([[0, 0, 0, -1], [0, 0, 0, -3], [0, 0, 0, 0], [0, 0, 0, 0]], "abci")
    explanation = explained(RateModel(network, input=[1.5, 2, 2, 1]), "hou-2")
    (breach,) = explanation.breaches
    assert (breach.claims, breach.count) == (("hou-2",), 2)
    assert [cell for cell, _ in breach.cells] == ["c", "a"]
    assert dict(breach.cells) == pytest.approx({"c": 2, "a": 0.5})
    assert "c (by 2), a (by 0.5)" in explanation.lines[0]


def test_cells_that_no_dose_can_reach_are_named():
    network = Network.from_matrix([[0, 0, -1], [0, 0, 0], [0, 0, 0]], "abi")
    assert "no inhibitory synapse: b." in str(explained(RateModel(network, input=1)))


def test_it_says_when_nothing_helps():
    explanation = explained(RateModel(PAIR, activation="sigmoid", f_max=1, gamma=9, tau=[1, 2]), "all-pairs")
    assert explanation.suggestions == ()
    assert explanation.lines == ("No change of scale, τ_I or input was found that certifies it.",)


def test_a_certified_model_is_told_its_window():
    """hou-2 holds for τ_I in [1/15, 19)."""
    low, high = explained("hou-6cell", "hou-2").margins
    assert (low.values, high.values) == ({"tau.I": 0.06667}, {"tau.I": 18.99})
    assert low.threshold
    assert high.threshold


def test_a_large_network_costs_one_trial(monkeypatch):
    n, built = 30_000, []
    A = sparse.random_array((n, n), density=25 / n, rng=np.random.default_rng(0), format="csr") > 0
    result = syncert.verify(RateModel(Network.from_matrix(A.astype(float))), "excitatory-loop")
    with_values = RateModel.with_values
    monkeypatch.setattr(RateModel, "with_values", lambda *given: built.append(given) or with_values(*given))
    explanation = syncert.explain(result, effort=0.05)
    assert len(built) == 1
    assert by_key(explanation.suggestions)["scale"] == pytest.approx(1 / 25, rel=0.01)
    assert not explanation.complete
    assert "syncert sweep" in explanation.lines[-1]


def test_no_time_left_means_no_suggestion():
    explanation = explained(RateModel(PAIR), budget=Budget(1, deadline=0))
    assert (explanation.suggestions, explanation.complete) == ((), False)


def test_an_explanation_survives_pickle_and_json():
    explanation = explained(RateModel(PAIR))
    assert pickle.loads(pickle.dumps(explanation)) == explanation
    assert json.loads(json.dumps(explanation.to_json(), allow_nan=False))["loop"]["edges"][0]["share"] > 0


def test_it_needs_a_result_of_a_rate_model():
    with pytest.raises(InputError, match=r"result of syncert\.verify"):
        syncert.explain(RateModel(PAIR))
    assert explained("hou-mean-field", "box") is None


def test_no_advice_leads_to_a_path_that_blows_up():
    """The differences have the gain 2, and the common path 8."""
    (change,) = explained(RateModel(Network.from_matrix([[5, 3], [3, 5]])), "all-pairs").suggestions
    assert change.values == {"scale": 0.125}


@pytest.mark.parametrize("values", [[0, 2, 0], [-1, 1, -1]])
def test_cells_whose_input_ends_are_not_called_beyond_silencing(values):
    pulse = RateModel(
        Network.from_matrix([[0.2]]), input={"form": "samples", "times": [0, 1, 2], "values": values}
    )
    assert "No scale" not in str(syncert.explain(syncert.verify(pulse, require="excitatory-silence")))


def test_advice_is_tried_with_the_user_s_method(monkeypatch):
    monkeypatch.setattr("syncert.search.sdp.MEMORY", 1)
    stuck = syncert.verify(RateModel(PAIR, scale=0.1), "haddad-3", method="sdp", explain=True)
    assert stuck["haddad-3"].cause == "memory"
    assert stuck.explanation.lines == ("Verified to certify: --method auto (by haddad-3).",)
    assert (
        syncert.verify(RateModel(PAIR), "haddad-3", method="sdp", explain=True).explanation.suggestions == ()
    )
    signed = syncert.verify(RateModel(Network.from_matrix([[-3.0]])), "entrainment")["entrainment"]
    assert (signed.cause, "--method" in signed.reason) == ("memory", False)


@pytest.mark.parametrize(
    "flags",
    [
        "--input-e 3 --input-i 0.5 --claim haddad-3",
        "--set input.I2=0.01 --claim hou-2",
        "--set tau.I2=0.001 --claim hou-2",
        "--scale 9 --claim hou-2 --method sdp",
    ],
)
def test_advice_certifies_beside_the_user_s_own_flags(cli, flags):
    command = ("verify", "example:hou-6cell", *flags.split(), "--json")
    suggestions = cli(*command).json["explanation"]["suggestions"]
    assert suggestions
    assert [cli(*command, *shlex.split(change["flags"])).code for change in suggestions] == [0] * len(
        suggestions
    )


def test_a_margin_names_what_is_left_there_if_that_is_less():
    lines = explained(RateModel(INHIBITED, input={"E": 0.5, "I": 1}), "envelope").lines
    assert "(by envelope: bounded)" in lines[0]


def test_silence_by_the_envelope_is_told_where_it_ends():
    """The input 0.5 is outweighed while s·(1 − 0.4s) ≥ 0.5, which is up to s = (5 + √5)/4."""
    chain = RateModel(Network.from_matrix([[0.1, -1, 0], [0, 0, -0.4], [0, 0, 0]]), input=[0.5, 1, 1])
    assert explained(chain).margins[-1].values == {"scale": 1.809}
