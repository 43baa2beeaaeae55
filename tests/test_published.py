"""The bundled published models, against figures that others computed."""

import numpy as np
import pytest

import syncert
from reports.published import macaque
from reports.whole_brain import brain
from syncert.models import serial
from tests.claims.rate.published import jansen_rit


def verdicts(side):
    report = syncert.check(side.certificate)
    assert report.valid
    return [one.stable for one in report["equilibrium"].conclusion.found]


def test_the_bundled_column_is_jansen_and_rits():
    assert serial.difference(syncert.load_model("example:jansen-rit"), jansen_rit(200)) is None


def test_the_3_cycle_has_one_equilibrium_which_is_unstable():
    result = syncert.verify("example:threshold-linear-cycle", "equilibrium")
    (one,) = result["equilibrium"].conclusion.found
    assert (one.stable, one.eigenvalue) == (False, pytest.approx((1 + 27**0.5 * 1j) / 8))
    assert ((one.interval[0] <= 4 / 13) & (one.interval[1] >= 4 / 13)).all()


def test_an_uncoupled_region_rests_where_hous_mean_field_does():
    regions = syncert.load_model("example:hou-regions", {"regions.coupling": 0})
    (one,) = syncert.verify(regions, "equilibrium")["equilibrium"].conclusion.found
    (mean,) = syncert.verify("example:hou-mean-field", "equilibria")["equilibria"].details["equilibria"]
    assert one.state == pytest.approx([mean["E"][0]] * 8 + [mean["I"][0]] * 8)


def test_the_macaque_from_its_tables_is_the_one_that_is_written_out(real_data):
    """That file has b inside the weights and the inputs, which relu allows."""
    folder = real_data / "macaque_markov2014"
    ours, written = macaque({}, folder), syncert.load_model(folder / "expanded.toml")
    assert [label.replace(".", "_") for label in ours.network.labels] == [*written.network.labels]
    assert ours.tau.tolist() == written.tau.tolist()
    weights, inputs = (
        [of.b[:, None] * of.network.A.toarray() for of in (ours, written)],
        [of.b * of.input.constants for of in (ours, written)],
    )
    np.testing.assert_allclose(*weights, rtol=1e-14)
    np.testing.assert_allclose(*inputs, rtol=1e-13)


@pytest.mark.parametrize(
    ("I_to_E", "span", "limit"), [(19.7, [34, 34.3], 34.1124), (25.2, [51.5, 51.8], 51.7004)]
)
def test_a_sweep_brackets_each_limit_of_the_macaque(real_data, I_to_E, span, limit):
    model = macaque({"regions.I_to_E": I_to_E}, real_data / "macaque_markov2014")
    swept = syncert.sweep(model, {"regions.long_to_E": span}, claims="equilibrium", tolerance=1e-2)
    (change,) = (change for change in swept.changes if change.event == "stability")
    assert 0.999 * limit < change.lo.value < limit < change.hi.value < 1.001 * limit
    for side, stable in ((change.lo, True), (change.hi, False)):
        assert side.branch.state == pytest.approx([10] * 29 + [35] * 29)
        assert side.branch.stable is stable
        assert stable in verdicts(side)


def test_a_tvb_brain_with_its_delays_rests_then_is_unstable_then_rests(real_data):
    model = brain(real_data / "tvb/connectivity_76.zip")
    results = (syncert.verify(model.with_values({"dose": dose}), "equilibrium") for dose in (0.6, 1.4, 2.8))
    assert [result["equilibrium"].property for result in results] == [
        "local-stability",
        "instability",
        "local-stability",
    ]


def test_search_finds_what_strong_inhibition_hides_from_newtons_method(real_data):
    worm = syncert.load_model(real_data / "worm_cook2019/driven.toml", {"dose": 140})
    assert syncert.verify(worm, "equilibrium")["equilibrium"].property == "local-stability"
