"""Each guard of a family's theorems, on a model or a proof that needs it and no other."""

from dataclasses import replace
from fractions import Fraction

import numpy as np
import pytest

import syncert
from syncert.claims.conclusion import Property
from syncert.claims.rate import refutation
from syncert.claims.rate.envelope import ENVELOPE
from syncert.claims.rate.family.bounds import Largest, Selves
from syncert.claims.rate.family.claim import _about
from syncert.claims.rate.family.clusters import FamilyGrouping
from syncert.claims.rate.family.envelope import FamilyEnvelope, FamilyIteration
from syncert.claims.rate.family.membership import outside
from syncert.claims.rate.family.sector import CLAIMS as SECTOR
from syncert.errors import ProofError
from syncert.models import features
from syncert.proofs.real import Real
from tests.claims.family.small import PAIR, between, decided, family

CAPPED = {"activation": "saturating", "f_max": 1}
INHIBITED = [[0, -1], [0, 0]]
"""Cell 2 is in I₂, and inhibits cell 1."""


@pytest.mark.parametrize(
    ("claim", "A", "settings", "why"),
    [
        *(
            (claim, PAIR, {"delay": {"slope": 1}}, "t − δ(t) → ∞")
            for claim in ("envelope", "sector", "entrainment", "excitatory-loop")
        ),
        ("hou-2", INHIBITED, {"input": [0.5, between(0.4, 9)]}, "outweigh"),
        ("hou-2", INHIBITED, {"input": [0, 1], "hull": [[[0, 1], [0, 0]]]}, "outside the core to excite"),
        ("excitatory-loop", PAIR, {"input": [0, 1]}, "outweigh"),
        ("excitatory-loop", PAIR, {"input": between(0, 1)}, "outweigh"),
        ("haddad-3", PAIR, {"input": between(0, 1)}, "no positive input"),
        ("haddad-8", PAIR, {"input": between(-1, 0)}, "zero input"),
        ("hou-3", -PAIR, CAPPED, "no excitatory cell"),
        ("clusters", PAIR, {"clusters": "all", "b": between(1, 2)}, "one τ and one b"),
        # An E and an I cell, whose time constants agree at one end of the doses alone.
        ("clusters", INHIBITED, {"clusters": "all", "dose": between(1, 2)}, "one τ and one b"),
        ("clusters", INHIBITED, {"clusters": "all", "dose": between(0.5, 1)}, "one τ and one b"),
    ],
    ids=str,
)
def test_a_hypothesis_that_one_member_breaks(claim, A, settings, why):
    found = decided(claim, A, weights=0.1, **settings)
    assert (found.status, why in found.reason) == ("not-applicable", True)


@pytest.mark.parametrize(("v", "scope"), [(0, "always"), (0.5, "eventually")])
def test_the_core_s_rate_holds_only_once_its_input_is_cancelled(v, scope):
    assert decided("hou-2", INHIBITED, weights=0.1, input=[v, 1]).conclusion.scope == scope


def test_a_claim_s_new_feature_is_not_taken_on_trust():
    made = FamilyEnvelope.of(replace(ENVELOPE, handles=frozenset({features.NOISE, features.DELAYS})))
    assert made.handles == {features.DELAYS, features.RANGES}
    assert made.proof_schema["properties"].keys() == {*ENVELOPE.proof_schema["properties"], "members"}


@pytest.mark.parametrize(
    ("forged", "why"),
    [
        ({"member": {"tau": [1e-200, 1]}}, "a member is no model"),
        ({"claim": "hou-9"}, "hou-9"),
        ({"claim": "hou-4"}, "does not apply to its member"),
    ],
)
def test_a_witness_that_means_nothing_is_refused_with_its_cause(forged, why):
    document = syncert.verify(family(PAIR * 1.8, weights=0.2), "haddad-3").certificate.to_json()
    document["claims"][0]["proof"]["members"][0] |= forged
    assert why in syncert.check(document).problems[0]


def test_a_member_s_core_is_not_the_family_s():
    """In the second animal cell 2 excites, so both cells are in its core. They rest at 2 and 1."""
    wide = family(INHIBITED, hull=[[[0, 1], [0, 0]]], input=1)
    member, rest = family([[0, 1], [0, 0]], input=1), np.array([2.0, 1.0])
    found = tuple(refutation.by_one_run(member, "equilibrium", (rest, rest)))
    kept = {false.property for false in _about(wide, member, found)}
    assert {false.property for false in found} - kept == {Property.PARTIAL_SYNC}


def onto_a_cluster(w):
    return [[0, 0, w], [0, 0, 0], [0, 0, 0]]


@pytest.mark.parametrize(
    ("w", "settings", "furthest"),
    [
        (2, {"hull": [onto_a_cluster(5)], "counts": 1, "weights": 0.1}, "4.6"),
        (-2, {"hull": [onto_a_cluster(-5)], "counts": 1, "weights": 0.1}, "4.6"),
        (2, {"either": [2]}, "4"),
        (0.7, {"weights": 0.1}, "0.07"),
        (1, {"counts": 0.1}, "0.1"),
        (863640, {"weights": 0.9572101796109636}, 863640 * Fraction("0.9572101796109636")),
    ],
)
def test_a_cluster_s_doubt_is_the_furthest_that_a_weight_can_move(w, settings, furthest):
    wide = family(onto_a_cluster(w), clusters=[["1", "2"]], **settings)
    (doubt,) = FamilyGrouping(Largest(wide)).loop(wide.clusters).doubt.csr.data.tolist()
    assert 0 <= Fraction(repr(doubt)) / Fraction(furthest) - 1 < 1e-14


def test_doubt_about_a_lone_cell_leaves_a_cluster_exact():
    A = [[0, 0.5, 0], [0.5, 0, 0], [1, 0, 0]]
    other = [[0, 0.5, 0], [0.5, 0, 0], [2, 0, 0]]
    assert decided("clusters", A, hull=[other], input=1, clusters=[["1", "2"]]).property == "cluster-sync"


@pytest.mark.parametrize(
    ("lo", "hi", "face"),
    [([1.6, 1.6], [2.6, 2.6], None), ([1.7, 1.6], [2.6, 2.6], "lower"), ([1.6, 1.6], [2.6, 2.4], "upper")],
)
def test_a_box_must_trap_every_member(lo, hi, face):
    """The weights run from 0.4 to 0.6, so the members rest between 5/3 and 5/2."""
    iteration = FamilyIteration(Selves(family(PAIR, weights=0.2, input=1)))
    if face is None:
        limits = iteration.trapped({"lo": lo, "hi": hi})
        assert [*limits.lo, *limits.hi] == pytest.approx([1.64, 1.64, 2.56, 2.56])
    else:
        with pytest.raises(ProofError, match=face):
            iteration.trapped({"lo": lo, "hi": hi})


def test_only_cells_that_no_member_drives_can_be_silenced():
    """Cell 1 has input, and excites cells 2 and 3. The input of cell 3 outweighs that, and 4 is alone."""
    A = [[0, 0, 0, 0], [1, 0, 0, 0], [1, 0, 0, 0], [0, 0, 0, 0]]
    iteration = FamilyIteration(Selves(family(A, weights=0.1, input=[1, 0, -2, 0])))
    box = Real.between(np.zeros(4), np.ones(4))
    assert iteration.undriven(box, np.array([False, True, True, False])).tolist() == [
        False,
        False,
        True,
        False,
    ]
    assert iteration.undriven(box, np.array([True, False, False, True])).tolist() == [
        False,
        False,
        False,
        True,
    ]


def test_a_floor_that_just_cancels_the_input_silences_a_cell():
    iteration = FamilyIteration(Selves(family(INHIBITED, weights=0.1, input=[0.09, 0.1])))
    assert iteration.undriven(Real.between(np.zeros(2), np.ones(2)), np.array([True, False]))[0]


def radius(upper):
    return {"upper": upper, "u": [1, 1]}


@pytest.mark.parametrize(
    ("settings", "proof", "why"),
    [
        ({}, {"rate": 0.5, "at_rate": radius(1.3)}, "not shown to be below 1"),
        ({}, {"rate": 2, "at_rate": radius(0.9)}, "should lie in"),
        ({}, {"rate": -1, "at_rate": radius(0.9)}, "should lie in"),
        ({"tau": [1, 0.1]}, {"rate": 2, "at_rate": radius(0.9)}, "should lie in"),
        ({"kernel": "alpha"}, {"rate": 0.1, "at_rate": radius(0.9)}, "exponential kernel and no delay"),
        ({"delay": 1}, {"rate": 0.1, "at_rate": radius(0.9)}, "exponential kernel and no delay"),
        ({"activation": "swish", "gamma": 1}, {"envelope": {"steps": []}}, "monotone"),
    ],
)
def test_a_false_part_of_a_proof_of_sector_is_refused(settings, proof, why):
    """The largest weight is 0.6."""
    wide, (claim,) = family(PAIR, weights=0.2, **settings), SECTOR
    assert claim.judge(wide, claim.obligation(wide), {"radius": radius(0.7)}).status == "certified"
    with pytest.raises(ProofError, match=why):
        claim.judge(wide, claim.obligation(wide), {"radius": radius(0.7)} | proof)


@pytest.mark.parametrize(("v", "shown"), [(1, "global-stability"), (between(1, 2), "entrainment")])
def test_members_settle_only_under_a_constant_input(v, shown):
    assert decided("sector", PAIR, weights=0.2, input=v).property == shown


@pytest.mark.parametrize(
    ("outer", "inner", "what"),
    [
        ({"b": between(1, 2)}, {"b": between(0.99, 2)}, "the b of"),
        ({"b": between(1, 2)}, {"b": between(1, 2.01)}, "the b of"),
        ({"delay": {"all": 0.1, "max": 0.2}}, {"delay": {"max": 0.2}}, "delays"),
        ({"delay": {"all": [0.1, 0.2]}}, {"delay": {"all": [0.1, 0.3]}}, "delays"),
    ],
)
def test_a_wider_range_is_not_within_a_family(outer, inner, what):
    assert what in outside(family(PAIR, weights=0.1, **outer), family(PAIR, **inner))


def test_only_a_rectified_family_might_yet_fall_silent():
    wide, (claim,) = family(PAIR, weights=0.2, activation="tanh", f_max=1, gamma=1), SECTOR
    assert claim.strongest_conclusion(wide, claim.obligation(wide)).property == "global-stability"


def test_a_count_moves_a_short_weight_exactly_and_never_past_the_floats():
    assert family([[0.1]], counts=0.2).weights.magnitude.csr.data.tolist() == [0.3]
    with pytest.raises(syncert.InputError, match="overflow"):
        _ = family([[1e308]], counts=1e308).weights.magnitude
