"""A cover: the certificate that a claim holds at every value of a sweep's key between two ends.

Theorem (ours). Let stretches [a₀, a₁], [a₁, a₂], … reach from lo to hi. For each, let a family hold the
line's models at both ends of the stretch, and let the claim be certified for that family. Then what every
stretch concludes holds of the line's model at each value from lo to hi.

Proof. The value lies in some stretch, since each begins at the very number at which the last one ended. A
family's conclusion holds of each member, and the network, which fixes the classes E, I₁ and I₂, is the same
all along the line. So it is enough that the family holds the models between the ends too.

- Along `dose`, `tau`, `leak`, `b` or `input`, the family has a range in just the place where the line has its
  value, and is otherwise the same model. The value is monotone along the line, and the range is an interval.
  A range of inputs admits every signal within it, and so every constant.
- Along `scale`, no sign or constant changes, and the least and the greatest value of each weight are linear
  in the scale. The family gives each weight an interval.
- Along a bound on an error or a delay, the model at the upper end admits all that those below it do.

The file holds no family: the checker makes each from the line and the ends, and tests that it holds both.
That test alone would not do, since a family need not be convex: it is how the family is made that counts.
Only a claim's version for families counts. One that finds an equilibrium, say, may choose among the inputs.
"""

import math
import os
from collections.abc import Mapping
from dataclasses import dataclass
from pathlib import Path
from typing import Any, Literal

import numpy as np

from syncert import lazy
from syncert.claims import storage
from syncert.claims.checker import confirm
from syncert.claims.cluster_conclusions import ClusterAgreement
from syncert.claims.conclusion import Property
from syncert.claims.finding import Finding, Status
from syncert.claims.goal import Goal
from syncert.claims.rate.family.membership import outside
from syncert.claims.rate.family.within import carried_over
from syncert.claims.registry import claim_id, claim_named, for_families
from syncert.errors import InputError, ProofError
from syncert.frozen import Frozen
from syncert.models import Model, serial
from syncert.models.rate import RateModel
from syncert.models.rate.family.line import NESTED, PER_CELL, SETTINGS, Line, Moved
from syncert.network.clusters import Clustering
from syncert.proofs.proof import Proof, array, positions, require
from syncert.types import Json, Mask
from syncert.validation import Number, Table, listing, validate
from syncert.version import VERSION

FORMAT = "syncert-cover/1"


class _Stretch(Table):
    lo: Number
    hi: Number
    proof: dict[str, Any]


class _Document(Table):
    format: Literal["syncert-cover/1"]
    syncert: str
    model: dict[str, Any]
    setting: str
    moved: list[dict[str, Any]]
    lo: Number
    hi: Number
    claim: str
    property: Property
    silent: Any
    stretches: list[_Stretch]


@dataclass(frozen=True, eq=False)
class Stretch(Frozen):
    lo: float
    hi: float
    proof: Proof
    """Of the claim, for the line's family over this stretch."""


@dataclass(frozen=True, eq=False)
class Cover(Frozen):
    """It states that `claim` proves `property`, and these cells `silent`, at every value from `lo` to `hi`.

    It is only a statement until `syncert.check` accepts it.

    >>> (interval,) = syncert.sweep("example:hou-6cell", "dose=1:20:3", claims="hou-2")["hou-2"]
    >>> interval.covers[0].cover.save("cover.json")
    >>> syncert.check(syncert.Cover.load("cover.json")).valid
    True
    """

    line: Line
    lo: float
    hi: float
    claim: str
    property: Property
    silent: Mask
    stretches: tuple[Stretch, ...]

    def save(self, path: str | os.PathLike[str]) -> None:
        """Write JSON. Large arrays go to a companion file beside it, bound to it by hash."""
        lazy.certificates.write(Path(path), self._document())

    def to_json(self) -> Json:
        """The whole cover as plain JSON values."""
        document: Json = storage.plain(self._document())
        return document

    def _document(self) -> Json:
        moved = [
            {"cells": one.cells} | ({"offset": one.terms[0], "gain": one.terms[1]} if one.terms else {})
            for one in self.line.moved
        ]
        return {
            "format": FORMAT,
            "syncert": VERSION,
            "model": serial.describe(self.line.model),
            "setting": self.line.setting,
            "moved": moved,
            "lo": self.lo,
            "hi": self.hi,
            "claim": self.claim,
            "property": str(self.property),
            "silent": np.flatnonzero(self.silent),
            "stretches": [{"lo": one.lo, "hi": one.hi, "proof": one.proof} for one in self.stretches],
        }

    @classmethod
    def load(cls, source: str | os.PathLike[str] | Mapping[str, Any]) -> "Cover":
        """Raises `InputError` if `source` is no cover, and `ProofError` if it is a damaged one."""
        document = source if isinstance(source, Mapping) else storage.read(Path(source))
        if (found := document.get("format")) != FORMAT:
            advice = "; upgrade syncert to read it" * str(found).startswith("syncert-cover/")
            raise InputError(f"the format of this document is {found!r}, not {FORMAT!r}{advice}")
        if not isinstance(source, Mapping):
            document = storage.with_arrays(document, Path(source))
        try:
            parsed = validate(_Document, document, "cover")
            model = serial.rebuild(parsed.model)
        except RecursionError:
            raise ProofError("the model is nested too deeply") from None
        except InputError as error:
            raise ProofError(str(error)) from None
        if not isinstance(model, RateModel):
            raise ProofError(f"a cover is about a rate model, not a {model.kind} model")
        n = len(model.network)
        silent = np.isin(np.arange(n), positions({"silent": parsed.silent}, "silent", n))
        line = Line(model, parsed.setting, tuple(_moved(table, n) for table in parsed.moved))
        stretches = tuple(Stretch(one.lo, one.hi, one.proof) for one in parsed.stretches)
        return cls(line, parsed.lo, parsed.hi, parsed.claim, parsed.property, silent, stretches)


def _moved(table: Json, n: int) -> Moved:
    require(table.keys() <= {"cells", "offset", "gain"}, "the cells that move have a key that means nothing")
    cells = positions(table, "cells", n)
    if len(table) == 1:
        return Moved(cells)
    return Moved(cells, (array(table, "offset", len(cells)), array(table, "gain", len(cells))))


@dataclass(frozen=True, eq=False)
class Covered(Frozen):
    """A cover that the checker has accepted. Only `examine` makes one."""

    cover: Cover
    findings: tuple[Finding, ...]
    """One for each stretch."""
    clusters: Clustering | None
    """Those that agree all along it, if the claim is about clusters."""

    @property
    def lo(self) -> float:
        return self.cover.lo

    @property
    def hi(self) -> float:
        return self.cover.hi

    def silent_in(self, k: int) -> Mask:
        """The cells that are proven silent throughout the stretch k."""
        shown = self.findings[k].conclusion
        assert shown is not None
        return shown.silent(len(self.cover.silent))


def examine(cover: Cover) -> Covered:
    """Raises `ProofError` unless the cover proves all that it states."""
    line, stretches = cover.line, cover.stretches
    require(line.setting in SETTINGS, f"no family stands for a stretch of {line.setting!r}")
    require(line.setting in PER_CELL or not line.moved, f"{line.setting} is not set cell by cell")
    require(
        line.model.rest is None or line.setting in NESTED,
        f"the inputs are solved anew for the resting state at each {line.setting}",
    )
    require(stretches, "it holds no stretch")
    # Each float means one decimal, in the same order, so these comparisons are exact.
    reached = cover.lo
    for one in stretches:
        require(one.lo == reached, f"a stretch should begin at {reached!r}, but begins at {one.lo!r}")
        require(one.lo < one.hi, f"the stretch that begins at {one.lo!r} should end above that")
        reached = one.hi
    require(reached == cover.hi, f"the stretches should end at {cover.hi!r}, but end at {reached!r}")
    findings = []
    for one in stretches:
        try:
            findings.append(_finding(cover, one))
        except (ProofError, InputError) as error:
            raise ProofError(f"from {one.lo!r} to {one.hi!r}: {error}") from None
    groups = [f.conclusion.clusters for f in findings if isinstance(f.conclusion, ClusterAgreement)]
    require(len({one.labels.tobytes() for one in groups}) <= 1, "its stretches are about different clusters")
    return Covered(cover, tuple(findings), groups[0] if groups else None)


def _finding(cover: Cover, stretch: Stretch) -> Finding:
    line, name = cover.line, claim_id("rate", cover.claim)
    require(for_families(name), f"{name} has no version for a family")
    family = line.family(stretch.lo, stretch.hi)
    for value in (stretch.lo, stretch.hi):
        fault = outside(family, line.at(value))
        require(fault is None, f"the family does not hold the model at {value!r}: {fault}")
    finding = confirm(claim_named("rate", name), family, Status.CERTIFIED, stretch.proof)
    # How wide a spread may be is for the goal to say.
    shown, any_spread = finding.conclusion, Goal("rate", require=(cover.property,), sync_tolerance=math.inf)
    if finding.status is not Status.CERTIFIED or shown is None or not any_spread.serves(shown):
        raise ProofError(f"{name} does not prove {cover.property}")
    if (unproven := cover.silent & ~shown.silent(len(cover.silent))).any():
        raise ProofError(f"{name} does not prove {listing(family.network.names(unproven))} silent")
    return finding


def finding_for(covered: Covered, model: Model) -> Finding:
    """What the cover says of `model`. Raises `ProofError` unless that lies within the family of a stretch."""
    cover, faults = covered.cover, []
    for one, finding in zip(cover.stretches, covered.findings, strict=True):
        family = cover.line.family(one.lo, one.hi)
        if (fault := outside(family, model)) is None:
            return carried_over(family, model, {cover.claim: finding}, [])[0][cover.claim]
        faults.append(fault)
    varied = "drive" if cover.line.driven else cover.line.setting
    raise ProofError(
        f"the model is not proven to lie within a stretch of the cover: {faults[0]}; it needs its "
        f"{varied} from {cover.lo!r} to {cover.hi!r}, and the swept model's other values"
    )
