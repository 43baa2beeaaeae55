import math

import pytest

import syncert
from syncert.errors import InputError

HADDAD, SWITCHED = "example:haddad-stochastic", "example:haddad-discontinuous"
RECTIFIED = {"equation": "rectified"}


def model(changes, source=HADDAD):
    return syncert.load_model(source, changes)


@pytest.mark.parametrize(
    ("source", "changes", "message"),
    [
        (HADDAD, {"equation": "rectify"}, "did you mean 'rectified'"),
        (HADDAD, {"equation": "discontinuous"}, "no parameters but its start"),
        (HADDAD, {"nu": math.nan}, "finite"),
        (HADDAD, RECTIFIED | {"initial": -1}, "0 or more"),
        (SWITCHED, {"initial": [1, -1]}, "0 or more"),
    ],
)
def test_bad_input_is_named(source, changes, message):
    with pytest.raises(InputError, match=message):
        model(changes, source)
