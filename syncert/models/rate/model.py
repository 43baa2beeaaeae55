"""The rate model.

x_i(t) = Σ_j A_ij S_j(t − δ_ij(t)) + v_i(t)
exponential kernel:  dS_i = (−S_i/τ_i + b_i f(x_i)) dt + (N S)_i dw_i
alpha kernel:        u̇_i = −u_i/τ_i + b_i f(x_i),   Ṡ_i = −S_i/τ_i + u_i

That is the synaptic form. The rate form, τṠ = −S + b·f(x), has b/τ for b, and b/τ² under the alpha kernel.
"""

from collections.abc import Iterator, Mapping, Sequence
from fractions import Fraction
from functools import update_wrapper
from importlib import import_module
from typing import TYPE_CHECKING, Any, Self, TypeAlias

import numpy as np

from syncert.errors import InputError
from syncert.models import features
from syncert.models.features import Feature
from syncert.models.model import Model
from syncert.models.rate import forms, per_cell
from syncert.models.rate.activation import Activation
from syncert.models.rate.signals import Signals
from syncert.network import Network
from syncert.network.decimals import exact
from syncert.types import Floats, Json, Mask
from syncert.validation import choice, positive

if TYPE_CHECKING:
    from syncert.models.rate.delays import Delays
    from syncert.models.rate.noise import Noise
    from syncert.network.clusters import Clustering

KERNELS = ("exponential", "alpha")
FORMS = ("synaptic", "rate")

PerCell: TypeAlias = float | str | Sequence[Any] | Floats | Mapping[str, Any]
"""A number, a list, a column of the cell table, or a table by class such as {"E": 0.05, "I": 0.5}."""


class RateModel(Model):
    """Firing-rate dynamics on a network. The keywords are the keys of the model file's [dynamics] table.

    A setting for each cell is a number, a list, a column of the cell table, or a table by class.

    Args:
        network: The cells and their weights A.
        scale: A factor on all weights.
        tau: Each cell's time constant; 1 if left out.
        leak: 1/τ, in place of `tau`.
        b: Each cell's factor on its firing rate; 1 if left out.
        input: Each cell's input v: a number, a range {"min", "max"} or a function of time. 0 if left out.
        rest: In place of `input`: a state, for which the inputs are solved so that it is an equilibrium.
        drive: One number, on which the inputs {"form": "drive", "offset", "gain"} depend.
        form: "synaptic" for Ṡ = −S/τ + b·f(x), or "rate" for τṠ = −S + b·f(x).
        activation: "relu", "saturating", "sigmoid", "swish", "tanh" or "rectified-tanh".
        f_max: Each cell's greatest firing rate, under a bounded activation.
        gamma: Each cell's steepness, under a smooth activation.
        kernel: "exponential" or "alpha".
        dose: A factor on the time constant of every inhibitory cell.
        delay: One for every edge, a matrix D[post, pre], or a table with "max", "slope", "all" and "edges".
        noise: A table with the matrix "N", the bound "r", or both.
        initial: Each cell's S at t = 0.
        initial_slope: Each cell's Ṡ at t = 0, for the alpha kernel.
        history: Each cell's S for t ≤ 0, in place of `initial`.
        clusters: The groups whose synchrony is asked about: "auto" for the coarsest equitable partition,
            "all", "class", "mirror", a column of the cell table, or lists of names.
        uncertainty: The errors "weights", "counts" and "tau", and a "hull" of more networks. Any of them, a
            range {"min", "max"} in `tau`, `b` or `dose`, or a cell of either sign makes it a `RateFamily`.

    >>> network = syncert.Network.from_matrix([[0, -2], [1, 0]])
    >>> syncert.RateModel(network, tau={"E": 0.05, "I": 0.5}, dose=2).tau.tolist()
    [0.05, 1.0]
    """

    kind = "rate"
    network: Network
    delays: "Delays | None" = None
    noise: "Noise | None" = None
    clusters: "Clustering | None" = None
    """None leaves them to be found."""
    history: Signals | None = None
    initial: Floats | None = None
    initial_slope: Floats | None = None
    rest: Floats | None = None
    """The state that the inputs were solved for. A certificate holds the inputs alone."""
    b: Floats
    """The factor on f(x) in the synaptic form, in floating point. `stated_b` is as it was written."""

    def __init__(
        self,
        network: Network | None,
        *,
        scale: float = 1.0,
        tau: PerCell | None = None,
        leak: PerCell | None = None,
        b: PerCell | None = None,
        input: PerCell | None = None,
        rest: PerCell | None = None,
        drive: float | None = None,
        form: str = "synaptic",
        activation: str = "relu",
        f_max: PerCell | None = None,
        gamma: PerCell | None = None,
        kernel: str = "exponential",
        dose: float | Mapping[str, float] = 1.0,
        delay: float | Mapping[str, Any] | None = None,
        noise: Mapping[str, Any] | None = None,
        initial: PerCell | None = None,
        initial_slope: PerCell | None = None,
        history: PerCell | None = None,
        clusters: str | Sequence[Sequence[str]] = "auto",
        uncertainty: Mapping[str, Any] | None = None,
    ) -> None:
        if network is None:
            raise InputError("a rate model needs a network; add [network] with a file or a matrix")
        if not _is_exact(uncertainty):
            raise InputError(f"a {type(self).__name__} cannot have ranges; derive it from RateFamily")
        super().__init__(network)
        network = self.network = network.scaled(scale) if scale != 1 else network
        self.activation = Activation.of(
            activation, f_max=_shape(network, f_max, "f_max"), gamma=_shape(network, gamma, "gamma")
        )
        self.kernel = choice(kernel, KERNELS, "dynamics.kernel")
        self.dose = positive(dose, "dynamics.dose")
        if leak is not None:
            from syncert.models.rate.layering import time_constants

            tau = time_constants(tau, leak)
        # Kept as written, before the dose and any reciprocal, so that proofs are about exact numbers.
        self.stated_tau, self.stated_as_leak, no_tau = per_cell.numbers(
            network, tau, "tau", 1.0, positive=True
        )
        self.form = choice(form, FORMS, "dynamics.form")
        self.stated_b = per_cell.numbers(network, b, "b", 1.0, positive=True)[0]
        with np.errstate(all="ignore"):
            self.b = self.stated_b / self.tau**self.order if self.form == "rate" else self.stated_b
        if drive is not None:
            from syncert.models.rate.drive import driven

            input = driven(input, drive)
        if rest is not None:
            from syncert.models.rate.rest import solve

            self.rest, input = solve(network, self.activation, self._exact_bT, rest, input)
        self.input, no_input = per_cell.signals(network, input, "input", 0.0)
        # Most models have neither, and a check should load no code that it does not use.
        if delay is not None or network.delays is not None:
            from syncert.models.rate.delays import Delays

            self.delays = Delays.of(network, delay)
        if noise is not None:
            from syncert.models.rate.noise import Noise

            self.noise = Noise.of(network, noise)
        if not (isinstance(clusters, str) and clusters == "auto"):
            from syncert.network.clusters import stated_clusters

            self.clusters = stated_clusters(network, clusters)
        self._refuse_inadmissible()
        if history is not None or initial is not None or initial_slope is not None:
            from syncert.models.rate.start import Start

            start = Start.of(network, history, initial, initial_slope if self.order == 2 else None)
            start.refuse_negative(network, self.activation, self.tau)
            self.history, self.initial, self.initial_slope = start
        self.defaults = tuple(self._defaults(no_tau, no_input))
        self.notes = tuple(self._notes())

    def __new__(cls, network: Network | None = None, **dynamics: Any) -> Self:
        either = getattr(network, "either", None) is not None
        ranged = any(per_cell.holds_range(dynamics.get(key)) for key in per_cell.RANGED)
        if cls is RateModel and (either or ranged or not _is_exact(dynamics.get("uncertainty"))):
            cls = import_module("syncert.models.rate.family").RateFamily
        return super().__new__(cls)

    @property
    def centre(self) -> "RateModel":
        """The exact model in the middle of a family's ranges. An exact model is its own."""
        return self

    @property
    def features(self) -> frozenset[Feature]:
        ranges = [isinstance(form, forms.Range) for form in self.input.forms]
        present = {
            Feature("kernel", self.kernel): True,
            Feature("activation", self.activation.name): True,
            features.RATE_FORM: self.form == "rate",
            features.ACTIVATION_BY_CELL: self.activation.by_cell,
            features.DELAYS: self.delays is not None,
            features.NOISE: self.noise is not None,
            features.VARYING_INPUT: not all(ranges),
            features.INPUT_RANGE: any(ranges),
        }
        return frozenset(feature for feature, has in present.items() if has)

    @property
    def tau(self) -> Floats:
        """Each cell's time constant with the dose applied, in floating point."""
        if self.dose == 1 and not np.count_nonzero(self.stated_as_leak):
            return self.stated_tau.copy()
        with np.errstate(over="ignore"):
            tau = np.where(self.stated_as_leak, 1 / self.stated_tau, self.stated_tau)
            return tau if self.dose == 1 else np.where(self.network.partition.I, tau * self.dose, tau)

    @property
    def order(self) -> int:
        """The order of the kernel: a constant firing rate f leads to S = b·τ^order·f."""
        return KERNELS.index(self.kernel) + 1

    def settings(self) -> Json:
        table: Json = {"activation": self.activation.name, **self.activation.parameters}
        table |= {"kernel": self.kernel, "dose": self.dose, "b": self.stated_b}
        table |= {"input": self.input.settings()} | ({"form": "rate"} if self.form == "rate" else {})
        table |= time_constant_settings(self.network, self.stated_tau, self.stated_as_leak)
        if self.delays is not None:
            table["delay"] = self.delays.settings(self.network)
        elif self.network.delays is not None:
            table["delay"] = 0.0  # or the network's own would come back
        if self.noise is not None:
            table["noise"] = self.noise.settings()
        if self.history is not None:
            table["history"] = self.history.settings()
        elif self.initial is not None:
            table["initial"] = self.initial
        if self.initial_slope is not None:
            table["initial_slope"] = self.initial_slope
        if self.clusters is not None:
            table["clusters"] = self.clusters.names(self.network.labels)
        return table

    @classmethod
    def build(cls, network: Network | None, dynamics: Mapping[str, Any], changes: Mapping[str, Any]) -> Self:
        # A change to `input` takes the place of `rest`, and the other way round.
        rests = dynamics.get("rest") is None and any(key.partition(".")[0] == "rest" for key in changes)
        replaced = "input" if rests else "rest" if "input" in changes else None
        gone = (replaced, replaced and "drive")  # The drive goes with the inputs that it was for.
        return super().build(network, {k: v for k, v in dynamics.items() if k not in gone}, changes)

    @classmethod
    def precedence(cls, key: str) -> tuple[int, int]:
        return key.count("."), per_cell.specificity(key.rpartition(".")[2])

    @classmethod
    def amend(cls, dynamics: Json, key: str, value: Any) -> None:
        from syncert.models.rate.layering import amend

        amend(dynamics, key, value)

    def _exact_bT(self, i: int) -> Fraction:
        tau = exact(self.stated_tau[i]) ** (-1 if self.stated_as_leak[i] else 1)
        tau *= exact(self.dose) if self.network.partition.I[i] else 1
        return exact(self.stated_b[i]) * (1 if self.form == "rate" else tau**self.order)

    def _refuse_inadmissible(self) -> None:
        if any(None in form.bounds() for form in self.input.forms):
            raise InputError("dynamics.input is a ramp, which has no bound; use samples, which level off")
        tau = self.tau
        if np.count_nonzero((tau <= 1e-100) | (tau >= 1e100)):
            raise InputError(
                "dynamics.tau, with the dose, should lie between 1e-100 and 1e100; change the units"
            )
        if self.form == "rate" and np.count_nonzero((self.b <= 1e-300) | (self.b >= 1e300)):
            raise InputError("dynamics.b over tau should lie between 1e-300 and 1e300; change the units")

    def _defaults(self, no_tau: Mask, no_input: Mask) -> Iterator[str]:
        for text, cells in (("tau = 1", no_tau), ("input = 0", no_input)):
            if count := np.count_nonzero(cells):
                yield text if count == len(cells) else f"{text} for {count:,} of the cells"
        if "activation" not in self._given:
            yield "activation = relu"

    def _notes(self) -> Iterator[str]:
        if self.network.gaps.edges:
            yield "The rate model leaves out the network's gap junctions."
        if self.dose != 1 and not self.network.dale:
            yield f"The dose leaves the {self.network.partition.mixed.sum():,} mixed cells as they are."
        for key in ("f_max", "gamma"):
            if self._given.get(key) is not None and key not in self.activation.parameters:
                yield f"The activation {self.activation.name} makes no use of {key}."


update_wrapper(RateModel.__new__, RateModel.__init__, assigned=())  # so that help shows the keywords


def _shape(network: Network, setting: Any, key: str) -> Floats | None:
    return None if setting is None else per_cell.numbers(network, setting, key, None, positive=True)[0]


def time_constant_settings(network: Network, values: Floats, leaks: Mask) -> Json:
    """As a certificate stores them: the `values` of the cells in `leaks` are 1/τ."""
    if leaks.all() or not leaks.any():
        return {"leak" if leaks.all() else "tau": values}
    return {
        key: {"cells": dict(zip(network.names(cells), values[cells].tolist(), strict=True))}
        for key, cells in (("leak", leaks), ("tau", ~leaks))
    }


def _is_exact(uncertainty: Any) -> bool:
    none: Json = {"weights": 0, "counts": 0, "tau": 0, "hull": []}
    table = {} if uncertainty is None else uncertainty
    return isinstance(table, Mapping) and all(k in none and np.array_equal(table[k], none[k]) for k in table)
