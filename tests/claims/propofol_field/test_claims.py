import copy
import json

import numpy as np
import pytest
from scipy.integrate import quad
from scipy.optimize import brentq
from scipy.special import expit

import syncert
from syncert.models.propofol_field import PropofolFieldModel
from syncert.search.propofol_field.linear import Linearised, resting_states

FOLDS, HOPF, FIG_12 = (f"example:hutt-propofol-{name}" for name in ("folds", "hopf", "biphasic"))
TURING = {
    "theta_e": 0,
    "theta_i": 0,
    "c": 0.3,
    "a_e": 1,
    "a_i": 1,
    "sigma_e": 0.5,
    "sigma_i": 3,
    "beta_1": 600,
}


def verdict(model, claim):
    return syncert.verify(model, claim)[claim].status


def status(source, claim, **changes):
    return verdict(syncert.load_model(source, changes), claim)


def middle(ends):
    return sum(ends) / 2


def test_resting_states_and_gains():
    (state,) = syncert.verify(FIG_12)["field-states"].details["states"]
    assert middle(state["V"]) == pytest.approx(31.024, abs=5e-4)
    assert [middle(state["g_e"]), middle(state["g_i"])] == pytest.approx([0.04495, 0.00899], abs=5e-6)
    (state,) = syncert.verify(syncert.load_model(HOPF, {"dose": 2}))["field-states"].details["states"]
    assert middle(state["V"]) == pytest.approx(-31.780, abs=5e-3)


@pytest.mark.parametrize(("u", "V", "side"), [(1.52516, -55.883, 1), (2.19175, -48.899, -1)])
def test_folds_in_the_inhibitory_weight(u, V, side):
    model = syncert.load_model(FOLDS, {"dose": 1})

    def states(a_i):
        return syncert.verify(model.with_values({"a_i": a_i}), "field-states")["field-states"].details[
            "states"
        ]

    assert len(states(u - side * 1e-4)) == 1
    three = [middle(state["V"]) for state in states(u + side * 1e-4)]
    assert len(three) == 3
    assert middle(three[:2] if side > 0 else three[1:]) == pytest.approx(V, abs=5e-3)


@pytest.mark.parametrize(
    ("source", "claim", "changes", "holds_at", "fails_at"),
    [
        (FOLDS, "field-unique", {}, 1.6565, 1.6575),
        (FOLDS, "field-unique", {}, 2.5075, 2.5065),
        (FOLDS, "field-stable", {"branch": "bottom"}, 1.6605, 1.659),
        (HOPF, "field-stable", {}, 3.614, 3.616),
        (HOPF, "field-unstable", {}, 3.616, 3.614),
        (FIG_12, "field-power-rises", {}, 1.584, 1.586),
    ],
)
def test_reference_thresholds(source, claim, changes, holds_at, fails_at):
    assert status(source, claim, dose=holds_at, **changes) == "certified"
    assert status(source, claim, dose=fails_at, **changes) == "not-met"


def test_fig_11_has_no_fold():
    for dose in np.linspace(1, 4, 13).tolist():
        assert status("example:hutt-propofol", "field-unique", dose=dose) == "certified"


def test_each_branch_fails_in_its_own_way():
    central = syncert.verify(syncert.load_model(FOLDS, {"branch": "middle"}))
    assert central.verdict == "not-certified"
    assert "g_e − g_i > 1" in central["field-unstable"].reason
    assert central["field-unstable"].details["oscillatory"] is False
    assert central["field-power-rises"].status == "not-applicable"
    assert syncert.check(central.certificate.to_json()).valid
    lower = syncert.verify(syncert.load_model(FOLDS, {"branch": "bottom", "dose": 1.659}))
    assert lower["field-unstable"].details["oscillatory"]
    assert status(FOLDS, "field-stable", branch="middle", dose=1) == "not-applicable"


def test_a_pattern_can_grow_while_the_uniform_mode_decays():
    result = syncert.verify(PropofolFieldModel(**TURING))
    assert result["field-stable"].status == "not-met"
    k = result["field-unstable"].details["wave_number"]
    # V = 0 at rest, so both gains are 3; Δ(0, k) < 0 means a positive real root.
    assert 1 - 3 / (1 + (0.5 * k) ** 2) + 3 / (1 + (3 * k) ** 2) < 0
    listed = syncert.verify(PropofolFieldModel(**TURING, wave_numbers=[0, 50]))
    assert listed.certified
    assert "listed wave numbers" in listed.summary
    assert not syncert.verify(PropofolFieldModel(**TURING, wave_numbers=[0, k])).certified


@pytest.mark.parametrize(("factor", "expected"), [(1 - 1e-7, "certified"), (1 + 1e-7, "not-met")])
def test_an_unstable_band_too_narrow_for_any_grid(factor, expected):
    # With equal gains g, the least of Δ(0, k) is 1 − g·(σ_i − σ_e)/(σ_i + σ_e), and g = 10·c.
    model = PropofolFieldModel(**TURING | {"c": 0.14 * factor})
    assert verdict(model, "field-stable") == expected


def test_the_roots_are_those_of_the_integral_equation():
    model = syncert.load_model(HOPF, {"v": 200, "dose": 3.7})
    field, k = Linearised.at_rest(model), 0.3
    mode = field.leading([k])
    root = mode.growth + 2j * np.pi * mode.frequency

    def loop(sigma, decay, rise):
        def kernel(z):
            return np.exp(-z / sigma - root * z / 200) * np.cos(k * z) / sigma

        return (
            quad(kernel, 0, 80 * sigma, complex_func=True, limit=200)[0]
            / (1 + root / decay)
            / (1 + root / rise)
        )

    assert abs(1 - field.gains[0] * loop(2, 222, 5000) + field.gains[1] * loop(0.5, 117 / 3.7, 1000)) < 1e-7


def test_random_fields_agree_with_their_eigenvalues():
    rng, seen = np.random.default_rng(3), set()
    for _ in range(25):
        sigma_e, sigma_i, c = np.exp(rng.uniform([-1, -1, -2.5], [1.5, 1.5, -0.5])).round(3).tolist()
        v = rng.choice([30, 1000, np.inf])
        model = PropofolFieldModel(
            theta_e=0, theta_i=0, c=c, sigma_e=sigma_e, sigma_i=sigma_i, v=v, beta_1=300
        )
        found = syncert.verify(model, "field-stable")["field-stable"]
        field = Linearised(model, 0.0)
        growth = field.leading([0, *np.geomspace(0.01, 300, 150)]).growth
        assert found.status == ("certified" if growth < 0 else "not-met")
        assert growth > 0 or -growth / 2.1 < found.rate < -growth
        seen.add(found.status)
    assert len(seen) == 2


@pytest.mark.parametrize("dose", [1, 1.3, 1.32, 2, 3])
def test_with_equal_thresholds_the_power_rises_when_c_V_s_exceeds_1(dose):
    model = PropofolFieldModel(theta_e=-60, c=0.06, a_i=0.5, dose=dose)
    V = brentq(lambda V: (1 - 0.5 * model.dose_factor) * 40 * expit(0.06 * (V + 60)) - V, -200, 200)
    expected = "certified" if 0.06 * V * expit(0.06 * (V + 60)) > 1 else "not-met"
    assert verdict(model, "field-power-rises") == expected


@pytest.mark.parametrize("dose", [1.5, 2, 2.1, 3])
def test_with_unequal_slopes_the_power_trend_is_that_of_the_spectrum(dose):
    low, high = (PropofolFieldModel(c_i=0.13, dose=dose + step) for step in (0, 1e-5))
    before, after = (abs(Linearised.at_rest(model).response(0)) for model in (low, high))
    assert verdict(low, "field-power-rises") == ("certified" if after > before else "not-met")


def test_a_list_of_wave_numbers_does_not_vouch_for_a_spectrum():
    # The uniform mode, which makes the EEG, grows at this dose.
    document = certificate(syncert.load_model(HOPF, {"dose": 3.715, "wave_numbers": [50]}))
    stable, rises = (entry(document, claim) for claim in ("field-stable", "field-power-rises"))
    assert (stable["status"], rises["status"]) == ("certified", "not-applicable")
    assert syncert.check(document).valid
    for forged in ("certified", "not-met"):
        rises.update(status=forged, proof=stable["proof"])
        assert not syncert.check(document).valid


def test_an_exact_boundary_is_inconclusive():
    result = syncert.verify(PropofolFieldModel(theta_e=0, theta_i=0, c=0.05))
    assert result["field-small-gain"].status == "inconclusive"  # g_e = g_i = 1/2
    assert result["field-stable"].status == "certified"


def test_equal_thresholds_above_0_can_fold():
    model = PropofolFieldModel(theta_e=15, theta_i=15, c=1, a_i=0.2)
    assert len(resting_states(model)) == 3
    assert syncert.verify(model)["field-unique"].status == "not-met"


def certificate(model):
    return json.loads(json.dumps(syncert.verify(model).certificate.to_json()))


def entry(document, claim):
    return next(item for item in document["claims"] if item["id"] == claim)


@pytest.fixture(scope="module")
def folded():
    document = certificate(syncert.load_model(FOLDS, {"branch": "bottom"}))
    assert syncert.check(document).valid
    return document


@pytest.mark.parametrize(
    ("claim", "alter"),
    [
        ("field-states", lambda proof: proof.update(cuts=proof["cuts"][:: len(proof["cuts"]) - 1])),
        ("field-states", lambda proof: proof.update(cuts=[-40, 100])),
        ("field-states", lambda proof: proof.update(cuts=[])),
        ("field-states", lambda proof: proof["cuts"].reverse()),
        ("field-stable", lambda proof: proof.update(rate=proof["rate"] * 1.05)),
        ("field-stable", lambda proof: proof.update(rate=-1)),
        ("field-stable", lambda proof: proof.update(wave_number=0)),
        ("field-stable", lambda proof: proof.update(wave_cuts=[2, 1])),
        ("field-stable", lambda proof: proof.update(wave_cuts="all")),
        ("field-stable", lambda proof: proof.pop("wave_cuts")),
        ("field-unique", dict.clear),
    ],
)
def test_altered_proofs_are_rejected(folded, claim, alter):
    document = copy.deepcopy(folded)
    alter(entry(document, claim)["proof"])
    assert not syncert.check(document).valid


@pytest.mark.parametrize("claim", ["field-unique", "field-small-gain", "field-unstable", "field-power-rises"])
def test_a_status_cannot_be_raised(folded, claim):
    document = copy.deepcopy(folded)
    assert entry(document, claim)["status"] == "not-met"
    entry(document, claim)["status"] = "certified"
    assert not syncert.check(document).valid


def test_stability_cannot_be_forged_or_moved():
    document = certificate(PropofolFieldModel(**TURING))
    forged = entry(document, "field-stable")
    for cuts in ([], [1e-3, 100], np.geomspace(1e-3, 1e3, 50).tolist()):
        forged.update(
            status="certified", proof={"cuts": forged["proof"]["cuts"], "rate": 0, "wave_cuts": cuts}
        )
        assert not syncert.check(document).valid
    document = certificate(PropofolFieldModel(**TURING))
    entry(document, "field-unstable")["proof"]["wave_number"] = 0
    assert not syncert.check(document).valid
    document = certificate(syncert.load_model(HOPF))
    document["model"]["dynamics"]["dose"] = 3.715
    assert not syncert.check(document).valid
    document = certificate(PropofolFieldModel(**TURING, wave_numbers=[0]))
    del document["model"]["dynamics"]["wave_numbers"]
    assert not syncert.check(document).valid


def test_cuts_far_apart_cannot_misplace_the_resting_state():
    model = PropofolFieldModel(c=0.01, a_i=0.2)
    document = syncert.verify(model, "field-states").certificate.to_json()
    document["claims"][0]["proof"]["cuts"] = [-1e308, 1.3e308]
    stated = json.loads(
        syncert.check(document)["field-states"].reason.partition(" at ")[2].removesuffix(" mV")
    )
    true = brentq(lambda V: 40 * expit(0.01 * (V + 50)) - 8 * expit(0.01 * (V + 60)) - V, -8, 40)
    assert np.min(stated) - 1e-3 <= true <= np.max(stated) + 1e-3


def test_listed_modes_say_nothing_of_the_others():
    model = PropofolFieldModel(**TURING, wave_numbers=[0])
    assert syncert.verify(model, "field-unstable")["field-unstable"].reason.startswith("no listed mode grows")


def test_growth_is_not_called_steady_without_proof():
    # At V = 0, g_e = g_i = 4. The polynomial has a negative coefficient, but no positive root.
    model = PropofolFieldModel(
        theta_e=0, theta_i=0, c=0.4, alpha_1=60, beta_1=30, v="infinite", wave_numbers=0
    )
    excitation, inhibition = np.poly([-60, -5000]) / 300_000, np.poly([-30, -1000]) / 30_000
    rates = np.roots(np.polyadd(np.polymul(excitation, inhibition), 4 * (excitation - inhibition)))
    assert abs(rates[rates.real > 0].imag).min() > 1
    assert syncert.verify(model, "field-unstable")["field-unstable"].details["oscillatory"] is None


@pytest.mark.parametrize(
    ("waves", "claim", "proof", "problem"),
    [
        ([0.0], "field-stable", {"rate": 1e4, "wave_cuts": []}, "not shown to decay"),
        ("all", "field-stable", {"rate": 0, "wave_cuts": list(range(1, 2002))}, "at most 2,000"),
        ([0.0], "field-unstable", {"wave_number": 3.0}, "not one of the model's"),
        ("all", "field-unstable", {"wave_number": 0, "rate": 0}, "a rate or a wave number"),
    ],
)
def test_each_guard_on_a_proof_of_stability(waves, claim, proof, problem):
    document = certificate(syncert.load_model(FOLDS, {"branch": "bottom", "wave_numbers": waves}))
    forged = entry(document, claim)
    forged["proof"] = {"cuts": forged["proof"]["cuts"]} | proof
    assert problem in syncert.check(document).problems[0]


def test_a_field_with_folds_cannot_be_called_unique_without_cuts(folded):
    document = copy.deepcopy(folded)
    entry(document, "field-unique").update(status="certified", proof={})
    assert "without cuts" in syncert.check(document).problems[0]


def test_without_inhibition_the_dose_has_no_effect():
    assert status(FOLDS, "field-power-rises", a_i=0) == "not-applicable"
    assert "no effect" in syncert.verify(syncert.load_model(FOLDS, {"a_i": 0}))["field-power-rises"].reason
