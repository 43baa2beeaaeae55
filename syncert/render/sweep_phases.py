"""A sweep's phase diagram in words: the phases, what is refuted, and what happens to the equilibria."""

from collections import defaultdict
from collections.abc import Iterable, Iterator

from syncert.claims.conclusion import Property
from syncert.render.sweep_places import where
from syncert.workflows.decimals import format_exact
from syncert.workflows.sweep import Change, Phase, Span, Sweep
from syncert.workflows.sweep.branches import Event, Side

HEADINGS = ("phase", "where", "by")
MEANINGS = {
    Phase.SETTLES: "any two runs approach each other, from every start",
    Phase.MULTISTABLE: "at least two equilibria are stable",
    Phase.LOCALLY_STABLE: "an equilibrium is stable; runs from further away may end elsewhere",
    Phase.UNSTABLE: "an equilibrium is unstable; a stable one may exist, though none is proven",
    Phase.REFUTED: "some two runs never approach each other",
    Phase.UNDECIDED: "the claims that were tried prove no phase",
}
_MOST_ROWS, _MOST_CHANGES = 12, 8


def present(sweep: Sweep) -> list[Phase]:
    """The phases that occur; none if every one is undecided, since there is then no diagram to show."""
    found = {span.name for span in sweep.phases}
    return [] if found == {Phase.UNDECIDED} else [phase for phase in Phase if phase in found]


def rows(sweep: Sweep) -> list[tuple[str, str, str]]:
    """Under `HEADINGS`: in order along a single axis, or else a row for each phase."""
    groups = [[span for span in sweep.phases if span.name is phase] for phase in present(sweep)]
    if groups and len(sweep.axes) == 1 and len(sweep.phases) <= _MOST_ROWS:
        groups = [[span] for span in sweep.phases]
    return [(str(spans[0].name), where(sweep, spans), ", ".join(claims_behind(spans))) for spans in groups]


def legend(sweep: Sweep) -> list[str]:
    return [f"{phase}: {MEANINGS[phase]}" for phase in present(sweep)]


def refuted(sweep: Sweep) -> dict[Property, list[Span]]:
    groups = {false: [span for span in sweep.refuted if span.name is false] for false in Property}
    return {false: spans for false, spans in groups.items() if spans}


def refuted_alike(sweep: Sweep) -> dict[tuple[Property, ...], list[Span]]:
    """The same, with the properties that are refuted in just the same places taken together."""
    groups, alike = refuted(sweep), defaultdict(list)
    for false, spans in groups.items():
        alike[tuple((span.lo.value, span.hi.value, span.at) for span in spans)].append(false)
    return {tuple(names): groups[names[0]] for names in alike.values()}


def claims_behind(spans: Iterable[Span]) -> list[str]:
    return list(dict.fromkeys(claim for span in spans for claim in span.claims))


def changes(sweep: Sweep) -> list[str]:
    """What is proven on both sides of each change, and then what is only evidence."""
    if not sweep.changes:
        return []
    if len(sweep.axes) == 2:
        return list(_in_region(sweep))
    # If some must go unsaid, a lost branch matters least.
    shown = sorted(sweep.changes, key=lambda change: list(Event).index(change.event))[:_MOST_CHANGES]
    lines = list(
        dict.fromkeys(_change(sweep.axes[0].key, change) for change in sweep.changes if change in shown)
    )
    if more := len(sweep.changes) - len(shown):
        lines.append(f"changes.csv lists {more:,} more.")
    return lines


def _change(key: str, change: Change) -> str:
    lo, hi = change.lo, change.hi
    if change.event is not Event.STABILITY:
        seen = (
            "two branches meet in a fold"
            if change.event is Event.FOLD
            else "some branch begins or ends there, or only its proof does"
        )
        proven = (
            f"{_census(lo)} at {key} = {format_exact(lo.value)}; {_census(hi)} at {format_exact(hi.value)}"
        )
        return f"Equilibria proven: {proven}. As evidence only: {seen}."
    before, after = ("stable", "unstable") if lo.branch and lo.branch.stable else ("unstable", "stable")
    growth = "" if change.frequency is None else ", and the mode that grows does not oscillate"
    if change.frequency:
        growth = f", and the mode that grows has frequency {change.frequency:.4g}"
    return (
        f"An equilibrium is proven {before} at {key} = {format_exact(lo.value)}, and one {after} at "
        f"{format_exact(hi.value)}. As evidence only: they lie on one branch{growth}."
    )


def _census(side: Side) -> str:
    counts = zip(side.census, ("stable", "unstable", "of unknown stability"), strict=True)
    return " and ".join(f"{count} {name}" for count, name in counts if count) or "none"


def _in_region(sweep: Sweep) -> Iterator[str]:
    flips = [change for change in sweep.changes if change.event is Event.STABILITY]
    if flips:
        frequencies = [change.frequency for change in flips if change.frequency]
        line = f"Changes of stability, each with proofs on both sides: {len(flips):,}."
        if frequencies:
            ends = dict.fromkeys(f"{frequency:.4g}" for frequency in (min(frequencies), max(frequencies)))
            line += f" As evidence only: at {len(frequencies):,}, the mode that grows has frequency"
            line += f" {' to '.join(ends)}."
        yield line
    if others := len(sweep.changes) - len(flips):
        yield f"Folds, and other places past which a branch of equilibria is not found: {others:,}."
    yield "changes.csv lists them."
