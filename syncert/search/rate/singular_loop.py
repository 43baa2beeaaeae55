"""Whether L − (A₊ + A₊ᵀ)/2 is semidefinite and singular: a Perron problem whose radius must be exactly 1."""

from fractions import Fraction

import numpy as np
from scipy import sparse

from syncert.claims.rate.inequalities import multistable_linear
from syncert.claims.rate.multistability import SingularLoop
from syncert.errors import Undecided
from syncert.network import Weights
from syncert.network.decimals import exact
from syncert.proofs.definite import LARGEST_EXACT
from syncert.proofs.lmi import Lmi
from syncert.search import boundary, gain, sdp
from syncert.search.attempt import Attempt
from syncert.search.perron import perron
from syncert.types import Indices, Json


def search(obligation: SingularLoop, attempt: Attempt) -> None:
    K = obligation.K
    bounds = gain.bracket(K, gain.settled, attempt.budget, attempt.memo)
    if bounds.settled and attempt.submit(
        {"loop": bounds.upper()} if bounds.hi < 1 else {"y": bounds.V[:, 0]}
    ):
        return
    A, d = K.weights.csr, K.factor.near / 2
    both = Weights(sparse.csr_array(A + A.T))
    found = perron(both, d, gain.settled, attempt.budget, {})
    if gain.settled(found.lo, found.hi):
        attempt.submit({"x": found.u} if found.hi < 1 else {"y": found.witness})
        return
    if both.edges <= boundary.MOST_EDGES:
        whole = np.array([exact(value) for value in found.u], object)
        for block in np.flatnonzero(found.tops >= 1):
            attempt.budget.check()
            cells = np.flatnonzero(both.components == block)
            whole[cells] = boundary.fixed_vector(_rows(obligation, cells), found.u[cells]) or whole[cells]
        if (strings := boundary.fraction_strings(whole.tolist())) and attempt.submit({"x": strings}):
            if attempt.sdp and attempt.certified:
                _solve_printed(obligation, {"x": strings}, attempt)
            return
    raise Undecided("Ω₁ is singular to within rounding, but could not be shown to be exactly so")


def _solve_printed(obligation: SingularLoop, proof: Json, attempt: Attempt) -> None:
    """Ω₁ must be exactly singular, which no solver achieves. So its H is rounded, and checked exactly."""
    n = len(obligation.leak)
    if n > LARGEST_EXACT:
        return
    attempt.afford("the solver", by_default=True)
    lmi, unit = obligation.lmi(), 1 / float(obligation.leak.near.max())
    balanced = {name: lmi.constants[name].scaled(unit) for name in ("L", "A+")}
    linear = Lmi(lmi.unknowns, {**lmi.constants, **balanced}, multistable_linear)
    for answer in sdp.solutions(linear, {"H": np.ones(n)}, n, attempt.budget, objective="identity"):
        if any(attempt.submit(proof | {"printed": {"H": np.round(answer["H"], d) + 0.0}}) for d in (4, 1)):
            return


def _rows(obligation: SingularLoop, cells: Indices) -> boundary.Rows:
    """L⁻¹(A₊ + A₊ᵀ)/2 on one block."""
    excitation, place = obligation.weights.excitation, {int(cell): k for k, cell in enumerate(cells)}
    rows: boundary.Rows = []
    for i in place:
        factor, row = obligation.scale.exact(0) / obligation.leak.exact(i) / 2, dict[int, Fraction]()
        for j, weight in excitation.exact_row(i) + excitation.T.exact_row(i):
            row[place[j]] = row.get(place[j], Fraction()) + factor * weight
        rows.append(row)
    return rows
