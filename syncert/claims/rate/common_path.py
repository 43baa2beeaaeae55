"""Synchrony on a common path: Haddad 2014, Theorems 5 and 6, and our bound for unequal row sums.

M has the rows e_i − e_(i+1), and J_ij = 1 for i ≤ j. For identical cells abs(Mf(x)) ≤ ℓ·abs(Mx), and
S = J·MS + S_n·e. So with equal row sums the differences MS form the loop W = ℓb·MAJ of `small_gain`, whose
gain depends on the order of the cells.

Unequal row sums add S_n·MAe to Mx, where limsup abs(S_n) ≤ bτ·f_max. If one scaling R bounds the gain by γ <
1, that keeps limsup ‖MS‖_R below ℓ(bτ)²·f_max·‖MAe‖_R/(1 − γ).
"""

from collections.abc import Iterator
from dataclasses import dataclass, replace
from fractions import Fraction
from math import lcm

import numpy as np
from scipy import sparse

from syncert.claims.claim import Claim
from syncert.claims.conclusion import Conclusion, Property
from syncert.claims.finding import Finding, Status
from syncert.claims.rate import row_sums
from syncert.claims.rate.quantities import Quantities
from syncert.claims.rate.small_gain import OPTIONAL_PARTS, Loop, SmallGain
from syncert.errors import Undecided
from syncert.models.rate import RateModel
from syncert.network import Weights
from syncert.network.decimals import as_integers, exact
from syncert.proofs.ball import refuse_too_large
from syncert.proofs.gain import ENCLOSURE, ONE_SCALING, check_one_scaling
from syncert.proofs.lmi import Lmi
from syncert.proofs.proof import Proof, part, require
from syncert.proofs.real import Real
from syncert.proofs.schema import table


@dataclass(frozen=True, eq=False)
class DifferenceGain(SmallGain):
    forcing: Real | None = None
    """If the row sums differ, the proof also needs one R for all of K, under "whole"."""


class CommonPath(Claim[RateModel, DifferenceGain]):
    def obligation(self, model: RateModel) -> DifferenceGain:
        forcing = row_sums.Identical.of(model).forcing
        rated = self.rated and forcing is None
        return DifferenceGain(lambda: self.loop(model), rate="required" if rated else "none", forcing=forcing)

    def loop(self, model: RateModel) -> Loop:
        given, rest = Quantities(model), np.arange(1, len(model.network))
        drive = given.b * given.scale * model.activation.lipschitz
        return Loop(differences(model.network.synapses), drive[rest], given.tau[rest])

    def judge(self, model: RateModel, obligation: DifferenceGain, proof: Proof) -> Finding:
        shown = replace(row_sums.common_path(model), norm="differences" if self.rated else None)
        finding = obligation.judge(proof, shown)
        reason = f"{finding.reason}, for this order of the cells"
        finding = replace(finding, reason=reason, figures={"depends_on_order": True})
        if finding.status is not Status.CERTIFIED or obligation.forcing is None:
            return finding
        R, gamma = check_one_scaling(obligation.loop.K, part(proof, "whole"))
        require(gamma < 1, "the gain with one R is not below 1")
        cells = np.arange(len(R))
        step = abs(obligation.forcing[cells] - obligation.forcing[cells + 1])
        # limsup ‖MS‖_R ≤ ‖M·forcing‖_R/(1 − γ), and two cells differ by at most Σ abs(MS)_i.
        spread = ((step * step * R).total() * R.reciprocal().total()).sqrt() / (Real.of(1) - gamma)
        near = row_sums.nearly_common_path(model, spread)
        return replace(finding, conclusion=near, weight_margin=None)

    def strongest_conclusion(self, model: RateModel, obligation: DifferenceGain) -> Conclusion:
        return row_sums.at_best(model, obligation.forcing)

    def lmis(self, model: RateModel, rate: float) -> Iterator[Lmi]:
        yield self.obligation(model).lmi(rate)


def differences(A: Weights) -> Weights:
    """MAJ, summed exactly so that its zeros and signs are true, and then rounded once."""
    n = len(A)
    refuse_too_large(n)
    scaled = as_integers(A.csr.data)
    if scaled and np.abs(scaled[0]).sum() < 1e15:
        whole = sparse.csr_array((scaled[0], A.csr.indices, A.csr.indptr), shape=(n, n)).toarray()
        return Weights(sparse.csr_array(np.cumsum(whole[:-1] - whole[1:], axis=1)[:, :-1] / scaled[1]))
    entries = [exact(value) for value in A.csr.data.tolist()]
    denominator = lcm(*{entry.denominator for entry in entries})
    whole = np.zeros((n, n), object)
    whole[A.rows(), A.csr.indices] = [int(entry * denominator) for entry in entries]
    sums = np.cumsum(whole[:-1] - whole[1:], axis=1)[:, :-1]
    try:
        rounded = (sums / denominator).astype(np.float64)
    except OverflowError:
        raise Undecided("the weights are so large that MAJ overflows") from None
    if ((rounded == 0) & (sums != 0)).any():
        raise Undecided("the weights are so small that MAJ underflows")
    return Weights(sparse.csr_array(rounded), _only_rounded)


def _only_rounded(_: float) -> Fraction:
    raise Undecided("an inequality in MAJ is a tie to within rounding")


_PROOF = table(OPTIONAL_PARTS | {"whole": ONE_SCALING}, gain=ENCLOSURE)

HADDAD_5 = CommonPath(
    id="haddad-5",
    property=Property.FULL_SYNC,
    source="Haddad 2014, Theorem 5",
    hypotheses=row_sums.HYPOTHESES,
    handles=row_sums.HANDLES,
    proof_schema=_PROOF,
    may_show=(Property.NEAR_SYNC,),
    condition="the LMI with W = ℓb·MAJ, that is gain(ℓbτ·MAJ) < 1; it depends on the order of the cells",
    conclusion="all cells converge to a common path; with unequal row sums, to a band around one (near-sync)",
)
HADDAD_6 = replace(
    HADDAD_5,
    id="haddad-6",
    source="Haddad 2014, Theorem 6",
    condition="the same LMI with L − εI for L, for some ε > 0",
    conclusion="as haddad-5, and with equal row sums at the rate ε",
    rated=True,
)
CLAIMS = (HADDAD_5, HADDAD_6)
