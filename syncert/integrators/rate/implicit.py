"""scipy's BDF, for stiffness that lies in the coupling and not only in the kernel."""

import numpy as np
from scipy import sparse
from scipy.integrate import BDF

from syncert.integrators.rate.system import System
from syncert.types import Floats, Sparse

_MOST_DENSE = 100


class Implicit:
    """A solver of the undelayed, noiseless system from t to the next corner of the input."""

    def __init__(self, system: System, t: float, state: Floats, rtol: float, atol: Floats) -> None:
        """`atol` is for S, by cell and run."""
        self._system, self._shape = system, state.shape
        self._leak = np.repeat(1 / system.tau, state.shape[2])
        coupling = sparse.kron(system.A, sparse.eye_array(state.shape[2]), format="csr")
        leak = sparse.diags_array(np.tile(self._leak, system.order))
        # The last row of the state receives the firing, and the first one causes it.
        self._feedback = sparse.csr_array(sparse.kron(np.eye(system.order, k=1 - system.order), coupling))
        self._kernel = sparse.eye_array(state.size, k=len(self._leak)) - leak
        if state.size <= _MOST_DENSE:
            self._feedback, self._kernel = self._feedback.toarray(), self._kernel.toarray()
        self.solver = BDF(
            self._slope,
            t,
            state.ravel(),
            system.corners[np.searchsorted(system.corners, t, "right")],
            max_step=1 / max(system.omegas) if system.omegas else np.inf,
            rtol=rtol,
            atol=np.concatenate([atol.ravel() * self._leak**k for k in range(system.order)]),
            jac=self._jacobian,
        )

    def state(self, t: float) -> Floats:
        """At a time within the last step."""
        return np.asarray(self.solver.dense_output()(t).reshape(self._shape))

    def _slope(self, t: float, flat: Floats) -> Floats:
        state = flat.reshape(self._shape)
        slope = -state / self._system.tau[:, None]
        slope[:-1] += state[1:]
        slope[-1] += self._system.fire(t, self._system.weights @ state[0])
        return slope.ravel()

    def _jacobian(self, t: float, flat: Floats) -> Sparse:
        system = self._system
        x = system.weights @ flat.reshape(self._shape)[0]
        nudge = 1e-7 * np.abs(x + system.input(t)[:, None]) + 1e-14 * np.abs(x) + 1e-200
        steepness = (system.fire(t, x + nudge) - system.fire(t, x - nudge)) / (2 * nudge)
        return self._kernel + self._feedback * np.tile(steepness.ravel(), system.order)[:, None]
