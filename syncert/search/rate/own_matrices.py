"""A whole proof around a user's own matrices. Search adds only the bounds on the gain, or the null vector."""

from collections.abc import Callable

import numpy as np

from syncert.claims.checker import Case
from syncert.claims.rate.all_pairs import CentredNorm
from syncert.claims.rate.common_path import DifferenceGain
from syncert.claims.rate.multistability import SingularLoop
from syncert.claims.rate.sector import SectorCondition
from syncert.claims.rate.silence import CoreGain
from syncert.claims.rate.small_gain import HasLoop
from syncert.proofs.proof import Proof
from syncert.runtime.budget import Budget
from syncert.search import gain
from syncert.search.rate import sector
from syncert.types import Json


def complete(case: Case, values: Json, rate: float, searched: Callable[[], Proof]) -> Json:
    if isinstance(case.obligation, SectorCondition):
        return sector.complete(case, values)
    if isinstance(case.obligation, CentredNorm):
        return dict(searched())  # P is a multiple of I, so it adds nothing
    if isinstance(case.obligation, SingularLoop):
        return {**searched(), "printed": values}
    obligation: HasLoop = case.obligation
    loop, cells, budget = obligation.small_gain.loop, obligation.small_gain.cells, Budget()
    if isinstance(obligation, CoreGain) and cells is not None and len(values["R"]) > len(loop) * loop.order:
        # Matrices that serve the whole network serve its core too.
        core = np.tile(cells, loop.order)
        values = {name: X[core] if X.ndim == 1 else X[np.ix_(core, core)] for name, X in values.items()}
    rough = gain.bracket(loop.K, gain.usual(loop.K), budget, {})
    bounds = gain.narrow(loop.K, rough, gain.within(1e-4), budget, lambda _: None)
    proof: Json = {"gain": bounds.proof(), "reduced" if "q" in values else "printed": values} | (
        {"rate": rate} if rate else {}
    )
    if isinstance(obligation, DifferenceGain) and obligation.forcing is not None:
        proof["whole"] = gain.one_scaling(loop.K, bounds.hi, budget, share=0.05)
    return proof
