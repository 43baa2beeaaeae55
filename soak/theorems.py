"""The hypotheses and loop matrices of the rate claims, stated a second time, in fractions."""

import numpy as np

from soak.rational import Exact, exact, identity, times
from soak.specimen import Specimen

CORE, FULL, PATH = ("hou-2", "hou-4"), ("haddad-3", "haddad-4"), ("haddad-5", "haddad-6")
OUTWEIGHED, DELAYED = ("hou-3", "hou-5"), ("haddad-8", "haddad-9", "delay-noise")
ALPHA = ("hou-4", "hou-5")
ANY_KERNEL = ("excitatory-loop", "envelope", "entrainment")
CLAIMS = (*CORE, *OUTWEIGHED, "haddad-2", *FULL, *PATH, *DELAYED, "all-pairs", *ANY_KERNEL)


def applies(s: Specimen) -> bool:
    """Whether the hypotheses hold, leaving out the envelope's condition on the radius."""
    claim, core = s.claim, ~s.I2
    if claim not in ANY_KERNEL and (s.kernel == "alpha") != (claim in ALPHA):
        return False
    if claim in DELAYED:
        known = "r" not in s.noise if claim == "delay-noise" else True
        return s.activation != "sigmoid" and not s.input.any() and s.slack > 0 and known
    if s.noise or (s.delay and claim not in ANY_KERNEL):
        return False
    undriven, inhibited = (s.input <= 0).all(), core.any() and (s.floor_drive[core] <= 0).all()
    if claim in (*PATH, "all-pairs"):
        same = all(len(set(values)) == 1 for values in (s.taus, s.B, s.activations, s.input))
        return len(s) > 1 and same and (equal_rows(s) or s.activation not in ("relu", "swish"))
    holds = {
        **dict.fromkeys(CORE, s.rectified and inhibited),
        **dict.fromkeys(OUTWEIGHED, s.rectified and s.activation != "relu" and s.E.any()),
        **dict.fromkeys(FULL, s.activation != "sigmoid" and (undriven if s.rectified else not s.input.any())),
        "haddad-2": s.activation == "relu" and (s.B == 1).all() and not s.input.any(),
        "excitatory-loop": s.rectified and (undriven or inhibited),
        "envelope": s.activation != "swish",
        "entrainment": True,
    }
    return bool(holds[claim])


def equal_rows(s: Specimen) -> bool:
    return len(set(s.A.sum(axis=1))) == 1


def differences(n: int) -> Exact:
    """M."""
    return exact(-np.diff(np.eye(n), axis=0))


def feedback(s: Specimen) -> tuple[Exact, Exact]:
    """W and τ of the claim's loop."""
    BA = s.B[:, None] * s.A
    if s.claim in CORE:
        return (s.sector * BA)[np.ix_(~s.I2, ~s.I2)], s.taus[~s.I2]
    if s.claim in PATH:
        J = exact(np.triu(np.ones((len(s), len(s) - 1))))
        return times(differences(len(s)), s.lipschitz * BA, J), s.taus[1:]
    if s.claim == "all-pairs":
        centre = identity(len(s)) - exact(1) / len(s)
        return s.lipschitz * times(centre, BA, centre), s.taus
    if s.claim in FULL:
        return s.sector * BA, s.taus
    if s.claim in DELAYED:
        return s.sector * abs(BA), s.taus
    return (s.lipschitz * abs(BA) if s.claim == "entrainment" else s.sector * BA * (s.weights > 0)), s.taus


def loop(s: Specimen, rate: float = 0.0) -> Exact:
    """K = (L − εI)⁻¹W, with that factor twice for the alpha kernel."""
    W, tau = feedback(s)
    return np.asarray((1 / (1 / tau - exact(rate)))[:, None] ** (2 if s.kernel == "alpha" else 1) * W)


def ceiling_rows(s: Specimen) -> Exact:
    """The rows of Hou's Theorems 3 and 5."""
    return np.asarray((s.excitation @ (s.bT * exact(s.f_max)) + s.floor_drive)[s.E])


def symmetric_loop(s: Specimen) -> Exact:
    """Ω₁ of Haddad's Theorem 2."""
    return np.asarray(np.diag(1 / s.taus) - (s.excitation + s.excitation.T) / 2)
