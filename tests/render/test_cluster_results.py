"""What a result says of its clusters."""

import re
import shlex

import numpy as np
import pytest

import syncert
from syncert import HindmarshRoseModel, Network, RateModel, load_model, verify
from syncert.render import cluster_results, words

SIGMOID = {"activation": "sigmoid", "f_max": 1, "gamma": 1, "input": {"E": -0.5, "I": -2.5}}
BLOCKS = np.kron([[5, -4.5], [3, -0.5]], np.ones((2, 2)))


def advice(model, claim="clusters", **options):
    result = verify(model, claim, **options)
    assert result[claim].status == "certified"
    return list(cluster_results.advice(result))


def test_the_command_for_the_mean_field_certifies_its_limit_cycle(cli):
    said, command = advice(load_model("example:lifted-mean-field"))
    assert "proven to attract the network" in said
    assert "rounded to 15 digits" in said
    run = cli(*shlex.split(command)[1:], "--require", "oscillation")
    assert (run.code, "The mean field oscillates" in run.out) == (0, True)


def test_the_command_states_every_number_of_the_model():
    dynamics = {"f_max": 3, "gamma": 0.5, "b": 2, "leak": {"E": 4, "I": 2}, "dose": 3, "kernel": "alpha"}
    said, command = advice(RateModel(Network.from_matrix(BLOCKS), scale=0.5, **SIGMOID | dynamics))
    assert "rounded" not in said
    assert " ".join(shlex.split(command)[4::2]) == (
        "a=5 b=4.5 c=3 d=0.5 tau.E=0.25 input.E=-0.5 tau.I=1.5 input.I=-2.5 f_max=6 gamma=0.5 kernel=alpha"
    )


@pytest.mark.parametrize(
    ("A", "change"),
    [
        (BLOCKS, {"activation": "tanh"}),
        (BLOCKS, {"b": {"E": 1, "I": 2}}),
        (BLOCKS, {"input": {"form": "sinusoid", "offset": 0, "amplitude": 1}}),
        (BLOCKS, {"clusters": [["1", "2"]]}),
        (BLOCKS, {"input": [0, 0.01, 1, 1], "clusters": "class"}),
        (BLOCKS + np.diag([0.01, 0, 0, 0]), {"clusters": "class"}),
        (abs(BLOCKS), {"input": 0}),
        (BLOCKS * np.c_[np.ones((4, 2)), [[-1, -1], [-1, -1], [1, 1], [1, 1]]], {"input": 0}),
    ],
)
def test_no_mean_field_is_named_unless_it_follows(A, change):
    assert advice(RateModel(Network.from_matrix(A), **SIGMOID | change)) == []


def test_the_least_sigma_is_for_the_users_tolerance():
    network = Network.from_matrix([[0, 1], [2, 0]], gap_junctions=[[0, 1], [1, 0]])
    model = HindmarshRoseModel(network, sigma=50, g_s=0.1, clusters="all")
    (line,) = advice(model, "hr-clusters", sync_tolerance=1e-4)
    sigma = float(
        re.fullmatch(r"By estimate, the least σ .* 0\.0001 \(--sync-tolerance\) is (\S+)\.", line)[1]
    )
    results = [verify(model.with_values({"sigma": s}), sync_tolerance=1e-4) for s in (sigma, 0.99 * sigma)]
    assert [result["hr-clusters"].conclusion.spread <= 1e-4 for result in results] == [True, False]
    assert "of each other in x" in results[0].summary
    assert advice(model, "hr-clusters", sync_tolerance=0)[0].startswith("No σ")


def test_clusters_that_only_fall_silent_do_not_lead():
    network = Network.from_matrix([[0, 0, -1, 0], [0, 0, -1, 0], [0, 0, 0, 0], [0, 0, 0, 0]])
    result = verify(RateModel(network, input=[0, 0, 1, 2]), ["envelope", "clusters"])
    assert "only by falling silent" in result["clusters"].conclusion.text
    assert result.headline.id == "envelope"


def test_the_flags_that_accept_a_spread_do():
    result = verify("example:celegans-pairs", require="near-cluster-sync")
    tolerance = re.search(r"pass --sync-tolerance (\S+)\.$", "\n".join(words.verdict(result)), re.MULTILINE)[
        1
    ]
    assert verify(result.model, require="near-cluster-sync", sync_tolerance=float(tolerance)).certified


def test_the_terminal_and_the_report_set_each_spread_beside_its_level(tmp_path, cli):
    network = Network.from_matrix([[0, 0, 1], [0, 0, 1], [0, 0, 0]], ["<b>", "two", "source"])
    model = RateModel(network, input=[1, 1.5, {"min": 0, "max": 2}], clusters=[["<b>", "two"]])
    result = verify(model, simulate=True)
    ((level, spread, measured, cells),), more = cluster_results.rows(result)
    assert [*map(float, level.split(" to ")), float(spread)] == pytest.approx([1, 3.5, 0.5], rel=1e-3)
    assert (float(measured), cells, more) == (pytest.approx(0.5, rel=0.01), "<b>, two", 0)
    syncert.write_report(result, tmp_path / "page.html")
    assert "<td>&lt;b&gt;, two</td>" in (tmp_path / "page.html").read_text(encoding="utf-8")
    assert "proven spread" in cli("verify", "example:lifted-mean-field", "--claim", "clusters", "-v").out
