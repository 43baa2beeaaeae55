"""Put changed models to the checker."""

from collections.abc import Mapping, Sequence
from dataclasses import replace
from typing import Any

import numpy as np

from syncert.claims.checker import Case, open_case
from syncert.claims.cluster_conclusions import ClusterAgreement
from syncert.claims.conclusion import Box, Conclusion, Limit, NearAgreement, Property
from syncert.claims.finding import Finding, Status
from syncert.claims.goal import Goal
from syncert.claims.rate.family.claim import ForEveryMember
from syncert.claims.rate.quantities import Quantities
from syncert.claims.rate.row_sums import runs_away
from syncert.claims.rate.small_gain import HasLoop
from syncert.errors import InputError
from syncert.models.lesion import ablate
from syncert.models.rate import RateModel
from syncert.models.rate.family import RateFamily
from syncert.search import gain
from syncert.search.memo import Memo
from syncert.types import Mask
from syncert.workflows.claim_result import ClaimResult
from syncert.workflows.decide import decide
from syncert.workflows.explain.allowance import GAIN, HYPOTHESES, ROUGH_SWEEP, SWEEP, Allowance, solving
from syncert.workflows.explain.pinning import has_range, pinned
from syncert.workflows.explanation import Change
from syncert.workflows.result import Result

Values = Mapping[str, Any]
"""Changes to the model file. Under "ablate" is a set of further cells to remove, and under "pin" `Pins`."""

USUAL_SWEEPS = 30
_MOST_SWEEPS = 1000
_HEADROOM = 1e3
"""With relu, the first box is this many times what the input alone gives."""
_NEGLIGIBLE = 1e-9
_CLASSES_WITHIN = {
    "input": ("input.E", "input.I", "input.mixed", "input.I1", "input.I2"),
    "input.I": ("input.I1", "input.I2"),
    "tau.I": ("tau.I1", "tau.I2"),
}
_FAMILIES = {"input": ("input.",), "tau": ("tau.", "leak.")}
"""For a key, the starts of those that may set the same cells."""


class Trials:
    """Changes to the model of `result`, tried with its goal and method, and with the user's `overrides`."""

    def __init__(
        self,
        result: Result,
        claims: Sequence[ClaimResult],
        overrides: Mapping[str, Any],
        allowance: Allowance,
        memo: Memo,
    ) -> None:
        model, goal = result.model, result.goal
        assert isinstance(model, RateModel)
        self.model, self.goal, self.allowance, self._memo, self._asked = model, goal, allowance, memo, result
        self._overrides = {key.removeprefix("dynamics."): value for key, value in overrides.items()}
        self.named = tuple(dict.fromkeys([*goal.claims, *goal.expect]))
        self.claims = {c.id: c.claim for c in claims if c.id in self.named or _worth_trying(c)}
        bounding = (name for name, claim in self.claims.items() if claim.property is Property.BOUNDED)
        self.by_box = next(bounding, None)
        """The claim that bounds each cell. Its sweeps are costly, so a forecast in floats goes first."""
        self.to_silence = None if self.named else _to_silence(model, goal)
        self._proven: dict[tuple[tuple[str, Any], ...], Result] = {}

    def likely(self, values: Values, first: str | None, *, free: bool = False) -> str | None:
        """The claim that meets the goal at `values`, or that the forecast says would. `first` is tried first.

        A `free` trial is of `first` and the named claims alone. It is made whatever is left of the allowance,
        and may take the costly routes, which verifying the model has taken once already.
        """
        by_box = self.by_box
        names = sorted(self.claims, key=lambda name: (name != first, name == by_box))
        if free:
            names = [name for name in names if name == first or name in self.named]
        cells = self.to_silence if by_box in names else None
        if first == by_box and self._by_forecast(values, cells):
            return by_box
        result = self.decide(values, [name for name in names if cells is None or name != by_box], free=free)
        if result is None or result.certified:
            return None if result is None else result.claims[-1].id
        return by_box if first != by_box and self._by_forecast(values, cells) else None

    def _by_forecast(self, values: Values, cells: Mask | None) -> bool:
        """Whether the envelope is likely to silence `cells`."""
        if self.by_box is None or cells is None:
            return False
        try:
            model = self._changed(values)
        except InputError:
            return False
        if not falls_silent(model, cells, self.allowance):
            return False
        # With relu the forecast cannot tell whether the envelope can start at all, and it sees only a centre.
        trusted = model.activation.bounded and not isinstance(model, RateFamily)
        return trusted or self.confirmed(values, self.by_box) is not None

    def cheapest_without_input(self) -> list[str]:
        """Of the claims that one gain decides, the one whose loop has the fewest edges; or else all."""
        undriven, edges = self.model.with_values({"input": 0.0}), {}
        for name, claim in self.claims.items():
            case = open_case(claim, undriven)
            if claim.property is Property.FULL_SYNC and isinstance(case, Case):
                gain = case.obligation.small_gain if isinstance(case.obligation, HasLoop) else None
                if gain is not None and gain.cells is not None:
                    edges[name] = gain.loop.weights.edges
        return [min(edges, key=edges.__getitem__)] if edges else [*self.claims]

    def confirmed(self, values: Values, claim: str) -> Change | None:
        """The change, if the checker agrees that it meets the goal under the user's own flags."""
        if tuple(values.items()) not in self._proven:
            self.decide(values, [claim])
        proven = self._proven.get(tuple(values.items()))
        if proven is None or not self._holds_as_asked(proven):
            return None
        narrows = isinstance(self.model, RateFamily) and any(has_range(self.model, key) for key in values)
        return replace(_change(self._spelt_out(values), proven), replaces_range=narrows)

    def by_default_method(self) -> Change | None:
        """Where the solver fell short, the model may need no change at all."""
        stuck = [c.id for c in self._asked if c.status is Status.INCONCLUSIVE and c.id in self.claims]
        if self._asked.method != "sdp" or not stuck:
            return None
        result = self.decide({}, [*dict.fromkeys([*stuck, *sorted(self.named)])], free=True)
        return (
            replace(_change({}, result), method="auto") if result is not None and result.certified else None
        )

    def _holds_as_asked(self, proven: Result) -> bool:
        """Trials take the cheapest route. The user's own may fail where it does not, or find more spread."""
        sdp, tight, model = self._asked.method == "sdp", self._asked.tight, proven.model
        spread = any(isinstance(claim.conclusion, NearAgreement) for claim in proven)
        # A trial starts from the vectors of earlier ones, which within rounding of 1 can be what decides it.
        narrowly = any(claim.gain and 1 - _NEGLIGIBLE < claim.gain[1] < 1 for claim in proven)
        if not (sdp or tight or spread or narrowly):
            return True
        claims = [c.claim for c in proven if c.id in self.named or c is proven.claims[-1]]
        solves = sum(claim.lmis(model, 0.0) is not None for claim in claims) if sdp else 0
        for cost, times in ((solving(len(self.model.network)), solves), (GAIN, len(claims))):
            self.allowance.require(cost, times)
            self.allowance.charge(cost, times)
        budget = self.allowance.budget
        again = {
            c.id: c for c in decide(model, claims, named=self.named, sdp=sdp, tight=tight, budget=budget)
        }
        return Result(model, self.goal, tuple(again.get(c.id, c) for c in proven)).certified

    def _spelt_out(self, values: Values) -> dict[str, float]:
        """`values`, and the user's flags for classes within them: --input-e would beat a pasted --input."""
        within = {key: value for wide, value in values.items() for key in _CLASSES_WITHIN.get(wide, ())}
        return {**values, **{key: value for key, value in within.items() if key in self._overrides}}

    def _changed(self, values: Values) -> RateModel:
        """As the command line would build it, where the more specific of two flags wins."""
        if "pin" in values and isinstance(self.model, RateFamily):
            return pinned(self.model, values["pin"])
        if "ablate" in values:
            return ablate(
                self.model, np.array([name in values["ablate"] for name in self.model.network.labels])
            )
        families = tuple(family for key in values for family in _FAMILIES.get(key.partition(".")[0], ()))
        kept = {key: value for key, value in self._overrides.items() if key.startswith(families)}
        return self.model.with_values(kept | self._spelt_out(values))

    def decide(self, values: Values, names: Sequence[str], *, free: bool = False) -> Result | None:
        """The claims in turn, up to one that meets the goal. None if the model refuses the values."""
        self.allowance.require(GAIN, 0 if free else 1)
        try:
            model = self._changed(values)
        except InputError:
            return None
        result = Result(model, self.goal, ())
        for name in names:
            if finding := self._finding(name, model, free):
                result = Result(model, self.goal, (*result.claims, ClaimResult(name, model, finding, None)))
            if result.certified:
                self._proven[tuple(values.items())] = result
                break
        return result

    def _finding(self, name: str, model: RateModel, free: bool) -> Finding | None:
        allowance, named = self.allowance, name in self.named
        allowance.charge(HYPOTHESES)
        case = open_case(self.claims[name], model)
        if not isinstance(case, Case):
            return case
        best, to_fail = case.at_best(), self.goal.expect.get(name, Status.CERTIFIED) is not Status.CERTIFIED
        if not (named or self.goal.serves(best)) or (runs_away(best) and not to_fail):
            return None
        allowance.require(*((SWEEP, USUAL_SWEEPS) if name == self.by_box else (GAIN, 0 if free else 1)))
        # With noise the costly route is an SDP, which verifying has not needed if the gain ruled it out.
        (found,) = decide(
            model,
            [case.claim],
            named=self.named,
            rates=False,
            costly_routes=free and model.noise is None,
            budget=allowance.budget,
            memo=self._memo,
        )
        finding = over_all_members(found).finding
        if isinstance(shown := found.conclusion, Box):
            allowance.charge(SWEEP, shown.sweeps + min(shown.spared, USUAL_SWEEPS))
        elif isinstance(shown, ClusterAgreement):
            allowance.charge(SWEEP, shown.sweeps)
        allowance.charge(GAIN, _searches(model, finding))
        return finding


def over_all_members(claim: ClaimResult) -> ClaimResult:
    """Where one member of a family fails, the figures of the bound on all take the place of its own."""
    if claim.finding.member is None or claim.proof is None:
        return claim
    case = open_case(claim.claim, claim.model)
    assert isinstance(case, Case)
    assert isinstance(case.claim, ForEveryMember)
    assert isinstance(claim.model, RateFamily)
    bound = case.claim.bound(
        claim.model, case.obligation, {k: v for k, v in claim.proof.items() if k != "members"}
    )
    reason = f"at the worst of all ranges {bound.reason}"
    return replace(claim, finding=replace(bound, status=claim.status, reason=reason))


def _change(values: Values, proven: Result) -> Change:
    claim = proven.claims[-1]
    limit = claim.conclusion.limit if claim.conclusion else None
    return Change(dict(values), claim.id, str(claim.property), threshold=False, limit=limit and str(limit))


def _worth_trying(claim: ClaimResult) -> bool:
    """No number mends a hypothesis that blames neither cells nor a gain, such as the kind of kernel."""
    mendable = claim.finding.culprits is not None or claim.finding.radius is not None
    return not claim.claim.rated and (mendable or claim.status is not Status.NOT_APPLICABLE)


def _to_silence(model: RateModel, goal: Goal) -> Mask | None:
    """The fewest cells whose silence meets the goal, where that is the envelope's only way to meet it."""
    if not model.activation.rectified or Property.BOUNDED in goal.require or len(goal.require) > 1:
        return None
    parts = model.network.partition
    for shown, cells in ((Property.EXCITATORY_SILENCE, parts.E), (Property.PARTIAL_SYNC, parts.core)):
        if cells.any() and goal.serves(Conclusion(shown, limit=Limit.SILENCE)):
            return cells
    return np.ones(len(model.network), bool)


def _searches(model: RateModel, finding: Finding) -> float:
    """What finding this took, in searches for a gain under Dale's law."""
    if model.noise is not None:
        return 25 if finding.status is Status.INCONCLUSIVE else 3
    if finding.gain is None:
        return 0.1
    return 8 if not model.network.dale and len(model.network) <= gain.SMALL else 1


def falls_silent(model: RateModel, cells: Mask, allowance: Allowance) -> bool:
    """A forecast of the envelope in floats, for rectified f. It only says where a proof is worth trying.

    Cells that only fade towards 0 count too, since the proof has a step for them.
    """
    exact, synapses, f = Quantities(model), model.network.synapses, model.activation
    bT, inputs = exact.bT.near[:, None], np.column_stack([exact.v_min.near, exact.v_max.near])
    box = np.zeros(inputs.shape)
    box[:, 1] = bT[:, 0] * f.f_max if f.bounded else _HEADROOM * np.abs(bT * inputs).max()
    size = box.max()
    with np.errstate(all="ignore"):
        for _ in range(_MOST_SWEEPS):
            allowance.require(ROUGH_SWEEP)
            allowance.charge(ROUGH_SWEEP)
            heard = synapses.excitation.csr @ box - synapses.inhibition.csr @ box[:, ::-1]
            last, box = box, np.minimum(bT * f(heard * model.network.scale + inputs), box[:, 1:])
            lo, hi = box[cells].max(axis=0)
            if hi <= _NEGLIGIBLE * size:
                return True
            if lo > 0 or not np.abs(box - last).max() > 1e-5 * hi:
                break
    return False
