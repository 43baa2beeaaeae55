"""The measures of simulated runs, and where they reach the user."""

import csv
import json
from pathlib import Path
from xml.etree import ElementTree

import numpy as np
import pytest
from scipy.integrate import solve_ivp

import syncert
from syncert import HindmarshRoseModel, InputError, Network, RateModel, simulate
from syncert.render import plots
from syncert.render.measures import of_sweep
from syncert.simulation.contract import Options
from syncert.simulation.rate import stability

HOSTILE = ("$\\frac{$", "_<b>[red]")
LINEAR_CELL = RateModel(Network.from_matrix([[0]]), tau=0.5, b=3, input=50, initial=75)


def driven(omega=2.0):
    """Two cells that a sine drives. Each follows with the gain 1/√(ω² + 1/τ²) and the lag atan(ωτ)."""
    network = Network.from_edges("ab", [], [], [], annotations={"area": HOSTILE})
    drive = {"form": "sinusoid", "offset": 2, "amplitude": 1, "omega": omega}
    return RateModel(network, tau=[0.2, 1], input=drive)


@pytest.mark.parametrize("samples", [2, 50])
def test_the_measures_do_not_depend_on_what_is_saved(samples):
    found = simulate(driven(), samples=samples, record="a", group_by="area").measures
    responses = 1 / (2j + 1 / np.array([0.2, 1]))
    assert (found.ending, found.settled) == ("oscillates", True)
    assert found.peak_frequency == pytest.approx(1 / np.pi, rel=1e-3)
    assert found.chi == pytest.approx(abs(responses.mean()) / np.sqrt(np.mean(abs(responses) ** 2)), rel=5e-3)
    assert [one.mean for one in found.groups.values()] == pytest.approx([0.4, 2], rel=1e-3)


def test_a_given_duration_is_not_exceeded():
    found = simulate(RateModel(Network.from_matrix([[0]]), initial=1), duration=4, samples=2).measures
    assert (found.ending, found.window, found.peak_frequency) == ("relaxes", (2, 4), None)


def test_growth_beyond_the_saved_run_is_followed_until_it_blows_up():
    run = simulate(RateModel(Network.from_matrix([[4]]), initial=1), samples=5)
    assert (run.stopped, run.measures.ending, run.measures.settled) == (None, "blows-up", True)
    assert run.measures.window[1] == pytest.approx(np.log(1e40) / 3, rel=0.02)


def test_verify_tells_jansen_and_rits_alpha_rhythm():
    """Their equations as printed, by scipy."""

    def rates(_, y):
        S = 5 / (1 + np.exp(0.56 * (6 - np.array([y[1] - y[2], 135 * y[0], 33.75 * y[0]]))))
        a, drive = np.array([100, 100, 50]), [325 * S[0], 325 * (200 + 108 * S[1]), 1100 * 33.75 * S[2]]
        return [*y[3:], *(drive - 2 * a * y[3:] - a * a * y[:3])]

    turns = solve_ivp(rates, (0, 4), np.zeros(6), "DOP853", events=lambda _, y: y[3], rtol=1e-6).t_events[0]
    evidence = syncert.verify("example:jansen-rit", "haddad-3", simulate=True).simulation
    assert evidence.measures.peak_frequency == pytest.approx(5 / (turns[-1] - turns[-11]), rel=2e-3)
    assert "peaks at 10.8" in evidence.summary
    assert "not proven" in evidence.summary


def test_noise_gives_a_linear_cell_its_lorentzian():
    """Ṡ = −S/τ + b(v + σξ) has the one-sided density 2b²σ²/(ω² + 1/τ²). Forty cells steady the estimate."""
    network = Network.from_edges(range(40), [], [], [])
    cells = RateModel(network, tau=0.5, b=3, input=50, initial=75)
    found = simulate(cells, input_noise=0.4, group_by="name", duration=100, samples=2).measures
    assert (found.ending, found.input_noise) == ("irregular", 0.4)
    assert found.chi == pytest.approx(40**-0.5, rel=0.25)
    spectra = [one.spectrum for one in found.groups.values()]
    for lo, hi in ((0.3, 0.7), (0.7, 1.5), (1.5, 3)):
        ratios = []
        for one in spectra:
            band = (lo < one.frequencies) & (one.frequencies <= hi)
            at = one.frequencies[band]
            expected = 2 * (3 * 0.4) ** 2 / ((2 * np.pi * at) ** 2 + 4) * np.sinc(at * 0.05) ** 4
            ratios.append(np.mean(one.power[band] / expected))
        # Three standard errors of the narrowest band: 3/√(40 cells × 50 long × 0.4 wide).
        assert np.mean(ratios) == pytest.approx(1, abs=0.11)


def test_the_seed_decides_the_noise_and_the_samples_do_not():
    first, finer, other = (
        simulate(LINEAR_CELL, input_noise=1, duration=1, seed=seed, samples=samples)
        for seed, samples in ((1, 2), (1, 8), (2, 2))
    )
    assert first["1"][-1] == pytest.approx(finer["1"][-1], rel=1e-6)
    assert first["1"][-1] != pytest.approx(other["1"][-1], rel=1e-4)
    assert "no claim covers" in first.summary


def test_noise_does_not_reach_the_runs_that_try_a_certificate():
    evidence = syncert.verify(LINEAR_CELL, "envelope", input_noise=1).simulation
    assert (evidence.outcome, evidence.measures.input_noise) == ("confirmed", 1)
    assert evidence.details["claims"]["envelope"]["distance"] < 1e-6 < np.ptp(evidence.measures.range)


def test_noise_parts_two_neurons_by_its_current_over_their_coupling():
    """A current of variance s²/Δ, held for Δ, gives x₁ − x₂ the variance 2s²/(Δ·(2σ)²)."""
    pair = HindmarshRoseModel(syncert.all_to_all(2), sigma=1000)
    run = simulate(pair, input_noise=0.05, duration=600, samples=6001).trials[0].run
    # Three standard errors of a variance from 2,000 draws, once the start is forgotten.
    assert 2 * run.squares[-2000:, 0].mean() == pytest.approx(2 * 0.05**2 / (run.interval * 2000**2), rel=0.1)


@pytest.mark.parametrize(
    ("model", "settings", "words"),
    [
        (LINEAR_CELL, {"input_noise": -1}, "the input noise"),
        (LINEAR_CELL, {"input_noise": float("nan")}, "the input noise"),
        (LINEAR_CELL, {"input_noise": 1, "duration": 1e7}, "shorter duration"),
        (LINEAR_CELL, {"group_by": "area"}, "no column 'area'"),
        ("example:hutt-propofol-hopf", {"input_noise": 1}, "networks of cells"),
        ("example:hutt-propofol-hopf", {"group_by": "area"}, "no cells to group"),
    ],
)
def test_bad_settings_are_refused(model, settings, words):
    with pytest.raises(InputError, match=words):
        simulate(model, **settings)


def test_neurons_in_step_have_a_burst_synchrony_of_one_and_a_raster():
    run = simulate(HindmarshRoseModel(syncert.all_to_all(2), sigma=2), samples=2)
    found = run.measures
    assert (found.chi, found.burst_synchrony) == pytest.approx((1, 1), abs=1e-6)
    assert found.period == pytest.approx(run.trials[0].state.period, rel=2e-3)
    (raster,) = (axes for axes in run.plot().axes if axes.get_title().startswith("spikes"))
    assert len(raster.collections[0].get_segments()) == sum(map(len, run.spikes.times)) > 0


def test_the_mean_field_peaks_at_the_frequency_of_its_cycle():
    document = simulate("example:hou-mean-field", samples=2).to_json()
    assert document["measures"]["peak_frequency"] == pytest.approx(1 / document["cycle"]["period"], rel=1e-3)
    assert list(document["measures"]["groups"]) == ["E", "I"]


def test_the_files_of_a_run_hold_its_spectra_and_keep_labels_as_text(tmp_path):
    run = simulate(driven(), duration=40, samples=20, group_by="area")
    run.save(tmp_path / "run.npz")
    with np.load(tmp_path / "run.npz") as saved:
        assert saved["groups"].tolist() == ["all", *HOSTILE]
        assert saved["means"][:, 0] == pytest.approx(saved["means"][:, 1:].mean(axis=1))
        assert saved["frequencies"][saved["power"].argmax(axis=0)] == pytest.approx(1 / np.pi, abs=0.03)
    run.measures.plot(tmp_path / "run.svg")
    texts = {
        "".join(element.itertext()).strip() for element in ElementTree.parse(tmp_path / "run.svg").iter()
    }
    assert texts >= {*HOSTILE, "area", "mean synaptic drive S", "frequency (1/time)"}


def test_inspect_writes_a_vector_figure(cli):
    assert cli("inspect", "example:haddad-2cell", "--plot", "A.svg").code == 0
    assert ">onto (postsynaptic cell)<" in Path("A.svg").read_text()


def test_the_command_prints_each_group(cli):
    run = cli("simulate", "example:hou-6cell", "--samples", 2, "--group-by", "name", "--out", "run.csv")
    assert ["I3", "1", "rests", "0.25"] in [line.split() for line in run.out.splitlines()]


def test_a_sweep_has_the_measures_in_each_output(tmp_path, monkeypatch):
    swept = syncert.sweep(driven(), {"tau": [0.2, 0.3]}, claims="haddad-3", group_by="area")
    monkeypatch.setattr(plots, "save_figure", lambda _, target, **__: target.touch())  # it takes a second
    swept.save(tmp_path)
    assert of_sweep(swept)[1:] == [("oscillates", "0.3183", "1", "at every point")]
    points = json.loads((tmp_path / "sweep.json").read_text())["points"]
    assert [p["simulation"]["measures"]["mean"] for p in points] == pytest.approx([0.4, 0.6], rel=1e-3)
    rows = list(csv.DictReader(Path(tmp_path, "measures.csv").read_text().splitlines()))
    assert [row["group"] for row in rows[:4]] == ["all", "E", *HOSTILE]
    assert [float(row["peak_frequency"]) for row in rows] == pytest.approx([1 / np.pi] * 8, rel=1e-3)


@pytest.mark.parametrize(("share", "stable"), [(0.8, True), (1.25, False)])
def test_a_push_finds_the_delay_at_which_a_self_inhibited_cell_loses_stability(share, stable):
    """Ṡ = −S − 2·S(t − δ) + 1 is stable up to δ = (2π/3)/√3 (Hayes)."""
    cell = RateModel(Network.from_matrix([[-2]]), input=1, delay=share * 2 * np.pi / 3 / np.sqrt(3))
    seen = stability.seen(cell, (), Options())
    assert seen == {"local-stability": stable, "instability": not stable, "multistability": False}
