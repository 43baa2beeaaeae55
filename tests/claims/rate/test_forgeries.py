"""Each form of proof, written by hand: one that is right, and others that overreach in one way."""

from fractions import Fraction

import numpy as np
import pytest

from soak.rational import exact
from syncert.claims.checker import open_case
from syncert.claims.registry import claim_named
from syncert.errors import ProofError
from tests.claims.rate.cases import decided, model

HALF = {"lower": 0.5, "V": [[1, 1]], "upper": 0.5, "u": [1, 1]}
ONE = HALF | {"lower": 1, "upper": 1}
LOOSE = {"lower": 0, "V": [], "upper": 9, "u": [1, 1]}
PAIR = {"A": [[0, 0.5], [0.5, 0]]}
MEAN = {"A": np.full((2, 2), 0.5)}
LATE = PAIR | {"delay": {"max": 1, "slope": 0}}
NOISY = PAIR | {"noise": {"r": 0.1}}
KNOWN = PAIR | {"noise": {"N": [[0.5, 0], [0, 0.5]]}}
DRIVEN = PAIR | {"input": 1}
ROWS = {"p": [1, 1], "u": [1, 1]}
I = np.eye(2)
PRINTED = {"P": I, "Q": 1.1 * I, "R": [1, 1]}
REDUCED = {"P": I, "Lambda": [2, 2], "q": [0.5, 0.5], "k1": 1}
SELF = {"A": [[-3]], "input": 1}
THREE = {"lower": 3, "V": [[1]], "upper": 3, "u": [1]}
OPPOSED = {"A": [[0.3, -0.3], [-0.3, 0.3]]}
NORM = {"lower": 0.6, "x": [1, -1], "upper": 0.6}
UNEQUAL = {"A": [[0.5, 0], [0, 0]], "activation": "saturating", "f_max": 1}
STEP = {"lower": 0.4, "V": [[1]], "upper": 0.6, "u": [1]}
QUIETED = {"cells": [0, 1], "upper": 0.5, "u": [1, 1]}
CAPPED = PAIR | {"activation": "saturating", "f_max": 1}


def judged(claim, case, proof):
    return open_case(claim_named("rate", claim), model(**case)).judge(proof)


@pytest.mark.parametrize(
    ("claim", "case", "proof", "status"),
    [
        ("haddad-3", PAIR, {"gain": HALF}, "certified"),
        ("haddad-3", PAIR, {"gain": HALF | {"upper": 1}}, "inconclusive"),
        ("haddad-3", PAIR, {"gain": LOOSE, "printed": PRINTED}, "certified"),
        ("haddad-3", MEAN, {"gain": ONE}, "inconclusive"),
        ("haddad-3", MEAN, {"gain": ONE, "consensus": {"R": [1, 1]}}, "certified"),
        ("haddad-4", MEAN, {"gain": ONE}, "not-met"),
        ("haddad-4", PAIR, {"gain": HALF}, "inconclusive"),
        ("haddad-4", PAIR, {"gain": HALF, "rate": 0.499}, "certified"),
        ("haddad-4", PAIR, {"gain": LOOSE, "rate": 0.2, "at_rate": HALF | {"upper": 0.63}}, "certified"),
        ("haddad-4", PAIR, {"gain": LOOSE, "rate": 0.3, "printed": PRINTED}, "certified"),
        ("haddad-9", LATE, {"gain": HALF, "rate": 0.314}, "certified"),  # 0.5·exp(ε) = 1 − ε at 0.3149
        ("haddad-8", NOISY, {"gain": HALF}, "inconclusive"),
        ("haddad-8", NOISY | MEAN, {"gain": ONE}, "not-met"),
        ("haddad-8", NOISY, {"gain": HALF, "rows": ROWS}, "certified"),
        ("haddad-9", NOISY, {"gain": HALF, "rows": ROWS, "rate": 0.299}, "certified"),
        ("haddad-8", NOISY, {"gain": HALF, "reduced": REDUCED}, "certified"),
        ("delay-noise", KNOWN, {"gain": HALF, "rows": ROWS}, "certified"),
        ("entrainment", SELF, {"gain": THREE}, "inconclusive"),
        ("entrainment", SELF | {"kernel": "alpha"}, {"gain": THREE}, "not-met"),
        ("entrainment", SELF, {"gain": THREE, "printed": {"P": [[3]], "Lambda": [1]}}, "certified"),
        ("entrainment", {"A": [[3]]}, {"gain": THREE, "steady": {"x": [1]}}, "not-met"),
        (
            "entrainment",
            {"A": [[3]]},
            {"gain": THREE, "dual": {"cells": [0], "X": [[1]], "Y": [[2]]}},
            "not-met",
        ),
        ("all-pairs", OPPOSED, NORM, "certified"),
        ("all-pairs", OPPOSED, NORM | {"u": [1, 1], "w": [1, 1]}, "certified"),
        ("all-pairs", OPPOSED, NORM | {"upper": 1}, "inconclusive"),
        ("all-pairs", {"A": [[0.5, -0.5], [-0.5, 0.5]]}, NORM | {"lower": 1, "upper": 1}, "not-met"),
        ("haddad-5", UNEQUAL, {"gain": STEP, "whole": {"upper": 0.6, "R": [1]}}, "certified"),
        ("haddad-2", MEAN, {"x": [1, 1]}, "certified"),
        ("haddad-2", PAIR, {"x": [1, 1]}, "not-met"),
        ("haddad-2", PAIR, {"x": [1, 2]}, "not-met"),
        ("haddad-2", PAIR, {"loop": HALF}, "not-met"),
        ("haddad-2", {"A": [[2]]}, {"y": [1]}, "not-met"),
        ("envelope", DRIVEN, {"gain": HALF, "top": [2, 2], "steps": [{"sweeps": 3}]}, "certified"),
        ("envelope", DRIVEN, {"gain": HALF | {"upper": 1}}, "inconclusive"),
        ("envelope", MEAN, {"gain": ONE}, "not-applicable"),
        ("envelope", CAPPED, {"steps": [QUIETED]}, "certified"),
    ],
)
def test_a_true_proof_gives_its_status(claim, case, proof, status):
    assert judged(claim, case, proof).status == status


@pytest.mark.parametrize(
    ("claim", "case", "proof"),
    [
        ("haddad-3", PAIR, {"gain": HALF, "rate": 0.1}),
        ("haddad-3", MEAN, {"gain": ONE, "printed": PRINTED}),
        ("haddad-3", MEAN, {"gain": ONE, "printed": PRINTED | {"Q": I}}),
        ("haddad-3", MEAN, {"gain": ONE, "printed": PRINTED | {"Q": 0.1 * I}}),
        ("haddad-3", PAIR | {"scale": 4}, {"gain": LOOSE, "consensus": {"R": [1, 1]}}),
        ("haddad-4", MEAN, {"gain": ONE, "consensus": {"R": [1, 1]}}),
        ("excitatory-loop", MEAN, {"gain": ONE, "consensus": {"R": [1, 1]}}),
        ("excitatory-loop", PAIR, {"gain": HALF, "printed": PRINTED}),
        ("hou-4", MEAN | {"kernel": "alpha"}, {"gain": ONE, "consensus": {"R": [1, 1]}}),
        ("hou-4", PAIR | {"kernel": "alpha"}, {"gain": HALF, "rate": 0.4}),
        ("hou-2", PAIR, {"gain": HALF, "printed": PRINTED, "rate": 0.6}),
        ("haddad-4", PAIR, {"gain": HALF, "rate": 0.5}),
        ("haddad-4", PAIR, {"gain": HALF, "rate": 0}),
        ("haddad-4", MEAN, {"gain": ONE, "rate": -1}),
        ("haddad-4", PAIR, {"gain": HALF, "rate": 0.5, "at_rate": ONE}),
        ("haddad-4", PAIR, {"gain": HALF, "rate": 0.6, "at_rate": HALF}),
        ("haddad-4", PAIR, {"gain": HALF, "rate": 0.4, "printed": PRINTED}),
        ("haddad-4", {"A": 0 * I, "tau": [1, 0.1]}, {"gain": LOOSE | {"upper": 0}, "rate": 2}),
        ("haddad-9", LATE, {"gain": HALF, "rate": 0.315}),
        ("haddad-9", LATE | {"delay": 1e6}, {"gain": HALF, "rate": 0.1}),
        ("haddad-9", {"A": [[0, 0], [1, 0]], "delay": 1e6}, {"gain": LOOSE | {"upper": 0}, "rate": 0.1}),
        ("haddad-9", LATE | NOISY, {"gain": HALF, "rows": ROWS, "rate": 0.25}),
        ("haddad-9", LATE | NOISY, {"gain": HALF, "reduced": REDUCED, "rate": 0.01}),
        ("haddad-9", NOISY, {"gain": HALF, "rows": ROWS, "rate": 0.3}),
        ("haddad-9", NOISY, {"gain": HALF, "rows": ROWS, "rate": -1}),
        ("haddad-9", NOISY, {"gain": HALF, "rows": ROWS}),
        ("haddad-8", NOISY, {"gain": HALF, "rows": ROWS, "rate": 0.1}),
        ("haddad-8", NOISY, {"gain": HALF, "rows": ROWS | {"p": [1, 0.3]}}),
        # The noise of the heavier cell falls on the lighter one too.
        ("haddad-8", NOISY | {"A": 0 * I}, {"gain": LOOSE, "rows": ROWS | {"p": [1, 0.1]}}),
        ("haddad-8", NOISY, {"gain": HALF, "rows": ROWS | {"p": [np.finfo(float).max] * 2}}),
        ("haddad-8", PAIR | {"noise": {"r": 0.25}}, {"gain": HALF, "rows": ROWS}),
        ("haddad-8", PAIR | {"noise": {"r": 0.5}}, {"gain": HALF, "reduced": REDUCED}),
        ("haddad-8", NOISY, {"gain": HALF, "reduced": REDUCED | {"k1": 0.9}}),
        ("haddad-8", NOISY, {"gain": HALF, "reduced": REDUCED | {"q": [0.4, 0.4]}}),
        ("delay-noise", PAIR | {"noise": {"N": I}}, {"gain": HALF, "rows": ROWS}),
        ("delay-noise", PAIR | {"noise": {"N": I}}, {"gain": HALF, "reduced": REDUCED}),
        ("entrainment", SELF | {"delay": 1}, {"gain": THREE, "printed": {"P": [[3]], "Lambda": [1]}}),
        ("entrainment", {"A": [[3]]}, {"gain": THREE, "printed": {"P": [[3]], "Lambda": [1]}}),
        ("entrainment", {"A": [[3]]}, {"gain": THREE, "printed": {"P": [[-3]], "Lambda": [1]}}),
        ("entrainment", SELF, {"gain": THREE, "steady": {"x": [1]}}),
        ("entrainment", SELF, {"gain": THREE, "steady": {"x": [-1]}}),
        ("entrainment", SELF, {"gain": THREE, "steady": {"x": [0]}}),
        ("entrainment", {"A": [[0, 0], [0, -3]]}, {"gain": LOOSE, "steady": {"x": [0, 1]}}),
        ("entrainment", SELF, {"gain": THREE, "dual": {"cells": [0], "X": [[1]], "Y": [[2]]}}),
        ("entrainment", SELF, {"gain": THREE, "dual": {"cells": [0], "X": [[1]], "Y": [[-1]]}}),
        ("entrainment", SELF, {"gain": THREE, "dual": {"cells": [0], "X": [[0]], "Y": [[0]]}}),
        (
            "entrainment",
            {"A": -3 * I},
            {"gain": LOOSE, "dual": {"cells": [0, 1], "X": [[1], [0]], "Y": [[2], [0]]}},
        ),
        ("all-pairs", OPPOSED, NORM | {"upper": 0.59}),
        ("all-pairs", OPPOSED, NORM | {"upper": -0.7}),
        ("all-pairs", OPPOSED, NORM | {"lower": 0.61}),
        ("all-pairs", OPPOSED, NORM | {"lower": 2, "x": [1, 1]}),
        ("all-pairs", OPPOSED, NORM | {"u": [1, 1], "w": [0.9, 1]}),
        ("all-pairs", OPPOSED, NORM | {"u": [0.9, 1], "w": [1, 1]}),
        ("haddad-5", UNEQUAL, {"gain": STEP}),
        ("haddad-5", UNEQUAL, {"gain": STEP, "whole": {"upper": 2, "R": [1]}}),
        ("haddad-5", UNEQUAL, {"gain": STEP, "whole": {"upper": 0.1, "R": [1]}}),
        ("haddad-2", {"A": [[1, 0], [0, 2]]}, {"x": [1, 1]}),
        ("haddad-2", MEAN, {"y": [1, 1]}),
        ("haddad-2", MEAN, {"loop": ONE}),
        ("hou-3", CAPPED, {"gain": HALF}),
        ("envelope", DRIVEN, {"gain": HALF, "top": [2, 1.9], "steps": []}),
        ("envelope", DRIVEN, {"gain": HALF, "top": [2, 2], "steps": [QUIETED]}),
        ("envelope", DRIVEN, {"gain": HALF, "top": [2, 2], "steps": [{"sweeps": 10**9}]}),
        ("envelope", CAPPED, {"steps": [{"cells": [0], "upper": 0, "u": [1]}]}),
        ("envelope", CAPPED | MEAN, {"steps": [QUIETED | {"upper": 1}]}),
        ("envelope", CAPPED | {"activation": "sigmoid", "gamma": 1}, {"steps": [QUIETED]}),
    ],
)
def test_a_proof_that_overreaches_is_rejected(claim, case, proof):
    with pytest.raises(ProofError):
        judged(claim, case, proof)


@pytest.mark.parametrize(
    ("claim", "loud", "soft"), [("haddad-8", {"r": 2}, {"r": 0.1}), ("delay-noise", {"N": 2}, {"N": 0.5})]
)
def test_a_witness_against_noise_serves_only_loud_noise(claim, loud, soft):
    found = decided(claim, **PAIR, noise=loud)
    dual = found.proof["dual"]
    assert found.status == "not-met"
    with pytest.raises(ProofError):
        judged(claim, PAIR | {"noise": soft}, found.proof)
    forgeries = [
        {key: 0 * X for key, X in dual.items()},
        *(dual | {key: 1e4 * dual[key]} for key in dual.keys() - {"X"}),
    ]
    for forged in forgeries:
        with pytest.raises(ProofError):
            judged(claim, PAIR | {"noise": soft}, found.proof | {"dual": forged})


def test_the_envelope_of_a_sigmoid_is_its_fixed_point():
    from scipy.optimize import brentq

    found = decided("envelope", [[0.5]], activation="sigmoid", f_max=2, gamma=3, tau=0.4, b=1.5, input=-0.2)
    limit = brentq(lambda S: 0.6 * 2 / (1 + np.exp(-3 * (0.5 * S - 0.2))) - S, 0, 2, xtol=1e-15)
    lo, hi = found.intervals["1"]
    assert lo <= limit <= hi < lo + 1e-9


def test_the_envelope_covers_a_range_of_inputs():
    found = decided("envelope", [[0, 0], [-2, 0]], input=[{"min": 0.1, "max": 0.3}, 1])
    assert found.intervals == {"1": pytest.approx((0.1, 0.3)), "2": pytest.approx((0.4, 0.8))}
    assert found.property == "bounded"


def test_the_decimals_of_an_interval_are_rounded_outwards():
    for f_max in np.random.default_rng(0).random(12):
        case = {"A": [[0]], "activation": "tanh", "f_max": f_max, "gamma": 1}
        opened = open_case(claim_named("rate", "envelope"), model(**case))
        box, (lo, hi) = opened.obligation.first_box(), opened.judge({"steps": []}).conclusion.interval
        assert exact(lo[0]) <= Fraction(box.lo[0]) < Fraction(box.hi[0]) <= exact(hi[0])


def test_the_margin_is_just_under_the_reciprocal_of_the_gain():
    assert 2 - 1e-14 < judged("haddad-3", PAIR, {"gain": HALF}).weight_margin <= 2


def test_the_rate_and_spread_of_all_pairs_are_rounded_outwards():
    rate = judged("all-pairs", OPPOSED | {"tau": 0.7}, NORM | {"lower": 0, "upper": 0.9}).conclusion.rate
    assert exact(rate) <= Fraction(1, 7)
    # The forcing is (0.5, 0), whose centred length times √2 is 0.5.
    spread = judged("all-pairs", UNEQUAL, NORM | {"lower": 0, "upper": 0.7}).conclusion.spread
    assert exact(spread) >= Fraction(5, 3)
