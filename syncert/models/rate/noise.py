"""Multiplicative Itô noise: cell i receives (N S)_i dw_i."""

from collections.abc import Mapping
from dataclasses import dataclass
from numbers import Real
from typing import Any

from scipy import sparse

from syncert.errors import InputError
from syncert.frozen import Frozen
from syncert.network import Network, Weights
from syncert.types import Json
from syncert.validation import NonNegative, Table, number, validate


class _Setting(Table):
    r: NonNegative | None = None
    N: Any = None


class _Entries(Table):
    rows: Any
    columns: Any
    values: Any


@dataclass(frozen=True, eq=False)
class Noise(Frozen):
    """The matrix N, a bound ‖NS‖² ≤ r‖MS‖² on an unknown one, or both."""

    r: float | None
    N: Weights | None

    @classmethod
    def of(cls, network: Network, setting: Any) -> "Noise | None":
        """None where there is no noise."""
        table = validate(_Setting, setting, "dynamics.noise")
        N = None if table.N is None else _matrix(network, table.N)
        return cls(table.r, N) if table.r or (N is not None and N.edges) else None

    def settings(self) -> Json:
        table: Json = {} if self.r is None else {"r": self.r}
        if self.N is not None:
            table["N"] = {"rows": self.N.rows(), "columns": self.N.csr.indices, "values": self.N.csr.data}
        return table


def _matrix(network: Network, setting: Any) -> Weights:
    where = "dynamics.noise.N"
    if isinstance(setting, Real):
        setting = number(setting, where) * sparse.eye_array(len(network))
    entries = validate(_Entries, setting, where) if isinstance(setting, Mapping) else None
    try:
        if entries is None:
            return Network.from_matrix(setting, network.labels).synapses
        return Network.from_edges(network.labels, entries.columns, entries.rows, entries.values).synapses
    except InputError as error:
        raise InputError(f"{where}: {error}") from None
