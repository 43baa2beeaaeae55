"""Proofs of `haddad-2` written by hand, for cells that excite only themselves. Then Ω₁ = I − A."""

import numpy as np
import pytest

from syncert.claims.checker import confirm, open_case
from syncert.claims.finding import Status
from syncert.claims.rate.multistability import HADDAD_2
from syncert.errors import ProofError
from tests.claims.rate.cases import model

ONE_STEADY = model(np.diag([1, 0.5]))


def test_a_definite_form_has_no_null_vector_to_blame():
    found = open_case(HADDAD_2, model(np.diag([0.5, 0.5]))).judge({"x": [1, 1]})
    assert (found.status, found.culprits) == ("not-met", None)
    assert "Ω₁ is definite" in found.reason


def test_a_decaying_block_is_no_ground_for_not_met_even_in_an_old_certificate():
    assert confirm(HADDAD_2, ONE_STEADY, Status.CERTIFIED, {"x": [1, 1]}).direction.tolist() == [1, 0]
    with pytest.raises(ProofError, match="stated as not-met"):
        confirm(HADDAD_2, ONE_STEADY, Status.NOT_MET, {"x": [1, 1]})


@pytest.mark.parametrize(("h", "failure"), [(0, "H² ≻ 0"), (-1, "Ω₁ ⪰ 0"), (2, "Ω₂ ≥ 0")])
def test_a_printed_h_is_checked_though_the_blocks_decide(h, failure):
    """With H = diag(1, h), Ω₁ ends in h − h₊/2, and Ω₂ in 1/2 less that."""
    case = open_case(HADDAD_2, ONE_STEADY)
    assert "as printed" in case.judge({"x": [1, 1], "printed": {"H": np.eye(2)}}).reason
    with pytest.raises(ProofError, match=failure):
        case.judge({"x": [1, 1], "printed": {"H": np.diag([1, h])}})
