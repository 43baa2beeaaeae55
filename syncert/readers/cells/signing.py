"""Signs, from the first of: the weights, the named inhibitory cells, the cell table, the edges."""

from dataclasses import dataclass

import numpy as np

from syncert.errors import InputError
from syncert.readers.cells.selectors import choose_cells
from syncert.readers.cells.sign_columns import signs_of
from syncert.readers.cells.signs import DROP, UNKNOWN, SignRules, canonical, says_nothing, transmitters
from syncert.readers.cells.unknown_signs import majority, policy, settled
from syncert.readers.content import Marks, Wiring
from syncert.readers.log import Log, count
from syncert.readers.options import Options
from syncert.readers.tables.frame import Coded
from syncert.types import Floats, Indices, Mask
from syncert.validation import listing


@dataclass(frozen=True)
class Signed:
    weights: Floats
    cells: Indices
    """+1, −1, UNKNOWN or DROP."""
    unsigned: bool = False


def sign(wiring: Wiring, options: Options, log: Log) -> Signed:
    edges, n = wiring.synapses, len(wiring.labels)
    rules = SignRules.of(options.species, options.sign)
    _warn_of_unused(wiring, options, log)
    named = None
    if options.inhibitory is not None:
        named = choose_cells(options.inhibitory, wiring.labels, wiring.annotations, "--inhibitory")
    if edges.weights.min(initial=0) < 0:
        log.note("signs are the weights' own")
        return Signed(edges.weights, _declared_beside_weights(wiring, named, rules, options, log))
    if named is not None:
        log.note(f"signs are from --inhibitory: {count(int(named.sum()), 'cell')}; the others are excitatory")
        cells = np.where(named, -1, 1).astype(np.int8)
        return Signed(edges.weights * cells[edges.pre], cells)
    if wiring.marks or edges.marks:
        return _from_marks(wiring, rules, options, log)
    if options.all_excitatory:
        log.note("every cell is excitatory, as asked")
    elif options.matrix is None:
        mend = "--cells or --inhibitory" if wiring.from_matrix else "--cells, --inhibitory or --sign-column"
        if len(wiring.annotations) == 1 and options.cells is not None:
            (labels,) = wiring.annotations.values()
            mend = f"--inhibitory with some of the cell table's labels ({listing(sorted(set(labels)), 12)})"
        elif options.cells is not None:
            mend = f"--inhibitory COLUMN=VALUE (the cell table has {listing(list(wiring.annotations))})"
        log.warn(
            f"nothing gives any sign, so every cell was taken as excitatory; pass {mend}, "
            "or --all-excitatory to confirm"
        )
    unsigned = not options.all_excitatory and options.matrix is None
    return Signed(edges.weights, np.zeros(n, dtype=np.int8), unsigned)


def _warn_of_unused(wiring: Wiring, options: Options, log: Log) -> None:
    if not options.sign:
        return
    labels = [
        label for marks in (wiring.marks, wiring.synapses.marks) if marks for label in marks.labels.values
    ]
    held = {name for label in labels for name in (canonical(label), *transmitters(label))}
    if unused := [label for label in options.sign if canonical(label) not in held]:
        log.warn(f"--sign had no effect for {listing(unused)}: no cell or edge is labelled so")


def _declared_beside_weights(
    wiring: Wiring, named: Mask | None, rules: SignRules, options: Options, log: Log
) -> Indices:
    """Other sources can only class the cells that have no output, and must agree on the rest."""
    edges = wiring.synapses
    declared = np.zeros(len(wiring.labels), dtype=np.int8)
    chosen = bool(options.sign or options.species)

    def compare(stated: Indices, source: str, asked: bool, mend: str) -> None:
        wrong = np.flatnonzero(((stated == 1) & (edges.weights < 0)) | ((stated == -1) & (edges.weights > 0)))
        if len(wrong):
            pre, post = wiring.labels[edges.pre[wrong[0]]], wiring.labels[edges.post[wrong[0]]]
            weight = edges.weights[wrong[0]]
            clash = f"{source} contradicts the signed weight {weight:g} from {pre!r} onto {post!r}"
            if asked:
                raise InputError(f"{clash}; correct one of them, or {mend}")
            log.warn(f"{clash} ({count(len(wrong), 'row')} in all); the weights' signs were kept")

    if edges.marks:
        stated = signs_of(edges.marks, rules)
        asked = chosen or options.sign_column is not None
        compare(stated, f"the column {edges.marks.column!r}", asked, "pass --sign-column none")
        declared[edges.pre[(stated == -1) & (edges.weights == 0)]] = -1
    if wiring.marks:
        stated = signs_of(wiring.marks, rules)
        asked = chosen or options.cells is not None or options.cells_table is not None
        compare(
            stated[edges.pre], f"the cells' {wiring.marks.column!r}", asked, "pass --cells-sign-column none"
        )
        declared = np.where(stated == UNKNOWN, declared, stated)
    if named is not None:
        compare(-named.astype(np.int8)[edges.pre], "--inhibitory", True, "leave the option out")
        declared[named] = -1
    return declared


def _from_marks(wiring: Wiring, rules: SignRules, options: Options, log: Log) -> Signed:
    edges, n = wiring.synapses, len(wiring.labels)
    labels = wiring.marks.labels if wiring.marks else Coded(np.zeros(n, dtype=np.int32), [""])
    cells = signs_of(Marks("", labels), rules)
    if wiring.marks:
        log.note(f"signs are from the cells' {wiring.marks.column!r}{_legend(labels, rules)}")
    open_cells = labels.where(says_nothing) & (cells == UNKNOWN)
    if edges.marks and open_cells.any():
        which = f"the signs of {count(int(open_cells.sum()), 'other cell')}" if wiring.marks else "signs"
        if not any(map(transmitters, edges.marks.labels.values)):
            log.note(
                f"{which} are from each edge's {edges.marks.column!r}{_legend(edges.marks.labels, rules)}"
            )
            cells[~open_cells] = settled(cells, labels, ~open_cells, wiring, options, log)[~open_cells]
            return _edge_by_edge(wiring, edges.marks, cells, rules, options, log)
        voted = majority(n, edges, edges.marks, rules, log)
        log.note(f"{which} are from each cell's majority {edges.marks.column!r}{_legend(voted, rules)}")
        codes = np.where(open_cells, voted.codes + len(labels.values), labels.codes)
        labels = Coded(codes, labels.values + voted.values)
        cells = signs_of(Marks("", labels), rules)
    cells = settled(cells, labels, np.ones(n, dtype=bool), wiring, options, log)
    return Signed(edges.weights * np.where(cells == -1, -1, 1).astype(np.int8)[edges.pre], cells)


def _legend(labels: Coded, rules: SignRules) -> str:
    """What the labels were taken to mean, unless they say it themselves."""
    signs = {label: rules.sign(label) for label in sorted(set(labels.values))}
    words = {1: "excitatory", -1: "inhibitory", DROP: "dropped"}
    groups = {word: [label for label in signs if signs[label] == value] for value, word in words.items()}
    parts = [f"{listing(group, 4)} {word}" for word, group in groups.items() if group not in ([], [word])]
    return f": {'; '.join(parts)}" if parts else ""


def _edge_by_edge(
    wiring: Wiring, marks: Marks, cells: Indices, rules: SignRules, options: Options, log: Log
) -> Signed:
    edges, n = wiring.synapses, len(cells)
    signs = np.where(cells[edges.pre] == UNKNOWN, signs_of(marks, rules), cells[edges.pre])
    unknown = (signs == UNKNOWN) & (edges.weights != 0)
    if unknown.any():
        first = int(np.argmax(unknown))
        example = f"the first is {wiring.labels[edges.pre[first]]} → {wiring.labels[edges.post[first]]}"
        signs[unknown] = policy(marks.labels.take(unknown), "edge", example, options, log)
    cells[edges.pre[(signs == -1) & (edges.weights == 0)]] = -1
    dropped = signs == DROP
    if dropped.any():
        log.note(f"dropped {count(int(dropped.sum()), 'row')} by their {marks.column!r}")
        left = np.bincount(
            np.concatenate([edges.pre[~dropped], edges.post[~dropped], wiring.gaps.pre, wiring.gaps.post]),
            minlength=n,
        )
        touched = np.concatenate([edges.pre[dropped], edges.post[dropped]])
        cells[touched[left[touched] == 0]] = DROP
    return Signed(np.where(dropped, 0.0, edges.weights * signs), cells)
