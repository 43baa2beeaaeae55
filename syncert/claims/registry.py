"""Every claim of every kind. A claim's module is loaded on first use, so a check loads only what it needs."""

from collections.abc import Mapping
from functools import cache
from importlib import import_module
from typing import NamedTuple

from syncert.claims.claim import AnyClaim
from syncert.claims.conclusion import Property
from syncert.errors import InputError
from syncert.kinds import Kind, kind_named
from syncert.validation import suggest


class Theory(NamedTuple):
    success: tuple[Property, ...]
    """What counts as success, unless the user says otherwise."""
    modules: Mapping[str, str]
    """Each claim's id, and the module in this package whose CLAIMS hold it. Add new ones at the end."""
    first_release: int
    """How many of those claims the first release had. Never change it."""
    stronger: Mapping[Property, Property] = {}
    """For a property, another that satisfies it in this kind of model alone."""


def _all_in(module: str, ids: str) -> dict[str, str]:
    return dict.fromkeys(ids.split(), module)


THEORIES: Mapping[Kind, Theory] = {
    "rate": Theory(
        (Property.FULL_SYNC, Property.PARTIAL_SYNC, Property.EXCITATORY_SILENCE, Property.NEAR_SYNC),
        {
            "hou-2": "rate.silence",
            "hou-3": "rate.inhibition",
            "hou-4": "rate.silence",
            "hou-5": "rate.inhibition",
            "haddad-2": "rate.multistability",
            **_all_in("rate.silence", "haddad-3 haddad-4"),
            **_all_in("rate.common_path", "haddad-5 haddad-6"),
            **_all_in("rate.delay_noise", "haddad-8 haddad-9 delay-noise"),
            "excitatory-loop": "rate.excitatory_loop",
            "envelope": "rate.envelope",
            "all-pairs": "rate.all_pairs",
            "entrainment": "rate.entrainment",
            "sector": "rate.sector",
            "equilibrium": "rate.equilibrium",
            "clusters": "rate.clusters",
        },
        first_release=16,
        stronger={Property.ENTRAINMENT: Property.GLOBAL_STABILITY},
    ),
    "hindmarsh-rose": Theory(
        (Property.FULL_SYNC, Property.LOCAL_SYNC),
        _all_in("hindmarsh_rose", "hr-bounded hr-global hr-local hr-rest jhou-4 jhou-5")
        | {"hr-clusters": "hindmarsh_rose.clusters"},
        first_release=6,
    ),
    "mean-field": Theory(
        (Property.LOCAL_STABILITY, Property.OSCILLATION),
        _all_in("mean_field", "box equilibria stable-state bendixson bistability limit-cycle hopf"),
        first_release=7,
    ),
    "stochastic-mean-field": Theory(
        (Property.MULTISTABILITY, Property.SEMISTABILITY, Property.FULL_SYNC),
        _all_in(
            "stochastic_mean_field",
            "semistable mean-square almost-sure haddad-7 haddad-noise-bound haddad-example-1",
        ),
        first_release=6,
    ),
    "propofol-field": Theory(
        (Property.LOCAL_STABILITY,),
        _all_in(
            "propofol_field",
            "field-states field-unique field-stable field-small-gain field-unstable field-power-rises",
        ),
        first_release=6,
    ),
    "burst-suppression": Theory(
        (Property.NEAR_SYNC,), _all_in("burst_suppression", "burst-gates burst-stuck"), first_release=2
    ),
}
_FOR_FAMILIES = {
    **_all_in("gains", "rate.silence rate.delay_noise rate.excitatory_loop rate.entrainment"),
    **{f"rate.{module}": module for module in ("inhibition", "envelope", "sector", "clusters")},
}


def success_of(kind: str) -> tuple[Property, ...]:
    return THEORIES[kind_named(kind)].success


def added_claims(kind: str) -> list[str]:
    """The ids of the claims that came after the first release."""
    theory = THEORIES[kind_named(kind)]
    return list(theory.modules)[theory.first_release :]


def claim_id(kind: str, name: object) -> str:
    """`name`, if this kind of model has such a claim."""
    known = THEORIES[kind_named(kind)].modules
    if not isinstance(name, str) or name not in known:
        raise InputError(f"a {kind} model has no claim {name!r}; {suggest(str(name), known)}")
    return name


@cache
def claim_named(kind: str, name: str) -> AnyClaim:
    module = THEORIES[kind_named(kind)].modules[claim_id(kind, name)]
    claims: tuple[AnyClaim, ...] = import_module(f"syncert.claims.{module}").CLAIMS
    return next(claim for claim in claims if claim.id == name)


@cache
def for_families(name: str) -> AnyClaim | None:
    """The version of a rate claim that speaks of every member of a family, if it has one."""
    module = _FOR_FAMILIES.get(THEORIES["rate"].modules[name])
    claims: tuple[AnyClaim, ...] = (
        import_module(f"syncert.claims.rate.family.{module}").CLAIMS if module else ()
    )
    return next((claim for claim in claims if claim.id == name), None)


def claims_of(kind: str) -> tuple[AnyClaim, ...]:
    """The claims of a kind of model, in their fixed order."""
    return tuple(claim_named(kind, name) for name in THEORIES[kind_named(kind)].modules)
