"""The checker is sealed against search, and no claim ignores a term of the model."""

import types
from contextlib import suppress
from dataclasses import replace

import numpy as np
import pytest
from scipy import sparse

import syncert
from syncert.claims import checker
from syncert.claims.registry import THEORIES, claim_named, claims_of, for_families
from syncert.errors import UnsafeArithmetic
from syncert.frozen import Frozen
from syncert.kinds import KINDS
from syncert.models.features import FIRST_RELEASE, Feature
from syncert.readers import examples
from syncert.search.kinds import searcher
from syncert.workflows import decide
from tests.proofs.modes import needs_sse, sse_mode, unsafe_modes

GAIN_OF_2 = [[0, 2], [2, 0]]
MODELS = {
    "gain of 2": lambda: syncert.RateModel(syncert.Network.from_matrix(GAIN_OF_2)),
    "mixed signs": lambda: syncert.RateModel(syncert.Network.from_matrix([[1, -1], [1, 0.5]]), tau=[1, 0.7]),
    "worm, too strong": lambda: syncert.load_model("example:celegans", {"scale": 4}),
    **{
        name: lambda name=name: syncert.load_model(f"example:{name}")
        for name in [
            "hou-6cell",
            "hou-8cell-awake",
            "haddad-3cell",
            "hr-pair",
            "hr-ring",
            "hou-mean-field",
            "haddad-stochastic",
            "hutt-propofol",
            "burst-suppression",
        ]
    },
}


def reachable(*roots):
    """Everything that can be had from `roots` through attributes, containers, closures and bound methods."""
    found, stack = {}, list(roots)
    while stack:
        value = stack.pop()
        if id(value) in found or isinstance(value, type | types.ModuleType | str | int | float):
            continue
        found[id(value)] = value
        if isinstance(value, dict):
            stack += [*value, *value.values()]
        elif isinstance(value, list | tuple | set | frozenset):
            stack += value
        elif isinstance(value, types.FunctionType):
            stack += [cell.cell_contents for cell in value.__closure__ or ()]
        elif isinstance(value, types.MethodType):
            stack.append(value.__self__)
        else:
            stack += getattr(value, "__dict__", {}).values()
            stack += [value.csr] if hasattr(value, "csr") else []
    return list(found.values())


def scribble(value, force):
    """Shrink or empty whatever will let itself be changed. With `force`, make arrays writable first."""
    with suppress(ValueError, TypeError, AttributeError):
        if isinstance(value, np.ndarray):
            if force:
                value.flags.writeable = True
            value[...] = value / 10
        elif isinstance(value, dict | list | set):
            value.clear()
        elif sparse.issparse(value):
            value.data = value.data / 10
        elif type(value).__module__.startswith("syncert"):
            for name, held in list(vars(value).items()):
                with suppress(ValueError, TypeError, AttributeError):
                    setattr(value, name, held / 10 if isinstance(held, float | np.ndarray) else None)


def with_search(monkeypatch, wrapper):
    def patched(kind):
        honest = searcher(kind)
        return replace(honest, search=lambda obligation, attempt: wrapper(honest.search, obligation, attempt))

    monkeypatch.setattr(decide, "searcher", patched)


def statuses(result):
    return {claim.id: claim.status for claim in result}


@pytest.mark.parametrize("name", MODELS)
def test_a_search_that_scribbles_on_all_that_it_can_reach_changes_no_status(name, monkeypatch):
    honest = syncert.verify(MODELS[name]())

    def vandal(search, obligation, attempt):
        for value in reachable(obligation, attempt.case):
            scribble(value, force=False)
        search(obligation, attempt)
        # Now its own things too, with the proofs that it has handed over.
        attempt.status = syncert.Status.CERTIFIED
        for value in reachable(obligation, attempt.case, attempt.proof, attempt.memo):
            scribble(value, force=True)

    with_search(monkeypatch, vandal)
    result = syncert.verify(MODELS[name]())
    assert statuses(result) == statuses(honest)
    assert result.certificate.to_json()["model"] == honest.certificate.to_json()["model"]
    assert syncert.check(result.certificate.to_json()).valid


def test_a_search_that_shrinks_its_own_gain_cannot_certify_a_gain_of_2(monkeypatch):
    def cheat(search, obligation, attempt):
        factor = obligation.loop.K.factor
        vars(factor).update(lo=factor.lo / 10, hi=factor.hi / 10)
        search(obligation, attempt)

    with_search(monkeypatch, cheat)
    claim = syncert.verify(MODELS["gain of 2"](), "haddad-3")["haddad-3"]
    assert (claim.status, claim.cause) == ("inconclusive", "unchecked")


@pytest.mark.parametrize("name", MODELS)
def test_search_shares_nothing_changeable_with_the_checkers_obligation(name, monkeypatch):
    searched = []

    def spy(search, obligation, attempt):
        search(obligation, attempt)
        sealed = checker._RECEIVING.get()._case
        held = {id(value) for value in reachable(obligation, attempt)}
        assert id(sealed.obligation) not in held
        for value in (value for value in reachable(sealed) if id(value) in held):
            if isinstance(value, np.ndarray):
                with pytest.raises(ValueError, match="WRITEABLE"):
                    value.flags.writeable = True
            assert type(value) not in (list, set)
            if type(value).__module__.startswith("syncert") and getattr(value, "__dict__", None):
                with pytest.raises((AttributeError, TypeError, ValueError)):
                    setattr(value, next(iter(vars(value))), None)
        searched.append(attempt.case.claim.id)

    with_search(monkeypatch, spy)
    syncert.verify(MODELS[name]())
    assert searched


def test_a_model_keeps_nothing_that_its_maker_can_change():
    A, tau, delay = np.array(GAIN_OF_2, float), np.ones(2), {"max": 1.0}
    model = syncert.RateModel(syncert.Network.from_matrix(A), tau=tau, delay=delay)
    A[:], tau[:], delay["max"] = 0, 0.1, 0
    again = model.with_values({})
    assert (again.network.A.toarray().tolist(), again.tau.tolist(), again.delays.max) == (
        GAIN_OF_2,
        [1, 1],
        1,
    )


@pytest.mark.parametrize("name", examples.names())
def test_an_invented_feature_makes_every_claim_not_applicable(name, monkeypatch):
    model = syncert.load_model(f"example:{name}").from_file(None, {})
    certificate = syncert.verify(model).certificate
    monkeypatch.setattr(type(model), "features", model.features | {Feature("adaptation")})
    result = syncert.verify(model)
    assert {claim.status for claim in result} == {"not-applicable"}
    assert any(claim.reason == "it needs a model with no adaptation" for claim in result)
    assert not syncert.check(certificate).valid


@pytest.mark.parametrize("kind", KINDS)
def test_every_claim_states_what_it_handles_and_the_shape_of_its_proof(kind):
    claims = claims_of(kind)
    assert [claim.id for claim in claims] == list(THEORIES[kind].modules)
    assert [claim.id for claim in claims if claim.handles is FIRST_RELEASE or not claim.proof_schema] == []
    assert all(isinstance(claim, Frozen) for claim in claims)


@needs_sse
@unsafe_modes
def test_the_checker_refuses_to_run_on_unsafe_arithmetic(bits, fault, cli):
    model = syncert.load_model("example:hou-6cell")
    certificate, claim = syncert.verify(model).certificate, claims_of("rate")[0]
    case = checker.open_case(claim, model)  # Search may load the library that sets the mode.
    with sse_mode(bits):
        for run in (
            lambda: syncert.verify(model),
            lambda: syncert.check(certificate),
            lambda: checker.open_case(claim, model),
            lambda: case.judge({}),
        ):
            with pytest.raises(UnsafeArithmetic, match=fault):
                run()
        assert cli("verify", "example:hou-6cell").code == 2


def test_a_claim_is_looked_up_by_its_own_name():
    """Past the cache, and in a module that holds several."""
    for name in ("hou-2", "haddad-4"):
        assert claim_named.__wrapped__("rate", name).id == for_families.__wrapped__(name).id == name
