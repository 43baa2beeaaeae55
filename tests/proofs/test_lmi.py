"""Conditions on a matrix's entries, and on the sign of a diagonal."""

import numpy as np
import pytest

from syncert.errors import ProofError
from syncert.proofs.ball import Ball
from syncert.proofs.lmi import Condition, Lmi, Unknown


def holds(entry):
    """The entry less 0.1 and 0.2, beside entries that are plainly positive."""
    X, tenth, fifth = (Ball.of(np.array(M)) for M in ([[entry, 1], [1, 1]], [[0.1] * 2] * 2, [[0.2] * 2] * 2))
    return Condition("X ≥ 0", X - tenth - fifth, strict=False, entrywise=True).holds()


def test_an_entry_within_rounding_of_0_is_decided_exactly():
    assert holds(0.3) is True
    assert holds(0.29999999999999993) is False


def test_past_the_size_for_fractions_only_plain_signs_are_decided(monkeypatch):
    monkeypatch.setattr("syncert.proofs.lmi.LARGEST_EXACT", 1)
    assert [holds(entry) for entry in (0.29, 0.3, 0.31)] == [False, None, True]


def test_a_non_negative_diagonal_may_hold_0_but_nothing_less():
    lmi = Lmi({"D": Unknown(2, "diagonal", non_negative=True)}, {}, lambda *_: [])
    lmi.check({"D": [0, 1]})
    lmi.check({"D": [1, 2]})
    with pytest.raises(ProofError, match="D has a negative entry"):
        lmi.check({"D": [-1e-300, 1]})
