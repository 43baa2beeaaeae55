"""What the pages of a result and of a sweep show."""

from syncert.claims.finding import Status
from syncert.claims.registry import claim_named
from syncert.render import batch as batch_words
from syncert.render import cluster_results, measures, sweep_phases, words
from syncert.render import sweep as sweep_words
from syncert.render.html.engine import embedded
from syncert.render.html.reading import MOST_NAMES, blocks, reading
from syncert.types import Json
from syncert.validation import listing
from syncert.workflows.claim_result import ClaimResult
from syncert.workflows.result import Result
from syncert.workflows.sweep import Sweep

_MOST_GROUPS = 100
_MOST_SILENT = 500
_CONTRADICTED = "CONTRADICTED by simulation; do not rely on this"


def of_result(result: Result) -> Json:
    evidence = result.simulation
    trajectory = evidence and evidence.trajectory
    shown = claims(result)
    rows, more = cluster_results.rows(result)
    clusters = {"headings": cluster_results.HEADINGS, "rows": rows, "more": more}
    return {
        "subject": result.model.source or f"A {result.model.kind} model",
        "tone": "contradicted" if result.contradicted else result.verdict,
        "title": _CONTRADICTED if result.contradicted else words.title(result),
        "lines": words.verdict(result),
        "advice": words.advice(result),
        "reading": reading(result.model),
        "blocks": blocks(result.model.network),
        "claims": shown,
        "silent": _silent(result),
        "figures": [name for name in ("gain", "margin", "rate") if any(claim[name] for claim in shown)],
        "clusters": clusters | {"caption": cluster_results.caption(result)},
        "evidence": evidence,
        "about_evidence": words.simulated(result),
        "measures": measures.of_groups(evidence.measures, _MOST_GROUPS)
        if evidence and evidence.measures
        else None,
        "members": measures.of_trials(evidence.details["members"])
        if evidence and "members" in evidence.details
        else None,
        "run": embedded(trajectory.plot()) if trajectory else None,
    }


def _silent(result: Result) -> Json | None:
    """The cells that the headline proves silent, unless that is all of them."""
    best, network = result.headline, result.model.network
    if not (best and network and best.status is Status.CERTIFIED and 0 < len(best.silent) < len(network)):
        return None
    return {"count": f"{len(best.silent):,}", "claim": best.id, "names": listing(best.silent, _MOST_SILENT)}


def of_sweep(sweep: Sweep) -> Json:
    headline = sweep_words.headline(sweep)
    unfinished = [] if sweep.finished else ["The sweep did not finish, so some points are undecided."]
    return {
        "subject": sweep.model.source or f"A {sweep.model.kind} model",
        "tone": "contradicted" if sweep.contradicted else "plain" if sweep.finished else "inconclusive",
        "title": _CONTRADICTED if sweep.contradicted else "SWEEP",
        "lines": [headline, *unfinished],
        "remarks": sweep_words.remarks(sweep),
        "headings": sweep_words.HEADINGS,
        "rows": sweep_words.rows(sweep),
        "phase_headings": sweep_phases.HEADINGS,
        "phases": sweep_phases.rows(sweep),
        "legend": sweep_phases.legend(sweep),
        "changes": sweep_phases.changes(sweep),
        "nowhere": sweep_words.nowhere(sweep),
        "measures": (measures.of_sweep(sweep), measures.SWEEP_CAPTION),
        "plot": embedded(sweep.plot()),
        "reading": reading(sweep.model),
        "blocks": blocks(sweep.model.network),
        "claims": [_swept(sweep, claim) for claim in sorted(sweep.claims, key=lambda c: not sweep[c])],
    }


def _swept(sweep: Sweep, claim: str) -> Json:
    readings = [point[claim] for point in sweep.points]
    margins = [reading.margin for reading in readings]
    known = [margin for margin in margins if margin is not None]
    ends = dict.fromkeys(map(batch_words.margin, (min(known), max(known)))) if known else {}
    return {
        "name": sweep_words.name(sweep, claim),
        "theorem": claim_named(sweep.model.kind, claim),
        "margin": " to ".join(ends),
    }


def claims(result: Result) -> list[Json]:
    """Those that apply come first."""
    return [_claim(claim) for claim in sorted(result, key=lambda c: c.status is Status.NOT_APPLICABLE)]


def _claim(claim: ClaimResult) -> Json:
    return {
        "name": words.name(claim),
        "theorem": claim.claim,
        "status": claim.status,
        "property": words.shows(claim),
        "gain": words.gain(claim),
        "rate": words.rate(claim),
        "margin": batch_words.margin(claim.margin),
        "reason": claim.reason,
        "shown": claim.conclusion.text if claim.conclusion else "",
        "culprits": listing(claim.culprits, MOST_NAMES),
    }
