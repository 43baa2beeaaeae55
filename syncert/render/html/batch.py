"""What the page of a batch shows."""

from contextlib import suppress

from syncert.claims.certificate import Certificate
from syncert.claims.finding import Status
from syncert.claims.registry import claim_named
from syncert.errors import SyncertError
from syncert.render import batch as words
from syncert.render.html.engine import embedded
from syncert.render.html.reading import blocks, dynamics
from syncert.render.plots import CLASS_SYMBOLS
from syncert.runtime.budget import Budget
from syncert.types import Json
from syncert.workflows.batch import Batch, Record
from syncert.workflows.batch.store import Store
from syncert.workflows.check import check
from syncert.workflows.outputs import sha256
from syncert.workflows.simulate import confirm

# A page has to open, and in good time, however large the batch. Failures come first.
MOST_ROWS = 5000
MOST_DETAILS = 200
MOST_PICTURES = 8
_MOST_EDGES_LOADED = 20_000
_MOST_EDGES_DRAWN = 1_000_000
_MOST_SECONDS_SIMULATED = 30


def of_batch(batch: Batch) -> Json:
    rows, store = words.failures_first(batch), Store(batch.folder)
    read = [row.record for row in rows if row.record and row.record.claims][:MOST_DETAILS]
    used = dict.fromkeys((record.kind, claim.id) for record in batch for claim in record.claims)
    return {
        "subject": "Batch",
        "tone": batch.verdict,
        "title": words.title(batch),
        "lines": [batch.summary, *words.remarks(batch)],
        "words": words,
        "rows": rows[:MOST_ROWS],
        "left_out": max(0, len(rows) - MOST_ROWS),
        "details": {record.file: _details(record, store, number) for number, record in enumerate(read, 1)},
        "undetailed": sum(bool(record.claims) for record in batch) - len(read),
        "skipped": list(batch.skipped.items())[:MOST_ROWS],
        "skipped_count": len(batch.skipped),
        "theorems": {(kind, claim): claim_named(kind, claim) for kind, claim in used if kind},
    }


def _details(record: Record, store: Store, number: int) -> Json:
    pictured = number <= MOST_PICTURES
    # A later run in the same folder may have replaced the outputs, and they would then tell of another model.
    current = sha256(store.certificate(record.file)) == record.certificate_sha256
    result = store.read_result(record.file) if current else {}
    small = (record.edges or 0) <= (_MOST_EDGES_DRAWN if pictured else _MOST_EDGES_LOADED)
    certificate = _certificate(record, store) if current and small else None
    model, network = result.get("model") or {}, result.get("network") or {}
    told = {claim["id"]: claim for claim in result.get("claims", ())}
    partition = network.get("partition", {})
    classes = ", ".join(f"{CLASS_SYMBOLS[name]} {len(cells):,}" for name, cells in partition.items() if cells)
    facts = {
        "Model": record.kind,
        "Network": record.cells and f"{record.cells:,} cells, {record.edges:,} edges; {classes}".strip("; "),
        "Dynamics": certificate and dynamics(certificate.model),
        "Defaults used": ", ".join(model.get("defaults", ())),
        "Simulation": (result.get("simulation") or {}).get("summary"),
        "Certificate": record.certificate,
    }
    return {
        "number": number,
        "record": record,
        "claims": sorted(record.claims, key=lambda claim: claim.status is Status.NOT_APPLICABLE),
        "reasons": {claim.id: told.get(claim.id, {}).get("reason") for claim in record.claims},
        "reading": {
            "facts": {name: fact for name, fact in facts.items() if fact},
            "notes": [*network.get("notes", ()), *model.get("notes", ())],
            "warnings": record.warnings,
        },
        "blocks": blocks(certificate.model.network) if certificate and pictured else None,
        "run": _run(record, certificate) if certificate and pictured else None,
    }


def _certificate(record: Record, store: Store) -> Certificate | None:
    with suppress(SyncertError):
        return Certificate.load(store.certificate(record.file))
    return None


def _run(record: Record, certificate: Certificate) -> str | None:
    """A batch keeps no trajectories, so the few that the page shows are run again from their seeds."""
    if record.seed is None or record.cause == "time-limit" or (result := check(certificate).result) is None:
        return None
    evidence = confirm(result, seed=record.seed, budget=Budget.of(_MOST_SECONDS_SIMULATED))
    return embedded(evidence.trajectory.plot()) if evidence.trajectory else None
