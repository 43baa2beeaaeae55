import pytest

from syncert import InputError
from syncert.models.rate import forms


def samples(times, values):
    return {"form": "samples", "times": times, "values": values}


@pytest.mark.parametrize(
    ("entry", "message"),
    [
        ({"min": 2, "max": 1}, "min should not be above max"),
        (samples([], []), "not empty"),
        (samples([0, 1], [1]), "one length"),
        (samples([0, 1, 1], [1, 2, 3]), "should increase"),
        ({"form": "sinusiod"}, "did you mean 'sinusoid'"),
        ({"form": ["ramp"]}, "form is"),
    ],
)
def test_a_bad_form_is_refused(entry, message):
    with pytest.raises(InputError, match=message):
        forms.parse(entry, "input")


@pytest.mark.parametrize(
    ("entry", "bounds", "steepest"),
    [
        ({"form": "ramp", "offset": 1, "slope": 2}, (1, None), 2),
        ({"form": "ramp", "offset": 1, "slope": -2}, (None, 1), -2),
        ({"form": "sinusoid", "offset": 1, "amplitude": -2, "omega": 3}, (-1, 3), 6),
        (samples([0, 1, 3], [4, -1, 5]), (-1, 5), 3),
        (samples([0, 1], [4, 1]), (1, 4), 0),
    ],
)
def test_a_form_knows_its_bounds(entry, bounds, steepest):
    form = forms.parse(entry, "input")
    assert (form.bounds(), form.steepest()) == (bounds, steepest)


def test_a_form_that_cannot_vary_is_its_number():
    still = [{"min": 2, "max": 2}, {"form": "ramp", "offset": 2, "slope": 0}, samples([0], [2])]
    assert [forms.parse(entry, "input") for entry in still] == [2, 2, 2]
