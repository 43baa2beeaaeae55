"""Search for equilibria, for the proof of each, and for runs that refute a property."""

from collections.abc import Callable, Iterator, Sequence
from contextlib import suppress
from functools import cached_property, partial
from itertools import chain

import numpy as np

from syncert.claims.rate import neighbourhood, refutation, trapping_box
from syncert.claims.rate.equilibria import Equilibrium
from syncert.claims.rate.equilibrium import SteadyStates
from syncert.claims.rate.quantities import Quantities
from syncert.errors import ProofError, Undecided
from syncert.proofs import large_definite
from syncert.search.attempt import Attempt
from syncert.search.memo import Memo, Store
from syncert.search.rate.equilibrium import delayed, radius, roots
from syncert.search.rate.equilibrium.field import DENSE, SMALL, Field
from syncert.search.rate.equilibrium.quadratic import Linearisation
from syncert.search.rate.jump import contracted_anywhere, only_equilibrium
from syncert.search.rate.sweeps import FloatSweeps
from syncert.types import Floats, Json

Submit = Callable[[Json], bool]
"""Whether the checker accepts a proof."""

_WORK = 3e7
"""Edges visited by one iteration that runs unasked, though never fewer than 12 steps nor more than 400."""
DELAYED = 2500
"""The most cells for which a proof that allows for delays is looked for, on request."""
_BRANCHES = Store[int, list[Floats]]()
"""By the number of cells: the equilibria of the last model, from which a sweep follows each branch."""


def start_from(states: Sequence[Floats], memo: Memo) -> None:
    """Have the next search begin at these states, such as the equilibria on both sides of its model."""
    _BRANCHES.within(memo)[len(states[0])] = list(states)


def search(obligation: SteadyStates, attempt: Attempt) -> None:
    def submit(proof: Json) -> bool:
        attempt.rejection = None
        attempt.submit(proof)
        return attempt.rejection is None

    exact = obligation.exact
    if not exact.model.input.forms:
        _Search(exact, attempt, submit).run()
        return
    submit({"equilibria": [], "boxes": []})
    if obligation.ranged.any():
        _over_constants(obligation, attempt, submit)
    else:
        _Search(exact, attempt, submit).run()


def _over_constants(obligation: SteadyStates, attempt: Attempt, submit: Submit) -> None:
    """Try a few constants in the range of the input, and keep the one that refutes most."""
    exact, ranged = obligation.exact, obligation.ranged
    signals, inhibitory = exact.model.input, exact.model.network.partition.I[ranged]
    ends = np.array([[float(end or 0) for end in form.bounds()] for form in signals.forms])
    low, high = ends[signals.which[ranged]].T
    alternate = np.arange(len(low)) % 2 == 0
    at_low = np.array([inhibitory, alternate])
    choices = np.vstack([np.where(at_low, low, high), high, low, low / 2 + high / 2], dtype=float)
    most = 0

    def offer(constants: Floats, proof: Json) -> bool:
        nonlocal most
        proof = proof | {"input": constants}
        try:
            count = len(attempt.case.judge(proof).refutations)
        except ProofError:
            return False
        if count > most and submit(proof):
            most = count
        return True

    unique = list({choice.tobytes(): choice for choice in choices}.values())
    for constants in unique[: 5 if len(ranged) <= SMALL or attempt.named else 1]:
        _Search(obligation.pinned(constants), attempt, partial(offer, constants)).run()


class _Search:
    def __init__(self, exact: Quantities, attempt: Attempt, submit: Submit) -> None:
        self.exact, self.attempt, self.submit, self.budget = exact, attempt, submit, attempt.budget
        self.field = field = Field(exact)
        self.steps = int(np.clip(_WORK / (exact.model.network.edges + 1), 400 if attempt.named else 12, 400))
        self.known = _BRANCHES.within(attempt.memo).get(field.n, [])
        self.shared = contracted_anywhere(FloatSweeps(exact), attempt)
        """What the envelope of a large network has found."""
        self.scaling = (
            self.shared.u if self.shared else radius.scaling(field, field.steepest, self.steps, self.budget)
        )
        """If there is one, the radius is below 1 everywhere, and the equilibrium is unique."""

    def run(self) -> None:
        field, attempt = self.field, self.attempt
        if field.model.input.forms:
            # Where the radius is below 1 everywhere, the envelope is already the narrowest box.
            if self.scaling is None and (boxes := self._boxes()):
                self.submit({"equilibria": [], "boxes": boxes})
            return
        states = self._iterated if self.scaling is not None or field.n > SMALL else []
        if field.n > SMALL:
            proofs = [proof for S in states if (proof := self._by_radius(S))]
            proven = self._offer([iter([proof]) for proof in proofs])
            if proven and (not attempt.named or (self.scaling is not None and field.n > DENSE)):
                return
            if not proven and field.n > DENSE:
                self.submit({"equilibria": [], "boxes": self._boxes()})
            attempt.afford(f"the dense search on {field.n:,} cells", by_default=field.n <= DENSE)
            if field.n > DENSE:
                attempt.say("looking for equilibria, by simulation and Newton's method")
        if self.scaling is None or not states:
            states = roots.solved(field, [*self.known, *states], self.budget)
        _BRANCHES.within(attempt.memo)[field.n] = states or self.known
        if not self._offer([self._proofs(S) for S in states]) and not attempt.settled:
            self.submit({"equilibria": [], "boxes": self._boxes()})

    @cached_property
    def _iterated(self) -> list[Floats]:
        field, unique = self.field, self.scaling is not None
        if self.shared and (S := only_equilibrium(FloatSweeps(self.exact), self.attempt)) is not None:
            return [S]
        begun = roots.starts(field, 4 if field.n <= SMALL and not unique else 0)
        # One start is enough if the equilibrium is unique, and all that a very large network can afford.
        begun = begun[:, :1] if unique or self.steps < 100 else begun
        if not unique and SMALL < field.n <= DENSE:
            begun = np.column_stack([begun, *roots.patches(field), *self.known])
        # The radius also bounds the error of a rough state, so a large network need not converge.
        found = roots.iterated(field, begun, self.steps, self.budget, rough=unique and field.n > DENSE)
        return [roots.tidied(field, S) for S in found]

    def _by_radius(self, S: Floats) -> Json | None:
        return radius.stability(self.field, S, self.steps, self.budget, self.scaling)

    def _proofs(self, S: Floats) -> Iterator[Json]:
        """Proofs of one equilibrium, the most telling first."""
        field, near = self.field, Linearisation(self.field, S, self.attempt)
        has_delays, by_radius = field.model.delays is not None, self._by_radius(S)
        by_form = self._by_form(near, by_radius)
        # P gives the better rate, where it is cheap and no kink weakens it.
        if self.attempt.rates and field.n <= DENSE and not (has_delays or near.loose):
            yield from by_form
        if by_radius:
            yield by_radius | (near.evidence if field.n <= SMALL else {})
        if has_delays and not near.loose and field.n <= (DELAYED if self.attempt.named else DENSE):
            yield from delayed.proofs(field, S, self.budget)
        yield from chain(near.existence(), by_form) if has_delays else chain(by_form, near.existence())

    def _by_form(self, near: Linearisation, by_radius: Json | None) -> Iterator[Json]:
        large_definite.refuse_too_large(near.order)
        wanted = self.attempt.rates and near.separate_basin and self.field.model.delays is None
        for proof in near.stability():
            if wanted and "floor" in proof and (basin := self._basin(near, by_radius)):
                yield proof | {"basin": basin}
            yield proof

    def _basin(self, near: Linearisation, by_radius: Json | None) -> Json | None:
        """The proof with the wider basin, as a part of another about the same state."""
        options = [found] if self.scaling is None and (found := near.basin()) else []
        if by_radius:
            u = by_radius["u"]
            options.append(((by_radius["reach"] / self.field.moved(u)).min() * u.min(), by_radius))
        _, proof = max(options, key=lambda option: option[0], default=(0, {}))
        return {key: value for key, value in proof.items() if key not in ("state", "eigenvalue")}

    def _offer(self, options: Sequence[Iterator[Json]]) -> bool:
        """Submit the first proof of each equilibrium; or, if that fails, the first of each that checks."""
        pairs = [(first, rest) for rest in options if (first := next(rest, None))]
        if not pairs:
            return False
        if self.submit({"equilibria": [first for first, _ in pairs], "boxes": []}):
            return True
        kept: list[tuple[Json, Equilibrium]] = []
        for first, rest in pairs:
            for proof in chain([first] * (len(pairs) > 1), rest):
                with suppress(ProofError, Undecided):
                    found = neighbourhood.equilibrium(self.exact, proof)
                    intervals = ((found.interval, other.interval) for _, other in kept)
                    if all(
                        refutation.by_two_runs(self.exact.model, "equilibrium", *two) for two in intervals
                    ):
                        kept.append((proof, found))
                    break
        self.attempt.rejection = None
        return bool(kept) and self.submit({"equilibria": [proof for proof, _ in kept], "boxes": []})

    def _boxes(self) -> list[Json]:
        """Trapping boxes round the ends of a few runs."""
        field = self.field
        if not field.f.monotone or (self.steps < 100 and not self.attempt.named):
            return []
        boxes = []
        for S in self._iterated[:6]:
            if box := radius.trapping_box(field, S, self.steps, self.budget):
                with suppress(ProofError, Undecided):
                    trapping_box.trapping_box(self.exact, box)
                    boxes.append(box)
        return boxes
