"""The published schemas, and the files of each format that every later version must open."""

import inspect
import json
import re
import tomllib
from contextlib import chdir
from copy import deepcopy
from functools import cache, reduce
from importlib.resources import files
from operator import getitem
from pathlib import Path
from typing import get_args, get_type_hints

import pytest
from jsonschema import Draft202012Validator

import syncert
from syncert.claims.conclusion import Limit, Scope
from syncert.claims.goal import Verdict
from syncert.kinds import KINDS
from syncert.models.rate import activation, model
from syncert.readers import examples
from syncert.readers.options import Options
from syncert.render import sweep_files
from syncert.runtime import certificates
from syncert.runtime.worker import Worker
from syncert.simulation.contract import Evidence, Outcome
from syncert.workflows.batch.baseline import Regression
from syncert.workflows.batch.record import EXIT_CODES, Record
from syncert.workflows.sweep import measured

ROOT = Path(__file__).parents[1]
FIXTURES = Path(__file__).parent / "fixtures" / "format-1"
STORED = sorted(path.stem for path in FIXTURES.glob("*.toml"))
SCHEMAS = ("certificate", "result", "check", "model", "sweep", "batch")
EXAMPLES = (
    "hou-6cell",
    "hou-8cell-awake",
    "haddad-3cell",
    "hr-pair",
    "hou-biphasic",
    "haddad-discontinuous",
    "hutt-propofol-hopf",
    "burst-suppression-printed",
)
GONE = object()


@cache
def schema(name):
    return json.loads(files("syncert").joinpath(f"schemas/{name}-1.json").read_bytes())


def faults(name, document):
    errors = Draft202012Validator(schema(name)).iter_errors(document)
    return [f"{error.json_path}: {error.message}" for error in errors]


def read(path):
    text = path.read_text(encoding="utf-8")
    return tomllib.loads(text) if path.suffix == ".toml" else json.loads(text)


def stored(name, part):
    if part == "check":
        return syncert.check(FIXTURES / f"{name}.certificate.json").to_json()
    return read(FIXTURES / (f"{name}.toml" if part == "model" else f"{name}.{part}.json"))


def edited(document, place, value):
    """`document`, with `value` at a dotted place such as "claims.0.status"."""
    *path, last = (int(step) if step.isdigit() else step for step in place.split("."))
    parent = reduce(getitem, path, document)
    if value is GONE:
        del parent[last]
    else:
        parent[last] = value
    return document


def places(value, above=""):
    """The dotted place of every key. The items of a list share one, unless they have an id."""
    if isinstance(value, dict):
        for key, item in value.items():
            yield f"{above}.{key}"
            yield from places(item, f"{above}.{key}")
    elif isinstance(value, list):
        for item in (item for item in value if isinstance(item, dict)):
            yield from places(item, f"{above}[{item.get('id', '')}]")


@pytest.mark.parametrize("name", [*SCHEMAS, "simulation"])
def test_a_schema_is_well_formed_and_needs_no_other_file(name):
    Draft202012Validator.check_schema(schema(name))
    text = json.dumps(schema(name))
    assert re.findall(r'\w+://[^"]*', text) == ["https://json-schema.org/draft/2020-12/schema"]
    used = set(re.findall(r'"\$ref": "([^"]*)"', text))
    assert used == {f"#/$defs/{key}" for key in schema(name)["$defs"]}


def test_a_check_describes_its_parts_as_a_result_does():
    assert schema("check")["$defs"].items() <= schema("result")["$defs"].items()


@pytest.mark.parametrize("name", ["sweep", "batch"])
def test_a_part_that_a_result_has_too_is_described_alike(name):
    ours, theirs = schema(name)["$defs"], schema("result")["$defs"]
    shared = ours.keys() & theirs.keys()
    assert shared >= {"status", "property"}
    assert {key: ours[key] for key in shared} == {key: theirs[key] for key in shared}


@pytest.mark.parametrize(
    ("name", "place", "words"),
    [
        *((name, "$defs.status.enum", syncert.Status) for name in SCHEMAS),
        *((name, "$defs.property.enum", syncert.Property) for name in ("certificate", "result")),
        *(
            (name, "properties.model.properties.kind.enum", KINDS)
            for name in ("certificate", "result", "sweep")
        ),
        ("sweep", "$defs.point.properties.simulation.properties.outcome.enum", Outcome),
        ("batch", "$defs.outcome.enum", EXIT_CODES),
        ("batch", "$defs.file.properties", [*Record.model_fields, "passed", "exit_code"]),
        ("batch", "$defs.file.properties.kind.enum", [*KINDS, None]),
        ("batch", "$defs.file.properties.simulation.enum", [*Outcome, None]),
        ("batch", "$defs.regression.properties.kind.enum", get_args(get_type_hints(Regression)["kind"])),
        ("result", "$defs.verdict.enum", Verdict),
        ("result", "$defs.simulation.properties.outcome.enum", Outcome),
        ("result", "$defs.claim.properties.limit.enum", [*Limit, None]),
        ("result", "$defs.claim.properties.rate_holds.enum", Scope),
        ("model", "properties.kind.enum", KINDS),
        ("model", "$defs.connectome.properties", Options.model_fields),
        (
            "model",
            "$defs.rate.properties",
            inspect.signature(model.RateModel).parameters.keys() - {"network", "scale"},
        ),
        ("model", "$defs.rate.properties.activation.enum", activation.PARAMETERS),
        ("model", "$defs.rate.properties.kernel.enum", model.KERNELS),
    ],
)
def test_a_schema_knows_the_words_that_the_code_does(name, place, words):
    assert set(reduce(getitem, place.split("."), schema(name))) == set(words)


@pytest.mark.parametrize("name", examples.names())
def test_a_bundled_model_file_fits_its_schema(name):
    assert faults("model", read(examples.path_of(name))) == []


@pytest.mark.parametrize("name", EXAMPLES)
def test_what_is_written_about_an_example_fits_the_schemas(name):
    result = syncert.verify(f"example:{name}")
    certificate = result.certificate.to_json()
    report = syncert.check(certificate)
    assert report.valid
    assert faults("result", result.to_json()) == []
    assert faults("certificate", certificate) == []
    assert faults("check", report.to_json()) == []


def test_what_the_commands_write_fits_the_schemas(cli):
    result = cli("verify", "example:haddad-stochastic", "--certificate", "proof.json", "--json")
    assert faults("result", result.json) == []
    assert faults("certificate", read(Path("proof.json"))) == []
    assert faults("check", cli("check", "proof.json", "--json").json) == []


def test_the_runs_of_a_family_fit_the_schemas(cli):
    family = ("example:haddad-2cell", "--scale", 0.5, "--tau-error", 0.1, "--json")
    run = cli("simulate", *family, "--duration", 1, "--samples", 2, "--out", "run.csv").json
    tried = cli("verify", *family, "--claim", "envelope", "--simulate").json
    assert (faults("simulation", run), faults("result", tried)) == ([], [])
    assert run["members"][0]["name"] == tried["simulation"]["members"][0]["name"] == "the centre"


def test_a_certificate_with_a_companion_file_fits_its_schema(tmp_path, monkeypatch):
    monkeypatch.setattr(certificates, "LARGEST_INLINE", 0)
    network = syncert.Network.from_edges("ab", [0, 1], [1, 0], [0.5, -0.5], delays=[1, 2])
    result = syncert.verify(syncert.RateModel(network), "excitatory-loop")
    result.certificate.save(tmp_path / "proof.json")
    certificate = read(tmp_path / "proof.json")
    assert certificate["arrays"]["file"] == "proof.arrays.npz"
    assert "$array" in certificate["model"]["network"]["delays"]
    assert faults("certificate", certificate) == []
    assert faults("result", result.to_json()) == []
    assert syncert.check(tmp_path / "proof.json").valid


def test_the_check_of_an_invalid_certificate_fits_its_schema():
    report = syncert.check(edited(stored("loud-noise", "certificate"), "claims.0.status", "certified"))
    assert not report.valid
    assert faults("check", report.to_json()) == []
    assert faults("check", edited(report.to_json(), "verdict", "certified"))


@pytest.mark.parametrize(
    ("part", "name", "place", "value"),
    [
        ("certificate", "companion", "format", "syncert-certificate/2"),
        ("certificate", "companion", "goal", GONE),
        ("certificate", "companion", "claim", []),
        ("certificate", "companion", "claims", []),
        ("certificate", "companion", "claims.0.status", "proven"),
        ("certificate", "companion", "claims.0.proof", GONE),
        ("certificate", "companion", "claims.0.proof", [1]),
        ("certificate", "companion", "goal.require", ["sync"]),
        ("certificate", "companion", "model.kind", "spiking"),
        ("certificate", "companion", "model.network.scale", 0),
        ("certificate", "companion", "model.network.synapses.pre", [0.5]),
        ("certificate", "companion", "model.network.synapses.weight", {"array": "a0"}),
        ("certificate", "companion", "arrays.file", "../companion.npz"),
        ("certificate", "companion", "arrays.sha256", "abc"),
        ("result", "partial-sync", "format", "syncert-check/1"),
        ("result", "partial-sync", "verdict", "not-met"),
        ("result", "partial-sync", "summary", GONE),
        ("result", "partial-sync", "claims.0.status", "proven"),
        ("result", "partial-sync", "claims.0.gain", GONE),
        ("result", "partial-sync", "claims.0.gain", [0.5]),
        ("result", "partial-sync", "claims.0.rate", "1.9"),
        ("result", "partial-sync", "network.cells", "6"),
        ("result", "partial-sync", "network.partition.I2", GONE),
        ("result", "partial-sync", "simulation.outcome", "certified"),
        ("result", "runaway", "explanation.suggestions.0.threshold", "yes"),
        ("check", "entrained", "valid", "true"),
        ("check", "entrained", "valid", False),
        ("check", "entrained", "problems", GONE),
        ("check", "entrained", "problems", ["a problem in a valid certificate"]),
        ("check", "entrained", "claims.0.status", "valid"),
        ("model", "consensus", "kind", "spiking"),
        ("model", "consensus", "dynamic", {}),
        ("model", "consensus", "expect.haddad-3", "proven"),
        ("model", "consensus", "network.matrix", GONE),
        ("model", "consensus", "network.file", "as-well.csv"),
        ("model", "consensus", "network.row", "post"),
        ("model", "consensus", "network.rows", "columns"),
        ("model", "consensus", "dynamics.taus", 1),
        ("model", "consensus", "dynamics.tau", {"E": -1}),
        ("model", "consensus", "dynamics.tau", {"e": 1}),
        ("model", "consensus", "dynamics.dose", True),
        ("model", "consensus", "dynamics.activation", "step"),
        ("model", "near-sync", "dynamics.input.amplitude", GONE),
        ("model", "delay-noise", "dynamics.delay.edges.0.pre", GONE),
        ("model", "hindmarsh-rose", "network.size", GONE),
        ("model", "hindmarsh-rose", "dynamics", 1),
    ],
)
def test_a_schema_rejects_a_bad_document(part, name, place, value):
    assert faults(part, edited(stored(name, part), place, value))


@pytest.mark.parametrize("place", ["", "claims.0.", "goal.", "network.", "simulation.", "explanation."])
def test_a_result_may_gain_keys(place):
    assert faults("result", edited(stored("partial-sync", "result"), f"{place}added", 1)) == []


@pytest.mark.parametrize("name", STORED)
def test_stored_files_fit_their_schemas(name):
    for part in ("model", "certificate", "result"):
        assert faults(part, stored(name, part)) == []


@pytest.mark.parametrize("name", STORED)
def test_a_stored_certificate_still_proves_what_it_did(name):
    report = syncert.check(FIXTURES / f"{name}.certificate.json", FIXTURES / f"{name}.toml")
    assert report.problems == ()
    then, now = stored(name, "result"), report.to_json()
    assert faults("check", now) == []
    assert now["verdict"] == then["verdict"]
    for old, new in zip(then["claims"], now["claims"], strict=True):
        for key in ("id", "status", "property", "silent"):
            assert new.get(key) == old.get(key)
        for key in ("gain", "rate"):
            assert new[key] == pytest.approx(old[key])


@pytest.mark.parametrize("name", STORED)
def test_a_fresh_result_has_every_key_of_the_stored_one(name):
    then = stored(name, "result")
    asked = {"explain": bool(then["explanation"]), "simulate": bool(then["simulation"])}
    now = syncert.verify(FIXTURES / f"{name}.toml", then["goal"]["claims"], **asked).to_json()
    assert set(places(then)) - set(places(now)) == set()
    assert faults("result", now) == []


@pytest.mark.parametrize(
    ("name", "summary"),
    [
        ("dose", "sector proves global-stability at every dose from 0.2 to 1.95."),
        (
            "drive",
            "envelope proves partial-sync at every drive on the input (of gaba) from 1 to 4. "
            "At all of them, 2 of 3 cells fall silent.",
        ),
    ],
)
def test_a_stored_cover_still_proves_what_it_did(name, summary):
    path = FIXTURES / f"{name}.cover.json"
    report = syncert.check(path)
    assert (report.problems, report.exit_code(), report.summary) == ((), 0, summary)
    assert faults("cover", read(path)) == faults("check", report.to_json()) == []


def test_the_examples_here_and_the_fixtures_cover_every_kind():
    assert {read(examples.path_of(name))["kind"] for name in EXAMPLES} == set(KINDS)
    assert {stored(name, "model")["kind"] for name in STORED} == set(KINDS)


def test_the_fixtures_hold_every_status_that_has_a_proof_and_many_forms_of_it():
    certificates = [stored(name, "certificate") for name in STORED]
    proven = [claim for certificate in certificates for claim in certificate["claims"] if claim["proof"]]
    assert {claim["status"] for claim in proven} >= {"certified", "conditional", "not-met"}
    forms = {"gain", "rate", "at_rate", "printed", "consensus", "whole", "rows", "reduced", "dual", "steady"}
    assert {key for claim in proven for key in claim["proof"]} >= forms | {"steps", "top", "loop", "x", "y"}
    added = {"radius", "lmi", "equilibrium", "equilibria", "e", "scaling", "by", "witness", "connectivity"}
    assert {key for claim in proven for key in claim["proof"]} >= added | {"members"}
    assert any("arrays" in certificate for certificate in certificates)


@pytest.fixture(scope="module")
def written(tmp_path_factory):
    """Documents of sweeps and batches, with many outcomes."""

    def loop(weight):
        return f'[network]\nrows = "post"\nmatrix = [[0, {weight}], [0.5, 0]]\n'

    def batch(*paths, **options):
        folder = syncert.batch(paths, jobs=1, **options).folder
        return read(max(folder.glob("batch*.json")))

    def sweep(*arguments, **options):
        return json.loads(
            json.dumps(sweep_files.document(syncert.sweep(*arguments, tolerance=0.5, **options)))
        )

    with chdir(tmp_path_factory.mktemp("runs")), pytest.MonkeyPatch.context() as patch:
        patch.setattr(Worker, "call", lambda self, work, listener, **limits: work(listener))
        # Only the form of the evidence matters here, and integrators are slow to load.
        evidence = Evidence(Outcome.CONFIRMED, "", {"observed": {"spread": float("nan")}, "holds": {}})
        patch.setattr(measured, "confirm", lambda *_, **__: evidence)
        patch.setattr(measured, "_seen", lambda *_: True)
        Path("in").mkdir()
        for name, text in {
            "a.toml": loop(1),
            "b.toml": loop(1),
            "c.toml": loop(1),
            "d.csv": "",
            "e.md": "",
        }.items():
            Path("in", name).write_text(text)
        found = {"first": batch("in", claims="haddad-3")}
        Path("in/b.toml").write_text(loop(8))
        Path("in/c.toml").unlink()
        found["batch"] = batch("in", claims="haddad-3", baseline="reports/batch")
        found["lines"] = [*map(json.loads, Path("reports/batch/results.jsonl").read_text().splitlines())]
        found["late"] = batch("in/a.toml", "example:hou-biphasic", time_limit=1e-9, out="late")
        found["empty shard"] = batch("in/a.toml", shard="2/2", out="parts")
        found["sweep"] = sweep("in/a.toml", "scale=1,2", claims="haddad-3", simulate=True)
        found["region"] = sweep("in/a.toml", ["scale=1,2", "tau=0.1,1"], claims="haddad-3")
        found["no network"] = sweep("example:hou-biphasic", "dose=1,2", time_limit=1e-9)
    return found


def test_batches_fit_their_schema(written):
    runs = [written[name] for name in ("first", "batch", "late", "empty shard")]
    assert [fault for run in runs for fault in faults("batch", run)] == []
    verdicts = {file["verdict"] for run in runs for file in run["files"]}
    assert verdicts == {"certified", "not-certified", "error", "inconclusive"}
    assert all(written["batch"][key] for key in ("cached", "skipped", "regressions", "leftovers"))
    line = Draft202012Validator({"$ref": "#/$defs/file", "$defs": schema("batch")["$defs"]})
    assert [line.is_valid(entry) for entry in written["lines"]] == [True] * 3


def test_sweeps_fit_their_schema(written):
    runs = [written[name] for name in ("sweep", "region", "no network")]
    assert [fault for run in runs for fault in faults("sweep", run)] == []
    verdicts = {point["verdict"] for run in runs for point in run["points"]}
    assert verdicts == {"certified", "not-certified", "inconclusive"}
    assert [(bool(run["measured"]), run["finished"]) for run in runs] == [
        (True, True),
        (False, True),
        (False, False),
    ]


@pytest.mark.parametrize(
    ("name", "place", "value"),
    [
        ("batch", "format", "syncert-sweep/1"),
        ("batch", "exit_code", 0),
        ("batch", "counts.passed", 1),
        ("batch", "shard", "0/2"),
        ("batch", "files.0.seconds", GONE),
        ("batch", "files.0.certificate", None),
        ("batch", "files.0.certificate_sha256", "abc"),
        ("batch", "files.0.claims.0.status", "proven"),
        ("batch", "files.1.passed", True),
        ("batch", "files.1.exit_code", 0),
        ("batch", "regressions.0.kind", "worse"),
        ("batch", "skipped.0.reason", GONE),
        ("sweep", "finished", GONE),
        ("sweep", "axes", []),
        ("sweep", "axes.0.values", ["1", "2"]),
        ("sweep", "intervals.0.status", None),
        ("sweep", "intervals.0.ends.1", GONE),
        ("sweep", "measured.0.status", "certified"),
        ("sweep", "points.0.verdict", "not-met"),
        ("sweep", "points.0.claims.0.gain", [0.5]),
        ("sweep", "points.0.simulation.outcome", "certified"),
    ],
)
def test_a_damaged_sweep_or_batch_fails_its_schema(name, place, value, written):
    assert faults(name, edited(deepcopy(written[name]), place, value))


def test_the_version_is_the_same_everywhere():
    cited = re.findall(r"^version: (\S+)$", (ROOT / "CITATION.cff").read_text(encoding="utf-8"), re.MULTILINE)
    assert cited == [syncert.__version__] == [read(ROOT / "pyproject.toml")["project"]["version"]]
