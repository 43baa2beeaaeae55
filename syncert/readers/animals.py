"""A subset of a family whose hull spans several animals. It is chosen once, among the cells of them all."""

from collections.abc import Sequence
from dataclasses import replace

import numpy as np

from syncert.errors import InputError
from syncert.models.rate.family import hull
from syncert.network import Network
from syncert.network.selectors import Cells
from syncert.readers.log import Log, naming
from syncert.readers.options import Options
from syncert.readers.trimming import keep_cells, trim
from syncert.types import Json
from syncert.validation import validate

FROM_SUBSET_ON = ("subset", "largest_component", "normalise")
"""The options that must wait until every animal is read: the subset, and those that act on what it leaves."""


def subset_of_all(animals: Sequence[Network], alike: Sequence[bool], table: Json) -> list[Network]:
    """Each animal within the subset of [network]. Those that are read `alike` take its later options too."""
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
