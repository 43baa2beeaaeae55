"""The measures of a run, and those along a sweep, as rows that the terminal and the reports share."""

from collections.abc import Iterable, Iterator, Sequence
from itertools import groupby
from typing import TYPE_CHECKING

from syncert.analysis.rhythm.measures import Measures, Population
from syncert.types import Json
from syncert.workflows.decimals import format_exact

if TYPE_CHECKING:
    from syncert.workflows.sweep import Point, Sweep

Rows = list[tuple[str, ...]]

SWEEP_CAPTION = "How one run ends at each point of the grid. Frequencies are in cycles per unit of time."
_MOST_ROWS = 12
_FIGURES = {
    "peak frequency": ("peak_frequency", 4),
    "χ": ("chi", 2),
    "burst synchrony": ("burst_synchrony", 2),
}


def of_groups(measures: Measures, most: int = _MOST_ROWS) -> tuple[Rows, str]:
    """Headings and a row for all cells, each class and the largest groups; and what to say beneath them.

    There are no rows if they would add nothing to the summary.
    """
    if not (measures.groups or (measures.ending.keeps_moving and len(measures.classes) > 1)):
        return [], ""
    largest = set(sorted(measures.groups, key=lambda name: -measures.groups[name].cells)[:most])
    named: list[tuple[str, Population]] = [("all", measures)]
    if len(measures.classes) > 1 and measures.group_by != "class":
        named += [(f"class {name}", one) for name, one in measures.classes.items()]
    named += [(name, one) for name, one in measures.groups.items() if name in largest]
    columns = _columns(one for _, one in named)
    rows: Rows = [(measures.group_by or "class", "cells", "ending", f"mean {measures.variable}", *columns)]
    for name, one in named:
        figures = (_span([one], *_FIGURES[column]) for column in columns)
        rows.append((name, f"{one.cells:,}", str(one.ending), _span([one], "mean", 4), *figures))
    left = len(measures.groups) - len(largest)
    more = f" The JSON has the other {left:,} {'group' if left == 1 else 'groups'}." if left else ""
    of = f" of {measures.member} of the family" if measures.member else ""
    return rows, f"Measured in one run{of}, not proven.{more}"


def of_members(members: Sequence[Json]) -> tuple[Rows, str]:
    """How the run of each member of a family ends, from their entries in a run's JSON."""
    found = [member["measures"] or {} for member in members]
    columns = {"mean S": ("mean", 4)}
    columns |= {key: what for key, what in _FIGURES.items() if any(one.get(what[0]) for one in found)}
    rows: Rows = [("member", "ending", "near 0", *columns)]
    for member, one in zip(members, found, strict=True):
        figures = ("" if one.get(key) is None else f"{one[key]:.{n}g}" for key, n in columns.values())
        ending = one.get("ending", "not measured")
        rows.append((member["name"], ending, f"{member['silent_cells']:,}", *figures))
    return rows, "Measured in one run of each, not proven."


def of_trials(members: Sequence[Json]) -> tuple[Rows, str]:
    """What was tried on each member of a family, from their entries in a result's JSON."""
    rows: Rows = [("member", "outcome", "runs", "how it differs from the centre")]
    for member in members:
        difference = "" if member["sort"] == "centre" else member["description"]
        rows.append((member["name"], member["outcome"], str(member["runs"]), difference))
    return rows, "Only these were simulated. What is certified is proven of every member."


def of_sweep(sweep: "Sweep") -> Rows:
    """Headings and a row for each stretch of points that end alike; or for each ending, if those are many."""
    if not (found := [point.measures for point in sweep.points if point.measures]):
        return []
    columns = _columns(found)
    stretches = [list(points) for _, points in groupby(sweep.points, _ending)]
    listed = len(sweep.axes) == 1 and len(stretches) <= _MOST_ROWS
    if not listed:
        endings = dict.fromkeys(map(_ending, sweep.points))
        stretches = [[point for point in sweep.points if _ending(point) == name] for name in endings]
    rows: Rows = [("simulated", *columns, "where")]
    for points in stretches:
        each = [point.measures for point in points if point.measures]
        figures = (_span(each, *_FIGURES[column]) for column in columns)
        where = _along(sweep, points) if listed else f"{len(points):,} of {len(sweep.points):,} points"
        rows.append((_ending(points[0]), *figures, where))
    return rows


def remarks(sweep: "Sweep") -> Iterator[str]:
    found = [point.measures for point in sweep.points if point.measures]
    if unsettled := sum(one.ending.keeps_moving and not one.settled for one in found):
        yield f"At {unsettled:,} of the points the run had not settled; a longer one may end otherwise."
    if apart := [peaks for one in found if (peaks := one.other_peaks)]:
        span = " to ".join(dict.fromkeys(f"{end(map(end, apart)):.4g}" for end in (min, max)))
        yield f"At {len(apart):,} of the points most groups peak elsewhere than the mean of all: at {span}."
    if any(one.member for one in found):
        yield "A family's ending and rhythm are measured at its centre; other members may end otherwise."
    if noise := max((one.input_noise for one in found), default=0):
        yield f"The measured runs have input noise of intensity {noise:g}, which no claim covers."


def _ending(point: "Point") -> str:
    return str(point.measures.ending) if point.measures else "not measured"


def _columns(populations: Iterable[Population]) -> list[str]:
    """The figures that some population has."""
    have = {name for one in populations for name, x in vars(one).items() if x is not None}
    return [column for column, (name, _) in _FIGURES.items() if name in have]


def _span(populations: Sequence[Population], name: str, digits: int) -> str:
    values = [x for one in populations if (x := getattr(one, name)) is not None]
    return " to ".join(dict.fromkeys(f"{end(values):.{digits}g}" for end in (min, max))) if values else ""


def _along(sweep: "Sweep", points: Sequence["Point"]) -> str:
    key, (first, last) = sweep.axes[0].key, (format_exact(float(f"{points[k].value:.6g}")) for k in (0, -1))
    if len(points) == len(sweep.points):
        return "at every point"
    return f"{key} = {first}" if len(points) == 1 else f"{first} ≤ {key} ≤ {last}"
