"""What a certified claim says of every member of a family, tried on many. Functions yield faults.

Floating point finds the member that comes nearest to breaking a conclusion, and fractions judge it.
"""

from collections.abc import Callable, Iterator
from dataclasses import dataclass, replace
from fractions import Fraction
from functools import cached_property
from typing import Any

import numpy as np
from numpy.random import Generator

from soak import audit, theorems
from soak.activation import HAIR
from soak.equilibria.statement import solved
from soak.families.members import Members, floats
from soak.families.ranges import Floats, Mask
from soak.rational import Exact, exact, radius_below, times
from soak.sector import form_is_negative
from soak.specimen import Specimen
from syncert import ClaimResult
from syncert.claims.cluster_conclusions import ClusterAgreement
from syncert.claims.conclusion import Box, Conclusion, Entrainment
from syncert.types import Json

BY_GAIN = (*theorems.CORE, *theorems.FULL, *theorems.DELAYED, "excitatory-loop", "entrainment")
_SLIP = 1e-9
"""What a run in floating point may be off by, as a share of its size."""


def radii(members: Members, claim: str, rate: float = 0.0) -> Floats:
    """ρ(abs K) of the claim's loop in each member, with the price of its delays."""
    s, numbers = members.family.stated, members.numbers
    top, gamma = numbers["f_max"], numbers["gamma"]
    slopes = {"tanh": top * gamma / 2, "rectified-tanh": gamma, "sigmoid": top * gamma / 4}
    k = slopes.get(s.activation, 1.1 if (s.activation, claim) == ("swish", "entrainment") else 1.0)
    W = np.maximum(members.A, 0) if claim == "excitatory-loop" else abs(members.A)
    K = (k * members.bT / np.maximum(1 - rate * numbers["tau"], 1e-100) ** members.order)[..., None] * W
    K = K * ~s.I2 if claim in theorems.CORE else K
    return _radii(K) / (float(s.slack) ** 0.5 if claim in theorems.DELAYED else 1)


def _radii(K: Floats) -> Floats:
    return np.asarray(abs(np.linalg.eigvals(K)).max(axis=-1))


@dataclass(frozen=True)
class Evidence:
    """The equilibria and runs of the members, which every claim about the family must fit."""

    members: Members
    rng: Generator

    @cached_property
    def runs(self) -> Floats:
        """By start, step, member and cell."""
        return np.array([self.members.run(self.rng, S) for S in self.members.starts(self.rng)])

    @cached_property
    def equilibria(self) -> tuple[Floats, Mask]:
        """By start, member and cell; and which were found."""
        return self.members.equilibria(np.array([*self.runs[:, -1], self.runs[0, 0]]))

    @cached_property
    def drift(self) -> Floats:
        """Runs that have rested for all the past, so that they are within any limit from the start."""
        S, found = self.equilibria
        return self.members.run(self.rng, S[0], drifting=True)[:, found[0]]

    @cached_property
    def _solved(self) -> dict[tuple[int, int], Exact | None]:
        return {}

    def exactly(self, start: int, k: int) -> Exact | None:
        if (start, k) not in self._solved:
            self._solved[start, k] = solved(self.member(k), exact(self.equilibria[0][start, k]))
        return self._solved[start, k]

    def member(self, k: int) -> Specimen:
        return self.members.family.member(self.members.at.one(k))

    def faults(self, found: ClaimResult) -> Iterator[str]:
        shown = found.conclusion
        assert shown is not None
        yield from self._names(shown)
        yield from self._limits(shown)
        if found.id in BY_GAIN:
            yield from self._gain(found)
        if found.id in theorems.OUTWEIGHED:
            yield from self._outweighed()
        if isinstance(shown, Entrainment):
            yield from self._settles(found)
        if isinstance(shown, ClusterAgreement):
            yield from self._alike(shown)
        if isinstance(shown, Box) or found.id in theorems.OUTWEIGHED:
            size = abs(self.drift).max(initial=1e-3)
            if (_excess(shown, self.drift, floats) > _SLIP * size).any():
                yield "a run with drifting weights leaves its bounds"

    def confirms(self, shown: Conclusion) -> bool:
        """Whether every run came within a hundredth of its start's size of doing as the conclusion says."""
        ends, room = self.runs[:, -1], abs(self.runs[:, 0]).max(axis=(0, 2)) / 100
        apart = abs(ends[0] - ends[1]).max(axis=-1) * isinstance(shown, Entrainment)
        return bool((_excess(shown, ends, floats) <= room).all() and (apart <= room).all())

    def _names(self, shown: Conclusion) -> Iterator[str]:
        s, silent = self.members.family.stated, shown.silent(len(self.members.family))
        cells = {"full-sync": s.E | ~s.E, "partial-sync": ~s.I2, "excitatory-silence": s.E}
        if shown.limit == "silence" and not silent[cells[shown.property]].all():
            yield f"its silent cells do not make {shown.property}"

    def _limits(self, shown: Conclusion) -> Iterator[str]:
        """An equilibrium is a run under either kernel and any delays."""
        S, found = self.equilibria
        excess = np.where(found, _excess(shown, S, floats), -np.inf)
        for start, k in _worst(excess):
            if (state := self.exactly(start, k)) is not None and _excess(shown, state, exact) > HAIR:
                yield f"member {k} has an equilibrium outside its bounds, or its spreads"
                return

    def _gain(self, found: ClaimResult) -> Iterator[str]:
        family, claim = self.members.family, found.id
        cells = ~family.stated.I2 if claim in theorems.CORE else np.ones(len(family), bool)
        for rate in {0.0, found.rate or 0.0}:
            k = int(radii(self.members, claim, rate).argmax())
            s = replace(self.member(k), claim=claim)
            if exact(rate) * self._slowest(cells) >= 1:
                yield "the rate is above some member's leak"
                continue
            # The core is the family's, so it is cut from the whole loop.
            whole = replace(s, claim="haddad-3" if claim in theorems.CORE else claim)
            K = abs(theorems.loop(whole))[np.ix_(cells, cells)]
            K = K / (1 - exact(rate) * s.taus[cells])[:, None] ** self.members.order
            c = audit.lateness(s, rate)
            c = c if claim in (*theorems.DELAYED, "entrainment") else Fraction(1)
            assert found.gain is not None
            bound = Fraction(1) if rate else min(exact(found.gain[1]).item() ** 2 + HAIR, Fraction(1))
            if not radius_below(times(K, K), c * bound):
                yield f"member {k} " + ("lacks the rate" if rate else "has a gain above the bound")

    def _slowest(self, cells: Mask) -> Fraction:
        k = int(self.members.numbers["tau"][:, cells].max(axis=1).argmax())
        return Fraction(self.member(k).taus[cells].max())

    def _outweighed(self) -> Iterator[str]:
        members, E = self.members, self.members.family.stated.E
        v, A = members.numbers["input"], members.A
        uninhibited = (A >= 0).all(axis=2) & (A <= 0).all(axis=1)
        levels = members.bT * np.where(uninhibited, members.f(v), members.numbers["f_max"])
        rows = np.einsum("mij,mj->mi", np.where(uninhibited[:, None], A, np.maximum(A, 0)), levels) + v
        s = self.member(k := int(rows[:, E].max(axis=1).argmax()))
        if ((s.excitation @ (s.bT * exact(s.f_max)) + s.floor_drive)[E] > HAIR).any():
            yield f"excitation outweighs inhibition in member {k}"

    def _settles(self, found: ClaimResult) -> Iterator[str]:
        """Each member has one equilibrium, and at its slopes the radius and the rate hold, or the LMI."""
        members, (S, arrived), rate = self.members, self.equilibria, found.rate or 0.0
        apart = np.where(arrived[1:] & arrived[0], abs(S[1:] - S[0]).max(axis=-1), -np.inf)
        for start, k in _worst(np.where(apart > _SLIP, apart, -np.inf)):
            one, other = self.exactly(0, k), self.exactly(start + 1, k)
            if one is not None and other is not None and abs(one - other).max() > HAIR**0.5:
                yield f"member {k} has two equilibria"
        if found.id != "sector":
            return
        if lmi := (found.proof or {}).get("lmi"):
            yield from self._lmi(lmi)
            return
        if exact(rate) * self._slowest(np.ones(S.shape[-1], bool)) >= 1:
            yield "the rate is above some member's leak"
            return
        k_bT = abs(members.slopes(members.drive(S[0]))) * members.bT
        for epsilon, bound in {rate: 1.0, 0.0: (found.gain or (1.0, 1.0))[1]}.items():
            K = (k_bT / np.maximum(1 - epsilon * members.numbers["tau"], 1e-100))[..., None] * abs(members.A)
            for _, k in _worst(np.where(arrived[0], _radii(K), -np.inf)[None], 1):
                if (state := self.exactly(0, k)) is not None:
                    yield from _steepness(self.member(k), state, *exact([epsilon, bound]))

    def _lmi(self, given: Json) -> Iterator[str]:
        """In the slowest member, the quickest and a random one, with the slopes at their equilibria."""
        slowness = self.members.numbers["tau"].sum(axis=1)
        for k in sorted({int(slowness.argmax()), int(slowness.argmin()), len(slowness) - 1}):
            if not form_is_negative(s := self.member(k), given, Fraction()):
                yield f"member {k} breaks the LMI"
            if self.equilibria[1][0, k] and (state := self.exactly(0, k)) is not None:
                x = s.A @ state + exact(s.input)
                sides = s.slopes(x - HAIR), s.slopes(x + HAIR)
                below = np.maximum(*sides) < exact(given["K1"]) - HAIR
                if (below | (np.minimum(*sides) > exact(given["K2"]) + HAIR)).any():
                    yield f"at the equilibrium of member {k}, f has a slope outside the sector"

    def _alike(self, shown: ClusterAgreement) -> Iterator[str]:
        numbers, f = self.members.numbers, self.members.family.stated.activations[0]
        keys = ["tau", "b", *["f_max"] * bool(f.top), *["gamma"] * bool(f.gamma)]
        for cells in _clusters(shown):
            if not all(
                np.allclose(numbers[key][:, cells].T, numbers[key][:, cells[0]], 1e-14, 0) for key in keys
            ):
                yield "in some member the cells of a cluster differ in τ, b or f"


def _steepness(s: Specimen, S: Exact, rate: Fraction, bound: Fraction) -> Iterator[str]:
    x = s.A @ S + exact(s.input)
    slopes = np.minimum(abs(s.slopes(x - HAIR)), abs(s.slopes(x + HAIR)))
    if not radius_below((slopes * s.bT / (1 - rate * s.taus))[:, None] * abs(s.A), bound + HAIR):
        yield "at some member's equilibrium the radius is above " + (
            "1, at the rate" if rate else "the bound"
        )


def _worst(values: Floats, count: int = 2) -> list[tuple[int, int]]:
    """The places of the greatest, leaving out −∞."""
    order = np.argsort(-values, axis=None, kind="stable")[:count]
    return [divmod(int(k), values.shape[1]) for k in order if values.flat[k] > -np.inf]


def _clusters(shown: ClusterAgreement) -> list[list[int]]:
    names = [str(k) for k in range(len(shown.clusters.labels))]
    return [list(map(int, cells)) for cells in shown.clusters.names(names)]


def _excess(shown: Conclusion, S: Floats | Exact, number: Callable[[Any], Any]) -> Any:
    """By how much states break what is said of the limit; −∞ if nothing is."""
    silent = shown.silent(S.shape[-1])
    over = [np.full((*S.shape[:-1], 1), -np.inf), abs(S[..., silent])]
    if isinstance(shown, Box):
        over += [number(shown.interval[0]) - S, S - number(shown.interval[1])]
    if isinstance(shown, ClusterAgreement):
        for c, cells in enumerate(_clusters(shown)):
            own = S[..., cells]
            over.append(own - own.min(axis=-1, keepdims=True) - number(shown.spreads[c]))
            if shown.levels is not None:
                over += [number(shown.levels[0][c]) - own, own - number(shown.levels[1][c])]
    return np.concatenate(over, axis=-1).max(axis=-1)
