"""Cells whose sign is in doubt: the vote of their edges' transmitters, and the user's policy."""

from collections import Counter

import numpy as np

from syncert.errors import InputError
from syncert.readers.cells.signs import DROP, UNKNOWN, SignRules, canonical, says_nothing, transmitters
from syncert.readers.content import Edges, Marks, Wiring
from syncert.readers.log import Log, count
from syncert.readers.options import Options
from syncert.readers.tables.frame import Coded
from syncert.types import Indices, Mask
from syncert.validation import listing

_POLICIES = {"excitatory": 1, "inhibitory": -1, "drop": DROP}
_MOST_VOTES = 100_000_000


def majority(n: int, edges: Edges, marks: Marks, rules: SignRules, log: Log) -> Coded:
    """Each cell's transmitter with the most output weight, or "tie" between two of different signs."""
    kinds = Coded.of("" if says_nothing(label) else canonical(label) for label in marks.labels.values)
    spelling = dict(zip(kinds.codes.tolist(), marks.labels.values, strict=True))
    m = len(kinds.values)
    if n * m > _MOST_VOTES:
        raise InputError(
            f"column {marks.column!r} has {m:,} different labels; choose another with --sign-column"
        )
    ballot = edges.pre.astype(np.intp)
    ballot *= m
    ballot += kinds.codes[marks.labels.codes]
    votes = np.bincount(ballot, edges.weights, n * m).reshape(n, m)
    votes[:, [k for k, kind in enumerate(kinds.values) if not kind]] = 0
    signs = np.array([rules.sign(spelling[k]) for k in range(m)])
    winner, most = votes.argmax(axis=1), votes.max(axis=1)
    rivals = (votes > 0) & (signs != signs[winner][:, None])
    tied = (rivals & (votes >= most[:, None] * (1 - 1e-12))).any(axis=1)
    if split := int((rivals.any(axis=1) & ~tied).sum()):
        log.note(
            f"{count(split, 'cell')} also had a minority transmitter of another sign, which was overruled"
        )
    codes = np.select([most == 0, tied], [m, m + 1], winner)
    return Coded(codes, [*(spelling[k] for k in range(m)), "", "tie"]).take(np.arange(n))


def settled(
    cells: Indices, labels: Coded, among: Mask, wiring: Wiring, options: Options, log: Log
) -> Indices:
    """`cells` with the user's policy applied to those of unknown sign."""
    unknown = among & (cells == UNKNOWN)
    if not unknown.any():
        return cells
    edges = wiring.synapses
    sends = np.bincount(edges.pre, edges.weights, len(cells)) > 0
    # Edges can say nothing of a cell with no output, and its sign changes no weight.
    idle = unknown & ~sends if options.unknown_sign == "error" or not wiring.marks else np.zeros_like(sends)
    if idle.any():
        log.note(f"{count(int(idle.sum()), 'cell')} with no output and no known sign counted as excitatory")
    unknown &= ~idle
    if not unknown.any():
        return cells
    examples = listing([wiring.labels[k] for k in np.flatnonzero(unknown).tolist()], 3)
    return np.where(unknown, policy(labels.take(unknown), "cell", examples, options, log), cells).astype(
        np.int8
    )


def policy(labels: Coded, noun: str, examples: str, options: Options, log: Log) -> int:
    """The sign that the user gives to what has none. With no policy, ask."""
    tally: Counter[str] = Counter()
    for label, number in zip(labels.values, np.bincount(labels.codes).tolist(), strict=True):
        tally["none given" if says_nothing(label) else label] += number
    causes = [f"{label}: {number:,}" for label, number in tally.most_common()]
    # The error asks for a sign for each label, and so must show them.
    shown = listing(causes, 24) if options.unknown_sign == "error" else listing(causes)
    what = f"{count(len(labels.codes), noun)} ({shown})"
    if options.unknown_sign != "error":
        done = "dropped" if options.unknown_sign == "drop" else f"taken as {options.unknown_sign}"
        log.note(f"no sign is known for {what}; {done}, as asked")
        return _POLICIES[options.unknown_sign]
    mends = []
    if options.species is None and any("glutamate" in transmitters(label) for label in tally):
        mends.append("--species fly or mammal for glutamate (in the worm it has no one sign)")
    if signable := [label for label, _ in tally.most_common() if label not in ("none given", "tie")]:
        mends.append(f"--sign '{signable[0]}=+' (or =-) for each label")
    mends += ["--unknown-sign excitatory, inhibitory or drop", "name the inhibitory cells with --inhibitory"]
    also = "".join(f". Also, {warning}" for warning in log.warnings if "--directed" in warning)
    raise InputError(f"no sign is known for {what}: {examples}. Pass {', or '.join(mends)}{also}")
