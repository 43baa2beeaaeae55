"""The members of a family that are simulated, and the false conclusions that only they can break."""

from dataclasses import replace
from pathlib import Path

import numpy as np
import pytest
from scipy.integrate import solve_ivp

from syncert import Network, Property, RateModel, simulate, verify
from syncert.claims.conclusion import Box, Silence
from syncert.claims.rate.family.membership import outside
from syncert.claims.rate.refutation import CounterExample
from syncert.integrators.rate import Integrator, System
from syncert.models.rate.family import corners
from syncert.simulation.contract import Decay, Options, Promise
from syncert.simulation.rate import confirm, holds, observe
from syncert.simulation.rate.family.members import drifting, members
from syncert.workflows import simulate as workflow

QUICK = Options(starts=2, measure=False)


def model(A, either=None, **dynamics):
    network = Network.from_matrix(A)
    return RateModel(replace(network, either=np.array(either)) if either else network, **dynamics)


def box(lo, hi):
    return Box(Property.BOUNDED, (np.array(lo, float), np.array(hi, float)))


def hull(A, other, **dynamics):
    return model(A, uncertainty={"hull": [Network.from_matrix(other)]}, **dynamics)


LOOP = model([[0.5]], input=1, uncertainty={"weights": 0.2})
"""It rests at 1/(1 − w): from 5/3 through 2 to 2.5."""

FORGERIES = {
    "weights": (LOOP, box([0], [2.4]), "the strongest corner (scale 1.2)", "0.1 outside"),
    "tau": (model([[0]], input=1, uncertainty={"tau": 0.1}), box([0.95], [2]), "τ lower", "0.05 outside"),
    "dose": (model([[-1]], input=1, dose={"min": 1, "max": 3}), box([0], [0.7]), "dose 3", "0.05 outside"),
    "sign": (model([[0, 0], [0.5, 0]], [True, False], input=1), box([0, 1], [9, 9]), "inhibitory", "0.5 out"),
    "hull": (
        hull([[0, 0], [1, 0]], [[0, 0.2], [1, 0]], input=1),
        box([0, 0], [1.2, 9]),
        "stronger",
        "0.3 out",
    ),
}


@pytest.mark.parametrize("name", FORGERIES)
def test_a_corner_breaks_a_bound_that_the_centre_keeps(name):
    family, forged, member, fault = FORGERIES[name]
    promises = (Promise("forged", forged),)
    assert confirm(family.centre, promises, QUICK).outcome == "confirmed"
    evidence = confirm(family, promises, QUICK)
    found = evidence.to_json()
    assert (found["outcome"], found["members"][0]["outcome"]) == ("contradicted", "confirmed")
    assert found["member"] == found["members"][-1]["name"] == found["claims"]["forged"]["member"]
    assert member in evidence.summary
    assert fault in evidence.summary
    assert outside(family, evidence.trajectory.model) is None


@pytest.mark.parametrize(("rate", "outcome"), [(0.5, "contradicted"), (0.4, "confirmed")])
def test_every_member_is_held_to_the_one_rate(rate, outcome):
    """With no input a member decays at 1 − w, which is 0.5 at the centre and 0.4 at worst."""
    silence = Silence(Property.FULL_SYNC, np.ones(1, bool), rate=rate)
    promise = Promise("forged", silence, Decay(rate, np.eye(1), "cells"))
    assert confirm(LOOP.with_values({"input": 0}), (promise,), QUICK).outcome == outcome


@pytest.mark.parametrize(("claim", "outcome"), [("envelope", "contradicted"), ("sector", "confirmed")])
def test_drift_tests_only_the_claims_that_cover_it(claim, outcome):
    """The last cell takes the difference of two cells that rest at one level, one of them slowly."""
    A = np.zeros((5, 5))
    A[[1, 2, 3, 4, 4], [0, 1, 1, 2, 3]] = 1, 2, 1, 1, -1
    other = A.copy()
    other[1, 0] = 2
    family = hull(A, other, input=[1, 0, 0, 0, 0], tau=[1, 1, 0.5, 1, 1])
    evidence = confirm(family, (Promise(claim, box([0] * 5, [9, 9, 9, 9, 0])),), QUICK)
    assert evidence.outcome == outcome
    assert ("drift" in evidence.summary) == (outcome == "contradicted")


@pytest.mark.parametrize("witness", ["envelope", "equilibrium"])
def test_a_counter_example_is_tried_on_its_own_member_alone(witness):
    rest = (np.array([2.5]), np.array([2.5]))
    example = CounterExample(Property.EXCITATORY_SILENCE, witness, (rest,))
    right, wrong = (
        confirm(LOOP, (Promise("envelope", replace(example, member=member)),), QUICK)
        for member in (LOOP.member(corners.strongest(LOOP)), LOOP.centre)
    )
    assert right.outcome == "not-converged"
    assert right.details["members"][1]["claims"]["the counter-example of envelope"]["outcome"] == "confirmed"
    assert (wrong.outcome, wrong.details["member"]) == ("contradicted", "the centre")


def test_a_property_is_seen_only_if_every_member_shows_it():
    family = model([[0.8]], activation="saturating", f_max=1, uncertainty={"weights": 0.5})
    assert [holds(one, Property.FULL_SYNC, QUICK) for one in (family.centre, family)] == [True, False]
    assert [observe(one, QUICK)["silent_cells"] for one in (family.centre, family)] == [1, 0]
    evidence = confirm(family, (), QUICK)
    assert evidence.outcome == "not-converged"
    assert "Of the strongest corner" in evidence.summary


def test_what_is_drawn_lies_in_the_family_and_takes_each_range():
    A = np.array([[0, 2, -1], [3, 0, -2], [1, 1, 0]])
    ranges = {"uncertainty": {"weights": 0.1, "counts": 1, "tau": 0.2}, "dose": {"min": 1, "max": 2}}
    family = model(A, [False, True, False], b={"min": 1, "max": 3}, scale=0.5, **ranges)
    drawn = [member.model for member in members(family, 0)]
    assert [outside(family, one) for one in drawn] == [None] * 12
    weights = np.array([one.network.A.toarray() for one in drawn])
    assert (weights[:, 1, 0].min(), weights[:, 1, 0].max()) == pytest.approx((0.5 * 2 * 0.9, 0.5 * 4 * 1.1))
    assert (weights[:, 0, 1].min(), weights[:, 0, 1].max()) == pytest.approx((-1.65, 1.65))
    assert (min(one.tau[2] for one in drawn), max(one.tau[2] for one in drawn)) == pytest.approx((0.8, 2.4))
    for member in drifting(family, 0):
        system, seen = System(member.model, np.random.default_rng(0), member.drift), []
        for t in np.linspace(0, member.drift.period, 17):
            system.move_to(t)
            seen.append(abs(system.A.toarray()[A != 0]))
        assert np.min(seen, axis=0) == pytest.approx(0.5 * 0.9 * (abs(A[A != 0]) - 1))
        assert np.max(seen, axis=0) == pytest.approx(0.5 * 1.1 * (abs(A[A != 0]) + 1))


@pytest.mark.parametrize("delay", [{}, {"delay": 0.7}])
def test_a_drifting_weight_is_integrated_as_scipy_does(delay):
    """The first cell rests at 1, so the delay changes nothing: the weight acts when the signal arrives."""
    member = next(drifting(model([[0, 0], [2, 0]], input=[1, 0], uncertainty={"weights": 0.5}, **delay), 0))
    system = System(member.model, np.random.default_rng(0), member.drift).nudged(1e-12)
    integrator = Integrator(system, np.array([[[1.0], [0.0]]]), tolerance=1e-5)
    integrator.advance(9)
    expected = solve_ivp(lambda t, S: 3 * member.drift(t) - S, (0, 9), [0], rtol=1e-9, atol=1e-12).y[0, -1]
    assert integrator.state[0, 1, 0] == pytest.approx(expected, rel=1e-5)


def test_verify_says_what_was_tried():
    found = verify(LOOP, "envelope", simulate=True).to_json()["simulation"]
    assert (found["outcome"], found["member"]) == ("confirmed", None)
    assert {member["sort"] for member in found["members"]} == {"centre", "corner", "random", "drift"}
    assert "Drift tests only envelope" in found["summary"]


def test_simulate_exits_4_if_a_corner_breaks_a_conclusion(cli, monkeypatch):
    monkeypatch.setattr(workflow, "_promises", lambda _: (Promise("forged", FORGERIES["weights"][1]),))
    Path("loop.toml").write_text("network.matrix = [[0.5]]\ndynamics = { input = 1, tau = 1 }")
    run = cli("simulate", "loop.toml", "--weight-error", 0.2, "--duration", 1, "--samples", 2, "-o", "S.csv")
    assert run.code == 4
    assert "contradicted. In the strongest corner (scale 1.2)" in " ".join(run.out.split())


def test_simulate_saves_the_range_of_the_members(tmp_path):
    run = simulate(LOOP, duration=40, step=0.5, samples=3)
    assert run.evidence.details["claims"]["envelope"]["outcome"] == "confirmed"
    run.save(tmp_path / "run.npz")
    with np.load(tmp_path / "run.npz") as saved:
        assert [saved[key][-1, 0] for key in ("least", "values", "greatest")] == pytest.approx(
            [5 / 3, 2, 2.5]
        )
        assert saved["members"][:2].tolist() == ["the centre", "the strongest corner"]
        assert saved["member_means"][-1, :2] == pytest.approx([2, 2.5])
