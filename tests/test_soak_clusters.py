"""A slice of the campaign's group `clusters`, and proof that its second statements can fail."""

from dataclasses import replace

import pytest

import syncert
from soak.clusters import neurons, rate, trials


def test_the_checker_agrees_with_the_second_statements():
    found = [one for number in range(24) for one in trials.trials(number, number, simulate=False)]
    assert [(one.seed, one.faults) for one in found if one.faults] == []
    assert len({one.claim for one in found if one.status == "certified"}) == 4


def first_certified(kind, *, spread):
    for s in map(kind.draw, range(100)):
        found = syncert.verify(s.model(), kind.CLAIM)[kind.CLAIM]
        if (
            found.conclusion
            and found.gain
            and found.gain[1] > 0.02
            and (found.conclusion.spread > 1e-6) == spread
        ):
            assert not list(s.faults(found))
            return s, found
    raise AssertionError("no such draw")


@pytest.mark.parametrize("kind", [rate, neurons])
def test_a_narrowed_spread_is_a_fault(kind):
    s, found = first_certified(kind, spread=True)
    narrow = replace(found.conclusion, spreads=found.conclusion.spreads / 10)
    assert list(s.faults(replace(found, finding=replace(found.finding, conclusion=narrow))))


def test_a_proof_is_a_fault_for_a_model_past_the_boundary():
    s, found = first_certified(rate, spread=False)
    assert list(replace(s, specimen=replace(s.specimen, scale=100 * s.specimen.scale)).faults(found))
    s, found = first_certified(neurons, spread=False)
    assert list(replace(s, sigma=s.sigma / 10).faults(found))
    assert list(s.faults(replace(found, finding=replace(found.finding, status=syncert.Status.NOT_MET))))
