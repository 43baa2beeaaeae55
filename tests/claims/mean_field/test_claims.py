import ast
import copy
import itertools
import pickle
from decimal import Decimal, localcontext
from fractions import Fraction

import numpy as np
import pytest
from scipy.optimize import brentq
from scipy.special import expit

import syncert
from syncert.claims.mean_field.equilibria import Equilibrium, Field
from syncert.models.mean_field import MeanFieldModel
from syncert.proofs.intervals import ball

HOU, BIPHASIC = "example:hou-mean-field", "example:hou-biphasic"
BISTABLE = {"input": [-4.5, -6]}
DOSES = {"hopf": {"vary": "dose", "between": [0.5, 3]}}


def verify(changes, claims=None, source=HOU):
    return syncert.verify(syncert.load_model(source, changes), claims)


def statuses(changes):
    return {claim.id: str(claim.status) for claim in verify(changes)}


def oracle(model):
    """Each equilibrium with its eigenvalues, by a scan along E where the checker goes along I's voltage."""
    a, b, c, d, top, gain = map(float, (model.a, model.b, model.c, model.d, model.f_max, model.gamma))
    (v_E, v_I), tau = map(float, model.input), np.array(model.tau, float)
    X, Y = top * tau**model.order

    def drives(z):
        x = X * expit(gain * z)
        lo, hi = np.zeros_like(x), np.full_like(x, Y)
        for _ in range(55):
            y = (lo + hi) / 2
            low = y < Y * expit(gain * (c * x - d * y + v_I))
            lo, hi = np.where(low, y, lo), np.where(low, hi, y)
        return x, y

    def excess(z):
        x, y = drives(z)
        return a * x - b * y + v_E - z

    grid, found = np.linspace(v_E - b * Y - 1, v_E + a * X + 1.1, 2000), []
    for k in np.flatnonzero(np.diff(excess(grid) > 0)):
        x, y = drives(brentq(excess, grid[k], grid[k + 1], xtol=1e-13))
        A = np.array([[a, -b], [c, -d]])
        s = expit(gain * (A @ [x, y] + [v_E, v_I]))
        J = (top * gain * s * (1 - s))[:, None] * A - np.diag(tau**-model.order)
        if model.order == 2:
            J = np.block([[np.zeros((2, 2)), np.eye(2)], [J, np.diag(-2 / tau)]])
        found.append((x, y, np.linalg.eigvals(J)))
    return found


def test_hous_example_has_one_equilibrium_and_oscillates():
    result = verify({})
    (only,) = result["equilibria"].details["equilibria"]
    for key, exact in {"E": 0.5, "I": 0.5, "trace": 0.25, "determinant": 1.5}.items():
        assert exact - 1e-11 < only[key][0] <= exact <= only[key][1] < exact + 1e-11
    assert only["type"] == "unstable focus"
    assert result.certified
    assert result.headline.id == "limit-cycle"
    assert result["box"].details["box"] == {"E": [0, 1], "I": [0, 1]}
    assert pickle.loads(pickle.dumps(result)).to_json() == result.to_json()


@pytest.mark.parametrize(
    ("changes", "certified"),
    [
        ({}, {"limit-cycle"}),
        ({"dose": 0.6}, {"stable-state", "bendixson"}),
        ({"dose": 0.8}, {"stable-state"}),
        ({"dose": 2}, {"stable-state"}),
        (BISTABLE, {"stable-state", "bistability"}),
        # Three equilibria, though the divergence is negative everywhere.
        ({"a": 7, "b": 0, "input.E": -3.5}, {"stable-state", "bistability"}),
        # Three equilibria, of which the upper one repels.
        ({"input": [-5.0094, -6]}, {"stable-state"}),
    ],
)
def test_each_regime_has_its_claims(changes, certified):
    names = ("stable-state", "bendixson", "bistability", "limit-cycle")
    expected = {name: "certified" if name in certified else "not-met" for name in names}
    assert statuses(changes) == expected | {
        "box": "certified",
        "equilibria": "certified",
        "hopf": "not-applicable",
    }


def test_hous_example_meets_the_hypotheses_of_proposition_3():
    m = syncert.load_model(HOU)
    a, b, c, d, gamma, X, Y, v_I = map(float, (m.a, m.b, m.c, m.d, m.gamma, *m.ceiling, m.input[1]))
    assert (a, 4 / (gamma * X)) == (10, 4)
    slopes = 4 / (c * gamma * Y), b * gamma * X / (a * gamma * X - 4) - d / c
    assert slopes == pytest.approx((0.667, 1.333), abs=5e-4)

    def nullcline_of_I(x):
        return brentq(lambda y: Y * expit(gamma * (c * x - d * y + v_I)) - y, 0, Y)

    # Between the two turns of E's nullcline, I's rises by more.
    width = np.sqrt(X * X - 4 * X / (a * gamma))
    of_I = nullcline_of_I((X + width) / 2) - nullcline_of_I((X - width) / 2)
    of_E = (a * width - 2 / gamma * np.log(a * gamma * (X + width) ** 2 / (4 * X))) / b
    assert (of_I, of_E) == pytest.approx((0.751, 0.402), abs=5e-4)


def test_hous_hypotheses_do_not_give_one_equilibrium_at_every_input():
    found = verify(BISTABLE, "equilibria")["equilibria"].details["equilibria"]
    assert [entry["stable"] for entry in found] == [True, False, True]
    assert found[1]["type"] == "saddle"


def test_counts_places_and_types_agree_with_floating_point():
    rng, seen = np.random.default_rng(0), set()
    for trial in range(60):
        a, b, c, d = (rng.random(4) * [16, 12, 12, 3]).round(2)
        c *= trial % 5 != 0
        tau, top, gain = rng.uniform(0.7, 1.5, 2).round(2), *rng.uniform(0.7, 1.5, 2).round(2)
        order = trial % 2 + 1
        X, Y = top * tau**order
        inputs = (rng.normal(size=2) - [(a * X - b * Y) / 2, (c * X - d * Y) / 2]).round(2)
        kernel = ("exponential", "alpha")[order - 1]
        model = MeanFieldModel(
            a=a, b=b, c=c, d=d, tau=tau, input=inputs, f_max=top, gamma=gain, kernel=kernel
        )
        found = syncert.verify(model, "equilibria")["equilibria"].details["equilibria"]
        for entry, (x, y, values) in zip(found, oracle(model), strict=True):
            assert [*entry["E"], *entry["I"]] == pytest.approx([x, x, y, y], abs=1e-8)
            assert entry["determinant"] == pytest.approx([values.prod().real] * 2, abs=1e-6)
            assert entry["stable"] == (values.real.max() < 0)
            assert (entry["type"] == "saddle") == ((values.real > 0).sum() % 2 == 1)
            if order == 1:
                assert ("focus" in entry["type"]) == values.imag.any()
            seen.add((order, entry["type"]))
    assert seen >= {(1, "stable node"), (1, "stable focus"), (1, "saddle"), (2, "stable"), (2, "unstable")}


@pytest.mark.parametrize("c", [6, 0])
def test_the_slope_that_isolates_roots_is_the_derivative(c):
    balance = Field.of(syncert.load_model(HOU, {"c": c, "gamma": 1.3, "f_max": 0.8, "tau": [1.1, 2]})).balance
    for u in (-3, -0.5, 0.2, 2):
        difference = (balance.value(ball(u + 1e-6)) - balance.value(ball(u - 1e-6))) / 2e-6
        assert float(balance.slope(ball(u))) == pytest.approx(float(difference), abs=1e-7)


def test_uncoupled_populations_rest_at_half_their_ceiling():
    result = syncert.verify(MeanFieldModel(a=0, b=0, c=0, d=0, tau=[1, 4]))
    assert result.summary.endswith("(E, I) = (0.5, 2) (by bendixson).")
    assert result["bistability"].reason == "there is only one equilibrium"


def test_the_second_order_rest_is_tiny_but_not_zero():
    result = verify({}, source=BIPHASIC)
    (rest,) = result["stable-state"].details["equilibria"]
    assert rest["E"] == pytest.approx([6.71e-13] * 2, rel=1e-3, abs=0)
    assert rest["I"] == pytest.approx([2.56686] * 2, abs=1e-5)
    assert result["box"].details["box"] == {"E": [0, 16], "I": [0, 36]}


def test_an_enclosure_holds_the_equilibrium_to_fifty_digits():
    (entry,) = verify({"dose": 0.1}, "equilibria")["equilibria"].details["equilibria"]
    with localcontext(prec=50):
        x = y = Decimal(0)
        for _ in range(150):
            x = 1 / (1 + (9 * y - 10 * x + Decimal("0.5")).exp())
            y = Decimal("0.1") / (1 + (y - 6 * x + Decimal("2.5")).exp())
    assert entry["E"][0] < x < entry["E"][1] < entry["E"][0] + 1e-13
    assert entry["I"][0] < y < entry["I"][1] < entry["I"][0] + 1e-13


@pytest.mark.parametrize(("a", "status"), [(7.999999999999999, "certified"), (8, "not-met")])
def test_bendixsons_bound_is_strict_and_exact(a, status):
    claim = verify({"a": a, "input.E": 5}, "bendixson")["bendixson"]
    assert claim.status == status
    assert claim.gain[0] <= Fraction(str(a)) / 8 <= claim.gain[1]


def test_on_a_hopf_point_neither_side_is_claimed():
    # The equilibrium is (1/2, 1/2), where tr J = 9/4 − 1 − 1/4 − 1 = 0.
    result = verify({"a": 9, "input.E": 0})
    assert result["equilibria"].details["equilibria"][0]["type"] == "undetermined"
    assert result["stable-state"].status == result["limit-cycle"].status == "inconclusive"
    assert result.exit_code == 3


def test_on_a_pitchfork_nothing_is_counted():
    # x = σ(4x − 2) has a triple root at 1/2.
    found = statuses({"a": 4, "b": 0, "c": 0, "input.E": -2})
    assert {found[name] for name in ("equilibria", "stable-state", "bistability")} == {"inconclusive"}


@pytest.mark.parametrize(("claim", "changes"), [("bendixson", {"dose": 0.6}), ("limit-cycle", {})])
def test_planar_claims_do_not_apply_to_the_alpha_kernel(claim, changes):
    assert verify(changes, claim)[claim].status == "certified"
    assert verify(changes | {"kernel": "alpha"}, claim)[claim].status == "not-applicable"


@pytest.fixture(scope="module")
def hopf():
    return verify(DOSES, "hopf")


def test_hopf_points_in_the_dose(hopf):
    points = hopf["hopf"].details["hopf_points"]
    reference = [(0.88420, 1.0182, "below"), (1.85176, 0.9240, "above")]
    for point, (dose, frequency, side) in zip(points, reference, strict=True):
        assert point["between"] == pytest.approx([dose] * 2, abs=1e-5)
        assert point["angular_frequency"] == pytest.approx([frequency] * 2, abs=1e-3)
        assert point["stable_side"] == side
    assert syncert.check(hopf.certificate.to_json()).valid


def test_a_hopf_point_of_the_alpha_kernel_is_where_eigenvalues_cross():
    model = syncert.load_model(HOU, {"kernel": "alpha", "hopf": {"vary": "input.E", "between": [-4, -0.5]}})
    (point,) = syncert.verify(model, "hopf")["hopf"].details["hopf_points"]
    ((*_, before),), ((*_, after),) = (oracle(model.along("input.E", end)) for end in point["between"])
    assert before.real.max() < 0 < after.real.max()
    assert point["angular_frequency"] == pytest.approx([abs(after[after.real.argmax()].imag)] * 2, abs=1e-4)


def test_finding_no_hopf_point_proves_nothing():
    assert verify({"hopf": {"vary": "dose", "between": [2, 3]}}, "hopf")["hopf"].status == "inconclusive"


@pytest.mark.parametrize(
    ("changes", "trace"),
    [({"dose": 0.85}, -0.21), ({"dose": 2.3}, -0.24), ({"input.E": -1.6}, -0.36), ({"input.E": 0.6}, -0.36)],
)
def test_the_published_hopf_points_are_stable_states(changes, trace):
    (entry,) = verify(changes, "stable-state")["stable-state"].details["equilibria"]
    assert entry["trace"] == pytest.approx([trace] * 2, abs=0.005)


def test_a_sweep_brackets_the_hopf_points_in_the_input():
    sweep = syncert.sweep(HOU, "input.E=-3:2:6", claims="limit-cycle")
    (cycle,) = sweep["limit-cycle"]
    for end, reference in ((cycle.lo, -1.26422), (cycle.hi, 0.26422)):
        assert [end.value, end.beyond] == pytest.approx([reference] * 2, abs=1e-5)
        assert syncert.check(end.certificate).valid
    assert [note.startswith("A Hopf point is proven") for note in sweep.notes] == [True, True]


def altered(result, change):
    document = copy.deepcopy(result.certificate.to_json())
    change(document["claims"][0], document["model"]["dynamics"])
    return syncert.check(document)


@pytest.mark.parametrize(
    "change",
    [
        lambda cuts: [cuts[0], cuts[-1]],
        lambda cuts: [cut for cut in cuts if cut < -4],
        lambda cuts: [cut for cut in cuts if cut > -4],
        lambda cuts: cuts[::-1],
        lambda cuts: [],
        lambda cuts: "all",
    ],
    ids=["coarse", "low-only", "high-only", "reversed", "empty", "text"],
)
def test_cuts_that_could_hide_an_equilibrium_are_rejected(change):
    result = verify(BISTABLE, "equilibria")
    assert altered(result, lambda entry, _: None).valid
    assert not altered(result, lambda entry, _: entry["proof"].update(cuts=change(entry["proof"]["cuts"])))


@pytest.mark.parametrize(("c", "cuts"), [(1, None), (1e-15, None), (1e-18, None), (1, [-1e308, 1.3e308])])
def test_the_stated_place_is_true_however_loose_the_enclosure(c, cuts):
    model = MeanFieldModel(a=2, b=1, c=c, d=1, input=[1, 0.3])
    result = syncert.verify(model, "bendixson")
    report = altered(result, lambda entry, _: cuts and entry["proof"].update(cuts=cuts))
    ((x, y, *_),) = oracle(model)
    stated = ast.literal_eval(report["bendixson"].conclusion.text.partition(" = ")[2])
    for place, true in zip(stated, (x, y), strict=True):
        assert np.min(place) - 1e-6 <= true <= np.max(place) + 1e-6


def test_the_stated_box_holds_the_true_one():
    assert "[0, 1.235] × [0, 0.9]" in verify({"tau": [1.234561, 0.9]}, "box")["box"].conclusion.text


@pytest.mark.parametrize(
    ("claim", "change"),
    [
        ("limit-cycle", lambda _, model: model.update(dose=2)),
        ("limit-cycle", lambda _, model: model.update(kernel="alpha")),
        ("limit-cycle", lambda entry, _: entry.update(id="stable-state")),
        ("limit-cycle", lambda entry, _: entry.update(proof=None)),
        ("bendixson", lambda entry, _: entry.update(status="certified")),
        ("box", lambda entry, _: entry["proof"].update(corner=["1", "1/2"])),
    ],
)
def test_a_proof_serves_only_its_own_model_and_claim(claim, change):
    assert not altered(verify({}, claim), change)


@pytest.mark.parametrize("between", [[0.9, 0.9000001], [0.8841953, 0.8841952], [0.88, 1.8], [0.4, 0.9]])
def test_a_wrong_hopf_bracket_is_rejected(hopf, between):
    assert not altered(hopf, lambda entry, _: entry["proof"]["brackets"][0].update(between=between))


def test_a_hopf_point_cannot_be_counted_twice(hopf):
    assert not altered(
        hopf, lambda entry, _: entry["proof"].update(brackets=entry["proof"]["brackets"][:1] * 2)
    )


def test_a_hopf_proof_needs_a_bracket_within_the_range(hopf):
    assert not altered(hopf, lambda entry, _: entry["proof"].update(brackets=[]))
    assert not altered(hopf, lambda _, model: model["hopf"].update(between=[1, 3]))


@pytest.mark.parametrize(("constant", "square", "valid"), [(1, 1, True), (-1, 1, False), (1, -1, False)])
def test_a_second_order_crossing_needs_both_other_signs(hopf, monkeypatch, constant, square, valid):
    dampings = itertools.cycle([0, 1, -1])  # over the bracket, then at each end

    def branch(*_):
        return [Equilibrium(ball(1), ball(1), 2, ball(constant), ball(next(dampings)), ball(square))]

    monkeypatch.setattr("syncert.claims.mean_field.hopf.proven_equilibria", branch)
    assert syncert.check(hopf.certificate).valid is valid


def test_a_saddle_whose_trace_changes_sign_is_no_hopf_point(hopf):
    # With b = 0 the eigenvalues are real. At the saddle (1/2, 1/2), tr J = 2 − 1 − d/4 − 1/τ_I is 0 at d = 0.
    changes = {"a": 8, "b": 0, "d": 0, "input": [-4, -3]}
    cuts = verify(changes, "equilibria")["equilibria"].proof["cuts"]

    def forge(entry, model):
        model.update(changes)
        entry["proof"]["brackets"] = [{"between": [0.9999999, 1.0000001], "cuts": cuts}]

    assert "no pair of eigenvalues" in altered(hopf, forge).problems[0]
