"""What the conclusion about equilibria says of the state in which distances are measured."""

import numpy as np
import pytest

from syncert.claims.rate.equilibria import Equilibria, Equilibrium
from tests.claims.rate.cases import model


@pytest.mark.parametrize(
    ("dynamics", "alpha_kernel", "delayed"),
    [({}, False, False), ({"kernel": "alpha"}, True, False), ({"delay": 1}, False, True)],
)
def test_the_state_is_more_than_s_under_the_alpha_kernel_or_a_delay(dynamics, alpha_kernel, delayed):
    rest = np.full(1, 2.0)
    shown = Equilibria.of(model([[0.5]], input=1, **dynamics), [Equilibrium(rest, (rest, rest), stable=True)])
    assert (shown.alpha_kernel, shown.delayed) == (alpha_kernel, delayed)
