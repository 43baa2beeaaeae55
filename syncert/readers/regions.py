"""A model file's [regions] table, applied to the connectome that its [network] table names."""

from collections.abc import Callable

from syncert.errors import InputError
from syncert.network import Network
from syncert.network.regions import from_table
from syncert.readers.options import Options
from syncert.types import Json
from syncert.validation import brief, validate

_KINDS_OF_SINGLE_CELLS = ("hindmarsh-rose", "burst-suppression")


def load_regions(read: Callable[[Json], Network | None], network: Json, regions: Json, kind: str) -> Network:
    """`read` makes a network of a [network] table."""
    if not isinstance(regions, dict):
        raise InputError(f"regions is {brief(regions)}, but should be a table: [regions]")
    if kind in _KINDS_OF_SINGLE_CELLS:
        raise InputError(f"a {kind} model has no E and I cells for a region to become; remove [regions]")
    # The lack of signs is no fault here, so the warnings are judged after the regions have withdrawn it.
    strict = validate(Options, {"strict": network.get("strict", False)}, "network").strict
    connectome = read(network | {"strict": False})
    if connectome is None:
        raise InputError("[regions] needs a connectome; add [network] with a file, a matrix or a topology")
    populations = from_table(connectome, regions)
    if strict and (warnings := populations.provenance.warnings):
        raise InputError(f"--strict allows no warning, but: {'. Also: '.join(warnings)}")
    return populations
