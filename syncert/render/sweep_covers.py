"""Which of a sweep's intervals are proven between their points, and which cells stay silent there."""

from collections import defaultdict
from collections.abc import Iterator, Sequence
from itertools import compress, pairwise

import numpy as np

from syncert.models.rate.family.line import NESTED
from syncert.types import Floats, Mask
from syncert.workflows.decimals import format_exact
from syncert.workflows.sweep import Interval, Phase, Sweep

AT_POINTS = "at points"
_LISTED = 3


def extent(sweep: Sweep, intervals: Sequence[Interval]) -> str:
    """How far one row of the table is proven."""
    wide = [one for one in intervals if one.lo.value < one.hi.value]
    covers = [cover for one in wide for cover in one.covers]
    if not covers:
        return AT_POINTS
    whole = sum(one.throughout for one in wide)
    if len(sweep.axes) == 2:
        along = f"along {sweep.axes[0].key}"
        if len({one.at for one in intervals}) < len(intervals):
            along += ", with gaps between them"  # which the grid may step over
        elif whole == len(wide):
            return f"throughout, {along}"
        return f"{whole:,} of {len(wide):,} intervals throughout, {along}"
    if whole == len(wide):
        return "throughout"
    spans = [f"{format_exact(cover.lo)} to {format_exact(cover.hi)}" for cover in covers[:_LISTED]]
    more = f"; {len(covers) - _LISTED:,} more" if len(covers) > _LISTED else ""
    return f"throughout only {'; '.join(spans)}{more}"


def remarks(sweep: Sweep) -> Iterator[str]:
    yield from _cells(sweep)
    claims: dict[str, dict[str, None]] = defaultdict(dict)
    for one in sweep.intervals:
        if one.unproven:
            claims[one.unproven][one.claim] = None
    for why, names in claims.items():
        yield f"Not proven throughout, for {', '.join(names)}: {why}."
    settles = [span.throughout for span in sweep.phases if span.name is Phase.SETTLES]
    if settles and all(settles):
        yield "The phase settles is proven throughout."
    sampled = (span for span in (*sweep.phases, *sweep.refuted) if not span.throughout)
    if claims or any(span.name is not Phase.UNDECIDED for span in sampled):
        yield (
            "Unless it is proven throughout, an interval, a phase or a refutation is proven at its ends and "
            "its points of the grid; a gap between two can be missed."
        )
    if len(sweep.axes) == 2 and any(one.covers for one in sweep.intervals):
        yield f"No cover speaks of what lies between two values of {sweep.axes[1].key}."


def _cells(sweep: Sweep) -> Iterator[str]:
    if len(sweep.axes) > 1:
        return
    axis, stretches = sweep.axes[0], silent_stretches(sweep, None)
    if (tolerated := tolerances(sweep)) is not None and np.isfinite(tolerated).any():
        yield (
            f"silent-cells.csv has each cell's own tolerance: the greatest {axis.key} tried at which it is "
            "proven silent, which covers every smaller one."
        )
    elif stretches:
        edges = sorted({axis.values[0], axis.values[-1], *(end for one in stretches for end in one[:2])})
        always = np.ones_like(stretches[0][2])
        for lo, hi in pairwise(edges):
            always &= np.any([cells & (a <= lo and hi <= b) for a, b, cells in stretches], axis=0)
        if always.any():
            span = f"{axis.key} from {format_exact(edges[0])} to {format_exact(edges[-1])}"
            yield f"Proven silent at every {span}: {always.sum():,} of {len(always):,} cells."


def cell_columns(sweep: Sweep) -> dict[str, Sequence[object]]:
    """For the table of silent cells: the error that each tolerates, or where it is silent throughout."""
    levels = [None] if len(sweep.axes) == 1 else sweep.axes[1].values

    def by_cell(rows: Sequence[Sequence[str]]) -> list[str]:
        names = ["" if at is None else f"{sweep.axes[1].key} {format_exact(at)}: " for at in levels]
        cells = zip(*rows, strict=True)
        return [
            "; ".join(name + text for name, text in zip(names, own, strict=True) if text) for own in cells
        ]

    columns: dict[str, Sequence[object]] = {}
    if (tolerated := tolerances(sweep)) is not None:
        columns["tolerance"] = by_cell(
            [["" if np.isnan(x) else format_exact(x) for x in row] for row in tolerated.tolist()]
        )
    elif any(one.covers for one in sweep.intervals):
        columns["silent_throughout"] = by_cell([_spans_by_cell(sweep, at) for at in levels])
    return columns


def _spans_by_cell(sweep: Sweep, at: float | None) -> list[str]:
    assert sweep.model.network is not None
    if not (stretches := silent_stretches(sweep, at)):
        return [""] * len(sweep.model.network)
    # Cells far outnumber the patterns that they fall into.
    patterns, back = np.unique([cells for _, _, cells in stretches], axis=1, return_inverse=True)
    texts = []
    for pattern in patterns.T:
        spans: list[list[float]] = []
        for lo, hi, _ in compress(stretches, pattern):
            if spans and lo <= spans[-1][1]:
                spans[-1][1] = max(spans[-1][1], hi)
            else:
                spans.append([lo, hi])
        texts.append(" ".join(f"[{format_exact(lo)}, {format_exact(hi)}]" for lo, hi in spans))
    return [texts[k] for k in back.ravel()]


def silent_stretches(sweep: Sweep, at: float | None) -> list[tuple[float, float, Mask]]:
    """In one row, each stretch of a cover and the cells that it proves silent, by their lower ends."""
    covers = (covered for one in sweep.intervals if one.at == at for covered in one.covers)
    found = [
        (stretch.lo, stretch.hi, covered.silent_in(k))
        for covered in covers
        for k, stretch in enumerate(covered.cover.stretches)
    ]
    return sorted((one for one in found if one[2].any()), key=lambda one: one[:2])


def tolerances(sweep: Sweep) -> Floats | None:
    """If the first key is an error: for each row and cell, its greatest value with the cell proven silent.

    The family at that value holds those of all smaller ones. NaN for a cell that is silent at none.
    """
    axis = sweep.axes[0]
    is_error = axis.key in NESTED and axis.key.startswith("uncertainty.") and axis.key not in sweep.fixed
    if not is_error or sweep.silent_counts is None:
        return None
    silent = np.array([point.silent for point in sweep.points])
    silent = silent.reshape(-1, len(axis.values), silent.shape[1])
    greatest = np.array(axis.values)[len(axis.values) - 1 - silent[:, ::-1].argmax(axis=1)]
    return np.asarray(np.where(silent.any(axis=1), greatest, np.nan))
