"""Each cell's proven limiting interval, as a table."""

from syncert.claims.conclusion import Property
from syncert.errors import InputError
from syncert.runtime.files import PathLike, write_csv
from syncert.workflows.result import Result


def write_intervals(result: Result, path: PathLike) -> None:
    network = result.model.network
    proven = [claim.intervals for claim in result if claim.intervals]
    intervals = min(proven, key=lambda each: sum(hi - lo for lo, hi in each.values()), default=None)
    if network is None or intervals is None:
        bounding = (claim.reason for claim in result if claim.claim.property is Property.BOUNDED)
        why = next(bounding, "no claim that bounds each cell was tried")
        raise InputError(f"there are no proven intervals to write to {path}: {why}")
    cells = zip(intervals.items(), network.partition.classes(), *network.annotations.values(), strict=True)
    rows = ([label, kind, lo, hi, bool(lo == hi == 0), *notes] for (label, (lo, hi)), kind, *notes in cells)
    write_csv(path, [["cell", "class", "lo", "hi", "silent", *network.annotations], *rows])
