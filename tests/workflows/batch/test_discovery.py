from pathlib import Path

import pytest

import syncert
from syncert import InputError
from syncert.workflows.batch.discovery import discover
from syncert.workflows.batch.settings import Settings

pytestmark = pytest.mark.usefixtures("inline")


def plan(*paths, exclude=(), overrides=None, **options):
    return discover(paths, Settings.of(overrides, options), exclude, Path("out"))


def test_a_folder_gives_its_models_and_lists_the_rest(lab):
    lab.pair("worm")
    lab.edges("fly.csv")
    lab.cells("spare-cells.csv")
    for name in ("README.md", "notes.docx", ".hidden/a.toml", "pyproject.toml"):
        lab.write(name, "")
    lab.write("study.toml", 'files = ["worm"]')
    syncert.batch("fly.csv", out="earlier")
    syncert.batch(".", out="now")
    run = syncert.batch(".", out="now")
    assert [record.file for record in run] == ["fly.csv", "worm/model.toml"]
    assert run.skipped == {
        ".hidden": "hidden",
        "README.md": "not a model or connectome file",
        "earlier": "an output folder",
        "notes.docx": "not a model or connectome file",
        "now": "an output folder",
        "pyproject.toml": "not a model or connectome file",
        "spare-cells.csv": "a cell table",
        "study.toml": "a manifest, which runs only when it is named",
        "worm/cells.csv": "read by worm/model.toml",
        "worm/edges.csv": "read by worm/model.toml",
    }


def test_globs(lab):
    for name in ("a.csv", "deep/er/b.csv", "deep/c.txt", "odd[1].csv"):
        lab.edges(name)
    syncert.batch("a.csv", out="out")
    assert list(plan("**/*.csv").files) == ["a.csv", "deep/er/b.csv", "odd[1].csv"]
    assert list(plan("deep/*").files) == ["deep/er/b.csv"]
    assert list(plan("deep/*.txt").files) == ["deep/c.txt"]
    assert list(plan("odd[1].csv", Path("a.csv").absolute().as_posix()).files) == ["a.csv", "odd[1].csv"]


def test_excluding_a_model_does_not_set_its_files_loose(lab):
    lab.pair("in/old")
    for name in ("in/a.toml", "in/draft-b.toml", "in/attic/c.toml"):
        lab.loop(name)
    assert list(plan("in", exclude=["in/old/model.toml", "draft-*", "in/attic"]).files) == ["in/a.toml"]


def test_a_link_to_a_folder_above_ends(lab):
    lab.loop("in/a.toml")
    Path("in/again").symlink_to(Path("in").absolute())
    assert list(plan("in").files) == ["in/a.toml"]


@pytest.mark.parametrize(
    "paths", [[], ["gone"], ["*.mat"], ["empty"], ["cells.csv"], ["a.toml", "gone"], [""]]
)
def test_matching_no_file_is_an_error(lab, paths):
    Path("empty").mkdir()
    lab.cells("cells.csv")
    lab.loop("a.toml")
    with pytest.raises(InputError, match=r"no file|no model|at least one"):
        syncert.batch(paths)


MANIFEST = """
files = ["nets"]
exclude = ["nets/d.toml"]
[dynamics]
tau = 0.5
[verify]
claims = "haddad-3"
time_limit = 100
[[override]]
files = ["nets/[bc].toml"]
dynamics = { tau = 0.25 }
[[override]]
files = "nets/c.toml"
network = { scale = 10 }
verify = { time_limit = 200 }
expect = { haddad-3 = "not-met" }
"""


def test_flags_beat_overrides_which_beat_shared_settings_and_the_file(lab):
    for name in "abcd":
        lab.loop(f"study/nets/{name}.toml", 0.5, "[dynamics]\ntau = 7")
    manifest = lab.write("study/all.toml", MANIFEST)

    def gains(**arguments):
        return [record.claims[0].gain[0] for record in syncert.batch(manifest, **arguments)]

    assert gains() == pytest.approx([0.25, 0.125, 1.25], rel=1e-3)
    assert gains(overrides={"tau": 1}) == pytest.approx([0.5, 0.5, 5], rel=1e-3)
    assert [settings.options.time_limit for settings in plan(manifest).files.values()] == [100, 100, 200]
    assert {settings.options.time_limit for settings in plan(manifest, time_limit=1).files.values()} == {1}


def test_a_manifests_cell_table_is_relative_to_it(lab):
    lab.edges("study/nets/a.csv", 0.5)
    lab.cells("study/signs.csv")
    run = syncert.batch(lab.write("study/all.toml", 'files = ["."]\n[network]\ncells = "signs.csv"'))
    assert run.passed
    assert list(run["study/nets/a.csv"].inputs) == ["study/nets/a.csv", "study/signs.csv"]


@pytest.mark.parametrize(
    ("text", "message"),
    [
        ('files = ["gone"]', "matches no file"),
        ("files = []", "files is"),
        ('files = ["a.toml"]\n[dynamic]', "did you mean 'dynamics'"),
        ('files = ["a.toml"]\n[verify]\nmethod = "fast"', "verify.method is 'fast'"),
        ('files = ["a.toml"]\n[[override]]\nfiles = ["b*"]', "matches none"),
        ('files = ["a.toml"]\n[[override]]\nkind = "rate"', r"override\[1\].files is missing"),
    ],
)
def test_a_bad_manifest_is_named_with_the_cause(lab, text, message):
    lab.loop("a.toml")
    with pytest.raises(InputError, match=rf"^all\.toml: .*{message}"):
        syncert.batch(lab.write("all.toml", text))


def test_manifests_may_not_disagree_about_a_file(lab):
    lab.loop("a.toml")
    manifests = [lab.write(f"{tau}.toml", f'files = "a.toml"\ndynamics.tau = {tau}') for tau in (1, 2)]
    with pytest.raises(InputError, match="other settings"):
        plan(*manifests)


@pytest.mark.parametrize(("size", "megabytes"), [("500M", 500), ("1.5 GB", 1536), ("2GiB", 2048), (300, 300)])
def test_sizes(size, megabytes):
    assert Settings.of(None, {"memory_limit": size}).options.memory_limit == megabytes * 2**20


def test_a_link_to_itself_costs_that_file_alone(lab):
    lab.loop("in/a.toml")
    Path("in/b.toml").symlink_to("b.toml")
    assert [record.verdict for record in syncert.batch("in", claims="haddad-3")] == ["certified", "error"]
