"""An explanation in a few lines. Each says what the checker found, or that it is an estimate."""

import shlex
from collections.abc import Iterator, Mapping, Sequence
from itertools import groupby

from syncert.claims.conclusion import Property
from syncert.figures import at_most
from syncert.render.conclusions import gist
from syncert.render.refutation import acceptable
from syncert.validation import listing
from syncert.workflows.decimals import format_exact
from syncert.workflows.explanation import Ablation, Breach, Change, Explanation, Loop, SingleLesion
from syncert.workflows.result import Result

_NAMED = 4
_NO_EDGE = ", the furthest tried"
_WITH_FLAG = ("scale", "dose", "tau.I", "input", "input.E", "input.I")


def flags(change: Change) -> str:
    """The settings, to paste on the command line."""
    method = [f"--method {change.method}"] if change.method else []
    return " ".join([*(_flag(key) + format_exact(value) for key, value in change.values.items()), *method])


def ablate_flag(ablation: Ablation) -> str | None:
    """The flag to paste on the command line, if there is one."""
    return f"--ablate {shlex.quote(','.join(ablation.choices))}" if ablation.choices else None


def _flag(key: str) -> str:
    return f"--{key.lower().replace('.', '-')} " if key in _WITH_FLAG else f"--set {key}="


def failure(found: Explanation, result: Result, unsilenced: Sequence[str], *, tried: bool) -> tuple[str, ...]:
    """`unsilenced` are the cells that their input keeps active. `tried`: some claim was worth trying."""
    lines = [*_loop(found.loop)] if found.loop else [*_breach(found.breaches[0])] if found.breaches else []
    if unsilenced and not found.loop:
        lines.append(
            "No scale or τ_I can silence an excitatory cell with input at all times and no inhibitory "
            f"synapse: {listing(unsilenced, _NAMED)}."
        )
    lines += _lesions(found.lesions)
    if found.suggestions:
        options = [f"{flags(change)} ({_by(change, result)})" for change in found.suggestions]
        # Without its input a driven network is another model, so what holds of this one comes first.
        wanted, best = acceptable(result.headline, result.goal), result.headline
        if found.suggestions[0].removes_input and best and wanted and wanted is not Property.BOUNDED:
            alone = " alone" * bool(result.goal.require)
            options.insert(0, f"--require {wanted}{alone}, with the model as it is (by {best.id})")
        lines.append(f"Verified to certify: {'; or '.join(options)}.")
    elif tried and found.complete:
        lines.append("No change of scale, τ_I or input was found that certifies it.")
    if ablation := found.ablation:
        cells = "1 cell" if len(ablation.cells) == 1 else f"{len(ablation.cells)} cells"
        how = ablate_flag(ablation) or ", ".join(ablation.cells)
        lines.append(f"Verified to certify without {cells}: {how} ({_by(ablation, result)}).")
    if not found.complete:
        lines.append("Not every change was tried; syncert sweep searches a whole range.")
    return tuple(lines)


def room(margins: Sequence[Change], result: Result) -> tuple[str, ...]:
    """It speaks of the values that were checked, since a claim need not hold all the way between two."""
    lines = []
    for _, group in groupby(margins, lambda change: next(iter(change.values))):
        changes = list(group)
        edged = any(change.threshold for change in changes)
        ends = [
            f"{flags(change) if k == 0 else _values(change.values)} "
            f"({_by(change, result)}{_NO_EDGE * (edged and not change.threshold)})"
            for k, change in enumerate(changes)
        ]
        lines.append(f"Still certified with {' or '.join(ends)}{_NO_EDGE * (not edged)}.")
    return tuple(lines)


def _values(values: Mapping[str, float]) -> str:
    return format_exact(next(iter(values.values())))


def _by(change: Change | Ablation, result: Result) -> str:
    """The claim, and what it shows there unless that goes without saying."""
    shown = gist(change.property, change.limit)
    if result.certified:
        best = result.headline.conclusion if result.headline else None
        plain = best is not None and shown == gist(best.property, best.limit)
    else:
        plain = change.limit == "silence" or change.property in result.goal.require
    return f"by {change.claim}" if plain else f"by {change.claim}: {shown}"


def _loop(loop: Loop) -> Iterator[str]:
    cells = ", ".join(f"{cell} {_percent(share)}" for cell, share in loop.cells[: _NAMED + 1])
    yield f"The loop that stops {loop.claim}, by estimated share of its gain: {cells}."
    if edges := [f"{pre} → {post} {_percent(share)}" for pre, post, share in loop.edges[:_NAMED]]:
        yield f"Its leading edges: {', '.join(edges)}."


def _lesions(lesions: Sequence[SingleLesion]) -> Iterator[str]:
    """Only those that the checker saw: an estimate would repeat the shares."""
    checked = [lesion for lesion in lesions if lesion.checked]
    if gains := [f"{one.cell} {at_most(one.gain)}" for one in checked if one.gain is not None]:
        yield f"The gain of {checked[0].claim} without one cell is at most: {', '.join(gains[:_NAMED])}."
    elif len({one.in_the_way for one in checked}) > 1:
        counts = ", ".join(f"{one.cell} {one.in_the_way:,}" for one in checked[:_NAMED])
        yield f"Cells left in the way of {checked[0].claim} without one: {counts}."


def _percent(share: float) -> str:
    return f"{share:.0%}" if share >= 0.1 else f"{100 * share:.2g}%"


def _breach(breach: Breach) -> Iterator[str]:
    # The claim's own reason names the cells; this adds the sizes.
    if worst := [f"{cell} (by {excess:.3g})" for cell, excess in breach.cells[:_NAMED] if excess is not None]:
        count = "1 cell stands" if breach.count == 1 else f"{breach.count:,} cells stand"
        yield f"{count} in the way of {breach.claims[0]}, worst first by estimate: {', '.join(worst)}."
