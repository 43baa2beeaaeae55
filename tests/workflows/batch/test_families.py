from pathlib import Path

import pytest

import syncert

pytestmark = pytest.mark.usefixtures("inline")
CLAIM = {"claims": "haddad-3"}


def animals(lab, back=-0.5):
    lab.edges("in/one.csv")
    lab.edges("in/two.csv", back)


@pytest.mark.parametrize("other", ["two.csv", "../two.toml"])
def test_a_changed_hull_file_is_searched_again(lab, other):
    animals(lab)
    lab.write("two.toml", '[network]\nfile = "in/two.csv"')
    name = lab.write("in/m.toml", f'[network]\nfile = "one.csv"\n[uncertainty]\nhull = ["{other}"]')
    runs = [*syncert.batch(name, **CLAIM), *syncert.batch(name, **CLAIM)]
    animals(lab, -8)  # the gain is √(0.5·8) in this animal
    runs += syncert.batch(name, **CLAIM)
    assert [(run.verdict == "certified", run.cached) for run in runs] == [(1, 0), (1, 1), (0, 0)]
    assert "in/two.csv" in runs[0].inputs


def test_a_hull_file_in_the_folder_is_no_input_of_its_own(lab):
    animals(lab)
    lab.write("in/m.toml", '[network]\nfile = "one.csv"\n[uncertainty]\nhull = "two.csv"')
    result = syncert.batch("in", **CLAIM)
    assert [record.file for record in result] == ["in/m.toml"]
    assert result.skipped["in/two.csv"] == "read by in/m.toml"


def test_the_hull_of_a_setting_joins_every_file(lab):
    animals(lab, -8)
    result = syncert.batch(
        "in", overrides={"uncertainty.hull": [str(Path("in/two.csv").absolute())]}, **CLAIM
    )
    assert [(record.file, record.verdict == "certified") for record in result] == [("in/one.csv", False)]
    assert result.skipped["in/two.csv"] == "read by a setting"


def test_a_manifest_gives_ranges(lab):
    animals(lab, -1.28)  # the gain is 0.8
    text = 'files = "one.csv"\n[verify]\nclaims = "haddad-3"\n[uncertainty]\nhull = "two.csv"\nweights = '
    verdicts = [
        r.verdict for share in (0.2, 0.3) for r in syncert.batch(lab.write("in/b.toml", f"{text}{share}"))
    ]
    assert [verdict == "certified" for verdict in verdicts] == [True, False]


def test_an_ablation_reaches_every_file_and_its_certificate(lab):
    name = lab.write("in/a.csv", "pre,post,weight\nA,B,0.5\nB,A,-0.5\nA,C,3\nC,A,3\n")
    (intact,) = syncert.batch(name, **CLAIM)
    (ablated,) = syncert.batch(name, overrides={"network.ablate": ["C"]}, **CLAIM)
    assert (intact.verdict, ablated.verdict, ablated.cached) == ("not-certified", "certified", False)
    stored = syncert.Certificate.load(Path("reports/batch", ablated.certificate))
    assert stored.model.network.labels == ("A", "B")
