"""Each sentence is true, has its scope, and says so if it is empty. The models have closed forms."""

import json
import re
from pathlib import Path

import numpy as np
import pytest

import syncert
from syncert import Network
from syncert.render import words
from syncert.render.html import page
from tests.claims.rate.cases import model


def write(matrix, name="m.toml", **dynamics):
    keys = "\n".join(f"{key} = {json.dumps(value)}" for key, value in dynamics.items())
    Path(name).write_text(f'[network]\nmatrix = {matrix}\nrows = "post"\n[dynamics]\n{keys}\n')
    return name


@pytest.mark.parametrize("dynamics", [{}, {"activation": "swish", "gamma": 2}])
def test_synchrony_on_a_path_that_blows_up_says_so_and_has_no_margin(dynamics):
    """Equal cells obey ṡ = (6 − 2)s."""
    result = syncert.verify(model(np.full((3, 3), 2), tau=0.5, **dynamics))
    assert result.certified
    assert "grows without bound, about as e^(4t)" in result.summary
    assert result["all-pairs"].to_json()["growth"] == pytest.approx(4)
    assert words.margins(result) == []


@pytest.mark.parametrize(
    ("dynamics", "unbounded"),
    [({"input": 0.1}, True), ({}, False), ({"input": 9, "activation": "saturating", "f_max": 1}, False)],
)
def test_an_undamped_path_is_carried_off_only_by_input(dynamics, unbounded):
    result = syncert.verify(model([[0.3, 0.7], [0.3, 0.7]], **dynamics), "all-pairs")
    assert (result.certified, "without bound" in result.summary) == (True, unbounded)


def test_a_margin_stops_where_the_path_would_blow_up(cli):
    """The differences have the gain 0.1, and the common path 0.4."""
    name = write([[0.25, 0.15], [0.15, 0.25]], input=1)
    assert "common path, all weights may grow 2.499-fold" in cli("verify", name).out
    assert "margin ×2.499" in cli("batch", name, "--all-excitatory").out


def test_a_margin_for_another_property_is_marked_as_such():
    result = syncert.verify(model([[0.2, -2, 0], [0, 0, -0.5], [0, 0, 0]], input=[0.5, 1, 1]))
    assert result.headline.property == "excitatory-silence"
    assert words.margins(result) == [
        "For entrainment alone, all weights may grow 4.999-fold (by entrainment)."
    ]


def test_silence_and_a_common_path_have_margins_of_their_own():
    silence, path = words.margins(
        syncert.verify(model([[-0.2, -0.3], [-0.3, -0.2]], activation="tanh", f_max=1, gamma=2))
    )
    assert silence.startswith("For silence of all cells, all weights may grow 1.999-fold")
    assert path.startswith("For synchrony on a common path alone, all weights may grow 9.999-fold")


def test_a_gain_of_0_gives_near_sync_no_margin():
    """MAJ is 0 here, but the spread grows with the weights."""
    near = model([[0, 0.1], [0, 0]], activation="saturating", f_max=1)
    record = syncert.workflows.batch.record.ClaimRecord.of("haddad-5", syncert.verify(near)["haddad-5"])
    assert (record.gain, record.property, record.margin()) == ((0, 0), "near-sync", None)


@pytest.mark.parametrize(
    ("weight", "gain", "margin"), [(0.30831, "0.3084", "3.243"), (0.99105, "0.9911", "1.009")]
)
def test_verify_and_batch_print_the_same_figures(cli, weight, gain, margin):
    name = write([[weight]])
    printed = cli("verify", name, "--claim", "haddad-3").out
    assert re.search(f"certified +{gain} ", printed)
    assert f"grow {margin}-fold" in printed
    assert f"×{margin})" in cli("batch", name, "--claim", "haddad-3", "--report", "r.html").out
    assert f">{gain}<" in Path("r.html").read_text(encoding="utf-8")


def test_a_rate_has_its_scope_wherever_it_is_shown(cli):
    name = write([[0, -1], [0, 0]], tau=[0.2, 50], input=[1, 0.02], initial=[1, 2])
    result, shown = syncert.verify(name), "4.999 from the given start only"
    assert all(shown in text for text in (cli("verify", name).out, page(result), result._repr_html_()))
    assert syncert.batch([name], out="out")[name].best.rate_holds == "from-the-initial-state"


def test_a_spread_wider_than_the_range_is_no_synchrony():
    wide = model([[0.8, 0.01], [0, 0]], activation="saturating", f_max=2, input=0.1)
    result = syncert.verify(wide, "haddad-5")
    assert result["haddad-5"].conclusion.spread > 2
    assert (result["haddad-5"].status, result.exit_code) == ("certified", 1)
    assert result.summary.startswith("No synchrony is shown")
    assert not syncert.verify(wide, require="near-sync", sync_tolerance=1e9).certified
    assert syncert.check(result.certificate.to_json()).valid
    assert syncert.verify(wide.with_values({"scale": 0.1}), "haddad-5").certified


def test_a_model_with_no_edges_is_warned_of_first(cli):
    Path("g.csv").write_text("pre,post,weight,type\na,b,2,electrical\nb,c,1,electrical\n")
    run = cli("verify", "g.csv")
    assert run.err.startswith("warning: the model has no edges, since a rate model leaves out gap junctions")
    assert "no edges" in run.out.splitlines()[1]
    assert "may grow" not in run.out
    assert "no edges" in cli("verify", "g.csv", "--json").json["caveats"][0]
    assert "no edges" in cli("batch", "g.csv", "--all-excitatory").out
    assert syncert.verify(model([[0, 0.1], [0, 0]])).to_json()["caveats"] == []


def test_the_envelope_counts_cells_that_are_proven_silent():
    result = syncert.verify(model([[0, 0.5], [0, 0]], input=[1, 0]), "envelope")
    assert "1 of 2 are proven silent" in result.summary


def test_an_envelope_that_is_the_whole_range_says_nothing():
    """Each cell rests at 0 and at its ceiling."""
    result = syncert.verify(model([[0, 3], [3, 0]], activation="saturating", f_max=1), "envelope")
    assert "whole range" in words.verdict(result)[1]


@pytest.mark.parametrize(("sigma", "empty"), [(0, True), (1, False)])
def test_local_rest_of_uncoupled_neurons_says_nothing_of_coupling(sigma, empty):
    pair = syncert.load_model("example:hr-pair", {"sigma": sigma, "g_s": 0, "q": 0})
    result = syncert.verify(pair, "hr-rest")
    assert (result.certified, "not coupled" in " ".join(words.verdict(result))) == (True, empty)


def test_the_default_goal_of_a_mean_field_says_little():
    assert "stable state or oscillates" in words.verdict(syncert.verify("example:hou-mean-field"))[1]
    assert len(words.verdict(syncert.verify("example:hou-mean-field", require="oscillation"))) == 1


def test_a_simulation_says_what_it_confirmed_short_of_the_goal(cli):
    out = cli("verify", write([[0, 0.5], [0.1, 0]], input=1), "--simulate").out
    assert re.search(r"confirmed only what is proven \(bounded, .*\), and not the goal", out)
    out = cli("verify", "m.toml", "--claim", "haddad-3", "--simulate").out
    assert "not-converged to synchrony" in out
    assert "they rest at different levels" in out


def test_under_sdp_a_result_names_the_claims_that_took_another_route():
    result = syncert.verify(
        model([[0, 0.5], [0.2, 0]]), ["haddad-3", "excitatory-loop", "haddad-2"], method="sdp"
    )
    assert "did not decide haddad-2, excitatory-loop:" in words.advice(result)[0]
    assert [claim["by_solver"] for claim in result.to_json()["claims"]] == [False, True, False]
    assert "solver" not in " ".join(words.advice(syncert.verify(model([[0.5]]))))


def test_an_undriven_sweep_does_not_say_that_the_dose_changes_nothing():
    """E holds itself awake while 1.2 − 2·dose ≥ 1, and not beyond."""
    pair = model([[1.2, -2], [1, 0]], activation="saturating", f_max=1)
    (note,) = syncert.sweep(pair, {"dose": [0.05, 0.5]}, claims="excitatory-loop").notes
    assert "may still depend on it. A guess:" in note
    swept = syncert.sweep(pair, {"dose": [0.05, 0.5]}, claims="equilibrium", tolerance=0.01)
    (awake,) = (span for span in swept.refuted if span.name == "excitatory-silence")
    assert (swept.notes, awake.hi.value) == ((), pytest.approx(0.1, abs=1e-3))


def test_a_flat_sweep_does_not_rule_out_a_threshold_between_its_points():
    """The state is unstable for doses from 0.88 to 1.85."""
    (note,) = syncert.sweep("example:hou-mean-field", {"dose": [0.5, 3]}, claims="stable-state").notes
    assert "one may between two of them" in note
    assert "outside" not in note


def test_a_sweep_says_where_its_synchrony_is_empty():
    swept = syncert.sweep(syncert.RateModel(Network.from_matrix(np.ones((2, 2)))), {"scale": [0.1, 1, 2]})
    assert "At 2 of the points, what is certified by haddad-5" in swept._repr_html_()
