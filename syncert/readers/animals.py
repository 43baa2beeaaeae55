"""The settings of a model file that reach every animal of a hull."""

from collections.abc import Sequence
from dataclasses import replace

import numpy as np

from syncert.errors import InputError
from syncert.models.rate.family import hull
from syncert.network import Network
from syncert.network.regions import Populations
from syncert.network.selectors import Cells
from syncert.network.spelling import spelling_key
from syncert.readers.log import Log, naming
from syncert.readers.options import Options
from syncert.readers.trimming import keep_cells, trim
from syncert.types import Json
from syncert.validation import validate

FROM_SUBSET_ON = ("subset", "largest_component", "normalise")
"""The options that must wait until every animal is read: the subset, and those that act on what it leaves."""


def refuse_another_order(first: Network, animal: Network, name: str) -> None:
    """What is given by position, and read for both, would reach other cells in the second."""
    if _spelt(first.provenance.by_position) != _spelt(animal.provenance.by_position):
        raise InputError(
            f"the cell table is joined by position, but {name}, in uncertainty.hull, has its cells in "
            "another order; give the table a column of names"
        )
    if isinstance(first, Populations) and isinstance(animal, Populations):
        listed = [key for key, value in first.magnitudes.items() if np.ndim(value)]
        if listed and _spelt(first.connectome.labels) != _spelt(animal.connectome.labels):
            raise InputError(
                f"regions.{listed[0]} is a list, but {name}, in uncertainty.hull, has other regions or "
                "another order; give it as a column of the cell table"
            )


def _spelt(names: Sequence[str]) -> list[str]:
    return [spelling_key(name) for name in names]


def subset_of_all(animals: Sequence[Network], alike: Sequence[bool], table: Json) -> list[Network]:
    """Each animal within the subset of [network], which is chosen once among the cells of them all.

    Those that are read `alike` take its later options too.
    """
    given = {key: table[key] for key in (*FROM_SUBSET_ON, "strict") if key in table}
    options, doubts = validate(Options, given, "network"), Log()
    joined, others = hull.joined(animals[0], animals[1:])
    first = replace(animals[0], provenance=replace(animals[0].provenance, notes=joined.provenance.notes))
    cells = Cells(joined.labels, joined.annotations, joined.provenance.unclear, "--subset", doubts.warn)
    chosen = set(joined.names(cells.choose(options.subset or ())))
    if len(chosen) == len(joined):
        doubts.warn("--subset chooses every cell, and so has no effect")
    later = options.model_copy(update={"subset": None})
    kept: list[Network] = []
    for animal, same in zip([first, *others], alike, strict=True):
        log, origin = Log() if kept else doubts, animal.provenance
        with naming(origin.source or "a network of the hull"):
            inside = np.array([label in chosen for label in animal.labels])
            part = keep_cells(animal, inside, "outside the subset", log)
            part = trim(part, later, log) if same else part
            if options.strict and log.warnings:
                raise InputError(f"--strict allows no warning, but: {'. Also: '.join(log.warnings)}")
        origin = replace(
            origin, notes=(*origin.notes, *log.notes), warnings=(*origin.warnings, *log.warnings)
        )
        kept.append(replace(part, provenance=origin))
    return kept
