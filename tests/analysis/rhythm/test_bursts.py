import numpy as np
import pytest

from syncert.analysis.rhythm.bursts import SpikeFinder, Spikes, burst_synchrony

ONSETS = 100.0 * np.arange(6)


@pytest.mark.parametrize("lag", [0, 10, 25, 50])
def test_two_cells_have_the_cosine_of_half_their_phase_lag(lag):
    assert burst_synchrony([ONSETS, ONSETS + lag]) == pytest.approx(np.cos(np.pi * lag / 100), abs=1e-12)


def test_two_cells_that_drift_through_every_lag_have_two_over_pi():
    assert burst_synchrony([ONSETS, 125.0 * np.arange(5)]) == pytest.approx(2 / np.pi, rel=1e-5)


def test_cells_that_do_not_burst_are_left_out():
    assert burst_synchrony([ONSETS, ONSETS, ONSETS[:1]]) == pytest.approx(1)
    assert burst_synchrony([ONSETS, ONSETS[:0]]) is None
    assert burst_synchrony([ONSETS, ONSETS + 1000]) is None


def test_an_onset_is_the_first_spike_after_a_pause():
    spikes = Spikes(((ONSETS[:, None] + [0, 4, 10, 22]).ravel(), ONSETS, ONSETS[:1]))
    assert [spikes.onsets(cell).tolist() for cell in range(3)] == [ONSETS[1:].tolist(), [], []]


def test_spikes_are_found_across_the_pieces_of_a_run():
    """sin rises through 0.4, which is 0.3 of its range below its top. A small cycle has no spikes."""
    times, finder = np.linspace(0, 30, 3001), SpikeFinder(2)
    x = np.sin(times)[:, None] * [1, 0.1]
    finder.calibrate(x)
    for part in np.array_split(np.arange(len(times)), 1500):
        finder.add(times[part], x[part])
    spiking, small = finder.spikes().times
    assert spiking == pytest.approx(np.arcsin(0.4) + 2 * np.pi * np.arange(5), abs=1e-4)
    assert len(small) == 0
