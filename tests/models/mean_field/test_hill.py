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
