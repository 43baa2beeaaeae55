"""A slice of the campaign's group `clusters`, and proof that its second statements can fail."""

from dataclasses import replace

import pytest

import syncert
from soak.clusters import neurons, rate, trials


def test_the_checker_agrees_with_the_second_statements():
    found = [one for number in range(24) for one in trials.trials(number, number, simulate=False)]
    assert [(one.seed, one.faults) for one in found if one.faults] == []
    assert len({one.claim for one in found if one.status == "certified"}) == 4


@pytest.mark.parametrize(("kind", "number"), [(rate, 2), (rate, 3), (neurons, 16), (neurons, 20)])
def test_a_narrowed_spread_is_a_fault(kind, number):
    s = kind.draw(number)
    found = syncert.verify(s.model(), kind.CLAIM)[kind.CLAIM]
    narrow = replace(found.conclusion, spreads=found.conclusion.spreads / 100)
    assert not list(s.faults(found))
    assert list(s.faults(replace(found, finding=replace(found.finding, conclusion=narrow))))


def test_a_proof_is_a_fault_for_a_model_past_the_boundary():
    s = rate.draw(14)
    found = syncert.verify(s.model(), rate.CLAIM)[rate.CLAIM]
    assert list(replace(s, specimen=replace(s.specimen, scale=10 * s.specimen.scale)).faults(found))
    assert list(s.faults(replace(found, finding=replace(found.finding, status=syncert.Status.NOT_MET))))
    s = neurons.draw(4)
    found = syncert.verify(s.model(), neurons.CLAIM)[neurons.CLAIM]
    assert list(replace(s, sigma=s.sigma / 10).faults(found))
