"""An explanation in a few lines."""

from collections.abc import Iterator, Sequence
from itertools import groupby

from syncert.validation import listing
from syncert.workflows.decimals import format_exact
from syncert.workflows.explain.breaches import out_of_reach
from syncert.workflows.explain.trials import Trials
from syncert.workflows.explanation import Breach, Change, Loop, flags

_NAMED = 4
_NO_EDGE = ", the furthest tried"


def failure(
    loop: Loop | None, breaches: Sequence[Breach], suggestions: Sequence[Change], trials: Trials
) -> tuple[str, ...]:
    lines = [*_loop(loop)] if loop else [*_breach(breaches[0])] if breaches else []
    if not loop and trials.by_box and trials.model.activation.rectified:
        lines += _unreachable(trials)
    if suggestions:
        options = "; or ".join(f"{flags(change.values)} (by {change.claim})" for change in suggestions)
        lines.append(f"Verified to certify: {options}.")
    elif trials.claims and not trials.allowance.refused:
        lines.append("No change of scale, τ_I or input was found that certifies it.")
    if trials.allowance.refused:
        lines.append("Not every change was tried; syncert sweep searches a whole range.")
    return tuple(lines)


def room(margins: Sequence[Change]) -> tuple[str, ...]:
    """It speaks of the values that were checked, since a claim need not hold all the way between two."""
    lines = []
    for key, group in groupby(margins, lambda change: next(iter(change.values))):
        flag, changes = flags({key: 0}).removesuffix(" 0"), list(group)
        edged = any(change.threshold for change in changes)
        ends = " or ".join(
            f"{format_exact(c.values[key])} (by {c.claim}{_NO_EDGE * (edged and not c.threshold)})"
            for c in changes
        )
        lines.append(f"Still certified with {flag} {ends}{_NO_EDGE * (not edged)}.")
    return tuple(lines)


def _loop(loop: Loop) -> Iterator[str]:
    cells = ", ".join(f"{cell} {_percent(share)}" for cell, share in loop.cells[: _NAMED + 1])
    yield f"The loop that stops {loop.claim}, by share of its gain: {cells}."
    if edges := [f"{pre} → {post} {_percent(share)}" for pre, post, share in loop.edges[:_NAMED]]:
        yield f"Its leading edges: {', '.join(edges)}."


def _percent(share: float) -> str:
    return f"{share:.0%}" if share >= 0.1 else f"{100 * share:.2g}%"


def _breach(breach: Breach) -> Iterator[str]:
    # The claim's own reason names the cells; this adds the sizes.
    if worst := [f"{cell} (by {excess:.3g})" for cell, excess in breach.cells[:_NAMED] if excess is not None]:
        count = "1 cell stands" if breach.count == 1 else f"{breach.count:,} cells stand"
        yield f"{count} in the way of {breach.claims[0]}, worst first: {', '.join(worst)}."


def _unreachable(trials: Trials) -> Iterator[str]:
    if cells := trials.model.network.names(out_of_reach(trials.model)):
        yield (
            "No scale or τ_I can silence an excitatory cell with input and no inhibitory synapse: "
            f"{listing(cells, _NAMED)}."
        )
