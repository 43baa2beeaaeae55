import pytest

import syncert
from syncert.analysis.propofol_field import landmarks
from syncert.runtime.budget import Budget

FIG_11 = "example:hutt-propofol"
HOPF, FIG_12 = f"{FIG_11}-hopf", f"{FIG_11}-biphasic"


def test_the_hopf_point_and_its_frequency():
    model = syncert.load_model(HOPF)
    ((dose, mode),) = landmarks.onsets(lambda dose: model.with_values({"dose": dose}), [3, 3.5, 4], Budget())
    assert (dose, mode.wave_number, mode.frequency) == pytest.approx((3.615, 0, 24.05), abs=0.005)


def test_a_sweep_names_the_band_peaks():
    model = syncert.load_model(FIG_11)
    (note,) = landmarks.landmarks(lambda dose: model.with_values({"dose": dose}), "dose", [1, 2, 3], Budget())
    assert "δ at 2.042 (+1.68 dB), θ at 2.156 (+3.07 dB), α at 2.286 (+5.49 dB)" in note


def test_a_sweep_brackets_the_folds():
    sweep = syncert.sweep(f"{FIG_11}-folds", "dose=1:3:5", claims="field-unique")
    first, second = sweep["field-unique"]
    assert (first.hi.value, second.lo.value) == pytest.approx((1.657, 2.507), abs=5e-4)
    # The power soars up to the second fold and then jumps down, which is no biphasic peak.
    assert sweep.notes == (
        "Evidence: two resting states meet at -55.88 mV, in a fold at dose = 1.657.",
        "Evidence: two resting states meet at -48.9 mV, in a fold at dose = 2.5067.",
    )
    states, bands, _ = sweep.plot().axes
    assert [line.get_label() for line in states.lines] == ["stable", "unstable"]
    assert [line.get_label() for line in bands.lines] == ["δ", "θ", "α"]
