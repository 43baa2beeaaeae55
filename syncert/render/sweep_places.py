"""Places along a sweep's axes, in words."""

from collections.abc import Sequence

from syncert.figures import span
from syncert.workflows.decimals import format_exact
from syncert.workflows.sweep import End, Interval, Point, Span, Sweep
from syncert.workflows.sweep.spans import Edge

_LISTED = 4


def where(sweep: Sweep, stretches: Sequence[Interval | Span]) -> str:
    return _along(sweep, stretches) if len(sweep.axes) == 1 else _region(sweep, stretches)


def place(sweep: Sweep, point: Point) -> str:
    return ", ".join(
        f"{axis.key} = {format_exact(value)}" for axis, value in zip(sweep.axes, point.values, strict=True)
    )


def _along(sweep: Sweep, stretches: Sequence[Interval | Span]) -> str:
    key = sweep.axes[0].key
    listed = [_stretch(key, stretch.lo, stretch.hi) for stretch in stretches[:_LISTED]]
    more = f"; {len(stretches) - _LISTED:,} more" if len(stretches) > _LISTED else ""
    return "; ".join(listed) + more


def _stretch(key: str, lo: End | Edge, hi: End | Edge) -> str:
    if lo.beyond is None and hi.beyond is None:
        return "at every point"
    if lo.value == hi.value:
        return f"{key} = {format_exact(lo.value)}"
    return f"{_end(lo)} ≤ {key} ≤ {_end(hi)}"


def _end(end: End | Edge) -> str:
    return format_exact(end.value) + (" (edge)" if end.beyond is None else "")


def _region(sweep: Sweep, stretches: Sequence[Interval | Span]) -> str:
    first, second = sweep.axes
    count = sum(value in stretch for stretch in stretches for value in first.values)
    if count == len(sweep.points):
        return "at every point"
    levels = [stretch.at for stretch in stretches if stretch.at is not None]
    lo, hi = min(s.lo.value for s in stretches), max(s.hi.value for s in stretches)
    return (
        f"{count:,} of {len(sweep.points):,} points, within {first.key} {span(lo, hi)} "
        f"and {second.key} {span(min(levels), max(levels))}"
    )
