"""Proofs that clusters synchronize: cheap bounds on the blocks first, and dense work if they fall short."""

from contextlib import suppress
from dataclasses import replace
from itertools import count

import numpy as np

from syncert.claims.conclusion import Box
from syncert.claims.finding import Status
from syncert.claims.rate.clusters import ENTRAINING, ClusterLoop, Grouping
from syncert.errors import Undecided
from syncert.network.equitable import coarsest_equitable, nearly_equitable
from syncert.proofs.gain import Gain
from syncert.proofs.rounding import EPSILON
from syncert.search import gain, m_matrix
from syncert.search.attempt import Attempt
from syncert.search.rate import cluster_scaling
from syncert.search.rate.envelope import accepted
from syncert.search.rate.nested import Search, other_claim
from syncert.types import Floats, Json

_ROUNDS_BY_DEFAULT = 500
_DENSE_BY_DEFAULT = 300
_BLOCKS_ALWAYS, _BLOCKS_BY_DEFAULT = 30, 500
_LEVELS_BY_DEFAULT = 1e5
"""Up to this many edges, an exact proof also holds an envelope, to say at what level the clusters agree."""


def search(obligation: Grouping, attempt: Attempt, search_other: Search) -> None:
    model, rounds = obligation.exact.model, count()
    if model.clusters is not None:
        _prove(obligation.loop(model.clusters), {}, attempt, search_other)
        return

    def pause() -> None:
        attempt.budget.check()
        if next(rounds) > _ROUNDS_BY_DEFAULT:
            attempt.afford("a long search for equitable clusters", by_default=False)

    # Totals that differ only by rounding, as after normalising, give a coarser partition and a tiny spread.
    synapses = [model.network.synapses]
    near = nearly_equitable(synapses, obligation.alike, pause)
    if near.count and obligation.loop(near).out_of_step.any():
        with suppress(Undecided):
            _prove(obligation.loop(near), {"partition": near.labels}, attempt, search_other)
        if attempt.certified:
            return
        near = coarsest_equitable(synapses, near, pause)
    if near.count:
        _prove(obligation.loop(near), {"partition": near.labels}, attempt, search_other)
    else:
        attempt.submit({})


def _prove(loop: ClusterLoop, proof: Json, attempt: Attempt, search_other: Search) -> None:
    N, sharper, bounds = _bounded_blocks(loop, attempt)
    # Another machine may sum N in another order.
    roomy = replace(bounds, lo=bounds.lo * (1 - 1e-10), hi=bounds.hi * (1 + 1e-10))
    proof = proof | {"gain": roomy.proof()} | ({"blocks": sharper} if sharper else {})
    exact = not loop.out_of_step.any()
    wanted = loop.weights.edges <= _LEVELS_BY_DEFAULT if exact else bounds.hi < 1
    if wanted and exact and (known := accepted(loop.exact.model, attempt)) and known.box is not None:
        proof["envelope"] = known.proof
    elif wanted:
        finding, envelope = other_claim("envelope", attempt, search_other)
        if finding.status is Status.CERTIFIED and isinstance(finding.conclusion, Box):
            proof["envelope"] = envelope
            if not exact:
                proof["e"] = _spreads(N, loop.forcing(finding.conclusion).hi, bounds.hi, attempt)
    if attempt.submit(proof) or bounds.hi < 1:
        return
    cells, witness = int(loop.clusters.grouped.sum()), None
    cheap = cells <= _DENSE_BY_DEFAULT
    if cheap or attempt.named:
        attempt.afford(f"the scaled norm on {cells:,} cells", by_default=True)
        with suppress(Undecided):
            # Without equitability a scaling cannot certify, and only sharpens the witness.
            scaling, witness = cluster_scaling.best(loop, attempt.budget, optimise=exact or attempt.rates)
            if (
                exact
                and scaling["upper"] < 1
                and attempt.submit(proof | {"scaling": scaling, "witness": witness})
            ):
                return
    for claim in ENTRAINING if exact else ():
        finding, entrained = other_claim(claim, attempt, search_other)
        if finding.status is Status.CERTIFIED and attempt.submit(
            proof | {"by": claim, "entrained": entrained}
        ):
            return
    attempt.budget.check()
    if witness is None:
        attempt.afford(f"the scaled norm on {cells:,} cells", by_default=cheap)
    elif exact or "partition" not in proof:
        attempt.submit(
            {key: value for key, value in proof.items() if key != "partition"} | {"witness": witness}
        )


def _bounded_blocks(loop: ClusterLoop, attempt: Attempt) -> tuple[Gain, list[Json], gain.Bounds]:
    """N, its sharpened blocks and its radius. Many blocks are sharpened only if that may help."""
    N, clusters = loop.N([]), loop.clusters
    bounds = gain.bracket(N, gain.usual(N), attempt.budget, {})
    # With a pair on either side, a block has rank 1 and its cheap bound is exact.
    if clusters.sizes.max() <= 2 or not N.weights.edges:
        return N, [], bounds
    to, source = N.weights.rows(), N.weights.csr.indices
    sizes = clusters.sizes[to], clusters.sizes[source]
    rough = np.flatnonzero(
        (np.minimum(*sizes) > 2) & (np.maximum(*sizes) <= (2000 if attempt.named else 500))
    )
    most = (
        _BLOCKS_ALWAYS
        if bounds.hi < 1 and not attempt.tight
        else _BLOCKS_BY_DEFAULT * (40 if attempt.named else 1)
    )
    if not 0 < len(rough) <= most:
        return N, [], bounds
    members, A, sharper = clusters.members(), loop.weights.csr, []
    for k in rough.tolist():
        attempt.budget.check()
        X = A[members[to[k]]][:, members[source[k]]].toarray()
        slack = 64 * (max(X.shape) + 8) ** 2 * EPSILON
        size, X = np.linalg.norm(X), X - X.mean(axis=0)
        norm = float(np.linalg.norm(X - X.mean(axis=1, keepdims=True), 2) * (1 + slack) + slack * size)
        if norm < N.weights.csr.data[k] * (1 - 1e-6):
            sharper.append({"to": int(to[k]), "from": int(source[k]), "norm": norm})
    N = loop.N(list(sharper))
    return N, sharper, gain.bracket(N, gain.usual(N), attempt.budget, {})


def _spreads(N: Gain, forcing: Floats, radius: float, attempt: Attempt) -> Floats:
    """e with Ne + δ ≤ e, with room for rounding. It is 0 where no forcing reaches."""
    room = 1 + 1e-7 * (1 - radius)
    B, d, delta = N.weights.csr, N.factor.hi * room, forcing * room
    if len(d) <= m_matrix.DENSE:
        e = np.maximum(m_matrix.solve_unchecked(m_matrix.scaled(B, d), delta), 0)
    else:
        e = delta
    for _ in range(10_000):
        attempt.budget.check()
        image = d * (B @ e) + delta
        if (image <= e * (1 + (room - 1) / 2)).all():
            break
        e = np.maximum(e, image)
    return np.asarray(e)
