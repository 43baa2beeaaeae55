"""The measures of synthetic signals, against closed forms."""

import numpy as np
import pytest

from syncert import InputError, Network
from syncert.analysis.rhythm.groups import Grouping
from syncert.analysis.rhythm.meter import Meter
from syncert.simulation.rhythm import sentences

T = np.linspace(0, 10, 2001)


def measured(*cells, times=T, grouping=None, pieces=3, **kind):
    meter, values = Meter(grouping or Grouping(len(cells))), np.column_stack(cells)
    for part in np.array_split(np.arange(len(times)), pieces):
        meter.add(times[part], values[part])
    return meter.read(**kind).measures("S")


def wave(frequency, phase=0.0, times=T):
    return np.sin(2 * np.pi * frequency * times + phase)


@pytest.mark.parametrize("frequency", [0.83, 2.5, 7.513, 19.07])
def test_a_sine_has_its_frequency_its_period_and_its_level(frequency):
    found = measured(1e4 + wave(frequency, 1))
    assert (found.ending, found.settled) == ("oscillates", True)
    assert found.peak_frequency == pytest.approx(frequency, rel=1e-3)
    assert found.period == pytest.approx(1 / frequency, rel=1e-3)
    assert found.mean == pytest.approx(1e4, abs=2e-3)


def test_unequal_steps_give_the_same_measures():
    times = np.cumsum(np.random.default_rng(0).uniform(0.001, 0.012, 1500))
    found = measured(wave(7.5, 0, times), wave(7.5, 1, times), times=times)
    assert found.peak_frequency == pytest.approx(7.5, rel=1e-3)
    assert found.chi == pytest.approx(np.cos(1 / 2), rel=2e-3)


def test_the_spectrum_holds_the_variance_of_each_line():
    spectrum = measured(3 * wave(8) + wave(24)).spectrum
    power, low = spectrum.power * spectrum.resolution, spectrum.frequencies < 16
    assert [power[low].sum(), power[~low].sum()] == pytest.approx([9 / 2, 1 / 2], rel=1e-2)


@pytest.mark.parametrize("lag", [0, 0.5, np.pi / 2, 3])
def test_chi_of_two_sines_is_the_cosine_of_half_their_lag(lag):
    assert measured(5 + wave(3), -2 + wave(3, lag)).chi == pytest.approx(np.cos(lag / 2), rel=1e-6)


def test_chi_of_cells_in_step_with_unequal_amplitudes_is_their_mean_over_their_rms():
    assert measured(wave(3), 3 * wave(3)).chi == pytest.approx(2 / np.sqrt(5))


@pytest.mark.parametrize("n", [4, 25])
def test_chi_of_orthogonal_cells_is_one_over_the_root_of_their_number(n):
    assert measured(*(wave(1 + k / 10) for k in range(n))).chi == pytest.approx(n**-0.5, rel=1e-6)


def test_cells_in_antiphase_oscillate_though_their_mean_has_no_peak():
    found = measured(wave(3), -wave(3))
    assert (found.ending, found.peak_frequency) == ("oscillates", None)
    assert (found.period, found.chi) == pytest.approx((1 / 3, 0), abs=1e-4)


@pytest.mark.parametrize(
    ("signal", "ending", "settled"),
    [
        (0 * T, "rests", True),
        (2 + 1e-9 * wave(3), "rests", True),
        (1 + np.exp(-T / 4), "relaxes", False),
        (1 - np.exp(-T / 40), "relaxes", False),
        (np.exp(-T) * wave(3), "relaxes", False),
        (np.exp(-T / 50) * wave(3), "relaxes", False),
        (np.exp(T / 4), "blows-up", False),
        (1 + T, "blows-up", False),
        (np.exp(T) * wave(3), "blows-up", False),
    ],
)
def test_a_run_that_does_not_keep_moving_has_no_peak(signal, ending, settled):
    found = measured(signal, bounded=False)
    assert (found.ending, found.settled, found.peak_frequency, found.chi) == (ending, settled, None, None)


def test_a_spiral_onto_a_cycle_oscillates_but_has_not_settled():
    found = measured((1 + 0.08 * np.exp(-T / 3)) * wave(3))
    assert (found.ending, found.settled) == ("oscillates", False)


def test_a_tiny_motion_that_grows_is_not_rest():
    assert measured(1 + 1e-9 * np.exp(T / 2) * wave(3)).ending.keeps_moving


def test_unrelated_rhythms_are_irregular_and_the_stronger_is_the_peak():
    found = measured(wave(5) + 0.7 * wave(5 * np.sqrt(2)))
    assert (found.ending, found.period) == ("irregular", None)
    assert found.peak_frequency == pytest.approx(5, rel=2e-3)


def test_the_period_is_that_of_the_whole_pattern_and_the_peak_that_of_its_strongest_harmonic():
    found = measured(0.5 * wave(2) + wave(6))
    assert (found.period, found.peak_frequency) == pytest.approx((1 / 2, 6), rel=1e-3)


@pytest.mark.parametrize("seed", range(8))
def test_filtered_noise_has_no_peak(seed):
    from scipy.signal import lfilter

    signal = lfilter([1], [1, -np.exp(-0.1)], np.random.default_rng(seed).standard_normal(3200))
    found = measured(signal, times=np.arange(3200) / 10, noisy=True)
    assert (found.ending, found.peak_frequency) == ("irregular", None)


def cells_with(column):
    return Network.from_edges("abcd", [0, 1, 2, 3], [1, 2, 3, 0], [1, 1, 1, -1], annotations={"Area": column})


def test_groups_that_cancel_keep_their_own_peak():
    grouping, harmonic = Grouping.of(cells_with(["V1", "V1", "V2", "V2"]), "area"), 0.1 * wave(6)
    apart, together = (
        measured(*[wave(3) + harmonic] * 2, *[sign * wave(3) + harmonic] * 2, grouping=grouping)
        for sign in (-1, 1)
    )
    assert [apart.peak_frequency, *apart.other_peaks] == pytest.approx([6, 3, 3], rel=1e-3)
    assert "2 of the 2 groups peak at 3." in sentences(apart)
    assert together.other_peaks == []


def test_each_group_and_class_has_its_own_measures():
    grouping = Grouping.of(cells_with(["V1", " V1 ", "V2", "n/a"]), "area")
    found = measured(wave(3), wave(3, 1), 2 * wave(8), 7 + 0 * T, grouping=grouping)
    assert {name: one.cells for name, one in found.groups.items()} == {"V1": 2, "V2": 1}
    assert (found["V1"].peak_frequency, found["V1"].chi) == pytest.approx((3, np.cos(1 / 2)), rel=1e-3)
    assert (found["V2"].peak_frequency, found["E"].peak_frequency) == pytest.approx((8, 8), rel=1e-3)
    assert (found["I"].ending, found["I"].mean) == ("rests", 7)
    with pytest.raises(KeyError, match="no group or class 'V3'"):
        found["V3"]


@pytest.mark.parametrize(
    ("column", "words"),
    [("areas", "no column 'areas' for --group-by"), ("Area", "blank"), (3, "should name")],
)
def test_a_grouping_that_cannot_be_made_is_refused(column, words):
    with pytest.raises(InputError, match=words):
        Grouping.of(cells_with(["", "", "?", "NA"]), column)


def test_populations_of_the_same_cells_agree_and_others_keep_their_own_measures():
    cells = {"slow": np.array([0]), "fast": np.array([1]), "slow again": np.array([0])}
    found = measured(2 * wave(3), wave(8), grouping=Grouping(2, {"E": np.arange(2)}, "type", cells))
    peaks = [one.peak_frequency for one in (found.classes["E"], *found.groups.values())]
    assert peaks == pytest.approx([3, 3, 8, 3], rel=1e-3)
    assert found.classes["E"].chi == pytest.approx(np.sqrt(1 / 2), rel=1e-6)
