"""The rate that `entrainment` takes from its LMI."""

import pytest

from syncert.claims.checker import open_case
from syncert.claims.claim import NotApplicable
from syncert.claims.rate.entrainment import ENTRAINMENT
from syncert.errors import ProofError
from tests.claims.rate.cases import model


def judged(weight, P, rate):
    gain = {"lower": 0, "V": [], "upper": 3, "u": [1]}
    proof = {"gain": gain, "printed": {"P": [[P]], "Lambda": [1]}, "rate": rate}
    return open_case(ENTRAINMENT, model([[weight]], input=1)).judge(proof)


def test_a_self_inhibiting_cell_has_any_rate_below_its_leak():
    """Ω = diag(6(1 − ε), 2)."""
    assert judged(-3, 3, 0.99).conclusion.rate == 0.99
    with pytest.raises(ProofError, match="fails"):
        judged(-3, 3, 1.01)


def test_a_negative_rate_cannot_certify_a_cell_that_runs_away():
    """At ε = −9, Ω = [[20, −4], [−4, 2]] is definite."""
    with pytest.raises(ProofError, match="rate should be above 0"):
        judged(3, 1, -9)


@pytest.mark.parametrize("change", [{"delay": 1}, {"kernel": "alpha"}, {"activation": "swish", "gamma": 1}])
def test_no_lmi_is_offered_where_it_would_prove_nothing(change):
    with pytest.raises(NotApplicable, match="its LMI needs"):
        list(ENTRAINMENT.lmis(model([[-3]], **change), 0.0))
