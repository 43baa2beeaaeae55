import numpy as np
import pytest

import syncert
from syncert.analysis.propofol_field import spectra
from syncert.errors import InputError
from syncert.models.propofol_field import PropofolFieldModel

FIG_11 = "example:hutt-propofol"
HOPF, FIG_12 = f"{FIG_11}-hopf", f"{FIG_11}-biphasic"
DOSES = np.linspace(1, 3, 11)


@pytest.mark.parametrize(
    ("source", "changes", "doses", "heights"),
    [
        (FIG_11, {}, [2.042, 2.156, 2.286], [1.68, 3.07, 5.49]),
        (FIG_12, {"v": "infinite"}, [1.577, 1.529, 1.400], [0.0028, 0.0021, 0.0009]),
        (FIG_12, {}, [1.563, 1.420, 1.034], [0.0027]),
    ],
)
def test_band_peaks(source, changes, doses, heights):
    peaks = list(spectra.dose_response(syncert.load_model(source, changes), DOSES).peaks.values())
    assert [dose for dose, _ in peaks] == pytest.approx(doses, abs=0.005)
    assert [height for _, height in peaks][: len(heights)] == pytest.approx(heights, rel=0.05)


def test_in_fig_9_only_delta_is_biphasic():
    response = spectra.dose_response(PropofolFieldModel(theta_e=-60, c=0.06, a_i=0.5), DOSES)
    dose, height = response.peaks["delta"]
    assert (dose, height) == (pytest.approx(1.307, abs=0.005), pytest.approx(0.0028, rel=0.05))
    assert response.peaks["theta"] is response.peaks["alpha"] is None
    ends = [response.decibels[band][-1] for band in ("theta", "alpha")]
    assert ends == pytest.approx([0.218, 0.487], rel=0.05)


def test_without_feedback_the_spectra_are_the_synaptic_filter():
    model, at = PropofolFieldModel(a_e=0, a_i=0, k_max=3), np.array([0, 10, 100])
    expected = 1 / (1 + (2 * np.pi * at / 222) ** 2) / (1 + (2 * np.pi * at / 5000) ** 2)
    assert spectra.eeg_spectrum(model, at) == pytest.approx(expected)
    assert spectra.lfp_spectrum(model, at) == pytest.approx(6 * expected)


def test_spectra_that_do_not_exist_are_refused():
    with pytest.raises(InputError, match="unstable"):
        spectra.eeg_spectrum(syncert.load_model(HOPF, {"dose": 3.7}), [1])
    with pytest.raises(InputError, match="k_max"):
        spectra.lfp_spectrum(PropofolFieldModel(), [1])
    with pytest.raises(InputError, match="need a propofol field"):
        spectra.band_power(syncert.load_model("example:burst-suppression"))
    with pytest.raises(InputError, match="1 or more"):
        spectra.dose_response(PropofolFieldModel(), [0.5, 2])
