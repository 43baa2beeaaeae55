"""A connectome C of regions, as a network with an excitatory and an inhibitory population in each.

    x_E = s·(E_to_E·E + g·long_to_E·C·E) − I_to_E·I + v_E
    x_I = s·(E_to_I·E + g·long_to_I·C·E) − I_to_I·I + v_I          s is `excitation`, and g `coupling`

A magnitude that differs by region is that of the region which receives. The edges of C keep their delays,
and local ones have none.
"""

from collections.abc import Iterator, Mapping, Sequence
from dataclasses import dataclass, replace
from typing import Any, TypeAlias

import numpy as np

from syncert.errors import InputError
from syncert.network.assembly import real_numbers
from syncert.network.network import Network, Provenance
from syncert.network.products import product
from syncert.network.selectors import Cells, plain_number
from syncert.network.spelling import header_key
from syncert.types import Floats
from syncert.validation import brief, listing, non_negative, refuse_unknown

REGION, POPULATION = "region", "population"
"""The columns that the cell table gains."""
_REQUIRED = ("E_to_E", "E_to_I", "I_to_E", "I_to_I", "long_to_E", "long_to_I")
_FACTORS = {"excitation": 1.0, "coupling": 1.0}
_MAGNITUDES = (*_REQUIRED, *_FACTORS, "delay")
_ABOUT_SIGNS = ("nothing gives any sign", "every cell is excitatory")
"""How the readers begin what they say of a file with no signs, which is as a connectome of regions is."""

Magnitude: TypeAlias = float | str | Sequence[float] | Floats


@dataclass(frozen=True, eq=False, repr=False, kw_only=True)
class Populations(Network):
    """A network that remembers its regions, so that their magnitudes can be varied."""

    connectome: Network
    magnitudes: Mapping[str, Magnitude]


def expand_regions(
    connectome: Network,
    *,
    E_to_E: Magnitude,
    E_to_I: Magnitude,
    I_to_E: Magnitude,
    I_to_I: Magnitude,
    long_to_E: Magnitude,
    long_to_I: Magnitude,
    excitation: Magnitude = 1.0,
    coupling: Magnitude = 1.0,
    delay: float | None = None,
    self_loops: bool = False,
) -> Network:
    """Make each region two cells, NAME.E and NAME.I. The keywords are the keys of a model file's [regions].

    A magnitude is 0 or more: a number, a column of the cell table, or a list with one for each region.

    Args:
        connectome: The regions and the weights between them, with no signs.
        E_to_E, E_to_I, I_to_E, I_to_I: The weights within a region.
        long_to_E, long_to_I: Factors on the connectome, whose edges leave from the E cells.
        excitation: A factor on all excitation that a region receives.
        coupling: A factor on the long-range excitation alone.
        delay: The delay of every edge between two regions, in place of the connectome's own.
        self_loops: Accept, with no warning, that the connectome's diagonal adds to E_to_E and E_to_I.

    >>> areas = syncert.Network.from_matrix([[0, 0.1], [0.2, 0]], ["V1", "V2"])
    >>> brain = expand_regions(areas, E_to_E=1, E_to_I=2, I_to_E=4, I_to_I=0, long_to_E=3, long_to_I=0)
    >>> brain.labels, brain.A.toarray()[0].tolist()
    (('V1.E', 'V2.E', 'V1.I', 'V2.I'), [1.0, 0.3, -4.0, 0.0])
    """
    return from_table(connectome, {key: value for key, value in locals().items() if key != "connectome"})


def from_table(connectome: Network, table: Mapping[str, Any]) -> Populations:
    """The network of a model file's [regions] table."""
    _refuse_unfit(connectome)
    refuse_unknown(table, (*_MAGNITUDES, "self_loops"), "regions")
    if missing := [key for key in _REQUIRED if key not in table]:
        raise InputError(f"[regions] lacks {listing(missing)}; give each a magnitude, or 0 for no such edges")
    if not isinstance(self_loops := table.get("self_loops", False), bool):
        raise InputError(f"regions.self_loops is {brief(self_loops)}, but should be true or false")
    magnitudes = {key: table.get(key, _FACTORS.get(key)) for key in (*_REQUIRED, *_FACTORS)}
    magnitudes |= {} if table.get("delay") is None else {"delay": table["delay"]}
    wired = _wired(connectome, magnitudes)
    titles = _titles(connectome)
    columns = {REGION: connectome.labels * 2, POPULATION: tuple(label[-1] for label in wired.labels)}
    columns |= {title: (*connectome.annotations[old],) * 2 for old, title in titles.items()}
    return Populations(
        wired.labels,
        wired.synapses,
        wired.gaps,
        wired.declared,
        wired.delays,
        connectome.scale,
        columns,
        _provenance(connectome, titles, self_loops),
        connectome=connectome,
        magnitudes=magnitudes,
    )


def with_magnitudes(network: Network | None, changes: Mapping[str, Any]) -> Populations:
    """`network` with other values for dotted keys, such as "regions.long_to_E"."""
    if not isinstance(network, Populations):
        raise InputError(f"cannot set {next(iter(changes))}, because the model has no [regions]")
    changes = {key.removeprefix("regions."): value for key, value in changes.items()}
    refuse_unknown(changes, _MAGNITUDES, "regions")
    magnitudes = {**network.magnitudes, **changes}
    wired = _wired(network.connectome, magnitudes)
    # Cells that were taken out of the network stay out.
    kept = np.isin(wired.labels, network.labels)
    edges = kept[wired.synapses.rows()] & kept[wired.synapses.csr.indices]
    delays = None if wired.delays is None else wired.delays[edges]
    return replace(network, synapses=wired.synapses.among(kept), delays=delays, magnitudes=magnitudes)


def _wired(connectome: Network, magnitudes: Mapping[str, Magnitude]) -> Network:
    """The E cells in the order of the regions, and then the I cells."""
    n, C = len(connectome), connectome.synapses
    size = {key: _by_region(connectome, magnitudes[key], f"regions.{key}") for key in (*_REQUIRED, *_FACTORS)}
    own, source, target = np.arange(n), C.csr.indices, C.rows()
    lags = _long_range_delays(connectome, magnitudes.get("delay"))
    blocks = []
    for first, name in ((0, "E"), (n, "I")):
        factors = (size[key][target] for key in ("excitation", "coupling", f"long_to_{name}"))
        blocks += [
            (own, first + own, product(size["excitation"], size[f"E_to_{name}"]), np.zeros(n)),
            (n + own, first + own, -size[f"I_to_{name}"], np.zeros(n)),
            (
                source,
                first + target,
                product(*factors, C.csr.data),
                np.zeros(C.edges) if lags is None else lags,
            ),
        ]
    pre, post, weights, delays = map(np.concatenate, zip(*blocks, strict=True))
    return Network.from_edges(
        [f"{region}.{name}" for name in "EI" for region in connectome.labels],
        pre,
        post,
        weights,
        delays=None if lags is None else delays,
        declared=np.repeat([1, -1], n),
    )


def _long_range_delays(connectome: Network, delay: Any) -> Floats | None:
    source, own = connectome.synapses.csr.indices, connectome.delays
    local = source == connectome.synapses.rows()
    if delay is not None:
        return np.where(local, 0.0, non_negative(delay, "regions.delay"))
    if own is not None:
        for k in np.flatnonzero(local & (own > 0))[:1]:
            raise InputError(
                f"{connectome.labels[source[k]]!r} reaches itself with the delay {own[k]:g}, but local edges "
                "have none, and a pair of cells has only one delay; pass --drop-self-loops"
            )
    return own


def _by_region(connectome: Network, setting: Any, where: str) -> Floats:
    regions = connectome.labels
    if isinstance(setting, str):
        if not connectome.annotations:
            raise InputError(
                f"{where} is {setting!r}, but no cell table has such a column; give a number, or a cell table"
            )
        cells = Cells(regions, connectome.annotations, connectome.provenance.unclear, where, _refuse)
        entries = [text if (value := plain_number(text)) is None else value for text in cells.texts(setting)]
    elif isinstance(setting, Sequence) or np.ndim(setting):
        entries = list(setting) if isinstance(setting, Sequence) else real_numbers(setting, where).tolist()
        if len(entries) != len(regions):
            raise InputError(
                f"{where} has {len(entries):,} entries, but there are {len(regions):,} regions; "
                "give one for each, or a single number"
            )
    else:
        return np.full(len(regions), _magnitude(setting, where))
    return np.array([_magnitude(e, f"{where} of {name!r}") for name, e in zip(regions, entries, strict=True)])


def _refuse(doubt: str) -> None:
    raise InputError(doubt)


def _magnitude(value: Any, where: str) -> float:
    if isinstance(value, int | float) and value < 0:
        raise InputError(f"{where} is {value:g}, but should be 0 or more: the population gives the sign")
    return non_negative(value, where)


def _refuse_unfit(connectome: Network) -> None:
    if not isinstance(connectome, Network):
        raise InputError(f"regions need a Network, not a {type(connectome).__name__}; see syncert.load")
    labels, C = connectome.labels, connectome.synapses
    source, target = C.csr.indices, C.rows()
    for k in np.flatnonzero(C.csr.data < 0)[:1]:
        raise InputError(
            f"the weight from {labels[source[k]]!r} onto {labels[target[k]]!r} is {C.csr.data[k]:g}, but "
            "[regions] needs a connectome with no signs, since long-range edges excite; "
            "remove the signs, or leave [regions] out if these are cells already"
        )
    signed = (
        connectome.partition.I if connectome.either is None else connectome.partition.I | connectome.either
    )
    for name in connectome.names(signed)[:1]:
        raise InputError(f"{name!r} is given a sign, but a region has an E and an I cell; remove the signs")


def _titles(connectome: Network) -> dict[str, str]:
    """The title of each inherited column. One that only repeats the names would make a name ambiguous."""
    titles: dict[str, str] = {}
    for old, texts in connectome.annotations.items():
        if tuple(texts) != connectome.labels:
            title = f"table_{old}" if header_key(old) in (REGION, POPULATION) else old
            while title != old and title in connectome.annotations:
                title = f"table_{title}"
            titles[old] = title
    return titles


def _provenance(connectome: Network, titles: Mapping[str, str], self_loops: bool) -> Provenance:
    origin = connectome.provenance
    notes = [note for note in origin.notes if not note.startswith(_ABOUT_SIGNS)]
    warnings = [warning for warning in origin.warnings if not warning.startswith(_ABOUT_SIGNS)]
    notes += _notes(connectome, titles)
    if looped := connectome.names(connectome.synapses.csr.diagonal() != 0):
        fact = (
            f"the connectome's diagonal adds to E_to_E and E_to_I in {len(looped):,} of the regions "
            f"({listing(looped, 3)})"
        )
        if self_loops:
            notes.append(f"{fact}, as asked")
        else:
            warnings.append(f"{fact}; pass --drop-self-loops, or set regions.self_loops = true to confirm")
    unclear = tuple((titles[old], why) for old, why in origin.unclear if old in titles)
    return replace(origin, notes=tuple(notes), warnings=tuple(warnings), unsigned=False, unclear=unclear)


def _notes(connectome: Network, titles: Mapping[str, str]) -> Iterator[str]:
    yield "each region became two cells, NAME.E and NAME.I; weights of more than 15 digits were rounded"
    if connectome.gaps.edges:
        yield "left out the gap junctions between regions"
    for old, title in titles.items():
        if old != title:
            yield f"the cell table's column {old!r} is now {title!r}"
