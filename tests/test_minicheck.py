"""The second checker: what it confirms, what it rejects, and what it leaves alone."""

import ast
import copy
import hashlib
import json
import re
import shutil
import subprocess
import sys
import zipfile
from fractions import Fraction
from functools import cache
from pathlib import Path

import numpy as np
import pytest
from scipy.sparse.csgraph import connected_components

import syncert
from syncert import minicheck
from tests.claims.rate.cases import BROKEN, CERTIFIED, model

SOURCE = Path(minicheck.__file__)
FIXTURES = Path(__file__).parent / "fixtures" / "format-1"
# Small enough that the differences of neighbours have a Perron proof too.
COVERED = {
    claim: {key: value for key, value in CERTIFIED[claim].items() if key != "noise"}
    for claim in minicheck.CLAIMS
    if claim != "haddad-2"
}
LOUD = {"A": np.array([[0, 3.0], [3.0, 0]])}


def certificate(claim, **settings):
    return syncert.verify(model(**settings), claim).certificate.to_json()


@cache
def _honest(claim):
    return certificate(claim, **COVERED.get(claim, {"A": np.array([[0, 0.5], [0.5, 0]])}))


def honest(claim):
    return copy.deepcopy(_honest(claim))


def outcome(document):
    ((_, word, _),) = minicheck.check(document)
    return word


def changed(document, path, value):
    """A copy with `value` at a dotted path, in which "proof" and "status" are those of the first claim."""
    document = copy.deepcopy(document)
    *steps, last = (int(step) if step.lstrip("-").isdigit() else step for step in path.split("."))
    place = document["claims"][0] if path.startswith(("proof", "status", "id")) else document
    for step in steps:
        place = place[step]
    place[last] = value(place[last]) if callable(value) else value
    return document


def handmade(claim, status, proof, **settings):
    document = certificate("hou-3", **settings)
    return document | {"claims": [{"id": claim, "status": status, "proof": proof}]}


def enclosure(lower=0, V=(), upper=0.5, u=(1, 1)):
    return {"lower": lower, "V": list(V), "upper": upper, "u": list(u)}


def run(script, *arguments, flags=("-I", "-S")):
    command = [sys.executable, *flags, script, *arguments]
    return subprocess.run(command, capture_output=True, text=True, check=False, cwd=Path(script).parent)


def test_a_referee_can_read_it_and_needs_nothing_installed():
    text = SOURCE.read_text(encoding="utf-8")
    nodes = list(ast.walk(ast.parse(text)))
    imported = {alias.name for node in nodes if isinstance(node, ast.Import) for alias in node.names}
    imported |= {"." * node.level + (node.module or "") for node in nodes if isinstance(node, ast.ImportFrom)}
    assert len(text.splitlines()) <= 500
    assert "fractions" in imported
    assert imported <= sys.stdlib_module_names


def test_it_accepts_the_worm_and_rejects_it_at_the_scale_4(tmp_path):
    script, path = shutil.copy(SOURCE, tmp_path), tmp_path / "worm.json"
    syncert.verify(syncert.load_model("example:celegans"), "haddad-3").certificate.save(path)
    accepted = run(script, path)
    assert accepted.returncode == 0
    assert re.fullmatch(
        r"confirmed +haddad-3 +certified: the gain is at most 0\.308.*silent\n", accepted.stdout
    )
    path.write_text(json.dumps(changed(json.loads(path.read_text()), "model.network.scale", 4)))
    rejected = run(script, path)
    assert (rejected.returncode, rejected.stdout.split()[:2]) == (1, ["FAULT", "haddad-3"])


def test_its_neighbours_do_not_stand_in_for_the_standard_library(tmp_path):
    for name in ("types", "fractions", "json"):
        (tmp_path / f"{name}.py").write_text("raise SystemExit(9)")
    for script in (SOURCE, shutil.copy(SOURCE, tmp_path)):
        assert run(script, FIXTURES / "runaway.certificate.json", flags=["-S"]).returncode == 0


CONFIRMED = {
    "alpha-kernel": "hou-5 envelope entrainment",
    "companion": "haddad-2 haddad-4 envelope",
    "consensus": "haddad-4 haddad-5 haddad-6 haddad-8 haddad-9 delay-noise excitatory-loop entrainment",
    "envelope-jump": "envelope",
    "envelope-tie": "envelope",
    "family": "hou-2 excitatory-loop envelope entrainment",
    "family-hull": "envelope",
    "family-member": "envelope",
    "near-sync": "entrainment",
    "partial-sync": "hou-2 excitatory-loop envelope entrainment",
    "printed": "haddad-2",
    "runaway": "hou-2 haddad-3 haddad-4 haddad-5 haddad-6 haddad-8 haddad-9 delay-noise excitatory-loop "
    "entrainment",
}


@pytest.mark.parametrize("path", sorted(FIXTURES.glob("*.certificate.json")), ids=lambda path: path.name)
def test_released_certificates_have_no_fault_and_every_claim_is_named(path, capsys):
    expected = CONFIRMED.get(path.name.partition(".")[0], "").split()
    assert minicheck.main([str(path)]) == (0 if expected else 3)
    lines = re.findall(r"^(confirmed|not covered) +(\S+)", capsys.readouterr().out, re.M)
    assert [claim for _, claim in lines] == [entry["id"] for entry in json.loads(path.read_text())["claims"]]
    assert [claim for word, claim in lines if word == "confirmed"] == expected


@pytest.mark.parametrize("claim", minicheck.CLAIMS)
def test_it_confirms_one_status_alone(claim):
    document = honest(claim)
    other = {"certified": "not-met", "not-met": "certified"}.get
    assert outcome(document) == "confirmed"
    assert outcome(changed(document, "status", other)) == "FAULT"
    assert outcome(changed(document, "proof", None)) == "FAULT"


@pytest.mark.parametrize(
    ("claim", "change"), [(claim, change) for claim in COVERED for change, _ in BROKEN[claim]], ids=str
)
def test_a_proof_does_not_carry_over_to_a_model_that_breaks_a_hypothesis(claim, change):
    other = certificate("hou-3", **COVERED[claim] | change)["model"]
    unchecked = (
        (claim == "envelope" and "activation" in change)
        or (claim in ("haddad-8", "haddad-9", "delay-noise") and "noise" in change)
        or any(np.ndim(change.get(key)) for key in ("f_max", "gamma"))
    )
    assert outcome(honest(claim) | {"model": other}) == ("not covered" if unchecked else "FAULT")


@pytest.mark.parametrize("change", [change for change, _ in BROKEN["haddad-2"]], ids=str)
def test_haddad_2_has_hypotheses_too(change):
    other = certificate("hou-3", A=np.array([[0, 0.1], [0.1, 0]]), **change)["model"]
    assert outcome(honest("haddad-2") | {"model": other}) == "FAULT"


@pytest.mark.parametrize("claim", sorted(COVERED.keys() - {"hou-3", "hou-5"}))
@pytest.mark.parametrize(
    ("path", "value"),
    [
        ("proof.gain.upper", lambda x: x * 0.999),
        ("proof.gain.upper", lambda x: -x),
        ("proof.gain.lower", lambda x: x * 1.001),
        ("proof.gain.lower", lambda x: -x),
        ("proof.gain.u", lambda u: [0] * len(u)),
        ("proof.gain.u", lambda u: [-x for x in u]),
        ("proof.gain.u", lambda u: [*u, 1]),
        ("proof.gain.V", lambda V: [[0] * len(V[0])]),
        ("proof.gain.V", []),
        ("proof.gain.upper", float("nan")),
        ("model.network.scale", 1.001),
        ("model.network.scale", -1),
        ("model.dynamics.b", lambda b: [x * 1.001 for x in b]),
        ("model.network.synapses.pre.0", -1),
    ],
)
def test_a_forged_gain_is_a_fault(claim, path, value):
    assert outcome(changed(honest(claim), path, value)) == "FAULT"


@pytest.mark.parametrize("claim", ["hou-2", "haddad-4", "haddad-6", "haddad-9"])
@pytest.mark.parametrize("factor", [1.01, 0, -1, 100])
def test_a_forged_rate_is_a_fault(claim, factor):
    assert outcome(changed(honest(claim), "proof.rate", lambda rate: rate * factor)) == "FAULT"


HALF = {"A": np.array([[0, 0.5], [0.5, 0]])}
UNIT = {"A": np.array([[0, 1.0], [1.0, 0]])}
LATE = HALF | {"delay": {"max": 1, "slope": 0}}
STEEP = {"A": 0.8 * UNIT["A"], "delay": {"slope": 0.36}}
SUM = {"A": np.array([[0.1, 0.2], [0.2, 0.1]])}
SATURATED = {"A": np.array([[0.1, 0.2], [0, 0]]), "activation": "saturating", "f_max": 1}
CANCELLED = {"A": np.array([[0.5, -1], [0, 0]]), "input": [1, 1]}
LONE = {"gain": enclosure(u=[1]), "rate": 0.1}
STRONG = {"gain": enclosure(3, [[1, 1]], 3)}


@pytest.mark.parametrize(
    ("claim", "status", "proof", "settings", "holds"),
    [
        # 0.1 + 0.2 is 0.3, and not the double above it.
        ("haddad-3", "certified", {"gain": enclosure(0.3, [[1, 1]], 0.3)}, SUM, True),
        ("haddad-3", "certified", {"gain": enclosure(upper=0.29999999999999993)}, SUM, False),
        ("haddad-3", "certified", {"gain": enclosure(0.30000000000000004, [[1, 1]])}, SUM, False),
        ("haddad-3", "certified", {"gain": enclosure(upper=0.3, u=["1/3", "2/6"])}, SUM, True),
        ("hou-3", "certified", {}, SATURATED | {"input": [-0.3, 0]}, True),
        ("hou-3", "certified", {}, SATURATED | {"input": [-0.29999999999999993, 0]}, False),
        ("hou-3", "not-met", {}, SATURATED | {"input": [-0.29999999999999993, 0]}, True),
        ("hou-5", "certified", {}, SATURATED | {"input": [-1.2, 0], "kernel": "alpha", "tau": 2}, True),
        ("hou-5", "certified", {}, SATURATED | {"input": [-1.1, 0], "kernel": "alpha", "tau": 2}, False),
        # At a gain of 1, only a witness that is not constant rules out consensus.
        ("haddad-3", "certified", {"gain": enclosure(upper=1)}, UNIT, False),
        ("haddad-3", "not-met", {"gain": enclosure(1, [[1, 1]], 1)}, UNIT, False),
        ("hou-2", "not-met", {"gain": enclosure(1, [[1, 1]], 1)}, UNIT, False),
        ("haddad-3", "not-met", {"gain": enclosure(1, [[1, -1]], 1)}, UNIT, True),
        ("haddad-4", "not-met", {"gain": enclosure(1, [[1, 1]], 1)}, UNIT, True),
        # The best rate is 1/2. With a delay of 1 it solves exp(ε) = 2(1 − ε), at 0.31492305...
        ("haddad-4", "certified", {"gain": enclosure()}, HALF, False),
        ("haddad-4", "certified", {"gain": enclosure(), "rate": 0.5}, HALF, False),
        ("haddad-4", "certified", {"gain": enclosure(), "rate": 0.4999999999}, HALF, True),
        ("haddad-9", "certified", {"gain": enclosure(), "rate": 0.314923}, LATE, True),
        ("haddad-9", "certified", {"gain": enclosure(), "rate": 0.314924}, LATE, False),
        # 0.8/√(1 − 0.36) is 1.
        ("haddad-8", "not-met", {"gain": enclosure(1, [[1, 1]], 1)}, STEEP, True),
        ("haddad-8", "certified", {"gain": enclosure(upper=0.9999999999999999)}, STEEP, False),
        # Edges between components do not count, and the dose multiplies τ of an inhibitory cell alone.
        ("haddad-3", "certified", {"gain": enclosure()}, {"A": np.array([[0.5, 9], [0, 0.5]])}, True),
        ("haddad-3", "certified", {"gain": enclosure()}, HALF | {"dose": 9}, True),
        ("haddad-3", "certified", {"gain": enclosure()}, {"A": -HALF["A"], "dose": 1.1}, False),
        ("haddad-3", "certified", {"gain": enclosure()}, HALF | {"leak": 0.9}, False),
        # I₂ cancels the input only in the limit, so a rate needs it to start at its floor.
        ("hou-2", "certified", LONE, CANCELLED | {"initial": [1, 1]}, True),
        ("hou-2", "certified", LONE, CANCELLED | {"initial": [1, 0.99]}, False),
        ("entrainment", "not-met", STRONG | {"steady": {"x": [1, 1]}}, LOUD, True),
        ("entrainment", "not-met", STRONG | {"steady": {"x": [1, -1]}}, LOUD, False),
        ("entrainment", "not-met", STRONG | {"steady": {"x": [0, 0]}}, LOUD, False),
        ("entrainment", "not-met", STRONG, LOUD, False),
        ("haddad-2", "not-met", {"loop": {"upper": 1, "u": [1, 1]}}, UNIT, False),
        # The equilibrium is 2.
        (
            "envelope",
            "certified",
            {"gain": enclosure(), "top": [2, 2], "steps": []},
            HALF | {"input": 1},
            True,
        ),
        (
            "envelope",
            "certified",
            {"gain": enclosure(), "top": [2, 1.9], "steps": []},
            HALF | {"input": 1},
            False,
        ),
        ("envelope", "certified", {"gain": enclosure(upper=1), "top": [0, 0], "steps": []}, UNIT, False),
    ],
)
def test_both_checkers_agree_with_the_closed_form(claim, status, proof, settings, holds):
    document = handmade(claim, status, proof, **settings)
    assert outcome(document) == ("confirmed" if holds else "FAULT")
    assert (not syncert.check(document).problems) == holds


@pytest.mark.parametrize(
    ("path", "value", "holds"),
    [
        # The first cell ends at 1.25, and the second gets 0.6 times that.
        ("model.dynamics.input.1", -0.75, True),
        ("model.dynamics.input.1", -0.7499999999999999, False),
        ("proof.steps.1.upper", 0.625, True),
        ("proof.steps.1.upper", 0.6249999999999999, False),
        ("proof.steps.1.upper", 1, False),
        ("proof.steps.1.cells", [0], False),
        ("proof.steps.1.cells", [-1], False),
        ("proof.steps.1", {"cells": [1, 1], "upper": 0.9, "u": [1, 1]}, False),
        ("proof.steps.0.sweeps", 100_001, False),
        ("proof.steps.0.sweeps", 0.5, False),
    ],
)
def test_a_tie_in_the_envelope_is_decided_by_the_truth(path, value, holds):
    document = minicheck.load(FIXTURES / "envelope-tie.certificate.json")
    assert outcome(changed(document, path, value)) == ("confirmed" if holds else "FAULT")


def test_the_envelope_is_rounded_outwards():
    """The cell rests at 1/3, which no decimal is."""
    document = certificate("hou-3", A=np.array([[-0.5]]), input=0.5, activation="saturating", f_max=1)
    (lo,), (hi,) = minicheck.Model(document["model"]).box({"steps": [{"sweeps": 200}]})
    assert lo < Fraction(1, 3) < hi < lo + Fraction(1, 10**38)


def tables(value, path=()):
    if isinstance(value, dict):
        yield path
    if isinstance(value, dict | list):
        for key in value if isinstance(value, dict) else range(len(value)):
            yield from tables(value[key], (*path, str(key)))


@pytest.mark.parametrize("claim", minicheck.CLAIMS)
def test_a_new_key_anywhere_leaves_the_claim_uncovered(claim):
    document = honest(claim)
    places = [".".join((*path, "new")) for path in tables(document) if path[:1] != ("goal",)]
    assert {outcome(changed(document, place, 0)) for place in places} == {"not covered"}


@pytest.mark.parametrize(
    ("path", "value"),
    [
        ("id", "sector"),
        ("status", "refuted"),
        ("model.kind", "mean-field"),
        ("model.dynamics.activation", "softplus"),
        ("model.dynamics.kernel", "gamma"),
        ("model.dynamics.dose", {"min": 1, "max": 2}),
        ("model.dynamics.tau", {"min": 1, "max": 2}),
        ("model.dynamics.tau.0", {"min": 1, "max": 2}),
        ("model.dynamics.leak", [1, 1, 1, 1]),
        ("model.dynamics.input.0", {"form": "square", "min": -1, "max": 0}),
        ("model.dynamics.history", [{"form": "square"}] * 4),
        ("model.dynamics.delay", 1),
        ("model.network.synapses.weight.0", [0.3, 0.5]),
        ("model.network.synapses.weight.0", 0),
        ("model.network.synapses.pre.0", 2),
        ("proof.gain.R", [1, 1, 1, 1]),
    ],
)
def test_an_unknown_form_leaves_the_claim_uncovered(path, value):
    assert outcome(changed(honest("haddad-3"), path, value)) == "not covered"


def test_its_components_are_scipy_s():
    rng = np.random.default_rng(0)
    for _ in range(100):
        edges = rng.random((12, 12)) < rng.uniform(0.03, 0.25)
        member = minicheck.ancestors([dict.fromkeys(np.flatnonzero(row).tolist(), 1) for row in edges])
        ours, theirs = (
            np.array([member[i] for i in range(12)]),
            connected_components(edges, connection="strong")[1],
        )
        assert np.array_equal(ours[:, None] == ours, theirs[:, None] == theirs)


@pytest.mark.parametrize("damage", ["missing", "altered", "compressed", "in a folder"])
def test_a_damaged_companion_is_a_fault(tmp_path, damage):
    document = json.loads((FIXTURES / "companion.certificate.json").read_text())
    original, companion = (folder / document["arrays"]["file"] for folder in (FIXTURES, tmp_path))
    if damage == "altered":
        companion.write_bytes(original.read_bytes() + b"\0")
    elif damage == "compressed":
        with zipfile.ZipFile(original) as old, zipfile.ZipFile(companion, "w", zipfile.ZIP_DEFLATED) as new:
            for name in old.namelist():
                new.writestr(name, old.read(name))
        document["arrays"]["sha256"] = hashlib.sha256(companion.read_bytes()).hexdigest()
    elif damage == "in a folder":
        document["arrays"]["file"] = str(original)
    (tmp_path / "c.json").write_text(json.dumps(document))
    assert minicheck.main([str(tmp_path / "c.json")]) == 1


def test_bad_files_get_an_exit_code_and_cannot_forge_a_line(tmp_path, capsys):
    path, good = tmp_path / "c.json", json.dumps(honest("haddad-3"))
    assert minicheck.main([str(path)]) == minicheck.main([]) == 2
    repeated = good.replace('"scale"', '"scale": 4, "scale"')
    for text in ("", "[]", "{}", good[:-9], repeated, good.replace("certificate/1", "certificate/2")):
        path.write_text(text)
        assert minicheck.main([str(path)]) == 1
    capsys.readouterr()
    path.write_text(json.dumps(changed(honest("haddad-3"), "id", "x\nconfirmed \x1b[2Jhaddad-3")))
    assert minicheck.main([str(path)]) == 3
    assert re.fullmatch(r"not covered [ -~]*\n", capsys.readouterr().out)
