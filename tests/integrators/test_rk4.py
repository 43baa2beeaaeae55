import os
import subprocess
import sys

import numpy as np
import pytest

from syncert.integrators.jit import rk4


def test_a_linear_equation_is_stepped_by_the_taylor_polynomial_of_degree_four():
    def field(rate, state, slope):
        slope[:] = rate * state

    out, z = np.empty((2, 1)), -0.5
    rk4(field, -2.0, np.ones(1), 0.25, 3, out)
    factor = 1 + z + z**2 / 2 + z**3 / 6 + z**4 / 24
    assert out[:, 0] == pytest.approx([factor**3, factor**6], rel=1e-14)


def test_a_second_process_loads_the_stepper_from_disk(tmp_path):
    program = (
        "import numpy as np; from syncert.integrators import discontinuous as d;"
        "d.integrate(np.ones(2), np.arange(2.0), 1); print(len(d._advance.stats.cache_hits))"
    )
    environment = os.environ | {"NUMBA_CACHE_DIR": str(tmp_path)}
    hits = [subprocess.check_output([sys.executable, "-c", program], env=environment) for _ in range(2)]
    assert list(map(int, hits)) == [0, 1]
