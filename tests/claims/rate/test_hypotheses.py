"""The hypotheses that `handles` settles first for our own claims, but on which a user's claim may rely."""

import pytest

from syncert.claims.claim import NotApplicable
from syncert.claims.rate import hypotheses
from tests.claims.rate.cases import model


@pytest.mark.parametrize(
    ("hypothesis", "change", "failure"),
    [
        (hypotheses.noiseless, {"noise": {"r": 1e-9}}, "no noise"),
        (hypotheses.sector, {"activation": "sigmoid", "f_max": 1, "gamma": 1}, "sigmoid"),
    ],
)
def test_a_hypothesis_refuses_the_term_that_breaks_it(hypothesis, change, failure):
    hypothesis(model([[0.5]]))
    with pytest.raises(NotApplicable, match=failure):
        hypothesis(model([[0.5]], **change))
