"""A rate model in floating point. Inputs, delays and noise that it only bounds are drawn at random."""

import copy
import math
from collections.abc import Iterator
from functools import cached_property

import numpy as np
from scipy import sparse

from syncert.integrators.rate import draws
from syncert.integrators.rate.drift import Drift
from syncert.models.rate import RateModel, forms
from syncert.models.rate.signals import Signals
from syncert.types import Floats, Indices, Sparse

_MOST_DENSE = 40


class System:
    def __init__(self, model: RateModel, rng: np.random.Generator, drift: Drift | None = None) -> None:
        self.model, self.drift = model, drift
        self.n, self.order, self.tau = len(model.network), model.order, model.tau
        self.A: Sparse = model.network.A
        """If the weights drift, as `move_to` last left them."""
        self._stated = self.A.data.copy() if drift else self.A.data
        self.slowest = float(self.tau.max())
        self.drawn: list[str] = []
        """What was drawn because the model states only its bounds."""
        self.swings: draws.Swings | None = None
        self.delays: Signals | None = None
        """One for each stored entry of A."""
        self.N: Sparse | None = None
        self._input = np.nan, model.input.constants
        if swings := draws.swings(model.input, self.slowest, rng):
            self.swings = swings[0]
            self.drawn.append(swings[1])
        if model.delays and self.A.nnz:
            self.delays = model.delays.declared
            if self.delays is None:
                self.delays, text = draws.delays(model.delays, self.A.nnz, self.slowest, rng)
                self.drawn.append(text)
        if model.noise and model.noise.N is not None:
            self.N = model.noise.N.csr
        elif model.noise and model.noise.r:
            self.N, text = draws.noise(model.noise.r, self.n, rng)
            self.drawn.append(text)
        if self.N is not None and not self.N.count_nonzero():
            self.N = None

    def move_to(self, t: float) -> None:
        """Bring drifting weights to the time t."""
        if self.drift:
            np.multiply(self._stated, self.drift(t), out=self.A.data)

    def input(self, t: float) -> Floats:
        signals = self.model.input
        if not signals.forms:
            return signals.constants
        if t != self._input[0]:
            values = [0.0 if isinstance(form, forms.Range) else float(form(t)) for form in signals.forms]
            v = signals.constants + np.array([*values, 0.0])[signals.which]
            self._input = t, v + self.swings(t) if self.swings else v
        return self._input[1]

    @cached_property
    def weights(self) -> Sparse | Floats:
        """A in the form that multiplies fastest."""
        return self.A.toarray() if self.n <= _MOST_DENSE and not self.drift else self.A

    @cached_property
    def rows(self) -> Indices:
        """The cell that each stored entry of A leads onto."""
        return np.repeat(np.arange(self.n), np.diff(self.A.indptr))

    @cached_property
    def onto(self) -> Floats:
        """The dense matrix that sums over each cell's entries."""
        return np.eye(self.n)[:, self.rows]

    def fire(self, t: float, synaptic: Floats) -> Floats:
        """b·f(x), where x is the input plus `synaptic`, which is overwritten."""
        synaptic += self.input(t)[:, None]
        rates = self.model.activation(synaptic)
        rates *= self.model.b[:, None]
        return rates

    @cached_property
    def gain(self) -> Floats:
        """b·T: a constant firing rate f leads to S = gain·f."""
        return np.asarray(self.model.b * self.tau**self.order)

    @cached_property
    def unit(self) -> Floats:
        """Each cell's natural size: its S at the firing rate that the input calls for, or at rate 1."""
        signals, activation = self.model.input, self.model.activation
        ends = [abs(float(end or 0)) for form in signals.forms for end in form.bounds()]
        level = max([float(np.abs(signals.constants).max()), *ends]) or 1.0
        rate = level * self.steepest if activation.rectified else np.inf if activation.bounded else level
        return np.clip(self.gain * np.minimum(rate, activation.f_max), 1e-150, 1e120)

    @cached_property
    def steepest(self) -> Floats:
        """ℓ, the greatest slope of each cell's f."""
        constant, factors = self.model.activation.slope_factors
        return np.asarray(math.prod(factors, start=np.full(self.n, float(constant))))

    @cached_property
    def fastest_rate(self) -> float:
        """A bound on how fast anything but the noise can change."""
        sizes = sparse.csr_array((np.abs(self._stated), self.A.indices, self.A.indptr), self.A.shape)
        coupling = (self.steepest * self.model.b * sizes.sum(axis=1)).max()
        return float(1 / self.tau.min() + coupling ** (1 / self.order))

    @cached_property
    def noise_rate(self) -> float:
        """A bound on ‖N‖², the rate at which noise feeds the second moment."""
        if self.N is None:
            return 0.0
        return float(sparse.linalg.norm(self.N, 1) * sparse.linalg.norm(self.N, np.inf))

    @cached_property
    def omegas(self) -> list[float]:
        """The angular frequencies of the periodic inputs, delays and weights."""
        found = [form.omega for form in self._forms() if isinstance(form, forms.Sinusoid)]
        return found + [each.omega for each in self._drawn_waves]

    @cached_property
    def corners(self) -> Floats:
        """The times at which a sampled input or delay has a corner, and infinity."""
        times = [form.times for form in self._forms() if isinstance(form, forms.Samples)]
        return np.unique(np.concatenate([*times, [np.inf]]))

    @cached_property
    def autonomous(self) -> bool:
        return self.N is None and self.drift is None and not any(self._forms())

    @cached_property
    def passage_time(self) -> float:
        """About how long a signal takes to pass through the slowest cell."""
        return self.order * self.slowest + self.longest_delay(0.0)

    @cached_property
    def input_span(self) -> float:
        """How long the inputs take to show all that they do: their longest period, or their last sample."""
        given = self.model.input.forms
        spans = [2 * np.pi / form.omega for form in given if isinstance(form, forms.Sinusoid)]
        spans += [form.times[-1] for form in given if isinstance(form, forms.Samples)]
        return max([0.0, *spans, *(2 * np.pi / each.omega for each in self._drawn_waves)])

    def nudged(self, share: float) -> "System":
        """A copy in which each weight has moved by up to this share of itself, in a fixed pattern."""
        other = copy.copy(self)
        vars(other).pop("weights", None)
        other.A = self.A.copy()
        other._stated = self._stated * (1 + share * np.random.default_rng(0).uniform(-1, 1, self.A.nnz))
        other.A.data = other._stated.copy() if self.drift else other._stated
        return other

    def longest_delay(self, t: float) -> float:
        """Nothing before t minus this is read again, except the history."""
        if self.delays is None:
            return 0.0
        tops = (f(t) if isinstance(f, forms.Ramp) else f.bounds()[1] or 0 for f in self.delays.forms)
        return max([float(self.delays.constants.max()), *map(float, tops)])

    @property
    def _drawn_waves(self) -> list[draws.Swings]:
        return [each for each in (self.swings, self.drift and self.drift.waves) if each]

    def _forms(self) -> Iterator[forms.Form]:
        yield from self.model.input.forms
        yield from self.delays.forms if self.delays else ()
