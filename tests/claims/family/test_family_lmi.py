"""`sector`'s LMI over a range of doses.

Three rivals inhibit each other with the weight ½. Their radius is the dose, and the state in which all are
active has the eigenvalue ½ − 1/dose. So they do not settle from dose 2 on.
"""

import numpy as np
import pytest

import syncert
from tests.claims.family.small import between, decided, family
from tests.test_minicheck import changed

RIVALS = 0.5 * np.eye(3) - 0.5
DOSES = {"input": 1, "dose": between(1.4, 1.5)}


@pytest.fixture(scope="module")
def certificate():
    """With a proof that rests on the LMI alone."""
    document = syncert.verify(family(RIVALS, **DOSES), "sector").certificate.to_json()
    (entry,) = document["claims"]
    entry["proof"] = {"lmi": entry["proof"]["lmi"], "radius": {"upper": 100, "u": [1, 1, 1]}}
    assert syncert.check(document).exit_code() == 0
    return document


def test_the_form_is_negative_definite_at_every_dose_between(certificate):
    values = {key: np.array(x, float) for key, x in certificate["claims"][0]["proof"]["lmi"].items()}
    P, Lambda, Theta = (np.diag(values[key]) for key in ("P", "Lambda", "Theta"))
    assert (values["K1"].tolist(), values["K2"].tolist()) == ([0] * 3, [1] * 3)
    s, u = np.eye(6)[:3], np.eye(6)[3:]
    for dose in np.linspace(1.4, 1.5, 11):
        flow = u - s / dose
        form = s.T @ P @ flow + u.T @ Theta @ RIVALS @ flow + u.T @ Lambda @ (RIVALS @ s - u)
        assert np.linalg.eigvalsh(form + form.T).max() < 0


@pytest.mark.parametrize(
    ("path", "value", "problem"),
    [
        ("dose.max", 2.01, "Ω"),
        ("dose.min", 1e-3, "Ω"),
        ("uncertainty.weights", 1e-9, "no range but"),
        ("uncertainty.counts", 1e-9, "no range but"),
        ("uncertainty.tau", 1e-9, "no range but"),
        ("tau", between(1, 1.000001), "no range but"),
        ("b", between(1, 1.000001), "no range but"),
        ("tau", between([1, 1, 1], [1, 1, 1.000001]), "no range but"),
        ("b", between([1, 1, 1], [1, 1, 1.000001]), "no range but"),
        ("kernel", "alpha", "no range but"),
        ("delay", {"max": 0.001}, "no range but"),
        ("input", [between(0, 1)] * 3, "constant input"),
    ],
)
def test_the_lmi_proves_nothing_of_another_family(certificate, path, value, problem):
    (found,) = syncert.check(changed(certificate, f"model.dynamics.{path}", value)).problems
    assert problem in found


@pytest.mark.parametrize(
    ("path", "value", "problem"), [("lmi.K2.0", 0.9, "slopes outside"), ("rate", 0.01, "no rate")]
)
def test_the_lmi_proves_no_more_than_it_states(certificate, path, value, problem):
    (found,) = syncert.check(changed(certificate, f"claims.0.proof.{path}", value)).problems
    assert problem in found


@pytest.mark.parametrize(
    "ranges", [{"A": RIVALS * [-1, 1, 1], "either": [0]}, {"A": RIVALS, "hull": [RIVALS * 0.999]}]
)
def test_other_weights_have_no_lmi(certificate, ranges):
    other = syncert.verify(family(**DOSES, **ranges), "entrainment").certificate.to_json()
    assert "no range but" in syncert.check(certificate | {"model": other["model"]}).problems[0]


def test_a_range_past_the_threshold_is_not_certified():
    found = decided("sector", RIVALS, input=1, dose=between(1.4, 2.01))
    assert found.status == "inconclusive"
    assert "both ends of the dose" in found.reason


def test_the_rate_form_is_affine_too():
    """There the dose leaves the radius, 1.5, as it is."""
    assert decided("sector", 1.5 * RIVALS, form="rate", input=1, dose=between(1, 1.1)).status == "certified"


def test_the_reason_names_the_lmi_that_was_solved(certificate):
    assert "Theta" in certificate["claims"][0]["proof"]["lmi"]
    assert "Popov LMI" in decided("sector", RIVALS, **DOSES).reason
