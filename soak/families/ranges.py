"""A family as plain numbers, with its ranges and members worked out in fractions from the definition."""

from collections.abc import Iterator
from dataclasses import dataclass, replace
from fractions import Fraction
from functools import cached_property
from typing import Any, NamedTuple

import numpy as np
from numpy.typing import NDArray

from soak.rational import Exact, exact
from soak.specimen import Specimen
from syncert import Network, RateModel

Floats = NDArray[np.float64]
Mask = NDArray[np.bool_]
CLASSES = ("E", "I", "mixed")


class Places(NamedTuple):
    """Where a member stands in each range, from 0 to 1. A further first axis makes several members."""

    inhibitory: Any
    """The cells of either sign that inhibit."""
    weights: Any
    """1 is the largest weight as stated, before a cell of either sign has its column negated."""
    tau: Any
    b: Any
    input: Any
    dose: Any

    def one(self, k: int) -> "Places":
        return Places(*(places[k] for places in self))


@dataclass(frozen=True)
class Ranges:
    stated: Specimen
    """It gives the weights, their scale, the delays and the names of f, the kernel and the form."""
    constants: dict[str, Floats]
    """The least and greatest tau, b, input, f_max and gamma, for each cell or each of `CLASSES`."""
    either: Mask
    by_class: bool = False
    leak: bool = False
    """Whether the numbers under tau are 1/τ."""
    doses: tuple[float, float] = (1.0, 1.0)
    share: float = 0.0
    count: float = 0.0
    tau_error: float = 0.0
    animals: tuple[Floats, ...] = ()
    clusters: Any = "auto"

    def __len__(self) -> int:
        return len(self.stated)

    def model(self) -> RateModel:
        s, n = self.stated, len(self)
        table = {"leak" if key == "tau" and self.leak else key: self._setting(key) for key in self.constants}
        table |= {key: getattr(s, key) for key in ("scale", "activation", "kernel", "form", "delay")}
        # The other animals list their cells backwards, since only names may join them.
        hull = [self._network(weights, np.arange(n)[::-1]) for weights in self.animals]
        errors = {"weights": self.share, "counts": self.count, "tau": self.tau_error, "hull": hull}
        network = self._network(s.weights, np.arange(n))
        return RateModel(
            network, dose=_range(*self.doses), uncertainty=errors, clusters=self.clusters, **table
        )

    @cached_property
    def weights(self) -> Exact:
        """The least and the greatest of each, before the scale, with each cell of either sign exciting."""
        every, share, count = exact([self.stated.weights, *self.animals]), *exact([self.share, self.count])

        def top(w: Fraction) -> Fraction:
            return (w + count) * (1 + share) if w > 0 else -max(-w - count, Fraction()) * (1 - share)

        tops = np.frompyfunc(top, 1, 1)
        return np.array([-tops(-every.min(axis=0)), tops(every.max(axis=0))])

    @cached_property
    def ends(self) -> dict[str, Exact]:
        """Each constant by [end, whether a cell of either sign inhibits, cell]. τ is before the dose."""
        s, ends = self.stated, {}
        own = np.where(s.E, 0, np.where(s.inhibitory, 1, 2))
        rows = [own, np.where(self.either, 1, own)] if self.by_class else [np.arange(len(s))] * 2
        for key, values in self.constants.items():
            ends[key] = exact(values)[:, np.array(rows)]
        least, most = 1 / ends["tau"][::-1] if self.leak else ends["tau"]
        error = exact(self.tau_error).item()
        return ends | {"tau": np.array([least * (1 - error), most * (1 + error)])}

    def numbers(self, at: Places, number: Any) -> dict[str, Any]:
        """The weights and constants at these places. `number` makes arrays of floats or of fractions."""

        def between(ends: Any, place: Any) -> Any:
            return ends[0] * (1 - number(place)) + ends[1] * number(place)

        table = {}
        for key, ends in self.ends.items():
            both = [np.where(at.inhibitory, end[1], end[0]) for end in number(ends)]
            table[key] = between(both, getattr(at, key, 0))
        dose = np.asarray(between(number(exact(self.doses)), at.dose))[..., None]
        table["tau"] = np.where(self.stated.inhibitory | at.inhibitory, table["tau"] * dose, table["tau"])
        signs = np.where(at.inhibitory, -1, 1)[..., None, :]
        return table | {"weights": between(number(self.weights), at.weights) * signs}

    def member(self, at: Places) -> Specimen:
        return replace(self.stated, dose=1.0, **self.numbers(at, exact))

    def strays(self, model: RateModel) -> Iterator[str]:
        """What of an exact model lies outside these ranges."""
        s, network = self.stated, model.network
        if list(network.labels) != [str(k + 1) for k in range(len(s))]:
            yield "cells"
            return
        inhibitory = self.either & network.partition.I
        A = exact(network.synapses.csr.toarray()) * exact(network.scale) * np.where(inhibitory, -1, 1)
        dosed = np.where(network.partition.I, exact(model.dose), 1)
        due = np.where(s.inhibitory | inhibitory, exact(model.dose), 1)
        values = {"tau": _tau(model) * dosed / due, "b": exact(model.stated_b), "input": _inputs(model)}
        values |= {key: exact(value) for key, value in model.activation.parameters.items()}
        within = {
            "weights": (A / exact(s.scale), self.weights),
            "dose": (exact(model.dose), exact(self.doses)),
        }
        for key, value in values.items():
            within[key] = value, np.where(inhibitory, self.ends[key][:, 1], self.ends[key][:, 0])
        yield from (key for key, (x, (lo, hi)) in within.items() if np.any(x < lo) or np.any(x > hi))
        if (model.activation.name, model.kernel, model.form) != (
            s.activation,
            s.kernel,
            s.form,
        ) or model.noise:
            yield "equations"
        lags = replace(s, weights=A).lags
        if "max" in s.delay:
            same = model.delays and (model.delays.max, model.delays.slope) == (
                s.delay["max"],
                s.delay["slope"],
            )
        else:
            declared = model.delays and model.delays.declared
            same = np.array_equal(declared.constants, lags[A != 0]) if declared else not lags.any()
        if not same:
            yield "delays"

    def read(self, model: RateModel, chosen: Floats | None = None) -> Specimen:
        """A member that syncert names. Its ranges of input are set to `chosen`, or else to excite most."""
        network, (lo, hi) = model.network, _inputs(model)
        s = replace(
            self.stated,
            weights=network.synapses.csr.toarray(),
            scale=network.scale,
            tau=_tau(model),  # type: ignore[arg-type]
            b=model.stated_b,
            dose=model.dose,
            declared=network.partition.I,
            **model.activation.parameters,
        )
        v = np.where(s.I2, lo, hi) if chosen is None else np.clip(exact(chosen), lo, hi)
        return replace(s, input=v, delay=s.delay if model.delays else {})

    def _setting(self, key: str) -> Any:
        ends = self.constants[key]
        if self.by_class:
            return {name: _range(*pair) for name, pair in zip(CLASSES, ends.T.tolist(), strict=True)}
        return [_range(*pair) for pair in ends.T.tolist()]

    def _network(self, weights: Floats, order: NDArray[np.intp]) -> Network:
        network = Network.from_matrix(weights[np.ix_(order, order)], (order + 1).tolist())
        return replace(network, either=self.either[order]) if self.either.any() else network


def _range(least: float, most: float) -> Any:
    return least if least == most else {"min": least, "max": most}


def _tau(model: RateModel) -> Exact:
    return np.where(model.stated_as_leak, 1 / exact(model.stated_tau), exact(model.stated_tau))


def _inputs(model: RateModel) -> Exact:
    entries = map(model.input.entry, range(len(model.network)))
    return exact([(v["min"], v["max"]) if isinstance(v, dict) else (v, v) for v in entries]).T
