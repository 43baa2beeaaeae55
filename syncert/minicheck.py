"""A second checker of syncert's certificates, which needs Python alone: python -I -S minicheck.py CERTIFICATE

It follows docs/specification.md, in its symbols, and shares no code with syncert. It checks the claims about
rate networks that rest on a Perron vector or a witness for the gain, Hou's Theorems 3 and 5, and the envelope
of a rectified network. A claim with any key or form that it does not know is "not covered". The arithmetic is
in exact fractions, except that exp and the envelope's bounds are rounded outwards, to 40 digits.

It exits 1 on a fault, else 0 if it confirmed a claim and 3 if it confirmed none; 2 if there is no such file.
A confirmed claim may be `not-met`: the certificate's goal is not judged.
"""

import sys

if __name__ == "__main__" and not sys.flags.isolated:
    del sys.path[0]  # A neighbour of this file, such as types.py, must not stand in for the standard library.

import hashlib
import json
import re
import struct
import zipfile
from decimal import ROUND_CEILING, ROUND_FLOOR, Context
from fractions import Fraction
from itertools import accumulate, pairwise
from math import inf
from pathlib import Path
from typing import Any, NamedTuple

Vector = list[Fraction]
Matrix = list[dict[int, Fraction]]  # Each row maps a column to its entry, and holds no zero.
Finding = tuple[str, str]  # A status, and what was shown.
ZERO, ONE = Fraction(0), Fraction(1)
UP, DOWN = (Context(prec=40, rounding=way, Emin=-400) for way in (ROUND_CEILING, ROUND_FLOOR))
ACTIVATIONS = {"relu": "", "saturating": "f_max", "swish": "gamma"}
ACTIVATIONS |= {"sigmoid": "f_max gamma", "tanh": "f_max gamma"}
FADING = "no noise, and t - delay(t) to grow without bound"
NPY_TYPES = {b"<f8": "d", b"<i8": "q", b"<i4": "i", b"|i1": "b"}
NPY_HEADER = rb"\{'descr': '(<f8|<i8|<i4|\|i1)', 'fortran_order': False, 'shape': \((\d+),\), \} *\n"


class NotCovered(Exception):
    """This checker cannot tell. Any other exception is a fault of the certificate."""


def require(condition: object, failure: str) -> None:
    if not condition:
        raise ValueError(failure)


def cover(condition: object, unknown: str) -> None:
    if not condition:
        raise NotCovered(unknown)


def only(table: Any, keys: str) -> None:
    unknown = sorted(table.keys() - keys.split())
    cover(not unknown, f"the keys {unknown!a} are not checked")


def number(value: Any) -> Fraction:
    """A JSON number means the shortest decimal that rounds to the same double."""
    cover(type(value) in (int, float), "something else stands in place of a number")
    return Fraction(repr(float(value)))


def listed(values: Any, n: int) -> list[Any]:
    cover(isinstance(values, list), "something else stands in place of a list")
    require(len(values) == n, f"a list has {len(values)} entries in place of {n}")
    return list(values)


def vector(values: Any, n: int) -> Vector:
    in_fractions = all(isinstance(x, str) and re.fullmatch("-?[0-9]+(/[0-9]+)?", x) for x in values)
    return [Fraction(x) if in_fractions else number(x) for x in listed(values, n)]


def load(path: Path) -> Any:
    """The document, with the vectors of its companion file put back. Other arrays stay references."""

    def table(pairs: list[tuple[str, Any]]) -> Any:
        require(len(found := dict(pairs)) == len(pairs), "a key is repeated")
        return arrays.get(f"{found['$array']}.npy", found) if found.keys() == {"$array"} else found

    arrays: dict[str, list[Any]] = {}
    if entry := json.loads(text := path.read_bytes()).get("arrays"):
        companion = path.with_name(entry["file"])  # This refuses a name with a folder in it.
        require(hashlib.sha256(companion.read_bytes()).hexdigest() == entry["sha256"], "the hash differs")
        with zipfile.ZipFile(companion) as archive:
            for member in archive.infolist():
                require(member.compress_type == zipfile.ZIP_STORED, "the companion file is compressed")
                if header := re.match(NPY_HEADER, data := archive.read(member)[10:]):
                    layout = f"<{int(header[2])}{NPY_TYPES[header[1]]}"
                    arrays[member.filename] = list(struct.unpack(layout, data[header.end() :]))
    return json.loads(text, object_pairs_hook=table)


def signal(entry: Any) -> tuple[Any, Any, Any]:
    """The least value, the greatest value and the steepest rise of a number or a form, for t ≥ 0."""
    if not isinstance(entry, dict):
        return number(entry), number(entry), ZERO
    form, keys = entry.get("form"), entry.keys() - {"form"}
    if form == "samples" and keys == {"times", "values"}:
        t, y = ([number(x) for x in entry[key]] for key in ("times", "values"))
        require(len(t) == len(y) and t == sorted(set(t)), "the samples' times do not increase")
        return min(y), max(y), max([ZERO, *((y[k] - y[k - 1]) / (t[k] - t[k - 1]) for k in range(1, len(t)))])
    p = {key: number(entry[key]) for key in keys}
    if form == "sinusoid" and keys == {"offset", "amplitude", "omega", "phase"}:
        swing = abs(p["amplitude"])
        return p["offset"] - swing, p["offset"] + swing, swing * abs(p["omega"])
    if form == "ramp" and keys == {"offset", "slope"} and p["slope"]:
        return (p["offset"], inf, p["slope"]) if p["slope"] > 0 else (-inf, p["offset"], ZERO)
    cover(form == "range" and keys == {"min", "max"} and p["min"] < p["max"], "an unknown form in time")
    return p["min"], p["max"], inf


def times(W: Matrix, x: Vector) -> Vector:
    return [sum((w * x[j] for j, w in row.items()), ZERO) for row in W]


def components(W: Matrix) -> dict[int, int]:
    """For each cell, one member of its strongly connected component, by Kosaraju's two searches."""
    finished, seen, member, stack = [], set(), {}, [(i, False) for i in range(len(W))]
    targets: list[list[int]] = [[] for _ in W]
    while stack:
        i, done = stack.pop()
        if done:
            finished.append((i, i))
        elif i not in seen:
            seen.add(i)
            stack += [(i, True), *((j, False) for j in W[i] if j not in seen)]
            for j in W[i]:
                targets[j].append(i)
    while finished:
        i, root = finished.pop()
        if i not in member:
            member[i] = root
            finished += [(j, root) for j in targets[i] if j not in member]
    return member


class Loop(NamedTuple):
    """K = diag(factor)·W/√slack. Inequalities are squared, so that the root is never taken."""

    W: Matrix
    factor: Vector
    tau: Vector
    slack: Fraction = ONE

    def among(self, cells: list[int]) -> "Loop":
        place = {i: k for k, i in enumerate(cells)}
        W = [{place[j]: w for j, w in self.W[i].items() if j in place} for i in cells]
        return Loop(W, [self.factor[i] for i in cells], [self.tau[i] for i in cells], self.slack)

    def upper_bound(self, proof: Any, other_keys: str = "") -> Fraction:
        """u > 0 with abs(K)u ≤ γu within each component shows gain(K) ≤ ρ(abs K) ≤ γ."""
        only(proof, f"upper u {other_keys}")
        gamma, u, member = number(proof["upper"]), vector(proof["u"], len(self.W)), components(self.W)
        require(gamma >= 0 and min(u) > 0, "u is not positive, or the upper bound is negative")
        for i, row in enumerate(self.W):
            image = self.factor[i] * sum(abs(w) * u[j] for j, w in row.items() if member[j] == member[i])
            require(image**2 <= self.slack * (gamma * u[i]) ** 2, f"abs(K)u <= upper*u fails in row {i}")
        return gamma

    def enclose(self, proof: Any) -> tuple[Fraction, Any]:
        """Both bounds. V ≠ 0 with ‖(KV)_i‖ ≥ γ‖V_i‖ in every row shows gain(K) ≥ γ."""
        only(proof, "lower V upper u R")
        gamma, V = number(proof["lower"]), [vector(column, len(self.W)) for column in proof["V"]]
        require(gamma == 0 or (gamma > 0 and any(map(any, V))), "the witness is 0, or its bound negative")
        WV = [times(self.W, column) for column in V]
        for i, factor in enumerate(self.factor):
            image, size = (sum(column[i] ** 2 for column in X) for X in (WV, V))
            require(factor**2 * image >= self.slack * gamma**2 * size, f"the witness falls short in row {i}")
        # An upper bound by R needs dense matrices. Where the witness decides the claim, it is left aside.
        return gamma, inf if gamma >= 1 and "R" in proof else self.upper_bound(proof, "lower V")

    def small_gain(self, proof: Any, shows: str, other_keys: str = "", *, consensus: bool = False) -> Finding:
        only(proof, f"gain {other_keys}")
        lower, upper = self.enclose(proof["gain"])
        if upper < 1:
            return "certified", f"the gain is at most {float(upper)}, so {shows}"
        # At a gain of 1, a constant witness leaves room for the theorem's semidefinite branch.
        varies = any(len(set(vector(column, len(self.W)))) > 1 for column in proof["gain"]["V"])
        if lower > 1 or (lower == 1 and (not consensus or varies or len(self.W) == 1)):
            return "not-met", f"the gain is at least {float(lower)}"
        return "inconclusive", "the bounds on the gain decide nothing"

    def with_rate(self, proof: Any, shows: str, lag: Fraction = ZERO, order: int = 1) -> Finding:
        """At the rate ε, row i of K grows by exp(ε·lag)/(1 − ετ_i)^order, and the gain must stay below 1."""
        if "rate" not in proof:
            found = self.small_gain(proof, shows)
            return ("inconclusive", "no rate is given") if found[0] == "certified" else found
        only(proof, "gain rate at_rate")
        rate, (_, upper) = number(proof["rate"]), self.enclose(proof["gain"])
        require(0 < rate < 1 / max(self.tau), "the rate is not between 0 and 1/tau")
        # Decimal's exp rounds to nearest, so the next number up is a bound.
        late = Fraction(UP.next_plus(UP.exp(UP.divide(*(rate * lag).as_integer_ratio())))) if lag else ONE
        growth = [late / (1 - rate * tau) ** order for tau in self.tau]
        faster = self._replace(factor=[a * g for a, g in zip(self.factor, growth, strict=True)])
        gain = faster.upper_bound(proof["at_rate"]) if "at_rate" in proof else upper * max(growth)
        require(gain < 1, "the gain at the rate is not shown to be below 1")
        return "certified", f"the gain is at most {float(upper)}, and {shows} at the rate {float(rate)}"


class Model:
    """A rate model, and the claims about it. W holds the weights before the scale, so A = scale·W."""

    def __init__(self, model: Any) -> None:
        only(model, "kind network dynamics")
        cover(model["kind"] == "rate", "it is no rate model")
        self.read_network(model["network"])
        self.read_dynamics(model["dynamics"])
        self.read_delays(model["dynamics"].get("delay", {}), model["network"]["delays"])

    def read_network(self, network: Any) -> None:
        only(network, "labels synapses gap_junctions declared delays scale")
        only(network["gap_junctions"], "pre post weight")  # A rate model leaves them out.
        only(edges := network["synapses"], "pre post weight")
        self.n, self.edges, self.scale = len(network["labels"]), len(edges["pre"]), number(network["scale"])
        self.W: Matrix = [{} for _ in range(self.n)]
        for j, i, weight in zip(edges["pre"], edges["post"], map(number, edges["weight"]), strict=True):
            require(i in range(self.n) and j in range(self.n), "an edge ends at no cell")
            cover(weight and j not in self.W[i], "an edge is repeated, or has no weight")
            self.W[i][j] = weight
        self.excitation = [{j: w for j, w in row.items() if w > 0} for row in self.W]
        self.inhibition = [{j: w for j, w in row.items() if w < 0} for row in self.W]
        excites, inhibits = ({j for row in part for j in row} for part in (self.excitation, self.inhibition))
        declared = {i for i, sign in enumerate(listed(network["declared"], self.n)) if number(sign) < 0}
        self.I = (inhibits | declared) - excites
        self.I2 = {i for i in self.I if not self.inhibition[i]}
        self.E = [i for i in range(self.n) if i not in self.I and i not in inhibits]
        self.core = [i for i in range(self.n) if i not in self.I2]

    def read_dynamics(self, given: Any) -> None:
        n, self.activation, self.noise = self.n, given["activation"], given.get("noise", {})
        cover(self.activation in list(ACTIVATIONS), "an unknown activation")
        cover(given["kernel"] in ("exponential", "alpha"), "an unknown kernel")
        shape, starts = ACTIVATIONS[self.activation], "initial initial_slope history"
        only(given, f"activation {shape} kernel dose b input tau leak delay noise clusters {starts}")
        only(self.noise, "r N")
        only(self.noise.get("N", {}), "rows columns values")
        self.alpha, self.rectified = given["kernel"] == "alpha", self.activation in ("relu", "saturating")
        self.f_max: Any = number(given["f_max"]) if "f_max" in shape else inf
        gamma, dose = number(given["gamma"]) if "gamma" in shape else ONE, number(given["dose"])
        slopes = {"sigmoid": self.f_max * gamma / 4, "tanh": self.f_max * gamma / 2, "swish": number(1.1)}
        self.lipschitz: Any = slopes.get(self.activation, ONE)
        self.sector: Any = self.lipschitz if self.activation == "tanh" else ONE
        cover(("tau" in given) != ("leak" in given), "some cells have a tau, and others a leak")
        stated = [number(x) for x in listed(given.get("tau", given.get("leak")), n)]
        self.tau = [(1 / x if "leak" in given else x) * dose ** (i in self.I) for i, x in enumerate(stated)]
        self.b, self.input = [number(x) for x in listed(given["b"], n)], listed(given["input"], n)
        require(min(self.scale, self.f_max, gamma, dose, *stated, *self.b) > 0, "a parameter is not positive")
        self.bT = [b * tau ** (2 if self.alpha else 1) for b, tau in zip(self.b, self.tau, strict=True)]
        self.v_min, self.v_max, self.v_rise = map(list, zip(*map(signal, self.input), strict=True))
        require(-inf < min(self.v_min) and max(self.v_max) < inf, "an input has no bound")
        self.floor = [self.bT[i] * self.f(self.v_min[i]) if i in self.I2 else ZERO for i in range(n)]
        self.start = {k: [signal(x)[0] for x in listed(given[k], n)] for k in starts.split() if k in given}

    def read_delays(self, delay: Any, of_network: Any) -> None:
        """h₁ bounds the rate at which delays grow, and h₂ their size. Either may be infinite."""
        delay = {"all": [0] * self.edges} if delay == 0 else delay
        cover(isinstance(delay, dict), "the delay is not spelt out")
        only(delay, "max slope all")
        entries = delay.get("all", of_network)
        each = [] if entries is None else [signal(entry) for entry in listed(entries, self.edges)]
        require(all(least >= 0 and rise < inf for least, _, rise in each), "a delay is negative, or a range")
        longest, steepest = (max([ZERO, *(bounds[k] for bounds in each)]) for k in (1, 2))
        self.h1: Any = number(delay["slope"]) if "slope" in delay else inf if "max" in delay else steepest
        as_listed = "slope" not in delay or (self.h1 == 0 and longest > 0)
        self.h2: Any = number(delay["max"]) if "max" in delay else longest if as_listed else inf
        require(steepest <= self.h1 and longest <= self.h2, "the delays break their stated bounds")
        slow_ramps = "slope" not in delay and all(rise < 1 for _, top, rise in each if top == inf)
        self.fading = not self.noise and (self.h2 < inf or self.h1 < 1 or slow_ramps)

    def f(self, x: Fraction) -> Fraction:
        """A rectified activation."""
        return Fraction(min(max(x, ZERO), self.f_max))

    def drive(self, excited: Vector, inhibited: Vector, v: Vector) -> Vector:
        """A₊·excited + A₋·inhibited + v."""
        terms = zip(times(self.excitation, excited), times(self.inhibition, inhibited), v, strict=True)
        return [self.scale * (plus + minus) + own for plus, minus, own in terms]

    def loop(self, W: Matrix, slope: Fraction = ONE, *, unsigned: bool = False) -> Loop:
        W = [{j: abs(w) for j, w in row.items()} for row in W] if unsigned else W
        return Loop(W, [slope * self.scale * bT for bT in self.bT], self.tau)

    def require_plain(self, *, alpha: bool = False) -> None:
        require(self.alpha == alpha and self.h2 == 0 and not self.noise, "wrong kernel, or a delay or noise")

    def require_no_input(self, *, or_negative: bool = False) -> None:
        require(self.activation != "sigmoid", "it needs f(0) = 0")
        require(max(self.v_max) <= 0 and (or_negative or min(self.v_min) == 0), "a cell has input")

    def require_inhibited_core(self, least: Vector) -> Vector:
        """v_max + B̃·least ≤ 0 on the core. Returns the left side."""
        drive = self.drive([ZERO] * self.n, least, self.v_max)
        require(self.rectified and self.core, "it needs a rectified activation, and a core")
        require(all(drive[i] <= 0 for i in self.core), "I2 does not outweigh the input to the core")
        return drive

    def core_silence(self, claim: str, proof: Any) -> Finding:
        self.require_plain(alpha=claim == "hou-4")
        drive, K = self.require_inhibited_core(self.floor), self.loop(self.W).among(self.core)
        if self.alpha or "rate" not in proof:
            return K.small_gain(proof, "the core falls silent", consensus=not self.alpha)
        driven = [drive[i] for i in self.core if self.v_max[i] > 0]
        if 0 not in driven:
            return K.with_rate(proof, f"{'after some time ' if driven else ''}the core falls silent")
        cover(min(self.start.get("initial", [-1])) >= 0, "the rate would need an initial state")
        self.require_inhibited_core(list(map(min, self.start["initial"], self.floor)))
        return K.with_rate(proof, "from the initial state the core falls silent")

    def outweighed(self, claim: str, proof: Any) -> Finding:
        only(proof, "")
        self.require_plain(alpha=claim == "hou-5")
        require(self.activation == "saturating" and self.E, "it needs saturation, and an excitatory cell")
        drive = self.drive([bT * self.f_max for bT in self.bT], self.floor, self.v_max)
        if driven := sum(drive[i] > 0 for i in self.E):
            return "not-met", f"excitation may outweigh inhibition at {driven} of the excitatory cells"
        return "certified", "inhibition outweighs excitation, so the excitatory cells fall silent"

    def multistability(self, _: str, proof: Any) -> Finding:
        only(proof, "loop")
        self.require_plain()
        self.require_no_input()
        require(self.activation == "relu" and set(self.b) == {1}, "it needs relu, and b = 1")
        require(self.loop(self.excitation).upper_bound(proof["loop"]) < 1, "the loop is too strong")
        return "not-met", "the excitatory loop is weak, so 0 is the only equilibrium"

    def full_silence(self, claim: str, proof: Any) -> Finding:
        self.require_plain()
        self.require_no_input(or_negative=self.rectified)
        K, rated, shows = self.loop(self.W, self.sector), claim == "haddad-4", "all cells fall silent"
        return K.with_rate(proof, shows) if rated else K.small_gain(proof, shows, consensus=True)

    def common_path(self, claim: str, proof: Any) -> Finding:
        self.require_plain()
        one_input = self.input.count(self.input[0]) == self.n > 1 and self.v_rise[0] < inf
        require(one_input and len({*self.tau}) == len({*self.b}) == 1, "it needs identical cells")
        equal = len(set(times(self.W, [ONE] * self.n))) == 1
        require(equal or self.f_max < inf, "it needs equal row sums, or a bounded activation")
        MW = ([a.get(j, ZERO) - b.get(j, ZERO) for j in range(self.n - 1)] for a, b in pairwise(self.W))
        MWJ = [{j: w for j, w in enumerate(accumulate(row)) if w} for row in MW]
        K = self.loop(MWJ, self.lipschitz).among(list(range(self.n - 1)))
        found = (K.with_rate if claim == "haddad-6" else K.small_gain)(proof, "all cells approach one path")
        cover(equal or found[0] == "not-met", "the row sums differ, and near-sync is not checked")
        return found

    def delayed_silence(self, claim: str, proof: Any) -> Finding:
        self.require_no_input()
        rated, shows = claim == "haddad-9", "all cells fall silent"
        require(not self.alpha and self.h1 < 1 and (self.h2 < inf or not rated), "wrong kernel, or delays")
        K = self.loop(self.W, self.sector, unsigned=True)._replace(slack=1 - self.h1)
        found = K.with_rate(proof, shows, self.h2) if rated else K.small_gain(proof, shows)
        admissible = ("N" in self.noise) == (claim == "delay-noise")
        cover(not self.noise or (admissible and found[0] == "not-met"), "noise is not checked")
        return found

    def excitatory_loop(self, _: str, proof: Any) -> Finding:
        require(self.rectified and self.fading, f"it needs a rectified activation, {FADING}")
        if driven := max(self.v_max) > 0:
            self.require_inhibited_core(self.floor)
        shows = "the core falls silent" if driven else "all cells fall silent"
        return self.loop(self.excitation).small_gain(proof, shows)

    def entrainment(self, _: str, proof: Any) -> Finding:
        require(self.fading, f"it needs {FADING}")
        has_lmi = self.activation != "swish" and not self.alpha and self.h2 == 0
        K = self.loop(self.W, self.lipschitz, unsigned=True)
        if "rate" in proof:
            require(self.h2 < inf, "a rate needs bounded delays")
            return K.with_rate(proof, "any two runs approach each other", self.h2, 1 + self.alpha)
        found = K.small_gain(proof, "any two runs approach each other", "steady" if has_lmi else "")
        if "steady" in proof or (has_lmi and found[0] == "not-met"):
            only(proof["steady"], "x")
            x = vector(proof["steady"]["x"], self.n)
            rows = zip(x, K.factor, times(self.W, x), strict=True)
            require(any(x) and all(a * (k * y - a) >= 0 for a, k, y in rows), "the steady witness fails")
        return found

    def image(self, excited: Vector, inhibited: Vector, v: Vector) -> Vector:
        return [bT * self.f(x) for bT, x in zip(self.bT, self.drive(excited, inhibited, v), strict=True)]

    def box(self, proof: Any) -> tuple[Vector, Vector]:
        """Bounds on each cell's limit points. Every step is valid in itself, however syncert rounded it."""
        cover(self.rectified, "the activation is not rectified")
        require(self.fading, f"it needs {FADING}")
        only(proof, "steps gain top" if self.activation == "relu" else "steps")
        K, lo, zero, sweeps = self.loop(self.excitation), self.floor, [ZERO] * self.n, 0
        if self.activation == "relu":
            require(K.enclose(proof["gain"])[1] < 1, "the excitatory loop is too strong")
            hi = vector(proof["top"], self.n)
            require(all(map(Fraction.__le__, self.image(hi, zero, self.v_max), hi)), "top is below its image")
        else:
            hi = self.image([bT * self.f_max for bT in self.bT], lo, self.v_max)
        for step in proof["steps"]:
            if "cells" in step:
                cells = set(step["cells"])
                require(K.among(step["cells"]).upper_bound(step, "cells") < 1, "a set's loop is too strong")
                require(step["cells"] == sorted(cells & {*range(self.n)}), "the cells are no ordered set")
                hi = [ZERO if i in cells else top for i, top in enumerate(hi)]
                drive = self.drive(hi, lo, self.v_max)
                require(all(drive[i] <= 0 for i in cells), "a cell of a silenced set is still driven")
                continue
            if "box" in step:
                lo, hi = self.jump(step, lo, hi)
                continue
            only(step, "sweeps")
            require(step["sweeps"] in range(100_001 - sweeps), "the sweeps are too many, or no whole number")
            for _ in range(int(step["sweeps"])):
                below = (Fraction(DOWN.divide(*x.as_integer_ratio())) for x in self.image(lo, hi, self.v_min))
                above = (Fraction(UP.divide(*x.as_integer_ratio())) for x in self.image(hi, lo, self.v_max))
                lo, hi, sweeps = list(map(max, lo, below)), list(map(min, hi, above)), sweeps + 1
        return lo, hi

    def jump(self, step: Any, lo: Vector, hi: Vector) -> tuple[Vector, Vector]:
        """If the loop of the cells that respond over [lo, hi] is weak, all runs approach any trapping box."""
        only(step, "radius box")
        only(step["box"], "lo hi")
        ranges = zip(self.drive(lo, hi, self.v_min), self.drive(hi, lo, self.v_max), strict=True)
        cells = [i for i, (least, most) in enumerate(ranges) if most >= 0 and least <= self.f_max]
        u = listed(step["radius"]["u"], self.n)
        K = self.loop(self.W, unsigned=True).among(cells)
        bound = step["radius"] | {"u": [u[i] for i in cells]}
        require(not cells or K.upper_bound(bound) < 1, "a jump needs a radius below 1")
        a, b = (vector(step["box"][end], self.n) for end in ("lo", "hi"))
        floor, ceiling = self.image(a, b, self.v_min), self.image(b, a, self.v_max)
        ends = zip(a, floor, ceiling, b, strict=True)
        require(all(0 <= p <= q <= r <= s for p, q, r, s in ends), "the box is empty, or a run can leave it")
        return list(map(max, lo, floor)), list(map(min, hi, ceiling))

    def envelope(self, _: str, proof: Any) -> Finding:
        hi = self.box(proof)[1]
        highest = UP.divide(*max(hi).as_integer_ratio())
        return "certified", f"{hi.count(ZERO)} of {self.n} cells fall silent, and none ends above {highest}"


CLAIMS = {
    **dict.fromkeys(("hou-2", "hou-4"), Model.core_silence),
    **dict.fromkeys(("hou-3", "hou-5"), Model.outweighed),
    **dict.fromkeys(("haddad-3", "haddad-4"), Model.full_silence),
    **dict.fromkeys(("haddad-5", "haddad-6"), Model.common_path),
    **dict.fromkeys(("haddad-8", "haddad-9", "delay-noise"), Model.delayed_silence),
    "haddad-2": Model.multistability,
    "excitatory-loop": Model.excitatory_loop,
    "envelope": Model.envelope,
    "entrainment": Model.entrainment,
}


def check(document: Any) -> list[tuple[str, str, str]]:
    """For each claim: its id; "confirmed", "not covered" or "FAULT"; and what was shown, or why not."""
    require(document["format"] == "syncert-certificate/1", "the format is not syncert-certificate/1")
    model, outcomes = None, []
    for entry in document["claims"]:
        claim, stated = entry["id"], entry["status"]
        try:
            only(document, "format syncert model goal claims arrays")
            only(entry, "id status proof")
            cover(stated in ("certified", "not-met"), f"it is stated as {stated}")
            model = model or Model(document["model"])
            cover(claim in CLAIMS, "this claim is not checked")
            status, shown = CLAIMS[claim](model, claim, entry["proof"])
            require(status == stated, f"it is stated as {stated}, but checks as {status}: {shown}")
            outcomes.append((claim, "confirmed", f"{status}: {shown}"))
        except Exception as why:
            outcomes.append((claim, *explained(why)))
    return outcomes


def explained(why: Exception) -> tuple[str, str]:
    text = str(why) if type(why) in (ValueError, NotCovered) else f"it cannot be read: {why!r}"
    return "not covered" if isinstance(why, NotCovered | MemoryError) else "FAULT", text


def main(arguments: list[str]) -> int:
    if len(arguments) != 1 or not Path(arguments[0]).is_file():
        print("usage: python -I -S minicheck.py CERTIFICATE, which must be a file", file=sys.stderr)
        return 2
    try:
        outcomes = check(load(Path(arguments[0])))
    except Exception as why:
        outcomes = [("the file", *explained(why))]
    for claim, outcome, text in outcomes:  # Escaped, so that the file cannot forge a line of this report.
        print(f"{outcome:12} {claim!s:16} {text}".encode("unicode_escape").decode())
    words = [outcome for _, outcome, _ in outcomes]
    return 1 if "FAULT" in words else 0 if "confirmed" in words else 3


if __name__ == "__main__":
    sys.exit(main(sys.argv[1:]))
