"""The search for an envelope."""

import numpy as np

import syncert
from syncert import Network, RateModel
from syncert.search.rate import envelope


def test_a_first_bound_that_fails_its_check_is_inconclusive(monkeypatch):
    """Within rounding of a gain of 1, search may find one. The true bound here is 1/(1 − 0.5) = 2."""
    monkeypatch.setattr(envelope, "_top", lambda *_: np.array([1.9]))
    result = syncert.verify(RateModel(Network.from_matrix([[0.5]]), input=1))
    assert (result["envelope"].status, result["envelope"].cause) == ("inconclusive", "unchecked")
    assert result["entrainment"].status == "certified"
