import csv
import json
import pickle
from pathlib import Path

import pytest

import syncert
from syncert import InputError

pytestmark = pytest.mark.usefixtures("inline")
OUT = Path("reports/batch")


def verdicts(run):
    return {record.file: record.verdict for record in run}


def test_a_file_passes_by_its_expect_table_or_else_by_being_certified(lab):
    lab.loop("in/calm.toml", 0.5)
    lab.loop("in/wild.toml", 2)
    lab.loop("in/wild-as-expected.toml", 2, '[expect]\nhaddad-3 = "not-met"')
    lab.loop("in/calm-unexpectedly.toml", 0.5, '[expect]\nhaddad-3 = "not-met"')
    run = syncert.batch("in")
    assert [record.file for record in run if record.passed] == ["in/calm.toml", "in/wild-as-expected.toml"]
    assert run.exit_code == 1
    assert "haddad-3 is certified" in run["in/calm-unexpectedly.toml"].problems[0]
    assert run["in/wild-as-expected.toml"].summary.startswith("As expected: haddad-3 not-met.")
    assert run["in/wild.toml"].summary.endswith("is not met.")
    assert "not-met (gain 2.001)" in " ".join(run["in/wild.toml"].problems)
    assert run["in/calm.toml"].best.margin() == pytest.approx(2, rel=1e-3)
    assert pickle.loads(pickle.dumps(run)) == run


def test_a_bad_file_costs_itself_and_sets_the_exit_code(lab):
    lab.loop("in/a.toml")
    lab.write("in/b.toml", "[network")
    lab.loop("in/c.toml", 2)
    run = syncert.batch("in")
    assert list(verdicts(run).values()) == ["certified", "error", "not-certified"]
    assert run.exit_code == 2
    assert "not valid TOML" in json.loads((OUT / run["in/b.toml"].result).read_text())["error"]


def test_a_file_with_no_signs_must_be_declared_so(lab):
    lab.edges("plain.csv", 0.5)
    assert "--all-excitatory" in syncert.batch("plain.csv")["plain.csv"].summary
    assert syncert.batch("plain.csv", all_excitatory=True).passed
    assert syncert.batch("plain.csv").exit_code == 2


def test_files_of_one_name_keep_their_own_outputs(lab):
    gains = {"a/net.toml": 0.25, "b/net.toml": 0.5, "b/NET.toml": 0.75}
    run = syncert.batch([lab.loop(name, gain) for name, gain in gains.items()])
    assert len({record.certificate.lower() for record in run}) == 3
    for name, gain in gains.items():
        assert syncert.check(OUT / run[name].certificate, name)["haddad-3"].gain[1] == pytest.approx(
            gain, 1e-3
        )
        assert json.loads((OUT / run[name].result).read_text())["model"]["source"] == name


def test_summaries_depend_neither_on_the_order_of_paths_nor_on_the_cache(lab):
    names = [lab.loop("b.toml", 2), lab.loop("a.toml"), lab.edges("c.csv")]
    syncert.batch(names)
    first = {path: path.read_bytes() for path in OUT.rglob("*.*") if path.name != "batch.json"}
    assert all(record.cached for record in syncert.batch([*names[::-1], "./a.toml"]))
    assert {path: path.read_bytes() for path in first} == first
    lines = (OUT / "results.jsonl").read_text().splitlines()
    assert [json.loads(line)["file"] for line in lines] == ["a.toml", "b.toml", "c.csv"]


def test_the_table_holds_no_formula(lab):
    syncert.batch(lab.loop("=SUM(1).toml"))
    (row,) = csv.DictReader((OUT / "summary.csv").read_text().splitlines())
    assert (row["file"], row["passed"]) == ("'=SUM(1).toml", "true")
    assert float(row["gain"]) == pytest.approx(0.5, 1e-3)


def test_a_file_that_breaks_loses_its_old_certificate(lab):
    certificate = OUT / syncert.batch(lab.loop("a.toml"))["a.toml"].certificate
    assert certificate.exists()
    assert syncert.batch(lab.write("a.toml", "kind = 3")).exit_code == 2
    assert not certificate.exists()


def test_reading_flags_pass_over_a_model_with_no_network(lab):
    from syncert.readers import examples
    from syncert.readers.model_file import read_model_file

    name = next(
        n for n in examples.names() if read_model_file(f"example:{n}").kind == "stochastic-mean-field"
    )
    (record,) = syncert.batch(f"example:{name}", all_excitatory=True)
    assert record.claims
    assert record.cells is None


def test_the_simulation_runs_on_a_cached_result_too(lab):
    for cached in (False, True):
        (record,) = syncert.batch(lab.loop("a.toml"), claims="haddad-3", simulate=True)
        assert (record.cached, record.simulation) == (cached, "confirmed")


def test_no_input_is_written_over(lab):
    before = Path(lab.edges("summary.csv")).read_text()
    with pytest.raises(InputError, match="is also an input"):
        syncert.batch("summary.csv", out=".")
    with pytest.raises(InputError, match="is also an input"):
        syncert.batch(lab.pair("in"), also_writing=["in/cells.csv"])
    with pytest.raises(InputError, match="is also the output folder"):
        syncert.batch("in", out="in")
    assert Path("summary.csv").read_text() == before


@pytest.mark.parametrize(
    ("arguments", "message"),
    [
        ({"jobs": 0}, "--jobs is 0"),
        ({"executor": "tcp://"}, "concurrent.futures"),
        ({"time_limit": -1}, "time_limit is -1"),
        ({"memory_limit": "lots"}, "such as 500M"),
        ({"require": "fullsync"}, "full-sync"),
        ({"shard": "0/2"}, "K from 1 to N"),
        ({"margin_drop": 10}, "from 0 to 1"),
        ({"baseline": "nowhere"}, "cannot read it"),
        ({"baseline": "a.toml"}, "not the summary of a batch"),
    ],
)
def test_bad_arguments_are_refused_before_any_work(lab, arguments, message):
    with pytest.raises(InputError, match=message):
        syncert.batch(lab.loop("a.toml"), **arguments)
    assert not OUT.exists()


def test_a_misspelt_keyword_is_named():
    with pytest.raises(InputError, match="did you mean 'claims'"):
        syncert.batch("lab", clams="hou-2")
