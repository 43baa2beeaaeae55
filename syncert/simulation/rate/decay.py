"""The bound ‖y(t)‖_P ≤ exp(−εt)·‖y(0)‖_P, which a certificate promises along the whole path."""

import numpy as np

from syncert.simulation.contract import Decay
from syncert.types import Floats, Mask

SLACK = 0.02
"""How far integration error may carry a run above a bound that is tight."""
_FLOOR = 1e-6
_ROUNDING = 1e-13


class Bound:
    def __init__(self, decay: Decay, cells: Mask | None, start: Floats) -> None:
        """`start` is S at time 0, by cell and run."""
        self.rate, self._of = decay.rate, decay.of
        self._cells = slice(None) if cells is None else cells
        self._P = decay.P / abs(decay.P).max()
        self._start = self._norm(start[None])[0]
        # Differences may outlive the common level, and so may the rounding that it left in them.
        self._floor = _FLOOR * self._start + self._rounding(start[None]) + 1e-300

    def remaining(self, S: Floats) -> Floats:
        """By time and run, ‖y(t)‖_P/‖y(0)‖_P; 0 where it is below the rounding error."""
        norm = self._norm(S)
        seen = (norm > self._rounding(S)) & (self._start > 0)
        return np.asarray(np.divide(norm, self._start, out=np.zeros_like(norm), where=seen))

    def share_used(self, times: Floats, S: Floats) -> Floats:
        """By time and run, the norm over its bound plus the rounding error; above 1 is a violation."""
        allowed = np.exp(-self.rate * times)[:, None] * self._start
        return np.asarray(self._norm(S) / (allowed + self._floor + self._rounding(S)))

    def _norm(self, S: Floats) -> Floats:
        y = S[:, self._cells].swapaxes(0, 1)
        if self._of != "cells":
            y = y[:-1] - y[1:] if self._of == "differences" else y - y.mean(axis=0)
        flat = y.reshape(len(y), -1)
        return np.asarray(np.sqrt(np.abs((flat * (self._P @ flat)).sum(axis=0))).reshape(y.shape[1:]))

    def _rounding(self, S: Floats) -> Floats | float:
        """The rounding error in y: differences between large values lose their digits."""
        return 0.0 if self._of == "cells" else np.asarray(_ROUNDING * S.shape[1] * np.abs(S).max(axis=1))
