import numpy as np
import pytest

import syncert
from syncert.render.plots import hindmarsh_rose, picture

EXAMPLES = ["hr-pair", "hr-ring", "hr-coexistence", "hr-celegans"]


@pytest.mark.parametrize("name", EXAMPLES)
def test_every_example_is_certified_and_checks(cli, name):
    found = cli("verify", f"example:{name}", "--certificate", "proof.json", "--json")
    assert (found.code, found.json["claims"][1]["status"]) == (0, "certified")
    assert all("least_sigma" in claim for claim in found.json["claims"])
    assert cli("check", "proof.json", "--model", f"example:{name}").code == 0


def test_a_connectome_file_serves_this_kind_too(cli, tmp_path):
    (tmp_path / "pair.csv").write_text("pre,post,weight,type\nA,B,1,chemical\nB,A,1,chemical\nA,B,2,gap\n")
    codes = [cli("verify", "pair.csv", "--kind", "hindmarsh-rose", "--sigma", s).code for s in (0.56, 0.57)]
    assert codes == [1, 0]


def test_simulate_saves_and_draws(cli, tmp_path):
    run = cli(
        "simulate", "example:hr-ring", "--duration", 50, "--out", "run.npz", "--plot", "run.svg", "--json"
    )
    assert run.code == 0
    assert {"y", "z", "spread"} <= set(np.load(tmp_path / "run.npz"))
    assert "largest deviation" in (tmp_path / "run.svg").read_text()


def legend_of(sweep):
    figure = picture(lambda figure: hindmarsh_rose.draw_sweep(sweep, figure))
    return [text.get_text() for text in figure.axes[0].get_legend().get_texts()]


def test_one_plot_has_the_thesis_s_bound_ours_and_the_measured_threshold():
    sweep = syncert.sweep(
        "example:hr-pair", {"sigma": [1.5, 2]}, claims=["hr-global", "jhou-5"], simulate=True
    )
    measured, *bounds = legend_of(sweep)
    assert float(measured.split()[3]) == pytest.approx(0.379 / 2, abs=0.003)
    assert [text.split()[0::3][:2] for text in bounds] == [["hr-global:", "1.127"], ["jhou-5:", "12.93"]]


def test_a_bound_that_would_flatten_the_others_is_left_off_the_plot():
    sweep = syncert.sweep("example:hr-pair", {"g_s": [0.1, 0.2]}, claims=["hr-global", "jhou-4"])
    assert legend_of(sweep)[1].startswith("jhou-4 (off the plot")
