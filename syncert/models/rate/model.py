"""The rate model.

x_i(t) = Σ_j A_ij S_j(t − δ_ij(t)) + v_i(t)
exponential kernel:  dS_i = (−S_i/τ_i + b_i f(x_i)) dt + (N S)_i dw_i
alpha kernel:        u̇_i = −u_i/τ_i + b_i f(x_i),   Ṡ_i = −S_i/τ_i + u_i

That is the synaptic form. The rate form, τṠ = −S + b·f(x), has b/τ for b, and b/τ² under the alpha kernel.
"""

from collections.abc import Iterator, Mapping, Sequence
from fractions import Fraction
from importlib import import_module
from typing import TYPE_CHECKING, Any, Self, TypeAlias

import numpy as np

from syncert.errors import InputError
from syncert.models import features
from syncert.models.features import Feature
from syncert.models.model import Model, put
from syncert.models.rate import forms, per_cell
from syncert.models.rate.activation import Activation
from syncert.models.rate.per_cell import Layers, Leak
from syncert.models.rate.signals import Signals
from syncert.network import Network
from syncert.network.decimals import exact
from syncert.types import Floats, Json, Mask
from syncert.validation import choice, listing, positive

if TYPE_CHECKING:
    from syncert.models.rate.delays import Delays
    from syncert.models.rate.noise import Noise
    from syncert.network.clusters import Clustering

KERNELS = ("exponential", "alpha")
FORMS = ("synaptic", "rate")
_PER_CELL = ("tau", "leak", "b", "f_max", "gamma", "input", "rest", "initial", "initial_slope", "history")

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
    rest: Floats | None = None
    """The state that the inputs were solved for. A certificate holds the inputs alone."""
    b: Floats
    """The factor on f(x) in the synaptic form, in floating point. `stated_b` is as it was written."""

    def __new__(cls, network: Network | None = None, **dynamics: Any) -> Self:
        either = getattr(network, "either", None) is not None
        ranged = any(per_cell.holds_range(dynamics.get(key)) for key in per_cell.RANGED)
        if cls is RateModel and (either or ranged or not _is_exact(dynamics.get("uncertainty"))):
            cls = import_module("syncert.models.rate.family").RateFamily
        return super().__new__(cls)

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
        # Kept as written, before the dose and any reciprocal, so that proofs are about exact numbers.
        self.stated_tau, self.stated_as_leak, no_tau = per_cell.numbers(
            network, _time_constants(tau, leak), "tau", 1.0, positive=True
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
        self.history = _history(network, history)
        self.initial = self._initial_state(initial)
        self.initial_slope = self._initial_slope(initial_slope)
        self._refuse_inadmissible()
        self.defaults = tuple(self._defaults(no_tau, no_input))
        self.notes = tuple(self._notes())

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
        head, _, rest = key.partition(".")
        if head == "delay" and rest:
            from syncert.models.rate.delays import as_table

            dynamics["delay"] = as_table(dynamics.get("delay"))
        if head in ("initial", "history") and not rest:
            dynamics.pop("history" if head == "initial" else "initial", None)
        current = dynamics.get(head)
        in_form = rest and isinstance(current, dict) and rest in current.keys() - per_cell.KEYS
        if head not in _PER_CELL or in_form:
            # Also a field of a declared form, such as input.amplitude.
            put(dynamics, key, value)
            return
        if rest.startswith("cells."):
            value = {"cells": {rest.removeprefix("cells."): value}}
        elif rest:
            value = {rest: value}
        if head in ("tau", "leak"):
            current = _time_constants(dynamics.get("tau"), dynamics.pop("leak", None))
            head, value = "tau", Leak(value) if head == "leak" else value
        dynamics[head] = Layers.over(current, value) if rest else value

    def _exact_bT(self, i: int) -> Fraction:
        tau = exact(self.stated_tau[i]) ** (-1 if self.stated_as_leak[i] else 1)
        tau *= exact(self.dose) if self.network.partition.I[i] else 1
        return exact(self.stated_b[i]) * (1 if self.form == "rate" else tau**self.order)

    def _initial_state(self, setting: Any) -> Floats | None:
        if self.history is None:
            return None if setting is None else per_cell.numbers(self.network, setting, "initial", None)[0]
        if setting is not None:
            raise InputError("dynamics has both initial and history; the history's value at 0 is the start")
        starts = [float(form(0.0)) for form in self.history.forms if not isinstance(form, forms.Range)]
        varying = np.array([*starts, 0.0])[self.history.which]
        return np.where(self.history.varying, varying, self.history.constants)

    def _initial_slope(self, setting: Any) -> Floats | None:
        if setting is None or self.order == 1:
            return None
        if self.initial is None:
            raise InputError("dynamics.initial_slope needs dynamics.initial too")
        return per_cell.numbers(self.network, setting, "initial_slope", None)[0]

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
        if self.initial is None or not self.activation.non_negative:
            return
        negative, what = self.initial < 0, "initial"
        if self.history is not None:
            negative, what = negative | _dips_below_zero(self.history), "history"
        if self.initial_slope is not None and not negative.any():
            # Rounding must not refuse a start with u = Ṡ + S/τ exactly 0.
            negative, what = self.initial_slope < -self.initial / tau * (1 + 1e-15), "initial_slope + S/τ"
        if negative.any():
            raise InputError(
                f"dynamics.{what} is negative for {listing(self.network.names(negative))}, but with the "
                f"activation {self.activation.name} it should be 0 or more"
            )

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


def _time_constants(tau: Any, leak: Any) -> Any:
    """One setting from the two ways to give time constants."""
    if leak is None:
        return tau
    if tau is None:
        return Leak(leak)
    if not (isinstance(tau, dict) and isinstance(leak, dict)) or _entries(tau) & _entries(leak):
        raise InputError("dynamics has both tau and its reciprocal leak for the same cells; keep one")
    # Entry by entry, so that the most specific wins whichever table it is in.
    layers = [
        Leak({key: leak[key]}) if table is leak else {key: tau[key]}
        for key in sorted({**leak, **tau}, key=per_cell.specificity)
        for table in (leak, tau)
        if key in table
    ]
    return Layers(tuple(layers))


def _entries(table: Json) -> set[Any]:
    """The classes and cells that a table by class names."""
    named = table.get("cells")
    classes = {part for key in table.keys() - {"cells"} for part in (("I1", "I2") if key == "I" else (key,))}
    return classes | ({("cell", name) for name in named} if isinstance(named, dict) else set())


def _history(network: Network, setting: Any) -> Signals | None:
    if setting is None:
        return None
    history = per_cell.signals(network, setting, "history", None)[0]
    if any(isinstance(form, forms.Range) for form in history.forms):
        raise InputError("dynamics.history is a range; give a constant, ramp, sinusoid or samples")
    return history


def _dips_below_zero(history: Signals) -> Mask:
    """The cells whose history is negative at some t < 0."""
    dips = [
        form.slope > 0 if isinstance(form, forms.Ramp) else (form.bounds()[0] or 0) < 0
        for form in history.forms
    ]
    return np.asarray(np.array([*dips, False])[history.which])
