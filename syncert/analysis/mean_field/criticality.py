"""Whether a Hopf point is supercritical. This is evidence, in floating point."""

from typing import Any

import numpy as np
from numpy.typing import NDArray

from syncert.integrators.mean_field import Flow
from syncert.types import Floats


def first_lyapunov_coefficient(flow: Flow, drives: Floats) -> float:
    """At a Hopf point, by projection on the critical eigenvector. If negative, a stable cycle is born."""
    J = flow.jacobian(flow.at_rest(drives))
    values, vectors = np.linalg.eig(J)
    k = int(np.argmax(np.where(values.imag > 0, values.real, -np.inf)))
    omega, q, p = values[k].imag, vectors[:, k], np.linalg.inv(vectors)[k]

    s = flow.firing(drives) / flow.f_max
    slope = flow.f_max * s * (1 - s)
    derivatives = {2: slope * (1 - 2 * s), 3: slope * (1 - 6 * s * (1 - s))}

    def form(*directions: NDArray[Any]) -> NDArray[Any]:
        """The second or third derivative of the velocity. Only the firing rates are nonlinear."""
        voltages = np.prod([flow.gamma * flow.A @ direction[:2] for direction in directions], axis=0)
        return np.concatenate([np.zeros(len(J) - 2), derivatives[len(directions)] * voltages])

    steady = np.linalg.solve(J, form(q, q.conj()))
    doubled = np.linalg.solve(2j * omega * np.eye(len(J)) - J, form(q, q))
    cubic = form(q, q, q.conj()) - 2 * form(q, steady) + form(q.conj(), doubled)
    return float((p @ cubic).real / (2 * omega))
