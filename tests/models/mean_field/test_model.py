import pytest

import syncert
from syncert.errors import InputError

HOU, BIPHASIC = "example:hou-mean-field", "example:hou-biphasic"


@pytest.mark.parametrize(
    ("changes", "message"),
    [
        ({"b": -9}, "dynamics.b is -9, but should be 0 or more"),
        ({"tau": [1, 2, 3]}, "give two"),
        ({"tau": {"E": 1}}, "no value for I"),
        ({"tau.I": 0}, "greater than 0"),
        ({"gama": 2}, "did you mean 'gamma'"),
        ({"activation": "relu"}, "choose from sigmoid"),
        ({"a": 1e40}, "change the units"),
        ({"initial": -1}, "0 or more"),
        ({"initial_slope": 1}, "alpha"),
        ({"hopf": {"vary": "doze", "between": [1, 2]}}, "did you mean 'dose'"),
        ({"hopf": {"vary": "initial", "between": [1, 2]}}, "hopf.vary is"),
        ({"hopf": {"vary": "dose", "between": [2, 1]}}, "lo below hi"),
        ({"hopf": {"vary": "dose", "between": [-1, 1]}}, "cannot reach dose = -1"),
    ],
)
def test_bad_input_is_named(changes, message):
    with pytest.raises(InputError, match=message):
        syncert.load_model(HOU, changes)
