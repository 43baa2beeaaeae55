import pytest

from syncert import Certificate, Network, RateModel
from syncert.claims.check import goal_for
from syncert.claims.goal import Goal

MODEL = RateModel(Network.from_matrix([[0.5]]))
EXPECTING = MODEL.from_file(None, {"hou-4": "not-applicable"})
STORED = Goal.of("rate", require="bounded", expect={"hou-2": "not-met"}, accept_conditional=True)


@pytest.mark.parametrize(
    ("model", "claims", "require", "goal"),
    [
        (None, None, None, "hou-2 not-met and bounded"),
        (MODEL, None, None, "bounded"),
        (EXPECTING, None, None, "hou-4 not-applicable"),
        (EXPECTING, "hou-3", None, "hou-3 certified"),
        (None, None, "full-sync", "full-sync"),
    ],
)
def test_the_user_s_goal_beats_their_model_s_which_beats_the_certificate_s(model, claims, require, goal):
    found = goal_for(Certificate(MODEL, STORED, ()), model, claims, require, False, 0)
    assert (str(found), found.accept_conditional, found.sync_tolerance) == (goal, False, 0)
