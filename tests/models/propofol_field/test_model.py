import json
import pickle

import numpy as np
import pytest

import syncert
from syncert.errors import InputError
from syncert.models.propofol_field import PropofolFieldModel

FOLDS, HOPF, FIG_12 = (f"example:hutt-propofol-{name}" for name in ("folds", "hopf", "biphasic"))


@pytest.mark.parametrize(
    ("dose", "expected"), [(1, 1), (1.2, 1.161152), (1.5, 1.400408), (2, 1.794777), (3, 2.574)]
)
def test_the_dose_factor(dose, expected):
    assert PropofolFieldModel(beta_1=100, beta_2=850, dose=dose).dose_factor == pytest.approx(
        expected, abs=1e-6
    )


def test_the_dose_leaves_the_peak_of_the_inhibitory_response():
    t = np.linspace(0, 0.01, 200_001)

    def peak(dose):
        decay = 117 / dose
        response = decay * 1000 / (1000 - decay) * (np.exp(-decay * t) - np.exp(-1000 * t))
        return PropofolFieldModel(dose=dose).dose_factor * response.max()

    assert peak(2.7) == pytest.approx(peak(1), rel=1e-8)


def certificate(model):
    return json.loads(json.dumps(syncert.verify(model).certificate.to_json()))


@pytest.mark.parametrize("v", ["infinite", float("inf"), 1000])
def test_a_model_survives_its_certificate_and_pickling(v):
    result = syncert.verify(PropofolFieldModel(v=v, wave_numbers=np.array([0.0, 1.0]), k_max=2))
    assert syncert.check(certificate(result.model), model=result.model).valid
    assert pickle.loads(pickle.dumps(result)).to_json() == result.to_json()


def test_c_overrides_both_slopes():
    changed = PropofolFieldModel(c_e=0.1, c_i=0.2).with_values({"c": 0.3, "c_i": 0.4}).parameters
    assert (changed.c_e, changed.c_i) == (0.3, 0.4)


@pytest.mark.parametrize(
    ("dynamics", "message"),
    [
        ({"dose": 0.5}, "dynamics.dose is 0.5"),
        ({"beta_1": 1000}, "should exceed the rate of decay"),
        ({"c": -1}, "dynamics.c is -1"),
        ({"a_i": float("nan")}, "dynamics.a_i"),
        ({"v": 0}, "dynamics.v is 0"),
        ({"theta": 1}, "did you mean 'theta_"),
        ({"branch": "upper"}, "'top', 'middle' or 'bottom'"),
        ({"wave_numbers": []}, "dynamics.wave_numbers"),
        ({"points": 2.5}, "dynamics.points"),
    ],
)
def test_bad_settings(dynamics, message):
    with pytest.raises(InputError, match=message):
        PropofolFieldModel(**dynamics)


def test_a_field_takes_no_network():
    with pytest.raises(InputError, match="takes no network"):
        PropofolFieldModel(syncert.Network.from_matrix([[0, 1], [1, 0]]))


@pytest.mark.parametrize("changes", [{"c_e": 0.3, "c": 0.1}, {"c": 0.1, "c_e": 0.3}])
def test_one_slope_set_along_with_both_is_kept(changes):
    parameters = syncert.load_model(HOPF, changes).parameters
    assert (parameters.c_e, parameters.c_i) == (0.3, 0.1)


def test_another_change_leaves_the_slopes():
    changed = PropofolFieldModel(c_e=1, c_i=2).with_values({"dose": 2}).parameters
    assert (changed.c_e, changed.c_i) == (1, 2)


def test_it_lists_the_defaults_that_the_paper_does_not_fix():
    assert PropofolFieldModel(c=1, a_i=1, dose=1).defaults == ("theta_e = -50",)
    assert PropofolFieldModel(c_e=1, a_i=1, dose=1, theta_e=0).defaults == ("c_i = 0.114",)


def test_words_stand_for_no_delay_and_for_every_mode():
    model, other = (
        PropofolFieldModel(v="infinite", wave_numbers="all"),
        PropofolFieldModel(v=4, wave_numbers=3),
    )
    assert (model.excitation.delay, model.parameters.wave_numbers) == (0, None)
    assert (other.excitation.delay, other.parameters.wave_numbers) == (0.5, (3,))
