"""The order in which `sector`'s routes are tried, and which of them a network of some size gets unasked."""

import time
from collections.abc import Callable, Iterator

import numpy as np

from syncert.claims.rate.sector import SectorCondition
from syncert.errors import Undecided
from syncert.proofs import ball, large_definite
from syncert.proofs.gain import Gain
from syncert.proofs.lmi import Lmi
from syncert.proofs.real import Real
from syncert.search import gain, sdp
from syncert.search.attempt import Attempt
from syncert.search.rate import contraction
from syncert.search.rate.sector import diagonal, full
from syncert.search.rate.sector.setting import Setting, settings
from syncert.types import Floats, Json

LMI_BY_DEFAULT = 400
"""Up to this many cells the LMI takes seconds at most."""
LARGEST_FULL = ball.LARGEST_DENSE // 2
_SECONDS_BETWEEN_NEWS = 5


def search(obligation: SectorCondition, attempt: Attempt) -> None:
    for setting in settings(obligation, attempt):
        if setting.bounds.hi >= 1 or (attempt.sdp and _fits_solver(setting)):
            if _beyond_the_radius(setting):
                return
        elif attempt.submit(setting.proof | setting.radius_rate()):
            attempt.rejection = None
            return


def _fits_solver(setting: Setting) -> bool:
    return setting.obligation.contraction.has_lmi and len(setting.radius.responsive) <= LMI_BY_DEFAULT


def _beyond_the_radius(setting: Setting) -> bool:
    """False if the envelope is at fault, so that another is worth a try."""
    obligation, attempt, n = setting.obligation, setting.attempt, len(setting.radius.responsive)
    if setting.box is None and setting.bounds.lo >= 1 and _defeated(setting):
        return True
    attempt.rejection = None
    over = f"the radius{'' if setting.box is None else ' over the envelope'} is {setting.bounds.hi:.4g}"
    if not obligation.contraction.has_lmi:
        raise Undecided(
            f"{over}, and the LMI needs monotone f, the exponential kernel and no delay", "solver"
        )
    attempt.afford(f"the LMI on {n:,} cells", by_default=attempt.sdp or n <= LMI_BY_DEFAULT)
    for values, rate in _by_solver(setting) if attempt.sdp else solutions(setting):
        if n > LMI_BY_DEFAULT:
            attempt.say("checking the LMI")
        if attempt.submit(setting.with_lmi(values, rate)):
            attempt.rejection = None
            return True
        if not setting.is_sound:
            return False
    if attempt.rejection is None:
        raise Undecided(f"{over}, and no solution of the LMI was found", "solver")
    return True


def _defeated(setting: Setting) -> bool:
    """With no envelope, whether a witness shows that no route can succeed."""
    attempt, condition = setting.attempt, setting.obligation.contraction
    if not condition.has_lmi:
        return attempt.submit(setting.proof)
    states = contraction.steady_states(condition.signed, attempt)
    return any(attempt.submit(setting.proof | {"steady": {"x": x}}) for x in states)


def solutions(setting: Setting) -> Iterator[tuple[Json, float]]:
    from scipy.sparse.linalg import ArpackError

    exact, attempt, n = setting.obligation.exact, setting.attempt, len(setting.radius.responsive)
    large_definite.refuse_too_large(n)
    if n > LMI_BY_DEFAULT:
        attempt.say(
            f"the LMI with diagonal P on {n:,} cells needs about {large_definite.gigabytes(n):.2g} GB"
        )
    try:
        k1, k2 = setting.slopes
        popov, runs_away = setting.obligation.constant_input, _excitation_runs_away(setting, k2)
        if (
            k2.any()
            and not runs_away
            and (found := diagonal.solve(exact, k2, popov, setting.fastest, _watcher(attempt, n)))
        ):
            yield found[0] | {"K1": np.zeros(n), "K2": k2}, found[1]
        if n > LARGEST_FULL or (runs_away and not k1.any()):
            return
        if n > LMI_BY_DEFAULT:
            attempt.say(f"the LMI with full P on {n:,} cells needs about {full.gigabytes(n):.2g} GB")
        if found := full.solve(exact, k1, k2, setting.fastest, _watcher(attempt, n)):
            yield found[0] | {"K1": k1, "K2": k2}, found[1]
    except (ArpackError, np.linalg.LinAlgError, ValueError) as error:
        raise Undecided(
            "the search for the LMI's unknowns broke down; scale the weights down", "solver"
        ) from error


def _excitation_runs_away(setting: Setting, k2: Floats) -> bool:
    """Whether cells that only excite have a loop of gain over 1. With K₁ = 0 all the others might be off."""
    exact, synapses = setting.obligation.exact, setting.obligation.exact.model.network.synapses
    cells = ~synapses.column_signs[1] & (k2 > 0)
    if not cells.any():
        return False
    K = Gain(synapses.excitation, Real.of(k2) * exact.bT * exact.scale).among(cells)
    return gain.bracket(K, gain.settled, setting.attempt.budget, {}).lo > 1


def _by_solver(setting: Setting) -> Iterator[tuple[Json, float]]:
    """cvxpy's solutions of the checker's own statement."""
    stated, lmi, units = for_solver(setting)
    side = len(stated["K1"]) + int((stated["K2"] > stated["K1"]).sum())
    for answer in sdp.solutions(lmi, units, side, setting.attempt.budget):
        if answer["margin"] > 0:
            values = stated | {name: np.maximum(answer[name], 0.0) for name in units} | {"P": answer["P"]}
            yield values, setting.some_rate(values)


def for_solver(setting: Setting) -> tuple[Json, Lmi, Json]:
    """K₁ and K₂, their LMI, and the size that each unknown is expected to have."""
    exact, popov = setting.obligation.exact, setting.obligation.constant_input
    (k1, k2), tau = setting.slopes, exact.tau.near
    sdp.solvers(len(k1) + int((k2 > k1).sum()))
    stated, lambdas = {"K1": k1, "K2": k2}, diagonal.balanced_multipliers(exact, k2)
    units = {"P": lambdas / (exact.b.near**2 * tau), "Lambda": lambdas}
    if popov:
        units["Theta"] = lambdas * tau.min() * exact.lipschitz.near
    return stated, setting.lmi(stated).lmi(popov=popov), units


def _watcher(attempt: Attempt, n: int) -> Callable[[float], None]:
    """Obeys the time limit, and on a large network tells the user now and then how the search stands."""
    last = time.monotonic()

    def watch(gain: float) -> None:
        nonlocal last
        attempt.budget.check()
        if n > LMI_BY_DEFAULT and np.isfinite(gain) and time.monotonic() - last > _SECONDS_BETWEEN_NEWS:
            last = time.monotonic()
            attempt.say(f"the LMI's gain is down to {gain:.4f}; below 1 it holds")

    return watch
