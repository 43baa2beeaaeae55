"""`sector`: its reference values, the models that it must not certify, and forged proofs."""

import numpy as np
import pytest

import syncert
from syncert.claims.checker import open_case
from syncert.claims.rate.sector import SECTOR
from syncert.errors import ProofError
from tests.claims.rate.cases import decided, model

# An excitatory and an inhibitory cell, with the equilibrium (2/7, 11/21). The radius is 2.5.
PAIR = {"A": [[0.5, -1.5], [3, -1]], "input": [0.9285714285714286, 0.19047619047619047]}
ROTATION = [[0, 4], [-4, 0]]
WAVES = [
    {"form": "sinusoid", "offset": -3, "amplitude": 4, "omega": 3},
    {"form": "sinusoid", "offset": 3, "amplitude": -6, "omega": 3},
]
# The third cell excites the first, but falls silent under the second's inhibition.
GATED = {"A": [[0.25, 0, 0.1], [0, 0, 0], [0.1, -9, 0]], "input": [3, 1, 1]}


def judged(proof, A, **dynamics):
    return open_case(SECTOR, model(A, **dynamics)).judge(proof)


def proof_of(**case):
    return dict(decided("sector", **case).proof)


def without(proof, *keys):
    return {key: value for key, value in proof.items() if key not in keys}


def rough_radius(n):
    return {"radius": {"upper": 1e9, "u": np.ones(n)}}


@pytest.mark.parametrize(("dose", "radius"), [(30, 0.1447), (50, 0.5877)])
def test_the_driven_worm_s_radius(dose, radius):
    worm = syncert.load_model("example:celegans", {"input.E": 0.1, "input.I": 1, "dose": dose})
    result = syncert.verify(worm)
    found = result["sector"]
    assert (found.status, found.property) == ("certified", "global-stability")
    assert found.gain == pytest.approx((radius, radius), abs=5e-5)
    assert found.silent == result["envelope"].silent
    assert result["entrainment"].status != "certified"
    assert (found.to_json()["rate_holds"], found.finding.weight_margin) == ("eventually", None)


@pytest.fixture(scope="module")
def cook(real_data):
    return syncert.load_model(real_data / "worm_cook2019" / "driven.toml")


@pytest.mark.parametrize(("dose", "silent"), [(7, 4), (10, 7), (20, 20)])
def test_cook_s_driven_worm_settles(cook, dose, silent):
    found = syncert.verify(cook.with_values({"dose": dose}), "sector")["sector"]
    assert (found.status, found.property, len(found.silent)) == ("certified", "global-stability", silent)
    assert found.gain == (pytest.approx((0.997, 0.997), abs=5e-4) if dose == 7 else None)


def test_cook_s_worm_is_not_certified_at_dose_40(cook):
    assert syncert.verify(cook.with_values({"dose": 40}), "sector")["sector"].status == "inconclusive"


@pytest.mark.parametrize(
    ("scale", "drive", "shown"),
    [(1.475, 0, "full-sync"), (1.39, {"min": 0, "max": 1}, "entrainment"), (2.082, 0, None)],
)
def test_a_hopfield_network_with_mixed_signs(real_data, scale, drive, shown):
    found = decided("sector", np.load(real_data / "hopfield" / "hopfield40.npy"), scale=scale, input=drive)
    assert (found.conclusion and found.property) == shown


def test_it_silences_hou_s_awake_network_no_sooner_than_the_envelope():
    for tau, silent in ((2.9, False), (2.94, True)):
        awake = syncert.load_model("example:hou-12cell-awake", {"tau.I": tau})
        assert syncert.verify(awake, require="excitatory-silence").certified == silent


def test_inhibition_counts_where_the_radius_fails():
    result = syncert.verify(model(**PAIR), require="global-stability")
    found = result["sector"]
    assert result.certified
    assert found.finding.radius == pytest.approx((2.886, 2.886), abs=1e-3)
    for (lo, hi), S in zip(found.intervals.values(), (2 / 7, 11 / 21), strict=True):
        assert S - 1e-9 < lo < S < hi < S + 1e-9
    # The Jacobian's eigenvalues have the real part −1.25.
    assert 0 < found.rate < 1
    assert found.conclusion.text == "Every run settles at one and the same stable equilibrium"
    assert syncert.check(result.certificate.to_json()).valid


@pytest.mark.parametrize("wanted", ["entrainment", "global-stability", "local-stability", "bounded"])
def test_what_follows_with_constant_input_and_with_any(wanted):
    assert decided("sector", **GATED).conclusion.shows(syncert.Property(wanted), 0)
    varying = decided("sector", **GATED | {"input": [{"min": 2, "max": 3}, 1, 1]})
    assert varying.conclusion.shows(syncert.Property(wanted), 0) == ("stability" not in wanted)
    assert varying.silent == ["3"]


def test_the_lmi_locates_a_silence_that_the_envelope_misses():
    case = {"A": [[0, -3, 0], [0, 0, -2], [0, 2, 0]], "input": [1, 3, -1]}
    found = decided("sector", **case)
    assert decided("envelope", **case).silent == []
    assert (found.property, found.silent) == ("excitatory-silence", ["1"])
    assert found.conclusion.shows(syncert.Property.GLOBAL_STABILITY, 0)


def test_the_sentence_counts_the_cells_proven_silent():
    assert decided("sector", **GATED).conclusion.text.endswith("and 1 of 3 cells is proven to fall silent")


def test_a_cell_on_a_kink_is_silent_only_if_the_centre_is_exact():
    assert decided("sector", ROTATION, scale=0.5).property == "full-sync"
    near = decided("sector", ROTATION, scale=0.5, input=[1e-300, 3e-300])
    assert (near.status, near.silent) == ("certified", [])


@pytest.mark.parametrize(
    "dynamics",
    [
        {"kernel": "alpha"},
        {"delay": {"max": 5}},
        {"activation": "tanh", "f_max": 9, "gamma": 1},
        {"activation": "sigmoid", "f_max": 9, "gamma": 2},
        {"activation": "saturating", "f_max": 0.5},
    ],
    ids=str,
)
def test_slopes_from_the_envelope_serve_where_the_steepest_does_not(dynamics):
    case = {"A": [[0, -3], [-3, 0]], "input": [40, -20], **dynamics}
    found = decided("sector", **case)
    assert decided("entrainment", **case).status != "certified"
    assert found.status == "certified"
    assert (found.rate is None) == ("activation" not in dynamics)


def test_a_chain_too_steep_for_an_envelope_still_settles():
    found = decided("sector", 1e20 * np.eye(20, k=-1), input=1)
    assert (found.property, found.gain, found.intervals) == ("global-stability", (0, 0), {})


def test_swish_has_the_radius_alone():
    swish = {"A": [[0, -1], [1, 0]], "activation": "swish", "gamma": 1, "input": 1}
    found = decided("sector", **swish, scale=0.5)
    assert (found.property, found.intervals, found.conclusion.scope) == ("global-stability", {}, "always")
    assert (found.gain[1], found.finding.weight_margin) == pytest.approx((0.55, 1 / 0.55))
    assert found.rate == pytest.approx(0.45, rel=1e-3)
    assert decided("sector", **swish, scale=0.91).status == "not-met"
    with pytest.raises(ProofError, match="monotone"):
        judged(rough_radius(2) | {"envelope": {"steps": []}}, **swish)


@pytest.mark.parametrize(
    "case",
    [
        {"A": [[0, -1.5, -0.75], [-0.75, 0, -1.5], [-1.5, -0.75, 0]], "input": 1},
        {"A": [[0, -2], [-2, 0]], "input": 1},
        {"A": [[3, -4], [4, -1]], "input": [1, 0]},
        {"A": [[-10]], "input": 1, "delay": 1},
        {"A": ROTATION, "input": WAVES},
        {"A": [[0, -2, -100], [-2, 0, 0], [0, 0, 0]], "input": [1, 1, -1]},
        {"A": [[0, 0, 0], [0.5, 0, -2], [0.5, -2, 0]], "input": [1, -1, -1], "scale": 3},
        {"A": [[1]], "input": 0},
        {"A": [[0.4]], "activation": "saturating", "f_max": 1, "tau": 2, "kernel": "alpha"},
        {"A": [[0, -1], [-1, 0]], "input": 1},
    ],
    ids=range(10),
)
@pytest.mark.parametrize("method", ["auto", "sdp"])
def test_what_does_not_settle_is_not_certified(case, method):
    assert decided("sector", **case, method=method).status != "certified"


@pytest.mark.parametrize("p", [50, 200])
def test_jansen_and_rit_s_column_is_not_certified_where_it_is_bistable_or_oscillates(p):
    column = {"kernel": "alpha", "activation": "sigmoid", "f_max": 5, "gamma": 0.56}
    column |= {"tau": [0.01, 0.01, 0.02], "b": [325, 325, 1100], "input": [0.0325 * p - 6, -6, -6]}
    assert (
        decided("sector", [[0, 108, -33.75], [135, 0, 0], [33.75, 0, 0]], **column).status == "inconclusive"
    )


def test_the_silent_cell_may_be_the_slow_one():
    case = {"A": [[0, -1], [0, 0]], "tau": [1, 10], "input": [1, -1]}
    assert 0.099 < decided("sector", **case).rate < 0.1
    for rate in (0.1, 0.5):
        with pytest.raises(ProofError, match="min 1/τ"):
            judged(proof_of(**case) | {"rate": rate}, **case)


def test_a_radius_over_the_envelope_gives_no_margin_on_the_weights():
    found = decided("sector", [[0, 0, 0], [0.5, 0, -2], [0.5, -2, 0]], input=[1, -1, -1])
    assert (found.gain, found.finding.weight_margin) == ((0, 0), None)


def test_a_silence_gives_no_margin_either():
    found = decided("sector", [[0, 0.5], [0.5, 0]])
    assert (found.property, found.finding.weight_margin) == ("full-sync", None)


def test_nor_does_one_silent_cell():
    """The second cell rests on its kink, at S = clip(scale − 1, 0, 1)."""
    case = {"A": [[0, 0], [1, 0]], "activation": "saturating", "f_max": 1, "input": [1, -1]}
    found = decided("sector", **case)
    assert (found.property, found.silent, found.margin) == ("global-stability", ["2"], None)
    assert decided("sector", **case, scale=1.5).intervals["2"] == pytest.approx((0.5, 0.5))


def test_popov_s_term_needs_constant_input():
    steady = proof_of(A=ROTATION, input=[-3, 3]) | rough_radius(2)
    lmi = {"P": [1e-3, 1e-3], "Lambda": [1.0, 1.0], "Theta": [1.0, 1.0]}
    proof = rough_radius(2) | {"lmi": lmi}
    assert judged(proof, ROTATION, input=[-3, 3]).status == "certified"
    for forged in (proof, without(steady, "envelope") | {"lmi": without(lmi, "Theta")}):
        with pytest.raises(ProofError, match="constant input"):
            judged(forged, ROTATION, input=WAVES)


@pytest.mark.parametrize("change", [{"delay": 1}, {"kernel": "alpha"}, {"activation": "swish", "gamma": 1}])
def test_the_lmi_needs_its_hypotheses(change):
    proof = rough_radius(1) | {"lmi": {"P": [10.0], "Lambda": [1.0]}}
    assert judged(proof, [[-10]], input=1).status == "certified"
    with pytest.raises(ProofError, match="the LMI needs"):
        judged(proof, [[-10]], input=1, **change)


def test_stated_slopes_must_hold_the_true_ones():
    for name, value in (("K2", 0.1), ("K1", 0.01)):
        lmi = {"P": [1.0], "Lambda": [1.0], name: [value]}
        with pytest.raises(ProofError, match="slopes outside"):
            judged(rough_radius(1) | {"lmi": lmi}, [[0.5]], input=1)


def test_secants_through_a_point_that_is_no_equilibrium_are_refused():
    """Through the silent state of a bistable cell the secants are small, and the LMI for them holds."""
    bistable = {"A": [[4]], "activation": "saturating", "f_max": 1, "input": -1}
    lmi = {"P": [1.0], "Lambda": [1.0], "K1": [0.0], "K2": [0.1]}
    proof = rough_radius(1) | {"envelope": {"steps": []}, "lmi": lmi, "rate": 0.1}
    with pytest.raises(ProofError, match="stated widths"):
        judged(proof | {"equilibrium": {"centre": [-9.0], "width": [1e-9]}}, **bistable)
    with pytest.raises(ProofError, match="slopes outside"):
        judged(proof | {"equilibrium": {"centre": [0.0], "width": [0.0]}}, **bistable)


@pytest.mark.parametrize(
    ("change", "failure"),
    [
        (lambda p: p | {"rate": 1.3}, "rate|Ω"),
        (lambda p: p | {"rate": -0.1}, "rate should be positive"),
        (lambda p: without(p, "rate"), "without a rate|Ω"),
        (lambda p: without(p, "lmi"), "only the LMI"),
        (lambda p: p | {"equilibrium": {"centre": [0.29, 0.52], "width": [1e-6, 1e-6]}}, "widths|slopes"),
        (lambda p: p | {"equilibrium": p["equilibrium"] | {"width": [0.0, 0.0]}}, "not exact"),
        (lambda p: p | {"equilibrium": p["equilibrium"] | {"width": [-1.0, 1.0]}}, "negative"),
        (lambda p: p | {"radius": p["radius"] | {"upper": 0.9}}, "fails"),
        (lambda p: p | {"radius": p["radius"] | {"lower": 3.0}}, "falls short"),
    ],
)
def test_a_forged_proof_by_the_lmi_is_refused(change, failure):
    with pytest.raises(ProofError, match=failure):
        judged(change(proof_of(**PAIR)), **PAIR)


def test_a_forged_rate_by_the_radius_is_refused():
    proof = proof_of(**GATED)
    assert proof["rate"] == pytest.approx(0.75, rel=1e-3)
    with pytest.raises(ProofError, match="not shown to be below 1"):
        judged(proof | {"rate": 0.8, "at_rate": rough_radius(3)["radius"]}, **GATED)
    with pytest.raises(ProofError, match="fails"):
        judged(proof | {"rate": 0.751}, **GATED)
    with pytest.raises(ProofError, match="exponential kernel and no delay"):
        judged(proof, **GATED, delay=1)


def test_not_met_needs_every_witness():
    runaway = {"A": [[0, 2], [2, 0]], "input": 1}
    proof = proof_of(**runaway)
    assert judged(proof, **runaway).status == "not-met"
    assert judged(without(proof, "steady"), **runaway, delay=1).status == "not-met"
    for partial in (without(proof, "steady"), without(proof, "envelope"), proof | rough_radius(2)):
        assert judged(partial, **runaway).status == "inconclusive"
    with pytest.raises(ProofError, match="witness fails"):
        judged(proof | {"steady": {"x": [1.0, -1.0]}}, **runaway)


def test_a_failure_over_an_envelope_is_never_not_met():
    proof = {"envelope": {"steps": []}, "radius": {"upper": 3, "u": [1], "lower": 2, "v": [1]}}
    found = judged(proof | {"steady": {"x": [1.0]}}, [[2]], activation="saturating", f_max=1, input=1)
    assert found.status == "inconclusive"


def test_a_user_s_diagonal_p_gets_a_report_if_small_and_the_lean_check_if_large(monkeypatch):
    given, pair = {"P": [1, 1], "Lambda": [1, 1]}, model([[0, -0.5], [0.5, 0]], input=1)
    report = syncert.check_matrices(pair, "sector", given)
    assert [(c.name, c.holds) for c in report.conditions] == [("P ≻ 0", True), ("Ω ≻ 0", True)]
    monkeypatch.setattr("syncert.claims.rate.sector._LARGEST_SHOWN", 1)
    report = syncert.check_matrices(pair, "sector", given)
    assert (report.valid, report.conditions) == (True, ())
    assert not syncert.check_matrices(pair, "sector", given | {"P": [9, 9]})


def test_a_gain_within_rounding_of_1_does_not_crash_the_search():
    """The Riccati equation then gives a P with a negative entry on its diagonal."""
    case = {"A": [[0.5, -1, 0], [2, 0, 0], [0, 0, 0]], "input": [1, 0, 0], "tau": [2, 1, 1]}
    found = decided("sector", **case, activation="saturating", f_max=1)
    assert found.status in ("inconclusive", "certified")
