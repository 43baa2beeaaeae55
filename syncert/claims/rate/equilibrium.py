"""Proven equilibria, each stable, unstable or undecided, and the runs that refute a property.

The theorems are in `neighbourhood`, `trapping_box` and `refutation`. Two stable equilibria whose bounds are
disjoint show multistability. The claim never says that it has found every equilibrium.

Its conclusion needs a constant input, but its refutations do not. An input that is known only as a range may
be any one constant in that range, and a trapping box holds under a varying input. So with such an input the
claim is not applicable, and its proof can still refute.
"""

from collections.abc import Iterator, Sequence
from dataclasses import dataclass, replace
from itertools import combinations

import numpy as np

from syncert.claims.claim import Claim
from syncert.claims.conclusion import Conclusion, Property
from syncert.claims.finding import Finding, Status
from syncert.claims.rate import refutation
from syncert.claims.rate.delayed_form import Split
from syncert.claims.rate.equilibria import Equilibria, Equilibrium
from syncert.claims.rate.neighbourhood import EQUILIBRIUM, equilibrium
from syncert.claims.rate.quantities import Quantities
from syncert.claims.rate.refutation import Bounds, CounterExample
from syncert.claims.rate.trapping_box import BOX, trapping_box
from syncert.frozen import Frozen
from syncert.models import features
from syncert.models.rate import RateModel, forms
from syncert.proofs.proof import Proof, array, parts, require
from syncert.proofs.real import Real
from syncert.proofs.rounding import DOWN, UP, decimal_bound
from syncert.proofs.schema import VECTOR, list_of, table
from syncert.types import Floats, Mask

MOST_RUNS = 64
"""How many equilibria, and how many boxes, one proof may hold."""


@dataclass(frozen=True, eq=False)
class SteadyStates(Frozen):
    """To show: that the proof's equilibria exist, and that its boxes trap runs."""

    exact: Quantities

    @property
    def ranged(self) -> Mask:
        return ranged_cells(self.exact.model)

    def pinned(self, constants: Floats) -> Quantities:
        """The model in which the cells with a range of inputs have these constants."""
        exact, ranged, chosen = self.exact, self.ranged, Real.of(constants)
        outside = exact.v_min[ranged].exceeds(chosen) | chosen.exceeds(exact.v_max[ranged])
        require(not outside.any(), "an input is chosen outside its range")
        return Quantities(with_inputs(exact.model, ranged, constants))


def ranged_cells(model: RateModel) -> Mask:
    """The cells whose input is known only as a range."""
    ranges = [isinstance(form, forms.Range) for form in model.input.forms]
    return np.asarray(np.array([*ranges, False])[model.input.which])


def with_inputs(model: RateModel, cells: Mask, constants: Floats) -> RateModel:
    """The same model, with these constant inputs to `cells`."""
    chosen = dict(zip(np.flatnonzero(cells).tolist(), constants.tolist(), strict=True))
    inputs = [chosen[i] if i in chosen else model.input.entry(i) for i in range(len(cells))]
    # Not `with_values`, whose lists are about the intact network if some cells were ablated.
    return model.build(model.network, model.settings() | {"input": inputs}, {})


@dataclass(frozen=True, kw_only=True)
class HasEquilibria(Claim[RateModel, SteadyStates]):
    def obligation(self, model: RateModel) -> SteadyStates:
        return SteadyStates(Quantities(model))

    def judge(self, model: RateModel, obligation: SteadyStates, proof: Proof) -> Finding:
        exact, constants = obligation.exact, None
        if "input" in proof:
            require(obligation.ranged.any(), "no input is a range")
            constants = array(proof, "input", int(obligation.ranged.sum()))
            exact = obligation.pinned(constants)
        states, boxes = parts(proof, "equilibria"), parts(proof, "boxes")
        require(max(len(states), len(boxes)) <= MOST_RUNS, f"a proof holds at most {MOST_RUNS} of each")
        require(not (states and exact.model.input.forms), "an equilibrium needs a constant input")
        found = [equilibrium(exact, state) for state in states]
        examples = _counter_examples(model, found, [_trapping_bounds(exact, box) for box in boxes])
        refutations = tuple(replace(example, input=constants) for example in refutation.strongest(examples))
        if model.input.forms:
            return Finding(Status.NOT_APPLICABLE, "it needs a constant input", refutations=refutations)
        if shown := Equilibria.of(model, found):
            return Finding(Status.CERTIFIED, _census(found), shown, refutations=refutations)
        figures = {"equilibria": [one.to_json(model.network.labels) for one in found]}
        voided = "; no proof was found that holds for delays of any length" * bool(found and model.delays)
        return Finding(Status.INCONCLUSIVE, _census(found) + voided, refutations=refutations, figures=figures)

    def strongest_conclusion(self, model: RateModel, obligation: SteadyStates) -> Conclusion:
        nowhere, split = np.zeros(0), Split.of(model)
        may_be_unstable = model.delays is None or (split is not None and split.instant.edges > 0)
        verdicts = () if model.input.forms else (True, True, False if may_be_unstable else None)
        hoped = tuple(Equilibrium(nowhere, (nowhere, nowhere), stable) for stable in verdicts)
        return Equilibria(self.property, hoped)


def _trapping_bounds(exact: Quantities, proof: Proof) -> Bounds:
    box = trapping_box(exact, proof)
    return decimal_bound(box.lo.lo, DOWN) + 0.0, decimal_bound(box.hi.hi, UP) + 0.0


def _counter_examples(
    model: RateModel, found: Sequence[Equilibrium], boxes: Sequence[Bounds]
) -> Iterator[CounterExample]:
    for one in found:
        yield from refutation.by_one_run(model, "equilibrium", one.interval)
        if one.stable is False and model.delays is None:
            yield from refutation.by_instability(one.interval)
    for one, other in combinations(found, 2):
        apart = refutation.by_two_runs(model, "equilibrium", one.interval, other.interval)
        require(apart, "two of the equilibria may be one and the same")
        yield from apart
    for box in boxes:
        yield from refutation.by_one_run(model, "box", box)
    for pair in combinations(boxes, 2):
        yield from refutation.by_two_runs(model, "box", *pair)


def _census(found: Sequence[Equilibrium]) -> str:
    verdicts = [one.stable for one in found]
    names = {True: "stable", False: "unstable", None: "of unknown stability"}
    counts = [f"{verdicts.count(stable)} {name}" for stable, name in names.items() if stable in verdicts]
    return f"equilibria proven: {', '.join(counts)}" if found else "no equilibrium is proven"


EQUILIBRIA = HasEquilibria(
    id="equilibrium",
    property=Property.LOCAL_STABILITY,
    source="syncert",
    hypotheses="constant input; no noise",
    condition="near a state, ρ(diag(k₂·bT)·abs A) < 1; or JᵀP + PJ ≺ 0 for every Jacobian J, with room for "
    "any delayed edges",
    conclusion="an equilibrium is stable or unstable, or several are stable; there may be others",
    handles=features.ANY_SHAPE
    | features.EXPONENTIAL
    | features.ALPHA
    | features.LIPSCHITZ
    | features.BOUNDED_INPUT
    | {features.DELAYS},
    proof_schema=table({"input": VECTOR}, equilibria=list_of(EQUILIBRIUM), boxes=list_of(BOX)),
    may_show=(Property.INSTABILITY, Property.MULTISTABILITY),
)
CLAIMS = (EQUILIBRIA,)
