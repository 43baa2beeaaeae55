"""Inhibition outweighs all the excitation that a saturating network can give: Hou 2015, Theorems 3 and 5.

In the limit every cell is at most its ceiling bT·f_max, and each I₂ cell at least its floor φ. So the drive
of a cell is at most A₊·(bT·f_max) + A[:, I₂]·φ + v_max. Where that is not positive, f tends to 0, and so does
S. The paper bounds the excitation from t = 0 instead. That form is reported too, if the model gives a start.
"""

from dataclasses import dataclass, replace

import numpy as np

from syncert.claims.claim import Claim
from syncert.claims.conclusion import Conclusion, Property
from syncert.claims.finding import Finding, Status
from syncert.claims.rate import conclusions, hypotheses
from syncert.claims.rate.quantities import Quantities
from syncert.frozen import Frozen
from syncert.models import features
from syncert.models.rate import RateModel
from syncert.proofs.proof import Proof, require
from syncert.proofs.real import Real
from syncert.proofs.schema import table
from syncert.types import Json


@dataclass(frozen=True, eq=False)
class NoPositiveRow(Frozen):
    """An inequality with no unknowns. Its proof is empty: the checker just evaluates it."""

    rows: Real

    def judge(self, model: RateModel, proof: Proof) -> Finding:
        require(not proof, "this claim takes an empty proof")
        rows, network = self.rows, model.network
        worst = _worst(rows, model)
        figures: Json = {"worst_row": worst, "mixed": network.names(network.partition.mixed)}
        driven = rows.positive()
        if not driven.any():
            reason = f"inhibition outweighs excitation; the worst row is about {worst:.5g}"
            return Finding(Status.CERTIFIED, reason, conclusions.excitatory_silent(model), figures=figures)
        reason = f"excitation may outweigh inhibition, by up to about {worst:.5g}, at these cells"
        return Finding(Status.NOT_MET, reason, culprits=driven, excess=rows.near, figures=figures)


class Outweighed(Claim[RateModel, NoPositiveRow]):
    def obligation(self, model: RateModel) -> NoPositiveRow:
        excitatory = model.network.partition.E
        hypotheses.need(excitatory.any(), "there is no excitatory cell")
        return NoPositiveRow(ceiling_drive(Quantities(model)).where(excitatory, 0))

    def judge(self, model: RateModel, obligation: NoPositiveRow, proof: Proof) -> Finding:
        finding = obligation.judge(model, proof)
        if model.initial is None:
            return finding
        printed = _printed_form(Quantities(model), Real.of(model.initial))
        return replace(finding, figures={**finding.figures, "printed_form": printed})

    def strongest_conclusion(self, model: RateModel, obligation: NoPositiveRow) -> Conclusion:
        return conclusions.excitatory_silent(model)


def ceiling_drive(exact: Quantities) -> Real:
    """The most that drives each cell in the limit, with I₂ at its floor and every cell at its ceiling."""
    return exact.drive(low=exact.floor, high=exact.ceiling)


def _printed_form(exact: Quantities, start: Real) -> Json:
    """(53) or (98), which bound the excitation from t = 0 and have I₂ start below its floor."""
    model, parts = exact.model, exact.model.network.partition
    high, under = start.maximum(exact.ceiling), start
    if model.order == 2:
        high, under = (x.maximum(exact.initial_drive * exact.tau) for x in (high, under))
    rows = exact.drive(low=exact.floor, high=high).where(parts.E, 0)
    # The paper lowers the floor by some ε > 0, so a row that I₂ reaches must hold strictly.
    reached = parts.E & (model.network.synapses.inhibition.csr @ parts.I2.astype(float) > 0)
    holds = (
        not rows.positive().any()
        and rows.negative()[reached].all()
        and (exact.floor - under).positive()[parts.I2].all()
    )
    return {"holds": bool(holds), "worst_row": _worst(rows, model)}


def _worst(rows: Real, model: RateModel) -> float:
    return float(np.nan_to_num(rows.near[model.network.partition.E].max()))


_HYPOTHESES = "saturating or rectified-tanh; no delay or noise; E is not empty"

HOU_3 = Outweighed(
    id="hou-3",
    property=Property.EXCITATORY_SILENCE,
    source="Hou 2015, Theorem 3",
    hypotheses=f"exponential kernel; {_HYPOTHESES}",
    condition="A₊·(bτ·f_max) + A[:, I₂]·φ + v_max ≤ 0 on E",
    conclusion="the excitatory cells fall silent",
    handles=features.ANY_SHAPE
    | features.EXPONENTIAL
    | features.options("activation", "saturating")
    | features.BOUNDED_INPUT,
    proof_schema=table(),
)
HOU_5 = replace(
    HOU_3,
    id="hou-5",
    source="Hou 2015, Theorem 5",
    hypotheses=f"alpha kernel; {_HYPOTHESES}",
    condition="A₊·(bτ²·f_max) + A[:, I₂]·φ + v_max ≤ 0 on E",
    handles=features.ANY_SHAPE
    | features.ALPHA
    | features.options("activation", "saturating")
    | features.BOUNDED_INPUT,
)
CLAIMS = (HOU_3, HOU_5)
