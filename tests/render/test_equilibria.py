"""What is said of equilibria must hold of every run and every equilibrium that the words cover."""

import numpy as np
import pytest

import syncert
from syncert.render import equilibria, words
from tests.claims.rate.cases import model


def summary(A, **dynamics):
    return syncert.verify(model(np.array(A), **dynamics), "equilibrium").summary


@pytest.mark.parametrize(
    ("dynamics", "history", "drive"),
    [({}, False, False), ({"delay": 5}, True, False), ({"kernel": "alpha"}, False, True)],
)
def test_a_basin_says_what_must_be_near(dynamics, history, drive):
    # This cell runs away even from S(0) = 0, if its past or its drive u is large.
    said = summary([[2.0]], input=-1, **dynamics)
    assert "within 0.4" in said
    assert ("whole history" in said, "(S, τu)" in said) == (history, drive)


@pytest.mark.parametrize(("slow_rate", "stated"), [({}, None), ({"rate": 0.005}, 0.005)])
def test_the_rate_of_one_equilibrium_is_not_said_of_a_slower_one(slow_rate, stated):
    # The leading eigenvalues are −0.01 at (100, 0), and −1 at (0, 1).
    rivals = model(np.array([[0.99, -2], [-2, 0]]), input=1)
    slow = {"state": [100, 0], "reach": [0.5, 0.5], "u": [1000, 1]} | slow_rate
    fast = {"state": [0, 1], "reach": [0.5, 0.5], "u": [1, 10], "rate": 0.7}
    document = syncert.verify(rivals, "hou-3").certificate.to_json()
    proof = {"equilibria": [slow, fast], "boxes": []}
    document["claims"] = [{"id": "equilibrium", "status": "certified", "proof": proof}]
    found = syncert.check(document)["equilibrium"]
    assert (found.property, found.rate) == ("multistability", stated)


def test_settling_is_not_called_empty_because_its_intervals_are():
    pair = model(np.array([[0, -3], [3, 0]]), input=[2, -1], activation="saturating", f_max=1)
    settling, bounded = (syncert.verify(pair, claim) for claim in ("sector", "envelope"))
    assert settling.certified
    assert not any("says nothing" in line for line in words.verdict(settling))
    assert any("says nothing" in line for line in words.verdict(bounded))


def test_a_refuted_goal_says_why_even_beside_expected_statuses():
    rivals = model(np.array([[0, -2], [-2, 0]]), input=1).from_file(None, {"equilibrium": "certified"})
    result = syncert.verify(rivals, require="entrainment")
    assert words.title(result) == "GOAL REFUTED"
    assert any(line.startswith("Proven false: entrainment") for line in words.verdict(result))


def test_each_equilibrium_is_told_by_its_level():
    """The cell that wins rests at its input."""
    rivals = syncert.verify(model(np.array([[0, -3], [-3, 0]]), input=[1.00005, 2.00005]), "equilibrium")
    lines = " ".join(equilibria.table(rivals["equilibrium"].conclusion))
    assert "S from 0 to 1.001 (mean about 0.5)" in lines
    assert "S from 0 to 2.001 (mean about 1)" in lines


@pytest.mark.parametrize("wanted", ["multistability", "instability"])
def test_what_global_stability_excludes_is_not_called_open(wanted):
    result = syncert.verify(model(np.array([[0, 0.1], [0.2, 0]]), input=1), require=wanted)
    said = " ".join(words.verdict(result))
    assert f"Global stability, which is proven, rules out {wanted}." in said
    assert "Neither" not in said
