"""The campaign's second statement of `equilibrium` passes true results, and notices false ones."""

from dataclasses import replace

import numpy as np
import pytest

import syncert
from soak.equilibria import statement, trials
from soak.specimen import Specimen

RIVALS = Specimen("equilibrium", np.array([[0.0, -2], [-2, 0]]), np.ones(2), np.ones(2), np.ones(2))


@pytest.mark.parametrize("number", range(6))
def test_drawn_models_have_no_fault(number):
    (trial,) = trials.trials(number, number, simulate=False)
    assert trial.faults == ()


@pytest.mark.parametrize(
    ("forge", "fault"),
    [
        (lambda one: replace(one, stable=not one.stable), "says otherwise"),
        (lambda one: replace(one, rate=one.rate and 1.01), "does not fall"),
        (lambda one: replace(one, basin=one.basin and replace(one.basin, radius=0.5)), "beyond the reach"),
        (lambda one: replace(one, interval=(one.state + 1, one.state + 2)), "too many cells"),
    ],
)
def test_a_false_equilibrium_is_noticed(forge, fault):
    found = syncert.verify(RIVALS.model(), "equilibrium")["equilibrium"]
    shown = replace(found.conclusion, found=tuple(map(forge, found.conclusion.found)))
    assert not list(statement.faults(RIVALS, found))
    forged = replace(found, finding=replace(found.finding, conclusion=shown))
    assert any(fault in line for line in statement.faults(RIVALS, forged))


def test_a_false_refutation_is_noticed():
    found = syncert.verify(RIVALS.model(), "equilibrium")["equilibrium"]
    wider = tuple(replace(false, distance=1.01) for false in found.finding.refutations)
    forged = replace(found, finding=replace(found.finding, refutations=wider))
    assert [len(list(statement.refutation_faults(RIVALS, each))) for each in (found, forged)] == [
        0,
        len(wider),
    ]


def test_a_cell_far_down_a_smooth_activation_is_active():
    """In this draw a cell has x = −253 under swish, so it rests near −10⁻²²⁰."""
    assert trials.trials(2175, 145, simulate=False)[0].faults == ()
