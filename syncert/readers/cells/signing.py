"""Signs, from the first of: the weights, the named inhibitory cells, the cell table, the edges."""

from collections import Counter
from dataclasses import dataclass

import numpy as np

from syncert.errors import InputError
from syncert.network.selectors import Cells, plain_number
from syncert.readers.cells.signs import DROP, EITHER, UNKNOWN, canonical, says_nothing, transmitters
from syncert.readers.content import SignColumn, Wiring
from syncert.readers.log import Log, count
from syncert.readers.options import Options
from syncert.readers.tables.frame import TextColumn
from syncert.readers.tables.headers import has_role
from syncert.types import Floats, Indices, Mask
from syncert.validation import listing

_MEANINGS = {"excitatory": 1, "inhibitory": -1, "either": EITHER, "drop": DROP}
_MOST_VOTES = 100_000_000


@dataclass(frozen=True)
class Signed:
    weights: Floats
    cells: Indices
    """+1, −1, UNKNOWN, DROP or EITHER. The weights of a cell of either sign are positive."""
    unsigned: bool = False
    """Nothing gave a sign, and the user did not confirm that every cell excites."""


class Signer:
    def __init__(self, wiring: Wiring, options: Options, log: Log) -> None:
        self.wiring, self.options, self.log = wiring, options, log
        self.edges, self.n, self.rules = wiring.synapses, len(wiring.labels), options.rules

    def signed(self) -> Signed:
        wiring, edges, options, log = self.wiring, self.edges, self.options, self.log
        self._warn_of_unused_labels()
        named = None
        if options.inhibitory is not None:
            cells = Cells(wiring.labels, wiring.annotations, log.unclear.items(), "--inhibitory", log.warn)
            named = cells.choose(options.inhibitory)
            if options.inhibitory and not named.any():
                raise InputError(f"--inhibitory {','.join(options.inhibitory)!r} matches no cell; correct it")
        log.use("sign_column", when=options.sign_column == "none" and not wiring.from_matrix)
        log.use("cells_sign_column", when=options.cells_sign_column == "none" and wiring.annotations)
        if edges.weights.min(initial=0) < 0:
            log.note("signs are the weights' own")
            columns = (column.labels for column in (wiring.signs, edges.signs) if column)
            if named is not None or any((self.rules.signs(labels) == UNKNOWN).any() for labels in columns):
                self._warn_if_none_is_left_open(
                    "the weights sign every cell", "give each such label --sign LABEL=either"
                )
            return self._freed(self._declared_beside_weights(named))
        if named is not None:
            log.note(f"signs are from --inhibitory: {count(named.sum(), 'cell')}; the others are excitatory")
            signs = np.where(named, -1, 1).astype(np.int8)
            self._warn_of_overruled(signs, "--inhibitory", cells_too=True)
            self._warn_if_none_is_left_open(
                "--inhibitory makes all other cells excitatory",
                "in its place, sign the known labels of a cell table with --sign LABEL=+ or =-",
            )
            return self._by_cell(signs)
        if wiring.signs or edges.signs:
            return self._from_columns()
        unsigned = not options.all_excitatory and options.matrix is None
        if not options.all_excitatory and options.unknown_sign == "either":
            log.use("unknown_sign")
            log.note("nothing gives any sign, so every cell is of either sign, as asked")
            return self._by_cell(np.full(self.n, EITHER, dtype=np.int8))
        if options.all_excitatory:
            log.use("all_excitatory")
            log.note("every cell is excitatory, as asked")
        elif unsigned:
            log.warn(
                "nothing gives any sign, so every cell was taken as excitatory; "
                f"pass {self._ways_to_sign()}, or --all-excitatory to confirm"
            )
        return Signed(edges.weights, np.zeros(self.n, dtype=np.int8), unsigned)

    def _warn_if_none_is_left_open(self, why: str, mend: str) -> None:
        """Whoever asks for either sign expects the proof to cover both."""
        if self.options.unknown_sign == "either":
            self.log.use("unknown_sign")
            self.log.warn(f"--unknown-sign either had no effect, since {why}; {mend}")

    def _warn_of_overruled(self, cells: Indices, source: str, *, cells_too: bool) -> None:
        """Warn of a column that says otherwise than the signs that were taken from `source`."""
        of_cells, of_edges = self.wiring.signs if cells_too else None, self.edges.signs
        for column, owners, flag in (
            (of_cells, np.arange(self.n), "--cells-sign-column"),
            (of_edges, self.edges.pre, "--sign-column"),
        ):
            if not column:
                continue
            stated, taken = self.rules.signs(column.labels), cells[owners]
            differ = (stated * taken == -1) | ((stated == EITHER) & (abs(taken) == 1))
            if len(wrong := np.unique(owners[differ])):
                examples = listing([self.wiring.labels[k] for k in wrong.tolist()], 3)
                self.log.warn(
                    f"the column {column.title!r} gives another sign than {source}, which was followed, for "
                    f"{count(len(wrong), 'cell')} ({examples}); pass {flag} none to confirm"
                )

    def _signs_of(self, labels: TextColumn) -> Indices:
        self.log.use("sign")
        self.log.use("species", when=any("glutamate" in transmitters(label) for label in labels.values))
        return self.rules.signs(labels)

    def _by_cell(self, cells: Indices) -> Signed:
        factors = np.where(cells == -1, -1, 1).astype(np.int8)
        return Signed(self.edges.weights * factors[self.edges.pre], cells)

    def _ways_to_sign(self) -> str:
        columns = self.wiring.annotations
        values = {title: sorted(set(texts) - {""}) for title, texts in columns.items()}
        classes = {title: held for title, held in values.items() if 0 < len(held) < self.n}
        if not classes:
            return (
                "--cells or --inhibitory"
                if self.wiring.from_matrix
                else "--cells, --inhibitory or --sign-column"
            )
        # A column of types is likelier to tell the signs than one of sides, though that has fewer values.
        title = min(
            classes, key=lambda t: (len(classes[t]) == 1, not has_role([t], "cell class"), len(classes[t]))
        )
        if list(map(plain_number, classes[title])) == [0, 1]:
            return f"--inhibitory '{title}=1' if a 1 in the cell table marks the inhibitory cells"
        others = f"; the table also has {listing([t for t in columns if t != title])}" * (len(columns) > 1)
        held = listing(classes[title], 12)
        return f"--inhibitory '{title}=VALUE' (in the cell table it holds {held}{others})"

    def _warn_of_unused_labels(self) -> None:
        labels = [text for c in (self.wiring.signs, self.edges.signs) if c for text in c.labels.values]
        held = {name for label in labels for name in (canonical(label), *transmitters(label))}
        if unused := [label for label in self.options.sign if canonical(label) not in held]:
            self.log.use("sign")
            self.log.warn(f"--sign had no effect for {listing(unused)}: no cell or edge is labelled so")

    def _declared_beside_weights(self, named: Mask | None) -> Indices:
        """Beside signed weights, other sources only class the cells with no output, and must agree."""
        wiring, edges, options = self.wiring, self.edges, self.options
        declared = np.zeros(self.n, dtype=np.int8)
        chosen = bool(options.sign or options.species)
        if edges.signs:
            self.log.use("sign_column")
            stated = self._signs_of(edges.signs.labels)
            asked = chosen or options.sign_column is not None
            self._compare(stated, f"the column {edges.signs.title!r}", asked, "pass --sign-column none")
            declared[edges.pre[(stated == -1) & (edges.weights == 0)]] = -1
            declared[self._senders_of_either(stated, edges.signs)] = EITHER
        if wiring.signs:
            self.log.use("cells_sign_column")
            stated, source = self._signs_of(wiring.signs.labels), f"the cells' {wiring.signs.title!r}"
            asked = chosen or options.cells is not None or options.cells_table is not None
            self._compare(stated[edges.pre], source, asked, "pass --cells-sign-column none")
            declared = np.where(stated == UNKNOWN, declared, stated)
        if named is not None:
            self._compare(-named.astype(np.int8)[edges.pre], "--inhibitory", True, "leave the option out")
            declared[named] = -1
            if len(others := np.unique(edges.pre[(edges.weights < 0) & ~named[edges.pre]])):
                examples = listing([wiring.labels[k] for k in others.tolist()], 3)
                self.log.warn(
                    f"cells that --inhibitory does not name inhibit too, by their weights: {examples}"
                )
        return declared

    def _freed(self, cells: Indices) -> Signed:
        """Signed weights, with the signs taken off the cells that are labelled as of either sign."""
        edges, either = self.edges, cells == EITHER
        if not either.any():
            return Signed(edges.weights, cells)
        mixed = np.intersect1d(edges.pre[edges.weights > 0], edges.pre[edges.weights < 0])
        for cell in mixed[either[mixed]][:1].tolist():
            raise InputError(
                f"{self.wiring.labels[cell]!r} both excites and inhibits by its weights, but a cell of "
                "either sign does only one; correct its weights or its label"
            )
        self.log.note(f"took {count(either.sum(), 'cell')} as of either sign, whatever their weights say")
        return Signed(np.where(either[edges.pre], abs(edges.weights), edges.weights), cells)

    def _senders_of_either(self, signs: Indices, column: SignColumn) -> Mask:
        """The cells whose edges are of either sign. A family varies the sign of a cell, not of one edge."""
        edges = self.edges
        either, real = np.zeros(self.n, dtype=bool), (edges.weights != 0) & (signs != DROP)
        either[edges.pre[(signs == EITHER) & ~real]] = True
        either[edges.pre[real]] = False  # A row of weight 0 speaks only for a cell with no output.
        either[edges.pre[(signs == EITHER) & real]] = True
        for cell in edges.pre[either[edges.pre] & real & (signs != EITHER)][:1].tolist():
            raise InputError(
                f"by the column {column.title!r}, only some edges from {self.wiring.labels[cell]!r} are of "
                "either sign, but all of a cell's edges change sign together; "
                "label them alike, or sign that cell in a table given with --cells"
            )
        return either

    def _compare(self, stated: Indices, source: str, asked: bool, mend: str) -> None:
        """A source of signs that contradicts the weights is an error if the user asked for it."""
        edges, labels = self.edges, self.wiring.labels
        wrong = np.flatnonzero(((stated == 1) & (edges.weights < 0)) | ((stated == -1) & (edges.weights > 0)))
        if len(wrong):
            k = wrong[0]
            pre, post, weight = labels[edges.pre[k]], labels[edges.post[k]], edges.weights[k]
            clash = f"{source} contradicts the signed weight {weight:g} from {pre!r} onto {post!r}"
            if asked:
                raise InputError(f"{clash}; correct one of them, or {mend}")
            self.log.warn(f"{clash} ({count(len(wrong), 'row')} in all); the weights' signs were kept")

    def _from_columns(self) -> Signed:
        """The cell table signs the cells that it labels, and the edges sign the others."""
        of_cells, of_edges = self.wiring.signs, self.edges.signs
        if (first := of_cells or of_edges) and first.doubt:
            self.log.warn(first.doubt)
        labels = of_cells.labels if of_cells else TextColumn(np.zeros(self.n, dtype=np.int32), [""])
        if of_cells:
            self.log.use("cells_sign_column")
            # The transmitters that are predicted for single edges are expected to vary.
            if of_edges and not any(map(transmitters, of_edges.labels.values)):
                self._warn_of_overruled(self.rules.signs(labels), "the cell table", cells_too=False)
            elif of_edges and not labels.where(says_nothing).any():
                self.log.note(f"did not use the edges' {of_edges.title!r}: the cell table signs every cell")
            self.log.note(f"signs are from the cells' {of_cells.title!r}{self._legend(labels)}")
        blank = labels.where(says_nothing) & (self.rules.signs(labels) == UNKNOWN)
        if of_edges and blank.any():
            self.log.use("sign_column")
            which = f"the signs of {count(blank.sum(), 'other cell')}" if of_cells else "signs"
            if not any(map(transmitters, of_edges.labels.values)):
                self.log.note(
                    f"{which} are from each edge's {of_edges.title!r}{self._legend(of_edges.labels)}"
                )
                return self._edge_by_edge(of_edges, self._cell_signs(labels, ~blank))
            voted = self._majority(of_edges)
            self.log.note(f"{which} are from each cell's majority {of_edges.title!r}{self._legend(voted)}")
            codes = np.where(blank, voted.codes + len(labels.values), labels.codes)
            labels = TextColumn(codes, labels.values + voted.values)
        return self._by_cell(self._cell_signs(labels, np.ones(self.n, dtype=bool)))

    def _legend(self, labels: TextColumn) -> str:
        """What the labels were taken to mean, unless they say it themselves."""
        signs = {label: self.rules.sign(label) for label in sorted(set(labels.values))}
        words = {1: "excitatory", -1: "inhibitory", EITHER: "either", DROP: "dropped"}
        groups = {word: [label for label in signs if signs[label] == value] for value, word in words.items()}
        parts = [f"{listing(group, 4)} {word}" for word, group in groups.items() if group not in ([], [word])]
        return f": {'; '.join(parts)}" if parts else ""

    def _edge_by_edge(self, column: SignColumn, cells: Indices) -> Signed:
        edges, gaps, labels = self.edges, self.wiring.gaps, self.wiring.labels
        signs = np.where(cells[edges.pre] == UNKNOWN, self._signs_of(column.labels), cells[edges.pre])
        unknown = (signs == UNKNOWN) & (edges.weights != 0)
        if unknown.any():
            first = int(np.argmax(unknown))
            example = f"the first is {labels[edges.pre[first]]} → {labels[edges.post[first]]}"
            signs[unknown] = self._sign_by_policy(column.labels.take(unknown), "edge", example)
        cells[edges.pre[(signs == -1) & (edges.weights == 0)]] = -1
        cells[self._senders_of_either(signs, column)] = EITHER
        if self.options.unknown_sign == "either":
            self._leave_open(cells, signs)
        dropped = signs == DROP
        if dropped.any():
            self.log.note(f"dropped {count(dropped.sum(), 'row')} by their {column.title!r}")
            connected = np.concatenate([edges.pre[~dropped], edges.post[~dropped], gaps.pre, gaps.post])
            cells[np.setdiff1d([edges.pre[dropped], edges.post[dropped]], connected)] = DROP
        return Signed(edges.weights * np.select([dropped, signs == -1], [0, -1], 1), cells)

    def _leave_open(self, cells: Indices, signs: Indices) -> None:
        """Give either sign to the cells that no edge signs: their class still decides their τ and input."""
        unsigned = cells == UNKNOWN
        unsigned[self.edges.pre[abs(signs) == 1]] = False
        if unsigned.any():
            self.log.use("unknown_sign")
            self.log.note(f"took {count(unsigned.sum(), 'cell')} with no output as of either sign, as asked")
            cells[unsigned] = EITHER

    def _majority(self, column: SignColumn) -> TextColumn:
        """Each cell's transmitter with the most output weight, or "tie" between two of different signs."""
        kinds = TextColumn.of(
            "" if says_nothing(label) else canonical(label) for label in column.labels.values
        )
        spelling = dict(zip(kinds.codes.tolist(), column.labels.values, strict=True))
        n, m = self.n, len(kinds.values)
        if n * m > _MOST_VOTES:
            raise InputError(f"column {column.title!r} has {m:,} labels; choose another with --sign-column")
        ballot = self.edges.pre.astype(np.intp)
        ballot *= m
        ballot += kinds.codes[column.labels.codes]
        votes = np.bincount(ballot, self.edges.weights, n * m).reshape(n, m)
        votes[:, [k for k, kind in enumerate(kinds.values) if not kind]] = 0
        signs = np.array([self.rules.sign(spelling[k]) for k in range(m)])
        winner, most = votes.argmax(axis=1), votes.max(axis=1)
        rivals = (votes > 0) & (signs != signs[winner][:, None])
        tied = (rivals & (votes >= most[:, None] * (1 - 1e-12))).any(axis=1)
        if split := (rivals.any(axis=1) & ~tied).sum():
            self.log.note(f"overruled a minority transmitter of another sign in {count(split, 'cell')}")
        codes = np.select([most == 0, tied], [m, m + 1], winner)
        return TextColumn(codes, [*(spelling[k] for k in range(m)), "", "tie"]).take(np.arange(n))

    def _cell_signs(self, labels: TextColumn, needed: Mask) -> Indices:
        """The sign of each cell's label. The user's policy decides those that are needed but unknown."""
        cells = self._signs_of(labels)
        unknown = needed & (cells == UNKNOWN)
        policy = self.options.unknown_sign
        if unknown.any() and policy != "either" and (policy == "error" or not self.wiring.signs):
            # Edges can say nothing of a cell with no output, and its sign changes no weight.
            idle = unknown & (np.bincount(self.edges.pre, self.edges.weights, self.n) == 0)
            if idle.any():
                self.log.note(
                    f"{count(idle.sum(), 'cell')} with no output and no known sign counted as excitatory"
                )
            unknown &= ~idle
        if unknown.any():
            examples = listing([self.wiring.labels[k] for k in np.flatnonzero(unknown).tolist()], 3)
            cells[unknown] = self._sign_by_policy(labels.take(unknown), "cell", examples)
        return cells

    def _sign_by_policy(self, labels: TextColumn, noun: str, examples: str) -> int:
        """The sign that --unknown-sign gives to these cells or edges. Without it, an error that asks."""
        policy = self.options.unknown_sign
        self.log.use("unknown_sign")
        tally: Counter[str] = Counter()
        for label, number in zip(labels.values, np.bincount(labels.codes).tolist(), strict=True):
            tally["none given" if says_nothing(label) else label] += number
        causes = [f"{label}: {number:,}" for label, number in tally.most_common()]
        # The error asks for a sign for each label, and so must show them.
        what = f"{count(len(labels.codes), noun)} ({listing(causes, 24 if policy == 'error' else 6)})"
        if policy != "error":
            done = {"drop": "dropped", "either": "taken as of either sign"}.get(policy, f"taken as {policy}")
            self.log.note(f"no sign is known for {what}; {done}, as asked")
            return _MEANINGS[policy]
        mends = []
        if self.options.species is None and any("glutamate" in transmitters(label) for label in tally):
            mends.append("--species fly or mammal for glutamate (in the worm it has no one sign)")
        if signable := [label for label, _ in tally.most_common() if label not in ("none given", "tie")]:
            mends.append(f"--sign '{signable[0]}=+' (or =-) for each label")
        mends.append("--unknown-sign excitatory, inhibitory, either or drop")
        mends.append("name the inhibitory cells with --inhibitory")
        also = "".join(f". Also, {warning}" for warning in self.log.warnings if "--directed" in warning)
        raise InputError(f"no sign is known for {what}: {examples}. Pass {', or '.join(mends)}{also}")
