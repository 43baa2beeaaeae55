"""Wilson–Cowan columns whose activity drains a metabolic substrate, which gates it. For column j:

e' = −e + (1 − e)·F_e(c_1·e − c_2·i + k_f·Σ_k A_jk·e_k + P + gate_gain·φ)
i' = −i + (1 − i)·F_i(c_3·e − c_4·i + Q)
φ' = μ·(σ(κM) − φ)
M' = k_r·β − k_c·e²/(h + e²) + k_s·Σ_k A_jk·(M_k − M)
β' = ν·(σ(φ) − β)
F_s(z) = σ(a_s·(z − θ_s)) − σ(−a_s·θ_s),   σ(x) = 1/(1 + exp(−x))
"""

from collections.abc import Iterator, Mapping
from functools import partial
from typing import Annotated, Any, Literal

import numpy as np
from numpy.typing import ArrayLike
from pydantic import Field

from syncert.errors import InputError
from syncert.models.features import Feature
from syncert.models.model import Model, table_of
from syncert.network import Network
from syncert.types import Floats, Json
from syncert.validation import (
    NonNegative,
    Number,
    Positive,
    Table,
    brief,
    listing,
    non_negative,
    number,
    refuse_unknown,
)

VARIABLES = ("e", "i", "phi", "M", "beta")
MOST_COLUMNS = 500
WEIGHTED_COUPLING = Feature("weighted coupling")
PerColumn = ArrayLike | Mapping[str, Any]
_FIRST_START = (0.1, 0.05, 0.25, 0.0, 0.55)
_LAST_START = (0.0, 0.0, 0.1, -5.0, 0.55)
_PER_COLUMN = {"P": (0.9, number), "k_r": (0.24, non_negative), "k_c": (0.36, non_negative)}


class Constants(Table):
    """What all columns share."""

    k_f: Number
    k_s: NonNegative
    h: Positive
    mu: Positive
    nu: Positive
    kappa: Positive
    gate_gain: Number
    Q: Number
    c_1: Number
    c_2: Number
    c_3: Number
    c_4: Number
    a_e: Positive
    a_i: Positive
    theta_e: Number
    theta_i: Number
    refractory: Literal["i", "e"]
    gate_tolerance: Annotated[Positive, Field(le=1)]


class BurstSuppressionModel(Model):
    """Coupled bursting columns. The keywords are the keys of the model file's [dynamics] table.

    `P`, `k_r` and `k_c` take a number, a list or a table by column. The module's docstring has the equations.

    Args:
        network: Its cells are the columns and its weights are A. With none, each is coupled to every other.
        columns: How many there are, if there is no network; 2 if left out.
        P, Q: The inputs to e and to i.
        k_r, k_c: The rates at which the substrate recovers and is consumed.
        k_f, k_s: The strengths of the neural coupling, and of the sharing of substrate.
        h: The e² at which consumption is half its greatest.
        mu, nu: The rates of the gate φ and of the recovery β.
        kappa: The steepness of the gate in the substrate.
        gate_gain: The weight of the gate in the input to e.
        c_1, c_2, c_3, c_4: The weights within a column.
        a_e, a_i, theta_e, theta_i: The slopes and thresholds of the sigmoids.
        refractory: "i" or "e": whether the equation of i has the factor 1 − i or 1 − e.
        gate_tolerance: The gates count as close if they are proven to differ by less.
        initial: One (e, i, φ, M, β), or one for each column.

    >>> model = syncert.BurstSuppressionModel(k_s=10)
    >>> str(syncert.verify(model)["burst-gates"].status)
    'certified'
    """

    kind = "burst-suppression"

    def __init__(
        self,
        network: Network | None = None,
        *,
        columns: int | None = None,
        P: PerColumn = _PER_COLUMN["P"][0],
        k_r: PerColumn = _PER_COLUMN["k_r"][0],
        k_c: PerColumn = _PER_COLUMN["k_c"][0],
        k_f: float = 0.0,
        k_s: float = 0.0,
        h: float = 0.01,
        mu: float = 0.008,
        nu: float = 0.09,
        kappa: float = 50.0,
        gate_gain: float = 1.0,
        Q: float = 0.0,
        c_1: float = 16.0,
        c_2: float = 12.0,
        c_3: float = 15.0,
        c_4: float = 3.0,
        a_e: float = 1.3,
        a_i: float = 2.0,
        theta_e: float = 4.0,
        theta_i: float = 3.7,
        refractory: str = "i",
        gate_tolerance: float = 1.0,
        initial: ArrayLike | None = None,
    ) -> None:
        super().__init__(network)
        self.constants = table_of(Constants, locals())
        self.labels = _labels(network, columns)
        self.P, self.k_r, self.k_c = map(partial(_per_column, self.labels), _PER_COLUMN, (P, k_r, k_c))
        self.initial = _initial(len(self.labels), initial)
        self.defaults = tuple(self._defaults())
        self.notes = tuple(self._notes())

    @property
    def features(self) -> frozenset[Feature]:
        refractory = Feature("refractory variable", self.constants.refractory)
        return frozenset([refractory] + [WEIGHTED_COUPLING] * (self.network is not None))

    @property
    def columns(self) -> int:
        return len(self.labels)

    @property
    def coupling(self) -> Floats:
        """A[j, k], with the scale applied, in floating point."""
        if self.network is None:
            return 1 - np.eye(self.columns)
        return np.asarray(self.network.A.toarray())

    def settings(self) -> Json:
        own = {"columns": self.columns, "P": self.P, "k_r": self.k_r, "k_c": self.k_c}
        return own | dict(self.constants) | {"initial": self.initial}

    @classmethod
    def amend(cls, dynamics: Json, key: str, value: Any) -> None:
        head, _, column = key.partition(".")
        if head not in _PER_COLUMN or not column:
            super().amend(dynamics, key, value)
            return
        current = dynamics.get(head, {})
        dynamics[head] = {**(current if isinstance(current, Mapping) else {"all": current}), column: value}

    def _defaults(self) -> Iterator[str]:
        if self.network is None and "columns" not in self._given:
            yield "columns = 2"
        if self.columns > 1:
            yield from (f"{key} = 0" for key in ("k_f", "k_s") if key not in self._given)
        usual = {key: default for key, (default, _) in _PER_COLUMN.items()} | {"h": self.constants.h}
        yield from (f"{key} = {value:g}" for key, value in usual.items() if key not in self._given)

    def _notes(self) -> Iterator[str]:
        if self.network is not None and self.network.gaps.edges:
            yield "The columns are coupled by the network's synapses; its gap junctions are left out."
        if self.network is not None and self.network.delays is not None:
            yield "The model leaves out the network's delays."


def _labels(network: Network | None, columns: Any) -> tuple[str, ...]:
    if columns is not None and not (number(columns, "dynamics.columns").is_integer() and columns >= 1):
        raise InputError(f"dynamics.columns is {brief(columns)}, but should be a whole number, 1 or more")
    count = len(network) if network is not None else int(columns or 2)
    if count > MOST_COLUMNS:
        raise InputError(f"there are {count:.6g} columns, but the model takes at most {MOST_COLUMNS}")
    if network is None:
        return tuple(str(j + 1) for j in range(count))
    if columns not in (None, count):
        raise InputError(f"dynamics.columns is {columns}, but the network has {count} cells; leave it out")
    if network.synapses.has_negative:
        culprits = listing(network.names(network.synapses.column_signs[1]))
        raise InputError(f"the weights from {culprits} are negative; columns need weights of 0 or more")
    return network.labels


def _per_column(labels: tuple[str, ...], key: str, setting: Any) -> Floats:
    where, (default, read) = f"dynamics.{key}", _PER_COLUMN[key]
    table = setting if isinstance(setting, Mapping) else {"all": setting}
    refuse_unknown(table, ("all", *labels), where)
    common = table.get("all", default)
    listed = _as_list(common)
    if listed is not None and len(listed) != len(labels):
        raise InputError(f"{where} has {len(listed)} values, but there are {len(labels)} columns")
    values = [read(value, where) for value in listed or [common] * len(labels)]
    for j, label in enumerate(labels):
        if label != "all" and label in table:
            values[j] = read(table[label], f"{where}.{label}")
    return np.array(values)


def _initial(columns: int, setting: Any) -> Floats:
    if setting is None:
        return np.linspace(_FIRST_START, _LAST_START, columns)
    rows = [_as_list(row) for row in _as_list(setting) or ()]
    if rows and not any(rows):
        rows = [_as_list(setting)] * columns
    if len(rows) != columns or any(row is None or len(row) != len(VARIABLES) for row in rows):
        raise InputError(
            f"dynamics.initial is {brief(setting)}, but should be [{', '.join(VARIABLES)}], "
            f"or one such list for each of the {columns} columns"
        )
    return np.array([[number(value, "dynamics.initial") for value in row or ()] for row in rows])


def _as_list(value: Any) -> list[Any] | None:
    value = value.tolist() if isinstance(value, np.ndarray) else value
    return list(value) if isinstance(value, list | tuple) else None
