"""The routes of `sector`: which a size gets, that they agree with cvxpy, and what they give users."""

import numpy as np
import pytest

import syncert
from benchmarks.sector import balanced
from soak import sector as second_statement
from soak.specimen import Specimen
from syncert import RateModel
from syncert.claims.rate.sector import SECTOR
from syncert.runtime.budget import Budget
from syncert.search.rate.sector import diagonal, routes
from syncert.workflows.decide import decide
from tests.claims.rate.cases import decided, model
from tests.claims.rate.test_sector import GATED, PAIR, ROTATION, WAVES

ANY = {"min": 0, "max": 1}
# Whatever the input, the circle LMI holds for some P, but for no diagonal one.
SKEWED = {"A": [[-1, -3], [1.5, 0.4]], "input": ANY}


@pytest.fixture
def full_only(monkeypatch):
    monkeypatch.setattr(diagonal, "solve", lambda *_: None)


def test_the_circle_lmi_has_the_closed_form_boundary():
    """For a rotation at ω it asks for Re(1 − iω/(1 + iν)) > 0 at every frequency ν, which is ω < 2."""
    for method in ("auto", "sdp"):
        inside, outside = (
            decided("sector", ROTATION, scale=omega / 4, input=ANY, method=method) for omega in (1.98, 2.01)
        )
        assert (inside.status, outside.status) == ("certified", "inconclusive")


@pytest.mark.parametrize("case", [PAIR, GATED, SKEWED], ids=["pair", "gated", "skewed"])
def test_cvxpy_solves_the_same_lmi(case):
    ours, theirs = (decided("sector", **case, method=method) for method in ("auto", "sdp"))
    assert np.ndim(theirs.proof["lmi"]["P"]) == 2
    assert (theirs.status, theirs.property, theirs.silent) == ("certified", ours.property, ours.silent)


@pytest.mark.usefixtures("full_only")
def test_full_p_with_secants_settles_cook_s_worm_at_dose_20(real_data):
    worm = syncert.load_model(real_data / "worm_cook2019" / "driven.toml", {"dose": 20})
    found = syncert.verify(worm, "sector")["sector"]
    assert (found.property, len(found.silent), np.ndim(found.proof["lmi"]["P"])) == (
        "global-stability",
        20,
        2,
    )


@pytest.mark.parametrize("route", ["auto", "full", "sdp"])
@pytest.mark.parametrize("case", [PAIR, GATED, SKEWED], ids=["pair", "gated", "skewed"])
def test_its_matrices_come_back_through_check_matrices(case, route, request):
    if route == "full":
        request.getfixturevalue("full_only")
    found = decided("sector", **case, method="sdp" if route == "sdp" else "auto")
    assert set(found.matrices) == {"P", "Lambda", "Theta", "K1", "K2", "Omega"}
    assert np.linalg.eigvalsh(found.matrices["Omega"])[0] > 0
    report = syncert.check_matrices(found.model, "sector", found.matrices)
    assert (report.problems, report.result["sector"].silent) == ((), found.silent)
    assert syncert.check(report.result.certificate.to_json()).valid
    assert not syncert.check_matrices(found.model.with_values({"scale": 30}), "sector", found.matrices)


def test_a_user_s_matrices_assume_the_widest_slopes_unless_they_say():
    given = {"P": [1e-3, 1e-3], "Λ": np.eye(2), "Θ": [1, 1]}
    assert syncert.check_matrices(model(ROTATION, input=1), "sector", given)
    assert (
        "constant input" in syncert.check_matrices(model(ROTATION, input=WAVES), "sector", given).problems[0]
    )
    narrow = {"P": [1, 1], "Lambda": [1, 1], "K2": [0.01, 0.01]}
    assert "slopes outside" in syncert.check_matrices(model(ROTATION, input=1), "sector", narrow).problems[0]
    with pytest.raises(syncert.InputError, match="lack Lambda"):
        syncert.check_matrices(model(ROTATION), "sector", {"P": [1, 1]})


def test_there_are_no_matrices_where_the_lmi_does_not_apply():
    assert "not proven by an LMI" in decided("sector", **GATED, delay=1).matrices.absence


def test_past_the_default_size_the_lmi_must_be_named_and_says_its_memory_first(monkeypatch):
    monkeypatch.setattr(routes, "LMI_BY_DEFAULT", 50)
    driven, news = RateModel(balanced(80), scale=0.11, input=1), []
    unasked = syncert.verify(driven, announce=news.append)
    assert (unasked["sector"].cause, unasked.verdict) == ("skipped", "not-certified")
    assert not [line for line in news if line.startswith("sector")]
    news.clear()
    found = syncert.verify(driven, "sector", announce=news.append)["sector"]
    assert (found.status, np.ndim(found.proof["lmi"]["P"])) == ("certified", 1)
    assert news[0].startswith("sector: the LMI with diagonal P on 80 cells needs about")
    assert syncert.verify(driven.with_values({"scale": 0.01}))["sector"].status == "certified"


def test_the_time_limit_stops_the_descent(monkeypatch):
    spectrum, calls = diagonal._Form.spectrum, []

    def last_in_time(form, x):
        calls.append(x)
        monkeypatch.setattr("syncert.runtime.budget.Budget.expired", True)
        return spectrum(form, x)

    monkeypatch.setattr(diagonal._Form, "spectrum", last_in_time)
    (found,) = decide(model(**PAIR), [SECTOR], budget=Budget(seconds=1))
    assert (found.cause, len(calls)) == ("time-limit", 1)


@pytest.mark.parametrize("number", range(3))
def test_a_slice_of_its_campaign(number):
    (trial,) = second_statement.trials(number, number, simulate=False)
    assert trial.faults == ()


def test_its_audit_catches_a_wrong_result():
    s = Specimen("sector", np.array(PAIR["A"]), np.ones(2), np.ones(2), np.array(PAIR["input"]))
    found = syncert.verify(s.model(), "sector")["sector"]
    assert list(second_statement.faults(s, found)) == []
    rivals = Specimen("sector", np.array([[0, -2], [-2, 0]]), np.ones(2), np.ones(2), np.ones(2))
    assert {"its LMI fails", "it has 3 equilibria"} <= set(second_statement.faults(rivals, found))
