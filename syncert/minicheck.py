"""A second checker of syncert's certificates, which needs Python alone: python -I -S minicheck.py CERTIFICATE

It follows docs/specification.md, in its symbols, and shares no code with syncert. For a rate model or a
family it checks Perron vectors, witnesses for the gain, Hou's Theorems 3 and 5, and a rectified envelope.
It computes in exact fractions, except that exp and the envelope's bounds are rounded outwards, to 40 digits.
Any key or form that it does not know is "not covered". It exits 1 on a fault, else 0 if it confirmed a claim
and 3 if none; 2 if there is no such file. A confirmed claim may be `not-met`: the goal is not judged.
"""

import sys

if __name__ == "__main__" and not sys.flags.isolated:
    del sys.path[0]  # A neighbour of this file, such as types.py, must not stand in for the standard library.

import hashlib
import json
import re
import zipfile
from decimal import ROUND_CEILING, ROUND_FLOOR, Context
from fractions import Fraction
from functools import partial, reduce
from itertools import accumulate, compress, pairwise
from math import inf
from pathlib import Path
from struct import unpack
from typing import Any, NamedTuple

Vector = list[Fraction]
Matrix = list[dict[int, Fraction]]  # Each row maps a column to its entry, and holds no zero.
Finding = tuple[str, str]  # A status, and what was shown.
ZERO, ONE, KERNELS = Fraction(0), Fraction(1), ("exponential", "alpha")
UP, DOWN = (Context(prec=40, rounding=way, Emin=-400) for way in (ROUND_CEILING, ROUND_FLOOR))
ACTIVATIONS = {"relu": "", "saturating": "f_max", "swish": "gamma"}
ACTIVATIONS |= {"sigmoid": "f_max gamma", "tanh": "f_max gamma"}
DYNAMICS = "activation kernel dose b input tau leak delay noise clusters uncertainty"
NPY_TYPES = {b"<f8": "d", b"<i8": "q", b"<i4": "i", b"|i1": "b"}
NPY_HEADER = rb"\{'descr': '(<f8|<i8|<i4|\|i1)', 'fortran_order': False, 'shape': \((\d+),\), \} *\n"


def require(condition: object, failure: str, error: type[Exception] = ValueError) -> None:
    if not condition:
        raise error(failure)


cover = partial(require, error=NotImplementedError)  # It cannot tell. Any other error is the certificate's.


def only(table: Any, keys: str) -> None:
    cover(not (unknown := sorted(table.keys() - keys.split())), f"the keys {unknown!a} are not checked")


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
                    arrays[member.filename] = list(unpack(layout, data[header.end() :]))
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


def ancestors(W: Matrix) -> list[int]:
    """Each cell and all that reach it, as bits. Cells with equal sets are strongly connected."""
    sets, last = [1 << i for i in range(len(W))], list[int]()
    while sets != last:
        last, sets = sets, [reduce(int.__or__, (sets[j] for j in row), sets[i]) for i, row in enumerate(W)]
    return sets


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
        gamma, u, above = number(proof["upper"]), vector(proof["u"], len(self.W)), ancestors(self.W)
        require(gamma >= 0 and min(u) > 0, "u is not positive, or the upper bound is negative")
        for i, row in enumerate(self.W):
            image = self.factor[i] * sum(abs(w) * u[j] for j, w in row.items() if above[j] == above[i])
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
    """A rate model or a family. A cell of either sign is two selves: itself as E, and a later twin as I."""

    def __init__(self, model: Any) -> None:
        only(model, "kind network dynamics")
        cover(model["kind"] == "rate", "it is no rate model")
        self.family, errors = "uncertainty" in (given := model["dynamics"]), given.get("uncertainty", {})
        only(errors, "weights counts tau hull as_inhibitory")
        self.read_network(model["network"])
        self.read_weights(errors.get("hull"), *(number(errors.get(key, 0)) for key in ("weights", "counts")))
        self.read_dynamics(given, errors.get("as_inhibitory", {}), number(errors.get("tau", 0)))
        self.read_delays(given.get("delay", {}), model["network"]["delays"])

    def matrix(self, edges: Any, key: str, other_keys: str = "") -> Matrix:
        only(edges, f"pre post {key} {other_keys}")
        W: Matrix = [{} for _ in range(self.n)]
        for j, i, weight in zip(edges["pre"], edges["post"], map(number, edges[key]), strict=True):
            require(i in range(self.n) and j in range(self.n), "an edge ends at no cell")
            cover((weight or key != "weight") and j not in W[i], "an edge is repeated, or has no weight")
            W[i][j] = weight
        return W

    def read_network(self, network: Any) -> None:
        only(network, "labels synapses gap_junctions declared delays scale" + " either" * self.family)
        only(network["gap_junctions"], "pre post weight")  # A rate model leaves them out.
        self.n, self.scale = (n := len(network["labels"])), number(network["scale"])
        self.W, self.edges = self.matrix(network["synapses"], "weight"), len(network["synapses"]["pre"])
        excites, inhibits = ({j for row in self.W for j in row if sign * row[j] > 0} for sign in (1, -1))
        self.I = (inhibits | {i for i, x in enumerate(vector(network["declared"], n)) if x < 0}) - excites
        self.I2 = {i for i in self.I if min(self.W[i].values(), default=0) >= 0}
        self.E, self.core = sorted({*range(n)} - self.I - inhibits), sorted({*range(n)} - self.I2)
        self.cell = [*range(n), *compress(range(n), vector(network.get("either", [0] * n), n))]
        self.twin = {j: k for k, j in enumerate(self.cell)}  # A cell of one sign is its own.
        require({*self.cell[n:]} <= {*self.E}, "a cell of either sign is not stated as excitatory")

    def read_weights(self, hull: Any, share: Fraction, count: Fraction) -> None:
        """Before the scale, a weight between selves is in [lo, hi]. A family's W is its greatest size."""

        def top(w: Fraction) -> Fraction:
            return (w + count) * (1 + share) if w > 0 else min(w + count, ZERO) * (1 - share)

        lo, hi = (self.matrix(hull, end, "min max animals") if hull else self.W for end in ("min", "max"))
        ends = [[(j, self.twin[j], lo[i][j], w) for j, w in hi[i].items()] for i in self.cell]
        ordered = all(a <= b and (k == j or a >= 0) for row in ends for j, k, a, b in row)
        require(ordered and 0 <= share <= 1 and count >= 0, "the weights' ranges are not ranges")
        self.hi = [{j: top(b) for j, _, _, b in row} for row in ends]
        self.lo = [{k: -top(-a if k == j else b) for j, k, a, b in row} for row in ends]
        self.W = [{j: top(max(b, -a)) for j, _, a, b in r} for r in ends[: self.n]] if self.family else self.W
        self.excitation = [{j: w for j, w in row.items() if w > 0} for row in self.hi]

    def read_dynamics(self, given: Any, twins: Any, tau_error: Fraction) -> None:
        n, self.activation, self.noise = self.n, given["activation"], given.get("noise", {})
        cover(self.activation in [*ACTIVATIONS] and given["kernel"] in KERNELS, "an unknown f, or kernel")
        shape, starts = ACTIVATIONS[self.activation], "initial initial_slope history"
        only(given, f"{DYNAMICS} {shape} {starts}")
        only(twins, f"{shape} b input {'leak' if 'leak' in given else 'tau'}")
        cover(all(twins.get(key, given[key]) == given[key] for key in shape.split()), "f differs by cell")
        only(self.noise, "r N")
        only(self.noise.get("N", {}), "rows columns values")
        self.alpha, self.rectified = given["kernel"] == "alpha", self.activation in ("relu", "saturating")
        self.f_max: Any = number(given["f_max"]) if "f_max" in shape else inf
        gamma, self.roles = number(given["gamma"]) if "gamma" in shape else ONE, (given, given | twins)
        require(min(self.scale, self.f_max, gamma) > 0 and 0 <= tau_error < 1, "a parameter is out of range")
        slopes = {"sigmoid": self.f_max * gamma / 4, "tanh": self.f_max * gamma / 2, "swish": number(1.1)}
        self.lipschitz: Any = slopes.get(self.activation, ONE)
        self.sector: Any = self.lipschitz if self.activation == "tanh" else ONE
        cover(("tau" in given) != ("leak" in given), "some cells have a tau, and others a leak")
        self.tau, self.bT = self.constants("max", 1 + tau_error)
        self.least_bT, self.input = self.constants("min", 1 - tau_error)[1], self.each("input")
        self.v_min, self.v_max, self.v_rise = map(list, zip(*map(signal, self.input), strict=True))
        require(-inf < min(self.v_min) and max(self.v_max) < inf, "an input has no bound")
        require(all(map(Fraction.__le__, self.least_bT, self.bT)), "a range runs backwards")
        sure = {i for i in self.I2.difference(*self.excitation) if min(self.lo[i].values(), default=0) >= 0}
        self.f: Any = lambda x: Fraction(min(max(x, ZERO), self.f_max))  # Used only where f is rectified.
        self.floor = [bT * self.f(self.v_min[i]) * (i in sure) for i, bT in enumerate(self.least_bT)]
        self.start = {k: [signal(x)[0] for x in listed(given[k], n)] for k in starts.split() if k in given}

    def each(self, key: str, end: str = "") -> list[Any]:
        """A setting for each self. In a family it may be a range, of which this takes one end."""
        values = (role[key] for role in self.roles)
        ends = (x[end] if self.family and type(x) is dict and {*x} == {"min", "max"} else x for x in values)
        own, twins = (listed([x] * self.n if key == "dose" else x, self.n) for x in ends)
        return own + [twins[i] for i in self.cell[self.n :]]

    def constants(self, end: str, stretch: Fraction) -> tuple[Vector, Vector]:
        """τ and bT of each self, at one end of their ranges."""
        leak, dosed = "leak" in self.roles[0], self.I | {*range(self.n, len(self.cell))}
        keys = ("dose", end), ("b", end), ("leak", "min" if end == "max" else "max") if leak else ("tau", end)
        dose, b, stated = ([number(x) for x in self.each(*key)] for key in keys)
        require(min(*dose, *stated, *b) > 0, "a parameter is not positive")
        tau = [(1 / x if leak else x) * stretch * dose[i] ** (i in dosed) for i, x in enumerate(stated)]
        return tau, [x * t ** (1 + self.alpha) for x, t in zip(b, tau, strict=True)]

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

    def drive(self, excited: Vector, inhibited: Vector, *, least: bool = False) -> Vector:
        """The most, or the least, that A₊·excited + A₋·inhibited + v can be."""
        W, inputs = (self.lo, self.v_min) if least else (self.hi, self.v_max)
        sums = (sum(w * (excited if w > 0 else inhibited)[j] for j, w in row.items()) for row in W)
        return [self.scale * total + v for total, v in zip(sums, inputs, strict=True)]

    def loop(self, W: Matrix, slope: Any = ONE, *, unsigned: bool = False) -> Loop:
        """One among cells takes the worse self of each. `slope` may be a list, for the selves."""
        slopes, twin = slope if type(slope) is list else [slope] * len(self.bT), self.twin
        both = [k * self.scale * bT for k, bT in zip(slopes, self.bT, strict=True)], self.tau
        factor, tau = ([max(x[i], x[twin[i]]) for i in twin] if len(W) == self.n else x for x in both)
        return Loop([{j: abs(w) for j, w in row.items()} for row in W] if unsigned else W, factor, tau)

    def require_plain(self, *, alpha: bool = False) -> None:
        require(self.alpha == alpha and self.h2 == 0 and not self.noise, "wrong kernel, or a delay or noise")

    def require_no_input(self, *, or_negative: bool = False) -> None:
        require(self.activation != "sigmoid", "it needs f(0) = 0")
        require(max(self.v_max) <= 0 and (or_negative or min(self.v_min) == 0), "a cell has input")

    def require_inhibited_core(self, least: Vector) -> Vector:
        """v_max + B̃·least ≤ 0 on the core. Returns the left side, for its cells that have input."""
        drive, core = self.drive([ZERO] * len(least), least), {*range(len(least))} - self.I2
        require(self.rectified and core >= set().union(*self.excitation), "f is not rectified, or I2 excites")
        require(core and all(drive[i] <= 0 for i in core), "I2 does not outweigh the input to a core")
        return [drive[i] for i in core if self.v_max[i] > 0]

    def core_silence(self, claim: str, proof: Any) -> Finding:
        self.require_plain(alpha=claim == "hou-4")
        driven, K = self.require_inhibited_core(self.floor), self.loop(self.W).among(self.core)
        if self.alpha or "rate" not in proof:
            return K.small_gain(proof, "the core falls silent", consensus=not self.alpha)
        if 0 not in driven:
            return K.with_rate(proof, f"{'after some time ' if driven else ''}the core falls silent")
        cover(min(self.start.get("initial", [-1])) >= 0 and not self.family, "the rate would need a start")
        self.require_inhibited_core(list(map(min, self.start["initial"], self.floor)))
        return K.with_rate(proof, "from the initial state the core falls silent")

    def outweighed(self, claim: str, proof: Any) -> Finding:
        only(proof, "")
        self.require_plain(alpha=claim == "hou-5")
        require(self.activation == "saturating" and self.E, "it needs saturation, and an excitatory cell")
        drive = self.drive([bT * self.f_max for bT in self.bT], self.floor)
        if driven := sum(max(drive[i], drive[self.twin[i]]) > 0 for i in self.E):
            return "not-met", f"excitation may outweigh inhibition at {driven} of the excitatory cells"
        return "certified", "inhibition outweighs excitation, so the excitatory cells fall silent"

    def multistability(self, _: str, proof: Any) -> Finding:
        only(proof, "loop")
        self.require_plain()
        self.require_no_input()
        require(self.activation == "relu" and self.bT == self.tau, "it needs relu, and b = 1")
        require(self.loop(self.excitation).upper_bound(proof["loop"]) < 1, "the loop is too strong")
        return "not-met", "the excitatory loop is weak, so 0 is the only equilibrium"

    def full_silence(self, claim: str, proof: Any) -> Finding:
        self.require_plain()
        self.require_no_input(or_negative=self.rectified)
        K, rated, shows = self.loop(self.W, self.sector), claim == "haddad-4", "all cells fall silent"
        return K.with_rate(proof, shows) if rated else K.small_gain(proof, shows, consensus=True)

    def common_path(self, claim: str, proof: Any) -> Finding:
        self.require_plain()
        one_input = self.input.count(self.input[0]) == self.n > 1 and self.v_rise[0] < inf and not self.family
        require(one_input and len({*self.tau}) == len({*self.bT}) == 1, "it needs identical cells")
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
        require(self.rectified and self.fading, "it needs a rectified f, no noise, and delays that fade")
        if driven := max(self.v_max) > 0:
            self.require_inhibited_core(self.floor)
        shows = "the core falls silent" if driven else "all cells fall silent"
        return self.loop(self.excitation[: self.n]).small_gain(proof, shows)

    def entrainment(self, _: str, proof: Any) -> Finding:
        require(self.fading, "it needs no noise, and t - delay(t) to grow without bound")
        has_lmi = self.activation != "swish" and not self.alpha and self.h2 == 0
        K = self.loop(self.W, self.lipschitz, unsigned=True)
        if "rate" in proof:
            require(self.h2 < inf, "a rate needs bounded delays")
            return K.with_rate(proof, "any two runs approach each other", self.h2, 1 + self.alpha)
        found = K.small_gain(proof, "any two runs approach each other", "steady" if has_lmi else "")
        if "steady" in proof or (has_lmi and found[0] == "not-met"):
            only(proof["steady"], "x")
            rows = zip(x := vector(proof["steady"]["x"], self.n), K.factor, times(self.W, x), strict=True)
            require(any(x) and all(a * (k * y - a) >= 0 for a, k, y in rows), "the steady witness fails")
        return found

    def image(self, excited: Vector, inhibited: Vector, *, least: bool = False) -> Vector:
        rates = map(self.f, self.drive(excited, inhibited, least=least))
        return [bT * f for bT, f in zip(self.least_bT if least else self.bT, rates, strict=True)]

    def box(self, proof: Any) -> tuple[Vector, Vector]:
        """Bounds on each cell's limit points. Every step is valid in itself, however syncert rounded it."""
        cover(self.rectified, "the activation is not rectified")
        require(self.fading, "it needs no noise, and t - delay(t) to grow without bound")
        only(proof, "steps gain top" if self.activation == "relu" else "steps")
        K, lo, m, sweeps = self.loop(self.excitation), self.floor, len(self.cell), 0
        if self.activation == "relu":
            require(K.enclose(proof["gain"])[1] < 1, "the excitatory loop is too strong")
            hi = vector(proof["top"], m)
            require(all(map(Fraction.__le__, self.image(hi, [ZERO] * m), hi)), "top is below its image")
        else:
            hi = self.image([bT * self.f_max for bT in self.bT], lo)
        for step in proof["steps"]:
            if "cells" in step:
                require(K.among(step["cells"]).upper_bound(step, "cells") < 1, "a set's loop is too strong")
                require(step["cells"] == sorted(cells := {*step["cells"]} & {*range(m)}), "no ordered set")
                drive = self.drive(hi := [ZERO if i in cells else top for i, top in enumerate(hi)], lo)
                require(all(drive[i] <= 0 for i in cells), "a cell of a silenced set is still driven")
            elif "box" in step:
                lo, hi = self.jump(step, lo, hi)
            else:
                only(step, "sweeps")
                require(step["sweeps"] in range(100_001 - sweeps), "the sweeps are too many, or not whole")
                for _ in range(int(step["sweeps"])):
                    a = (Fraction(DOWN.divide(*x.as_integer_ratio())) for x in self.image(lo, hi, least=True))
                    b = (Fraction(UP.divide(*x.as_integer_ratio())) for x in self.image(hi, lo))
                    lo, hi, sweeps = list(map(max, lo, a)), list(map(min, hi, b)), sweeps + 1
        return lo, hi

    def jump(self, step: Any, lo: Vector, hi: Vector) -> tuple[Vector, Vector]:
        """If the loop of the cells that respond over [lo, hi] is weak, all runs approach any trapping box."""
        only(step, "radius box")
        only(step["box"], "lo hi")
        ranges = zip(self.drive(lo, hi, least=True), self.drive(hi, lo), strict=True)
        K = self.loop(self.W, [most >= 0 and least <= self.f_max for least, most in ranges], unsigned=True)
        cells, u = [*compress(range(self.n), K.factor)], listed(step["radius"]["u"], self.n)
        bound = step["radius"] | {"u": [u[i] for i in cells]}
        require(not cells or K.among(cells).upper_bound(bound) < 1, "a jump needs a radius below 1")
        a, b = (vector(step["box"][end], len(lo)) for end in ("lo", "hi"))
        ends = zip(a, floor := self.image(a, b, least=True), ceiling := self.image(b, a), b, strict=True)
        require(all(0 <= p <= q <= r <= s for p, q, r, s in ends), "the box is empty, or a run can leave it")
        return list(map(max, lo, floor)), list(map(min, hi, ceiling))

    def envelope(self, _: str, proof: Any) -> Finding:
        top = max(hi := self.box(proof)[1]).as_integer_ratio()
        silent = sum(hi[i] == hi[k] == 0 for i, k in self.twin.items())
        return "certified", f"{silent} of {self.n} cells fall silent, and none ends above {UP.divide(*top)}"


CLAIMS: dict[str, Any] = dict.fromkeys(("hou-2", "hou-4"), Model.core_silence)
CLAIMS |= dict.fromkeys(("hou-3", "hou-5"), Model.outweighed)
CLAIMS |= dict.fromkeys(("haddad-3", "haddad-4"), Model.full_silence)
CLAIMS |= dict.fromkeys(("haddad-5", "haddad-6"), Model.common_path)
CLAIMS |= dict.fromkeys(("haddad-8", "haddad-9", "delay-noise"), Model.delayed_silence)
CLAIMS |= {"haddad-2": Model.multistability, "excitatory-loop": Model.excitatory_loop}
CLAIMS |= {"envelope": Model.envelope, "entrainment": Model.entrainment}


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
            cover(stated == "certified" or not model.family, "a member of a family is not checked")
            proof = {key: x for key, x in entry["proof"].items() if key != "members" or not model.family}
            status, shown = CLAIMS[claim](model, claim, proof)
            require(status == stated, f"it is stated as {stated}, but checks as {status}: {shown}")
            outcomes.append((claim, "confirmed", f"{status}: {'in every member ' * model.family}{shown}"))
        except Exception as why:
            outcomes.append((claim, *explained(why)))
    return outcomes


def explained(why: Exception) -> tuple[str, str]:
    text = str(why) if type(why) in (ValueError, NotImplementedError) else f"it cannot be read: {why!r}"
    return "not covered" if isinstance(why, NotImplementedError | MemoryError) else "FAULT", text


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
    return 1 if "FAULT" in (words := [word for _, word, _ in outcomes]) else 0 if "confirmed" in words else 3


if __name__ == "__main__":
    sys.exit(main(sys.argv[1:]))
