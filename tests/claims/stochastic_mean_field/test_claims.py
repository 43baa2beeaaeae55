import itertools
from fractions import Fraction

import numpy as np
import pytest

import syncert
from syncert.claims.stochastic_mean_field.drift import Drift

HADDAD, SWITCHED = "example:haddad-stochastic", "example:haddad-discontinuous"
LINEAR_CLAIMS = ("semistable", "mean-square", "almost-sure", "haddad-7", "haddad-noise-bound")
RECTIFIED = {"equation": "rectified"}


def model(changes, source=HADDAD):
    return syncert.load_model(source, changes)


def decide(claim, changes, source=HADDAD):
    return syncert.verify(model(changes, source), claim)[claim]


def test_example_5_is_multistable_beyond_the_papers_bound():
    result = syncert.verify(HADDAD)
    assert [str(result[name].status) for name in LINEAR_CLAIMS] == ["certified"] * 4 + ["not-met"]
    details = result["haddad-7"].details
    assert (details["trace"], details["determinant"]) == ("-19/90", "0")
    assert details["null_vector"] == ["1", "9/10"]
    assert details["tends_to_exactly"] == ["-35/19", "-63/38"]
    assert result["haddad-noise-bound"].details["nu_range"]["below"] == pytest.approx([0.03392] * 2, abs=1e-5)
    lo, hi = result["mean-square"].details["nu_range"]["below"]
    assert Fraction(lo) ** 2 < Fraction(180, 19) < Fraction(hi) ** 2 < Fraction(lo) ** 2 + Fraction(1, 10**12)
    assert result["almost-sure"].details["nu_range"] == {"above": None, "below": None}


@pytest.mark.parametrize(
    ("claim", "key", "inside", "outside"),
    [
        ("semistable", "tau.I", 0.9, 0.899999999999999),
        ("semistable", "tau.I", 1.111111111111111, 1.111111111111112),
        ("mean-square", "tau.I", 1.102127659574468, 1.102127659574469),  # 259/235
        ("mean-square", "nu", 3.0779, 3.078),
        ("mean-square", "nu", -3.0779, -3.078),
        ("almost-sure", "tau.I", 1.1, 1.2),
        ("haddad-7", "tau.I", 0.9, 0.900000000000001),
        ("haddad-noise-bound", "nu", 0.03391, 0.03392),
    ],
)
def test_either_side_of_each_limit(claim, key, inside, outside):
    assert decide(claim, {key: inside}).status == "certified"
    assert decide(claim, {key: outside}).status == "not-met"


@pytest.mark.parametrize(
    ("claim", "rows", "nu"),
    [
        ("semistable", (2, 2, 1, 0), 0),  # ±i
        ("haddad-7", (2, 1, 1, 0), 0),  # a double 0 with one eigenvector
        ("almost-sure", (2, 1, 1, 0), 1),
        ("haddad-7", (3, 2, 1, 0), 0),  # 0 and 1
        ("mean-square", (1, 0, 0, 1), 1),  # 0 and −2
        ("haddad-noise-bound", (1, 0, 0, 1), 1),
        ("mean-square", (0, 1, 1, 0), 1),  # −1 ± i
        ("almost-sure", (3, 0, 0, 0), 1),  # 2 and −1
    ],
)
def test_on_a_boundary_the_condition_is_not_met(claim, rows, nu):
    assert decide(claim, dict(zip("abcd", rows, strict=True)) | {"tau": 1, "nu": nu}).status == "not-met"


def test_the_rational_tests_and_the_limits_on_noise_agree_with_eigenvalues():
    def admits(allowed, nu):
        ends = () if allowed is None else ((allowed.above, 1), (allowed.below, -1))
        assert all(end is None or end > 0 for end, _ in ends)
        return bool(ends) and all(end is None or side * (float(nu**2) - end) > 0 for end, side in ends)

    for T, D in itertools.product(range(-4, 5), range(-5, 9)):
        mu = np.roots([1, -T, D]) if D else np.array([T])
        drift = Drift(((0, 1), (-D, T)), Fraction(T), Fraction(D), (1, 1))
        assert drift.semistable == (mu.real < -1e-9).all()
        for nu in (Fraction(k, 17) for k in (0, 5, 13, 19, 29, 60)):
            s = float(nu**2)
            mean_square = (2 * mu.real + s * abs(mu) ** 2 < -1e-9).all()
            almost_sure = ((mu - s * mu**2 / 2).real < -1e-9).all()
            assert drift.mean_square(nu) == admits(drift.mean_square_range(), nu) == mean_square
            assert drift.almost_sure(nu) == admits(drift.almost_sure_range(), nu) == almost_sure


@pytest.mark.parametrize("claim", LINEAR_CLAIMS)
def test_linear_claims_do_not_apply_to_the_other_equations(claim):
    assert decide(claim, {"nu": 0.01}).status == "certified"
    assert decide(claim, {"nu": 0.01} | RECTIFIED).status == "not-applicable"
    assert decide(claim, {}, SWITCHED).status == "not-applicable"


@pytest.mark.parametrize(
    ("claim", "changes"),
    [
        ("haddad-noise-bound", {"nu": 0.01, "tau.I": 1}),
        ("haddad-noise-bound", {"nu": 0.01, "a": 3, "b": 2, "tau": 1}),
        ("haddad-example-1", {}),
        ("haddad-example-1", RECTIFIED),
    ],
)
def test_other_hypotheses(claim, changes):
    assert decide(claim, changes).status == "not-applicable"


def test_a_stable_mean_is_no_success_if_noise_drives_the_paths_apart():
    result = syncert.verify(model({"tau.I": 1.11}))
    assert result["semistable"].status == "certified"
    assert result.verdict == "not-certified"


@pytest.mark.parametrize(
    ("source", "claim", "change"),
    [
        (HADDAD, "haddad-7", lambda entry, _: entry["proof"].update(invariants=["-1", "0"])),
        (HADDAD, "haddad-7", lambda entry, _: entry["proof"].update(limit=["0", "0"])),
        (HADDAD, "haddad-7", lambda entry, _: entry["proof"].pop("limit")),
        (HADDAD, "haddad-7", lambda _, dynamics: dynamics.update(RECTIFIED)),
        (HADDAD, "mean-square", lambda _, dynamics: dynamics.update(nu=4)),
        (HADDAD, "haddad-noise-bound", lambda entry, _: entry.update(status="certified")),
        (SWITCHED, "haddad-example-1", lambda entry, _: entry["proof"].update(limit=["1", "1"])),
    ],
)
def test_an_altered_certificate_is_rejected(source, claim, change):
    document = syncert.verify(source, claim).certificate.to_json()
    assert syncert.check(document).valid
    change(document["claims"][0], document["model"]["dynamics"])
    assert not syncert.check(document).valid


def test_a_sweep_finds_the_range_and_the_singular_value():
    sweep = syncert.sweep(HADDAD, "tau.I=0.7:1.3:5", tolerance=1e-6)
    (stable,), (mean_square,) = sweep["semistable"], sweep["mean-square"]
    assert (stable.lo.value, stable.hi.value) == pytest.approx((9 / 10, 10 / 9), abs=1e-6)
    assert mean_square.hi.value == pytest.approx(259 / 235, abs=1e-6)
    assert sweep.notes == ("A − L is singular and semistable at exactly tau.I = 0.9, where haddad-7 holds.",)
    rate = sweep.plot().axes[0].lines[1].get_ydata()
    assert (rate < 0).tolist() == [False, False, True, False, False]
    # det(A − L) = b − 0.9/τ_I, whose root 9/7 is no decimal.
    assert (
        "singular near b = 1.285714"
        in syncert.sweep(model({"tau.I": 0.7}), "b=0.5,2", claims="haddad-7").notes[0]
    )


def test_a_start_on_the_diagonal_has_no_one_limit():
    on, above = (decide("haddad-example-1", {"initial": start}, SWITCHED) for start in (1, [1, 2]))
    assert "or drop to 0" in on.conclusion.text
    assert (on.details["may_drop_to_0"], above.details["may_drop_to_0"]) == (True, False)


@pytest.mark.parametrize(
    ("start", "limit"), [([3, 1], 0), ([2, 3], Fraction(5, 3)), ([1, 4], Fraction(1, 3))]
)
def test_the_common_value_from_each_sector(start, limit):
    """Worked by hand: (2, 3) keeps 4x − y = 5, and (1, 4) first decays to (1/2, 1), where 4x − y = 1."""
    assert decide("haddad-example-1", {"initial": start}, SWITCHED).conclusion.point == (limit, limit)
