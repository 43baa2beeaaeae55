"""Proof objects: plain data from anywhere, read here with every shape and sign checked."""

import math
import re
from collections.abc import Mapping
from fractions import Fraction
from typing import Any, TypeAlias

import numpy as np

from syncert.errors import ProofError
from syncert.proofs.real import Real
from syncert.types import Floats, Indices

Proof: TypeAlias = Mapping[str, Any]
"""Numbers, strings, lists, arrays and tables of them. A float stands for its shortest decimal spelling."""

_FRACTION = re.compile(r"-?\d{1,4000}(/[1-9]\d{0,3999})?", re.ASCII)


def require(condition: object, failure: str) -> None:
    """Reject the proof unless `condition` is true."""
    if not condition:
        raise ProofError(failure)


def field(proof: Proof, key: str) -> Any:
    require(key in proof, f"the proof lacks {key!r}")
    return proof[key]


def part(proof: Proof, key: str) -> Proof:
    value: Proof = field(proof, key)
    require(isinstance(value, Mapping), f"{key!r} in the proof should be a table")
    return value


def parts(proof: Proof, key: str) -> list[Proof]:
    values = field(proof, key)
    tables = isinstance(values, list | tuple) and all(isinstance(value, Mapping) for value in values)
    require(tables, f"{key!r} in the proof should be a list of tables")
    return list(values)


def array(proof: Proof, key: str, *shape: int | None) -> Floats:
    """A finite array. None in `shape` admits any length."""
    try:
        values = np.asarray(field(proof, key))
    except ValueError:
        raise ProofError(f"{key!r} in the proof has rows of unequal length") from None
    require(values.dtype.kind in "iuf" and values.itemsize <= 8, f"{key!r} in the proof should hold numbers")
    if values.shape != shape:
        sizes = zip(shape, values.shape, strict=False)
        fits = values.ndim == len(shape) and all(n in (None, m) for n, m in sizes)
        wanted = " × ".join("any" if n is None else str(n) for n in shape) or "one number"
        require(fits, f"{key!r} in the proof has the shape {values.shape}, but should be {wanted}")
    require(np.isfinite(values).all(), f"{key!r} in the proof should be finite")
    return values.astype(np.float64, copy=False)


def positives(proof: Proof, key: str, *shape: int | None) -> Floats:
    values = array(proof, key, *shape)
    require((values > 0).all(), f"{key!r} in the proof should be positive")
    return values


def number(proof: Proof, key: str) -> float:
    value = field(proof, key)
    return value if type(value) is float and math.isfinite(value) else float(array(proof, key))


def count(proof: Proof, key: str, most: int) -> int:
    value = number(proof, key)
    require(value.is_integer() and 0 <= value <= most, f"{key!r} should be a whole number from 0 to {most}")
    return int(value)


def positions(proof: Proof, key: str, n: int) -> Indices:
    """Increasing positions among n cells."""
    values = array(proof, key, None)
    fits = (values == np.rint(values)).all() and (np.diff(values, prepend=-1, append=n) > 0).all()
    require(fits, f"{key!r} in the proof should be increasing whole numbers from 0 to {n - 1}")
    return values.astype(np.int64)


def fractions(proof: Proof, key: str, length: int) -> list[Fraction]:
    """Rationals, spelt as strings such as "-3/7"."""
    texts = field(proof, key)
    fits = isinstance(texts, list | tuple) and len(texts) == length
    fits = fits and all(isinstance(text, str) and _FRACTION.fullmatch(text) for text in texts)
    require(fits, f'{key!r} in the proof should be {length} fractions, spelt like "-3/7"')
    return [Fraction(text) for text in texts]


def vector(proof: Proof, key: str, length: int) -> Real:
    """A vector of decimals or of rationals."""
    values = field(proof, key)
    if isinstance(values, list | tuple) and values and isinstance(values[0], str):
        return Real.fractions(fractions(proof, key, length))
    return Real.of(array(proof, key, length))


def positive_vector(proof: Proof, key: str, length: int) -> Real:
    values = vector(proof, key, length)
    require(values.positive().all(), f"{key!r} in the proof should be positive")
    return values
