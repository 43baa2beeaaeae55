"""Whether a model, or a whole family, lies within a family. Cells are matched by name.

A cell that the model lacks counts as one with no edges, which changes nothing for the others. A model's start
is no part of the question, since a family's conclusions hold from every start.
"""

from collections.abc import Iterator
from fractions import Fraction

import numpy as np

from syncert.claims.rate.quantities import Quantities
from syncert.errors import Undecided
from syncert.models import Model, serial
from syncert.models.rate import RateModel
from syncert.models.rate.family import RateFamily, Role, hull
from syncert.models.rate.family.weights import WeightRanges
from syncert.models.rate.forms import Range
from syncert.models.rate.signals import Signals
from syncert.network.decimals import exact
from syncert.proofs.real import Real
from syncert.types import Floats, Indices, Mask
from syncert.validation import listing

_SHARED = ("activation", "kernel", "form", "noise")


def outside(family: RateFamily, model: Model) -> str | None:
    """Why `model` is not proven to lie within the family; None if it is."""
    if not isinstance(model, RateModel):
        return f"it is a {model.kind} model"
    if strangers := sorted(set(model.network.labels) - set(family.network.labels)):
        return f"the family has no cell {listing(strangers)}"
    ours, theirs = family.centre.settings(), model.centre.settings()
    for key in _SHARED:
        if serial.first_difference(ours.get(key), theirs.get(key), key):
            return f"it has another {key}"
    if _groups(family) != _groups(model):
        return "it has other clusters"
    try:
        return next(_Comparison(family, model).faults(), None)
    except Undecided as why:
        return str(why)


class _Comparison:
    """The model's side is spread over the family's cells and edges."""

    def __init__(self, family: RateFamily, model: RateModel) -> None:
        self.family, self.model, self.n = family, model, len(family.network)
        self.places = hull.places(family.network, model.network)
        if isinstance(model, RateFamily):
            self.roles, self.weights, self.tau_error = model.roles, model.weights, model.tau_error
        else:
            self.roles, self.tau_error = (Role(model, model, model),), 0.0
            self.weights = WeightRanges(model.network.synapses, np.zeros(len(model.network), bool))
        self.pattern = hull.edge_keys(family.weights.pattern, np.arange(self.n), self.n)
        self.keys = hull.edge_keys(self.weights.pattern, self.places, self.n)
        self.edges = self.pattern.searchsorted(self.keys)

    def faults(self) -> Iterator[str]:
        labels = self.family.network.labels
        for key in self.keys[np.append(self.pattern, -1)[self.edges] != self.keys][:1].tolist():
            yield f"the family has no edge from {labels[key % self.n]!r} onto {labels[key // self.n]!r}"
        if not self._same_delays():
            yield "its delays are not the family's"
        for flipped, role in enumerate(self.roles):
            # The model is between its two doses, and with the signs fixed the members form a convex set.
            doses, signs = {role.least.dose, role.most.dose}, []
            for sign in range(len(self.family.roles)):
                ends = [self._misfits(role, bool(flipped), dose, sign) for dose in doses]
                signs.append({what: ends[0][what] | ends[-1][what] for what in ends[0]})
            wrong = [np.logical_or.reduce([*misfits.values()]) for misfits in signs]
            for cell in np.flatnonzero(wrong[0] & (wrong[-1] | ~self.family.weights.either))[:1]:
                nearest = min(signs, key=lambda misfits: misfits["outgoing weights"][cell])
                what = next(what for what, cells in nearest.items() if cells[cell])
                yield f"the family does not allow the {what} of {labels[cell]!r}"

    def _misfits(self, role: Role, flipped: bool, dose: float, sign: int) -> dict[str, Mask]:
        """The cells that do not fit the family's role for this `sign`, by what is wrong with them."""
        family, outer, at = self.family, self.family.roles[sign], self.places
        allowed = _tau_range(outer, family.tau_error, float(np.clip(dose, *family.doses)))
        least, most = _tau_range(role, self.tau_error, dose)
        shape = np.zeros(len(at), bool)
        for key, value in outer.centre.activation.parameters.items():
            shape |= np.broadcast_to(value, self.n)[at] != role.centre.activation.parameters[key]
        present = {
            "time constant": _exceeds(allowed[0][at], least) | _exceeds(most, allowed[1][at]),
            "b": (role.least.stated_b < outer.least.stated_b[at])
            | (role.most.stated_b > outer.most.stated_b[at]),
            "input": ~self._inputs_fit(role.centre, outer.centre),
            "activation": shape,
        }
        spread = {what: np.bincount(at[cells], minlength=self.n) > 0 for what, cells in present.items()}
        return {"outgoing weights": self._wrong_columns(flipped, bool(sign))} | spread

    def _wrong_columns(self, flipped: bool, outer_flipped: bool) -> Mask:
        outer, inner = self.family.weights, np.zeros((2, len(self.pattern)))
        inner[:, self.edges] = _signed_ends(self.weights, flipped)
        (lo, hi), scales = (
            _signed_ends(outer, outer_flipped),
            (self.model.network.scale, self.family.network.scale),
        )
        beyond = _beyond(self.weights, inner[1], outer, hi, scales) | _beyond(
            self.weights, -inner[0], outer, -lo, scales
        )
        return np.bincount(outer.pattern.csr.indices[beyond], minlength=self.n) > 0

    def _inputs_fit(self, inner: RateModel, outer: RateModel) -> Mask:
        fits, at = _same(inner.input, np.arange(len(self.places)), outer.input, self.places), self.places
        ranged = np.array([*(isinstance(form, Range) for form in outer.input.forms), False])[
            outer.input.which[at]
        ]
        if (open_ := np.flatnonzero(ranged & ~fits)).size:
            ours, theirs = Quantities(outer), Quantities(inner)
            below, above = (
                ours.v_min[at[open_]].exceeds(theirs.v_min[open_]),
                theirs.v_max[open_].exceeds(ours.v_max[at[open_]]),
            )
            fits[open_] = ~below & ~above
        return fits

    def _same_delays(self) -> bool:
        """A stated bound covers whatever it admits. Declared delays cover only themselves."""
        ours, theirs = self.family.delays, self.model.delays
        if ours is not None and ours.declared is None:
            bounds = (Fraction(), Fraction()) if theirs is None else (theirs.h1, theirs.h2)
            stated = [
                (bound, limit)
                for bound, limit in zip(bounds, (ours.slope, ours.max), strict=True)
                if limit is not None
            ]
            return all(bound is not None and bound <= exact(limit) for bound, limit in stated)
        if ours is None:
            return theirs is None
        if theirs is not None and (theirs.max, theirs.slope) not in ((ours.max, ours.slope), (None, None)):
            return False
        declared = theirs.declared if theirs else Signals.constant(np.zeros(len(self.edges)))
        if ours.declared is None or declared is None:
            return False
        # In a hull all edges share one delay.
        inner = np.arange(len(self.edges)) * (self.weights.hull is None)
        return bool(
            _same(declared, inner, ours.declared, self.edges * (self.family.weights.hull is None)).all()
        )


def _groups(model: RateModel) -> set[frozenset[str]] | None:
    clusters = model.clusters
    return None if clusters is None else set(map(frozenset, clusters.names(model.network.labels)))


def _tau_range(role: Role, error: float, dose: float) -> tuple[Real, Real]:
    def at(model: RateModel, stretch: Real) -> Real:
        stated = Real.of(model.stated_tau)
        tau = stated.reciprocal().where(model.stated_as_leak, stated) * stretch
        return (tau * dose).where(model.network.partition.I, tau)

    return at(role.least, Real.of(1) - error), at(role.most, Real.of(1) + error)


def _signed_ends(weights: WeightRanges, flipped: bool) -> tuple[Floats, Floats]:
    (lo, hi), negated = weights.ends, (weights.either & flipped)[weights.pattern.csr.indices]
    return np.where(negated, -hi, lo), np.where(negated, -lo, hi)


def _beyond(
    inner: WeightRanges, a: Floats, outer: WeightRanges, b: Floats, scales: tuple[float, float]
) -> Mask:
    """Where the greatest weight that `inner` allows for the ends a is above that of `outer` for b."""

    def top(ranges: WeightRanges, ends: Floats, scale: float) -> Real:
        moved, one = Real.of(ends) + ranges.count, Real.of(1)
        return (moved * (one + ranges.share)).where(ends > 0, moved.minimum(0) * (one - ranges.share)) * scale

    own, allowed = map(exact, scales)
    room = allowed * exact(outer.share) - own * exact(inner.share)
    narrower = inner.count <= outer.count and abs(own - allowed) <= room
    beyond, open_ = np.zeros(len(a), bool), np.flatnonzero((a != b) | (not narrower))
    if open_.size:
        # Synapse counts take few values, and a corner is a tie in every one of them.
        pairs, back = np.unique(a[open_] + 1j * b[open_], return_inverse=True)
        beyond[open_] = top(inner, pairs.real, scales[0]).exceeds(top(outer, pairs.imag, scales[1]))[back]
    return beyond


def _exceeds(x: Real, y: Real) -> Mask:
    """In pieces, since every cell of a brain may be a tie."""
    pieces = np.array_split(np.arange(len(x)), len(x) // 20_000 + 1)
    return np.concatenate([x[piece].exceeds(y[piece]) for piece in pieces])


def _same(one: Signals, places: Indices, other: Signals, other_places: Indices) -> Mask:
    known = {form: k for k, form in enumerate(other.forms)}
    forms = np.array([*(known.get(form, -2) for form in one.forms), -1])[one.which[places]]
    return np.asarray(
        (forms == other.which[other_places]) & (one.constants[places] == other.constants[other_places])
    )
