"""Delays on the edges, and the bounds on them that the theorems use."""

from collections.abc import Mapping
from dataclasses import dataclass
from fractions import Fraction
from typing import Any

import numpy as np
from scipy import sparse

from syncert.errors import InputError
from syncert.frozen import Frozen
from syncert.models.rate import forms
from syncert.models.rate.signals import Signals
from syncert.network import Network
from syncert.network.assembly import real_numbers
from syncert.network.decimals import exact, nearest
from syncert.types import Floats, Json
from syncert.validation import NonNegative, Table, brief, validate

_WHERE = "dynamics.delay"


class _Edge(Table):
    pre: str
    post: str
    delay: Any


class _Setting(Table):
    max: NonNegative | None = None
    slope: NonNegative | None = None
    all: Any = None
    edges: tuple[Any, ...] = ()


@dataclass(frozen=True, eq=False)
class Delays(Frozen):
    """Declared delays, stated bounds, or both. Claims then cover every delay within the stated bounds."""

    declared: Signals | None
    """One for each stored entry of the network's synapses; None where only bounds are known."""
    max: float | None
    slope: float | None

    @classmethod
    def of(cls, network: Network, setting: Any) -> "Delays | None":
        """None where nothing is delayed."""
        table = validate(_Setting, as_table(setting), _WHERE)
        delays = cls(_declared(network, table), table.max, table.slope)
        slope, longest = delays._declared_bounds()
        if table.max is not None and (longest is None or longest > exact(table.max)):
            reach = "grow without bound" if longest is None else f"reach {nearest(longest):g}"
            raise InputError(f"{_WHERE}.max is {table.max:g}, but the delays {reach}; raise or remove it")
        if table.slope is not None and slope > exact(table.slope):
            reach = f"grow at {nearest(slope):g}"
            raise InputError(f"{_WHERE}.slope is {table.slope:g}, but the delays {reach}; raise or remove it")
        return None if delays.h2 == 0 else delays

    @property
    def h1(self) -> Fraction | None:
        """A bound on the rate at which delays grow, if there is one."""
        if self.slope is not None:
            return exact(self.slope)
        return self._declared_bounds()[0] if self.max is None else None

    @property
    def h2(self) -> Fraction | None:
        """A bound on the delays, if there is one."""
        if self.max is not None:
            return exact(self.max)
        longest = self._declared_bounds()[1]
        # A stated slope of 0 keeps declared delays as they are. With none declared, it allows any constant.
        return longest if self.slope is None or (self.slope == 0 and longest) else None

    @property
    def forgets_the_past(self) -> bool:
        """Whether t − δ(t) → ∞ is certain, so that the distant past stops mattering."""
        if self.h2 is not None or (self.h1 is not None and self.h1 < 1):
            return True
        if self.slope is not None or self.declared is None:
            return False
        return all(form.slope < 1 for form in self.declared.forms if isinstance(form, forms.Ramp))

    def _declared_bounds(self) -> tuple[Fraction, Fraction | None]:
        """The greatest slope and size of the declared delays. The size is None if they have no bound."""
        if self.declared is None:
            return Fraction(), Fraction()
        varying = [form for form in self.declared.forms if not isinstance(form, forms.Range)]
        tops = [exact(self.declared.constants.max(initial=0)), *(form.bounds()[1] for form in varying)]
        bounded = [top for top in tops if top is not None]
        slope = max([Fraction(), *(form.steepest() for form in varying)])
        return slope, max(bounded) if len(bounded) == len(tops) else None

    def settings(self, network: Network) -> Json:
        table: Json = {key: value for key in ("max", "slope") if (value := getattr(self, key)) is not None}
        if self.declared is not None:
            table["all"] = self.declared.settings()
        return table


def as_table(setting: Any) -> Mapping[str, Any]:
    """A lone number, form or matrix stands for the delay of every edge."""
    if isinstance(setting, Mapping) and not sparse.issparse(setting) and "form" not in setting:
        return setting
    return {} if setting is None else {"all": setting}


def is_matrix(setting: Any) -> bool:
    if isinstance(setting, list | tuple):
        return any(isinstance(row, list | tuple | np.ndarray) for row in setting[:1])
    return getattr(setting, "ndim", 0) == 2


def _declared(network: Network, table: _Setting) -> Signals | None:
    if network.delays is None and table.all is None and not table.edges:
        return None
    result = Signals.constant(np.zeros(network.edges) if network.delays is None else network.delays)
    if is_matrix(table.all):
        result = Signals.constant(_on_edges(network, table.all))
    elif isinstance(table.all, str):
        raise InputError(f"{_WHERE} is {brief(table.all)}; give a number, or a file as network.delay_file")
    elif isinstance(table.all, list) or (isinstance(table.all, np.ndarray) and table.all.ndim):
        entries = table.all.tolist() if isinstance(table.all, np.ndarray) else table.all
        if len(entries) != network.edges:
            raise InputError(f"{_WHERE}.all has {len(entries)} entries, but there are {network.edges} edges")
        result = result.overlaid(np.arange(network.edges), [_delay(e, f"{_WHERE}.all") for e in entries])
    elif table.all is not None:
        result = result.overlaid(np.arange(network.edges), [_delay(table.all, _WHERE)])
    named: dict[int, float | forms.Form] = {}
    for k, entry in enumerate(table.edges, 1):
        where = f"{_WHERE}.edges[{k}]"
        edge = validate(_Edge, entry, where)
        place = _place(network, edge, where)
        if place in named:
            raise InputError(f"{where} repeats the edge {edge.pre!r} → {edge.post!r}; give it one delay")
        named[place] = _delay(edge.delay, f"{where}.delay")
    return result.overlaid(np.array(list(named)), list(named.values())) if named else result


def _on_edges(network: Network, matrix: Any) -> Floats:
    """The entries of a matrix D[post, pre] at the network's edges."""
    n, synapses = len(network), network.synapses
    D = (
        sparse.csr_array(matrix)
        if sparse.issparse(matrix)
        else real_numbers(matrix, f"the entries of {_WHERE}")
    )
    if D.shape != (n, n):
        raise InputError(f"{_WHERE} is {' × '.join(map(str, D.shape))}, but the network has {n:,} cells")
    rows, columns = synapses.rows(), synapses.csr.indices
    delays = real_numbers(D[rows, columns] if network.edges else [], f"the entries of {_WHERE}")
    for k in np.flatnonzero(~(np.isfinite(delays) & (delays >= 0)))[:1]:
        edge = f"{network.labels[columns[k]]!r} → {network.labels[rows[k]]!r}"
        raise InputError(f"{_WHERE} is {delays[k]:g} on the edge {edge}, but should be a number, 0 or more")
    return delays


def _delay(entry: Any, where: str) -> float | forms.Form:
    delay = forms.parse(entry, where)
    if isinstance(delay, forms.Range):
        raise InputError(f"{where} is a range; state bounds as {_WHERE}.max and {_WHERE}.slope")
    lowest = delay if isinstance(delay, float) else delay.bounds()[0]
    if lowest is None or lowest < 0:
        raise InputError(f"{where} becomes negative, but a delay should stay at 0 or more")
    return delay


def _place(network: Network, edge: _Edge, where: str) -> int:
    csr, row = network.synapses.csr, network.index(edge.post)
    found = np.flatnonzero(csr.indices[csr.indptr[row] : csr.indptr[row + 1]] == network.index(edge.pre))
    if not len(found):
        raise InputError(f"{where}: there is no edge from {edge.pre!r} onto {edge.post!r}; remove the entry")
    return int(csr.indptr[row] + found[0])
