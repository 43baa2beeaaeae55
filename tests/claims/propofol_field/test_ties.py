"""A resting state whose gains are known too loosely to settle a claim."""

import pytest
from flint import arb

import syncert
from syncert.claims.propofol_field.dispersion import Dispersion
from syncert.claims.propofol_field.rest import Rest, State
from syncert.claims.registry import claim_named
from syncert.errors import Undecided

MODEL = syncert.PropofolFieldModel()


def state(g_e):
    return State(arb(0), arb(g_e, 0.01), arb(0), "")


@pytest.mark.parametrize(("g_e", "stable"), [(0.9, True), (1, None), (1.1, False)])
def test_without_inhibition_the_uniform_mode_turns_at_a_gain_of_1(g_e, stable):
    assert Dispersion(MODEL, state(g_e)).is_stable(0) is stable


def test_a_small_gain_needs_the_whole_ball_below_1():
    def status(g_e):
        claim = claim_named(MODEL.kind, "field-small-gain")
        return claim.judge_state(MODEL, Rest(MODEL), state(g_e), {}).status

    assert (status(0.9), status(1.1)) == ("certified", "not-met")
    with pytest.raises(Undecided):
        status(1)
