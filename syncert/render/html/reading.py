"""How a model was read, as every page shows it."""

from collections.abc import Iterator, Mapping
from numbers import Real
from typing import Any

import numpy as np

from syncert.models import Model
from syncert.network import Network
from syncert.render import words
from syncert.render.html.engine import embedded
from syncert.render.plots import CLASS_SYMBOLS, picture
from syncert.types import Json
from syncert.validation import listing

MOST_NAMES = 40
_MOST_VALUES = 12


def reading(model: Model) -> Json:
    """Facts by name, then what was assumed."""
    network, facts = model.network, {"Model": str(model.kind)}
    if network is not None:
        facts["Network"] = words.census(network)
        for name, shown in CLASS_SYMBOLS.items():
            if cells := network.names(network.partition[name]):
                facts[f"{shown} cells"] = listing(cells, MOST_NAMES)
        if gaps := network.to_json()["gap_junctions"]:
            facts["Gap junctions"] = f"{gaps:,}"
        facts |= {"Read from": network.provenance.source or "", "SHA-256": network.provenance.sha256 or ""}
    facts |= {"Dynamics": dynamics(model), "Defaults used": ", ".join(model.defaults)}
    return {
        "facts": {name: fact for name, fact in facts.items() if fact},
        "notes": [*(network.provenance.notes if network else ()), *model.notes],
        "warnings": network.provenance.warnings if network else (),
    }


def dynamics(model: Model) -> str:
    """The values that the proofs are about. A long list is given by its range."""
    return "; ".join(_settings(model.settings(), ""))


def _settings(table: Mapping[str, Any], prefix: str) -> Iterator[str]:
    for key, value in table.items():
        if isinstance(value, Mapping):
            yield from _settings(value, f"{prefix}{key}.")
        elif value is not None and (shown := _shown(value)):
            yield f"{prefix}{key} = {shown}"


def _shown(value: Any) -> str:
    if isinstance(value, bool | np.bool_):
        return str(value).lower()
    if isinstance(value, Real):
        return f"{float(value):.12g}"
    if isinstance(value, Mapping):
        return "{" + ", ".join(_settings(value, "")) + "}"
    if not isinstance(value, list | tuple | np.ndarray):
        return str(value)
    if isinstance(value, np.ndarray) and value.dtype.kind in "iuf" and value.size:
        lo, hi = _shown(value.min()), _shown(value.max())
        if lo == hi or value.size > _MOST_VALUES:
            return lo if lo == hi else f"{value.size:,} values from {lo} to {hi}"
    if len(value) > _MOST_VALUES:
        return f"{len(value):,} values"
    return f"[{', '.join(map(_shown, value))}]" if len(value) else ""


def blocks(network: Network | None) -> str | None:
    if network is None:
        return None
    from syncert.render.plots.blocks import draw_blocks

    return embedded(picture(lambda figure: draw_blocks(network, figure)))
