"""An explanation in a few lines. Each says what the checker found, or that it is an estimate."""

import shlex
from collections.abc import Iterator, Mapping, Sequence
from itertools import groupby

from syncert.claims.conclusion import Property
from syncert.claims.finding import Status
from syncert.figures import at_most
from syncert.models.features import RANGES
from syncert.render.conclusions import gist
from syncert.render.refutation import acceptable
from syncert.validation import listing
from syncert.workflows.decimals import format_exact
from syncert.workflows.explanation import (
    Ablation,
    Breach,
    Change,
    Enough,
    Explanation,
    Loop,
    Measurements,
    PinnedRange,
    SingleLesion,
)
from syncert.workflows.result import Result

_NAMED = 4
_NO_EDGE = ", the furthest tried"
_RANKING = "that matter most, by estimate"
_WITH_FLAG = ("scale", "dose", "tau.I", "input", "input.E", "input.I")
_ERRORS = {
    "uncertainty.weights": "--weight-error ",
    "uncertainty.counts": "--count-error ",
    "uncertainty.tau": "--tau-error ",
}
_KINDS = {
    "signs": "all signs",
    "weights": "all weights",
    "tau": "every τ",
    "b": "every b",
    "dose": "the dose",
}


def flags(change: Change) -> str:
    """The settings, to paste on the command line."""
    method = [f"--method {change.method}"] if change.method else []
    return " ".join([*(_flag(key) + format_exact(value) for key, value in change.values.items()), *method])


def ablate_flag(ablation: Ablation) -> str | None:
    """The flag to paste on the command line, if there is one."""
    return f"--ablate {shlex.quote(','.join(ablation.choices))}" if ablation.choices else None


def _flag(key: str) -> str:
    return f"--{key.lower().replace('.', '-')} " if key in _WITH_FLAG else _ERRORS.get(key, f"--set {key}=")


def failure(found: Explanation, result: Result, unsilenced: Sequence[str], *, tried: bool) -> tuple[str, ...]:
    """`unsilenced` are the cells that their input keeps active. `tried`: some claim was worth trying."""
    worst = _worst(result)
    lines = [*_loop(found.loop, worst)] if found.loop else []
    if found.breaches and not found.loop:
        lines += _breach(found.breaches[0], worst)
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
    return (*lines, *(what_to_measure(found.family, result) if found.family else ()))


def details(found: Explanation, result: Result) -> list[str]:
    """The lines of a failure that a full screen can do without, the most telling first."""
    loop = [*_loop(found.loop, _worst(result))] if found.loop else []
    unknowns = [*what_to_measure(found.family, result)][1:] if found.family else []
    unknowns.sort(key=lambda line: _RANKING not in line)
    return [*unknowns, *loop, *_lesions(found.lesions)]


def _worst(result: Result) -> str:
    return " at the worst of all ranges" * (RANGES in result.model.features)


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
    best = result.headline
    if lines and best and best.silent and best.conclusion and best.conclusion.limit != "silence":
        lines.append("The goal is met there, but the silent cells may differ.")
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
    narrower = "in place of its range, " * (isinstance(change, Change) and change.replaces_range)
    return f"{narrower}by {change.claim}" + f": {shown}" * (not plain)


def _loop(loop: Loop, worst: str) -> Iterator[str]:
    cells = ", ".join(f"{cell} {_percent(share)}" for cell, share in loop.cells[: _NAMED + 1])
    yield f"The loop that stops {loop.claim}{worst}, by estimated share of its gain: {cells}."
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


def what_to_measure(found: Measurements, result: Result) -> Iterator[str]:
    if found.centre is None:
        yield "The family's centre is not certified either."
        return
    exact_only = result[found.centre].status is Status.NOT_APPLICABLE and found.claim is None
    by = found.centre + ", which does not apply to the family" * exact_only
    yield f"The family's centre alone is certified (by {by})."
    if outcomes := [f"{_KINDS[one.kind]}, {_outcome(one)}" for one in found.ranges]:
        yield f"With one kind of unknown as in the centre, by {found.claim}: {'; '.join(outcomes)}."
    if signs := [f"{cell} {_percent(share)}" for cell, share in found.signs[:_NAMED]]:
        yield f"The unknown signs {_RANKING}: {', '.join(signs)}."
    if edges := [f"{pre} → {post} {_percent(share)}" for pre, post, share in found.edges[:_NAMED]]:
        yield f"The uncertain weights {_RANKING}: {', '.join(edges)}."
    if enough := found.enough:
        listed = "; --json lists them" * (max(len(enough.signs), len(enough.edges)) > _NAMED)
        yield f"Verified to certify each member in which {_conditions(enough)} (by {enough.claim}{listed})."


def _outcome(pinned: PinnedRange) -> str:
    if pinned.certifies:
        return "certified"
    if pinned.gain is not None:
        return f"gain at most {at_most(pinned.gain)}"
    if cells := pinned.in_the_way:
        return f"{cells:,} cell{'s' * (cells > 1)} still in the way"
    return "not certified"


def _conditions(enough: Enough) -> str:
    parts = []
    if kinds := [_KINDS[kind] for kind in enough.kinds]:
        single = enough.kinds in (("tau",), ("b",), ("dose",))
        parts.append(f"{' and '.join(kinds)} {'is' if single else 'are'} as in the centre")
    if signs := enough.signs:
        parts.append(f"{listing(signs, _NAMED)} {'is' if len(signs) == 1 else 'are'} excitatory")
    if edges := [f"{pre} → {post}" for pre, post in enough.edges]:
        weights = "has its stated weight" if len(edges) == 1 else "have their stated weights"
        parts.append(f"{listing(edges, _NAMED)} {weights}")
    return ", and ".join(parts)


def _percent(share: float) -> str:
    return f"{share:.0%}" if share >= 0.1 else f"{100 * share:.2g}%"


def _breach(breach: Breach, worst: str) -> Iterator[str]:
    # The claim's own reason names the cells; this adds the sizes.
    if cells := [f"{cell} (by {excess:.3g})" for cell, excess in breach.cells[:_NAMED] if excess is not None]:
        count = "1 cell stands" if breach.count == 1 else f"{breach.count:,} cells stand"
        yield f"{count} in the way of {breach.claims[0]}{worst}, worst first by estimate: {', '.join(cells)}."
