"""Regions that oscillate on their own drift out of step. Their mean then fades, but they do not relax."""

import numpy as np
import pytest

from syncert.analysis.rhythm.groups import Grouping
from syncert.analysis.rhythm.meter import Meter


@pytest.mark.parametrize(("decay", "relaxes"), [(0, False), (0.05, True), (0.3, True)])
def test_a_fading_mean_relaxes_only_if_the_cells_do(decay, relaxes):
    t, frequencies = np.linspace(0, 10, 2001)[:, None], np.array([5, 5.01, 5.02])
    meter = Meter(Grouping(3))
    meter.add(t[:, 0], np.exp(-decay * t) * np.sin(2 * np.pi * frequencies * t))
    assert (meter.read().measures("S").ending == "relaxes") is relaxes
