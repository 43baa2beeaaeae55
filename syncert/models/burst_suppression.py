"""Wilson–Cowan columns whose activity drains a metabolic substrate, which gates it. For column j:

e' = −e + (1 − e)·F_e(c_1·e − c_2·i + k_f·Σ_k A_jk·e_k + P + gate_gain·φ)
i' = −i + (1 − i)·F_i(c_3·e − c_4·i + Q)
φ' = μ·(σ(κM) − φ)
M' = k_r·β − k_c·e²/(h + e²) + k_s·Σ_k A_jk·(M_k − M)
β' = ν·(σ(φ) − β)
F_s(z) = σ(a_s·(z − θ_s)) − σ(−a_s·θ_s),   σ(x) = 1/(1 + exp(−x))
"""

from collections.abc import Callable, Iterator, Mapping
from typing import Annotated, Any, Literal

import numpy as np
from pydantic import Field

from syncert.errors import InputError
from syncert.models.model import Model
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
    validate,
)

VARIABLES = ("e", "i", "phi", "M", "beta")
MOST_COLUMNS = 500
_FIRST_START = (0.1, 0.05, 0.25, 0.0, 0.55)
_LAST_START = (0.0, 0.0, 0.1, -5.0, 0.55)
_PER_COLUMN = {"P": (0.9, number), "k_r": (0.24, non_negative), "k_c": (0.36, non_negative)}


class Constants(Table):
    """What all columns share."""

    k_f: Number = 0.0
    k_s: NonNegative = 0.0
    h: Positive = 0.01
    mu: Positive = 0.008
    nu: Positive = 0.09
    kappa: Positive = 50.0
    gate_gain: Number = 1.0
    Q: Number = 0.0
    c_1: Number = 16.0
    c_2: Number = 12.0
    c_3: Number = 15.0
    c_4: Number = 3.0
    a_e: Positive = 1.3
    a_i: Positive = 2.0
    theta_e: Number = 4.0
    theta_i: Number = 3.7
    refractory: Literal["i", "e"] = "i"
    """Whether the equation of i has the factor 1 − i or 1 − e."""
    gate_tolerance: Annotated[Positive, Field(le=1)] = 1.0
    """The gates count as close if they are proven to differ by less."""


class BurstSuppressionModel(Model):
    """Coupled bursting columns. The keywords are the keys of the model file's [dynamics] table.

    With no network, each of `columns` columns is coupled to every other. With one, its cells are the columns
    and its weights are A. `P`, `k_r` and `k_c` take a number, a list or a table by column.
    """

    kind = "burst-suppression"

    def __init__(self, network: Network | None = None, **dynamics: Any) -> None:
        refuse_unknown(dynamics, ("columns", *_PER_COLUMN, *Constants.model_fields, "initial"), "dynamics")
        super().__init__(network, dynamics)
        shared = {key: value for key, value in dynamics.items() if key in Constants.model_fields}
        self.constants = validate(Constants, shared, "dynamics")
        self.labels = _labels(network, dynamics.get("columns"))
        self.P, self.k_r, self.k_c = (
            _frozen(_per_column(self.labels, dynamics.get(key, default), f"dynamics.{key}", default, read))
            for key, (default, read) in _PER_COLUMN.items()
        )
        self.initial = _frozen(_initial(len(self.labels), dynamics.get("initial")))
        self.defaults = tuple(self._defaults())
        self.notes = tuple(self._notes())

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
        if unset := [key for key in (*_PER_COLUMN, "h") if key not in self._given]:
            values = {"h": self.constants.h} | {key: default for key, (default, _) in _PER_COLUMN.items()}
            yield from (f"{key} = {values[key]:g}" for key in unset)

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


def _per_column(
    labels: tuple[str, ...], setting: Any, where: str, default: float, read: Callable[[Any, str], float]
) -> Floats:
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


def _frozen(values: Floats) -> Floats:
    values.flags.writeable = False
    return values
