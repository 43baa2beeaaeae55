"""A slice of the soundness campaign, and proof that its audit can fail."""

from dataclasses import replace
from fractions import Fraction

import numpy as np
import pytest

import syncert
from soak import audit, campaign, second_checker, sentences
from soak.aimed import trials as aimed
from soak.aimed.burst_suppression import Columns
from soak.aimed.hindmarsh_rose import THESIS, Neurons
from soak.aimed.mean_field import MeanField
from soak.aimed.propofol_field import Field
from soak.aimed.stochastic_mean_field import NoisyField
from soak.aimed.wiring import Wiring
from soak.clusters import neurons as clustered_neurons
from soak.draws import FAMILIES, draw
from soak.large import draws as lifts
from soak.large import trials as large
from soak.large.lift import SHAPES, SIGNS, UNIT, Plan, lift
from soak.rational import exact
from soak.specimen import Specimen
from soak.theorems import CLAIMS
from soak.trial import Trial, trial
from syncert import kinds
from syncert.claims.registry import claims_of


def test_the_campaign_draws_every_rate_claim():
    assert sorted([*CLAIMS, "sector", "equilibrium", "clusters"]) == sorted(
        claim.id for claim in claims_of("rate")
    )


@pytest.mark.parametrize("family", FAMILIES)
def test_printed_and_reduced_forms_agree_with_exact_arithmetic(family):
    first = len(CLAIMS) * FAMILIES.index(family)
    trials = [trial(seed, simulate=False) for seed in range(first, first + len(CLAIMS))]
    assert [(t.seed, t.faults) for t in trials if t.faults] == []
    assert {"certified", "not-met"} <= {t.status for t in trials}


def test_matrices_that_rounding_has_spoilt_are_not_shown():
    """This draw is certified at a rate where its gain is 1 − 10⁻¹⁵."""
    specimen = replace(draw(9786), scale=0.029025719020109215)
    found = syncert.verify(specimen.model(), "haddad-9")["haddad-9"]
    assert (found.status, list(audit.faults(specimen, found))) == ("certified", [])


@pytest.mark.parametrize("claim", [claim for claim in CLAIMS if claim != "envelope"])
def test_the_audit_catches_a_wrong_status(claim):
    for specimen in map(draw, range(CLAIMS.index(claim), 10_000, len(CLAIMS))):
        found = None if specimen.noise else syncert.verify(specimen.model(), claim)[claim]
        if found and found.status == "certified":
            break
    forged = replace(found, finding=replace(found.finding, status=syncert.Status.NOT_MET))
    assert not list(audit.faults(specimen, found))
    assert list(audit.faults(specimen, forged))


def forged(found, **changes):
    return replace(found, finding=replace(found.finding, **changes))


def faster(found, factor):
    return forged(found, conclusion=replace(found.conclusion, rate=found.rate * factor))


def test_the_campaign_hears_the_second_checker(monkeypatch):
    seed = CLAIMS.index("haddad-3")
    assert (trial(seed, simulate=False).seconded, large.trials(0, 0, simulate=False)[0].seconded) == (
        True,
        True,
    )
    # As if the two checkers read the scale differently.
    written = syncert.Certificate.to_json

    def misread(certificate):
        document = written(certificate)
        document["model"]["network"]["scale"] *= 4
        return document

    monkeypatch.setattr(syncert.Certificate, "to_json", misread)
    for found in (trial(seed, simulate=False), *large.trials(0, 0, simulate=False)):
        assert any("the second checker rejects" in fault for fault in found.faults)


def test_the_second_checker_catches_an_envelope_that_is_too_narrow():
    model = syncert.RateModel(syncert.Network.from_matrix([[0.5]]), input=1)
    result = syncert.verify(model, "envelope")
    found = result["envelope"]
    assert second_checker.compare(result) == ({"envelope"}, [])
    for lo, hi in ((0, 1.9999999999999998), (2.0000000000000004, 3)):
        narrow = replace(found.conclusion, interval=(np.array([lo], float), np.array([hi], float)))
        assert second_checker.compare(replace(result, claims=(forged(found, conclusion=narrow),)))[1]


RING = np.roll(np.eye(4), 1, axis=0) + np.roll(np.eye(4), -1, axis=0)
NEURONS = Neurons(THESIS | {"sigma": 20.0, "g_s": 0.435}, Wiring((RING,), RING))
"""λ₂ is 2, and so is k."""
HOU = MeanField(
    {"a": 10, "b": 9, "c": 6, "d": 1, "input": [-0.5, -2.5], "tau": [1, 1], "dose": 1}
    | {"f_max": 1, "gamma": 1, "kernel": "exponential"}
)
HADDAD = NoisyField(
    {"a": 1, "b": 1, "c": 1, "d": 0, "tau": [10, 0.9], "dose": 1, "nu": 0.2}
    | {"initial": [0.1, 0.5], "equation": "linear"}
)
FIELD = Field(
    {"a_e": 1, "a_i": 1, "theta_e": -60, "theta_i": -60, "c_e": 0.24, "c_i": 0.24, "s_max": 40, "dose": 1}
    | {"alpha_1": 222, "alpha_2": 5000, "beta_1": 117, "beta_2": 1000, "sigma_e": 2, "sigma_i": 0.5}
    | {"v": 1000, "branch": "top"}
)
COLUMNS = Columns(
    {"k_r": [0.24, 0.24], "k_c": [0.36, 0.36], "k_s": 3, "h": 0.01, "kappa": 50}
    | {"a_e": 1.3, "theta_e": 4, "gate_tolerance": 1},
    None,
)
SUBJECTS = {
    "neurons": NEURONS,
    "gap junctions alone": NEURONS.moved(g_s=0),
    "mean field": HOU.moved(hopf={"vary": "dose", "between": [0.8, 1]}),
    "noisy field": HADDAD,
    "discontinuous": HADDAD.moved(equation="discontinuous"),
    "propofol": FIELD.moved(dose=2),
    "unstable propofol": FIELD.moved(dose=4),
    "columns": COLUMNS,
}


@pytest.fixture(scope="module")
def results():
    return {name: syncert.verify(subject.model()) for name, subject in SUBJECTS.items()}


def test_every_claim_of_the_other_kinds_is_stated_again(results):
    stated = {(results[name].model.kind, claim) for name, s in SUBJECTS.items() for claim in s.claims}
    stated.add(("hindmarsh-rose", clustered_neurons.CLAIM))  # it has draws of its own
    assert stated == {(kind, claim.id) for kind in kinds.KINDS if kind != "rate" for claim in claims_of(kind)}


@pytest.mark.parametrize(
    ("subject", "claim", "key", "unmet", "met"),
    [
        (NEURONS.moved(g_s=0), "hr-global", "sigma", 2.2533 / 2, 2.2534 / 2),
        (NEURONS.moved(g_s=0.2), "hr-global", "sigma", 4.9033 / 2, 4.9034 / 2),
        (NEURONS.moved(g_s=1e-9), "hr-local", "sigma", 2.2533 / 2, 2.2534 / 2),
        (NEURONS.moved(g_s=0), "jhou-4", "sigma", 26.253 / 2, 26.254 / 2),
        (NEURONS.moved(g_s=0.406), "jhou-5", "sigma", 25.440 / 2, 25.442 / 2),
        (NEURONS, "hr-rest", "g_s", 0.813092 / 2, 0.813094 / 2),
        (HOU, "limit-cycle", "dose", 0.8841, 0.8843),
        (HOU, "stable-state", "dose", 1.8517, 1.8518),
        (HADDAD, "mean-square", "nu", 3.078, 3.0779),
        (HADDAD, "haddad-noise-bound", "nu", 0.03393, 0.03391),
        (FIELD, "field-stable", "dose", 3.62, 3.61),
        (FIELD.moved(theta_e=-53, c_e=0.84, c_i=0.84), "field-unique", "a_i", 1.5252, 1.5251),
        (
            FIELD.moved(c_e=0.038, c_i=0.038, a_i=0.2, beta_1=680, beta_2=5780),
            "field-power-rises",
            "dose",
            1.59,
            1.58,
        ),
        (COLUMNS, "burst-gates", "k_s", 2.51, 2.52),
    ],
)
def test_the_second_statements_have_the_reference_boundaries(subject, claim, key, unmet, met):
    assert subject.moved(**{key: unmet}).status(claim) == "not-met"
    assert subject.moved(**{key: met}).status(claim) in ("certified", "conditional")


@pytest.mark.parametrize("name", SUBJECTS)
def test_the_audit_of_another_kind_accepts_one_status_alone(results, name):
    subject, decided = SUBJECTS[name], set(syncert.Status) - {"inconclusive"}
    for found in map(results[name].__getitem__, subject.claims):
        if (found.id, name) != ("jhou-4", "neurons"):
            assert {s for s in decided if not subject.faults(forged(found, status=s))} == {found.status}


@pytest.mark.parametrize(
    ("name", "claim", "details"),
    [
        ("neurons", "hr-bounded", {"radius": 3.61}),
        ("neurons", "hr-global", {"lambda_2": [2.000000000000001, 3]}),
        ("neurons", "hr-global", {"rho": [0, 0.999999999999999]}),
        ("neurons", "hr-global", {"least_sigma": 4.0}),
        ("neurons", "hr-local", {"threshold": [1, 1.5]}),
        ("neurons", "hr-rest", {"equilibria": [0.06]}),
        ("mean field", "box", {"box": {"E": [0, 1], "I": [0, 0.999]}}),
        ("mean field", "equilibria", {"count": 3}),
        ("mean field", "equilibria", {"equilibria": [{"stable": True}]}),
        ("mean field", "limit-cycle", {"equilibria": [{"stable": False, "trace": [0.2500000001, 1]}]}),
        ("mean field", "hopf", {"hopf_points": [{"between": [0.8843, 0.8844]}]}),
        ("noisy field", "semistable", {"tends_to_exactly": ["1", "9/10"]}),
        ("noisy field", "mean-square", {"nu_range": {"below": [3.078, 3.079]}}),
        ("discontinuous", "haddad-example-1", {"tends_to_exactly": ["0", "0"]}),
        ("propofol", "field-states", {"count": 3}),
        ("propofol", "field-small-gain", {"state": {"V": [-31.7, -31.6], "g_e": [0, 1], "g_i": [0, 1]}}),
        ("unstable propofol", "field-unstable", {"wave_number": 100.0}),
        ("columns", "burst-gates", {"gate_bound": 0.83}),
    ],
)
def test_the_audit_of_another_kind_catches_a_wrong_figure(results, name, claim, details):
    found = results[name][claim]
    assert SUBJECTS[name].faults(forged(found, figures={**found.details, **details}))


@pytest.mark.parametrize(("name", "claim"), [("neurons", "hr-global"), ("propofol", "field-stable")])
def test_the_audit_of_another_kind_catches_a_rate_too_high(results, name, claim):
    assert SUBJECTS[name].faults(faster(results[name][claim], 1.1))


def test_far_means_that_a_thousandth_changes_nothing():
    edge = NEURONS.moved(g_s=0)
    far = [edge.moved(sigma=169 / 150 * (1 + gap)).far()["hr-global"] for gap in (-2e-3, -5e-4, 5e-4, 2e-3)]
    assert far == [True, False, False, True]


def test_a_decimal_boundary_is_met_exactly(monkeypatch):
    monkeypatch.setattr("soak.aimed.subject.GAPS", (0.0,))
    assert HADDAD.moved(a=0.7).aimed(np.random.default_rng(0), "semistable").dynamics["a"] == 1


SMALL = Specimen(
    "haddad-4", UNIT * np.array([[3.0, -7], [5, 0]]), np.array([1.0, 4]), np.ones(2), np.zeros(2), scale=5e-8
)


@pytest.mark.parametrize("signs", SIGNS)
@pytest.mark.parametrize("shape", SHAPES)
def test_a_lift_has_the_small_model_s_radius(shape, signs):
    """Here abs(K) is [[3, 7], [20, 0]]/20. The magnitudes in a rotation have the radius 7/5."""
    plan = Plan(shape, 5, 3, copies=3, decades=2, drifts=shape == "ring", signs=signs)
    large_one = lift(np.random.default_rng(0), SMALL, plan)
    K = SMALL.tau[large_one.classes, None] * abs(large_one.model().network.A.toarray())
    radius = (3 + 569**0.5) / 40 * (1.4 if signs == "rotated" else 1)
    assert abs(np.linalg.eigvals(K)).max() == pytest.approx(radius, rel=1e-4)


def test_a_lift_is_exact_in_its_decimals():
    """Round a one-way ring the planted vector cancels, however many decades it spans."""
    one = replace(SMALL, weights=np.array([[37.0 * UNIT]]))
    ring = lift(np.random.default_rng(0), one, Plan("one-way ring", 300, 1, decades=12)).weights.data
    assert ring.max() / ring.min() > 1e20
    assert exact(ring).prod() == Fraction(37 * UNIT) ** 300


@pytest.mark.parametrize("claim", lifts.CLAIMS)
def test_the_audit_of_a_large_model_catches_forgeries(claim):
    small = lifts.draw(lifts.CLAIMS.index(claim)).small
    small = replace(small, scale=small.scale * 0.9 / lifts.gain(small))
    model = lift(np.random.default_rng(0), small, Plan("expander", 210, 3, decades=1)).model()
    found = syncert.verify(model, claim)[claim]
    lo, hi = found.gain
    assert (found.status, list(large.faults(small, found))) == ("certified", [])
    wrong = [forged(found, status=status) for status in ("not-met", "not-applicable")]
    wrong += [forged(found, gain=(hi, 1)), forged(found, gain=(0, lo))]
    assert all(
        list(large.faults(small, each)) for each in wrong + ([faster(found, 1.1)] if found.rate else [])
    )


def test_a_slice_of_the_aimed_and_large_draws():
    trials = [t for n in range(7) for t in aimed.trials(n, n, simulate=False)]
    trials += [t for n in range(5) for t in large.trials(n, n, simulate=False)]
    assert [(t.group, t.seed, t.faults) for t in trials if t.faults] == []


def test_an_easy_group_cannot_hide_another_s_open_share():
    easy = [Trial(seed, "box", "certified", True, None, None, (), "aimed") for seed in range(1000)]
    hard = [Trial(0, "hou-2", status, True, None, None, ()) for status in ("certified", "inconclusive")]
    assert campaign.summary(1000, easy + hard[:1])[1]
    assert not campaign.summary(1000, easy + hard)[1]


def test_some_aimed_draws_are_simulated():
    assert aimed.trials(0, 208)[0].simulation == "confirmed"


def test_the_campaign_catches_a_false_sentence():
    """One cell with the gain 0.5, and a pair whose common path has the gain 4."""
    cell = Specimen("haddad-4", np.array([[0.5]]), np.ones(1), np.ones(1), np.zeros(1))
    result = syncert.verify(cell.model(), cell.claim)
    found = result[cell.claim]
    assert list(sentences.faults(cell, result, advice=True)) == []
    assert list(sentences.figures(found, "0.4999", "0.4"))
    assert list(sentences.figures(found, "0.51", "0.5"))
    assert list(sentences.margin(cell, found, "all weights may grow 2.001-fold"))
    assert list(sentences.changes(cell, "Verified to certify: --scale 1 (by it); or --scale 2.1 (by it)."))
    assert list(sentences.changes(cell, "Still certified with --scale 1 (by it) or 3 (by it)."))
    pair = Specimen("all-pairs", np.full((2, 2), 2.0), np.ones(2), np.ones(2), np.zeros(2))
    assert list(sentences.changes(pair, "Verified to certify: --scale 0.3 (by all-pairs)."))
    assert list(sentences.emptiness(pair, syncert.verify(pair.model())["all-pairs"], "All cells converge."))
