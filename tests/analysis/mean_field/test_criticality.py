import numpy as np
import pytest

import syncert
from syncert.analysis.mean_field.criticality import first_lyapunov_coefficient
from syncert.integrators.mean_field import Flow
from syncert.simulation.contract import Options
from syncert.simulation.mean_field import observe

HOU, BIPHASIC = "example:hou-mean-field", "example:hou-biphasic"


def lyapunov_coefficient(changes):
    model = syncert.load_model(HOU, changes)
    top = syncert.verify(model, "equilibria")["equilibria"].details["equilibria"][-1]
    return first_lyapunov_coefficient(Flow(model), np.array([top["E"][0], top["I"][0]]))


@pytest.mark.parametrize(
    "at", [{"dose": 0.88420}, {"dose": 1.85176}, {"input.E": -1.26422}, {"input.E": 0.26422}]
)
def test_all_four_hopf_points_look_supercritical(at):
    assert lyapunov_coefficient(at) < 0


def test_the_lyapunov_coefficient_predicts_the_size_of_the_cycle():
    # In the normal form |z|² = −Re λ/(ω·l₁), and E swings by 4|z||q_E| for the unit eigenvector q.
    model = syncert.load_model(HOU, {"a": 9.1, "input.E": -0.05})
    values, vectors = np.linalg.eig(Flow(model).jacobian(np.array([0.5, 0.5])))
    radius = np.sqrt(-values[0].real / abs(values[0].imag) / lyapunov_coefficient({"a": 9, "input.E": 0}))
    seen = observe(model, Options())
    assert seen["E_max"] - seen["E_min"] == pytest.approx(4 * radius * abs(vectors[0, 0]), rel=0.03)
