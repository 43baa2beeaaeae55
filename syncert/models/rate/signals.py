"""One constant or declared form for each cell or edge."""

from collections.abc import Sequence
from dataclasses import dataclass
from typing import Any

import numpy as np

from syncert.frozen import Frozen
from syncert.models.rate.forms import Form
from syncert.types import Floats, Indices, Mask


@dataclass(frozen=True, eq=False)
class Signals(Frozen):
    """A value for each cell or edge, which is a constant or a function of time."""

    constants: Floats
    """0 where a form applies."""
    forms: tuple[Form, ...]
    which: Indices
    """The position in `forms` of each entry's form, or −1 for a constant."""

    @classmethod
    def constant(cls, values: Floats) -> "Signals":
        return cls(values, (), np.full(len(values), -1, np.int32))

    def overlaid(self, places: Indices, entries: Sequence[float | Form]) -> "Signals":
        """A copy with `entries` at `places`. A single entry serves all places."""
        known = {form: k for k, form in enumerate(self.forms)}
        constants, which = self.constants.copy(), self.which.copy()
        constants[places] = [entry if isinstance(entry, float) else 0.0 for entry in entries]
        which[places] = [-1 if isinstance(e, float) else known.setdefault(e, len(known)) for e in entries]
        used = np.unique(which[which >= 0])
        every = list(known)
        which = np.where(which < 0, -1, np.searchsorted(used, which))
        return Signals(constants, tuple(every[k] for k in used), which)

    @property
    def varying(self) -> Mask:
        return np.asarray(self.which >= 0)

    def entry(self, i: int) -> Any:
        """Entry `i` as a model file spells it."""
        form = self.which[i]
        return float(self.constants[i]) if form < 0 else self.forms[form].model_dump(mode="json")

    def settings(self) -> Any:
        return [self.entry(i) for i in range(len(self.which))] if self.forms else self.constants
