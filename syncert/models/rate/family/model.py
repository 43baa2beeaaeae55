"""A rate model with ranges, which stands for every model within them."""

from collections.abc import Iterator, Mapping
from dataclasses import dataclass, replace
from functools import update_wrapper
from typing import Any, Self

import numpy as np

from syncert.errors import InputError
from syncert.frozen import Frozen
from syncert.models import features
from syncert.models.features import Feature
from syncert.models.model import Model
from syncert.models.rate.family import hull, ranges
from syncert.models.rate.family.weights import WeightRanges
from syncert.models.rate.model import RateModel, time_constant_settings
from syncert.models.rate.per_cell import Layers
from syncert.network import Network, Weights
from syncert.network.decimals import exact, nearest
from syncert.network.regions import Populations
from syncert.types import Floats, Indices, Json, Mask
from syncert.validation import NonNegative, Table, listing, refuse_unknown, validate

_OF_A_CLASS = ("tau", "leak", "b", "input", "f_max", "gamma")
_OF_A_START = ("initial", "initial_slope", "history")


class _Uncertainty(Table):
    weights: NonNegative = 0.0
    counts: NonNegative = 0.0
    tau: NonNegative = 0.0
    hull: Any = ()
    as_inhibitory: dict[str, Any] | None = None


@dataclass(frozen=True, eq=False)
class Role(Frozen):
    """The cells' constants with every cell of either sign taken as E, or as I. Each model is exact."""

    least: RateModel
    """With the least τ, b and dose of their ranges, before the error on τ."""
    centre: RateModel
    most: RateModel

    @classmethod
    def of(cls, network: Network, dynamics: Json) -> "Role":
        def model(end: ranges.End, changes: Json) -> RateModel:
            return RateModel(network, **ranges.settings_at(dynamics, end) | changes)

        rests: Json = dict.fromkeys(("rest", "input", "drive")) if dynamics.get("rest") is not None else {}
        least, most = model("min", rests), model("max", rests)
        _refuse_reversed(least, most)
        middle = _middle(least, most)
        centre = model("min", middle) if middle or rests else least
        if rests:  # The centre's resting state gives one input for all members.
            solved = rests | {"input": centre.input.settings()}
            least, most = model("min", solved), model("max", solved)
        return cls(least, centre, most)

    def settings(self) -> Json:
        """Those that may differ by class."""
        table = {key: value for key, value in self.centre.settings().items() if key in _OF_A_CLASS}
        low, high = self.least.settings(), self.most.settings()
        for key in table.keys() & {"tau", "leak", "b"}:
            one, other = (high[key], low[key]) if key == "leak" else (low[key], high[key])
            if isinstance(one, Mapping):
                pairs = zip(one["cells"].items(), other["cells"].values(), strict=True)
                table[key] = {"cells": {name: ranges.as_range(a, b) for (name, a), b in pairs}}
            else:
                table[key] = ranges.as_range(one, other)
        return table


@dataclass(frozen=True, eq=False)
class Choice(Frozen):
    """How a model differs from a family's centre. Only the checker says whether it is a member."""

    scale: float | None = None
    weights: Floats | None = None
    """Before the scale and with their signs, one for each stored entry of the family's pattern."""
    inhibitory: Indices | None = None
    """The cells of either sign that are taken as inhibitory."""
    tau: Floats | None = None
    """Before the dose; 1/τ for a cell whose leak is stated."""
    b: Floats | None = None
    dose: float | None = None

    def to_json(self) -> Json:
        return {key: value for key, value in vars(self).items() if value is not None}


class RateFamily(RateModel):
    """Every rate model within some ranges. `RateModel` makes one whenever it is given a range.

    Its attributes are those of its `centre`, whose classes E, I₁ and I₂ it keeps. A cell of either sign is
    excitatory there. In a member it is E or I, whatever the others are, with the constants of that class.

    >>> ranges = {"uncertainty.weights": 0.2, "dose": {"min": 1, "max": 2}}
    >>> family = syncert.load_model("example:hou-6cell", ranges)
    >>> type(family).__name__, family.centre.dose
    ('RateFamily', 1.5)
    """

    allows_ranges = True
    weights: WeightRanges
    tau_error: float
    roles: tuple[Role, ...]
    """As stated, and then, if some cells are of either sign, with those inhibitory."""

    def __init__(
        self, network: Network | None, *, scale: float = 1.0, uncertainty: Any = None, **dynamics: Any
    ) -> None:
        if network is None:
            raise InputError("a rate model needs a network; add [network] with a file or a matrix")
        Model.__init__(self, network)
        table = _validated(uncertainty)
        if table.counts and isinstance(network, Populations):
            raise InputError(
                "with [regions] the weights are no longer counts, so an error in counts has no meaning; "
                "give a share with --weight-error, or uncertainty.weights"
            )
        network = network.scaled(scale) if scale != 1 else network
        stored = isinstance(table.hull, Mapping)
        own_cells = len(network)
        network, animals = hull.joined(network, [] if stored else hull.animals_in(table.hull))
        spanned = hull.Hull.of(network, animals) if animals else None
        spanned = hull.Hull.restored(network, table.hull) if stored else spanned
        either = np.zeros(len(network), bool) if network.either is None else network.either
        stated = Role.of(network if network.either is None else replace(network, either=None), dynamics)
        vars(self).update({key: value for key, value in vars(stated.centre).items() if key[0] != "_"})
        self.network, self.tau_error = network, table.tau
        self.weights = WeightRanges(network.synapses, either, table.weights, table.counts, spanned)
        self.roles = (stated, *self._as_inhibitory(stated, dynamics, table.as_inhibitory))
        self.notes = (*self.notes, *self._family_notes(animals, own_cells))
        if spanned is not None:
            self._refuse_delays_by_edge()

    @property
    def centre(self) -> RateModel:
        return self.roles[0].centre

    @property
    def doses(self) -> tuple[float, float]:
        return self.roles[0].least.dose, self.roles[0].most.dose

    @property
    def features(self) -> frozenset[Feature]:
        return frozenset({features.RANGES}).union(*(role.centre.features for role in self.roles))

    def settings(self) -> Json:
        weights, errors = self.weights, {"tau": self.tau_error}
        uncertainty: Json = {"weights": weights.share, "counts": weights.count} | errors
        if weights.hull is not None:
            uncertainty["hull"] = weights.hull.settings()
        if len(self.roles) > 1:
            uncertainty["as_inhibitory"] = self.roles[1].settings()
        ranged = self.roles[0].settings() | {"dose": ranges.as_range(*self.doses)}
        return self.centre.settings() | ranged | {"uncertainty": uncertainty}

    @classmethod
    def build(cls, network: Network | None, dynamics: Mapping[str, Any], changes: Mapping[str, Any]) -> Any:
        """An exact model, if the changes leave no range."""
        return RateModel.build(network, dynamics, changes)

    def with_values(self, changes: Mapping[str, Any]) -> Self:
        keys = {key.removeprefix("dynamics.").partition(".")[0] for key in changes}
        if self.weights.hull is not None and "regions" in keys:
            raise InputError(
                "a hull's other networks would keep their [regions]; change it in the model file"
            )
        if (self._given.get("uncertainty") or {}).get("as_inhibitory") and keys & {*_OF_A_CLASS, "rest"}:
            raise InputError("uncertainty.as_inhibitory would keep its values; change both in the model file")
        return super().with_values(changes)

    def member(self, choice: Choice) -> RateModel:
        """The exact model that differs from the centre by `choice`."""
        if not choice.to_json():
            return self.centre
        flipped = np.zeros(len(self.network), bool)
        flipped[[] if choice.inhibitory is None else choice.inhibitory] = True
        own, other = self.centre, self.roles[-1].centre

        def by_sign(read: Any) -> Any:
            return np.where(flipped, read(other), read(own))

        table = {key: value for key, value in own.settings().items() if key not in ("tau", "leak", "delay")}
        tau = by_sign(lambda model: model.stated_tau) if choice.tau is None else choice.tau
        table["b"] = by_sign(lambda model: model.stated_b) if choice.b is None else choice.b
        table["dose"] = own.dose if choice.dose is None else choice.dose
        if flipped.any():
            table["input"] = [(other if flip else own).input.entry(i) for i, flip in enumerate(flipped)]
            for key in own.activation.parameters:
                table[key] = by_sign(lambda model, key=key: model.activation.parameters[key])
        network, delay = self._rewired(choice.weights, flipped)
        # Under a hull, the signs of a cell's weights may give it another class than it has in the family.
        missed = (own.network.partition.I | flipped).astype(int) - network.partition.I
        leaks = by_sign(lambda model: model.stated_as_leak)
        tau = _dosed(tau, table["dose"], np.where(leaks, -missed, missed))
        table |= time_constant_settings(own.network, tau, leaks)
        if self.initial_slope is not None and (choice.tau is not None or choice.dose is not None):
            del table["initial_slope"]  # with another τ it may start u below 0
        return RateModel(network.with_scale(choice.scale or network.scale), **table, delay=delay)

    def _rewired(self, weights: Floats | None, flipped: Mask) -> tuple[Network, Json | None]:
        """The member's network, and its `delay` setting."""
        network = self.centre.network
        delay = self.centre.settings().get("delay")
        if weights is None and not flipped.any():
            return network, delay
        if weights is None:
            return _with_inhibitory(network, flipped), delay
        csr = self.weights.pattern.csr.copy()
        csr.data = np.array(weights)
        csr.eliminate_zeros()
        delay = None if self.delays is None else self.delays.settings(network)
        if self.delays is not None and delay is not None and (declared := self.delays.declared) is not None:
            uniform = self.weights.hull is not None
            delay["all"] = (
                declared.entry(0) if uniform else [*map(declared.entry, np.flatnonzero(weights).tolist())]
            )
        # An inhibitory cell stays so, and takes the dose, even if all its weights vanish.
        signs = np.where(network.partition.I | flipped, -1, network.declared).astype(np.int8)
        return _plain(network, Weights(csr), signs, None), delay

    def _as_inhibitory(self, stated: Role, dynamics: Json, own: Json | None) -> Iterator[Role]:
        if not self.weights.either.any():
            if own is not None:
                raise InputError("uncertainty.as_inhibitory is given, but no cell is of either sign")
            return
        table = {
            key: value for key, value in dynamics.items() if key not in (*_OF_A_START, "clusters", "rest")
        }
        if dynamics.get("rest") is not None:
            table["input"] = _solved_input(stated.centre.network, dynamics)
        if own is not None:
            refuse_unknown(own, _OF_A_CLASS, "uncertainty.as_inhibitory")
            table |= ({"tau": None, "leak": None} if own.keys() & {"tau", "leak"} else {}) | own
        yield Role.of(_with_inhibitory(stated.centre.network, self.weights.either), table)

    def _refuse_delays_by_edge(self) -> None:
        declared = self.delays and self.delays.declared
        if declared and not (
            len(declared.which) and np.ptp(declared.which) == np.ptp(declared.constants) == 0
        ):
            raise InputError(
                "the edges have delays of their own, which the other networks of a hull need not share; "
                "pass --ignore-delays, with --delay-max to cover every delay up to a bound"
            )

    def _family_notes(self, animals: list[Network], own_cells: int) -> Iterator[str]:
        if self._given.get("rest") is not None:
            yield "The inputs are solved for the family's centre, and are the same in every member."
        classes, differ = np.array(self.network.partition.classes()), np.zeros(len(self.network), bool)
        found_in = (np.arange(len(self.network)) < own_cells).astype(int)
        for animal in animals:
            places = hull.places(self.network, animal)
            found_in[places] += 1
            differ[places] |= classes[places] != animal.partition.classes()
        if (lacking := found_in <= len(animals)).any():
            yield (
                "Some cells are not in every network of the hull, and have no edges where they are missing: "
                f"{listing(self.network.names(lacking), 4)}."
            )
        if differ.any():
            yield (
                "Some cells have another class in another network of the hull, but keep the constants and "
                f"the dose of their class in the first: {listing(self.network.names(differ), 4)}."
            )


update_wrapper(RateFamily.__init__, RateModel.__init__, assigned=())  # It takes the same keywords.


def _validated(uncertainty: Any) -> _Uncertainty:
    table = validate(_Uncertainty, {} if uncertainty is None else uncertainty, "uncertainty")
    if table.weights > 1:
        raise InputError(f"uncertainty.weights is {table.weights:g}, but should be at most 1: ±20% is 0.2")
    if table.tau >= 1:
        raise InputError(f"uncertainty.tau is {table.tau:g}, but should be below 1: ±10% is 0.1")
    return table


def _solved_input(network: Network, dynamics: Json) -> Layers:
    """The inputs that hold the centre at rest, under any changes to part of them, which may go by class."""
    solved = Role.of(network, dynamics | {"input": None, "drive": None}).centre.input.settings()
    changes = dynamics.get("input")
    return Layers((solved, *(() if changes is None else changes.layers[1:])))


def _middle(least: RateModel, most: RateModel) -> Json:
    """The settings in which the two differ, half way between."""
    table: Json = {}
    if (least.stated_tau != most.stated_tau).any():
        tau = ranges.middle(least.stated_tau, most.stated_tau)
        table |= {"tau": None, "leak": None} | time_constant_settings(
            least.network, tau, least.stated_as_leak
        )
    if (least.stated_b != most.stated_b).any():
        table["b"] = ranges.middle(least.stated_b, most.stated_b)
    if least.dose != most.dose:
        table["dose"] = float(ranges.middle(np.array([least.dose]), np.array([most.dose]))[0])
    return table


def _refuse_reversed(least: RateModel, most: RateModel) -> None:
    if (least.stated_as_leak != most.stated_as_leak).any():
        raise InputError("a range has one end in tau and one in leak; give both one way")
    leaks, one, other = least.stated_as_leak, least.stated_tau, most.stated_tau
    backwards = {
        "tau": ~leaks & (one > other),
        "leak": leaks & (one < other),
        "b": least.stated_b > most.stated_b,
    }
    for key, cells in backwards.items():
        if cells.any():
            raise InputError(f"dynamics.{key} has min above max for {listing(least.network.names(cells))}")
    if least.dose > most.dose:
        raise InputError("dynamics.dose has min above max")


def _dosed(values: Floats, dose: float, powers: Indices) -> Floats:
    """values·dose^powers."""
    values = np.array(values)
    for cell in np.flatnonzero(powers):
        values[cell] = nearest(exact(values[cell]) * exact(dose) ** int(powers[cell]))
    return values


def _with_inhibitory(network: Network, cells: Mask) -> Network:
    csr = network.synapses.csr
    csr.data = np.where(cells[csr.indices], -csr.data, csr.data)
    return _plain(
        network, Weights(csr), np.where(cells, -1, network.declared).astype(np.int8), network.delays
    )


def _plain(network: Network, synapses: Weights, declared: Indices, delays: Floats | None) -> Network:
    """The same cells with other weights, and so with no record of how the weights were made."""
    kept = network.scale, network.annotations, network.provenance
    return Network(network.labels, synapses, network.gaps, declared, delays, *kept)
