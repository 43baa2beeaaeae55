import numpy as np
import pytest
from scipy.special import expit

import syncert
from syncert.claims.conclusion import Property
from syncert.claims.population_conclusions import (
    DecayingModes,
    GrowingMode,
    RestingState,
    RestingStates,
)
from syncert.integrators import propofol_field as integrator
from syncert.integrators.time_grid import TimeGrid
from syncert.models.propofol_field import PropofolFieldModel
from syncert.search.propofol_field.linear import Linearised
from syncert.simulation import propofol_field as simulation
from syncert.simulation.contract import Options, Promise

FIG_11 = "example:hutt-propofol"
HOPF, FIG_12 = f"{FIG_11}-hopf", f"{FIG_11}-biphasic"
STATE = RestingState((-60.0, 0.0), "")


@pytest.mark.parametrize(("dose", "oscillates"), [(3.515, False), (3.715, True)])
def test_a_uniform_run_on_either_side_of_the_hopf_point(dose, oscillates):
    model = syncert.load_model(HOPF, {"dose": dose, "points": 1, "noise": 0, "initial": -55})
    swing = np.ptp(syncert.simulate(model, duration=6).eeg[0, -500:])
    assert swing > 1 if oscillates else swing < 1e-6


def ring_run(model, kick, duration, step):
    rest = Linearised.at_rest(model).V
    grid = TimeGrid.of(duration, step, 2, width=1, most_steps=1e6)
    ring = integrator.Modes.ring(model.parameters.length, len(kick))
    return rest, list(integrator.integrate(model, rest, ring, kick, grid))[-1][1][-1]


def test_the_ring_agrees_with_a_direct_sum_over_distances_and_delays():
    points, length, v, per_cell = 128, 8.0, 200, 32
    model = syncert.load_model(HOPF, {"length": length, "v": v, "sigma_e": 1})
    dx = length / points
    kick = 6 * np.cos(2 * np.pi * np.arange(points) / points + 1) + 2
    dt, steps = dx / v / per_cell, 48 * per_cell
    rest, ours = ring_run(model, kick, steps * dt, 1e-5)

    # Euler's method in time, and the trapezoidal rule in space over the recorded firing.
    height = 40 * np.array([[1], [model.dose_factor]])
    decay, rise = np.array([[222], [117 / 3.515]]), np.array([[5000], [1000]])
    potential, current = np.array([kick, 0 * kick]), np.zeros((2, points))
    fired, x = np.zeros((steps, points)), np.arange(points)
    for n in range(steps):
        fired[n] = expit(0.24 * (rest + potential[0] - potential[1] + 60)) - expit(0.24 * (rest + 60))
        z = np.arange(-(n // per_cell), n // per_cell + 1)
        sigma = np.array([[1], [0.5]])
        weights = np.exp(-np.abs(z) * dx / sigma) / (2 * sigma) * dx
        weights[:, [0, -1]] *= (0.5 if len(z) > 1 else 0) + (n % per_cell) / per_cell * (
            1 if len(z) > 1 else 2
        )
        arriving = weights @ fired[(n - np.abs(z) * per_cell)[:, None], (x - z[:, None]) % points]
        potential, current = (
            potential + dt * decay * (current - potential),
            current + dt * rise * (height * arriving - current),
        )
    direct = potential[0] - potential[1]
    assert np.ptp(direct) > 3
    assert np.abs(ours - direct).max() < 0.01 * np.ptp(direct)


@pytest.mark.parametrize("v", [1000, "infinite"])
def test_the_integrator_is_of_second_order(v):
    model, kick = syncert.load_model(HOPF, {"v": v}), np.array([3.0, -1, 0, 2])
    a, b, c = (ring_run(model, kick, 0.05, step)[1] for step in (4e-5, 2e-5, 1e-5))
    assert np.abs(a - b).max() / np.abs(b - c).max() == pytest.approx(4, rel=0.1)


@pytest.fixture(scope="module")
def confirmed():
    return syncert.verify(FIG_11, simulate=True)


def test_the_noisy_ring_confirms_both_spectra(confirmed):
    assert confirmed.simulation.outcome == "confirmed"
    assert confirmed.simulation.details["spectrum"]["agrees"]
    run = confirmed.simulation.trajectory
    assert np.mean(run.measured.lfp / run.predicted.lfp) == pytest.approx(1, abs=0.05)


def test_aliasing_is_not_taken_for_disagreement():
    # This filter passes much power above the Nyquist frequency, and sampling folds it down.
    model = PropofolFieldModel(a_e=0, a_i=0, alpha_1=2000, points=1)
    run = syncert.simulate(model, duration=20)
    assert np.mean(run.measured.eeg / run.predicted.eeg) > 1.2
    assert run.agreement()["agrees"]


def test_the_noisy_ring_shows_the_rise_and_fall_of_alpha_power():
    def alpha(dose):
        found = syncert.simulate(
            syncert.load_model(FIG_11, {"dose": dose, "points": 1}), duration=200
        ).measured
        return 10 * np.log10(found.eeg[(found.frequencies >= 8) & (found.frequencies <= 12)].sum())

    before, peak, after = map(alpha, (1, 2.286, 3))
    assert peak - before == pytest.approx(5.49, abs=0.5)
    assert peak - after > 4


@pytest.mark.parametrize(
    ("dose", "conclusion", "outcome"),
    [
        (4, DecayingModes(Property.LOCAL_STABILITY, STATE, "all"), "contradicted"),
        (3.515, DecayingModes(Property.LOCAL_STABILITY, STATE, "all", rate=30), "contradicted"),
        (3, GrowingMode(Property.INSTABILITY, STATE, 0.0, True), "contradicted"),
        (3.715, GrowingMode(Property.INSTABILITY, STATE, 0.0, True), "confirmed"),
        (2, RestingStates(Property.EQUILIBRIA, 0), "contradicted"),
    ],
)
def test_false_promises_are_contradicted(dose, conclusion, outcome):
    model = syncert.load_model(HOPF, {"dose": dose})
    evidence = simulation.confirm(model, [Promise("x", conclusion)], Options(duration=0.01))
    assert evidence.outcome == outcome


def test_a_probe_measures_the_leading_root():
    model = syncert.load_model(HOPF, {"dose": 3.715})
    seen, mode = simulation.observe(model, Options()), Linearised.at_rest(model).leading()
    assert (seen["growth"], seen["frequency"]) == pytest.approx((mode.growth, mode.frequency), abs=0.03)
    assert "delta_dB" not in seen
    assert simulation.holds(model, Property.LOCAL_STABILITY, Options()) is False


def test_a_field_too_stiff_to_simulate_is_undecided():
    result = syncert.verify(PropofolFieldModel(alpha_1=1e7, alpha_2=1e8), simulate=True)
    assert result.certified
    assert result.simulation.outcome == "undecided"


def test_pictures(confirmed):
    assert len(confirmed.simulation.trajectory.plot().axes[1].lines) == 4
    still = syncert.simulate(syncert.load_model(FIG_11, {"noise": 0}), duration=0.01)
    assert not still.plot().axes[1].lines


def test_simulate_from_the_command_line(cli):
    run = cli(
        "simulate", FIG_11, "--duration", 0.1, "--samples", 11, "--record", "EEG", "-o", "a.csv", "--json"
    )
    assert run.json["dose_response"]["peaks"]["alpha"]["dose"] == pytest.approx(2.286, abs=0.005)
    assert np.loadtxt("a.csv", delimiter=",", skiprows=1).shape == (11, 2)
