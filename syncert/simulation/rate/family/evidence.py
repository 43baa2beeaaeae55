"""Runs that try to contradict what was certified about every member of a family.

Each member is held to the family's own conclusions, rates and bounds. A counter-example is about the member
that it names, and is tried on that one alone.
"""

from collections.abc import Iterator, Mapping, Sequence
from dataclasses import dataclass, replace

import numpy as np

from syncert.analysis.rhythm.measures import Measures
from syncert.claims.conclusion import Box, Property, Refutation
from syncert.claims.rate.refutation import Bounds, CounterExample
from syncert.models.rate import RateModel
from syncert.models.rate.family import RateFamily
from syncert.simulation.contract import Evidence, Options, Outcome, Promise, overall
from syncert.simulation.rate import evidence as exact
from syncert.simulation.rate import local
from syncert.simulation.rate.evidence import SURVEYED, Experiment
from syncert.simulation.rate.family.members import Member, counted, drifting, identity, members
from syncert.simulation.rate.survey import SYNCHRONY, WHO, in_all, silent_figures
from syncert.simulation.rate.trajectory import RateTrajectory, drawn_words
from syncert.simulation.rhythm import with_measures
from syncert.types import Json, Mask

UNDER_DRIFT = ("envelope", "hou-3", "hou-5")
"""The claims that hold even if the weights change in time. The others speak of fixed members."""
_OF_A_MEMBER = ("duration", "stopped", "claims", "holds")


@dataclass(frozen=True, eq=False)
class _Tried:
    """What is kept of the runs of one member."""

    member: Member
    evidence: Evidence
    claims: Mapping[str, Json]
    """Those that are certified of the family, without its counter-examples."""
    silent: Mask | None
    """The cells that fall silent in every run, if the runs can tell."""
    survey: str
    """What the runs show of synchrony, if none is certified."""

    @property
    def holds(self) -> Mapping[str, bool | None]:
        return dict(self.evidence.details["holds"])

    @property
    def converged(self) -> bool:
        return any(self.holds.get(name) for name in SYNCHRONY)

    @property
    def outcome(self) -> Outcome:
        if self.evidence.outcome is Outcome.CONTRADICTED:
            return Outcome.CONTRADICTED
        outcomes = {claim: Outcome(entry["outcome"]) for claim, entry in self.claims.items()}
        return overall(outcomes, converged=self.converged)[0]

    def to_json(self, family: RateFamily) -> Json:
        details = self.evidence.details
        own = {"outcome": str(self.outcome), "runs": len(details["starts"])}
        return self.member.to_json(family) | own | {key: details[key] for key in _OF_A_MEMBER}


def confirm(family: RateFamily, promises: Sequence[Promise], options: Options) -> Evidence:
    certified = [promise for promise in promises if not isinstance(promise.conclusion, Refutation)]
    examples = [promise for promise in promises if promise not in certified]
    robust = [promise for promise in certified if promise.claim in UNDER_DRIFT]
    chosen = members(family, options.seed, _named(examples, options))
    chosen += drifting(family, options.seed) if robust else ()
    tried: list[_Tried] = []
    for member, own in _in_turn(chosen, options):
        kept, about = (robust, []) if member.drift else (certified, _about(family, member, examples))
        experiment, one = _try(family, member, kept, about, own)
        if one.outcome is Outcome.CONTRADICTED:
            return _contradiction(family, [*tried, one], options)
        if not tried:
            centre = experiment
        # Only the centre's runs are drawn.
        tried.append(replace(one, evidence=replace(one.evidence, trajectory=None)) if tried else one)
    found = _joined(family, tried, options)
    measures = exact.measures_of(family.centre, centre, options)
    if measures:
        measures = replace(measures, member=chosen[0].name)
    return with_measures(replace(found, trajectory=_shown(tried[0], measures=measures)), measures)


def holds(family: RateFamily, wanted: Property, options: Options) -> bool | None:
    """Whether every run of every member that is tried shows a property; None if they cannot tell."""
    return in_all(one.survey.holds(wanted) for one in _surveys(family, (wanted,), options))


def observe(family: RateFamily, options: Options) -> Mapping[str, float]:
    return _figures([one.survey.surely_silent for one in _surveys(family, SYNCHRONY, options)])


def _surveys(family: RateFamily, wanted: Sequence[Property], options: Options) -> Iterator[Experiment]:
    for member, own in _in_turn(members(family, options.seed), options):
        yield Experiment(member.model, (), wanted, own, stated=family.centre)


def _in_turn(chosen: Sequence[Member], options: Options) -> Iterator[tuple[Member, Options]]:
    """Each has its share of the progress, and random starts of its own."""
    for k, member in enumerate(chosen):
        yield member, replace(options, seed=options.seed + k, progress=options.reporter(k, len(chosen)))


def _named(examples: Sequence[Promise], options: Options) -> Iterator[tuple[str, RateModel]]:
    for promise in examples:
        false = promise.conclusion
        if isinstance(false, Refutation) and isinstance(false.member, RateModel):
            yield f"the member by which {promise.claim} refutes {false.property}", false.member
    for claim, model in options.failing:
        if isinstance(model, RateModel):
            yield f"the member that fails {claim}", model


def _about(family: RateFamily, member: Member, examples: Sequence[Promise]) -> list[Promise]:
    """The counter-examples that name this member."""
    found, own = [], identity(member.model)
    for promise in examples:
        named = promise.conclusion.member if isinstance(promise.conclusion, Refutation) else None
        if identity(named if isinstance(named, RateModel) else family.centre) == own:
            found.append(replace(promise, claim=f"the counter-example of {promise.claim}"))
    return found


def _envelopes(examples: Sequence[Promise], n: int) -> list[Promise]:
    """A member's own envelope is narrower than the family's, so no other promise holds the runs to it."""
    boxes: dict[str, list[Bounds]] = {}
    for promise in examples:
        if isinstance(false := promise.conclusion, CounterExample) and false.witness == "envelope":
            boxes.setdefault(promise.claim, []).extend(false.boxes)
    # How many sweeps it took is not kept, and along a chain it is one for each cell.
    return [
        Promise(claim, Box(Property.BOUNDED, (np.max(lows, axis=0), np.min(highs, axis=0)), sweeps=n))
        for claim, each in boxes.items()
        for lows, highs in [zip(*each, strict=True)]
    ]


def _try(
    family: RateFamily,
    member: Member,
    certified: Sequence[Promise],
    examples: Sequence[Promise],
    options: Options,
) -> tuple[Experiment, _Tried]:
    model, wanted = member.model, () if member.drift else SURVEYED
    promises = [*certified, *_envelopes(examples, len(model.network))]
    experiment = Experiment(model, promises, wanted, options, stated=family.centre, drift=member.drift)
    evidence = exact.from_any_start(experiment, certified, options)
    claims = {promise.claim: evidence.details["claims"][promise.claim] for promise in certified}
    evidence = local.extended(evidence, model, examples, options)
    survey = experiment.survey.words(experiment.agreeing) if experiment.surveys and wanted else ""
    return experiment, _Tried(member, evidence, claims, experiment.survey.surely_silent, survey)


def _contradiction(family: RateFamily, tried: Sequence[_Tried], options: Options) -> Evidence:
    last = tried[-1]
    summary = f"In {last.member.in_full(family)}, {_lowered(last.evidence.summary)}"
    details = {**last.evidence.details, **_details(family, tried, options), "member": last.member.name}
    named = {"member": last.member.name}
    details["claims"] |= {claim: entry | named for claim, entry in last.evidence.details["claims"].items()}
    return Evidence(Outcome.CONTRADICTED, summary, details, _shown(last))


def _joined(family: RateFamily, tried: Sequence[_Tried], options: Options) -> Evidence:
    centre, details = tried[0].evidence.details, _details(family, tried, options)
    outcomes = {claim: Outcome(entry["outcome"]) for claim, entry in details["claims"].items()}
    agreed = next((name for name in SYNCHRONY if details["holds"].get(name)), None)
    outcome, claims = overall(outcomes, converged=agreed is not None)
    runs = sum(len(one.evidence.details["starts"]) for one in tried)
    sentences = [
        f"Of the family, {counted(one.member for one in tried)} were tried."
        if tried[1:]
        else "Only the family's centre was tried.",
        f"Their {runs} runs, from adversarial and random starts, {_verdict(tried, outcome, claims)}.",
    ]
    if tried[-1].member.drift:
        sentences.append(f"Drift tests only {' and '.join(tried[-1].claims)}.")
    if tried[0].survey:
        sentences.append(_survey(tried, agreed))
    summary = " ".join([*sentences, *drawn_words(centre["drawn"])])
    return Evidence(outcome, summary, {**centre, **details})


def _verdict(tried: Sequence[_Tried], outcome: Outcome, claims: Sequence[str]) -> str:
    if outcome is Outcome.UNDECIDED:
        first, *rest = (one.member.name for one in tried if one.outcome is outcome)
        where = first + f" and {len(rest)} more" * bool(rest)
        return f"contradict nothing, but in {where} had not settled enough to confirm {', '.join(claims)}"
    if not claims:
        return "had no certified claim to test"
    return "bear out " + (" and ".join(claims) if len(claims) < 3 else f"all {len(claims)} certified claims")


def _survey(tried: Sequence[_Tried], agreed: Property | None) -> str:
    if agreed:
        return (
            f"In every run of those members {WHO[agreed]} "
            f"{'fall silent' if agreed is Property.EXCITATORY_SILENCE else 'agree'}, so for {agreed} the "
            "claims seem merely conservative here; other members and starts may end otherwise."
        )
    if apart := [one for one in tried if one.survey and not one.converged]:
        # One whose runs have settled says more than one that cannot tell.
        one = min(apart, key=lambda one: None in one.holds.values())
        return f"Of {one.member.name}: {_lowered(one.survey)}"
    return "Each member synchronizes in some sense, but not all in the same one."


def _details(family: RateFamily, tried: Sequence[_Tried], options: Options) -> Json:
    """Each figure at its worst over the members."""
    fixed = [one for one in tried if not one.member.drift]
    answers = {name: [one.holds.get(name) for one in fixed] for one in fixed for name in one.holds}
    details: Json = {
        "seed": options.seed,
        "claims": {claim: _worst(claim, tried) for claim in tried[0].claims},
        "holds": {name: in_all(each) for name, each in answers.items() if _is_known(name, fixed)},
        "observed": _figures([one.silent for one in fixed]),
        "member": None,
        "members": [one.to_json(family) for one in tried],
    }
    if clusters := [found for one in fixed if (found := one.evidence.details.get("clusters"))]:
        details["clusters"] = [
            max(rows, key=lambda row: np.inf if row["measured"] is None else row["measured"])
            for rows in zip(*clusters, strict=True)
        ]
    return details


def _is_known(name: str, tried: Sequence[_Tried]) -> bool:
    """Whether longer runs could not change the answer."""
    return all(name in one.holds for one in tried) or any(one.holds.get(name) is False for one in tried)


def _worst(claim: str, tried: Sequence[_Tried]) -> Json:
    entries = {one.member.name: one.claims[claim] for one in tried if claim in one.claims}
    outcome, names = overall({name: Outcome(e["outcome"]) for name, e in entries.items()}, converged=None)
    furthest = max(names, key=lambda name: entries[name]["distance"])
    figures = {key: max(entry[key] for entry in entries.values()) for key in entries[furthest]}
    return figures | {"outcome": str(outcome), "member": furthest}


def _figures(silent: Sequence[Mask | None]) -> Mapping[str, float]:
    known = [cells for cells in silent if cells is not None]
    return silent_figures(np.all(known, axis=0) if len(known) == len(silent) else None)


def _shown(one: _Tried, measures: Measures | None = None) -> RateTrajectory:
    trajectory = one.evidence.trajectory
    assert isinstance(trajectory, RateTrajectory)
    return replace(trajectory, member=one.member.name, measures=measures)


def _lowered(sentence: str) -> str:
    return sentence[0].lower() + sentence[1:]
