"""Hou's Theorems 3 and 5 for a family: the most excitation of any member, against the least inhibition."""

from syncert.claims.conclusion import Conclusion
from syncert.claims.finding import Finding
from syncert.claims.rate import conclusions, hypotheses, inhibition
from syncert.claims.rate.family.bounds import Selves
from syncert.claims.rate.family.claim import ForEveryMember
from syncert.claims.rate.inhibition import NoPositiveRow
from syncert.models.rate.family import RateFamily
from syncert.proofs.proof import Proof


class Outweighed(ForEveryMember[NoPositiveRow]):
    def obligation(self, model: RateFamily) -> NoPositiveRow:
        excitatory, exact = model.network.partition.E, Selves(model)
        hypotheses.need(excitatory.any(), "there is no excitatory cell")
        return NoPositiveRow(exact.by_cell(inhibition.ceiling_drive(exact)).where(excitatory, 0))

    def bound(self, model: RateFamily, obligation: NoPositiveRow, proof: Proof) -> Finding:
        return obligation.judge(model, proof)

    def strongest_conclusion(self, model: RateFamily, obligation: NoPositiveRow) -> Conclusion:
        return conclusions.excitatory_silent(model)


CLAIMS = tuple(map(Outweighed.of, inhibition.CLAIMS))
