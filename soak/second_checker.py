"""syncert's checker against minicheck.py, on the certificate of one result."""

import syncert
from soak.rational import exact
from syncert import minicheck

_MOST_SWEEPS = 500
"""A longer proof is checked, but not taken through again to compare the boxes."""


def compare(result: syncert.Result) -> tuple[set[str], list[str]]:
    """The claims that the second checker confirms, and where the two disagree."""
    document = result.certificate.to_json()
    outcomes = minicheck.check(document)
    confirmed = {claim for claim, outcome, _ in outcomes if outcome == "confirmed"}
    disputes = [
        f"the second checker rejects {c}: {why}" for c, outcome, why in outcomes if outcome == "FAULT"
    ]
    if "envelope" in confirmed and result["envelope"].conclusion.sweeps <= _MOST_SWEEPS:
        proof = next(entry["proof"] for entry in document["claims"] if entry["id"] == "envelope")
        proof = {key: part for key, part in proof.items() if key != "members"}
        second = minicheck.Model(document["model"])
        lo, hi = (
            [worse(ends[i], ends[k]) for i, k in second.twin.items()]
            for worse, ends in zip((min, max), second.box(proof), strict=True)
        )
        least, most = map(exact, result["envelope"].conclusion.interval)
        # Both take the same monotone steps, so the one that rounds less must end inside the other.
        if (least > lo).any() or (most < hi).any():
            disputes.append("its envelope is narrower than the second checker's, which rounds less")
    return confirmed, disputes
