"""The campaign's group `families` passes true results, and notices each range that a proof leaves out."""

from dataclasses import replace
from fractions import Fraction

import numpy as np
import pytest

import syncert
from soak.families import draws, trials, witnesses
from soak.families.members import INSIDE, Members, places
from soak.families.ranges import Ranges
from soak.families.statement import Evidence
from soak.specimen import Specimen
from syncert.claims.conclusion import Box


def pair(weights=((0, 0.2), (0.3, 0)), v=1.0, **ranges):
    """Two cells under relu, with τ = b = 1 unless a range is given."""
    ends = {key: ranges.pop(key, (1, 1)) for key in ("tau", "b", "f_max", "gamma")}
    ends["input"] = ranges.pop("input", (v, v))
    constants = {key: np.repeat(np.array(both, float)[:, None], 2, axis=1) for key, both in ends.items()}
    stated = Specimen("envelope", np.array(weights, float), np.ones(2), np.ones(2), np.zeros(2))
    return Ranges(stated, constants, **{"either": np.zeros(2, bool)} | ranges)


def faults(family, found):
    rng = np.random.default_rng(0)
    return list(Evidence(Members(family, places(rng, family)[0]), rng).faults(found))


def decided(family, claim):
    return syncert.verify(family.model(), claim)[claim]


def forged(found, **changes):
    return replace(found, finding=replace(found.finding, **changes))


def test_a_slice_has_no_fault():
    found = [one for number in range(len(draws.CLAIMS)) for one in trials.trials(0, number, simulate=False)]
    assert [(one.claim, one.faults) for one in found if one.faults] == []
    assert {"certified", "not-met"} <= {one.status for one in found}
    assert {one.claim for one in found} == set(draws.CLAIMS)


def test_the_ranges_and_corners_are_those_of_the_definition():
    other = np.array([[0.0, -1], [0, 0]])
    family = pair(((0, 2), (5, 0)), share=0.1, count=3, animals=(other,), either=np.array([True, False]))
    assert family.weights.tolist() == [[[0, Fraction(-22, 5)], [0, 0]], [[0, 5.5], [Fraction(44, 5), 0]]]
    at, whole = places(np.random.default_rng(0), family)
    corners = {tuple(A[[0, 1], [1, 0]]) for A in Members(family, at).A[:-INSIDE]}
    assert whole
    assert corners == {(a, b) for a in (-4.4, 5.5) for b in (-8.8, 0, 8.8)}


CHAIN = ((0, -0.2), (0, 0))
HAIR = 1e-12
WIDER = {
    "weights": {"share": HAIR},
    "counts": {"count": HAIR},
    "tau error": {"tau_error": HAIR},
    "hull": {"animals": (np.array([[HAIR, -0.2], [0, 0]]),)},
    "signs": {"either": np.array([True, False])},
    "tau": {"tau": (1, 1 + HAIR)},
    "b": {"b": (1 - HAIR, 1)},
    "dose": {"doses": (1, 1 + HAIR)},
    "input": {"input": (1, 1 + HAIR)},
}


@pytest.mark.parametrize("kind", draws.KINDS)
def test_an_envelope_that_leaves_out_a_range_is_noticed(kind):
    chain = ((0, 0), (0.2, 0)) if kind == "signs" else CHAIN
    family = pair(chain, **WIDER[kind])
    assert faults(family, decided(family, "envelope")) == []
    assert "equilibrium outside" in faults(family, decided(pair(chain), "envelope"))[0]


@pytest.mark.parametrize("claim", ["haddad-4", "haddad-9", "hou-2", "entrainment", "sector"])
def test_a_gain_or_a_rate_that_some_member_lacks_is_noticed(claim):
    family = pair(v=float(claim == "sector"), share=0.2, tau_error=0.1)
    found = decided(family, claim)
    assert faults(family, found) == []
    assert any("above the bound" in f for f in faults(family, forged(found, gain=(0, found.gain[1] * 0.999))))
    faster = replace(found.conclusion, rate=found.rate * 1.1)
    assert any("rate" in fault for fault in faults(family, forged(found, conclusion=faster)))


def test_a_second_equilibrium_is_noticed():
    found = decided(pair(((0, -0.5), (-0.5, 0))), "entrainment")
    assert any("two equilibria" in fault for fault in faults(pair(((0, -0.5), (-0.5, 0)), count=2), found))


def test_bounds_that_hold_only_for_fixed_weights_are_noticed():
    """Every member spirals in to its rest, so a jump of the weights overshoots the box of all the rests."""
    family = pair(((0, -0.4), (2, 0)), share=0.1)
    found, rng = decided(family, "envelope"), np.random.default_rng(0)
    S, arrived = Evidence(Members(family, places(rng, family)[0]), rng).equilibria
    narrow = Box(found.property, (S[arrived].min(axis=0) - 1e-6, S[arrived].max(axis=0) + 1e-6))
    assert faults(family, found) == []
    assert faults(family, forged(found, conclusion=narrow)) == [
        "a run with drifting weights leaves its bounds"
    ]


def test_a_spread_that_some_member_exceeds_is_noticed():
    family = pair(((0, -0.1), (-0.1, 0)), share=0.1, doses=(1, 2), clusters=[["1", "2"]])
    found = decided(family, "clusters")
    narrow = replace(found.conclusion, spreads=found.conclusion.spreads / 10)
    assert faults(family, found) == []
    assert faults(family, forged(found, conclusion=narrow))
    assert any("differ in τ" in fault for fault in faults(replace(family, tau_error=1e-6), found))


def test_a_named_member_must_be_within_the_ranges_and_fail():
    family = pair(((0, 0.9), (0.9, 0)), v=0.0, share=0.2, tau=(0.9, 1))
    found = decided(family, "haddad-3")
    assert (found.status, list(witnesses.not_met(family, found))) == ("not-met", [])
    assert list(witnesses.not_met(replace(family, share=0.1999), found)) == ["its member has other weights"]
    assert list(witnesses.not_met(pair(((0, 0.9), (0.9, 0)), v=0.0, share=0.2, tau=(0.9, 0.99)), found)) == [
        "its member has other tau"
    ]
    passing = forged(found, member=family.model().centre)
    assert "it is not-met, but the condition is True" in witnesses.not_met(family, passing)


def test_a_counter_example_must_be_a_run_of_its_member():
    family = pair(share=0.1)
    false = decided(family, "envelope").finding.refutations[0]
    assert list(witnesses.refutation(family, false)) == []
    moved = replace(false, boxes=tuple((lo + 1, hi + 1) for lo, hi in false.boxes))
    assert "no run" in next(witnesses.refutation(family, moved))
    assert "does not refute" in next(witnesses.refutation(family, replace(false, distance=2.0)))


@pytest.mark.parametrize(
    ("name", "factor", "fault"), [("P", 1, None), ("Lambda", 0, "breaks the LMI"), ("K2", 0.01, "outside")]
)
def test_the_lmi_of_a_range_of_doses_is_audited_in_its_members(name, factor, fault):
    family, rng = draws.draw(2860)[0], np.random.default_rng(0)
    lmi = syncert.verify(family.model(), "sector")["sector"].proof["lmi"]
    evidence = Evidence(Members(family, places(rng, family)[0]), rng)
    found = list(evidence._lmi(lmi | {name: factor * lmi[name]}))
    assert any(fault in line for line in found) if fault else not found
