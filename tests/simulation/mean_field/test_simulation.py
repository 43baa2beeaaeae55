import numpy as np
import pytest

import syncert
from syncert.claims.conclusion import Property
from syncert.simulation.contract import Options, Promise
from syncert.simulation.mean_field import confirm, holds

HOU, BIPHASIC = "example:hou-mean-field", "example:hou-biphasic"
BISTABLE = {"input": [-4.5, -6]}


def legends(figure):
    return [text.get_text() for axes in figure.axes if axes.get_legend() for text in axes.get_legend().texts]


def test_the_cycle_of_hous_example():
    run = syncert.simulate(HOU)
    cycle = run.figures["cycle"]
    assert cycle["period"] == pytest.approx(5.57573, abs=1e-3)
    assert cycle["min"] == pytest.approx({"E": 0.29449, "I": 0.32545}, abs=1e-3)
    assert cycle["max"] == pytest.approx({"E": 0.70551, "I": 0.67455}, abs=1e-3)
    assert cycle["floquet_multiplier"] == pytest.approx(0.3019, abs=1e-3)
    assert {"E nullcline", "I nullcline", "unstable focus", "n = 6"} <= set(legends(run.plot()))


def test_the_biphasic_transient():
    run = syncert.simulate(BIPHASIC, samples=5)
    assert run.figures["biphasic_peak"] == pytest.approx({"E": 3.0069, "time": 4.361}, abs=1e-3)
    assert run.figures["rest"] == pytest.approx({"E": 6.71e-13, "I": 2.56686}, rel=1e-3, abs=0)
    assert "peak of 3.0069 at t = 4.361" in legends(run.plot())


def test_the_other_reading_of_the_caption_has_no_peak():
    figures = syncert.simulate(syncert.load_model(BIPHASIC, {"b": 1, "d": 12})).figures
    assert figures["biphasic_peak"] is None
    assert figures["rest"]["E"] == pytest.approx(16)


def test_nor_has_the_reading_with_no_inhibition():
    """A mean field's I always inhibits, so this is a rate model of two cells."""
    network = syncert.Network.from_matrix(np.array([[10, 12], [4, 1]]), "EI")
    model = syncert.RateModel(
        network, kernel="alpha", activation="sigmoid", f_max=1, gamma=1, tau=[4, 6], initial=[1, 0.5]
    )
    E = syncert.simulate(model, duration=80, starts=1)["E"]
    assert np.diff(E).min() > -1e-9
    assert E[-1] == pytest.approx(16, abs=1e-4)


def test_the_alpha_kernel_against_its_closed_form():
    changes = dict.fromkeys("abcd", 0) | {"initial_slope": [-1, 2]}
    run = syncert.simulate(syncert.load_model(BIPHASIC, changes))
    for label, tau, start, slope in (("E", 4, 1, -1), ("I", 6, 0.5, 2)):
        rest, t = tau**2 / 2, run.times
        exact = rest + (start - rest + (slope + (start - rest) / tau) * t) * np.exp(-t / tau)
        assert run[label][0] == pytest.approx(exact, abs=1e-7)


@pytest.mark.parametrize(
    "changes", [{"hopf": {"vary": "dose", "between": [0.5, 1]}}, {"dose": 0.6}, BISTABLE], ids=str
)
def test_simulation_confirms_what_is_certified(changes):
    assert syncert.verify(syncert.load_model(HOU, changes), simulate=True).simulation.outcome == "confirmed"


@pytest.mark.parametrize(
    ("claim", "proven", "run"),
    [
        ("box", {"dose": 0.5}, {"dose": 2}),
        ("equilibria", {"dose": 0.6}, {"dose": 2}),
        ("stable-state", {"a": 8, "input.E": 0.5}, {}),
        ("bendixson", {"a": 7, "input.E": 1}, {}),
        ("limit-cycle", {}, {"a": 7, "input.E": 1}),
        ("bistability", BISTABLE, {"dose": 2}),
    ],
)
def test_simulation_contradicts_a_promise_about_another_model(claim, proven, run):
    found = syncert.verify(syncert.load_model(HOU, proven), claim)[claim]
    assert found.status == "certified"
    promise = Promise(claim, found.conclusion)
    assert confirm(syncert.load_model(HOU, run), [promise], Options(starts=2)).outcome == "contradicted"


@pytest.mark.parametrize(
    ("changes", "wanted", "seen"),
    [
        ({"input.E": 0.25}, Property.OSCILLATION, True),
        ({"input.E": 0.263}, Property.OSCILLATION, True),
        ({"input.E": 0.265}, Property.OSCILLATION, False),
        (BISTABLE, Property.MULTISTABILITY, True),
        (BISTABLE, Property.GLOBAL_STABILITY, False),
        ({"dose": 2}, Property.GLOBAL_STABILITY, True),
    ],
)
def test_what_a_sweep_measures_even_beside_a_hopf_point(changes, wanted, seen):
    assert holds(syncert.load_model(HOU, changes), wanted, Options()) is seen


def test_the_bifurcation_diagram():
    figure = syncert.sweep(HOU, "dose=0.6,1,2.2", claims="box").plot()
    assert set(legends(figure)) == {
        "stable equilibrium (proven)",
        "unstable equilibrium (proven)",
        "range of the cycle (simulated)",
        "Hopf point at 0.884195 (proven; looks supercritical)",
        "Hopf point at 1.85176 (proven; looks supercritical)",
    }


@pytest.mark.parametrize(
    "name", ["hou-mean-field", "hou-biphasic", "haddad-stochastic", "haddad-discontinuous"]
)
def test_one_command_verifies_simulates_and_plots(cli, tmp_path, name):
    outputs = ("--report", "report.html", "--certificate", "proof.json")
    run = cli("verify", f"example:{name}", "--simulate", "--json", *outputs)
    assert (run.code, run.json["simulation"]["outcome"]) == (0, "confirmed")
    assert "data:image/" in (tmp_path / "report.html").read_text(encoding="utf-8")
    assert cli("check", "proof.json", "--model", f"example:{name}").code == 0


def test_a_run_is_saved(tmp_path):
    syncert.simulate(BIPHASIC, duration=2, samples=3, record="I").save(tmp_path / "run.csv")
    assert (tmp_path / "run.csv").read_text().splitlines()[:2] == ["t,I", "0.0,0.5"]
