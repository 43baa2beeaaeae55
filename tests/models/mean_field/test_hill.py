import pytest

from syncert.errors import InputError
from syncert.models.mean_field import HillCurve


@pytest.mark.parametrize(("n", "ratio"), [(6, 1.6335), (20, 1.1586)])
def test_the_hill_curve(n, ratio):
    curve = HillCurve(2, n)
    assert curve.to_json()["c95"] / 2 == pytest.approx(ratio, abs=1e-4)
    assert curve.probability([0, 2, 4]) == pytest.approx([0, 0.5, 2**n / (1 + 2**n)])
    with pytest.raises(InputError, match="below 1"):
        curve.concentration(1)


def test_one_bad_value_among_good_ones_is_refused():
    curve = HillCurve(c50=2, n=2)
    for call, arguments in [
        (HillCurve, (1e101, 1)),
        (HillCurve, (1, 0.09)),
        (curve.probability, ([1, -1],)),
        (curve.concentration, ([0.5, 1],)),
        (curve.concentration, ([0.5, -0.1],)),
    ]:
        with pytest.raises(InputError, match="should be"):
            call(*arguments)
