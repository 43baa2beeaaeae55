"""One seed's trials, and the summary of many."""

import traceback
from collections import Counter
from collections.abc import Iterable, Iterator

from soak import forms, medium, populations, sector
from soak.aimed import trials as aimed
from soak.clusters import trials as clusters
from soak.equilibria import trials as equilibria
from soak.families import trials as families
from soak.large import trials as large
from soak.theorems import CLAIMS
from soak.trial import FAR, Trial, trial

STATUSES = ("certified", "conditional", "not-met", "not-applicable", "inconclusive")
OTHER_KINDS_EVERY, SIMULATED_EVERY = 101, 4


def _small(seed: int, _: int) -> list[Trial]:
    if seed % OTHER_KINDS_EVERY == 0:
        return populations.trials(seed)
    return [trial(seed, simulate=seed // len(CLAIMS) % SIMULATED_EVERY == 0)]


GROUPS = {
    "small": (1, _small),
    aimed.GROUP: (12, aimed.trials),
    large.GROUP: (100, large.trials),
    sector.GROUP: (20, sector.trials),
    equilibria.GROUP: (15, equilibria.trials),
    clusters.GROUP: (10, clusters.trials),
    forms.GROUP: (8, forms.trials),
    medium.GROUP: (6, medium.trials),
    families.GROUP: (4, families.trials),
}
"""One seed in so many has a model of the group. The quotient is that model's number."""


def attempt(seed: int, groups: Iterable[str] = GROUPS) -> list[Trial]:
    found = []
    for group in groups:
        every, trials = GROUPS[group]
        try:
            found += [] if seed % every else trials(seed, seed // every)
        except Exception:
            found.append(crash(seed, group, traceback.format_exc()))
    return found


def crash(seed: int, group: str, why: str) -> Trial:
    return Trial(seed, "a crash", "inconclusive", True, None, None, (why,), group)


def faults(trials: Iterable[Trial]) -> list[str]:
    """Each with the arguments that repeat it."""
    return [
        f"--only {t.group} --first {t.seed} --models 1 ({t.claim}): {fault}"
        for t in trials
        for fault in t.faults
    ]


def summary(seeds: int, trials: list[Trial]) -> tuple[list[str], bool]:
    """Markdown, and whether the campaign passed. A short slice is too small to judge the open share by."""
    lines, shares = [], []
    for group in GROUPS:
        if own := [t for t in trials if t.group == group]:
            far = [t for t in own if t.far]
            shares.append(sum(t.status == "inconclusive" for t in far) / max(1, len(far)))
            lines += [f"## {group}", "", *_table(own), "", *_figures(own, far, shares[-1]), ""]
    wrong = faults(trials)
    lines += ["## In all", "", *_totals(seeds, trials), ""]
    return [*lines, *wrong], not wrong and (max(shares, default=0) < 0.01 or seeds < 1000)


def _totals(seeds: int, trials: list[Trial]) -> Iterator[str]:
    """A model counts once, however many claims, members or variants of it were tried."""
    cells = {(t.group, t.seed): t.cells for t in trials}.values()
    rate, middling = sum(n > 0 for n in cells), sum(n in medium.CELLS for n in cells)
    yield f"- {len(cells):,} models from {seeds:,} seeds, with {len(faults(trials))} faults."
    yield (
        f"- {rate:,} are rate models or families, and {middling:,} of those ({middling / max(1, rate):.1%}) "
        f"have {medium.CELLS[0]} to {medium.CELLS[-1]} cells."
    )


def _table(trials: list[Trial]) -> Iterator[str]:
    counts = Counter((t.claim, t.status) for t in trials)
    yield f"| claim | {' | '.join(STATUSES)} |"
    yield "|---" * (len(STATUSES) + 1) + "|"
    for claim in sorted({t.claim for t in trials}):
        yield f"| {claim} | {' | '.join(str(counts[claim, status]) for status in STATUSES)} |"


def _figures(trials: list[Trial], far: list[Trial], share: float) -> Iterator[str]:
    open_ = [t.seed for t in far if t.status == "inconclusive"]
    yield f"- {len({t.seed for t in trials}):,} models, with {sum(len(t.faults) for t in trials)} faults."
    yield (
        f"- Inconclusive: {sum(t.status == 'inconclusive' for t in trials):,} in all, and {len(open_)} of "
        f"the {len(far):,} that are more than {FAR:g} from the boundary ({share:.2%}; seeds {open_[:40]})."
    )
    yield f"- Simulation: {dict(Counter(t.simulation for t in trials if t.simulation))}."
    tally = Counter[str]()
    for t in trials:
        tally.update(dict(t.tally))
    yield from (f"- {name}: {count:,}." for name, count in sorted(tally.items()))
    decided = [t for t in trials if t.status in ("certified", "not-met")]
    if asked := [t.seconded for t in decided if t.seconded is not None]:
        yield f"- The second checker confirmed {sum(asked):,} of {len(asked):,} decided rate claims."
    for name, chosen in (("all", trials), ("far from the boundary", far)):
        said = Counter((t.solver, t.status) for t in chosen if t.solver and t.status != "inconclusive")
        unclear = said["nothing", "certified"] + said["nothing", "not-met"]
        if said:
            yield (
                f"- The solver's status, on {said.total():,} decided LMIs ({name}): "
                f"{said['feasible', 'not-met']} false ones feasible, {said['infeasible', 'certified']} true "
                f"ones infeasible, and {unclear} inaccurate or failed."
            )
